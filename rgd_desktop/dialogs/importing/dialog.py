"""The import dialog. Each answer changes the mapping, and the file is then read again with it."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QDate, QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QDateEdit, QDialog, QTabWidget, QWidget

from rgd_desktop.dialogs.importing.choices import MissingValues
from rgd_desktop.dialogs.importing.preview import TotalsPanel
from rgd_desktop.dialogs.importing.sheets import SheetsPanel
from rgd_desktop.files.case import build_case
from rgd_desktop.files.case.offers import with_offers_read
from rgd_desktop.files.case.profiles import with_readings
from rgd_desktop.files.case.reading import settled_tables
from rgd_desktop.files.case.remembered import remember, remembered_mapping
from rgd_desktop.files.importers.interpret import Reading, interpret
from rgd_desktop.files.importers.mapping import Mapping, load_mapping, save_mapping
from rgd_desktop.files.importers.pairing import labels_in_time
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.periods import read_clock
from rgd_desktop.files.problems import CaseError, Problem, Severity, by_severity, has_errors, tally
from rgd_desktop.files.schema import DEMAND
from rgd_desktop.files.sheets import Source, read_source
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.widgets.file_dialogs import choose_file, choose_target
from rgd_desktop.views.widgets.items import ProblemList
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, vbox
from rgd_desktop.views.widgets.messages import show_error
from rgd_desktop.views.widgets.pieces import label, named, push_button
from rgd_desktop.worker import Worker
from solver.errors import UserError
from solver.words import counted

_MAPPING_FILES = "Mapping (*.json)"


@dataclass(frozen=True)
class _Outcome:
    source: Source
    reading: Reading
    tables: CaseTables | None
    """The case, once nothing is left to answer."""
    problems: tuple[Problem, ...]
    totals: list[tuple[str, str]]
    day: dt.date | None


def _read(
    path: Path,
    source: Source | None,
    mapping: Mapping | None,
    day: dt.date | None,
    base: CaseTables | None,
    offers: bool,
) -> _Outcome:
    source = source or read_source(path)
    mapping = mapping or remembered_mapping(source, path if base else None)
    reading = interpret(source, mapping, day, base, offers=offers, ask_all=True)
    if reading.dates and day is None:
        return _read(path, source, mapping, _likely_day(reading.dates, base), base, offers)
    try:
        if base and offers:
            tables = with_offers_read(base, reading, path)
        else:
            tables = with_readings(base, {path: reading}) if base else settled_tables(reading)
        found = build_case(tables)[1]
    except CaseError as error:
        tables, found = None, error.problems
    problems = by_severity(problem for problem in found if problem not in reading.questions)
    return _Outcome(source, reading, tables, problems, totals(tables or reading.tables), day)


def _likely_day(dates: tuple[dt.date, dt.date], base: CaseTables | None) -> dt.date:
    """Tomorrow, or else the day after the case's own, or else the first."""
    own = read_clock(labels_in_time(base, base[DEMAND])).date if base else None
    days = (day + dt.timedelta(days=1) for day in (dt.date.today(), own) if day)
    return next((day for day in days if dates[0] <= day <= dates[1]), dates[0])


