"""A study's progress and report, as the terminal shows them."""

import math
import textwrap
import time
from typing import Any

from rgd_desktop.cli.terminal import tell
from rgd_desktop.cli.text_table import text_table
from rgd_desktop.studies.context import Update
from rgd_desktop.studies.report import Report, Table

_SECONDS_BETWEEN_GLIMPSES = 5.0
_WIDTH = 100


class UpdateLines:
    """Prints the end of each run, and now and then how one is getting on."""

    def __init__(self) -> None:
        self._last = -math.inf

    def __call__(self, update: Update) -> None:
        if update.finished or time.monotonic() - self._last >= _SECONDS_BETWEEN_GLIMPSES:
            self._last = time.monotonic()
            tell(f"[{update.done}/{update.total}] {update.text}")


def report_object(study: str, report: Report) -> dict[str, Any]:
    return {
        "study": study,
        "status": report.status,
        "findings": report.findings,
        "warnings": report.warnings,
        "notes": report.notes,
        "tables": {table.name: table.rows for table in report.tables},
    }


def report_text(report: Report) -> str:
    tables = [table for table in report.tables if not table.detail]
    parts = [report.title + " (stopped before the end)" * (report.status == "stopped")]
    parts += [f"{table.name}\n" * (len(tables) > 1) + table_text(table) for table in tables]
    for lines in (report.findings, report.warnings, report.notes):
        each_line = (line for text in lines for line in text.splitlines())
        filled = (textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in each_line)
        parts.append("\n".join(filled))
    return "\n\n".join(filter(None, parts))


def table_text(table: Table) -> str:
    header, cells = table.grid()
    words = [k for k in range(len(header)) if all(row[k].item.decimals is None for row in cells)]
    rows = [[cell.text for cell in row] for row in cells]
    return text_table(rows, header, words, _WIDTH if table.side_by_side else 1)
