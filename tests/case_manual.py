"""The generated part of docs/case-format.md. `python -m tests.case_manual` writes it again."""

from pathlib import Path

from rgd_desktop.files.case.prices import CURTAILMENT_SHARE, REALTIME_CURTAILMENT_SHARE
from rgd_desktop.files.schema import LISTS, RENEWABLES, SETTINGS, SHEETS
from solver.data import size_limits

PAGE = Path(__file__).parents[1] / "docs" / "case-format.md"
START = "<!-- Generated from rgd_desktop/files/schema.py by `python -m tests.case_manual`. -->\n"
END = "<!-- End of the generated part. -->\n"
DEFAULT_PRICES = f"""\
A farm whose four curtailment prices and costs are all blank gets default prices, and a warning
gives their values. Each is a share of the units' mean Cost, weighted by Max. The
Curtailment price is {CURTAILMENT_SHARE:.0%} of it, and the Real-time curtailment price is
{REALTIME_CURTAILMENT_SHARE:.0%}.
"""


def most_rows(sheet):
    most = getattr(size_limits, f"MOST_{'PERIODS' if sheet.is_series else sheet.part.upper()}", 0)
    return f"{most:,}" if most else ""


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def fields_table(kind, fields, changeable=()):
    rows = [
        [f"`{f.title}`{' †' * (f in changeable)}", meaning(f), f.blank or "**required**", f.aliases]
        for f in fields
    ]
    return table([kind, "Meaning", "Blank", "Also read as"], rows)


def meaning(field):
    choices = f" One of: {', '.join(field.choices)}." if field.choices else ""
    return (field.help + choices).replace("|", "\\|")


def current_page():
    rows = [
        [s.name if s.required else f"*{s.name}*", s.help, most_rows(s), s.aliases]
        for s in SHEETS.values()
    ]
    parts = ["## Sheets\n", table(["Sheet", "Holds", "Most rows", "Also read as"], rows)]
    parts += ["## Settings\n", fields_table("Setting", SETTINGS)]
    for sheet in SHEETS.values():
        if sheet in LISTS:
            parts += [f"## {sheet.name}\n", fields_table("Column", sheet.fields, sheet.changeable)]
        if sheet is RENEWABLES:
            parts += [DEFAULT_PRICES]
    page = PAGE.read_text("utf-8")
    return "\n".join([page.partition(START)[0] + START, *parts, END + page.partition(END)[2]])


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8", newline="\n")
