"""The limits that bind, in words, tables and a chart."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from rgd_desktop.reporting import explanations, palette, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.columns import Column, Place, TableData, period_columns, runs_text
from rgd_desktop.reporting.element_reference import KIND_OF_PART, Element, element_of, full_name
from rgd_desktop.reporting.overview import Listing, Row, titled
from rgd_desktop.reporting.timetable import Timetable
from solver.binding import Binding, Reached
from solver.data.case import Case
from solver.words import counted

_KINDS = {
    "line_limit": ("Line", "line"),
    "emergency_limit": ("Line after a loss", "N-1 limit"),
    "interface_limit": ("Interface", "interface"),
    "link_maximum": ("Link at Max", "link"),
    "link_minimum": ("Link at Min", "link"),
    "ramp_up": ("Ramp up", "ramp"),
    "ramp_down": ("Ramp down", "ramp"),
    "startup_limit": ("Start-up limit", "ramp"),
    "shutdown_limit": ("Shut-down limit", "ramp"),
    "reserve_up_limit": ("Reserve up", "reserve limit"),
    "reserve_down_limit": ("Reserve down", "reserve limit"),
    "storage_reserve_up_limit": ("Reserve up", "reserve limit"),
    "storage_reserve_down_limit": ("Reserve down", "reserve limit"),
    "reserve_requirement": ("Reserve requirement", "requirement"),
    "discharge_limit": ("Discharge limit", "storage limit"),
    "charge_limit": ("Charge limit", "storage limit"),
    "min_energy": ("Min energy (MWh)", "storage limit"),
    "max_energy": ("Full (MWh)", "storage limit"),
    "final_energy": ("Final energy (MWh)", "storage limit"),
}
"""Each equation's title, and the group in which it is counted."""
_COLOURS = {
    "line": palette.FULL_LINE,
    "N-1 limit": palette.PINK,
    "interface": palette.INTERFACE,
    "link": palette.LINK,
    "ramp": palette.GREYS[1],
    "reserve limit": palette.ORANGE,
    "requirement": palette.BLUE,
    "storage limit": palette.STORE,
}
_WHEN = {
    Reached.AS_SCHEDULED: "",
    Reached.ON_THE_WORST_DAY: ", worst day only",
    Reached.IN_ANOTHER_OUTCOME: ", in another outcome",
}
_NONE = "No limit binds."


def binding_title(binding: Binding) -> str:
    return _KINDS[binding.equation][0] + _WHEN[binding.when]


def binding_name(case: Case, binding: Binding) -> str:
    """The element's name, and for a line the direction of its flow."""
    if binding.part == "lines":
        return words.line_name(case, binding.element, binding.side)
    return getattr(case, binding.part).names[binding.element]


def binding_table(case: Case, found: Sequence[Binding]) -> TableData:
    columns = [
        *period_columns(Timetable.of(case), [each.period for each in found]),
        *_named(case, found),
        Column("Limit (MW)", np.array([each.limit for each in found]), help=explanations.LIMIT),
    ]
    if not np.isnan(prices := np.array([each.price for each in found])).all():
        columns.append(Column("One more MW saves ($)", prices, 2, explanations.SHADOW_PRICE))
    note = "The limits that the schedule has reached."
    return TableData("Binding limits", columns, _places(case, found), note, _NONE)


def whole_day_table(case: Case, found: Sequence[Binding]) -> TableData:
    """One row for each limit, with all its periods. The dearest come first."""
    same: dict[object, list[Binding]] = defaultdict(list)
    for b in found:
        same[b.equation, b.element, b.lost, b.side, b.when, b.limit].append(b)
    runs = sorted(
        same.values(),
        key=lambda run: (-np.nansum([b.price for b in run]), not run[0].is_flow, -len(run)),
    )
    day, firsts = Timetable.of(case), [run[0] for run in runs]
    columns = [
        *_named(case, firsts),
        Column("Periods", [runs_text(day, (each.period for each in run)) for run in runs]),
        Column("Limit (MW)", np.array([each.limit for each in firsts])),
    ]
    note = ""
    if not np.isnan(prices := np.array([sum(b.price for b in run) for run in runs])).all():
        columns.append(Column("Saving ($)", prices, 2))
        note = "The saving is that of one more MW of room in all the periods listed."
    return TableData("Binding limits", columns, _places(case, firsts), note, _NONE)


def binding_flows(case: Case, found: Sequence[Binding], most: int) -> Listing:
    """The lines and interfaces that bind in the most periods."""
    flows: dict[Element, list[Binding]] = defaultdict(list)
    for each in found:
        if each.is_flow:
            flows[element_of(case, KIND_OF_PART[each.part], each.element)].append(each)
    periods = Counter({element: len({b.period for b in run}) for element, run in flows.items()})
    rows = []
    for element, count in periods.most_common(most):
        ways = Counter(title for title, _ in {(binding_title(b), b.period) for b in flows[element]})
        help = "\n".join(f"{title}: {counted(ways[title], 'period')}" for title in sorted(ways))
        rows.append(Row(full_name(case, element), counted(count, "period"), element, help))
    title = "Binding flows" if len(case.interfaces) else "Binding lines"
    return Listing(titled(title, rows, len(periods)), rows, "None is known to bind.")


def binding_chart(case: Case, found: Sequence[Binding]) -> Chart:
    counts = Counter((_KINDS[each.equation][1], each.period) for each in found)
    series = []
    for group, colour in _COLOURS.items():
        if any(heights := [counts[group, period] for period in range(case.periods)]):
            series.append(Series(f"{group.capitalize()}s", np.array(heights), Mark.STACK, colour))
    return Chart(
        title="Binding limits",
        unit="",
        y_label="Limits",
        x=DayAxis.of(case),
        series=tuple(series),
        empty="No limit binds in any period.",
        counts=True,
    )


def period_sentence(found: Sequence[Binding], period: int) -> str:
    counts = Counter(_KINDS[each.equation][1] for each in found if each.period == period)
    parts = [counted(counts[group], group) for group in _COLOURS if counts[group]]
    return f"Binding: {', '.join(parts)}." if parts else _NONE


def _named(case: Case, found: Sequence[Binding]) -> list[Column]:
    lost = [words.line_name(case, each.lost) if each.lost >= 0 else "" for each in found]
    return [
        Column("What binds", [binding_title(each) for each in found], help=explanations.BINDING),
        Column("Element", [binding_name(case, each) for each in found]),
        *[Column("After the loss of", lost)] * any(lost),
    ]


def _places(case: Case, found: Sequence[Binding]) -> list[Place]:
    return [
        Place(
            element_of(case, KIND_OF_PART[b.part], b.element) if b.part in KIND_OF_PART else None,
            b.period,
            b.lost if b.lost >= 0 else None,
            b.when is Reached.ON_THE_WORST_DAY,
        )
        for b in found
    ]
