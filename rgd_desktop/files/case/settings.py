"""Turning the Settings table into values."""

from math import isclose, isnan, nan

from rgd_desktop.files.case.readers import Place, Reader, Report, is_blank, parse
from rgd_desktop.files.cells import CellError, label
from rgd_desktop.files.schema import SETTINGS, version_fault
from rgd_desktop.files.tables import Cell, Table

_FIELDS = {field.key: field for field in SETTINGS}
# When the clocks go back. More periods than this are unlikely to be hours.
_LONGEST_DAY_HOURS = 25


class Settings(Reader):
    def __init__(self, table: Table, report: Report) -> None:
        super().__init__(table, report)
        self.rows: dict[str, int] = {}
        self._defaults: list[str] = []
        keys = {field.title: field.key for field in SETTINGS}
        for row in table.filled_rows():
            title = label(table.rows[row][0])
            if title not in keys:
                cause = f'"{title}" is not a setting, and is ignored.'
                self.warn(cause, "Check its spelling.", (row, 0))
            elif self._cell(keys[title]) is None:
                self.rows[keys[title]] = row
            else:
                self.error(f"{title} is set twice.", "Keep one of them.", (row, 0))
        if self.text("format_version") and (fault := version_fault(self.number("format_version"))):
            self.error(*fault, self.place("format_version"))

    def text(self, key: str) -> str:
        return label(self._cell(key))

    def number(self, key: str, default: float | None = None) -> float:
        field, cell = _FIELDS[key], self._cell(key)
        if cell is None:
            shown = field.blank if default is None else f"{default:g}"
            self._defaults += [f"{field.title}: {shown}"] if field.since == 1 else []
            return float(field.default if default is None else default)
        try:
            return parse(field, cell)
        except CellError as error:
            self.error(*error.about(field.title), self.place(key))
            return nan

    def band(self) -> float:
        """As a share of the forecast."""
        percent = self.number("band")
        if not 0 <= percent <= 100:
            self.error(f"The band is {percent:g}%.", "Enter 0 to 100.", self.place("band"))
            return 0.0
        if 0 < percent < 1:
            remedy = f"If you mean {percent * 100:g}%, enter {percent * 100:g}."
            self.warn(f"The band is only {percent:g}%.", remedy, self.place("band"))
        return percent / 100

    def warn_of_unused_band(self, sheets: str) -> None:
        if self._cell("band") is not None:
            cause = f"Band (%) has no effect, because {sheets} the band."
            remedy = "To use it, leave out Lower, Upper and any Band model. Otherwise clear it."
            self.warn(cause, remedy, self.place("band"))

    def period_hours(self, from_labels: float | None, periods: int) -> float:
        key = "period_hours"
        hours = self.number(key, from_labels or 1.0)
        if from_labels and not isnan(hours) and not isclose(hours, from_labels, rel_tol=5e-3):
            cause = f"The period length is {hours:g} h, but the labels step by {from_labels:g} h."
            self.error(cause, "Correct it, or leave it blank.", self.place(key))
        elif not from_labels and self._cell(key) is None and periods > _LONGEST_DAY_HOURS:
            cause = f"No period length is given, so the {periods} periods are read as hours."
            self.warn(cause, "Set Period length (h): 0.25 for quarter-hours.", self.place(key))
        return hours

    def place(self, key: str) -> Place:
        return (self.rows[key], 1) if key in self.rows else (None, None)

    def note_defaults(self) -> None:
        if self._defaults:
            self.note(f"Defaults used. {'; '.join(self._defaults)}.")

    def _cell(self, key: str) -> Cell:
        cell = self.table.rows[self.rows[key]][1] if key in self.rows else None
        return None if is_blank(cell) else cell
