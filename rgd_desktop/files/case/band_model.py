"""The Band model sheet, which gives Lower and Upper for a forecast that comes without them."""

import numpy as np

from rgd_desktop.files.case.readers import Parts
from solver.bands import BandCurve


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
