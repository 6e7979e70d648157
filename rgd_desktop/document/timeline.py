"""Changes and Pins as bars along the day, and the edits that moving a bar makes."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite

from rgd_desktop.files.case.day_clock import Day, day_of
from rgd_desktop.files.case.readers import Report
from rgd_desktop.files.case.spans import Span, Spans
from rgd_desktop.files.problems import Problem
from rgd_desktop.files.schema import CHANGES, IN_SERVICE, Kind, Sheet
from rgd_desktop.files.tables import CaseTables, Cell, make_table
from rgd_desktop.reporting.timetable import Timetable

MOST_ROWS_DRAWN = 1000
"""Reading more would hold up the window. The last rows are drawn, as they are the user's own."""


@dataclass(frozen=True)
class Bar:
    span: Span
    lane: str
    text: str
    is_outage: bool


class Timeline:
    def __init__(self, tables: CaseTables, sheet: Sheet) -> None:
        self.tables, self.sheet, self.day = tables, sheet, day_of(tables)
        self.rows_not_drawn = max(len(tables[sheet].filled_rows()) - MOST_ROWS_DRAWN, 0)
        spans = Spans(tables, sheet, self.day, skip=self.rows_not_drawn)
        self.other_days = len(spans.all) - len(spans.today)
        self.bars = [self._bar(span) for span in spans.today]
        outages_first = sorted(self.bars, key=lambda bar: not bar.is_outage)
        self.lanes = list(dict.fromkeys(bar.lane for bar in outages_first))
        self.timetable = timetable_of(self.day)

    def moved(self, span: Span, first: int, last: int) -> CaseTables:
        """With other ends for one row. Each is written as before: by number, clock or date."""
        table, like = self.tables[self.sheet], _style(span)
        first_column, cells = len(table.columns) - 3, {}
        for side, (old, new) in enumerate(zip(span.reach, (first, last), strict=True)):
            # A clock time as the last end counts from the first, which may have moved a day.
            if old != new or (side and isinstance(span.ends[1], dt.time)):
                cell = self.day.edge_cell(new + side, like, ending=bool(side))
                cells[span.row, first_column + side] = cell
        return self.tables.with_table(table.with_cells(cells))

    def repeated(self, span: Span, first: int, last: int) -> CaseTables:
        """With one more row like this one, for other periods."""
        *what, _, _, value = self.tables[self.sheet].rows[span.row]
        begin = self.day.edge_cell(first, _style(span), ending=False)
        row = (*what, begin, self.day.edge_cell(last + 1, _style(span), ending=True), value)
        return self.tables.with_table(self.tables[self.sheet].with_rows([row]))

    def room(self, span: Span) -> tuple[int, int]:
        """The periods that a bar may reach. One that has dates may run on into other days."""
        margin = self.day.periods * 400 * span.is_dated
        return min(-margin, span.reach[0]), max(self.day.periods - 1 + margin, span.reach[1])

    def _bar(self, span: Span) -> Bar:
        if self.sheet is not CHANGES:
            lane = f"{span.name} · {span.key.replace('_', ' ').capitalize()}"
            return Bar(span, lane, f"{span.value:,.6g} MW", False)
        field = span.sheet.field(span.key)
        text = f"{span.value:,.6g} {field.unit}" if isfinite(span.value) else field.blank
        if field.kind is Kind.FLAG:
            text = "yes" if span.value else "no"
        if span.key == IN_SERVICE.key:
            text = "In service" if span.value else "Out of service"
        name = f"{span.sheet.noun.capitalize()} {span.name}"
        lane = name if span.key == IN_SERVICE.key else f"{name} · {field.name}"
        return Bar(span, lane, text, span.key == IN_SERVICE.key and not span.value)


def timetable_of(day: Day) -> Timetable:
    return Timetable(day.periods, day.usable_hours, day.clock.start, day.clock.time_zone)


def read_row(
    tables: CaseTables, sheet: Sheet, day: Day, row: Sequence[Cell]
) -> tuple[Span | None, list[Problem]]:
    """What one row would mean in this case, or else what is wrong with it."""
    report, alone = Report(), tables.with_table(make_table(sheet.name).with_rows([row]))
    return next(iter(Spans(alone, sheet, day, report).all), None), report


def _style(span: Span) -> float | dt.time | dt.date | None:
    dated = [end for end in span.ends if isinstance(end, dt.date)]
    return dated[0] if dated else next((end for end in span.ends if end is not None), None)
