"""Fingerprints that tell whether a case, or what a solve claimed, has changed since the export."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from solver.data.case import Case
from solver.data.result import Result

_NOT_SOLVED_FOR = ("name", "source", "titles", "coordinates")


def case_hash(case: Case) -> str:
    """The same for the same data, whichever file or layout it came from."""
    return _digest(case)


def result_hash(case: Case, result: Result) -> str:
    """Covers the claims that only a solve can prove, and that the audit cannot check again."""
    prices = None if result.schedule is None else result.schedule.prices
    asked = (result.options.gap, result.options.use_caps)
    return _digest(
        (case, result.status.value, result.total_cost, result.lower_bound, prices, asked)
    )


def _digest(value: Any) -> str:
    digest = hashlib.sha256()
    for part in _parts(value):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()[:32]


def _parts(value: Any) -> Iterator[bytes]:
    if is_dataclass(value):
        value = tuple(
            getattr(value, f.name) for f in fields(value) if f.name not in _NOT_SOLVED_FOR
        )
    if isinstance(value, tuple):
        for item in value:
            yield from _parts(item)
    elif value is None or isinstance(value, str):
        yield (value or "").encode(errors="replace")
    else:
        # Seven digits, so that a spreadsheet that saves fifteen does not change the hash.
        with np.errstate(over="ignore"):
            rounded = np.asarray(value, float).astype(np.float32) + np.float32(0)
        yield np.where(np.isnan(rounded), np.nan, rounded).astype("<f4").tobytes()
