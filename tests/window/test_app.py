import subprocess
import sys

# The real entry point, which owns its application, solves its argument and is closed meanwhile.
SCRIPT = """
import sys
from pathlib import Path
from rgd_desktop.window import app

start_window = app.start_window

def start_and_drive(application, path):
    window = start_window(application, path)
    window.session.opened.connect(lambda: app.QTimer.singleShot(0, window.do.solving.solve))
    window.do.solving.started.connect(lambda: (print(window.windowTitle()), window.close()))
    return window

app.start_window = start_and_drive
print(*(name for name in ("scipy", "networkx", "cvxpy", "openpyxl") if name in sys.modules))
sys.exit(app.run_window(Path(sys.argv[1])))
"""


def test_the_application_starts_light_opens_its_argument_and_ends_cleanly(case_file):
    command = [sys.executable, "-u", "-X", "utf8", "-c", SCRIPT, case_file]
    ended = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert ended.stdout.splitlines() == ["", "two buses.xlsx – RGD Desktop"]
    assert ended.returncode == 0
    assert "Traceback" not in ended.stderr
