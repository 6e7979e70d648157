"""Quick-start units. The rest of AC&CG may call parts of them, which bounds the cost from below.

Here such a solution becomes a schedule. Each period's standing units are chosen, the day
is planned again with those called whole, and each period gets a proven order of calls.
"""

from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from solver.accg.call_choice import Choice, dive, solve_exactly
from solver.accg.caps import Caps
from solver.accg.descent import descend
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.accg.scenarios import Entry
from solver.arrays import Bools, Floats
from solver.model.affine import Affine
from solver.model.costs import day_ahead_costs
from solver.model.shadow_prices import shadow_prices
from solver.model.uncertainty import SPENT, most_use, temporal_budget_can_bind
from solver.program import NOISE, Solution
from solver.record import Record
from solver.subproblem.call_order import CallOrder, order_calls
from solver.subproblem.costly_day import costly_day

_FEW_STANDING = 8
"""In a period. With more, its MILP takes seconds, and parts of calls are a close bound anyway."""
_MOST_PLANS = 8
"""For one choice of units. Each adds the outcomes that the last plan's calls could not cover."""
_POLISHING_PLANS = 3
"""Of those, the ones that also add costly outcomes between two calls, which move with the plan."""
_WORTH_ROUNDING = 0.1
"""Of the gap. A new plan is slow to prove, so it is sought only for a gain of this much."""
_EXACT_ROUNDS = 2
"""The second has the outcomes between two calls that the first one's plan met."""
_RELUCTANCE = 0.01
"""The share of its fee that a call costs even in a scenario that is not the worst."""


class _SlabCaps(Caps):
    """Where units stand by, a fall is read as `Slab` reads it, so the plan can be proven."""

    stands_by = False

    def output(self, farm: int, upward: bool, use: Affine) -> Affine:
        if upward or use.terms or not (self.stands_by and use.most):
            return super().output(farm, upward, use)
        share, rest = use.constant / most_use(self._case), self._rest[farm]
        fallen = rest + self._below[farm] * share - use * float(self._fall[farm])
        return self._kinks.minimum(fallen, rest)


class _CallingMaster(Master):
    """A scenario that needs any standing reserve calls all that its period holds.

    More wind can always be curtailed, so those calls then cover every outcome between scenarios.
    """

    def __init__(self, problem: Problem, standing: Bools) -> None:
        super().__init__(problem, range(problem.case.periods), _SlabCaps, calls=True)
        self.standing = standing.copy()
        for period, caps in self.period_caps.items():
            cast(_SlabCaps, caps).stands_by = bool(standing[:, period].any())
        self.calling: dict[int, set[int]] = {period: set() for period in self.periods}
        """For each period, the copies of the re-dispatch that call."""
        self._held = dict.fromkeys(self.periods, (0, 0, 0))

    def refine(self, solution: Solution, tolerance: float, polish: float | None = None) -> bool:
        if self.hold_calls() or super().refine(solution, tolerance, polish):
            return True
        for period, second in self.second.items():
            called = solution.values[second.calls] > NOISE
            self.calling[period].update(np.flatnonzero(called.any(axis=1)).tolist())
            self.standing[second.standing[called.any(axis=0)], period] = True
        return self.hold_calls()

    def hold_calls(self) -> bool:
        """False if nothing is new. A unit that was not chosen stays on offer, as a last resort."""
        model, before = self.problem.model, dict(self._held)
        for period, second in self.second.items():
            chosen, copies = self.standing[:, period], sorted(self.calling[period])
            second.offer_reserves(chosen)
            self._held[period] = second.calls.size, len(copies), int(chosen.sum())
            if self._held[period] != before[period]:
                fees = model.reserve.fee[second.standing, period]
                self.program.set_costs(second.calls, _RELUCTANCE * (1 + fees))
                self.program.set_column_bounds(second.calls[copies], chosen[second.standing], 1)
        if self._held == before:
            return False
        variables = model.reserve.variables[model.reserve.standing]
        penalty = model.shortfall_price / 2 * ~self.standing[model.reserve.standing]
        self.program.set_costs(self.day.column_of[variables], model.cost[variables] + penalty)
        return True


