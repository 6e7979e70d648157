"""The base of every view: it redraws after a change, but only while it can be seen."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget
from shiboken6 import isValid

from rgd_desktop.reporting.why.reasons import Reasons, reasons_for
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.messages import show_error
from rgd_desktop.views.widgets.pieces import label
from rgd_desktop.views.widgets.slices import Slices, Steps
from rgd_desktop.worker import Worker
from solver.data.case import Case
from solver.data.schedule import Schedule

_NO_CASE = "There is nothing to show until a case is open and free of errors."


class View(QWidget):
    def __init__(self, state: ViewState) -> None:
        super().__init__()
        self.state = state
        self._slices = Slices(self)
        self._outdated = True
        self._explainer = Worker(self, succeeded=self._take_reasons, failed=self._show_failure)
        self._explaining: Schedule | None = None
        self._notice = label(role="muted", wrap=True)
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._notice)
        state.changed.connect(self.refresh)

    @property
    def settled(self) -> bool:
        """Whether the view has finished drawing the present state."""
        return not self._outdated and not self._slices.busy and not self._explainer.busy

    def set_content(self, content: QWidget) -> None:
        self._pages.addWidget(content)

    def draw(self, case: Case) -> Steps:
        raise NotImplementedError

    def obstacle(self) -> str:
        """Why there is nothing to draw, if that is so."""
        return _NO_CASE if self.state.case is None else ""

    def reasons(self) -> Reasons | None:
        """Of the schedule on show. None while a thread works them out: the page then redraws."""
        case, schedule, known = self.state.case, self.state.schedule, self.state.reasons
        if known is not None and known.schedule is schedule:
            return known
        if case is not None and schedule is not None and self._explaining is not schedule:
            self._explaining = schedule
            self._explainer.start(lambda _: reasons_for(case, schedule))
        return None

    def refresh(self) -> None:
        self._outdated = not self.isVisible()
        if self._outdated:
            self._slices.cancel()
        else:
            self._slices.start(self._redraw())

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            # What was drawn before belongs to another result, and must not be seen again.
            self._show_notice("")
            self.refresh()

    def _take_reasons(self, reasons: Reasons) -> None:
        self._explaining = None
        if reasons.schedule is self.state.schedule:
            self.state.reasons = reasons
        self.refresh()

    def _show_failure(self, error: Exception) -> None:
        show_error(self, error)

    def _redraw(self) -> Steps:
        if self.obstacle() or self.state.case is None:
            self._show_notice(self.obstacle())
        else:
            yield from self.draw(self.state.case)
            if self._pages.currentIndex() == 0:
                yield from self._prepare_to_show()
            self._pages.setCurrentIndex(1)

    def _prepare_to_show(self) -> Steps:
        """Do in slices the styling and measuring that Qt would do all at once on showing."""
        for widget in reversed(self.findChildren(QWidget)):
            if isValid(widget):
                widget.ensurePolished()
                widget.minimumSizeHint()
            yield

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        self._pages.setCurrentIndex(0)
