"""Pinned caps against the band, which moves from period to period while a pin does not."""

from dataclasses import replace

import numpy as np

from rgd_desktop.files.case.spans import Spans
from rgd_desktop.files.problems import Severity
from solver.data.case import Case, Pin
from solver.words import period_ranges

# MW: a cap that a solve put at the forecast may miss it by this much, and a re-plan pins it so.
_SOLVER_ROUNDING = 1e-5


def with_caps_in_range(case: Case, rows: Spans) -> Case:
    """A cap above Upper limits nothing, which a schedule writes as a cap at Upper."""
    farms, pinned, lowered = case.renewables, case.pinned("caps"), list[Pin]()
    for span in (s for s in rows.today if s.key == "caps" and s.name in farms.names):
        farm = farms.names.index(span.name)
        held = [t for t in range(case.periods)[span.during] if pinned[farm, t] == span.value]
        low = [t for t in held if span.value < farms.forecast[farm, t] - _SOLVER_ROUNDING]
        if low and not case.curtail_below_forecast:
            cause = f"The cap of {span.name} is below its Forecast in {period_ranges(low)}."
            remedy = "No schedule can keep it. Raise it, or set Curtail below forecast to yes."
            rows.tell(Severity.WARNING, span.row, "value", cause, remedy)
        high = [t for t in held if farms.upper[farm, t] + _SOLVER_ROUNDING < span.value < np.inf]
        if high:
            cause = f"The cap of {span.name} is above its Upper in {period_ranges(high)}"
            rows.tell(Severity.NOTE, span.row, "value", f"{cause}, so it limits nothing there.", "")
            lowered += [Pin("caps", span.name, t, t, float(farms.upper[farm, t])) for t in high]
    return replace(case, pins=(*case.pins, *lowered)) if lowered else case
