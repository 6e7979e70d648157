"""Build the wheel, install it, and use its `rgd` from another folder.

Run it with an environment's Python: the wheel borrows that environment's dependencies.
"""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
import zipfile
from pathlib import Path

from environment import ROOT, packages, program, write_path_file

PAPER_COST = 9685.671
FIND_ICONS_AND_SAMPLES = """
import sys
from pathlib import Path
import rgd_desktop, solver
from PySide6.QtWidgets import QApplication
from rgd_desktop.locations import sample_paths
from rgd_desktop.views.theme import icon

application = QApplication(["rgd", "-platform", "offscreen"])
assert not icon("rgd").pixmap(32).isNull(), "The icons are missing."
for path in (rgd_desktop.__file__, solver.__file__, *sample_paths()):
    assert Path(path).resolve().is_relative_to(Path(sys.prefix).resolve()), f"{path} is outside."
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], check=True)
        (wheel,) = scratch.glob("*.whl")
        check_contents(wheel)
        folder = borrowing_environment(scratch / "venv")
        into = ["--python", program(folder, "python"), "install", "--no-deps", "--ignore-installed"]
        subprocess.run([*pip, *into, wheel], check=True)
        check_use(folder, scratch)
    print(f"{wheel.name} installs and works from another folder.")


def check_contents(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        top = {name.partition("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    if top != {"solver", "rgd_desktop"}:
        sys.exit(f"The wheel adds {sorted(top)} to site-packages.")


def borrowing_environment(folder: Path) -> Path:
    venv.create(folder, symlinks=os.name != "nt")
    # Python does not follow the .pth files of a folder added this way, so the clone stays out.
    write_path_file(packages(folder) / "borrowed.pth", sysconfig.get_path("purelib"))
    return folder


def check_use(folder: Path, elsewhere: Path) -> None:
    def run(name: str, *words: str) -> str:
        return subprocess.check_output([program(folder, name), *words], cwd=elsewhere, text=True)

    print(run("rgd", "--version"), end="")
    answer = run("rgd", "solve", "ieee39_paper", "--gap", "1e-7", "-o", "schedule.xlsx", "--json")
    if abs(json.loads(answer)["total_cost"] - PAPER_COST) > 0.01:
        sys.exit(f"The paper's example came out as {answer}")
    run("rgd", "verify", "ieee39_paper", "schedule.xlsx")
    run("python", "-c", FIND_ICONS_AND_SAMPLES)


if __name__ == "__main__":
    main()
