"""Asking about the unit of numbers that name none, where the file gives cause to doubt it."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan
from statistics import median

from rgd_desktop.files.cells import number_or_nan
from rgd_desktop.files.importers.blocks import MIXED, Block
from rgd_desktop.files.importers.mapping import ColumnMapping, SheetMapping
from rgd_desktop.files.importers.roles import targets
from rgd_desktop.files.importers.series import TimeSeries, floats
from rgd_desktop.files.quantities import OF_CAPACITY, PER_UNIT, unit_choices
from rgd_desktop.files.schema import BUSES, DEMAND, RENEWABLES, SERIES, SHEETS, UNITS, Kind
from rgd_desktop.files.tables import CaseTables

# No real day has twenty times more plant than demand, or plant that never gives a twentieth.
_IMPLAUSIBLE_RATIO = 20
# Where the farms' sizes are unknown: a farm under 1 MW is rare on a grid of more MW than this.
_LARGE_GRID = 100


def with_mixed_units_asked(sheet: SheetMapping, block: Block) -> SheetMapping:
    if MIXED in block.stated_unit and _has_bare_powers(sheet):
        question = f"The title mentions {block.stated_unit}. Which unit are the powers in?"
        return replace(sheet, question=question)
    return sheet


def with_fractions_asked(
    block: Block, sheet: SheetMapping, columns: list[ColumnMapping], position: int
) -> ColumnMapping:
    """A Min of 0.3 beside a Max of 200 is a share, and so is an efficiency of 0.9."""
    column, fields = columns[position], targets(sheet.role)
    field = fields.get(column.field)
    if field is None or column.question or field.kind is not Kind.NUMBER:
        return column
    values, header = _sample(block, position), block.headers[position]
    are_fractions = any(0 < value < 1 for value in values) and max(values) <= 1
    if field.unit == "%" and are_fractions and not column.unit:
        question = f'No value of "{header}" is above 1. Does 1 stand for 100%?'
        return replace(column, unit=PER_UNIT, question=question)
    sizes = [k for k, c in enumerate(columns) if c.field and fields[c.field].key == "maximum"]
    if not sizes or OF_CAPACITY not in unit_choices(field, sheet.role):
        return column
    stated = sheet.unit or block.stated_unit
    if (columns[sizes[0]].unit or stated) not in ("", "MW") or not values or max(values) > 1:
        return column
    is_large = median(_sample(block, sizes[0]) or [0]) >= _IMPLAUSIBLE_RATIO
    if column.unit == PER_UNIT or (are_fractions and is_large and not column.unit):
        question = f'No value of "{header}" is above 1. Is it a share of the unit\'s Max?'
        return replace(column, unit=OF_CAPACITY, question=question)
    return column


def ask_about_scale(
    sheets: list[SheetMapping], blocks: dict[str, Block], tables: CaseTables
) -> Iterator[SheetMapping]:
    """In a file whose units are in p.u. or kW, a demand that is absurd as MW probably is too."""
    columns = (column for sheet in sheets if sheet.role == UNITS.name for column in sheet.columns)
    unit = next((c.unit for c in columns if c.field == UNITS.field("maximum").title), "")
    if unit in ("", "MW"):
        return
    capacity, peak = _capacity(tables), _peak(tables)
    if peak <= 0 or 1 / _IMPLAUSIBLE_RATIO < capacity / peak < _IMPLAUSIBLE_RATIO:
        return
    for sheet in sheets:
        if _is_bare_series(sheet, blocks.get(sheet.name)):
            question = (
                f"As MW, demand peaks at {peak:,.1f} against {capacity:,.0f} MW of units, "
                f"which are given in {unit}. Is this sheet in {unit} too?"
            )
            yield sheet.asking(question, unit=unit)


def scale_doubt(sheet: SheetMapping, series: TimeSeries, tables: CaseTables) -> tuple[str, str]:
    """Why a series that names no unit is too small for MW, and the unit that it may be in.

    The unit is empty where the doubt is too weak to stop for, and both are if there is none.
    """
    if not _is_bare_series(sheet, series.block):
        return "", ""
    columns = [column for _, column in series.columns] or filter(None, [series.total])
    most = max((max(map(abs, floats(column)), default=0) for column in columns), default=0)
    peak = _peak(tables)
    if SHEETS[sheet.role].owner is BUSES:
        capacity = _capacity(tables)
        doubt = f"As MW, demand peaks at only {peak:.3g} against {capacity:,.0f} MW of units."
        is_small = most and 0 < peak * _IMPLAUSIBLE_RATIO < capacity and most < _IMPLAUSIBLE_RATIO
        return (doubt, PER_UNIT if most <= 1 else "") if is_small else ("", "")
    farms, names = tables[RENEWABLES], {name for name, _ in series.columns}
    sizes = zip(farms.names(), farms.cells_of("capacity"), strict=True)
    known = [size for name, size in sizes if name in names and isinstance(size, float)]
    is_large = max(known) >= most * _IMPLAUSIBLE_RATIO / 2 if known else peak >= _LARGE_GRID
    if 0 < most <= 1 and is_large and max(known, default=2) > 1:
        return "As MW, no farm ever gives more than 1.", OF_CAPACITY
    return "", ""


def _capacity(tables: CaseTables) -> float:
    return sum(cell for cell in tables[UNITS].cells_of("maximum") if isinstance(cell, float))


def _peak(tables: CaseTables) -> float:
    sums = (sum(c for c in row[1:] if isinstance(c, float)) for row in tables[DEMAND].rows)
    return max(sums, default=0)


def _sample(block: Block, position: int) -> list[float]:
    return [value for value in map(number_or_nan, block.sample(position, 500)) if not isnan(value)]


def _is_bare_series(sheet: SheetMapping, block: Block | None) -> bool:
    is_power = sheet.role in SERIES and SHEETS[sheet.role].kind is Kind.NUMBER
    return is_power and _has_bare_powers(sheet) and block is not None and not block.stated_unit


def _has_bare_powers(sheet: SheetMapping) -> bool:
    powers = (column for column in sheet.columns if column.field.endswith(("(MW)", "(MW/h)")))
    return not sheet.unit and any(not column.unit for column in powers)
