"""The usual practice: plan for the forecast, and hold a reserve that a rule of thumb sets."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.data.case import Case, Change

_NAME = "Reserve rule of the backtest"
_PRICES = (
    *("curtailment_price", "realtime_curtailment_price"),
    *("planned_curtailment_cost", "realtime_curtailment_cost"),
)


@dataclass(frozen=True)
class Rule:
    """Percent of the demand, plus percent of the forecast of wind and sun."""

    of_demand: float = 3.0
    of_renewables: float = 5.0

    def __str__(self) -> str:
        return f"Rule {self.of_demand:g}% + {self.of_renewables:g}%"

    def reserve(self, case: Case) -> Floats:
        """MW [period]. Every renewable counts as wind or sun, unless its technology is hydro."""
        farms = case.renewables
        variable = np.array(["hydro" not in each.casefold() for each in farms.technology], bool)
        demand, forecast = case.demand.sum(axis=0).clip(0), farms.forecast[variable].sum(axis=0)
        return (self.of_demand * demand + self.of_renewables * forecast) / 100

    def applied(self, case: Case) -> Case:
        """The case with no band and no price on curtailment, and with this reserve.

        Like the reserve for a band, it comes on top of what the case's own requirements hold.
        """
        farms, asked = case.renewables, case.requirements
        free: dict[str, Any] = dict.fromkeys(_PRICES, np.zeros(len(farms)))
        minimum = (self.reserve(case) + _held_anyway(case)).tolist()
        return replace(
            case,
            renewables=replace(farms, lower=farms.forecast, upper=farms.forecast, **free),
            requirements=replace(
                asked,
                names=(*asked.names, _NAME),
                zone=(*asked.zone, ""),
                minimum=np.r_[asked.minimum, 0.0],
                in_service=np.r_[asked.in_service, True],
            ),
            changes=(
                *(change for change in case.changes if change.attribute not in _PRICES),
                *(Change("requirements", _NAME, "minimum", t, t, x) for t, x in enumerate(minimum)),
            ),
        )


def _held_anyway(case: Case) -> Floats:
    """One MW counts for every requirement that includes its unit, and zones do not overlap."""
    minimum, zones = case.by_period("requirements", "minimum"), case.requirements.zone
    most = {zone: minimum[[each == zone for each in zones]].max(axis=0) for zone in set(zones)}
    whole = most.pop("", np.zeros(case.periods))
    return np.maximum(whole, sum(most.values()))
