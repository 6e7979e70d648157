"""The base of each study's form, and the fields that several of them use."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QSizePolicy, QWidget

from rgd_desktop.studies.context import Context
from rgd_desktop.studies.report import Report
from rgd_desktop.views.widgets.layouts import hbox
from rgd_desktop.views.widgets.pieces import tool_button, tooltip
from solver.data.case import Case
from solver.data.result import Options
from solver.errors import UserError

FRESH = "Solve everything again. Otherwise the runs that finished earlier are resumed."


@dataclass(frozen=True)
class Work:
    run: Callable[[Context], Report]
    """Reads only frozen data, since it runs in the worker."""
    inputs: list[Path] = field(default_factory=list)
    """The files that no export may replace."""
    fresh: bool = False
    """Whether to solve again what the journal holds."""


class Form(QWidget):
    title: str
    short_title: str
    purpose: str
    needs_case = True

    def __init__(self) -> None:
        super().__init__()
        self.case: Case | None = None
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def set_case(self, case: Case | None) -> None:
        self.case = case

    def work(self) -> Work:
        """Raises `UserError` if a field is wrong."""
        raise NotImplementedError

    def options(self, of_solve: Options) -> Options:
        return of_solve

    def open_case(self) -> Case:
        if self.case is None:
            raise UserError("Open a case, and mend any errors in it, to run this study.")
        return self.case

    def add(self, name: str, widget: QWidget, meaning: str) -> None:
        widget.setToolTip(tooltip(meaning))
        # The column is narrow, and a field's own idea of its width would widen it.
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if name:
            self.rows.addRow(name, widget)
        else:
            self.rows.addRow(widget)


class PathField(QWidget):
    """A file or a folder that may be left out."""

    changed = Signal()

    def __init__(
        self, absent: str, choose: Callable[[QWidget], Path | None], *, several: bool = False
    ) -> None:
        """With `several`, each choice is added to the earlier ones, after a semicolon."""
        super().__init__()
        self._several = several
        self.text = QLineEdit(placeholderText=absent, clearButtonEnabled=True)
        self.text.textChanged.connect(self.changed)
        self._choose = choose
        self.button = tool_button("open", "Choose…", self._ask)
        self.setFocusProxy(self.text)
        hbox((self.text, 1), self.button, on=self, margins=0, spacing=2)

    @property
    def path(self) -> Path | None:
        return next(map(Path, self.entries), None)

    @property
    def entries(self) -> list[str]:
        parts = self.text.text().split(";") if self._several else [self.text.text()]
        return [part.strip() for part in parts if part.strip()]

    def _ask(self) -> None:
        if (path := self._choose(self)) is not None:
            earlier = self.entries if self._several else []
            self.text.setText("; ".join(dict.fromkeys([*earlier, str(path)])))
