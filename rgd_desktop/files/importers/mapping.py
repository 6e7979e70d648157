"""What each of a file's sheets and columns means, and the saved form of that."""

import json
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

from rgd_desktop.files.atomic import write_text
from rgd_desktop.files.importers.roles import ELEMENT_SERIES, ROLES, targets
from rgd_desktop.files.problems import Problem, Severity, refusal
from rgd_desktop.files.schema import FORECAST, SETTINGS, SHEETS, find_field
from rgd_desktop.files.sheets import read_bytes
from rgd_desktop.files.sheets.text import decode
from rgd_desktop.files.tables import CaseTables

MAPPING_VERSION = 2
DOWN, ACROSS, LONG = LAYOUTS = ("down", "across", "long")
STAMPS = ("start", "end")
OF_UNITS, AT_BUSES = FARMS = ("units", "buses")


@dataclass(frozen=True)
class ColumnMapping:
    header: str
    field: str = ""
    """The title of what it holds. Empty leaves the column out."""
    unit: str = ""
    name: str = ""
    """In a time series, the element that it belongs to, if not the one that its header names."""
    question: str = ""
    """While there is one, the rest is only a suggestion, and nothing is loaded."""
    not_understood: bool = False
    """It is left out because its meaning is unknown, and not because someone chose so."""


@dataclass(frozen=True)
class SheetMapping:
    """Whatever is left empty is worked out from the file."""

    name: str
    role: str
    header_row: int = 0
    layout: str = ""
    """Which way time runs in a series."""
    stamps: str = ""
    """Whether a series' times mark each period's start or its end."""
    unit: str = ""
    """Of the powers whose header names none."""
    farms: str = ""
    """Where no sheet lists the renewables: whether a forecast's columns are units or buses."""
    question: str = ""
    columns: tuple[ColumnMapping, ...] = ()

    @property
    def open_questions(self) -> int:
        return bool(self.question) + sum(bool(column.question) for column in self.columns)

    def asking(self, question: str, **suggestion: Any) -> Self:
        return replace(self, question=f"{self.question} {question}".strip(), **suggestion)

    def with_column(self, column: ColumnMapping) -> Self:
        """Any other column gives the field up, unless it is one that many columns share."""
        is_sole = column.field not in ("", ELEMENT_SERIES.title)
        rivals = [c for c in self.columns if is_sole and c.field == column.field and not c.question]
        new = {c.header: ColumnMapping(c.header) for c in rivals} | {column.header: column}
        return replace(self, columns=tuple(new.get(old.header, old) for old in self.columns))


@dataclass(frozen=True)
class Mapping:
    sheets: tuple[SheetMapping, ...] = ()
    values: dict[str, dict[str, float | str]] = field(default_factory=dict)
    """By sheet, then by column or setting: what to put where the file gives nothing."""
    buses_by_number: bool = False
    """Whether node012 and Bus 12 are both the bus 12."""

    @property
    def open_questions(self) -> int:
        return sum(sheet.open_questions for sheet in self.sheets)

    def with_sheet(self, sheet: SheetMapping) -> Self:
        sheets = (sheet if old.name == sheet.name else old for old in self.sheets)
        return replace(self, sheets=tuple(sheets))

    def with_value(self, sheet: str, title: str, value: float | str | None) -> Self:
        given = {key: old for key, old in self.values.get(sheet, {}).items() if key != title}
        given |= {} if value is None else {title: value}
        return replace(self, values=self.values | {sheet: given})

    def filling(self, tables: CaseTables) -> CaseTables:
        """The tables with `values` in their blanks."""
        for sheet, values in self.values.items():
            for title, value in values.items():
                given, table = value if isinstance(value, str) else float(value), tables[sheet]
                if title in table.columns:
                    cells = (given if cell is None else cell for cell in table.column(title))
                    tables = tables.with_table(table.with_column(title, cells))
                elif tables.setting(title) is None:
                    tables = tables.with_setting(title, given)
                cause = f"Where the file gives no {title}, the mapping gives {value}."
                tables = tables.with_notes([Problem(Severity.NOTE, cause, sheet=sheet)])
        return tables


def save_mapping(mapping: Mapping, path: Path, *, keep: tuple[Path | None, ...] = ()) -> None:
    def said(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key: value for key, value in pairs if value or key in ("field", "values")}

    record = {"mapping_version": MAPPING_VERSION} | asdict(mapping, dict_factory=said)
    write_text(path, json.dumps(record, indent=2, ensure_ascii=False) + "\n", keep=keep)


def load_mapping(path: Path) -> Mapping:
    try:
        return _mapping(json.loads(decode(read_bytes(path))[0]))
    except (ValueError, RecursionError) as error:
        cause = f"The mapping {path.name} cannot be used: {error}."
        raise refusal(cause, "Correct it, or make it again from the file.") from error


def _mapping(record: Any) -> Mapping:
    version = record.pop("mapping_version", None) if isinstance(record, dict) else None
    if not isinstance(version, int):
        raise ValueError("it has no mapping_version")
    if version > MAPPING_VERSION:
        cause = f"The mapping has version {version}, which is newer than this program's."
        raise refusal(cause, "Update RGD Desktop.")
    mapping: Mapping = _record(Mapping, record)
    for sheet, values in mapping.values.items():
        _require(sheet, tuple(SHEETS), "a sheet")
        for title, value in values.items() if isinstance(values, dict) else [("", None)]:
            is_known = title in [s.title for s in SETTINGS] or find_field(sheet, title)
            if not is_known or not isinstance(value, int | float | str):
                raise ValueError(f'{sheet} cannot take {value!r} for "{title}"')
    sheets = map(_sheet, mapping.sheets)
    return replace(mapping, sheets=tuple(sheets if version > 1 else map(_from_version_1, sheets)))


def _from_version_1(sheet: SheetMapping) -> SheetMapping:
    """It took a forecast's columns for units, and did not say why a column was left out."""
    columns = tuple(replace(column, not_understood=not column.field) for column in sheet.columns)
    return replace(sheet, columns=columns, farms=OF_UNITS if sheet.role == FORECAST.name else "")


def _sheet(record: Any) -> SheetMapping:
    sheet: SheetMapping = _record(SheetMapping, record)
    _require(sheet.role, ROLES, "a role")
    _require(sheet.layout, ("", *LAYOUTS), "a layout")
    _require(sheet.stamps, ("", *STAMPS), "a kind of stamp")
    _require(sheet.farms, ("", *FARMS), "what farms can be found by")
    columns = tuple(_record(ColumnMapping, column) for column in sheet.columns)
    for column in columns if targets(sheet.role) else ():
        _require(column.field, ("", *targets(sheet.role)), f"a field of {sheet.role}")
    return replace(sheet, columns=columns)


def _record(kind: Any, record: Any) -> Any:
    if not isinstance(record, dict):
        raise ValueError(f"{record!r:.40} stands where an object belongs")
    shapes = {"sheets": list, "columns": list, "values": dict, "header_row": int}
    shapes |= dict.fromkeys(("buses_by_number", "not_understood"), bool)
    for key, value in record.items():
        _require(key, tuple(part.name for part in fields(kind)), "a key here")
        if not isinstance(value, shapes.get(key, str)):
            raise ValueError(f'"{key}" cannot be {value!r:.40}')
    try:
        return kind(**record)
    except TypeError as error:
        raise ValueError('a sheet needs "name" and "role", and a column "header"') from error


def _require(value: str, choices: tuple[str, ...], what: str) -> None:
    if value not in choices:
        raise ValueError(f'"{value}" is not {what} (use {", ".join(filter(None, choices))})')
