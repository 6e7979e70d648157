"""The units of measure that a header may name, and their size in the case's own units."""

import re
import unicodedata
from functools import cache, lru_cache

from rgd_desktop.files.schema import FORECAST, LOWER, UNITS, UPPER, Field, Kind

PER_UNIT = "pu"
OHM = "ohm"
OF_CAPACITY = "share of capacity"
RELATIVE = {OF_CAPACITY: 1.0, "% of capacity": 0.01, OHM: 1.0}
"""Units that need another column to convert, each with the factor that is left."""
WHOLE_OF = {"%": 100.0, PER_UNIT: 1.0, OF_CAPACITY: 1.0, "tap": 1.0, "share": 1.0}
"""What 100% stands for, by a field's unit or, where it has none, its key."""

_WITH_CAPACITY = {sheet.name for sheet in (UNITS, FORECAST, LOWER, UPPER)}
_POWERS = {"MW": 1.0, "kW": 1e-3, "GW": 1e3, "W": 1e-6}
_HOURS = {"h": 1.0, "min": 1 / 60, "s": 1 / 3600}
_MMBTU_A_GJ = 0.947817
_PLAIN_FACTORS: dict[str, dict[str, float]] = {
    "h": _HOURS,
    "MWh": {"MWh": 1.0, "kWh": 1e-3, "GWh": 1e3},
    "deg": {"deg": 1.0, "rad": 57.29577951308232},
    "$": {"$": 1.0, "k$": 1e3},
    "$/h": {"$/h": 1.0, "k$/h": 1e3, "$": 1.0},
    "%": {"%": 1.0, PER_UNIT: 100.0},
    "MVA": {"MVA": 1.0, "MW": 1.0, "kVA": 1e-3, "GVA": 1e3},
    "MMBtu": {"MMBtu": 1.0, "GJ": _MMBTU_A_GJ},
    "$/MMBtu": {"$/MMBtu": 1.0, "$/GJ": 1 / _MMBTU_A_GJ},
    "MMBtu/MWh": {
        "MMBtu/MWh": 1.0,
        "Btu/kWh": 1e-3,
        "GJ/MWh": _MMBTU_A_GJ,
        "kJ/kWh": _MMBTU_A_GJ / 1e3,
    },
    "kV": {"kV": 1.0, "V": 1e-3},
    PER_UNIT: {PER_UNIT: 1.0, "%": 0.01, OHM: 1.0},
    "": {"": 1.0, PER_UNIT: 1.0, "%": 0.01},
}
_SPELLINGS = (
    (r"per ?unit|p\.? ?u\.?|标幺值?", "pu"),
    (r"percent|pct", "%"),
    (r" per |每", "/"),
    (r"万元", "10k$"),
    (r"万千瓦|万kw", "10mw"),
    (r"us\$|usd|eur|gbp|cny|rmb|dollars?|[€£¥]|美?元", "$"),
    (r"兆瓦", "mw"),
    (r"千瓦", "kw"),
    (r"hours?|hrs?|小?时", "h"),
    (r"minutes?|mins|分钟?", "min"),
    (r"seconds?|sec|秒", "s"),
    (r"degrees?|°|度", "deg"),
    (r"radians?", "rad"),
    (r"ohms|ω|欧姆?", "ohm"),
    (r"/(start|次)$|[\s^*·()\[\]_-]", ""),
    (r"(?<=w2)/h|(?<=w)/h(?=$)(?<=\$/.w/h)", "h"),
    (r"wh2$", "w2h"),
)


def factors(unit: str, base_power: float = 100.0) -> dict[str, float]:
    """The units that convert to this one, each with the factor that does it."""
    powers = _POWERS | {PER_UNIT: base_power}
    if unit == "MW":
        return powers | {"MVA": 1.0, "kVA": 1e-3, "10MW": 10.0}
    if unit == "MW/h":
        return {f"{p}/{t}": powers[p] / _HOURS[t] for p in powers for t in _HOURS}
    if unit == "$/MWh":
        energies = {f"$/{power}h": 1 / size for power, size in powers.items()}
        return energies | {"$/MW": 1.0, "$/pu": 1 / base_power, "k$/MWh": 1e3, "c/kWh": 10.0}
    if unit == "$/MW2h":
        return {f"$/{p}2{h}": size**-2 for h in ("h", "") for p, size in powers.items()}
    return _PLAIN_FACTORS[unit]


def unit_choices(field: Field, sheet: str) -> tuple[str, ...]:
    """The units in which a sheet of this kind may give the field, its own first."""
    if field.kind is not Kind.NUMBER or sheet == "Commitment":
        return ()
    has_capacity = sheet in _WITH_CAPACITY and field.key != "maximum"
    shares = (OF_CAPACITY, "% of capacity") if has_capacity and field.unit in ("MW", "MW/h") else ()
    return (*factors(field.unit), *shares)


@lru_cache(maxsize=4096)
def known_unit(text: str) -> str | None:
    """The standard spelling of a unit, or None if the text is not one."""
    return _by_spelling().get(_plain(text)) if 0 < len(text) < 40 and not text.isdigit() else None


@cache
def _by_spelling() -> dict[str, str]:
    units = ["MW", "MW/h", "$/MWh", "$/MW2h", *_PLAIN_FACTORS]
    names = [name for unit in units for name in factors(unit)]
    spellings = {_plain(name): name for name in names if name}
    # As in cost_usd_mwh, where the slash could not be written.
    joined = {text.replace("/", ""): name for text, name in spellings.items() if len(text) > 4}
    return joined | spellings


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ")
    for pattern, standard in _SPELLINGS:
        text = re.sub(pattern, standard, text)
    return text
