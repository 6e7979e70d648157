"""Keeps a stack of many elements legible: by what they have in common, or the lesser as one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Mark, Series
from rgd_desktop.reporting.palette import GREYS, group_colour
from solver.arrays import Floats, Ints
from solver.data.case import Case, Renewables, Units
from solver.words import counted

GROUPINGS = ("technology", "zone", "owner")
"""The columns of units and farms by which a chart can add them together."""
MOST_IN_A_STACK = 10
"""More colours than this cannot be told apart at a glance."""
MOST_FARMS = 21
"""Each farm's cap matters to someone, so farms stand alone until their colours run out."""
_UNITS_IN_ONE_GROUP = 12  # More would hide how their costs differ.


@dataclass(frozen=True)
class Choice:
    """What the charts show. Farms and units are positions in the case."""

    farms: list[int]
    units: list[int]
    grouping: str = ""

    @classmethod
    def usual(cls, case: Case) -> "Choice":
        """Everything: in groups, if there are too many to draw and the case names groups."""
        farms, units = len(case.renewables), len(case.units)
        grouping = next(iter(groupings(case)), "") if max(farms, units) > MOST_FARMS else ""
        return cls(list(range(farms)), list(range(units)), grouping)

    def groups(self, table: Units | Renewables, among: Sequence[int]) -> dict[str, list[int]]:
        """Empty if the choice has no grouping, or none of the table's elements has a group."""
        labels: tuple[str, ...] = getattr(table, self.grouping, ())
        groups: dict[str, list[int]] = {}
        for k in among if any(labels) else ():
            groups.setdefault(labels[k] or f"No {self.grouping}", []).append(k)
        return dict(sorted(groups.items()))

    def grouped(self, table: Units | Renewables, each: dict[int, Series]) -> list[Series]:
        """One series for each group, or as given where there are no groups."""
        if not (groups := self.groups(table, list(each))):
            return list(each.values())
        order, mark = list(self.groups(table, range(len(table)))), next(iter(each.values())).mark
        return [
            total([each[k] for k in members], name, mark, group_colour(name, order.index(name)))
            for name, members in groups.items()
        ]


def groupings(case: Case) -> list[str]:
    """Those that the case has filled in."""
    return [by for by in GROUPINGS if any(getattr(case.units, by) + getattr(case.renewables, by))]


def part_of(chosen: Sequence[int], count: int, noun: str) -> str:
    """The end of a title, which says so when only some elements are shown."""
    return "" if len(chosen) == count else f" ({len(chosen)} of {counted(count, noun)})"


def total(members: Sequence[Series], name: str, mark: Mark, colour: str) -> Series:
    lows = [member.low for member in members if member.low is not None]
    return replace(
        members[0],
        name=name,
        values=np.sum([member.values for member in members], axis=0),
        low=np.sum(lows, axis=0) if lows else None,
        mark=mark,
        colour=colour,
        members=tuple(name for member in members for name in member.members or (member.name,)),
    )


def folded(members: Sequence[Series], most: int, noun: str) -> list[Series]:
    """At most `most` series: the largest in their own order, then the rest that are not nil."""
    if len(members) <= most:
        return list(members)
    sizes = np.array([sum(np.abs(run).sum() for _, run in each.columns()) for each in members])
    present = np.flatnonzero(sizes > words.NEGLIGIBLE)
    if 0 < len(present) <= most:
        return [members[k] for k in present.tolist()]
    kept, rest = _split(sizes, min(most, MOST_IN_A_STACK) - 1)
    others = total([members[k] for k in rest], "", members[0].mark, GREYS[1])
    others = replace(others, name=f"{len(others.members):,} other {noun}s")
    return [*(members[k] for k in kept), others]


def folded_by_cost(
    members: Sequence[Series], weight: Floats, cost: Floats, most: int
) -> list[Series]:
    """The weightiest members, and the rest in up to three groups by cost, cheapest first."""
    kept, rest = _split(weight, min(most, int(np.count_nonzero(weight))))
    stack = [(float(cost[k]), members[k]) for k in kept]
    rest = rest[np.argsort(cost[rest], kind="stable")]
    groups = np.array_split(rest, len(GREYS) if len(rest) > _UNITS_IN_ONE_GROUP else 1)
    for group, grey in zip(groups, GREYS, strict=False):
        if len(group) == 1:
            stack.append((float(cost[group[0]]), members[group[0]]))
        elif len(group):
            name = f"{len(group):,} other units"
            if len(groups) > 1:
                least, dearest = (words.money(cost[group[end]], 0) for end in (0, -1))
                name = f"{len(group):,} others, {least} to {dearest}"
            together = total([members[k] for k in group], name, Mark.STACK, grey)
            stack.append((float(cost[group].mean()), together))
    return [series for _, series in sorted(stack, key=lambda entry: entry[0])]


def _split(weight: Floats, count: int) -> tuple[Ints, Ints]:
    order = np.argsort(-weight, kind="stable")
    return np.sort(order[:count]), np.sort(order[count:])
