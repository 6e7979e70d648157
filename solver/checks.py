"""The rules that a case must keep before it is solved, as one small check each."""

from dataclasses import fields
from zoneinfo import ZoneInfo

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.data import size_limits
from solver.data.case import ALL_DAY, BANDS, PARTS, PINNED_PARTS, Case
from solver.data.findings import (
    MOST_FINDINGS_A_RULE,
    Finding,
    Findings,
    columns,
    each,
    through_the_day,
    warn,
)
from solver.errors import UserError
from solver.model.network import Network, SingularNetworkError

# Beyond this, a value is a mistake, and rounding would outweigh the solver's tolerances.
LARGEST_VALUE = 1e9
SMALLEST_REACTANCE = 1e-9  # So that its inverse is at most the largest value.
MOST_CURTAILMENT_STEPS = 10_000
"""Of one farm. Each is a column in every re-dispatch."""

_MAY_BE_UNKNOWN = ("initial_output", "emergency_limit", "call_cost", "final_energy")
_LIMITS = {
    *("limit", "ramp_up", "ramp_down", "reserve_up_limit", "reserve_down_limit", "capacity"),
    *("emergency_limit", "startup_limit", "shutdown_limit", "initial_hours"),
}
_FLAGS = ("in_service", "must_run", "quick_start", "contingency")
_BUDGETS = ("spatial_budget", "temporal_budget")
_SCALES = ("period_hours", "curtailment_step", "base_power")
_NEVER_NEGATIVE = {
    *_LIMITS,
    *BANDS,
    *("regulation_up_cost", "regulation_down_cost", "quadratic_cost", "start_cost"),
    *("planned_curtailment_cost", "realtime_curtailment_cost", "min_up", "min_down"),
    *("curtailment_price", "realtime_curtailment_price", "call_cost"),
    *("charge_limit", "discharge_limit", "energy", "initial_energy", "min_energy", "final_energy"),
}


def check_case(case: Case) -> list[Finding]:
    """Every error and warning."""
    for groundwork in (_sizes, _shapes, _references, _changes):
        if found := list(groundwork(case)):
            return found
    rules = (_names, _values, _settings, _output_ranges, _reserve_prices, _cost_steps, _lines)
    devices = (_bands, _start_limits, _storage, _interfaces, _requirements, _pins, _time_zone)
    return [found for rule in (*rules, *devices, _islands, _flows) for found in rule(case)]


def require_valid(case: Case) -> None:
    if errors := [str(finding) for finding in check_case(case) if finding.is_error]:
        raise UserError("\n".join(errors))


def check_sizes(**counts: int) -> Findings:
    """Usable before a case is built: give any of `PARTS`, changes, pins and periods."""
    for part, count in counts.items():
        most = getattr(size_limits, f"MOST_{part.upper()}")
        if count > most:
            cause = f"The case has {count:,} {part}, and the limit is {most:,}."
            yield Finding(cause, f"Use fewer {part}.", part)
    size, most = counts.get("units", 0) * counts.get("periods", 0), size_limits.MOST_UNIT_PERIODS
    if size > most:
        cause = f"Units times periods is {size:,}, and the limit is {most:,}."
        yield Finding(cause, "Use longer periods, or merge units at the same bus.", "units")


def _sizes(case: Case) -> Findings:
    if np.ndim(case.demand) != 2 or not np.size(case.demand):
        yield Finding("Demand has no buses or no periods.", "Give it as [bus, period].")
        return
    counts = {part: len(getattr(case, part)) for part in (*PARTS, "changes", "pins")}
    yield from check_sizes(**counts, periods=np.shape(case.demand)[1])


