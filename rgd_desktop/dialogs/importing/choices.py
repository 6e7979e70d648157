"""The controls that say what one sheet holds, and what one of its columns holds."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSpinBox, QWidget

from rgd_desktop.files.cells import label as cell_label
from rgd_desktop.files.cells import typed
from rgd_desktop.files.importers.column_roles import written_unit
from rgd_desktop.files.importers.headers import split_unit
from rgd_desktop.files.importers.mapping import (
    ACROSS,
    AT_BUSES,
    DOWN,
    LONG,
    OF_UNITS,
    ColumnMapping,
    SheetMapping,
)
from rgd_desktop.files.importers.roles import ELEMENT_SERIES, ROLES, TIMED, VALUE, measure, targets
from rgd_desktop.files.quantities import unit_choices
from rgd_desktop.files.schema import RENEWABLES, SETTINGS, SETTINGS_SHEET, UNITS, find_field
from rgd_desktop.views.widgets.layouts import add, hbox
from rgd_desktop.views.widgets.pieces import ChoiceBox, label, named, tooltip

_Control = TypeVar("_Control", bound=QWidget)
_LAYOUTS = {DOWN: "down", ACROSS: "across", LONG: "in long form"}
_STAMPS = {"": "as given", "start": "the start", "end": "the end"}
_FARMS = {OF_UNITS: "units", AT_BUSES: "at buses"}
_VALUES = (
    *((UNITS.name, UNITS.field(key).title) for key in ("minimum", "cost")),
    *((RENEWABLES.name, f.title) for f in RENEWABLES.fields if f.key.endswith("_price")),
    *(
        (SETTINGS_SHEET.name, field.title)
        for field in SETTINGS
        if field.key in ("base_power", "period_hours", "band", "spatial_budget")
    ),
)


class _Row(QWidget):
    """Named controls in a line."""

    changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._row, self._names = hbox(on=self, margins=0), dict[QWidget, QWidget]()

    def _add(self, text: str, control: _Control) -> _Control:
        self._names[control], _ = named(text, control)
        add(self._row, self._names[control], control)
        return control

    def _add_box(self, text: str, act: Callable[[str], None]) -> ChoiceBox:
        box = self._add(text, ChoiceBox(snug=True))
        box.setMaxVisibleItems(20)
        box.activated.connect(lambda: act(box.currentData()))
        return box

    def _reveal(self, control: QWidget, is_shown: bool) -> None:
        control.setVisible(is_shown)
        self._names[control].setVisible(is_shown)


class SheetChoices(_Row):
    def __init__(self) -> None:
        super().__init__()
        self._sheet = SheetMapping("", "")
        self.role = self._add_box("&Sheet holds", self._choose_role)
        self.header = self._add("Header &row", QSpinBox(maximum=9999))
        self.unit = self._add_box("&Powers in", lambda unit: self._change(unit=unit))
        self.time_runs = self._add_box("&Time runs", self._choose_layout)
        self.stamps = self._add_box("Times &mark", lambda stamps: self._change(stamps=stamps))
        self.farms = self._add_box("&Farms are", lambda farms: self._change(farms=farms))
        self._row.addStretch()
        self.header.setSpecialValueText("Find")
        self.header.setKeyboardTracking(False)
        self.header.valueChanged.connect(self._move_header)
        self.stamps.setToolTip("Whether each time is the start of its period or the end.")
        self.unit.setToolTip("The unit of the powers whose header names none.")

    def show_sheet(self, sheet: SheetMapping) -> None:
        self._sheet = sheet
        is_table = bool(targets(sheet.role)) and sheet.role != SETTINGS_SHEET.name
        units = unit_choices(measure(sheet.role), sheet.role if sheet.role in TIMED else "")
        self.role.offer(ROLES, sheet.role)
        self.time_runs.offer(_LAYOUTS, sheet.layout)
        self.stamps.offer(_STAMPS, sheet.stamps)
        self.unit.offer({"": "as stated"} | {unit: unit for unit in units}, sheet.unit)
        self.farms.offer(_FARMS, sheet.farms)
        self._reveal(self.farms, bool(sheet.farms))
        self.header.setValue(sheet.header_row)
        self._reveal(self.header, is_table)
        self._reveal(self.unit, is_table and bool(units))
        for control in (self.time_runs, self.stamps):
            self._reveal(control, sheet.role in TIMED)

    def _choose_role(self, role: str) -> None:
        self.changed.emit(SheetMapping(self._sheet.name, role))

    def _choose_layout(self, layout: str) -> None:
        self._change(layout=layout, columns=(), question="")

    def _move_header(self, row: int) -> None:
        if row != self._sheet.header_row:
            self._change(header_row=row, layout="", columns=())

    def _change(self, **changes: Any) -> None:
        self.changed.emit(replace(self._sheet, **changes))


class ColumnChoices(_Row):
    def __init__(self) -> None:
        super().__init__()
        self._column = ColumnMapping("")
        self.field = self._add_box("Selected &column holds", self._choose_field)
        self.unit = self._add_box("&in", lambda unit: self._change(unit=unit))
        self.name = name = self._add("&for", QLineEdit())
        self._row.addStretch()
        name.setToolTip("The bus, load, region, renewable or unit that this series belongs to.")
        name.editingFinished.connect(lambda: self._change(name=name.text().strip()))

    def show_column(self, column: ColumnMapping, role: str) -> None:
        self._column, self._fields, self._role = column, targets(role), role
        field = self._fields.get(column.field)
        blank = "the sheet's unit" if field and field.unit in ("MW", "MW/h") else "its own unit"
        held = measure(role) if field in (ELEMENT_SERIES, VALUE) else field
        units = {"": blank} | {u: u for u in (unit_choices(held, role) if held else ()) if u}
        units.setdefault(column.unit, f"{column.unit}: choose another")
        titles = {"": "nothing (leave it out)"} | {title: title for title in self._fields}
        self.field.offer(titles, column.field)
        self.unit.offer(units, column.unit)
        self.field.setToolTip(tooltip(field.help if field else ""))
        self.name.setText(column.name)
        self.name.setPlaceholderText(column.header)
        self._reveal(self.unit, len(units) > 1)
        self._reveal(self.name, field is ELEMENT_SERIES)

    def _choose_field(self, title: str) -> None:
        """The header's unit goes with it, and is asked about if it does not suit the field."""
        written = split_unit(self._column.header)[1]
        field = self._fields.get(title)
        unit = (
            written_unit(written, field) if field and self._role not in TIMED else self._column.unit
        )
        if field is not self._fields.get(self._column.field):
            self._change(field=title, unit=unit, not_understood=False)

    def _change(self, **changes: Any) -> None:
        if (column := replace(self._column, **changes)) != self._column:
            self._column = column
            self.changed.emit(column)


