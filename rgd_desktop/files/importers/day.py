"""Bringing a file's time series together as one day's tables."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace

from rgd_desktop.files.importers.elements import ElementSheets, cells_of, labels_of
from rgd_desktop.files.importers.loads import Loads
from rgd_desktop.files.importers.mapping import SheetMapping
from rgd_desktop.files.importers.series import TimeSeries, floats
from rgd_desktop.files.importers.values import Column
from rgd_desktop.files.periods import DAY, Clock, Labelling, moment, stamp_text
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import DEMAND, FORECAST, PERIOD, RENEWABLES, SERIES, UNITS
from rgd_desktop.files.tables import CaseTables, Table
from solver.data.checks import check_sizes
from solver.words import listing

_SOUNDS_RENEWABLE = re.compile(r"(?i)wind|solar|\bpv\b|风电|光伏")


class Day:
    def __init__(
        self, elements: ElementSheets, date: dt.date | None, base: CaseTables | None
    ) -> None:
        self._base = base
        self._elements, self._converter, self._date = elements, elements.converter, date
        self._series: dict[str, list[TimeSeries]] = {role: [] for role in SERIES}
        self._starts: list[tuple[SheetMapping, float, float]] = []
        self.periods: int | None = None
        self.dates: tuple[dt.date, dt.date] | None = None

    def add(self, series: TimeSeries, sheet: SheetMapping) -> None:
        clock = series.clock
        if sheet.stamps == "end" and clock.hours:
            series = self._from_starts(series, clock)
            clock = series.clock
        if clock.labelling is Labelling.STAMP and clock.step and clock.ticks[0]:
            is_long = len(clock.ticks) * clock.step > 2 * DAY
            if is_long or self._date:
                self._starts.append((sheet, clock.ticks[0].value % DAY, clock.step))
            if is_long:
                self.dates = moment(min(clock.values)).date(), moment(max(clock.values)).date()
            series = self._on_the_day(series, clock) if self._date else series
        if finding := next(check_sizes(periods=len(series.labels.cells)), None):
            is_dated = clock.labelling is Labelling.STAMP
            remedy = (
                "Choose a day, in the import dialog or with --day." if is_dated else finding.remedy
            )
            self._tell(series, Severity.ERROR, finding.cause, remedy)
            series = series.take(range(24))
        if series.labels.cells:
            self.periods = self.periods or len(series.labels.cells)
            self._series[series.role].append(series)

    def ask_about_stamps(self) -> Iterator[SheetMapping]:
        """Picking a day from long series would hide that their clocks are one period apart."""
        for sheet, start, step in self._starts:
            if start == step and not sheet.stamps:
                question = (
                    f"This series starts {step / 60:g} h after midnight. "
                    "Do its times mark the end of each period?"
                )
                yield replace(sheet, stamps="end", question=f"{sheet.question} {question}".strip())

    def tables(self) -> Iterator[Table]:
        """Call this before taking the elements' tables, as it may find farms among the units."""
        joined = {role: self._joined(parts) for role, parts in self._series.items() if parts}
        if FORECAST.name in joined and not (self._elements.columns[RENEWABLES.name] or self._base):
            self._split_off_farms(joined[FORECAST.name])
        demand, periods = joined.pop(DEMAND.name, None), self.periods or 1
        periods = len(demand.labels.cells) if demand else periods
        if columns := Loads(self._elements, self._base).by_bus(demand, periods):
            timed = demand or next(iter(joined.values()), None)
            labels = timed.labels if timed else Column.made([1.0])
            labels = labels if len(labels.cells) == periods else Column.made([None] * periods)
            yield self._converter.table(DEMAND.name, [(PERIOD.title, labels), *columns])
        for role, series in joined.items():
            yield self._converter.table(role, [(PERIOD.title, series.labels), *self._in_mw(series)])

    def _from_starts(self, series: TimeSeries, clock: Clock) -> TimeSeries:
        starts = [tick.value - (clock.step or 0) for tick in clock.ticks if tick]
        texts = [stamp_text(start) for start in starts]
        if clock.labelling is Labelling.TIME:
            texts = [stamp_text(DAY + start % DAY)[-5:] for start in starts]
        self._tell(series, Severity.NOTE, "Each time is read as its period's end.")
        return replace(series, labels=series.labels.holding(texts))

    def _on_the_day(self, series: TimeSeries, clock: Clock) -> TimeSeries:
        day = self._date.toordinal() if self._date else 0
        rows = [k for k, tick in enumerate(clock.ticks) if tick and tick.value // DAY == day]
        if not rows:
            first, last = series.labels.cells[0], series.labels.cells[-1]
            cause = f"There is no period on {self._date}: the series runs from {first} to {last}."
            self._tell(series, Severity.ERROR, cause, "Choose one of those days.")
        elif len(rows) < len(clock.ticks):
            self._tell(
                series, Severity.NOTE, f"Only the {len(rows)} periods of {self._date} are read."
            )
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
            whole = replace(
                whole, columns=columns, of_capacity=relative, total=whole.total or part.total
            )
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

    def _split_off_farms(self, forecast: TimeSeries) -> None:
        moved = self._elements.move_to_renewables({name for name, _ in forecast.columns})
        if not moved:
            return
        cause = f"These units have a forecast, and are read as renewables: {listing(moved)}."
        self._tell(forecast, Severity.WARNING, cause, "Their energy costs nothing in the case.")
        units = labels_of(self._elements.columns[UNITS.name], "names")
        if others := [name for name in units if _SOUNDS_RENEWABLE.search(name)]:
            cause = (
                f"These have no forecast, and stay units that can run at Max: {listing(others)}."
            )
            self._tell(forecast, Severity.WARNING, cause, "Add their forecasts, or take them out.")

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
