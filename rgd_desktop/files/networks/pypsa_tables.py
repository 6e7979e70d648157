"""A PyPSA folder's tables: each component's attributes, by snapshot where they vary."""

import datetime as dt
from collections.abc import Iterator
from math import isclose, nan
from pathlib import Path
from typing import Any

import numpy as np

from rgd_desktop.files.cells import Cell, CellError, flag, label, number
from rgd_desktop.files.importers.headers import may_bind
from rgd_desktop.files.importers.pairing import choose_a_day
from rgd_desktop.files.networks.child_process import ManyDays
from rgd_desktop.files.networks.grid import Grid, refuse_excess
from rgd_desktop.files.periods import DAY, moment, read_clock, stamp_text
from rgd_desktop.files.problems import Problem, Severity, cell_name, refusal
from rgd_desktop.files.sheets import read_sheets
from solver.data.size_limits import MOST_PERIODS

_RESULTS = (
    *("p", "q", "mu_", "marginal_price", "v_", "status", "start_up", "shut_down", "spill", "e"),
    *("p_store", "p_dispatch", "state_of_charge", "loss"),
)
_OF_NO_USE = ("carriers", "sub_networks", "shapes", "shunt_impedances")
_PLANNING = ("capital_cost", "overnight_cost", "fom_cost", "discount_rate", "_nom_m", "v_mag")
_BINDING = ("p_set", "standing_loss", "inflow", "state_of_charge_set", "e_set", "up_time_before")
_BLANK = (None, 0, "0", "0.0", "inf", "-inf", "False")


class Component:
    """One row of a table. What is asked of it is remembered, so that the rest can be named."""

    def __init__(self, folder: "Folder", table: str, row: int, cells: dict[str, Any]) -> None:
        self.folder, self.table, self._row, self._cells = folder, table, row, cells
        self.name = label(next(iter(cells.values())))

    def text(self, attribute: str) -> str:
        self.folder.read.add((self.table, attribute))
        return label(self._cells.get(attribute))

    def flag(self, attribute: str, default: bool = False) -> bool:
        return bool(self._parsed(attribute, flag, default))

    def value(self, attribute: str, default: float = 0.0) -> float:
        return float(self._parsed(attribute, lambda text: number(text, "."), default))

    def series(self, attribute: str, default: float = 0.0) -> Any:
        """By period where the folder has a series for it, and otherwise its one value."""
        usual = self.value(attribute, default)
        values = self.folder.series(f"{self.table}-{attribute}", self.name)
        return usual if values is None else np.where(np.isnan(values), usual, values)

    def _parsed(self, attribute: str, parse: Any, default: float) -> Any:
        try:
            return parse(text) if (text := self.text(attribute)) not in ("", "nan") else default
        except CellError as error:
            place = cell_name(self._row, list(self._cells).index(attribute))
            words = error.about(f"The {attribute} of {self.name}")
            raise refusal(*words, f"{self.table}.csv", place) from error


