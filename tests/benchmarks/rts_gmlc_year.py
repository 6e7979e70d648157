"""Any day of 2020 as a case, from a folder of RTS-GMLC's published files (DOE/NREL/ALLIANCE).

    python -m tests.benchmarks.rts_gmlc_year FOLDER 2020-04-06 day.xlsx --quick-start

FOLDER holds bus.csv, branch.csv, gen.csv, the DAY_AHEAD_*.csv series and REAL_TIME_wind.csv. The
solar thermal plant, the battery and the DC line are left out. Only the wind is uncertain. Reserve
limits and prices are assumed as in sample_data/build_rts_gmlc.py.
"""

import csv
import datetime as dt
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.case import tables_from_case, write_case
from rgd_desktop.files.case.prices import default_curtailment_prices
from solver.bands import Past, fit_bands
from solver.data.case import Buses, Case, CostSteps, Lines, Renewables, Units

FIRST_DAY, HOURS = dt.date(2020, 1, 1), 24
RENEWABLE_FILES = ("wind", "pv", "rtpv", "hydro")
THERMAL_TYPES = ("CT", "CC", "STEAM", "NUCLEAR")
RESERVE_MINUTES = 30
RESERVE_SHARE_OF_COST = 0.1
PLANNED_CURTAILMENT_COST = 0.02
REALTIME_CURTAILMENT_COST = 0.2
FEWEST_PAST_DAYS = 28
"""A January day with fewer before it borrows the rest from December, so that any day can be run."""


class Year:
    """Series are in MW, [element, day, hour]."""

    def __init__(self, folder):
        self._folder = folder = Path(folder)
        buses, self._generators = _rows(folder / "bus.csv"), _rows(folder / "gen.csv")
        self._buses = tuple(row["Bus ID"] for row in buses)
        areas, loads = _series(folder / "DAY_AHEAD_regional_Load.csv")
        area = np.array([areas.index(row["Area"]) for row in buses])
        peak = _column(buses, "MW Load")
        self.demand = ((peak / np.bincount(area, peak)[area])[:, None, None] * loads[area]).round(3)
        series = [_series(folder / f"DAY_AHEAD_{kind}.csv") for kind in RENEWABLE_FILES]
        self.farms = tuple(name for names, _ in series for name in names)
        self.forecast = np.concatenate([values for _, values in series])
        self.wind, self.actual_wind = _series(folder / "REAL_TIME_wind.csv")
        assert self.farms[: len(self.wind)] == self.wind

    def day(self, date, *, coverage=0.9, quick_start=False, default_prices=False):
        """Every unit is on, and the state before the day is unknown. No coverage gives no band."""
        number = (dt.date.fromisoformat(str(date)) - FIRST_DAY).days
        if not 0 <= number < self.demand.shape[1]:
            raise ValueError(f"The files have no day {date}.")
        units = self._units(quick_start)
        case = Case(
            buses=Buses(names=self._buses),
            lines=self._lines(),
            units=units,
            renewables=self._renewables(self.forecast[:, number]),
            demand=self.demand[:, number],
            commitment=np.ones((len(units), HOURS), bool),
            spatial_budget=float(len(self.wind)),
            temporal_budget=float(HOURS),
            curtail_below_forecast=True,
            name=f"RTS-GMLC {date}",
            source="RTS-GMLC, DOE/NREL/ALLIANCE. Reserve limits and prices are assumed.",
        )
        if default_prices:
            case = with_prices(case, *default_curtailment_prices(units))
        return fit_bands(case, self._before(number), coverage).case if coverage else case

    def _before(self, number):
        days, farms = np.arange(min(number - FEWEST_PAST_DAYS, 0), number), len(self.wind)
        return Past(
            farms=np.arange(farms),
            names=self.wind,
            forecast=self.forecast[:farms, days],
            actual=self.actual_wind[:, days],
        )

    def _places(self, rows, column="Bus ID"):
        return np.array([self._buses.index(row[column]) for row in rows], np.intp)

    def _lines(self):
        rows = _rows(self._folder / "branch.csv")
        ratio = _column(rows, "Tr Ratio")
        return Lines(
            names=tuple(row["UID"] for row in rows),
            from_bus=self._places(rows, "From Bus"),
            to_bus=self._places(rows, "To Bus"),
            reactance=_column(rows, "X"),
            limit=_column(rows, "Cont Rating"),
            tap=np.where(ratio == 0, 1.0, ratio),
            shift=np.zeros(len(rows)),
        )

    def _units(self, quick_start):
        rows = [row for row in self._generators if row["Unit Type"] in THERMAL_TYPES]
        fuel, most = _column(rows, "Fuel Price $/MMBTU"), _column(rows, "PMax MW")
        least, ramp = _column(rows, "PMin MW"), _column(rows, "Ramp Rate MW/Min")
        # Heat rates are in BTU/kWh: the mean up to Min, then the rise along three segments.
        at_least, *slopes = (
            fuel * _column(rows, rate) / 1000 + _column(rows, "VOM")
            for rate in ("HR_avg_0", "HR_incr_1", "HR_incr_2", "HR_incr_3")
        )
        starts = np.array([most * _column(rows, f"Output_pct_{k}") for k in (1, 2)]).T
        rises = np.diff(np.round(slopes, 4), axis=0).T
        price = (RESERVE_SHARE_OF_COST * slopes[0]).round(4)
        units = Units(
            names=tuple(row["GEN UID"] for row in rows),
            bus=self._places(rows),
            minimum=least,
            maximum=most,
            cost=slopes[0].round(4),
            quadratic_cost=np.zeros(len(rows)),
            ramp_up=60 * ramp,
            ramp_down=60 * ramp,
            reserve_up_limit=RESERVE_MINUTES * ramp,
            reserve_down_limit=RESERVE_MINUTES * ramp,
            reserve_up_cost=price,
            reserve_down_cost=price,
            regulation_up_cost=price,
            regulation_down_cost=price,
            initial_output=np.full(len(rows), np.nan),
            no_load_cost=((at_least - slopes[0]) * least).round(2),
            start_cost=(
                fuel * _column(rows, "Start Heat Warm MBTU")
                + _column(rows, "Non Fuel Start Cost $")
            ).round(2),
            min_up=_column(rows, "Min Up Time Hr"),
            min_down=_column(rows, "Min Down Time Hr"),
            cost_steps=CostSteps(
                unit=np.nonzero(rises > 0)[0],
                start=starts[rises > 0].round(3),
                rise=rises[rises > 0],
            ),
        )
        turbines = np.array([row["Unit Type"] == "CT" for row in rows])
        return replace(units, quick_start=turbines) if quick_start else units

    def _renewables(self, forecast):
        by_name = {row["GEN UID"]: row for row in self._generators}
        rows = [by_name[name] for name in self.farms]
        return Renewables(
            names=self.farms,
            bus=self._places(rows),
            planned_curtailment_cost=np.full(len(rows), PLANNED_CURTAILMENT_COST),
            realtime_curtailment_cost=np.full(len(rows), REALTIME_CURTAILMENT_COST),
            capacity=np.maximum(_column(rows, "PMax MW"), self.forecast.max(axis=(1, 2))),
            forecast=forecast,
            lower=forecast,
            upper=forecast,
            technology=tuple(row["Category"] for row in rows),
        )


