"""The whole system: its net load, its outlook, and how the solve went."""

from collections.abc import Sequence

import numpy as np

from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, NumberAxis, Series
from rgd_desktop.reporting.palette import BLUE, GREYS, INK, ORANGE, RENEWABLE
from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.data.result import Iteration
from solver.data.schedule import Schedule


def net_load_chart(case: Case, schedule: Schedule | None) -> Chart:
    """The paper's chart: caps are needed where the band rises above what the grid can take."""
    farms, demand = case.renewables, case.demand.sum(axis=0)
    on = case.commitment if schedule is None else schedule.plan.commitment
    storing = case.by_period("storage", "in_service")

    def summed(part: str, column: str, counts: Bools) -> Floats:
        return np.where(counts, case.by_period(part, column), 0).sum(axis=0)

    least = demand - summed("units", "maximum", on) - summed("storage", "discharge_limit", storing)
    most = demand - summed("units", "minimum", on) + summed("storage", "charge_limit", storing)
    series = [
        Series("Net-load range", most, Mark.BAND, GREYS[1], least, dashed=True),
        Series("Renewable band", farms.upper.sum(axis=0), Mark.BAND, RENEWABLE, farms.lower.sum(0)),
    ]
    if schedule is not None:
        series.append(Series("Caps", schedule.plan.caps.sum(axis=0), Mark.STEPS, INK))
    return Chart(
        title=f"{'Renewables' if schedule is None else 'Caps'} against the net-load range",
        note="Net load is demand less the committed units' output, from all at Max to all at Min. "
        + "Stores widen it by their power limits. " * bool(len(case.storage))
        + "Renewable output above it cannot be used.",
        x=DayAxis.of(case),
        series=tuple(series if len(farms) else series[:1]),
        # Far below zero, the range would flatten what matters. A top below zero does matter.
        floor=1.2 * float(min(most.min(), farms.lower.sum(axis=0).min(), 0)),
    )


def outlook_chart(case: Case) -> Chart:
    """What there is to see before a solve."""
    farms = case.renewables
    series = (
        Series("Demand", case.demand.sum(axis=0), Mark.STEPS, INK),
        Series("Renewable band", farms.upper.sum(axis=0), Mark.BAND, RENEWABLE, farms.lower.sum(0)),
        Series("Forecast", farms.forecast.sum(axis=0), Mark.STEPS, RENEWABLE, dashed=True),
    )
    return Chart(
        title="Demand and renewable forecast" if len(farms) else "Demand",
        x=DayAxis.of(case),
        series=series if len(farms) else series[:1],
    )


def convergence_chart(iterations: Sequence[Iteration]) -> Chart:
    def run(field: str) -> Floats:
        return np.array([getattr(each, field) for each in iterations], float)

    series = (
        Series("Best schedule", run("upper_bound"), Mark.LINE, ORANGE),
        Series("Lower bound", run("lower_bound"), Mark.LINE, BLUE),
        Series("Gap", 100 * run("gap"), Mark.READOUT, unit="%"),
        Series("Time", run("seconds"), Mark.READOUT, unit="s"),
    )
    proven = any(np.isfinite(each.values).any() for each in series[:2])
    return Chart(
        title="Convergence",
        note="The cheapest robust schedule costs between these two proven bounds.",
        unit="$",
        y_label="Cost",
        x=NumberAxis("Iteration", run("number")),
        series=series if proven else (),
        empty="No bound has been proven.",
    )
