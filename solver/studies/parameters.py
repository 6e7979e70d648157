"""The things that a sweep can vary, and the case that each value gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case


@dataclass(frozen=True)
class Parameter:
    title: str
    meaning: str
    apply: Callable[[Case, float], Case]
    """The case with this value, which is at least 0."""
    usual_values: Callable[[Case], tuple[float, ...]]


def uncertain(case: Case) -> Bools:
    """[farm, period]: where output can differ from the forecast.

    A band of no width says that it cannot, unless the case gives no band at all.
    """
    farms = case.renewables
    banded = farms.upper > farms.lower
    return banded if banded.any() else farms.forecast > 0


def most_available(case: Case) -> Floats:
    """MW [farm, period]: the capacity of that period, which never cuts into the band."""
    return np.maximum(case.by_period("renewables", "capacity"), case.renewables.upper)


def _scaled(
    case: Case, part: str, columns: Sequence[str], factor: float, unlimited: Floats | None = None
) -> Case:
    """The columns and their Changes times the factor. `unlimited` stands in for no limit."""
    elements = getattr(case, part)
    stand_in = np.full(len(elements), np.inf) if unlimited is None else unlimited

    def scaled(values: Any, rows: int | slice = slice(None)) -> Any:
        values = np.where(np.isfinite(values), values, stand_in[rows])
        return np.multiply(values, factor, out=values, where=np.isfinite(values))

    changes = (
        replace(each, value=float(scaled(each.value, elements.names.index(each.name))))
        if each.part == part and each.attribute in columns
        else each
        for each in case.changes
    )
    usual = replace(elements, **{name: scaled(getattr(elements, name)) for name in columns})
    return replace(case, changes=tuple(changes), **{part: usual})


def _ramps(case: Case, factor: float) -> Case:
    return _scaled(case, "units", ("ramp_up", "ramp_down"), factor)


def _reserves(case: Case, factor: float) -> Case:
    column, limits = case.by_period, ("reserve_up_limit", "reserve_down_limit")
    # A quick-start unit that is off can add all of its Max.
    least = np.where(column("units", "quick_start"), 0, np.inf).clip(max=column("units", "minimum"))
    ranges = {
        "units": column("units", "maximum") - least,
        "storage": column("storage", "charge_limit") + column("storage", "discharge_limit"),
    }
    for part, sizes in ranges.items():
        case = _scaled(case, part, limits, factor, sizes.max(axis=1))
    return case


def _with_band(case: Case, fall: Floats, rise: Floats) -> Case:
    farms = case.renewables
    lower = np.maximum(farms.forecast - fall, 0)
    upper = np.minimum(farms.forecast + rise, most_available(case))
    return replace(case, renewables=replace(farms, lower=lower, upper=upper))


def _band(case: Case, percent: float) -> Case:
    width = percent / 100 * case.renewables.forecast * uncertain(case)
    return _with_band(case, width, width)


def _band_scale(case: Case, factor: float) -> Case:
    farms = case.renewables
    fall, rise = farms.forecast - farms.lower, farms.upper - farms.forecast
    return _with_band(case, factor * fall, factor * rise)


def _prices(*names: str) -> Callable[[Case, float], Case]:
    return lambda case, factor: _scaled(case, "renewables", names, factor)


def _up_to(most: int) -> tuple[float, ...]:
    """Five budgets from none to the whole: whole numbers, unless there are too few of those."""
    values = np.linspace(0, max(most, 1), 5)
    return tuple(np.unique(values.round() if most > 2 else values).tolist())


def _up_to_own_band(case: Case) -> tuple[float, ...]:
    """In four steps from none to the case's own, on average; to 20% if it has none."""
    farms = case.renewables
    forecast = farms.forecast[uncertain(case)].sum()
    percent = 50 * (farms.upper - farms.lower).sum() / forecast if forecast else 0.0
    return tuple(np.linspace(0, min(round(percent), 100) or 20, 5).tolist())


_PLANNED = ("curtailment_price", "planned_curtailment_cost")
_REALTIME = ("realtime_curtailment_price", "realtime_curtailment_cost")
_PRICE_FACTORS = (0.25, 0.5, 1.0, 2.0, 4.0)

PARAMETERS = {
    "ramp": Parameter(
        "Ramp limits (×)",
        "Multiplies every ramp limit. A unit with none still has none.",
        _ramps,
        lambda _: (1.0, 1.3, 1.5, 2.0, 2.5, 3.0),
    ),
    "reserve": Parameter(
        "Reserve limits (×)",
        "Multiplies every reserve limit. For a unit or store with none, it multiplies its range.",
        _reserves,
        lambda _: (0.3, 0.5, 1.0),
    ),
    "band": Parameter(
        "Band (± %)",
        "Sets the bands to this share of the forecast, within 0 and the farm's capacity.",
        _band,
        _up_to_own_band,
    ),
    "band-scale": Parameter(
        "Band width (×)",
        "Multiplies both sides of the case's own bands, within 0 and the farm's capacity.",
        _band_scale,
        lambda _: (0.0, 0.25, 0.5, 0.75, 1.0, 1.25),
    ),
    "spatial-budget": Parameter(
        "Spatial budget",
        "Sets how many whole bands the farms may deviate by, together, in one period.",
        lambda case, value: replace(case, spatial_budget=value),
        lambda case: _up_to(int(uncertain(case).any(axis=1).sum())),
    ),
    "temporal-budget": Parameter(
        "Temporal budget",
        "Sets how many whole bands one farm may deviate by, over the day.",
        lambda case, value: replace(case, temporal_budget=value),
        lambda case: _up_to(case.periods),
    ),
    "planned-price": Parameter(
        "Planned curtailment cost (×)",
        "Multiplies every farm's planned curtailment price and cost.",
        _prices(*_PLANNED),
        lambda _: _PRICE_FACTORS,
    ),
    "realtime-price": Parameter(
        "Real-time curtailment cost (×)",
        "Multiplies every farm's real-time curtailment price and cost.",
        _prices(*_REALTIME),
        lambda _: _PRICE_FACTORS,
    ),
    "prices": Parameter(
        "Both curtailment costs (×)",
        "Multiplies every farm's planned and real-time curtailment prices and costs.",
        _prices(*_PLANNED, *_REALTIME),
        lambda _: _PRICE_FACTORS,
    ),
}
