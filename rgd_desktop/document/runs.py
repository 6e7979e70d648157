"""Solves, each kept with the inputs that it was given."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from rgd_desktop.files.tables import CaseTables
from solver.data.case import Case
from solver.data.result import Result

METHOD_NAMES = {
    "adaptive": "Adaptive",
    "printed": "The paper's algorithm as printed",
    "nested": "Nested C&CG",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    case_title: str
    source: Path | None
    """The file that the inputs were opened from, which an export never replaces."""
    tables: CaseTables
    case: Case
    result: Result
    number: int = 0
    """Counts from 1. The best schedule so far of a solve that is still going has 0."""
    time: datetime = field(default_factory=datetime.now)

    @property
    def name(self) -> str:
        return f"Run {self.number}"


class Runs:
    """Every run of this session, oldest first. They outlive their case, so two days compare."""

    def __init__(self) -> None:
        self._runs: list[Run] = []
        self._count = 0

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs)

    def add(self, run: Run) -> Run:
        self._count += 1
        self._runs.append(replace(run, number=self._count))
        return self._runs[-1]

    def remove(self, run: Run) -> None:
        self._runs.remove(run)
