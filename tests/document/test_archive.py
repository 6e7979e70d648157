import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest

from rgd_desktop.document.archive import store
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.runs import Catalogue
from rgd_desktop.files.case import read_tables
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import UNITS
from solver.data.result import Result, Status
from solver.data.schedule import Call
from solver.errors import UserError
from tests.solved_runs import owned_tables, solved


@pytest.fixture(scope="module")
def run():
    warning = Problem(Severity.WARNING, "The Demand is still yesterday's.", about=("Demand",))
    return solved(owned_tables().with_remedy("Lower the demand by 7 MWh.").with_notes([warning]))


def test_a_run_comes_back_with_its_inputs_result_audit_and_remedies(run):
    schedule = replace(run.result.schedule, call_orders=((Call(1.5, (0, 1)),), (), ()))
    failed = Result(status=Status.INFEASIBLE, message="\ud800 风", options=run.result.options)
    for result in (replace(run.result, schedule=schedule), failed):
        back = Archive().run(Archive().add(replace(run, result=result)))
        assert back.tables == run.tables and back.case.remedies == ("Lower the demand by 7 MWh.",)
        assert back.tables.notes == run.tables.notes
        assert back.result.status is result.status
        np.testing.assert_equal(asdict(back.result), asdict(result))


def test_runs_are_named_found_and_removed_and_no_number_is_used_twice(run):
    archive = Archive()
    assert archive.entries() == [] and not archive.path.exists()
    tomorrow = replace(solved(owned_tables("2026-03-04")), case_title="day 2026-03-03.xlsx")
    assert [archive.add(each) for each in (run, tomorrow, run)] == [1, 2, 3]
    archive.name(1, "Storm warning")

    def found(words):
        return [entry.number for entry in Catalogue(archive.entries()).find(words)]

    assert (found("2026-03-03"), found("STORM 2026-03"), found("north")) == ([3, 1], [1], [3, 2, 1])
    archive.remove([3])
    assert (archive.add(run, once=True), archive.add(run)) == (1, 4)
    with pytest.raises(UserError, match="no run 3"):
        archive.remove([1, 3])
    assert found("") == [4, 2, 1]


def test_windows_that_write_at_once_lose_nothing(run):
    with ThreadPoolExecutor(4) as pool:
        numbers = list(pool.map(lambda _: Archive().add(run), range(12)))
    assert sorted(numbers) == list(range(1, 13))


def test_a_kill_in_the_middle_of_a_write_leaves_the_archive_as_it_was(run):
    archive = Archive()
    archive.add(run)
    script = """if True:
        import os, pathlib, sys
        from rgd_desktop.document.archive.database import transaction
        with transaction(pathlib.Path(sys.argv[1]), writes=True) as database:
            database.execute("UPDATE contents SET inputs = '', result = zeroblob(8000000)")
            os._exit(9)
    """
    assert subprocess.run([sys.executable, "-c", script, archive.path]).returncode == 9
    assert archive.path.stat().st_size > 1e6
    assert archive.run(1).result.total_cost == run.result.total_cost


def test_a_full_disk_is_named_and_costs_only_the_new_run(run, monkeypatch):
    archive, connect = Archive(), sqlite3.connect
    archive.add(run)

    def with_no_room(*arguments, **choices):
        database = connect(*arguments, **choices)
        database.execute("PRAGMA max_page_count = 1")
        return database

    with monkeypatch.context() as patch, pytest.raises(UserError, match="disk is full"):
        patch.setattr(sqlite3, "connect", with_no_room)
        patch.setattr(store, "pack", lambda _: bytes(100_000))
        archive.add(run)
    assert [entry.number for entry in archive.entries()] == [1] and archive.add(run) == 2


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("PRAGMA user_version = 99", "newer release"),
        ("UPDATE contents SET result = substr(result, 1, 200)", "damaged"),
    ],
)
def test_what_cannot_be_trusted_is_refused(run, damage, words):
    Archive().add(run)
    with closing(sqlite3.connect(Archive().path)) as database, database:
        database.execute(damage)
    with pytest.raises(UserError, match=words):
        Archive().run(1)


def test_inputs_that_are_now_read_otherwise_are_audited_again(run):
    def reopened(key, value):
        tables = run.tables.with_value(UNITS, "G1", key, value)
        return Archive().run(Archive().add(replace(run, tables=tables))).result

    result = reopened("maximum", 300)
    assert (result.status, result.lower_bound, result.audit.passed) == ("feasible", None, True)
    with pytest.raises(UserError, match="fails the audit"):
        reopened("maximum", 10)


def test_an_archive_of_the_first_schema_still_opens():
    archive = Archive()
    shutil.copy(Path(__file__).with_name("archive_1.sqlite"), archive.path)
    [entry], [revision] = archive.entries(), archive.revisions("2026-03-03")
    assert (entry.label, entry.revision, revision.issued_by) == ("Morning", 1, "Day shift")
    result = archive.run(1).result
    # G1 gives the 101, 102 and 103 MW of demand, less 60 MW of wind, at $10/MWh.
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(1260))


def test_a_run_opens_again_though_part_of_its_file_was_left_out(run):
    notes = read_tables(Path(__file__).parents[1] / "cases/pglib/pglib_opf_case5_pjm.m").notes
    back = Archive().run(Archive().add(replace(run, tables=run.tables.with_notes(notes))))
    assert "angle limits" in dict(totals(back.tables))["Left out"]
