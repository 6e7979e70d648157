"""The lists of numbers that a user types, in a flag or in a field."""

import math
import re

from solver.errors import UserError
from solver.studies.random_days import Deviation, Scale

MOST_VALUES = 1000
"""Each is a solve, so more is probably a slip in a range's step."""

_LARGEST = 1e6
_SCALES = {"%band": Scale.BAND, "%": Scale.FORECAST, "mw": Scale.MEGAWATTS, "": Scale.MEGAWATTS}


def parse_values(text: str) -> tuple[float, ...]:
    """Numbers from 0 between commas, where FROM:TO:STEP stands for a range. Repeats are dropped."""
    values: list[float] = []
    for part in _parts(text, "1, 1.5, 2 or a range such as 1:3:0.5"):
        values += _range(part) if ":" in part else [_number(part)]
    if len(values) > MOST_VALUES:
        raise UserError(f"{len(values):,} values are too many. Give at most {MOST_VALUES:,}.")
    return tuple(dict.fromkeys(values))


def parse_deviations(text: str) -> tuple[Deviation, ...]:
    """As 30 (MW), 10% (of the forecast) or 50%band (of half the band's width)."""
    deviations = []
    for part in _parts(re.sub(r"(?i)\s+(?=%|mw|band)", "", text), "30, 10% or 50%band"):
        suffix = next(suffix for suffix in _SCALES if part.lower().endswith(suffix))
        deviations.append(Deviation(_number(part[: len(part) - len(suffix)]), _SCALES[suffix]))
    return tuple(dict.fromkeys(deviations))


def _parts(text: str, example: str) -> list[str]:
    if re.search(r"\d,\d", text) and re.search(r";|\d\s+\d|,\s", text.strip()):
        raise UserError(f'A comma in "{text}" may be a decimal mark. Write decimals as in 1.5.')
    parts = [part for part in re.split(r"[,;\s]+", text) if part]
    if not parts:
        raise UserError(f"No value is given. Give some, such as {example}.")
    return parts


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= _LARGEST:
        raise UserError(f'"{text}" is not a number from 0 to {_LARGEST:,.0f}. Write it as in 1.5.')
    return abs(value)


def _range(text: str) -> list[float]:
    ends = [_number(part) for part in text.split(":")]
    if len(ends) != 3 or not ends[0] <= ends[1] < ends[0] + MOST_VALUES * ends[2]:
        raise UserError(
            f'"{text}" is not a range. Give FROM:TO:STEP, such as 1:3:0.5, '
            f"rising in at most {MOST_VALUES:,} steps."
        )
    first, last, step = ends
    return [round(first + k * step, 12) for k in range(int((last - first) / step + 1e-9) + 1)]
