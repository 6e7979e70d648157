"""AC&CG for a day whose temporal budget cannot bind, so that only ramps tie its periods."""

import numpy as np

from solver.adaptive.adversary import PeriodAdversary
from solver.adaptive.descent import descend
from solver.adaptive.master import Master, Problem
from solver.adaptive.spans import Spans
from solver.program import Solution
from solver.record import ROUNDING, Record

_POLISH = 1e-9


def solve_separable(problem: Problem, gap: float, record: Record) -> None:
    case = problem.case
    day = PeriodAdversary(Master(problem, range(case.periods)))
    master = day.master
    day.add_obvious_scenarios()

    def allowance(cost: float) -> float:
        return max(gap, ROUNDING) * max(abs(cost), 1.0) / case.periods

    while relaxed := master.program.solve():
        if not master.refine(relaxed, allowance(relaxed.objective)):
            break
    if relaxed is None:
        return record.prove_infeasible()
    record.prove(master.lower_bound(relaxed))
    record.iterate("Relaxing the caps", master.scenarios)
    tolerance = allowance(relaxed.objective)
    polish = min(tolerance / 20, _POLISH * max(abs(relaxed.objective), 1.0))

    def offer(solution: Solution) -> None:
        worst = [day.worst_case(solution, t) for t in master.periods]
        outputs = [
            day.search(solution, t).set.outputs(w.outcomes[0].use) for t, w in enumerate(worst)
        ]
        bound = sum(w.bound for w in worst)
        if np.isfinite(bound):
            record.offer(
                master.plan(solution), np.array(outputs).T, bound, master.nodal_prices(solution)
            )
        record.iterate("Improving the schedule", master.scenarios)

    best = descend(day, master.caps(relaxed), tolerance / 20, polish)
    best = best or descend(day, case.renewables.upper, tolerance / 20, polish)
    if best is None:
        return record.prove_infeasible()
    offer(best)
    spans = Spans(problem)
    for rounds in range(100):
        if record.gap_met:
            return
        bound, caps = spans.solve(day, best, tolerance / 3)
        record.prove(bound)
        record.iterate("Proving the lower bound", master.scenarios)
        if record.gap_met:
            return
        found = descend(day, caps, tolerance / 20, polish)
        improved = found is not None and found.objective < best.objective - tolerance / 10
        if found and improved:
            best = found
            offer(best)
        if (
            (not improved or rounds > 1)
            and not spans.join_unsettled(tolerance / 3)
            and not improved
        ):
            return
