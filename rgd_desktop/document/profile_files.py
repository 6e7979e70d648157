"""The files from which a case's series were last loaded, and their names for the next day."""

import datetime as dt
from collections.abc import Sequence
from os.path import lexists
from pathlib import Path

from rgd_desktop.files.importers.interpret import undated
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import DEFAULT_SAMPLE, sample_path

_SETTING = "Series files"
_BETWEEN = " | "
_DATES_IN_NAMES = ("%Y-%m-%d", "%Y_%m_%d", "%Y.%m.%d", "%Y%m%d", "%d.%m.%Y", "%d-%m-%Y")


def with_files_remembered(tables: CaseTables, paths: Sequence[Path]) -> CaseTables:
    return tables.with_setting(_SETTING, _BETWEEN.join(str(path.absolute()) for path in paths))


def with_one_more_file(tables: CaseTables, path: Path) -> CaseTables:
    """Wind and demand may be loaded one after the other. Each replaces its own earlier file."""
    others = [
        old for old in remembered_files(tables, None) if undated(old.name) != undated(path.name)
    ]
    return with_files_remembered(tables, [*others, path])


def remembered_files(tables: CaseTables, today: dt.date | None) -> list[Path]:
    """A name with today's date in it gets tomorrow's, unless only today's file exists."""
    texts = filter(None, str(tables.setting(_SETTING) or "").split(_BETWEEN))
    return [_renamed(_placed(text.strip()), today) for text in texts]


def _placed(text: str) -> str:
    """A sample cannot know where it is installed, so it names its files from its own folder."""
    among_samples = sample_path(DEFAULT_SAMPLE).parent / text
    is_sample = len(Path(text).parts) == 2 and lexists(among_samples.parent)
    return str(among_samples) if is_sample else text


def _renamed(text: str, today: dt.date | None) -> Path:
    new = text
    for form in _DATES_IN_NAMES:
        if today is not None:
            new = new.replace(f"{today:{form}}", f"{today + dt.timedelta(days=1):{form}}")
    return Path(text if lexists(text) and not lexists(new) else new)
