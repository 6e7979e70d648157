"""Tomorrow's case from today's schedule: the date moved on, the state carried over, new series."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.document.profile_files import remembered_files, with_files_remembered
from rgd_desktop.files.case import with_profiles
from rgd_desktop.files.case.day_clock import Day, day_of, moment_text, with_day_written
from rgd_desktop.files.case.spans import Span, Spans
from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.problems import CaseError, Problem, Severity, refusal
from rgd_desktop.files.schema import (
    CHANGES,
    COMMITMENT,
    DEMAND,
    FORECAST,
    IN_SERVICE,
    PINS,
    REMEDIES,
    SERIES,
    SHEETS,
    STORAGE,
    UNITS,
    Sheet,
)
from rgd_desktop.files.tables import CaseTables, Table
from solver.data.case import Case
from solver.data.clock import DayClock
from solver.data.schedule import Plan
from solver.studies.backtest.state import State
from solver.words import listing

# Decimals: well within the audit's tolerance, and short enough to read.
_DIGITS = 6
_CARRIED = {UNITS: ("initial_output", "initial_hours"), STORAGE: ("initial_energy", "final_energy")}


def next_start(case: Case) -> dt.datetime | None:
    """The same clock time on the next date, or None if the case has no date."""
    return case.start + dt.timedelta(days=1) if case.start and DayClock(case.start).day else None


def next_day(
    tables: CaseTables,
    case: Case,
    plan: Plan,
    profiles: Sequence[Path] | None = None,
    mapping: Mapping | None = None,
) -> CaseTables:
    """`plan` is the schedule of `case`, which `tables` build. The notes say what is still old.

    Without `profiles`, the files that were last loaded are tried.
    """
    today, start = day_of(tables), next_start(case)
    hours = today.clock.hours_until(start) if start else 24.0
    passed = min(max(round(hours / case.period_hours), 1), case.periods)
    moved = replace(with_day_written(tables), notes=())
    notes: list[Problem] = []
    spans = {sheet: Spans(tables, sheet, today).all for sheet in (CHANGES, PINS)}
    for sheet, rows in spans.items():
        moved = moved.with_table(_going_on(tables[sheet], rows, today, passed))
        notes += _account(sheet, rows, passed)
    moved = _with_periods_of(_with_state(moved, case, plan, passed), today, start)
    if profiles is not None:
        loaded = _loaded(moved, profiles, mapping, start)
    else:
        try:
            loaded = _loaded(moved, remembered_files(tables, today.clock.day), mapping, start)
        except CaseError as error:
            cause = f"The remembered files were not loaded. {error.problems[0].cause}"
            notes.append(_warning(cause, "Load the new series.", FORECAST))
            loaded = moved
    notes += _not_renewed(spans[CHANGES], loaded)
    loaded = _with_lasting_remedies(loaded, moved)
    return loaded.with_notes([*notes, *_still_old(loaded, moved)])


def _with_state(tables: CaseTables, case: Case, plan: Plan, passed: int) -> CaseTables:
    """Each unit and store as it is when `passed` periods have gone by."""
    state = State.before(case, plan.commitment[:, 0])
    for t in range(passed):
        on, output = plan.commitment[:, t], plan.output[:, t].round(_DIGITS)
        state = state.after(case, t, on, output, plan.storage_output[:, t])
    tomorrow = replace(state, stored=state.stored.round(_DIGITS)).starting(case)
    for sheet, keys in _CARRIED.items():
        elements = getattr(tomorrow, sheet.part)
        for key in keys:
            cells = (v if np.isfinite(v) else None for v in getattr(elements, key).tolist())
            tables = tables.with_values(sheet, key, dict(zip(elements.names, cells, strict=True)))
    return tables


def _lasts(span: Span, sheet: Sheet, passed: int) -> bool:
    """A change with no end goes on, but a pin with none is a decision for its own day."""
    return span.reach[1] >= passed or (span.ends[1] is None and sheet is CHANGES)


def _going_on(table: Table, spans: list[Span], today: Day, passed: int) -> Table:
    """Rows with dates stay as they are. The others are counted from the new day's start."""
    sheet, cells, gone = SHEETS[table.name], {}, []
    for span in spans:
        if not _lasts(span, sheet, passed):
            gone.append(span.row)
            continue
        for side, end in enumerate(span.ends):
            place, edge = (span.row, len(table.columns) - 3 + side), span.reach[side] + side
            if end is None or isinstance(end, dt.date):
                continue
            if span.is_dated or (today.clock.day and isinstance(end, dt.time)):
                cells[place] = today.edge_cell(edge, today.clock.day, ending=bool(side))
            else:
                cells[place] = float(edge - passed + (not side)) if edge > passed else None
    return table.with_cells(cells).without_rows(gone)


def _changed(span: Span) -> str:
    return f"{span.name} ({span.sheet.field(span.key).name})"


def _account(sheet: Sheet, spans: list[Span], passed: int) -> Iterator[Problem]:
    ended, carried = dict[str, None](), dict[str, None]()
    for span in spans:
        what = _changed(span) if sheet is CHANGES else span.name
        if not _lasts(span, sheet, passed):
            ended[what] = None
        elif span.reach[0] < passed:
            carried[what] = None
    for words, names in (("Ended, and removed", ended), ("Going on into this day", carried)):
        if names:
            yield Problem(Severity.NOTE, f"{words}: {listing(list(names))}.", table=sheet.name)


