"""The small questions that some of the editor's commands ask. None means Cancel."""

from collections.abc import Sequence

from PySide6.QtWidgets import QInputDialog, QPlainTextEdit, QWidget

from rgd_desktop.document.clipboard import numbers_in
from rgd_desktop.document.elements import columns_for
from rgd_desktop.files.schema import SHEETS
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.widgets.messages import is_accepted
from solver.data.size_limits import MOST_PERIODS

_PERIODS = (
    "Periods in the day. Every time series is cut to this length,\n"
    "or lengthened with copies of its last period."
)
_TOTALS = (
    "Total demand in MW, one period a line. Type it, or paste it from a spreadsheet.\n"
    "Each bus keeps its share, and the day gets as many periods as there are numbers."
)


def ask_column(parent: QWidget, tables: CaseTables, series: str, present: str = "") -> str | None:
    taken = set(tables[series].columns)
    names = [name for name in columns_for(tables, series) if name not in taken]
    question = f"The {SHEETS[series].noun} that this column is for:"
    name, accepted = QInputDialog.getItem(
        parent, series, question, [present, *names] if present else names or [""]
    )
    return name if accepted else None


def ask_period_count(parent: QWidget, present: int) -> int | None:
    count, accepted = QInputDialog.getInt(parent, "Periods", _PERIODS, present, 1, MOST_PERIODS)
    return count if accepted else None


def ask_totals(parent: QWidget, present: Sequence[float]) -> list[float] | None:
    shown = "\n".join(f"{total:.10g}" for total in present)
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Total demand")
    dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput)
    dialog.setLabelText(_TOTALS)
    dialog.setTextValue(shown)
    for box in dialog.findChildren(QPlainTextEdit):
        box.setTabChangesFocus(True)
    accepted, text = is_accepted(dialog), dialog.textValue()
    return numbers_in(text) if accepted and text != shown else None