def _shapes(case: Case) -> Findings:
    periods, steps = np.shape(case.demand)[1], case.units.cost_steps
    members = case.interfaces.members
    wanted = [
        ("demand", case.demand, (len(case.buses), periods), "fiu"),
        ("commitment", case.commitment, (len(case.units), periods), "b"),
        ("cost_steps.unit", steps.unit, (len(steps),), "iu"),
        ("cost_steps.start", steps.start, (len(steps),), "fiu"),
        ("cost_steps.rise", steps.rise, (len(steps),), "fiu"),
        ("interfaces.members.interface", members.interface, (len(members),), "iu"),
        ("interfaces.members.line", members.line, (len(members),), "iu"),
        ("interfaces.members.weight", members.weight, (len(members),), "fiu"),
    ] + [
        (
            f"{part}.{name}",
            values,
            (len(getattr(case, part)), *([periods] if name in BANDS else [])),
            "iu" if name.endswith("bus") else "b" if name in _FLAGS else "fiu",
        )
        for part, name, values in columns(case)
    ]
    for name, values, shape, kinds in wanted:
        if np.shape(values) != shape or getattr(values, "dtype", np.dtype("O")).kind not in kinds:
            content = {"b": "booleans", "iu": "integers", "fiu": "numbers"}[kinds]
            remedy = f"Give a NumPy array of {content} with shape {shape}."
            yield Finding(f"{name} has the wrong shape or type.", remedy)
    for part in PARTS:
        elements = getattr(case, part)
        for field in fields(elements):
            is_text = isinstance(field.metadata.get("blank"), str)
            if is_text and len(getattr(elements, field.name)) != len(elements):
                remedy = f"Give one text for each {elements.noun}."
                yield Finding(f"{part}.{field.name} has the wrong length.", remedy)


def _references(case: Case) -> Findings:
    for part, name, values in columns(case):
        if name.endswith("bus"):
            outside = (values < 0) | (values >= len(case.buses))
            yield from each(case, part, name, outside, "", "Give a position in the bus names.")
    units = case.units.cost_steps.unit
    if ((units < 0) | (units >= len(case.units))).any():
        yield Finding("A cost step belongs to no unit.", "Give a position in the unit names.")
    members = case.interfaces.members
    for given, elements in ((members.interface, case.interfaces), (members.line, case.lines)):
        if ((given < 0) | (given >= len(elements))).any():
            remedy = f"Give a position in the {elements.noun} names."
            yield Finding(f"An interface's line belongs to no {elements.noun}.", remedy)


def _changes(case: Case) -> Findings:
    """Changes and pins name something that exists, within the day."""
    known = {(part, name) for part, name, _ in columns(case) if name not in ALL_DAY}
    names = {part: set(getattr(case, part).names) for part in PARTS}
    spans = [
        ("changes", k, c, c.part, c.attribute, (c.part, c.attribute) in known)
        for k, c in enumerate(case.changes)
    ] + [
        ("pins", k, p, PINNED_PARTS.get(p.series, ""), p.series, p.series in PINNED_PARTS)
        for k, p in enumerate(case.pins)
    ]
    for table, position, span, part, column, is_known in spans:
        if not is_known:
            cause = f"{column} of {span.name} cannot be set for some periods only."
            yield Finding(cause, "Name a limit, a price or a status.", table, "attribute", position)
        elif span.name not in names[part]:
            cause = f"There is no {getattr(case, part).noun} {span.name}."
            yield Finding(cause, "Check the name.", table, "name", position)
        elif not 0 <= span.first <= span.last < case.periods:
            cause = f"Periods {span.first + 1} to {span.last + 1} are not a part of the day."
            remedy = f"Give periods from 1 to {case.periods}, the earlier one first."
            yield Finding(cause, remedy, table, "first", position)


def _names(case: Case) -> Findings:
    if not len(case.units):
        yield Finding("No unit is in service.", "Add at least one.", "units")
    for part in PARTS:
        noun, seen = getattr(case, part).noun, set()
        for element, name in enumerate(getattr(case, part).names):
            if name in seen:
                cause = f"The {noun} name {name} is a duplicate."
                yield Finding(cause, f"Give each {noun} its own name.", part, "names", element)
            seen.add(name)


