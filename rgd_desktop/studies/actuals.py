"""The user's record of what the farms could produce, cut into days of a case."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rgd_desktop.files.importers.history import HistoryFile
from rgd_desktop.files.past import dated_clock, read_history_file
from rgd_desktop.studies.replay import Outcomes
from solver.arrays import Floats, Ints
from solver.bands import Readings
from solver.bands.past import by_day, possible_values
from solver.data.case import Case
from solver.errors import UserError
from solver.studies.parameters import uncertain
from solver.words import counted, listing


def read_actuals(path: Path, case: Case, sheet: str | None = None) -> Outcomes:
    """Finer readings are averaged over each period. A day with a gap is left out."""
    file, notes = read_history_file(path, case, sheet), list[str]()
    farms, values = _columns(case, file, notes)
    if file.times and len(file.times) > 1:
        readings = dated_readings(case, file, values, notes)
    else:
        hours = file.step_hours or case.period_hours
        starts = hours * np.arange(values.shape[1], dtype=float)
        readings = Readings(name=file.name, values=values, starts=starts, hours=hours)
    days = by_day(case, readings, possible_values(case, farms, readings, notes))[1]
    whole = ~np.isnan(days).any(axis=(0, 2))
    if not whole.any():
        raise UserError(
            f"{file.name} has no whole day. Give every renewable a reading in each of the case's "
            f"{counted(case.periods, 'period')}."
        )
    if not whole.all():
        notes.append(f"Left out {counted(int((~whole).sum()), 'day')} with missing readings.")
    available = np.tile(case.renewables.forecast, (int(whole.sum()), 1, 1))
    available[:, farms] = days[:, whole].transpose(1, 0, 2)
    available = available * case.by_period("renewables", "in_service")
    return Outcomes({"Actuals": lambda: available}, tuple(notes))


def dated_readings(case: Case, file: HistoryFile, values: Floats, notes: list[str]) -> Readings:
    starts, hours = dated_clock(file, notes)
    starts = starts - hours_past_midnight(case)
    return Readings(name=file.name, values=values, starts=starts, hours=hours)


def hours_past_midnight(case: Case) -> float:
    """Of the case's first period, at which each day of a history must begin too."""
    return case.start.hour + case.start.minute / 60 if case.start else 0.0


def positions(names: Sequence[str], among: Sequence[str]) -> Ints:
    """−1 for a name that is not there."""
    places = {name.casefold(): place for place, name in enumerate(among)}
    return np.array([places.get(name.casefold(), -1) for name in names], np.intp)


def _columns(case: Case, file: HistoryFile, notes: list[str]) -> tuple[Ints, Floats]:
    """The farms that the file has, and their readings. Only a farm with no band may be absent."""
    places = positions(case.renewables.names, file.names)
    names, given = np.array(case.renewables.names, object), places >= 0
    missing = names[~given & uncertain(case).any(axis=1)].tolist()
    if missing or not given.any():
        raise UserError(
            f"{file.name} has no column for {listing(missing) or 'any renewable of the case'}. It "
            f"has {listing(file.names)}. Head each column with its renewable's name."
        )
    if not given.all():
        notes.append(
            f"With no column and no band, {listing(names[~given].tolist())} keep to the forecast."
        )
    return np.flatnonzero(given), file.values[places[given]]
