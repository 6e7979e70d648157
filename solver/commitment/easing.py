"""Columns that ease a case's limits. They are held at zero until the diagnosis opens them."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.data.case import Case
from solver.model.network import Topology
from solver.program import Program


class Easing:
    def __init__(self, program: Program, case: Case, network: Topology) -> None:
        def closed(*shape: int) -> Ints:
            return program.add_columns(shape, upper=0)

        self._program = program
        self._island_of_bus = network.island_of_bus
        units, islands = len(case.units), (network.islands, case.periods)
        self.ramp_up, self.ramp_down = closed(units), closed(units)
        self.reserve_up_limit, self.reserve_down_limit = closed(units), closed(units)
        self.short, self.over = closed(*islands), closed(*islands)
        """MW by which an island's demand is lowered, and raised."""
        self.unheld = closed(*islands)
        """MW of an island's up reserve that is done without."""
        self.narrowing = closed(case.periods)
        """The share of every farm's fall that is ignored."""
        self.overloads: dict[tuple[int, int], int] = {}
        """MW above the limit, for each (line, period) that is watched."""
        self._overload_price: float | None = None
        self.demand_shares = _demand_shares(case, network)
        """[bus, period]: how a change in an island's demand is spread over its buses."""

    def overload_columns(self, lines: Ints, period: int) -> Ints:
        keys = [(int(line), period) for line in lines]
        missing = [key for key in keys if key not in self.overloads]
        price = self._overload_price
        added = self._program.add_columns(len(missing), 0, np.inf if price else 0, price or 0)
        self.overloads.update(zip(missing, added.tolist(), strict=True))
        return np.array([self.overloads[key] for key in keys], np.intp)

    def price_overloads(self, price: float | None) -> None:
        """Allow overloads at this price, on lines that are watched later too. None forbids them."""
        self._overload_price = price
        self.open(np.array(list(self.overloads.values()), np.intp), price)

    def open(self, columns: Ints, price: Floats | float | None, most: float = np.inf) -> None:
        """Allow these columns at this price. None forbids them."""
        self._program.set_column_bounds(columns, 0, 0 if price is None else most)
        self._program.set_costs(columns, 0 if price is None else price)

    def demand_change(self, values: Floats) -> Floats:
        """MW, [bus, period]."""
        return (values[self.over] - values[self.short])[self._island_of_bus] * self.demand_shares

    def overload(self, values: Floats, lines: int) -> Floats:
        """MW, [line, period]."""
        overload = np.zeros((lines, len(self.narrowing)))
        for place, column in self.overloads.items():
            overload[place] = max(values[column], 0.0)
        return overload


def _demand_shares(case: Case, network: Topology) -> Floats:
    """In proportion to the loads; an island with none has it all at its first bus."""
    island, loads = network.island_of_bus, np.maximum(case.demand, 0)
    totals = np.zeros((network.islands, case.periods))
    np.add.at(totals, island, loads)
    first_buses = np.unique(island, return_index=True)[1]
    loads[first_buses] += totals == 0
    return loads / np.where(totals == 0, 1, totals)[island]
