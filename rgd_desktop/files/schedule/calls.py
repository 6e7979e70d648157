"""The call list as a sheet, and back. A row calls one unit, or releases it."""

from itertools import groupby

from rgd_desktop.files import cells
from rgd_desktop.files.schedule.sheet_schema import CALLS
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.tabular import WHOLE, Table
from solver.data.case import Case
from solver.data.schedule import Call, Schedule

_HEADER = ("Period", "Shortfall (MW)", "Action", "Unit")
_CALL, _RELEASE = "call", "release"


def call_table(case: Case, schedule: Schedule) -> Table:
    rows = []
    for period, order in enumerate(schedule.call_orders, 1):
        before: tuple[int, ...] = ()
        for call in order:
            steps = [(_RELEASE, unit) for unit in before if unit not in call.units]
            steps += [(_CALL, unit) for unit in call.units if unit not in before]
            rows += [(period, call.shortfall, act, case.units.names[unit]) for act, unit in steps]
            before = call.units
    return Table(CALLS, _HEADER, rows, formats={0: WHOLE})


def read_calls(sheets: ScheduleSheets, case: Case) -> tuple[tuple[Call, ...], ...]:
    if not sheets.has_sheet(CALLS):
        return ()
    units = {cells.label(name): unit for unit, name in enumerate(case.units.names)}
    steps: dict[float, list[tuple[float, bool, int]]] = {t + 1: [] for t in range(case.periods)}
    for record in sheets.records(CALLS):
        period, shortfall, action, unit = map(record.get, _HEADER)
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
