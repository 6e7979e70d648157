"""From tables to a `Case`, with every problem found on the way."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rgd_desktop.files.case.buses import BusRegister
from rgd_desktop.files.case.cautions import (
    warn_of_broken_rules,
    warn_of_derated_farms,
    with_caps_in_range,
)
from rgd_desktop.files.case.day_clock import read_day
from rgd_desktop.files.case.details import DETAILS, ROUNDING, Columns, read_band_model
from rgd_desktop.files.case.prices import with_default_prices
from rgd_desktop.files.case.readers import Elements, Report
from rgd_desktop.files.case.series import Series
from rgd_desktop.files.case.settings import Settings
from rgd_desktop.files.case.spans import Spans
from rgd_desktop.files.problems import CaseError, Problem, Severity, by_severity, has_errors
from rgd_desktop.files.schema import (
    BUSES,
    CHANGES,
    ELEMENT_SHEETS,
    INTERFACE_LINES,
    LISTS,
    PINS,
    RENEWABLES,
    SERIES,
    Kind,
    Sheet,
)
from rgd_desktop.files.tables import CaseTables
from solver.arrays import Floats
from solver.checks import LARGEST_VALUE, Finding, check_case, check_sizes
from solver.data.case import Case, Change, Pin
from solver.words import listing


def build_case(tables: CaseTables) -> tuple[Case | None, tuple[Problem, ...]]:
    """The case, or None if it has errors; and all its problems, the gravest first."""
    builder = _Builder(tables)
    case = builder.build()
    problems = by_severity([*tables.notes, *builder.report])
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
        self.series = {name: Series(tables[name], report) for name in SERIES}
        self.day = read_day(self.settings, self.series.values())
        self.changes, self.pins = (Spans(tables, s, self.day, report) for s in (CHANGES, PINS))
        lists = (sheet for sheet in LISTS if sheet not in (CHANGES, PINS))
        self.parts = {s.part: Elements(tables[s], report, self.changes.switched(s)) for s in lists}
        self.parts |= {"changes": self.changes, "pins": self.pins}

    def build(self) -> Case | None:
        limited = (*ELEMENT_SHEETS, INTERFACE_LINES, CHANGES, PINS)
        counts = {sheet.part: len(self.parts[sheet.part].rows) for sheet in limited}
        longest = max(len(series.rows) for series in self.series.values())
        if oversize := list(check_sizes(**counts, periods=longest)):
            self._place(oversize)
            return None
        self.buses = BusRegister(self.parts, self.series["Demand"])
        case = with_caps_in_range(with_default_prices(self._case(), self.parts), self.pins)
        for sheet in ELEMENT_SHEETS[1:]:
            self.parts[sheet.part].note_defaults()
        self.settings.note_defaults()
        warn_of_derated_farms(case, self.changes)
        self._place(check_case(case))
        if not has_errors(self.report):
            warn_of_broken_rules(case, self.series["Commitment"])
        return case

    def _case(self) -> Case:
        settings = self.settings
        parts = {sheet.part: self._record(sheet) for sheet in ELEMENT_SHEETS}
        changes, pins = (spans.among(self.parts) for spans in (self.changes, self.pins))
        return Case(
            **parts,
            demand=self._demand(len(parts["buses"])),
            commitment=self._commitment(parts["units"].names) != 0,
            spatial_budget=settings.number("spatial_budget", len(parts["renewables"])),
            temporal_budget=settings.number("temporal_budget", self.day.periods),
            period_hours=self.day.hours,
            curtailment_step=settings.number("curtailment_step"),
            curtail_below_forecast=bool(settings.number("curtail_below_forecast")),
            base_power=settings.number("base_power"),
            name=settings.text("name"),
            source=settings.text("source"),
            n1_security=bool(settings.number("n1_security")),
            start=self.day.clock.start,
            time_zone=self.day.clock.time_zone,
            changes=tuple(
                Change(s.sheet.part, s.name, s.key, *s.periods, s.value) for s in changes
            ),
            pins=tuple(Pin(s.key, s.name, *s.periods, s.value) for s in pins),
            remedies=self.parts["remedies"].labels("remedy"),
        )

    def _record(self, sheet: Sheet) -> Any:
        """A sheet's elements. Only a sheet that holds more than its columns needs its own code."""
        if sheet is BUSES:
            return self.buses.buses()
        elements = self.parts[sheet.part]
        columns: Columns = {}
        for key, field in elements.fields.items():
            if field.refers_to:
                columns[key] = self.buses.positions(elements, key)
            elif field.kind in (Kind.LABEL, Kind.TEXT):
                columns[key] = elements.labels(key)
            else:
                numbers = elements.numbers(key)
                columns[key] = numbers != 0 if field.kind is Kind.FLAG else numbers
        if sheet.part in DETAILS:
            columns |= DETAILS[sheet.part](columns, self.parts)
        return sheet.record(**columns | (self._bands(columns) if sheet is RENEWABLES else {}))

    def _bands(self, columns: Columns) -> Columns:
        names, sheet, farms = columns["names"], self.series["Forecast"], self.parts["renewables"]
        if sheet.rows and not names and not farms.idle_rows:
            cause = "The Renewables sheet is missing or empty, but there is a forecast."
            remedy = f"Add a row for {listing(list(sheet.columns))}, or remove the forecast."
            farms.error(cause, remedy)
        elif sheet.rows:
            sheet.require_columns(farms)
        elif names:
            sheet.report_missing("each renewable")
        forecast = sheet.values(names, self.day.periods)
        lower, upper = (self._edge(side, names, forecast) for side in ("Lower", "Upper"))
        curves = read_band_model(self.parts)
        if lower is None or upper is None:
            band = self.settings.band() if len(names) > len(curves) else 0.0
            sound = np.where(abs(forecast) <= LARGEST_VALUE, forecast, np.nan)
            capacity = np.repeat(columns["capacity"][:, None], self.day.periods, axis=1)
            for span in self.changes.today:
                if span.key == "capacity" and span.name in names:
                    capacity[names.index(span.name), span.during] = span.value
            ceiling = np.fmax(capacity, sound)
            low = np.minimum(sound * (1 - band), sound)
            high = np.clip(sound * (1 + band), sound, ceiling)
            for farm, curve in curves.items():
                low[farm], high[farm] = curve.edges(sound[farm], ceiling[farm])
            lower, upper = low if lower is None else lower, high if upper is None else upper
            if names and len(curves) == len(names):
                self.settings.warn_of_unused_band("the Band model sheet gives")
        else:
            self.settings.warn_of_unused_band("the Lower and Upper sheets give")
        return {"forecast": forecast, "lower": lower, "upper": upper}

    def _edge(self, side: str, names: tuple[str, ...], forecast: Floats) -> Floats | None:
        sheet, other = self.series[side], "Upper" if side == "Lower" else "Lower"
        if not sheet.rows:
            if names and self.series[other].rows:
                cause = f"There is {other} but no {side}, so the Band setting gives {side}."
                sheet.warn(cause, f"Add the {side} sheet.")
            return None
        sheet.require_columns(self.parts["renewables"])
        edge = sheet.values(names, self.day.periods)
        crossed = edge > forecast if side == "Lower" else edge < forecast
        return np.where(crossed & np.isclose(edge, forecast, 0, ROUNDING), forecast, edge)

    def _demand(self, buses: int) -> Floats:
        sheet, demand = self.series["Demand"], np.zeros((buses, self.day.periods))
        if not sheet.rows:
            sheet.report_missing("each bus with load")
        values = sheet.values(list(sheet.columns), self.day.periods)
        for (name, column), series in zip(sheet.columns.items(), values, strict=True):
            bus = self.buses.position(name, sheet, (None, column))
            if not sheet.is_faulty(None, column):
                demand[bus] = series
        return demand

    def _commitment(self, names: tuple[str, ...]) -> Floats:
        sheet = self.series["Commitment"]
        if sheet.rows and names:
            sheet.require_columns(self.parts["units"])
        elif names:
            sheet.note("None is given, so every unit is on.")
        return sheet.values(names, self.day.periods, absent=1.0)

    def _place(self, findings: Iterable[Finding]) -> None:
        """Report the engine's findings at their cells, less those that echo an earlier error."""
        for finding in findings:
            severity = Severity.ERROR if finding.is_error else Severity.WARNING
            told = severity, finding.cause, finding.remedy
            elements = self.parts.get(finding.part)
            if finding.attribute.capitalize() in SERIES:
                self._place_in_series(finding, severity)
            elif elements is None and finding.attribute:
                self.settings.tell(*told, self.settings.place(finding.attribute))
            elif elements is None:
                next(each for each in self.series.values() if each.rows).tell(*told)
            elif finding.element is not None:
                # A change or pin past the last row was derived from a cell with its own report.
                if finding.element < len(elements.rows):
                    elements.tell(*told, elements.place(finding.element, finding.attribute))
            elif elements.table.rows or finding.part != "units":
                elements.tell(*told)
            else:
                elements.error("The Units sheet is missing or empty.", "Add it, with a row a unit.")

    def _place_in_series(self, finding: Finding, severity: Severity) -> None:
        sheet = self.series[finding.attribute.capitalize()]
        if not sheet.rows:
            # The Band setting made this side, so the forecast is what to mend.
            sheet = self.series["Forecast"]
        farms = self.parts["renewables"].labels("names")
        name = (self.buses.names if finding.part == "buses" else farms)[finding.element or 0]
        if finding.period is None and self.buses.lacks_lines:
            return
        if name in sheet.columns and (finding.period or 0) < len(sheet.rows):
            row = None if finding.period is None else sheet.rows[finding.period]
            sheet.tell(severity, finding.cause, finding.remedy, (row, sheet.columns[name]))
