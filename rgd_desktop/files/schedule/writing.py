"""Exporting a result whole, as a workbook or as CSV files."""

from pathlib import Path

from rgd_desktop.files.case import add_case_sheets
from rgd_desktop.files.case.kept_prices import prices_to_keep
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schedule import charts, sheet_schema
from rgd_desktop.files.schedule.result_tables import result_tables
from rgd_desktop.files.schedule.summary import printed_title
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.files.tabular import GENERAL, Table, new_workbook, write_csv_folder
from solver.data.case import Case
from solver.data.result import Result

CSV_NAMES = [f"{name}.csv" for name in sheet_schema.MEANINGS if name not in sheet_schema.NOT_TABLES]


def write_schedule(
    path: Path, tables: CaseTables, case: Case, result: Result, *, source: Path | None = None
) -> None:
    """`tables` and `case` are what was solved."""
    results = {table.name: table for table in result_tables(case, result, tables.warnings)}
    sheets = [*results, sheet_schema.CHARTS, sheet_schema.CASE_SHEETS]
    meanings = [row for row in sheet_schema.MEANINGS.items() if row[0] in sheets]
    with new_workbook(path, keep=[source], title=printed_title(case)) as book:
        book.add_table(results.pop(sheet_schema.SUMMARY), page_wide=True).page_setup.fitToHeight = 1
        charts.add_chart_sheet(book, results)
        for name, table in results.items():
            if name == sheet_schema.WORST_CASE.sheet:
                book.begin_appendix()
            book.add_table(table, page_wide=name == sheet_schema.TOTALS)
        book.add_table(Table(sheet_schema.GUIDE, ("Sheet", "Holds"), meanings))
        add_case_sheets(book, tables, IN_SCHEDULE)
        if (kept := prices_to_keep(tables, case)).rows:
            book.add_table(Table(IN_SCHEDULE + kept.name, kept.columns, kept.rows, GENERAL))


def write_schedule_csv(
    folder: Path, tables: CaseTables, case: Case, result: Result, *, source: Path | None = None
) -> list[Path]:
    """Write one file for each of the workbook's result sheets."""
    results = list(result_tables(case, result, tables.warnings))
    # An earlier export may have had sheets that this one lacks, such as those of its stores.
    was_export = (folder / f"{sheet_schema.SUMMARY}.csv").is_file()
    earlier = [folder / name for name in CSV_NAMES if was_export]
    return write_csv_folder(folder, results, [source] if source else [], earlier)
