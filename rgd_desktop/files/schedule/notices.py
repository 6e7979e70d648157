"""One notice for each owner. It says nothing of other owners' farms, of costs or of the grid."""

from functools import partial
from pathlib import Path

from rgd_desktop.files.atomic import make_folder, write_together
from rgd_desktop.files.file_names import distinct_file_names
from rgd_desktop.files.schedule.revisions import NO_LIMIT, CapChange, Revision, cap_changes, owners
from rgd_desktop.files.tabular import GENERAL, WHOLE, Book, Shown, Table
from solver.words import counted, listing

_FORMAT_VERSION = 1


def notice_names(revision: Revision, before: Revision | None) -> list[str]:
    pattern = f"Caps {revision.day} revision {revision.number} {{}}.xlsx"
    return distinct_file_names(pattern, owners(revision, before))


def write_notices(folder: Path, revision: Revision, before: Revision | None) -> list[Path]:
    """Write them all, or none."""
    make_folder(folder)
    changes: dict[str, list[CapChange]] = {owner: [] for owner in owners(revision, before)}
    for change in cap_changes(revision, before):
        changes[change.owner].append(change)
    files = zip(notice_names(revision, before), changes, strict=True)
    return write_together(
        {folder / name: partial(_save, revision, owner, changes[owner]) for name, owner in files}
    )


def changes_sentence(revision: Revision, changes: list[CapChange]) -> str:
    if revision.number == 1:
        return "This is the first revision of the day."
    if not changes:
        return f"No cap has changed since revision {revision.number - 1}."
    farms = listing(list(dict.fromkeys(change.farm.name for change in changes)))
    count = counted(len(changes), "cap has", "caps have")
    return f"{count} changed since revision {revision.number - 1}, at {farms}."


def _save(revision: Revision, owner: str, changes: list[CapChange], path: Path) -> None:
    farms = [farm for farm in revision.farms if farm.owner == owner]
    items = {
        "Owner": owner,
        "Day": revision.day_title,
        "Revision": Shown(revision.number, GENERAL),
        "Changes": changes_sentence(revision, changes),
        "Remark": revision.remark or None,
        "Issued by": revision.issued_by,
        "Issued at": revision.issued_at,
        "Farms": ", ".join(farm.name for farm in farms) or "None is in this revision.",
        "Caps": f"Produce no more than the MW on the Caps sheet. “{NO_LIMIT}” means no cap.",
        "Notice format version": Shown(_FORMAT_VERSION, GENERAL),
    }
    book = Book(f"{revision.day_title} · Revision {revision.number} · {owner}")
    book.add_table(Table("Notice", ("Item", "Value"), list(items.items()), bold_rows=range(4)))
    header = ("Period", "From", "To", *(f"{farm.name} (MW)" for farm in farms))
    columns = zip(revision.periods, *(farm.caps for farm in farms), strict=True)
    rows = [(period, *times, *caps) for period, (times, *caps) in enumerate(columns, 1)]
    formats = {0: WHOLE} | {k: _format(farm.decimals) for k, farm in enumerate(farms, 3)}
    changed = {change.begins for change in changes}
    bold = [period for period, begins in enumerate(revision.edges) if begins in changed]
    subtitle = "MW" + ". Periods with a change are in bold" * bool(bold)
    book.add_table(Table("Caps", header, rows, formats=formats, bold_rows=bold, subtitle=subtitle))
    if changes:
        sides = (f"Revision {number} (MW)" for number in (revision.number - 1, revision.number))
        rows = [(each.farm.name, each.begins, each.ends, each.before, each.now) for each in changes]
        shown = _format(max(change.farm.decimals for change in changes))
        header, formats = ("Renewable", "From", "To", *sides), dict.fromkeys((3, 4), shown)
        book.add_table(Table("Changes", header, rows, formats=formats))
    book.save(path)


def _format(decimals: int) -> str:
    return "#,##0." + "0" * decimals
