"""The approval of a revision: what it changes, who issues it, and where its notices go."""

from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from rgd_desktop.document.issuing import Draft
from rgd_desktop.files.schedule.revisions import Cap, cap_changes, owners
from rgd_desktop.reporting.columns import Column
from rgd_desktop.views.widgets.banner import Banner
from rgd_desktop.views.widgets.file_dialogs import choose_folder
from rgd_desktop.views.widgets.layouts import hbox
from rgd_desktop.views.widgets.messages import Question
from rgd_desktop.views.widgets.pieces import label, push_button
from rgd_desktop.views.widgets.table import Table
from solver.words import counted, listing


class IssueDialog(Question):
    def __init__(self, parent: QWidget, draft: Draft, by: str, home: Path) -> None:
        """The notices go in a new folder inside `home`."""
        revision = draft.revision
        action = f"Issue revision {revision.number}"
        action = "Write the notices again" if draft.is_issued else action
        super().__init__(parent, "Issue the caps", action)
        self._draft, self.home = draft, home
        self.by = QLineEdit(revision.issued_by or by)
        self.remark = QLineEdit(revision.remark, placeholderText="Every owner sees this")
        self.banner, self.table, self._place = Banner(), Table(), label(wrap=True)
        self.folder_button = push_button("&Folder…", self._choose_home)
        self.by.textChanged.connect(self._refresh)
        for field in (self.by, self.remark):
            field.setEnabled(not draft.is_issued)
        self._arrange()
        self._describe()
        self._refresh()
        self.remark.setFocus()

    @property
    def folder(self) -> Path:
        return self.home / self._draft.folder_name

    def _describe(self) -> None:
        draft, revision = self._draft, self._draft.revision
        warnings = list(draft.cautions)
        if draft.newer_run is not None and not draft.is_issued:
            warnings.append(f"Run {draft.newer_run} of this day is newer, and has other inputs.")
        state = revision.sentence if draft.is_issued else "Once issued, a revision never changes."
        self.banner.say(
            "warning" if warnings else "info",
            f"Run {revision.run} as revision {revision.number} of {revision.day_title}",
            "\n".join([*warnings, draft.changes, state]),
        )
        self.table.show_columns(_columns(draft))

    def _choose_home(self) -> None:
        self.home = choose_folder(self, "Put each revision's folder in") or self.home
        self._refresh()

    def _refresh(self) -> None:
        self._place.setText(str(self.folder))
        self.accept_button.setEnabled(bool(self.by.text().strip()))

    def _arrange(self) -> None:
        names = owners(self._draft.revision, self._draft.before)
        form = QFormLayout(self)
        self.table.setAccessibleName("The caps, or their changes")
        self.table.horizontalHeader().setStretchLastSection(True)
        form.addRow(self.banner)
        form.addRow(self.table)
        form.addRow("Issued &by", self.by)
        form.addRow("&Remark", self.remark)
        form.addRow(counted(len(names), "notice"), label(listing(names), wrap=True))
        form.addRow("Written to", hbox((self._place, 1), self.folder_button))
        form.addRow(self.buttons)
        self.resize(760, 540)


def _columns(draft: Draft) -> list[Column]:
    """What has changed since the last revision. If nothing has, the caps themselves."""
    if found := list(cap_changes(draft.revision, draft.before)):
        return [
            Column("Owner", [each.owner for each in found]),
            Column("Renewable", [each.farm.name for each in found]),
            Column("From", [each.begins for each in found]),
            Column("Before", [_worded(each.farm.shown(each.before)) for each in found]),
            Column("Now", [_worded(each.farm.shown(each.now)) for each in found]),
        ]
    farms = draft.revision.farms
    caps = (Column(farm.name, [_worded(farm.shown(cap)) for cap in farm.caps]) for farm in farms)
    return [Column("From", draft.revision.edges[:-1]), *caps]


def _worded(cap: Cap) -> str:
    return cap if isinstance(cap, str) else f"{cap:,} MW"
