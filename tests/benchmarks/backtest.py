"""What robust plans really cost on RTS-GMLC's wind, beside the reserve rule.

    python -m tests.benchmarks.backtest FOLDER [any flags of rgd study backtest]

It writes the grid, with its turbines as quick-start units and the default curtailment prices, and
each bus's demand. It then runs `rgd study backtest` on those and on FOLDER's published series, over
a week of each season. Those weeks had no part in choosing any default: keep it so.
"""

import datetime as dt
import sys
import tempfile
from pathlib import Path

from rgd_desktop.cli.main import main as rgd
from rgd_desktop.files.case import tables_from_case, write_case
from tests.benchmarks.rts_gmlc_year import FIRST_DAY, RENEWABLE_FILES, Year

TEST_WEEKS = (
    "2020-02-10:2020-02-16,2020-05-11:2020-05-17,2020-08-10:2020-08-16,2020-11-09:2020-11-15"
)


def write_demand(year, case, path):
    loaded = year.demand.any(axis=(1, 2))
    start = dt.datetime.combine(FIRST_DAY, dt.time())
    rows = [["Time", *(name for name, kept in zip(case.buses.names, loaded, strict=True) if kept)]]
    for hour, powers in enumerate(year.demand[loaded].reshape(loaded.sum(), -1).T.tolist()):
        rows.append([start + dt.timedelta(hours=hour), *powers])
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")


def main(folder, *flags):
    year, folder = Year(folder), Path(folder)
    case = year.day(FIRST_DAY, coverage=0, quick_start=True, default_prices=True)
    with tempfile.TemporaryDirectory() as scratch:
        grid, demand = Path(scratch, "rts_gmlc.xlsx"), Path(scratch, "demand.csv")
        write_case(tables_from_case(case), grid)
        write_demand(year, case, demand)
        words = ["study", "backtest", grid, "--demand", demand, "--dates", TEST_WEEKS]
        words += ["--forecasts", *(folder / f"DAY_AHEAD_{kind}.csv" for kind in RENEWABLE_FILES)]
        words += ["--actuals", folder / "REAL_TIME_wind.csv", "--coverages", "90%", *flags]
        return rgd(list(map(str, words)))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
