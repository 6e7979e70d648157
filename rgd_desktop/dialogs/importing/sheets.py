"""The list of a file's sheets beside the chosen one's preview, controls and open question."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QTableView, QWidget

from rgd_desktop.dialogs.importing.choices import ColumnChoices, SheetChoices
from rgd_desktop.dialogs.importing.preview import PreviewModel
from rgd_desktop.files.importers.headers import split_unit
from rgd_desktop.files.importers.interpret import Reading
from rgd_desktop.files.importers.mapping import ColumnMapping, SheetMapping
from rgd_desktop.files.importers.roles import IGNORED, NOT_MODELLED
from rgd_desktop.files.sheets import Source
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.pieces import label, push_button

_COLUMNS_FITTED = 60  # A sheet may have a column for each of thousands of buses.


class SheetsPanel(QWidget):
    changed = Signal(object)
    """With the sheet's new mapping."""

    def __init__(self) -> None:
        super().__init__()
        self._source, self._column, self._seeks_question = Source(), 0, True
        self._reading: Reading | None = None
        self.names, self.preview, self.model = QListWidget(), QTableView(), PreviewModel()
        self.sheet_choices, self.column_choices = SheetChoices(), ColumnChoices()
        self.banner, self.question = QFrame(), label(wrap=True)
        self.confirm = push_button("", self._confirm)
        self._lay_out()
        self.names.currentRowChanged.connect(self._choose_sheet)
        self.preview.selectionModel().currentColumnChanged.connect(self._choose_column)
        self.sheet_choices.changed.connect(self.changed)
        self.column_choices.changed.connect(self._change_column)

    def show_reading(self, source: Source, reading: Reading) -> None:
        self._source, self._reading = source, reading
        row, sheets = max(self.names.currentRow(), 0), reading.mapping.sheets
        if self._seeks_question and reading.mapping.open_questions:
            row = next(k for k, sheet in enumerate(sheets) if sheet.open_questions)
            self._column = _first_question(sheets[row])
        self._seeks_question = False
        with QSignalBlocker(self.names):
            self.names.clear()
            for sheet in sheets:
                self.names.addItem(_item(sheet))
            self.names.setCurrentRow(row)
        self._show_sheet()

    def _lay_out(self) -> None:
        self.names.setFixedWidth(190)
        self.names.setSpacing(2)
        self.names.setAccessibleName("Sheets")
        self.preview.setAccessibleName("Preview")
        self.preview.setModel(self.model)
        self.preview.verticalHeader().hide()
        self.preview.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.preview.horizontalHeader().setResizeContentsPrecision(20)
        self.preview.setSelectionBehavior(QTableView.SelectionBehavior.SelectColumns)
        self.preview.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.preview.setTabKeyNavigation(False)
        self.banner.setProperty("role", "warning")
        self.banner.hide()
        hbox((self.question, 1), self.confirm, on=self.banner)
        right = vbox(self.sheet_choices, (self.preview, 1), self.column_choices, self.banner)
        hbox(self.names, (right, 1), on=self, margins=0)

    @property
    def _sheet(self) -> SheetMapping | None:
        sheets = self._reading.mapping.sheets if self._reading else ()
        return sheets[self.names.currentRow()] if sheets else None

    def _choose_sheet(self) -> None:
        self._column = _first_question(self._sheet) if self._sheet else 0
        self._show_sheet()

    def _show_sheet(self) -> None:
        if not (sheet := self._sheet) or not self._reading:
            return
        self.sheet_choices.show_sheet(sheet)
        rows, block = self._source.sheets[sheet.name], self._reading.blocks.get(sheet.name)
        scrolled = self.preview.horizontalScrollBar().value()
        self.model.show_sheet(sheet, rows, block)
        for column in range(min(self.model.columnCount(), _COLUMNS_FITTED)):
            self.preview.resizeColumnToContents(column)
        self._column = min(self._column, max(len(sheet.columns) - 1, 0))
        if sheet.columns:
            self.preview.horizontalScrollBar().setValue(scrolled)
            self.preview.setCurrentIndex(self.model.index(0, self._column))
            self.preview.scrollTo(self.preview.currentIndex())
        self._show_column(sheet)

    def _choose_column(self) -> None:
        if (sheet := self._sheet) and self.preview.currentIndex().isValid():
            self._column = self.preview.currentIndex().column()
            self._show_column(sheet)

    def _show_column(self, sheet: SheetMapping) -> None:
        column = sheet.columns[self._column] if sheet.columns else ColumnMapping("")
        self.column_choices.setVisible(bool(sheet.columns))
        self.column_choices.show_column(column, sheet.role)
        self.banner.setVisible(bool(sheet.question or column.question))
        self.question.setText(sheet.question or column.question)
        answer = column.name or column.field or "left out"
        if sheet.question:
            answer = f"{sheet.role} in {sheet.unit}" if sheet.unit else sheet.role
            answer += f", by period {sheet.stamps}s" if sheet.stamps else ""
            answer += f", whose columns are {sheet.farms}" if sheet.farms else ""
        elif column.field and column.unit not in ("", *split_unit(column.field)[1:]):
            answer = f"{split_unit(answer)[0]} in {column.unit}"
        self.confirm.setText(f"C&onfirm: {answer.replace('&', '&&')}")

    def _change_column(self, column: ColumnMapping) -> None:
        if sheet := self._sheet:
            self.changed.emit(sheet.with_column(column))

    def _confirm(self) -> None:
        self._seeks_question = True
        if (sheet := self._sheet) and sheet.question:
            self.changed.emit(replace(sheet, question=""))
        elif sheet:
            self._change_column(
                replace(sheet.columns[self._column], question="", not_understood=False)
            )


def _item(sheet: SheetMapping) -> QListWidgetItem:
    state = {IGNORED: "remove", NOT_MODELLED: "info"}.get(sheet.role, "ok")
    text = f"{sheet.name}\n→ {sheet.role}{'?' if sheet.question else ''}"
    return QListWidgetItem(icon("warning" if sheet.open_questions else state), text)


def _first_question(sheet: SheetMapping) -> int:
    return next((k for k, column in enumerate(sheet.columns) if column.question), 0)
