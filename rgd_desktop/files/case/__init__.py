"""Reading, building and writing cases."""

from rgd_desktop.files.case.build import build_case, valid_case
from rgd_desktop.files.case.profiles import with_profiles
from rgd_desktop.files.case.reading import has_own_content, read_case, read_tables
from rgd_desktop.files.case.remembered import remembered_tables
from rgd_desktop.files.case.unbuild import tables_from_case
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
    "has_own_content",
    "read_case",
    "read_tables",
    "remembered_tables",
    "tables_from_case",
    "tables_from_rows",
    "tables_to_rows",
    "valid_case",
    "with_profiles",
    "write_case",
]
