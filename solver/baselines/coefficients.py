"""The coefficients that the baselines' equations share."""

import numpy as np

from solver.arrays import Floats, unroll
from solver.data.case import Case
from solver.model.devices.renewables import curtailment_slopes
from solver.model.network import Network


class Grid:
    """Each island's balance, and the distribution factors π of the lines that have a limit."""

    def __init__(self, case: Case) -> None:
        network, limited = Network(case), np.isfinite(case.lines.limit)
        grid = network.topologies[0]
        islands = np.arange(grid.islands)[:, None]
        self.unit_islands: Floats = 1.0 * (islands == grid.island_of_bus[case.units.bus])
        self.farm_islands: Floats = 1.0 * (islands == grid.island_of_bus[case.renewables.bus])
        self.demand = np.array(network.island_demand).T
        self.unit_factors = grid.injection_factors(case.units.bus).T[limited]
        self.farm_factors = grid.injection_factors(case.renewables.bus).T[limited]
        self.fixed_flows = network.fixed_flows[limited]
        self.limits = case.lines.limit[limited]

    def flows(self, output: Floats, renewables: Floats) -> Floats:
        return self.unit_factors @ output + self.farm_factors @ renewables + self.fixed_flows


def curtailment_pieces(case: Case, most_output: Floats) -> tuple[Floats, Floats]:
    """The chords of γ̂·ξ̂², each one step wide: which farm each is of [farm, piece], and its slope.

    Filling them in turn costs the same as the paper's convex combination of their ends.
    """
    counts = np.ceil(np.maximum(most_output, 0) / case.curtailment_step).astype(np.intp)
    farms, steps = unroll(counts)
    return np.eye(len(counts))[:, farms], curtailment_slopes(case, 0, farms, steps)
