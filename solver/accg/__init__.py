"""Adaptive column-and-constraint generation. docs/algorithm.md explains it."""

from solver.accg.descent import Infeasible
from solver.accg.problem import Problem
from solver.accg.strategy import solve_by_periods, solve_with_temporal_budget
from solver.control import Clock, usable_cores
from solver.data.case import Case
from solver.data.result import Options
from solver.model.uncertainty import temporal_budget_can_bind
from solver.record import Record


def run(case: Case, options: Options, clock: Clock, record: Record) -> None:
    problem = Problem(record.model, clock, options.threads or usable_cores())
    strategy = solve_with_temporal_budget if temporal_budget_can_bind(case) else solve_by_periods
    try:
        strategy(problem, options, record)
    except Infeasible:
        record.prove_infeasible()
