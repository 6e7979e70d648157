"""Stores. Each has one net output, so it never charges and discharges at once."""

import numpy as np

from solver.model.expression import Expression
from solver.model.statement import Resource, Statement


def add_storage(model: Statement) -> None:
    case, stores = model.case, Resource(model, "storage")
    if not len(case.storage):
        return
    least = -np.where(stores["in_service"], stores["charge_limit"], 0)
    most = np.where(stores["in_service"], stores["discharge_limit"], 0)
    # The rows below hold the two limits. Wider bounds leave them the whole of their prices.
    output = stores.decision("storage_output", least - (most > least), most + (most > least))
    model.injections.append(("storage_output", case.storage.bus, 1.0))
    limits = ("discharge_limit", most), ("charge_limit", least)
    top, bottom = stores.reserves("storage_", output, *limits)
    discharge = stores.positive_part("discharge", output)
    stores.cost("storage", stores["cost"] * discharge)

    kept = stores["charge_efficiency"] / 100
    extra = 100 / stores["discharge_efficiency"] - kept

    def energy(name: str, power: Expression, discharge: Expression) -> Expression:
        drain = case.period_hours * (kept * power + extra * discharge)
        return stores.running_total(name, case.storage.initial_energy, -1 * drain)

    # The energy holds however the reserves are deployed, so re-dispatch still separates by period.
    lowest = energy("lowest_energy", top, stores.positive_part("highest_discharge", top))
    stores.at_most("min_energy", -1 * lowest, -stores["min_energy"])
    # Were this discharge free to exceed the output, a full store could burn energy by cycling.
    lossy = extra > 0
    least_discharge = stores.up_to_positive_part("lowest_discharge", bottom, least, most * lossy)
    highest = energy("highest_energy", bottom, least_discharge)
    stores.at_most("max_energy", highest, stores["energy"])
    scheduled = energy("energy", output, discharge)
    last = np.arange(case.periods) == case.periods - 1
    stores.at_most("final_energy", -1 * scheduled, -stores["final_energy"], where=last)
