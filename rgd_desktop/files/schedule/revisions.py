"""The caps of one day as they were issued, and what a revision changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from rgd_desktop.reporting.figures import cap_decimals, is_capped
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.schedule import Schedule

NO_LIMIT, OUT_OF_SERVICE, NOT_LISTED = "no limit", "out of service", "not listed"

Cap = float | str
"""MW, or the words for there being no number."""


@dataclass(frozen=True)
class FarmCaps:
    name: str
    owner: str
    """The farm's own name where the case gives no owner."""
    decimals: int
    caps: tuple[Cap, ...]

    def shown(self, cap: Cap) -> Cap:
        return cap if isinstance(cap, str) else round(cap, self.decimals)


@dataclass(frozen=True, kw_only=True)
class Revision:
    """It holds all that its notices say, so that they can be written again unchanged."""

    case_name: str
    day: str
    day_title: str
    number: int
    run: int
    edges: tuple[str, ...]
    """When each period begins, and then when the last one ends."""
    farms: tuple[FarmCaps, ...]
    issued_by: str = ""
    issued_at: str = ""
    remark: str = ""

    @property
    def sentence(self) -> str:
        who = f"by {self.issued_by} at {self.issued_at}"
        return f"Revision {self.number} of {self.day} was issued {who}. {self.remark}".strip()

    @property
    def periods(self) -> list[tuple[str, str]]:
        return list(zip(self.edges, self.edges[1:], strict=False))


class CapChange(NamedTuple):
    owner: str
    farm: FarmCaps
    begins: str
    ends: str
    before: Cap
    now: Cap


def revision_of(case: Case, schedule: Schedule, number: int, run: int) -> Revision:
    day = Timetable.of(case)
    return Revision(
        case_name=case.name,
        day=str(day.day),
        day_title=day.title,
        number=number,
        run=run,
        edges=tuple(day.stamp(edge) for edge in range(case.periods + 1)),
        farms=tuple(_farm_caps(case, schedule)),
    )


def owners(revision: Revision, before: Revision | None) -> list[str]:
    """Who gets a notice. An owner whose farms have left the schedule is told so, once."""
    farms = (*revision.farms, *(before.farms if before else ()))
    return list(dict.fromkeys(farm.owner for farm in farms))


def cap_changes(revision: Revision, before: Revision | None) -> Iterator[CapChange]:
    """Each cap that a notice shows otherwise than the one before. Periods are matched by time."""
    if before is None:
        return
    old, new = _by_farm_and_time(before), _by_farm_and_time(revision)
    farms = {(farm.owner, farm.name): farm for farm in (*before.farms, *revision.farms)}
    for owner, name, begins, ends in new | old:
        farm = farms[owner, name]
        was, now = (caps.get((owner, name, begins, ends), NOT_LISTED) for caps in (old, new))
        if farm.shown(was) != farm.shown(now):
            yield CapChange(owner, farm, begins, ends, was, now)


def now_text() -> str:
    return datetime.now().astimezone().isoformat(" ", timespec="minutes")


def _farm_caps(case: Case, schedule: Schedule) -> Iterator[FarmCaps]:
    farms, decimals = case.renewables, cap_decimals(case).tolist()
    capped, in_service = is_capped(case, schedule), case.by_period("renewables", "in_service")
    for farm, name in enumerate(farms.names):
        caps: list[Cap] = []
        for t, cap in enumerate(schedule.plan.caps[farm].tolist()):
            limit = max(cap, 0.0) if capped[farm, t] else NO_LIMIT
            caps.append(limit if in_service[farm, t] else OUT_OF_SERVICE)
        yield FarmCaps(name, farms.owner[farm] or name, decimals[farm], tuple(caps))


def _by_farm_and_time(revision: Revision) -> dict[tuple[str, ...], Cap]:
    return {
        (farm.owner, farm.name, *period): cap
        for farm in revision.farms
        for period, cap in zip(revision.periods, farm.caps, strict=True)
    }
