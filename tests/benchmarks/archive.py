"""How long the archive takes with a year of runs in it.

    python -m tests.benchmarks.archive [RUNS_A_DAY]

One solve of ieee118_day is kept, and its rows are copied under every date of a year.
"""

import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from rgd_desktop.document.archive.database import transaction
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.runs import Catalogue, Run
from rgd_desktop.files.case import read_tables, valid_case
from rgd_desktop.locations import DEFAULT_SAMPLE, sample_path
from solver.solve import solve


def fill(archive, runs_a_day):
    with transaction(archive.path, writes=True) as database:
        query = "SELECT * FROM runs JOIN contents ON run = number"
        _, label, solved_at, _, *rest, _, inputs, result = database.execute(query).fetchone()
        for number in range(2, 365 * runs_a_day + 1):
            day = date(2026, 1, 1) + timedelta(days=(number - 1) // runs_a_day)
            row = (number, label, solved_at, str(day), *rest)
            database.execute(f"INSERT INTO runs VALUES ({', '.join('?' * len(row))})", row)
            database.execute("INSERT INTO contents VALUES (?, ?, ?)", (number, inputs, result))


def main(runs_a_day=10):
    tables = read_tables(sample_path(DEFAULT_SAMPLE))
    case, _ = valid_case(tables)
    run = Run(case_title="day.xlsx", source=None, tables=tables, case=case, result=solve(case))
    with tempfile.TemporaryDirectory() as folder:
        archive = Archive(Path(folder) / "archive.sqlite")
        archive.add(run)
        fill(archive, runs_a_day)
        entries = Catalogue(archive.entries())
        print(f"{len(entries):,} runs take {archive.path.stat().st_size / 1e6:.0f} MB.")
        for name, act in {
            "list them all": lambda: Catalogue(archive.entries()),
            "find a day": lambda: entries.find("2026-03-03"),
            "keep one more": lambda: archive.add(run),
            "reopen one": lambda: archive.run(len(entries) // 2),
        }.items():
            started = time.process_time()
            act()
            print(f"{name:15}{1000 * (time.process_time() - started):6.0f} ms of CPU")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
