"""The things that a sweep can vary, and the case that each value gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace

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


def _ramps(case: Case, factor: float) -> Case:
    def scaled(ramp: Floats) -> Floats:
        return np.multiply(ramp, factor, out=ramp.copy(), where=np.isfinite(ramp))

    units = case.units
    units = replace(units, ramp_up=scaled(units.ramp_up), ramp_down=scaled(units.ramp_down))
    return replace(case, units=units)


def _reserves(case: Case, factor: float) -> Case:
    units = case.units
    up, down = (
        factor * np.where(np.isfinite(limit), limit, units.maximum - units.minimum)
        for limit in (units.reserve_up_limit, units.reserve_down_limit)
    )
    return replace(case, units=replace(units, reserve_up_limit=up, reserve_down_limit=down))


def _with_band(case: Case, fall: Floats, rise: Floats) -> Case:
    farms = case.renewables
    lower = np.maximum(farms.forecast - fall, 0)
    upper = np.minimum(farms.forecast + rise, np.maximum(farms.capacity[:, None], farms.upper))
    return replace(case, renewables=replace(farms, lower=lower, upper=upper))


def _band(case: Case, percent: float) -> Case:
    width = percent / 100 * case.renewables.forecast * uncertain(case)
    return _with_band(case, width, width)


def _band_scale(case: Case, factor: float) -> Case:
    farms = case.renewables
    fall, rise = farms.forecast - farms.lower, farms.upper - farms.forecast
    return _with_band(case, factor * fall, factor * rise)


def _prices(*names: str) -> Callable[[Case, float], Case]:
    def apply(case: Case, factor: float) -> Case:
        prices = {name: factor * getattr(case.renewables, name) for name in names}
        return replace(case, renewables=replace(case.renewables, **prices))

    return apply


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


_PLANNED, _REALTIME = "planned_curtailment_cost", "realtime_curtailment_cost"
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
        "Multiplies every reserve limit. For a unit with none, it multiplies Max less Min.",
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
        "Multiplies every farm's planned curtailment cost.",
        _prices(_PLANNED),
        lambda _: _PRICE_FACTORS,
    ),
    "realtime-price": Parameter(
        "Real-time curtailment cost (×)",
        "Multiplies every farm's real-time curtailment cost.",
        _prices(_REALTIME),
        lambda _: _PRICE_FACTORS,
    ),
    "prices": Parameter(
        "Both curtailment costs (×)",
        "Multiplies every farm's planned and real-time curtailment costs.",
        _prices(_PLANNED, _REALTIME),
        lambda _: _PRICE_FACTORS,
    ),
}
