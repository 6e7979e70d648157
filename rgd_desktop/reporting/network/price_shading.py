"""Nodal prices as shading behind the network: green where power is cheap, purple where dear."""

from dataclasses import dataclass

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.palette import CHEAP, DEAR, Colours, mixed
from solver.arrays import Floats, Ints

_STEPS = 5
_A_CENT = 0.01


@dataclass(frozen=True, eq=False)
class PriceShading:
    steps: Ints
    """For each bus, how far its price is below or above the median, from −5 to 5."""
    key: dict[str, int]
    """The steps to name in the key."""


def price_shading(prices: Floats) -> PriceShading:
    if not np.isfinite(prices).any():
        return PriceShading(np.zeros(len(prices), np.intp), {})
    low, median, high = np.nanpercentile(prices, (0, 50, 100))
    offset = np.nan_to_num(prices - median)
    # The root keeps a few extreme buses from washing out all the others.
    share = np.sqrt(np.abs(offset) / max(high - median, median - low, _A_CENT))
    steps = (np.sign(offset) * np.round(_STEPS * share) * (np.abs(offset) >= _A_CENT)).astype(
        np.intp
    )
    if not steps.any():
        return PriceShading(steps, {f"{words.money(median)}/MWh everywhere": 0})
    ends = {words.money(low): steps.min(), f"median {words.money(median)}": 0}
    ends[f"{words.money(high)}/MWh"] = steps.max()
    return PriceShading(steps, {text: int(step) for text, step in ends.items()})


def shade_colour(step: int, theme: Colours) -> str:
    return mixed(theme.surface, DEAR if step > 0 else CHEAP, 0.7 * abs(step) / _STEPS)
