"""Exports of the run on show, with the inputs that it was solved for."""

from collections.abc import Callable
from pathlib import Path

from rgd_desktop.document.runs import Run
from rgd_desktop.files.atomic import check_writable
from rgd_desktop.views.widgets.file_dialogs import choose_folder, choose_target
from rgd_desktop.views.widgets.messages import ask
from rgd_desktop.window.session import Controller

Then = Callable[[], object] | None
_Write = Callable[[Path, Run], None]
_WORKBOOK = "Excel workbook (*.xlsx)"
_OUT_OF_DATE = (
    "These results are not for the case as it stands in the editor. The export will hold them "
    "with the inputs that they were solved for."
)


class Exporting(Controller):
    @property
    def run(self) -> Run | None:
        """The run on show, if it has a schedule."""
        run = self._session.shown
        return run if run is not None and run.result.schedule is not None else None

    def settle(self, then: Callable[[], object]) -> None:
        """Call `then` once the latest schedule is exported, or the user does without that."""
        if (run := self._session.unexported) is None:
            then()
            return
        fate = "It stays in the archive: see File > Open a past run."
        fate = fate if run.number > 0 else "It is not in the archive, and will be lost."
        question = f"{run.name} has not been exported or issued. {fate}"
        answer = ask(self._window, "Export the schedule?", question, "Export…", "Don't export")
        if answer == "Export…":
            if self._session.shown is not run and self._session.document is not None:
                self._session.show_run(run, self._session.document.solving)
            self.workbook(then)
        elif answer is not None:
            then()

    def workbook(self, then: Then = None) -> None:
        from rgd_desktop.files.schedule import write_schedule

        def write(path: Path, run: Run) -> None:
            write_schedule(path, run.tables, run.case, run.result, source=run.source)

        self._to_file("Export schedule", "schedule.xlsx", _WORKBOOK, write, then)

    def report(self) -> None:
        from rgd_desktop.views.report.contents import write_report

        def write(path: Path, run: Run) -> None:
            write_report(path, run.case, run.result, doubts=run.tables.warnings, keep=[run.source])

        self._to_file("Export report", "report.pdf", "PDF (*.pdf)", write)

    def farm_caps(self, name: str) -> None:
        from rgd_desktop.files.schedule import write_farm_caps

        def write(path: Path, run: Run) -> None:
            farm = run.case.renewables.names.index(name)
            write_farm_caps(path, run.case, run.result, farm, source=run.source)

        self._to_file("Export one farm's caps", f"caps {name}.xlsx", _WORKBOOK, write)

    def all_farm_caps(self) -> None:
        from rgd_desktop.files.schedule import write_all_farm_caps

        def write(folder: Path, run: Run) -> None:
            write_all_farm_caps(folder, run.case, run.result, source=run.source, dated=True)

        self._to_folder("Export each farm's caps into", "caps", write)

    def csv(self) -> None:
        from rgd_desktop.files.schedule import write_schedule_csv

        def write(folder: Path, run: Run) -> None:
            write_schedule_csv(folder, run.tables, run.case, run.result, source=run.source)

        self._to_folder("Export CSV files into", "schedule", write)

    def _to_file(
        self, title: str, ending: str, filters: str, write: _Write, then: Then = None
    ) -> None:
        run, (kind, _, suffix) = self._confirmed_run(), ending.rpartition(".")
        name = f"{run.file_stem(kind)}.{suffix}" if run else ""
        if run and (path := choose_target(self._window, title, name, filters)):
            open_case = self._session.document.path if self._session.document else None

            def write_elsewhere(path: Path, run: Run) -> None:
                # The case may have been saved under a new name since it was solved.
                check_writable(path, keep=[open_case])
                write(path, run)

            self._start(path, run, write_elsewhere, then)

    def _to_folder(self, title: str, ending: str, write: _Write) -> None:
        """The files get a folder of their own, where they replace none of the user's."""
        run = self._confirmed_run()
        if run and (parent := choose_folder(self._window, title)):
            folder = parent / run.file_stem(ending)
            question = f"The folder {folder.name} is already there. Replace the files in it?"
            if not folder.exists() or ask(self._window, "Export", question, "Replace"):
                self._start(folder, run, write)

    def _confirmed_run(self) -> Run | None:
        self._session.about_to_read.emit()
        run, stale = self.run, self._session.view_state.stale
        if run and stale and not ask(self._window, "Out of date", _OUT_OF_DATE, "Export anyway"):
            return None
        return run

    def _start(self, path: Path, run: Run, write: _Write, then: Then = None) -> None:
        def finish(_: object) -> None:
            self._session.mark_exported(run)
            self._session.announced.emit(f"Exported {path.name} to {path.parent}.")
            if then is not None:
                then()

        self._tasks.run(f"Exporting {path.name}…", lambda: write(path, run), finish)
