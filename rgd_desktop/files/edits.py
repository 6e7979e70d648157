"""A remedy, or new bands, written into a case's tables so that nothing else in them changes."""

import numpy as np

from rgd_desktop.files.cells import label
from rgd_desktop.files.schema import BAND_MODEL, PARTS
from rgd_desktop.files.tables import CaseTables, Table, cell_of
from solver.bands import BandCurve, BandFit
from solver.data.case import Case
from solver.diagnosis import Quantity, Remedy

_NO_BAND = BandCurve(*np.zeros((3, 1)))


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
    tables = _with_band_model(tables, fit).with_setting("Spatial budget", fit.case.spatial_budget)
    return _with_edges(tables.with_setting("Temporal budget", fit.case.temporal_budget), fit.case)


def _with_edges(tables: CaseTables, case: Case) -> CaseTables:
    """Both sheets, since a band from the Band (%) setting has neither."""
    farms = case.renewables
    tables = tables.with_series("Lower", farms.names, farms.lower)
    return tables.with_series("Upper", farms.names, farms.upper)


def _with_band_model(tables: CaseTables, fit: BandFit) -> CaseTables:
    """Other farms keep their rows. One with no rows and no band gets a row that keeps it so."""
    farms, old = fit.case.renewables, tables[BAND_MODEL].without_empty_rows()
    kept = [row for row in old.rows if label(row[0]) not in fit.curves]
    banded = (farms.upper > farms.lower).any(axis=1)
    certain = set(np.array(farms.names)[~banded].tolist()) - {label(row[0]) for row in kept}
    curves = {name: _NO_BAND for name in farms.names if name in certain} | fit.curves
    added = [
        (name, *row)
        for name, curve in sorted(curves.items(), key=lambda item: item[1] is _NO_BAND)
        for row in np.transpose([curve.forecast, curve.fall, curve.rise]).tolist()
    ]
    return tables.with_table(Table(old.name, old.columns, (*kept, *added)))
