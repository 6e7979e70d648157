"""The schedule workbook's sheet of charts."""

from collections.abc import Mapping

from rgd_desktop.files.charts import CHART_COLUMNS, CHART_ROWS, Trace, make_chart, place_chart
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.tabular import Book, Table
from rgd_desktop.reporting.palette import BLUE, GREEN, GREYS, ORANGE, VERMILION, farm_colour

_MOST_FARMS_STACKED = 18


def add_chart_sheet(book: Book, totals: Table, curtailment: Table) -> None:
    def of_totals(colours: Mapping[str, str]) -> list[Trace]:
        return [Trace(totals.header.index(title), colour) for title, colour in colours.items()]

    farms = [Trace(k, farm_colour(k - 1)) for k in range(1, len(curtailment.header))]
    if not 0 < len(farms) <= _MOST_FARMS_STACKED:
        curtailment, farms = totals, of_totals({"Planned curtailment": BLUE})
    band = {"Upper": GREYS[0], "Lower": GREYS[2], "Forecast": GREEN}
    renewables = of_totals(band | {"Caps": BLUE, "Worst case": VERMILION})
    reserves = of_totals({"Reserve up": BLUE, "Reserve down": ORANGE})
    supply = of_totals({"Units": GREYS[1], "Scheduled renewables": GREEN})
    charts = (
        make_chart("stack", curtailment, farms, "Planned curtailment"),
        make_chart("lines", totals, renewables, "All renewables: band, caps and worst case"),
        make_chart("bars", totals, reserves, "Reserves"),
        make_chart("stack", totals, supply, "Scheduled supply"),
    )
    sheet = book.add_blank_sheet(layout.CHARTS)
    for position, chart in enumerate(charts):
        row, column = divmod(position, 2)
        place_chart(sheet, chart, row * CHART_ROWS, column * CHART_COLUMNS)