class ImportDialog(QDialog):
    """After it is accepted, `tables` has the case.

    With `base`, it loads series into that case, or with `offers` data for its units.
    """

    def __init__(
        self,
        path: Path,
        parent: QWidget | None = None,
        base: CaseTables | None = None,
        *,
        offers: bool = False,
    ) -> None:
        super().__init__(parent)
        self.tables: CaseTables | None = None
        self._path, self._mapping, self._base, self._offers = path, Mapping(), base, offers
        self.totals = TotalsPanel()
        self._outcome: _Outcome | None = None
        self.sheets, self.values = SheetsPanel(), MissingValues()
        self.problems, self.day = ProblemList("Problems and conversions"), QDateEdit()
        self.status, (self.day_name, _) = label("Reading…", "heading"), named("&Day", self.day)
        self.by_number = QCheckBox("Match &buses by their number")
        self.load_button = push_button("&Load mapping…", self._load_mapping)
        self.save_button = push_button("S&ave mapping…", self._save_mapping)
        self.import_button = push_button("Import", self._finish, "primary")
        self.setWindowTitle(f"Import {path.name}")
        self._lay_out()
        self.worker = Worker(self, succeeded=self._show, failed=self._fail)
        self._connect()
        self._start(None)

    def _lay_out(self) -> None:
        self.resize(1180, 700)
        self.day.setDisplayFormat("yyyy-MM-dd")
        self.day.setCalendarPopup(True)
        self.day.setKeyboardTracking(False)
        self.by_number.setToolTip("Takes node012 and Bus 12 for the same bus.")
        tabs = QTabWidget()
        tabs.addTab(self.problems, "Problems and conversions")
        tabs.addTab(self.values, "Values that the file lacks")
        tabs.setTabVisible(1, self._base is None)
        for part in (self.totals, tabs):
            part.setFixedHeight(215)
        top = hbox((self.status, 1), self.day_name, self.day, self.by_number)
        cancel = push_button("Cancel", self.reject)
        foot = hbox(self.load_button, self.save_button, STRETCH, cancel, self.import_button)
        vbox(top, (self.sheets, 1), hbox((self.totals, 1), (tabs, 1)), foot, on=self)
        self.day_name.hide()
        self.day.hide()

    def _connect(self) -> None:
        self.finished.connect(self.worker.abandon)
        self.sheets.changed.connect(lambda sheet: self._start(self._mapping.with_sheet(sheet)))
        self.values.changed.connect(lambda *given: self._start(self._mapping.with_value(*given)))
        self.day.dateChanged.connect(lambda: self._start(self._mapping))
        self.by_number.clicked.connect(
            lambda is_on: self._start(replace(self._mapping, buses_by_number=is_on))
        )

    def _start(self, mapping: Mapping | None) -> None:
        self._mapping = mapping or self._mapping
        self.import_button.setEnabled(False)
        self.save_button.setEnabled(False)
        path, source = self._path, self._outcome.source if self._outcome else None
        day = None if self.day.isHidden() else dt.date(*self.day.date().getDate())
        self.worker.start(lambda _: _read(path, source, mapping, day, self._base, self._offers))

    def _show(self, outcome: _Outcome) -> None:
        self._outcome, reading = outcome, outcome.reading
        self._mapping = reading.mapping
        self.sheets.show_reading(outcome.source, reading)
        self.values.show_values(reading.mapping.values)
        self.by_number.setChecked(reading.mapping.buses_by_number)
        self._show_day(outcome)
        self.problems.show_problems(outcome.problems)
        self.status.setText(_status(outcome))
        self.totals.show_totals(outcome.totals)
        self.import_button.setEnabled(outcome.tables is not None)
        self.save_button.setEnabled(True)

    def _show_day(self, outcome: _Outcome) -> None:
        for widget in (self.day_name, self.day):
            widget.setVisible(outcome.reading.dates is not None)
        if outcome.reading.dates and outcome.day:
            first, last, day = (
                QDate(d.year, d.month, d.day) for d in (*outcome.reading.dates, outcome.day)
            )
            with QSignalBlocker(self.day):
                self.day.setDateRange(min(first, day), max(last, day))
                self.day.setDate(day)

    def _fail(self, error: Exception) -> None:
        self.status.setText("The file cannot be read this way.")
        show_error(self, error)

    def _load_mapping(self) -> None:
        if path := choose_file(self, "Load mapping", _MAPPING_FILES):
            self._attempt(lambda: self._start(load_mapping(path)))

    def _save_mapping(self) -> None:
        if path := choose_target(self, "Save mapping", f"{self._path.stem}.json", _MAPPING_FILES):
            self._attempt(lambda: save_mapping(self._mapping, path, keep=(self._path,)))

    def _finish(self) -> None:
        if (outcome := self._outcome) and outcome.tables:
            self.tables = outcome.tables
            try:
                remember(outcome.source, self._mapping, self._path if self._base else None)
            except UserError as error:
                lost = Problem(Severity.WARNING, "The mapping is not remembered.", str(error))
                self.tables = self.tables.with_notes([lost])
            self.accept()

    def _attempt(self, act: Callable[[], None]) -> None:
        try:
            act()
        except UserError as error:
            show_error(self, error)


def _status(outcome: _Outcome) -> str:
    if questions := len(outcome.reading.questions):
        return f"{counted(questions, 'question')} to answer: correct or confirm each suggestion."
    if outcome.tables is None:
        return "The layout is not complete yet: see the errors below."
    if has_errors(outcome.problems):
        return f"Ready to import, with {tally(outcome.problems)} to mend here or in the editor."
    if outcome.reading.dates:
        return "The file holds many days. Choose one, check its totals, and import it."
    return "Ready to import. Check the totals first."
