"""Proposing what each sheet holds, from its name and, failing that, from its headers."""

import re
from dataclasses import replace

from rgd_desktop.files import tabular
from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.header_search import (
    Grid,
    element_header,
    is_value,
    matched_fields,
    series_header,
)
from rgd_desktop.files.importers.headers import (
    key,
    may_bind,
    name_parts,
    split_unit,
    unit_suffixes,
    words,
)
from rgd_desktop.files.importers.mapping import SheetMapping
from rgd_desktop.files.importers.roles import (
    FIELDS,
    IGNORED,
    LOADS,
    NOT_MODELLED,
    TIME_FIELDS,
    TIMED,
    TOTAL,
    UNIT_DATA,
)
from rgd_desktop.files.importers.time_direction import Known, field_of, is_clock
from rgd_desktop.files.schema import (
    BUS,
    BUSES,
    CHANGE_SERIES,
    CHANGE_SERIES_ALIASES,
    COST_STEPS,
    DEMAND,
    FORECAST,
    LINES,
    PERIOD,
    RENEWABLES,
    SERIES,
    SETTINGS,
    SETTINGS_SHEET,
    SHEETS,
    UNITS,
)

# A sheet's corner shows what it holds, and the whole of a large one would be slow to search.
_ROWS_SAMPLED = 100
_FILLER = re.compile(r"^\d+|(data|table|sheet|list|info|参数|数据|信息|表)$")
_NAMES = {name: f"{name}, {sheet.aliases}" for name, sheet in SHEETS.items()} | {
    LOADS: "share, shares, load share, load shares, bus shares, demand shares, load distribution, "
    "participation factors, 负荷比例, 负荷分配"
}
_NAMES |= {name: f"{name}, {CHANGE_SERIES_ALIASES.get(name, '')}" for name in CHANGE_SERIES}
_ROLE_BY_NAME = {
    key(name): role for role in _NAMES for name in _NAMES[role].split(",") if key(name)
}
_DOUBTS = {
    "pv": (UNITS.name, "A sheet named PV holds generators in AMS, and solar farms elsewhere."),
    "slack": (UNITS.name, "A sheet named Slack holds a generator in AMS."),
}
_NOT_MODELLED = re.compile(r"shunt|constraint")
_COMPANIONS = re.compile(r"transformer|solar|wind|变压器|光伏|风电")
_FORECAST_WORDS = {"wind", "solar", "pv", "forecast", "renewable", "renewables", "res"}
_NOT_THE_PLAN = {"actual", "actuals", "real", "history"}
_DEMAND_WORDS = {"load", "loads", "demand"}


def sheet_roles(grids: dict[str, Grid], given: dict[str, SheetMapping]) -> list[SheetMapping]:
    """A mapping for each sheet: the one given, or else a proposal."""
    sheets = {name: given.get(name) or _by_name(name, grid, grids) for name, grid in grids.items()}
    tables = [name for name, grid in grids.items() if len(grid) > 1]
    standard = {sheets[name].role for name in tables if key(name) == key(sheets[name].role)}
    for name, sheet in sheets.items():
        is_second = sheet.role in standard and not key(name).startswith(key(sheet.role))
        if name not in given and is_second and not _COMPANIONS.search(key(name)):
            question = f"There is also a sheet named {sheet.role}. Does this one add to it?"
            sheets[name] = replace(sheet, question=sheet.question or question)
    filled = {sheets[name].role for name in tables}
    for name in (name for name in tables if name not in given and sheets[name].role == IGNORED):
        role = _by_content(name, grids[name], filled, UNITS.name in standard)
        if role != IGNORED and role not in filled:
            question = f"This sheet looks like {role}. Is it?"
            sheets[name] = replace(sheets[name], role=role, question=question)
    return list(sheets.values())


