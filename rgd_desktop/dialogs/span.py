"""The form for one row of Changes or Pins. It says at once how the row is read."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFormLayout, QWidget

from rgd_desktop.document.edits import exact_text
from rgd_desktop.document.timeline import read_row, timetable_of
from rgd_desktop.files.case.day_clock import day_of
from rgd_desktop.files.case.spans import Span
from rgd_desktop.files.cells import name_cell, tidy, typed
from rgd_desktop.files.schema import CHANGES, IN_SERVICE, Kind, Sheet, referred_sheet
from rgd_desktop.files.tables import CaseTables, Cell
from rgd_desktop.reporting import words
from rgd_desktop.views.theme import set_role
from rgd_desktop.views.widgets.messages import Question, is_accepted
from rgd_desktop.views.widgets.pieces import ChoiceBox, label, tooltip
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.words import period_ranges


class SpanDialog(Question):
    def __init__(
        self, parent: QWidget, tables: CaseTables, sheet: Sheet, action: str = "OK"
    ) -> None:
        title = "Outage, derate or other change" if sheet is CHANGES else "Pin"
        super().__init__(parent, title, action)
        self._tables, self._sheet, self._day = tables, sheet, day_of(tables)
        self.boxes = {field.key: ChoiceBox() for field in sheet.fields}
        self.reading = label(wrap=True)
        self.reading.setMinimumHeight(3 * self.fontMetrics().height())
        form = QFormLayout(self)
        for field, box in zip(sheet.fields, self.boxes.values(), strict=True):
            box.setToolTip(tooltip(field.tooltip))
            box.setEditable(True)
            box.setInsertPolicy(ChoiceBox.InsertPolicy.NoInsert)
            # Completing G1 to G10 as it is typed would change the wrong unit.
            box.setCompleter(None)  # type: ignore[arg-type]
            form.addRow(field.title, box)
        form.addRow(self.reading)
        form.addRow(self.buttons)
        self.setMinimumWidth(440)
        self._solved: tuple[Case, Plan] | None = None
        self._fill()

    @property
    def row(self) -> tuple[Cell, ...]:
        texts = (tidy(box.currentText()) for box in self.boxes.values())
        return tuple(
            (name_cell(text) if field.kind is Kind.LABEL else typed(text)) if text else None
            for field, text in zip(self._sheet.fields, texts, strict=True)
        )

    def ask(self) -> tuple[Cell, ...] | None:
        return self.row if is_accepted(self) else None

    def show_row(self, row: Sequence[Cell]) -> None:
        for box, cell in zip(self.boxes.values(), row, strict=True):
            box.setCurrentText(exact_text(cell))

    def compare_with(self, case: Case, plan: Plan) -> None:
        """Also say what this plan has where the pin is."""
        self._solved = case, plan
        self.boxes["value"].setFocus()

    def ends_of(self, period: int) -> tuple[Cell, ...]:
        """With dates where the case has them, so that Next day knows which day the row is for."""
        clock = self._day.clock
        like = clock.day or (clock.start and clock.start.time())
        return tuple(self._day.edge_cell(period + side, like, ending=bool(side)) for side in (0, 1))

    def _fill(self) -> None:
        chooser, ends = self._sheet.fields[0], map(self.ends_of, range(self._day.periods))
        for key, cells in zip(("first", "last"), zip(*ends, strict=True), strict=True):
            self.boxes[key].offer(["", *map(exact_text, cells)])
            self._hint(key, self._sheet.field(key).blank)
        self.boxes[chooser.key].currentTextChanged.connect(self._follow_sheet)
        if "attribute" in self.boxes:
            self.boxes["attribute"].currentTextChanged.connect(self._follow_field)
        self.boxes[chooser.key].offer(list(chooser.choices or ()))
        for box in self.boxes.values():
            box.currentTextChanged.connect(self._read)
        self._read()

    @property
    def _owner(self) -> Sheet | None:
        return referred_sheet(self._sheet, self._sheet.field("name"), exact_text(self.row[0]))

    def _follow_sheet(self) -> None:
        if owner := self._owner:
            self.boxes["name"].offer(filter(None, self._tables[owner].names()))
            if "attribute" in self.boxes:
                outage_first = sorted(owner.changeable, key=lambda field: field is not IN_SERVICE)
                self.boxes["attribute"].offer(field.title for field in outage_first)

    def _follow_field(self, title: str) -> None:
        if self._owner and (field := self._owner.changeable_named(title)):
            unusual_first = ["no", "yes"] if field.default else ["yes", "no"]
            self.boxes["value"].offer(unusual_first if field.kind is Kind.FLAG else [])
            self._hint("value", field.blank)

    def _hint(self, key: str, text: str) -> None:
        if line := self.boxes[key].lineEdit():
            line.setPlaceholderText(text)

    def _as_scheduled(self, span: Span) -> str:
        names = getattr(self._solved[0], span.sheet.part).names if self._solved else ()
        if self._solved is None or span.name not in names:
            return ""
        values = getattr(self._solved[1], span.key)[names.index(span.name), span.during]
        ends = dict.fromkeys(map(words.power, (values.min(), values.max())))
        return f" The schedule has {' to '.join(ends)} there."

    def _read(self) -> None:
        span, problems = read_row(self._tables, self._sheet, self._day, self.row)
        self.accept_button.setEnabled(span is not None)
        set_role(self.reading, "muted" if span else "warning")
        if span is None:
            self.reading.setText(problems[0].text if problems else "")
        elif periods := range(span.periods[0], span.periods[1] + 1):
            times = timetable_of(self._day).span(*span.periods)
            later = " It goes on after this day." * (span.reach[1] >= self._day.periods)
            if span.ends[1] is None and self._sheet is CHANGES:
                later = " It has no end, so Next day keeps it until you give it one."
            text = f"It holds in {period_ranges(periods)}{times and f' ({times})'}.{later}"
            self.reading.setText(text + self._as_scheduled(span))
        else:
            self.reading.setText("It is not on this day, and is kept for the days that it is on.")
