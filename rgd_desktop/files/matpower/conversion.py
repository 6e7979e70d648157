"""MATPOWER's matrices as case tables, with a note of all that is converted or left out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from rgd_desktop.files.cells import label
from rgd_desktop.files.matpower.column_names import CONSTANTS, DC_LINE
from rgd_desktop.files.matpower.costs import Cost, UnusableCost, read_cost
from rgd_desktop.files.matpower.script import CaseScript
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import SHEETS
from rgd_desktop.files.tables import CaseTables, Cell, Table, make_table
from solver.arrays import Bools, Floats
from solver.words import listing

_Columns = dict[str, Sequence[Cell]]
_NOTE, _WARNING = Severity.NOTE, Severity.WARNING
_DESCRIPTIONS = ("areas", "gentype", "genfuel", "bus_name", "gen_name", "name", "source_type")
_UNREAD = (
    "The DC model has no use for resistance, line charging, reactive power, voltages "
    "or the solved outputs PG, so they are not read."
)


class Conversion:
    """Units are named G1, G2, … and lines L1, L2, … after their rows in the file."""

    def __init__(self, script: CaseScript) -> None:
        self._script = script
        self._notes = [Problem(_NOTE, _UNREAD, what="resistance, reactive power and voltages")]
        self._used = {"version"}
        self._buses = _labels(self._column("bus", "BUS_I"))
        self._isolated = self._column("bus", "BUS_TYPE") == CONSTANTS["NONE"]

    def tables(self) -> CaseTables:
        sheets = self._bus_table(), self._lines(), self._links(), *self._units(), self._demand()
        base = _cell(self._script.matrices["baseMVA"].item())
        tables = CaseTables().with_tables(sheets).with_setting("Base power (MVA)", base)
        filled = [key for key, text in self._script.other_fields.items() if text.strip("[]{} \t\n")]
        unread = _unread_fields([field for field in filled if field not in self._used])
        return tables.with_notes([*self._notes, *unread])

    def _column(self, matrix: str, name: str) -> Floats:
        """Zeros for an optional column that the file leaves out."""
        values = self._script.matrices[matrix]
        number = (DC_LINE if matrix == "dcline" else CONSTANTS)[name]
        return values[:, number - 1] if number <= values.shape[1] else np.zeros(len(values))

    def _tell(
        self,
        severity: Severity,
        sheet: str,
        names: Sequence[str],
        where: Bools,
        cause: str,
        remedy: str = "",
        omitted: str = "",
    ) -> None:
        """`cause` has a place for the names of the elements that it concerns, if there are any."""
        if rows := np.flatnonzero(where).tolist():
            cause = cause.format(listing([names[row] for row in rows]))
            self._notes.append(Problem(severity, cause, remedy, table=sheet, what=omitted))

    def _names(self, field: str, count: int) -> list[str] | None:
        names = self._script.names(field, count)
        if names is not None:
            self._used.add(field)
        return names

    def _bus_table(self) -> Table:
        types = self._column("bus", "BUS_TYPE")
        cause = "Bus {} has a type other than 1 to 4, and is taken to be in service."
        self._tell(_WARNING, "Buses", self._buses, ~np.isin(types, (1, 2, 3, 4)), cause)
        references = types == CONSTANTS["REF"]
        cause = "Buses {} are all reference buses. No angle is held between two in one island."
        self._tell(_NOTE, "Buses", self._buses, references & (references.sum() > 1), cause)
        titles = self._names("bus_name", len(types)) or [""] * len(types)
        columns: _Columns = {"Bus": self._buses, "Name": [title or None for title in titles]}
        areas = _labels(self._column("bus", "BUS_AREA"))
        return _table("Buses", columns | ({"Region": areas} if len(set(areas)) > 1 else {}))

    def _demand(self) -> Table:
        shunts = self._column("bus", "GS")
        demand = self._column("bus", "PD") + shunts
        cause = "Shunt conductance (GS, at 1 pu) is added to the demand of bus {}."
        self._tell(_NOTE, "Demand", self._buses, (shunts != 0) & ~self._isolated, cause)
        lost = self._isolated & (demand != 0)
        cause = f"Bus {{}} is isolated (type 4): {demand[lost].sum():g} MW of demand is left out."
        self._tell(_WARNING, "Demand", self._buses, lost, cause, omitted="isolated demand")
        loaded = np.flatnonzero((demand != 0) & ~lost)
        columns: _Columns = {self._buses[bus]: [_cell(demand[bus])] for bus in loaded}
        return _table("Demand", {"Period": [1.0], **(columns or {self._buses[0]: [0.0]})})

    def _lines(self) -> Table:
        status, rating = self._column("branch", "BR_STATUS"), self._column("branch", "RATE_A")
        names = [f"L{row + 1}" for row in range(len(status))]
        _, placed = self._placed("Lines", "branch", names, status, status != 0)
        cause = "A RATE_A of 0 means no limit, so the limit of {} is blank."
        self._tell(_NOTE, "Lines", names, rating == 0, cause)
        angles = np.abs([self._column("branch", "ANGMIN"), self._column("branch", "ANGMAX")])
        limited = (angles > 0) & (angles < 360)
        cause = "Limits on angle differences (ANGMIN, ANGMAX) are not modelled; {} had them."
        self._tell(_NOTE, "Lines", names, limited[0] | limited[1], cause, omitted="angle limits")
        short, emergency = (self._column("branch", key) for key in ("RATE_B", "RATE_C"))
        emergency = np.where(emergency == 0, short, emergency)
        cause = "RATE_C, or else RATE_B, is the emergency limit of {}."
        self._tell(_NOTE, "Lines", names, (emergency != 0) & (emergency != rating), cause)
        taps = self._column("branch", "TAP")
        columns: _Columns = {
            "Reactance (pu)": _cells(self._column("branch", "BR_X")),
            "Limit (MW)": _limits(rating),
            "Emergency limit (MW)": _limits(np.where(emergency == rating, 0, emergency)),
            "Tap": _cells(np.where(taps == 0, 1.0, taps)),
            "Shift (deg)": _cells(self._column("branch", "SHIFT")),
        }
        return _table("Lines", placed | columns)

    def _links(self) -> Table:
        status, least = self._column("dcline", "BR_STATUS"), self._column("dcline", "PMIN")
        names = [f"DC{row + 1}" for row in range(len(status))]
        running, placed = self._placed("Links", "dcline", names, status, status > 0)
        lossy = (self._column("dcline", "LOSS0") != 0) | (self._column("dcline", "LOSS1") != 0)
        cause = "Links have no losses here, so LOSS0 and LOSS1 of {} are left out."
        remedy = "Add them to the demand."
        self._tell(_WARNING, "Links", names, lossy & running, cause, remedy, "the losses of links")
        prices = np.zeros(len(names))
        for link, row in enumerate(self._script.matrices["dclinecost"]):
            try:
                cost = read_cost(row)
                # MATPOWER pays for a flow one way and is paid for it the other way.
                is_plain = not (cost.quadratic or cost.steps or (cost.linear and least[link] < 0))
                prices[link] = cost.linear if is_plain and cost.linear >= 0 else math.nan
            except UnusableCost:
                prices[link] = math.nan
        cause = "The cost of {} is left out: a link has one price, for both directions."
        remedy = "Enter one as its Cost."
        self._tell(_WARNING, "Links", names, np.isnan(prices), cause, remedy, "link costs")
        columns: _Columns = {
            "Min (MW)": _cells(least),
            "Max (MW)": _cells(self._column("dcline", "PMAX")),
            "Cost ($/MWh)": _limits(np.nan_to_num(prices)),
        }
        return _table("Links", placed | columns)

    def _placed(
        self, sheet: str, matrix: str, names: Sequence[str], status: Floats, on: Bools
    ) -> tuple[Bools, _Columns]:
        """Which rows are in service, and their columns of names, buses and status."""
        ends = {"Bus": "GEN_BUS"} if matrix == "gen" else {"From bus": "F_BUS", "To bus": "T_BUS"}
        buses = {title: self._column(matrix, end) for title, end in ends.items()}
        cut_off = np.isin([*buses.values()], self._column("bus", "BUS_I")[self._isolated]).any(0)
        cause = "An isolated bus (type 4) puts {} out of service."
        self._tell(_WARNING, sheet, names, on & cut_off, cause)
        flags = np.where(np.isnan(status), "nan", np.where(on & ~cut_off, "yes", "no")).tolist()
        columns: _Columns = {SHEETS[sheet].fields[0].title: names, "In service": flags}
        return on & ~cut_off, columns | {title: _labels(buses[title]) for title in buses}

    def _units(self) -> tuple[Table, Table]:
        status, least, most = (self._column("gen", key) for key in ("GEN_STATUS", "PMIN", "PMAX"))
        names = self._names("gen_name", len(status)) or []
        if len(set(names) - {""}) < len(status):
            self._used.discard("gen_name")
            names = [f"G{row + 1}" for row in range(len(status))]
        _, placed = self._placed("Units", "gen", names, status, status > 0)
        cause = "A dispatchable load is a unit with negative output, whose cost is its bid: {}."
        self._tell(_NOTE, "Units", names, (least < 0) & (most == 0), cause)
        costs = self._costs(names)
        columns: _Columns = {
            "Min (MW)": _cells(least),
            "Max (MW)": _cells(most),
            "Cost ($/MWh)": [_cell(cost.linear) if cost else None for cost in costs],
            "Quadratic cost ($/MW2h)": [cost.quadratic if cost else None for cost in costs],
            "No-load cost ($/h)": [_cell(cost.constant) if cost else None for cost in costs],
            "Technology": self._names("genfuel", len(names)) or [None] * len(names),
        }
        curves = zip(names, costs, strict=True)
        steps = ((name, mw, _cell(slope)) for name, c in curves if c for mw, slope in c.steps)
        units = _table("Units", placed | columns | self._ramps(names) | self._start_costs(names))
        return units, make_table("Cost steps").with_rows(steps)

    def _ramps(self, names: Sequence[str]) -> _Columns:
        agc, ten, thirty = (self._column("gen", f"RAMP_{key}") for key in ("AGC", "10", "30"))
        cause = "Twice RAMP_30 is the hourly ramp limit, and RAMP_10 the reserve limit, of {}."
        self._tell(_NOTE, "Units", names, (ten != 0) | (thirty != 0), cause)
        self._tell(_NOTE, "Units", names, agc != 0, "RAMP_AGC is not read; {} had it.")
        ramps: _Columns = {f"Ramp {way} (MW/h)": _limits(2 * thirty) for way in ("up", "down")}
        return ramps | {f"Reserve {way} limit (MW)": _limits(ten) for way in ("up", "down")}

    def _start_costs(self, names: Sequence[str]) -> _Columns:
        if not len(self._script.matrices["gencost"]):
            return {}
        stops = self._column("gencost", "SHUTDOWN")[: len(names)]
        cause, remedy = "Shutdown costs are not modelled; {} had one.", "Add it to the start cost."
        self._tell(_WARNING, "Units", names, stops != 0, cause, remedy, "shutdown costs")
        return {"Start cost ($)": _cells(self._column("gencost", "STARTUP")[: len(names)])}

    def _costs(self, names: Sequence[str]) -> list[Cost | None]:
        rows, remedy = self._script.matrices["gencost"], "Enter a cost on the Units sheet."
        if not len(rows):
            cause = "The file has no gencost, so every unit's cost is blank."
            self._notes.append(Problem(_WARNING, cause, remedy, table="Units"))
            return [None] * len(names)
        if len(rows) > len(names):
            self._notes.append(Problem(_NOTE, "The costs of reactive power are not read."))
        costs: list[Cost | None] = [None] * len(names)
        unusable: dict[str, Bools] = defaultdict(lambda: np.zeros(len(names), bool))
        for unit, row in enumerate(rows[: len(names)]):
            try:
                costs[unit] = read_cost(row)
            except UnusableCost as kind:
                unusable[str(kind)][unit] = True
        for reason, units in unusable.items():
            cause = f"The cost of {{}} is blank, because gencost gives {reason}."
            self._tell(_WARNING, "Units", names, units, cause, remedy)
        constants = np.array([bool(cost and cost.constant) for cost in costs])
        cause = "The constant term of {} is a no-load cost, reported apart from the total cost."
        self._tell(_NOTE, "Units", names, constants, cause)
        levelled = np.array([bool(cost and cost.levelled) for cost in costs])
        cause = "Where the cost of {} falls by under $0.001/MWh, that is taken as rounding."
        self._tell(_NOTE, "Cost steps", names, levelled, cause)
        return costs


def _unread_fields(fields: list[str]) -> Iterator[Problem]:
    described = [field for field in fields if field in _DESCRIPTIONS]
    direct_current = [field for field in fields if "dc" in (field[:2], field[-2:])]
    if described:
        yield Problem(_NOTE, f"These descriptions are not read: {listing(described)}.")
    if direct_current:
        cause = f"A DC grid is not modelled, so it carries nothing: {listing(direct_current)}."
        remedy = "Enter each transfer between two AC buses on the Links sheet."
        yield Problem(_WARNING, cause, remedy, what="the DC grid")
    if others := [field for field in fields if field not in described + direct_current]:
        cause = f"These fields are not modelled, and are left out: {listing(others)}."
        remedy = "Check whether the study needs them."
        yield Problem(_WARNING, cause, remedy, what=listing(others))


def _table(sheet: str, columns: _Columns) -> Table:
    rows = zip(*columns.values(), strict=True)
    return make_table(sheet, (dict(zip(columns, row, strict=True)) for row in rows))


def _cell(number: float) -> Cell:
    """What is not finite stays as text, for the case's checks to name."""
    return float(number) if math.isfinite(number) else str(number)


def _cells(numbers: Floats) -> list[Cell]:
    return [_cell(number) for number in numbers.tolist()]


def _limits(numbers: Floats) -> list[Cell]:
    return [None if number in (0, math.inf) else _cell(number) for number in numbers.tolist()]


def _labels(numbers: Floats) -> list[str]:
    return [label(cell) for cell in _cells(numbers)]
