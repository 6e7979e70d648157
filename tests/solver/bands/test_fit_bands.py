from dataclasses import replace

import numpy as np
import pytest

from solver.bands import Readings, Target, fit_bands, pair_readings
from solver.checks import require_valid
from solver.errors import UserError
from tests.histories import CAPACITY, hourly_history, wind_case


def readings(values, hours=1.0, start=0.0):
    starts = start + hours * np.arange(values.shape[1])
    return Readings(name="file", values=values, starts=starts, hours=hours)


def paired(forecast, actual, case=None, **clock):
    farms = np.arange(len(forecast))
    return pair_readings(case or wind_case(), farms, readings(forecast), readings(actual, **clock))


def fitted(forecast, actual, share=0.9, target=Target.FARM_PERIODS):
    return fit_bands(wind_case(), paired(forecast, actual), share, target)


def test_the_band_follows_the_errors_at_each_level_of_forecast():
    farms = fitted(*hourly_history(400)).case.renewables
    middle = (farms.forecast > 30) & (farms.forecast < 160)
    assert (farms.lower / farms.forecast)[middle] == pytest.approx(0.63, abs=0.02)
    assert (farms.upper / farms.forecast)[middle] == pytest.approx(1.17, abs=0.02)
    assert farms.upper[:, -1].tolist() == [CAPACITY, CAPACITY]


@pytest.mark.parametrize("share", [0.5, 0.8, 0.95])
def test_the_chosen_share_of_farm_periods_is_met_on_days_held_out(share):
    fit = fitted(*hourly_history(400), share)
    require_valid(fit.case)
    assert fit.held_out.farm_periods == pytest.approx(share, abs=0.025)
    assert (fit.fitted_days, fit.held_out_days) == (302, 98)


def test_the_chosen_share_of_whole_days_is_met_on_days_held_out():
    fit = fitted(*hourly_history(1500), 0.8, Target.DAYS)
    assert fit.held_out.days == pytest.approx(0.8, abs=0.07)
    assert fit.case.temporal_budget < 24


def test_the_present_band_is_judged_on_the_same_days():
    forecast, actual = hourly_history(12)
    inside = np.abs(actual - forecast) <= 0.05 * forecast + 1e-9
    by_hand = inside.reshape(2, 12, 24)[:, [3, 7, 11]]
    present = fitted(forecast, actual).present
    assert present.farm_periods == pytest.approx(by_hand.mean())
    assert present.by_farm["W2"] == pytest.approx(by_hand[1].mean())


def test_a_day_that_overspends_a_budget_is_outside_the_set():
    forecast = hourly_history(12)[0]
    actual = forecast.copy()
    actual[:, 3 * 24] *= 0.96
    actual[0, 7 * 24 : 7 * 24 + 4] *= 0.96

    def days_inside(**budgets):
        case = wind_case(**budgets)
        return 3 * fit_bands(case, paired(forecast, actual), 0.9).present.days

    assert days_inside(spatial_budget=1.6, temporal_budget=3.2) == 3
    assert days_inside(spatial_budget=1.5, temporal_budget=3.2) == 2
    assert days_inside(spatial_budget=1.5, temporal_budget=3.1) == 1


def test_days_held_out_have_no_part_in_the_band():
    forecast, actual = hourly_history(12)
    changed = actual.copy()
    changed[:, 3 * 24 : 4 * 24] = 0
    first, second = fitted(forecast, actual), fitted(forecast, changed)
    assert np.array_equal(first.case.renewables.lower, second.case.renewables.lower)
    assert second.held_out.farm_periods < first.held_out.farm_periods - 0.2
    assert any("not 90.0%" in note for note in second.notes)


def test_nights_get_no_band_and_do_not_flatter_the_coverage():
    by_day = np.arange(24) >= 12
    forecast, actual = (series * np.tile(by_day, 400) for series in hourly_history(400))
    today = wind_case().renewables.forecast * by_day
    farms = replace(wind_case().renewables, forecast=today, lower=today, upper=today)
    case = replace(wind_case(), renewables=farms)
    fit = fit_bands(case, paired(forecast, actual), 0.8)
    assert not fit.case.renewables.upper[:, ~by_day].any()
    assert fit.held_out.farm_periods == pytest.approx(0.8, abs=0.03)
    assert fit.present.farm_periods < 0.03


def test_a_farm_with_no_history_keeps_its_band_and_its_share_of_the_budget():
    forecast, actual = hourly_history(30)
    fit = fitted(forecast[:1], actual[:1])
    assert np.array_equal(fit.case.renewables.lower[1], wind_case().renewables.lower[1])
    assert 1.5 < fit.case.spatial_budget <= 2
    assert any("no history for W2" in note for note in fit.notes)


def test_finer_actuals_are_averaged_and_only_shared_days_are_kept():
    forecast, actual = hourly_history(14)
    finer = np.repeat(0.5 * actual, 4, axis=1) * np.tile([0.9, 1.1, 1.2, 0.8], 14 * 24)
    past = paired(forecast, finer[:, 96:], hours=0.25, start=24)
    assert past.actual.reshape(2, -1) == pytest.approx(0.5 * actual[:, 24:])


def test_an_hourly_forecast_holds_for_its_four_quarters():
    forecast, actual = hourly_history(12)
    past = paired(forecast, actual, wind_case(period_hours=0.25))
    assert past.forecast.reshape(2, -1) == pytest.approx(np.repeat(forecast, 4, axis=1))


def test_a_code_for_a_missing_reading_is_a_gap():
    forecast, actual = hourly_history(14)
    actual[0, 5], actual[1, 6], actual[1, 7] = -999, 9999, -0.4
    past = paired(forecast, actual)
    assert np.isnan([past.forecast[0, 0, 5], past.actual[1, 0, 6]]).all()
    assert past.actual[1, 0, 7] == 0


def test_clocks_an_hour_apart_are_noticed():
    assert any("1 h earlier" in note for note in paired(*hourly_history(14), start=1).notes)


@pytest.mark.parametrize(
    ("factor", "clock", "words"),
    [
        (1000, {}, "cannot have produced"),
        (0.005, {}, "in MW"),
        (1, {"start": 24 * 10}, "share only 4 days"),
        (1, {"hours": 0.7}, "every 42 minutes"),
    ],
)
def test_a_history_that_does_not_fit_is_refused(factor, clock, words):
    forecast, actual = hourly_history(14)
    with pytest.raises(UserError, match=words):
        paired(forecast, factor * actual, **clock)
