"""A pandapower net, from JSON or Excel.

The library works out reactances, taps and shifts. It drops names, switches, three-winding
transformers and what makes an element controllable, so those come from the net's own tables.
"""

import json
import math
from typing import Any

from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.farms import SOUNDS_RENEWABLE
from rgd_desktop.files.matpower.costs import Cost
from rgd_desktop.files.networks.grid import Grid, Row
from rgd_desktop.files.networks.pandapower_tables import Net, as_json, with_stars
from rgd_desktop.files.networks.powerio_calls import Record, parse
from rgd_desktop.files.schema import BUSES, STORAGE, UNITS

BASE_POWER = 100.0
_READ = (
    *("bus", "bus_geodata", "line", "trafo", "trafo3w", "impedance", "switch", "load", "shunt"),
    *("ward", "xward", "motor", "gen", "sgen", "ext_grid", "storage", "dcline", "poly_cost"),
    "pwl_cost",
)
_OF_NO_USE = ("res_", "_", "line_geodata", "measurement", "group", "dtypes", "parameters", "svc")
_SWITCHED = {"l": "line", "t": "trafo"}
# pandapower's power flow gives a switch twice as much resistance as reactance.
_SWITCH_REACTANCE_SHARE = 1 / math.sqrt(5)


class PandapowerReader:
    def __init__(self, net: Net) -> None:
        self.grid, self.net = Grid(), net
        self.buses: dict[int, str] = {}
        costs = (*net["poly_cost"].values(), *net["pwl_cost"].values())
        active = (row for row in costs if row.get("power_type", "p") == "p")
        self.costs = {(row["et"], int(row["element"])): row for row in active}

    def read(self) -> Grid:
        for table, rows in self.net.items():
            is_known = table in _READ or table.startswith(_OF_NO_USE) or "std_types" in table
            if rows and not is_known:
                self.grid.omit("tables that the model has no place for", table)
        with_stars(self.net, self.grid)
        self._buses()
        self._branches()
        self._demand()
        for table in ("gen", "ext_grid", "sgen"):
            for index, row in self.net[table].items():
                self._generator(table, index, row)
        self._storage()
        self._links()
        return self.grid

    def _name(self, table: str, index: int) -> str:
        return label(self.net[table][index].get("name")) or f"{table} {index}"

    def _buses(self) -> None:
        rows = self.net["bus"]
        names = {label(row.get("name")) for row in rows.values()} - {""}
        has_zones = len({label(row.get("zone")) for row in rows.values()}) > 1
        for index, row in rows.items():
            title = label(row.get("name"))
            name, title = (title, "") if len(names) == len(rows) else (str(index), title)
            place = _point(row.get("geo")) or self.net["bus_geodata"].get(index, {})
            region = label(row.get("zone")) if has_zones else None
            x, y = map(place.get, "xy")
            bus = self.grid.add(BUSES, name, titles=title, x=x, y=y, region=region)
            self.buses[index] = bus["names"]
            if not row.get("in_service", True):
                self.grid.dead_buses.add(bus["names"])

    def _branches(self) -> None:
        net, switches = self.net, self.net["switch"].values()
        opened = {(_SWITCHED.get(s["et"]), s["element"]) for s in switches if not s["closed"]}
        listed = [(table, *each) for table in ("line", "trafo") for each in net[table].items()]
        branches = parse(as_json(net, BASE_POWER), "pandapower-json")["branches"]
        for (table, index, row), branch in zip(listed, branches, strict=True):
            if table == "line":
                ends = row["from_bus"], row["to_bus"]
                rating = row.get("max_i_ka", math.inf) * net["bus"][ends[0]]["vn_kv"] * math.sqrt(3)
            else:
                ends, rating = (row["hv_bus"], row["lv_bus"]), row["sn_mva"]
                has_second_tap = row.get("tap2_pos", 0) != row.get("tap2_neutral", 0)
                if row.get("tap_dependency_table") or has_second_tap:
                    self.grid.omit("tap tables and second tap changers", self._name(table, index))
            loading = row.get("max_loading_percent", 100) / 100
            rating *= row.get("df", 1) * row.get("parallel", 1) * loading
            is_on = row.get("in_service", True) and (table, index) not in opened
            line = self._line(table, index, ends, float(branch["x"]), rating, is_on)
            line |= {"tap": branch["tap"] or None, "shift": branch["shift"] or None}
        for index, row in net["impedance"].items():
            x, ends = row["xft_pu"] * BASE_POWER / row["sn_mva"], (row["from_bus"], row["to_bus"])
            self._line("impedance", index, ends, x, row["sn_mva"], row.get("in_service", True))
        for index, row in net["switch"].items():
            if row["et"] == "b" and row["closed"] and row.get("z_ohm"):
                base_ohms = net["bus"][row["bus"]]["vn_kv"] ** 2 / BASE_POWER
                x = row["z_ohm"] * _SWITCH_REACTANCE_SHARE / base_ohms
                self._line("switch", index, (row["bus"], row["element"]), x, 0, True)
            elif row["et"] == "b" and row["closed"]:
                self.grid.joins.append((self.buses[row["bus"]], self.buses[row["element"]]))

    def _line(
        self, table: str, index: int, ends: tuple[int, int], x: float, rating: float, is_on: bool
    ) -> Row:
        buses = (self.buses[end] for end in ends)
        return self.grid.add_line(self._name(table, index), buses, x, rating or None, is_on)

    def _demand(self) -> None:
        for table in ("load", "shunt", "ward", "xward", "motor"):
            for index, row in self.net[table].items():
                if table == "load" and row.get("controllable"):
                    limits = -row.get("max_p_mw", math.inf), -row.get("min_p_mw", 0)
                    self._unit(table, index, *limits)
                    cause = "A controllable load is a unit with negative output: {}."
                    self.grid.note(cause, self._name(table, index))
                elif row.get("in_service", True):
                    self.grid.add_demand(self.buses[row["bus"]], self._taken(table, row))

    def _taken(self, table: str, row: Record) -> float:
        """MW, at 1 pu of voltage."""
        if table == "shunt":
            level = self.net["bus"][row["bus"]]["vn_kv"]
            return float(row["p_mw"] * row.get("step", 1) * (level / row.get("vn_kv", level)) ** 2)
        if table == "motor":
            share = row.get("loading_percent", 100) / row.get("efficiency_percent", 100)
            return float(row["pn_mech_mw"] * share * row.get("scaling", 1))
        return _output(row) if table == "load" else float(row["ps_mw"] + row["pz_mw"])

    def _generator(self, table: str, index: int, row: Record) -> None:
        name, output, kind = self._name(table, index), _output(row), label(row.get("type"))
        if table == "ext_grid":
            self._unit(table, index, row.get("min_p_mw", -math.inf), row.get("max_p_mw", math.inf))
        elif row.get("controllable", table == "gen"):
            if "max_p_mw" not in row:
                cause = "No max_p_mw is given for {}, so its Max is its rating, or else its output."
                self.grid.warn(cause, name, "Enter the real Max.")
            most = _first(row, "max_p_mw", "sn_mva", otherwise=output)
            self._unit(table, index, row.get("min_p_mw", 0), most)
        elif output >= 0 and (kind in ("WP", "WT") or SOUNDS_RENEWABLE.search(f"{kind} {name}")):
            size = _first(row, "max_p_mw", "sn_mva", otherwise=math.inf)
            self.grid.add_farm(name, size, output, technology=kind, **self._place(row))
        else:
            unit = self._unit(table, index, output, output)
            unit |= {"must_run": True, "cost": unit.get("cost", 0.0)}
            cause = "What is not controllable is a unit whose Min and Max are its output: {}."
            self.grid.note(cause, name)

    def _place(self, row: Record) -> Row:
        return {"bus": self.buses[row["bus"]], "in_service": row.get("in_service", True)}

    def _unit(self, table: str, index: int, least: float, most: float) -> Row:
        row, name = self.net[table][index], self._name(table, index)
        unit = self.grid.add(UNITS, name, minimum=least, maximum=most, **self._place(row))
        if table != "load" and row.get("type") not in ("wye", "delta"):
            unit["technology"] = label(row.get("type"))
        if given := self.costs.get((table, index)):
            self.grid.set_cost(unit, _cost(given, is_load=table == "load"))
        elif self.costs and least != most:
            unit["cost"] = 0.0
            cause = "No cost is given for {}, so its energy is free, as it is in pandapower."
            self.grid.warn(cause, name, "Enter its Cost.")
        return unit

    def _storage(self) -> None:
        for index, row in self.net["storage"].items():
            name = self._name("storage", index)
            power = abs(_first(row, "sn_mva", "p_mw", otherwise=0))
            size, least = row.get("max_e_mwh"), row.get("min_e_mwh", 0)
            store = self.grid.add(
                STORAGE,
                name,
                charge_limit=max(row.get("max_p_mw", power), 0),
                discharge_limit=max(-row.get("min_p_mw", -power), 0),
                energy=size,
                initial_energy=size and max(size * row.get("soc_percent", 50) / 100, least),
                min_energy=least,
                final_energy=least,
                **self._place(row),
            )
            if not row.get("controllable"):
                self.grid.add_demand(store["bus"], _output(row) * store["in_service"])
                store["in_service"] = False
                cause = "{} is not controllable: it is out of service, and its set power is demand."
                self.grid.warn(cause, name, "To use it, put it in service.")
            elif "soc_percent" not in row:
                self.grid.warn("No soc_percent is given, so {} starts half full.", name)
            if ("storage", index) in self.costs:
                self.grid.omit("the cost of storage", name, "Enter a Cost for each MWh discharged.")

    def _links(self) -> None:
        for index, row in self.net["dcline"].items():
            name, flow = self._name("dcline", index), row["p_mw"]
            least, most = row.get("min_p_mw", 0), row.get("max_p_mw", abs(flow))
            least, most = (-most, -least) if flow < 0 <= least else (least, most)
            ends = self.buses[row["from_bus"]], self.buses[row["to_bus"]]
            link = self.grid.add_link(name, ends, least, most, row.get("in_service", True))
            if row.get("loss_percent") or row.get("loss_mw"):
                self.grid.omit("the losses of links", name, "Add them to the demand.")
            if given := self.costs.get(("dcline", index)):
                cost = _cost(given, is_load=False)
                if cost.quadratic or cost.steps or cost.linear < 0 or least < 0:
                    remedy = "Enter one as its Cost."
                    self.grid.omit("link costs that are not one price", name, remedy)
                else:
                    link["cost"] = cost.linear


def _first(row: Record, *keys: str, otherwise: float) -> float:
    return float(next((row[key] for key in keys if key in row), otherwise))


def _output(row: Record) -> float:
    return float(row.get("p_mw", 0) * row.get("scaling", 1))


def _cost(given: Record, is_load: bool) -> Cost:
    """A load's cost is on the power that it takes, which is its output turned round."""
    sign = -1 if is_load else 1
    if "points" not in given:
        linear, quadratic = given.get("cp1_eur_per_mw", 0), given.get("cp2_eur_per_mw2", 0)
        return Cost(given.get("cp0_eur", 0), sign * linear, quadratic)
    points = json.loads(given["points"]) if isinstance(given["points"], str) else given["points"]
    pieces = sorted((min(sign * low, sign * high), sign * slope) for low, high, slope in points)
    return Cost(0.0, pieces[0][1], steps=pieces[1:])


def _point(geo: Any) -> dict[str, float]:
    """Excel holds the GeoJSON text as a JSON string in its turn."""
    while isinstance(geo, str):
        geo = json.loads(geo)
    is_point = geo and geo.get("type") == "Point"
    return dict(zip("xy", geo["coordinates"], strict=False)) if is_point else {}
