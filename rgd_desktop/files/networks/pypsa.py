"""A PyPSA folder of CSV files. powerio would drop its names, types, ramps and most series."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from rgd_desktop.files.importers.farms import SOUNDS_RENEWABLE
from rgd_desktop.files.networks.grid import Grid, Row
from rgd_desktop.files.networks.pypsa_tables import Component, Folder
from rgd_desktop.files.networks.pypsa_types import line_ohms, transformer_data
from rgd_desktop.files.schema import BUSES, RENEWABLES, STORAGE, UNITS

BASE_POWER = 100.0
_ELECTRIC = ("", "ac", "dc", "electricity", "low voltage")
_AT_ONE_BUS = ("generators", "loads", "storage_units", "stores")


class PypsaReader:
    def __init__(self, folder: Folder) -> None:
        self.folder, self.grid, self.hours = folder, Grid(folder.labels), folder.hours
        self.buses = {bus.name: bus for bus in folder["buses"]}
        self.other_carriers: set[str] = set()

    def read(self) -> Grid:
        folder, grid = self.folder, self.grid
        grid.settings["Period length (h)"] = self.hours
        self._set_aside_other_carriers()
        is_placed = any(bus.value("x") or bus.value("y") for bus in self.buses.values())
        for name, bus in self.buses.items():
            if name not in self.other_carriers:
                grid.add(BUSES, name, **{axis: bus.value(axis) for axis in "xy" if is_placed})
        self._branches()
        for load in self._electric("loads"):
            if load.flag("active", True):
                grid.add_demand(self._bus(load), -load.value("sign", -1) * load.series("p_set"))
        for generator in self._electric("generators"):
            self._generator(generator)
        for unit in self._electric("storage_units"):
            self._storage_unit(unit)
        for store in self._electric("stores"):
            # A store has no limit on power, so it can be filled or emptied in one period.
            power = self._size(store, "e_nom") / self.hours
            self._store(store, self._bus(store), charge_limit=power, discharge_limit=power)
        for link in folder["links"]:
            if self.other_carriers.isdisjoint(self._ends(link)):
                self._link(link)
        if grid.rows[RENEWABLES]:
            grid.settings["Curtail below forecast"] = "yes"
        folder.account(grid)
        return grid

    def _bus(self, component: Component, attribute: str = "bus") -> str:
        if (name := component.text(attribute)) not in self.buses:
            raise ValueError(f'the {attribute} of {component.name} is "{name}", which is no bus')
        return name

    def _ends(self, branch: Component) -> tuple[str, str]:
        return self._bus(branch, "bus0"), self._bus(branch, "bus1")

    def _electric(self, table: str) -> list[Component]:
        return [each for each in self.folder[table] if self._bus(each) not in self.other_carriers]

    def _size(self, component: Component, attribute: str) -> float:
        size = component.value(attribute)
        if not component.flag(f"{attribute}_extendable"):
            return size
        remedy = "Each has the size that PyPSA found for it, or else its present one."
        self.grid.omit("capacity expansion", component.name, remedy)
        return component.value(f"{attribute}_opt") or size

    def _set_aside_other_carriers(self) -> None:
        """A link here has no losses, so it cannot turn gas or hydrogen into power."""
        links, held = defaultdict(list), defaultdict(list)
        for link in self.folder["links"]:
            for bus in filter(None, (link.text(f"bus{k}") for k in range(5))):
                links[bus].append(link)
        for component in (each for table in _AT_ONE_BUS for each in self.folder[table]):
            held[self._bus(component)].append(component)
        lines = self.folder["lines"] + self.folder["transformers"]
        electric = {bus for line in lines for bus in self._ends(line)}
        electric |= {n for n, bus in self.buses.items() if bus.text("carrier").lower() in _ELECTRIC}
        for name in (name for name in self.buses if electric and name not in electric):
            if self._as_storage(name, links[name], held[name], electric):
                self.other_carriers.add(name)
            elif any(np.any(k.series("efficiency", 1) != 1) or k.text("bus2") for k in links[name]):
                self.other_carriers.add(name)
                what = "buses of other carriers, with all that is linked to them"
                remedy = "Enter what they give to the grid, or take from it, as units or demand."
                self.grid.omit(what, name, remedy)

    def _as_storage(
        self, bus: str, links: list[Component], held: list[Component], electric: set[str]
    ) -> bool:
        """A battery is often a store on a bus of its own, with one link in and one out."""
        if len(links) != 2 or [component.table for component in held] != ["stores"]:
            return False
        inward, outward = sorted(links, key=lambda link: link.text("bus0") == bus)
        home = inward.text("bus0")
        if home not in electric or (outward.text("bus0"), outward.text("bus1")) != (bus, home):
            return False
        charging, discharging = (link.value("efficiency", 1) for link in (inward, outward))
        into, out = (self._size(k, "p_nom") * k.series("p_max_pu", 1) for k in (inward, outward))
        store = self._store(held[0], home, charge_limit=into, discharge_limit=out * discharging)
        store |= {"charge_efficiency": 100 * charging, "discharge_efficiency": 100 * discharging}
        store["cost"] = outward.series("marginal_cost") / discharging
        store["in_service"] &= inward.flag("active", True) and outward.flag("active", True)
        if np.any(inward.series("marginal_cost")):
            self.grid.omit("the cost of charging", inward.name)
        self.grid.note("A store with its two links is one row of Storage: {}.", held[0].name)
        return True

    def _branches(self) -> None:
        lines, kinds = self.folder["lines"], {k.name: k for k in self.folder["line_types"]}
        for line in lines:
            bus = self.buses[self._bus(line, "bus0")]
            ohms = line_ohms(line, kinds, is_dc=bus.text("carrier") == "DC")
            base_ohms = (max(bus.value("v_nom"), 0) or 1) ** 2 / BASE_POWER
            self._branch(line, line.name, ohms / base_ohms, self._size(line, "s_nom"))
        taken = {line.name for line in lines}
        kinds = {kind.name: kind for kind in self.folder["transformer_types"]}
        for each in self.folder["transformers"]:
            x, base, tap, shift = transformer_data(each, kinds)
            name = f"transformer {each.name}" if each.name in taken else each.name
            size = base if each.text("type") else self._size(each, "s_nom")
            row = self._branch(each, name, x * BASE_POWER / base, size)
            row |= {"tap": tap or None, "shift": shift or None}

    def _branch(self, branch: Component, name: str, x: float, size: float) -> Row:
        limit, is_on = size * branch.series("s_max_pu", 1), branch.flag("active", True)
        return self.grid.add_line(name, self._ends(branch), x, limit, is_on)

    def _range(self, component: Component, size: float) -> tuple[Any, Any]:
        """The least and most MW. A share of 0 is 0 MW, even of a size with no limit."""
        least, most = component.series("p_min_pu"), component.series("p_max_pu", 1)
        with np.errstate(invalid="ignore"):
            return np.where(least == 0, 0.0, size * least), np.where(most == 0, 0.0, size * most)

    def _generator(self, generator: Component) -> None:
        name, sign, carrier = generator.name, generator.value("sign", 1), generator.text("carrier")
        size = self._size(generator, "p_nom") * sign
        least, most = self._range(generator, size)
        cost = generator.series("marginal_cost") / sign
        is_committable = generator.flag("committable")
        quadratic = generator.series("marginal_cost_quadratic") / sign**2
        common: Row = {"bus": self._bus(generator), "technology": carrier}
        common["in_service"] = generator.flag("active", True)
        is_paid = np.any(cost) or np.any(quadratic)
        is_variable = np.ndim(most) and sign > 0 and not is_committable and not np.any(least)
        is_named = SOUNDS_RENEWABLE.search(f"{carrier} {name}") or carrier == "ror"
        if is_variable and (is_named or not (is_paid or carrier)):
            self.grid.add(RENEWABLES, name, capacity=max(size, most.max()), forecast=most, **common)
            if is_paid:
                remedy = "Their energy costs nothing."
                self.grid.omit("the marginal cost of renewables", name, remedy)
            return
        least, most = (least, most) if sign > 0 else (most, least)
        unit = self.grid.add(UNITS, name, minimum=least, maximum=most, cost=cost, **common)
        unit["quadratic_cost"] = quadratic if np.any(quadratic) else None
        unit["initial_output"] = generator.value("p_init", math.nan) * sign
        for way, opposite in (("up", "down"), ("down", "up")):
            theirs = way if sign > 0 else opposite
            ramp = generator.series(f"ramp_limit_{theirs}", math.nan) * abs(size) / self.hours
            unit[f"ramp_{way}"] = np.nan_to_num(ramp, nan=math.inf, posinf=math.inf)
        if is_committable:
            unit["min_up"] = generator.value("min_up_time") * self.hours
            unit["min_down"] = generator.value("min_down_time") * self.hours
            unit["start_cost"] = generator.value("start_up_cost")
            unit["no_load_cost"] = generator.series("stand_by_cost")
            for ours, theirs in (("startup", "start_up"), ("shutdown", "shut_down")):
                share = generator.value(f"ramp_limit_{theirs}", 1)
                unit[f"{ours}_limit"] = share * size if share < 1 else None
        elif np.any(least):
            unit["must_run"] = True

    def _storage_unit(self, unit: Component) -> None:
        size = self._size(unit, "p_nom")
        self._add_storage(
            unit,
            unit.flag("cyclic_state_of_charge"),
            bus=self._bus(unit),
            charge_limit=-size * unit.series("p_min_pu", -1),
            discharge_limit=size * unit.series("p_max_pu", 1),
            energy=size * unit.value("max_hours", 1),
            initial_energy=unit.value("state_of_charge_initial"),
            min_energy=0.0,
            charge_efficiency=100 * unit.series("efficiency_store", 1),
            discharge_efficiency=100 * unit.series("efficiency_dispatch", 1),
            cost=unit.series("marginal_cost"),
        )

    def _store(self, store: Component, bus: str, **limits: Any) -> Row:
        size = self._size(store, "e_nom")
        return self._add_storage(
            store,
            store.flag("e_cyclic"),
            bus=bus,
            energy=size * store.series("e_max_pu", 1),
            initial_energy=store.value("e_initial"),
            min_energy=size * store.series("e_min_pu"),
            **limits,
        )

    def _add_storage(self, component: Component, is_cyclic: bool, **values: Any) -> Row:
        is_on = component.flag("active", True) and bool(np.any(values["energy"]))
        store = self.grid.add(STORAGE, component.name, in_service=is_on, **values)
        if not np.any(store.get("charge_efficiency", 1)):
            store |= {"charge_limit": 0.0, "charge_efficiency": None}
        if is_cyclic:
            store["initial_energy"] = (np.min(store["energy"]) + np.max(store["min_energy"])) / 2
            cause = "PyPSA chooses where a cyclic store starts. Here {} starts and ends half full."
            self.grid.warn(cause, component.name, "Enter its Initial energy.")
        else:
            store["final_energy"] = np.ravel(store["min_energy"])[-1]
        return store

    def _link(self, link: Component) -> None:
        size, cost = self._size(link, "p_nom"), link.series("marginal_cost")
        least, most = self._range(link, size)
        is_on = link.flag("active", True)
        row = self.grid.add_link(link.name, self._ends(link), least, most, is_on)
        row["cost"] = np.maximum(cost, 0)
        if np.any(cost < 0) or (np.any(cost) and np.any(least < 0)):
            cause = "PyPSA pays {} for a flow in one direction. Here no flow earns anything."
            self.grid.warn(cause, link.name, "Check its Cost, which holds both ways.")
        if np.any(link.series("efficiency", 1) != 1):
            self.grid.omit("the losses of links", link.name, "Add them to the demand.")
        if link.text("bus2"):
            self.grid.omit("the further outputs of links", link.name)
