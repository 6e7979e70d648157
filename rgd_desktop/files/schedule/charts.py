"""Native Excel charts, drawn from the workbook's own cells."""

from collections.abc import Mapping
from typing import Any

from rgd_desktop.files.schedule import layout
from rgd_desktop.files.tabular import Book, Table
from rgd_desktop.views.palette import BLUE, GREEN, GREYS, LIGHT, ORANGE, VERMILION, farm_colour

_MOST_FARMS_STACKED = 18
_WIDTH, _HEIGHT, _SPACE = 620, 330, 12  # pixels

Columns = Mapping[int, str]
"""The positions of a table's columns, each with its colour."""


def add_chart_sheet(book: Book, totals: Table, curtailment: Table) -> None:
    def of_totals(colours: Mapping[str, str]) -> Columns:
        return {totals.header.index(title): colour for title, colour in colours.items()}

    farms: Columns = {k: farm_colour(k - 1) for k in range(1, len(curtailment.header))}
    if not 0 < len(farms) <= _MOST_FARMS_STACKED:
        curtailment, farms = totals, of_totals({"Planned curtailment": BLUE})
    band = {"Upper": GREYS[0], "Lower": GREYS[2], "Forecast": GREEN}
    renewables = of_totals(band | {"Caps": BLUE, "Worst case": VERMILION})
    reserves = of_totals({"Reserve up": BLUE, "Reserve down": ORANGE})
    supply = of_totals({"Units": GREYS[1], "Scheduled renewables": GREEN})
    charts = {
        "Planned curtailment": _bars(book, curtailment, farms, "stacked"),
        "All renewables: band, caps and worst case": lines(book, totals, renewables),
        "Reserves": _bars(book, totals, reserves, "clustered"),
        "Scheduled supply": _bars(book, totals, supply, "stacked"),
    }
    sheet = book.native.add_worksheet(layout.CHARTS)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)
    for position, (title, chart) in enumerate(charts.items()):
        row, column = divmod(position, 2)
        offset = {"x_offset": column * (_WIDTH + _SPACE), "y_offset": row * (_HEIGHT + _SPACE)}
        sheet.insert_chart(0, 0, finished(chart, title), offset | {"description": title})


def lines(book: Book, table: Table, columns: Columns) -> Any:
    chart = book.native.add_chart({"type": "line"})
    for column, colour in columns.items():
        # Markers, because a line through one period draws nothing.
        paint = {"fill": {"color": colour}, "border": {"color": colour}}
        marker = {"type": "circle", "size": 7 if len(table.rows) == 1 else 3, **paint}
        style = {"line": {"color": colour, "width": 1.75}, "marker": marker}
        chart.add_series(_data(table, column) | style)
    return chart


def finished(chart: Any, title: str) -> Any:
    plain = {"size": 10, "bold": False, "color": LIGHT.muted}
    grid = {"visible": True, "line": {"color": LIGHT.border}}
    chart.set_title({"name": title, "name_font": {"size": 13, "color": LIGHT.text}})
    chart.set_x_axis({"name": "Period", "name_font": plain, "label_position": "low"})
    axis = {"name": "MW", "name_font": plain, "num_format": "General", "line": {"none": True}}
    chart.set_y_axis(axis | {"major_gridlines": grid})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": _WIDTH, "height": _HEIGHT})
    chart.set_chartarea({"border": {"color": LIGHT.border}})
    return chart


def _bars(book: Book, table: Table, columns: Columns, kind: str) -> Any:
    chart = book.native.add_chart({"type": "column", "subtype": kind})
    for column, colour in columns.items():
        chart.add_series(_data(table, column) | {"fill": {"color": colour}, "gap": 40})
    return chart


def _data(table: Table, column: int) -> dict[str, Any]:
    """The cells of one series, with copies of their values for viewers that do not recalculate."""
    last = len(table.rows)
    return {
        "name": [table.name, 0, column],
        "name_data": [table.header[column]],
        "categories": [table.name, 1, 0, last, 0],
        "categories_data": [int(row[0]) for row in table.rows],
        "values": [table.name, 1, column, last, column],
        "values_data": [float(row[column]) for row in table.rows],
    }
