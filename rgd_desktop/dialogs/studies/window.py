"""The studies window. It runs one study at a time, and keeps each study's last report."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QMargins, QRect, QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QWidget

from rgd_desktop.dialogs.studies.controls import Controls
from rgd_desktop.dialogs.studies.results import Results
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.export import write_report
from rgd_desktop.studies.journal import FolderJournal
from rgd_desktop.studies.report import Report
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.banner import Banner
from rgd_desktop.views.widgets.file_dialogs import choose_target
from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.messages import show_error
from rgd_desktop.views.widgets.pieces import label
from rgd_desktop.worker import Job, Worker
from solver.data.case import Case
from solver.data.result import Options, Result
from solver.errors import UserError
from solver.words import counted

_EXPORTS = "Excel workbook with charts (*.xlsx);;The table on show, as CSV (*.csv)"
_MOST_FINDINGS = 3
_FRAME = QMargins(8, 40, 8, 8)
"""Room for the title bar and borders, whose size is not known until the window is shown."""
_ENDINGS = {
    # Not green: a study that is complete may well have found a schedule wanting.
    "complete": ("info", ""),
    "stopped": ("warning", "stopped before the end"),
    "failed": ("warning", "some runs failed"),
    "invalid": ("bad", "the input is wrong"),
    "infeasible": ("bad", "no robust schedule exists"),
    "no_schedule": ("warning", "no robust schedule was found in time"),
}


@dataclass(frozen=True)
class _Attempt:
    """One press of Run."""

    study: str
    case: Case | None
    subject: str
    inputs: list[Path]
    source: Path | None


class StudiesWindow(QDialog):
    def __init__(
        self, case: Case | None, options: Options, source: Path | None, parent: QWidget | None
    ) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowIcon(icon("studies"))
        self._fit_screen()
        self._reports: dict[str, tuple[_Attempt, Report]] = {}
        self._running: _Attempt | None = None
        self._case: Case | None = None
        self._solved: dict[tuple[Case, Options], Result] = {}
        self.worker = Worker(self, progressed=self._follow, succeeded=self._end, failed=self._fail)
        self.exporter = Worker(self, failed=lambda error: show_error(self, error))
        self.controls, self.results, self.banner = Controls(), Results(), Banner()
        self._placeholder = label("The study's charts and tables appear here.", "muted")
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        right = vbox(self.banner, (self.results, 1), (self._placeholder, 1))
        hbox(self.controls, (right, 1), on=self)
        self._connect()
        self.set_case(case, options, source)

    def set_case(self, case: Case | None, options: Options, source: Path | None) -> None:
        """A study that is running goes on with the case that it began with."""
        if case is not self._case:
            self._solved = {}
        self._case, self._source = case, source
        self._subject = (source.stem if source else "") or (case.name if case else "")
        self.setWindowTitle(" – ".join(filter(None, ["Studies", self._subject])))
        self.controls.set_case(case, options)
        self._show()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.worker.stop()
        event.accept()

    def reject(self) -> None:
        """Escape closes the window as its close button does."""
        self.close()

    def _fit_screen(self) -> None:
        """Left to itself, Qt puts the title bar of so tall a window above a small screen."""
        room = self.screen().availableGeometry().marginsRemoved(_FRAME)
        place = QRect(room.topLeft(), QSize(1320, 680).boundedTo(room.size()))
        place.moveCenter(room.center())
        self.setGeometry(place)

    def _connect(self) -> None:
        self.controls.chosen.connect(self._show)
        self.controls.run_button.clicked.connect(self._run)
        self.controls.stop_button.clicked.connect(self.worker.stop)
        self.controls.export_button.clicked.connect(self._export)
        self.worker.stopped.connect(self._end)
        self.exporter.succeeded.connect(self.controls.status.setText)

    def _run(self) -> None:
        key, form = self.controls.key, self.controls.form
        try:
            work = form.work()
        except UserError as error:
            show_error(self, error)
            return
        case, subject = (self._case, self._subject) if form.needs_case else (None, "")
        asked = Context(
            options=self.controls.options, scheduler=self.controls.scheduler, solved=self._solved
        )

        def run(job: Job) -> Report:
            journal = FolderJournal(resume=not work.fresh)
            context = replace(asked, journal=journal, update=job.report, stop=job.should_stop)
            report = work.run(context).of(subject, asked.options)
            return replace(report, notes=tuple(filter(None, [journal.trouble, *report.notes])))

        self._running = _Attempt(key, case, subject, work.inputs, self._source)
        self.worker.start(run)
        self.controls.show_progress("Starting…", 0, 0)
        self._show()

    def _follow(self, update: Update) -> None:
        self.controls.show_progress(update.text, update.done, update.total)
        if update.report is not None:
            self._keep(update.report())
            self._show()

    def _keep(self, report: Report) -> None:
        if self._running is not None:
            self._reports[self._running.study] = self._running, report

    def _end(self, report: Report | None = None) -> None:
        if report is not None:
            self._keep(report)
        self._running = None
        self.controls.status.clear()
        self._show()

    def _fail(self, error: Exception) -> None:
        self._end()
        show_error(self, error)

    def _export(self) -> None:
        (attempt, report), table = self._reports[self.controls.key], self.results.table_index
        name = " ".join(filter(None, [attempt.subject, self.controls.key, "study.xlsx"]))
        if (path := choose_target(self, "Export the study", name, _EXPORTS)) is None:
            return
        inputs = [*attempt.inputs, *filter(None, [attempt.source, self._source])]

        def write(_: Job) -> str:
            write_report(path, report, inputs, table)
            return f"Wrote {path.name}"

        self.exporter.start(write)

    def _show(self) -> None:
        _, report = self._reports.get(self.controls.key, (None, None))
        is_running = self._running is not None and self._running.study == self.controls.key
        can_export = report is not None and bool(report.tables) and not is_running
        self.controls.show_state(busy=self._running is not None, can_export=can_export)
        self.results.setVisible(report is not None)
        self._placeholder.setVisible(report is None)
        if report is not None and report is not self.results.report:
            self.results.show_report(report)
        tone, title, lines = self._summary(is_running)
        self.banner.say(tone, title, "\n".join(lines))

    def _summary(self, is_running: bool) -> tuple[str, str, list[str]]:
        form = self.controls.form
        if is_running:
            return "info", f"{form.title}: running", [form.purpose]
        if self.controls.key not in self._reports:
            lacks_case = form.needs_case and self._case is None
            step = "It needs an open case with no errors." if lacks_case else "Click Run to start."
            return "info", form.title, [f"{form.purpose} {step}"]
        attempt, report = self._reports[self.controls.key]
        tone, ending = _ENDINGS[report.status]
        lines = list(report.findings[:_MOST_FINDINGS]) or [form.purpose]
        if short := len(report.short_runs):
            tone = "warning" if tone == "info" else tone
            lines.append(f"{counted(short, 'run')} did not end optimal: see the warnings.")
        if form.needs_case and attempt.case is not self._case:
            tone, ending = "warning", f"out of date, from {attempt.subject or 'the case'} as it was"
        return tone, ": ".join(filter(None, [report.title, ending])), lines
