"""One period's copies of the re-dispatch in the master, one for each scenario."""

from collections.abc import Sequence

import numpy as np

from solver.accg.first_stage import SIGN, FirstStage
from solver.accg.kinks import Affine
from solver.arrays import Bools, Floats, Ints
from solver.data.case import Case
from solver.model.network import Network
from solver.model.redispatch import curtailment_slopes, shortfall_price
from solver.program import Program, Solution

_FIRST_STEPS = 5


class SecondStage:
    """Every copy is a relaxation, so that the master's value is a lower bound.

    Curtailment beyond the steps written so far costs no more than the last of them, and a farm's
    shortfall can be bought at a high price until `forbid_shortfall`.
    """

    def __init__(self, program: Program, case: Case, network: Network, first: FirstStage) -> None:
        self._program, self._case, self._first = program, case, first
        units, farms = case.units, case.renewables
        self._farms = np.flatnonzero(farms.upper[:, first.period] > 0)
        self._farm_island = network.island_of_bus[farms.bus[self._farms]]
        self._unit_island = network.island_of_bus[units.bus]
        self._islands = network.islands
        costs = [units.regulation_up_cost, units.regulation_down_cost]
        self._regulation_cost = case.period_hours * np.array(costs)
        self._most_shortfall = np.inf
        self._known: dict[tuple[object, ...], int] = {}

        def block(width: int) -> Ints:
            return np.zeros((0, width), np.intp)

        self._directions = self._units = self._cost_rows = np.zeros(0, np.intp)
        self._balance_rows, self._line_rows = block(self._islands), block(0)
        self._moves, self._farm_rows = block(0), block(len(self._farms))
        self._delivered = self._shortfall = self._farm_rows
        self._last_step, self._steps = block(len(self._farms)), block(len(self._farms))

    def __len__(self) -> int:
        return len(self._cost_rows)

    def cost_of(self, outputs: Sequence[Affine]) -> int:
        """The column that holds the cost of re-dispatching these outputs."""
        outputs = [outputs[farm] for farm in self._farms.tolist()]
        key = tuple(output.key for output in outputs)
        if key not in self._known:
            self._known[key] = self._add_copy(outputs)
        return self._known[key]

    def _add_copy(self, outputs: list[Affine]) -> int:
        program, farms, copy = self._program, len(self._farms), np.array([len(self)])
        cost = program.add_columns(1)
        delivered = program.add_columns(
            farms, 0, self._case.renewables.upper[self._farms, self._first.period]
        )
        shortfall = program.add_columns(farms, 0, self._most_shortfall, shortfall_price(self._case))
        constants = [output.constant for output in outputs]
        farm_rows = program.add_rows([(1, delivered), (-1, shortfall)], constants, constants)
        moving = [
            (row, *term) for row, w in zip(farm_rows, outputs, strict=True) for term in w.terms
        ]
        if moving:
            rows, columns, factors = zip(*moving, strict=True)
            program.add_entries(rows, columns, np.negative(factors))
        balance = program.add_empty_rows(self._islands, 0, 0)
        program.add_entries(balance[self._farm_island], delivered, 1)
        program.add_entries(balance[self._farm_island], self._first.scheduled[self._farms], -1)

        self._cost_rows = np.concatenate([self._cost_rows, program.add_rows([(1, cost)], 0, 0)])
        self._balance_rows = np.vstack([self._balance_rows, balance])
        self._farm_rows = np.vstack([self._farm_rows, farm_rows])
        self._delivered = np.vstack([self._delivered, delivered])
        self._shortfall = np.vstack([self._shortfall, shortfall])
        last = self._add_steps(
            np.repeat(copy, farms), np.arange(farms), 0, np.full(farms, _FIRST_STEPS)
        )
        self._last_step = np.vstack([self._last_step, last])
        self._steps = np.vstack([self._steps, np.full(farms, _FIRST_STEPS)])
        lines = np.arange(self._line_rows.shape[1])
        self._line_rows = np.vstack([self._line_rows, self._add_line_rows(copy, lines)])
        self._moves = np.vstack([self._moves, self._add_moves(copy, self._directions, self._units)])
        return int(cost[0])

    def _add_steps(self, copies: Ints, farms: Ints, start: Ints | int, counts: Ints) -> Ints:
        """Add steps of curtailment, and return the last of each run, which has no end."""
        ends = np.cumsum(counts)
        steps = np.arange(counts.sum()) - np.repeat(ends - counts - start, counts)
        sizes = np.full(len(steps), float(self._case.curtailment_step))
        sizes[ends - 1] = np.inf
        columns = self._program.add_columns(len(steps), 0, sizes)
        copies, farms = np.repeat(copies, counts), np.repeat(farms, counts)
        slopes = curtailment_slopes(self._case, self._farms[farms], steps)
        self._program.add_entries(self._farm_rows[copies, farms], columns, 1)
        self._program.add_entries(self._cost_rows[copies], columns, -slopes)
        return columns[ends - 1]

    def _add_line_rows(self, copies: Ints, watched: Ints) -> Ints:
        program, first = self._program, self._first
        limit = np.tile(self._case.lines.limit[first.lines[watched]], len(copies))
        rows = program.add_empty_rows(len(limit), -limit, limit).reshape(len(copies), len(watched))
        program.add_entries(rows, first.unit_flows[watched], 1)
        factors = first.farm_factors[watched][:, self._farms]
        program.add_entries(rows[:, :, None], self._delivered[copies, None], factors)
        return rows

    def _add_moves(self, copies: Ints, directions: Ints, units: Ints) -> Ints:
        program, first, sign = self._program, self._first, SIGN[directions]
        most = first.reserve_limit[directions, units]
        moves = program.add_columns((len(copies), len(units)), 0, most)
        reserve = np.tile(first.reserve[directions, units], len(copies))
        program.add_rows([(1, moves.ravel()), (-1, reserve)], upper=0)
        program.add_entries(self._balance_rows[copies][:, self._unit_island[units]], moves, sign)
        cost = self._regulation_cost[directions, units]
        program.add_entries(self._cost_rows[copies, None], moves, -cost)
        factors = sign * first.unit_factors[:, units]
        program.add_entries(self._line_rows[copies, :, None], moves[:, None], factors)
        return moves

    def watch(self, lines: Ints) -> bool:
        """Hold these lines within their limits, as scheduled and in every copy."""
        new = set(lines.tolist()).difference(self._first.lines.tolist())
        if not new:
            return False
        lines = np.array(sorted(new))
        watched = len(self._first.lines) + np.arange(len(lines))
        self._first.watch(lines)
        rows = self._add_line_rows(np.arange(len(self)), watched)
        factors = SIGN[self._directions] * self._first.unit_factors[watched][:, self._units]
        self._program.add_entries(rows[:, :, None], self._moves[:, None], factors)
        self._line_rows = np.hstack([self._line_rows, rows])
        return True

    def offer_reserves(self, wanted: Bools) -> bool:
        """Let the reserves that are marked in [direction, unit] be held and deployed."""
        directions, units = np.nonzero(wanted & self._first.closed)
        if not len(units):
            return False
        self._first.offer_reserves(directions, units)
        moves = self._add_moves(np.arange(len(self)), directions, units)
        self._moves = np.hstack([self._moves, moves])
        self._directions, self._units = (
            np.r_[self._directions, directions],
            np.r_[self._units, units],
        )
        return True

    def reserve_gains(self, solution: Solution) -> Floats:
        """The most that one MW of each reserve that is not on offer could save."""
        duals, first = solution.row_duals, self._first
        energy = duals[self._balance_rows][:, self._unit_island]
        prices = energy + duals[self._line_rows] @ first.unit_factors
        costs = duals[self._cost_rows, None, None] * self._regulation_cost
        worth = np.maximum(SIGN[:, None] * prices[:, None] - costs, 0).sum(axis=0)
        return first.closed * np.maximum(worth - first.reserve_prices(solution), 0)

    def extend_curtailment(self, solution: Solution) -> bool:
        """Write more steps where the last one is overrun."""
        step = self._case.curtailment_step
        overrun = solution.values[self._last_step] / step - 1
        if not (overrun > 1e-9).any():
            return False
        copies, farms = np.nonzero(overrun > 1e-9)
        start = self._steps[copies, farms]
        counts = np.minimum(overrun[copies, farms] + 4, 8 * start).astype(np.intp)
        self._program.set_column_bounds(self._last_step[copies, farms], 0, step)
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
