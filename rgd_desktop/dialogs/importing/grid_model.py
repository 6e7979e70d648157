"""The dialogs that make a case of a grid model, and that bring its grid up to date."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from rgd_desktop.dialogs.importing.preview import TotalsPanel
from rgd_desktop.document.differences import Change
from rgd_desktop.files.case.offers import units_without_cost
from rgd_desktop.files.cells import label as cell_text
from rgd_desktop.files.importers.farms import SOUNDS_RENEWABLE
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.problems import Problem, Severity, by_severity
from rgd_desktop.files.schema import DEMAND, FORECAST, RENEWABLES, UNITS
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.columns import text_columns
from rgd_desktop.views.widgets.items import ProblemList
from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.messages import Question
from rgd_desktop.views.widgets.pieces import SearchLine, label, push_button
from rgd_desktop.views.widgets.table import Table
from solver.words import counted

_STEPS = ("Join &offers…", "Mark &renewables…", "&Load forecast and demand…")
_NOTES = "What was converted or left out"
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class GridGuide(Question):
    """Stays open beside the window, with the steps that are left."""

    def __init__(self, parent: QWidget, name: str, steps: Sequence[Callable[[], None]]) -> None:
        super().__init__(parent, f"Make a case of {name}")
        self.resize(760, 560)
        self.totals, self.notes = TotalsPanel(), ProblemList(_NOTES)
        self.steps = [push_button(text, step) for text, step in zip(_STEPS, steps, strict=True)]
        self.states = [label(wrap=True) for _ in _STEPS]
        grid = QGridLayout()
        for row, button in enumerate(self.steps):
            grid.addWidget(button, row, 0)
            grid.addWidget(self.states[row], row, 1)
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14)
        heading = label("Check the totals, then add what a grid model lacks", "heading")
        vbox(heading, (self.totals, 3), grid, (self.notes, 2), self.buttons, on=self)

    def show_case(self, tables: CaseTables) -> None:
        self.totals.show_totals(totals(tables))
        self.notes.show_problems(by_severity(tables.notes))
        unpriced = units_without_cost(tables)
        farms = {cell_text(row[0]) for row in tables[RENEWABLES].rows}
        lacking, periods = farms - set(tables[FORECAST].columns), len(tables[DEMAND].rows)
        texts = (
            f"A cost is needed for {counted(len(unpriced), 'unit')}. Give a table of Unit and Cost."
            if unpriced
            else "Every unit has a cost.",
            f"The case has {counted(len(farms), 'renewable')}."
            if farms
            else "No unit is a wind or solar farm yet.",
            f"A forecast is needed for {counted(len(lacking), 'renewable')}."
            if lacking
            else f"The case has {counted(periods, 'period')}.",
        )
        for state, text in zip(self.states, texts, strict=True):
            state.setText(text)


class RenewablesDialog(Question):
    """The units whose name or technology sounds like wind or sun are ticked to begin with."""

    def __init__(self, parent: QWidget, tables: CaseTables) -> None:
        super().__init__(parent, "Mark renewables", "&Mark")
        self.resize(520, 560)
        self.search = SearchLine("Show the units whose name or technology contains…")
        self.units = QListWidget()
        self.units.setAccessibleName("Units")
        titles = (UNITS.field(key).title for key in ("names", "technology", "maximum"))
        rows = zip(*map(tables[UNITS].column, titles), strict=True)
        for name, kind, size in (map(cell_text, row) for row in rows if row[0] is not None):
            item = QListWidgetItem(" · ".join(filter(None, [name, kind, size and f"{size} MW"])))
            item.setData(Qt.ItemDataRole.UserRole, name)
            is_likely = SOUNDS_RENEWABLE.search(f"{name} {kind}")
            item.setCheckState(_CHECKED if is_likely else _UNCHECKED)
            self.units.addItem(item)
        self.tick_all = push_button("&Tick those shown", lambda: self._tick(_CHECKED))
        clear = push_button("C&lear those shown", lambda: self._tick(_UNCHECKED))
        self.search.textChanged.connect(self._narrow)
        intro = label("A renewable follows its forecast, and its energy costs nothing.", wrap=True)
        vbox(intro, self.search, self.units, hbox(self.tick_all, clear, self.buttons), on=self)

    @property
    def names(self) -> list[str]:
        ticked = (item for item in self._items() if item.checkState() == _CHECKED)
        return [item.data(Qt.ItemDataRole.UserRole) for item in ticked]

    def _items(self) -> list[QListWidgetItem]:
        return [self.units.item(row) for row in range(self.units.count())]

    def _narrow(self, text: str) -> None:
        for item in self._items():
            item.setHidden(text.casefold() not in item.text().casefold())

    def _tick(self, state: Qt.CheckState) -> None:
        for item in self._items():
            if not item.isHidden():
                item.setCheckState(state)


class GridChangesDialog(Question):
    def __init__(
        self, parent: QWidget, name: str, changes: Sequence[Change], notes: Sequence[Problem]
    ) -> None:
        super().__init__(parent, f"Update the grid from {name}", "&Update" if changes else "")
        self.resize(820, 560)
        self.changes, warnings = Table(), ProblemList(_NOTES)
        rows = ((each.table, each.what, each.before, each.after) for each in changes)
        self.changes.show_columns(text_columns(("Sheet", "What", "Now", "In the new model"), rows))
        warnings.show_problems([note for note in notes if note.severity is not Severity.NOTE])
        heading = f"{counted(len(changes), 'change')}. Offers, series and settings stay."
        title = label(heading if changes else "The grid is the same.", "heading")
        vbox(title, (self.changes, 3), (warnings, 1), self.buttons, on=self)
        warnings.setVisible(warnings.count() > 0)
