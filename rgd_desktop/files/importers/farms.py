"""Finding the renewables in a file that has a forecast, but no sheet that lists them."""

import re
from collections.abc import Iterator
from itertools import compress

from rgd_desktop.files.importers.element_tables import ElementSheets, cells_of, labels_of
from rgd_desktop.files.importers.mapping import AT_BUSES, OF_UNITS, SheetMapping
from rgd_desktop.files.importers.series import TimeSeries
from rgd_desktop.files.importers.values import Column
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import DEMAND, UNITS
from solver.words import listing

SOUNDS_RENEWABLE = re.compile(r"(?i)wind|solar|(?<![a-z])(rt)?pv(?![a-z])|photovolt|风电|光伏")
_RUNS_ON_WATER = re.compile(r"(?i)hydro|(?<![a-z])ror(?![a-z])|river|水电")
_HOLDS_ENERGY = re.compile(r"(?i)storage|batter|pumped|(?<![a-z])(csp|bess)(?![a-z])|储能")


def set_aside_stores(elements: ElementSheets) -> None:
    """Among the units, a battery would give free energy all day."""
    units = elements.columns[UNITS.name]
    kinds, costs = labels_of(units, "technology"), cells_of(units, "cost")
    rows = zip(kinds, costs, cells_of(units, "in_service"), strict=True)
    stores = [_HOLDS_ENERGY.search(kind) and not cost and on is None for kind, cost, on in rows]
    if any(stores):
        idle = Column.made("no" if is_store else None for is_store in stores)
        units["in_service"] = idle.over(units.get("in_service"))
        names = listing(list(compress(labels_of(units, "names"), stores)))
        cause = f"These units hold stored energy and have no cost, so are out of service: {names}."
        remedy = "Enter each on the Storage sheet, or set its In service to yes."
        problem = Problem(Severity.WARNING, cause, remedy, table=UNITS.name, what=names)
        elements.converter.tell(problem)


def find_farms(
    elements: ElementSheets, forecasts: list[tuple[SheetMapping, TimeSeries]]
) -> Iterator[SheetMapping]:
    """Fills the Renewables, and yields each sheet with what it was taken for, or is asked."""
    units = elements.columns[UNITS.name]
    names, buses = labels_of(units, "names"), set(elements.names(DEMAND.name))
    words = map(" ".join, zip(names, labels_of(units, "technology"), strict=True))
    kinds = dict(zip(names, words, strict=True))
    paid = {name for name, cost in zip(names, cells_of(units, "cost"), strict=True) if cost}
    for sheet, series in forecasts:
        given = [name for name, _ in series.columns]
        named = [name for name in given if name in kinds]
        are_buses = bool(given) and buses.issuperset(given)
        are_stated = paid.isdisjoint(named) and all(
            SOUNDS_RENEWABLE.search(kinds[name]) or _RUNS_ON_WATER.search(kinds[name])
            for name in named
        )
        if not sheet.farms and are_buses and not (named and are_stated):
            both = ", which are also the names of units" if named else ""
            question = f"The columns are buses{both}: {listing(given)}. Is there a farm at each?"
            sheet = sheet.asking(question, farms=AT_BUSES)
        elif not sheet.farms and not are_stated:
            question = (
                f"These units have a forecast: {listing(named)}. Are they renewables, "
                "whose energy costs nothing and is taken unless it is curtailed?"
            )
            sheet = sheet.asking(question, farms=OF_UNITS)
        if sheet.farms == AT_BUSES:
            elements.add_farms_at(given)
            cause = f"Each column is a farm at the bus of that name: {listing(given)}."
            elements.converter.tell(Problem(Severity.NOTE, cause, sheet=sheet.name))
        elif moved := elements.move_to_renewables(set(named)):
            cause = f"These units have a forecast, and are read as renewables: {listing(moved)}."
            remedy = "Their energy costs nothing in the case."
            elements.converter.tell(Problem(Severity.WARNING, cause, remedy, sheet.name))
        yield sheet
    left = labels_of(elements.columns[UNITS.name], "names")
    sounding = (name for name in left if SOUNDS_RENEWABLE.search(kinds[name]))
    if others := [name for name in sounding if not _HOLDS_ENERGY.search(kinds[name])]:
        cause = f"These have no forecast, and stay units that can run at Max: {listing(others)}."
        remedy = "Add their forecasts, or take them out."
        elements.converter.tell(Problem(Severity.WARNING, cause, remedy, forecasts[0][0].name))
