"""The formats in which control rooms exchange grids: PSS/E, PowerWorld, UCTE and CGMES."""

import re
from collections import Counter, defaultdict
from itertools import count
from pathlib import Path

import numpy as np

from rgd_desktop.files.matpower.costs import UnusableCost, read_cost
from rgd_desktop.files.networks.cgmes import add_converters, unpacked
from rgd_desktop.files.networks.formats import Format
from rgd_desktop.files.networks.grid import Grid, Row
from rgd_desktop.files.networks.merging import LEAST_REACTANCE
from rgd_desktop.files.networks.powerio_calls import Record, parse
from rgd_desktop.files.problems import Severity
from rgd_desktop.files.schema import BUSES, UNITS
from rgd_desktop.files.sheets import read_bytes
from rgd_desktop.files.sheets.text import decode

_LIBRARY_NAMES = {
    Format.RAW: "psse",
    Format.RAWX: "psse-rawx",
    Format.AUX: "powerworld",
    Format.UCTE: "ucte",
    Format.CGMES: "cgmes",
}
# PSS/E and its imitators write this where a unit has no limits.
_PLACEHOLDER_MW = 9999
# Buses, loads, shunts, generators, branches, transformers, areas and DC lines each end with a 0.
_SECTIONS_READ = 8


def read_exchange(path: Path, kind: Format, scratch: Path) -> Grid:
    grid = Grid()
    source = unpacked(path, scratch) if kind is Format.CGMES else decode(read_bytes(path))[0]
    if kind is Format.RAW and not _is_whole(str(source)):
        raise ValueError("it ends too early, in the middle of its data")
    _Exchange(parse(source, _LIBRARY_NAMES[kind], grid), kind, grid).read()
    return grid


def _is_whole(raw: str) -> bool:
    """The library takes a RAW file that is cut short for a smaller grid."""
    ends = re.findall(r"(?m)^ *(?:(0) *(?:/.*)?|(Q)\b.*)\r?$", raw)
    return any(last for _, last in ends) or len(ends) >= _SECTIONS_READ


