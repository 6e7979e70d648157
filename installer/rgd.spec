"""PyInstaller's recipe for the bundle. Run it through installer/build.py."""

import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
import bundle_contents as contents
import bundle_licences

root = Path(SPECPATH).parent
analysis = Analysis(
    [str(root / "rgd_desktop" / "__main__.py")],
    pathex=[str(root)],
    # Commands, views and methods are imported by name when they are first needed.
    hiddenimports=contents.own_modules(root) + contents.UNSEEN_MODULES,
    datas=contents.own_data(root),
    excludes=contents.UNUSED_MODULES,
)
binaries, datas = contents.without_unused(analysis.binaries, analysis.datas)

code = PYZ(analysis.pure)
icon = contents.windows_icon(root, Path(workpath)) if sys.platform == "win32" else None
common = {"exclude_binaries": True, "upx": False, "icon": icon}
programs = [EXE(code, analysis.scripts, name="rgd", console=True, **common)]
if sys.platform == "win32":
    # A Windows program either has a console or has none, so the Start menu gets its own.
    programs.append(EXE(code, analysis.scripts, name="rgd-desktop", console=False, **common))
bundle = COLLECT(*programs, binaries, datas, name="rgd-desktop", upx=False)

bundle_licences.collect(analysis.pure + binaries, Path(bundle.name) / "licences")
