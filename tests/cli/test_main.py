import json
import signal
import subprocess
import sys

import highspy
import numpy as np
import pytest

from rgd_desktop import __version__, desktop
from rgd_desktop.cli import terminal
from rgd_desktop.cli.main import COMMANDS, main
from rgd_desktop.log import log_path


def test_version_names_the_product_and_highs(capsys):
    assert main(["--version"]) == 0
    expected = f"RGD Desktop {__version__} (HiGHS {highspy.Highs().version()})\n"
    assert capsys.readouterr().out == expected


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_explains_itself(command, capsys):
    with pytest.raises(SystemExit) as ended:
        main([command, "--help"])
    assert ended.value.code == 0 and f"usage: rgd {command}" in capsys.readouterr().out


def test_a_mistyped_command_gets_a_hint(capsys):
    assert main(["slove", "day.xlsx"]) == 2
    assert "Did you mean solve?" in capsys.readouterr().err


def test_with_no_display_the_case_is_solved_in_the_terminal(monkeypatch, capsys):
    monkeypatch.setattr(desktop, "has_display", lambda: False)
    assert main(["ieee39_paper"]) == 0
    shown = capsys.readouterr()
    assert "no display" in shown.err and "$9,685." in shown.out


def test_a_missing_system_library_is_advice_and_no_crash(monkeypatch, capsys):
    monkeypatch.setattr(desktop, "missing", lambda _: desktop.X11_LIBRARIES[2:3])
    assert main([]) == 1
    assert "libxcb-cursor" in capsys.readouterr().err


def test_an_unexpected_error_is_logged_and_explained(monkeypatch, capsys):
    monkeypatch.setattr("rgd_desktop.cli.solve.solve", lambda *_, **__: 1 / 0)
    assert main(["solve", "ieee39_paper", "--json"]) == 70
    shown = capsys.readouterr()
    assert json.loads(shown.out)["status"] == "error"
    assert str(log_path()) in shown.err and "Traceback" not in shown.err
    assert "ZeroDivisionError" in log_path().read_text()


def test_json_is_strict(capsys):
    terminal.print_json({"a": np.array([np.nan, 1.5]), "b": (-np.inf, np.int64(2))})
    assert capsys.readouterr().out == '{"a": [null, 1.5], "b": [null, 2]}\n'


def test_ctrl_c_asks_once_and_then_quits(monkeypatch):
    before = signal.getsignal(signal.SIGINT)
    with terminal.stop_on_interrupt() as stop:
        assert not stop()
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        assert stop()
        monkeypatch.setattr(terminal, "_ECHO_SECONDS", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


def test_the_commands_and_the_python_interface_load_no_qt(tmp_path):
    script = """
import sys, rgd_desktop
from rgd_desktop.cli.main import main
assert "numpy" not in sys.modules
assert main(["solve", "ieee39_paper", "-o", "s.xlsx"]) == 0
assert main(["check", "ieee39_paper"]) == main(["verify", "ieee39_paper", "s.xlsx"]) == 0
rgd_desktop.read_schedule("s.xlsx")
assert not {"PySide6", "pyqtgraph"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
