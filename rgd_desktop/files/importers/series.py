"""Reading a sheet of time series into one column an element, on one row a period."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

from rgd_desktop.files.cells import CellError, label, number, typed
from rgd_desktop.files.importers.blocks import Block, data_rows
from rgd_desktop.files.importers.mapping import LONG, SheetMapping
from rgd_desktop.files.importers.roles import (
    DATE,
    DATE_PARTS,
    EDGES,
    ELEMENT,
    ELEMENT_SERIES,
    SHARE,
    TIME_FIELDS,
    TIMED,
    TOTAL,
    VALUE,
    measure,
    targets,
)
from rgd_desktop.files.importers.time_direction import Known, field_of, measure_column
from rgd_desktop.files.importers.values import Column, Converter, switch
from rgd_desktop.files.periods import (
    DAY,
    PERIODS_A_DAY,
    Clock,
    Labelling,
    moment,
    period_text,
    read_clock,
    stamp_text,
)
from rgd_desktop.files.problems import Severity, refusal
from rgd_desktop.files.quantities import RELATIVE
from rgd_desktop.files.schema import DEMAND, PERIOD, Kind
from rgd_desktop.files.sheets.raw_sheet import MOST_CELLS
from rgd_desktop.files.tables import Cell


@dataclass(frozen=True, eq=False)
class TimeSeries:
    block: Block
    role: str
    labels: Column
    columns: list[tuple[str, Column]]
    total: Column | None = None
    shares: list[tuple[str, Cell]] = field(default_factory=list)
    """Each bus's share of the total, where the sheet itself gives it."""
    of_capacity: frozenset[str] = frozenset()
    """The elements whose values are still shares of their capacity."""
    date: dt.date | None = None
    """The date beside periods that are only numbered."""

    @cached_property
    def clock(self) -> Clock:
        return read_clock(self.labels.cells)

    def take(self, rows: Sequence[int]) -> Self:
        return replace(
            self,
            labels=self.labels.take(rows),
            columns=[(name, column.take(rows)) for name, column in self.columns],
            total=self.total and self.total.take(rows),
        )


