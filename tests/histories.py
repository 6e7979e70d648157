"""Made-up past forecasts and actuals, whose errors are known."""

import datetime as dt

import numpy as np

from tests.builders import make_case, make_farms, make_units

CAPACITY = 200.0


def wind_case(**settings):
    """Two farms with a band of ±5%, whose forecast climbs from 10 to 190 MW over the day."""
    forecast = np.tile(np.linspace(10, 190, 24), (2, 1))
    farms = make_farms(forecast, 0.95 * forecast, 1.05 * forecast, capacity=CAPACITY)
    return make_case(make_units([900], [10]), np.full((1, 24), 500), farms, **settings)


def hourly_history(days, seed=0):
    """Each actual lies evenly between 60% and 120% of its forecast, and within the capacity."""
    rng = np.random.default_rng(seed)
    forecast = rng.uniform(1, CAPACITY, (2, 24 * days)).round(1)
    return forecast, np.minimum(forecast * rng.uniform(0.6, 1.2, forecast.shape), CAPACITY).round(1)


def history_rows(values, minutes=60, first=0, names=("W1", "W2")):
    """A header, then a row for each reading. `first` counts steps from midnight."""
    start, step = dt.datetime(2030, 1, 1), dt.timedelta(minutes=minutes)
    rows = [[start + (first + k) * step, *row] for k, row in enumerate(values.T.tolist())]
    return [["Time", *names], *rows]


def write_history(path, values, **layout):
    lines = (",".join(map(str, row)) for row in history_rows(values, **layout))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def history_files(folder, days=16, **layout):
    forecast, actual = hourly_history(days)
    return (
        write_history(folder / "forecasts.csv", forecast, **layout),
        write_history(folder / "actuals.csv", actual, **layout),
    )
