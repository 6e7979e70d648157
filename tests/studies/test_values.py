import pytest
from hypothesis import given
from hypothesis import strategies as st

from rgd_desktop.studies.values import parse_deviations, parse_values
from solver.errors import UserError
from solver.studies.random_days import Deviation, Scale


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,0.5,0.3", (1, 0.5, 0.3)),
        (" 1, 2; 2 3 ", (1, 2, 3)),
        ("0:0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("16:24:5,30", (16, 21, 30)),
    ],
)
def test_values_and_ranges(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize("text", ["", "-1", "nan", "inf", "x", "1:2", "3:1:1", "0:1:0", "0,5; 1,5"])
def test_wrong_values_are_refused(text):
    with pytest.raises(UserError):
        parse_values(text)


def test_deviations_in_each_unit():
    assert parse_deviations("30, 40 MW, 10 %, 50% band") == (
        Deviation(30),
        Deviation(40),
        Deviation(10, Scale.FORECAST),
        Deviation(50, Scale.BAND),
    )


@given(st.text("0123456789.,:;e- %band", max_size=12))
def test_any_text_gives_sound_values_or_a_message(text):
    for parse in (parse_values, lambda text: [each.size for each in parse_deviations(text)]):
        try:
            values = parse(text)
        except UserError:
            continue
        assert 0 < len(values) <= 1000
        assert all(0 <= value <= 1e6 for value in values)
