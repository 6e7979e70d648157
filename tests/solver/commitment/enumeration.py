"""The cheapest robust commitment by brute force, sharing no code with the product's model."""

import itertools
from dataclasses import replace

import numpy as np

from tests import oracle


def keeps_minimum_times(case, on):
    """And Must run. An outage overrules both times, and Must run overrules Min down."""
    return all(_keeps_its_rules(case, unit, row) for unit, row in enumerate(on))


def _keeps_its_rules(case, unit, row):
    units = case.units
    live, must = (case.by_period("units", name)[unit] for name in ("in_service", "must_run"))
    initial, hours = units.initial_output[unit], units.initial_hours[unit]
    was_on = row[0] if np.isnan(initial) else initial != 0
    if live[0] and not row[0] and initial > units.shutdown_limit[unit]:
        return False
    for t, on in enumerate(row):
        if on != live[t] and (on or must[t]):
            return False
        excused = must[t] or (t and not live[t - 1]) if on else not live[t]
        if on != was_on and not excused and hours < (units.min_down if on else units.min_up)[unit]:
            return False
        hours, was_on = (hours if on == was_on else 0) + case.period_hours, on
    return True


def cheapest(case):
    """The least `cost_of` any commitment; None if none is robust."""
    rows = list(itertools.product([False, True], repeat=case.periods))
    units = range(len(case.units))
    allowed = ([row for row in rows if _keeps_its_rules(case, unit, row)] for unit in units)
    costs = [cost_of(case, np.array(on)) for on in itertools.product(*allowed)]
    return min((cost for cost in costs if cost is not None), default=None)


def cost_of(case, on):
    """For a case from `priced_alike`. None if the commitment has no robust schedule."""
    most = (case.by_period("units", "maximum") * on).sum(
        axis=0
    ) + case.storage.discharge_limit.sum()
    if (most + case.renewables.forecast.sum(axis=0) < case.demand.sum(axis=0)).any():
        return None
    if (found := oracle.optimum(replace(case, commitment=on))) is None:
        return None
    started = on & ~np.column_stack([case.units.initial_output != 0, on[:, :-1]])
    no_load = case.period_hours * case.units.no_load_cost @ on.sum(axis=1)
    return found.at_least + no_load + case.units.start_cost @ started.sum(axis=1)


def priced_alike(case):
    """The case without all that the commitment and the dispatch price in different ways."""
    prices = [f"{use}_{way}_cost" for use in ("reserve", "regulation") for way in ("up", "down")]
    cuts = ["planned_curtailment_cost", "realtime_curtailment_cost"]
    cuts += ["curtailment_price", "realtime_curtailment_price"]

    def free(part, names):
        return replace(part, **dict.fromkeys(names, np.zeros(len(part))))

    farms = replace(case.renewables, upper=case.renewables.forecast)
    pins = [
        replace(pin, value=min(pin.value, farms.upper[0, pin.first]))
        if pin.series == "caps"
        else pin
        for pin in case.pins
    ]
    return replace(
        case,
        units=free(case.units, [*prices, "quadratic_cost"]),
        storage=free(case.storage, prices),
        renewables=free(farms, cuts),
        changes=tuple(change for change in case.changes if change.attribute not in prices + cuts),
        pins=tuple(pins),
    )