class SeriesReader:
    def __init__(
        self, block: Block, sheet: SheetMapping, known: Known, converter: Converter
    ) -> None:
        self.block, self.sheet, self.known, self.converter = block, sheet, known, converter
        self.positions: dict[str, list[int]] = {title: [] for title in ("", *targets(sheet.role))}
        for position, column in enumerate(sheet.columns):
            self.positions[column.field].append(position)
        self.date: dt.date | None = None
        self.stated_unit = sheet.unit
        if not sheet.unit and measure(sheet.role).unit == VALUE.unit:
            self.stated_unit = self._listed_unit() or block.stated_unit

    def read(self) -> list[TimeSeries]:
        """One series, or three where a forecast in long form has its band beside it."""
        shares = self._side_shares() or self._share_row()
        times = [k for time in TIME_FIELDS for k in self.positions[time.title]]
        is_long = self.sheet.layout == LONG and bool(self.positions[ELEMENT.title])
        anchors = times + (self.positions[ELEMENT.title][:1] if is_long else [])
        values = [k for t, ks in self.positions.items() if t.endswith("(MW)") for k in ks]
        if not values:
            return []
        self.block, notes = data_rows(self.block, anchors + values, True, len(anchors))
        self.converter.tell(*notes)
        labels = self._labels()
        found = self._long(labels) if is_long else [self._wide(labels, shares)]
        return [self._in_order(replace(s, date=self.date)) for s in found if s.labels.cells]

    def _listed_unit(self) -> str:
        """The unit given in a column of its own."""
        for position in self.positions[""]:
            units = measure_column(self.block, position)
            if len(units) > 1 or units - {"MW", "kW", "GW"}:
                cause = f"This column gives the values' unit as {' and '.join(sorted(units))}."
                self.converter.refuse(self.block, cause, "Give them all in MW, kW or GW.", position)
            elif units:
                return units.pop()
        return ""

    def _unit(self, position: int) -> str:
        return self.sheet.columns[position].unit or self.stated_unit

    def _name(self, position: int) -> str:
        column = self.sheet.columns[position]
        return label(column.name) or self.block.headers[position]

    def _values(self, position: int, as_shares: bool = False) -> Column:
        if TIMED[self.sheet.role].kind is Kind.FLAG:
            return Column.of(self.block, position, map(switch, self.block.body.cells[:, position]))
        kind, unit = (SHARE, "") if as_shares else (measure(self.sheet.role), self._unit(position))
        return self.converter.column(self.block, position, kind, unit)

    def _side_shares(self) -> list[tuple[str, Cell]]:
        """From a list of buses and shares that stands beside the total."""
        names, shares = self.positions[ELEMENT.title], self.positions.get(SHARE.title)
        if not names or not shares:
            return []
        block, _ = data_rows(self.block, [names[0], shares[0]], is_series=False)
        buses = map(label, block.body.cells[:, names[0]])
        return list(zip(buses, self.converter.column(block, shares[0], SHARE).cells, strict=True))

    def _share_row(self) -> list[tuple[str, Cell]]:
        """From a row headed Share, under buses that then have no values of their own."""
        body, buses = self.block.body, self.positions[ELEMENT_SERIES.title]
        ends = {*range(len(body))[:2], *range(len(body))[-2:]}
        rows = [row for row in ends if field_of(label(body.cells[row, 0]), SHARE)]
        if not rows or self.sheet.role != DEMAND.name:
            return []
        shares = self.block.with_rows(rows[:1])
        self.block = self.block.with_rows([row for row in range(len(body)) if row != rows[0]])
        empty = [k for k in buses if not self.block.sample(k)]
        self.positions[ELEMENT_SERIES.title] = [k for k in buses if k not in empty]
        return [(self._name(k), self.converter.column(shares, k, SHARE).cells[0]) for k in empty]

    def _wide(self, labels: Column, shares: list[tuple[str, Cell]]) -> TimeSeries:
        positions = self.positions[ELEMENT_SERIES.title] + self.positions[VALUE.title]
        totals = self.positions[TOTAL.title]
        total = self._values(totals[0]) if totals else None
        if total and self._are_shares(positions, total):
            columns = [(self._name(k), self._values(k, as_shares=True)) for k in positions]
            sums = [sum(row) for row in zip(*(floats(c) for _, c in columns), strict=True)]
            scales = total.times(1 / amount if amount else 0.0 for amount in sums).cells
            self.converter.record(self.block, "Read as each bus's share", "the total")
            columns, total = [(name, column.times(scales)) for name, column in columns], None
        else:
            columns = [(self._name(k), self._values(k)) for k in positions]
        relative = frozenset(self._name(k) for k in positions if self._unit(k) in RELATIVE)
        return TimeSeries(self.block, self.sheet.role, labels, columns, total, shares, relative)

    def _are_shares(self, positions: list[int], total: Column) -> bool:
        """Whether every row adds up to 1 or to 100, and not to the total beside it."""
        try:
            rows = self.block.body.cells[:, positions]
            sums = [sum(number(raw, ".", whole=1) for raw in row) for row in rows[:100]]
        except CellError:
            return False
        is_whole = any(all(abs(amount / whole - 1) < 0.01 for amount in sums) for whole in (1, 100))
        differs = any(abs(a - b) > 0.02 * a for a, b in zip(sums, floats(total), strict=False))
        return self.sheet.role == DEMAND.name and is_whole and differs

    def _long(self, labels: Column) -> list[TimeSeries]:
        position = self.positions[ELEMENT.title][0]
        texts = [label(raw) for raw in self.block.body.cells[:, position]]
        resolved = {text: self.known.find(text) or text for text in set(texts)}
        # An hour comes twice when the clocks go back, so a period is a label and a count.
        seen: Counter[tuple[str, Cell]] = Counter()
        periods: dict[tuple[Cell, int], int] = {}
        rows: dict[str, dict[tuple[Cell, int], int]] = {}
        for row, (text, period) in enumerate(zip(texts, labels.cells, strict=True)):
            seen[resolved[text], period] += 1
            slot = period, seen[resolved[text], period]
            periods.setdefault(slot, row)
            rows.setdefault(resolved[text], {})[slot] = row
        if len(rows) * len(periods) > MOST_CELLS / 10 + 2 * len(texts):
            cause = "Most elements lack most periods, so this is no series in long form."
            raise refusal(cause, "Give each element a row for each period.", self.block.sheet)
        names, found = Column.of(self.block, position, texts), []
        edges = ((edge.name, edge.title) for edge in EDGES)
        for role, title in ((self.sheet.role, VALUE.title), *edges):
            for k in self.positions.get(title, [])[:1]:
                values = self._values(k)
                columns = [(n, values.take([*map(at.get, periods)])) for n, at in rows.items()]
                for name, column in columns:
                    column.places[0] = names.places[1 + min(rows[name].values())]
                relative = frozenset(rows if self._unit(k) in RELATIVE else ())
                firsts = labels.take(list(periods.values()))
                totals = [c for n, c in columns if field_of(n, TOTAL) and not self.known.find(n)]
                columns = [(name, column) for name, column in columns if column not in totals]
                total = totals[0] if totals else None
                found.append(TimeSeries(self.block, role, firsts, columns, total, [], relative))
        return found

    def _labels(self) -> Column:
        cells, candidates = self.block.body.cells, self.positions[PERIOD.title]
        dates = self._dates()
        if not candidates:
            numbered = Column.made(float(period + 1) for period in range(len(cells)))
            return dates.holding(map(_stamp, dates.cells)) if dates else numbered
        clocks = {k: read_clock(cells[:, k].tolist()) for k in candidates}
        best = max(candidates, key=lambda k: (clocks[k].hours is not None, not clocks[k].breaks()))
        clock = clocks[best]
        kept = {raw: typed(period_text(raw)) for raw in set(cells[:, best])}
        labels = Column.of(self.block, best, map(kept.get, cells[:, best]))
        if clock.labelling is Labelling.STAMP:
            if clock.runs_on:
                cause = "Times that follow midnight under the same date are read as the next day's."
                self.converter.tell(self.block.problem(Severity.NOTE, cause, column=best))
            is_plain = not clock.doubtful_dates and all(t and t.offset is None for t in clock.ticks)
            return labels.holding(map(_stamp, clock.values)) if is_plain else labels
        if not (dates and clock.labelling and all(isinstance(day, float) for day in dates.cells)):
            return labels
        self.date = moment(floats(dates)[0]).date()
        return labels.holding(_dated(floats(dates), clock) or labels.cells)

    def _dates(self) -> Column | None:
        """Each row's date, as the minutes of a tick."""
        cells = self.block.body.cells
        parts = [self.positions[part.title][:1] for part in DATE_PARTS]
        if all(parts):
            days = [tuple(row) for row in cells[:, [part[0] for part in parts]].tolist()]
            minutes = {day: _day_minutes(day) for day in set(days)}
            return Column.of(self.block, parts[0][0], map(minutes.get, days))
        for position in self.positions[DATE.title] + parts[-1]:
            clock = read_clock(cells[:, position].tolist())
            if clock.labelling is Labelling.STAMP:
                return Column.of(self.block, position, map(float, clock.values))
        return None

    def _in_order(self, series: TimeSeries) -> TimeSeries:
        order = series.clock.order()
        if order == sorted(order):
            return series
        first, given = (label(series.labels.cells[k]) for k in (order[0], 0))
        if series.clock.labelling is Labelling.STAMP:
            self.converter.record(self.block, "Put in order of time", series.role)
        else:
            cause = f"The periods are out of order, and are sorted: {first} is the first."
            remedy = f"If the day begins with {given}, give each period its date and time."
            self.converter.warn(self.block, cause, remedy)
        return series.take(order)


