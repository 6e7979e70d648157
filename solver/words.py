"""Periods, names, counts and powers as an operator reads them."""

from collections.abc import Iterable, Sequence
from itertools import groupby


def megawatts(value: float) -> str:
    return f"{value:,.1f} MW" if abs(value) >= 0.1 or abs(value) < 1e-9 else f"{value:.2g} MW"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listing(items: Sequence[str], most: int = 8) -> str:
    """Such as "G1, G2 and G3". Of many, the first `most` are named and the rest counted."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def period_runs(periods: Iterable[int]) -> list[str]:
    """Positions 0, 1, 2 and 6 are "1–3" and "7"."""
    numbers, runs = sorted({period + 1 for period in periods}), []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        runs.append(f"{first}–{rest[-1]}" if rest else str(first))
    return runs


def period_ranges(periods: Iterable[int]) -> str:
    """Positions 0, 1, 2 and 6 are "periods 1–3 and 7"."""
    distinct = set(periods)
    runs = period_runs(distinct)
    return f"{'period' if len(distinct) == 1 else 'periods'} {listing(runs, len(runs))}"
