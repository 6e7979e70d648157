"""The tabs of an open case."""

from collections.abc import Callable
from functools import cached_property, partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from rgd_desktop.files.problems import Severity
from rgd_desktop.reporting.element_reference import Element
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.banner import Notice
from rgd_desktop.views.widgets.layouts import vbox
from rgd_desktop.views.widgets.pieces import SearchLine
from rgd_desktop.views.widgets.slices import Steps
from rgd_desktop.window.editor.panel import Editor
from rgd_desktop.window.runs.archiving import Archiving
from rgd_desktop.window.runs.solving import Solving
from rgd_desktop.window.session import Session
from solver.words import counted

TABS = {
    "overview": ("Overview", "overview", "Cost, curtailment and whether to trust them"),
    "charts": ("Charts", "chart", "The day, hour by hour"),
    "network": ("Network", "network", "The grid and the loading of its lines"),
    "why": ("Why", "why", "The limits that bind, and the nodal prices"),
    "case": ("Case", "edit", "The inputs: edit them, and see their problems"),
    "runs": ("Runs", "runs", "The archive of every solve: find, name and compare them"),
}
_OUT_OF_DATE = "Out of date: these results are not for the case as it stands in the editor."
# The overview has a banner of its own that says so.
_TABS_THAT_NEED_TELLING = ("charts", "network", "why")


class _Page(QWidget):
    """Makes its content when that is first needed."""

    def __init__(self, find_maker: Callable[[], Callable[[], QWidget]]) -> None:
        super().__init__()
        self.find_maker = find_maker
        self.column = vbox(on=self, margins=0, spacing=0)

    @cached_property
    def content(self) -> QWidget:
        content = self.find_maker()()
        self.column.addWidget(content, 1)
        return content

    def showEvent(self, event: QShowEvent) -> None:
        self.content.show()


class Workspace(QTabWidget):
    def __init__(self, session: Session, solving: Solving, archiving: Archiving) -> None:
        super().__init__()
        self._session, self._archiving, state = session, archiving, session.view_state
        self.editor = Editor(session)
        self.pages = {key: _Page(partial(self._maker_of, key)) for key in TABS}
        for key, (title, icon_name, explanation) in TABS.items():
            self.setTabToolTip(self.addTab(self.pages[key], icon(icon_name), title), explanation)
        self._stale_notices = []
        for key in _TABS_THAT_NEED_TELLING:
            self._stale_notices.append(Notice("warning", {"Solve again": solving.solve}))
            self.pages[key].column.addWidget(self._stale_notices[-1])
        state.view_requested.connect(self.show_tab)
        state.data_requested.connect(self._show_data)
        session.opened.connect(self._show_first_tab)
        session.problems_wanted.connect(self._show_problems)
        session.changed.connect(self._refresh)
        solving.started.connect(self._leave_editor)

    def show_tab(self, key: str) -> None:
        self.setCurrentWidget(self.pages[key])

    def start_search(self) -> None:
        """In the tab on show if that has a search box, and otherwise in the case's tables."""
        box = self.currentWidget().findChild(SearchLine)
        if box is None:
            self.show_tab("case")
            box = self.editor.search
        box.setFocus()
        box.selectAll()

    def prepare(self) -> Steps:
        """Make every tab ahead of need, so that none keeps the user waiting."""
        for page in self.pages.values():
            page.find_maker()
            yield
            page.content.ensurePolished()
            yield

    def _maker_of(self, key: str) -> Callable[[], QWidget]:
        # Imported late, as these need the libraries that load after the window has appeared.
        state = self._session.view_state
        match key:
            case "overview":
                from rgd_desktop.views.overview_page import OverviewView

                return partial(OverviewView, state)
            case "charts":
                from rgd_desktop.views.charts_page import ChartsView

                return partial(ChartsView, state)
            case "network":
                from rgd_desktop.views.network.network_page import NetworkView

                return partial(NetworkView, state)
            case "why":
                from rgd_desktop.views.why_page import WhyView

                return partial(WhyView, state)
            case "runs":
                from rgd_desktop.window.runs.runs_panel import RunsPanel

                return partial(RunsPanel, self._session, self._archiving)
        return lambda: self.editor

    def _show_first_tab(self) -> None:
        document = self._session.document
        self.show_tab("case" if document and document.source is None else "overview")

    def _leave_editor(self) -> None:
        if self.currentWidget() is self.pages["case"]:
            self.show_tab("overview")

    def _show_data(self, element: Element) -> None:
        self.show_tab("case")
        self.editor.go_to_element(element)

    def _show_problems(self) -> None:
        self.show_tab("case")
        self.editor.go_to_first_problem()

    def _refresh(self) -> None:
        document, state = self._session.document, self._session.view_state
        for notice in self._stale_notices:
            notice.say(_OUT_OF_DATE if state.stale else "")
            notice.setEnabled(not state.solving)
        problems = () if document is None else document.checked.problems
        severities = [problem.severity for problem in problems]
        title, icon_name, _ = TABS["case"]
        for severity in (Severity.ERROR, Severity.WARNING):
            if count := severities.count(severity):
                title, icon_name = f"{title} · {counted(count, severity)}", severity
                break
        place = self.indexOf(self.pages["case"])
        if self.tabText(place) != title:
            self.setTabText(place, title)
            self.setTabIcon(place, icon(icon_name))
