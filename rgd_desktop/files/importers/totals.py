"""Totals by which people can tell, before they accept an import, that it is their own case."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

from rgd_desktop.files.cells import is_no, label, number_or_nan
from rgd_desktop.files.periods import read_clock
from rgd_desktop.files.schema import (
    DEMAND,
    ELEMENT_SHEETS,
    FORECAST,
    IN_SERVICE,
    PERIOD,
    RENEWABLES,
    UNITS,
    Sheet,
)
from rgd_desktop.files.tables import CaseTables, Cell, Table
from solver.words import listing

_SIZES = ("maximum", "capacity", "discharge_limit")


def totals(tables: CaseTables) -> list[tuple[str, str]]:
    """Each total's name and text. Cells that are not numbers do not count."""
    demand = tables[DEMAND].without_empty_rows()
    labels = demand.column(PERIOD.title)
    hours = _number(tables.setting("Period length (h)")) or read_clock(labels).hours or 1.0
    start = tables.setting("Start") or (read_clock(labels).is_timed and labels[0])
    periods = f"{len(labels)} of {hours:g} h{f', from {start}' if start else ''}"
    omitted = list(dict.fromkeys(note.what for note in tables.notes if note.what))
    idle = {label(f["names"]) for f in tables[RENEWABLES].records() if is_no(f[IN_SERVICE.key])}
    unused = (k for k, name in enumerate(tables[FORECAST].columns) if k and name in idle)
    return [
        ("Periods", periods if labels else "none"),
        *_energy(demand, hours),
        *_energy(tables[FORECAST].without_columns(unused), hours),
        *(line for sheet in ELEMENT_SHEETS for line in _elements(sheet, tables[sheet])),
        ("Left out", "; ".join(omitted) or "nothing"),
    ]


def _energy(series: Table, hours: float) -> Iterator[tuple[str, str]]:
    if series.rows and len(series.columns) > 1:
        sums = [sum(_number(cell) or 0 for cell in row[1:]) for row in series.rows]
        energy, least, peak = map(_figure, (sum(sums) * hours, min(sums), max(sums)))
        powers = f"at {peak}" if least == peak else f"between {least} and {peak}"
        yield series.name, f"{energy} MWh, {powers} MW"


def _elements(sheet: Sheet, table: Table) -> Iterator[tuple[str, str]]:
    listed = table.records()
    rows = [row for row in listed if not is_no(row.get(IN_SERVICE.key))]
    if not listed:
        return
    parts = [f"{len(rows):,} in service" if IN_SERVICE in sheet.fields else f"{len(rows):,}"]
    by_kind: dict[str, float] = defaultdict(float)
    for row in rows if IN_SERVICE in sheet.fields and sheet.prefix else ():
        for size in filter(None, (_number(row.get(key)) for key in _SIZES)):
            by_kind[label(row.get("technology"))] += size
    if by_kind:
        kinds = sorted(filter(None, by_kind), key=by_kind.__getitem__, reverse=True)
        shares = listing([f"{kind} {_figure(by_kind[kind])}" for kind in kinds], 12)
        parts.append(f"{_figure(sum(by_kind.values()))} MW{f' ({shares})' if kinds else ''}")
    # A condenser gives no power, so its cost of 0 says nothing.
    rows_with_power = [row for row in rows if row.get("maximum") != 0]
    for key, words in (("cost", "costs"), ("limit", "limits")):
        if values := [v for row in rows_with_power if (v := _number(row.get(key))) is not None]:
            ends = dict.fromkeys(map(_figure, (min(values), max(values))))
            parts.append(f"{words} {' to '.join(ends)} {sheet.field(key).unit}")
    if unpriced := sheet is UNITS and sum(row["cost"] is None for row in rows):
        parts.append(f"{unpriced:,} with no cost")
    if idle := len(listed) - len(rows):
        parts.append(f"{idle:,} out of service")
    yield sheet.name, "; ".join(parts)


def _number(cell: Cell) -> float | None:
    return value if cell is not None and isfinite(value := number_or_nan(cell)) else None


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
