"""Binding limits and nodal prices as tables and charts."""

from collections.abc import Sequence

import numpy as np

from rgd_desktop.reporting import explanations, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.columns import Column
from rgd_desktop.reporting.elements import Element, Kind, element_of
from rgd_desktop.reporting.figures import BINDING_NAMES
from rgd_desktop.reporting.palette import BLUE, FULL_LINE, GREYS, INK, ORANGE, PINK
from solver.arrays import Floats
from solver.binding import Binding, BindingKind
from solver.data.case import Case
from solver.words import counted

_GROUPS = (
    ("Lines", FULL_LINE, (BindingKind.LINE,)),
    ("Worst-day lines", PINK, (BindingKind.WORST_DAY_LINE,)),
    ("Ramps", GREYS[1], (BindingKind.RAMP_UP, BindingKind.RAMP_DOWN)),
    ("Reserve limits", ORANGE, (BindingKind.RESERVE_UP, BindingKind.RESERVE_DOWN)),
)


def bound_element(case: Case, binding: Binding) -> Element:
    return element_of(case, Kind.LINE if binding.kind.is_line else Kind.UNIT, binding.element)


def binding_name(case: Case, binding: Binding) -> str:
    """The unit's name, or the line's with the direction of its flow."""
    if binding.kind.is_line:
        return words.line_name(case, binding.element, binding.value)
    return case.units.names[binding.element]


def binding_columns(case: Case, found: Sequence[Binding]) -> list[Column]:
    return [
        Column("Period", np.array([each.period + 1.0 for each in found]), 0),
        Column(
            "What binds", [BINDING_NAMES[each.kind] for each in found], help=explanations.BINDING
        ),
        Column("Element", [binding_name(case, each) for each in found]),
        Column(
            "Limit (MW)",
            np.array([each.limit for each in found]),
            help="A ramp is the move into this period, counted with reserves deployed.",
        ),
    ]


def binding_chart(case: Case, found: Sequence[Binding]) -> Chart:
    series = []
    for name, colour, kinds in _GROUPS:
        periods = np.array([each.period for each in found if each.kind in kinds], int)
        counts = np.bincount(periods, minlength=case.periods).astype(float)
        series.append(Series(name, counts, Mark.STACK, colour))
    return Chart(
        title="Binding limits",
        unit="",
        y_label="Limits",
        x=DayAxis.of(case),
        series=tuple(series) if found else (),
        empty="No line, ramp or reserve limit binds in any period.",
        counts=True,
    )


def price_columns(case: Case, prices: Floats, period: int) -> list[Column]:
    titles = [Column("Name", case.buses.titles)] if any(case.buses.titles) else []
    return [
        Column("Bus", case.buses.names),
        *titles,
        Column("Price ($/MWh)", prices[:, period], 2, explanations.PRICE),
        Column("Demand (MW)", case.demand[:, period]),
    ]


def price_chart(case: Case, prices: Floats | None) -> Chart:
    series: tuple[Series, ...] = ()
    if prices is not None:
        known = np.isfinite(prices)
        high = prices.max(axis=0, where=known, initial=-np.inf)
        low = prices.min(axis=0, where=known, initial=np.inf)
        load = np.maximum(case.demand, 0) * known
        total = np.where(load.any(axis=0), load.sum(axis=0), np.nan)
        mean = (np.where(known, prices, 0) * load).sum(axis=0) / total
        series = (
            Series("All buses", high, Mark.BAND, BLUE, low),
            Series("Mean by demand", mean, Mark.STEPS, INK),
        )
    return Chart(
        title="Nodal prices",
        unit="$/MWh",
        x=DayAxis.of(case),
        series=series,
        empty="This schedule comes with no prices.",
    )


def period_sentence(found: Sequence[Binding], prices: Floats | None, period: int) -> str:
    """What holds one period back, in a sentence or two."""
    kinds = [each.kind for each in found if each.period == period]
    nouns = ("line", "line on the worst day", "ramp", "reserve limit")
    plurals = ("lines", "lines on the worst day", "ramps", "reserve limits")
    counts = [sum(kind in members for kind in kinds) for *_, members in _GROUPS]
    parts = [counted(*each) for each in zip(counts, nouns, plurals, strict=True) if each[0]]
    sentence = f"Binding: {', '.join(parts)}." if parts else "No line, ramp or reserve limit binds."
    if prices is None or not np.isfinite(prices[:, period]).any():
        return sentence
    low, high = (words.money(end(prices[:, period])) for end in (np.nanmin, np.nanmax))
    if low == high:
        return f"{sentence} The price is {low}/MWh."
    return f"{sentence} Prices run from {low} to {high}/MWh."