def with_prices(case, planned, realtime):
    """Curtailment priced in $/MWh alone."""
    one = np.ones(len(case.renewables))
    farms = replace(
        case.renewables,
        planned_curtailment_cost=0 * one,
        realtime_curtailment_cost=0 * one,
        curtailment_price=planned * one,
        realtime_curtailment_price=realtime * one,
    )
    return replace(case, renewables=farms)


def _rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _column(rows, name):
    return np.array([row[name] for row in rows], float)


def _series(path):
    """The names after Year, Month, Day and Period, and their hourly means."""
    with path.open(encoding="utf-8") as file:
        names = tuple(file.readline().strip().split(",")[4:])
        table = np.loadtxt(file, delimiter=",")
    an_hour = int(table[:, 3].max()) // HOURS
    return names, table[:, 4:].T.reshape(len(names), -1, HOURS, an_hour).mean(axis=3)


def main():
    parser = ArgumentParser(description="Build a day of RTS-GMLC as a case workbook.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("day", type=dt.date.fromisoformat)
    parser.add_argument("output", type=Path, metavar="CASE.xlsx")
    parser.add_argument("--coverage", type=float, default=0.9, help="of the bands; 0 for none")
    parser.add_argument("--quick-start", action="store_true", help="let idle turbines be called")
    parser.add_argument("--default-prices", action="store_true", help="for curtailment")
    arguments = parser.parse_args()
    case = Year(arguments.folder).day(
        arguments.day,
        coverage=arguments.coverage,
        quick_start=arguments.quick_start,
        default_prices=arguments.default_prices,
    )
    write_case(tables_from_case(case), arguments.output)
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
