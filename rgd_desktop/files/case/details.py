"""What elements have besides their own columns: taps, cost steps, member lines, a band model."""

from collections import Counter
from typing import Any

import numpy as np

from rgd_desktop.files.case.readers import Parts
from solver.bands import BandCurve
from solver.data.case import CostSteps, InterfaceLines

Columns = dict[str, Any]
ROUNDING = 1e-9
"""A formula's last digit must not count as a crossed band or a falling cost."""


def taps(lines: Columns, parts: Parts) -> Columns:
    if (unset := lines["tap"] == 0).any():
        cause = f"A tap of 0 is read as 1, as in MATPOWER ({unset.sum():,} lines)."
        parts["lines"].note(cause, parts["lines"].place(unset.argmax(), "tap"))
    return {"tap": np.where(unset, 1.0, lines["tap"])}


def cost_steps(units: Columns, parts: Parts) -> Columns:
    steps = parts["cost_steps"]
    unit = steps.positions("unit", parts["units"])
    start, cost = steps.numbers("start"), steps.numbers("cost")
    order = np.array([k for k in np.lexsort((start, unit)) if unit[k] >= 0], np.intp)
    steps.rows = [steps.rows[k] for k in order]
    unit, start, cost = unit[order], start[order], cost[order]
    for step in _repeats(unit, start):
        cause = f"Unit {units['names'][unit[step]]} has two steps from {start[step]:g} MW."
        steps.error(cause, "Keep one of them.", steps.place(step, "start"))
    is_first = np.diff(unit, prepend=-1) != 0
    with np.errstate(invalid="ignore", over="ignore"):
        rise = cost - np.where(is_first, units["cost"][unit], np.roll(cost, 1))
    rise[np.isnan(rise) | ((rise > -ROUNDING) & (rise < 0))] = 0
    return {"cost_steps": CostSteps(unit=unit, start=start, rise=rise)}


def interface_lines(interfaces: Columns, parts: Parts) -> Columns:
    rows = parts["interface_lines"]
    interface = rows.positions("interface", parts["interfaces"])
    line, weight = rows.positions("line", parts["lines"]), rows.numbers("weight")
    kept = (interface >= 0) & (line >= 0) & ~np.isnan(weight)
    for member in (k for k in _repeats(interface, line) if kept[k]):
        cause = f"Interface {interfaces['names'][interface[member]]} has this line twice."
        rows.error(cause, "Keep one of the rows.", rows.place(member, "line"))
    members = InterfaceLines(interface=interface[kept], line=line[kept], weight=weight[kept])
    return {"members": members}


DETAILS = {"lines": taps, "units": cost_steps, "interfaces": interface_lines}


def _repeats(*columns: np.ndarray) -> list[int]:
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    counts = Counter(rows)
    return [k for k, row in enumerate(rows) if counts[row] > 1]


def read_band_model(parts: Parts) -> dict[int, BandCurve]:
    """The curve of each farm that has one, by its position. A wrong row is reported."""
    rows, keys = parts["band_model"], ("forecast", "fall", "rise")
    farms = rows.positions("renewable", parts["renewables"])
    values = np.array([rows.numbers(key) for key in keys])
    for column, row in np.argwhere((values < 0) | np.isinf(values)).tolist():
        cause = f"{rows.fields[keys[column]].title} is {values[column, row]:g}."
        rows.error(cause, "Enter 0 or more, or fit the bands again.", rows.place(row, keys[column]))
    curves, sound = {}, (np.isfinite(values) & (values >= 0)).all(axis=0)
    for farm in np.unique(farms[sound & (farms >= 0)]).tolist():
        own = np.flatnonzero(sound & (farms == farm))
        own = own[np.argsort(values[0, own], kind="stable")]
        for row in own[1:][np.diff(values[0, own]) == 0].tolist():
            cause = f"This farm has two rows for a forecast of {values[0, row]:g} MW."
            rows.error(cause, "Keep one of them.", rows.place(row, "forecast"))
        curves[farm] = BandCurve(*values[:, own])
    return curves
