"""From a grid model to case tables. This runs in the reader's own process."""

import datetime as dt
import re
from pathlib import Path

from rgd_desktop.files.networks.child_process import damaged
from rgd_desktop.files.networks.exchange import read_exchange
from rgd_desktop.files.networks.formats import Format
from rgd_desktop.files.networks.merging import merge_buses, without_dead_islands
from rgd_desktop.files.networks.pandapower import PandapowerReader
from rgd_desktop.files.networks.pandapower_tables import load_net
from rgd_desktop.files.networks.pypsa import PypsaReader
from rgd_desktop.files.networks.pypsa_tables import Folder
from rgd_desktop.files.problems import CaseError
from rgd_desktop.files.tables import CaseTables


def convert(path: Path, kind: Format, day: dt.date | None, scratch: Path) -> CaseTables:
    try:
        if kind is Format.PYPSA:
            grid = PypsaReader(Folder(path, day)).read()
        elif kind is Format.PANDAPOWER:
            grid = PandapowerReader(load_net(path)).read()
        else:
            grid = read_exchange(path, kind, scratch)
        merge_buses(grid)
        without_dead_islands(grid)
        tables = grid.tables()
    except (CaseError, KeyboardInterrupt):
        raise
    except BaseException as error:
        # The library fails on damage in many ways, and a Rust panic is not even an Exception.
        raise damaged(path, kind, _reason(error)) from error
    name = path.name if path.is_dir() else path.stem
    return tables.with_setting("Name", name).with_setting("Source", f"{kind.value} {path.name}")


def _reason(error: BaseException) -> str:
    if isinstance(error, KeyError):
        return f"it lacks {error}"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    text = re.sub(r"^[A-Z_.]+: (.*? read error: )?", "", str(error)).strip(". ")
    return text.splitlines()[0] if text else "it is damaged, or too large"
