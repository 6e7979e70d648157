"""A period with quick-start units, in a schedule that does not say when to call them.

Take the cheapest calls for one outcome. The outcomes that those calls serve within the target form
a convex set, which a few cuts mark off. What the cuts leave over is taken in the same way.
"""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.audit.call_order import MOST_CORNERS_CUT
from solver.audit.cells import ON_THE_CUT, Cells
from solver.audit.dispatcher import Dispatcher
from solver.audit.findings import ROUNDING_SLACK, Undecided
from solver.audit.linear import append_rows, has_optimum, make_whole, new_model
from solver.audit.period import Candidates, NoRedispatch, Period
from solver.audit.uncertainty_set import Region

# Calls are chosen with this share of the slack, so that they also serve the outcomes close by.
_TIGHTER = 0.1
# Each pass narrows the bounds by this factor. In one pass, the target would creep up in tiny steps.
_NARROWING = 6


@dataclass(frozen=True)
class UnorderedPeriod(Period):
    _fixed: dict[tuple[int, ...], tuple[Dispatcher, Dispatcher]] = field(default_factory=dict)

    def price(self, outputs: Floats) -> Floats:
        served = [(self.best_calls(output), output[None]) for output in outputs]
        return np.array([np.inf if one is None else one[0].costs(mw)[0] for one, mw in served])

    def candidates(self, region: Region) -> Candidates:
        corners = region.corners(MOST_CORNERS_CUT)
        if corners is None:
            raise Undecided("with so many farms, it needs the schedule's list of quick-start calls")
        return _Covered(self, region, Cells.of(region, corners, self.outcomes.kink[:, self.number]))

    def best_calls(self, output: Floats) -> tuple[Dispatcher, Dispatcher] | None:
        """With the cheapest calls fixed: the re-dispatch, and the least MW by which one fails."""
        recourse, clock = self.dispatcher.recourse, self.dispatcher.clock
        slack = max(self.dispatcher.slack, ROUNDING_SLACK / _TIGHTER)
        clock.check()
        tight, standby = Dispatcher(recourse, _TIGHTER * slack, clock), recourse.columns.unit >= 0
        columns, count, shift = recourse.columns, int(standby.sum()), recourse.farms @ output
        most = np.r_[columns.size, np.ones(count)]
        model = new_model(np.r_[columns.price, columns.fee[standby]], 0 * most, most)
        make_whole(model, len(standby) + np.arange(count))
        append_rows(model, recourse.moves, tight.low - shift, tight.high - shift)
        for sign, end in ((1, columns.size), (-1, columns.least)):
            rows = sign * np.c_[np.eye(len(standby))[standby], -np.diag(end[standby])]
            append_rows(model, rows, np.full(count, -np.inf), np.zeros(count))
        if not has_optimum(model):
            return None
        called = np.array(model.getSolution().col_value[len(standby) :]) > 0.5
        units = tuple(columns.unit[standby][called].tolist())
        if units not in self._fixed:
            fixed = recourse.calling(units)
            elastic = Dispatcher(fixed.elastic(), slack / 2, clock)
            self._fixed[units] = Dispatcher(fixed, slack, clock), elastic
        return self._fixed[units]


class _Covered(Candidates):
    period: UnorderedPeriod

    def __init__(self, period: UnorderedPeriod, region: Region, cells: Cells) -> None:
        super().__init__(period, region, region.nearest[None], period.costs(region.nearest[None]))
        self._cells = cells
        self._proven: dict[bytes, float] = {}

    def explore(self, prices: Floats) -> None:
        if prices.tobytes() not in self._proven:
            self.most(prices, np.inf)

    def most(self, prices: Floats, precision: float) -> float:
        key, columns = prices.tobytes(), self.period.dispatcher.recourse.columns
        dearest = float(columns.price @ columns.size + columns.fee.sum())
        while key not in self._proven or self._proven[key] - self.values(prices).max() > precision:
            gap = self._proven.get(key, dearest) - self.values(prices).max()
            step = max(gap / _NARROWING, precision / 2) if key in self._proven else dearest + 1
            waiting, bound = [self._cells], -np.inf
            while waiting:
                bound = max(bound, self._serve(waiting.pop(), prices, step, waiting))
            self._proven[key] = bound
        return self._proven[key]

    def _serve(self, cells: Cells, prices: Floats, step: float, left_over: list[Cells]) -> float:
        """The greatest value among the outcomes that one choice of calls takes off these cells."""
        period, to_output = self.period, partial(self.period.outcomes.output, self.period.number)
        lull = cells.corners[to_output(cells.corners).sum(axis=1).argmin()]
        if (chosen := period.best_calls(to_output(lull))) is None:
            raise NoRedispatch(period.number, to_output(lull))
        dispatcher, elastic = chosen
        if (cost := dispatcher.costs(to_output(lull[None]))[0]) == np.inf:
            raise Undecided("the calls that HiGHS chose do not work")
        if cost - np.abs(lull) @ prices > self.values(prices).max():
            self._add(lull, cost)
        target = self.values(prices).max() + step
        while True:
            outputs, refunds = to_output(cells.corners), np.abs(cells.corners) @ prices
            costs = dispatcher.costs(outputs)
            worst = int((costs - refunds).argmax())
            if costs[worst] - refunds[worst] <= target:
                return float(costs[worst] - refunds[worst])
            # A tangent at the worst corner. It cuts a little deeper than it must, against rounding.
            at = outputs[worst]
            if costs[worst] == np.inf:
                over = elastic.costs(at[None])[0] + (outputs - at) @ elastic.slope(at)
            else:
                over = costs[worst] + (outputs - at) @ dispatcher.slope(at) - refunds
                over -= target - step / 2
            if not over[worst] > 10 * ON_THE_CUT:
                raise Undecided("an outcome is too near a limit to tell whether it can be met")
            left_over.append(cells.where_negative(-over))
            cells = cells.where_negative(over)
