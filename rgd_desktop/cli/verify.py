"""Audit a schedule: prove that it keeps every limit, and meets every outcome at its stated cost.

The audit shares no model code with the solver. It exits with 1 if the schedule fails.
"""

from argparse import ArgumentParser, Namespace

from rgd_desktop.cli.options import add_path
from rgd_desktop.cli.sources import add_case_argument, load_in_terminal
from rgd_desktop.cli.terminal import add_json_flag, print_answer, stop_on_interrupt, tell
from rgd_desktop.files.schedule import verify_schedule
from solver.control import Clock
from solver.data.result import AuditReport


def add_arguments(parser: ArgumentParser) -> None:
    add_case_argument(parser)
    add_path(parser, "schedule", "SCHEDULE", "a schedule workbook")
    add_json_flag(parser, "verdict")


def run(arguments: Namespace) -> int:
    tables, case = load_in_terminal(arguments)
    left_open = not tables["Commitment"].rows
    with stop_on_interrupt() as stop:
        clock = Clock(stop=stop)
        verdict = verify_schedule(case, arguments.schedule, any_commitment=left_open, clock=clock)
    for note in verdict.notes:
        tell(f"note: {note}")
    audit = verdict.audit
    answer = {
        "status": "passed" if audit.passed else "failed" if audit.faults else "stopped",
        "total_cost": verdict.total_cost,
        "cost_at_least": audit.cost_at_least,
        "cost_at_most": audit.cost_at_most,
        "faults": audit.faults,
        "notes": verdict.notes,
        "seconds": audit.seconds,
        "proven": audit.proven,
        "not_checked": verdict.unchecked,
    }
    return print_answer(arguments, answer, _text(audit))


def _text(audit: AuditReport) -> str:
    if audit.faults:
        return "\n- ".join(["The schedule FAILED the audit.", *audit.faults])
    if not audit.complete:
        return "The audit was stopped before its end, so it proves nothing."
    lines = ["The schedule passed the audit."]
    for heading, sentences in (("Proven", audit.proven), ("Not checked", audit.unproven)):
        lines += ["", f"{heading}:", *(f"- {each}" for each in sentences)]
    return "\n".join(lines)
