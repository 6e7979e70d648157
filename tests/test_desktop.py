import sys

import pytest

from rgd_desktop import desktop
from rgd_desktop.cli.main import main

ABSENT = desktop.Library("libnot-there.so.0", "libnot-there0", "not-there")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack these")


@linux_only
@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, False),
        ({"DISPLAY": ""}, False),
        ({"QT_QPA_PLATFORM": "xcb"}, False),
        ({"WAYLAND_DISPLAY": "no-such-socket"}, False),
        ({"QT_QPA_PLATFORM": "offscreen"}, True),
        ({"QT_QPA_PLATFORM": "wayland;offscreen"}, True),
    ],
)
def test_a_display_is_one_that_answers(monkeypatch, variables, expected):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert desktop.has_display() is expected


@linux_only
def test_only_what_cannot_be_loaded_is_missing():
    assert desktop.missing([*desktop.QT_LIBRARIES, ABSENT]) == [ABSENT]


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libnot-there0"),
        ("dnf", "sudo dnf install -y 'libnot-there.so.0()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm not-there"),
        ("other", "your system's package manager"),
    ],
)
def test_the_advice_is_a_command_to_paste(monkeypatch, manager, command):
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == manager)
    monkeypatch.setattr(desktop, "is_root", lambda: False)
    assert command in desktop.advice([ABSENT])


def test_qt_that_does_not_load_is_explained(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    assert main([]) == 1
    assert "Qt did not load" in capsys.readouterr().err
    monkeypatch.setattr(sys, "platform", "win32")
    advice = desktop.why_qt_failed(ImportError("DLL load failed"))
    assert "DLL load failed" in advice and "Visual C++" in advice
