"""Exporting a result whole, as a workbook or as CSV files."""

from pathlib import Path

from rgd_desktop.files.case import add_case_sheets
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schedule import charts, sheet_schema
from rgd_desktop.files.schedule.summary import summary_table
from rgd_desktop.files.schedule.tables import (
    audited_schedule,
    detail_tables,
    result_tables,
    series_table,
    totals_table,
)
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.files.tabular import Table, new_workbook, write_csv_folder
from solver.data.case import Case
from solver.data.result import Result


def write_schedule(
    path: Path,
    tables: CaseTables,
    case: Case,
    result: Result,
    *,
    source: Path | None = None,
    committed: bool = False,
) -> None:
    """`tables` and `case` are what was solved. `committed`: the solve chose the commitment."""
    schedule = audited_schedule(result)
    totals = totals_table(case, schedule)
    guide = Table(sheet_schema.GUIDE, ("Sheet", "Holds"), list(sheet_schema.MEANINGS.items()))
    with new_workbook(path, keep=[source]) as book:
        book.add_table(summary_table(case, result, schedule, committed), page_wide=True)
        curtailment = series_table(sheet_schema.CURTAILMENT, case, schedule)
        charts.add_chart_sheet(book, totals, curtailment)
        book.add_table(totals, page_wide=True)
        for table in detail_tables(case, result, schedule):
            book.add_table(table)
        book.add_table(guide, page_wide=True)
        add_case_sheets(book, tables, IN_SCHEDULE)


def write_schedule_csv(
    folder: Path, case: Case, result: Result, *, source: Path | None = None, committed: bool = False
) -> list[Path]:
    """Write one file for each of the workbook's result sheets."""
    tables = list(result_tables(case, result, committed))
    return write_csv_folder(folder, tables, [source] if source else [])
