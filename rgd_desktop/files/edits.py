"""A remedy, or new bands, written into a case's tables so that nothing else in them changes."""

from rgd_desktop.files.case.band_model import with_band_model
from rgd_desktop.files.schema import PARTS
from rgd_desktop.files.tables import CaseTables, cell_of
from solver.bands import BandFit
from solver.data.case import Case
from solver.diagnosis import Quantity, Remedy


def with_remedy(tables: CaseTables, case: Case, remedy: Remedy) -> CaseTables:
    """`case` is what `tables` build. The remedy goes on record, so that results can show it."""
    changed, before = remedy.apply(case), tables
    for quantity, changes in remedy.by_quantity().items():
        if quantity is Quantity.CURTAIL_BELOW_FORECAST:
            tables = tables.with_setting(
                "Curtail below forecast", "yes" if changes[0].new else "no"
            )
        elif quantity is Quantity.COMMITMENT:
            tables = tables.with_series("Commitment", case.units.names, changed.commitment)
        elif quantity is Quantity.LOWER:
            tables = _with_edges(tables, changed)
        elif quantity is Quantity.DEMAND:
            buses = (changed.demand != case.demand).any(axis=1).nonzero()[0]
            names = [case.buses.names[bus] for bus in buses]
            tables = tables.with_series("Demand", names, changed.demand[buses])
        elif column := quantity.column:
            sheet, key = PARTS[column[0]], column[1]
            for change in changes:
                if change.period is None:
                    cell = cell_of(sheet.field(key), change.new)
                    tables = tables.with_value(sheet, change.element, key, cell)
    tables = tables.with_changes(changed.changes[len(case.changes) :])
    tables = tables.with_pins(changed.pins[len(case.pins) :])
    return tables.with_remedy(remedy.title, before)


def with_bands(tables: CaseTables, fit: BandFit) -> CaseTables:
    """Take Lower, Upper, both budgets and the band model from a fit."""
    tables = with_band_model(tables, fit).with_setting("Spatial budget", fit.case.spatial_budget)
    return _with_edges(tables.with_setting("Temporal budget", fit.case.temporal_budget), fit.case)


def _with_edges(tables: CaseTables, case: Case) -> CaseTables:
    """Both sheets, since a band from the Band (%) setting has neither."""
    farms = case.renewables
    tables = tables.with_series("Lower", farms.names, farms.lower)
    return tables.with_series("Upper", farms.names, farms.upper)
