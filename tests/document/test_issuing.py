import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace

import pytest

from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.issuing import draft_revision, issue
from rgd_desktop.files.schema import RENEWABLES
from solver.errors import UserError
from tests.small_tables import with_rows
from tests.solved_runs import owned_tables, solved
from tests.workbooks import sheet_rows

TIMES = [f"2026-03-03 0{hour}:00" for hour in range(4)]


@pytest.fixture(scope="module")
def run():
    return solved(owned_tables())


def kept(run):
    return replace(run, number=Archive().add(run))


def capped(run, farm, period, cap):
    caps = run.result.schedule.plan.caps.copy()
    caps[farm, period] = cap
    schedule = replace(run.result.schedule, plan=replace(run.result.schedule.plan, caps=caps))
    return replace(run, result=replace(run.result, schedule=schedule))


def issued(run, folder, remark=""):
    return issue(Archive(), draft_revision(Archive(), run), "Shift lead", remark, folder)


def test_each_owner_gets_only_its_own_farms_and_what_changed(run, tmp_path):
    first = issued(kept(capped(run, 0, 0, 22)), tmp_path)
    assert [path.name for path in first] == [
        "Caps 2026-03-03 revision 1 Gale & Co.xlsx",
        "Caps 2026-03-03 revision 1 W3.xlsx",
    ]
    assert sheet_rows(first[0])["Caps"][:2] == [
        ["Period", "From", "To", "W1 (MW)", "W2 (MW)"],
        [1, *TIMES[:2], 22, "no limit"],
    ]
    gale, other = issued(kept(capped(capped(run, 0, 0, 22.01), 1, 2, 21)), tmp_path, "Line work")
    sheets = sheet_rows(gale)
    assert sheets["Changes"][1:] == [["W2", *TIMES[2:], "no limit", 21]]
    notice = dict(sheets["Notice"])
    assert (notice["Revision"], notice["Issued by"], notice["Remark"]) == (
        2,
        "Shift lead",
        "Line work",
    )
    assert dict(sheet_rows(other)["Notice"])["Changes"] == "No cap has changed since revision 1."
    with zipfile.ZipFile(other) as book:
        text = b"".join(map(book.read, book.namelist())).decode()
    assert not [word for word in (">W1", ">W2", "Gale", "North grid") if word in text]


def test_a_farm_that_stops_or_changes_hands_is_told_to_both_owners(run, tmp_path):
    issued(kept(run), tmp_path)
    tables = run.tables.with_value(RENEWABLES, "W3", "owner", "Gale & Co")
    tables = with_rows(tables, "Changes", ("Renewables", "W1", "In service", 1, 1, "no"))
    gale, former = map(sheet_rows, issued(kept(solved(tables)), tmp_path))
    assert gale["Caps"][1][3:] == ["out of service", "no limit", "no limit"]
    assert former["Changes"][1] == ["W3", *TIMES[:2], "no limit", "not listed"]


def test_an_issued_revision_never_changes(run, tmp_path):
    run = kept(run)
    rival = draft_revision(Archive(), kept(capped(run, 0, 0, 21)))
    first = issued(run, tmp_path / "first", "As approved")
    with pytest.raises(UserError, match="issued elsewhere meanwhile"):
        issue(Archive(), rival, "Night shift", "", tmp_path / "rival")
    assert not list((tmp_path / "rival").iterdir())
    again = issued(run, tmp_path / "again", "Another remark")
    assert list(map(sheet_rows, again)) == list(map(sheet_rows, first))
    with pytest.raises(UserError, match="was issued"):
        Archive().remove([run.number])
    with closing(sqlite3.connect(Archive().path)) as database:
        for edit in ("DELETE FROM revisions", "UPDATE revisions SET run = 2"):
            with pytest.raises(sqlite3.IntegrityError, match="never changes"):
                database.execute(edit)
    assert [entry.revision for entry in Archive().entries()] == [None, 1]


def test_each_day_and_each_case_counts_its_own_revisions(run, tmp_path):
    issued(kept(run), tmp_path)
    assert draft_revision(Archive(), kept(solved(owned_tables("2026-03-04")))).revision.number == 1
    renamed = draft_revision(Archive(), kept(replace(run, case=replace(run.case, name="South"))))
    assert renamed.revision.number == 1 and "North grid" in renamed.cautions[0]


def test_what_is_unaudited_undated_or_cannot_be_written_is_not_issued(run, tmp_path):
    unfinished = replace(run.result, audit=replace(run.result.audit, complete=False))
    (tmp_path / "file").touch()
    for refused, folder, words in (
        (replace(run, result=unfinished), tmp_path, "audit"),
        (replace(run, case=replace(run.case, start=None)), tmp_path, "no date"),
        (run, tmp_path / "file", "folder is needed"),
    ):
        with pytest.raises(UserError, match=words):
            issued(kept(refused), folder)
    assert not Archive().revisions("2026-03-03")
