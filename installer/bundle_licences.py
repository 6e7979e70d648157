"""Gathering the licence of everything that the bundle really contains."""

import re
import shutil
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from bundle_contents import Entry
from debian_package import carried_packages

_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_QT_DISTRIBUTIONS = ("pyside6_essentials", "shiboken6")
"""Their wheels carry no licence text, so installer/licences has it."""


def collect(entries: list[Entry], folder: Path) -> None:
    shutil.copytree(Path(__file__).with_name("licences"), folder / "Qt")
    _copy(_python_licence(), folder / "Python" / "LICENSE.txt")
    index = [f"Python {sys.version.split()[0]}: PSF-2.0"]
    for distribution in _distributions({Path(source) for _, source, _ in entries}):
        _copy_licences(distribution, folder / distribution.name)
        index.append(f"{distribution.name} {distribution.version}: {_licence_name(distribution)}")
    for package in carried_packages(folder.parent):
        _copy(Path("/usr/share/doc", package, "copyright"), folder / package / "copyright")
        index.append(f"{package}: see its folder")
    heading = (
        "RGD Desktop contains this software. The licences are in the folders beside this file."
    )
    (folder / "INDEX.txt").write_text("\n".join([heading, "", *index, ""]), encoding="utf-8")


def _distributions(sources: set[Path]) -> list[metadata.Distribution]:
    def is_bundled(distribution: metadata.Distribution) -> bool:
        files = distribution.files or []
        # PyInstaller's own part is the program that starts Python.
        return distribution.name == "pyinstaller" or any(f.locate() in sources for f in files)

    return sorted(filter(is_bundled, metadata.distributions()), key=lambda d: d.name.lower())


def _copy_licences(distribution: metadata.Distribution, folder: Path) -> None:
    texts = [
        file
        for file in distribution.files or []
        if _LICENCE_NAME.search(file.as_posix()) and file.suffix not in (".py", ".pyc", ".pyi")
    ]
    if not texts and distribution.name.lower() not in _QT_DISTRIBUTIONS:
        sys.exit(f"{distribution.name} carries no licence text. Add it to installer/licences.")
    for file in texts:
        _copy(Path(str(file.locate())), folder / "-".join(file.parts[1:]).removeprefix("licenses-"))


def _licence_name(distribution: metadata.Distribution) -> str:
    fields = distribution.metadata
    stated = fields.get("License-Expression") or fields.get("License") or ""
    return stated if 0 < len(stated) < 100 and "\n" not in stated else "see its folder"


def _python_licence() -> Path:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    return next(file for place in places if (file := place / "LICENSE.txt").exists())


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
