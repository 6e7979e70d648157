"""Time a proven robust schedule against PyPSA's dispatch of the same day with no uncertainty.

    python -m tests.benchmarks.speed sample_data/ieee118_day.xlsx sample_data/grid2000.xlsx

Needs the `benchmark` extra. Both sides use HiGHS, and neither counts imports or reading the file.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from tests.benchmarks.measuring import median_run, print_header, print_row, timed_solve
from tests.benchmarks.peer import pypsa_dispatch
from tests.benchmarks.size_limits import with_farms


def timed_pypsa(case):
    # The first model that PyPSA builds pays for imports of its own.
    pypsa_dispatch(read_case(sample_path("ieee39_paper")))
    started = time.perf_counter()
    pypsa_dispatch(case)
    return {"seconds": time.perf_counter() - started}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument("--gap", type=float, help="without it, the caps are settled")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--farms", type=int, help="spread the wind over this many farms")
    parser.add_argument("--no-peer", action="store_true", help="leave PyPSA out")
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--temporal-budget", type=float, help="in place of each case's own")
    parser.add_argument("--repeats", type=int, default=3, help="the median run is shown")
    arguments = parser.parse_args()
    print_header(
        *("Case", "Status", "Cost ($)", "Gap", "First schedule (s)", "Best schedule (s)"),
        *("Gap proven (s)", "Iterations", "Memory (MB)", "PyPSA (s)", "PyPSA (MB)", "Ratio"),
    )
    for path in arguments.cases:
        case = read_case(path)
        if arguments.temporal_budget is not None:
            case = replace(case, temporal_budget=arguments.temporal_budget)
        if arguments.farms:
            case = with_farms(case, arguments.farms, arguments.farms / 3)
        asked = arguments.gap, arguments.time_limit, arguments.threads
        ours = median_run(arguments.repeats, timed_solve, case, *asked)
        peer = {"seconds": np.nan, "memory": np.nan}
        if not arguments.no_peer:
            peer = median_run(arguments.repeats, timed_pypsa, case)
        if not ours["schedules"]:
            print_row(path.stem, ours["status"])
            continue
        print_row(
            *(path.stem, ours["status"], f"{ours['cost']:,.0f}", f"{ours['gap']:.4%}"),
            *(f"{ours['schedules'][k][0]:.1f}" for k in (0, -1)),
            *(f"{ours['seconds']:.1f}", ours["iterations"], f"{ours['memory']:.0f}"),
            *(f"{peer['seconds']:.1f}", f"{peer['memory']:.0f}"),
            f"{ours['seconds'] / peer['seconds']:.2f}",
        )


if __name__ == "__main__":
    main()
