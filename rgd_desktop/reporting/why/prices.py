"""Nodal prices (LMP)."""

import numpy as np

from rgd_desktop.reporting import explanations, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.columns import Column, Place, TableData
from rgd_desktop.reporting.element_reference import Kind, element_of
from rgd_desktop.reporting.palette import BLUE, INK
from solver.arrays import Floats
from solver.data.case import Case

_NONE = "This schedule comes with no prices."


def price_table(case: Case, prices: Floats | None, period: int) -> TableData:
    if prices is None:
        return TableData("Prices", [], [], empty=_NONE)
    titles = [Column("Name", case.buses.titles)] if any(case.buses.titles) else []
    columns = [
        Column("Bus", case.buses.names),
        *titles,
        Column("Price ($/MWh)", prices[:, period], 2, explanations.PRICE),
        Column("Demand (MW)", case.demand[:, period]),
    ]
    places = [Place(element_of(case, Kind.BUS, bus), period) for bus in range(len(case.buses))]
    note = f"In {words.period_name(case, period)}: what one more MWh of demand at each bus costs."
    return TableData("Prices", columns, places, note.replace("In P", "In p"))


def price_chart(case: Case, prices: Floats | None) -> Chart:
    series: tuple[Series, ...] = ()
    if prices is not None:
        known = np.isfinite(prices)
        high = prices.max(axis=0, where=known, initial=-np.inf)
        low = prices.min(axis=0, where=known, initial=np.inf)
        load = np.maximum(case.demand, 0) * known
        total = np.where(load.any(axis=0), load.sum(axis=0), np.nan)
        mean = (np.where(known, prices, 0) * load).sum(axis=0) / total
        series = (
            Series("All buses", high, Mark.BAND, BLUE, low),
            Series("Mean by demand", mean, Mark.STEPS, INK),
        )
    return Chart(title="Nodal prices", unit="$/MWh", x=DayAxis.of(case), series=series, empty=_NONE)


def price_sentence(prices: Floats | None, period: int) -> str:
    if prices is None or not np.isfinite(prices[:, period]).any():
        return ""
    low, high = (words.money(end(prices[:, period])) for end in (np.nanmin, np.nanmax))
    return f"The price is {low}/MWh." if low == high else f"Prices run from {low} to {high}/MWh."
