"""One farm's caps, for its owner. The file says nothing of other farms, of costs or of the grid."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rgd_desktop.files.atomic import make_folder, replacing, write_together
from rgd_desktop.files.charts import Trace, make_chart, place_chart
from rgd_desktop.files.file_names import distinct_file_names
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.result_tables import audited_schedule, time_columns
from rgd_desktop.files.tabular import GENERAL, ONE_DECIMAL, WHOLE, Book, Shown, Table
from rgd_desktop.reporting.figures import expected_curtailment, planned_curtailment
from rgd_desktop.reporting.palette import BLUE, GREEN, GREYS
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.result import Result
from solver.data.schedule import Schedule

_FORMAT_VERSION = 1


def write_farm_caps(
    path: Path, case: Case, result: Result, farm: int, *, source: Path | None = None
) -> None:
    schedule = audited_schedule(result)
    with replacing(path, keep=[source]) as temporary:
        _save(case, schedule, farm, temporary)


def write_all_farm_caps(
    folder: Path, case: Case, result: Result, *, source: Path | None = None, dated: bool = False
) -> list[Path]:
    """Write one workbook for each farm into `folder`, or none."""
    schedule = audited_schedule(result)
    make_folder(folder)
    names = enumerate(farm_file_names(case, dated))
    writers = {folder / name: partial(_save, case, schedule, farm) for farm, name in names}
    return write_together(writers, keep=[source])


def farm_file_names(case: Case, dated: bool = False) -> Sequence[str]:
    stem = Timetable.of(case).file_name("Caps {}") if dated else "Caps {}"
    return distinct_file_names(f"{stem}.xlsx", case.renewables.names)


def _save(case: Case, schedule: Schedule, farm: int, path: Path) -> None:
    plan, farms = schedule.plan, case.renewables
    curtailment = planned_curtailment(case, schedule)[farm]
    columns = {
        "Period": range(1, case.periods + 1),
        "Cap (MW)": plan.caps[farm],
        "Curtailment (MW)": curtailment,
        "Scheduled (MW)": plan.scheduled_renewables[farm],
        "Forecast (MW)": farms.forecast[farm],
        "Upper (MW)": farms.upper[farm],
        "Expected curtailment (MW)": expected_curtailment(case, schedule)[farm],
        **time_columns(Timetable.of(case)),
    }
    rows = list(zip(*columns.values(), strict=True))
    table = Table(layout.CAPS.sheet, tuple(columns), rows, formats={0: WHOLE})
    items = {
        "Renewable": farms.names[farm],
        "Case name": case.name or None,
        **summary.day_items(case),
        "Period length (h)": Shown(case.period_hours, GENERAL),
        "Planned curtailment (MWh)": Shown(curtailment.sum() * case.period_hours, ONE_DECIMAL),
        "Cap": "Produce no more than this in the period.",
        "Curtailment": "Upper, the top of the forecast band, less the cap.",
        **summary.written_by(),
        "Caps format version": Shown(_FORMAT_VERSION, GENERAL),
    }
    book = Book(summary.printed_title(case))
    traces = (Trace(5, GREYS[0]), Trace(4, GREEN), Trace(1, BLUE))
    chart = make_chart("lines", table, traces, f"Caps of {farms.names[farm]}")
    place_chart(book.add_table(table, page_wide=True), chart, len(rows) + 2, 0)
    book.add_table(Table(layout.SUMMARY, ("Item", "Value"), list(items.items())))
    book.save(path)
