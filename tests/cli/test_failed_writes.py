"""A folder that cannot be written is refused before the work. A later failure loses no answer."""

import errno
import json
from pathlib import Path

import pytest

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import tables_from_case, write_case
from solver.errors import UserError
from tests.histories import history_files, wind_case
from tests.small_tables import hourly_tables

pytestmark = pytest.mark.usefixtures("solved_inline")

COMMANDS = {
    "solve day.xlsx -o out/x.xlsx": "total_cost",
    "solve day.xlsx --csv out": "total_cost",
    "solve day.xlsx --farm-caps out": "total_cost",
    "commit day.xlsx -o out/x.xlsx": "commitment",
    "bands wind.xlsx {} {} -o out/x.xlsx": "lower",
    "study caps day.xlsx -o out/x.xlsx": "tables",
    "study caps day.xlsx --csv out": "tables",
}
"""Each with a key that holds its answer."""


@pytest.fixture
def refused(tmp_path, monkeypatch, capsys):
    """Runs a command that must fail and write nothing, and gives its object."""
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()
    write_case(hourly_tables(3), Path("day.xlsx"))
    write_case(tables_from_case(wind_case()), Path("wind.xlsx"))
    names = [path.name for path in history_files(tmp_path)]

    def run(command):
        assert main([*command.format(*names).split(), "--json"]) == 2
        assert not any(Path("out").iterdir())
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "full"), UserError("The disk is full.")])
def test_the_answer_is_printed_though_its_export_fails(refused, monkeypatch, command, error):
    def fail(_):
        raise error

    monkeypatch.setattr("os.fsync", fail)
    answer = refused(command)
    assert answer[COMMANDS[command]] and "disk is full" in answer["export_error"]


@pytest.mark.parametrize("command", [*COMMANDS, "study batch day.xlsx --schedules out"])
def test_a_read_only_folder_is_refused_before_the_work(refused, monkeypatch, command):
    # A folder's permissions would stop neither root nor Windows.
    def deny(*_, **__):
        raise OSError(errno.EACCES, "denied")

    monkeypatch.setattr(Path, "touch", deny)
    answer = refused(command)
    assert answer["status"] == "invalid" and "you may not write there" in answer["message"]
