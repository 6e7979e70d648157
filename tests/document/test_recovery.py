import json
from pathlib import Path

import numpy as np
import pytest

from rgd_desktop.document import edits
from rgd_desktop.document.open_case import Source
from rgd_desktop.document.recovery import RecoveryFile, UnsavedWork, read_unsaved_work
from rgd_desktop.files.problems import Problem, Severity
from solver.errors import UserError
from tests.small_tables import two_bus_tables


@pytest.fixture
def kept(tmp_path):
    tables = edits.with_texts(two_bus_tables(), "Units", {(0, 0): "机组", (1, 3): "half typed"})
    file = RecoveryFile(tmp_path / "recovery" / "work.json")
    file.wanted = UnsavedWork(tables, Source(tmp_path / "a.xlsx", (("a.xlsx", 1, 2),), True))
    file.flush()
    return file


def test_work_comes_back_exactly_with_its_mistakes(kept):
    assert read_unsaved_work(kept.path) == kept.wanted
    kept.wanted = None
    kept.flush()
    assert not kept.path.exists()


def test_work_comes_back_with_its_warnings(kept):
    notes = (
        Problem(Severity.WARNING, "Still yesterday's.", table="Forecast", about=("Demand",)),
        Problem(Severity.NOTE, "Left out.", table="Units", row=np.int64(1), what="a row"),
    )
    kept.wanted = UnsavedWork(two_bus_tables().with_notes(notes), None)
    kept.flush()
    assert read_unsaved_work(kept.path).tables.notes == notes


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 2}, "newer version"),
        ({"tables": {}}, "damaged"),
        ({"source": 3}, "damaged"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(kept, change, cause):
    kept.path.write_text(json.dumps(json.loads(kept.path.read_text()) | change))
    with pytest.raises(UserError, match=cause):
        read_unsaved_work(kept.path)


def test_work_kept_by_the_first_release_comes_back_with_the_new_sheets():
    work = read_unsaved_work(Path(__file__).with_name("unsaved_version_1.json"))
    assert work.tables == two_bus_tables().with_setting("Format version", 1)
