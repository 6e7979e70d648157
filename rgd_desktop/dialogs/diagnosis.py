"""Why there is no schedule, with each remedy one click away."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from rgd_desktop.dialogs.edit import Edit, EditDialog
from rgd_desktop.files.edits import with_remedy
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.widgets.layouts import STRETCH, add, hbox, panel, vbox
from rgd_desktop.views.widgets.pieces import Card, label, push_button, scrolling
from solver.data.case import Case
from solver.diagnosis import Diagnosis, Remedy, diagnose

_TIME_LIMIT = 300.0
"""Seconds. It is long because Stop keeps what has been found."""
_FINDINGS_AT_FIRST = 3
_MOST_CHANGES_IN_TOOLTIP = 20


class DiagnosisDialog(EditDialog):
    def __init__(
        self, parent: QWidget | None, tables: CaseTables, case: Case, any_commitment: bool = False
    ) -> None:
        super().__init__(parent, "Why is there no schedule?", tables, case)
        self.resize(780, 580)
        self.diagnosis: Diagnosis | None = None
        self.apply_buttons: list[QPushButton] = []
        self._area = scrolling(QWidget())
        self.body.addWidget(self._area)
        self.stop_button = self.add_stop_button(self.worker.stop)
        self.add_button("Close", self.reject)

        self._show_progress("Building the model")
        self.worker.progressed.connect(self._show_progress)
        self.worker.succeeded.connect(self._show_diagnosis)
        self.worker.start(
            lambda job: diagnose(
                case,
                any_commitment=any_commitment,
                time_limit=_TIME_LIMIT,
                progress=job.report,
                so_far=job.report,
                stop=job.should_stop,
            )
        )

    def _show_progress(self, news: str | Diagnosis) -> None:
        if isinstance(news, Diagnosis):
            self._show_cards(news, final=False)
        else:
            sought = "the cause" if self.diagnosis is None else "remedies"
            self.banner.say("info", f"Looking for {sought}", f"{news}…")

    def _show_diagnosis(self, diagnosis: Diagnosis) -> None:
        if diagnosis.findings:
            self.banner.say("bad", "No robust schedule exists", diagnosis.summary)
        elif diagnosis.complete:
            self.banner.say("good", "The case can be solved", diagnosis.summary)
        else:
            self.banner.say("warning", "Ended early", diagnosis.summary)
        self._show_cards(diagnosis, final=True)

    def _show_cards(self, diagnosis: Diagnosis, final: bool) -> None:
        """No remedy is put forward until the search ends: the soundest can be the last found."""
        self.diagnosis, self.apply_buttons = diagnosis, []
        cards = vbox(margins=(0, 4, 0, 0))
        content = panel(cards)
        if diagnosis.findings:
            add(cards, label("What stands in the way", "heading"), self._findings_card(diagnosis))
        if diagnosis.remedies:
            promise = "Any one is enough: each has been checked. Undo takes it back."
            add(cards, label("Remedies", "heading"), label(promise, "muted"))
        for remedy in diagnosis.remedies:
            cards.addWidget(self._remedy_card(remedy, final and not self.apply_buttons))
        cards.addStretch()
        position = self._area.verticalScrollBar().value()
        self._area.setWidget(content)
        self._area.verticalScrollBar().setValue(position)

    def _findings_card(self, diagnosis: Diagnosis) -> Card:
        """The first few, so that the remedies stay in sight."""
        texts = [finding.text for finding in diagnosis.findings]
        card = Card(*map(_paragraph, texts[:_FINDINGS_AT_FIRST]), spacing=8)
        if others := texts[_FINDINGS_AT_FIRST:]:
            rest, button = (
                _paragraph("\n\n".join(others)),
                push_button(f"Show {len(others):,} more"),
            )
            add(card.column, hbox(button, STRETCH), rest)
            rest.hide()
            button.clicked.connect(rest.show)
            button.clicked.connect(button.hide)
        return card

    def _remedy_card(self, remedy: Remedy, preferred: bool) -> Card:
        role, changes = "primary" if preferred else "", _changes_text(remedy)
        button = push_button("Apply and solve", lambda: self._apply(remedy), role, changes)
        button.setAccessibleDescription(remedy.title)
        self.apply_buttons.append(button)
        words = vbox(_paragraph(remedy.title), _paragraph(remedy.caution, "muted"), spacing=2)
        return Card(hbox((words, 1), button, spacing=12))

    def _apply(self, remedy: Remedy) -> None:
        changed = " and ".join(quantity.words for quantity in remedy.by_quantity())
        tables = with_remedy(self.tables, self.case, remedy)
        self.answer(Edit(f"Change {changed}", tables, solve=True))


def _paragraph(text: str, role: str = "") -> QLabel:
    made = label(text, role, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def _changes_text(remedy: Remedy) -> str:
    lines = [str(change) for change in remedy.changes[:_MOST_CHANGES_IN_TOOLTIP]]
    if more := len(remedy.changes) - len(lines):
        lines.append(f"and {more:,} more")
    return "\n".join(lines)
