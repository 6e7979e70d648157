"""Bands from history: Lower, Upper and both budgets from past forecasts and actuals."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QLayout, QWidget

from rgd_desktop.dialogs.edit import Edit, EditDialog
from rgd_desktop.files.edits import with_bands
from rgd_desktop.files.importers.history import HistoryFile
from rgd_desktop.files.past import (
    fit_history,
    match_columns,
    read_history_file,
    shared_columns,
    sheet_choices,
)
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting import palette
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.columns import text_columns
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.widgets.file_dialogs import TABLE_FILES, choose_file
from rgd_desktop.views.widgets.layouts import add, hbox, vbox
from rgd_desktop.views.widgets.pieces import (
    ChoiceBox,
    ElidedLabel,
    label,
    push_button,
    scrolling,
    tooltip,
)
from rgd_desktop.views.widgets.table import Table
from rgd_desktop.worker import Job, Worker
from solver.bands import COVERAGE_RANGE, BandFit, Target
from solver.data.case import Case

_TARGETS = {"of farm-periods": Target.FARM_PERIODS, "of whole days": Target.DAYS}
_TARGET_HELP = (
    "Farm-periods: the share of single readings inside the band.\n"
    "Whole days: the share of days on which every farm stays inside its band and both budgets "
    "hold. Those are the days that a robust schedule is sure to cover, and the band is far wider."
)


class BandsDialog(EditDialog):
    def __init__(self, parent: QWidget | None, tables: CaseTables, case: Case) -> None:
        super().__init__(parent, "Bands from history", tables, case)
        self.resize(1240, 660)
        self.fit: BandFit | None = None
        add(self.body, hbox((self._input_side(), 1), (self._result_side(), 2), spacing=16))
        self.use_button = self.add_button("&Use this band", self._use, "primary")
        self.add_button("Cancel", self.reject)
        self.worker.succeeded.connect(self._show_fit)
        self._files_changed()

    def _input_side(self) -> QLayout:
        self.forecasts = HistoryPicker(self.case, "forecast")
        self.actuals = HistoryPicker(self.case, "actual")
        for picker in (self.forecasts, self.actuals):
            picker.changed.connect(self._files_changed)
            self.finished.connect(picker.worker.abandon)
        self.coverage = QDoubleSpinBox(suffix=" %", decimals=1)
        self.coverage.setAccessibleName("Coverage")
        self.coverage.setKeyboardTracking(False)
        self.coverage.setRange(*(100 * share for share in COVERAGE_RANGE))
        self.coverage.setValue(90)
        self.target = Choice("Coverage of", list(_TARGETS))
        self.target.setToolTip(tooltip(_TARGET_HELP))
        self.columns = ColumnChoices(self.case.renewables.names)
        for changed in (self.coverage.valueChanged, self.target.activated, self.columns.changed):
            changed.connect(self._refit)
        form = QFormLayout()
        form.addRow("Past &forecasts", self.forecasts)
        form.addRow("Past &actuals", self.actuals)
        form.addRow("Coverage", hbox(self.coverage, (self.target, 1)))
        self.table = Table()
        columns = label("Each renewable's column", "heading"), (scrolling(self.columns), 2)
        return vbox(form, *columns, label("On the days held out", "heading"), (self.table, 3))

    def _result_side(self) -> QLayout:
        self.farm = Choice("In the chart", ["All renewables", *self.case.renewables.names])
        self.farm.activated.connect(self._draw)
        self.chart, self.notes = ChartFrame(), label(role="muted", wrap=True)
        return vbox(self.farm, (self.chart, 1), self.notes)

    def _files_changed(self) -> None:
        forecasts, actuals = self.forecasts.file, self.actuals.file
        if forecasts and actuals:
            matched = match_columns(self.case, forecasts, actuals)
            self.columns.offer(shared_columns(forecasts, actuals), matched)
        else:
            self.columns.offer([], {})
        self._refit()

    def _refit(self) -> None:
        self.worker.abandon()
        self._show_fit(None)
        case, forecasts, actuals = self.case, self.forecasts.file, self.actuals.file
        if error := self.forecasts.error or self.actuals.error:
            self.show_failure(error)
        elif self.forecasts.worker.busy or self.actuals.worker.busy:
            self.banner.say(
                "info", "Reading", "A year of five-minute readings takes a few seconds."
            )
        elif forecasts and actuals:
            self.banner.say("info", "Setting the band", "Pairing each forecast with its actual…")
            share, target = self.coverage.value() / 100, _TARGETS[self.target.currentText()]
            columns = self.columns.chosen()
            self.worker.start(
                lambda _: fit_history(case, forecasts, actuals, columns, share, target)
            )
        else:
            layout = "Each has a time and, in MW, a column for each farm. Their steps may differ."
            self.banner.say("info", "Choose a file of past forecasts and one of actuals", layout)

    def _show_fit(self, fit: BandFit | None) -> None:
        self.fit = fit
        self.use_button.setEnabled(fit is not None)
        self.notes.setText(" ".join(fit.notes) if fit else "")
        rows = fit.comparison(self.case) if fit else []
        self.table.show_columns(text_columns(("", "New", "Present"), rows))
        self._draw()
        if fit is not None:
            new = fit.held_out
            headline = (
                f"It covers {new.farm_periods:.1%} of farm-periods and {new.days:.1%} of whole days"
            )
            present = f"The present band covers {fit.present.farm_periods:.1%} of farm-periods."
            self.banner.say("info", headline, f"{fit.basis} {present}")

    def _draw(self) -> None:
        self.chart.show_chart(band_chart(self.case, self.fit, self.farm.currentIndex() - 1))

    def _use(self) -> None:
        if self.fit is not None:
            self.answer(Edit("Bands from history", with_bands(self.tables, self.fit)))


def band_chart(case: Case, fit: BandFit | None, farm: int) -> Chart:
    """The case's day with both bands: one farm's, or with −1 the sum of all."""
    rows = slice(None) if farm < 0 else slice(farm, farm + 1)

    def band(name: str, banded: Case, colour: str, dashed: bool) -> Series:
        lower, upper = (edge[rows] for edge in (banded.renewables.lower, banded.renewables.upper))
        return Series(name, upper.sum(axis=0), Mark.BAND, colour, lower.sum(axis=0), dashed)

    series = [
        band("Present band", case, palette.ORANGE, dashed=True),
        Series("Forecast", case.renewables.forecast[rows].sum(axis=0), Mark.STEPS, palette.INK),
    ]
    if fit is not None:
        series.insert(0, band("New band", fit.case, palette.BLUE, dashed=False))
    return Chart(
        title="The band round this case's forecast",
        x=DayAxis.of(case),
        series=tuple(series),
        y_label="Output",
    )


class Choice(ChoiceBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling down the list of renewables must not change their columns."""
        event.ignore()


