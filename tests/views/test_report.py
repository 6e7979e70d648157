from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from rgd_desktop.files.atomic import WriteError
from rgd_desktop.views.report.contents import write_report
from rgd_desktop.worker import Worker
from solver.control import Interrupted
from solver.data.result import Status
from tests.views.examples import named, ring_case, unlike_numbers


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_a_worker_writes_the_figures_limits_and_caps_with_names_as_typed(
    qtbot, tmp_path, congested
):
    (case, result), path, worker = congested, tmp_path / "report.pdf", Worker()
    with qtbot.waitSignal(worker.succeeded, timeout=60_000):
        worker.start(lambda job: write_report(path, named(case, "<b>x"), result))
    text, caps = text_of(path), result.schedule.plan.caps
    assert text.count("<b>x") > 5
    assert f"Total cost ${result.total_cost:,.2f}" in text
    assert f"{(case.renewables.upper - caps).sum() / 2:.1f} MWh" in text
    assert "Line <b>x (<b>x → 2) 2 100.0" in text
    assert f"2 {caps[0, 1]:.1f} {caps[1, 1]:.1f}" in text


def test_a_long_table_runs_on_and_loses_no_cap(qtbot, tmp_path):
    case = ring_case(farms=9, periods=96, period_hours=0.25)
    result = unlike_numbers(case, status=Status.FEASIBLE, message="Stopped by you.")
    write_report(tmp_path / "report.pdf", case, result)
    text = text_of(tmp_path / "report.pdf")
    assert "not proven the cheapest" in text and "Stopped by you." in text
    assert "Caps (MW), 21:00–24:00" in text
    assert " ".join(["W9", *(f"{cap:.1f}" for cap in result.schedule.plan.caps[8, 84:])]) in text
    assert "23:45–24:00" in text and text.count("Period Time") >= 2


def test_a_report_without_farms_lines_or_a_schedule(qtbot, tmp_path):
    case, path = ring_case(buses=1, farms=0, periods=1), tmp_path / "report.pdf"
    write_report(path, case, unlike_numbers(case))
    assert "This case has no renewables." in text_of(path)
    write_report(path, case, replace(unlike_numbers(case), status=Status.INFEASIBLE, schedule=None))
    assert "No robust schedule exists" in text_of(path)


def test_a_stopped_or_refused_report_leaves_the_old_file(qtbot, tmp_path, congested):
    path = tmp_path / "report.pdf"
    path.write_text("old")
    with pytest.raises(Interrupted):
        write_report(path, *congested, stop=lambda: True)
    with pytest.raises(WriteError):
        write_report(path, *congested, keep=[path])
    assert path.read_text() == "old"


def test_each_cap_has_its_own_decimals_and_a_long_name_is_printed_whole(qtbot, tmp_path):
    case = ring_case(farms=9, periods=12)
    farms, scale = case.renewables, np.array([0.01] + [1] * 8)[:, None]
    bands = {key: getattr(farms, key) * scale for key in ("lower", "forecast", "upper")}
    names = tuple(f"{'Long' * 12}_{k}" for k in range(9))
    case = replace(case, renewables=replace(farms, names=names, **bands))
    result = unlike_numbers(case)
    caps = result.schedule.plan.caps.copy()
    caps[:2, :2] = [[0.0123, np.inf], [1.26, np.inf]]
    plan = replace(result.schedule.plan, caps=np.minimum(caps, case.renewables.upper))
    write_report(
        tmp_path / "r.pdf", case, replace(result, schedule=replace(result.schedule, plan=plan))
    )
    text = text_of(tmp_path / "r.pdf").partition("A dash means no limit.")[2]
    assert "_0 0.012 –" in text and "_1 1.3 –" in text
    assert names[0] not in text and names[0] in text.replace(" ", "")
