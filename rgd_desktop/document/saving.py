"""Writing a case, and what that would destroy. Slow: call it off the GUI thread."""

from pathlib import Path

from rgd_desktop.document.open_case import Source, stamp_of
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import sample_paths


def losses_by_replacing(path: Path, source: Source | None) -> str:
    """What the user must agree to before a case is saved there. Empty if nothing is lost."""
    from rgd_desktop.files.case import has_own_content
    from rgd_desktop.files.schedule import is_schedule_workbook

    if not path.is_file():
        return ""
    losses = []
    if source is not None and source.path == path and source.stamp != stamp_of(path):
        losses.append(f"{path.name} has changed on disk. Replacing it loses those changes.")
    if is_schedule_workbook(path):
        losses.append(f"{path.name} is an exported schedule. Replacing it keeps only the case.")
    elif has_own_content(path):
        losses.append(
            f"{path.name} holds formulas, sheets, columns or a layout of your own. Replacing it "
            "keeps only the case's values, in the standard layout."
        )
    return "\n\n".join(losses)


def save_tables(tables: CaseTables, path: Path) -> Source:
    from rgd_desktop.files.case import write_case

    write_case(tables, path, keep=sample_paths())
    return Source(path, stamp_of(path), savable=True)
