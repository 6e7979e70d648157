from dataclasses import replace
from datetime import datetime

from rgd_desktop.cli.results import result_object, result_text
from tests.views.examples import ring_case, unlike_numbers


def test_the_terminal_gives_the_day_the_remedies_and_the_full_cost():
    case = replace(ring_case(), start=datetime(2026, 3, 3, 6))
    result = unlike_numbers(case, remedies=("Demand was lowered by 701 MWh.",), caps_settled=False)
    text = " ".join(result_text(case, result).split())
    assert "Day: Tuesday 2026-03-03 from 06:00" in text and " 1 06:00-06:30 " in text
    assert "701 MWh" in text and "not settled" in text
    assert "Total cost $1,000.00" in text and "no-load $1,070.00" in text
    answer = result_object(case, result)
    assert (answer["full_cost"], answer["caps_settled"]) == (1070, False)
