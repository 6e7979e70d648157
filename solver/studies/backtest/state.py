"""How the units and stores stand between two periods, and so between two days."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, FrozenArrays
from solver.data.case import Case

_BARELY_ON = 1e-9
"""MW. A case reads an initial output of 0 as off."""


@dataclass(frozen=True, eq=False, kw_only=True)
class State(FrozenArrays):
    on: Bools
    output: Floats
    """MW; NaN where it is not known."""
    hours: Floats
    """How long each unit has been on, or off."""
    stored: Floats
    """MWh."""

    @classmethod
    def before(cls, case: Case, first_period: Bools) -> "State":
        """A unit with no initial output is taken to stand as it does in the first period."""
        output = case.units.initial_output
        return cls(
            on=np.where(np.isnan(output), first_period, output != 0),
            output=output,
            hours=case.units.initial_hours,
            stored=case.storage.initial_energy,
        )

    def after(self, case: Case, period: int, on: Bools, output: Floats, stores: Floats) -> "State":
        """Once the units and the stores have given these outputs for one period."""
        charge, discharge = (
            case.by_period("storage", f"{way}_efficiency")[:, period] / 100
            for way in ("charge", "discharge")
        )
        drained = case.period_hours * np.where(stores > 0, stores / discharge, stores * charge)
        lasted = np.where(on == self.on, self.hours, 0) + case.period_hours
        return State(on=on, output=output, hours=lasted, stored=self.stored - drained)

    def starting(self, case: Case) -> Case:
        """The case of a day that begins like this. Each store keeps its target for the end."""
        output = np.where(self.on & (self.output == 0), _BARELY_ON, self.output) * self.on
        stores = case.storage
        return replace(
            case,
            units=replace(case.units, initial_output=output, initial_hours=self.hours),
            storage=replace(
                stores,
                initial_energy=np.clip(self.stored, stores.min_energy, stores.energy),
                final_energy=case.by_period("storage", "final_energy")[:, -1],
            ),
        )
