"""What the audit proved of a schedule, and what it did not, in sentences."""

from collections.abc import Mapping

from rgd_desktop.reporting import words
from solver.data.case import Case
from solver.data.result import Result
from solver.words import counted, listing


def what_was_proven(case: Case, result: Result) -> list[str]:
    audit, total = result.audit, result.total_cost
    if audit is None or total is None:
        return ["No audit has run, so nothing is proven."]
    if audit.faults:
        return ["The audit found these rules broken. Do not use the schedule.", *audit.faults]
    if not audit.complete:
        return ["The audit stopped before it had finished, so nothing is proven."]
    grid = {
        "the line limits": len(case.lines),
        "the interface limits": len(case.interfaces),
        "the emergency limits after the loss of any one studied line": case.n1_security,
    }
    rules = {
        "the balance of each island": True,
        "each unit's output, reserve and ramp limits": True,
        "each store's power and energy limits": len(case.storage),
        "the links' limits": len(case.links),
        "the reserve requirements": len(case.requirements),
        "the pins": len(case.pins),
    }
    calls = {"calling whole quick-start units": case.by_period("units", "quick_start").any()}
    found = ""
    if audit.cost_at_least is not None:
        found = f" The costliest day that the audit met costs {words.money(audit.cost_at_least)}."
    unproven = {
        "the lower bound and the gap": result.lower_bound is not None,
        "the prices": True,
        "days outside the bands and budgets": True,
        "losses that are exempt or would split the grid": case.n1_security,
        "the loss of a line (N-1 security is off)": not case.n1_security and len(case.lines),
    }
    return [
        f"As scheduled, all of these hold in {counted(case.periods, 'period')}: "
        f"{_those_with(rules | grid)}.",
        f"Every outcome of the {counted(len(case.renewables), 'farm')} within their bands, the "
        f"spatial budget of {case.spatial_budget:g} and the temporal budget of "
        f"{case.temporal_budget:g} can be met by "
        f"{_those_with({'deploying reserve': True} | calls | {'curtailing': True})}"
        + (f", within {_those_with(grid)}." if any(grid.values()) else "."),
        f"No such day costs more than the total cost, {words.money(total)}.{found}",
        f"The audit says nothing of {_those_with(unproven)}.",
        f"It shares no model code with the solver, and took {audit.seconds:.1f} s.",
    ]


def _those_with(items: Mapping[str, object]) -> str:
    return listing([text for text, present in items.items() if present], len(items))
