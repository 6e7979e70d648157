"""Demand at each bus, from named loads, or from a total and each bus's share of it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from rgd_desktop.files.cells import CellError, flag
from rgd_desktop.files.importers.element_tables import Columns, ElementSheets, cells_of, labels_of
from rgd_desktop.files.importers.roles import LOADS
from rgd_desktop.files.importers.series import TimeSeries, floats
from rgd_desktop.files.importers.values import Column, Converter
from rgd_desktop.files.problems import Problem, Severity, cell_name
from rgd_desktop.files.schema import BUSES, DEMAND
from rgd_desktop.files.tables import NOWHERE, CaseTables, Cell, Table
from solver.words import listing

Named = list[tuple[str, Column]]
# Shares are typed with few digits, so their sum may miss the whole by this part of it.
_SHARE_TOLERANCE = 0.01


@dataclass(frozen=True)
class _Load:
    name: str
    bus: str
    region: str = ""
    share: Cell = None
    demand: Cell = None
    in_service: bool = True
    place: tuple[int, ...] = (NOWHERE, NOWHERE, NOWHERE)
    """Of its bus's cell."""


class Loads:
    def __init__(self, elements: ElementSheets, base: CaseTables | None) -> None:
        """Where nothing else gives the shares, those of the `base` case's demand are used."""
        self._converter: Converter = elements.converter
        listed, buses = elements.columns[LOADS], elements.columns[BUSES.name]
        self._loads = self._read(listed, "bus") if listed else self._read(buses, "names")
        self._earlier = _average_loads(base[DEMAND]) if base else []
        self._only_bus = set(elements.names(DEMAND.name))

    def by_bus(self, series: TimeSeries | None, periods: int) -> Named:
        """With no series, the fixed loads hold all day."""
        if series is None:
            return _summed(self._fixed(self._loads, periods))
        is_listed = any(load.name or load.share or load.demand for load in self._loads)
        if self._earlier and not is_listed:
            region_of = {load.bus: load.region for load in self._loads}
            self._loads = [replace(old, region=region_of.get(old.bus, "")) for old in self._earlier]
        if series.shares:
            self._loads = [_Load("", bus, share=share) for bus, share in series.shares]
        if series.total and not series.columns:
            is_weighed = any(load.share or load.demand for load in self._loads)
            loads = self._loads if is_weighed else self._earlier
            return _summed(self._shared(series.total, loads, "the system"))
        named = {load.name: load for load in self._loads if load.name}
        given = {name for name, _ in series.columns}
        regions = self._regions(given, series)
        direct, spread = [], []
        for name, column in series.columns:
            if name in named:
                spread += [(named[name].bus, column)] if named[name].in_service else []
            elif name in regions:
                members = [load for load in self._loads if load.region == name]
                spread += self._shared(column, members, name)
            else:
                direct.append((name, column))
        if given & regions and (missing := sorted(regions - given - {""})):
            cause = f"Region {listing(missing)} has no series, so its buses have no demand."
            self._tell(Severity.WARNING, cause, "Add one for each region.", series.labels.places[0])
        if given & set(named):
            spread += self._fixed([named[name] for name in named if name not in given], periods)
        return direct + _summed(spread)

    def _regions(self, given: set[str], series: TimeSeries) -> set[str]:
        """Areas 1, 2 and 3 may share their names with buses."""
        regions, buses = ({getattr(load, key) for load in self._loads} for key in ("region", "bus"))
        loaded = {load.bus for load in self._loads if load.share or load.demand}
        if given != regions - {""} or not given & buses or loaded <= given:
            return regions - buses
        cause = f"The columns {listing(sorted(given))} are read as regions, and not as buses."
        remedy = "If they are buses, rename the regions."
        self._tell(Severity.WARNING, cause, remedy, series.labels.places[0])
        return regions

    def _read(self, columns: Columns, bus_key: str) -> list[_Load]:
        if bus_key not in columns:
            return []
        names = labels_of(columns, "names" if bus_key == "bus" else "")
        buses, regions = labels_of(columns, bus_key), labels_of(columns, "region")
        shares, demands = cells_of(columns, "share"), cells_of(columns, "demand")
        loads = []
        for k, status in enumerate(cells_of(columns, "in_service")):
            at = tuple(columns[bus_key].places[k + 1].tolist())
            load = _Load(names[k], buses[k], regions[k], shares[k], demands[k], place=at)
            try:
                loads.append(replace(load, in_service=status is None or flag(status)))
            except CellError as error:
                place = columns["in_service"].places[k + 1]
                self._tell(Severity.ERROR, *error.about("In service"), place)
        if idle := [load.name or load.bus for load in loads if not load.in_service]:
            cause = f"Out of service, and left out: {listing(idle)}."
            self._tell(Severity.NOTE, cause, "", columns[bus_key].places[0])
        return loads

    def _fixed(self, loads: list[_Load], periods: int) -> Named:
        loads = [load for load in loads if load.in_service and load.demand not in (None, 0)]
        if loads and periods > 1:
            names = listing([load.name or load.bus for load in loads])
            cause = f"With no series of their own, these loads are the same all day: {names}."
            self._tell(Severity.WARNING, cause, "Add their series if they vary.", loads[0].place)
        return [(load.bus, Column.made([load.demand] * periods, load.place)) for load in loads]

    def _shared(self, total: Column, loads: list[_Load], whose: str) -> Named:
        loads = [load for load in loads if load.in_service]
        has_shares = any(load.share is not None for load in loads)
        weights = [load.share if has_shares else load.demand for load in loads]
        if not any(weights) and len(self._only_bus) == 1:
            return [(min(self._only_bus), total)]
        for load, weight in zip(loads, weights, strict=True):
            if isinstance(weight, str):
                cause = f'The share of bus {load.bus} is "{weight}", which is not a clear number.'
                self._tell(Severity.ERROR, cause, "Enter a number.", load.place)
        whole = sum(weight for weight in weights if isinstance(weight, float))
        if not whole:
            cause = f"Demand is a total for {whose}, but nothing gives each bus's share of it."
            remedy = "Add a sheet named Shares, with the columns Bus and Share."
            self._tell(Severity.ERROR, cause, remedy, total.places[0])
            return []
        if has_shares and all(abs(whole / unit - 1) > _SHARE_TOLERANCE for unit in (1, 100)):
            cause = f"The buses' shares of {whose} add up to {whole:g}."
            self._tell(Severity.ERROR, cause, "Make them add up to 1, or 100%.", loads[0].place)
        basis = f"shares (which add up to {whole:g})" if has_shares else "loads"
        cause = f"The total for {whose} is divided among the buses in proportion to their {basis}."
        self._tell(Severity.NOTE, cause, "", total.places[0])
        shared = []
        for load, weight in zip(loads, weights, strict=True):
            if isinstance(weight, float) and weight:
                column = total.times([weight / whole] * len(total.cells))
                column = Column(column.cells, column.places.copy())
                column.places[0] = load.place
                shared.append((load.bus, column))
        return shared

    def _tell(self, severity: Severity, cause: str, remedy: str, place: Iterable[int]) -> None:
        sheet, row, column = map(int, place)
        where = (self._converter.sheets[sheet], cell_name(row, column)) if sheet >= 0 else ()
        self._converter.tell(Problem(severity, cause, remedy, *where))


def _average_loads(demand: Table) -> list[_Load]:
    series = demand.by_element().items() if demand.rows else ()
    return [_Load("", bus, demand=sum(floats(Column.made(c))) / len(c)) for bus, c in series]


def _summed(columns: Named) -> Named:
    at_bus = defaultdict(list)
    for bus, column in columns:
        at_bus[bus].append(column)
    return [(bus, _sum(parts)) for bus, parts in at_bus.items()]


def _sum(parts: list[Column]) -> Column:
    """A cell that is no number takes the sum's place, so that it is reported where it stands."""
    if len(parts) == 1:
        return parts[0]
    sums: list[Cell] = [sum(row) for row in zip(*map(floats, parts), strict=True)]
    places = parts[0].places.copy()
    for part in parts:
        for row, cell in enumerate(part.cells):
            if not isinstance(cell, float):
                sums[row], places[row + 1] = cell, part.places[row + 1]
    return Column(sums, places)
