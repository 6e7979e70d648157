"""One farm's caps, for its owner. The file says nothing of other farms, of costs or of the grid."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rgd_desktop.files.atomic import make_folder
from rgd_desktop.files.charts import Trace, make_chart, place_chart
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.tables import audited_schedule, period_table
from rgd_desktop.files.tabular import GENERAL, ONE_DECIMAL, Shown, Table, new_workbook
from rgd_desktop.reporting.figures import planned_curtailment
from rgd_desktop.reporting.palette import BLUE, GREEN, GREYS
from solver.data.case import Case
from solver.data.result import Result

_LONGEST_STEM = 60


def write_farm_caps(
    path: Path, case: Case, result: Result, farm: int, *, source: Path | None = None
) -> None:
    schedule = audited_schedule(result)
    plan, farms = schedule.plan, case.renewables
    curtailment = planned_curtailment(case, schedule)[farm]
    columns = {
        "Cap (MW)": plan.caps[farm],
        "Curtailment (MW)": curtailment,
        "Scheduled (MW)": plan.scheduled_renewables[farm],
        "Forecast (MW)": farms.forecast[farm],
        "Upper (MW)": farms.upper[farm],
    }
    table = period_table(layout.CAPS.sheet, tuple(columns), np.array(list(columns.values())))
    items = {
        "Renewable": farms.names[farm],
        "Case name": case.name or None,
        "Period length (h)": Shown(case.period_hours, GENERAL),
        "Planned curtailment (MWh)": Shown(curtailment.sum() * case.period_hours, ONE_DECIMAL),
        "Cap": "Produce no more than this in the period.",
        "Curtailment": "Upper, the top of the forecast band, less the cap.",
        **summary.written_by(),
        "Caps format version": Shown(layout.FORMAT_VERSION, GENERAL),
    }
    with new_workbook(path, keep=[source]) as book:
        traces = (Trace(5, GREYS[0]), Trace(4, GREEN), Trace(1, BLUE))
        chart = make_chart("lines", table, traces, f"Caps of {farms.names[farm]}")
        place_chart(book.add_table(table, page_wide=True), chart, 1, len(columns) + 2)
        book.add_table(Table(layout.SUMMARY, ("Item", "Value"), list(items.items())))


def write_all_farm_caps(
    folder: Path, case: Case, result: Result, *, source: Path | None = None
) -> list[Path]:
    """Write one workbook a farm into `folder`."""
    audited_schedule(result)
    make_folder(folder)
    paths = [folder / name for name in _file_names(case.renewables.names)]
    for farm, path in enumerate(paths):
        write_farm_caps(path, case, result, farm, source=source)
    return paths


def _file_names(farms: Sequence[str]) -> list[str]:
    """Names that every system allows, and that differ even where letter case is ignored."""
    names: dict[str, str] = {}
    for farm in farms:
        stem = "Caps " + re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", farm)[:_LONGEST_STEM]
        name, copies = f"{stem}.xlsx", 1
        while name.casefold() in names:
            copies += 1
            name = f"{stem} ({copies}).xlsx"
        names[name.casefold()] = name
    return list(names.values())
