"""Reading settings, whether they run down a sheet or along it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from math import isnan

from rgd_desktop.files.cells import label, number_or_nan
from rgd_desktop.files.importers.blocks import Block, cut_block
from rgd_desktop.files.importers.header_search import Grid, element_header, is_value, matched_fields
from rgd_desktop.files.importers.headers import fits, vocabulary
from rgd_desktop.files.importers.roles import FIELDS
from rgd_desktop.files.importers.values import Column, Converter
from rgd_desktop.files.periods import period_text, read_clock
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.quantities import known_unit
from rgd_desktop.files.schema import SETTINGS, SETTINGS_SHEET, Field, Kind
from rgd_desktop.files.tables import Cell, Table

_FIELDS = FIELDS[SETTINGS_SHEET.name]


def settings_block(sheet: str, grid: Grid) -> Block:
    header = element_header(grid, _FIELDS)
    if {"setting", "value"} <= matched_fields(grid, header, _FIELDS):
        return cut_block(sheet, grid, header)
    across = max(len(matched_fields(grid, row, SETTINGS)) for row in range(min(len(grid), 50)))
    if across > 1 or (across and grid.cells.shape[1] == 1 and len(grid) == 2):
        grid = grid.rows(slice(element_header(grid, SETTINGS), None)).transposed()
    headers = ("Setting", "Value", *[""] * grid.cells.shape[1])[: grid.cells.shape[1]]
    return Block(sheet, headers, grid.rows(slice(0, 1)), grid)


class SettingSheets:
    """Every setting has a row, and one that is repeated or unknown gets another, to be reported."""

    def __init__(self, converter: Converter) -> None:
        self._converter = converter
        self._names = Column.made(field.title for field in SETTINGS)
        self._values = Column.made([None] * len(SETTINGS))

    def add(self, block: Block) -> None:
        found = [vocabulary(_FIELDS).match(header) for header in block.headers]
        columns = {match.field.key: k for k, match in reversed(list(enumerate(found))) if match}
        if not {"setting", "value"} <= set(columns):
            cause = "No settings can be read here."
            remedy = "Give it the columns Setting and Value."
            self._converter.tell(Problem(Severity.WARNING, cause, remedy, block.sheet))
            return
        for row, cells in enumerate(block.body.cells[:1000]):
            name, raw = label(cells[columns["setting"]]), cells[columns["value"]]
            match = vocabulary(SETTINGS).match(name)
            if raw is None or not (match or is_value(raw)):
                if not match:
                    self._converter.record(block, "Rows ignored", name or label(raw))
                continue
            one = replace(block.with_rows([row]), headers=(name,) * len(block.headers))
            if match:
                unit = match.unit or (label(cells[columns["unit"]]) if "unit" in columns else "")
                name = match.field.title
                value = self._value(one, columns["value"], match.field, unit)
            else:
                value = Column.of(one, columns["value"], [period_text(raw)])
            self._put(Column.of(one, columns["setting"], [name or None]), value)

    def fill(self, values: Mapping[str, Cell]) -> None:
        for row, title in enumerate(self._names.cells):
            if self._values.cells[row] is None and (value := values.get(str(title))) is not None:
                self._values.cells[row] = value if isinstance(value, str) else float(value)

    def number(self, title: str, default: float) -> float:
        value = number_or_nan(self._values.cells[self._names.cells.index(title)])
        return default if isnan(value) else value

    def table(self) -> Table:
        columns = [("Setting", self._names), ("Value", self._values)]
        return self._converter.table(SETTINGS_SHEET.name, columns)

    def _value(self, block: Block, position: int, field: Field, unit: str) -> Column:
        raw = block.body.cells[0, position]
        if field.unit == "h" and (isinstance(raw, dt.time | dt.timedelta) or ":" in str(raw)):
            minutes = read_clock([raw]).values
            length: Cell = minutes[0] / 60 if minutes else label(raw)
            return Column.of(block, position, [length])
        if field.unit and unit.strip("-") and not fits(unit, field):
            cause = f'{field.name} is given in "{unit}", which does not convert to {field.unit}.'
            problem = block.problem(Severity.ERROR, cause, f"Give it in {field.unit}.", position, 0)
            self._converter.tell(problem)
        unit = (known_unit(unit) or "") if field.unit and field.kind is Kind.NUMBER else ""
        return self._converter.column(block, position, field, unit)

    def _put(self, name: Column, value: Column) -> None:
        titles = self._names.cells
        row = titles.index(name.cells[0]) if name.cells[0] in titles else None
        if row is None or self._values.cells[row] is not None:
            self._names, self._values = self._names.above(name), self._values.above(value)
            return
        for column, given in ((self._names, name), (self._values, value)):
            column.cells[row], column.places[[0, row + 1]] = given.cells[0], given.places
