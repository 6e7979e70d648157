"""A remedy's changes in words, with their size."""

from collections import defaultdict

from solver.commitment.cautions import when_each
from solver.data.case import Case
from solver.diagnosis.changes import Change, Changes, Quantity, Remedy, applied, group
from solver.words import counted, listing, megawatts, period_ranges

_MOST_NAMED = 4
_MOST_OUTAGES_NAMED = 30
_UNITS_CAN = "Sound only if the units can really move that far."
_LINES_CAN = "Sound only if the lines can really carry that much."
_STORE_CAN = "Sound only if the store really allows it."
_INTERFACE_CAN = "Sound only if the grid is still stable at that transfer."
_LIMITS = {
    Quantity.PIN: ("the pin on", "MW", "The schedule no longer has the value that you chose."),
    Quantity.FINAL_ENERGY: ("the final energy of", "MWh", "The next day starts with less."),
    Quantity.RESERVE_UP_LIMIT: ("the reserve up limit of", "MW", _UNITS_CAN),
    Quantity.RESERVE_DOWN_LIMIT: ("the reserve down limit of", "MW", _UNITS_CAN),
    Quantity.RAMP_UP: ("the ramp up limit of", "MW/h", _UNITS_CAN),
    Quantity.RAMP_DOWN: ("the ramp down limit of", "MW/h", _UNITS_CAN),
    Quantity.STARTUP_LIMIT: ("the start-up limit of", "MW", _UNITS_CAN),
    Quantity.SHUTDOWN_LIMIT: ("the shut-down limit of", "MW", _UNITS_CAN),
    Quantity.MIN_ENERGY: ("the min energy of", "MWh", _STORE_CAN),
    Quantity.ENERGY: ("the energy of", "MWh", _STORE_CAN),
    Quantity.REQUIREMENT: ("the requirement", "MW", "Less reserve is then held against a trip."),
    Quantity.INTERFACE_MIN: ("the Min of interface", "MW", _INTERFACE_CAN),
    Quantity.INTERFACE_MAX: ("the Max of interface", "MW", _INTERFACE_CAN),
    Quantity.EMERGENCY_LIMIT: ("the emergency limit of line", "MW", _LINES_CAN),
    Quantity.LINE_LIMIT: ("the limit of line", "MW", _LINES_CAN),
}
"""What each is called, its unit, and its caution."""
_CAUTIONS = {quantity: caution for quantity, (*_, caution) in _LIMITS.items()} | {
    Quantity.CURTAIL_BELOW_FORECAST: "Some of the forecast output is given up in advance.",
    Quantity.COMMITMENT: "The units are chosen for few changes, not for the least cost.",
    Quantity.MUST_RUN: "Sound only if the grid can do without those units.",
    Quantity.LINE_IN_SERVICE: "The work on the line must move to another time.",
    Quantity.CONTINGENCY: "If such a line trips, others may pass their emergency limits.",
    Quantity.LOWER: "The schedule is then not protected against a deeper fall.",
    Quantity.DEMAND: "The buses share the change in proportion to their load.",
}
_AFRESH = (
    "They are chosen for a low cost, as by Commit units. To keep a unit off, first enter its "
    "outage in the Changes sheet."
)


def remedy_of(case: Case, changes: Changes, afresh: bool = False) -> Remedy:
    """`afresh` tells that the commitment is the one that Commit units chose."""
    phrases = {quantity: _phrases(case, same) for quantity, same in group(changes).items()}
    cautions = {quantity: _CAUTIONS[quantity] for quantity in phrases}
    if afresh:
        running = counted(int(applied(case, changes).commitment.any(axis=1).sum()), "unit")
        phrases[Quantity.COMMITMENT] = [f"commit the units afresh, which runs {running}"]
        cautions[Quantity.COMMITMENT] = _AFRESH
    title = "; ".join(phrase for some in phrases.values() for phrase in some)
    caution = " ".join(dict.fromkeys(cautions.values()))
    return Remedy(f"{title[:1].upper()}{title[1:]}.", caution, changes)


def _phrases(case: Case, changes: list[Change]) -> list[str]:
    quantity = changes[0].quantity
    rises = [change for change in changes if change.new > change.old]
    falls = [change for change in changes if change.new < change.old]
    match quantity:
        case Quantity.CURTAIL_BELOW_FORECAST:
            return ["set “Curtail below forecast” to yes"]
        case Quantity.COMMITMENT:
            old, new = case.commitment, applied(case, changes).commitment
            switched = (("on", new & ~old), ("off", old & ~new))
            return [f"turn {way} {when_each(case, some)}" for way, some in switched if some.any()]
        case Quantity.MUST_RUN:
            return [f"set Must run to no for {_named(changes)}"]
        case Quantity.LINE_IN_SERVICE:
            return [f"call off the outage of line {_named(changes)}"]
        case Quantity.CONTINGENCY:
            outages = counted(len(_by_element(changes)), "outage")
            lines = _named(changes, _MOST_OUTAGES_NAMED)
            return [f"exempt {outages} from N-1 security: the loss of line {lines}"]
        case Quantity.LOWER:
            farms = listing(list(_by_element(changes)), _MOST_NAMED)
            return [f"narrow the band, by raising the Lower of {farms} by {_total(case, changes)}"]
        case Quantity.DEMAND:
            ways = {
                "lower the demand (shed or import) by": falls,
                "export, or add demand of,": rises,
            }
            return [f"{way} {_total(case, some)}" for way, some in ways.items() if some]
    what, unit, _ = _LIMITS[quantity]
    return [
        f"{way} {what} {listing([_move(c, unit) for c in _by_element(some).values()], _MOST_NAMED)}"
        for way, some in (("raise", rises), ("lower", falls))
        if some
    ]


def _by_element(changes: list[Change]) -> dict[str, list[Change]]:
    found = defaultdict(list)
    for change in changes:
        found[change.element].append(change)
    return found


def _when(changes: list[Change]) -> str:
    periods = [change.period for change in changes if change.period is not None]
    return f" in {period_ranges(periods)}" if periods else ""


def _named(changes: list[Change], most: int = _MOST_NAMED) -> str:
    return listing([name + _when(same) for name, same in _by_element(changes).items()], most)


def _move(changes: list[Change], unit: str) -> str:
    """Of one element."""
    most = max(changes, key=lambda change: abs(change.new - change.old))
    size = f"from {most.old:,.6g} to {most.new:,.6g}"
    if len({(change.old, change.new) for change in changes}) > 1:
        size = f"by up to {abs(most.new - most.old):,.6g}"
    return f"{most.element} {size} {unit}{_when(changes)}"


def _total(case: Case, changes: list[Change]) -> str:
    totals: dict[int, float] = defaultdict(float)
    for change in changes:
        totals[change.period or 0] += abs(change.new - change.old)
    most = megawatts(max(totals.values()))
    energy = f"{megawatts(case.period_hours * sum(totals.values()))}h in all"
    return f"{'up to ' if len(totals) > 1 else ''}{most} in {period_ranges(totals)} ({energy})"
