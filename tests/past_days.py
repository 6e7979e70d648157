"""A small grid and its history, saved in the present folder for a backtest."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.case import tables_from_case, write_case
from tests.builders import make_case, make_farms, make_units

ARGUMENTS = "grid.xlsx --demand demand.csv --forecasts forecasts.csv --actuals actuals.csv"
FIRST_TESTED = dt.date(2030, 1, 3)
_EARLIER = [[30, 70, 30], [70, 30, 70]] * 8
"""Sixteen "days" of three hours, which fill the two dates before the first that is tested."""


def save_history(actuals, spare=100, quick_start=False):
    """Every forecast is 50 MW, and every demand 100 MW."""
    units = make_units(
        [60, spare],
        [10, 20],
        minimum=[0, spare / 10],
        start_cost=[0, 100],
        initial_output=[50, 0],
        regulation_up_cost=[1, 20],
    )
    units = replace(units, quick_start=np.array([False, quick_start]))
    wind = [[50] * 3]
    farm = make_farms(wind, wind, wind, capacity=150, realtime_curtailment_cost=0)
    case = make_case(units, [[100] * 3], farm)
    write_case(tables_from_case(case), Path("grid.xlsx"))
    readings = [reading for day in (*_EARLIER, *actuals) for reading in day]
    for name, column, values in (
        ("demand", "Total", [100] * len(readings)),
        ("forecasts", "W1", [50] * len(readings)),
        ("actuals", "W1", readings),
    ):
        times = (dt.datetime(2030, 1, 1) + dt.timedelta(hours=k) for k in range(len(values)))
        lines = (
            f"{time:%Y-%m-%d %H:%M},{value}" for time, value in zip(times, values, strict=True)
        )
        Path(f"{name}.csv").write_text("\n".join([f"Time,{column}", *lines]))
    return case
