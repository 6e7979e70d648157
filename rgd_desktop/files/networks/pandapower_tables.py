"""A pandapower net's tables as plain rows. No object in the file is ever built or run."""

import json
import math
from collections import defaultdict
from pathlib import Path
from typing import Any

from rgd_desktop.files.cells import label
from rgd_desktop.files.networks.grid import Grid
from rgd_desktop.files.networks.powerio_calls import Record
from rgd_desktop.files.sheets import read_bytes, read_sheets
from rgd_desktop.files.sheets.text import decode

Net = dict[str, dict[int, Record]]
"""By table and index. A row has no entry for a blank."""
_SIDES = ("hv", "mv", "lv")
_TAP = ("tap_pos", "tap_neutral", "tap_step_percent", "tap_step_degree", "tap_changer_type")
# In percent. A winding keeps its own rating, so it is never merged away.
_LEAST_VOLTAGE_DROP = 1e-4


def load_net(path: Path) -> Net:
    net: Net = defaultdict(dict)
    if path.suffix.lower() == ".xlsx":
        for name, (header, *rows) in filter(lambda sheet: sheet[1], read_sheets(path).items()):
            net[name] = _rows([row[0] for row in rows], header[1:], [row[1:] for row in rows])
    else:
        document = json.loads(decode(read_bytes(path))[0])
        for name, table in _unwrapped(document).items():
            if isinstance(table, dict) and table.get("_class") in ("DataFrame", "GeoDataFrame"):
                frame = _unwrapped(table)
                net[name] = _rows(*(frame.get(key, ()) for key in ("index", "columns", "data")))
    if not net["bus"]:
        raise ValueError("it has no table of buses")
    if any("p_kw" in row for table in ("load", "gen", "sgen") for row in net[table].values()):
        raise ValueError("it is from pandapower 1, and must be loaded and saved by a newer one")
    return net


def _unwrapped(wrapper: Any) -> Record:
    inner = wrapper.get("_object", wrapper) if isinstance(wrapper, dict) else {}
    return dict(json.loads(inner) if isinstance(inner, str) else inner)


def _rows(index: Any, columns: Any, data: Any) -> dict[int, Record]:
    return {
        int(at) if isinstance(at, int | float) else k: {
            str(column): cell
            for column, cell in zip(columns, cells, strict=True)
            if cell is not None and cell == cell
        }
        for k, (at, cells) in enumerate(zip(index, data, strict=True))
    }


def as_json(net: Net, base_power: float) -> str:
    """The buses and branches, as the library reads them."""

    def frame(rows: dict[int, Record]) -> Record:
        columns = list(dict.fromkeys(key for row in rows.values() for key in row if key != "geo"))
        data = [[_plain(row.get(key)) for key in columns] for row in rows.values()]
        table = json.dumps({"columns": columns, "index": list(rows), "data": data})
        return {"_class": "DataFrame", "_object": table, "orient": "split"}

    tables = {name: frame(net[name]) for name in ("bus", "line", "trafo") if net[name]}
    return json.dumps({"_class": "pandapowerNet", "_object": tables | {"sn_mva": base_power}})


def _plain(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell if math.isfinite(cell) else None
    return cell if cell is None or isinstance(cell, int | str) else str(cell)


def with_stars(net: Net, grid: Grid) -> None:
    """Add each three-winding transformer as three plain ones, which meet at a new bus."""
    switches = net["switch"].values()
    opened = {(s["element"], s["bus"]) for s in switches if s["et"] == "t3" and not s["closed"]}
    for index, row in net["trafo3w"].items():
        name, star = label(row.get("name")) or f"trafo3w {index}", max(net["bus"]) + 1
        high = net["bus"][row["hv_bus"]]
        net["bus"][star] = {"name": f"{name} star"} | {k: high.get(k) for k in ("vn_kv", "zone")}
        for side, drop in zip(_SIDES, _star_drops(row), strict=True):
            bus, is_high = row[f"{side}_bus"], side == "hv"
            winding = {
                "name": f"{name} {side}",
                "hv_bus": bus if is_high else star,
                "lv_bus": star if is_high else bus,
                "sn_mva": row[f"sn_{side}_mva"],
                "vn_hv_kv": row["vn_hv_kv"],
                "vn_lv_kv": row[f"vn_{side}_kv"],
                "vk_percent": drop if abs(drop) > _LEAST_VOLTAGE_DROP else _LEAST_VOLTAGE_DROP,
                "vkr_percent": 0.0,
                "shift_degree": row.get(f"shift_{side}_degree", 0),
                "max_loading_percent": row.get("max_loading_percent", 100),
                "in_service": row.get("in_service", True) and (index, bus) not in opened,
            }
            if row.get("tap_side") == side:
                winding |= {key: row[key] for key in _TAP if key in row}
                winding["tap_side"] = "hv" if is_high else "lv"
            net["trafo"][max(net["trafo"], default=-1) + 1] = winding
        grid.note("Each three-winding transformer is three lines to a star bus: {}.", name)
        if row.get("tap_at_star_point") or row.get("tap_dependency_table"):
            cause = "The tap changer of {} is taken to be a plain one at its terminal."
            grid.warn(cause, name)


def _star_drops(row: Record) -> list[float]:
    """Each winding's reactance, in percent on its own rating.

    The file gives them between hv and mv, mv and lv, and lv and hv, each on the lesser rating.
    """
    sizes = [row[f"sn_{side}_mva"] for side in _SIDES]
    pairs = [
        math.sqrt(row[f"vk_{side}_percent"] ** 2 - row[f"vkr_{side}_percent"] ** 2)
        / min(sizes[k], sizes[k - 2])
        for k, side in enumerate(_SIDES)
    ]
    return [sizes[k] * (pairs[k] + pairs[k - 1] - pairs[k - 2]) / 2 for k in range(3)]
