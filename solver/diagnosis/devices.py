"""Findings that name one element: a unit, a store, a requirement or a pin."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.diagnosis.changes import Quantity
from solver.diagnosis.easing import EasedModel
from solver.diagnosis.records import Finding, Kind
from solver.program import NOISE
from solver.words import megawatts, period_ranges

_RAMP = "to stay between its Min and Max {when}, {name} must pass its ramp WAY limit by {size}/h."
_SWITCH = "{name} is {size} over its WHICH limit of {limit} {when}, even at its Min."
_SENTENCES = {
    Quantity.RAMP_UP: (Kind.UNIT, _RAMP.replace("WAY", "up")),
    Quantity.RAMP_DOWN: (Kind.UNIT, _RAMP.replace("WAY", "down")),
    Quantity.STARTUP_LIMIT: (Kind.UNIT, _SWITCH.replace("WHICH", "start-up")),
    Quantity.SHUTDOWN_LIMIT: (Kind.UNIT, _SWITCH.replace("WHICH", "shut-down")),
    Quantity.FINAL_ENERGY: (
        Kind.STORE,
        "store {name} ends the day {size}h short of its final energy of {limit}h, though it "
        "charges as much as its limits and the supply allow.",
    ),
    Quantity.MIN_ENERGY: (
        Kind.STORE,
        "store {name} is {size}h below its min energy of {limit}h {when}, however fast it charges.",
    ),
    Quantity.ENERGY: (
        Kind.STORE,
        "store {name} holds {size}h more than its energy of {limit}h {when}, however fast it "
        "discharges.",
    ),
    Quantity.REQUIREMENT: (
        Kind.REQUIREMENT,
        "requirement {name} is {size} short of its {limit} {when}. The units that are on have no "
        "more room, within their Max and reserve up limits, once demand and the band are covered.",
    ),
    Quantity.PIN: (
        Kind.PIN,
        "the pin on {name} at {limit} cannot be kept {when}. The nearest that the demand, the "
        "reserves and the element's own limits allow is {size} away.",
    ),
}


def device_findings(model: EasedModel, values: Floats) -> Iterator[Finding]:
    case = model.case
    for quantity, move in model.moves(values):
        missed = np.abs(move) * (np.abs(move) > NOISE)
        for element in np.flatnonzero(missed.any(axis=1)) if quantity in _SENTENCES else ():
            (kind, sentence), name = _SENTENCES[quantity], quantity.elements(case)[element]
            periods, worst = np.flatnonzero(missed[element]).tolist(), missed[element].argmax()
            text = sentence.format(
                name=name,
                size="up to " * (len(periods) > 1) + megawatts(missed[element, worst]),
                limit=megawatts(quantity.values(case)[element, worst]),
                when=f"in {period_ranges(periods)}",
            )
            if quantity in (Quantity.RAMP_UP, Quantity.RAMP_DOWN) and periods == [0]:
                kind = Kind.INITIAL_OUTPUT
                text += f" Its initial output is {megawatts(case.units.initial_output[element])}."
            yield Finding(
                kind=kind,
                periods=tuple(periods),
                megawatts=tuple(missed[element, periods].tolist()),
                elements=(name,),
                text=text if sentence.startswith("{name}") else text[0].upper() + text[1:],
            )
