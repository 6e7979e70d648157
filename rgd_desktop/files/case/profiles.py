"""Loading tomorrow's time series into today's case."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

from rgd_desktop.files.case.build import build_case
from rgd_desktop.files.case.memory import remembered_mapping
from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.interpret import interpret
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.problems import CaseError, Problem, Severity, refusal
from rgd_desktop.files.schema import COMMITMENT, DEMAND, FORECAST, LOWER, PERIOD, SERIES, UPPER
from rgd_desktop.files.sheets import read_source
from rgd_desktop.files.tables import CaseTables, Table, make_table
from solver.words import listing

_EDGES = (LOWER.name, UPPER.name)


def with_profiles(
    tables: CaseTables, path: Path, mapping: Mapping | None = None, day: dt.date | None = None
) -> CaseTables:
    """The case with whichever of Demand, Forecast, Lower, Upper and Commitment the file holds."""
    source = read_source(path)
    reading = interpret(source, mapping or remembered_mapping(source), day, base=tables)
    if reading.questions or reading.errors:
        raise CaseError([*reading.questions, *reading.errors])
    fresh = {name: reading.tables[name] for name in SERIES if reading.tables[name].rows}
    if not fresh:
        cause = f"{path.name} holds no time series for this case's buses or renewables."
        raise refusal(cause, "Give it a Period column, and a column for each bus or renewable.")
    update = _Update(tables, fresh)
    loaded = Problem(Severity.NOTE, f"Loaded from {path.name}: {listing(list(fresh))}.")
    return update.tables.with_notes([loaded, *reading.tables.notes, *update.notes])


class _Update:
    def __init__(self, today: CaseTables, fresh: dict[str, Table]) -> None:
        self.tables, self.notes = today, list[Problem]()
        self._labels = next(iter(fresh.values())).column(PERIOD.title)
        for name in SERIES:
            table = self._merged(today[name], fresh[name]) if name in fresh else today[name]
            self.tables = self.tables.with_table(table if name in fresh else self._kept(table))
        stale = [side for side in _EDGES if side not in fresh and len(today[side].columns) > 1]
        if FORECAST.name in fresh and stale:
            self._renew_band(stale, fresh[FORECAST.name].columns[1:])

    def _merged(self, old: Table, new: Table) -> Table:
        absent = [title for title in old.columns[1:] if label(title) not in new.columns]
        if absent and old.name == DEMAND.name:
            self._warn(old, f"These buses have no demand any more: {listing(absent)}.")
        elif absent and len(old.rows) == len(new.rows):
            self._warn(old, f"The file has nothing for {listing(absent)}, so the old values stay.")
            for title in absent:
                new = new.with_column(title, old.column(title))
        return new

    def _kept(self, old: Table) -> Table:
        if len(old.columns) > 1 and len(old.rows) == len(self._labels):
            if old.name == COMMITMENT.name:
                self._warn(old, "The old commitment is kept.", "Commit the units for the new day.")
            return old.with_column(PERIOD.title, self._labels)
        if old.name == COMMITMENT.name and old.rows:
            self._warn(old, "The old commitment has other periods, so now every unit is on.")
            return make_table(old.name)
        return old

    def _renew_band(self, sides: list[str], farms: tuple[str, ...]) -> None:
        """The old band lay round the old forecast. Farms with no new forecast keep theirs."""
        old = [self.tables[side] for side in sides]
        for table in old:
            self.tables = self.tables.with_table(make_table(table.name))
        cause = f"The file has no {' or '.join(sides)}, so the Band (%) setting gives the new band."
        self._warn(self.tables[FORECAST], cause, "Check that setting, or load the band too.")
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