def _not_renewed(spans: list[Span], tomorrow: CaseTables) -> Iterator[Problem]:
    """Values with no date that fill much of a day, such as hourly offers, are needed each day."""
    day = day_of(tomorrow)
    renewed = {(s.sheet, s.name, s.key) for s in Spans(tomorrow, CHANGES, day).today}
    covered = Counter[str]()
    for span in (s for s in spans if not s.is_dated and s.key != IN_SERVICE.key):
        if (span.sheet, span.name, span.key) not in renewed:
            covered[_changed(span)] += len(range(day.periods)[span.during])
    lapsed = [what for what, periods in covered.items() if 2 * periods >= day.periods]
    if lapsed:
        cause = f"These changed on the day before, and now do not: {listing(lapsed)}."
        warning = _warning(cause, "If they should, load or enter the new day's values.", CHANGES)
        yield replace(warning, about=(CHANGES.name,))


def _with_periods_of(tables: CaseTables, today: Day, start: dt.datetime | None) -> CaseTables:
    """The old series, numbered, on the new day. A clock change drops or repeats an hour."""
    rows = list(range(today.periods))
    if start is not None:
        tomorrow = DayClock(start, today.clock.time_zone)
        length = today.periods * today.hours
        if min(abs(length - 24), abs(length - today.clock.hours_until(start))) < 0.01:
            count = round(tomorrow.hours_until(start + dt.timedelta(days=1)) / today.hours)
            times = (tomorrow.time_after(k * today.hours) for k in range(count))
            passed = (today.clock.hours_until(time - dt.timedelta(days=1)) for time in times)
            rows = [min(round(hours / today.hours), rows[-1]) for hours in passed]
        tables = tables.with_setting("Start", moment_text(start))
    if tables.setting("Temporal budget") == today.periods:
        tables = tables.with_setting("Temporal budget", len(rows))
    for table in (tables[name].without_empty_rows() for name in SERIES):
        if table.rows:
            picked = replace(table, rows=tuple(table.rows[k] for k in rows), origins=None)
            tables = tables.with_table(picked.numbered())
    return tables


def _loaded(
    tables: CaseTables, paths: Sequence[Path], mapping: Mapping | None, start: dt.datetime | None
) -> CaseTables:
    if not paths:
        return tables
    if start is None:
        return with_files_remembered(with_profiles(tables, paths, mapping), paths)
    # With only its clock time, the case takes whatever date the files have, and that is checked.
    undated = tables.with_setting("Start", f"{start:%H:%M}")
    loaded = with_profiles(undated, paths, mapping, start.date())
    clock = day_of(loaded).clock
    is_other_day = clock.day not in (None, start.date())
    if clock.start and (clock.start.time() != start.time() or is_other_day):
        theirs, ours = moment_text(clock.start), moment_text(start)
        cause = f"The new series start at {theirs}, and the next day starts at {ours}."
        raise refusal(cause, "Give the next day's files, or load these without moving on.")
    return with_files_remembered(loaded.with_setting("Start", moment_text(start)), paths)


def _with_lasting_remedies(tables: CaseTables, old: CaseTables) -> CaseTables:
    """A remedy stays on record for as long as the values that it changed may still be there."""
    renewed = {name for name in SERIES if tables[name].by_element() != old[name].by_element()}
    renewed |= {sheet.name for sheet in (CHANGES, PINS) if not tables[sheet].rows}
    table = tables[REMEDIES]
    changed = (set(label(sheets).split(", ")) for _, sheets in table.rows)
    table = table.without_rows(k for k, sheets in enumerate(changed) if sheets <= renewed)
    cause = "Remedies from the day before may still be in this case, and are listed on its results."
    remedy = "Take back those that you no longer want, and remove their rows."
    notes = [replace(_warning(cause, remedy, REMEDIES), about=(REMEDIES.name,))]
    return tables.with_table(table).with_notes(notes if table.rows else [])


def _still_old(tables: CaseTables, old: CaseTables) -> Iterator[Problem]:
    """By their values, since a remembered file may not have been renewed."""
    warned = {note.table for note in tables.notes if note.severity is Severity.WARNING}
    for sheet in (DEMAND, FORECAST, COMMITMENT):
        now, before = tables[sheet].by_element(), old[sheet].by_element()
        same = [name for name in now if now[name] == before.get(name)]
        varying = [name for name in same if len(set(now[name])) > 1]
        remedy = "Commit the units." if sheet is COMMITMENT else "Load the new day's."
        if now and len(same) == len(now) and sheet.name not in warned:
            yield _warning(f"The {sheet.name} is still that of the day before.", remedy, sheet)
        elif sheet is FORECAST and varying and len(same) < len(now):
            cause = f"The Forecast of {listing(varying)} is still that of the day before."
            yield _warning(cause, remedy, sheet)
    if day_of(tables).clock.day is None:
        cause = "The case has no date, so there was none to move on."
        yield Problem(Severity.NOTE, cause, "To date it, set Start.", about=("Settings",))


def _warning(cause: str, remedy: str, sheet: Sheet) -> Problem:
    return Problem(Severity.WARNING, cause, remedy, table=sheet.name)
