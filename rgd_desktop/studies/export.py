"""A study's report as a workbook with native charts, or as CSV files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rgd_desktop.about import version_text
from rgd_desktop.files import tabular
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.charts import CHART_ROWS, Kind, Trace, make_chart, place_chart
from rgd_desktop.files.sheets import read_sheets
from rgd_desktop.reporting.chart import CategoryAxis, Chart, DayAxis, Mark, NumberAxis
from rgd_desktop.reporting.palette import LIGHT
from rgd_desktop.studies.report import Cell, Item, Report, Table
from solver.errors import UserError

FORMAT_VERSION = 1

_ABOUT, _CHARTS = "About", "Charts"


def is_study_workbook(path: Path) -> bool:
    try:
        return {_ABOUT, _CHARTS} <= set(read_sheets(path))
    except UserError:
        return False


def check_report_target(path: Path, inputs: Sequence[Path]) -> None:
    check_target(path, [".xlsx", ".csv"], inputs, "A CSV file holds one table alone.")


def write_report(path: Path, report: Report, inputs: Sequence[Path], table: int = 0) -> None:
    """A workbook holds everything. A CSV file holds one table."""
    check_report_target(path, inputs)
    if path.suffix.lower() == ".csv":
        tabular.write_csv(path, _sheet(report.tables[table]), keep=inputs)
        return
    with tabular.new_workbook(path, keep=inputs, title=report.title) as book:
        for each in report.tables:
            book.add_table(_sheet(each), page_wide=True)
        page = book.add_blank_sheet(_CHARTS)
        book.add_table(_about(report), page_wide=True)
        drawn = [chart for chart in report.charts if len(chart.x.centres)]
        for number, chart in enumerate(drawn):
            data = _chart_data(f"Chart {number + 1} data", chart)
            book.add_table(data)
            place_chart(page, _native_chart(chart, data), number * CHART_ROWS, 0)


def write_csv_files(folder: Path, report: Report, inputs: Sequence[Path]) -> list[Path]:
    return tabular.write_csv_folder(folder, [*map(_sheet, report.tables), _about(report)], inputs)


def _number_format(item: Item) -> str:
    if item.decimals is None:
        return tabular.GENERAL
    return "#,##0" + ("." + "0" * item.decimals) * bool(item.decimals) + "%" * item.percent


def _sheet(table: Table) -> tabular.Table:
    header, cells = table.grid()
    if table.side_by_side:
        return tabular.Table(table.name, header, [list(map(_shown, row)) for row in cells])
    formats = dict(enumerate(map(_number_format, table.items)))
    rows = [[cell.value for cell in row] for row in cells]
    return tabular.Table(table.name, header, rows, formats=formats)


def _shown(cell: Cell) -> Any:
    value, item = cell
    return value if item.decimals is None else tabular.Shown(value, _number_format(item))


def _about(report: Report) -> tabular.Table:
    rows: list[tuple[str, Any]] = [("Study", report.title), ("Status", report.status)]
    rows += report.settings
    kinds = {"Finding": report.findings, "Warning": report.warnings, "Note": report.notes}
    rows += [(kind, line) for kind, lines in kinds.items() for line in lines]
    rows += [("Written by", version_text())]
    rows += [("Format version", tabular.Shown(FORMAT_VERSION, tabular.WHOLE))]
    return tabular.Table(_ABOUT, ("Item", "Value"), rows)


def _chart_data(name: str, chart: Chart) -> tabular.Table:
    x = chart.x
    places: Sequence[Any] = x.names if isinstance(x, CategoryAxis) else x.centres.tolist()
    places, title = (range(1, x.periods + 1), "") if isinstance(x, DayAxis) else (places, x.label)
    header = [title or "Period", *(series.name for series in chart.series)]
    rows = list(zip(places, *(series.values.tolist() for series in chart.series), strict=True))
    return tabular.Table(name, header, rows, tabular.MONEY, {0: tabular.GENERAL})


def _native_chart(chart: Chart, data: tabular.Table) -> Any:
    kind: Kind = "stack" if chart.series[0].mark is Mark.STACK else "bars"
    if isinstance(chart.x, NumberAxis):
        kind = "scatter"
    traces = [
        Trace(index + 1, chart.colour_of(index, LIGHT), series.dashed and kind == "scatter")
        for index, series in enumerate(chart.series)
    ]
    return make_chart(kind, data, traces, chart.title, chart.y_title)
