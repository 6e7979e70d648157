"""A remedy's changes in words."""

from collections import defaultdict

from solver.commitment.cautions import when_each
from solver.data.case import Case
from solver.diagnosis.changes import Change, Quantity, Remedy, changes_between, group
from solver.words import counted, listing, megawatts, period_ranges

_MOST_NAMED = 4
_LIMITS = {
    Quantity.RESERVE_UP_LIMIT: ("the reserve up limit of", "MW"),
    Quantity.RESERVE_DOWN_LIMIT: ("the reserve down limit of", "MW"),
    Quantity.RAMP_UP: ("the ramp up limit of", "MW/h"),
    Quantity.RAMP_DOWN: ("the ramp down limit of", "MW/h"),
    Quantity.LINE_LIMIT: ("the limit of line", "MW"),
}
_UNITS_CAN = "Sound only if the units can really move that far."
_AFRESH = (
    "They are chosen for a low cost, as by Commit units. To keep a unit off, first enter its "
    "outage in the Changes sheet."
)
_CAUTIONS = {
    Quantity.CURTAIL_BELOW_FORECAST: "Some of the forecast output is given up in advance.",
    Quantity.COMMITMENT: "The units are chosen for few changes, not for the least cost.",
    Quantity.LINE_LIMIT: "Sound only if the lines can really carry that much.",
    Quantity.LOWER: "The schedule is then not protected against a deeper fall.",
    Quantity.DEMAND: "The buses share the change in proportion to their load.",
}


def remedy_between(case: Case, changed: Case, afresh: bool = False) -> Remedy:
    """`afresh` tells that the commitment is the one that Commit units chose."""
    changes = tuple(changes_between(case, changed))
    phrases = {quantity: _phrases(case, changed, same) for quantity, same in group(changes).items()}
    cautions = {quantity: _CAUTIONS.get(quantity, _UNITS_CAN) for quantity in phrases}
    if afresh:
        running = counted(int(changed.commitment.any(axis=1).sum()), "unit")
        phrases[Quantity.COMMITMENT] = [f"commit the units afresh, which runs {running}"]
        cautions[Quantity.COMMITMENT] = _AFRESH
    title = "; ".join(phrase for some in phrases.values() for phrase in some)
    caution = " ".join(dict.fromkeys(cautions.values()))
    return Remedy(f"{title[:1].upper()}{title[1:]}.", caution, changes)


def _phrases(case: Case, changed: Case, changes: list[Change]) -> list[str]:
    quantity = changes[0].quantity
    if quantity is Quantity.CURTAIL_BELOW_FORECAST:
        return ["set “Curtail below forecast” to yes"]
    if quantity is Quantity.COMMITMENT:
        old, new = case.commitment, changed.commitment
        switched = (("on", new & ~old), ("off", old & ~new))
        return [f"turn {way} {when_each(case, some)}" for way, some in switched if some.any()]
    if quantity in _LIMITS:
        what, unit = _LIMITS[quantity]
        raised = [f"{c.element} from {c.old:,.6g} to {c.new:,.6g} {unit}" for c in changes]
        return [f"raise {what} {listing(raised, _MOST_NAMED)}"]
    rises = [change for change in changes if change.new > change.old]
    falls = [change for change in changes if change.new < change.old]
    if quantity is Quantity.LOWER:
        farms = listing(list(dict.fromkeys(change.element for change in changes)), _MOST_NAMED)
        return [f"narrow the band, by raising the Lower of {farms} by {_total(case, changes)}"]
    ways = (("lower the demand (shed or import) by", falls), ("export, or add demand of,", rises))
    return [f"{way} {_total(case, some)}" for way, some in ways if some]


def _total(case: Case, changes: list[Change]) -> str:
    totals: dict[int, float] = defaultdict(float)
    for change in changes:
        totals[change.period or 0] += abs(change.new - change.old)
    most = megawatts(max(totals.values()))
    energy = f"{megawatts(case.period_hours * sum(totals.values()))}h in all"
    return f"{'up to ' if len(totals) > 1 else ''}{most} in {period_ranges(totals)} ({energy})"
