"""The re-dispatch of one period in the paper's compact form, and its KKT conditions."""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np

from solver.arrays import Bools, Floats
from solver.baselines.coefficients import Grid, curtailment_pieces
from solver.control import Clock
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.program import Program, Solution


@dataclass(frozen=True)
class Recourse:
    """min dᵀy subject to E y ≤ f − R w and 0 ≤ y ≤ most, with the first stage folded into f."""

    d: Floats
    E: Floats
    f: Floats
    R: Floats
    most: Floats
    equal: Bools
    """The rows that hold with equality."""
    soft: Bools
    """The rows that an outcome can break: balances and lines, not a farm's own output."""
    least_output: Floats
    most_output: Floats
    """The range of w."""
    price_limit: float
    """M̂, for the multipliers of the soft rows. Every other big-M follows from it and the data."""
    shortage_limit: float
    """M̂ for the price of a shortage: the negative side of a balance's multiplier."""

    @property
    def has_lines(self) -> bool:
        return bool((self.soft & ~self.equal).any())

    def cost(self, w: Floats, clock: Clock) -> float:
        """The optimal value for one outcome; infinite if there is no solution."""
        solution = self._solve(w, clock)
        return np.inf if solution is None else solution.objective

    def with_least_price_limit(self, clock: Clock) -> "Recourse":
        """Where no line can bind, M̂ follows from the data.

        Some unit then prices a shortage, and a surplus is dearest with every farm at its most.
        """
        solution = None if self.has_lines else self._solve(self.most_output, clock)
        if solution is None:
            return self
        shortage = float(self.d[~self.E[~self.soft].any(axis=0)].max(initial=0))
        surplus = float(np.abs(solution.row_duals[self.equal]).max(initial=shortage))
        used = self.d <= surplus + 1.0
        narrowed = replace(self, d=self.d[used], E=self.E[:, used], most=self.most[used])
        return replace(narrowed, price_limit=surplus + 1.0, shortage_limit=shortage)

    def loss_limits(self) -> Floats:
        """The most by which one MW less from each farm can raise the cost."""
        if self.has_lines:
            return self.multiplier_limits() @ np.abs(self.R)
        return np.full(len(self.most_output), self.shortage_limit)

    def multiplier_limits(self) -> Floats:
        """A farm's own row is worth no more than the soft rows that its curtailment enters."""
        column_worth = self.price_limit * np.abs(self.E[self.soft]).sum(axis=0)
        own_worth = (np.abs(self.E) * column_worth).max(axis=1, initial=0)
        return np.where(self.soft, self.price_limit, own_worth)

    def row_ranges(self) -> tuple[Floats, Floats]:
        """The least and the most that f − R w − E y can be."""
        centre = self.f - self.R @ (self.most_output + self.least_output) / 2
        centre -= self.E @ self.most / 2
        spread = np.abs(self.R) @ (self.most_output - self.least_output) / 2
        spread += np.abs(self.E) @ self.most / 2
        return centre - spread, centre + spread

    def with_slacks(self) -> "Recourse":
        """The feasibility check's inner problem: min 1ᵀs. Its multipliers are at most 1."""
        columns, twins = np.unique(self.E, axis=1, return_inverse=True)
        identity = np.eye(len(self.f))
        slacks = np.hstack([-identity[:, self.soft], identity[:, self.equal]])
        worst = np.abs(self.row_ranges()).max(axis=0)
        return replace(
            self,
            d=np.r_[np.zeros(columns.shape[1]), np.ones(slacks.shape[1])],
            E=np.hstack([columns, slacks]),
            most=np.r_[np.bincount(twins, self.most), worst @ np.abs(slacks)],
            price_limit=1.0,
            shortage_limit=1.0,
        )

    def optimality(self, w: cp.Expression) -> tuple[cp.Expression, list[cp.Constraint]]:
        """dᵀy, and the KKT conditions that make y optimal for w, in big-M form."""
        rows, columns = self.E.shape
        y, mu = cp.Variable(columns), cp.Variable(rows)
        mu_empty, mu_full = cp.Variable(columns, nonneg=True), cp.Variable(columns, nonneg=True)
        tight = cp.Variable(rows, boolean=True)
        empty, full = cp.Variable(columns, boolean=True), cp.Variable(columns, boolean=True)
        slack = self.f - self.R @ w - self.E @ y
        mu_most = self.multiplier_limits()
        mu_least = np.where(self.equal, -self.shortage_limit, 0.0)
        rise, fall = np.maximum(self.E, 0).T, np.minimum(self.E, 0).T
        span = -np.array([rise @ mu_most + fall @ mu_least, rise @ mu_least + fall @ mu_most])
        slack_most = np.where(self.equal, 0.0, np.maximum(self.row_ranges()[1], 0))
        return self.d @ y, [
            self.d + self.E.T @ mu == mu_empty - mu_full,
            mu >= mu_least,
            mu <= cp.multiply(mu_most, tight),
            slack >= 0,
            slack <= cp.multiply(slack_most, 1 - tight),
            mu_empty <= cp.multiply(np.maximum(self.d - span[0], 0), empty),
            y <= cp.multiply(self.most, 1 - empty),
            mu_full <= cp.multiply(np.maximum(span[1] - self.d, 0), full),
            y >= cp.multiply(self.most, full),
            *self._merit_order(-self.E.T @ mu, span, empty, full),
        ]

    def _solve(self, w: Floats, clock: Clock) -> Solution | None:
        program = Program(clock)
        y = program.add_columns(len(self.d), 0, self.most, self.d)
        room = self.f - self.R @ w
        program.add_rows([(self.E, y)], np.where(self.equal, room, -np.inf), room)
        return program.solve()

    def _merit_order(
        self, worth: cp.Expression, span: Floats, empty: cp.Expression, full: cp.Expression
    ) -> list[cp.Constraint]:
        """Columns that differ only in cost fill in turn, as their common worth −Eᵀμ climbs.

        The KKT conditions imply these rows, but HiGHS would find that out only by branching.
        `span` holds the least and the most that each column can be worth.
        """
        kinds = np.unique(self.E, axis=1, return_inverse=True)[1]
        order = np.lexsort((self.d, kinds))
        edges = np.diff(np.r_[-1, kinds[order], -1]) != 0
        first, last = edges[:-1], edges[1:]
        least, most = span[:, order]
        cost = np.clip(self.d[order], least, most)
        from_below = cost - np.where(first, least, np.roll(cost, 1))
        to_above = np.where(last, most, np.roll(cost, -1)) - cost
        members = np.arange(first.sum())[:, None] == kinds[order]
        worth, empty, full = worth[order[first]], empty[order], full[order]
        inner = np.flatnonzero(~last)
        return [
            full[inner] + empty[inner + 1] >= 1,
            worth >= least[first] + (members * from_below) @ (1 - empty),
            worth <= cost[first] + (members * to_above) @ full,
        ]


