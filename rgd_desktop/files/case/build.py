"""From tables to a `Case`, with every problem found on the way."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from rgd_desktop.files.case.buses import BusRegister
from rgd_desktop.files.case.columns import Elements, Report, is_blank
from rgd_desktop.files.case.series import Series, common_period_hours
from rgd_desktop.files.case.settings import Settings
from rgd_desktop.files.cells import label
from rgd_desktop.files.problems import CaseError, Problem, Severity, by_severity, has_errors
from rgd_desktop.files.schema import BUSES, ELEMENT_SHEETS, LISTS, SERIES, TENTH, Kind, Sheet
from rgd_desktop.files.tables import CaseTables
from solver.arrays import Floats
from solver.data.case import Case, CostSteps
from solver.data.checks import LARGEST_VALUE, Finding, check_case, check_sizes
from solver.words import listing

Columns = dict[str, Any]
# A formula's last digit must not count as a crossed band or a falling cost.
_ROUNDING = 1e-9


def build_case(tables: CaseTables) -> tuple[Case | None, tuple[Problem, ...]]:
    """The case, or None if it has errors; and all its problems, the gravest first."""
    builder = _Builder(tables)
    case = builder.build()
    problems = by_severity([*tables.notes, *builder.report.problems])
    return (None if has_errors(problems) else case), problems


def valid_case(tables: CaseTables) -> tuple[Case, tuple[Problem, ...]]:
    """The case, with its warnings and notes. Raises `CaseError` if it has errors."""
    case, problems = build_case(tables)
    if case is None:
        raise CaseError(problems)
    return case, problems


class _Builder:
    """Wrong cells become NaN and the build goes on, so that one pass finds every problem."""

    def __init__(self, tables: CaseTables) -> None:
        self.report = report = Report()
        self.settings = Settings(tables["Settings"], report)
        self.parts = {sheet.part: Elements(tables[sheet], report) for sheet in LISTS}
        self.series = {name: Series(tables[name], report) for name in SERIES}
        self.given = [series for series in self.series.values() if series.rows]
        self.periods = len(self.given[0].rows) if self.given else 1

    def build(self) -> Case | None:
        counts = {sheet.part: len(self.parts[sheet.part].rows) for sheet in ELEMENT_SHEETS}
        longest = max(len(series.rows) for series in self.series.values())
        if oversize := list(check_sizes(**counts, periods=longest)):
            self._place(oversize)
            return None
        suppliers = [elements for elements in self.parts.values() if "bus" in elements.fields]
        self.buses = BusRegister(
            self.parts["buses"], self.parts["lines"], suppliers, self.series["Demand"], self.report
        )
        case = self._case()
        for sheet in ELEMENT_SHEETS[1:]:
            self.parts[sheet.part].note_defaults()
        self.settings.note_defaults()
        self._place(check_case(case))
        return case

    def _case(self) -> Case:
        settings, hours = self.settings, common_period_hours(self.given, self.report)
        parts = {sheet.part: self._record(sheet) for sheet in ELEMENT_SHEETS}
        return Case(
            **parts,
            demand=self._demand(len(parts["buses"])),
            commitment=self._commitment(parts["units"].names) != 0,
            spatial_budget=settings.number("spatial_budget", len(parts["renewables"])),
            temporal_budget=settings.number("temporal_budget", self.periods),
            period_hours=settings.period_hours(hours, self.periods),
            curtailment_step=settings.number("curtailment_step"),
            curtail_below_forecast=bool(settings.number("curtail_below_forecast")),
            base_power=settings.number("base_power"),
            name=settings.text("name"),
            source=settings.text("source"),
        )

    def _record(self, sheet: Sheet) -> Any:
        """A sheet's elements. Only a sheet that holds more than its columns needs its own code."""
        if sheet is BUSES:
            return self.buses.buses()
        elements = self.parts[sheet.part]
        columns: dict[str, Any] = {"names": elements.labels("names")}
        for key, field in elements.fields.items():
            if field.refers_to:
                columns[key] = self.buses.positions(elements, key)
            elif field.kind is Kind.NUMBER:
                columns[key] = elements.numbers(key)
        self._fill_tenths(elements, columns)
        more = {"lines": self._taps, "units": self._cost_steps, "renewables": self._bands}
        return sheet.record(**columns | (more[sheet.part](columns) if sheet.part in more else {}))

    def _taps(self, columns: Columns) -> Columns:
        lines = self.parts["lines"]
        if (unset := columns["tap"] == 0).any():
            cause = f"A tap of 0 is read as 1, as in MATPOWER ({unset.sum():,} lines)."
            place = lines.rows[unset.argmax()], lines.position("tap")
            self.report.add(Severity.NOTE, lines.table, cause, "", *place)
        return {"tap": np.where(unset, 1.0, columns["tap"])}

    def _fill_tenths(self, units: Elements, columns: Columns) -> None:
        defaulted = defaultdict(list)
        for key in (key for key, field in units.fields.items() if field.blank == TENTH):
            column = units.position(key)
            blank = [k for k, r in enumerate(units.rows) if is_blank(units.table.rows[r][column])]
            if blank:
                columns[key][blank] = np.nan_to_num(abs(columns["cost"][blank]) / 10, posinf=0)
                defaulted[tuple(blank)].append(key)
        for elements, keys in defaulted.items():
            prices = listing([units.fields[key].name for key in keys])
            names = listing([columns["names"][k] for k in elements])
            cause = f"Blank, and taken as a tenth of the unit's cost: {prices}, for {names}."
            place = units.rows[elements[0]], units.position(keys[0])
            self.report.add(Severity.WARNING, units.table, cause, "Enter your own prices.", *place)

    def _cost_steps(self, units: Columns) -> Columns:
        names = units["names"]
        steps, positions = self.parts["cost_steps"], {name: k for k, name in enumerate(names)}
        idle, found = set(self.parts["units"].idle_labels("names")), []
        columns = steps.labels("unit"), steps.numbers("start"), steps.numbers("cost")
        for row, name, start, cost in zip(steps.rows, *columns, strict=True):
            if name in positions:
                found.append((positions[name], float(start), row, float(cost)))
            elif name not in idle:
                cause = f"Unknown unit: {name} is not on the Units sheet."
                self.report.error(steps.table, cause, "Correct the name.", row, 0)
        found.sort()
        steps.rows = [row for _, _, row, _ in found]
        costs, rises = units["cost"].tolist(), []
        repeats = Counter(step[:2] for step in found)
        for unit, start, row, cost in found:
            if repeats[unit, start] > 1:
                cause = f"Unit {names[unit]} has two steps from {start:g} MW."
                self.report.error(steps.table, cause, "Keep one of them.", row, 1)
            rise, costs[unit] = cost - costs[unit], cost
            rises.append(0.0 if np.isnan(rise) or -_ROUNDING < rise < 0 else rise)
        at, starts = (
            np.array([step[k] for step in found], kind) for k, kind in enumerate((np.intp, float))
        )
        return {"cost_steps": CostSteps(unit=at, start=starts, rise=np.array(rises, float))}

    def _bands(self, columns: Columns) -> Columns:
        names, sheet = columns["names"], self.series["Forecast"]
        idle = self.parts["renewables"].idle_labels("names")
        if sheet.rows and not names and not idle:
            cause = "The Renewables sheet is missing or empty, but there is a forecast."
            remedy = f"Add a row for {listing(list(sheet.columns))}, or remove the forecast."
            self.report.error(self.parts["renewables"].table, cause, remedy)
        elif sheet.rows:
            sheet.require_columns(names, idle, "renewable")
        elif names:
            self._report_missing(sheet, "each renewable")
        forecast = sheet.values(names, self.periods)
        lower, upper = (self._edge(side, names, forecast) for side in ("Lower", "Upper"))
        if lower is None or upper is None:
            band = self.settings.band() if names else 0.0
            sound = np.where(abs(forecast) <= LARGEST_VALUE, forecast, np.nan)
            ceiling = np.fmax(columns["capacity"][:, None], sound)
            lower = np.minimum(sound * (1 - band), sound) if lower is None else lower
            upper = np.clip(sound * (1 + band), sound, ceiling) if upper is None else upper
        return {"forecast": forecast, "lower": lower, "upper": upper}

    def _edge(self, side: str, names: tuple[str, ...], forecast: Floats) -> Floats | None:
        sheet, other = self.series[side], "Upper" if side == "Lower" else "Lower"
        if not sheet.rows:
            if names and self.series[other].rows:
                cause = f"There is {other} but no {side}, so the Band setting gives {side}."
                self.report.add(Severity.WARNING, sheet.table, cause, f"Add the {side} sheet.")
            return None
        sheet.require_columns(names, self.parts["renewables"].idle_labels("names"), "renewable")
        edge = sheet.values(names, self.periods)
        crossed = edge > forecast if side == "Lower" else edge < forecast
        return np.where(crossed & np.isclose(edge, forecast, 0, _ROUNDING), forecast, edge)

    def _demand(self, buses: int) -> Floats:
        sheet, demand = self.series["Demand"], np.zeros((buses, self.periods))
        if not sheet.rows:
            self._report_missing(sheet, "each bus with load")
        values = sheet.values(list(sheet.columns), self.periods)
        for (name, column), series in zip(sheet.columns.items(), values, strict=True):
            bus = self.buses.position(name, sheet.table, None, column)
            if not self.report.is_faulty(sheet.table, None, column):
                demand[bus] = series
        return demand

    def _commitment(self, names: tuple[str, ...]) -> Floats:
        sheet = self.series["Commitment"]
        if sheet.rows and names:
            sheet.require_columns(names, self.parts["units"].idle_labels("names"), "unit")
        elif names:
            self.report.add(Severity.NOTE, sheet.table, "None is given, so every unit is on.")
        return sheet.values(names, self.periods, absent=1.0)

    def _report_missing(self, sheet: Series, elements: str) -> None:
        cause = f"The {sheet.table.name} sheet is missing or empty."
        self.report.error(sheet.table, cause, f"Add it, with Period and a column for {elements}.")

    def _place(self, findings: Iterable[Finding]) -> None:
        """Report the engine's findings at their cells, less those that echo an earlier error."""
        for finding in findings:
            severity = Severity.ERROR if finding.is_error else Severity.WARNING
            words = finding.cause, finding.remedy
            if finding.attribute.capitalize() in SERIES:
                self._place_in_series(finding, severity)
            elif finding.part not in self.parts and finding.attribute:
                self.settings.tell(severity, finding.attribute, *words)
            elif finding.part not in self.parts:
                self.report.add(severity, self.given[0].table, *words)
            elif finding.element is not None:
                elements = self.parts[finding.part]
                place = elements.rows[finding.element], elements.position(finding.attribute)
                self.report.add(severity, elements.table, *words, *place)
            elif self.parts[finding.part].table.rows or finding.part != "units":
                self.report.add(severity, self.parts[finding.part].table, *words)
            else:
                cause, remedy = "The Units sheet is missing or empty.", "Add it, with a row a unit."
                self.report.error(self.parts["units"].table, cause, remedy)

    def _place_in_series(self, finding: Finding, severity: Severity) -> None:
        sheet = self.series[finding.attribute.capitalize()]
        if not sheet.rows:
            # The Band setting made this side, so the forecast is what to mend.
            sheet = self.series["Forecast"]
        owner = self.parts["renewables"]
        element = finding.element or 0
        if finding.part == "buses":
            name = self.buses.names[element]
        else:
            name = label(owner.table.rows[owner.rows[element]][0])
        if finding.period is None and self.buses.lacks_lines:
            return
        if name in sheet.columns and (finding.period or 0) < len(sheet.rows):
            row = None if finding.period is None else sheet.rows[finding.period]
            place = row, sheet.columns[name]
            self.report.add(severity, sheet.table, finding.cause, finding.remedy, *place)
