"""A study's report as a workbook with native charts, or as CSV files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rgd_desktop.about import version_text
from rgd_desktop.errors import UserError
from rgd_desktop.files import tabular
from rgd_desktop.files.atomic import check_writable
from rgd_desktop.files.schedule.charts import finished
from rgd_desktop.files.schedule.writing import check_folder
from rgd_desktop.files.sheets import read_sheets
from rgd_desktop.studies.report import Item, Report, Table
from rgd_desktop.views.chart.model import CategoryAxis, Chart, DayAxis, Mark, NumberAxis
from rgd_desktop.views.palette import LIGHT

FORMAT_VERSION = 1

_ABOUT, _CHARTS = "About", "Charts"
_CHART_ROWS = 18
"""How many worksheet rows a chart takes."""


def is_study_workbook(path: Path) -> bool:
    try:
        return {_ABOUT, _CHARTS} <= set(read_sheets(path))
    except UserError:
        return False


def check_target(path: Path, inputs: Sequence[Path]) -> None:
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise UserError(f"{path} must end in .xlsx, or in .csv for one table alone.")
    check_writable(path, keep=inputs)


def write_report(path: Path, report: Report, inputs: Sequence[Path], table: int = 0) -> None:
    """A workbook holds everything. A CSV file holds one table."""
    check_target(path, inputs)
    if path.suffix.lower() == ".csv":
        tabular.write_csv(path, _sheet(report.tables[table]), keep=inputs)
        return
    with tabular.new_workbook(path, keep=inputs) as book:
        for each in report.tables:
            book.add_table(_sheet(each)).fit_to_pages(1, 0)
        page = book.native.add_worksheet(_CHARTS)
        page.hide_gridlines(2)
        page.fit_to_pages(1, 0)
        book.add_table(_about(report)).fit_to_pages(1, 0)
        drawn = [chart for chart in report.charts if len(chart.x.centres)]
        for number, chart in enumerate(drawn):
            data = _chart_data(f"Chart {number + 1} data", chart)
            book.add_table(data)
            native = _native_chart(book, chart, data)
            page.insert_chart(number * _CHART_ROWS, 0, native, {"description": chart.title})


def write_csv_files(folder: Path, report: Report, inputs: Sequence[Path]) -> list[Path]:
    check_folder(folder, inputs)
    sheets = [*map(_sheet, report.tables), _about(report)]
    paths = [folder / f"{sheet.name}.csv" for sheet in sheets]
    for path, sheet in zip(paths, sheets, strict=True):
        tabular.write_csv(path, sheet, keep=inputs)
    return paths


def _number_format(item: Item) -> str:
    if item.decimals is None:
        return tabular.GENERAL
    return "#,##0" + ("." + "0" * item.decimals) * bool(item.decimals) + "%" * item.percent


def _sheet(table: Table) -> tabular.Table:
    header, cells = table.grid()
    if not table.side_by_side:
        formats = dict(enumerate(map(_number_format, table.items)))
        rows = [[cell.value for cell in row] for row in cells]
        return tabular.Table(table.name, header, rows, formats=formats)
    rows = [
        [
            value if item.decimals is None else tabular.Shown(value, _number_format(item))
            for value, item in row
        ]
        for row in cells
    ]
    return tabular.Table(table.name, header, rows)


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
    if isinstance(x, DayAxis):
        places = range(1, x.periods + 1)
    header = [x.label or "Period", *(series.name for series in chart.series)]
    rows = list(zip(places, *(series.values.tolist() for series in chart.series), strict=True))
    return tabular.Table(name, header, rows, tabular.MONEY, {0: tabular.GENERAL})


def _native_chart(book: tabular.Book, chart: Chart, data: tabular.Table) -> Any:
    is_line, last = isinstance(chart.x, NumberAxis), len(data.rows)
    stacked = {"subtype": "stacked"} if chart.series[0].mark is Mark.STACK else {}
    kind = {"type": "scatter", "subtype": "straight_with_markers"}
    native = book.native.add_chart(kind if is_line else {"type": "column", **stacked})
    for index, series in enumerate(chart.series):
        paint = {"color": chart.colour_of(index, LIGHT)}
        style: dict[str, Any] = {"fill": paint, "gap": 60}
        if is_line:
            style = {
                "line": {**paint, "width": 1.75, "dash_type": "dash" if series.dashed else "solid"},
                "marker": {"type": "circle", "size": 4, "fill": paint, "border": paint},
            }
        elif chart.is_hatched(index):
            style = {"fill": {**paint, "transparency": 55}, "border": paint}
        cells = {
            "name": [data.name, 0, index + 1],
            "categories": [data.name, 1, 0, last, 0],
            "values": [data.name, 1, index + 1, last, index + 1],
        }
        native.add_series(cells | style)
    finished(native, chart.title)
    font, grid = {"bold": False}, {"visible": True, "line": {"color": LIGHT.border}}
    native.set_x_axis({"name": data.header[0], "name_font": font, "label_position": "low"})
    y_axis = {"name": chart.y_title, "name_font": font, "num_format": "General"}
    native.set_y_axis(y_axis | {"major_gridlines": grid})
    return native