class Folder:
    def __init__(self, path: Path, day: dt.date | None) -> None:
        self._sheets = {name: rows for name, rows in read_sheets(path).items() if len(rows) > 1}
        self.read: set[tuple[str, str]] = set()
        self._columns: dict[str, dict[str, int]] = {}
        self._used = {"snapshots", "network"}
        self._choose_snapshots(day)

    def __getitem__(self, table: str) -> list[Component]:
        self._used.add(table)
        header, *rows = self._sheets.get(table) or [[]]
        titles = list(map(label, header))
        cells = enumerate((dict(zip(titles, row, strict=True)) for row in rows), 1)
        return [Component(self, table, k, row) for k, row in cells if any(row.values())]

    def series(self, table: str, name: str) -> np.ndarray | None:
        if table not in self._sheets:
            return None
        header, *rows = self._sheets[table]
        if table not in self._columns:
            self._used.add(table)
            self._columns[table] = {label(title): k for k, title in enumerate(header) if k}
            self._check_snapshots(table, rows)
        if (column := self._columns[table].get(name)) is None:
            return None
        values = []
        for row in self._rows:
            try:
                values.append(nan if rows[row][column] is None else number(rows[row][column], "."))
            except CellError as error:
                place = f"{table}.csv", cell_name(row + 1, column)
                raise refusal(*error.about("The value"), *place) from error
        return np.array(values)

    def _check_snapshots(self, table: str, rows: list[list[Any]]) -> None:
        """A series numbers its rows from 0, or gives each one's snapshot."""
        given = [label(row[0]) for row in rows]
        is_numbered = given == [str(k) for k in range(len(self._names))]
        if not is_numbered and given != self._names:
            ours, theirs = read_clock(given), read_clock(self._names)
            if not ours.labelling or ours.ticks != theirs.ticks:
                cause = f"These {len(rows):,} rows are not the {len(self._names):,} snapshots."
                raise refusal(cause, "Export the network again.", f"{table}.csv")

    def _choose_snapshots(self, day: dt.date | None) -> None:
        snapshots = self["snapshots"]
        if len({snapshot.text("period") for snapshot in snapshots}) > 1:
            cause = "The network has several investment periods."
            raise refusal(cause, "Export the snapshots of one day.", "snapshots.csv")
        self._names = [s.text("snapshot") or s.text("timestep") or s.name for s in snapshots]
        if not snapshots:
            rows = next((rows[1:] for name, rows in self._sheets.items() if "-" in name), [["now"]])
            self._names = [label(row[0]) for row in rows]
        clock = read_clock(self._names)
        self._rows = list(range(len(self._names)))
        stamps = [tick.value for tick in clock.ticks if tick and clock.date]
        days = tuple(dict.fromkeys(moment(stamp).date() for stamp in stamps))
        if day in days[:1] and len(stamps) * (clock.step or 0) <= DAY:
            day = None
        if days and (day not in days if day else len(stamps) > MOST_PERIODS):
            extent = f"The snapshots cover {len(days):,} days."
            cause = f"There is no snapshot on {day}." if day else extent
            error = ManyDays([Problem(Severity.ERROR, cause, choose_a_day((days[0], days[-1])))])
            error.days = days
            raise error
        if day and days:
            self._rows = [k for k, stamp in enumerate(stamps) if stamp // DAY == day.toordinal()]
        refuse_excess(periods=len(self._rows))
        self.labels: list[Cell] = [stamp_text(stamps[k]) if stamps else k + 1.0 for k in self._rows]
        chosen = [snapshots[k] for k in self._rows if snapshots]
        self._weights = {s.value("objective", s.value("weightings", 1)) for s in chosen} or {1.0}
        self._weights |= {s.value("stores", min(self._weights)) for s in chosen}
        self.hours = clock.hours or min(self._weights)

    def account(self, grid: Grid) -> None:
        """Name the tables and attributes that nothing has read."""
        if not all(isclose(weight, self.hours, rel_tol=1e-3) for weight in self._weights):
            remedy = f"Each period counts for its own length, {self.hours:g} h."
            grid.omit("the snapshots' weightings", remedy=remedy)
        for name in sorted(self._sheets.keys() - self._used):
            table, _, attribute = name.partition("-")
            if table in _OF_NO_USE or _is_result(attribute):
                grid.omit("results and descriptions", name, severity=Severity.NOTE)
            else:
                grid.omit("tables that the model has no place for", name)
        for name in self._unread_attributes():
            grid.omit("attributes that the model has no place for", name)

    def _unread_attributes(self) -> Iterator[str]:
        for table in sorted(self._used & self._sheets.keys() - self._columns.keys()):
            header, *rows = self._sheets[table]
            for k, title in enumerate(map(label, header)):
                is_unread = k and (table, title) not in self.read
                is_set = is_unread and any(row[k] not in _BLANK for row in rows)
                is_planning = any(word in title for word in _PLANNING)
                if is_set and not is_planning and (title in _BINDING or may_bind(title)):
                    yield f"{title} of {table}"


def _is_result(attribute: str) -> bool:
    return attribute.rstrip("0123456789") in _RESULTS or attribute.startswith(("mu_", "v_", "q_"))
