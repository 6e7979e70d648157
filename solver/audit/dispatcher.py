"""The cheapest re-dispatch of one period, for many outcomes at once."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit.linear import Model, append_rows, has_optimum, new_model, set_row_bounds
from solver.audit.recourse import Recourse
from solver.control import Clock

# MW: HiGHS's own feasibility tolerance.
_ROUNDING = 1e-7
# Numbers in one batch of outcomes: they fit the processor's cache, and the clock is seen often.
_CELLS_AT_ONCE = 200_000
# With fewer outcomes waiting, solving each is quicker than trying a basis on them all.
_WORTH_SHARING = 12
# Few flows bind together, and a warm start is cheap.
_ROWS_AT_ONCE = 5


class Dispatcher:
    """Balances and line limits may be missed by `slack` MW."""

    def __init__(self, recourse: Recourse, slack: float, clock: Clock) -> None:
        self.recourse, self.slack, self.clock = recourse, slack, clock
        give = np.full(len(recourse.low), slack)
        give[recourse.islands : recourse.first_line] = 0.0
        self.low, self.high = recourse.low - give, recourse.high + give
        self._model: Model | None = None
        self._rows = np.zeros(0, np.intp)

    def costs(self, outputs: Floats) -> Floats:
        """Dollars for each of the outputs [outcome, farm]; infinite with no re-dispatch.

        The search ends at the first such outcome, and those not yet priced are left at -inf.
        """
        costs = np.empty(len(outputs))
        batch = max(_CELLS_AT_ONCE // max(*self.recourse.moves.shape, 1), 1)
        for start in range(0, len(outputs), batch):
            self.clock.check()
            costs[start : start + batch] = self._by_merit(outputs[start : start + batch])
        waiting = np.flatnonzero(costs == -np.inf)
        while len(waiting):
            self.clock.check()
            first, waiting = waiting[0], waiting[1:]
            moves = self._by_program(outputs[first])
            if moves is None:
                costs[first] = np.inf
                break
            costs[first] = self.recourse.price @ moves
            if len(waiting) >= _WORTH_SHARING:
                costs[waiting] = self._by_same_basis(moves, outputs[first], outputs[waiting])
                waiting = waiting[costs[waiting] == -np.inf]
        return costs + self.recourse.fixed

    def slope(self, output: Floats) -> Floats:
        """Dollars for one more MW from each farm; zeros if nothing can be re-dispatched."""
        if self._by_program(output) is None or self._model is None:
            return np.zeros(len(output))
        return -np.array(self._model.getSolution().row_dual) @ self.recourse.farms[self._rows]

    def _within_limits(self, rows: Floats) -> Bools:
        return np.asarray((rows >= self.low - _ROUNDING) & (rows <= self.high + _ROUNDING))

    def _by_merit(self, outputs: Floats) -> Floats:
        """Balance each island with its cheapest moves, which is optimal if no line objects."""
        recourse = self.recourse
        shifts = outputs @ recourse.farms.T
        room = np.tile(recourse.size, (len(outputs), 1))
        steps = recourse.columns.farm >= 0
        produced = outputs[:, recourse.columns.farm[steps]] - recourse.columns.start[steps]
        room[:, steps] = np.clip(produced, 0.0, recourse.size[steps])
        moves = np.zeros(room.shape)
        for island in range(recourse.islands):
            shift = shifts[:, [island]]
            for sign, need in ((1, self.low[island] - shift), (-1, shift - self.high[island])):
                helps = recourse.moves[island] == sign
                offered = room[:, helps]
                moves[:, helps] = np.clip(need - offered.cumsum(axis=1) + offered, 0.0, offered)
        works = self._within_limits(shifts + moves @ recourse.moves.T).all(axis=1)
        return np.where(works, moves @ recourse.price, -np.inf)

    def _by_program(self, output: Floats) -> Floats | None:
        recourse = self.recourse
        if not len(recourse.price):
            return None
        shift = recourse.farms @ output
        low, high = self.low - shift, self.high - shift
        if self._model is None:
            self._model = new_model(recourse.price, np.zeros(len(recourse.size)), recourse.size)
            self._rows = np.arange(recourse.first_line)
            append_rows(self._model, recourse.moves[self._rows], low[self._rows], high[self._rows])
        set_row_bounds(self._model, low[self._rows], high[self._rows])
        while has_optimum(self._model):
            moves = np.array(self._model.getSolution().col_value)
            rows = recourse.moves @ moves
            excess = np.maximum(low - rows, rows - high)
            excess[self._rows] = 0.0
            if excess.max() <= _ROUNDING:
                return moves
            worst = np.argsort(-excess)[:_ROWS_AT_ONCE]
            worst = worst[excess[worst] > _ROUNDING]
            append_rows(self._model, recourse.moves[worst], low[worst], high[worst])
            self._rows = np.concatenate([self._rows, worst])
        return None

    def _by_same_basis(self, moves: Floats, solved: Floats, outputs: Floats) -> Floats:
        """Keep the same limits binding as the outputs change. Where that works, it is optimal."""
        assert self._model is not None
        recourse = self.recourse
        basic = self._model.getBasicVariables()[1]
        free, binding = basic[basic >= 0], np.delete(self._rows, -1 - basic[basic < 0])
        effect = recourse.moves[:, free]
        costs = np.full(len(outputs), -np.inf)
        try:
            response = np.linalg.solve(effect[binding], -recourse.farms[binding])
        except np.linalg.LinAlgError:
            return costs
        change = outputs - solved
        extra = change @ response.T
        moved = moves[free] + extra
        fits = np.flatnonzero(((moved >= -1e-9) & (moved <= recourse.size[free] + 1e-9)).all(1))
        rows = recourse.moves @ moves + recourse.farms @ solved
        rows = rows + change[fits] @ (effect @ response + recourse.farms).T
        fits = fits[self._within_limits(rows).all(axis=1)]
        costs[fits] = recourse.price @ moves + extra[fits] @ recourse.price[free]
        return costs
