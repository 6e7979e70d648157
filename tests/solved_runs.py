"""Small solved runs, for the archive and for issuing."""

from rgd_desktop.document.runs import Run
from rgd_desktop.files.case import valid_case
from rgd_desktop.files.schema import RENEWABLES
from solver.data.result import Options
from solver.solve import solve
from tests.small_tables import hourly_tables


def owned_tables(start="2026-03-03", periods=3):
    """Three farms of 20 ± 4 MW that are not worth capping. The first two have one owner."""
    tables = hourly_tables(periods, start).with_setting("Name", "North grid")
    farms = tables[RENEWABLES]
    farms = farms.with_rows((name, *farms.rows[0][1:]) for name in ("W2", "W3"))
    tables = tables.with_table(farms).with_series("Forecast", ["W2", "W3"], [[20] * periods] * 2)
    return tables.with_values(RENEWABLES, "owner", {"W1": "Gale & Co", "W2": "Gale & Co"})


def solved(tables):
    case, _ = valid_case(tables)
    result = solve(case, Options(gap=1e-6))
    return Run(case_title="day.xlsx", source=None, tables=tables, case=case, result=result)
