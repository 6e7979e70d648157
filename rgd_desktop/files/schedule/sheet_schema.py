"""The schedule workbook's sheets, described once for the writer, the reader and its own guide."""

from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.tabular import MONEY, ONE_DECIMAL, WHOLE
from rgd_desktop.reporting.figures import planned_curtailment
from solver.data.case import Case
from solver.data.schedule import Schedule

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Series:
    """A sheet with Period, then one column for each element."""

    sheet: str
    elements: str
    """The part of the case that names the columns."""
    attribute: str
    """Where a `Schedule` holds it; empty for what is derived."""
    meaning: str
    number_format: str = ONE_DECIMAL

    def names(self, case: Case) -> tuple[str, ...]:
        names: tuple[str, ...] = getattr(case, self.elements).names
        return names

    def values(self, case: Case, schedule: Schedule) -> np.ndarray:
        if not self.attribute:
            return planned_curtailment(case, schedule)
        values = attrgetter(self.attribute)(schedule)
        return np.full((len(self.names(case)), case.periods), np.nan) if values is None else values


CAPS = Series("Caps", "renewables", "plan.caps", "MW: the most that each renewable may produce.")
CURTAILMENT = Series(
    "Curtailment", "renewables", "", "MW: planned curtailment, the top of the band less the cap."
)
SCHEDULED = Series(
    "Scheduled renewables",
    "renewables",
    "plan.scheduled_renewables",
    "MW: the output that the day-ahead balance counts on.",
)
OUTPUT = Series("Output", "units", "plan.output", "MW: each unit's scheduled output.")
RESERVE_UP = Series("Reserve up", "units", "plan.reserve_up", "MW held ready above the output.")
RESERVE_DOWN = Series("Reserve down", "units", "plan.reserve_down", "MW held ready below it.")
COMMITMENT = Series("Commitment", "units", "plan.commitment", "1 for on, 0 for off.", WHOLE)
WORST_CASE = Series(
    "Worst case",
    "renewables",
    "worst_day.renewables",
    "MW: each renewable's capped output on the costliest day found in the uncertainty set.",
)
WORST_CURTAILMENT = Series(
    "Worst-case curtailment",
    "renewables",
    "worst_day.curtailment",
    "MW curtailed in real time on that day.",
)
WORST_REGULATION = Series(
    "Worst-case regulation",
    "units",
    "worst_day.regulation",
    "MW by which each unit moves from its output on that day; positive is up.",
)
FLOWS = Series("Flows", "lines", "flows", "MW as scheduled, positive from From bus to To bus.")
WORST_FLOWS = Series("Worst-case flows", "lines", "worst_day.flows", "MW on the costliest day.")
PRICES = Series(
    "Prices",
    "buses",
    "prices",
    "$/MWh: the cost of one more MWh of demand at each bus. Blank if the method gives none.",
    MONEY,
)

ALL_SERIES = (
    *(CAPS, CURTAILMENT, SCHEDULED, OUTPUT, RESERVE_UP, RESERVE_DOWN, COMMITMENT, WORST_CASE),
    *(WORST_CURTAILMENT, WORST_REGULATION, FLOWS, WORST_FLOWS, PRICES),
)

SUMMARY, CHARTS, TOTALS = "Summary", "Charts", "Totals"
BINDING, ITERATIONS, GUIDE = "Binding limits", "Iterations", "Guide"

MEANINGS = {
    SUMMARY: (
        "Total cost is a proven upper bound on what this schedule costs on any day in the "
        "uncertainty set. Lower bound is proven for every schedule with this commitment and "
        "these settings. Gap is their difference over Total cost."
    ),
    CHARTS: "Curtailment, renewables, reserves and supply over the day.",
    TOTALS: "MW: the sums over all elements, for each period.",
    **{series.sheet: series.meaning for series in ALL_SERIES},
    BINDING: "The line, ramp and reserve limits that the schedule reaches.",
    ITERATIONS: "The proven bounds after each step of the solve.",
    f"{IN_SCHEDULE}…": "The case that was solved. With it, this workbook opens without solving.",
}

ITERATION_COLUMNS = {
    "Iteration": "number",
    "Time (s)": "seconds",
    "Upper bound": "upper_bound",
    "Lower bound": "lower_bound",
    "Gap": "gap",
    "Scenarios": "scenarios",
    "Stage": "stage",
}
