"""What goes into the bundle and what stays out. PyInstaller's recipe calls this."""

import re
import sys
from pathlib import Path, PurePath

Entry = tuple[str, str, str]
"""PyInstaller's record of a file: its place in the bundle, its source and its kind."""

QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets")
"""pyqtgraph imports the last two whether or not it draws with them."""

UNUSED_MODULES = [
    *("PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtPrintSupport", "PySide6.QtTest"),
    *("PySide6.QtUiTools", "pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter"),
    # cvxpy's other solvers and its nonlinear engine, 240 MB that it loads only when asked to.
    *("scs", "osqp", "sparsediffpy", "cvxpy.tests"),
    *("dask", "distributed", "setuptools", "pip", "tkinter", "curses", "readline"),
]

UNSEEN_MODULES = ["tzdata"]
"""Imported by name: Python takes its time zones from there when the system has none."""

_QT_LIBRARIES = (*QT_MODULES, "DBus", "XcbQpa", "WaylandClient")
_QT_PLUGINS = re.compile(
    r"(lib)?(q(windows|modernwindowsstyle|cocoa|macstyle|xcb|wayland|offscreen|svg|svgicon|ico)"
    r"|qxdgdesktopportal|(compose|ibus)platforminputcontextplugin|xdg-shell|bradient)\."
)
# Python's own needs, and the X11 helpers that a desktop may lack. The rest of the desktop
# (graphics, fonts, the C++ runtime) must be the host's, or its drivers may fail to load.
CARRIED_SYSTEM_LIBRARIES = re.compile(
    r"lib(python|ffi|ssl|crypto|bz2|lzma|expat|sqlite3"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|util))"
)


def own_modules(root: Path) -> list[str]:
    files = [file for name in ("solver", "rgd_desktop") for file in (root / name).rglob("*.py")]
    names = (".".join(file.relative_to(root).with_suffix("").parts) for file in files)
    return [name.removesuffix(".__init__") for name in names if not name.endswith("__main__")]


def own_data(root: Path) -> list[tuple[str, str]]:
    samples = [
        file for kind in ("*.xlsx", "*.csv", "*.md") for file in (root / "sample_data").rglob(kind)
    ]
    resources = (str(root / "resources"), "rgd_desktop/resources")
    places = (f"rgd_desktop/{file.parent.relative_to(root).as_posix()}" for file in samples)
    return [resources, *zip(map(str, samples), places, strict=True)]


def without_unused(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    return [*filter(_is_used, binaries)], [*filter(_is_used, datas)]


def _is_system_library(entry: Entry) -> bool:
    _, source, kind = entry
    return (
        kind == "BINARY" and source.startswith(("/lib", "/usr/lib")) and "-packages" not in source
    )


def windows_icon(root: Path, folder: Path) -> str:
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(root / "resources" / "icons" / "rgd.svg"))
    reader.setScaledSize(QSize(256, 256))
    icon = str(folder / "rgd.ico")
    if not reader.read().save(icon):
        sys.exit(f"Could not make {icon}: {reader.errorString()}")
    return icon


def _is_used(entry: Entry) -> bool:
    place = PurePath(entry[0])
    if _is_system_library(entry):
        return bool(CARRIED_SYSTEM_LIBRARIES.match(place.name))
    if place.parts[0] == "PySide6" and "translations" in place.parts:
        return False
    if place.parts[0] == "PySide6" and "plugins" in place.parts:
        return bool(_QT_PLUGINS.match(place.name))
    qt_library = re.match(r"(?:lib)?Qt6(\w+)\.", place.name)
    return qt_library is None or qt_library[1] in _QT_LIBRARIES
