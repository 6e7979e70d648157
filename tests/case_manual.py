"""The generated part of docs/case-format.md. `python -m tests.case_manual` writes it again."""

from pathlib import Path

from rgd_desktop.files.schema import SETTINGS, SHEETS

PAGE = Path(__file__).parents[1] / "docs" / "case-format.md"
START = "<!-- Generated from rgd_desktop/files/schema.py by `python -m tests.case_manual`. -->\n"
END = "<!-- End of the generated part. -->\n"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def fields_table(kind, fields):
    rows = [[f"`{f.title}`", f.help, f.blank or "**required**", f.aliases] for f in fields]
    return table([kind, "Meaning", "Blank", "Also read as"], rows)


def current_page():
    rows = [[s.name if s.required else f"*{s.name}*", s.help, s.aliases] for s in SHEETS.values()]
    parts = ["## Sheets\n", table(["Sheet", "Holds", "Also read as"], rows)]
    parts += ["## Settings\n", fields_table("Setting", SETTINGS)]
    for sheet in SHEETS.values():
        if not sheet.is_series and sheet.name != "Settings":
            parts += [f"## {sheet.name}\n", fields_table("Column", sheet.fields)]
    page = PAGE.read_text("utf-8")
    return "\n".join([page.partition(START)[0] + START, *parts, END + page.partition(END)[2]])


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8", newline="\n")