def profile_role(
    sheet: SheetMapping, grid: Grid, names: dict[str, Known], is_given: bool
) -> SheetMapping:
    """The sheet's part in bringing series to a case, whose renewables and buses are `names`."""
    if sheet.role == BUSES.name and _fields(grid, LOADS) >= {"bus", "share"}:
        return SheetMapping(sheet.name, LOADS)
    if sheet.role in (*TIMED, LOADS) and (sheet.unit or not sheet.question):
        return sheet
    if is_given or len(grid) < 2:
        return SheetMapping(sheet.name, IGNORED)
    named, header = set(words(sheet.name)), series_header(grid)
    texts = [label(cell) for cell in grid.filled(header)]
    # With no column of periods, only headers that all name renewables tell a series.
    if not is_series(grid) and any(t.isdigit() or not names[FORECAST.name].find(t) for t in texts):
        return SheetMapping(sheet.name, IGNORED)
    corner = grid.cells[header + 1 : header + 200, :3]
    listed = {label(cell) for cell in corner.flat if isinstance(cell, str)}
    farms = [text for text in (*texts, *listed, sheet.name) if names[FORECAST.name].split(text)[0]]
    roles = [role for role in SERIES if not SHEETS[role].required and role.lower() in named]
    if named & _DEMAND_WORDS:
        roles.append(DEMAND.name)
    if named & _FORECAST_WORDS or not all(map(str.isdigit, farms)):
        roles.append(FORECAST.name)
    if texts[1:] and all(names[DEMAND.name].split(t)[0] or field_of(t, TOTAL) for t in texts[1:]):
        roles += [] if farms else [DEMAND.name]
    if named & (_NOT_THE_PLAN | {"price", "prices"}):
        roles.clear()
    return SheetMapping(sheet.name, roles[0] if roles else IGNORED)


def offer_role(sheet: SheetMapping, grid: Grid, is_given: bool) -> SheetMapping:
    """The sheet's part in bringing offers to a case's units."""
    is_of_units = sheet.role in CHANGE_SERIES and CHANGE_SERIES[sheet.role][0] is UNITS
    if len(grid) > 1 and (is_of_units or sheet.role in (UNIT_DATA, COST_STEPS.name)):
        return sheet if is_given else SheetMapping(sheet.name, sheet.role)
    is_other = sheet.role != UNITS.name and (is_given or _named_role(sheet.name) != IGNORED)
    if len(grid) < 2 or is_other:
        return SheetMapping(sheet.name, IGNORED)
    if is_given:
        return replace(sheet, role=UNIT_DATA)
    if is_series(grid):
        costs = SheetMapping(sheet.name, f"{UNITS.name} {UNITS.field('cost').name}")
        return costs.asking("Are these the units' costs, period by period?")
    return SheetMapping(sheet.name, UNIT_DATA if "names" in _fields(grid, UNIT_DATA) else IGNORED)


def looks_like_data(name: str, grid: Grid, elements: set[str]) -> bool:
    """Whether leaving this sheet out might leave out part of the grid, the day or a limit."""
    if not len(grid):
        return False
    cells = [cell for cell in grid.cells[:_ROWS_SAMPLED, :_ROWS_SAMPLED].flat if cell is not None]
    texts = [label(cell) for cell in cells if not is_value(cell)]
    if may_bind(name) or not elements.isdisjoint(texts):
        return True
    # A header is a few words. A sentence of a note may mention a cost and hold none.
    if len(texts) < len(cells) and any(may_bind(text) for text in texts if len(words(text)) < 7):
        return True
    ends = (_fields(grid, role) & {"bus", "from_bus"} for role in (UNITS.name, LINES.name))
    return len(grid) > 1 and (is_series(grid) or any(ends))


def _by_name(name: str, grid: Grid, grids: dict[str, Grid]) -> SheetMapping:
    bare = next(unit_suffixes(name), split_unit(name))[0]
    if split_unit(name)[1].isdigit():
        # Only a table too wide for one sheet goes on in "Demand (2)". Otherwise that is a copy.
        is_continued = bare in grids and grids[bare].cells.shape[1] == tabular.MOST_COLUMNS
        bare = bare if is_continued else name
    if not len(grid):
        return SheetMapping(name, IGNORED)
    if key(name) in _DOUBTS and len(grid) > 1:
        role, doubt = _DOUBTS[key(name)]
        return SheetMapping(name, role, question=f"{doubt} What is it here?")
    role, named = _named_role(bare), set(words(name))
    if role == IGNORED and _is_forecast(named) and len(grid) > 1 and is_series(grid):
        role = DEMAND.name if named & _DEMAND_WORDS else FORECAST.name
    if role == IGNORED and _NOT_MODELLED.search(key(bare)) and len(grid) > 1:
        role = NOT_MODELLED
    elif lacking_columns(name, grid):
        role = IGNORED
    elif role in CHANGE_SERIES and not is_series(grid):
        is_of_units = CHANGE_SERIES[role][0] is UNITS and _fields(grid, UNIT_DATA) > {"names"}
        role = UNIT_DATA if is_of_units else IGNORED
    elif role == DEMAND.name and _lists_loads(grid):
        role = LOADS
    elif role == RENEWABLES.name and len(_fields(grid, role)) < 3 and is_series(grid):
        role = FORECAST.name
    elif role != IGNORED and key(name) != key(role) and not _holds_a_table(grid, role):
        role = IGNORED
    return SheetMapping(name, role)


