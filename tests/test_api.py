import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import rgd_desktop as rgd
from rgd_desktop.locations import sample_path

MANUAL = Path(__file__).parents[1] / "docs" / "python.md"


def test_the_manuals_examples_run_and_name_the_whole_interface(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = MANUAL.read_text(encoding="utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, names)
    assert names["result"].total_cost == pytest.approx(9685.671, abs=0.01)
    assert names["halved"].total_cost == pytest.approx(9709.165, abs=0.01)
    plan = names["real_day"].schedule.plan
    assert plan.caps[0, 0] == pytest.approx(190) and plan.storage_reserve_up[0, 0] > 1
    assert names["real_day"].schedule.flows[0, 0] == 0
    assert all(f"`{name}" in text and hasattr(rgd, name) for name in rgd.__all__)


def test_an_export_replaces_no_case_and_belongs_to_its_own(tmp_path):
    source = shutil.copy(sample_path("ieee39_paper"), tmp_path)
    case = rgd.read_case(source)
    result = rgd.solve(case)
    with pytest.raises(rgd.UserError, match="never replaced"):
        rgd.write_schedule(source, case, result)
    with pytest.raises(rgd.UserError, match="not a schedule of this case"):
        rgd.write_schedule(tmp_path / "s.xlsx", replace(case, demand=case.demand * 1.1), result)
