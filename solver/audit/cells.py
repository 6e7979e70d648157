"""A region's corners after it has been cut, as it is where different units are called."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit.uncertainty_set import Region

# A corner this near to a cut lies on it.
ON_THE_CUT = 1e-9


@dataclass(frozen=True)
class Cells:
    """The corners of convex cells, within each of which outputs and budget spent are linear."""

    corners: Floats
    """[corner, farm]: deviations."""
    on: Bools
    """[corner, face]: whether it lies on the budget's face, and on each cut."""
    ends: Floats
    """[end, farm]: each farm's distinct deviations at which a cell ends. NaN fills the rest."""

    @staticmethod
    def of(region: Region, corners: Floats, kink: Floats) -> "Cells":
        """`kink` [farm] is where a falling forecast reaches a cap that lies below it."""
        ends = np.array([region.least, region.nearest, region.most, np.nan * kink])
        ends[1:][ends[1:] == ends[:-1]] = np.nan
        spent = np.abs(corners).sum(axis=1, keepdims=True) > region.budget - ON_THE_CUT
        cells = Cells(corners, spent, ends)
        for farm in np.flatnonzero((region.least < kink) & (kink < np.minimum(region.most, 0.0))):
            new, on = cells.crossings(cells.corners[:, farm] - kink[farm])
            ends[-1, farm] = kink[farm]
            cells = Cells(np.r_[cells.corners, new], np.r_[cells.on, on], ends)
        return cells

    def where_negative(self, values: Floats) -> "Cells":
        """The part in which a function, linear in each cell and given at the corners, is <= 0."""
        kept, (new, on) = values <= ON_THE_CUT, self.crossings(values)
        on_cut = np.r_[values[kept] >= -ON_THE_CUT, np.ones(len(new), bool)]
        on = np.column_stack([np.r_[self.on[kept], on], on_cut])
        return replace(self, corners=np.r_[self.corners[kept], new], on=on)

    def crossings(self, values: Floats) -> tuple[Floats, Bools]:
        """Where the function is zero on an edge, and the faces that each such point lies on."""
        below, above = np.flatnonzero(values < -ON_THE_CUT), np.flatnonzero(values > ON_THE_CUT)
        offsets = (self.corners[:, None] - self.ends).reshape(len(values), self.ends.size)
        faces = np.c_[np.abs(offsets) <= ON_THE_CUT, self.on].astype(np.float32)
        sides = np.c_[offsets < -ON_THE_CUT, offsets > ON_THE_CUT].astype(np.float32)
        # Two corners of one cell share an edge only if they share all but one of its dimensions.
        edge = faces[below] @ faces[above].T >= self.ends.shape[1] - 1
        edge &= sides[below] @ np.roll(sides[above], self.ends.size, axis=1).T == 0
        first, second = np.nonzero(edge)
        first, second = below[first], above[second]
        share = (values[first] / (values[first] - values[second]))[:, None]
        start, end = self.corners[first], self.corners[second]
        return start + share * (end - start), self.on[first] & self.on[second]
