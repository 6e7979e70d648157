"""A grid model on its way to case tables, with the account of what was done to it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from rgd_desktop.files.cells import Cell, label, name_cell
from rgd_desktop.files.matpower.costs import Cost
from rgd_desktop.files.problems import CaseError, Problem, Severity
from rgd_desktop.files.schema import (
    BUSES,
    CHANGES,
    COST_STEPS,
    DEMAND,
    ELEMENT_SHEETS,
    FORECAST,
    LINES,
    LINKS,
    LISTS,
    PERIOD,
    RENEWABLES,
    UNITS,
    Field,
    Kind,
    Sheet,
)
from rgd_desktop.files.tables import CaseTables, Table, runs
from solver.arrays import Floats
from solver.checks import check_sizes
from solver.words import listing

Row = dict[str, Any]
"""By field key. A value may be an array, by period."""
BUS_KEYS = ("bus", "from_bus", "to_bus")
# A supply with no limit gets this many times the demand, which it cannot reach.
_NO_LIMIT_SHARE = 10


class Grid:
    def __init__(self, labels: Sequence[Cell] = (1.0,)) -> None:
        self.labels = list(labels)
        self.rows: dict[Sheet, list[Row]] = {sheet: [] for sheet in LISTS}
        self.demand: dict[str, Floats] = defaultdict(lambda: np.zeros(len(self.labels)))
        self.joins: list[tuple[str, str]] = []
        """The pairs of buses that closed switches join."""
        self.dead_buses: set[str] = set()
        self.settings: dict[str, Cell] = {}
        self._names: Counter[tuple[str, str]] = Counter()
        self._told: dict[tuple[Severity, str, str, str], list[str]] = defaultdict(list)

    def add(self, sheet: Sheet, name: str, **values: Any) -> Row:
        """A name that is taken gets a number. A unit may become a farm, so they share names."""
        group = UNITS if sheet is RENEWABLES else sheet
        name = label(name)
        key = group.name, name
        self._names[key] += 1
        if (count := self._names[key]) > 1:
            self.note("Names that occur twice are numbered: {}.", name)
            name = f"{name} ({count})"
        self.rows[sheet].append(row := {"names": name} | values)
        return row

    def add_line(self, name: str, ends: Iterable[Any], x: float, limit: Any, is_on: bool) -> Row:
        buses = dict(zip(BUS_KEYS[1:], ends, strict=True))
        return self.add(LINES, name, reactance=x, limit=limit, in_service=is_on, **buses)

    def add_link(self, name: str, ends: Iterable[Any], least: Any, most: Any, is_on: bool) -> Row:
        buses = dict(zip(BUS_KEYS[1:], ends, strict=True))
        return self.add(LINKS, name, minimum=least, maximum=most, in_service=is_on, **buses)

    def add_farm(self, name: str, size: float, output: float, **values: Any) -> None:
        """For a model that has one moment, and so no forecast."""
        self.add(RENEWABLES, name, capacity=max(size, output), forecast=output, **values)
        self.note("The output in the file is the forecast of {}.", name)

    def add_demand(self, bus: str, megawatts: float | Floats) -> None:
        if np.any(megawatts):
            self.demand[bus] += megawatts

    def set_cost(self, unit: Row, cost: Cost) -> None:
        unit |= {"cost": cost.linear, "quadratic_cost": cost.quadratic or None}
        unit["no_load_cost"] = cost.constant or None
        self.rows[COST_STEPS] += [
            {"unit": unit["names"], "start": start, "cost": slope} for start, slope in cost.steps
        ]

    def note(self, cause: str, name: str = "") -> None:
        """What is said of many elements is said once, with their names in the place of {}."""
        self._told[Severity.NOTE, cause, "", ""].append(name)

    def warn(self, cause: str, name: str = "", remedy: str = "") -> None:
        self._told[Severity.WARNING, cause, remedy, ""].append(name)

    def omit(
        self, what: str, name: str = "", remedy: str = "", severity: Severity = Severity.WARNING
    ) -> None:
        cause = f"Left out: {what}{' ({})' if name else ''}."
        self._told[severity, cause, remedy, what].append(name)

    def tables(self) -> CaseTables:
        counts = {s.part: sum(map(is_running, self.rows[s])) for s in ELEMENT_SHEETS}
        refuse_excess(**counts)
        self._bound_supplies()
        farms = {row["names"]: row.pop("forecast") for row in self.rows[RENEWABLES]}
        demand = self.demand or {self.rows[BUSES][0]["names"]: np.zeros(1)}
        tables = CaseTables()
        for sheet, rows in self.rows.items():
            cells = ([_cell(f, row.get(f.key)) for f in sheet.fields] for row in rows)
            tables = tables.with_table(tables[sheet].with_rows(cells))
        tables = tables.with_table(tables[CHANGES].with_rows(self._changes()))
        for sheet, series in ((DEMAND, demand), (FORECAST, farms)):
            tables = tables.with_table(self._series(sheet, series)) if series else tables
        for title, value in self.settings.items():
            tables = tables.with_setting(title, value)
        return tables.with_notes(self._notes())

    def _bound_supplies(self) -> None:
        peak = sum(float(abs(series).max()) for series in self.demand.values())
        enough = 10.0 ** math.ceil(math.log10(max(peak, 1) * _NO_LIMIT_SHARE))
        for row in self.rows[UNITS] + self.rows[LINKS]:
            for key in ("minimum", "maximum"):
                if np.isinf(row[key]).any():
                    row[key] = np.clip(row[key], -enough, enough)
                    cause = f"No limit is given for {{}}, so {enough:,.0f} MW stands for it."
                    self.warn(cause, row["names"], "Enter the real limits.")

    def _changes(self) -> Iterable[tuple[Cell, ...]]:
        """A value that varies has its greatest in the element's row, and the others here."""
        for sheet in ELEMENT_SHEETS:
            for row, field in ((r, f) for r in self.rows[sheet] for f in sheet.changeable):
                if np.ndim(values := row.get(field.key, 0)):
                    usual, name = _cell(field, values), name_cell(row["names"])
                    for first, last, value in runs([_cell(field, each) for each in values]):
                        if value != usual:
                            yield sheet.name, name, field.title, first + 1, last + 1, value

    def _series(self, sheet: Sheet, series: dict[str, Any]) -> Table:
        columns = (np.broadcast_to(values, len(self.labels)).tolist() for values in series.values())
        rows = zip(self.labels, *([_rounded(v) for v in column] for column in columns), strict=True)
        return Table(sheet.name, (PERIOD.title, *series), tuple(rows))

    def _notes(self) -> Iterable[Problem]:
        for (severity, cause, remedy, what), names in self._told.items():
            text = cause.replace("{}", listing(list(dict.fromkeys(names))))
            yield Problem(severity, text, remedy, what=what)


def is_running(row: Row) -> bool:
    return bool(row.get("in_service", True))


def refuse_excess(**counts: int) -> None:
    if findings := list(check_sizes(**counts)):
        raise CaseError(Problem(Severity.ERROR, found.cause, found.remedy) for found in findings)


def _cell(field: Field, value: Any) -> Cell:
    if value is None or isinstance(value, str):
        return name_cell(value) if value else None
    if field.kind is Kind.FLAG:
        return "yes" if value else "no"
    value = float(np.max(value))
    return None if math.isnan(value) or value == field.default == math.inf else _rounded(value)


def _rounded(value: float) -> Cell:
    """To 12 digits, so that a rating of 175 MW does not show as 175.00000000000009."""
    return float(f"{value:.12g}") + 0.0 if math.isfinite(value) else str(value)
