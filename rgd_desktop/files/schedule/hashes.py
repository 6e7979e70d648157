"""Fingerprints that tell whether a case, or what a solve claimed, has changed since the export.

A hash begins with its version and a colon, except in version 1. To check a saved hash, pass it as
`like`, and the new one is worked out by the same rules.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from datetime import datetime
from typing import Any

import numpy as np

from solver.data.case import Case, CostSteps
from solver.data.result import Result

_PREFIX = "2:"
_DESCRIPTIONS = ("titles", "coordinates", "owner", "technology")
# Of the case alone: a change's or a pin's name says which element it is about.
_ABOUT_THE_CASE = ("name", "source", "remedies")

# Released, so this must never change: the fields that version 1 hashes, in its order.
_VERSION_1 = {
    "Case": "buses lines units renewables demand commitment spatial_budget temporal_budget "
    "period_hours curtailment_step curtail_below_forecast base_power",
    "Buses": "names",
    "Lines": "names from_bus to_bus reactance limit tap shift",
    "Units": "names bus minimum maximum cost quadratic_cost ramp_up ramp_down reserve_up_limit "
    "reserve_down_limit reserve_up_cost reserve_down_cost regulation_up_cost regulation_down_cost "
    "initial_output no_load_cost start_cost min_up min_down cost_steps",
    "CostSteps": "unit start rise",
    "Renewables": "names bus planned_curtailment_cost realtime_curtailment_cost capacity "
    "forecast lower upper",
}


def case_hash(case: Case, like: str = _PREFIX) -> str:
    """The same for the same data, whichever file or layout it came from."""
    return _digest(case, like)


def result_hash(case: Case, result: Result, like: str = _PREFIX) -> str:
    """Covers the claims that only a solve can prove, and that the audit cannot check again."""
    prices = None if result.schedule is None else result.schedule.prices
    asked = (result.options.gap, result.options.use_caps)
    claims = (result.status.value, result.total_cost, result.lower_bound, prices, asked)
    return _digest((case, *claims), like)


def _digest(value: Any, like: str) -> str:
    case = value[0] if isinstance(value, tuple) else value
    first_version = not like.startswith(_PREFIX) and _fits_version_1(case)
    digest = hashlib.sha256()
    for part in _parts(value, first_version):
        digest.update(len(part).to_bytes(8, "little") + part)
    return ("" if first_version else _PREFIX) + digest.hexdigest()[:32]


def _fits_version_1(record: Any) -> bool:
    """If not, the case has changed since such a hash was saved, in ways that it cannot see."""
    # The first release read the same date from the periods' labels, and made no use of it.
    # It left out a MATPOWER file's emergency limits, which count only with N-1 security.
    known = [*_VERSION_1[type(record).__name__].split(), "start", "time_zone", "emergency_limit"]
    return all(
        name in known and (not is_dataclass(value) or _fits_version_1(value))
        for name, value in _given(record)
    )


def _parts(value: Any, first_version: bool) -> Iterator[bytes]:
    if is_dataclass(value) and first_version:
        value = tuple(getattr(value, name) for name in _VERSION_1[type(value).__name__].split())
    elif isinstance(value, CostSteps):
        # A workbook gives them back sorted.
        order = np.lexsort((value.start, value.unit))
        value = value.unit[order], value.start[order], value.rise[order]
    elif is_dataclass(value):
        value = tuple(sorted(_given(value), key=lambda pair: pair[0]))
    if isinstance(value, tuple):
        for item in value:
            yield from _parts(item, first_version)
    elif value is None or isinstance(value, str | datetime):
        yield str(value or "").encode(errors="replace")
    else:
        # Seven digits, so that a spreadsheet that saves fifteen does not change the hash.
        with np.errstate(over="ignore"):
            rounded = np.asarray(value, float).astype(np.float32) + np.float32(0)
        yield np.where(np.isnan(rounded), np.nan, rounded).astype("<f4").tobytes()


def _given(record: Any) -> Iterator[tuple[str, Any]]:
    """The fields that are not at their default, so that a new field changes no saved hash."""
    not_solved_for = _ABOUT_THE_CASE if isinstance(record, Case) else _DESCRIPTIONS
    for field in fields(record):
        value = getattr(record, field.name)
        if "blank" in field.metadata:
            unused = record.is_blank(field)
        elif field.default_factory is not MISSING:
            unused = not len(value)
        else:
            unused = field.default is not MISSING and np.array_equal(value, field.default)
        if not unused and field.name not in not_solved_for:
            yield field.name, value
