"""Cases and results for the views' tests, and readers of what a plot has drawn."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QGraphicsItem

from rgd_desktop.views.chart.plot import SERIES_NAME
from solver.data.result import AuditReport, Iteration, Options, Result, Status
from solver.data.schedule import Costs, Plan, Schedule, WorstDay
from tests.builders import make_case, make_farms, make_lines, make_units

PASSED = AuditReport(
    faults=(),
    complete=True,
    cost_at_least=1.0,
    cost_at_most=1.0,
    seconds=0.0,
    proven=("Every outcome is covered.",),
    unproven=("The prices.",),
)


def congested_case():
    """A $10 unit and two farms behind a 100 MW line, and a $50 unit at the load.

    The line is full in the second half-hour only.
    """
    forecast = np.array([[20.0, 30.0], [10.0, 10.0]])
    return make_case(
        make_units([200, 200], [10, 50], bus=[0, 1]),
        demand=[[0, 0], [80, 150]],
        farms=make_farms(forecast, 0.5 * forecast, 1.5 * forecast, bus=0),
        lines=make_lines([1], [0], limit=100.0),
        period_hours=0.5,
    )


def ring_case(buses=6, units=3, farms=2, periods=4, period_hours=0.5):
    random = np.random.default_rng(1)
    forecast = random.uniform(20, 90, (farms, periods))
    ends = np.arange(buses if buses > 1 else 0)
    return make_case(
        make_units(
            random.uniform(100, 300, units),
            random.uniform(10, 60, units),
            minimum=5.0,
            bus=np.arange(units) % buses,
        ),
        demand=random.uniform(10, 60, (buses, periods)),
        farms=make_farms(forecast, 0.7 * forecast, 1.2 * forecast, bus=np.arange(farms) % buses),
        lines=make_lines(ends, (ends + 1) % buses, limit=100.0),
        period_hours=period_hours,
    )


def unlike_numbers(case, **changes):
    """A result that is no real schedule, but in which no two numbers are alike."""
    random, farms = np.random.default_rng(2), case.renewables

    def series(count, low, high):
        return random.uniform(low, high, (count, case.periods))

    units, lines = len(case.units), len(case.lines)
    schedule = Schedule(
        plan=Plan(
            commitment=case.commitment,
            output=series(units, -20, 90),
            reserve_up=series(units, 1, 9),
            reserve_down=series(units, 1, 9),
            caps=farms.upper - series(len(farms), 1, 9),
            scheduled_renewables=farms.forecast - 1,
        ),
        worst_day=WorstDay(
            renewables=farms.lower + series(len(farms), 0, 3),
            curtailment=series(len(farms), 0, 2),
            regulation=series(units, -1, 1),
            flows=series(lines, -99, 99),
        ),
        costs=Costs(
            generation=900.0,
            reserve=50.0,
            planned_curtailment=30.0,
            regulation=12.0,
            realtime_curtailment=5.0,
            margin=3.0,
            no_load=70.0,
            start=0.0,
        ),
        flows=series(lines, -99, 99),
        prices=series(len(case.buses), -5, 40),
    )
    iterations = (
        Iteration(number=1, seconds=0.1, stage="", upper_bound=None, lower_bound=950.0),
        Iteration(number=2, seconds=0.2, stage="", upper_bound=1000.0, lower_bound=999.95),
    )
    result = Result(
        status=Status.OPTIMAL,
        message="The gap is met.",
        options=Options(),
        schedule=schedule,
        lower_bound=999.95,
        audit=PASSED,
        iterations=iterations,
    )
    return replace(result, **changes)


def named(case, name):
    """The case with this name on its first bus, line, unit and farm, and on itself."""

    def renamed(table):
        return replace(table, names=(name, *table.names[1:]))

    tables = {key: renamed(getattr(case, key)) for key in ("buses", "lines", "units", "renewables")}
    return replace(case, name=name, **tables)


def plotted(frame):
    """The pyqtgraph items of a frame, under the names of their series."""
    items = {}
    for item in frame.plot.box.addedItems:
        items.setdefault(QGraphicsItem.data(item, SERIES_NAME), []).append(item)
    return items


def bar_heights(item):
    return item.opts["y1"] - item.opts["y0"]


def step_levels(item):
    x, y = item.getData()
    assert np.array_equal(x[1::2] - x[::2], np.ones(len(x) // 2))
    assert np.array_equal(y[::2], y[1::2])
    return y[::2]


def band_edges(item):
    """The lower and upper edge of a band over the day."""
    path = item.path()
    y = np.array([path.elementAt(k).y for k in range(path.elementCount())])
    top, bottom = np.split(y, 2)
    return bottom[::-2], top[::2]


def cells(table):
    model = table.model()
    return [
        [model.index(row, column).data() for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]
