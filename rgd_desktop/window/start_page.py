"""What the window shows with no case open: ways to start, the samples and the recent files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QLabel, QLayout, QPushButton, QSizePolicy, QWidget

from rgd_desktop.about import PRODUCT
from rgd_desktop.locations import sample_paths
from rgd_desktop.preferences import recent_paths
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, panel, vbox
from rgd_desktop.views.widgets.pieces import Card, ElidedLabel, label, push_button, tooltip

_TAGLINE = "Plan tomorrow's dispatch and curtailment so that it holds whatever the wind and sun do."
_DROP_HINT = (
    "Or drop a file here: a workbook, an exported schedule, or a grid model from PSS/E, "
    "PowerWorld, CGMES, MATPOWER, pandapower or PyPSA."
)
_SAMPLE_NOTES = {
    "ieee118_day": "Start here: a day on 118 buses, with 19 units and 3 farms",
    "ieee118_outages": "A dated day with outages, N-1 security, a battery and a DC link",
    "ieee39_paper": "The paper's example: one period, 39 buses and 3 farms",
    "ieee118_farms18": "The 118-bus grid with 18 farms: a longer solve",
    "rts_gmlc_day": "A real windy day: 73 units, with wind, solar and hydro",
    "grid2000": "A large grid: 2,000 buses, 238 units and 6 farms",
}
_MOST_ENTRIES = 6
_WIDEST = 900
_Open = Callable[[Path], None]


class Entry(QPushButton):
    """A file to open: its name, over a line that describes it."""

    def __init__(self, name: str, note: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tooltip(note))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        self.setStyleSheet("QPushButton:!focus { border-color: transparent; }")
        self._column = vbox(on=self, margins=(8, 5, 8, 5), spacing=0)
        for text, role in ((name, "heading"), (note, "muted")):
            line = ElidedLabel(role)
            line.setText(text)
            line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            self._column.addWidget(line)

    def sizeHint(self) -> QSize:
        return self._column.sizeHint()


class _FileList(Card):
    def __init__(self, title: str, empty: str, open_path: _Open) -> None:
        super().__init__()
        self._open = open_path
        self.entries: list[Entry] = []
        self._empty = label(empty, "muted")
        for heading in (label(title, "muted"), self._empty):
            heading.setContentsMargins(8, 4, 8, 4)
            self.column.addWidget(heading)
        self.column.addStretch()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_files(self, files: list[tuple[Path, str, str]]) -> None:
        for entry in self.entries:
            entry.hide()
            entry.deleteLater()
        self.entries = [self._add(*file) for file in files[:_MOST_ENTRIES]]
        self._empty.setVisible(not files)

    def _add(self, path: Path, name: str, note: str) -> Entry:
        entry = Entry(name, note)
        entry.clicked.connect(lambda: self._open(path))
        self.column.insertWidget(self.column.count() - 1, entry)
        return entry


class StartPage(QWidget):
    def __init__(self, starts: dict[str, QAction], open_path: _Open) -> None:
        """`starts` are the page's buttons, by their text. The first is the main one."""
        super().__init__()
        self.buttons = {name: push_button(name, action.trigger) for name, action in starts.items()}
        for name, action in starts.items():
            self.buttons[name].setToolTip(action.toolTip())
        next(iter(self.buttons.values())).setProperty("role", "primary")
        self.samples = _FileList("Samples", "None are installed.", open_path)
        self.recent = _FileList("Recent", "The files that you open will be listed here.", open_path)
        self.samples.show_files(
            [(path, path.stem, _SAMPLE_NOTES.get(path.stem, "")) for path in sample_paths()]
        )
        buttons = hbox(*self.buttons.values(), STRETCH)
        lists, hint = hbox((self.samples, 1), (self.recent, 1)), label(_DROP_HINT, "muted", True)
        content = panel(vbox(2, _masthead(), buttons, lists, hint, 3, spacing=14))
        content.setMaximumWidth(_WIDEST)
        hbox(STRETCH, (content, 1), STRETCH, on=self)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.show_files([(path, path.name, str(path.parent)) for path in recent_paths()])


def _masthead() -> QLayout:
    logo = QLabel()
    logo.setPixmap(icon("rgd").pixmap(56))
    words = vbox(label(PRODUCT, "title"), label(_TAGLINE, "muted", wrap=True), spacing=0)
    return hbox(logo, (words, 1), spacing=14)
