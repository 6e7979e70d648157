from dataclasses import replace

import pytest
from pypdf import PdfReader

from rgd_desktop.files.atomic import WriteError
from rgd_desktop.views.report import write_report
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
