"""`rgd study backtest`, on days of three hours whose answers are worked on paper."""

import datetime as dt
import json
import signal
from pathlib import Path

import pytest

from rgd_desktop.cli import study
from rgd_desktop.cli.main import main
from tests.past_days import ARGUMENTS, FIRST_TESTED, save_history

pytestmark = pytest.mark.usefixtures("solved_inline")

CALM, STEADY, WINDY = [50, 10, 50], [50, 50, 50], [50, 50, 120]


@pytest.fixture
def backtest(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words="", code=0):
        flags = f"{ARGUMENTS} --dates {FIRST_TESTED}: --coverages 90% --gap 1e-6 {words} --json"
        assert main(["study", "backtest", *flags.split()]) == code, capsys.readouterr()
        return json.loads(capsys.readouterr().out)

    return run


def totals(answer, key):
    return [row[key] for row in answer["tables"]["Backtest"]]


def test_both_plans_against_a_calculation_on_paper(backtest):
    """The demand is 100 MW and the forecast 50 MW, with past errors of ±20 MW.

    The rule holds 5.5 MW, which the base unit (60 MW at $10) has. The band needs 20 MW, so the
    robust plan also runs the spare unit (10 to 100 MW at $20, and $100 a start).

    Rule: when the wind falls to 10 MW, the base unit gives 60 and 30 MWh are lost. It makes
    50 + 60 + 50, and on the next day 50 + 50 + 0 MWh.
    Robust: the spare unit makes 10 + 30 + 10 + 3 × 10 MWh and starts once, since it is still on at
    midnight. The base unit makes 40 + 60 + 40 + 40 + 40 + 0.
    """
    save_history([CALM, WINDY])
    answer = backtest("-o backtest.xlsx")
    assert totals(answer, "plan") == ["Rule 3% + 5%", "Robust 90%"]
    assert totals(answer, "real_cost") == pytest.approx([2600, 80 * 20 + 100 + 220 * 10])
    assert totals(answer, "unserved") == pytest.approx([30, 0])
    assert totals(answer, "cut_in_real_time") == pytest.approx([20, 30])
    assert totals(answer, "cut_by_caps") == pytest.approx([0, 0])
    assert totals(answer, "in_set") == [None, 0]
    assert "50.00% more" in answer["findings"][0]
    assert Path("backtest.xlsx").exists()


def test_a_day_s_plan_knows_nothing_of_that_day_or_later_ones(backtest, solved_inline):
    for actuals in ([STEADY, STEADY], [[0, 0, 0], [120, 120, 120]]):
        save_history(actuals)
        solved_inline.clear()
        backtest("--fresh")
        farms = solved_inline[2].renewables
        assert (farms.lower.tolist(), farms.upper.tolist()) == ([[30] * 3], [[70] * 3])


def test_a_band_that_cannot_be_covered_falls_back_on_the_rule_and_says_so(backtest):
    save_history([STEADY], spare=0)
    answer = backtest()
    assert totals(answer, "fallback_days") == [0, 1]
    assert totals(answer, "real_cost") == pytest.approx([1500, 1500])
    assert "Robust 90% had no plan on 1 day" in answer["findings"][0]
    assert "planned by: Rule 3% + 5%" in answer["warnings"][0]


def test_it_resumes_from_the_day_at_which_it_stopped(backtest, solved_inline, monkeypatch):
    save_history([CALM, WINDY])

    def stop_in_the_robust_task(news):
        if news.done == 3:
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(study, "UpdateLines", lambda: stop_in_the_robust_task)
        stopped = backtest(code=4)
    assert totals(stopped, "days") == [1, 1]
    assert totals(backtest(), "real_cost") == pytest.approx([2600, 3900])
    assert len(solved_inline) == 4
    save_history([CALM, STEADY])
    backtest()
    assert len(solved_inline) == 6


def test_a_gap_in_the_history_ends_a_task(backtest):
    save_history([STEADY, [50, "", 50], STEADY])
    answer = backtest()
    assert totals(answer, "days") == [2, 2]
    assert totals(answer, "start_cost") == [0, 200]
    assert any("left out because of a gap" in note for note in answer["notes"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--rules 3", "not a reserve rule"),
        ("--coverages 20%", "coverage outside"),
        ("--dates tomorrow", "not a date"),
        (f"--dates {FIRST_TESTED + dt.timedelta(9)}", "has no day"),
        ("--dates 2030-01-01:", "fitted from earlier days"),
        ("--demand-columns North", "no column North"),
        ("--demand actuals.csv --forecasts demand.csv", "named after a renewable"),
        ("--forecasts forecasts.csv", "given again"),
        ("-o actuals.csv", "never replaced"),
    ],
)
def test_a_wrong_request_is_refused_before_any_day(backtest, solved_inline, words, cause):
    save_history([STEADY])
    assert cause in backtest(words, 2)["message"]
    assert not solved_inline


def test_demand_in_another_unit_or_by_unknown_zones_is_refused(backtest):
    save_history([STEADY])
    text = Path("demand.csv").read_text()
    Path("demand.csv").write_text(text.replace(",100", ",100000"))
    assert "Check that it is in MW" in backtest(code=2)["message"]
    Path("demand.csv").write_text(text.replace("Total", "North,South").replace(",100", ",70,30"))
    assert "not the case's buses" in backtest(code=2)["message"]
    assert totals(backtest("--demand-columns North,South"), "real_cost")[0] == pytest.approx(1500)
