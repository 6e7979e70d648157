"""Why there is no schedule, with each remedy one click away."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from rgd_desktop.dialogs.edit import Edit, EditDialog, push_button
from rgd_desktop.files.edits import with_remedy
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.widgets import Card, label, scrolling, tooltip
from solver.case import Case
from solver.diagnosis import Diagnosis, Remedy, diagnose

_TIME_LIMIT = 300.0
"""Seconds. It is long because Stop keeps what has been found."""
_MOST_FINDINGS = 40
_MOST_CHANGES_IN_TOOLTIP = 20


def explain_infeasible(parent: QWidget | None, tables: CaseTables, case: Case) -> Edit | None:
    return DiagnosisDialog(parent, tables, case).ask()


class DiagnosisDialog(EditDialog):
    def __init__(
        self, parent: QWidget | None, tables: CaseTables, case: Case, any_commitment: bool = False
    ) -> None:
        super().__init__(parent, "Why is there no schedule?", tables, case)
        self.resize(780, 580)
        self.diagnosis: Diagnosis | None = None
        self.apply_buttons: list[QPushButton] = []
        content = QWidget()
        self._cards = QVBoxLayout(content)
        self._cards.setContentsMargins(0, 4, 0, 0)
        self.body.addWidget(scrolling(content))
        self.stop_button = self.add_stop_button()
        self.add_button("Close").clicked.connect(self.reject)

        self._show_stage("Building the model")
        self.worker.progressed.connect(self._show_stage)
        self.worker.succeeded.connect(self._show_diagnosis)
        self.worker.start(
            lambda job: diagnose(
                case,
                any_commitment=any_commitment,
                time_limit=_TIME_LIMIT,
                progress=job.report,
                stop=job.should_stop,
            )
        )

    def _show_stage(self, stage: str) -> None:
        self.say("info", "Looking for the cause", f"{stage}…")

    def _show_diagnosis(self, diagnosis: Diagnosis) -> None:
        self.diagnosis = diagnosis
        if diagnosis.findings:
            self.say("bad", "No robust schedule exists", diagnosis.summary)
            self._add_findings(diagnosis)
        elif diagnosis.complete:
            self.say("good", "The case can be solved", diagnosis.summary)
        else:
            self.say("warning", "Ended early", diagnosis.summary)
        if diagnosis.remedies:
            self._cards.addWidget(label("Remedies", "heading"))
            promise = "Any one is enough: each has been checked. Undo takes it back."
            self._cards.addWidget(label(promise, "muted"))
        for remedy in diagnosis.remedies:
            self._add_remedy(remedy)
        self._cards.addStretch()

    def _add_findings(self, diagnosis: Diagnosis) -> None:
        card = Card()
        card.column.setSpacing(8)
        for finding in diagnosis.findings[:_MOST_FINDINGS]:
            card.column.addWidget(_paragraph(finding.text))
        if (more := len(diagnosis.findings) - _MOST_FINDINGS) > 0:
            card.column.addWidget(label(f"And {more:,} more, which rgd solve lists.", "muted"))
        self._cards.addWidget(label("What stands in the way", "heading"))
        self._cards.addWidget(card)

    def _add_remedy(self, remedy: Remedy) -> None:
        button = push_button("Apply and solve", "" if self.apply_buttons else "primary")
        button.setAccessibleDescription(remedy.title)
        button.setToolTip(tooltip(_changes_text(remedy)))
        button.clicked.connect(lambda: self._apply(remedy))
        self.apply_buttons.append(button)
        card, row, words = Card(), QHBoxLayout(), QVBoxLayout()
        words.addWidget(_paragraph(remedy.title))
        words.addWidget(_paragraph(remedy.caution, "muted"))
        row.setSpacing(12)
        words.setSpacing(2)
        row.addLayout(words, stretch=1)
        row.addWidget(button)
        card.column.addLayout(row)
        self._cards.addWidget(card)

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
