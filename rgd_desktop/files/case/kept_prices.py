"""Default prices, kept with each result, because a later release may work them out otherwise."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from rgd_desktop.files.case.build import build_case
from rgd_desktop.files.case.prices import default_curtailment_prices
from rgd_desktop.files.case.readers import is_blank
from rgd_desktop.files.cells import label, typed
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import RENEWABLES
from rgd_desktop.files.tables import CaseTables, Table
from solver.data.case import Case
from solver.words import listing

KEPT_PRICES = "Default prices"

_KEYS = ("curtailment_price", "realtime_curtailment_price")
_TITLES = tuple(RENEWABLES.field(key).title for key in ("names", *_KEYS))


def prices_to_keep(tables: CaseTables, case: Case) -> Table:
    """A row for each farm to which `case` gives prices that `tables` leave blank."""
    rows = ((name, a, b) for name, (a, b) in _for_blanks(tables, case).items() if a or b)
    return Table(KEPT_PRICES, _TITLES, tuple(rows))


def with_kept_prices(tables: CaseTables, rows: Iterable[Sequence[object]]) -> CaseTables:
    """While the defaults are the same, the cells stay blank, and so follow the units' costs."""
    kept = {label(name): [typed(label(price)) for price in prices[:2]] for name, *prices in rows}
    if not kept or (case := build_case(tables)[0]) is None:
        return tables
    moved = [name for name, now in _for_blanks(tables, case).items() if kept.get(name, now) != now]
    if not moved:
        return tables
    for key, prices in zip(_KEYS, zip(*(kept[name] for name in moved), strict=False), strict=False):
        tables = tables.with_values(RENEWABLES, key, dict(zip(moved, prices, strict=True)))
    cause = f"The default curtailment prices of the solve are now entered for {listing(moved)}."
    remedy = "To use today's defaults, which differ, clear those prices."
    return tables.with_notes([Problem(Severity.WARNING, cause, remedy, table=RENEWABLES.name)])


def with_defaults_of(case: Case, solved: Case) -> Case:
    """Each farm that has today's default prices gets those that it has in `solved`."""
    farms = case.renewables
    if farms.names != solved.renewables.names:
        return case
    ours, theirs = (np.array([getattr(c.renewables, key) for key in _KEYS]) for c in (case, solved))
    is_default = np.equal(ours.T, default_curtailment_prices(case.units)).all(axis=1)
    planned, realtime = np.where(is_default, theirs, ours)
    farms = replace(farms, curtailment_price=planned, realtime_curtailment_price=realtime)
    return replace(case, renewables=farms)


def _for_blanks(tables: CaseTables, case: Case) -> dict[str, list[float]]:
    rows = zip(*map(tables[RENEWABLES].column, _TITLES), strict=True)
    blank = {label(name) for name, *prices in rows if all(map(is_blank, prices))}
    return {
        name: [float(getattr(case.renewables, key)[farm]) for key in _KEYS]
        for farm, name in enumerate(case.renewables.names)
        if name in blank
    }