class MissingValues(QWidget):
    """What a case needs and other people's files seldom hold."""

    changed = Signal(str, str, object)

    def __init__(self) -> None:
        super().__init__()
        grid, self.entries = QGridLayout(self), dict[tuple[str, str], QLineEdit]()
        for k, (sheet, title) in enumerate(_VALUES):
            entry = self.entries[sheet, title] = QLineEdit()
            entry.setAccessibleName(title)
            if field := find_field(sheet, title):
                entry.setToolTip(tooltip(field.help))
                entry.setPlaceholderText(field.blank)
            entry.editingFinished.connect(lambda key=(sheet, title): self._enter(*key))
            name = f"Units' {title}" if sheet == UNITS.name else title
            grid.addWidget(label(name), k % 4, k // 4 * 2)
            grid.addWidget(entry, k % 4, k // 4 * 2 + 1)

    def show_values(self, values: Mapping[str, Mapping[str, float | str]]) -> None:
        for (sheet, title), entry in self.entries.items():
            if not entry.isModified():
                entry.setText(cell_label(values.get(sheet, {}).get(title)))

    def _enter(self, sheet: str, title: str) -> None:
        entry = self.entries[sheet, title]
        if entry.isModified():
            entry.setModified(False)
            self.changed.emit(sheet, title, typed(entry.text()))