class _Exchange:
    def __init__(self, network: Record, kind: Format, grid: Grid) -> None:
        self.network, self.kind, self.grid = network, kind, grid
        self.details: Record = network.get("detailed_connectivity") or {}
        self.described = {
            (entry["component"]["component_type"], entry["component"]["local_id"]): entry
            for entry in self.details.get("component_metadata", ())
        }
        self.buses: dict[int, str] = {}

    def read(self) -> None:
        network, grid = self.network, self.grid
        grid.settings["Base power (MVA)"] = network["base_mva"]
        what = "resistance, reactive power, voltages and their controls"
        grid.omit(what, remedy="The DC model has no use for them.", severity=Severity.NOTE)
        self._buses()
        for load in network["loads"]:
            grid.add_demand(self.buses[load["bus"]], load["p"] * load["in_service"])
        for shunt in (shunt for shunt in network["shunts"] if shunt["g"] and shunt["in_service"]):
            grid.add_demand(self.buses[shunt["bus"]], shunt["g"])
            cause = "Shunt conductance, at 1 pu, is added to the demand of bus {}."
            grid.note(cause, self.buses[shunt["bus"]])
        levels = {bus["id"]: bus["base_kv"] for bus in network["buses"]}
        for branch in network["branches"]:
            x = float(branch["x"])
            if self.kind is Format.CGMES and not branch["tap"]:
                # A line may join 380 kV to 400 kV. The library takes the first for both ends.
                x *= levels[branch["from"]] / levels[branch["to"]]
            ends = self.buses[branch["from"]], self.buses[branch["to"]]
            name = self._name("branch", branch, *ends)
            self._line(name, ends, x, branch, branch["in_service"])
        for transformer in network["transformers_3w"]:
            self._star(transformer.get("value", transformer))
        self._switches()
        self._generators()
        self._links()
        add_converters(network, self.buses, self.described, grid)
        for store in network["storage"]:
            grid.omit("storage", self.buses[store["bus"]], "Enter it on the Storage sheet.")

    def _buses(self) -> None:
        buses = self.network["buses"]
        uses = Counter((bus.get("name") or "").strip() for bus in buses)
        has_areas = len({bus["area"] for bus in buses}) > 1
        for bus in buses:
            name, title = str(bus["id"]), (bus.get("name") or "").strip()
            if self.kind is Format.UCTE:
                name, title = title, bus["extras"].get("ucte_geographical_name")
            elif self.kind is Format.CGMES:
                # Its numbers are only positions in the file, which next month's file would change.
                name = title if title and uses[title] == 1 else f"{title} {bus['uid'][:8]}"
                title = ""
            region = str(bus["area"]) if has_areas else None
            place = {axis: (bus.get("location") or {}).get(axis) for axis in "xy"}
            row = self.grid.add(BUSES, name, titles=title, region=region, **place)
            self.buses[bus["id"]] = row["names"]
            if bus["kind"] == "ISOLATED":
                self.grid.dead_buses.add(row["names"])

    def _name(self, kind: str, element: Record, *buses: str, number: int = 1) -> str:
        """Its buses and its ID, which do not depend on the order of the file."""
        entry, extras = self.described.get((kind, element["uid"]), {}), element.get("extras", {})
        if self.kind is Format.CGMES:
            return str(entry.get("name") or element.get("name") or element["uid"])
        given = (extras.get(key) for key in ("id", "LineCircuit", "ucte_order_code"))
        known = next(filter(None, given), entry.get("properties", {}).get("psse_eqid"))
        return "_".join([*buses, str(known or number).strip()])

    def _line(self, name: str, ends: tuple[str, str], x: float, data: Record, is_on: bool) -> None:
        limit, *higher = (float(data[f"rate_{letter}"]) for letter in "abc")
        emergency = next((rating for rating in higher if rating), limit)
        row = self.grid.add_line(name, ends, x, limit or None, is_on)
        row |= {"tap": data["tap"] or None, "shift": data["shift"] or None}
        row["emergency_limit"] = None if emergency == limit else emergency
        if not limit:
            self.grid.note("No rating is given for {}, so there is no limit.", name)
        if row["emergency_limit"]:
            cause = "The second rating, or else the third, is the emergency limit of {}."
            self.grid.note(cause, name)

    def _star(self, transformer: Record) -> None:
        """Three windings, whose reactances are given in pairs, meet at a bus of their own."""
        windings = transformer["windings"]
        ends = [self.buses[winding["bus"]] for winding in windings]
        name = self._name("transformer", transformer, *ends)
        star = self.grid.add(BUSES, f"{name} star")["names"]
        pairs = [pair["x"] for pair in transformer["z"]]
        statuses = transformer.get("extras", {}).get("winding_in_service", [True] * 3)
        for k, (winding, bus) in enumerate(zip(windings, ends, strict=True)):
            x = (pairs[k] + pairs[k - 1] - pairs[k - 2]) / 2
            # A winding keeps its own rating, so it is never merged away.
            x = x if abs(x) >= LEAST_REACTANCE else LEAST_REACTANCE
            is_on = transformer["in_service"] and statuses[k]
            self._line(f"{name} winding {k + 1}", (bus, star), x, winding, is_on)
        cause = "Each three-winding transformer is three lines to a star bus: {}."
        self.grid.note(cause, name)

    def _switches(self) -> None:
        for switch in self.network["switches"]:
            ends = self.buses[switch["from"]], self.buses[switch["to"]]
            if switch["closed"]:
                self.grid.joins.append(ends)
            else:
                self.grid.omit("open switches", " to ".join(ends), severity=Severity.NOTE)
        inside = self.details.get("switches", ()) if self.kind is not Format.CGMES else ()
        for switch in (switch for switch in inside if switch["open"]):
            remedy = "The buses are as the file's bus data have them. Check that those are current."
            name = switch["component"]["local_id"]
            self.grid.omit("open switches inside substations", name, remedy)

    def _generators(self) -> None:
        at_bus: dict[str, set[str]] = defaultdict(set)
        for generator in self.network["generators"]:
            bus, source = self.buses[generator["bus"]], generator["energy_source"]
            # The library gives a unit's ID only where it is not the first free number at its bus.
            free = next(k for k in count(1) if f"{bus}_{k}" not in at_bus[bus])
            name = self._name("generator", generator, bus, number=free)
            at_bus[bus].add(name)
            least, most = float(generator["pmin"]), float(generator["pmax"])
            common = {"bus": bus, "in_service": generator["in_service"]}
            common["technology"] = None if source == "other" else source.capitalize()
            if source in ("wind", "solar"):
                self.grid.add_farm(name, most, max(generator["pg"], 0), **common)
                continue
            unit = self.grid.add(UNITS, name, minimum=least, maximum=most, **common)
            self._price(unit, generator)
            if generator["in_service"] and max(most, -least) >= _PLACEHOLDER_MW:
                cause = "The limits of {} look like placeholders, as they reach 9,999 MW."
                self.grid.warn(cause, name, "Enter the real Min and Max.")
        if self.kind is Format.AUX and max(map(len, at_bus.values()), default=0) > 1:
            cause = "Units are numbered in their order at each bus, and not by their GenID."
            self.grid.warn(cause, remedy="Check them when you join offers.")

    def _price(self, unit: Row, generator: Record) -> None:
        if given := generator["cost"]:
            head = [given[key] for key in ("model", "startup", "shutdown", "ncost")]
            try:
                self.grid.set_cost(unit, read_cost(np.array(head + given["coeffs"], float)))
                unit["start_cost"] = given["startup"] or None
            except UnusableCost as kind:
                self.grid.omit(str(kind), unit["names"], "Enter a cost on the Units sheet.")
        elif unit["minimum"] == unit["maximum"] == 0:
            unit["cost"] = 0.0

    def _links(self) -> None:
        for line in self.network["hvdc"]:
            ends = self.buses[line["from"]], self.buses[line["to"]]
            name = line.get("extras", {}).get("psse_dc_name") or self._name("hvdc", line, *ends)
            least, most = float(line["pmin"]), float(line["pmax"])
            self.grid.add_link(name, ends, least, most, line["in_service"])
            cause = "The file gives no rating for {}, so the range is from 0 to the set flow."
            self.grid.warn(cause, name, "Enter its Min and Max. It has no losses.")
