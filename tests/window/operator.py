"""A user at the main window, who does everything through its real controls."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from rgd_desktop.files.schema import SHEETS
from rgd_desktop.window.main_window import MainWindow

PATIENCE = 60_000


def rows_of(table):
    model = table.model()
    columns = range(model.columnCount())
    return [[model.index(r, c).data() for c in columns] for r in range(model.rowCount())]


class Operator:
    def __init__(self, qtbot, pick_path):
        self._qtbot, self._pick_path = qtbot, pick_path
        self.window = MainWindow()
        self.session, self.commands = self.window.session, self.window.commands
        self.editor = self.window.workspace.editor
        self.window.showNormal()
        self.window.resize(1366, self.window.height())
        self.activate()

    @property
    def document(self):
        return self.session.document

    def leave(self):
        self.window.do.shut_down()
        self.window.hide()
        self.window.deleteLater()

    def activate(self):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def wait(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def wait_until_idle(self):
        do = self.window.do
        self.wait(lambda: not (do.opening.activity or do.tasks.activity))
        self.wait(lambda: self.document is None or self.document.is_checked)

    def click(self, widget, point=None):
        assert widget.isVisible()
        assert widget.isEnabled()
        place = widget.rect().center() if point is None else point
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=place)

    def click_tool(self, action, toolbar=None):
        QApplication.processEvents()
        self.click((toolbar or self.window.commands.toolbar).widgetForAction(action))

    def click_row(self, listing, row):
        self.click(listing.viewport(), listing.visualRect(listing.model().index(row, 0)).center())

    def keys(self, sequence):
        self.activate()
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))

    def tab(self, key):
        workspace = self.window.workspace
        bar, page = workspace.tabBar(), workspace.pages[key]
        QApplication.processEvents()
        self.click(bar, bar.tabRect(workspace.indexOf(page)).center())
        self.wait(lambda: getattr(page.content, "settled", True))
        return page.content

    def open(self, path):
        self._pick_path(path)
        self.click_tool(self.commands.open)
        self.wait_until_idle()

    def solve(self):
        before = len(list(self.session.runs))
        self.click_tool(self.commands.solve)
        self.wait(lambda: len(list(self.session.runs)) > before)
        return self.session.shown.result

    def export(self, path):
        self._pick_path(path)
        self.click_tool(self.commands.export)
        self.wait_until_idle()

    def select(self, sheet, row, column):
        self.activate()
        self.tab("case")
        self.click_row(self.editor.sheets, list(SHEETS).index(sheet))
        grid = self.editor.grid
        index = grid.cells.index(row, column)
        grid.scrollTo(index)
        grid.clearSelection()
        self.click(grid.viewport(), grid.visualRect(index).center())
        grid.setFocus()

    def type(self, sheet, row, column, text, enter=True):
        self.select(sheet, row, column)
        for character in text:
            QTest.keyClicks(QApplication.focusWidget(), character)
        if enter:
            QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
            QApplication.processEvents()
            self.wait_until_idle()

    def in_next_dialog(self, act):
        """Call `act(dialog)` once a modal dialog is up."""
        timer = QTimer(self.window, interval=5)

        def look():
            if dialog := QApplication.activeModalWidget():
                timer.stop()
                act(dialog)

        timer.timeout.connect(look)
        timer.start()

    def read_message(self):
        """The text of the message on screen, which is then closed."""
        self.wait(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox))
        box = QApplication.activeModalWidget()
        assert box.textFormat() == Qt.TextFormat.PlainText
        text = box.text()
        box.close()
        return text
