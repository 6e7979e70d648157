"""Caps for outcomes on a fixed grid, written so that the relaxed master is as tight as can be."""

import numpy as np

from solver.accg.caps import Caps
from solver.accg.kinks import Affine
from solver.arrays import Bools, Floats, Ints
from solver.model.uncertainty import most_use

RUNGS = 10
"""Steps from the forecast to the furthest outcome, on each side."""


class LadderCaps(Caps):
    """One column holds the lesser of the cap and each rung.

    That each step is climbed no further than the one below it is the convex hull of all these
    minima and the curtailment cost together.
    """

    def _charge(self, farms: Bools) -> None:
        uncertain = farms & (self._rise + self._fall > 0)
        super()._charge(farms & ~uncertain)
        depths = np.arange(-RUNGS, RUNGS + 1) * most_use(self._case) / RUNGS
        widths = np.where(depths[:, None] > 0, self._rise, self._fall)
        self._outcomes = self._forecast + depths[:, None] * widths
        self._ladders = {j: self._add_ladder(j) for j in np.flatnonzero(uncertain).tolist()}

    def _add_ladder(self, farm: int) -> tuple[Floats, Ints]:
        program, outcomes = self._program, self._outcomes[:, farm]
        least, most = self._least[farm], self._most[farm]
        ends = np.linspace([least, outcomes[-1]], [outcomes[0], most], RUNGS + 1).ravel()
        rungs = np.unique(np.r_[outcomes, ends].round(7))
        steps = np.diff(rungs)
        # Lower each rung by the sag of its chords, so that the cost is never overstated.
        sag = np.maximum(np.r_[0, steps], np.r_[steps, 0]) ** 2 / 4
        costs = self._weight[farm] * ((most - rungs) ** 2 - sag)
        slopes = np.diff(costs) / steps
        program.add_columns(1, 1, 1, costs[0])
        columns = program.add_columns(len(rungs), rungs[0], rungs, -np.diff(np.r_[0, slopes, 0]))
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
        rest = columns[np.abs(rungs - self._forecast[farm]).argmin()]
        forecast = self._forecast[farm].round(7)
        program.add_rows([(1, [rest]), (1, [self.below[farm]])], forecast, forecast)
        program.add_rows([(1, [columns[-1]]), (-1, [rest]), (-1, [self.above[farm]])], 0, 0)
        return rungs, columns

    def most_use(self, farm: int, upward: bool, allowance: float) -> Affine:
        return Affine.number(allowance)

    def output(self, farm: int, upward: bool, use: Affine) -> Affine:
        if farm not in self._ladders:
            return super().output(farm, upward, use)
        rungs, columns = self._ladders[farm]
        width = self._rise[farm] if upward else -self._fall[farm]
        rung = np.abs(rungs - self._forecast[farm] - use.constant * width).argmin()
        return Affine.column(int(columns[rung]), rungs[0], rungs[rung])

    def outputs_by_rung(self, values: Floats) -> Floats:
        """Each farm's output [rung, farm], from the lowest outcome to the highest."""
        outputs = np.minimum(self._outcomes, self.read(values))
        for farm, (rungs, columns) in self._ladders.items():
            outputs[:, farm] = np.interp(self._outcomes[:, farm], rungs, values[columns])
        return outputs