def floats(column: Column) -> list[float]:
    """With 0 for a cell that is no number, which is reported where it stands."""
    return [cell if isinstance(cell, float) else 0.0 for cell in column.cells]


def _stamp(minutes: Cell) -> Cell:
    return stamp_text(minutes) if isinstance(minutes, float | int) else minutes


def _day_minutes(parts: tuple[object, ...]) -> float | None:
    try:
        year, month, day = (int(number(part)) for part in parts)
        return float(dt.date(year, month, day).toordinal() * DAY)
    except (ValueError, OverflowError):
        return None


def _dated(days: list[float], clock: Clock) -> list[Cell]:
    """Time stamps from dates and times. Counts get them only if they fill their days."""
    values = clock.values
    by_day: dict[float, dict[float, None]] = defaultdict(dict)
    for day, value in zip(days, values, strict=True):
        by_day[day][value] = None
    first, scale = 0.0, 1.0
    if clock.labelling is Labelling.COUNT:
        is_full = len(set(values)) == max(values) - min(values) + 1 in PERIODS_A_DAY
        if len(by_day) == 1 and not is_full:
            return []
        ends = Counter(max(counts) for counts in by_day.values())
        first, last = min(values), max(ends, key=lambda end: (ends[end], end))
        scale = DAY / max(last - first + 1, 1)
    # Under one date, the hours 7 to 24 and then 1 to 6 run on into the next morning.
    begins = {}
    for day, listed in by_day.items():
        order = list(listed)
        falls = sum(after < before for before, after in pairwise(order))
        begins[day] = order[0] if falls == 1 < len(order) - 1 and order[-1] < order[0] else first
    return [
        stamp_text(day + (value - first) * scale + DAY * (value < begins[day]))
        for day, value in zip(days, values, strict=True)
    ]
