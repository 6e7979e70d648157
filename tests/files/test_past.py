import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.files.past import fit_history, match_columns, read_history_file
from solver.bands import Target
from solver.checks import require_valid
from solver.errors import UserError
from tests.histories import history_files, hourly_history, wind_case, write_history

CASE = wind_case()
JUNK = [
    b"",
    b",",
    b"\n",
    b"-",
    b"9" * 12,
    b"e308",
    b"nan",
    b'"',
    b"\x00",
    b"\xff",
    b";",
    b"x",
    b":",
]


def fit(forecasts, actuals, target=Target.FARM_PERIODS):
    files = [read_history_file(path, CASE) for path in (forecasts, actuals)]
    return fit_history(CASE, *files, match_columns(CASE, *files), 0.9, target)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return history_files(tmp_path_factory.mktemp("history"), days=13)


def write_undated(path, values):
    rows = (f"{k + 1},{first},{second}" for k, (first, second) in enumerate(values.T))
    path.write_text("\n".join(["Period,W1,W2", *rows]))
    return path


@pytest.mark.parametrize(
    "write",
    [
        lambda path, actual: write_history(path, np.repeat(actual, 4, axis=1), minutes=15),
        lambda path, actual: write_history(path, actual, first=1),
        lambda path, actual: write_history(path, actual[::-1], names=("w2", "w1")),
        lambda path, actual: write_undated(path, np.repeat(actual, 2, axis=1)),
    ],
    ids=["quarter-hours", "hour-ending", "other order and case", "undated half-hours"],
)
def test_other_layouts_of_the_actuals_give_the_same_band(clean, tmp_path, write):
    expected, found = fit(*clean), fit(clean[0], write(tmp_path / "a.csv", hourly_history(13)[1]))
    assert found.case.renewables.lower == pytest.approx(expected.case.renewables.lower)
    assert found.held_out == expected.held_out


def test_unknown_names_are_listed_beside_the_case_s(tmp_path):
    with pytest.raises(UserError, match="case has W1 and W2, and both files have North and South"):
        fit(*history_files(tmp_path, names=("North", "South")))


def test_undated_files_of_different_lengths_are_refused(clean, tmp_path):
    with pytest.raises(UserError, match="cannot be paired in order"):
        fit(clean[0], write_undated(tmp_path / "a.csv", hourly_history(14)[1]))


@settings(max_examples=60)
@given(
    side=st.integers(0, 1),
    target=st.sampled_from(Target),
    damage=st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 1, 4, 40, 20000]), st.sampled_from(JUNK)),
        min_size=1,
        max_size=3,
    ),
)
@pytest.mark.filterwarnings("error")
def test_damaged_history_ends_in_a_message_or_a_valid_case(clean, side, target, damage):
    data = clean[side].read_bytes()
    for place, length, junk in damage:
        start = int(place * len(data))
        data = data[:start] + junk + data[start + length :]
    paths = list(clean)
    paths[side] = clean[side].with_name("damaged.csv")
    paths[side].write_bytes(data)
    try:
        result = fit(*paths, target)
    except UserError as error:
        assert len(str(error)) > 20
    else:
        require_valid(result.case)
        assert 0 <= result.held_out.farm_periods <= 1
