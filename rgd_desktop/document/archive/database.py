"""The archive's file: its tables, their version, and transactions that fail with a message."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from rgd_desktop.files.atomic import make_folder
from solver.errors import UserError

# One step for each version of the schema. A released step never changes: add another.
_UPGRADES = (
    (
        """CREATE TABLE runs (
            number INTEGER PRIMARY KEY AUTOINCREMENT, label TEXT NOT NULL, time TEXT NOT NULL,
            day TEXT NOT NULL, case_name TEXT NOT NULL, case_title TEXT NOT NULL,
            status TEXT NOT NULL, total_cost REAL, gap REAL, expected_curtailment REAL,
            remedies INTEGER NOT NULL, source TEXT, case_hash TEXT NOT NULL,
            result_hash TEXT NOT NULL
        )""",
        "CREATE INDEX runs_by_day ON runs (day)",
        # Apart from the runs, so that a list of them reads none of this.
        """CREATE TABLE contents (
            run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
            inputs BLOB NOT NULL, result BLOB NOT NULL
        )""",
        """CREATE TABLE revisions (
            day TEXT NOT NULL, case_name TEXT NOT NULL, number INTEGER NOT NULL,
            run INTEGER NOT NULL REFERENCES runs, content BLOB NOT NULL,
            PRIMARY KEY (day, case_name, number)
        )""",
        "CREATE INDEX revisions_by_run ON revisions (run, number)",
        *(
            f"""CREATE TRIGGER no_{action} BEFORE {action} ON revisions
            BEGIN SELECT RAISE(ABORT, 'An issued revision never changes.'); END"""
            for action in ("update", "delete")
        ),
    ),
)
# Far longer than another window needs to keep the largest run.
_WAIT_SECONDS = 20

_DAMAGED = "it is damaged. Put back a copy of it, or move it away to start a new archive"
_NO_ACCESS = "you may not read or write it. Check its permissions, and those of its folder"
_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full. Free some space",
    sqlite3.SQLITE_IOERR: "the disk is full, or has failed. Free some space, or check the disk",
    sqlite3.SQLITE_BUSY: "another program is holding it. Close that program",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
    sqlite3.SQLITE_READONLY: _NO_ACCESS,
    sqlite3.SQLITE_CANTOPEN: _NO_ACCESS,
}


class ArchiveError(UserError):
    """The archive could not be used. It is as it was before."""


@contextmanager
def transaction(path: Path, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """All of the block reaches the file, or none of it. Each has its own connection.

    The journal is SQLite's default one, since its write-ahead log fails on a network drive.
    """
    make_folder(path.parent)
    try:
        with closing(sqlite3.connect(path, _WAIT_SECONDS, isolation_level=None)) as database:
            database.execute("PRAGMA foreign_keys = ON")
            is_old = _version(database, path) < len(_UPGRADES)
            database.execute("BEGIN IMMEDIATE" if writes or is_old else "BEGIN")
            # Asked again, as another window may have made the tables meanwhile.
            for version in range(_version(database, path), len(_UPGRADES)):
                for statement in (*_UPGRADES[version], f"PRAGMA user_version = {version + 1}"):
                    database.execute(statement)
            yield database
            database.execute("COMMIT")
    except sqlite3.Error as error:
        # The low byte of a code is its kind.
        cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF, error)
        raise ArchiveError(f"Cannot use the archive {path}: {cause}.") from error


def _version(database: sqlite3.Connection, path: Path) -> int:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > len(_UPGRADES):
        raise ArchiveError(f"The archive {path} is from a newer release. Open it with that one.")
    return version
