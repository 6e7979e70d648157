"""The shadow prices as a sheet, and back."""

import hashlib
from collections.abc import Sequence

from rgd_desktop.files import cells
from rgd_desktop.files.schedule.sheet_schema import SHADOW_PRICES
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.tabular import MONEY, WHOLE, Table
from solver.binding import FLOW_PARTS
from solver.data.case import PARTS, Case
from solver.data.schedule import ShadowPrice
from solver.model.model import Model

_HEADER = ("Period", "Limit", "Table", "Element", "After the loss of", "Side", "Saving ($/MW)")


def shadow_price_table(model: Model, prices: Sequence[ShadowPrice]) -> Table:
    case, rows = model.case, []
    for each in prices:
        part = FLOW_PARTS.get(each.equation) or model.families[each.equation].part
        name = getattr(case, part).names[each.element]
        lost = case.lines.names[each.lost] if each.lost >= 0 else None
        rows.append((each.period + 1, each.equation, part, name, lost, each.side, each.dollars))
    return Table(SHADOW_PRICES, _HEADER, rows, MONEY, {0: WHOLE, 5: WHOLE})


def read_shadow_prices(
    sheets: ScheduleSheets, case: Case, saved_hash: str
) -> tuple[ShadowPrice, ...] | None:
    """Only a solve can vouch for them, so after any edit they are left out."""
    names = {part: map(cells.label, getattr(case, part).names) for part in PARTS}
    places = {(part, name): k for part in PARTS for k, name in enumerate(names[part])}
    prices = []
    for record in sheets.records(SHADOW_PRICES):
        period, equation, part, name, lost, side, dollars = map(record.get, _HEADER)
        try:
            element, t = places[str(part), cells.label(name)], int(cells.number(period)) - 1
            line = -1 if lost is None else places["lines", cells.label(lost)]
            saving, sign = cells.number(dollars), int(cells.number(side))
        except (KeyError, OverflowError, cells.CellError):
            return None
        prices.append(ShadowPrice(str(equation), element, t, saving, line, sign))
    return tuple(prices) if shadow_price_hash(prices) == saved_hash else None


def shadow_price_hash(prices: Sequence[ShadowPrice]) -> str:
    """The same in any order, and after a spreadsheet has saved fewer digits."""
    lines = (
        f"{p.period} {p.equation} {p.element} {p.lost} {p.side} {p.dollars:.7g}" for p in prices
    )
    return hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()[:32]
