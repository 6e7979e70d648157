"""The foot of the window: what is going on, or else what last happened."""

from PySide6.QtWidgets import QProgressBar, QStatusBar

from rgd_desktop.document.differences import option_words
from rgd_desktop.views.widgets.pieces import ElidedLabel, label
from rgd_desktop.window.controllers import Controllers
from rgd_desktop.window.session import Session
from solver.data.result import Options


class StatusBar(QStatusBar):
    def __init__(self, session: Session, do: Controllers) -> None:
        super().__init__()
        self._session, self._do, self._news = session, do, ""
        self.message, self._options = ElidedLabel(), label(role="muted")
        self._busy = QProgressBar(textVisible=False, minimum=0, maximum=0)
        self._busy.setFixedSize(90, 10)
        self.setContentsMargins(8, 0, 4, 0)
        self.setSizeGripEnabled(False)
        self.addWidget(self._busy)
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self._options)
        session.announced.connect(self._announce)
        for signal in (session.opened, session.edited, do.solving.started):
            signal.connect(self._forget_news)
        for source in (do.tasks, do.opening, do.solving):
            source.changed.connect(self._refresh)
        session.view_state.iterations_changed.connect(self._refresh)
        self._refresh()

    def _announce(self, news: str) -> None:
        self._news = news
        self._refresh()

    def _forget_news(self) -> None:
        self._announce("")

    def _refresh(self) -> None:
        activity = self._do.opening.activity or self._do.tasks.activity or self._solve_activity()
        self._busy.setVisible(bool(activity))
        self.message.setText(activity or self._news)
        self._options.setText(_summary(self._do.solving.options))

    def _solve_activity(self) -> str:
        iterations = self._session.view_state.iterations
        if not self._do.solving.busy:
            return ""
        if not iterations:
            return "Looking for a first robust schedule…"
        return f"Iteration {iterations[-1].number}: {iterations[-1].stage}"


def _summary(options: Options) -> str:
    """The gap and the time limit, and whatever else is out of the ordinary."""
    chosen, usual = option_words(options), option_words(Options())
    shown = [n for n in chosen if n in ("Gap", "Time limit") or chosen[n] != usual[n]]
    # A bare "Gap" would be read as the proven one, which the window shows too.
    titles = {"Gap": "Target gap"}
    return "  ·  ".join(f"{titles.get(name, name)}: {chosen[name]}" for name in shown)
