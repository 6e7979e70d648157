"""Adaptive column-and-constraint generation. docs/algorithm.md explains it."""

import os

from solver.adaptive.master import Problem
from solver.adaptive.separable import solve_separable
from solver.case import Case
from solver.control import Clock
from solver.network import Network
from solver.record import Record
from solver.result import Options
from solver.uncertainty import temporal_budget_can_bind


def run(case: Case, options: Options, clock: Clock, record: Record) -> None:
    threads = options.threads or os.cpu_count() or 1
    problem = Problem(case, Network(case), clock, options.use_caps, threads)
    if temporal_budget_can_bind(case):
        record.note("A temporal budget that binds is not supported.")
    else:
        solve_separable(problem, options.gap, record)
