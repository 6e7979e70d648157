"""What this release saves, every later one opens whole. Never write the files in released/ again.

Their day has every sheet of format 2, and leaves the curtailment prices of W1 to the defaults.
"""

import shutil
from copy import copy
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
import pytest

from rgd_desktop.document.archive.store import Archive
from rgd_desktop.files.case import prices, read_case, read_tables, valid_case
from rgd_desktop.files.case.kept_prices import KEPT_PRICES
from rgd_desktop.files.importers.mapping import load_mapping
from rgd_desktop.files.schedule import open_schedule, verify_schedule, write_schedule
from rgd_desktop.files.schedule.hashes import case_hash
from rgd_desktop.files.schema import BUSES, RENEWABLES
from tests.small_tables import two_bus_tables
from tests.solved_runs import solved
from tests.workbooks import editing, save_rows, sheet_rows

RELEASED = Path(__file__).with_name("released")
PRICE = "Curtailment price ($/MWh)"


@pytest.fixture(params=[0.37, 1.9])
def other_defaults(request, monkeypatch):
    monkeypatch.setattr(prices, "CURTAILMENT_SHARE", request.param)
    monkeypatch.setattr(prices, "REALTIME_CURTAILMENT_SHARE", request.param / 3)


def assert_whole(case, result):
    assert (result.status, result.audit.passed) == ("optimal", True)
    assert (result.total_cost, result.lower_bound) == pytest.approx(
        (79_875.68, 79_858.55), abs=0.01
    )
    assert result.schedule.prices is not None and result.schedule.shadow_prices
    assert result.schedule.plan.caps[1, 0] == pytest.approx(110)
    assert case.renewables.curtailment_price.tolist() == [37.7, 51]
    assert result.remedies == ("Raise the limit of L1 by 5 MW.",)


def test_a_case_of_format_2():
    tables = read_tables(RELEASED / "case_2.xlsx")
    assert [table.name for table in tables if not table.rows] == [BUSES.name]
    case, _ = valid_case(tables)
    assert (str(case.start), case.time_zone) == ("2026-03-03 06:00:00", "Europe/Berlin")
    assert (case.n1_security, len(case.pins), len(case.storage), len(case.links)) == (True, 1, 2, 2)


def edits_of(record):
    """For each field, at any depth, its name and the record with that field alone changed."""
    for field in fields(record):
        value = getattr(record, field.name)
        if is_dataclass(value):
            edits = list(edits_of(value))
        elif isinstance(value, tuple) and value and is_dataclass(value[0]):
            edits = [(name, (new, *value[1:])) for name, new in edits_of(value[0])]
        elif isinstance(value, np.ndarray | float | int):
            edits = [("", np.where(np.isfinite(value), 1.0 + 2 * np.abs(value), 7.0))]
        else:
            edits = [("", ("other",) if isinstance(value, tuple) else "other")]
        for name, new in edits:
            edited = copy(record)
            object.__setattr__(edited, field.name, new)
            yield f"{field.name} {name}".strip(), edited


def test_the_hash_of_a_case_covers_all_but_its_descriptions():
    case = read_case(RELEASED / "case_2.xlsx")
    unseen = {name for name, edited in edits_of(case) if case_hash(edited) == case_hash(case)}
    assert unseen == {
        *("name", "source", "remedies", "buses titles", "buses coordinates"),
        *("units owner", "units technology", "renewables owner", "renewables technology"),
    }


def test_a_schedule_of_format_2(other_defaults):
    assert_whole(*open_schedule(RELEASED / "schedule_2.xlsx")[1:])
    verdict = verify_schedule(read_case(RELEASED / "case_2.xlsx"), RELEASED / "schedule_2.xlsx")
    [note] = verdict.notes
    assert verdict.audit.passed and "prices that it was solved with" in note


def test_an_archive_of_schema_1(other_defaults):
    archive = Archive()
    shutil.copy(RELEASED / "archive_1.sqlite", archive.path)
    run, [revision] = archive.run(1), archive.revisions("2026-03-03")
    assert_whole(run.case, run.result)
    assert (revision.issued_by, revision.farms[0].owner) == ("Day shift", "Gale & Co")


def test_a_mapping_of_version_2(tmp_path):
    sheets = {
        "Plant": [
            ["Unit", "Bus", "Min", "Max", "a", "Remark", "Derate"],
            ["G1", "node01", 0, 200, 0.02, 1, 50],
        ],
        "Load": [["Time", "Town"], ["07:00", 90_000], ["08:00", 80_000]],
        "Wind": [["Time", 1], ["07:00", 10], ["08:00", 20]],
    }
    mapping = load_mapping(RELEASED / "mapping_2.json")
    case, problems = valid_case(read_tables(save_rows(tmp_path / "ours.xlsx", sheets), mapping))
    assert (case.units.cost[0], case.demand.tolist(), case.start.hour) == (20, [[90, 80]], 6)
    assert case.renewables.upper.tolist() == [[13, 26]]
    assert any(p.severity == "warning" and "ignored: Derate" in p.cause for p in problems)


@pytest.fixture
def unpriced(tmp_path):
    """A run that was solved with the default prices, and its export."""
    tables = two_bus_tables()
    for key in ("planned_curtailment_cost", "realtime_curtailment_cost"):
        tables = tables.with_value(RENEWABLES, "W1", key, None)
    run = solved(tables)
    write_schedule(tmp_path / "s.xlsx", run.tables, run.case, run.result)
    return run, tmp_path / "s.xlsx"


def test_default_prices_stay_blank_until_the_defaults_move(unpriced, monkeypatch):
    (run, path), number = unpriced, Archive().add(unpriced[0])
    for tables in (open_schedule(path).tables, Archive().run(number).tables):
        assert tables[RENEWABLES].column(PRICE) == (None,)
    monkeypatch.setattr(prices, "CURTAILMENT_SHARE", prices.CURTAILMENT_SHARE + 1)
    for saved in (open_schedule(path), Archive().run(number)):
        assert saved.tables[RENEWABLES].column(PRICE) == (*run.case.renewables.curtailment_price,)
        assert saved.result.lower_bound == run.result.lower_bound
        assert "are now entered for W1" in saved.tables.notes[-1].cause


def test_a_price_that_was_entered_since_is_another_case(unpriced, tmp_path):
    run, path = unpriced
    case, _ = valid_case(run.tables.with_value(RENEWABLES, "W1", "curtailment_price", 999))
    assert "differs from the one that was solved" in verify_schedule(case, path).notes[0]
    with editing(path, tmp_path / "edited.xlsx") as sheets:
        header, farm = sheets["Case Renewables"]
        farm[header.index(PRICE)] = 999
    assert f"Case {KEPT_PRICES}" in sheet_rows(tmp_path / "edited.xlsx")
    assert read_case(tmp_path / "edited.xlsx").renewables.curtailment_price.tolist() == [999]
