"""The master problem for a run of periods, as one LP that grows."""

from dataclasses import fields

import numpy as np

from solver.accg.caps import Caps
from solver.accg.first_stage import OVERLOAD, FirstStage
from solver.accg.kinks import Affine, Branches
from solver.accg.problem import Problem
from solver.accg.ramping import Ramping
from solver.accg.scenarios import Scenario
from solver.accg.second_stage import SecondStage
from solver.accg.tangent_cuts import Parabolas
from solver.arrays import Floats
from solver.data.schedule import Plan
from solver.model.uncertainty import most_use
from solver.program import Program, Solution

_DEVEX = 1  # Steepest-edge weights cost more to renew after each change than they save.
_FEW_UNITS = 24
_RESERVES_AT_ONCE = 10


class Master:
    """The day-ahead decisions and a re-dispatch for each scenario, which an adversary prices."""

    def __init__(self, problem: Problem, periods: range, kind: type[Caps] = Caps) -> None:
        self.problem, self.periods = problem, periods
        case, network = problem.case, problem.network
        self.program = program = Program(
            problem.clock, presolve="off", simplex_dual_edge_weight_strategy=_DEVEX
        )
        self.branches = Branches(program)
        self._parabolas = Parabolas(program)
        self._uses: dict[Scenario, list[Affine]] = {}
        self.first: dict[int, FirstStage] = {}
        self.second: dict[int, SecondStage] = {}
        for period in periods:
            caps = kind(program, self.branches, self._parabolas, problem, period)
            first = FirstStage(program, self._parabolas, case, network, period, caps)
            self.first[period] = first
            self.second[period] = SecondStage(program, case, network, first)
            if case.commitment[:, period].sum() <= _FEW_UNITS:
                self.second[period].offer_reserves(first.closed)
        self.ramping = Ramping(program, case, list(self.first.values()))

    @property
    def scenarios(self) -> int:
        return sum(map(len, self.second.values()))

    def uses(self, scenario: Scenario) -> list[Affine]:
        """What each entry of a scenario spends, as the caps move."""
        if scenario not in self._uses:
            self._uses[scenario] = self._spend(scenario)
        return self._uses[scenario]

    def _spend(self, scenario: Scenario) -> list[Affine]:
        case, minimum, zero = self.problem.case, self.branches.minimum, Affine.number(0.0)
        spatial, temporal = Affine.number(case.spatial_budget), Affine.number(case.temporal_budget)
        wanted_in_period: dict[int, Affine] = {}
        spent_in_period: dict[int, Affine] = {}
        left_of_farm: dict[int, Affine] = {}
        uses = []
        for period, farm, upward, allowance in scenario:
            bound = self.first[period].caps.most_use(farm, upward, min(allowance, most_use(case)))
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
        caps, rest = self.first[period].caps, Affine.number(0.0)
        outputs = [caps.output(j, True, rest) for j in range(len(self.problem.case.renewables))]
        for entry, use in zip(scenario, self.uses(scenario), strict=True):
            if entry.period == period:
                outputs[entry.farm] = caps.output(entry.farm, entry.upward, use)
        return self.second[period].cost_of(outputs)

    def hold(self, caps: Floats) -> None:
        """Hold every branch as it is at these caps, [farm, period of this master]."""
        self.branches.hold(self.values_at(caps))

    def values_at(self, caps: Floats) -> Floats:
        """Column values from which every scenario's use and outputs at these caps can be read."""
        values = np.zeros(self.program.columns)
        for stage, period_caps in zip(self.first.values(), caps.T, strict=True):
            stage.caps.write(values, period_caps)
        self.branches.work_out_minima(values)
        return values

    def caps(self, solution: Solution) -> Floats:
        return np.array([stage.caps.read(solution.values) for stage in self.first.values()]).T

    def plan(self, solution: Solution) -> Plan:
        parts = [stage.plan(solution.values) for stage in self.first.values()]
        names = [field.name for field in fields(Plan)]
        return Plan(**{name: np.hstack([getattr(part, name) for part in parts]) for name in names})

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
        if self._watch_overloaded_lines(solution) or offered or tightened:
            return True
        return sum(stage.forbid_shortfall(solution) for stage in self.second.values()) > 0

    def _watch_overloaded_lines(self, solution: Solution) -> bool:
        stages, watched = self.first.values(), False
        output = solution.values[np.array([stage.output for stage in stages]).T]
        scheduled = solution.values[np.array([stage.scheduled for stage in stages]).T]
        flows = self.problem.network.flows(output, scheduled, self.periods)
        excess = np.abs(flows) - self.problem.case.lines.limit[:, None]
        for position in np.flatnonzero(excess.max(axis=0, initial=0) > OVERLOAD):
            period = self.periods[position]
            lines = self.first[period].overloaded_lines(flows[:, position])
            watched |= self.second[period].watch(lines)
        return watched

    def _offer_useful_reserves(self, solution: Solution, tolerance: float) -> bool:
        offered = False
        for period, stage in self.first.items():
            if not stage.closed.any():
                continue
            gains = self.second[period].reserve_gains(solution)
            if (gains * stage.reserve_limit).sum() > tolerance:
                count = max(_RESERVES_AT_ONCE, gains.shape[1] // 25)
                least = np.sort(gains, axis=1)[:, -count:][:, :1]
                offered |= self.second[period].offer_reserves((gains > 0) & (gains >= least))
        return offered

    def _tighten_costs(self, solution: Solution, tolerance: float) -> bool:
        extended = [stage.extend_curtailment(solution) for stage in self.second.values()]
        return self._parabolas.tighten(solution, tolerance * len(self.periods)) or any(extended)
