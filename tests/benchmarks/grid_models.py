"""Grid models, against the answers of the tools that they come from.

    python -m tests.benchmarks.grid_models pypowsybl [FILE ...]   DC flows
    python -m tests.benchmarks.grid_models pandapower [FILE ...]  the cost of its DC dispatch
    python -m tests.benchmarks.grid_models pypsa [FOLDER ...]     the cost of its dispatch

With no files, each takes models that its tool builds. pandapower and PyPSA need different
versions of pandas, so install them in different environments.
"""

import logging
import shutil
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rgd_desktop.files.case import read_tables, valid_case
from rgd_desktop.files.networks.cgmes import unpacked
from rgd_desktop.files.networks.formats import Format, network_format
from rgd_desktop.files.problems import CaseError
from solver.data.result import Options
from solver.solve import solve


def plain_cost(path):
    """With no band, free curtailment and no-load costs, which is what the other tools minimise."""
    case = valid_case(read_tables(path).with_setting("Band (%)", 0))[0]
    free = np.zeros(len(case.renewables))
    farms = replace(case.renewables, curtailment_price=free, realtime_curtailment_price=free)
    result = solve(replace(case, renewables=farms), Options(gap=1e-7, threads=1))
    return result.total_cost + result.schedule.costs.no_load


def flows_for_each_slack(path, scratch):
    """[line, slack bus], MW, with each unit and link at its flow in the file."""
    import powerio

    tables = read_tables(path)
    source = unpacked(path, scratch) if network_format(path) is Format.CGMES else path
    generators = powerio.parse(source).value.generators
    units, lines = (records(tables[name]) for name in ("Units", "Lines"))
    farms = records(tables["Renewables"])
    at = {row[0]: k for k, row in enumerate(tables["Buses"].rows)}
    at |= {f"{name:.0f}": k for name, k in at.items() if isinstance(name, float)}
    injection = np.zeros(len(tables["Buses"].rows))
    for generator in generators:
        row = (farms if generator["energy_source"] in ("wind", "solar") else units).pop(0)
        injection[at[row["Bus"]]] += generator["pg"] * (row["In service"] == "yes")
    for bus, demand in list(zip(tables["Demand"].columns, tables["Demand"].rows[0], strict=True))[
        1:
    ]:
        injection[at[bus]] -= demand
    # These formats give a link no rating, so its range runs from 0 to its set flow.
    for link in records(tables["Links"]):
        flow = (link["Min (MW)"] + link["Max (MW)"]) * (link["In service"] == "yes")
        injection[[at[link["From bus"]], at[link["To bus"]]]] += -flow, flow
    lines = [line for line in lines if line["In service"] == "yes"]
    incidence = np.zeros((len(lines), len(injection)))
    for k, line in enumerate(lines):
        incidence[k, [at[line["From bus"]], at[line["To bus"]]]] = 1, -1
    weights = np.array([1 / line["Reactance (pu)"] / (line["Tap"] or 1) for line in lines])
    shifts = np.radians([line["Shift (deg)"] or 0 for line in lines])
    pushed = tables.setting("Base power (MVA)") * weights * shifts
    branches = weights[:, None] * incidence
    factors = branches @ np.linalg.pinv(incidence.T @ branches, 1e-13)
    flows = factors @ (injection + incidence.T @ pushed) - pushed
    return flows[:, None] - injection.sum() * factors


def records(table):
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def against_pypowsybl(path, scratch):
    """Names differ, so each of our flows is matched with the nearest of theirs."""
    import pypowsybl

    archive = shutil.make_archive(scratch / "model", "zip", path) if path.is_dir() else path
    network = pypowsybl.network.load(archive)
    parameters = pypowsybl.loadflow.Parameters(distributed_slack=False)
    pypowsybl.loadflow.run_dc(network, parameters)
    windings = network.get_3_windings_transformers()[["p1", "p2", "p3"]].to_numpy().ravel()
    parts = network.get_branches()["p1"], windings, network.get_boundary_lines()["p"], [0]
    theirs = np.nan_to_num(np.abs(np.concatenate(parts)))
    ours = np.abs(flows_for_each_slack(path, scratch))
    apart = min(np.abs(flows[:, None] - theirs).min(axis=1).max(initial=0) for flows in ours.T)
    return f"{len(ours)} lines, up to {theirs.max():.0f} MW, at most {apart:.2g} MW apart"


def pypowsybl_models(folder):
    import pypowsybl

    for name in ("ieee14", "ieee57", "ieee118", "ieee300", "eurostag_tutorial_example1_network"):
        getattr(pypowsybl.network, f"create_{name}")().save(folder / f"{name}.zip", "CGMES")
        yield folder / f"{name}.zip"


def against_pandapower(path, _):
    import pandapower

    net = (pandapower.from_excel if path.suffix == ".xlsx" else pandapower.from_json)(str(path))
    # Its default model of a transformer lets the magnetising branch alter the reactance a little.
    for table in (net.trafo, net.trafo3w):
        table[["pfe_kw", "i0_percent"]] = 0.0
    pandapower.rundcopp(net)
    return compared(plain_cost(path), net.res_cost)