def build_recourse(
    case: Case, grid: Grid, plan: Plan, period: int, most_output: Floats, price_limit: float
) -> Recourse:
    """y holds the units' regulation up, then down, then the pieces of real-time curtailment."""
    units, farms = case.units, case.renewables
    reserves = np.r_[plan.reserve_up[:, period], plan.reserve_down[:, period]]
    held = reserves > 0
    # cvxpy cannot take a y with no entries, which a period that needs no reserve would have.
    held[0] = True
    regulation = np.hstack([np.eye(len(units)), -np.eye(len(units))])[:, held]
    regulation_costs = np.r_[units.regulation_up_cost, units.regulation_down_cost][held]
    pieces, slopes = curtailment_pieces(case, most_output)
    on_units, on_farms, room = _network_rows(grid, plan, period, most_output)
    rows = np.arange(len(room) + len(farms))
    own_rows = [np.zeros((len(farms), held.sum())), pieces]
    return Recourse(
        d=np.r_[case.period_hours * regulation_costs, slopes],
        E=np.block([[on_units @ regulation, -on_farms @ pieces], own_rows]),
        f=np.r_[room - on_units @ plan.output[:, period], np.zeros(len(farms))],
        R=np.vstack([on_farms, -np.eye(len(farms))]),
        most=np.r_[reserves[held], np.full(len(slopes), case.curtailment_step)],
        equal=rows < len(grid.demand),
        soft=rows < len(room),
        least_output=np.minimum(farms.lower[:, period], plan.caps[:, period]),
        most_output=most_output,
        price_limit=price_limit,
        shortage_limit=price_limit,
    )


def _network_rows(
    grid: Grid, plan: Plan, period: int, most_output: Floats
) -> tuple[Floats, Floats, Floats]:
    """The balances, then the line limits that some balanced re-dispatch could pass.

    Returns their coefficients on the units and on the farms, and their right-hand sides.
    """
    output, fixed = plan.output[:, period], grid.fixed_flows[:, period]
    least = np.r_[output - plan.reserve_down[:, period], 0 * most_output]
    width = np.r_[output + plan.reserve_up[:, period], most_output] - least
    islands = np.hstack([grid.unit_islands, grid.farm_islands])
    factors = np.hstack([grid.unit_factors, grid.farm_factors])
    factors, room = np.vstack([factors, -factors]), np.r_[grid.limits - fixed, grid.limits + fixed]
    order = np.argsort(-factors, axis=1)
    heaviest = factors @ least
    for members, need in zip(islands, grid.demand[:, period] - islands @ least, strict=True):
        widths = (members * width)[order]
        filled = np.clip(need - (widths.cumsum(axis=1) - widths), 0, widths)
        heaviest += (np.take_along_axis(factors, order, axis=1) * filled).sum(axis=1)
    rows = np.vstack([islands, factors[heaviest > room]])
    room = np.r_[grid.demand[:, period], room[heaviest > room]]
    return rows[:, : len(output)], rows[:, len(output) :], room
