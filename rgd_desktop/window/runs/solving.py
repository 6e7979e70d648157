"""Solve and Stop."""

from dataclasses import replace

from PySide6.QtCore import QTimer, Signal

from rgd_desktop.document.open_case import Checked
from rgd_desktop.views.widgets.messages import is_accepted, show_error
from rgd_desktop.window.runs.solve_settings import (
    SolveSettingsDialog,
    remember_options,
    remembered_options,
)
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.worker import Job, Worker
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import Iteration, Options, Result, Status

# Some library calls cannot be interrupted. The user does not wait for them longer than this.
_STOP_GRACE_MILLISECONDS = 1200


class Solving(Controller):
    changed = Signal()
    started = Signal()
    found_infeasible = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.options = self._options_in_use = remembered_options()
        self.clock = Clock()
        self._worker = Worker(self, progressed=self._take_report, succeeded=self._finish)
        self._worker.stopped.connect(self._cut_short)
        self._worker.failed.connect(self._fail)
        self._grace = QTimer(self, singleShot=True, interval=_STOP_GRACE_MILLISECONDS)
        self._grace.timeout.connect(self._cut_short)
        session.opened.connect(self.abandon)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def stopping(self) -> bool:
        return self._grace.isActive()

    def solve(self) -> None:
        self._session.with_checked(self._start)

    def stop(self) -> None:
        if self.busy and not self.stopping:
            self._worker.stop()
            self._grace.start()
            self.changed.emit()

    def abandon(self) -> None:
        self._grace.stop()
        self._worker.abandon()
        self.changed.emit()

    def choose_options(self) -> None:
        dialog = SolveSettingsDialog(self.options, self._window)
        if is_accepted(dialog):
            self.options = dialog.options()
            remember_options(self.options)
            self.changed.emit()

    def _start(self, inputs: Checked) -> None:
        case, options = inputs.case, self.options
        if case is None:
            self._session.refuse("solve")
        elif not self.busy:
            self.clock, self._options_in_use = Clock(), options
            self._worker.start(lambda job: _solve(case, options, job))
            self._session.show_run(None, solving=inputs)
            self.started.emit()
            self.changed.emit()

    def _take_report(self, report: Iteration | Result) -> None:
        document = self._session.document
        if isinstance(report, Iteration):
            self._session.view_state.add_iteration(report)
        elif document is not None and document.solving is not None:
            self._session.show_run(document.run_of(document.solving, report), document.solving)

    def _finish(self, result: Result) -> None:
        self.abandon()
        document = self._session.document
        if document is not None and document.solving is not None:
            self._session.add_run(document.run_of(document.solving, result), was_solved=True)
            if result.status is Status.INFEASIBLE and not document.stale:
                self.found_infeasible.emit()

    def _cut_short(self) -> None:
        self._finish(self._best_so_far("Stopped"))

    def _fail(self, error: Exception) -> None:
        self._finish(self._best_so_far("An error ended the solve"))
        show_error(self._window, error)

    def _best_so_far(self, ending: str) -> Result:
        state = self._session.view_state
        result = state.result or Result(
            status=Status.NO_SCHEDULE, message="", options=self._options_in_use
        )
        when = "before a robust schedule was found."
        if result.schedule is not None:
            when = "early. This is the best robust schedule so far."
        return replace(
            result,
            message=f"{ending} {when}",
            iterations=state.iterations,
            seconds=self.clock.elapsed,
        )


def _solve(case: Case, options: Options, job: Job) -> Result:
    from solver.solve import solve

    return solve(case, options, progress=job.report, on_schedule=job.report, stop=job.should_stop)
