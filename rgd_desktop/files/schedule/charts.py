"""The schedule workbook's sheet of charts."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from rgd_desktop.files.charts import CHART_COLUMNS, CHART_ROWS, Trace, make_chart, place_chart
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.tabular import Book, Table
from rgd_desktop.reporting.palette import BLUE, GREEN, GREYS, ORANGE, PINK, VERMILION, farm_colour

# More could not be told apart by their colours, so their total is drawn.
_MOST_FARMS_STACKED = 18


def add_chart_sheet(book: Book, results: Mapping[str, Table]) -> None:
    totals, periods = results[layout.TOTALS], results.get(layout.PERIODS)
    chart = partial(make_chart, x=(periods, periods.header.index("Time")) if periods else None)

    def of_totals(colours: Mapping[str, str]) -> list[Trace]:
        found = (title for title in colours if title in totals.header)
        return [Trace(totals.header.index(title), colours[title]) for title in found]

    def by_farm(series: layout.Series, total: str) -> Any:
        table = results[series.sheet]
        farms = [Trace(k, farm_colour(k - 1)) for k in range(1, len(table.header))]
        if not 0 < len(farms) <= _MOST_FARMS_STACKED:
            table, farms = totals, of_totals({total: BLUE})
        return chart("stack", table, farms, total)

    band = {"Upper": GREYS[0], "Lower": GREYS[2], "Forecast": GREEN}
    renewables = of_totals(band | {"Caps": BLUE, "Worst case": VERMILION})
    reserves = of_totals({"Reserve up": BLUE, "Reserve down": ORANGE, "Contingency reserve": PINK})
    supply = of_totals({"Units": GREYS[1], "Scheduled renewables": GREEN, "Storage output": PINK})
    charts = (
        by_farm(layout.EXPECTED, "Expected curtailment"),
        by_farm(layout.CURTAILMENT, "Planned curtailment"),
        chart("lines", totals, renewables, "All renewables: band, caps and worst case"),
        chart("bars", totals, reserves, "Reserves"),
        chart("stack", totals, supply, "Scheduled supply"),
    )
    sheet = book.add_blank_sheet(layout.CHARTS)
    for position, each in enumerate(charts):
        row, column = divmod(position, 2)
        place_chart(sheet, each, row * CHART_ROWS, column * CHART_COLUMNS)
