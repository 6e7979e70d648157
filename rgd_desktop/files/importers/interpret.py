"""From a file's sheets and a mapping, which may be empty, to a case's tables."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property

from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.accounts import (
    account_for_columns,
    account_for_marks,
    account_for_sheet,
    questions,
    with_omissions_asked,
)
from rgd_desktop.files.importers.blocks import Block, cut_block
from rgd_desktop.files.importers.changes import with_periods_down, with_series_as_changes
from rgd_desktop.files.importers.column_roles import element_columns
from rgd_desktop.files.importers.day_series import Day
from rgd_desktop.files.importers.doubts import ask_about_scale, scale_doubt, with_mixed_units_asked
from rgd_desktop.files.importers.element_tables import ElementSheets, labels_of
from rgd_desktop.files.importers.farms import find_farms, set_aside_stores
from rgd_desktop.files.importers.fuel import price_fuel
from rgd_desktop.files.importers.header_search import Grid, element_header
from rgd_desktop.files.importers.headers import key
from rgd_desktop.files.importers.mapping import Mapping, SheetMapping
from rgd_desktop.files.importers.roles import FIELDS, IGNORED, LOADS, NOT_MODELLED, TIMED, UNIT_DATA
from rgd_desktop.files.importers.series import SeriesReader, TimeSeries
from rgd_desktop.files.importers.settings import SettingSheets, settings_block
from rgd_desktop.files.importers.sheet_roles import offer_role, profile_role, sheet_roles
from rgd_desktop.files.importers.time_direction import Known, series_block
from rgd_desktop.files.importers.values import Converter
from rgd_desktop.files.problems import CaseError, Problem, Severity, refusal
from rgd_desktop.files.schema import (
    BUSES,
    CHANGE_SERIES,
    CHANGES,
    DEMAND,
    FORECAST,
    FORMAT_VERSION,
    LINES,
    LISTS,
    RENEWABLES,
    SERIES,
    SETTINGS,
    SETTINGS_SHEET,
    SHEETS,
    UNITS,
    version_fault,
)
from rgd_desktop.files.sheets import Source
from rgd_desktop.files.tables import CaseTables, Table
from solver.checks import check_sizes

_LIST_ROLES = (*(sheet.name for sheet in LISTS), UNIT_DATA, LOADS)
# Demand is last because its bus numbers look like periods, and the others can tell them apart.
_SERIES_ROLES = tuple(sorted(TIMED, key=lambda role: role == DEMAND.name))
# Titles, remarks and rows out of service do not count, so only a clear excess is refused early.
_ROWS_BESIDE_A_TABLE = 100


@dataclass(frozen=True, eq=False)
class Reading:
    """`tables` is only a preview while there are errors or open questions."""

    mapping: Mapping
    """Complete: it has every sheet and column of the file."""
    blocks: dict[str, Block]
    tables: CaseTables
    errors: tuple[Problem, ...]
    dates: tuple[dt.date, dt.date] | None
    """The first and last, if the series run for days."""
    start: str
    """The Start setting that the series call for, where their labels do not give it."""
    changes: list[Table]
    """The series of limits, prices and statuses, which `tables` has as rows of Changes."""

    @cached_property
    def questions(self) -> tuple[Problem, ...]:
        return questions(self.mapping, self.blocks)

    @property
    def is_settled(self) -> bool:
        has_units = any(sheet.role == UNITS.name for sheet in self.mapping.sheets)
        return has_units and not self.questions and not self.errors


def interpret(
    source: Source,
    mapping: Mapping | None = None,
    day: dt.date | None = None,
    base: CaseTables | None = None,
    *,
    offers: bool = False,
    ask_all: bool = False,
) -> Reading:
    """`day` picks one day from longer series. `base` is a case that supplies the elements:
    the file then brings series to it, or with `offers` data for its units.

    A column that is not understood, and may be a limit, a status or a cost, gets a warning. With
    `ask_all`, for when someone is there to answer, it gets a question too.
    """
    return _Interpreter(source, mapping or Mapping(), base, offers, ask_all).read(day)


class _Interpreter:
    def __init__(
        self, source: Source, mapping: Mapping, base: CaseTables | None, offers: bool, ask_all: bool
    ) -> None:
        self.source, self.mapping, self.base, self.ask_all = source, mapping, base, ask_all
        self.grids = {n: Grid.of(rows, k) for k, (n, rows) in enumerate(source.sheets.items())}
        self.converter = Converter(list(self.grids))
        self.converter.tell(*source.notes)
        self.elements = ElementSheets(self.converter, mapping.buses_by_number)
        given = self.given = self._given()
        sheets = sheet_roles(self.grids, given)
        if base:
            self.elements.start_from(base)
        if offers:
            sheets = [offer_role(s, self.grids[s.name], s.name in given) for s in sheets]
        elif base:
            names = {role: Known(self.elements.names(role)) for role in SERIES}
            sheets = [profile_role(s, self.grids[s.name], names, s.name in given) for s in sheets]
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self.blocks: dict[str, Block] = {}
        self.converter.blocks = [
            cut_block(name, grid, 0)
            for name, grid in self.grids.items()
            if len(grid) and self.sheets[name].role not in (IGNORED, NOT_MODELLED)
        ]

    def read(self, date: dt.date | None) -> Reading:
        settings, elements = self._settings(), self.elements
        for sheet in self._with_roles(_LIST_ROLES):
            self._add_elements(sheet)
        if not self.base and not self.elements.is_own_format:
            set_aside_stores(elements)
        price_fuel(elements)
        day = Day(elements, date, self.base)
        for sheet in self._with_roles(_SERIES_ROLES):
            self._add_series(sheet, day)
        forecasts = [pair for pair in day.series if pair[1].role == FORECAST.name]
        if forecasts and not elements.columns[RENEWABLES.name] and not self.base:
            self._update(find_farms(elements, forecasts))
        self._update(day.ask_about_stamps(self.sheets))
        settings.fill({"Start": day.start} if day.start else {})
        timed = list(day.tables())
        tables = CaseTables().with_tables([settings.table(), *timed, *elements.tables()])
        changes = [table for table in timed if table.name in CHANGE_SERIES]
        tables = with_series_as_changes(self.mapping.filling(tables), changes)
        self._update(ask_about_scale(list(self.sheets.values()), self.blocks, tables))
        for sheet, series in day.series:
            self._doubt_scale(self.sheets[sheet.name], series, tables)
        return self._reading(tables, day, changes)

    def _update(self, sheets: Iterable[SheetMapping]) -> None:
        self.sheets.update((sheet.name, sheet) for sheet in sheets)

    def _doubt_scale(self, sheet: SheetMapping, series: TimeSeries, tables: CaseTables) -> None:
        """The format, or a mapping, has said that it is in MW; there a warning has to do."""
        if self.base and not tables[DEMAND].rows:
            tables = tables.with_table(self.base[DEMAND])
        doubt, unit = scale_doubt(sheet, series, tables)
        if unit and not self.elements.is_own_format and sheet.name not in self.given:
            self._update([sheet.asking(f"{doubt} Is this sheet in {unit}?", unit=unit)])
        elif doubt:
            remedy = "If it is in p.u. or in shares, say so in its headers or in a mapping."
            self.converter.tell(Problem(Severity.WARNING, doubt, remedy, sheet.name))

    def _reading(self, tables: CaseTables, day: Day, changes: list[Table]) -> Reading:
        names = {name for sheet in (UNITS, LINES, RENEWABLES) for name in tables[sheet].names()}
        for name, sheet in self.sheets.items():
            self.converter.tell(*account_for_sheet(sheet, self.grids[name], names))
            if name in self.blocks:
                self.converter.tell(*account_for_marks(self.source, sheet, self.blocks[name]))
        problems = self.converter.problems
        return Reading(
            replace(self.mapping, sheets=tuple(self.sheets.values())),
            self.blocks,
            tables.with_notes(p for p in problems if p.severity is not Severity.ERROR),
            tuple(p for p in problems if p.severity is Severity.ERROR),
            day.dates,
            day.start,
            changes,
        )

    def _given(self) -> dict[str, SheetMapping]:
        """The mapping's sheets by their names in this file, in which a date may have changed."""
        given, exact = {}, {sheet.name for sheet in self.mapping.sheets}
        for sheet in self.mapping.sheets:
            fresh = [n for n in self.grids if n not in exact and undated(n) == undated(sheet.name)]
            names = [sheet.name] if sheet.name in self.grids else fresh
            if len(names) == 1 and names[0] not in given:
                given[names[0]] = replace(sheet, name=names[0])
            elif sheet.role not in (IGNORED, NOT_MODELLED) and not self.base:
                cause = f"The mapping takes {sheet.role} from this sheet, which the file lacks."
                remedy = "Restore the sheet, or change the mapping."
                self.converter.tell(Problem(Severity.ERROR, cause, remedy, sheet.name))
        return given

    def _with_roles(self, roles: tuple[str, ...]) -> list[SheetMapping]:
        sheets = [sheet for sheet in self.sheets.values() if len(self.grids[sheet.name])]
        return [sheet for role in roles for sheet in sheets if sheet.role == role]

    def _settings(self) -> SettingSheets:
        settings = SettingSheets(self.converter)
        for sheet in self._with_roles((SETTINGS_SHEET.name,)):
            self.blocks[sheet.name] = settings_block(sheet.name, self.grids[sheet.name])
            settings.add(self.blocks[sheet.name])
        self.elements.is_own_format = settings.number("Format version", 0) > 0
        settings.fill(self.mapping.values.get(SETTINGS_SHEET.name, {}))
        if self.base:
            settings.fill({setting.title: self.base.setting(setting.title) for setting in SETTINGS})
        version = settings.number("Format version", FORMAT_VERSION)
        if version > FORMAT_VERSION and (fault := version_fault(version)):
            raise CaseError([settings.table().problem(Severity.ERROR, *fault, 0, 1)])
        settings.fill({"Format version": FORMAT_VERSION})
        power = settings.number("Base power (MVA)", self.converter.base_power)
        self.converter.base_power = power if 1e-9 < power < 1e9 else self.converter.base_power
        return settings

    def _add_elements(self, sheet: SheetMapping) -> None:
        grid, fields = self.grids[sheet.name], FIELDS[sheet.role]
        if (entry := SHEETS.get(sheet.role)) and entry.record:
            for finding in check_sizes(**{entry.part: len(grid) - 1}):
                if any(check_sizes(**{finding.part: len(grid) // 2 - _ROWS_BESIDE_A_TABLE})):
                    raise refusal(finding.cause, finding.remedy, sheet.name)
        stated = sheet.header_row
        row = grid.position_of(stated) if stated else element_header(grid, fields)
        block = cut_block(sheet.name, grid, row, fields)
        block = with_periods_down(block) if sheet.role == CHANGES.name else block
        mentioned = cache(lambda: self._mentioned(sheet.name))
        columns = element_columns(block, sheet, mentioned) if len(block.body) else ()
        self.elements.add(block, self._keep(block, sheet, replace(sheet, columns=columns)))

    def _mentioned(self, but: str) -> set[str]:
        """What stands in the other sheets' headers and first columns, or names the case's units."""
        grids = [grid for name, grid in self.grids.items() if name != but]
        edges = (part for grid in grids for part in (grid.cells[:5], grid.cells[:500, :5]))
        names = {label(cell) for part in edges for cell in part.flat}
        return names.union(labels_of(self.elements.columns[UNITS.name], "names"))

    def _add_series(self, sheet: SheetMapping, day: Day) -> None:
        by_number = self.mapping.buses_by_number and sheet.role == DEMAND.name
        owner, elements = TIMED[sheet.role].owner or BUSES, self.elements
        may_be_buses = owner is BUSES or not elements.columns[owner.name]
        names = elements.names(sheet.role)
        known = Known(names, day.periods, by_number, may_be_buses, elements.is_own_format)
        block, complete = series_block(self.grids[sheet.name], sheet, known)
        complete = self._keep(block, sheet, complete)
        for series in SeriesReader(block, complete, known, self.converter).read():
            day.add(series, complete)

    def _keep(self, block: Block, given: SheetMapping, complete: SheetMapping) -> SheetMapping:
        complete = with_mixed_units_asked(complete, block)
        complete = with_omissions_asked(block, given, complete) if self.ask_all else complete
        self.blocks[block.sheet], self.sheets[block.sheet] = block, complete
        account_for_columns(block, given, complete, self.converter, self.source.is_text)
        return complete


def undated(name: str) -> str:
    return key(re.sub(r"\d{4}[-_.]?\d\d[-_.]?\d\d|\d\d[-_.]\d\d[-_.]\d{4}", "", name))
