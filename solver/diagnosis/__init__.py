"""Why a case has no robust schedule, and changes to it that are verified to give it one."""

from solver.diagnosis.changes import Quantity, Remedy
from solver.diagnosis.records import Diagnosis
from solver.diagnosis.run import USUAL_SECONDS, diagnose

__all__ = ["USUAL_SECONDS", "Diagnosis", "Quantity", "Remedy", "diagnose"]
