"""Reading, building and writing cases."""

from rgd_desktop.files.case.build import build_case
from rgd_desktop.files.case.reading import has_own_content, load_case, read_case, read_tables
from rgd_desktop.files.case.unbuild import case_hash, tables_from_case
from rgd_desktop.files.case.writing import (
    add_case_sheets,
    blank_template,
    tables_from_rows,
    tables_to_rows,
    write_case,
)

__all__ = [
    "add_case_sheets",
    "blank_template",
    "build_case",
    "case_hash",
    "has_own_content",
    "load_case",
    "read_case",
    "read_tables",
    "tables_from_case",
    "tables_from_rows",
    "tables_to_rows",
    "write_case",
]
