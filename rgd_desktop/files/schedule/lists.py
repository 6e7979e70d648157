"""The sheets that are lists and are read back: the calls, the shadow prices and the iterations."""

import hashlib
from collections.abc import Sequence
from itertools import groupby

from rgd_desktop.files import cells
from rgd_desktop.files.schedule.sheet_schema import CALLS, ITERATIONS, SHADOW_PRICES
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.tabular import MONEY, PERCENT, WHOLE, Table
from solver.binding import FLOW_PARTS
from solver.data.case import PARTS, Case
from solver.data.result import Iteration
from solver.data.schedule import Call, Schedule, ShadowPrice
from solver.model.model import Model

_OF_A_CALL = ("Period", "Shortfall (MW)", "Action", "Unit")
_OF_A_PRICE = ("Period", "Limit", "Table", "Element", "After the loss of", "Side", "Saving ($/MW)")
_OF_A_STEP = ("Iteration", "Time (s)", "Upper bound", "Lower bound", "Gap", "Scenarios", "Stage")
_CALL, _RELEASE = "call", "release"


def call_table(case: Case, schedule: Schedule) -> Table:
    """A row calls one unit, or releases it."""
    rows = []
    for period, order in enumerate(schedule.call_orders, 1):
        before: tuple[int, ...] = ()
        for call in order:
            steps = [(_RELEASE, unit) for unit in before if unit not in call.units]
            steps += [(_CALL, unit) for unit in call.units if unit not in before]
            rows += [(period, call.shortfall, act, case.units.names[unit]) for act, unit in steps]
            before = call.units
    return Table(CALLS, _OF_A_CALL, rows, formats={0: WHOLE})


def read_calls(sheets: ScheduleSheets, case: Case) -> tuple[tuple[Call, ...], ...]:
    if not sheets.has_sheet(CALLS):
        return ()
    units = {cells.label(name): unit for unit, name in enumerate(case.units.names)}
    steps: dict[float, list[tuple[float, bool, int]]] = {t + 1: [] for t in range(case.periods)}
    for period, shortfall, action, unit in sheets.records(CALLS, _OF_A_CALL):
        try:
            is_call = {_CALL: True, _RELEASE: False}[cells.folded(action)]
            step = cells.number(shortfall), is_call, units[cells.label(unit)]
            steps[cells.number(period)].append(step)
        except (KeyError, cells.CellError):
            row = ", ".join(map(cells.label, (period, shortfall, action, unit)))
            remedy = f"Give a period, MW, {_CALL} or {_RELEASE}, and a unit of the case."
            sheets.note(f"The row “{row}” cannot be read.", remedy, CALLS)
    return tuple(map(_order, steps.values()))


def _order(steps: list[tuple[float, bool, int]]) -> tuple[Call, ...]:
    running: dict[int, bool] = {}
    order = []
    for shortfall, same in groupby(sorted(steps, key=lambda step: step[0]), lambda step: step[0]):
        running |= {unit: is_call for _, is_call, unit in same}
        order.append(Call(shortfall, tuple(unit for unit in running if running[unit])))
    return tuple(order)


def shadow_price_table(model: Model, prices: Sequence[ShadowPrice]) -> Table:
    case, rows = model.case, []
    for each in prices:
        part = FLOW_PARTS.get(each.equation) or model.families[each.equation].part
        name = getattr(case, part).names[each.element]
        lost = case.lines.names[each.lost] if each.lost >= 0 else None
        rows.append((each.period + 1, each.equation, part, name, lost, each.side, each.dollars))
    return Table(SHADOW_PRICES, _OF_A_PRICE, rows, MONEY, {0: WHOLE, 5: WHOLE})


def read_shadow_prices(
    sheets: ScheduleSheets, case: Case, saved_hash: str
) -> tuple[ShadowPrice, ...] | None:
    """Only a solve can vouch for them, so after any edit they are left out."""
    names = {part: map(cells.label, getattr(case, part).names) for part in PARTS}
    places = {(part, name): k for part in PARTS for k, name in enumerate(names[part])}
    prices, records = [], sheets.records(SHADOW_PRICES, _OF_A_PRICE)
    for period, limit, part, name, lost, side, dollars in records:
        try:
            element, t = places[str(part), cells.label(name)], int(cells.number(period)) - 1
            line = -1 if lost is None else places["lines", cells.label(lost)]
            saving, sign = cells.number(dollars), int(cells.number(side))
        except (KeyError, OverflowError, cells.CellError):
            return None
        prices.append(ShadowPrice(str(limit), element, t, saving, line, sign))
    return tuple(prices) if shadow_price_hash(prices) == saved_hash else None


def shadow_price_hash(prices: Sequence[ShadowPrice]) -> str:
    """The same in any order, and after a spreadsheet has saved fewer digits."""
    lines = (
        f"{p.period} {p.equation} {p.element} {p.lost} {p.side} {p.dollars:.7g}" for p in prices
    )
    return hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()[:32]


def iteration_table(steps: Sequence[Iteration]) -> Table:
    fields = "number", "seconds", "upper_bound", "lower_bound", "gap", "scenarios", "stage"
    rows = [[getattr(step, field) for field in fields] for step in steps]
    return Table(ITERATIONS, _OF_A_STEP, rows, MONEY, {0: WHOLE, 4: PERCENT, 5: WHOLE})


def read_iterations(sheets: ScheduleSheets) -> tuple[Iteration, ...]:
    """The history is only for reading, so one that was edited out of shape is left out."""
    records = sheets.records(ITERATIONS, _OF_A_STEP)
    try:
        return tuple(
            Iteration(
                number=int(number),
                seconds=float(time),
                stage=str(stage or ""),
                upper_bound=None if upper is None else float(upper),
                lower_bound=None if lower is None else float(lower),
                scenarios=int(count),
            )
            for number, time, upper, lower, _, count, stage in records
        )
    except (TypeError, ValueError, OverflowError):
        return ()
