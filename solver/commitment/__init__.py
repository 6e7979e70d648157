"""Unit commitment with enough deliverable reserve that the robust dispatch is then feasible."""

from solver.commitment.run import GAP_CAVEAT, CommitOptions, CommitResult, commit

__all__ = ["GAP_CAVEAT", "CommitOptions", "CommitResult", "commit"]
