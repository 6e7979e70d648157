"""Adaptive column-and-constraint generation. docs/algorithm.md explains it."""

from solver.adaptive.descent import Infeasible
from solver.adaptive.problem import Problem
from solver.adaptive.strategy import solve_by_periods, solve_with_temporal_budget
from solver.case import Case
from solver.control import Clock, usable_cores
from solver.network import Network
from solver.record import Record
from solver.result import Options
from solver.uncertainty import temporal_budget_can_bind


def run(case: Case, options: Options, clock: Clock, record: Record) -> None:
    threads = options.threads or usable_cores()
    problem = Problem(case, Network(case), clock, options.use_caps, threads)
    strategy = solve_with_temporal_budget if temporal_budget_can_bind(case) else solve_by_periods
    try:
        strategy(problem, options.gap, record)
    except Infeasible:
        record.prove_infeasible()
