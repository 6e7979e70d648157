"""The schedule workbook's sheets, described once for the writer, the reader and its own guide."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schema import PARTS
from rgd_desktop.files.tabular import MONEY, ONE_DECIMAL, WHOLE
from rgd_desktop.reporting.figures import (
    expected_curtailment,
    interface_flows,
    planned_curtailment,
    stored_energy,
)
from solver.data.case import Case
from solver.data.schedule import Schedule

FORMAT_VERSION, VERSION_ITEM = 2, "Schedule format version"


@dataclass(frozen=True)
class Series:
    """A sheet with Period, then one column for each element."""

    sheet: str
    elements: str
    """The part of the case that names the columns."""
    source: str | Callable[[Case, Schedule], np.ndarray]
    """Where a `Schedule` holds it, which is where it is read back to; or how it is derived."""
    meaning: str
    number_format: str = ONE_DECIMAL
    needed: Callable[[Case], object] = lambda case: True

    def is_in(self, case: Case) -> bool:
        """A device that the first format lacked has its sheets only in a case that has one."""
        return bool(self.needed(case) and (self.names(case) or PARTS[self.elements].since == 1))

    def names(self, case: Case) -> tuple[str, ...]:
        return getattr(case, self.elements).names

    def values(self, case: Case, schedule: Schedule) -> np.ndarray:
        if callable(self.source):
            return self.source(case, schedule)
        values = attrgetter(self.source)(schedule)
        return np.full((len(self.names(case)), case.periods), np.nan) if values is None else values


def has_quick_start(case: Case) -> bool:
    return bool(case.by_period("units", "quick_start").any())


def _holds_contingency_reserve(case: Case) -> bool:
    return len(case.requirements) > 0 or any(p.series == "contingency_reserve" for p in case.pins)


# fmt: off
ALL_SERIES = (
    CAPS := Series("Caps", "renewables", "plan.caps",
                   "MW: the most that each renewable may produce."),
    EXPECTED := Series("Expected curtailment", "renewables", expected_curtailment,
                       "MW that each cap cuts on average."),
    CURTAILMENT := Series("Curtailment", "renewables", planned_curtailment,
                          "MW: planned curtailment, the top of the band less the cap."),
    Series("Scheduled renewables", "renewables", "plan.scheduled_renewables",
           "MW: the output that the day-ahead balance counts on."),
    OUTPUT := Series("Output", "units", "plan.output", "MW: each unit's scheduled output."),
    Series("Reserve up", "units", "plan.reserve_up", "MW held ready above the output."),
    Series("Reserve down", "units", "plan.reserve_down", "MW held ready below the output."),
    Series("Commitment", "units", "plan.commitment", "1 for on, 0 for off.", WHOLE),
    Series("Contingency reserve", "units", "plan.contingency_reserve",
           "MW held for the reserve requirements, on top of Reserve up.",
           needed=_holds_contingency_reserve),
    Series("Storage output", "storage", "plan.storage_output", "MW, positive when discharging."),
    Series("Storage reserve up", "storage", "plan.storage_reserve_up",
           "MW held ready above the output."),
    Series("Storage reserve down", "storage", "plan.storage_reserve_down",
           "MW held ready below the output."),
    Series("Storage energy", "storage",
           lambda case, day: stored_energy(case, day.plan.storage_output),
           "MWh as scheduled, at the end of each period."),
    Series("Link flows", "links", "plan.link_flows", "MW, positive from From bus to To bus."),
    Series("Interface flows", "interfaces", lambda case, day: interface_flows(case, day.flows),
           "MW as scheduled."),
    WORST_CASE := Series("Worst case", "renewables", "worst_day.renewables",
                         "MW: each renewable's capped output on the costliest day found."),
    Series("Worst-case curtailment", "renewables", "worst_day.curtailment",
           "MW curtailed in real time on the costliest day."),
    Series("Worst-case regulation", "units", "worst_day.regulation",
           "MW by which each unit moves on the costliest day; positive is up."),
    Series("Worst-case storage regulation", "storage", "worst_day.storage_regulation",
           "MW by which each store moves on the costliest day."),
    Series("Worst-case calls", "units", "worst_day.calls",
           "1 for a quick-start unit that is called on the costliest day.", WHOLE, has_quick_start),
    FLOWS := Series("Flows", "lines", "flows",
                    "MW as scheduled, positive from From bus to To bus."),
    Series("Worst-case flows", "lines", "worst_day.flows", "MW on the costliest day."),
    PRICES := Series("Prices", "buses", "prices",
                     "$/MWh: the cost of one more MWh of demand at each bus (LMP).", MONEY),
)
# fmt: on

SUMMARY, CHARTS, TOTALS = "Summary", "Charts", "Totals"
PERIODS, CALLS, BINDING = "Periods", "Call list", "Binding limits"
OUTAGES, SKIPPED = "Outages", "Skipped outages"
SHADOW_PRICES, CAP_REASONS = "Shadow prices", "Cap reasons"
ITERATIONS, GUIDE = "Iterations", "Guide"
CASE_SHEETS = f"{IN_SCHEDULE}…"
NOT_TABLES = (CHARTS, GUIDE, CASE_SHEETS)

MEANINGS = {
    SUMMARY: (
        "Total cost is a proven upper bound on what this schedule costs on any day in the "
        "uncertainty set. Lower bound is proven for every schedule with this commitment and "
        "these settings. Gap is their difference over Total cost."
    ),
    CHARTS: "Curtailment, renewables, reserves and supply over the day.",
    PERIODS: "When each period begins and ends.",
    TOTALS: "MW: the sums over all elements, for each period.",
    OUTAGES: "What is out of service or derated for part of the day.",
    SKIPPED: "The lines whose loss N-1 security does not cover.",
    CALLS: "The quick-start units to call once the renewables fall this far below their schedule.",
    **{series.sheet: series.meaning for series in ALL_SERIES},
    BINDING: "The limits that the schedule reaches.",
    SHADOW_PRICES: "$ that one more MW of a limit would save; for stored energy, one more MWh.",
    CAP_REASONS: "Why each cap is there.",
    ITERATIONS: "The proven bounds after each step of the solve.",
    CASE_SHEETS: "The case that was solved. With it, this workbook opens without solving.",
}
