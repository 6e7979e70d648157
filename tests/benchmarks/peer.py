"""With no band, compare the cost under N-1 with PyPSA's security-constrained dispatch.

    python -m tests.benchmarks.peer CASE.xlsx ...

Needs the `benchmark` extra. A case may have straight costs, ramps and N-1, and no other rule.
Exits 1 if the costs differ by more than a millionth.
"""

import logging
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.case import read_case
from solver.data.case import Links, Storage
from solver.data.result import Options
from solver.model.devices.units import ramp_limits
from solver.model.model import Model
from solver.model.outages import splitting
from solver.solve import solve
from tests.benchmarks.measuring import print_header, print_row


def pypsa_dispatch(case, outages=None):
    """The cost of the forecast day, with straight costs, secure against these lines' loss."""
    import pandas as pd
    import pypsa

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    network = pypsa.Network()
    network.set_snapshots(range(case.periods))
    network.snapshot_weightings[:] = case.period_hours

    def add(component, prefix, count, **values):
        names = [f"{prefix}{k}" for k in range(count)]
        series = {k: pd.DataFrame(v.T, columns=names) for k, v in values.items() if np.ndim(v) > 1}
        network.add(component, names, **values | series)
        return np.array(names)

    units, lines, farms, ramps = case.units, case.lines, case.renewables, ramp_limits(case)
    buses = add("Bus", "b", len(case.buses))
    branches = add(
        "Line",
        "l",
        len(lines),
        bus0=buses[lines.from_bus],
        bus1=buses[lines.to_bus],
        x=lines.reactance * lines.tap,
        s_nom=np.minimum(lines.limit, 1e6),
    )
    loaded = case.demand.any(axis=1)
    add("Load", "d", loaded.sum(), bus=buses[loaded], p_set=case.demand[loaded])
    add("Load", "w", len(farms), bus=buses[farms.bus], p_set=-farms.forecast)
    size = np.maximum(units.maximum, 1e-6)[:, None]
    add(
        "Generator",
        "g",
        len(units),
        bus=buses[units.bus],
        p_nom=size[:, 0],
        marginal_cost=units.cost,
        p_min_pu=case.commitment * units.minimum[:, None] / size,
        p_max_pu=case.commitment * 1.0,
        ramp_limit_up=np.where(np.isinf(ramps[0]), np.nan, ramps[0] / size),
        ramp_limit_down=np.where(np.isinf(ramps[1]), np.nan, ramps[1] / size),
    )
    _add_devices(case, add, buses)
    quiet = {"solver_name": "highs", "log_to_console": False, "progress": False}
    if outages is None:
        status = network.optimize(**quiet)
    else:
        lost = list(branches[outages])
        status = network.optimize.optimize_security_constrained(branch_outages=lost, **quiet)
    if status != ("ok", "optimal"):
        raise RuntimeError(f"PyPSA ended with {status}")
    return network.objective


def _add_devices(case, add, buses):
    stores, links = case.storage, case.links
    if len(stores):
        final = np.full((len(stores), case.periods), np.nan)
        final[:, -1] = stores.initial_energy
        add(
            "StorageUnit",
            "s",
            len(stores),
            bus=buses[stores.bus],
            p_nom=stores.discharge_limit,
            p_min_pu=-stores.charge_limit / stores.discharge_limit,
            max_hours=stores.energy / stores.discharge_limit,
            efficiency_store=stores.charge_efficiency / 100,
            efficiency_dispatch=stores.discharge_efficiency / 100,
            state_of_charge_initial=stores.initial_energy,
            state_of_charge_set=final,
        )
    if len(links):
        ends = {"bus0": buses[links.from_bus], "bus1": buses[links.to_bus]}
        size = links.maximum
        add("Link", "k", len(links), **ends, p_nom=size, p_min_pu=links.minimum / size)


def comparable(case):
    """PyPSA has one limit for a line, so each gets its emergency limit. The band goes."""
    farms, lines = case.renewables, case.lines
    limit = case.by_period("lines", "emergency_limit")[:, 0]
    return replace(
        case,
        renewables=replace(farms, lower=farms.forecast, upper=farms.forecast),
        lines=replace(lines, limit=limit, shift=0 * lines.shift),
        curtail_below_forecast=False,
    )


def with_devices(case):
    """A battery at the first farm, and a link from there to the largest demand."""
    one, bus = np.ones(1), case.renewables.bus[:1]
    storage = Storage(
        names=("Battery",),
        bus=bus,
        **dict.fromkeys(("charge_limit", "discharge_limit", "initial_energy"), 100 * one),
        **dict.fromkeys(("charge_efficiency", "discharge_efficiency"), 95 * one),
        energy=400 * one,
    )
    town = case.demand.sum(axis=1).argmax(keepdims=True)
    links = Links(names=("Link",), from_bus=bus, to_bus=town, minimum=-80 * one, maximum=80 * one)
    return replace(case, storage=storage, links=links)


def main(paths):
    print_header("Case", "Ours ($)", "PyPSA ($)", "Difference", "Ours without N-1 ($)")
    differences = []
    for path in map(Path, paths):
        plain = comparable(read_case(path))
        bridges = splitting(Model(plain).network.topologies[0])
        outages = np.flatnonzero(plain.lines.contingency & ~bridges)
        for name, case in ((path.stem, plain), ("with a battery and a link", with_devices(plain))):
            ours, loose = (
                solve(replace(case, n1_security=secure), Options(gap=1e-7)).total_cost
                for secure in (True, False)
            )
            theirs = pypsa_dispatch(case, outages)
            differences.append(abs(ours / theirs - 1))
            print_row(
                name, f"{ours:,.2f}", f"{theirs:,.2f}", f"{differences[-1]:.0e}", f"{loose:,.2f}"
            )
    return int(max(differences) > 1e-6)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
