"""Finished runs on disk, one small file each, so that an interrupted study resumes."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from rgd_desktop.about import VERSION
from rgd_desktop.files.atomic import WriteError, make_folder, write_text
from rgd_desktop.files.schedule.hashes import case_hash
from rgd_desktop.locations import user_folder
from solver.data.case import Case
from solver.data.result import Options

FORMAT_VERSION = 1
DAYS_KEPT = 30

_SUFFIX = ".rgd-run.json"

Record = TypeVar("Record")


class FolderJournal:
    """A run stands for another if the case, the options, the version and a `mark` are the same."""

    def __init__(self, folder: Path | None = None, *, resume: bool = True) -> None:
        self._folder = folder or user_folder() / "journal"
        self._resume = resume
        self.trouble = ""
        """Why a run could not be kept. That costs only the chance to resume."""
        if folder is None:
            self._forget_old_runs()

    def recall(
        self, case: Case, options: Options, mark: str, read: Callable[[Any], Record]
    ) -> Record | None:
        """`read` makes the record from its entry. One that is damaged is solved again."""
        if not self._resume:
            return None
        try:
            entry = json.loads(self._path(case, options, mark).read_text(encoding="utf-8"))
            return read(entry) if entry["format_version"] == FORMAT_VERSION else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def keep(self, case: Case, options: Options, mark: str, record: Any) -> None:
        entry = {"format_version": FORMAT_VERSION} | asdict(record)
        text = json.dumps(entry, default=lambda array: array.tolist())
        try:
            make_folder(self._folder)
            write_text(self._path(case, options, mark), text)
        except WriteError as error:
            self.trouble = f"This study could not be resumed if it were interrupted. {error}"

    def _path(self, case: Case, options: Options, mark: str) -> Path:
        asked = [float(options.gap), float(options.time_limit), options.method, options.use_caps]
        identity = json.dumps([VERSION, case_hash(case), *asked, options.settle_caps, mark])
        return self._folder / f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}{_SUFFIX}"

    def _forget_old_runs(self) -> None:
        with suppress(OSError):
            for path in self._folder.glob(f"*{_SUFFIX}"):
                if path.stat().st_mtime < time.time() - DAYS_KEPT * 24 * 3600:
                    path.unlink()
