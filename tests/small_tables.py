"""A two-bus day as editable tables, small enough to solve on paper.

With no reserve or curtailment to pay for, G1 covers demand less wind at $10/MWh: 80 + 110 MWh.
"""

from rgd_desktop.files.tables import CaseTables, make_table

COST = 1900.0


def series(sheet, **columns):
    periods = enumerate(zip(*columns.values(), strict=True), 1)
    rows = ({"Period": t} | dict(zip(columns, cells, strict=True)) for t, cells in periods)
    return make_table(sheet, rows)


def two_bus_tables():
    free = ("Reserve up", "Reserve down", "Regulation up", "Regulation down")
    unit = {"Min (MW)": 0, "Max (MW)": 200} | {f"{name} cost ($/MWh)": 0 for name in free}
    farm = {"Planned curtailment cost ($/MW2h)": 0.1, "Real-time curtailment cost ($/MW2h)": 1}
    units = [
        {"Unit": "G1", "Bus": "1", "Cost ($/MWh)": 10} | unit,
        {"Unit": "G2", "Bus": "2", "Cost ($/MWh)": 30} | unit,
    ]
    line = {"Line": "L1", "From bus": "1", "To bus": "2", "Reactance (pu)": 0.1}
    tables = CaseTables()
    for table in (
        make_table("Units", units),
        make_table("Lines", [line]),
        make_table("Renewables", [{"Renewable": "W1", "Bus": "2"} | farm]),
        series("Demand", **{"1": [25, 30], "2": [75, 120]}),
        series("Forecast", W1=[20, 40]),
        series("Commitment", G1=[1, 1], G2=[1, 1]),
    ):
        tables = tables.with_table(table)
    return tables


def hourly_tables(periods=24, start=None, zone=None):
    """The same grid for longer: demand of 100 MW plus the period's number, and 20 MW of wind."""
    tables = two_bus_tables().with_setting("Start", start).with_setting("Time zone", zone)
    for table in (
        series("Demand", **{"2": [101 + t for t in range(periods)]}),
        series("Forecast", W1=[20] * periods),
        make_table("Commitment"),
    ):
        tables = tables.with_table(table)
    return tables


def with_rows(tables, sheet, *rows):
    return tables.with_table(tables[sheet].with_rows(rows))
