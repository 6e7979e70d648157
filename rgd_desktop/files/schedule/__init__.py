"""The schedule workbook: writing it, opening it again, and auditing one from anywhere."""

from rgd_desktop.files.schedule.farm_caps import (
    farm_file_names,
    write_all_farm_caps,
    write_farm_caps,
)
from rgd_desktop.files.schedule.reopening import SavedSchedule, is_schedule_workbook, open_schedule
from rgd_desktop.files.schedule.verifying import Verdict, verify_schedule
from rgd_desktop.files.schedule.writing import CSV_NAMES, write_schedule, write_schedule_csv

__all__ = [
    "CSV_NAMES",
    "SavedSchedule",
    "Verdict",
    "farm_file_names",
    "is_schedule_workbook",
    "open_schedule",
    "verify_schedule",
    "write_all_farm_caps",
    "write_farm_caps",
    "write_schedule",
    "write_schedule_csv",
]
