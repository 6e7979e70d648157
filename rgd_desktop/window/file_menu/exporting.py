"""Exports of the run on show, with the inputs that it was solved for."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from rgd_desktop.document.runs import Run
from rgd_desktop.files.atomic import check_writable
from rgd_desktop.views.widgets.file_dialogs import choose_folder, choose_target
from rgd_desktop.views.widgets.messages import ask
from rgd_desktop.window.file_menu.tasks import Tasks
from rgd_desktop.window.session import Session

_WORKBOOK = "Excel workbook (*.xlsx)"
_OUT_OF_DATE = (
    "These results are not for the case as it stands in the editor. The export will hold them "
    "with the inputs that they were solved for."
)


class Exporting:
    def __init__(self, session: Session, tasks: Tasks, window: QWidget) -> None:
        self._session, self._tasks, self._window = session, tasks, window

    @property
    def run(self) -> Run | None:
        """The run on show, if it has a schedule."""
        run = self._session.shown
        return run if run is not None and run.result.schedule is not None else None

    def workbook(self) -> None:
        from rgd_desktop.files.schedule import write_schedule

        def write(path: Path, run: Run) -> None:
            write_schedule(path, run.tables, run.case, run.result, source=run.source)

        self._to_file("Export schedule", "schedule.xlsx", _WORKBOOK, write)

    def report(self) -> None:
        from rgd_desktop.views.report import write_report

        def write(path: Path, run: Run) -> None:
            write_report(path, run.case, run.result, keep=[run.source])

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
            write_all_farm_caps(folder, run.case, run.result, source=run.source)

        self._to_folder("Export each farm's caps into", "caps", write)

    def csv(self) -> None:
        from rgd_desktop.files.schedule import write_schedule_csv

        def write(folder: Path, run: Run) -> None:
            write_schedule_csv(folder, run.case, run.result, source=run.source)

        self._to_folder("Export CSV files into", "schedule", write)

    def _to_file(
        self, title: str, ending: str, filters: str, write: Callable[[Path, Run], None]
    ) -> None:
        run = self._confirmed_run()
        if run and (path := choose_target(self._window, title, _name(run, ending), filters)):
            open_case = self._session.document.path if self._session.document else None

            def write_elsewhere(path: Path, run: Run) -> None:
                # The case may have been saved under a new name since it was solved.
                check_writable(path, keep=[open_case])
                write(path, run)

            self._start(path, run, write_elsewhere)

    def _to_folder(self, title: str, ending: str, write: Callable[[Path, Run], None]) -> None:
        """The files get a folder of their own, where they replace none of the user's."""
        run = self._confirmed_run()
        if run and (parent := choose_folder(self._window, title)):
            folder = parent / _name(run, ending)
            question = f"The folder {folder.name} is already there. Replace the files in it?"
            if not folder.exists() or ask(self._window, "Export", question, "Replace"):
                self._start(folder, run, write)

    def _confirmed_run(self) -> Run | None:
        self._session.about_to_read.emit()
        run, stale = self.run, self._session.view_state.stale
        if run and stale and not ask(self._window, "Out of date", _OUT_OF_DATE, "Export anyway"):
            return None
        return run

    def _start(self, path: Path, run: Run, write: Callable[[Path, Run], None]) -> None:
        self._tasks.run(
            f"Exporting {path.name}…",
            lambda: write(path, run),
            lambda _: self._session.announced.emit(f"Exported {path.name} to {path.parent}."),
        )


def _name(run: Run, ending: str) -> str:
    return f"{Path(run.case_title).stem} {ending}"
