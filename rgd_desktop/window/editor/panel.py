"""The editor as a whole: the list of tables, the grid and the problems."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from rgd_desktop.document.differences import first_changed_cell
from rgd_desktop.document.find_name import next_match
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import LINES, PARTS, SHEETS
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.element_reference import Element, Kind
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.layouts import hbox, panel, vbox
from rgd_desktop.views.widgets.pieces import ElidedLabel, SearchLine, label, scrolling, tooltip
from rgd_desktop.window.editor.cell_view import Grid
from rgd_desktop.window.editor.operations import Operations
from rgd_desktop.window.editor.problems import ProblemPanel
from rgd_desktop.window.editor.timeline_view import TimelineView
from rgd_desktop.window.editor.toolbar import EditorToolbar
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell.placement import remembered_splitter

# The usual solid highlight would hide the icon that tells an error from a note.
_SOFT_SELECTION = """
QListView::item { padding-left: 4px; }
QListView::item:selected { background: rgba(70, 150, 230, 60); color: palette(text); }
"""


class Editor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tables = CaseTables()
        self.sheets, self.grid, self.problems = QListWidget(), Grid(), ProblemPanel()
        self.operations = Operations(session, self.grid)
        self.timeline = TimelineView()
        self._on_timeline: object = None
        self._timeline_area = scrolling(self.timeline)
        self.toolbar = EditorToolbar(self.grid, self.operations)
        self.search = SearchLine("Find a name")
        self.refusal = label(role="warning", wrap=True)
        self._title, self._help = label(role="heading"), ElidedLabel("muted")
        self._arrange()
        self.sheets.setCurrentRow(0)
        self.sheets.currentRowChanged.connect(self._change_sheet)
        self.problems.chosen.connect(self._go_to_problem)
        self.search.returnPressed.connect(self._find_next)
        self.operations.refused.connect(self._show_refusal)
        self._connect_timeline()
        session.about_to_read.connect(self.grid.finish_typing)
        session.edited.connect(self.refusal.hide)
        session.opened.connect(self.refusal.hide)
        session.changed.connect(self._refresh)
        session.stepped.connect(self._go_to_change)

    @property
    def sheet(self) -> str:
        return list(SHEETS)[self.sheets.currentRow()]

    def go_to(self, sheet: str, row: int = 0, column: int = 0) -> None:
        self.sheets.setCurrentRow(list(SHEETS).index(sheet))
        self._show_document()
        self.grid.go_to(row, column)
        if self.isVisible():
            self.grid.setFocus()

    def go_to_element(self, element: Element) -> None:
        sheet = PARTS[element.kind.part].name
        demand, names = self._tables["Demand"], self._tables[sheet].names()
        if element.kind is Kind.BUS and element.name in demand.columns[1:]:
            self.go_to("Demand", 0, demand.columns.index(element.name, 1))
        elif element.name in names:
            self.go_to(sheet, names.index(element.name))
        else:
            self.go_to(LINES.name, *next_match(self._tables[LINES], element.name, (0, 0)) or (0, 0))

    def go_to_first_problem(self) -> None:
        if self.problems.problems:
            self.problems.items.setCurrentRow(0)
            self._go_to_problem(self.problems.problems[0])

    def showEvent(self, event: QShowEvent) -> None:
        self._show_document()
        self.toolbar.offer_clipboard(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self.toolbar.offer_clipboard(False)

    def _refresh(self) -> None:
        if self.isVisible():
            self._show_document()

    def _change_sheet(self) -> None:
        self.grid.finish_typing()
        self.refusal.hide()
        self._show_document()
        self.grid.horizontalScrollBar().setValue(0)
        self.grid.scrollToTop()

    def _show_document(self) -> None:
        document = self._session.document
        if document is None:
            return
        self._tables, problems = document.tables, document.checked.problems
        cells, position = self.grid.cells, self.grid.position
        had_place = cells.table.name == self.sheet and self.grid.currentIndex().isValid()
        cells.show_table(self._tables[self.sheet])
        if had_place and not self.grid.currentIndex().isValid():
            self.grid.go_to(*position)
        cells.mark(problems)
        case = document.checked.case
        cells.show_times(None if case is None else Timetable.of(case))
        self._title.setText(self.sheet)
        self._help.setText(SHEETS[self.sheet].help)
        self.problems.show_problems(problems)
        self._label_sheets(problems)
        self.toolbar.follow(self._tables)
        self._show_timeline()

    def _connect_timeline(self) -> None:
        timeline, do = self.timeline, self.operations
        timeline.edited.connect(lambda verb, tables: do.apply(verb, lambda _: tables))
        timeline.chosen.connect(lambda row: self.grid.go_to(row, 0))
        timeline.opened.connect(do.edit_span)
        timeline.removed.connect(do.remove_rows)
        self.grid.selectionModel().currentChanged.connect(lambda now, _: timeline.select(now.row()))

    def _show_timeline(self) -> None:
        sheet = SHEETS[self.sheet]
        has_spans = bool(sheet.fields[0].choices)
        self._timeline_area.setVisible(has_spans)
        # By identity: tables that are equal may differ in their notes, which an edit must keep.
        if has_spans and self._on_timeline != (wanted := (id(self._tables), sheet.name)):
            from rgd_desktop.document.timeline import Timeline

            self._on_timeline = wanted
            self.timeline.show_timeline(Timeline(self._tables, sheet))
            self._timeline_area.setMaximumHeight(self.timeline.minimumHeight() + 2)

    def _label_sheets(self, problems: tuple[Problem, ...]) -> None:
        gravest = {problem.table: problem.severity for problem in reversed(problems)}
        for place, table in enumerate(self._tables):
            item, severity = self.sheets.item(place), gravest.get(table.name, Severity.NOTE)
            counted = table.name != "Settings" and table.rows
            item.setText(f"{table.name} ({len(table.rows):,})" if counted else table.name)
            item.setIcon(icon("table" if severity is Severity.NOTE else severity))

    def _go_to_problem(self, problem: Problem) -> None:
        if problem.table in SHEETS:
            self.go_to(problem.table, problem.row or 0, problem.column or 0)

    def _go_to_change(self, before: CaseTables) -> None:
        self._show_document()
        changed = [table.name for table in self._tables if table != before[table.name]]
        if changed:
            sheet = self.sheet if self.sheet in changed else changed[0]
            self.go_to(sheet, *first_changed_cell(before[sheet], self._tables[sheet]))

    def _find_next(self) -> None:
        found = next_match(self._tables[self.sheet], self.search.text(), self.grid.position)
        if found is None:
            self._show_refusal(f"{self.sheet} has no such name.")
        else:
            self.refusal.hide()
            self.grid.go_to(*found)

    def _show_refusal(self, text: str) -> None:
        self.refusal.setText(text)
        self.refusal.show()

    def _arrange(self) -> None:
        self.sheets.setAccessibleName("Tables")
        self.sheets.setIconSize(QSize(16, 16))
        self.sheets.setFixedWidth(
            self.fontMetrics().horizontalAdvance("Reserve requirements (0)") + 56
        )
        for name, sheet in SHEETS.items():
            item = QListWidgetItem(name, self.sheets)
            item.setToolTip(tooltip(sheet.help))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 10))
        self.search.setFixedWidth(160)
        self.refusal.hide()
        self._timeline_area.hide()
        for listing in (self.sheets, self.problems.items):
            listing.setStyleSheet(_SOFT_SELECTION)
        table = vbox(
            hbox(self._title, (self._help, 1), spacing=10),
            hbox((self.toolbar, 1), self.search),
            self.refusal,
            (self._timeline_area, 2),
            (self.grid, 1),
            margins=0,
            spacing=4,
        )
        right = remembered_splitter("editor", {panel(table): 480, self.problems: 130})
        hbox(self.sheets, (right, 1), on=self, spacing=10)
