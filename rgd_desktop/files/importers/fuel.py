"""Units' costs, from heat rates and the price of fuel."""

from itertools import pairwise
from typing import Any

from rgd_desktop.files.cells import Cell, label
from rgd_desktop.files.importers.element_tables import ElementSheets, height
from rgd_desktop.files.importers.roles import HEAT_RATE_PIECES
from rgd_desktop.files.importers.values import Column
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import COST_STEPS, UNITS
from solver.words import listing

# No plant needs 100 MMBtu for a MWh, and none makes a kWh from 100 Btu.
_MOST_MMBTU_A_MWH = 100
_MISSING = ("", "na", "n/a", "nan", "-")
_OF_FUEL = ("heat", "output_share", "fuel", "running", "start_heat")


def price_fuel(elements: ElementSheets) -> None:
    """Fill the costs that are blank. A cell that is no number is left to be reported as one."""
    units = elements.columns[UNITS.name]
    if "fuel_price" not in units:
        return
    rows = [{key: _given(c.cells[k]) for key, c in units.items()} for k in range(height(units))]
    priced, steps = [], []
    for row in (row for row in rows if row.get("cost") is None):
        has_rate = row.get("heat_rate") is not None or row.get("heat_rate_1") is not None
        if words := [row[k] for k in row if k.startswith(_OF_FUEL) and isinstance(row[k], str)]:
            row["cost"] = words[0]
        elif row["fuel_price"] is not None and has_rate:
            steps += _price(row)
            priced.append(label(row["names"]))
    for key in ("cost", "no_load_cost", "start_cost"):
        units[key] = units.get(key, units["fuel_price"]).holding(row.get(key) for row in rows)
    if steps:
        added = map(Column.made, zip(*steps, strict=True))
        elements.append(COST_STEPS.name, dict(zip(("unit", "start", "cost"), added, strict=True)))
    if priced:
        cause = (
            "Cost is heat rate times fuel price, plus any running cost, for "
            f"{listing(priced)}. A heat rate above {_MOST_MMBTU_A_MWH} is read as Btu/kWh."
        )
        elements.converter.tell(Problem(Severity.NOTE, cause, table=UNITS.name))
    del units["fuel_price"]


def _given(cell: Cell) -> Cell:
    return None if isinstance(cell, str) and cell.lower() in _MISSING else cell


def _price(row: dict[str, Any]) -> list[tuple[Cell, float, float]]:
    """Sets the unit's costs, and gives its later cost steps."""

    def fuel_cost(key: str) -> float:
        rate = row[key] / 1000 if row[key] > _MOST_MMBTU_A_MWH else row[key]
        return float(f"{rate * row['fuel_price']:.12g}")

    running, size = row.get("running_cost") or 0.0, row.get("maximum")
    pieces = [
        (row[f"output_share_{k - 1}"] * size, fuel_cost(f"heat_rate_{k}"))
        for k in HEAT_RATE_PIECES
        if isinstance(size, float)
        and None not in (row.get(f"heat_rate_{k}"), row.get(f"output_share_{k - 1}"))
    ]
    plain = "heat_rate" if row.get("heat_rate") is not None else "heat_rate_1"
    first = pieces[0][1] if pieces else fuel_cost(plain)
    row["cost"] = first + running
    if pieces and row.get("heat_rate") is not None and row.get("no_load_cost") is None:
        # The plain heat rate is then the average at the first point.
        row["no_load_cost"] = (fuel_cost("heat_rate") - first) * pieces[0][0]
    if row.get("start_heat") and not isinstance(row.get("start_cost"), str):
        row["start_cost"] = (row.get("start_cost") or 0) + row["start_heat"] * row["fuel_price"]
    rises = [piece for before, piece in pairwise(pieces) if piece[1] != before[1]]
    return [(row["names"], start, cost + running) for start, cost in rises]
