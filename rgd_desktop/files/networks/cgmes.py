"""What CGMES needs besides the library: its files in one folder, and its converters as links."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from rgd_desktop.files.networks.child_process import MOST_BYTES, parts_of, too_large
from rgd_desktop.files.networks.formats import Format, is_cgmes_part
from rgd_desktop.files.networks.grid import Grid
from rgd_desktop.files.networks.merging import heads_of
from rgd_desktop.files.networks.powerio_calls import Record

# Each profile is often zipped by itself, and those are zipped together.
_DEEPEST_ZIP = 2
_CONVERTERS = ("voltage_source_converters", "line_commutated_converters")
_DC_PATHS = ("dc_lines", "dc_series_devices", "dc_switches")
_OTHER_LOAD = re.compile(
    rb"(?s)<(\w+):(EnergySource|AsynchronousMachine)[\s>](?:[^<>]*/>|.*?</\1:\2>)"
)
_AS_A_CONSUMER = (
    (rb":(EnergySource\.activePower|RotatingMachine\.p)\b", b":EnergyConsumer.p"),
    (rb":(EnergySource\.reactivePower|RotatingMachine\.q)\b", b":EnergyConsumer.q"),
    (rb":(EnergySource|AsynchronousMachine)(?=[\s>])", b":EnergyConsumer"),
)


def unpacked(path: Path, scratch: Path) -> Path:
    folder, room = scratch / "cgmes", MOST_BYTES
    folder.mkdir()

    def documents(name: str, data: bytes, depth: int) -> Iterator[tuple[str, bytes]]:
        nonlocal room
        if name.lower().endswith(".xml"):
            yield name, data
        elif depth < _DEEPEST_ZIP:
            with ZipFile(io.BytesIO(data)) as archive:
                parts = [part for part in archive.infolist() if is_cgmes_part(part.filename)]
                if (room := room - sum(part.file_size for part in parts)) < 0:
                    raise too_large(path)
                for part in parts:
                    yield from documents(Path(part.filename).name, archive.read(part), depth + 1)

    for part in parts_of(path, Format.CGMES):
        for name, data in documents(part.name, part.read_bytes(), 0):
            if b"iec.ch/TC57" not in data[:100_000]:
                continue
            data = _OTHER_LOAD.sub(_as_consumer, data)
            if (folder / name).exists() and (folder / name).read_bytes() != data:
                raise ValueError(f"it holds two different files named {name}")
            (folder / name).write_bytes(data)
    return folder


def _as_consumer(element: re.Match[bytes]) -> bytes:
    """The library drops motors and negative loads, which count their power as a consumer does."""
    text = element[0]
    for pattern, name in _AS_A_CONSUMER:
        text = re.sub(pattern, name, text)
    return text


def add_converters(
    network: Record, buses: dict[int, str], described: dict[tuple[str, str], Record], grid: Grid
) -> None:
    """Two converters that DC equipment joins are a link. Anything larger is a DC grid."""
    details = network.get("detailed_connectivity") or {}
    by_id = {bus["uid"]: buses[bus["id"]] for bus in network["buses"]}
    firsts = (each for each in details.get("terminals", ()) if each["terminal"] == 1)
    terminals = {terminal["equipment"]["local_id"]: terminal for terminal in firsts}
    for group in _converter_groups(details):
        keys = [(c["component"]["component_type"], c["component"]["local_id"]) for c in group]
        name = " to ".join(described.get(key, {}).get("name") or key[1] for key in keys)
        ends = [terminals.get(key[1], {}) for key in keys]
        at = [by_id.get((end.get("connectable_bus") or {}).get("local_id")) for end in ends]
        if len(group) != 2 or None in at:
            remedy = "Enter each transfer between two AC buses on the Links sheet."
            grid.omit("converters that are not a plain pair", name, remedy)
            continue
        rating = min(converter.get("base_apparent_power_mva") or 0 for converter in group)
        first, second = (converter.get("active_power_at_pcc_mw") or 0 for converter in group)
        flow = first or -second
        least, most = (-rating, rating) if rating else (min(flow, 0), max(flow, 0))
        grid.add_link(name, at, least, most, all(end["connected"] for end in ends))
        words = "its converters' rating either way" if rating else "from 0 to its set flow"
        cause = f"The link {{}} has no losses, and may carry {words}."
        grid.warn(cause, name, "Check its Min and Max.")


def _converter_groups(details: Record) -> list[list[Record]]:
    converters = [part for kind in _CONVERTERS for part in details.get(kind, ())]
    parts = converters + [part for kind in _DC_PATHS for part in details.get(kind, ())]
    pairs = [(_node(part, 1), _node(part, 2)) for part in parts if not part.get("open")]
    heads = heads_of(list(dict.fromkeys(node for pair in pairs for node in pair)), pairs)
    groups = defaultdict(list)
    for converter in converters:
        groups[heads[_node(converter, 1)]].append(converter)
    return list(groups.values())


def _node(equipment: Record, side: int) -> str:
    terminal = equipment[f"dc_terminal{side}"]
    node = terminal.get("dc_topological_node") or terminal.get("dc_node") or terminal["component"]
    return str(node["local_id"])
