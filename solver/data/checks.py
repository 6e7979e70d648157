"""The rules that a case must keep before it is solved, as one small check each."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.arrays import Bools, Floats
from solver.data import size_limits
from solver.data.case import Case
from solver.model.network import Network, SingularNetworkError

# Beyond this, a value is a mistake, and rounding would outweigh the solver's tolerances.
LARGEST_VALUE = 1e9
SMALLEST_REACTANCE = 1e-9
MOST_CURTAILMENT_STEPS = 10_000
_MOST_FINDINGS_A_RULE = 1000

_NOUNS = {"buses": "bus", "lines": "line", "units": "unit", "renewables": "renewable"}
_BANDS = ("forecast", "lower", "upper")
_WORDS = {"minimum": "Min", "maximum": "Max"}
_LIMITS = ("limit", "ramp_up", "ramp_down", "reserve_up_limit", "reserve_down_limit", "capacity")
_BUDGETS = ("spatial_budget", "temporal_budget")
_SCALES = ("period_hours", "curtailment_step", "base_power")
_NEVER_NEGATIVE = {
    *_LIMITS,
    *_BANDS,
    *("regulation_up_cost", "regulation_down_cost", "quadratic_cost", "start_cost"),
    *("planned_curtailment_cost", "realtime_curtailment_cost", "min_up", "min_down"),
}


@dataclass(frozen=True)
class Finding:
    cause: str
    remedy: str
    part: str = ""
    """buses, lines, units, renewables or cost_steps; empty for a value of the case itself."""
    attribute: str = ""
    element: int | None = None
    period: int | None = None
    is_error: bool = True

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"


class InvalidCaseError(ValueError):
    """The case breaks a rule. The text lists every error."""


Findings = Iterator[Finding]


def check_case(case: Case) -> list[Finding]:
    """Every error and warning."""
    for groundwork in (_sizes, _shapes, _references):
        if found := list(groundwork(case)):
            return found
    rules = (_names, _values, _settings, _output_ranges, _reserve_prices, _cost_steps, _lines)
    return [found for rule in (*rules, _bands, _islands, _flows) for found in rule(case)]


def require_valid(case: Case) -> None:
    if errors := [str(finding) for finding in check_case(case) if finding.is_error]:
        raise InvalidCaseError("\n".join(errors))


def check_sizes(**counts: int) -> Findings:
    """Usable before a case is built: give any of buses, lines, units, renewables and periods."""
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
    counts = {part: len(getattr(case, part)) for part in _NOUNS}
    yield from check_sizes(**counts, periods=np.shape(case.demand)[1])


def _shapes(case: Case) -> Findings:
    periods, steps = np.shape(case.demand)[1], case.units.cost_steps
    wanted = [
        ("demand", case.demand, (len(case.buses), periods), "fiu"),
        ("commitment", case.commitment, (len(case.units), periods), "b"),
        ("cost_steps.unit", steps.unit, (len(steps),), "iu"),
        ("cost_steps.start", steps.start, (len(steps),), "fiu"),
        ("cost_steps.rise", steps.rise, (len(steps),), "fiu"),
    ] + [
        (
            f"{part}.{name}",
            values,
            (len(getattr(case, part)), *([periods] if name in _BANDS else [])),
            "iu" if name.endswith("bus") else "fiu",
        )
        for part, name, values in _arrays(case)
    ]
    for name, values, shape, kinds in wanted:
        if np.shape(values) != shape or getattr(values, "dtype", np.dtype("O")).kind not in kinds:
            content = {"b": "booleans", "iu": "integers", "fiu": "numbers"}[kinds]
            remedy = f"Give a NumPy array of {content} with shape {shape}."
            yield Finding(f"{name} has the wrong shape or type.", remedy)


def _references(case: Case) -> Findings:
    for part, name, values in _arrays(case):
        if name.endswith("bus"):
            outside = (values < 0) | (values >= len(case.buses))
            yield from _each(case, part, name, outside, "", "Give a position in the bus names.")
    units = case.units.cost_steps.unit
    if ((units < 0) | (units >= len(case.units))).any():
        yield Finding("A cost step belongs to no unit.", "Give a position in the unit names.")


def _names(case: Case) -> Findings:
    if not len(case.units):
        yield Finding("No unit is in service.", "Add at least one.", "units")
    for part, noun in _NOUNS.items():
        seen = set()
        for element, name in enumerate(getattr(case, part).names):
            if name in seen:
                cause = f"The {noun} name {name} is a duplicate."
                yield Finding(cause, f"Give each {noun} its own name.", part, "names", element)
            seen.add(name)


def _values(case: Case) -> Findings:
    for part, name, values in [*_arrays(case), ("buses", "demand", case.demand)]:
        size = np.where(values > 0, 0, values) if name in _LIMITS else values
        size = np.where(np.isnan(values), 0, size) if name == "initial_output" else size
        remedy = f"Enter a number no larger than {LARGEST_VALUE:,.0f}."
        yield from _each(case, part, name, ~(abs(size) <= LARGEST_VALUE), "", remedy)
        if name in _NEVER_NEGATIVE:
            yield from _each(case, part, name, values < 0, "which is negative", "Enter 0 or more.")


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
    crossed = units.minimum > units.maximum
    remedy = "Lower Min or raise Max."
    yield from _each(case, "units", "minimum", crossed, "above its Max", remedy, units.maximum)
    outside = (before != 0) & ((before < units.minimum) | (before > units.maximum))
    cause, remedy = "outside its Min and Max", "Check it, as the first period ramps from it."
    yield from _warn(_each(case, "units", "initial_output", outside, cause, remedy))


def _reserve_prices(case: Case) -> Findings:
    for name in ("reserve_up_cost", "reserve_down_cost"):
        cause = "so the schedule is paid to hold reserve"
        negative = getattr(case.units, name) < 0
        yield from _warn(_each(case, "units", name, negative, cause, "Check the sign."))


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
    yield from _each(case, "lines", "reactance", zero, "and DC flow divides by it", remedy)
    flat = lines.tap < SMALLEST_REACTANCE
    yield from _each(case, "lines", "tap", flat, "", "Enter a ratio above 0, or leave it blank.")
    cause, remedy = "so it may carry nothing", "If you mean no limit, leave it blank."
    yield from _warn(_each(case, "lines", "limit", lines.limit == 0, cause, remedy))
    for line in np.flatnonzero(lines.from_bus == lines.to_bus).tolist():
        cause = f"Line {lines.names[line]} joins a bus to itself."
        yield Finding(cause, "Check its two buses.", "lines", "to_bus", line, is_error=False)


def _bands(case: Case) -> Findings:
    farms, part = case.renewables, "renewables"
    forecast, remedy = farms.forecast, "Keep Lower ≤ Forecast ≤ Upper."
    above, below = farms.lower > forecast, farms.upper < forecast
    yield from _each(case, part, "lower", above, "above its Forecast", remedy, forecast)
    yield from _each(case, part, "upper", below, "below its Forecast", remedy, forecast)
    peak = farms.upper.max(axis=1)
    over = (peak > farms.capacity * (1 + 1e-6)) & (farms.capacity >= 0)
    cause, remedy = "below its highest Upper", "Check both. The solve uses the band as it is."
    yield from _warn(_each(case, part, "capacity", over, cause, remedy, peak))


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
    unserved[island_of[np.concatenate([case.units.bus, case.renewables.bus])]] = 0
    stranded = np.flatnonzero((abs(unserved) > 1e-9).any(axis=1))[:_MOST_FINDINGS_A_RULE]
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
            network = Network(case)
            flows, missed = abs(network.transfer(probe)), network.imbalance(probe)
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


def _arrays(case: Case) -> Iterator[tuple[str, str, Floats]]:
    for part in ("lines", "units", "renewables"):
        for field in fields(getattr(case, part)):
            if field.name not in ("names", "cost_steps"):
                yield part, field.name, getattr(getattr(case, part), field.name)


def _each(
    case: Case,
    part: str,
    name: str,
    wrong: Bools,
    cause: str,
    remedy: str,
    against: Floats | None = None,
) -> Findings:
    """A finding for each wrong value, which it quotes, with the one it was held `against`."""
    elements = getattr(case, part)
    values = case.demand if name == "demand" else getattr(elements, name)
    words = _WORDS.get(name, name.replace("_", " ").replace("realtime", "real-time").capitalize())
    for place in map(tuple, np.argwhere(wrong)[:_MOST_FINDINGS_A_RULE].tolist()):
        period = place[1] if len(place) > 1 else None
        text = f"{words} of {_NOUNS[part]} {elements.names[place[0]]} is {values[place]:.10g}"
        text += "" if period is None else f" in period {period + 1}"
        text += f", {cause}" if cause else ""
        text += "" if against is None else f" of {against[place]:.10g}"
        yield Finding(f"{text}.", remedy, part, name, place[0], period)


def _warn(findings: Findings) -> Findings:
    return (replace(finding, is_error=False) for finding in findings)
