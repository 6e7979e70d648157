"""The colours of both themes, and of the elements. Free of Qt.

Farms take the hues of Okabe and Ito, and units those of Paul Tol: both sets stay distinct under
the common kinds of colour blindness. An element's colour depends only on the case.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from solver.data.case import Units


@dataclass(frozen=True, kw_only=True)
class Colours:
    window: str
    surface: str
    hover: str
    border: str
    control: str
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str
    good: str
    warning: str
    bad: str
    good_fill: str
    warning_fill: str
    bad_fill: str
    info_fill: str


LIGHT = Colours(
    window="#f3f5f8",
    surface="#ffffff",
    hover="#e9edf3",
    border="#dde2e9",
    control="#c0c8d3",
    text="#1c2430",
    muted="#5b6778",
    disabled="#9aa4b2",
    accent="#0b68b3",
    on_accent="#ffffff",
    good="#16794c",
    warning="#946000",
    bad="#c0332a",
    good_fill="#e0f3e9",
    warning_fill="#fdf0d2",
    bad_fill="#fbe3e0",
    info_fill="#e0edf9",
)
DARK = Colours(
    window="#181c23",
    surface="#222730",
    hover="#303743",
    border="#343c49",
    control="#4a5566",
    text="#e6eaf0",
    muted="#9ba7b8",
    disabled="#677283",
    accent="#5aaef2",
    on_accent="#0d1a26",
    good="#5fd09a",
    warning="#f0b849",
    bad="#ff8a80",
    good_fill="#1b372c",
    warning_fill="#40341a",
    bad_fill="#462524",
    info_fill="#1e354c",
)

INK = "ink"
"""Stands for the theme's text colour, in a chart that is described before it is drawn."""
BLUE, ORANGE, GREEN, PINK = "#1f7fc0", "#e69f00", "#009e73", "#cc79a7"
SKY, VERMILION, YELLOW = "#56b4e9", "#d55e00", "#d9c82f"
UNIT_SYMBOL = "#7a6fd0"
"""Units on the network, where too many stand together to be told apart by colour."""
RENEWABLE = "#44aa99"
"""For several farms together."""
STORE, LINK, INTERFACE = "#b5651d", "#0f9d9a", "#8e44ad"
STANDING, CONTINGENCY = "#2f9e44", "#5c677d"
"""Reserve that does not spin, and reserve that is not for the band."""
CHEAP, DEAR = "#3aa655", "#a455c8"
FULL_LINE, OVERLOADED = "#e0245e", "#b00020"
GREYS = ("#7b8594", "#99a2af", "#b8bfc9")
"""For elements that are drawn as a group."""

_FARM_HUES = (BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, YELLOW)
_UNIT_HUES = (
    "#5b4fb0",
    "#88ccee",
    "#cc6677",
    "#ddcc77",
    "#4477aa",
    "#aa4499",
    "#999933",
    "#ee8866",
    "#993366",
)
_TECHNOLOGIES = {
    "rooftop": YELLOW,
    "solar thermal": VERMILION,
    "solar": ORANGE,
    "pv": ORANGE,
    "wind": GREEN,
    "hydro": BLUE,
}
_SHADES = (("#000000", 0.0), ("#ffffff", 0.45), ("#000000", 0.3))
"""Each round through the hues is mixed with this colour, in this share."""


def farm_colour(index: int) -> str:
    return _pick(_FARM_HUES, index)


def group_colour(name: str, index: int) -> str:
    """Sun, wind and water have the colours that people expect of them."""
    known = (colour for word, colour in _TECHNOLOGIES.items() if word in name.casefold())
    return next(known, _pick(_UNIT_HUES, index))


def told_apart(wanted: Sequence[str]) -> list[str]:
    """The same colours, but one that has come before gives way to one that is not in use."""
    spare = (
        colour
        for turn in range(len(_SHADES))
        for hue in (*_FARM_HUES, *_UNIT_HUES)
        if (colour := mixed(hue, *_SHADES[turn])) not in wanted
    )
    return [next(spare, each) if each in wanted[:k] else each for k, each in enumerate(wanted)]


@lru_cache(maxsize=2)
def unit_colours(units: Units) -> tuple[str, ...]:
    """The largest units, which charts show most, get the most distinct colours."""
    ranks = (-units.maximum).argsort(kind="stable").argsort()
    return tuple(_pick(_UNIT_HUES, rank) for rank in ranks.tolist())


def mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + (added - own) * share) for own, added in pairs).hex()


def _pick(hues: tuple[str, ...], index: int) -> str:
    turn, hue = divmod(index, len(hues))
    return mixed(hues[hue], *_SHADES[turn % len(_SHADES)])
