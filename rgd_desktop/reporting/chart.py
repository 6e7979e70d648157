"""A chart as plain data. The plot, legend, table and report all read this one description."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.palette import INK, Colours, farm_colour, told_apart
from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Floats

Ticks = list[tuple[float, str]]
_ROUND_STRIDES = (1, 2, 3, 4, 6, 8, 12, 24, 48, 96)


@dataclass(frozen=True)
class DayAxis(Timetable):
    """Period t runs from t to t + 1."""

    pitch = 1.0

    @property
    def label(self) -> str:
        return self.title if self.by_clock or self.periods == 1 else "Period"

    @property
    def centres(self) -> Floats:
        return np.arange(0.5, self.periods, dtype=float)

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
    pitch = 1.0

    @property
    def centres(self) -> Floats:
        return np.arange(0.5, len(self.names), dtype=float)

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


class Mark(Enum):
    LINE = auto()
    POINTS = auto()
    STEPS = auto()
    BARS = auto()
    """Side by side."""
    STACK = auto()
    """Positive values pile up from zero, and negative ones down."""
    MIRROR = auto()
    """`values` pile up and `low` piles down, as reserve up and down."""
    BAND = auto()
    """The range from `low` to `values`."""
    READOUT = auto()
    """Not drawn: only in the legend and the table."""


BAR_MARKS = (Mark.BARS, Mark.STACK, Mark.MIRROR)


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    values: Floats
    """One for each place on the axis. One that is not finite leaves a gap."""
    mark: Mark = Mark.LINE
    colour: str | None = None
    low: Floats | None = None
    dashed: bool = False
    """For a band, this draws its two edges."""
    unit: str | None = None
    """Only where it differs from the chart's."""
    members: tuple[str, ...] = ()
    """The elements that it adds together, if it stands for several."""

    def __post_init__(self) -> None:
        for field in ("values", "low"):
            if (given := getattr(self, field)) is not None:
                values = np.asarray(given, float)
                object.__setattr__(self, field, np.where(np.isfinite(values), values, np.nan))

    def columns(self) -> list[tuple[str, Floats]]:
        """The named runs of numbers that this series holds."""
        if self.low is None:
            return [(self.name, self.values)]
        if self.mark is not Mark.BAND:
            return [(f"{self.name} up", self.values), (f"{self.name} down", self.low)]
        return [(f"{self.name}, lower", self.low), (f"{self.name}, upper", self.values)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Chart:
    title: str
    x: Axis
    series: tuple[Series, ...] = ()
    unit: str = "MW"
    y_label: str = ""
    note: str = ""
    """One line under the title."""
    empty: str = "Nothing to show."
    """Stands in for the plot when there is no series."""
    details: tuple[Series, ...] = ()
    """What the table lists, where the plot draws several elements as one."""

    floor: float = -np.inf
    """The plot leaves out what lies below this. The read-out and the table do not."""
    counts: bool = False
    """Whether the values are whole numbers."""

    @property
    def y_title(self) -> str:
        if self.y_label and self.unit:
            return f"{self.y_label} ({self.unit})"
        return self.y_label or self.unit

    def unit_of(self, series: Series) -> str:
        return self.unit if series.unit is None else series.unit

    def colour_of(self, index: int, theme: Colours) -> str:
        return theme.text if self._colours[index] == INK else self._colours[index]

    def swatch(self, element: str) -> str:
        """The colour of the bar that holds this element. Empty if none does."""
        bars = ((self.series[k], self._colours[k]) for k in self._bars)
        return next((colour for s, colour in bars if element in (s.members or (s.name,))), "")

    @property
    def _bars(self) -> list[int]:
        return [k for k, each in enumerate(self.series) if each.mark in BAR_MARKS]

    @cached_property
    def _colours(self) -> dict[int, str]:
        """No two bars share a colour."""
        colours = {k: each.colour or farm_colour(k) for k, each in enumerate(self.series)}
        distinct = told_apart([colours[k] for k in self._bars])
        return colours | dict(zip(self._bars, distinct, strict=True))

    def readout(self, series: Series, index: int) -> str:
        """A series' numbers at one place on the axis."""
        texts = [words.number(run[index], self.decimals(series)) for _, run in series.columns()]
        text = (" to " if series.mark is Mark.BAND else " / ").join(texts)
        return text if series.unit is None or text == words.NO_VALUE else f"{text} {series.unit}"

    def decimals(self, series: Series) -> int:
        """Tenths of a MW and cents; for other units, enough to show the smallest value."""
        unit, sizes = self.unit_of(series), np.abs(series.values)
        if self.counts:
            return 0
        if unit in ("MW", "MWh"):
            return 1
        if unit.startswith("$"):
            return 2 if np.nanmax(sizes, initial=0.0) < 1e5 else 0
        smallest = sizes.min(where=sizes > 1e-9, initial=1.0)
        return min(int(1 - np.floor(np.log10(smallest))), 5)
