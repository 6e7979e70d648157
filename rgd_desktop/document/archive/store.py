"""Keeping, listing and reopening runs and revisions. Slow: call it off the GUI thread."""

import zlib
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from sqlite3 import Connection

from rgd_desktop.document.archive.database import ArchiveError, transaction
from rgd_desktop.document.archive.packing import pack, pack_tables, unpack, unpack_tables
from rgd_desktop.document.runs import Entry, Run, entry_of
from rgd_desktop.files.case import valid_case
from rgd_desktop.files.schedule.hashes import case_hash, result_hash
from rgd_desktop.files.schedule.reopening import without_claims
from rgd_desktop.files.schedule.revisions import Revision
from rgd_desktop.locations import user_folder
from solver.audit import Auditor
from solver.data.case import Case
from solver.data.result import Result
from solver.errors import UserError

_LISTED = Entry._fields[:-1]
_READ_OTHERWISE = (
    "This release reads the run's inputs otherwise than the one that solved it. The schedule "
    "still passes the audit, but its lower bound and prices are left out. Solve again to get them."
)


class Archive:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or user_folder() / "archive.sqlite"

    def add(self, run: Run, label: str = "", *, once: bool = False) -> int:
        """The run's number. With `once`, that of the same result, if it is here already."""
        row = entry_of(run)._replace(label=label)._asdict()
        del row["number"], row["revision"]
        row["source"] = run.source and str(run.source.absolute())
        row["case_hash"] = case_hash(run.case)
        # With the plan, since an export whose caps were edited by hand is another run.
        plan = pack(run.result.schedule and run.result.schedule.plan)
        row["result_hash"] = f"{result_hash(run.case, run.result)}:{zlib.crc32(plan):x}"
        values = [_text(value) if isinstance(value, str) else value for value in row.values()]
        contents = pack_tables(run.tables, run.case), pack(run.result)
        with transaction(self.path, writes=True) as database:
            same = "SELECT max(number) FROM runs WHERE day = :day AND result_hash = :result_hash"
            number = database.execute(same, row).fetchone()[0] if once else None
            if number is None:
                new = f"INSERT INTO runs ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
                number = database.execute(new, values).lastrowid
                database.execute("INSERT INTO contents VALUES (?, ?, ?)", (number, *contents))
        return int(number or 0)

    def entries(self) -> list[Entry]:
        """Newest first."""
        if not self.path.exists():
            return []
        issued = "SELECT max(number) FROM revisions WHERE run = runs.number"
        with transaction(self.path) as database:
            query = f"SELECT {', '.join(_LISTED)}, ({issued}) FROM runs ORDER BY number DESC"
            return [Entry(*row) for row in database.execute(query)]

    def run(self, number: int) -> Run:
        with transaction(self.path) as database:
            title, source, time, saved_hash, inputs, packed = _row_of(
                database, number, "case_title, source, time, case_hash, inputs, result"
            )
        try:
            tables, result = unpack_tables(inputs), unpack(Result, packed)
        except (zlib.error, ValueError, KeyError, TypeError) as error:
            raise ArchiveError(f"Run {number} in {self.path} is damaged.") from error
        case, _ = valid_case(tables)
        if case_hash(case, like=saved_hash) != saved_hash:
            result = _audited_again(number, case, result)
        return Run(
            case_title=title,
            source=source and Path(source),
            tables=tables,
            case=case,
            result=result,
            number=number,
            time=datetime.fromisoformat(time),
        )

    def latest_of(self, case: Case) -> Run | None:
        """The last run that solved this case."""
        with transaction(self.path) as database:
            query = "SELECT max(number) FROM runs WHERE case_hash = ?"
            (number,) = database.execute(query, [case_hash(case)]).fetchone()
        return number and self.run(number)

    def name(self, number: int, label: str) -> None:
        with transaction(self.path, writes=True) as database:
            _row_of(database, number, "number")
            database.execute("UPDATE runs SET label = ? WHERE number = ?", (_text(label), number))

    def remove(self, numbers: list[int]) -> None:
        with transaction(self.path, writes=True) as database:
            for number in numbers:
                _row_of(database, number, "number")
                if database.execute("SELECT 1 FROM revisions WHERE run = ?", [number]).fetchone():
                    raise UserError(f"Run {number} was issued, so it stays. Nothing was removed.")
                database.execute("DELETE FROM runs WHERE number = ?", [number])

    def newer_inputs(self, run: Run) -> int | None:
        """The latest run of the same day and case, if it came later and had other inputs."""
        entry = entry_of(run)
        with transaction(self.path) as database:
            latest = database.execute(
                "SELECT number, case_hash FROM runs WHERE day = ? AND case_name = ? AND number > ? "
                "ORDER BY number DESC",
                (entry.day, _text(entry.case_name), run.number),
            ).fetchone()
        return latest[0] if latest and latest[1] != case_hash(run.case, like=latest[1]) else None

    def revisions(self, day: str) -> list[Revision]:
        """Of every case, oldest first."""
        with transaction(self.path) as database:
            query = "SELECT content FROM revisions WHERE day = ? ORDER BY number"
            return [unpack(Revision, packed) for (packed,) in database.execute(query, [day])]

    def issue(self, revision: Revision) -> None:
        key = revision.day, _text(revision.case_name), revision.number
        with transaction(self.path, writes=True) as database:
            _row_of(database, revision.run, "number")
            new = "INSERT OR IGNORE INTO revisions VALUES (?, ?, ?, ?, ?)"
            if not database.execute(new, (*key, revision.run, pack(revision))).rowcount:
                raise UserError(
                    f"Revision {revision.number} of {revision.day} was issued elsewhere meanwhile, "
                    "so this run was not. Issue it again to see what it would change."
                )


def _row_of(database: Connection, number: int, columns: str) -> tuple:
    query = f"SELECT {columns} FROM runs JOIN contents ON run = number WHERE number = ?"
    # As text, since SQLite refuses a very large integer.
    if (row := database.execute(query, [str(number)]).fetchone()) is None:
        raise UserError(f"The archive has no run {number}. `rgd runs` lists those that it has.")
    return row


def _text(text: str) -> str:
    """A file's name can hold bytes that are no text, which SQLite refuses."""
    return text.encode(errors="replace").decode()


def _audited_again(number: int, case: Case, result: Result) -> Result:
    if result.schedule is None:
        return result
    audit = Auditor(case).check_schedule(result.schedule)
    if not audit.passed:
        heading = f"Run {number} fails the audit of this release, so it is not shown."
        raise UserError("\n".join([heading, *audit.faults]))
    return replace(without_claims(result, _READ_OTHERWISE), audit=audit)
