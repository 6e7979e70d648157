"""A remedy's changes in words."""

from collections import defaultdict

from solver.data.case import Case
from solver.diagnosis.changes import Change, Quantity, Remedy, changes_between, group
from solver.words import listing, megawatts, period_ranges

_MOST_NAMED = 4
_LIMITS = {
    Quantity.RESERVE_UP_LIMIT: ("the reserve up limit of", "MW"),
    Quantity.RESERVE_DOWN_LIMIT: ("the reserve down limit of", "MW"),
    Quantity.RAMP_UP: ("the ramp up limit of", "MW/h"),
    Quantity.RAMP_DOWN: ("the ramp down limit of", "MW/h"),
    Quantity.LINE_LIMIT: ("the limit of line", "MW"),
}
_UNITS_CAN = "Sound only if the units can really move that far."
_CAUTIONS = {
    Quantity.CURTAIL_BELOW_FORECAST: "Some of the forecast output is given up in advance.",
    Quantity.COMMITMENT: "The units are chosen for few changes, not for the least cost.",
    Quantity.LINE_LIMIT: "Sound only if the lines can really carry that much.",
    Quantity.LOWER: "The schedule is then not protected against a deeper fall.",
    Quantity.DEMAND: "The buses share the change in proportion to their load.",
}


def remedy_between(case: Case, changed: Case) -> Remedy:
    changes = tuple(changes_between(case, changed))
    groups = group(changes)
    title = "; ".join(phrase for same in groups.values() for phrase in _phrases(same))
    cautions = dict.fromkeys(_CAUTIONS.get(quantity, _UNITS_CAN) for quantity in groups)
    return Remedy(f"{title[:1].upper()}{title[1:]}.", " ".join(cautions), changes)


def _phrases(changes: list[Change]) -> list[str]:
    quantity = changes[0].quantity
    if quantity is Quantity.CURTAIL_BELOW_FORECAST:
        return ["set “Curtail below forecast” to yes"]
    if quantity in _LIMITS:
        what, unit = _LIMITS[quantity]
        raised = [f"{c.element} from {c.old:,.6g} to {c.new:,.6g} {unit}" for c in changes]
        return [f"raise {what} {listing(raised, _MOST_NAMED)}"]
    rises = [change for change in changes if change.new > change.old]
    falls = [change for change in changes if change.new < change.old]
    if quantity is Quantity.COMMITMENT:
        ways = (("on", rises), ("off", falls))
        return [f"turn {way} {_switched(some)}" for way, some in ways if some]
    if quantity is Quantity.LOWER:
        farms = listing(list(dict.fromkeys(change.element for change in changes)), _MOST_NAMED)
        return [f"narrow the band, by raising the Lower of {farms} by a total of {_total(changes)}"]
    ways = (("lower the demand (shed or import) by", falls), ("export, or add demand of,", rises))
    return [f"{way} {_total(some)}" for way, some in ways if some]


def _switched(changes: list[Change]) -> str:
    periods: dict[str, list[int]] = defaultdict(list)
    for change in changes:
        periods[change.element].append(change.period or 0)
    alike: dict[str, list[str]] = defaultdict(list)
    for unit, when in periods.items():
        alike[period_ranges(when)].append(unit)
    groups = [f"{listing(units, _MOST_NAMED)} ({when})" for when, units in alike.items()]
    rest = sum(map(len, list(alike.values())[_MOST_NAMED:]))
    return ", ".join(groups[:_MOST_NAMED]) + (f" and {rest} more" if rest else "")


def _total(changes: list[Change]) -> str:
    totals: dict[int, float] = defaultdict(float)
    for change in changes:
        totals[change.period or 0] += abs(change.new - change.old)
    most = megawatts(max(totals.values()))
    return f"{'up to ' if len(totals) > 1 else ''}{most} in {period_ranges(totals)}"
