"""Stores, whose energy holds however their reserves are deployed."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.audit.devices.resource import Regulating
from solver.audit.findings import Rule


class Storage(Regulating):
    part = "storage"
    promise = "Each store keeps its power and energy limits, however its reserves are deployed."
    series = ("storage_output", "storage_reserve_up", "storage_reserve_down")
    real_time = ("storage_regulation",)

    def rules(self) -> Iterator[Rule]:
        for way, reserve, power in (
            ("discharge", "up", self.top),
            ("charge", "down", -self.bottom),
        ):
            limit = np.where(self.column("in_service"), self.column(f"{way}_limit"), 0.0)
            sentence = f"store {{}} with its {reserve} reserve is {{}} over its {way} limit"
            yield self.rule(f"{way}_limit", sentence, power - limit)
        yield from super().rules()
        empty = self.column("min_energy") - self._energy(self.top)
        full = self._energy(self.bottom) - self.column("energy")
        short = self.column("final_energy") - self._energy(self.output)
        short[:, :-1] = 0.0
        for equation, sentence, excess in (
            ("min_energy", "is {} below its least energy with up reserve deployed", empty),
            ("max_energy", "is {} above its greatest energy with down reserve deployed", full),
            ("final_energy", "ends the day {} below its final energy", short),
        ):
            yield self.rule(equation, self.who + sentence, excess, "MWh")

    def _energy(self, output: Floats) -> Floats:
        """MWh at each period's end."""
        drawn = np.maximum(output, 0.0) * 100 / self.column("discharge_efficiency")
        stored = np.maximum(-output, 0.0) / 100 * self.column("charge_efficiency")
        return self.column("initial_energy") + self.case.period_hours * (stored - drawn).cumsum(1)

    def costs(self) -> Iterator[tuple[str, Floats]]:
        yield "storage", self.column("cost") * np.maximum(self.output, 0.0)
        yield from super().costs()
