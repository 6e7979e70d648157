"""The three kinds of horizontal axis: periods of the day, numbers and categories."""

from dataclasses import dataclass

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Floats

Ticks = list[tuple[float, str]]
_ROUND_STRIDES = (1, 2, 3, 4, 6, 8, 12, 24, 48, 96)


@dataclass(frozen=True)
class DayAxis(Timetable):
    """Period t runs from t to t + 1."""

    @property
    def label(self) -> str:
        return self.title if self.by_clock or self.periods == 1 else "Period"

    @property
    def centres(self) -> Floats:
        return np.arange(0.5, self.periods, dtype=float)

    @property
    def pitch(self) -> float:
        return 1.0

    def ticks(self, most: int) -> Ticks:
        """Round ticks, of which at most `most` fall in the day."""
        least = -(-self.periods // most)
        stride = next((each for each in _ROUND_STRIDES if each >= least), least)
        if self.periods == 1:
            return [(0.5, self.name(0))]
        if not self.by_clock:
            return [(t + 0.5, str(t + 1)) for t in range(0, self.periods, stride)]
        edges = range(0, self.periods + 1, stride)
        return [(t, self.clock(t, ending=t == self.periods)) for t in edges]


@dataclass(frozen=True)
class CategoryAxis:
    label: str
    names: tuple[str, ...]

    @property
    def centres(self) -> Floats:
        return np.arange(0.5, len(self.names), dtype=float)

    @property
    def pitch(self) -> float:
        return 1.0

    def name(self, index: int) -> str:
        return self.names[index]

    def ticks(self, most: int) -> Ticks:
        stride = max(-(-len(self.names) // most), 1)
        return [(k + 0.5, self.names[k]) for k in range(0, len(self.names), stride)]


@dataclass(frozen=True, eq=False)
class NumberAxis:
    label: str
    values: Floats

    @property
    def centres(self) -> Floats:
        return np.asarray(self.values, float)

    @property
    def whole(self) -> bool:
        return not (self.centres % 1).any()

    @property
    def pitch(self) -> float:
        """The least distance between two values: the room for a bar."""
        gaps = np.diff(np.unique(self.centres))
        return float(gaps.min()) if len(gaps) else 1.0

    def name(self, index: int) -> str:
        value = float(self.centres[index])
        return words.number(value, 0) if abs(value) >= 1e4 else f"{value:.4g}"


Axis = DayAxis | CategoryAxis | NumberAxis
