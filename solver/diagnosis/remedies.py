"""Changes that might give a case a robust schedule, and the check that they really do."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver.arrays import Bools
from solver.commitment import CommitOptions, commit
from solver.commitment.proven_search import Search
from solver.commitment.search_clock import SearchClock
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Status
from solver.diagnosis.causes import device_prices
from solver.diagnosis.changes import Changes, Quantity, applied, changes_to
from solver.diagnosis.easing import EasedModel
from solver.diagnosis.levers import PRICE, all_levers
from solver.model.model import Model

_CLOSE_ENOUGH = 0.05
"""The gap of a search for a commitment that is only a suggestion."""
_MOST_LINES_TRIED = 5
"""Each takes a proof of its own."""


def has_robust_schedule(case: Case, clock: Clock, like: Model | None = None) -> bool:
    """Decided on a model built afresh from the case, so that it checks the change as written."""
    return EasedModel(case, clock, like=like).solve() is not None


def few_switches(case: Case, clock: SearchClock) -> Bools | None:
    """A commitment near the case's own that has a robust schedule, if there is one."""
    search = Search(_switching(case, clock, PRICE), clock, _CLOSE_ENOUGH)
    search.run(rounds=1)
    return search.best.on if search.best else None


def cheap_commitment(case: Case, clock: Clock) -> Bools | None:
    """The commitment that the first round of Commit units gives, if there is one."""
    options = CommitOptions(time_limit=clock.remaining, rounds=1, threads=1)
    result = commit(case, options, stop=clock.expired)
    if result.status is Status.NO_SCHEDULE:
        raise Interrupted
    return result.commitment


def closest_commitment(case: Case, clock: SearchClock) -> Bools:
    """The commitment that needs the least easing, of those found in the time."""
    model = _switching(case, clock, 0.01)
    # The units' own limits are eased last, since another commitment can usually keep them.
    reserves = dict.fromkeys((Quantity.RESERVE_UP_LIMIT, Quantity.RESERVE_DOWN_LIMIT), 0.0)
    model.allow(all_levers(case) | reserves | device_prices(case.periods))
    search = Search(model, clock, _CLOSE_ENOUGH)
    with suppress(Interrupted):
        search.run(rounds=2)
    if search.best is None:
        raise Interrupted
    return search.best.on


def without_must_run(case: Case) -> Case:
    return applied(case, changes_to(case, Quantity.MUST_RUN, False, all_day=True))


def must_run_given_up(case: Case, on: Bools) -> Changes:
    must, live = (case.by_period("units", name) for name in ("must_run", "in_service"))
    return changes_to(case, Quantity.MUST_RUN, must & (on | ~live))


def exemptions(case: Case, lines: frozenset[int]) -> Changes:
    studied = case.by_period("lines", "contingency").copy()
    studied[list(lines)] = False
    return changes_to(case, Quantity.CONTINGENCY, studied, all_day=True)


def outages_called_off(case: Case, periods: list[int]) -> Iterator[Changes]:
    """For the lines that are out in these periods: each by itself, and then all of them."""
    live = case.by_period("lines", "in_service")
    out = np.flatnonzero(~live[:, periods].all(axis=1)).tolist()
    for lines in [[line] for line in out[:_MOST_LINES_TRIED]] + [out] * (len(out) > 1):
        kept = live | np.isin(np.arange(len(live)), lines)[:, None]
        yield changes_to(case, Quantity.LINE_IN_SERVICE, kept)


def _switching(case: Case, clock: Clock, price: float) -> EasedModel:
    """A model in which each change to the case's commitment has this price."""
    model = EasedModel(case, clock, fixed=False)
    model.program.set_costs(model.on, np.where(case.commitment, -price, price))
    # A constant, so that the objective counts the switches and the gap means something.
    model.program.add_columns(1, 1, 1, cost=price * case.commitment.sum())
    return model
