"""Undo and redo. Frozen tables share their unchanged rows, so each step keeps them whole."""

from dataclasses import dataclass

from rgd_desktop.files.tables import CaseTables

MOST_STEPS = 200
"""An edit of a whole series shares no rows, so the steps must not grow without end."""


@dataclass(frozen=True)
class _Step:
    label: str
    tables: CaseTables


class History:
    def __init__(self, tables: CaseTables) -> None:
        self._done = [_Step("", tables)]
        self._undone: list[_Step] = []

    @property
    def tables(self) -> CaseTables:
        return self._done[-1].tables

    @property
    def undo_label(self) -> str | None:
        return self._done[-1].label if len(self._done) > 1 else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].label if self._undone else None

    def push(self, label: str, tables: CaseTables) -> None:
        """Add a step. One that changes no cell only brings its notes."""
        if tables == self.tables:
            self._done[-1] = _Step(self._done[-1].label, tables)
        else:
            self._done = [*self._done[-MOST_STEPS:], _Step(label, tables)]
            self._undone.clear()

    def undo(self) -> None:
        if self.undo_label is not None:
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
