"""Turning the bundle into a .deb, with a menu entry, an icon and the dependencies that it has."""

import shutil
import subprocess
from pathlib import Path
from string import Template

from bundle_contents import CARRIED_SYSTEM_LIBRARIES
from environment import ROOT

from rgd_desktop.about import VERSION

RECIPES = ROOT / "installer" / "debian"


def build(bundle: Path, work: Path) -> Path:
    shutil.rmtree(work, ignore_errors=True)
    tree = work / "debian" / "rgd-desktop"
    _lay_out(bundle, tree)
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = Template((RECIPES / "control").read_text(encoding="utf-8")).substitute(
        version=VERSION,
        architecture=architecture,
        kilobytes=sum(path.lstat().st_size for path in tree.rglob("*")) // 1024,
        libraries=_library_dependencies(tree, work),
    )
    (tree / "DEBIAN" / "control").write_text(control, encoding="utf-8")
    subprocess.run(["chmod", "-R", "u=rwX,go=rX", tree], check=True)
    package = bundle.parent / f"rgd-desktop_{VERSION}_{architecture}.deb"
    # Level 2 packs several times faster than the default, and not much larger.
    command = ["dpkg-deb", "--root-owner-group", "-Zxz", "-z2", "--build"]
    subprocess.run([*command, tree, package], check=True)
    return package


def carried_packages(bundle: Path) -> list[str]:
    """The system packages whose libraries the bundle has its own copies of."""
    names = filter(CARRIED_SYSTEM_LIBRARIES.match, (f.name for f in bundle.glob("_internal/lib*")))
    patterns = [f"*/{name}" for name in names if not name.startswith("libpython")]
    if not patterns or not shutil.which("dpkg-query"):
        return []
    owners = subprocess.check_output(["dpkg-query", "--search", *patterns], text=True)
    return sorted({line.partition(":")[0] for line in owners.splitlines()})


def _lay_out(bundle: Path, tree: Path) -> None:
    shutil.copytree(bundle, tree / "opt" / "rgd-desktop", symlinks=True)
    shutil.copytree(ROOT / "docs", tree / "usr/share/doc/rgd-desktop/manual")
    files = {
        "usr/share/applications/rgd-desktop.desktop": RECIPES / "rgd-desktop.desktop",
        "usr/share/icons/hicolor/scalable/apps/rgd-desktop.svg": ROOT / "resources/icons/rgd.svg",
        "usr/share/doc/rgd-desktop/copyright": RECIPES / "copyright",
    }
    for place, source in files.items():
        (tree / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, tree / place)
    (tree / "usr" / "bin").mkdir()
    (tree / "usr" / "bin" / "rgd").symlink_to("/opt/rgd-desktop/rgd")
    (tree / "DEBIAN").mkdir()


def _library_dependencies(tree: Path, work: Path) -> str:
    """Ask dpkg which packages, in which versions, hold what the bundle links to and lacks."""
    files = [path for path in (tree / "opt").rglob("*") if path.is_file() and not path.is_symlink()]
    programs = [path for path in files if path.name == "rgd" or ".so" in path.suffixes]
    own_folders = [f"-l{folder}" for folder in sorted({path.parent for path in programs})]
    # dpkg-shlibdeps runs only in what looks like a source package.
    (work / "debian" / "control").write_text("Source: rgd-desktop\n", encoding="utf-8")
    carried = [f"-x{package}" for package in carried_packages(tree / "opt" / "rgd-desktop")]
    command = ["dpkg-shlibdeps", "-O", "--warnings=0", *own_folders, *carried, *programs]
    return subprocess.check_output(command, cwd=work, text=True).strip().partition("=")[2]
