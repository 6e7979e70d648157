"""What the audit proved of a schedule, and what it did not, in sentences."""

from solver.data.result import AuditReport


def what_was_proven(audit: AuditReport | None) -> dict[str, tuple[str, ...]]:
    """Sentences under their headings."""
    if audit is not None and audit.faults:
        return {"Broken rules. Do not use this schedule": audit.faults}
    if audit is None or not audit.complete:
        return {"Nothing is proven": ("No audit has run to its end.",)}
    return {"Proven by the audit": audit.proven, "Not proven by the audit": audit.unproven}
