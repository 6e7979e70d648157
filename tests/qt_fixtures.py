"""Fixtures that every test with a `qtbot` gets. tests/conftest.py loads them as a plugin."""

import gc

import pytest


@pytest.fixture(autouse=True)
def _guard_qt_test(request):
    """Collect garbage only on the GUI thread, as the product does, and fail on a leftover thread.

    Settings need nothing here: they are a file in the user's folder, which conftest isolates.
    """
    if "qtbot" not in request.fixturenames:
        yield
        return
    from rgd_desktop.worker import finish_all_work

    gc.disable()
    yield
    ended = finish_all_work(seconds=10)
    gc.enable()
    assert ended, "A background job ignored its stop signal."


@pytest.fixture
def pick_path(qtbot, monkeypatch):
    """`pick_path(path)` answers the next file dialog. With no answer waiting, one is cancelled."""
    from PySide6.QtWidgets import QFileDialog

    answers = []

    def answer(*_):
        return str(answers.pop(0)) if answers else ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (answer(), ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (answer(), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", answer)
    return answers.append


@pytest.fixture
def press(qtbot):
    """`press("Save")` clicks that button of the next message box, and returns the texts seen."""
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication, QMessageBox

    waiting, seen = [], []

    def click():
        box = QApplication.activeModalWidget()
        if waiting and isinstance(box, QMessageBox):
            seen.append(box.text())
            buttons = {button.text().replace("&", ""): button for button in box.buttons()}
            if waiting[0] in buttons:
                buttons[waiting.pop(0)].click()
            else:
                box.close()

    def expect(label):
        waiting.append(label)
        return seen

    timer = QTimer(interval=5)
    timer.timeout.connect(click)
    timer.start()
    yield expect
    timer.stop()
    assert not waiting, f"No message box offered {waiting}. Seen: {seen}"
