"""Whether this machine can show a window, found out without loading Qt.

Qt aborts the process when it lacks a display or a system library, so both are checked first. The
set-up script uses this module too, so it imports only the standard library.
"""

import ctypes
import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Library(NamedTuple):
    file: str
    debian: str
    arch: str


QT_LIBRARIES = (
    Library("libGL.so.1", "libgl1", "libglvnd"),
    Library("libEGL.so.1", "libegl1", "libglvnd"),
    Library("libX11.so.6", "libx11-6", "libx11"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype2"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libgthread-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Library("libzstd.so.1", "libzstd1", "zstd"),
)
"""What Qt needs on Linux even with no screen."""

X11_LIBRARIES = (
    Library("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Library("libxcb.so.1", "libxcb1", "libxcb"),
    Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Library("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Library("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
    Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
)

WAYLAND_LIBRARIES = (
    Library("libwayland-client.so.0", "libwayland-client0", "wayland"),
    Library("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
)


def has_display() -> bool:
    return _platform() is not None


def window_libraries() -> tuple[Library, ...]:
    """What Qt needs to show a window on this machine's display."""
    for_platform = {"xcb": X11_LIBRARIES, "wayland": WAYLAND_LIBRARIES}
    return QT_LIBRARIES + for_platform.get(_platform() or "", ())


def missing(libraries: Sequence[Library]) -> list[Library]:
    """Those that cannot be loaded. Only on Linux does Qt need any."""
    return [each for each in libraries if sys.platform == "linux" and _load(each.file) is None]


def install_commands(libraries: Sequence[Library]) -> list[list[str]]:
    """The commands with which root installs these; none if the package manager is unknown."""
    if shutil.which("apt-get"):
        return apt_commands(sorted({library.debian for library in libraries}))
    if shutil.which("pacman"):
        packages = sorted({library.arch for library in libraries})
        return [["pacman", "-S", "--needed", "--noconfirm", *packages]]
    # These two find a package from the name of a library that it provides.
    provided = [f"{library.file}()(64bit)" for library in libraries]
    managers = [manager for manager in ("dnf", "zypper") if shutil.which(manager)]
    return [[manager, "install", "-y", *provided] for manager in managers[:1]]


def apt_commands(packages: Sequence[str]) -> list[list[str]]:
    return [
        ["apt-get", "update"],
        ["apt-get", "install", "-y", "--no-install-recommends", *packages],
    ]


def as_typed(commands: Sequence[Sequence[str]]) -> str:
    """One line that the user can paste into a shell."""
    prefix = [] if is_root() else ["sudo"]
    return " && ".join(shlex.join([*prefix, *command]) for command in commands)


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def advice(libraries: Sequence[Library]) -> str:
    files = ", ".join(library.file for library in libraries)
    problem = f"The window needs system libraries that this machine lacks: {files}."
    commands = install_commands(libraries)
    if not commands:
        return f"{problem} Install them with your system's package manager, and try again."
    return (
        f"{problem}\nInstall them with this command, and try again:\n\n    {as_typed(commands)}\n"
    )


def why_qt_failed(error: ImportError) -> str:
    """What to tell the user when Qt's own libraries cannot be loaded."""
    problem = f"The window cannot open, because Qt did not load ({error})."
    if sys.platform != "win32":
        return f"{problem} Install this program again. Its commands work without the window."
    return (
        f"{problem} Qt needs Windows 10 version 1809 or later, and the Microsoft Visual C++ "
        "Redistributable (x64): install that, and try again. If it still fails, another Qt on "
        "the PATH, such as Anaconda's, may be in the way. The commands work without the window."
    )


def show_without_qt(title: str, message: str) -> None:
    """The program in Windows' Start menu has no console, so a printed message would be lost."""
    if sys.platform == "win32" and sys.stderr is None:
        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, message, title, error_icon)


def _platform() -> str | None:
    """The Qt platform that will be used, or None if it has no display to talk to."""
    if sys.platform != "linux":
        return sys.platform
    choices = (os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb").split(";")
    for choice in choices:
        name = choice.partition(":")[0].removesuffix("-egl")
        answers = {"xcb": _x_server_answers, "wayland": _wayland_answers}.get(name)
        if answers is None or answers():
            return name
    return None


def _wayland_answers() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return name is not None and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).is_socket()


def _x_server_answers() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    xcb = _load("libxcb.so.1")
    if xcb is None:
        # It cannot be asked, and the missing library is the thing to report.
        return True
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    # Left open: an X server resets when its last client leaves, and would refuse Qt meanwhile.
    return True


def _load(file: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(file)
    except OSError:
        return None
