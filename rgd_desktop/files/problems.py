"""What is wrong with a case, or worth knowing about it, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from solver.errors import UserError
from solver.words import counted

HOW_TO_ANSWER = "Answer in the import dialog or a mapping file, or use the standard name."


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Problem:
    severity: Severity
    cause: str
    remedy: str = ""
    sheet: str = ""
    """With `cell`, the place in the user's own file."""
    cell: str = ""
    table: str = ""
    """With `row` and `column`, which count from 0 below the header, the place in the editor."""
    row: int | None = None
    column: int | None = None
    about: tuple[str, ...] = ()
    """For a note on loading: other tables, a change to any of which ends its cause."""
    what: str = ""
    """For a note that some of a file is left out of the case: what that is, in a few words."""

    @property
    def place(self) -> str:
        sheet = self.sheet or self.table
        return f"{sheet}!{self.cell}" if self.cell else sheet

    @property
    def text(self) -> str:
        return f"{self.cause} {self.remedy}".strip()

    def __str__(self) -> str:
        return ": ".join(part for part in (self.severity, self.place, self.text) if part)


class CaseError(UserError):
    """A case cannot be read or used. `problems` has every problem found, warnings included."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = by_severity(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(p) for p in self.problems if p.severity is not Severity.NOTE)


class LayoutError(CaseError):
    """The file can be read, but someone must say what its sheets or columns mean."""

    @property
    def has_questions(self) -> bool:
        return any(problem.remedy == HOW_TO_ANSWER for problem in self.problems)


def refusal(cause: str, remedy: str, sheet: str = "", cell: str = "") -> CaseError:
    return CaseError([Problem(Severity.ERROR, cause, remedy, sheet, cell)])


def by_severity(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    order = list(Severity)
    return tuple(sorted(dict.fromkeys(problems), key=lambda p: order.index(p.severity)))


def has_errors(problems: Iterable[Problem]) -> bool:
    return any(problem.severity is Severity.ERROR for problem in problems)


def cell_name(row: int, column: int) -> str:
    """The spreadsheet's name for a position that counts from 0: (6, 3) is D7."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def tally(problems: Sequence[Problem]) -> str:
    """Such as "2 errors and 1 warning"; empty if there are only notes."""
    grades = [problem.severity for problem in problems]
    found = [grade for grade in (Severity.ERROR, Severity.WARNING) if grade in grades]
    return " and ".join(counted(grades.count(grade), grade) for grade in found)
