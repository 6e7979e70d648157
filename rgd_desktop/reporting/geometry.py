"""Turns a chart's series into bars, areas, curves and dots, in the axes' own units.

The plot on screen and every saved picture draw these same shapes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import (
    BAR_MARKS,
    Axis,
    CategoryAxis,
    Chart,
    DayAxis,
    Mark,
    NumberAxis,
    Series,
    Ticks,
)
from solver.arrays import Floats

_BAR_SHARE = 0.8
_WIDE = (*BAR_MARKS, Mark.STEPS)
_MOST_SPACED_BARS = 60
"""With more, the gaps between bars would be a pixel or two, and shimmer."""
_MOST_DOTS_ON_A_LINE = 60  # More would run together.


@dataclass(frozen=True, eq=False)
class Shape:
    series: int
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Bars(Shape):
    """Each runs from (`x`, `base`) to (`x` + `width`, `y`)."""

    base: Floats
    width: float


class Area(Shape):
    """A closed outline."""


class Curve(Shape):
    """Broken wherever `y` is NaN."""


class Dots(Shape):
    pass


def shapes_of(chart: Chart) -> list[Shape]:
    """The shapes in the order to draw them: areas at the back, curves and dots in front."""
    shapes: list[Shape] = [*_bars(chart)]
    for index, series in enumerate(chart.series):
        if series.mark is Mark.BAND:
            shapes.extend(_band(index, series, chart.x))
        elif series.mark is Mark.STEPS:
            shapes.append(Curve(index, *_steps(series.values, chart.x)))
        elif series.mark is Mark.LINE:
            shapes.append(Curve(index, chart.x.centres, series.values))
        few = np.isfinite(series.values).sum() <= _MOST_DOTS_ON_A_LINE
        if series.mark is Mark.POINTS or (series.mark is Mark.LINE and few):
            known = np.isfinite(series.values)
            shapes.append(Dots(index, chart.x.centres[known], series.values[known]))
    clipped = (_above(chart.floor, shape) for shape in shapes)
    drawn = [shape for shape in clipped if np.isfinite(shape.y).any()]
    return sorted(drawn, key=lambda shape: (Area, Bars, Curve, Dots).index(type(shape)))


def x_range(chart: Chart) -> tuple[float, float]:
    centres = chart.x.centres
    if not len(centres):
        return 0.0, 1.0
    first, last, margin = float(centres.min()), float(centres.max()), chart.x.pitch / 2
    if len(centres) == 1:
        margin *= 1 if len(_named_bars(chart)) > 2 else 3
    elif isinstance(chart.x, NumberAxis) and all(s.mark not in _WIDE for s in chart.series):
        margin = 0.03 * (last - first) or margin
    return first - margin, last + margin


def y_range(chart: Chart, shapes: list[Shape]) -> tuple[float, float]:
    runs = [shape.y for shape in shapes] + [s.base for s in shapes if isinstance(s, Bars)]
    if (
        chart.unit in ("MW", "MWh")
        or any(series.mark in BAR_MARKS for series in chart.series)
        or not runs
    ):
        runs.append(np.zeros(1))
    low, high = float(np.nanmin(np.concatenate(runs))), float(np.nanmax(np.concatenate(runs)))
    # Rounding noise must not be blown up to fill the plot.
    if high - low <= 1e-5 + 1e-9 * abs(high):
        half = max(0.01 * abs(high), 1.0)
        return (0.0, 1.0) if abs(high) <= 1e-5 else (low - half, high + half)
    margin = 0.06 * (high - low)
    return (0.0 if -1e-5 <= low <= 0 else low - margin), high + margin


def round_ticks(low: float, high: float, most: int, whole: bool) -> Ticks:
    """At most about `most` ticks at round numbers, written out in full."""
    rough = max((high - low) / max(most, 2), whole)
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * next(factor for factor in (1, 2, 5, 10, 20) if factor * power >= rough)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(count * step, words.number(count * step, decimals)) for count in counts]


def x_ticks(chart: Chart, low: float, high: float, width: float, letter: float) -> Ticks:
    """Ticks that fit when `low` to `high` is `width` pixels, and a letter `letter` pixels."""
    axis, start, pitch = chart.x, 0.0, 1.0
    if named := _named_bars(chart):
        axis = CategoryAxis("", tuple(chart.series[index].name for index in named))
        start, pitch = (1 - _BAR_SHARE) / 2, _BAR_SHARE / len(named)
    if isinstance(axis, NumberAxis):
        return round_ticks(low, high, int(width / (12 * letter)), axis.whole)
    letters = max(map(len, axis.names), default=0) + 2 if isinstance(axis, CategoryAxis) else 8
    pixels = width * len(axis.centres) * pitch / (high - low)
    ticks = axis.ticks(max(int(pixels / (letters * letter)), 1))
    return [(start + at * pitch, text) for at, text in ticks]


def _above(floor: float, shape: Shape) -> Shape:
    if isinstance(shape, Curve):
        return replace(shape, y=np.where(shape.y < floor, np.nan, shape.y))
    return replace(shape, y=np.maximum(shape.y, floor))


def _side_by_side(chart: Chart) -> list[int]:
    """The series whose bars share each place. With a single period, reserves do so too."""
    marks = (Mark.BARS, Mark.MIRROR) if len(chart.x.centres) == 1 else (Mark.BARS,)
    return [index for index, series in enumerate(chart.series) if series.mark in marks]


def _named_bars(chart: Chart) -> list[int]:
    """With a single period, each bar is named on the axis."""
    return _side_by_side(chart) if isinstance(chart.x, DayAxis) and chart.x.periods == 1 else []


def _bars(chart: Chart) -> Iterator[Bars]:
    centres, width, beside = chart.x.centres, _BAR_SHARE * chart.x.pitch, _side_by_side(chart)
    if len(centres) > _MOST_SPACED_BARS:
        width = chart.x.pitch
    left, zero = centres - width / 2, np.zeros(len(centres))
    above = below = zero
    for index, series in enumerate(chart.series):
        for run in (series.values,) if series.low is None else (series.values, -series.low):
            if index in beside:
                each = width / len(beside)
                filled = each * (_BAR_SHARE if _named_bars(chart) else 1)
                start = left + beside.index(index) * each + (each - filled) / 2
                yield _finite_bars(index, start, zero, run, filled)
            elif series.mark in (Mark.STACK, Mark.MIRROR):
                base = np.where(run < 0, below, above)
                yield _finite_bars(index, left, base, base + run, width)
                above, below = above + np.fmax(run, 0), below + np.fmin(run, 0)


def _finite_bars(index: int, left: Floats, base: Floats, tip: Floats, width: float) -> Bars:
    known = np.isfinite(tip - base)
    return Bars(index, left[known], tip[known], base[known], width)


def _band(index: int, series: Series, axis: Axis) -> Iterator[Shape]:
    low = np.zeros(len(series.values)) if series.low is None else series.low
    if isinstance(axis, CategoryAxis):
        yield _finite_bars(index, axis.centres - _BAR_SHARE / 2, low, series.values, _BAR_SHARE)
        return
    x, top, bottom = axis.centres, series.values, low
    if isinstance(axis, DayAxis):
        (x, top), (_, bottom) = _steps(top, axis), _steps(bottom, axis)
    known = np.isfinite(top - bottom)
    x, top, bottom = x[known], top[known], bottom[known]
    yield Area(index, np.concatenate([x, x[::-1]]), np.concatenate([top, bottom[::-1]]))
    if series.dashed:
        yield from (Curve(index, x, top), Curve(index, x, bottom))


def _steps(values: Floats, axis: Axis) -> tuple[Floats, Floats]:
    """Each value held level across its period; categories are not joined to each other."""
    if isinstance(axis, CategoryAxis):
        x = axis.centres[:, None] + np.array([-1, 1, 1]) * _BAR_SHARE / 2
        return x.ravel(), (values[:, None] * np.array([1, 1, np.nan])).ravel()
    x = axis.centres[:, None] + np.array([-0.5, 0.5]) * axis.pitch
    return x.ravel(), np.repeat(values, 2)
