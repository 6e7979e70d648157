"""One period's copies of the re-dispatch in a program, one for each scenario."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Bools, Floats, Ints, unroll
from solver.model.affine import Affine
from solver.model.devices.renewables import curtailment_slopes, curtailment_steps
from solver.model.first_stage import FirstStage
from solver.model.model import Model
from solver.program import Program, Solution

_FIRST_STEPS = 5
"""Of curtailment. A good plan curtails little in real time, so most copies never need more."""


class SecondStage:
    """Every copy is a relaxation, so that the master's value is a lower bound.

    Curtailment beyond the steps written so far costs no more than the last of them, and a farm's
    shortfall can be bought at a high price until `forbid_shortfall`. A quick-start unit may be
    called in part. With `calls`, each call has a column, which the caller can make whole.
    """

    def __init__(self, program: Program, model: Model, first: FirstStage, calls: bool) -> None:
        self._program, self._model, self._case, self._first = program, model, model.case, first
        farms = model.case.renewables
        self._farms = np.flatnonzero(farms.upper[:, first.period] > 0)
        self._farm_island = first.island_of_bus[farms.bus[self._farms]]
        self._reserve_island = first.island_of_bus[model.reserve.bus]
        self._sign, self._price = model.reserve.sign, model.relaxed_price[:, first.period]
        self._callable = model.reserve.standing[:, first.period] & calls
        self._step = curtailment_steps(model.case, first.period)[self._farms]
        self._most_shortfall = 0.0 if model.commit else np.inf
        self._known: dict[tuple[object, ...], int] = {}

        def block(width: int) -> Ints:
            return np.zeros((0, width), np.intp)

        self._offered = self._cost_rows = np.zeros(0, np.intp)
        self._balance_rows, self._moves = block(len(first.balance)), block(0)
        self.calls = block(0)
        """[copy, reserve of `standing`]."""
        self.limit_rows = block(0)
        """[copy, watched flow]."""
        self._farm_rows = self._delivered = self._shortfall = block(len(self._farms))
        self._last_step, self._steps = block(len(self._farms)), block(len(self._farms))
        self.offer_reserves(model.commit | model.pinned_reserves[:, first.period])

    def __len__(self) -> int:
        return len(self._cost_rows)

    @property
    def standing(self) -> Ints:
        """The reserves on offer whose calls have columns."""
        return self._offered[self._callable[self._offered]]

    def cost_of(self, outputs: Sequence[Affine]) -> int:
        """The column that holds the cost of re-dispatching these outputs."""
        outputs = [outputs[farm] for farm in self._farms.tolist()]
        key = tuple(output.key for output in outputs)
        if key not in self._known:
            self._known[key] = self._add_copy(outputs)
        return self._known[key]

    def copy_of(self, cost: int) -> int:
        """The number of the copy whose cost is in this column."""
        return list(self._known.values()).index(cost)

    def _add_copy(self, outputs: list[Affine]) -> int:
        program, farms, copy = self._program, len(self._farms), np.array([len(self)])
        cost = program.add_columns(1)
        most = self._case.renewables.upper[self._farms, self._first.period]
        delivered = program.add_columns(farms, 0, most)
        shortfall = program.add_columns(farms, 0, self._most_shortfall, self._model.shortfall_price)
        constants = [output.constant for output in outputs]
        farm_rows = program.add_rows([(1, delivered), (-1, shortfall)], constants, constants)
        if moving := [(farm_rows[k], *term) for k, w in enumerate(outputs) for term in w.terms]:
            rows, columns, factors = zip(*moving, strict=True)
            program.add_entries(rows, columns, np.negative(factors))
        balance = program.add_empty_rows(len(self._first.balance), 0, 0)
        program.add_entries(balance[self._farm_island], delivered, 1)
        program.add_entries(balance[self._farm_island], self._first.scheduled[self._farms], -1)

        self._cost_rows = np.concatenate([self._cost_rows, program.add_rows([(1, cost)], 0, 0)])
        self._balance_rows = np.vstack([self._balance_rows, balance])
        self._farm_rows = np.vstack([self._farm_rows, farm_rows])
        self._delivered = np.vstack([self._delivered, delivered])
        self._shortfall = np.vstack([self._shortfall, shortfall])
        steps = np.ceil(most / self._step).clip(1, 1 if self._model.commit else _FIRST_STEPS)
        steps = steps.astype(np.intp)
        last = self._add_steps(np.repeat(copy, farms), np.arange(farms), 0 * steps, steps)
        self._last_step = np.vstack([self._last_step, last])
        self._steps = np.vstack([self._steps, steps])
        watched = np.arange(len(self._first.watched))
        self.limit_rows = np.vstack([self.limit_rows, self._add_limit_rows(copy, watched)])
        moves, calls = self._add_moves(copy, self._offered)
        self._moves, self.calls = np.vstack([self._moves, moves]), np.vstack([self.calls, calls])
        return int(cost[0])

    def _add_steps(self, copies: Ints, farms: Ints, start: Ints, counts: Ints) -> Ints:
        """Add steps of curtailment, and return the last of each run, which has no end."""
        (run, steps), last = unroll(counts), counts.cumsum() - 1
        copies, farms, steps = copies[run], farms[run], start[run] + steps
        sizes = self._step[farms]
        sizes[last] = np.inf
        columns = self._program.add_columns(len(steps), 0, sizes)
        slopes = curtailment_slopes(self._case, self._first.period, self._farms[farms], steps)
        self._program.add_entries(self._farm_rows[copies, farms], columns, 1)
        self._program.add_entries(self._cost_rows[copies], columns, -slopes)
        return columns[last]

    def _add_limit_rows(self, copies: Ints, watched: Ints) -> Ints:
        program, first = self._program, self._first
        bounds = first.monitored.bounds(first.watched[watched])
        rows = program.add_empty_rows((len(copies), len(watched)), *bounds)
        program.add_entries(rows, first.firm_flows[watched], 1)
        factors = first.farm_factors[watched][:, self._farms]
        program.add_entries(rows[:, :, None], self._delivered[copies, None], factors)
        return rows

    def _add_moves(self, copies: Ints, reserves: Ints) -> tuple[Ints, Ints]:
        program, first, sign = self._program, self._first, self._sign[reserves]
        moves = program.add_columns((len(copies), len(reserves)), 0, first.reserve_limit[reserves])
        program.add_each([(1, moves), (-1, first.reserve[reserves])], upper=0)
        balance = self._balance_rows[copies][:, self._reserve_island[reserves]]
        program.add_entries(balance, moves, sign)
        called = self._callable[reserves]
        price = np.where(self._callable, self._model.reserve.price[:, first.period], self._price)
        program.add_entries(self._cost_rows[copies, None], moves, -price[reserves])
        factors = sign * first.reserve_factors[:, reserves]
        program.add_entries(self.limit_rows[copies, :, None], moves[:, None], factors)
        if not called.any():
            return moves, moves[:, :0]
        return moves, self._add_calls(copies, reserves[called], moves[:, called])

    def _add_calls(self, copies: Ints, reserves: Ints, moves: Ints) -> Ints:
        program, reserve, at = self._program, self._model.reserve, (reserves, self._first.period)
        calls = program.add_columns(moves.shape, 0, 1)
        program.add_entries(self._cost_rows[copies, None], calls, -reserve.fee[at])
        for sign, end in ((1, self._first.reserve_limit[reserves]), (-1, reserve.least[at])):
            program.add_each([(sign, moves), (-sign * end, calls)], upper=0)
        return calls

    def watch(self, flows: Ints) -> bool:
        """Hold these monitored flows within their limits, as scheduled and in every copy."""
        new = sorted(set(flows.tolist()).difference(self._first.watched.tolist()))
        if not new:
            return False
        watched = len(self._first.watched) + np.arange(len(new))
        self._first.watch(np.array(new))
        rows = self._add_limit_rows(np.arange(len(self)), watched)
        factors = (self._sign * self._first.reserve_factors[watched])[:, self._offered]
        self._program.add_entries(rows[:, :, None], self._moves[:, None], factors)
        self.limit_rows = np.hstack([self.limit_rows, rows])
        return True

    def offer_reserves(self, wanted: Bools) -> bool:
        """Let the reserves that are marked be held and deployed."""
        reserves = np.flatnonzero(wanted & self._first.closed)
        if not len(reserves):
            return False
        self._first.offer_reserves(reserves)
        moves, calls = self._add_moves(np.arange(len(self)), reserves)
        self._moves, self.calls = np.hstack([self._moves, moves]), np.hstack([self.calls, calls])
        self._offered = np.append(self._offered, reserves)
        return True

    def reserve_gains(self, solution: Solution) -> Floats:
        """The most that one MW of each reserve that is not on offer could save."""
        duals, first = solution.row_duals, self._first
        energy = duals[self._balance_rows][:, self._reserve_island]
        prices = energy + duals[self.limit_rows] @ first.reserve_factors
        costs = duals[self._cost_rows, None] * self._price
        worth = np.maximum(self._sign * prices - costs, 0).sum(axis=0)
        return first.closed * np.maximum(worth - first.reserve_prices(solution), 0)

    def reserve_limit_prices(self, solution: Solution) -> Floats:
        """What one more MW on the bounds of each reserve, and of its moves, would save."""
        savings = np.append(np.maximum(-solution.reduced_costs, 0), 0.0)
        moves = savings[np.minimum(self._moves, len(savings) - 1)].sum(axis=0)
        held = savings[self._first.reserve] * ~self._first.closed
        return held + np.bincount(self._offered, moves, len(held))

    def injections(self, values: Floats) -> Floats:
        """MW [bus, copy]."""
        injections = np.tile(self._first.injection(values)[:, None], len(self))
        moved = values[self._moves] * self._sign[self._offered]
        np.add.at(injections, self._model.reserve.bus[self._offered], moved.T)
        surplus = values[self._delivered] - values[self._first.scheduled[self._farms]]
        np.add.at(injections, self._case.renewables.bus[self._farms], surplus.T)
        return injections

    def extend_curtailment(self, solution: Solution) -> bool:
        """Write more steps where the last one is overrun."""
        overrun = solution.values[self._last_step] / self._step - 1
        if not (overrun > 1e-9).any():
            return False
        copies, farms = np.nonzero(overrun > 1e-9)
        start = self._steps[copies, farms]
        counts = np.minimum(overrun[copies, farms] + 4, 8 * start).astype(np.intp)
        self._program.set_column_bounds(self._last_step[copies, farms], 0, self._step[farms])
        self._last_step[copies, farms] = self._add_steps(copies, farms, start, counts)
        self._steps[copies, farms] += counts
        return True

    def forbid_shortfall(self, solution: Solution) -> bool:
        """If the solution buys a shortfall, allow none from now on."""
        if not self._most_shortfall or solution.values[self._shortfall].max(initial=0) <= 1e-7:
            return False
        # With every reserve on offer, a master that has no solution proves that there is none.
        self.offer_reserves(self._first.closed)
        self._most_shortfall = 0.0
        self._program.set_column_bounds(self._shortfall, 0, 0)
        return True
