"""Which quick-start units to call as the wind falls, with a proof of what that costs at most.

With the calls fixed, the re-dispatch is convex again. So the set is cut into slabs of total
shortfall, each with its own calls. Each slab reaches as deep as its calls are sure to cover.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.control import Clock
from solver.data.schedule import Call, Plan
from solver.model.model import Model
from solver.model.redispatch import TOLERANCE, Redispatch
from solver.subproblem.slab import Slab, SlabProof, SlabWorst

_FEW_UNITS = 3
"""So few that every set of them is worth a slab. More are called in the order of their cost."""
_MOST_STEPS = 6
"""Of that order. Each needs a proof of its own, here and in the audit."""
_MOST_TRIES = 8
"""At one slab's depth. Each finds another limit that stops it sooner."""
_EARLY = 10 * TOLERANCE
"""MW by which a call comes before it is needed, so that rounding cannot leave a gap."""
_CLEAR = 0.01
"""MW past a call's shortfall, at which anyone's re-dispatch would agree that it is needed."""


@dataclass(frozen=True)
class CallOrder:
    calls: tuple[Call, ...]
    bound: float
    """No outcome has a greater value under these calls. Infinite if that is not proven."""
    worst: list[Floats]
    """The outputs of each slab's worst outcome. If the bound is infinite, the last may fail."""
    costliest: Floats
    """The use, as `Slab` counts it, of the one that fails or else costs most."""
    binding: Ints
    """The monitored flows that hold it back."""


def order_calls(
    model: Model,
    period: int,
    plan: Plan,
    standing: Ints,
    prices: Floats,
    floor: float,
    slack: float,
    clock: Clock,
) -> CallOrder:
    """Order these standing reserves of a period's plan. `floor` and `slack`: see `SlabProof`."""
    reserve = model.reserve
    held, fee = model.reserves_held(plan)[:, 0], reserve.fee[:, period]
    spinning = held @ ((reserve.sign > 0) & ~reserve.standing[:, period])
    slab = Slab(model.case, period, plan.caps[:, 0], plan.scheduled_renewables[:, 0], clock)
    calls, bound, start = [], -np.inf, slab.lowest - 1
    worst: list[Floats] = []
    failures: list[Floats] = []
    for called in _steps(standing, held, fee + reserve.price[:, period] * held):
        last = len(called) == len(standing)
        redispatch, fees = Redispatch(model, period, plan, clock, called=called), fee[called].sum()
        end = np.inf if last else spinning + held[called].sum()
        proof = SlabProof(redispatch, slab, prices, clock)
        found: SlabWorst | None = None
        for _ in range(_MOST_TRIES):
            end = np.inf if end >= slab.deepest - TOLERANCE / 2 else end - _EARLY
            if end < max(start, slab.lowest) + _EARLY:
                break
            slab.between(start, end)
            found = proof.worst(max(floor, bound) - fees, slack, failures)
            if last or found.response.covered:
                break
            failures.append(found.response.gradient)
            end = min(slab.first_failure(found.outputs, found.response), slab.deepest - TOLERANCE)
        if found is None or np.isinf(found.bound):
            if last and found:
                failing = slab.use_of(found.outputs), found.response.binding
                return CallOrder((), np.inf, [*worst, found.outputs], *failing)
            continue
        slab.between(min(start + _CLEAR, end, slab.deepest), end)
        worst.append(slab.outputs(slab.worst_use(found.response.gradient, prices)))
        if found.bound + fees > bound:
            bound, costliest = found.bound + fees, (slab.use_of(worst[-1]), found.response.binding)
        if len(called):
            calls.append(Call(float(start), tuple(model.units_of(called).tolist())))
        if np.isinf(end):
            return CallOrder(tuple(calls), float(bound), worst, *costliest)
        start = end
    raise AssertionError("The last calls reach to the end of the set.")


def _steps(standing: Ints, held: Floats, full_cost: Floats) -> list[Ints]:
    """Sets of reserves that give more and more, from none to all."""
    if len(standing) <= _FEW_UNITS:
        chosen = itertools.product((False, True), repeat=len(standing))
        sets = [standing[np.array(marks, bool)] for marks in chosen]
        return sorted(sets, key=lambda called: (full_cost[called].sum(), len(called)))
    order = standing[np.argsort(full_cost[standing] / held[standing], kind="stable")]
    counts = np.unique(np.linspace(0, len(order), _MOST_STEPS + 1).round().astype(int))
    return [np.sort(order[:count]) for count in counts]
