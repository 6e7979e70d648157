"""The question that Next day and Re-plan ask: which files hold the new forecast and demand?"""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QListWidget, QWidget

from rgd_desktop.views.widgets.file_dialogs import TABLE_FILES, choose_file
from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.messages import Question
from rgd_desktop.views.widgets.pieces import ChoiceBox, label, push_button


class NewSeriesDialog(Question):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        explanation: str,
        paths: Sequence[Path],
        periods: Sequence[str] = (),
    ) -> None:
        """With `periods`, the user also chooses one of them."""
        super().__init__(parent, title, title)
        self.paths, self.is_changed = list(paths), False
        self.files, self.period = QListWidget(), ChoiceBox("First period that may change", periods)
        self.files.setAccessibleName("Files")
        self.files.setFixedHeight(5 * self.fontMetrics().height())
        self.add_button = push_button("&Add a file…", self._add)
        self.clear_button = push_button("C&lear", lambda: self._set([]))
        self.commit = QCheckBox("&Commit the units before solving")
        row = hbox((label("New forecast and demand:"), 1), self.add_button, self.clear_button)
        intro = label(explanation, wrap=True)
        vbox(intro, self.period, row, self.files, self.commit, self.buttons, on=self)
        self.period.setVisible(bool(periods))
        self.setMinimumWidth(560)
        self._list()

    def _add(self) -> None:
        if path := choose_file(self, "New forecast and demand", TABLE_FILES):
            # The first file that is chosen takes the place of the remembered ones.
            self._set([*self.paths, path] if self.is_changed else [path])

    def _set(self, paths: list[Path]) -> None:
        self.paths, self.is_changed = list(dict.fromkeys(paths)), True
        self._list()

    def _list(self) -> None:
        self.files.clear()
        names = [f"{path.name}, in {path.parent}" for path in self.paths]
        self.files.addItems(names or ["None: the series stay as they are."])
        self.files.setEnabled(bool(names))
