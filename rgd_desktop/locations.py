"""Where the resources, the samples and the user's own state are kept."""

import os
from pathlib import Path

from platformdirs import user_data_path

DEFAULT_SAMPLE = "ieee118_day"

_PACKAGE = Path(__file__).resolve().parent


def resource_path(*parts: str) -> Path:
    return _shipped_folder("resources").joinpath(*parts)


def sample_path(name: str) -> Path:
    return _shipped_folder("sample_data") / f"{name}.xlsx"


def sample_paths() -> list[Path]:
    """Every sample case, the default one first."""
    paths = _shipped_folder("sample_data").glob("*.xlsx")
    return sorted(paths, key=lambda path: (path.stem != DEFAULT_SAMPLE, path.stem))


def case_path(text: str | os.PathLike[str]) -> Path:
    """The file of that name; where there is none, the sample of that name, if there is one."""
    path = Path(text)
    is_sample = not os.path.lexists(path) and any(text == sample.stem for sample in sample_paths())
    return sample_path(path.name) if is_sample else path


def user_folder() -> Path:
    """The folder for the log, recovered work and saved mappings. It may not exist yet."""
    chosen = os.environ.get("RGD_HOME")
    return Path(chosen) if chosen else user_data_path("rgd-desktop", appauthor=False)


def _shipped_folder(name: str) -> Path:
    # A wheel and a bundle carry the folder inside the package; a clone keeps it alongside.
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name
