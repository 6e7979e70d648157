"""Turning the time series into arrays, on one clock."""

from collections.abc import Sequence
from math import nan

import numpy as np

from rgd_desktop.files.case.readers import Elements, Reader, Report
from rgd_desktop.files.cells import CellError, flag, label, number
from rgd_desktop.files.periods import DAY, Clock, Labelling, read_clock
from rgd_desktop.files.schema import Kind
from rgd_desktop.files.tables import Table
from solver.arrays import Floats
from solver.words import listing


class Series(Reader):
    """One sheet of periods by elements."""

    def __init__(self, table: Table, report: Report) -> None:
        super().__init__(table, report)
        self.rows = table.filled_rows() if len(table.columns) > 1 else []
        self.labels = [label(table.rows[row][0]) for row in self.rows]
        self.columns: dict[str, int] = {}
        for column, title in enumerate(table.columns[1:] if self.rows else (), 1):
            if label(title) in self.columns:
                cause, remedy = f"The column {title} is a duplicate.", "Keep one, or add them up."
                self.error(cause, remedy, (None, column))
            self.columns.setdefault(label(title), column)

    def values(self, names: Sequence[str], periods: int, absent: float = nan) -> Floats:
        """[element, period], with NaN for what is wrong and `absent` for a missing column."""
        values = np.full((len(names), periods), absent)
        for element, name in enumerate(names):
            if name in self.columns:
                column = self.columns[name]
                found = [self._value(row, column) for row in self.rows[:periods]]
                values[element] = found + [nan] * (periods - len(found))
        return values

    def require_columns(self, owners: Elements) -> None:
        names, noun = owners.labels("names"), self.sheet.noun
        if missing := [name for name in names if name and name not in self.columns]:
            cause = f"There is no column for {noun} {listing(missing)}."
            self.error(cause, "Add it, with the same name as its header.")
        known = {*names, *owners.idle_labels()}
        if strays := [name for name in self.columns if name not in known]:
            cause = f"Ignored, as no {noun} has that name: column {listing(strays)}."
            remedy = f"If it should count, add the {noun} or correct the header."
            self.warn(cause, remedy, (None, self.columns[strays[0]]))

    def report_missing(self, elements: str) -> None:
        cause = f"The {self.table.name} sheet is missing or empty."
        self.error(cause, f"Add it, with Period and a column for {elements}.")

    def _value(self, row: int, column: int) -> float:
        cell, is_flag = self.table.rows[row][column], self.sheet.kind is Kind.FLAG
        if isinstance(cell, float) and (not is_flag or cell in (0, 1)):
            return cell
        try:
            return flag(cell) if is_flag else number(cell)
        except CellError as error:
            period = label(self.table.rows[row][0]) or row + 1
            subject = f"{self.table.name} for {self.table.columns[column]} in period {period}"
            remedy = "A time series needs every value: enter it, or 0." if cell is None else ""
            self.error(f"{subject} {error.cause}.", remedy or error.remedy, (row, column))
            return nan


def common_clock(sheets: Sequence[Series]) -> Clock:
    """Check that these sheets run on one clock, and give it. It is empty if it tells no time."""
    clocks = [(series, _checked_clock(series)) for series in sheets]
    for k, (series, clock) in enumerate(clocks):
        first = sheets[0]
        if len(series.rows) != len(first.rows):
            ours, theirs = (f"{each.table.name} has {len(each.rows)}" for each in (series, first))
            remedy = "Give every time series the same length."
            series.error(f"{ours} periods, and {theirs}.", remedy, (series.rows[-1], 0))
        comparable = (pair for pair in clocks[:k] if pair[1].is_timed == clock.is_timed)
        if earlier := next(comparable, None):
            _compare(*earlier, series, clock)
    timed = [clock for _, clock in clocks if clock.is_timed]
    return max(timed, key=lambda clock: clock.labelling is Labelling.STAMP, default=Clock(()))


def _checked_clock(series: Series) -> Clock:
    clock, labels = read_clock(series.labels), series.labels
    if clock.labelling is None:
        _check_odd_labels(series, clock)
        return clock
    breaks = clock.breaks()
    for position in breaks:
        cause = f"Period {labels[position]} follows {labels[position - 1]}"
        if len(breaks) == 1 and clock.is_clock_change(position):
            cause += f", which is read as a clock change: the day has {len(labels)} periods."
            series.warn(cause, "", (series.rows[position], 0))
        else:
            remedy = "Give each period one row, in order and evenly spaced."
            series.error(f"{cause}.", remedy, (series.rows[position], 0))
    return clock


def _check_odd_labels(series: Series, clock: Clock) -> None:
    """Words such as Peak and Night are periods too, unless they stand among numbers or times."""
    kinds = [tick and tick.labelling for tick in clock.ticks]
    usual = max(filter(None, kinds), key=kinds.count, default=None)
    for k, text in enumerate(series.labels):
        if kinds[k] is not usual or (text and text in series.labels[:k]):
            cause = f'"{text}" does not fit among the periods.' if text else "The period is blank."
            series.error(cause, "Label it like the others, or delete the row.", (series.rows[k], 0))


def _compare(first: Series, reference: Clock, series: Series, clock: Clock) -> None:
    ours, theirs = clock.ticks[0], reference.ticks[0]
    if not (ours and theirs and clock.labelling and reference.labelling):
        return
    apart = ours.value - theirs.value
    if ours.offset is not None and theirs.offset is not None:
        apart -= ours.offset - theirs.offset
    if ours.labelling is not theirs.labelling:
        apart = (apart + DAY / 2) % DAY - DAY / 2
    name, other, place = series.table.name, first.table.name, (series.rows[0], 0)
    cause = f"{name} starts at {series.labels[0]}, and {other} at {first.labels[0]}"
    remedy = "Give both the same periods. If one is labelled by each period's end, relabel it."
    if apart and {ours.value, theirs.value} == {0, 1}:
        remedy = "They are paired row by row. If their clocks are an hour apart, move the values."
        series.warn(f"{cause}.", remedy, place)
    elif apart:
        gap = f": their clocks are {abs(apart) / 60:g} h apart" if clock.is_timed else ""
        series.error(f"{cause}{gap}.", remedy, place)
    elif clock.hours and reference.hours and clock.hours != reference.hours:
        cause = f"{name} steps by {clock.hours:g} h, and {other} by {reference.hours:g} h."
        series.error(cause, "Give both the same periods.", place)
