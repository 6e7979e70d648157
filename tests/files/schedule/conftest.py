from types import SimpleNamespace

import pytest

from rgd_desktop.files.case import read_tables, valid_case
from rgd_desktop.files.schedule import write_schedule
from rgd_desktop.locations import sample_path
from solver.data.result import Options
from solver.solve import solve


@pytest.fixture(scope="session")
def paper(tmp_path_factory):
    """The paper's example, solved and exported."""
    tables = read_tables(sample_path("ieee39_paper"))
    case, _ = valid_case(tables)
    result = solve(case, Options(gap=1e-7))
    path = tmp_path_factory.mktemp("paper") / "schedule.xlsx"
    write_schedule(path, tables, case, result)
    return SimpleNamespace(tables=tables, case=case, result=result, path=path)