class WholeCalls:
    """`tolerance` is in dollars a period."""

    def __init__(self, day: PeriodSubproblem, record: Record) -> None:
        self._day, self._record, self._problem = day, record, day.master.problem
        self._teachers = [day]
        self._rounded = np.inf
        """The objective of the last solution that was rounded."""
        self._tried: set[bytes] = set()

    def offer(self, relaxed: Solution, tolerance: float) -> None:
        """Round the calls of this solution of the day's master, if it promises enough."""
        best, bound = self._record.upper_bound, self._record.lower_bound
        gap = 0.0 if best is None or bound is None else best - bound
        if self._rounded - relaxed.objective >= _WORTH_ROUNDING * gap:
            self._rounded = relaxed.objective
            self._round(relaxed, tolerance, exact=False)

    def prove(self, relaxed: Solution, tolerance: float) -> None:
        """Solve each period with whole calls and free caps, for a bound and a better choice."""
        many = self._problem.model.reserve.standing.sum(axis=0).max() > _FEW_STANDING
        if many and self._record.upper_bound is not None:
            return
        for _ in range(_EXACT_ROUNDS):
            tried = len(self._tried)
            if self._record.gap_met or np.isinf(self._rounded):
                return
            self._round(relaxed, tolerance, exact=True)
            self._record.iterate("Making the calls whole", self._teachers[-1].master.scenarios)
            if len(self._tried) == tried:
                break
        if not self._record.gap_met:
            # A large Min can make every call dear, or leave outcomes between calls uncovered.
            none = np.zeros_like(self._problem.model.reserve.standing)
            self._plan(relaxed, none, self._day.master.position(relaxed), tolerance)

    def _round(self, relaxed: Solution, tolerance: float, exact: bool) -> None:
        master, model = self._day.master, self._problem.model
        choose = partial(self._choose, relaxed, tolerance, exact)
        choices = self._problem.map(choose, master.periods)
        if exact and not temporal_budget_can_bind(model.case):
            self._record.prove(sum(choice.bound for choice in choices))
        standing = np.array([choice.standing for choice in choices]).T
        position = np.hstack([choice.position for choice in choices])
        key = standing.tobytes() + position.round(3).tobytes() + self._day.prices.tobytes()
        if self._record.gap_met or key in self._tried:
            return
        self._tried.add(key)
        highest = position.copy()
        highest[: len(model.case.renewables)] = model.series["caps"][2]
        for start in (position, master.position(relaxed), highest):
            if self._plan(relaxed, standing, start, tolerance):
                return
        if self._record.upper_bound is None:
            self._plan(relaxed, np.zeros_like(standing), highest, tolerance)

    def _student(self, master: Master, proving: bool) -> PeriodSubproblem:
        student = PeriodSubproblem(master, proving)
        student.set_prices(self._day.prices)
        for teacher in self._teachers:
            student.learn_from(teacher, master.periods)
        return student

    def _choose(self, relaxed: Solution, tolerance: float, exact: bool, period: int) -> Choice:
        """The rows that link the period to others are priced by the day's duals."""
        day, model = self._day.master, self._problem.model
        position = day.position(relaxed)[:, [period]]
        held = relaxed.values[day.first[period].reserve] > NOISE
        choice = Choice(-np.inf, held & model.reserve.standing[:, period], position)
        if not (exact or choice.standing.any()):
            return choice
        master = Master(self._problem, range(period, period + 1), calls=True)
        constant = master.day.charge(day.day.row_prices(relaxed), day.day.values(relaxed))[1]
        master.second[period].offer_reserves(master.first[period].closed)
        student, tolerance = self._student(master, proving=False), tolerance / 5
        found = solve_exactly(student, tolerance) if exact else dive(student, position, tolerance)
        return choice if found is None else replace(found, bound=found.bound + constant)

    def _plan(self, relaxed: Solution, standing: Bools, position: Floats, tolerance: float) -> bool:
        """Offer the best plan that is found for this choice. False if there is none."""
        model, master = self._problem.model, _CallingMaster(self._problem, standing)
        day = self._student(master, proving=True)
        for period, second in master.second.items():
            held = relaxed.values[self._day.master.first[period].reserve] > NOISE
            second.offer_reserves(held & ~model.reserve.standing[:, period])
        master.hold_calls()
        plans: list[tuple[float, Solution, list[CallOrder]]] = []
        for number in range(_MOST_PLANS):
            if (solution := descend(day, position, tolerance / 20)) is None:
                break
            position = master.position(solution)
            order = partial(self._order, day, master, solution, tolerance)
            orders = self._problem.map(order, master.periods)
            cost = day_ahead_costs(model, master.plan(solution)).sum()
            bounds = np.array([order.bound for order in orders])
            cost += bounds.sum() + model.case.temporal_budget * day.prices.sum()
            plans.append((cost, solution, orders))
            excess = np.maximum(bounds - day.worst_values(solution), 0)
            dear = [t for t in master.periods if excess[t] > tolerance / 2 and orders[t].worst]
            slight = excess.sum() < _WORTH_ROUNDING * (cost - (self._record.lower_bound or cost))
            if not dear or (np.isfinite(cost) and (slight or number + 1 >= _POLISHING_PLANS)):
                break
            learned = [self._learn(day, master, period, orders[period]) for period in dear]
            if not (master.hold_calls() or any(learned)):
                break
        self._teachers = [self._day, day]
        if not plans or np.isinf(min(plan[0] for plan in plans)):
            return False
        self._offer(day, *min(plans, key=lambda plan: plan[0])[1:])
        return True

    def _order(
        self,
        day: PeriodSubproblem,
        master: _CallingMaster,
        solution: Solution,
        tolerance: float,
        period: int,
    ) -> CallOrder:
        problem, relaxed = self._problem, day.worst_case(solution, period)
        model, plan = problem.model, master.day.plan(solution.values, period)
        if not (model.reserves_held(plan)[:, 0] * model.reserve.standing[:, period]).any():
            return CallOrder((), relaxed.bound, [], 0 * day.prices, np.zeros(0, np.intp))
        standing = model.callable_reserves(plan, period)
        standing = standing[master.standing[standing, period]]
        accuracy = day.prices, day.worst_values(solution)[period], tolerance / 20
        return order_calls(model, period, plan, standing, *accuracy, problem.clock)

    @staticmethod
    def _learn(
        day: PeriodSubproblem, master: _CallingMaster, period: int, order: CallOrder
    ) -> bool:
        """False if the master knew all that this period's costliest outcome has to teach."""
        # Falls come first, so that what they spend does not depend on the caps.
        use = order.costliest.round(9)
        moved = [j for j in np.argsort(use, kind="stable").tolist() if abs(use[j]) > SPENT]
        scenario = tuple(Entry(period, j, bool(use[j] > 0), float(abs(use[j]))) for j in moved)
        learned = day.add(period, scenario) | master.second[period].watch(order.binding)
        if order.calls or np.isinf(order.bound):
            copy = master.second[period].copy_of(master.cost_of(scenario, period))
            master.calling[period].add(copy)
        return learned

    def _offer(self, day: PeriodSubproblem, solution: Solution, orders: list[CallOrder]) -> None:
        master, case, searches = day.master, self._problem.case, day.searches(solution)
        worst = [day.worst_case(solution, period) for period in master.periods]
        if temporal_budget_can_bind(case):
            found = [s.candidates(day.prices, w) for s, w in zip(searches, worst, strict=True)]
            outputs = costly_day(case, searches, found, self._problem.clock).outputs
        else:
            parts = zip(searches, worst, orders, strict=True)
            outputs = np.array([s.costliest_with_calls(w, order.worst) for s, w, order in parts]).T
        self._record.offer(
            master.plan(solution),
            outputs,
            sum(order.bound for order in orders) + case.temporal_budget * day.prices.sum(),
            master.nodal_prices(solution),
            shadow_prices(master.day, solution),
            tuple(order.calls for order in orders),
        )
