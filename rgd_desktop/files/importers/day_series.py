"""Bringing a file's time series together as one day's tables."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from rgd_desktop.files.importers.element_tables import ElementSheets, cells_of, labels_of
from rgd_desktop.files.importers.loads import Loads
from rgd_desktop.files.importers.mapping import SheetMapping
from rgd_desktop.files.importers.pairing import (
    choose_a_day,
    labels_in_time,
    pairing_doubt,
    same_times,
)
from rgd_desktop.files.importers.series import TimeSeries, floats
from rgd_desktop.files.importers.values import Column
from rgd_desktop.files.periods import (
    DAY,
    PERIODS_A_DAY,
    Clock,
    Labelling,
    moment,
    read_clock,
    stamp_text,
    time_text,
)
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import CHANGE_SERIES, DEMAND, PERIOD, RENEWABLES
from rgd_desktop.files.tables import CaseTables, Table
from solver.checks import check_sizes

_LONGEST_DAY = DAY + 60
_REFERENCE_YEARS = {365: 2001, 366: 2004}


class Day:
    def __init__(
        self, elements: ElementSheets, date: dt.date | None, base: CaseTables | None
    ) -> None:
        self._base = base
        self._elements, self._converter, self._date = elements, elements.converter, date
        self._starts: list[tuple[str, float, float]] = []
        self.series: list[tuple[SheetMapping, TimeSeries]] = []
        self.periods: int | None = None
        self.dates: tuple[dt.date, dt.date] | None = None
        # New series for a case are cut to that case's own day, which may begin at 06:00.
        self._begins, self._longest = 0.0, 2.0 * DAY
        if base:
            clock = self._base_clock = read_clock(labels_in_time(base, base[DEMAND]))
            span = len(clock.ticks) * (clock.step or 0) if clock.is_timed else 0
            self._begins, self._longest = clock.start * (span >= DAY - 60), max(span, _LONGEST_DAY)

    def add(self, series: TimeSeries, sheet: SheetMapping) -> None:
        if sheet.stamps == "end" and series.clock.is_timed and (step := series.clock.step):
            self._tell(series, Severity.NOTE, "Each time is read as its period's end.")
            series = replace(series, labels=series.labels.holding(series.clock.moved(-step)))
        series = self._in_the_calendar(series)
        clock = series.clock
        if clock.date and clock.step:
            span = len(clock.ticks) * clock.step
            is_the_day = span <= _LONGEST_DAY and clock.date == self._date
            if span > self._longest or self._date:
                self._starts.append((sheet.name, clock.start, clock.step))
            if span > self._longest:
                self.dates = moment(min(clock.values)).date(), moment(max(clock.values)).date()
            series = self._on_the_day(series, clock) if self._date and not is_the_day else series
        if finding := next(check_sizes(periods=len(series.labels.cells)), None):
            remedy = choose_a_day(self.dates) if self.dates else finding.remedy
            self._tell(series, Severity.ERROR, finding.cause, remedy)
            series = series.take(range(24))
        if series.labels.cells:
            self.periods = self.periods or len(series.labels.cells)
            self.series.append((sheet, series))

    @property
    def start(self) -> str:
        """What the labels alone do not tell: a date in a column of its own, or hours from 7."""
        clocks = [series.clock for _, series in self.series]
        date = next((series.date for _, series in self.series if series.date), None)
        if any(clock.date if date else clock.is_timed for clock in clocks):
            return ""
        begins = max((clock.start for clock in clocks), default=0)
        if date:
            return stamp_text(date.toordinal() * DAY + begins)
        return time_text(begins) if begins else ""

    def ask_about_stamps(self, sheets: dict[str, SheetMapping]) -> Iterator[SheetMapping]:
        """Picking a day from long series would hide that their clocks are one period apart."""
        for name, start, step in self._starts:
            if start == step and not sheets[name].stamps:
                question = (
                    f"This series starts {step / 60:g} h after midnight. "
                    "Do its times mark the end of each period?"
                )
                yield sheets[name].asking(question, stamps="end")

    def tables(self) -> Iterator[Table]:
        by_role = defaultdict(list)
        for _, series in self.series:
            by_role[series.role].append(series)
        joined = {role: self._joined(parts) for role, parts in by_role.items()}
        for numbered, other in permutations(joined.values(), 2):
            if doubt := pairing_doubt(numbered.role, numbered.clock, other.role, other.clock):
                self._tell(numbered, Severity.WARNING, *doubt)
        demand, periods = joined.pop(DEMAND.name, None), self.periods or 1
        periods = len(demand.labels.cells) if demand else periods
        if columns := Loads(self._elements, self._base).by_bus(demand, periods):
            timed = demand or next(iter(joined.values()), None)
            labels = timed.labels if timed else Column.made([1.0])
            labels = labels if len(labels.cells) == periods else Column.made([None] * periods)
            yield self._converter.table(DEMAND.name, [(PERIOD.title, labels), *columns])
        for role, series in joined.items():
            if role in CHANGE_SERIES:
                self._check_times(series, demand)
            yield self._converter.table(role, [(PERIOD.title, series.labels), *self._in_mw(series)])

    def _check_times(self, series: TimeSeries, demand: TimeSeries | None) -> None:
        """Rows of Changes keep only the periods' numbers, so no later check could do this."""
        ours = series.clock
        clock = demand.clock if demand else self._base_clock if self._base else ours
        is_other_day = demand and len({clock.date, ours.date} - {None}) > 1
        if is_other_day or not same_times(ours, clock) or ours.breaks() != clock.breaks():
            cause = f"These {len(series.labels.cells)} periods are not those of the Demand."
            self._tell(series, Severity.ERROR, cause, "Give every time series the same periods.")

    def _in_the_calendar(self, series: TimeSeries) -> TimeSeries:
        """A series with no dates that is exactly a year long begins on 1 January."""
        count = len(series.labels.cells)
        shapes = [(d, n) for d in _REFERENCE_YEARS for n in PERIODS_A_DAY if d * n == count]
        if not shapes or series.clock.labelling is Labelling.STAMP:
            return series
        (days, a_day), year = shapes[0], (self._date or dt.date.today()).year
        first = dt.date(_REFERENCE_YEARS[days], 1, 1)
        stamps: dict[int, str] = {}
        for k in range(days):
            # 29 February has no place in most years.
            with suppress(ValueError):
                midnight = (first + dt.timedelta(k)).replace(year=year).toordinal() * DAY
                for t in range(a_day):
                    stamps[k * a_day + t] = stamp_text(midnight + t * DAY / a_day)
        cause = f"The {count:,} periods have no dates, and are read as a year from 1 January."
        self._tell(series, Severity.NOTE, cause)
        series = series.take(list(stamps))
        return replace(series, labels=series.labels.holding(stamps.values()))

    def _on_the_day(self, series: TimeSeries, clock: Clock) -> TimeSeries:
        start = (self._date.toordinal() if self._date else 0) * DAY + self._begins
        rows = [k for k, tick in enumerate(clock.ticks) if tick and 0 <= tick.value - start < DAY]
        if not rows:
            first, last = series.labels.cells[0], series.labels.cells[-1]
            cause = f"There is no period on {self._date}: the series runs from {first} to {last}."
            self._tell(series, Severity.ERROR, cause, "Choose one of those days.")
        elif len(rows) < len(clock.ticks):
            cause = f"Only the {len(rows)} periods of {self._date} are read."
            self._tell(series, Severity.NOTE, cause)
        return series.take(rows)

    def _joined(self, parts: list[TimeSeries]) -> TimeSeries:
        """Several sheets of one kind, side by side."""
        whole = self._without_total(parts[0])
        for part in map(self._without_total, parts[1:]):
            clocks = [series.clock.ticks for series in (whole, part)]
            if clocks[0] != clocks[1] or (whole.total and part.total):
                fault = "has other periods than" if clocks[0] != clocks[1] else "is a total, as is"
                cause = f"This sheet {fault} {whole.block.sheet}, which also holds {part.role}."
                self._tell(part, Severity.ERROR, cause, "Make them agree, or leave one out.")
                continue
            columns, relative = whole.columns + part.columns, whole.of_capacity | part.of_capacity
            total = whole.total or part.total
            whole = replace(whole, columns=columns, of_capacity=relative, total=total)
        return self._without_total(whole)

    def _without_total(self, series: TimeSeries) -> TimeSeries:
        if not series.total or not series.columns:
            return series
        sums = map(sum, zip(*(floats(column) for _, column in series.columns), strict=True))
        pairs = zip(sums, floats(series.total), strict=True)
        if all(abs(ours - theirs) <= 0.01 * abs(theirs) + 0.5 for ours, theirs in pairs):
            self._tell(series, Severity.NOTE, "The total is left out.")
        else:
            cause = "The total is left out, and the other values do not add up to it."
            self._tell(series, Severity.WARNING, cause, "Check that none of them is missing.")
        return replace(series, total=None)

    def _in_mw(self, series: TimeSeries) -> Iterator[tuple[str, Column]]:
        farms = self._elements.columns[RENEWABLES.name]
        sizes = dict(zip(labels_of(farms, "names"), cells_of(farms, "capacity"), strict=True))
        for name, column in series.columns:
            if name in series.of_capacity and name in sizes:
                if not isinstance(sizes[name], float):
                    cause = f"The series of {name} is a share of a capacity that is not given."
                    self._tell(series, Severity.ERROR, cause, "Give the farm's Capacity (MW).")
                column = column.times([sizes[name]] * len(column.cells))
            yield name, column

    def _tell(self, series: TimeSeries, severity: Severity, cause: str, remedy: str = "") -> None:
        self._converter.tell(Problem(severity, cause, remedy, series.block.sheet))
