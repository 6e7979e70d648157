"""The units' columns and rows when being on is itself a decision."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.commitment.easing import Easing
from solver.data.case import Case
from solver.program import Program


@dataclass(frozen=True)
class UnitColumns:
    """Column numbers, [unit, period]."""

    on: Ints
    was_on: Ints
    """`on`, one period earlier."""
    starts: Ints
    output: Ints
    reserve_up: Ints
    reserve_down: Ints


def add_unit_columns(program: Program, case: Case) -> UnitColumns:
    shape, initial = case.commitment.shape, case.units.initial_output
    least, most = output_range(case)
    on = program.add_columns(shape, upper=1)
    # With no initial output the state before the day is free, so the first period costs no start.
    before = program.add_columns(len(initial), np.abs(initial) > 0, initial != 0)
    return UnitColumns(
        on=on,
        was_on=np.column_stack([before, on[:, :-1]]),
        starts=program.add_columns(shape, upper=1),
        output=program.add_columns(shape, least[:, None], most[:, None]),
        reserve_up=program.add_columns(shape, upper=(most - least)[:, None]),
        reserve_down=program.add_columns(shape, upper=(most - least)[:, None]),
    )


def output_range(case: Case) -> tuple[Floats, Floats]:
    """Whether on or off.

    Rows imply these bounds, but HiGHS can take minutes to prove an LP infeasible unless its columns
    have bounds of their own.
    """
    return np.minimum(case.units.minimum, 0), np.maximum(case.units.maximum, 0)


def starts_of(case: Case, on: Bools) -> Bools:
    return on & ~np.column_stack([case.units.initial_output != 0, on[:, :-1]])


def periods_of(hours: Floats, case: Case) -> Ints:
    """How many whole periods last at least so long: from one to the whole day."""
    return np.clip(np.ceil(hours / case.period_hours - 1e-9), 1, case.periods).astype(np.intp)


def add_minimum_times(program: Program, columns: UnitColumns, up: Ints, down: Ints) -> None:
    """Rajan and Takriti's rows, which also make `starts` exact. `up` and `down` are in periods."""
    on, was_on, starts = columns.on, columns.was_on, columns.starts
    program.add_rows([(1, starts.ravel()), (-1, on.ravel()), (1, was_on.ravel())], lower=0)
    periods = np.arange(on.shape[1])
    for unit in range(len(on)):
        program.add_rows([_recent(starts[unit], up[unit]), (-1, on[unit])], upper=0)
        earlier = was_on[unit, np.maximum(periods - down[unit] + 1, 0)]
        program.add_rows([_recent(starts[unit], down[unit]), (1, earlier)], upper=1)


def _recent(columns: Ints, length: int) -> tuple[Floats, Ints]:
    """The term that sums, for each period, the last `length` columns up to it."""
    window = np.arange(len(columns))[:, None] - np.arange(length)
    return (window >= 0).astype(float), columns[np.maximum(window, 0)]


def add_output_limits(program: Program, case: Case, columns: UnitColumns) -> None:
    on, output = columns.on.ravel(), columns.output.ravel()
    most, least = (np.repeat(mw, case.periods) for mw in (case.units.maximum, case.units.minimum))
    program.add_rows([(1, output), (1, columns.reserve_up.ravel()), (-most, on)], upper=0)
    program.add_rows([(1, output), (-1, columns.reserve_down.ravel()), (-least, on)], lower=0)


def add_reserve_limits(program: Program, case: Case, columns: UnitColumns, easing: Easing) -> None:
    units = case.units
    for reserve, limit, eased in (
        (columns.reserve_up, units.reserve_up_limit, easing.reserve_up_limit),
        (columns.reserve_down, units.reserve_down_limit, easing.reserve_down_limit),
    ):
        at = unit, _ = _every_period(limit < units.maximum - units.minimum, case.periods)
        terms = [(1, reserve[at]), (-limit[unit], columns.on[at]), (-1, eased[unit])]
        program.add_rows(terms, upper=0)


def add_ramps(program: Program, case: Case, columns: UnitColumns, easing: Easing) -> Ints:
    """Ramps with reserves deployed, between two periods in both of which the unit is on.

    Returns a table with the columns: row number, unit, the later period.
    """
    units, tables = case.units, []
    span = units.maximum - units.minimum
    for rising, rate, eased in (
        (True, units.ramp_up, easing.ramp_up),
        (False, units.ramp_down, easing.ramp_down),
    ):
        step = rate * case.period_hours
        unit, earlier = _every_period(step < span, case.periods - 1)
        before, after = (unit, earlier), (unit, earlier + 1)
        high, low = (after, before) if rising else (before, after)
        # Above the minimum, the high side may pass the low one by the whole span if the unit is on
        # in the high period alone, and by one step if it is on in both: `on - starts`, after.
        spare = span[unit] - step[unit]
        terms = [
            (1, columns.output[high]),
            (1, columns.reserve_up[high]),
            (-units.maximum[unit], columns.on[high]),
            (-1, columns.output[low]),
            (1, columns.reserve_down[low]),
            (units.minimum[unit], columns.on[low]),
            (spare, columns.on[after]),
            (-spare, columns.starts[after]),
            (-case.period_hours, eased[unit]),
        ]
        tables.append(np.column_stack([program.add_rows(terms, upper=0), *after]))
        tables.append(_add_first_ramp(program, case, columns, rising, step, eased))
    return np.vstack(tables)


def _add_first_ramp(
    program: Program, case: Case, columns: UnitColumns, rising: bool, step: Floats, eased: Ints
) -> Ints:
    initial = case.units.initial_output
    unit = np.flatnonzero((np.abs(initial) > 0) & np.isfinite(step))
    sign, reserve = (1, columns.reserve_up) if rising else (-1, columns.reserve_down)
    terms = [
        (sign, columns.output[unit, 0]),
        (1, reserve[unit, 0]),
        (-(sign * initial + step)[unit], columns.on[unit, 0]),
        (-case.period_hours, eased[unit]),
    ]
    return np.column_stack([program.add_rows(terms, upper=0), unit, np.zeros_like(unit)])


def _every_period(chosen: Bools, periods: int) -> tuple[Ints, Ints]:
    unit, period = np.nonzero(np.repeat(chosen[:, None], periods, axis=1))
    return unit, period
