"""Finding a name in a table."""

from rgd_desktop.files.cells import folded
from rgd_desktop.files.schema import SHEETS, Kind
from rgd_desktop.files.tables import Table


def next_match(table: Table, text: str, after: tuple[int, int]) -> tuple[int, int] | None:
    """The next (row, column) with this name or, if there is none, with one that contains it."""
    wanted, names = folded(text), _names(table, after[0])
    exact = [place for place, name in names.items() if name == wanted]
    places = exact or [place for place, name in names.items() if wanted in name]
    return next((place for place in places if place > after), places[0]) if places else None


def _names(table: Table, present_row: int) -> dict[tuple[int, int], str]:
    sheet = SHEETS[table.name]
    if sheet.is_series:
        return {(present_row, k): title.casefold() for k, title in enumerate(table.columns)}
    columns = [k for k, field in enumerate(sheet.fields) if field.kind in (Kind.LABEL, Kind.TEXT)]
    return {(r, k): folded(row[k]) for r, row in enumerate(table.rows) for k in columns}
