"""Build the stand-alone bundle, and from it this platform's installer, in dist/.

Everything is built in an environment of its own, from the pinned versions.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import debian_package
import environment
from environment import ROOT, say

from rgd_desktop.about import VERSION
from rgd_desktop.desktop import QT_LIBRARIES, WAYLAND_LIBRARIES, X11_LIBRARIES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    parser.add_argument("--work", type=Path, default=ROOT / "build", metavar="FOLDER")
    arguments = parser.parse_args()
    output, work = arguments.output.resolve(), arguments.work.resolve()
    bundle = freeze(output, work)
    for product in (bundle, *package(bundle, work)):
        say(f"{product}: {megabytes(product):.0f} MB")


def freeze(output: Path, work: Path) -> Path:
    python = environment.prepare(work / "venv", "bundle")
    environment.require_libraries(QT_LIBRARIES + X11_LIBRARIES + WAYLAND_LIBRARIES)
    recipe = ROOT / "installer" / "rgd.spec"
    folders = ["--distpath", output, "--workpath", work / "pyinstaller"]
    subprocess.run([python, "-m", "PyInstaller", "--noconfirm", *folders, recipe], check=True)
    return output / "rgd-desktop"


def package(bundle: Path, work: Path) -> list[Path]:
    if os.name == "nt" and shutil.which("iscc"):
        recipe = ROOT / "installer" / "windows" / "rgd-desktop.iss"
        values = [f"/DVersion={VERSION}", f"/DBundle={bundle}", f"/O{bundle.parent}"]
        subprocess.run(["iscc", *values, recipe], check=True)
        return [bundle.parent / f"rgd-desktop-{VERSION}-setup.exe"]
    if shutil.which("dpkg-shlibdeps"):
        return [debian_package.build(bundle, work / "deb")]
    tool = "Inno Setup" if os.name == "nt" else "Debian's dpkg-dev"
    say(f"{tool} is not installed, so the bundle is packed as an archive, not as an installer.")
    stem = bundle.parent / f"rgd-desktop-{VERSION}-{sys.platform}"
    kind = "zip" if os.name == "nt" else "xztar"
    return [Path(shutil.make_archive(str(stem), kind, bundle.parent, bundle.name))]


def megabytes(path: Path) -> float:
    return sum(part.lstat().st_size for part in (path, *path.rglob("*"))) / 1e6


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"The build failed: see the message above. ({failure})")
