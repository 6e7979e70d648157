"""The loop of column-and-constraint generation, which both baselines follow."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.baselines.coefficients import Grid
from solver.baselines.master import Master, MasterAnswer
from solver.baselines.recourse import Recourse, build_recourse
from solver.baselines.scenario import Scenario
from solver.baselines.set_constraints import Bands, independent_periods
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import Options, relative_gap
from solver.data.schedule import Plan
from solver.model.costs import day_ahead_costs
from solver.program import NOISE
from solver.record import ROUNDING, Record
from solver.words import listing

MOST_SIZE = 40_000
"""Periods × (units + lines + pieces of curtailment): about the binaries in SP."""
MOST_UNCERTAIN = 500
"""Periods × renewables."""
MOST_FACTORS = 200_000
"""Lines × (units + renewables): the distribution factors, which are dense here."""

_ROUGH_GAP = 1e-3  # Of a first, quick solve of the mended master.
_PRICE_LIMIT_RAISES = 3
"""Each is tenfold, and a larger big-M would be lost in HiGHS's tolerances."""

LEFT_THE_SET = (
    "The printed projection took a scenario out of the uncertainty set, so that master's value "
    "is not claimed as a lower bound."
)
UNPROVEN = "The lower bound shown is what remains once every scenario is held within the set."


@dataclass(frozen=True)
class Baseline:
    """What tells the two algorithms apart."""

    search: Callable[[Bands, Floats, list[Recourse], Clock], Floats | None]
    """ŵ at which these periods' inner problems cost most, under these caps; None if M̂ is short."""
    remember: Callable[[Bands, Floats, Floats, Clock], Scenario]
    """What the master keeps of that ŵ."""
    passes_caps: bool = False
    """Whether the search puts outputs above the caps to the inner problems."""


def generate(
    baseline: Baseline, case: Case, options: Options, clock: Clock, record: Record
) -> None:
    """Alternate MP, FCP and SP until the master's value meets the best cost."""
    if beyond := _beyond_the_paper(case):
        lacks = f"This method is the paper's, which has no {listing(beyond, len(beyond))}"
        record.refuse(f"{lacks}. Use the default method.")
        return
    if (refusal := _too_large(case)) is not None:
        record.refuse(f"The case is too large for this method: {refusal}. Use the default method.")
        return
    grid = Grid(case)
    master = Master(case, grid, options.use_caps, clock)
    subproblems = _Subproblems(baseline, case, grid, clock, record)
    while (answer := master.solve(options.gap / 10)) is not None:
        _claim_bound(case, master, answer, record)
        stage, worst = subproblems.answer(answer.plan)
        gap = relative_gap(record.upper_bound, answer.value)
        converged = gap is not None and gap <= max(options.gap, ROUNDING)
        try:
            scenario = (
                None if converged or worst is None else subproblems.remember(answer.plan, worst)
            )
            if scenario is None or any(map(scenario.same_as, master.scenarios)):
                _prove_what_holds(master, options.gap, record)
                return
        finally:
            record.iterate(stage, len(master.scenarios))
        master.scenarios.append(scenario)
    if master.is_relaxation:
        record.prove_infeasible()
    else:
        record.note(LEFT_THE_SET)
        _prove_what_holds(master, options.gap, record)
    record.iterate("The master has no solution", len(master.scenarios))


def _claim_bound(case: Case, master: Master, answer: MasterAnswer, record: Record) -> None:
    bands, caps = Bands.of(case), answer.plan.caps
    if master.is_relaxation:
        record.prove(answer.value)
    elif not all(bands.contains(each.at(bands, caps), caps) for each in master.scenarios):
        record.note(LEFT_THE_SET)


def _prove_what_holds(master: Master, gap: float, record: Record) -> None:
    """Prove a bound from a master whose scenarios can leave the set.

    A scenario that leaves at other caps than the master's spoils its value too, since it may be
    what kept the master away from them.
    """
    if record.gap_met or master.is_relaxation:
        return
    for precision in (_ROUGH_GAP, gap / 10):
        mended = master.solve(precision, mend=True)
        if mended is None:
            record.prove_infeasible()
            return
        record.prove(mended.value)
        # The mended master is slow to solve finely, which pays only if that may close the gap.
        left = relative_gap(record.upper_bound, mended.value)
        if record.gap_met or left is None or left > _ROUGH_GAP + gap:
            break
    if not record.gap_met:
        record.note(UNPROVEN)


