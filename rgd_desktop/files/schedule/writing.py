"""Exporting a result whole, as a workbook or as CSV files."""

from pathlib import Path

from rgd_desktop.files.case import add_case_sheets
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schedule import charts, sheet_schema
from rgd_desktop.files.schedule.tables import result_tables
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.files.tabular import Table, new_workbook, write_csv_folder
from solver.data.case import Case
from solver.data.result import Result

CSV_NAMES = [f"{name}.csv" for name in sheet_schema.MEANINGS if name not in sheet_schema.NOT_TABLES]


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
    results = {table.name: table for table in result_tables(case, result, committed)}
    guide = Table(sheet_schema.GUIDE, ("Sheet", "Holds"), list(sheet_schema.MEANINGS.items()))
    with new_workbook(path, keep=[source]) as book:
        book.add_table(results.pop(sheet_schema.SUMMARY), page_wide=True)
        charts.add_chart_sheet(book, results[sheet_schema.TOTALS], results["Curtailment"])
        for name, table in results.items():
            book.add_table(table, page_wide=name == sheet_schema.TOTALS)
        book.add_table(guide, page_wide=True)
        add_case_sheets(book, tables, IN_SCHEDULE)


def write_schedule_csv(
    folder: Path, case: Case, result: Result, *, source: Path | None = None, committed: bool = False
) -> list[Path]:
    """Write one file for each of the workbook's result sheets."""
    tables = list(result_tables(case, result, committed))
    # An earlier export may have had sheets that this one lacks, such as those of its stores.
    was_export = (folder / f"{sheet_schema.SUMMARY}.csv").is_file()
    earlier = [folder / name for name in CSV_NAMES if was_export]
    return write_csv_folder(folder, tables, [source] if source else [], earlier)