class HistoryPicker(QWidget):
    """Chooses one file, and a sheet if it has several, and reads it in the background."""

    changed = Signal()

    def __init__(self, case: Case, kind: str) -> None:
        """`kind` is "forecast" or "actual"."""
        super().__init__()
        self._case, self._kind = case, kind
        self._path = Path()
        self.file: HistoryFile | None = None
        self.error: Exception | None = None
        self.worker = Worker(self, progressed=self._offer_sheets, succeeded=self._set)
        self.worker.failed.connect(lambda error: self._set(None, error))
        self.button = push_button("Choose…", self._choose)
        self.button.setAccessibleName(f"Choose the past {kind}s")
        self.setFocusProxy(self.button)
        self._name = ElidedLabel("muted")
        self.sheets = Choice("Sheet")
        self.sheets.textActivated.connect(self._read)
        hbox(self.button, (self._name, 1), self.sheets, on=self, margins=0)
        self.sheets.hide()

    def _choose(self) -> None:
        if path := choose_file(self, f"Past {self._kind}s", TABLE_FILES):
            self._path = path
            self._name.setText(path.name)
            self._name.setToolTip(tooltip(str(path)))
            self.sheets.hide()
            self._read(None)

    def _read(self, sheet: str | None) -> None:
        path, case, kind = self._path, self._case, self._kind

        def read(job: Job) -> HistoryFile:
            chosen = sheet
            if sheet is None and (names := sheet_choices(path)):
                chosen = next((name for name in names if kind in name.casefold()), names[0])
                job.report((names, chosen))
            return read_history_file(path, case, chosen)

        self.worker.start(read)
        self._set(None)

    def _offer_sheets(self, offer: tuple[list[str], str]) -> None:
        self.sheets.offer(*offer)
        self.sheets.show()

    def _set(self, file: HistoryFile | None, error: Exception | None = None) -> None:
        self.file, self.error = file, error
        self.changed.emit()


class ColumnChoices(QWidget):
    """For each renewable, its column in both files, or none."""

    changed = Signal()

    def __init__(self, farms: Sequence[str]) -> None:
        super().__init__()
        self.boxes = {farm: Choice(farm) for farm in farms}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for farm, box in self.boxes.items():
            box.activated.connect(self.changed)
            form.addRow(label(farm), box)

    def offer(self, columns: Sequence[str], matched: Mapping[str, str]) -> None:
        for farm, box in self.boxes.items():
            box.offer(["No history: keep its band", *columns])
            box.setCurrentIndex(1 + columns.index(matched[farm]) if farm in matched else 0)
            box.setEnabled(bool(columns))

    def chosen(self) -> dict[str, str]:
        return {
            farm: box.currentText() for farm, box in self.boxes.items() if box.currentIndex() > 0
        }
