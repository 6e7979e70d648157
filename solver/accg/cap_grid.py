"""Caps for outcomes on a fixed grid, written so that the relaxed master is as tight as can be."""

import numpy as np

from solver.accg.caps import Caps
from solver.arrays import Bools, Floats, Ints
from solver.model.affine import Affine
from solver.model.devices.renewables import cost_of_cap
from solver.model.uncertainty import most_use

LEVELS = 10
"""Steps from the forecast to the furthest outcome, on each side."""


class GridCaps(Caps):
    """One column holds the lesser of the cap and each level.

    That each step is climbed no further than the one below it is the convex hull of all these
    minima and the curtailment cost together.
    """

    def _charge(self, farms: Bools) -> None:
        uncertain = farms & (self._rise + self._fall > 0)
        super()._charge(farms & ~uncertain)
        depths = np.arange(-LEVELS, LEVELS + 1) * most_use(self._case) / LEVELS
        widths = np.where(depths[:, None] > 0, self._rise, self._fall)
        self._outcomes = self._forecast + depths[:, None] * widths
        self._grids = {j: self._add_grid(j) for j in np.flatnonzero(uncertain).tolist()}

    def _add_grid(self, farm: int) -> tuple[Floats, Ints]:
        program, outcomes = self._program, self._outcomes[:, farm]
        least, most = self._least[farm], self.most[farm]
        ends = np.linspace([least, outcomes[-1]], [outcomes[0], most], LEVELS + 1).ravel()
        levels = np.unique(np.r_[outcomes, ends].round(7))
        steps = np.diff(levels)
        # Lower each level by the sag of its chords, so that the cost is never overstated.
        (above, below), beyond = (c.at(farm) for c in self._costs), levels - self._forecast[farm]
        under = below.curvature(np.maximum(-beyond[1:], 0))
        sags = np.where(beyond[1:] > steps / 2, above.quadratic, under) * steps**2 / 4
        costs = cost_of_cap((above, below), beyond) - np.maximum(np.r_[0, sags], np.r_[sags, 0])
        slopes = np.diff(costs) / steps
        program.add_columns(1, 1, 1, costs[0])
        columns = program.add_columns(len(levels), levels[0], levels, -np.diff(np.r_[0, slopes, 0]))
        share = 1 / steps
        program.add_rows([(1, columns[-1:]), (-1, columns[-2:-1])], 0)
        program.add_rows(
            [
                (-share[:-1], columns[:-2]),
                (share[:-1] + share[1:], columns[1:-1]),
                (-share[1:], columns[2:]),
            ],
            0,
        )
        rest = columns[np.abs(levels - self._forecast[farm]).argmin()]
        forecast = self._forecast[farm].round(7)
        program.add_rows([(1, [rest]), (1, [self.below[farm]])], forecast, forecast)
        program.add_rows([(1, [columns[-1]]), (-1, [rest]), (-1, [self.above[farm]])], 0, 0)
        return levels, columns

    def most_use(self, farm: int, upward: bool, allowance: float) -> Affine:
        return Affine.number(allowance)

    def output(self, farm: int, upward: bool, use: Affine) -> Affine:
        if farm not in self._grids:
            return super().output(farm, upward, super().most_use(farm, upward, use.constant))
        levels, columns = self._grids[farm]
        width = self._rise[farm] if upward else -self._fall[farm]
        level = np.abs(levels - self._forecast[farm] - use.constant * width).argmin()
        return Affine.column(int(columns[level]), levels[0], levels[level])

    def outputs_by_level(self, values: Floats) -> Floats:
        """Each farm's output [level, farm], from the lowest outcome to the highest."""
        outputs = np.minimum(self._outcomes, self.read(values))
        for farm, (levels, columns) in self._grids.items():
            outputs[:, farm] = np.interp(self._outcomes[:, farm], levels, values[columns])
        return outputs
