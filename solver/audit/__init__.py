"""The independent check of a schedule. Of the engine it imports only the plain records."""

from solver.audit.auditor import Auditor

__all__ = ["Auditor"]
