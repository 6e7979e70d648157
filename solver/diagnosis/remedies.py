"""Changed cases that might have a robust schedule, and the check that one really has."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.commitment import CommitOptions, commit
from solver.commitment.clock import SearchClock
from solver.commitment.covering_model import RobustModel
from solver.commitment.proven_search import Search
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Status
from solver.diagnosis import levers

_CLOSE_ENOUGH = 0.05
"""The gap of a search for a commitment that is only a suggestion."""


def has_robust_schedule(case: Case, clock: Clock) -> bool:
    """Decided on a model built afresh from the case, so that it checks the change as written."""
    model = RobustModel(case, clock, fixed=True)
    levers.steer(model)
    return model.solve() is not None


def first_verified(cases: Iterable[Case], clock: Clock) -> Case | None:
    return next((case for case in cases if has_robust_schedule(case, clock)), None)


def recommitted(case: Case, clock: SearchClock) -> Iterator[Case]:
    """The case with few units switched so that it has a robust schedule, if that can be done."""
    model = RobustModel(case, clock)
    levers.steer(model)
    _price_switching(model, levers.PRICE)
    search = Search(model, clock, _CLOSE_ENOUGH)
    search.run(rounds=1)
    if search.best is not None:
        yield replace(case, commitment=search.best.on)


def committed_afresh(case: Case, clock: Clock) -> Iterator[Case]:
    """The case with the commitment that Commit units gives, if it has one."""
    result = commit(case, CommitOptions(time_limit=clock.remaining, threads=1), stop=clock.expired)
    if result.commitment is not None:
        yield replace(case, commitment=result.commitment)
    elif result.status is not Status.INFEASIBLE:
        raise Interrupted


def closest_commitment(case: Case, clock: SearchClock) -> Case:
    """The case with the commitment that needs the least easing, of those found in the time."""
    model = RobustModel(case, clock)
    levers.steer(model)
    _price_switching(model, 0.01)
    for lever in (levers.line_limits, levers.band, levers.demand):
        lever(model, True)
    search = Search(model, clock, _CLOSE_ENOUGH)
    with suppress(Interrupted):
        search.run(rounds=2)
    if search.best is None:
        raise Interrupted
    return replace(case, commitment=search.best.on)


def _price_switching(model: RobustModel, price: float) -> None:
    on = model.case.commitment
    model.program.set_costs(model.units.on, np.where(on, -price, price))
    # A constant, so that the objective counts the switches and the gap means something.
    model.program.add_columns(1, 1, 1, cost=price * on.sum())
