"""The prices that stand in for blank ones. The user is told of each."""

from collections import defaultdict
from dataclasses import replace
from math import isnan

import numpy as np

from rgd_desktop.files.case.readers import Elements, Parts
from rgd_desktop.files.schema import TENTH
from rgd_desktop.files.tables import runs
from solver.data.case import Case, Change, Units
from solver.words import listing

# Shares of the units' mean cost, chosen by the backtest in docs/performance.md. A cap cuts energy
# that fuel must replace, and also all wind above the band, which the expected loss leaves out.
# Curtailment in real time cuts only what is left over.
CURTAILMENT_SHARE = 2.0
REALTIME_CURTAILMENT_SHARE = 0.05
_PLANNED = ("curtailment_price", "planned_curtailment_cost")
_REALTIME = ("realtime_curtailment_price", "realtime_curtailment_cost")


def default_curtailment_prices(units: Units) -> tuple[float, float]:
    """$/MWh, planned and in real time: shares of the units' cost, weighted by their Max."""
    with np.errstate(all="ignore"):
        sizes = np.maximum(units.maximum, 0)
        mean = float(abs(units.cost) @ sizes / sizes.sum())
    # Where energy is free, a price is still needed, or any cap would do.
    mean = mean if 0 < mean < np.inf else 1.0
    planned, realtime = CURTAILMENT_SHARE * mean, REALTIME_CURTAILMENT_SHARE * mean
    return float(f"{planned:.3g}"), float(f"{realtime:.3g}")


def with_default_prices(case: Case, parts: Parts) -> Case:
    for part, elements in parts.items():
        if keys := [key for key, field in elements.fields.items() if field.blank == TENTH]:
            _warn_of_tenths(elements, keys)
            for key in keys:
                case = _with_tenths(case, part, key)
    return _with_curtailment_prices(case, parts["renewables"])


def _warn_of_tenths(elements: Elements, keys: list[str]) -> None:
    defaulted = defaultdict(list)
    for key in keys:
        if blank := tuple(np.flatnonzero(elements.blanks(key)).tolist()):
            defaulted[blank].append(key)
    names = elements.labels("names")
    for blank, keys in defaulted.items():
        prices = listing([elements.fields[key].name for key in keys])
        whose = listing([names[k] for k in blank])
        cause = f"Blank, and taken as a tenth of the Cost: {prices}, for {whose}."
        elements.warn(cause, "Enter your own prices.", elements.place(blank[0], keys[0]))


def _with_tenths(case: Case, part: str, key: str) -> Case:
    """A blank is NaN so far. It follows the cost of each period."""
    record, blank = getattr(case, part), np.isnan(case.changed(part, key))
    given = [c for c in case.changes if c.attribute == key and c.part == part]
    if not (blank.any() or np.isnan([*getattr(record, key), *(c.value for c in given)]).any()):
        return case
    tenth, tenths = (
        np.nan_to_num(abs(cost) / 10, posinf=0)
        for cost in (record.cost, case.changed(part, "cost"))
    )
    usual = np.where(np.isnan(getattr(record, key)), tenth, getattr(record, key))
    mended = {
        c: replace(c, value=tenth[record.names.index(c.name)]) for c in given if np.isnan(c.value)
    }
    changes = [mended.get(c, c) for c in case.changes] if mended else list(case.changes)
    differs = blank & (tenths != tenth[:, None])
    for element in np.flatnonzero(differs.any(axis=1)):
        own = runs(np.where(differs[element], tenths[element], np.nan).tolist())
        changes += [
            Change(part, record.names[element], key, *run) for run in own if not isnan(run[2])
        ]
    return replace(case, changes=tuple(changes), **{part: replace(record, **{key: usual})})


def _with_curtailment_prices(case: Case, rows: Elements) -> Case:
    farms = case.renewables
    no_planned, no_realtime = (
        rows.blanks(price)
        & rows.blanks(cost)
        & ~np.isin(farms.names, [c.name for c in case.changes if c.attribute in (price, cost)])
        for price, cost in (_PLANNED, _REALTIME)
    )
    unpriced = no_planned & no_realtime
    for blank, key, words in (
        (no_planned & ~unpriced, _PLANNED[0], "A cap"),
        (no_realtime & ~unpriced, _REALTIME[0], "Real-time curtailment"),
    ):
        if blank.any():
            cause = f"{words} costs nothing for {listing(np.array(farms.names)[blank].tolist())}."
            rows.warn(
                cause, "Enter a price, or 0 if that is meant.", rows.place(blank.argmax(), key)
            )
    if not unpriced.any():
        return case
    planned, realtime = default_curtailment_prices(case.units)
    cause = (
        f"No curtailment price is given for {listing(np.array(farms.names)[unpriced].tolist())}, "
        f"so defaults from the units' costs are used: ${planned:g}/MWh planned, and "
        f"${realtime:g}/MWh in real time."
    )
    rows.warn(cause, "Enter your own prices.", rows.place(unpriced.argmax(), _PLANNED[0]))
    farms = replace(
        farms,
        curtailment_price=np.where(unpriced, planned, farms.curtailment_price),
        realtime_curtailment_price=np.where(unpriced, realtime, farms.realtime_curtailment_price),
    )
    return replace(case, renewables=farms)
