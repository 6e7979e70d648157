"""Records as bytes, and back, with every number exact.

Fields go by name, so a later release may add one with a default. Nothing in the bytes names a
class or is run as code. The compression's checksum shows damage.
"""

import json
import zlib
from dataclasses import asdict, fields, is_dataclass
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from rgd_desktop.files.case.kept_prices import KEPT_PRICES, prices_to_keep, with_kept_prices
from rgd_desktop.files.problems import Problem
from rgd_desktop.files.tables import CaseTables, Table
from solver.data.case import Case

Record = TypeVar("Record")

# Floating-point numbers hardly compress, so more effort would only take longer.
_EFFORT = 1


def pack_tables(tables: CaseTables, case: Case) -> bytes:
    """A line of notes. Then, for each table, its header as an object and a line for each row."""
    lines = [json.dumps([asdict(note) for note in tables.notes], default=int)]
    for table in (*tables, prices_to_keep(tables, case)):
        lines += [json.dumps({table.name: table.columns}), *map(json.dumps, table.rows)]
    return zlib.compress("\n".join(lines).encode())


def unpack_tables(packed: bytes) -> CaseTables:
    notes, *lines = map(json.loads, zlib.decompress(packed).splitlines())
    headers: dict[str, list[str]] = {}
    rows: dict[str, list[Any]] = {}
    for line in lines:
        if isinstance(line, dict):
            headers |= line
            latest = rows[next(iter(line))] = []
        else:
            latest.append(tuple(line))
    kept = rows.pop(KEPT_PRICES, [])
    tables = CaseTables.of(Table(name, tuple(headers[name]), tuple(rows[name])) for name in rows)
    return with_kept_prices(tables.with_notes(_built(tuple[Problem, ...], notes, b"")), kept)


def pack(record: object) -> bytes:
    """One line of JSON, and then the bytes of the arrays that it points to."""
    arrays = bytearray()

    def plain(value: Any) -> Any:
        if is_dataclass(value):
            return {field.name: getattr(value, field.name) for field in fields(value)}
        if isinstance(value, np.generic):
            return value.item()
        place = {"array": value.dtype.str, "shape": value.shape, "at": len(arrays)}
        arrays.extend(value.tobytes())
        return place

    text = json.dumps(record, default=plain)
    return zlib.compress(f"{text}\n".encode() + arrays, _EFFORT)


def unpack(kind: type[Record], packed: bytes) -> Record:
    text, _, arrays = zlib.decompress(packed).partition(b"\n")
    return _built(kind, json.loads(text), arrays)


def _built(kind: Any, value: Any, arrays: bytes) -> Any:
    if isinstance(value, dict) and "array" in value:
        size = int(np.prod(value["shape"]))
        return np.frombuffer(arrays, value["array"], size, value["at"]).reshape(value["shape"])
    if get_origin(kind) is UnionType:
        kind = get_args(kind)[0]
    if isinstance(value, dict):
        hints = _hints(kind)
        return kind(**{name: _built(hints[name], value[name], arrays) for name in value})
    if isinstance(value, list):
        return tuple(_built(get_args(kind)[0], item, arrays) for item in value)
    is_enum = isinstance(kind, type) and issubclass(kind, Enum)
    return kind(value) if is_enum and value is not None else value


_hints = cache(get_type_hints)
