"""A copy of unsaved work on disk, from which it comes back after a crash."""

import json
import threading
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rgd_desktop.document.open_case import Source
from rgd_desktop.files.atomic import make_folder, replacing
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import SHEETS
from rgd_desktop.files.tables import CaseTables, Table
from rgd_desktop.locations import user_folder
from solver.errors import UserError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class UnsavedWork:
    tables: CaseTables
    source: Source | None


def recovery_folder() -> Path:
    return user_folder() / "recovery"


class RecoveryFile:
    """Set `wanted` at any time; `flush`, from any thread, then makes the file match it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.wanted: UnsavedWork | None = None
        self._lock = threading.Lock()

    def flush(self) -> None:
        with self._lock:
            work = self.wanted
            if work is not None:
                _write(work, self.path)
            elif self.path.exists():
                self.path.unlink()


def read_unsaved_work(path: Path) -> UnsavedWork:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        if content["format_version"] > FORMAT_VERSION:
            raise UserError(f"The unsaved work in {path} is from a newer version. Open it there.")
        saved = content["tables"]
        names = (name for name, sheet in SHEETS.items() if sheet.required or name in saved)
        tables = CaseTables.of(_table(name, **saved[name]) for name in names)
        tables = tables.with_notes(_note(**note) for note in content.get("notes", ()))
        return UnsavedWork(tables, content["source"] and _source(**content["source"]))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise UserError(
            f"The unsaved work in {path} is damaged and cannot be recovered. "
            "Open the case as it was last saved."
        ) from error


def _write(work: UnsavedWork, path: Path) -> None:
    source = work.source
    content = {
        "format_version": FORMAT_VERSION,
        "source": source
        and {"path": str(source.path), "stamp": source.stamp, "savable": source.savable},
        "tables": {t.name: {"columns": t.columns, "rows": t.rows} for t in work.tables},
        "notes": [asdict(note) for note in work.tables.notes],
    }
    make_folder(path.parent)
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        # Unlike dumps, this works in small pieces, and so lets the GUI thread run meanwhile.
        json.dump(content, file, default=int)


def _table(name: str, columns: list[str], rows: list[list[Any]]) -> Table:
    if any(len(row) != len(columns) for row in rows):
        raise ValueError(f"{name} is ragged")
    return Table(name, tuple(columns), tuple(map(tuple, rows)))


def _note(severity: str, about: list[str], **rest: Any) -> Problem:
    return Problem(Severity(severity), about=tuple(about), **rest)


def _source(path: str, stamp: list[list[Any]], savable: bool) -> Source:
    return Source(Path(path), tuple(map(tuple, stamp)), savable)
