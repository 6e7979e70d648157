"""The tables that explain a schedule, in the order of the Why page."""

from rgd_desktop.reporting.columns import TableData
from rgd_desktop.reporting.why import calls, cap_causes, limits, outages, prices
from rgd_desktop.reporting.why.reasons import Reasons
from solver.data.case import Case

TOPICS = ("What binds", "Caps", "Calls", "Prices", "Outages", "Not secured")
"""The first three list one period or all of them."""


def topics_of(case: Case) -> list[str]:
    """Those that this case has anything to say about."""
    needs = {
        "Caps": len(case.renewables),
        "Calls": case.by_period("units", "quick_start").any(),
        "Outages": case.changes,
        "Not secured": case.n1_security,
    }
    return [topic for topic in TOPICS if needs.get(topic, True)]


def topic_table(topic: str, reasons: Reasons, period: int, whole_day: bool) -> TableData:
    case, schedule = reasons.case, reasons.schedule
    periods = range(case.periods) if whole_day else [period]
    match topic:
        case "What binds":
            return limits.binding_table(case, [b for b in reasons.limits if b.period in periods])
        case "Caps":
            return cap_causes.cap_table(case, schedule, reasons.caps, periods)
        case "Calls":
            return calls.call_table(case, schedule, periods)
        case "Prices":
            return prices.price_table(case, schedule.prices, period)
        case "Outages":
            return outages.outage_table(case)
    return outages.unsecured_table(case, reasons.splitting)
