"""Telling which tool's grid model a file or a folder holds, without reading much of it."""

from enum import Enum
from pathlib import Path
from zipfile import ZipFile

from rgd_desktop.files.sheets.xlsx import sheet_names

# A format names itself near the start of its file, after any comments.
_SAMPLE_BYTES = 100_000


class Format(Enum):
    RAW = "PSS/E RAW"
    RAWX = "PSS/E RAWX"
    AUX = "PowerWorld AUX"
    UCTE = "UCTE"
    CGMES = "CGMES"
    PANDAPOWER = "pandapower"
    PYPSA = "PyPSA"


_BY_SUFFIX = {
    ".raw": Format.RAW,
    ".rawx": Format.RAWX,
    ".aux": Format.AUX,
    ".uct": Format.UCTE,
    ".ucte": Format.UCTE,
}


def network_format(path: Path) -> Format | None:
    """None for anything else, and for what cannot be opened: the workbook reader says why."""
    try:
        if path.is_dir():
            return _of_folder(path)
        return _of_file(path) if path.is_file() else None
    except Exception:
        return None


def _of_file(path: Path) -> Format | None:
    suffix = path.suffix.lower()
    if suffix == ".json":
        return Format.RAWX if b'"caseid"' in _start(path) else Format.PANDAPOWER
    if suffix == ".xml":
        return Format.CGMES if b"iec.ch/TC57" in _start(path) else None
    if suffix == ".zip":
        with ZipFile(path) as archive:
            names = [name.lower() for name in archive.namelist()]
        is_workbook = "[content_types].xml" in names or "content.xml" in names
        return Format.CGMES if any(map(is_cgmes_part, names)) and not is_workbook else None
    if suffix == ".xlsx":
        sheets = sheet_names(path)
        is_pandapower = "bus" in sheets and {"dtypes", "line_std_types"} & sheets
        is_pypsa = {"buses", "network", "snapshots"} <= sheets
        return Format.PANDAPOWER if is_pandapower else Format.PYPSA if is_pypsa else None
    return _BY_SUFFIX.get(suffix)


def is_cgmes_part(name: str) -> bool:
    return name.lower().endswith((".xml", ".zip")) and not Path(name).name.startswith(".")


def _of_folder(folder: Path) -> Format | None:
    names = {path.name for path in folder.iterdir()}
    if "buses.csv" in names:
        signs = (("network.csv", b"pypsa"), ("generators.csv", b"p_nom"), ("lines.csv", b"bus0"))
        if any(name in names and sign in _start(folder / name)[:1000] for name, sign in signs):
            return Format.PYPSA
    if any(name.lower().endswith(".csv") for name in names):
        return None
    parts = (folder / name for name in sorted(names) if is_cgmes_part(name))
    return Format.CGMES if any(map(network_format, parts)) else None


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_SAMPLE_BYTES)
