"""Loading tomorrow's time series into today's case."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rgd_desktop.files.case.build import build_case
from rgd_desktop.files.case.remembered import remembered_mapping
from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.changes import with_series_renewed
from rgd_desktop.files.importers.interpret import Reading, interpret
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.importers.pairing import (
    choose_a_day,
    labels_in_time,
    pairing_doubt,
    same_times,
)
from rgd_desktop.files.periods import DAY, Clock, read_clock, time_text
from rgd_desktop.files.problems import LayoutError, Problem, Severity, refusal
from rgd_desktop.files.schema import (
    BAND_MODEL,
    CHANGES,
    COMMITMENT,
    DEMAND,
    FORECAST,
    LOWER,
    PERIOD,
    SERIES,
    SHEETS,
    UPPER,
)
from rgd_desktop.files.sheets import read_source
from rgd_desktop.files.tables import CaseTables, Table, make_table
from solver.words import listing

_EDGES = (LOWER.name, UPPER.name)


def with_profiles(
    tables: CaseTables,
    paths: Path | Sequence[Path],
    mapping: Mapping | None = None,
    day: dt.date | None = None,
) -> CaseTables:
    """The case with whichever series the files hold. They are one load, and so one day's.

    Raises `LayoutError` if a file needs answers, or holds many days and none is chosen.
    """
    readings = {}
    for path in [paths] if isinstance(paths, Path) else paths:
        source = read_source(path)
        known = mapping or remembered_mapping(source, path) or remembered_mapping(source)
        reading = interpret(source, known, day, base=tables)
        if reading.dates and not day and not _is_whole_horizon(tables, reading):
            cause = f"{path.name} holds more than one day."
            raise LayoutError([Problem(Severity.ERROR, cause, choose_a_day(reading.dates))])
        readings[path] = reading
    return with_readings(tables, readings)


def with_readings(tables: CaseTables, readings: dict[Path, Reading]) -> CaseTables:
    fresh: dict[str, Table] = {}
    notes: list[Problem] = []
    for path, reading in readings.items():
        if reading.questions or reading.errors:
            raise LayoutError([*reading.questions, *reading.errors])
        found = [name for name in SERIES if reading.tables[name].rows]
        if not found and not reading.changes:
            cause = f"{path.name} holds no time series for this case's buses or renewables."
            remedy = "Give it a Period column, and a column for each bus or renewable."
            raise LayoutError([Problem(Severity.ERROR, cause, remedy)])
        fresh |= {name: _joined(fresh.get(name), reading.tables[name], path) for name in found}
        tables = with_series_renewed(tables, reading.changes)
        names = listing([*found, *(table.name for table in reading.changes)])
        loaded = Problem(Severity.NOTE, f"Loaded from {path.name}: {names}.")
        home = (*found, CHANGES.name)[0]
        notes += [replace(note, table=home) for note in (loaded, *reading.tables.notes)]
    if not fresh:
        return tables.with_notes(notes)
    starts = list(dict.fromkeys(reading.start for reading in readings.values() if reading.start))
    update = _Update(tables, fresh, starts)
    kept = [note for note in tables.notes if note.table not in fresh]
    return replace(update.tables, notes=(*kept, *notes, *update.notes))


def _is_whole_horizon(tables: CaseTables, reading: Reading) -> bool:
    """A file with every series that the case needs may make it longer than a day."""
    needed = [sheet for sheet in (DEMAND, FORECAST) if len(tables[sheet].columns) > 1]
    return not reading.errors and all(reading.tables[sheet].rows for sheet in needed)


def _clock(table: Table) -> Clock:
    return read_clock(table.without_empty_rows().column(PERIOD.title))


def _joined(earlier: Table | None, later: Table, path: Path) -> Table:
    """Wind and sun may come in two files. Where both have a column, the later one holds."""
    before = earlier.by_element() if earlier else {}
    others = [title for title in before if title not in later.columns[1:]]
    if not earlier or not others:
        return later
    ours, theirs = _clock(later), _clock(earlier)
    if not same_times(ours, theirs) or len({ours.date, theirs.date} - {None}) > 1:
        spans = [f"{len(t.rows)} periods from {label(t.rows[0][0])}" for t in (later, earlier)]
        cause = f"The {later.name} in {path.name} has {spans[0]}, and the one before it {spans[1]}."
        raise refusal(cause, "Give both the same periods.")
    for title in others:
        later = later.with_column(title, before[title], start=1)
    return later


class _Update:
    """An old series takes the new date, but never other times: the case's checks then object."""

    def __init__(self, today: CaseTables, fresh: dict[str, Table], starts: list[str]) -> None:
        self.tables, self.notes, self._today = today, list[Problem](), today
        first = max(fresh.values(), key=lambda t: (bool(_clock(t).date), _clock(t).is_timed))
        self._name = first.name
        self._labels = first.column(PERIOD.title)
        self._clock = _clock(first)
        dates = {self._clock.date, *(read_clock([start]).date for start in starts)} - {None}
        if len(dates) > 1:
            cause = f"The files are for different days: {listing(sorted(map(str, dates)))}."
            raise refusal(cause, "Load the series of one day.")
        self._date = next(iter(dates), None)
        for name in SERIES:
            table = self._merged(today[name], fresh[name]) if name in fresh else today[name]
            self.tables = self.tables.with_table(table if name in fresh else self._kept(table))
        self._set_start(starts[0] if starts else None)
        for table in fresh.values():
            timed = next((t for t in self.tables if t.name in SERIES and _clock(t).is_timed), first)
            if doubt := pairing_doubt(table.name, _clock(table), timed.name, _clock(timed)):
                self._warn(table, *doubt)
        stale = [side for side in _EDGES if side not in fresh and len(today[side].columns) > 1]
        if FORECAST.name in fresh and stale:
            self._renew_band(stale, fresh[FORECAST.name].columns[1:])

    def _old_clock(self, old: Table) -> Clock:
        return read_clock(labels_in_time(self._today, old))

    def _set_start(self, start: str | None) -> None:
        old_clock = self._old_clock(self._today[DEMAND])
        old = old_clock.date
        if self._date or start or self._clock.is_timed:
            # New clock times with no date leave the case on the day that it had.
            is_kept = not self._date and old_clock.start == self._clock.start
            labelled = f"{old} {time_text(self._clock.start)}" if old else None
            kept = self._today.setting("Start") or labelled
            self.tables = self.tables.with_setting("Start", kept if is_kept else start)
        if old and not self._date:
            cause = f"The new series have no date, and the case was that of {old}."
            self._warn(self.tables[self._name], cause, "Set Start to the day that they are for.")

    def _merged(self, old: Table, new: Table) -> Table:
        absent = [title for title in old.columns[1:] if label(title) not in new.columns[1:]]
        if absent and old.name == DEMAND.name:
            self._warn(old, f"These buses have no demand any more: {listing(absent)}.")
        elif absent and same_times(self._old_clock(old), _clock(new)):
            self._warn(old, f"The file has nothing for {listing(absent)}, so the old values stay.")
            kept = old.without_empty_rows().by_element()
            for title in absent:
                new = new.with_column(title, kept[title], start=1)
        return new

    def _kept(self, old: Table) -> Table:
        if len(old.columns) == 1 or not old.rows:
            return old
        clock, old = self._old_clock(old), old.without_empty_rows()
        if not same_times(clock, self._clock):
            if old.name != COMMITMENT.name:
                return old.with_column(PERIOD.title, labels_in_time(self._today, old))
            self._warn(old, "The old commitment has other periods, so now every unit is on.")
            return make_table(old.name)
        if old.name == COMMITMENT.name:
            self._warn(old, "The old commitment is kept.", "Commit the units for the new day.")
        elif SHEETS[old.name].required and self._date and clock.date != self._date:
            whose = f"that of {clock.date}" if clock.date else "the old one"
            cause = f"The {old.name} is still {whose}, and now stands for {self._date}."
            self._warn(old, cause, f"Load the {old.name.lower()} of that day.")
        if doubt := pairing_doubt(old.name, clock, self._name, self._clock):
            self._warn(old, *doubt)
        if self._clock.date or (self._clock.is_timed and not clock.is_timed):
            return old.with_column(PERIOD.title, self._labels)
        if self._date and clock.date:
            return old.with_column(PERIOD.title, clock.moved((self._date - clock.date).days * DAY))
        return old

    def _renew_band(self, sides: list[str], farms: tuple[str, ...]) -> None:
        """The old band lay round the old forecast. Farms with no new forecast keep theirs."""
        old = [self.tables[side] for side in sides]
        self.tables = self.tables.without(*sides)
        if set(self.tables[BAND_MODEL].names()).issuperset(farms):
            note = Problem(Severity.NOTE, f"The {BAND_MODEL.name} gives the new band.")
        else:
            lacking = " or ".join(sides)
            cause = f"The file has no {lacking}, so the Band (%) setting gives the new band."
            note = Problem(Severity.WARNING, cause, "Check that setting, or load the band too.")
        self.notes.append(replace(note, table=FORECAST.name, about=(*sides, BAND_MODEL.name)))
        keeps_some = set(self.tables[FORECAST].columns[1:]) - set(farms)
        if keeps_some and (case := build_case(self.tables)[0]):
            renewed = [k for k, name in enumerate(case.renewables.names) if name in farms]
            names = [case.renewables.names[k] for k in renewed]
            for table in old:
                edge = getattr(case.renewables, table.name.lower())[renewed]
                restored = self.tables.with_table(replace(table, origins=None))
                self.tables = restored.with_series(table.name, names, edge)

    def _warn(self, table: Table, cause: str, remedy: str = "") -> None:
        self.notes.append(Problem(Severity.WARNING, cause, remedy, table=table.name))
