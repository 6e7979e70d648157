"""Overruling a schedule: what pins cost, and planning the rest of a day with its past fixed."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.case import valid_case, with_profiles
from rgd_desktop.files.case.day_clock import day_of, moment_text, read_moment, with_day_written
from rgd_desktop.files.case.spans import Spans
from rgd_desktop.files.cells import CellError, typed
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.problems import refusal
from rgd_desktop.files.schema import CHANGES, COMMITMENT, DEMAND, PINS, SERIES, SHEETS, Sheet
from rgd_desktop.files.tables import CaseTables, runs
from rgd_desktop.reporting import words
from solver.arrays import Floats
from solver.data.case import PINNED_PARTS, Case, Change, Pin
from solver.data.clock import delivery_date, period_edges
from solver.data.result import Result, Status
from solver.data.schedule import Plan
from solver.errors import UserError


def added_pins(before: CaseTables, after: CaseTables) -> int:
    """How many pins `after` adds to `before`. 0 if they differ in any other way."""
    old, new = before[PINS].rows, after[PINS].rows
    is_same = new[: len(old)] == old and before.with_table(after[PINS]) == after
    return len(new) - len(old) if is_same else 0


def pin_cost(before: Result, after: Result, pins: int) -> str:
    """What the added pins cost, with the range that the two results prove."""
    subject, verb = ("The pin", "costs") if pins == 1 else ("The pins", "cost")
    if after.status is Status.INFEASIBLE:
        return f"No robust schedule can keep {subject.lower()}."
    if before.total_cost is None or after.total_cost is None:
        return ""
    more = after.total_cost - before.total_cost
    text = f"{subject} {verb} {words.money(max(more, 0))}: the total cost "
    text += f"was {words.money(before.total_cost)}, and is {words.money(after.total_cost)}."
    if before.lower_bound is None or after.lower_bound is None:
        return f"{text} With no lower bound, that difference is not proven."
    least = max(after.lower_bound - before.total_cost, 0)
    ends = [words.money(end) for end in (least, max(after.total_cost - before.lower_bound, 0))]
    proven = f" Within the two gaps, the true figure is from {ends[0]} to {ends[1]}."
    return text + proven * (ends[0] != ends[1])


def period_at(tables: CaseTables, text: str) -> int:
    """The period, from 0, with this number or time."""
    try:
        return day_of(tables).span(read_moment(typed(text)), None)[0]
    except CellError as error:
        raise UserError(f"The first period {error.cause}. {error.remedy}") from error


def replanned(
    tables: CaseTables,
    case: Case,
    plan: Plan,
    first: int,
    profiles: Sequence[Path] = (),
    mapping: Mapping | None = None,
) -> CaseTables:
    """The case with `plan` pinned before period `first`, from 0, and newer series from there on.

    The past keeps its old forecast and band, so that the plan which was run still holds in it.
    """
    if not 0 < first < case.periods:
        raise UserError(
            f"A re-plan starts at a period from 2 to {case.periods}, not {first + 1}. "
            "To plan the whole day again, load the series and solve."
        )
    if profiles:
        tables = _with_newer_series(tables, case, first, profiles, mapping)
    pins = []
    for series, part in PINNED_PARTS.items():
        if series == "scheduled_renewables" and not case.curtail_below_forecast:
            continue
        if series == "contingency_reserve" and not len(case.requirements):
            continue
        past = np.where(np.isnan(case.pinned(series)), getattr(plan, series), np.nan)[:, :first]
        for name, values in zip(getattr(case, part).names, past.tolist(), strict=True):
            pins += [Pin(series, name, *run) for run in runs(values) if not np.isnan(run[2])]
    return tables.with_pins(pins)


def _with_newer_series(
    tables: CaseTables, case: Case, first: int, paths: Sequence[Path], mapping: Mapping | None
) -> CaseTables:
    """The files may hold the whole day, or only its last periods."""
    # Without these two, a part of the day is a case too, and a farm that is out keeps its values.
    bare = replace(with_day_written(tables), notes=()).without(CHANGES, PINS)
    day = day_of(bare).clock.day
    loaded = with_profiles(bare, paths, mapping, day)
    skipped = case.periods - min(len(t.rows) for t in map(loaded.__getitem__, SERIES) if t.rows)
    if skipped > first:
        cause = f"The new series have only {case.periods - skipped} periods."
        raise refusal(cause, "Give series from the re-plan's start to the end of the day.")
    start = period_edges(case)[skipped]
    if skipped:
        loaded = with_profiles(_from_period(bare, case, skipped), paths, mapping)
    new, old = valid_case(loaded)[0], valid_case(bare)[0]
    if new.periods != case.periods - skipped or not _is_same_time(new, start, case):
        cause = f"The new series do not end with this case's day, which has {case.periods} periods."
        raise refusal(cause, "Give series for the whole of this day, or for its last periods.")
    tables = _with_rest_of_day(tables, loaded, old, new, first)
    spans = Spans(loaded, CHANGES, day_of(loaded)).today
    tables = tables.with_changes(
        Change(s.sheet.part, s.name, s.key, max(s.periods[0] + skipped, first), last, s.value)
        for s in spans
        if (last := s.periods[1] + skipped) >= first
    )
    return tables.with_notes(note for note in loaded.notes if note.table != COMMITMENT.name)


def _with_rest_of_day(
    tables: CaseTables, loaded: CaseTables, old: Case, new: Case, first: int
) -> CaseTables:
    """Each series that either case writes out: `old`'s before this period, and then `new`'s."""
    for sheet in (SHEETS[name] for name in SERIES if tables[name].rows or loaded[name].rows):
        names, values = _series(old, sheet)
        newer = dict(zip(*_series(new, sheet), strict=True))
        for row, name in enumerate(names):
            values[row, first:] = newer[name][first - old.periods :] if name in newer else 0
        is_listed = [sheet is not DEMAND or name in tables[sheet].columns for name in names]
        if used := np.flatnonzero(values.any(axis=1) | np.array(is_listed, bool)).tolist():
            tables = tables.with_series(sheet.name, [names[k] for k in used], values[used])
    return tables


def _from_period(tables: CaseTables, case: Case, first: int) -> CaseTables:
    series = (tables[name].without_empty_rows() for name in SERIES)
    tables = tables.with_tables(t.without_rows(range(first)).numbered() for t in series if t.rows)
    start = period_edges(case)[first]
    return tables.with_setting("Start", moment_text(start) if case.start else None)


def _is_same_time(new: Case, start: dt.datetime, case: Case) -> bool:
    if new.start is None:
        return True
    is_dated = delivery_date(new) and delivery_date(case)
    return new.start == start if is_dated else new.start.time() == start.time()


def _series(case: Case, sheet: Sheet) -> tuple[tuple[str, ...], Floats]:
    assert sheet.owner is not None
    elements = getattr(case, sheet.owner.part)
    values = getattr(elements if hasattr(elements, sheet.part) else case, sheet.part)
    return elements.names, values.astype(float)
