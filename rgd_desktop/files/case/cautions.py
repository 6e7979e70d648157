"""Warnings on the day's pins, derates and commitment, where they will not do what is meant."""

from dataclasses import replace

import numpy as np

from rgd_desktop.files.case.series import Series
from rgd_desktop.files.case.spans import Spans
from solver.audit.devices.units import Units
from solver.data.case import Case, Pin
from solver.data.schedule import Plan
from solver.words import period_ranges

# MW: a cap that a solve put at the forecast may miss it by this much, and a re-plan pins it so.
_SOLVER_ROUNDING = 1e-5
# Hours: the rounding of a period length such as 0.3333.
_TOLERANCE = 0.01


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
            rows.warn(cause, remedy, rows.cell(span.row, "value"))
        high = [t for t in held if farms.upper[farm, t] + _SOLVER_ROUNDING < span.value < np.inf]
        if high:
            cause = f"The cap of {span.name} is above its Upper in {period_ranges(high)}"
            rows.note(f"{cause}, so it limits nothing there.", rows.cell(span.row, "value"))
            lowered += [Pin("caps", span.name, t, t, float(farms.upper[farm, t])) for t in high]
    return replace(case, pins=(*case.pins, *lowered)) if lowered else case


def warn_of_derated_farms(case: Case, rows: Spans) -> None:
    farms = case.renewables
    for span in (s for s in rows.today if s.key == "capacity" and s.name in farms.names):
        if (peak := farms.upper[farms.names.index(span.name), span.during].max()) > span.value:
            cause = f"Capacity does not cut a forecast: {span.name} may give {peak:g} MW."
            remedy = "Lower its Forecast and band in those periods, or pin its cap."
            rows.warn(cause, remedy, rows.cell(span.row, "value"))


def warn_of_broken_rules(case: Case, sheet: Series) -> None:
    """A commitment may be typed, or kept from another day, and a solve does not mend it."""
    none, farms = np.zeros(case.commitment.shape), case.renewables.forecast
    plan = Plan(
        commitment=case.commitment,
        output=none,
        reserve_up=none,
        reserve_down=none,
        caps=farms,
        scheduled_renewables=farms,
    )
    for rule in Units(case, plan).commitment_rules() if sheet.rows else ():
        for unit, period in np.argwhere(rule.excess > _TOLERANCE).tolist():
            name = case.units.names[unit]
            fault = rule.sentence.format(name, f"{rule.excess[unit, period]:.3g} {rule.unit}")
            cause, remedy = f"In period {period + 1}, {fault}.", "Correct it, or commit the units."
            sheet.warn(cause, remedy, (sheet.rows[period], sheet.columns[name]))