def _values(case: Case) -> Findings:
    for part, name, _ in [*columns(case), ("buses", "demand", None)]:
        if name in _FLAGS:
            continue
        values = through_the_day(case, part, name)
        size = np.where(values > 0, 0, values) if name in _LIMITS else values
        size = np.where(np.isnan(values), 0, size) if name in _MAY_BE_UNKNOWN else size
        if part == "interfaces":
            size = np.where(values == (np.inf if name == "maximum" else -np.inf), 0, size)
        remedy = f"Enter a number no larger than {LARGEST_VALUE:,.0f}."
        yield from each(case, part, name, ~(abs(size) <= LARGEST_VALUE), "", remedy)
        is_convex_cost = name == "cost" and part != "units"
        if name in _NEVER_NEGATIVE or is_convex_cost or part == "requirements":
            yield from each(case, part, name, values < 0, "which is negative", "Enter 0 or more.")


def _settings(case: Case) -> Findings:
    for name in _BUDGETS + _SCALES:
        value, words = getattr(case, name), name.replace("_hours", " length").replace("_", " ")
        if not (0 if name in _BUDGETS else 1 / LARGEST_VALUE) <= value <= LARGEST_VALUE:
            remedy = "Enter a number above 0."
            if name in _BUDGETS:
                remedy = "Enter 0 or more, and no more than the number of renewables or periods."
            yield Finding(f"The {words} is {value:g}.", remedy, attribute=name)
    upper = case.renewables.upper
    least = upper[upper <= LARGEST_VALUE].max(initial=0) / MOST_CURTAILMENT_STEPS
    if 0 < case.curtailment_step < least:
        cause = f"The curtailment step cuts a farm into over {MOST_CURTAILMENT_STEPS:,} pieces."
        yield Finding(cause, f"Enter more than {least:g}.", attribute="curtailment_step")


def _output_ranges(case: Case) -> Findings:
    units, before = case.units, case.units.initial_output
    for part in ("units", "links", "interfaces"):
        low, high = (through_the_day(case, part, name) for name in ("minimum", "maximum"))
        crossed = (low > high) & case.by_period(part, "in_service")
        remedy = "Lower Min or raise Max."
        yield from each(case, part, "minimum", crossed, "above its Max", remedy, high)
    outside = (before != 0) & ((before < units.minimum) | (before > units.maximum))
    cause, remedy = "outside its Min and Max", "Check it, as the first period ramps from it."
    yield from warn(each(case, "units", "initial_output", outside, cause, remedy))


def _reserve_prices(case: Case) -> Findings:
    for name in ("reserve_up_cost", "reserve_down_cost"):
        cause = "so the schedule is paid to hold reserve"
        for part in ("units", "storage"):
            negative = through_the_day(case, part, name) < 0
            yield from warn(each(case, part, name, negative, cause, "Check the sign."))


def _cost_steps(case: Case) -> Findings:
    steps = case.units.cost_steps
    usable = (abs(steps.start) <= LARGEST_VALUE) & (abs(steps.rise) <= LARGEST_VALUE)
    for step in np.flatnonzero(~usable | (steps.rise < 0)).tolist():
        name = case.units.names[steps.unit[step]]
        cause = "is cheaper than the one before" if usable[step] else "has no usable number"
        remedy = "Costs must be convex: give each step a cost no lower than the last."
        yield Finding(f"A cost step of unit {name} {cause}.", remedy, "cost_steps", "cost", step)


def _lines(case: Case) -> Findings:
    lines = case.lines
    zero = abs(lines.reactance) < SMALLEST_REACTANCE
    remedy = "Enter a small one, such as 0.0001, or merge the two buses."
    yield from each(case, "lines", "reactance", zero, "and DC flow divides by it", remedy)
    flat = lines.tap < SMALLEST_REACTANCE
    yield from each(case, "lines", "tap", flat, "", "Enter a ratio above 0, or leave it blank.")
    cause, remedy = "so it may carry nothing", "If you mean no limit, leave it blank."
    yield from warn(each(case, "lines", "limit", lines.limit == 0, cause, remedy))
    for line in np.flatnonzero(lines.from_bus == lines.to_bus).tolist():
        cause = f"Line {lines.names[line]} joins a bus to itself."
        yield Finding(cause, "Check its two buses.", "lines", "to_bus", line, is_error=False)


