"""The studies window's left column: which study, its settings, and Run, Stop and Export."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QLineEdit, QProgressBar, QSpinBox, QWidget

from rgd_desktop.dialogs.studies.fields import Form
from rgd_desktop.dialogs.studies.forms import FORMS
from rgd_desktop.reporting import words
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, vbox
from rgd_desktop.views.widgets.pieces import Card, ElidedLabel, label, push_button, tooltip
from solver.data.case import Case
from solver.data.result import Options

_WIDTH_IN_DIGITS = 42
_LONGEST_LIMIT = 7 * 24 * 3600


class Controls(QWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.forms = {key: make() for key, make in FORMS.items()}
        self.buttons = {
            key: push_button(form.short_title, partial(self._choose, key), help=form.purpose)
            for key, form in self.forms.items()
        }
        self.key = next(iter(self.forms))
        self._options: Options | None = None
        self.time_limit = QSpinBox(suffix=" s", minimum=1, maximum=_LONGEST_LIMIT)
        self.cluster = QLineEdit(placeholderText="This computer")
        self._inherited = label(role="muted", wrap=True)
        self.run_button, self.stop_button = (
            push_button("&Run", role="primary"),
            push_button("S&top"),
        )
        self.export_button = push_button("&Export…")
        self.progress, self.status = QProgressBar(textVisible=False), ElidedLabel("muted")
        self.run_button.setDefault(True)
        self.stop_button.setIcon(icon("stop"))
        self.export_button.setIcon(icon("export"))
        self.setFixedWidth(_WIDTH_IN_DIGITS * self.fontMetrics().horizontalAdvance("0"))
        self._arrange()
        self.buttons[self.key].click()

    @property
    def form(self) -> Form:
        return self.forms[self.key]

    @property
    def options(self) -> Options:
        limit = float(self.time_limit.value())
        return self.form.options(replace(self._options or Options(), time_limit=limit))

    @property
    def scheduler(self) -> str | None:
        return self.cluster.text().strip() or None

    def set_case(self, case: Case | None, options: Options) -> None:
        for form in self.forms.values():
            form.set_case(case)
        if self._options is None or options.time_limit != self._options.time_limit:
            self.time_limit.setValue(math.ceil(min(options.time_limit, _LONGEST_LIMIT)))
        self._options = options
        asked = f"Gap {words.percent(options.gap)}, method {options.method}"
        self._inherited.setText(f"{asked}{', no caps' * (not options.use_caps)}, as for Solve.")

    def show_state(self, busy: bool, can_export: bool) -> None:
        self.run_button.setEnabled(
            not busy and (self.form.case is not None or not self.form.needs_case)
        )
        self.stop_button.setEnabled(busy)
        self.export_button.setEnabled(can_export)
        self.progress.setVisible(busy)

    def show_progress(self, text: str, done: int, total: int) -> None:
        # An empty bar would look idle, so it sweeps to and fro until a run has ended.
        self.progress.setRange(0, total if done else 0)
        self.progress.setValue(done)
        self.status.setText(f"{done} of {total} · {text}" if total else text)
        self.status.setToolTip(tooltip(text))

    def _choose(self, key: str) -> None:
        self.key = key
        for each, form in self.forms.items():
            form.setVisible(each == key)
        self._inherited.setVisible(type(self.form).options is Form.options)
        self.chosen.emit()

    def _arrange(self) -> None:
        choices, group = QGridLayout(), QButtonGroup(self)
        for place, button in enumerate(self.buttons.values()):
            button.setCheckable(True)
            group.addButton(button)
            choices.addWidget(button, *divmod(place, 2))
        settings = Form()
        settings.add("Time limit", self.time_limit, "For each run of the study.")
        settings.add("Cluster", self.cluster, "A Dask scheduler's address, as tcp://HOST:PORT.")
        settings.rows.addRow(self._inherited)
        actions = hbox(self.run_button, self.stop_button, self.export_button)
        cards = Card(*self.forms.values()), Card(settings)
        vbox(choices, *cards, actions, self.progress, self.status, STRETCH, on=self, margins=0)
