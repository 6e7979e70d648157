"""The two history files, and which of their columns is which renewable."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from rgd_desktop.files.importers.history import HistoryFile
from rgd_desktop.files.past import read_history_file, sheet_choices
from rgd_desktop.views.widgets.file_dialogs import TABLE_FILES, choose_file
from rgd_desktop.views.widgets.layouts import hbox
from rgd_desktop.views.widgets.pieces import ChoiceBox, ElidedLabel, label, push_button, tooltip
from rgd_desktop.worker import Job, Worker
from solver.data.case import Case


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