def _bands(case: Case) -> Findings:
    farms, part = case.renewables, "renewables"
    forecast, remedy = farms.forecast, "Keep Lower ≤ Forecast ≤ Upper."
    above, below = farms.lower > forecast, farms.upper < forecast
    yield from each(case, part, "lower", above, "above its Forecast", remedy, forecast)
    yield from each(case, part, "upper", below, "below its Forecast", remedy, forecast)
    peak = farms.upper.max(axis=1)
    over = (peak > farms.capacity * (1 + 1e-6)) & (farms.capacity >= 0)
    cause, remedy = "below its highest Upper", "Check both. The solve uses the band as it is."
    yield from warn(each(case, part, "capacity", over, cause, remedy, peak))


def _start_limits(case: Case) -> Findings:
    least = through_the_day(case, "units", "minimum")
    for name, verb in (("startup_limit", "start"), ("shutdown_limit", "stop")):
        low = through_the_day(case, "units", name) < least
        remedy = f"The unit cannot {verb}. If it should, raise the limit to its Min."
        yield from warn(each(case, "units", name, low, "below its Min", remedy, least))


def _storage(case: Case) -> Findings:
    for name in ("charge_efficiency", "discharge_efficiency"):
        percent = through_the_day(case, "storage", name)
        remedy = "Enter a percentage above 0 and at most 100, such as 90."
        yield from each(case, "storage", name, (percent <= 0) | (percent > 100), "", remedy)
        cause, remedy = "so nearly all its energy is lost", "It is a percentage: write 90, not 0.9."
        yield from warn(each(case, "storage", name, (percent > 0) & (percent <= 1), cause, remedy))
    most = through_the_day(case, "storage", "energy")
    for name, room in (
        ("min_energy", most),
        ("initial_energy", np.maximum(case.storage.energy, most[:, 0])[:, None]),
        ("final_energy", most[:, -1:]),
    ):
        over = through_the_day(case, "storage", name) > room
        remedy = "Lower it, or raise Energy."
        yield from each(case, "storage", name, over, "above its Energy", remedy, room)


def _interfaces(case: Case) -> Findings:
    interfaces = case.interfaces
    for position in np.setdiff1d(range(len(interfaces)), interfaces.members.interface).tolist():
        cause = f"Interface {interfaces.names[position]} has no line in service."
        remedy = "List its lines in Interface lines."
        yield Finding(cause, remedy, "interfaces", "names", position, is_error=False)
    if not (abs(interfaces.members.weight) <= LARGEST_VALUE).all():
        yield Finding("An interface's line has no usable weight.", "Enter a number, such as 1.")


def _requirements(case: Case) -> Findings:
    for position, zone in enumerate(case.requirements.zone):
        if zone and zone not in case.units.zone:
            cause = f"No unit in service is in zone {zone}."
            remedy = "Give some units this Zone, or leave it blank for the whole system."
            is_error = bool(case.by_period("requirements", "minimum")[position].max() > 0)
            yield Finding(cause, remedy, "requirements", "zone", position, is_error=is_error)
    asked = {zone.casefold(): zone for zone in case.requirements.zone}
    for unit, (name, zone) in enumerate(zip(case.units.names, case.units.zone, strict=True)):
        if zone not in case.requirements.zone and (alike := asked.get(zone.casefold())):
            cause = f"Unit {name} is in zone {zone}, so its reserve does not count for {alike}."
            remedy = "If they are one zone, spell it one way."
            yield Finding(cause, remedy, "units", "zone", unit, is_error=False)


