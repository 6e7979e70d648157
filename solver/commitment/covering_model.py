"""Every plan that covers the band, for any commitment: the model of commitment and diagnosis.

More wind can always be curtailed, so only a fall in output can leave a plan with no re-dispatch.
Each island holds up reserve for its largest fall. A flow's limit, and an outcome whose reserve the
network cannot deliver, are added once violated.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.commitment.switching import Switching
from solver.control import Clock, usable_cores
from solver.data.case import Case
from solver.model.affine import Affine
from solver.model.day_ahead import DayAhead
from solver.model.model import Model
from solver.model.uncertainty import most_use
from solver.program import NOISE, Program, Solution, SolverError, Term
from solver.subproblem import uncovered_outcome

_FLOWS_AT_ONCE = 12
"""For one dispatch in one round: relieving the worst flows relieves most of the others."""
_STEEPEST_EDGE, _DEVEX = 2, 1
"""The first is up to three times as quick from a cold start, but slow to set up after new rows."""
_MOST_WHOLE_OUTCOMES = 40
"""Of one period. The outcomes that fall between two calls need not be finitely many."""


class Undecided(SolverError):
    """The proof fails on an outcome that the plan was made to cover."""


class CoveringModel:
    """With `fixed` it is the robust dispatch's own feasible set: the case's commitment, whatever
    the units' minimum times. `like` is a model of the same lines.
    """

    def __init__(
        self,
        case: Case,
        clock: Clock,
        *,
        fixed: bool = False,
        costs: bool = False,
        threads: int | None = 1,
        like: Model | None = None,
    ) -> None:
        self.case, self.clock, self._threads = case, clock, threads or usable_cores()
        self._capped = ~np.isnan(case.pinned("caps"))
        self.model = Model(case, commit=True, use_caps=bool(self._capped.any()), like=like)
        self.program = Program(clock, simplex_dual_edge_weight_strategy=_STEEPEST_EDGE)
        self.day = DayAhead(self.program, self.model, costs=costs)
        self.switching = Switching(self.day, fixed)
        self.on = self.switching.on
        self.outcomes: list[list[Floats]] = [[] for _ in range(case.periods)]
        """For each period's copies of the re-dispatch: MW below the forecast, for each farm."""
        self.standing = np.zeros((0, case.periods), np.intp)
        if "standing_reserve" in self.model.variables:
            self.standing = self.day.columns("standing_reserve")
        self.calls = np.zeros(0, np.intp)
        """The columns of those calls that have had to be made whole."""
        self.accuracy = NOISE
        """The share of the objective that making things whole may waste."""
        self._whole_outcomes: set[tuple[int, int]] = set()
        self.largest_fall = self.largest(case.renewables.forecast - case.renewables.lower)
        bus, up = self.model.reserve.bus, self.model.reserve.sign > 0
        self.reserve_rows = [
            self.cover_fall(period, (self.in_island(period, bus) & up, first.reserve))
            for period, first in self.day.first.items()
        ]

    def in_island(self, period: int, buses: Ints) -> Bools:
        """[island, element], for elements at these buses."""
        grid = self.model.network.topologies[period]
        return np.asarray(grid.island_of_bus[buses] == np.arange(grid.islands)[:, None])

    def largest(self, width: Floats) -> Floats:
        """MW [farm, period]: the move within these widths that goes furthest in each island."""
        case, each, move = self.case, most_use(self.case), np.zeros(width.shape)
        for period in range(case.periods):
            for members in self.in_island(period, case.renewables.bus):
                rank = np.argsort(np.argsort(-width[members, period], kind="stable"))
                use = np.clip(case.spatial_budget - rank * each, 0, each)
                move[members, period] = width[members, period] * use
        return move

    def cover_fall(self, period: int, *terms: Term) -> Ints:
        """A row for each island: these, and output not counted on, make up its largest fall."""
        farms, scheduled = self.case.renewables, self.day.first[period].scheduled
        members = self.in_island(period, farms.bus)
        left = members @ (farms.forecast[:, period] - self.largest_fall[:, period])
        return self.program.add_rows([*terms, (-1.0 * members, scheduled)], lower=-left)

    def solve(self, *, outcomes: bool = True, whole: bool = True) -> Solution | None:
        """The best plan that breaks nothing, or None if there is provably none.

        Without `whole`, calls and the stores' sides may be fractions, which gives a lower bound.
        """
        while (solution := self.optimum(whole)) is not None:
            values = solution.values
            if not (self.watch_flows(values) or (outcomes and self.add_outcomes(values, whole))):
                break
        return solution

    @contextmanager
    def branching(self, columns: Ints) -> Iterator[None]:
        """Make the program a MILP in these columns."""
        self.program.set_integrality(columns, True)
        try:
            yield
        finally:
            self.program.set_integrality(columns, False)

    def watch_flows(self, values: Floats) -> bool:
        """Add the limits of the flows that pass them. False if there are none."""
        watched = False
        for period, second in self.day.second.items():
            first, monitored = self.day.first[period], self.model.monitored[period]
            injections = np.column_stack([first.injection(values), second.injections(values)])
            injections -= self._demand_change(values, period)[:, None]
            flows = self.model.network.flows(injections, [period] * injections.shape[1])
            most = max(_FLOWS_AT_ONCE, len(first.watched))
            worst = [monitored.violated(each, first.watched)[0][:most] for each in flows.T]
            watched |= second.watch(np.concatenate(worst))
        return watched

    def add_outcomes(self, values: Floats, whole: bool = True) -> bool:
        """Add, for each period, an outcome that the plan cannot re-dispatch. False if none is."""
        farms, plan = self.case.renewables, self.day.plan(values)
        plan = replace(
            plan,
            commitment=plan.commitment if whole else np.ones_like(plan.commitment),
            caps=np.minimum(plan.caps, farms.forecast),
            # As solved: the diagnosis may have let these go below the model's bounds.
            scheduled_renewables=values[self.day.columns("scheduled_renewables")].clip(0),
        )
        proof = self._proof_model(values, plan.commitment)
        kept = self._share_of_band(values)
        falling = (self.largest_fall.sum(axis=0) * kept > 1e-7) | self._capped.any(axis=0)
        periods = np.flatnonzero(falling).tolist()

        def search(period: int) -> Floats | None:
            return uncovered_outcome(proof, plan, period, self.clock)

        with ThreadPoolExecutor(self._threads) as pool:
            found = list((pool.map if self._threads > 1 else map)(search, periods))
        for period, left in zip(periods, found, strict=True):
            if left is not None:
                # Output that a cap cuts is no fall.
                fall = (farms.forecast[:, period] - left) * (left < plan.caps[:, period])
                self._add_outcome(period, fall / max(kept[period], 1e-9), whole)
        return any(left is not None for left in found)

    def optimum(self, whole: bool = True) -> Solution | None:
        """Of the rows so far. It is always the answer of an LP, so that it has duals."""
        program, columns = self.program, np.append(self.day.switches, self.calls)
        relaxed = program.solve()
        program.set_options(simplex_dual_edge_weight_strategy=_DEVEX)
        if relaxed is None or not whole:
            return relaxed
        values = relaxed.values.copy()
        if np.isin(values[columns].round(9), (0, 1)).all():
            return relaxed
        # A store nearly always does best on the side that it is on, and a MILP is far slower.
        for switch in self.model.switches:
            values[self.day.column_of[switch.binary]] = (
                switch.of.value(self.day.values(relaxed)) > 0
            )
        rounded = self._held_at(columns, values[columns] > NOISE)
        if rounded is not None and self._is_as_good(rounded, relaxed):
            return rounded
        program.set_options(mip_rel_gap=self.accuracy, mip_max_nodes=np.iinfo(np.int32).max)
        with self.branching(columns):
            if (best := program.solve()) is None:
                return None
        if (rounded := self._held_at(columns, best.values[columns] > 0.5)) is None:
            raise Undecided("HiGHS found a plan with whole calls that it could not confirm.")
        return rounded

    def _held_at(self, columns: Ints, chosen: Bools) -> Solution | None:
        self.program.set_column_bounds(columns, chosen, chosen)
        try:
            return self.program.solve()
        finally:
            self.program.set_column_bounds(columns, 0, 1)

    def _add_outcome(self, period: int, fall: Floats, whole: bool) -> None:
        known = self.outcomes[period]
        same = [copy for copy, other in enumerate(known) if np.allclose(fall, other, 0, 1e-8)]
        if same:
            # It is covered with parts of calls, so it must be whole calls that fail.
            if not (whole and self._make_calls_whole(period, same[0])):
                raise Undecided("A plan could be neither proven to cover the band, nor refuted.")
            return
        outputs = self._outputs(period, fall)
        above, below = (self.day.columns(f"cap_{side}")[:, period] for side in ("above", "below"))
        for farm in np.flatnonzero(self._capped[:, period]):
            forecast, output = self.case.renewables.forecast[farm, period], outputs[farm]
            least = self.program.add_columns(1, 0, forecast)
            self.program.add_rows([(1, least), (-1, above[farm]), (1, below[farm])], upper=forecast)
            terms = [(1, least), *((-factor, column) for column, factor in output.terms)]
            self.program.add_rows(terms, upper=output.constant)
            outputs[farm] = Affine.column(int(least[0]), 0, forecast)
        self.day.second[period].cost_of(outputs)
        known.append(fall)
        if whole and any(each == period for each, _ in self._whole_outcomes):
            self._make_calls_whole(period, len(known) - 1)

    def _make_calls_whole(self, period: int, copy: int) -> bool:
        """False if there is nothing more to make whole."""
        many = sum(each == period for each, _ in self._whole_outcomes) > _MOST_WHOLE_OUTCOMES
        if not self.standing.size or many or (period, copy) in self._whole_outcomes:
            return False
        self._whole_outcomes.add((period, copy))
        self.calls = np.append(self.calls, self.day.second[period].calls[copy])
        return True

    # The diagnosis eases the case through these.

    def _is_as_good(self, rounded: Solution, relaxed: Solution) -> bool:
        return rounded.objective - relaxed.objective <= self.accuracy * abs(relaxed.objective)

    def _proof_model(self, values: Floats, on: Bools, case: Case | None = None) -> Model:
        """Costs play no part in the proof, and one step a farm keeps its re-dispatch small."""
        case = case or self.case
        step = 1 + case.renewables.upper.max(initial=0)
        return Model(replace(case, commitment=on, curtailment_step=step), like=self.model)

    def _outputs(self, period: int, fall: Floats) -> list[Affine]:
        return [Affine.number(mw) for mw in self.case.renewables.forecast[:, period] - fall]

    def _share_of_band(self, values: Floats) -> Floats:
        return np.ones(self.case.periods)

    def _demand_change(self, values: Floats, period: int) -> Floats:
        return np.zeros(len(self.case.buses))
