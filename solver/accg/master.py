"""The master problem for a run of periods, as one LP that grows."""

import numpy as np

from solver.accg.caps import Caps
from solver.accg.kinks import Kinks
from solver.accg.problem import Problem
from solver.accg.scenarios import Scenario
from solver.arrays import Bools, Floats
from solver.data.schedule import Plan
from solver.model.affine import Affine
from solver.model.day_ahead import DayAhead
from solver.model.uncertainty import most_use
from solver.program import NOISE, Program, Solution

_DEVEX = 1  # Steepest-edge weights cost more to renew after each change than they save.
_FEW_RESERVES = 48
"""With so few, offering them all at once costs less than the rounds that would choose some."""
_RESERVES_AT_ONCE = 10
"""In each direction. A period's band is rarely covered by more units than this."""


class Master:
    """The day-ahead stage and a re-dispatch for each scenario, which a subproblem prices."""

    def __init__(
        self, problem: Problem, periods: range, kind: type[Caps] = Caps, calls: bool = False
    ) -> None:
        self.problem, self.periods = problem, periods
        self.program = program = Program(
            problem.clock, presolve="off", simplex_dual_edge_weight_strategy=_DEVEX
        )
        self.kinks = Kinks(program)
        self._uses: dict[Scenario, list[Affine]] = {}
        self.day = day = DayAhead(program, problem.model, periods, calls=calls)
        self.first, self.second = day.first, day.second
        self.period_caps = {period: kind(day, self.kinks, period) for period in periods}
        self._adopt_switches()
        for period, stage in self.first.items():
            if stage.closed.sum() <= _FEW_RESERVES:
                self.second[period].offer_reserves(stage.closed)

    def _adopt_switches(self) -> None:
        day, sides = self.day, []
        self._switches = len(self.kinks) + np.arange(len(day.switches))
        """Their places among the kinks."""
        for binary, part, of, (if_positive, if_negative) in day.model.switches:
            for at in np.argwhere(np.isin(day.column_of[binary], day.switches)).tolist():
                place = tuple(at)
                rows = int(day.row_of[if_positive[place]]), int(day.row_of[if_negative[place]])
                slacks = day.affine(part - of, *at), day.affine(part, *at)
                self.kinks.adopt(int(day.column_of[binary[place]]), rows, *slacks)
            sides.append(np.isin(day.column_of[binary[:, self.periods]], day.switches))
        self._switched = np.vstack([np.zeros((0, len(self.periods)), bool), *sides])

    @property
    def scenarios(self) -> int:
        return sum(map(len, self.second.values()))

    def uses(self, scenario: Scenario) -> list[Affine]:
        """What each entry of a scenario spends, as the caps move."""
        if scenario not in self._uses:
            self._uses[scenario] = self._spend(scenario)
        return self._uses[scenario]

    def _spend(self, scenario: Scenario) -> list[Affine]:
        case, minimum, zero = self.problem.case, self.kinks.minimum, Affine.number(0.0)
        spatial, temporal = Affine.number(case.spatial_budget), Affine.number(case.temporal_budget)
        wanted_in_period: dict[int, Affine] = {}
        spent_in_period: dict[int, Affine] = {}
        left_of_farm: dict[int, Affine] = {}
        uses = []
        for period, farm, upward, allowance in scenario:
            bound = self.period_caps[period].most_use(farm, upward, min(allowance, most_use(case)))
            left = left_of_farm.get(farm, temporal)
            wanted = minimum(bound, left)
            # Running totals do not depend on the order within them, so scenarios share binaries.
            wanted_in_period[period] = wanted_in_period.get(period, zero) + wanted
            spent = minimum(wanted_in_period[period], spatial)
            use = (spent - spent_in_period.get(period, zero)).within(0, wanted.most)
            spent_in_period[period], left_of_farm[farm] = spent, (left - use).within(0, np.inf)
            uses.append(use)
        return uses

    def cost_of(self, scenario: Scenario, period: int) -> int:
        """The column that holds a scenario's re-dispatch cost in one period."""
        caps, rest = self.period_caps[period], Affine.number(0.0)
        outputs = [caps.output(j, True, rest) for j in range(len(self.problem.case.renewables))]
        for entry, use in zip(scenario, self.uses(scenario), strict=True):
            if entry.period == period:
                outputs[entry.farm] = caps.output(entry.farm, entry.upward, use)
        return self.second[period].cost_of(outputs)

    def position(self, solution: Solution) -> Floats:
        """What decides the side of every kink, [row, period of this master].

        The first rows are the farms' caps. The others are what each switch takes the sign of.
        """
        signed = (self.day.evaluate(s.of, solution.values) for s in self.day.model.switches)
        return np.vstack([self.caps(solution), *signed])

    def hold(self, position: Floats) -> None:
        """Hold every kink on the side that it has at this position."""
        sides = self.kinks.sides_at(self.values_at(position))
        sides[self._switches] = self._positive(position)
        self.kinks.hold(sides)

    def turn_kinks(self, solution: Solution) -> bool:
        """Pass the kinks that stop this solution, and make switches exact. False if none turns."""
        held = self.kinks.sides
        sides = held ^ self.kinks.pressed(solution)
        if len(self._switches):
            sides[self._switches] = self._positive(self.position(solution))
        self.kinks.hold(sides)
        return bool((sides != held).any())

    def _positive(self, position: Floats) -> Bools:
        return position[len(self.problem.case.renewables) :][self._switched] > NOISE

    def highest_position(self) -> Floats | None:
        """The highest caps, with switches that then allow a solution. None if there are none."""
        caps, switches = np.array([c.most for c in self.period_caps.values()]).T, self.day.switches
        self.kinks.hold(self.kinks.sides_at(self.values_at(caps)))
        self.program.set_column_bounds(switches, 0, 1)
        self.program.set_integrality(switches, True)
        self.program.set_options(mip_rel_gap=1.0)
        if (solution := self.program.solve()) is None:
            return None
        self.program.set_integrality(switches, False)
        return np.vstack([caps, self.position(solution)[len(caps) :]])

    def values_at(self, position: Floats) -> Floats:
        """Column values from which every scenario's use and outputs there can be read."""
        values, caps = np.zeros(self.program.columns), position[: len(self.problem.case.renewables)]
        for stage, period_caps in zip(self.period_caps.values(), caps.T, strict=True):
            stage.write(values, period_caps)
        self.kinks.work_out_minima(values)
        return values

    def caps(self, solution: Solution) -> Floats:
        return np.array([caps.read(solution.values) for caps in self.period_caps.values()]).T

    def plan(self, solution: Solution) -> Plan:
        return self.day.plan(solution.values)

    def holds_standing_reserve(self, solution: Solution) -> bool:
        model = self.problem.model
        standing = model.reserve.standing[:, self.periods]
        return bool(standing.any() and model.reserves_held(self.plan(solution))[standing].any())

    def nodal_prices(self, solution: Solution) -> Floats:
        return np.array([stage.nodal_prices(solution) for stage in self.first.values()]).T

    def lower_bound(self, solution: Solution) -> float:
        """The LP's value, less the most that reserves not yet on offer could save."""
        savings = sum(
            float((self.second[period].reserve_gains(solution) * stage.reserve_limit).sum())
            for period, stage in self.first.items()
            if stage.closed.any()
        )
        return solution.objective - savings

    def refine(self, solution: Solution, tolerance: float, polish: float | None = None) -> bool:
        """Add what this solution shows to be missing, scenarios apart.

        `tolerance` is the dollars a period that may be ignored; `polish` is that for curved costs.
        """
        # Reserves come first: their prices need a dual for every row.
        offered = self._offer_useful_reserves(solution, tolerance)
        tightened = self._tighten_costs(solution, polish or tolerance)
        if self.day.watch_violated(solution.values) or offered or tightened:
            return True
        return sum(stage.forbid_shortfall(solution) for stage in self.second.values()) > 0

    def _offer_useful_reserves(self, solution: Solution, tolerance: float) -> bool:
        offered = False
        for period, stage in self.first.items():
            if not stage.closed.any():
                continue
            gains = self.second[period].reserve_gains(solution)
            if (gains * stage.reserve_limit).sum() > tolerance:
                count = max(_RESERVES_AT_ONCE, len(gains) // 50)
                for way in (self.problem.model.reserve.sign == sign for sign in (1, -1)):
                    best = way & (gains > 0) & (gains >= np.sort(gains[way])[-count:][0])
                    offered |= self.second[period].offer_reserves(best)
        return offered

    def _tighten_costs(self, solution: Solution, tolerance: float) -> bool:
        extended = [stage.extend_curtailment(solution) for stage in self.second.values()]
        return self.day.tangents.tighten(solution, tolerance * len(self.periods)) or any(extended)
