"""Why there is no schedule: the least violation, first without the lines and then with them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.commitment.covering_model import RobustModel
from solver.diagnosis.balance import NOTICEABLE, balance_findings, fallen_farms, outcome_words
from solver.diagnosis.levers import PRICE, close_all, steer
from solver.diagnosis.records import Finding, Kind
from solver.program import Solution, SolverError
from solver.words import megawatts, period_ranges


@dataclass(frozen=True)
class Causes:
    findings: tuple[Finding, ...]
    unabsorbed: bool = False
    """Whether some of the trouble comes of having to take the whole forecast."""


def find_causes(model: RobustModel) -> Causes:
    """The model must be new, with no line watched yet. No findings: a robust schedule exists."""
    easing = model.easing
    easing.open(easing.short, PRICE)
    easing.open(easing.over, PRICE)
    easing.open(easing.unheld, 1.0)
    findings = tuple(balance_findings(model, _solved(model.program.solve())))
    close_all(model)
    steer(model)
    if findings:
        surplus = [period for f in findings if f.kind is Kind.SURPLUS for period in f.periods]
        windy = model.case.renewables.forecast[:, surplus].any()
        return Causes(findings, bool(windy) and not model.case.curtail_below_forecast)

    easing.price_overloads(PRICE)
    easing.open(easing.unheld, 0.0)
    at_forecast = _solved(model.solve(outcomes=False))
    if findings := tuple(_overloads(model, at_forecast, at_forecast=True)):
        return Causes(findings, _spilling_relieves(model, at_forecast))
    easing.open(easing.unheld, None)
    return Causes(tuple(_overloads(model, _solved(model.solve()), at_forecast=False)))


def _solved(solution: Solution | None) -> Solution:
    if solution is None:
        raise SolverError("HiGHS found no solution to a program that always has one.")
    return solution


def _spilling_relieves(model: RobustModel, solution: Solution) -> bool:
    if model.case.curtail_below_forecast:
        return False
    model.allow_spill(True)
    spilled = _solved(model.solve(outcomes=False))
    model.allow_spill(False)
    watched = np.array(list(model.easing.overloads.values()))
    before = solution.values[watched[watched < len(solution.values)]].sum()
    return bool(spilled.values[watched].sum() < before - NOTICEABLE)


def _overloads(model: RobustModel, solution: Solution, at_forecast: bool) -> Iterator[Finding]:
    case, lines = model.case, model.case.lines
    overload = model.easing.overload(solution.values, len(lines))
    for line in sorted(
        np.flatnonzero(overload.max(axis=1) > NOTICEABLE), key=lambda k: -overload[k].max()
    ):
        periods, worst = (
            np.flatnonzero(overload[line] > NOTICEABLE).tolist(),
            overload[line].argmax(),
        )
        fall = (
            0 * case.renewables.forecast[:, worst] if at_forecast else _fall(model, solution, worst)
        )
        outcome, several = fallen_farms(case, worst, fall), len(periods) > 1
        ends = (case.buses.names[bus[line]] for bus in (lines.from_bus, lines.to_bus))
        text = (
            f"Line {lines.names[line]} (bus {' to bus '.join(ends)}) is {'up to ' * several}"
            f"{megawatts(overload[line, worst])} over its limit of {megawatts(lines.limit[line])} "
            f"in {period_ranges(periods)}"
        )
        if at_forecast:
            curtailed = " or below" * case.curtail_below_forecast
            text += f", even at the best dispatch with the renewables at their forecast{curtailed}."
        elif outcome:
            where = f" in period {worst + 1}" * several
            text += f", to deliver the reserve if {outcome_words(outcome)}{where}."
        else:
            text += ", because the units must ramp to hold reserve in a nearby period."
        yield Finding(
            kind=Kind.OVERLOAD,
            periods=tuple(periods),
            megawatts=tuple(overload[line, periods].tolist()),
            elements=(lines.names[line],),
            outcome=outcome,
            text=text,
        )


def _fall(model: RobustModel, solution: Solution, period: int) -> Floats:
    """The period's outcome that presses hardest on the lines; failing that, its largest fall."""
    pressure, fall = NOTICEABLE, model.largest_fall[:, period]
    for dispatch in model.dispatches:
        if dispatch.period == period and dispatch.fall is not None:
            rows = np.array(list(dispatch.line_rows.values()), np.intp)
            if (felt := np.abs(solution.row_duals[rows]).sum()) > pressure:
                pressure, fall = felt, dispatch.fall
    return fall
