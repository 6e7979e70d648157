"""Native Excel charts of a table's columns, against its first column."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart, Series
from openpyxl.chart.marker import Marker
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.title import Title, title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from rgd_desktop.files.problems import cell_name
from rgd_desktop.files.tabular import Table
from rgd_desktop.files.worksheet import storable
from rgd_desktop.reporting.palette import LIGHT

CHART_ROWS, CHART_COLUMNS = 18, 10
"""How many plain worksheet cells a chart covers."""

_WIDTH, _HEIGHT = 16.4, 8.8  # cm
_POINT = 12_700  # The drawing's units in one point.

Kind = Literal["lines", "scatter", "bars", "stack"]


class Trace(NamedTuple):
    column: int
    colour: str
    dashed: bool = False
    """A line is dashed, and a bar is hollow."""


def make_chart(
    kind: Kind,
    table: Table,
    traces: Sequence[Trace],
    title: str,
    y_title: str = "MW",
    x: tuple[Table, int] | None = None,
) -> Any:
    """The chart reads the cells of the sheet that has the table's name.

    `x` is the table and the column that label its rows, if not its own first column.
    """
    if kind in ("lines", "scatter"):
        chart = LineChart() if kind == "lines" else ScatterChart(scatterStyle="lineMarker")
    elif kind == "stack":
        chart = BarChart(grouping="stacked", overlap=100, gapWidth=40)
    else:
        chart = BarChart(gapWidth=60)
    labels, column = x or (table, 0)
    places = _cells(labels, column, first_row=2)
    for trace in traces:
        values = _cells(table, trace.column, first_row=1)
        series = Series(values, places if kind == "scatter" else None, title_from_data=True)
        if kind in ("lines", "scatter"):
            _paint_line(series, trace, alone=len(table.rows) == 1)
        else:
            _paint_bar(series, trace)
        chart.series.append(series)
    if kind != "scatter":
        chart.set_categories(places)
    _label(chart, title, str(labels.header[column]), y_title)
    return chart


def place_chart(sheet: Worksheet, chart: Any, row: int, column: int) -> None:
    """Its corner goes in this cell, counted from 0."""
    sheet.add_chart(chart, cell_name(row, column))


def _cells(table: Table, column: int, first_row: int) -> Reference:
    letter, name = get_column_letter(column + 1), table.name.replace("'", "''")
    return Reference(range_string=f"'{name}'!{letter}{first_row}:{letter}{len(table.rows) + 1}")


def _paint_line(series: Any, trace: Trace, alone: bool) -> None:
    line = _stroke(trace.colour, 1.75)
    line.prstDash = "dash" if trace.dashed else "solid"
    series.graphicalProperties, series.smooth = GraphicalProperties(ln=line), False
    # Markers, because a line through one period draws nothing.
    paint = GraphicalProperties(solidFill=trace.colour[1:], ln=_stroke(trace.colour))
    series.marker = Marker("circle", 7 if alone else 4, paint)


def _paint_bar(series: Any, trace: Trace) -> None:
    fill = LIGHT.surface if trace.dashed else trace.colour
    outline = _stroke(trace.colour, 1.5 if trace.dashed else 0.25)
    series.graphicalProperties = GraphicalProperties(solidFill=fill[1:], ln=outline)
    series.invertIfNegative = False


def _label(chart: Any, title: str, x_title: str, y_title: str) -> None:
    chart.title = _title(title, 13, bold=True)
    for axis, text in ((chart.x_axis, x_title), (chart.y_axis, y_title)):
        axis.title, axis.delete, axis.tickLblPos = _title(text, 10, bold=False), False, "low"
    chart.x_axis.majorGridlines, chart.x_axis.axPos = None, "b"
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=_stroke(LIGHT.border))
    chart.y_axis.number_format = "General"
    chart.legend.position, chart.legend.overlay = "b", False
    chart.graphical_properties = GraphicalProperties(ln=_stroke(LIGHT.border))
    chart.width, chart.height = _WIDTH, _HEIGHT
    chart.roundedCorners = chart.varyColors = False


def _title(text: str, points: int, *, bold: bool) -> Title:
    title = title_maker(storable(text))
    title.overlay = False
    for paragraph in title.tx.rich.p:
        paragraph.pPr.defRPr = CharacterProperties(sz=100 * points, b=bold)
    return title


def _stroke(colour: str, points: float = 0.75) -> LineProperties:
    return LineProperties(solidFill=colour[1:], w=round(points * _POINT))
