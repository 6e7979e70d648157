"""The outcomes whose total shortfall lies between two values, and the worst of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.control import Clock
from solver.data.case import Case
from solver.model.redispatch import Redispatch, Response
from solver.model.uncertainty import SPENT, PeriodSet
from solver.program import Program, SolverError
from solver.subproblem.enclosure import Enclosure
from solver.subproblem.stresses import Stresses

_MOST_VERTICES = 3000
"""A second or two of work. A slab that needs more is left to the next units that are called."""


class Slab(PeriodSet):
    """The shortfall is the MW by which the farms together give less than is scheduled.

    A cap below the forecast hides the start of a fall. Here the fall begins at the cap, which adds
    a few outcomes to the set and makes it convex.
    """

    def __init__(
        self, case: Case, period: int, caps: Floats, scheduled: Floats, clock: Clock
    ) -> None:
        super().__init__(case, period, caps)
        self.fall = (self.fall - (self.forecast - self.rest) / max(self.most, SPENT)).clip(0)
        self.forecast, self._scheduled = self.rest, float(scheduled.sum())
        self._lp = lp = Program(clock, presolve="off")
        self._uses = lp.add_columns((2, len(caps)), 0, [self.most_up, self.most_down])
        self._moves = np.array([self.rise, -self.fall])
        uses = self._uses.reshape(1, -1)
        lp.add_rows([(1, uses)], upper=self.budget)
        self._edges = lp.add_rows([(-self._moves.reshape(1, -1), uses)])
        self._cut = int(lp.add_empty_rows(1, -np.inf, np.inf)[0])
        ways = np.outer([1, -1], np.ones(len(caps)))
        self.lowest, self.deepest = self.shortfall(self.rest) + self.most_gain(ways) * [-1, 1]
        """The shortfalls of the whole set."""

    def shortfall(self, outputs: Floats) -> float:
        return self._scheduled - float(outputs.sum())

    def between(self, least: float, most: float) -> None:
        at_rest = self.shortfall(self.rest)
        self._lp.set_row_bounds(self._edges, least - at_rest, most - at_rest)

    def worst_use(self, gradient: Floats, prices: Floats) -> Floats:
        worth = gradient * self._moves - prices
        self._lp.set_costs(self._uses, -worth / max(np.abs(worth).max(initial=0), SPENT))
        if (solution := self._lp.solve()) is None:
            raise SolverError("HiGHS found no outcome between two shortfalls of the set.")
        moved = (solution.values[self._uses].clip(0) * self._moves).sum(axis=0)
        return moved / np.maximum(np.where(moved > 0, self.rise, self.fall), SPENT)

    def first_failure(self, outputs: Floats, response: Response) -> float:
        """The least shortfall at which an outcome fails for the reason that this one does."""
        lp, row, scale = self._lp, np.array([self._cut]), np.abs(response.gradient).max() + SPENT
        slopes = (response.gradient * self._moves / scale).ravel()
        lp.set_coefficients(self._cut, dict(zip(self._uses.ravel().tolist(), slopes, strict=True)))
        needed = (response.gradient @ (outputs - self.rest) - response.cost) / scale
        lp.set_row_bounds(row, max(needed, -np.abs(slopes).sum() - 1), np.inf)
        first = self.outputs(self.worst_use(np.ones(len(outputs)), 0 * outputs))
        lp.set_row_bounds(row, -np.inf, np.inf)
        return self.shortfall(first)


@dataclass(frozen=True)
class SlabWorst:
    bound: float
    """No outcome's value is greater. Infinite if one is not covered, or if it was not proven."""
    outputs: Floats
    response: Response
    """Of the worst outcome that was met."""


class SlabProof:
    """For one set of calls. What it has proven still holds when the slab is made thinner."""

    def __init__(self, redispatch: Redispatch, slab: Slab, prices: Floats, clock: Clock) -> None:
        self._redispatch, self._slab, self._prices, self._clock = redispatch, slab, prices, clock

    @cached_property
    def _enclosure(self) -> Enclosure:
        stresses = Stresses(self._redispatch, self._slab, self._clock)
        return Enclosure(stresses, self._slab, self._prices)

    def worst(self, floor: float, slack: float, suspects: list[Floats]) -> SlabWorst:
        """The bound is within `slack` dollars of the worst outcome, or else of `floor`.

        `suspects` are gradients along which an outcome may fail, and are tried first.
        """
        slab, prices = self._slab, self._prices
        met: list[tuple[float, Floats, Response]] = []

        def allowed_after(use: Floats) -> float:
            outputs = slab.outputs(use)
            response = self._redispatch.respond(outputs)
            value = response.cost - prices @ np.abs(use) if response.covered else np.inf
            met.append((float(value), outputs, response))
            return max(floor, *(value for value, _, _ in met)) + slack

        for gradient in (*suspects, np.ones(len(prices)), -np.ones(len(prices))):
            if np.isinf(allowed := allowed_after(slab.worst_use(gradient, 0 * prices))):
                break
        proven = -np.inf
        if slab.uncertain.any() and np.isfinite(allowed):
            settled = self._enclosure.settle(allowed, allowed_after, _MOST_VERTICES)
            proven = self._enclosure.proven if settled else np.inf
        value, outputs, response = max(met, key=lambda found: found[0])
        return SlabWorst(max(proven, value), outputs, response)
