"""A remedy, or new bands, written into a case's tables so that nothing else in them changes."""

from collections.abc import Sequence

from rgd_desktop.files.case.band_model import with_band_model
from rgd_desktop.files.case.columns import Elements, Report
from rgd_desktop.files.cells import label
from rgd_desktop.files.schema import SHEETS
from rgd_desktop.files.tables import CaseTables
from solver.bands import BandFit
from solver.data.case import Case
from solver.diagnosis import Change, Quantity, Remedy


def with_remedy(tables: CaseTables, case: Case, remedy: Remedy) -> CaseTables:
    """`case` is what `tables` build. The remedy goes on record, so that results can show it."""
    changed = remedy.apply(case)
    for quantity, changes in remedy.by_quantity().items():
        if quantity is Quantity.CURTAIL_BELOW_FORECAST:
            tables = tables.with_setting("Curtail below forecast", "yes")
        elif quantity is Quantity.COMMITMENT:
            tables = tables.with_series("Commitment", case.units.names, changed.commitment)
        elif quantity is Quantity.LOWER:
            tables = _with_edges(tables, changed)
        elif quantity is Quantity.DEMAND:
            buses = (changed.demand != case.demand).any(axis=1).nonzero()[0]
            names = [case.buses.names[bus] for bus in buses]
            tables = tables.with_series("Demand", names, changed.demand[buses])
        else:
            tables = _with_limits(tables, quantity, changes)
    return tables.with_remedy(remedy.title)


def with_bands(tables: CaseTables, fit: BandFit) -> CaseTables:
    """Take Lower, Upper, both budgets and the band model from a fit."""
    tables = with_band_model(tables, fit).with_setting("Spatial budget", fit.case.spatial_budget)
    return _with_edges(tables.with_setting("Temporal budget", fit.case.temporal_budget), fit.case)


def _with_edges(tables: CaseTables, case: Case) -> CaseTables:
    """Both sheets, since a band from the Band (%) setting has neither."""
    farms = case.renewables
    tables = tables.with_series("Lower", farms.names, farms.lower)
    return tables.with_series("Upper", farms.names, farms.upper)


def _with_limits(tables: CaseTables, quantity: Quantity, changes: Sequence[Change]) -> CaseTables:
    owner, key = quantity.value.split(".")
    table = tables[owner.capitalize()]
    title = next(field.title for field in SHEETS[table.name].fields if field.key == key)
    # A row that is out of service may have the same name as the one that counts.
    rows = {label(table.rows[row][0]): row for row in Elements(table, Report()).rows}
    column = table.columns.index(title)
    return tables.with_table(table.with_cells({(rows[c.element], column): c.new for c in changes}))
