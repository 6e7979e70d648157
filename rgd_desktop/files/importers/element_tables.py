"""Gathering units, lines, renewables, buses and loads from the sheets that hold them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress, count

from rgd_desktop.files.cells import label, name_cell
from rgd_desktop.files.importers.blocks import Block, data_rows
from rgd_desktop.files.importers.mapping import SheetMapping
from rgd_desktop.files.importers.roles import LOADS, TIMED, UNIT_DATA, targets
from rgd_desktop.files.importers.values import Column, Converter
from rgd_desktop.files.quantities import OHM, RELATIVE
from rgd_desktop.files.schema import (
    BUSES,
    COST_STEPS,
    DEMAND,
    INTERFACE_LINES,
    LINES,
    LISTS,
    RENEWABLES,
    SHEETS,
    UNITS,
    Kind,
)
from rgd_desktop.files.tables import NOWHERE, CaseTables, Cell, Table
from solver.words import listing

Columns = dict[str, Column]
"""By field key, all of one length."""

_BUS_KEYS = {f.key for sheet in LISTS for f in sheet.fields if f.refers_to == BUSES.name}


def bus_number(name: str) -> str:
    digits = re.fullmatch(r"\D*0*([0-9]+)", name)
    return digits[1] if digits else name


def height(columns: Columns) -> int:
    return max((len(column.cells) for column in columns.values()), default=0)


def cells_of(columns: Columns, key: str) -> list[Cell]:
    return columns[key].cells if key in columns else [None] * height(columns)


def labels_of(columns: Columns, key: str) -> list[str]:
    return [label(cell) for cell in cells_of(columns, key)]


class ElementSheets:
    def __init__(self, converter: Converter, buses_by_number: bool) -> None:
        self.converter, self.buses_by_number = converter, buses_by_number
        self.columns: dict[str, Columns] = {s.name: {} for s in LISTS} | {LOADS: {}}
        self.is_of_a_case = self.is_own_format = False

    def start_from(self, tables: CaseTables) -> None:
        self.is_of_a_case = True
        for sheet in LISTS:
            if (table := tables[sheet]).rows:
                columns = {f.key: Column.made(table.column(f.title)) for f in sheet.fields}
                self.columns[sheet.name] = columns

    def add(self, block: Block, sheet: SheetMapping) -> None:
        """Add Buses before Lines, and Units before more unit data."""
        fields = targets(sheet.role)
        used = {k: fields[column.field] for k, column in enumerate(sheet.columns) if column.field}
        if not used:
            return
        anchors = [k for k in used if used[k].key == "names"]
        anchors += [k for k in used if used[k].refers_to]
        order = anchors + [k for k in used if k not in anchors]
        sums_only = sheet.role != BUSES.name and not any(f.refers_to for f in fields.values())
        names_suffice = self.is_own_format and sum(f.required for f in fields.values()) == 1
        block, notes = data_rows(block, order, False, len(anchors), sums_only, names_suffice)
        self.converter.tell(*notes)
        stated = sheet.unit or block.stated_unit
        implied = {"MW": stated, "MW/h": stated and f"{stated}/h"}
        units = {k: sheet.columns[k].unit or implied.get(used[k].unit, "") for k in used}
        columns: Columns = {}
        # A column for one direction overrides one for both.
        for k in sorted(used, key=lambda k: "+" not in used[k].key):
            column = self.converter.column(block, k, used[k], units[k])
            columns |= dict.fromkeys(used[k].key.split("+"), column)
        self._number_buses(columns, sheet.role)
        for k, field in used.items():
            if units[k] in RELATIVE and field.kind is Kind.NUMBER:
                scales = self._scales(block, k, columns, units[k])
                columns |= {key: columns[key].times(scales) for key in field.key.split("+")}
        if "either_way" in columns:
            limits = columns.pop("either_way")
            columns.setdefault("minimum", limits.times([-1.0] * len(limits.cells)))
            columns.setdefault("maximum", limits)
        if sheet.role == UNIT_DATA:
            self._join(block, columns)
        elif sheet.role == COST_STEPS.name and self.is_of_a_case and height(columns):
            self._drop_steps(set(labels_of(columns, "unit")))
            self.append(sheet.role, columns)
        elif height(columns):
            self._name_rows(block, columns, sheet.role)
            if "lines" in columns:
                self._list_members(columns["names"], columns.pop("lines"))
            self.append(sheet.role, columns)

    def append(self, role: str, lower: Columns) -> None:
        upper = self.columns[role]
        top, foot = (Column.made([None] * height(part)) for part in (upper, lower))
        both = {key: upper.get(key, top).above(lower.get(key, foot)) for key in upper | lower}
        self.columns[role] = both if height(upper) else lower

    def names(self, role: str) -> list[str]:
        """The elements that a series of this role may have columns for."""
        if (owner := TIMED[role].owner) and owner is not BUSES:
            if owner is RENEWABLES and not self.columns[owner.name]:
                return labels_of(self.columns[UNITS.name], "names") + self.names(DEMAND.name)
            return labels_of(self.columns[owner.name], "names")
        keys = [(name, key) for name in self.columns for key in _BUS_KEYS]
        keys += [(BUSES.name, "names"), (LOADS, "names"), (LOADS, "region"), (BUSES.name, "region")]
        return [text for name, key in keys for text in labels_of(self.columns[name], key) if text]

    def move_to_renewables(self, names: set[str]) -> list[str]:
        """Take from the units those that have a forecast, and say which they were."""
        units = self.columns[UNITS.name]
        listed = labels_of(units, "names")
        moved = [k for k, name in enumerate(listed) if name in names]
        if moved:
            stay = [k for k, name in enumerate(listed) if name not in names]
            keys = {field.key: field.key for field in RENEWABLES.fields} | {"maximum": "capacity"}
            farms = {keys[key]: units[key].take(moved) for key in keys if key in units}
            self.append(RENEWABLES.name, farms)
            self.columns[UNITS.name] = {key: column.take(stay) for key, column in units.items()}
        return [listed[k] for k in moved]

    def add_farms_at(self, buses: list[str]) -> None:
        """Each has the name of its bus, so that tomorrow's forecast finds it."""
        farms = dict.fromkeys(("names", "bus"), Column.made(map(name_cell, buses)))
        self.append(RENEWABLES.name, farms)

    def tables(self) -> Iterator[Table]:
        for sheet in LISTS:
            columns = self.columns[sheet.name]
            blank = Column.made([None] * height(columns))
            gathered = [(field.title, columns.get(field.key, blank)) for field in sheet.fields]
            yield self.converter.table(sheet.name, gathered)

    def _list_members(self, interfaces: Column, lists: Column) -> None:
        """From cells such as "L1, L2, -L7", where a minus turns a line round."""
        lines = set(labels_of(self.columns[LINES.name], "names"))
        rows, names, weights = [], [], []
        for row, text in enumerate(map(label, lists.cells)):
            items = [text] if text in lines else re.split(r"[,;，、+&]| and |(?<= )(?=-)", text)
            for name in filter(None, map(label, items)):
                is_turned = name[0] == "-" and name not in lines
                rows.append(row)
                names.append(name_cell(label(name[is_turned:])))
                weights.append(-1.0 if is_turned else 1.0)
        members = {"interface": interfaces.take(rows), "line": lists.take(rows).holding(names)}
        self.append(INTERFACE_LINES.name, members | {"weight": Column.made(weights)})

    def _number_buses(self, columns: Columns, role: str) -> None:
        for key in (*_BUS_KEYS, "names" if role == BUSES.name else ""):
            if self.buses_by_number and key in columns:
                numbers = map(bus_number, labels_of(columns, key))
                columns[key] = columns[key].holding(name_cell(text) or None for text in numbers)

    def _scales(self, block: Block, position: int, columns: Columns, unit: str) -> list[Cell]:
        scales = cells_of(columns, "maximum")
        needs = "each unit's Max on the same sheet"
        if unit == OHM:
            buses, base = self.columns[BUSES.name], self.converter.base_power
            volts = dict(zip(labels_of(buses, "names"), cells_of(buses, "voltage"), strict=True))
            levels = [volts.get(bus) for bus in labels_of(columns, "from_bus")]
            scales = [base / kv / kv if isinstance(kv, float) and kv else None for kv in levels]
            needs = "the voltage of each line's From bus, on a sheet of buses"
        if not all(isinstance(scale, float) for scale in scales):
            cause = f'"{block.headers[position]}" is in {unit}, which needs {needs}.'
            self.converter.refuse(block, cause, "Add that, or convert the column.", position)
        return scales

    def _name_rows(self, block: Block, columns: Columns, role: str) -> None:
        if "names" not in columns and role in SHEETS and SHEETS[role].prefix:
            taken = labels_of(self.columns[role], "names")
            used = set(taken)
            fresh = (f"{SHEETS[role].prefix}{k}" for k in count(len(taken) + 1))
            free = (name for name in fresh if name not in used)
            columns["names"] = Column.made(next(free) for _ in range(height(columns)))
            first, last = columns["names"].cells[0], columns["names"].cells[-1]
            self.converter.record(block, "The rows have no names, and are given", f"{first}–{last}")

    def _join(self, block: Block, columns: Columns) -> None:
        """By name. A unit keeps each value for which this sheet has none."""
        units = self.columns[UNITS.name]
        wanted, listed = labels_of(units, "names"), labels_of(columns, "names")
        known = set(wanted)
        if "names" not in columns and len(listed) == len(wanted) and not self.is_of_a_case:
            listed = wanted
            self.converter.record(block, "Joined to the units", "row by row")
        elif "bus" in columns and known.isdisjoint(listed):
            # A grid model's units are named after their bus and their ID there.
            joined = list(map("_".join, zip(labels_of(columns, "bus"), listed, strict=True)))
            listed = listed if known.isdisjoint(joined) else joined
        self._check_names(block, listed, known)
        rows = {name: k for k, name in enumerate(listed)}
        order = [rows.get(name) for name in wanted]
        if self.is_of_a_case and units:
            columns.pop("bus", None)
            self._drop_old_costs(columns, order)
        for key, column in columns.items():
            if key != "names":
                units[key] = column.take(order).over(units.get(key))

    def _check_names(self, block: Block, listed: list[str], known: set[str]) -> None:
        counts, farms = Counter(listed), set(labels_of(self.columns[RENEWABLES.name], "names"))
        strays = [name for name in counts if name not in known and name not in farms]
        if self.is_of_a_case and strays and not known.isdisjoint(listed):
            cause = f"The case has no such unit, so these rows are left out: {listing(strays)}."
            self.converter.warn(block, cause, "Check the names.")
            strays = []
        if strays := strays + [name for name in counts if counts[name] > 1 and name in known]:
            names = listing([name or "a blank" for name in strays])
            cause = f"These rows do not each match one unit: {names}."
            remedy = f"Give each unit one row. The units are {listing(sorted(known), 4)}."
            self.converter.refuse(block, cause, remedy if known else "Add the units first.")

    def _drop_old_costs(self, columns: Columns, order: list[int | None]) -> None:
        """A new offer replaces the unit's whole cost curve."""
        units = self.columns[UNITS.name]
        offers = list(zip(cells_of(columns, "cost"), cells_of(columns, "fuel_price"), strict=True))
        renewed = [row is not None and offers[row] != (None, None) for row in order]
        self._drop_steps(set(compress(labels_of(units, "names"), renewed)))
        for key in ("cost", "quadratic_cost"):
            pairs = zip(units[key].cells, renewed, strict=True)
            units[key] = units[key].holding(None if is_new else cell for cell, is_new in pairs)

    def _drop_steps(self, names: set[str]) -> None:
        """Only those that the case had, which stand nowhere in this file."""
        steps = self.columns[COST_STEPS.name]
        units = enumerate(labels_of(steps, "unit"), 1)
        kept = [k - 1 for k, n in units if n not in names or steps["unit"].places[k, 0] != NOWHERE]
        self.columns[COST_STEPS.name] = {key: column.take(kept) for key, column in steps.items()}
