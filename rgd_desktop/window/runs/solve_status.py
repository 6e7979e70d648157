"""The bounds, gap and time of the solve that is going on, or of the run on show."""

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QWidget

from rgd_desktop.reporting import explanations, words
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, panel
from rgd_desktop.views.widgets.pieces import label, tooltip
from rgd_desktop.window.runs.solving import Solving
from rgd_desktop.window.session import Session
from solver.data.result import relative_gap

_HELP = {
    "Cost": explanations.TERMS["Total cost"],
    "Lower bound": "No robust schedule with this commitment can cost less.",
    "Gap": explanations.TERMS["Proven gap"],
    "Time": "How long the solve has taken, with its audit.",
}
_WIDTH_STEP = 40  # Pixels: room for a few more digits.


class SolveStatus(QWidget):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self._session, self._solving = session, solving
        self.state = label(role="heading")
        self.figures = {name: label() for name in _HELP}
        numbers = hbox(margins=0, spacing=5)
        self._numbers = panel(numbers)
        hbox(STRETCH, self.state, self._numbers, on=self, margins=(8, 0, 8, 7), spacing=5)
        for name, figure in self.figures.items():
            numbers.addSpacing(10)
            for part in (label(name, "muted"), figure):
                part.setToolTip(tooltip(_HELP[name]))
                numbers.addWidget(part)
        self._ticker = QTimer(self, interval=200)
        state = session.view_state
        for signal in (self._ticker.timeout, session.changed, solving.changed):
            signal.connect(self._refresh)
        state.iterations_changed.connect(self._refresh)
        self.hide()

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def _refresh(self) -> None:
        run, state = self._session.shown, self._session.view_state
        self._numbers.setVisible(state.solving or not state.stale)
        if state.solving:
            name = "Stopping" if self._solving.stopping else "Solving"
            self._show(name, *self._live_bounds(), self._solving.clock.elapsed)
            self._ticker.start()
        else:
            self._ticker.stop()
            if run is not None:
                name = f"{run.name}, out of date" if state.stale else run.name
                self._show(name, run.result.total_cost, run.result.lower_bound, run.result.seconds)
        self.setVisible(state.solving or run is not None)

    def _live_bounds(self) -> tuple[float | None, float | None]:
        state = self._session.view_state
        lower = state.iterations[-1].lower_bound if state.iterations else None
        if state.result is None:
            return None, lower
        proven = [bound for bound in (lower, state.result.lower_bound) if bound is not None]
        return state.result.total_cost, max(proven, default=None)

    def _show(self, name: str, cost: float | None, lower: float | None, seconds: float) -> None:
        gap = relative_gap(cost, lower)
        self.state.setText(name)
        texts = (
            words.NO_VALUE if cost is None else words.money(cost),
            words.NO_VALUE if lower is None else words.money(lower),
            words.NO_VALUE if gap is None else words.percent(gap),
            f"{seconds:,.1f} s",
        )
        for figure, text in zip(self.figures.values(), texts, strict=True):
            figure.setText(text)
        # A fixed size, in coarse steps: each change of it repaints the whole tab below.
        self._numbers.updateGeometry()
        wanted = super().sizeHint()
        self.setFixedSize(-(-wanted.width() // _WIDTH_STEP) * _WIDTH_STEP, wanted.height())
