"""Why there is no schedule: the least violation, first without the lines and then with them."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.control import Interrupted
from solver.diagnosis.balance import balance_findings
from solver.diagnosis.changes import Quantity
from solver.diagnosis.devices import device_findings
from solver.diagnosis.easing import EasedModel
from solver.diagnosis.levers import PRICE
from solver.diagnosis.overloads import Overloads
from solver.diagnosis.records import Finding, Kind
from solver.program import NOISE, Solution, SolverError
from solver.words import counted, period_ranges

_WISHES = {Quantity.REQUIREMENT: 1.0, Quantity.FINAL_ENERGY: 2.0, Quantity.PIN: 3.0}
"""What the operator has asked for on top of a safe day gives way first, and so gets named."""
_UNHELD = 10.0
"""Missing reserve is dearer than any wish, and far cheaper than unserved demand."""
_DEVICES = (
    *(Quantity.RAMP_UP, Quantity.RAMP_DOWN, Quantity.STARTUP_LIMIT, Quantity.SHUTDOWN_LIMIT),
    *(Quantity.MIN_ENERGY, Quantity.ENERGY),
)
_FLOWS = {
    **dict.fromkeys((Quantity.LINE_LIMIT, Quantity.INTERFACE_MIN, Quantity.INTERFACE_MAX), 1e5),
    Quantity.EMERGENCY_LIMIT: 100.0,
}
"""The intact grid comes first, even where one MW on it would relieve hundreds of outages."""
_FREE = 1e-4
"""A price that counts for nothing. One of 0 would close the column."""
_OUTAGES_A_REPORT = 10
"""A few seconds' work on 118 buses, and few enough lines for a terminal."""

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Causes:
    findings: tuple[Finding, ...] = ()
    unabsorbed: bool = False
    """Whether some of the trouble comes of having to take the whole forecast."""
    insecure: frozenset[int] = frozenset()
    """Lines whose loss is all that stands in the way. None of them can be left out."""
    complete: bool = True


def device_prices(periods: int) -> dict[Quantity, float]:
    """So high that a device passes its own limits only where it cannot keep them at all."""
    return dict.fromkeys(_DEVICES, 20 * PRICE * periods)


def find_causes(model: EasedModel, progress: Progress) -> Causes:
    """The model must be new, with no flow watched yet. No findings: a robust schedule exists."""
    case = model.case
    model.allow(_WISHES | device_prices(case.periods) | {Quantity.DEMAND: PRICE})
    model.allow_unheld(_UNHELD)
    # Over many periods, or very short ones, what breaks ties can outweigh a wish that can be kept.
    for ties in (True, False):
        model.break_ties(ties)
        solution = _solved(model.optimum())
        findings = (*device_findings(model, solution.values), *balance_findings(model, solution))
        if not findings:
            break
    model.break_ties()
    model.allow_unheld(0)
    if not findings:
        overloads = Overloads(model)
        try:
            return _congestion(model, overloads, progress)
        except Interrupted:
            return Causes(overloads.findings(), complete=False)
    surplus = [period for f in findings if f.kind is Kind.SURPLUS for period in f.periods]
    windy = case.renewables.forecast[:, surplus].any()
    return Causes(findings, bool(windy) and not case.curtail_below_forecast)


def _congestion(model: EasedModel, overloads: Overloads, progress: Progress) -> Causes:
    model.allow(_FLOWS)
    model.allow_unheld(_FREE)
    at_forecast = _solved(model.solve(outcomes=False))
    unabsorbed = overloads.add(at_forecast, True) and _spilling_relieves(model, at_forecast)
    model.allow_unheld(0)
    if not overloads.intact:
        # With whole calls or a pinned cap, a plan can lack reserve though the sums say otherwise.
        if (solution := model.solve()) is None:
            return Causes((*overloads.findings(), _uncovered(model)), unabsorbed)
        overloads.add(solution, False)
    if overloads.intact or not overloads.outages:
        return Causes(overloads.findings(), unabsorbed)
    insecure = _insecure_outages(model, overloads, progress)
    return Causes(overloads.findings(insecure), unabsorbed and bool(insecure), insecure)


def _insecure_outages(
    model: EasedModel, overloads: Overloads, progress: Progress
) -> frozenset[int]:
    """Exempt every outage that overloads a line, then take back each that can be secured."""
    exempt: frozenset[int] = frozenset()
    while exempt != frozenset(overloads.outages):
        exempt = frozenset(overloads.outages)
        progress(f"Found {counted(len(exempt), 'outage')} with an overload, and looking for more")
        model.allow({Quantity.EMERGENCY_LIMIT: PRICE}, exempt)
        overloads.add(_solved(model.solve()), False)
    for done, lost in enumerate(reversed(outages := overloads.outages)):
        if done % _OUTAGES_A_REPORT == 0:
            progress(f"Testing which of them can be secured: {done} of {len(outages)} done")
        model.allow({}, exempt - {lost})
        if model.solve() is not None:
            exempt -= {lost}
    return exempt


def _uncovered(model: EasedModel) -> Finding:
    model.allow(_FLOWS | {Quantity.DEMAND: 1e7, Quantity.LOWER: 1e6, Quantity.PIN: 1e6})
    values = _solved(model.solve()).values
    moves = dict(model.moves(values))
    missing = moves[Quantity.LOWER].sum(axis=0) + abs(moves[Quantity.PIN]).sum(axis=0)
    periods = (missing > NOISE).nonzero()[0].tolist() or list(range(model.case.periods))
    return Finding(
        kind=Kind.RESERVE,
        periods=tuple(periods),
        megawatts=tuple(missing[periods].tolist()),
        elements=(),
        text=f"In {period_ranges(periods)}, some outcomes have no re-dispatch, whatever the lines "
        "carry. A pinned cap takes output away, or a quick-start unit's Min is too large to call.",
    )


def _solved(solution: Solution | None) -> Solution:
    if solution is None:
        raise SolverError("HiGHS found no solution to a program that always has one.")
    return solution


def _spilling_relieves(model: EasedModel, solution: Solution) -> bool:
    """Whether it takes away most of the overloads."""
    if model.case.curtail_below_forecast:
        return False
    model.allow_spill(True)
    spilled = _solved(model.solve(outcomes=False))
    model.allow_spill(False)
    before, after = (sum(model.overloads(each.values).values()) for each in (solution, spilled))
    return after < before / 2
