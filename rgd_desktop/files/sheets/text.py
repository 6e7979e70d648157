"""CSV files, in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
import io
import re
from itertools import islice

from rgd_desktop.files.problems import Problem, Severity, refusal
from rgd_desktop.files.sheets.raw_sheet import Rows, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# In order of preference: a comma may be a decimal mark, and the others rarely occur by chance.
_SEPARATORS = "\t;,|"
_WINDOWS_1252 = {0xDC00 + k: bytes([k]).decode("cp1252", "replace") for k in range(128, 256)}
# Enough for several rows of a wide table, which show its encoding and its separator.
_SAMPLE = 200_000


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of the encoding that it was found to have."""
    for encoding in _marked(data) or ("UTF-8", "GBK"):
        try:
            text = data.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError:
            continue
        if encoding != "GBK" or _is_chinese(text[:_SAMPLE]):
            return text, encoding
    # Whatever is valid UTF-8 stays so, as one pasted letter can be in another encoding.
    text = data.decode("utf-8-sig", "surrogateescape")
    return text.translate(_WINDOWS_1252), "Windows-1252"


def add_csv(source: Source, sheet: str, data: bytes) -> None:
    text, encoding = decode(data)
    if "\0" in text:
        raise refusal("This is not a text file, or it is damaged.", "Save it as CSV again.", sheet)
    if not encoding.startswith("UTF"):
        remedy = "If names look wrong, save it as UTF-8."
        source.notes.append(Problem(Severity.NOTE, f"Read as {encoding} text.", remedy, sheet))
    if not text.strip():
        cause = "The file is empty."
        source.notes.append(Problem(Severity.WARNING, cause, "Export it again.", sheet))
    text = text.rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _rows_split(text[:_SAMPLE], mark))
    source.add(sheet, _split(source, sheet, text, separator))


def is_markup(data: bytes) -> bool:
    """Web applications often export HTML or XML under the name of a workbook."""
    markup = r"(?i)\s*(<(\?xml|!|(html|head|meta|table|div|style|body)\b)|mime-v)"
    return bool(re.match(markup, decode(data[:2000])[0]))


def is_table(data: bytes) -> bool:
    sample = decode(data[:_SAMPLE])[0]
    is_text = not re.search(r"[\0-\x08]", sample)
    return is_text and any(_rows_split(sample, mark) > 1 for mark in _SEPARATORS)


def _marked(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8:
        return ("UTF-16-LE" if odd > even else "UTF-16-BE",)
    return ()


def _is_chinese(text: str) -> bool:
    """Accented Latin also decodes as GBK, but to rare characters in the middle of words."""
    foreign = re.findall(r"[^\0-\x7f]", text)
    common = len("".join(foreign).encode("gb2312", "ignore")) // 2
    inside_words = len(re.findall(r"[A-Za-z][^\0-\x7f](?=[a-z])", text))
    return common - inside_words >= 0.75 * len(foreign)


def _rows_split(sample: str, separator: str) -> int:
    try:
        rows = csv.reader(io.StringIO(sample, newline=None), delimiter=separator)
        return sum(len(row) > 1 for row in islice(rows, 60) if not "".join(row).startswith("#"))
    except csv.Error:
        return 0


def _split(source: Source, sheet: str, text: str, separator: str) -> Rows:
    rows: Rows = []
    height = width = 0
    # A quote left open swallows this last line, which is how it is noticed.
    lines = io.StringIO(f"{text}\nend", newline=None)
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            while row and not row[-1].strip():
                row.pop()
            rows.append(row)
            if row and row != ["end"]:
                height, width = len(rows), max(width, len(row))
            source.check_room(sheet, max(height, len(rows) // 2), width)
    except (csv.Error, ValueError, TypeError):
        rows.append([])
    if rows[-1] != ["end"]:
        cause, remedy = "A quotation mark opens here and never closes.", "Close or delete it."
        raise refusal(cause, remedy, sheet, f"A{len(rows)}")
    source.make_room(sheet, height, width)
    return rows[:height]
