"""The independent check of a schedule. Of the engine it imports only the plain records."""

from solver.audit.auditor import Auditor, commitment_faults
from solver.audit.findings import mw_tolerance

__all__ = ["Auditor", "commitment_faults", "mw_tolerance"]
