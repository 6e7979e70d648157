"""Asking about the unit of powers that name none, where the file gives cause to doubt MW."""

from collections.abc import Iterator
from dataclasses import replace

from rgd_desktop.files.importers.blocks import MIXED, Block
from rgd_desktop.files.importers.mapping import SheetMapping
from rgd_desktop.files.schema import DEMAND, SERIES, SHEETS, UNITS, Kind
from rgd_desktop.files.tables import CaseTables

_IMPLAUSIBLE_RATIO = 20


def with_mixed_units_asked(sheet: SheetMapping, block: Block) -> SheetMapping:
    if MIXED in block.stated_unit and _has_bare_powers(sheet):
        question = f"The title mentions {block.stated_unit}. Which unit are the powers in?"
        return replace(sheet, question=question)
    return sheet


def ask_about_scale(
    sheets: list[SheetMapping], blocks: dict[str, Block], tables: CaseTables
) -> Iterator[SheetMapping]:
    """In a file whose units are in p.u. or kW, a demand that is absurd as MW probably is too."""
    columns = (column for sheet in sheets if sheet.role == UNITS.name for column in sheet.columns)
    unit = next((column.unit for column in columns if column.field == "Max (MW)"), "")
    if unit in ("", "MW"):
        return
    capacity = sum(cell for cell in tables[UNITS].column("Max (MW)") if isinstance(cell, float))
    totals = (sum(c for c in row[1:] if isinstance(c, float)) for row in tables[DEMAND].rows)
    peak = max(totals, default=0)
    if peak <= 0 or 1 / _IMPLAUSIBLE_RATIO < capacity / peak < _IMPLAUSIBLE_RATIO:
        return
    for sheet in sheets:
        is_series = sheet.role in SERIES and SHEETS[sheet.role].kind is Kind.NUMBER
        if is_series and _has_bare_powers(sheet) and not blocks[sheet.name].stated_unit:
            question = (
                f"As MW, demand peaks at {peak:,.1f} against {capacity:,.0f} MW of units, "
                f"which are given in {unit}. Is this sheet in {unit} too?"
            )
            yield replace(sheet, unit=unit, question=f"{sheet.question} {question}".strip())


def _has_bare_powers(sheet: SheetMapping) -> bool:
    powers = (column for column in sheet.columns if column.field.endswith(("(MW)", "(MW/h)")))
    return not sheet.unit and any(not column.unit for column in powers)