def _pins(case: Case) -> Findings:
    for position, pin in enumerate(case.pins):
        if not abs(pin.value) <= LARGEST_VALUE:
            cause = f"The pin on {pin.name} is {pin.value:g}."
            yield Finding(cause, "Enter a power in MW.", "pins", "value", position)


def _time_zone(case: Case) -> Findings:
    try:
        if case.time_zone:
            ZoneInfo(case.time_zone)
    except (KeyError, ValueError, OSError):
        remedy = "Give its IANA name, such as Europe/Berlin or Asia/Shanghai."
        yield Finding(f"The time zone {case.time_zone} is unknown.", remedy, attribute="time_zone")


def _islands(case: Case) -> Findings:
    lines, buses = case.lines, len(case.buses)
    links = coo_array((np.ones(len(lines)), (lines.from_bus, lines.to_bus)), (buses, buses))
    count, island_of = connected_components(links, directed=False)
    farms = case.renewables
    uncertain = len(set(island_of[farms.bus[(farms.upper > farms.lower).any(axis=1)]]))
    if uncertain > (most := size_limits.MOST_UNCERTAIN_ISLANDS):
        cause = f"Renewables with a band stand in {uncertain} islands, and the limit is {most}."
        yield Finding(cause, "Connect some of the islands, or plan them apart.", "renewables")
    unserved = np.zeros((count, case.periods))
    np.add.at(unserved, island_of, np.clip(case.demand, -LARGEST_VALUE, LARGEST_VALUE))
    supplies = (case.units.bus, farms.bus, case.storage.bus, case.links.from_bus, case.links.to_bus)
    unserved[island_of[np.concatenate(supplies)]] = 0
    stranded = np.flatnonzero((abs(unserved) > 1e-9).any(axis=1))[:MOST_FINDINGS_A_RULE]
    for island in stranded if len(case.units) else ():
        members = np.flatnonzero(island_of == island)
        bus = int(members[np.nan_to_num(abs(case.demand[members])).max(axis=1).argmax()])
        size = "by itself" if len(members) == 1 else f"of {len(members):,} buses"
        cause = f"Bus {case.buses.names[bus]} is in an island {size} with load and no supply."
        remedy = "Connect the island, put a unit in service there, or remove its demand."
        yield Finding(cause, remedy, "buses", "demand", bus)


def _flows(case: Case) -> Findings:
    """Reactances that cancel, or that differ too widely, leave the flows undetermined."""
    lines = case.lines
    sizes = abs(np.concatenate([lines.reactance, lines.tap]))
    if not len(lines) or not ((sizes >= SMALLEST_REACTANCE) & (sizes <= LARGEST_VALUE)).all():
        return
    probe = np.random.default_rng(0).uniform(1, 2, len(case.buses))
    try:
        with np.errstate(all="ignore"):
            grids = set(Network(case).topologies)
            flows = np.max([abs(grid.transfer(probe)) for grid in grids], axis=0)
            missed = np.max([grid.imbalance(probe) for grid in grids])
    except SingularNetworkError:
        flows, missed = np.ones(len(lines)), np.inf
    if flows.max() < 1e6 * probe.sum() and missed <= 1e-8 * probe.sum():
        return
    reactances = abs(lines.reactance * lines.tap)
    if (lines.reactance < 0).any() and reactances.max() < 1e8 * reactances.min():
        line = int(np.where(lines.reactance < 0, flows, -1).argmax())
        name = lines.names[line]
        cause = f"Negative reactances, such as line {name}'s, cancel the others round them."
        yield Finding(cause, "Correct them: flows are undetermined.", "lines", "reactance", line)
    else:
        line, largest = int(reactances.argmin()), lines.names[reactances.argmax()]
        cause = f"Line {lines.names[line]}'s reactance is too small beside line {largest}'s."
        remedy = "Flows cannot be worked out accurately: correct one of them, or merge the buses."
        yield Finding(cause, remedy, "lines", "reactance", line)
