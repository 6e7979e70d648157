"""Solves, each kept with the inputs that it was given."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.result import Result

METHOD_NAMES = {
    "adaptive": "Adaptive",
    "printed": "The paper's algorithm as printed",
    "nested": "Nested C&CG",
}
_DATE = re.compile(r"[ _-]?\d{4}-\d\d-\d\d")


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    case_title: str
    source: Path | None
    """The file that the inputs were opened from, which an export never replaces."""
    tables: CaseTables
    case: Case
    result: Result
    number: int = 0
    """Its number in the archive. 0 until it is kept there, and below 0 if that failed."""
    time: datetime = field(default_factory=datetime.now)

    @property
    def name(self) -> str:
        return _name(self.number)

    def file_stem(self, kind: str) -> str:
        """For an export. A case that has moved on from its file's day gets its own date."""
        day, stem = Timetable.of(self.case), Path(self.case_title).stem
        stem = " ".join(_DATE.sub(" ", stem).split()) if day.day else stem
        return day.file_name(f"{stem} {kind}".strip())


class Entry(NamedTuple):
    """A run as one line of a list."""

    number: int
    label: str
    """The name that the user gave it."""
    time: str
    day: str
    """The delivery date; empty if the case has none."""
    case_name: str
    case_title: str
    status: str
    total_cost: float | None
    gap: float | None
    expected_curtailment: float | None
    """MWh."""
    remedies: int
    revision: int | None = None
    """The last one that it was issued as."""

    @property
    def name(self) -> str:
        return _name(self.number)

    @property
    def issued(self) -> str:
        return "" if self.revision is None else f"revision {self.revision}"

    @property
    def searched(self) -> str:
        """Its only date is the delivery date. With none, it is the day when it was solved."""
        parts = (self.name, self.label, self.case_name, self.case_title, self.status)
        text = " ".join([*parts, self.issued and f"issued {self.issued}"]).casefold()
        return f"{_DATE.sub(' ', text)} {self.day}" if self.day else f"{text} {self.time[:10]}"


class Catalogue:
    """Entries that can be searched between two keystrokes. Making one takes longer."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._texts = {entry: entry.searched for entry in entries}

    def __len__(self) -> int:
        return len(self._texts)

    def find(self, words: str = "") -> list[Entry]:
        found = self._texts
        for word in words.casefold().split():
            found = {entry: text for entry, text in found.items() if word in text}
        return list(found)


def entry_of(run: Run) -> Entry:
    from rgd_desktop.reporting.figures import expected_curtailment

    case, result, cut = run.case, run.result, None
    if result.schedule is not None:
        cut = float(expected_curtailment(case, result.schedule).sum()) * case.period_hours
    return Entry(
        number=run.number,
        label="",
        time=run.time.astimezone().isoformat(" "),
        day=str(Timetable.of(case).day or ""),
        case_name=case.name,
        case_title=run.case_title,
        status=result.status.value,
        total_cost=result.total_cost,
        gap=result.gap,
        expected_curtailment=cut,
        remedies=len(case.remedies),
    )


def _name(number: int) -> str:
    return f"Run {number}" if number > 0 else f"Unsaved run {-number}" if number else "New run"