def _is_forecast(named: set[str]) -> bool:
    """Such as DAY_AHEAD_wind, and not day-ahead prices or a forecast's error."""
    kinds = _DEMAND_WORDS | _FORECAST_WORDS | {"rtpv", "hydro"}
    rest = {word for word in named - kinds if not word.isdigit()} - {"regional", "zonal", "system"}
    return rest in ({"day", "ahead"}, {"da"}, {"dayahead"}) and bool(named & kinds)


def _named_role(name: str) -> str:
    keys = ["".join(parts) for parts in name_parts(name)]
    keys = [keys[0], _FILLER.sub("", keys[0]), *(keys[1:] if not name.isascii() else ())]
    return next((_ROLE_BY_NAME[k] for k in keys if k in _ROLE_BY_NAME), IGNORED)


def lacking_columns(name: str, grid: Grid) -> list[str]:
    """Those that this sheet would need, if it has the name of one that format 1 did not have.

    A workbook of that format may have a sheet of its own called Changes or Links.
    """
    sheet = SHEETS.get(_named_role(name))
    if sheet is None or sheet.since == 1 or len(grid) < 2:
        return []
    found = {half for both in _fields(grid, sheet.name) for half in both.split("+")}
    found |= {"minimum", "maximum"} if "either_way" in found else set()
    needed = [field for field in sheet.fields if field.required]
    needed = needed if needed[1:] else list(sheet.fields[:3])
    lacking = [field.title for field in needed if field.key not in found]
    return lacking if 2 * len(lacking) >= len(needed) + (len(needed) == 2) else []


def _by_content(name: str, grid: Grid, filled: set[str], is_standard: bool) -> str:
    named = set(words(name))
    if named & _NOT_THE_PLAN:
        return IGNORED
    if is_series(grid):
        if named & _DEMAND_WORDS:
            return DEMAND.name
        if named & _FORECAST_WORDS:
            return FORECAST.name if not is_standard or RENEWABLES.name in filled else IGNORED
        wanted = [DEMAND.name, *([FORECAST.name] if RENEWABLES.name in filled else [])]
        return next((role for role in wanted if role not in filled), IGNORED)
    units = _fields(grid, UNITS.name)
    if {"from_bus", "to_bus", "reactance"} <= _fields(grid, LINES.name):
        return LINES.name
    if "planned_curtailment_cost" in _fields(grid, RENEWABLES.name):
        return RENEWABLES.name
    if {"bus", "maximum"} <= units:
        return RENEWABLES.name if named & _FORECAST_WORDS and not is_standard else UNITS.name
    if {"bus", "share"} <= _fields(grid, LOADS):
        return LOADS if not is_standard or DEMAND.name in filled else IGNORED
    return UNIT_DATA if re.search("cost|成本", key(name)) and not is_standard else IGNORED


def _fields(grid: Grid, role: str) -> set[str]:
    return matched_fields(grid, element_header(grid, FIELDS[role]), FIELDS[role])


def _holds_a_table(grid: Grid, role: str) -> bool:
    if role == SETTINGS_SHEET.name:
        return any(matched_fields(grid, row, SETTINGS) for row in range(min(len(grid), 50)))
    return grid.cells.shape[1] > (role != BUSES.name) or role in TIMED


def _lists_loads(grid: Grid) -> bool:
    header = element_header(grid, FIELDS[LOADS])
    found = matched_fields(grid, header, FIELDS[LOADS])
    is_timed = matched_fields(grid, header, (PERIOD,)) or is_clock(_after_words(grid, header))
    return "bus" in found and len(found) > 1 and not is_timed


def is_series(grid: Grid) -> bool:
    header = series_header(grid)
    if grid.cells.shape[1] < 2:
        return False
    if matched_fields(grid, header, TIME_FIELDS[:2]) or is_clock(_after_words(grid, header)):
        return len(grid) > header + 1
    is_bare = grid.cells[header, 0] is None and not matched_fields(grid, header, (BUS,))
    return is_bare and is_clock(grid.cells[header + 1 :, 0].tolist())


def _after_words(grid: Grid, row: int) -> list[object]:
    return [cell for cell in grid.filled(row) if re.search(r"\d", label(cell))]
