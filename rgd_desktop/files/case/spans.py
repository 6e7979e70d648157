"""Reading Changes and Pins: rows that give one element a value for a span of time."""

import datetime as dt
from functools import cache
from typing import Any, NamedTuple

from rgd_desktop.files.case.day_clock import Day, EndError, Moment, read_moment
from rgd_desktop.files.case.readers import Elements, Parts, Place, Report, parse, unknown
from rgd_desktop.files.cells import Cell, CellError, label
from rgd_desktop.files.problems import Severity
from rgd_desktop.files.schema import CHANGES, IN_SERVICE, Sheet, choice
from rgd_desktop.files.tables import CaseTables
from solver.words import counted, listing, period_ranges

# Enough to show how an end is read. A file of hourly offers has thousands.
_MOST_READINGS_NOTED = 5


class Span(NamedTuple):
    row: int
    sheet: Sheet
    name: str
    key: str
    """The column that changes, or the series that is pinned."""
    value: float
    ends: tuple[Moment, Moment]
    """As they are written."""
    reach: tuple[int, int]
    """The first and last period, from 0. They may lie before or after the day."""
    periods: tuple[int, int]
    """The same, cut to the day."""

    @property
    def during(self) -> slice:
        return slice(self.periods[0], self.periods[1] + 1)

    @property
    def is_dated(self) -> bool:
        return any(isinstance(end, dt.date) for end in self.ends)


class Spans(Elements):
    """The rows of one such sheet that can be read. Each of the others gets an error."""

    def __init__(
        self, case: CaseTables, sheet: Sheet, day: Day, report: Report | None = None, skip: int = 0
    ) -> None:
        """The first `skip` rows are not read."""
        super().__init__(case[sheet], [] if report is None else report)
        self._day, self._names = day, cache(lambda owner: set(case[owner].names()))
        self._moment, self._reach = cache(read_moment), cache(day.span)
        self._choice = cache(lambda cell: choice(sheet.fields[0], label(cell)))
        self._field = cache(lambda owner, cell: owner.changeable_named(label(cell)))
        self.all = [span for row in self.rows[skip:] if (span := self._read(row))]
        self.today = [span for span in self.all if span.periods[0] <= span.periods[1]]
        self._note_times()

    def switched(self, sheet: Sheet) -> set[str]:
        """The elements that are put in service today."""
        spans = (s for s in self.today if s.sheet is sheet and s.key == IN_SERVICE.key)
        return {span.name for span in spans if span.value}

    def among(self, parts: Parts) -> list[Span]:
        """Today's, for the elements that the case has. Its `rows` are narrowed to match."""
        present = cache(lambda sheet: set(parts[sheet.part].labels("names")))
        for span in (s for s in self.today if s.name not in present(s.sheet)):
            cause = f"This row has no effect, because {span.name} is out of service all day."
            severity = Severity.NOTE if self.sheet is CHANGES else Severity.WARNING
            self.tell(severity, cause, "", self.cell(span.row, "name"))
        spans = [span for span in self.today if span.name in present(span.sheet)]
        self.rows = [span.row for span in spans]
        return spans

    def cell(self, row: int, key: str) -> Place:
        return row, self.position(key)

    def _read(self, row: int) -> Span | None:
        kind, name, *_, first, last, value = cells = self.table.rows[row]
        chooser, name = self.sheet.fields[0], label(name)
        assert chooser.choices is not None
        if (word := self._choice(kind)) is None:
            remedy = f"Enter one of: {', '.join(chooser.choices)}."
            return self._refuse(row, chooser.key, _quoted(chooser.title, kind), remedy)
        owner = chooser.choices[word]
        if not (is_known := name in self._names(owner) and bool(name)):
            cause, remedy = unknown(owner, name)
            self._refuse(row, "name", cause if name else "Name is blank.", remedy)
        field, key = self.sheet.fields[-1], word.lower().replace(" ", "_")
        if self.sheet is CHANGES:
            if (field := self._field(owner, cells[2])) is None:
                remedy = f"These can change: {', '.join(f.title for f in owner.changeable)}."
                return self._refuse(row, "attribute", _quoted("Field", cells[2]), remedy)
            key = field.key
        times = self._times(row, first, last)
        try:
            number = parse(field, value)
        except CellError as error:
            return self._refuse(row, "value", *error.about(f"{field.title} of {name}"))
        return Span(row, owner, name, key, number, *times) if times and is_known else None

    def _times(self, row: int, first: Cell, last: Cell) -> Any:
        key = "first"
        try:
            begin, key = self._moment(first), "last"
            ends = begin, self._moment(last)
            low, high = self._reach(*ends)
        except CellError as error:
            key = error.key if isinstance(error, EndError) else key
            return self._refuse(row, key, *error.about(self.fields[key].title))
        return ends, (low, high), (max(low, 0), min(high, self._day.periods - 1))

    def _refuse(self, row: int, key: str, cause: str, remedy: str) -> Span | None:
        self.error(cause, remedy, self.cell(row, key))
        return None

    def _note_times(self) -> None:
        """Say how clock times and dates were read, since an end could be meant either way."""
        readings = [
            f"{span.name} in {period_ranges(range(self._day.periods)[span.during])}"
            for span in self.today
            if not all(end is None or isinstance(end, float) for end in span.ends)
        ]
        if readings:
            self.note(f"Times and dates are read as: {listing(readings, _MOST_READINGS_NOTED)}.")
        for span in self.today:
            first, last = span.ends
            # A date with a time never equals one without.
            if isinstance(first, dt.datetime) and last == self._day.clock.day:
                cause = f"To period is a date with no time, so this lasts to the end of {last}."
                remedy = "If it ends earlier, add the time. Midnight is 24:00 of the day before."
                self.warn(cause, remedy, self.cell(span.row, "last"))
        if others := len(self.all) - len(self.today):
            self.note(f"Kept for other days, and not used today: {counted(others, 'row')}.")


def _quoted(title: str, cell: Cell) -> str:
    return f'{title} cannot be "{label(cell)[:40]}".' if label(cell) else f"{title} is blank."