def pandapower_models(folder):
    import pandapower as pp
    import pandapower.networks

    names = ("case9", "case14", "case24_ieee_rts", "case39", "case118", "case300")
    nets = {name: getattr(pandapower.networks, name)() for name in names}
    net = nets["devices"] = pp.create_empty_network()
    a, b, c, d, e = (pp.create_bus(net, kv) for kv in (110, 110, 20, 10, 20))
    pp.create_transformer3w(
        net, b, c, d, "63/25/38 MVA 110/20/10 kV", tap_pos=3, max_loading_percent=100
    )
    pp.create_transformer(net, a, e, "40 MVA 110/20 kV", tap_pos=-2, max_loading_percent=80)
    net.trafo["shift_degree"] = 1.0
    for is_closed in (True, False):
        line = pp.create_line(
            net, a, b, 30, "149-AL1/24-ST1A 110.0", df=0.5, parallel=2, max_loading_percent=90
        )
        pp.create_switch(net, a, line, "l", closed=is_closed)
    pp.create_switch(net, c, e, "b")
    pp.create_dcline(net, a, d, 1, 0, 0, 1, 1, max_p_mw=5)
    pp.create_load(net, c, 70)
    pp.create_load(net, d, 60, scaling=0.5)
    pp.create_ward(net, e, 2, 0, 1, 0)
    pp.create_sgen(net, c, 4)
    pp.create_storage(net, c, 0, 40, soc_percent=50, min_p_mw=-6, max_p_mw=6, controllable=True)
    pp.create_poly_cost(net, pp.create_ext_grid(net, a, min_p_mw=0, max_p_mw=500), "ext_grid", 10)
    for bus, price in ((c, 50), (d, 70)):
        unit = pp.create_sgen(net, bus, 0, min_p_mw=0, max_p_mw=80, controllable=True)
        pp.create_poly_cost(net, unit, "sgen", price)
    for name, net in nets.items():
        pp.to_json(net, str(folder / f"{name}.json"))
        yield folder / f"{name}.json"
    pp.to_excel(net, str(folder / "devices.xlsx"))
    yield folder / "devices.xlsx"


def against_pypsa(path, _):
    import pypsa

    network = pypsa.Network(path)
    network.optimize(solver_options={"threads": 1, "output_flag": False})
    return compared(plain_cost(path), network.objective)


def pypsa_models(folder):
    import pandas as pd
    import pypsa

    for seed in range(6):
        draw, n = np.random.default_rng(seed).uniform, pypsa.Network()
        n.set_snapshots(pd.date_range("2030-01-01", periods=6, freq="30min" if seed % 2 else "h"))
        n.snapshot_weightings = n.snapshot_weightings * (0.5 if seed % 2 else 1.0)
        n.add("Bus", ["A", "B", "C", "D"], v_nom=[380, 380, 110, 110])
        n.add("Bus", "cells", carrier="battery")
        n.add("Line", "AB", bus0="A", bus1="B", x=draw(5, 30), s_nom=150, s_max_pu=0.7)
        n.add(
            "Line",
            "AB2",
            bus0="A",
            bus1="B",
            type="Al/St 240/40 4-bundle 380.0",
            length=100,
            num_parallel=2,
            s_nom=100,
            s_max_pu=draw(0.5, 1, 6),
        )
        n.add("Line", "CD", bus0="C", bus1="D", x=draw(2, 9), s_nom=60)
        n.add(
            "Transformer",
            "BC",
            bus0="B",
            bus1="C",
            x=0.1,
            s_nom=120,
            tap_ratio=draw(0.9, 1.1),
            phase_shift=draw(-3, 3),
        )
        n.add("Transformer", "AD", bus0="A", bus1="D", type="160 MVA 380/110 kV", tap_position=2)
        n.add(
            "Generator",
            "coal",
            bus="A",
            p_nom=400,
            p_min_pu=0.1,
            marginal_cost=draw(10, 30, 6),
            ramp_limit_up=0.1,
            ramp_limit_down=0.2,
        )
        n.add("Generator", "gas", bus="C", p_nom=500, marginal_cost=60, p_max_pu=draw(0.7, 1, 6))
        n.add("Generator", "oil", bus="D", p_nom=500, marginal_cost=90)
        n.add("Generator", "old", bus="D", p_nom=500, active=False)
        n.add("Generator", "hill", bus="B", p_nom=150, carrier="onwind", p_max_pu=draw(0, 1, 6))
        n.add("Load", "town", bus="C", p_set=draw(100, 350, 6))
        n.add("Load", "mill", bus="D", p_set=80)
        n.add(
            "StorageUnit",
            "lake",
            bus="C",
            p_nom=30,
            max_hours=2,
            efficiency_store=0.9,
            efficiency_dispatch=0.8,
            state_of_charge_initial=10,
            marginal_cost=1,
        )
        n.add("Store", "battery", bus="cells", e_nom=40, e_initial=5)
        n.add(
            "Link",
            ["in", "out"],
            bus0=["D", "cells"],
            bus1=["cells", "D"],
            p_nom=20,
            efficiency=0.9,
        )
        n.add("Link", "cable", bus0="A", bus1="C", p_nom=25, marginal_cost=2)
        n.export_to_csv_folder(folder / f"random_{seed}")
        yield folder / f"random_{seed}"


def compared(ours, theirs):
    return f"{ours:,.3f} against {theirs:,.3f}, {abs(ours / theirs - 1):.1e} apart"


def main(tool, *paths):
    logging.disable(logging.WARNING)
    compare, models = globals()[f"against_{tool}"], globals()[f"{tool}_models"]
    with TemporaryDirectory() as folder:
        for path in map(Path, paths or models(Path(folder))):
            with TemporaryDirectory() as scratch:
                try:
                    print(f"{path.name}: {compare(path, Path(scratch))}", flush=True)
                except CaseError as error:
                    print(f"{path.name}: refused. {error.problems[0]}")
                except Exception as error:
                    print(f"{path.name}: not compared. {error!r:.200}")


if __name__ == "__main__":
    main(*sys.argv[1:])
