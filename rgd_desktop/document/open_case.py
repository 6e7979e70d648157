"""One open case: its edits, its file, and the results on show."""

from dataclasses import dataclass
from pathlib import Path

from rgd_desktop.document.runs import Run
from rgd_desktop.document.undo import History
from rgd_desktop.files.problems import Problem
from rgd_desktop.files.tables import CaseTables
from solver.data.case import Case
from solver.data.result import Result

Stamp = tuple[tuple[str, int, int], ...]


@dataclass(frozen=True, eq=False)
class Checked:
    """Some tables, with the case that they make: None if a problem is an error."""

    tables: CaseTables
    case: Case | None
    problems: tuple[Problem, ...]


@dataclass(frozen=True)
class Source:
    """The file or folder that a case was opened from, or last saved to."""

    path: Path
    stamp: Stamp
    """What was on disk at that moment."""
    savable: bool
    """False for a sample, a schedule or another format: Save then asks for a name."""


def stamp_of(path: Path) -> Stamp:
    """Changes when the file does, or a CSV file in the folder. Empty if it cannot be read."""
    try:
        files = sorted(path.glob("*.[cCtT][sS][vV]")) if path.is_dir() else [path]
        return tuple((file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files)
    except OSError:
        return ()


class Document:
    def __init__(self, checked: Checked, source: Source | None, *, unsaved: bool = False) -> None:
        self.history = History(checked.tables)
        self.checked = checked
        """The latest check, which lags a moment behind an edit."""
        self.source = source
        self.saved: CaseTables | None = None if unsaved else checked.tables
        self.shown: Run | None = None
        self.solving: Checked | None = None
        """The inputs of the solve that is going on."""

    @property
    def tables(self) -> CaseTables:
        return self.history.tables

    @property
    def path(self) -> Path | None:
        return None if self.source is None else self.source.path

    @property
    def title(self) -> str:
        return "Untitled" if self.path is None else self.path.name

    @property
    def modified(self) -> bool:
        return self.tables != self.saved

    @property
    def is_checked(self) -> bool:
        return self.checked.tables is self.tables

    @property
    def stale(self) -> bool:
        """Whether the results on show are for other inputs than those in the editor."""
        inputs = self.solving or self.shown
        return inputs is not None and inputs.tables != self.tables

    def run_of(self, inputs: Checked, result: Result) -> Run:
        assert inputs.case is not None
        return Run(
            case_title=self.title,
            source=self.path,
            tables=inputs.tables,
            case=inputs.case,
            result=result,
        )