def _beyond_the_paper(case: Case) -> list[str]:
    units, farms = case.units, case.renewables
    start_limits = np.minimum(units.startup_limit, units.shutdown_limit)
    used = {
        "storage": len(case.storage),
        "links": len(case.links),
        "interfaces": len(case.interfaces),
        "reserve requirements": len(case.requirements),
        "N-1 security": case.n1_security,
        "changes within the day": case.changes or not case.lines.in_service.all(),
        "pins": case.pins,
        "start-up or shut-down limits": (start_limits < units.maximum).any(),
        "quick-start units": (units.quick_start[:, None] & ~case.commitment).any(),
        "curtailment prices in $/MWh": (
            farms.curtailment_price + farms.realtime_curtailment_price
        ).any(),
    }
    return [name for name, present in used.items() if present]


def _too_large(case: Case) -> str | None:
    farms, units, lines = case.renewables, len(case.units), len(case.lines)
    pieces = np.ceil(farms.upper.max(axis=1) / case.curtailment_step).sum()
    sizes = (
        (case.periods * (units + lines + pieces), MOST_SIZE, "periods × (units + lines + steps)"),
        (case.periods * len(farms), MOST_UNCERTAIN, "periods × renewables"),
        (lines * (units + len(farms)), MOST_FACTORS, "lines × (units + renewables)"),
    )
    passed = (f"{name} is {size:,.0f}, over {most:,}" for size, most, name in sizes if size > most)
    return next(passed, None)


class _Subproblems:
    """Steps 3 to 5: the feasibility check, the subproblem, and the scenario that they give."""

    def __init__(
        self, baseline: Baseline, case: Case, grid: Grid, clock: Clock, record: Record
    ) -> None:
        self._baseline, self._case, self._grid = baseline, case, grid
        self._clock, self._record = clock, record
        self._stretches = [(Bands.of(case, part), part) for part in independent_periods(case)]
        farms, units = case.renewables, case.units
        steepest = 2 * farms.realtime_curtailment_cost * farms.upper.max(axis=1)
        costs = np.r_[1.0, steepest, units.regulation_up_cost, units.regulation_down_cost]
        self._price_limit = 2 * case.period_hours * float(costs.max())

    def answer(self, plan: Plan) -> tuple[str, Floats | None]:
        """Offer the plan if it is robust. Returns the step that found the worst ŵ, and that ŵ."""
        if not self._case.renewables.upper.any():
            self._record.offer(plan, self._case.renewables.upper, 0.0)
            return "Nothing is uncertain", None
        # More wind can always be curtailed, so only a fall can break a plan.
        checks = [recourse.with_slacks() for recourse in self._recourses(plan)]
        worst = self._worst(plan, checks, rising=False)
        if worst is not None and (worst[1] > NOISE).any():
            available = np.where(worst[1] > NOISE, worst[0], self._case.renewables.forecast)
            return "Feasibility check", available
        for _ in range(_PRICE_LIMIT_RAISES + 1):
            recourses = [each.with_least_price_limit(self._clock) for each in self._recourses(plan)]
            worst = self._worst(plan, recourses)
            if worst is not None and self._settled(plan, *worst):
                return "Subproblem", worst[0]
            self._price_limit *= 10
        self._record.note("No big-M that was tried gave the subproblem's true worst case.")
        return "Subproblem", None

    def remember(self, plan: Plan, available: Floats) -> Scenario:
        return Scenario.joined(
            [
                self._baseline.remember(bands, available[:, part], plan.caps[:, part], self._clock)
                for bands, part in self._stretches
            ]
        )

    def _settled(self, plan: Plan, available: Floats, costs: Floats) -> bool:
        """M̂ is checked afterwards: the audit rejects the cost if it has hidden a worse day."""
        if not np.isfinite(costs).all():
            return True
        best, cost = self._record.upper_bound, float(costs.sum())
        total = day_ahead_costs(self._record.model, plan).sum() + cost
        if best is not None and total >= best * (1 - 1e-9) - 1e-6:
            return True
        return self._record.offer(plan, np.minimum(available, plan.caps), cost)

    def _recourses(self, plan: Plan) -> list[Recourse]:
        most = self._case.renewables.upper if self._baseline.passes_caps else plan.caps
        return [
            build_recourse(self._case, self._grid, plan, period, most[:, period], self._price_limit)
            for period in range(self._case.periods)
        ]

    def _worst(
        self, plan: Plan, recourses: list[Recourse], rising: bool = True
    ) -> tuple[Floats, Floats] | None:
        """ŵ for the day, and each period's cost there, found again without any big-M."""
        available = np.zeros(plan.caps.shape)
        for bands, part in self._stretches:
            searched = replace(bands, rise=rising * bands.rise)
            found = self._baseline.search(
                searched, plan.caps[:, part], recourses[part], self._clock
            )
            if found is None:
                return None
            available[:, part] = found
        farms = self._case.renewables
        available = np.clip(available, farms.lower, farms.upper)
        outputs = np.minimum(available, plan.caps).T
        costs = [each.cost(w, self._clock) for each, w in zip(recourses, outputs, strict=True)]
        return available, np.array(costs)
