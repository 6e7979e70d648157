"""A case's model: every device's statement, on the network of each period."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sparse

from solver.arrays import Bools, Floats, Ints, unroll
from solver.data.case import PINNED_PARTS, Case
from solver.data.schedule import Plan
from solver.model.devices import DEVICES
from solver.model.devices.renewables import cap_costs
from solver.model.monitored_flows import MonitoredFlows
from solver.model.network import Network
from solver.model.statement import Reserve, Resource, Statement
from solver.model.tangent_cuts import Curve
from solver.program import NOISE

_MET = 1e-9  # MW: the rounding of a row's sum.


class Rows(NamedTuple):
    """Every equation of the devices: `lower <= matrix @ variables <= upper`."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats
    first: Ints
    last: Ints
    """The periods that each row reaches. It is a *linking row* if they differ."""

    def entries(self, rows: Ints) -> tuple[Ints, Ints, Floats]:
        """Of each entry in these rows: its row's place among them, its variable and its factor."""
        starts = self.matrix.indptr[rows]
        place, offset = unroll(self.matrix.indptr[rows + 1] - starts)
        entries = starts[place] + offset
        return place, self.matrix.indices[entries], self.matrix.data[entries]


def in_period(plan: Plan, period: int) -> Plan:
    """One period of a day's plan."""
    return Plan(**{name: series[:, [period]] for name, series in vars(plan).items()})


class Model(Statement):
    """`like` is a model of the same lines, whose factorisations are then shared."""

    def __init__(
        self, case: Case, commit: bool = False, use_caps: bool = True, like: "Model | None" = None
    ) -> None:
        super().__init__(case, commit, use_caps)
        # A limit that does not exist is infinite. Times zero it is NaN, and still no limit.
        with np.errstate(invalid="ignore"):
            for add_device in DEVICES:
                add_device(self)
        for series in sorted({pin.series for pin in case.pins}.intersection(self.series)):
            table, pinned = Resource(self, PINNED_PARTS[series]), case.pinned(series)
            table.at_most(f"pin_{series}", self.series[series][0], pinned, equal=True)
        self.network: Network = Network(case, like.network if like else None)
        self.monitored = [MonitoredFlows(case, self.network, t) for t in range(case.periods)]
        _, _, _, *columns = zip(*self.reserves, strict=True)
        self.reserve = Reserve("", "", "", *map(np.concatenate, columns))
        """The reserves of all devices, as one table."""

    def injection(self, plan: Plan) -> Floats:
        """MW [bus, period of the plan] that the devices and the farms put in, as scheduled."""
        injection = np.zeros((len(self.case.buses), plan.output.shape[1]))
        farms = "scheduled_renewables", self.case.renewables.bus, 1.0
        for series, bus, sign in (*self.injections, farms):
            np.add.at(injection, bus, sign * getattr(plan, series))
        return injection

    def reserves_held(self, plan: Plan) -> Floats:
        """MW [reserve, period of the plan]."""
        return np.vstack([self.definitions[r.name](plan, self.lower) for r in self.reserves])

    def units_of(self, standing: Ints) -> Ints:
        """The unit of each of these standing reserves."""
        first = self.variables["output"].min(initial=len(self.lower))
        return (self.reserve.output[standing, 0] - first) // self.case.periods

    def callable_reserves(self, plan: Plan, period: int) -> Ints:
        """The standing reserves of which a period's plan holds enough for the unit to run."""
        held = self.reserves_held(plan)[:, 0]
        enough = (held > 0) & (held >= self.reserve.least[:, period] - NOISE)
        return np.flatnonzero(self.reserve.standing[:, period] & enough)

    @cached_property
    def decisions(self) -> Ints:
        """[period, n]: the variables that a plan's series are made of."""
        parts = [expression.variables for expression, _, _ in self.series.values()]
        return np.concatenate([part.reshape(-1, self.case.periods) for part in parts]).T

    @cached_property
    def cap_costs(self) -> tuple[Curve, Curve]:
        return cap_costs(self.case)

    @cached_property
    def pinned_reserves(self) -> Bools:
        """[reserve, period]: those that a program cannot do without."""
        return np.vstack([self.case.pinned(reserve.series) > 0 for reserve in self.reserves])

    @cached_property
    def relaxed_price(self) -> Floats:
        """$ for each MW of each reserve that is deployed, if a part of a call costs its share."""
        size = np.where(self.reserve.standing, self.upper[self.reserve.variables], 1)
        return self.reserve.price + self.reserve.fee / size

    @cached_property
    def cost(self) -> Floats:
        """The linear cost of each variable."""
        cost = np.zeros(len(self.lower))
        for _, dollars in self.costs:
            np.add.at(cost, dollars.variables, dollars.factors)
        return cost

    @cached_property
    def shortfall_price(self) -> float:
        """$ for each MW made up at a farm's bus. Far above real prices; no proof needs that."""
        hourly = [self.cost[self.sources[0]], self.cost[self.reserve.variables], self.relaxed_price]
        return 200 * max(self.case.period_hours, *(np.abs(c).max(initial=0) for c in hourly))

    @cached_property
    def sources(self) -> tuple[Ints, Ints, Floats]:
        """What puts power in, but for the farms: variables [source, period], buses and signs."""
        parts = [(self.variables[s], b, np.full(len(b), sign)) for s, b, sign in self.injections]
        variables, buses, signs = map(np.concatenate, zip(*parts, strict=True))
        return variables, buses, signs

    @cached_property
    def rows(self) -> Rows:
        """A variable that is fixed is taken into the bounds, unless a caller may free it."""
        parts = []
        for family in self.families.values():
            with np.errstate(invalid="ignore"):
                excess = family.left - family.right
            upper = np.where(family.stated, -excess.constant, np.inf).ravel()
            lower = np.where(family.stated.ravel() & family.equal, upper, -np.inf)
            kept = family.stated & (excess.factors != 0)
            rows = np.broadcast_to(family.rows, kept.shape)
            parts.append((excess.factors[kept], rows[kept], excess.variables[kept], lower, upper))
        factors, rows, variables, lower, upper = map(np.concatenate, zip(*parts, strict=True))
        free = (self.lower < self.upper)[variables] | self.commit
        fixed = np.bincount(rows, ~free * factors * self.lower[variables], len(upper))
        factors, rows, variables = factors[free], rows[free], variables[free]
        first, last = (np.arange(len(upper)) % self.case.periods for _ in range(2))
        np.minimum.at(first, rows, variables % self.case.periods)
        np.maximum.at(last, rows, variables % self.case.periods)
        matrix = sparse.csr_array((factors, (rows, variables)), (len(upper), len(self.lower)))
        return Rows(matrix, lower - fixed, upper - fixed, first, last)

    @cached_property
    def needed_rows(self) -> Ints:
        """The rows that the bounds do not imply. A reserve's room waits until it is on offer."""
        rows = self.rows
        if self.commit:
            return np.flatnonzero(np.isfinite(rows.upper))
        closed = self.upper.copy()
        closed[self.reserve.variables] = 0
        rising, falling = rows.matrix.maximum(0), rows.matrix.minimum(0)
        most = rising @ self.upper
        most[self.reserve.room] = (rising @ closed)[self.reserve.room]
        implied = (most + falling @ self.lower <= rows.upper + _MET) & np.isinf(rows.lower)
        return np.flatnonzero(~implied)
