"""A survey of an .xlsx file for what calamine hides, or would run out of memory on.

Calamine reads an error cell and a formula with no saved value as blank, gives 20% as 0.2, and
fills the whole rectangle up to the farthest cell.
"""

import posixpath
import re
from collections.abc import Callable, Container, Iterator
from functools import cache
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from rgd_desktop.files.cells import UNSAVED_FORMULA
from rgd_desktop.files.sheets.raw_sheet import Marks, Source, percentage

# Small enough that no one search holds up the window's thread.
_CHUNK_BYTES = 1 << 18
# Far more than Excel's longest cell, and than the list of the most sheets that are read.
_LONGEST_CELL_BYTES, _MOST_INDEX_BYTES = 1 << 22, 1_000_000
_Ids = set[bytes]
_BUILT_IN_PERCENT = ("9", "10")
_UNPLACED_CELL = re.compile(rb'<c(?! r=")[\s>]')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>/]*>(?!</c>)')
_UNUSUAL = (b"<f", b'"e"', b"'e'", b"strike")
_HIDING = rb"""\s(?:hidden=["'](?:1|true)|(?:ht|width)=["']0["'])"""
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)\b(?=[^<>]*%s)([^<>]*)>" % _HIDING)
_EXTENT = re.compile(rb"""\s(r|min|max)=["'](\d{1,9})""")
_BUILT_IN_DATE_AND_TIME = ("22",)
_WHOLE_NUMBER = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]*? s="(\d+)"[^<>]*><v>\d{4,}(?:\.0)?</v>')
_STRIKE = re.compile(rb"""<(?:\w+:)?strike\b(?!\s+val=["'](?:0|false))""")
_ELEMENT = re.compile(
    rb"<(?:\w+:)?(?:row\b([^<>]*)>|c\b([^<>]*?)(?:/>|>((?:[^<]|<(?!/?(?:\w+:)?c\b))*+)))"
)
_ATTRIBUTE = re.compile(rb"""\s([rst])\s*=\s*["']([^"']*)""")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>/]*>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


def sheet_names(path: Path) -> set[str]:
    """A quick look. It finds none in a file that cannot be read, which `read_source` explains."""
    try:
        with ZipFile(path) as book, book.open("xl/workbook.xml") as index:
            text = index.read(_MOST_INDEX_BYTES).decode(errors="replace")
    except Exception:
        return set()
    return set(re.findall(r'\bname="([^"]*)"', text))


def survey_xlsx(archive: ZipFile, source: Source) -> dict[str, dict[tuple[int, int], str]]:
    """For each worksheet, the cells to mend. Raises if one is too large."""
    parts = {name.casefold().replace("\\", "/"): name for name in archive.namelist()}

    def parsed(part: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(parts[part]))

    book = parsed("xl/workbook.xml")
    targets = {link.get("Id"): link.get("Target") for link in parsed("xl/_rels/workbook.xml.rels")}
    styles = parsed("xl/styles.xml") if "xl/styles.xml" in parts else ElementTree.Element("none")
    texts = archive.read(parts["xl/sharedstrings.xml"]) if "xl/sharedstrings.xml" in parts else b""
    percent = _styles_that(styles, shows_percent, _BUILT_IN_PERCENT)
    timed = _styles_that(styles, shows_time, _BUILT_IN_DATE_AND_TIME)
    struck = _struck_styles(styles), _struck_texts(texts)
    settings = book.iterfind("{*}calcPr")
    uncalculated = any(tag.get("fullCalcOnLoad") in ("1", "true") for tag in settings)
    surveys = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        part = posixpath.normpath(posixpath.join("/xl", targets[link] or "")).casefold()
        if "sheets/" not in part or "worksheets/" in part:
            marks = source.marks[name := sheet.attrib["name"]]
            marks.is_hidden = sheet.get("state", "visible") != "visible"
            survey = surveys[name] = _Survey(marks, percent, *struck)
            for chunk in _chunks(archive, parts[part.lstrip("/")]):
                survey.scan(chunk)
                source.midnights[name] += _midnights(chunk, timed) if timed else []
                source.check_room(name, survey.height, survey.width)
            source.make_room(name, survey.height, survey.width)
    source.has_formulas = any(s.zeros or s.has_results or s.has_unsaved for s in surveys.values())
    # Libraries that cannot calculate save 0 for every formula and ask for a recalculation.
    if uncalculated and not any(survey.has_results for survey in surveys.values()):
        for survey in surveys.values():
            survey.mended |= dict.fromkeys(survey.zeros, UNSAVED_FORMULA)
    return {name: survey.mended for name, survey in surveys.items()}


class _Survey:
    def __init__(self, marks: Marks, percent: _Ids, struck: _Ids, struck_texts: _Ids) -> None:
        self._marks, self._percent_styles = marks, percent
        self._struck_styles, self._struck_texts = struck, struck_texts
        self.height = self.width = self._row = self._column = 0
        self.mended: dict[tuple[int, int], str] = {}
        self.zeros: list[tuple[int, int]] = []
        self.has_results = self.has_unsaved = False

    def scan(self, chunk: bytes) -> None:
        telling = self._percent_styles | self._struck_styles
        styles = set(re.findall(rb"""\ss=["'](\d+)""", chunk)) if telling else set()
        all_placed = b":c>" not in chunk and not _UNPLACED_CELL.search(chunk)
        is_unusual = any(sign in chunk for sign in _UNUSUAL)
        if not all_placed or is_unusual or styles & telling or self._struck_texts:
            self._scan_each_cell(chunk)
        elif filled := _FILLED_CELL.findall(chunk):
            columns, rows = zip(*filled, strict=True)
            self.height = max(self.height, *map(int, set(rows)))
            self.width = max(self.width, *map(_column_number, set(columns)))
        if re.search(_HIDING, chunk):
            self._note_hidden(chunk)

    def _note_hidden(self, chunk: bytes) -> None:
        for tag, attributes in _HIDDEN.findall(chunk):
            if ends := [int(number) for _, number in _EXTENT.findall(attributes)]:
                hidden = self._marks.hidden_rows if tag == b"row" else self._marks.hidden_columns
                hidden.append(range(min(ends) - 1, max(ends)))

    def _scan_each_cell(self, chunk: bytes) -> None:
        for element in _ELEMENT.finditer(chunk):
            row_tag, cell_tag, content = element.groups()
            attributes = dict(_ATTRIBUTE.findall(row_tag or cell_tag or b""))
            if row_tag is not None:
                self._row, self._column = int(attributes.get(b"r", self._row + 1)), 0
                continue
            self._column += 1
            if place := re.fullmatch(rb"([A-Za-z]+)(\d+)", attributes.get(b"r", b"")):
                self._row, self._column = int(place[2]), _column_number(place[1].upper())
            if content:
                self.height, self.width = max(self.height, self._row), max(self.width, self._column)
                self._examine(attributes, content)

    def _examine(self, attributes: dict[bytes, bytes], content: bytes) -> None:
        place, kind = (self._row - 1, self._column - 1), attributes.get(b"t", b"n")
        value = found[1] if (found := _VALUE.search(content)) else None
        if (
            attributes.get(b"s") in self._struck_styles
            or (kind == b"s" and value in self._struck_texts)
            or (kind == b"inlineStr" and _STRIKE.search(content))
        ):
            self._marks.struck.add(place)
        if _FORMULA.search(content):
            if value is None and not (kind in (b"str", b"inlineStr") and b"v" in content[-5:]):
                self.mended[place], self.has_unsaved = UNSAVED_FORMULA, True
            elif value == b"0":
                self.zeros.append(place)
            else:
                self.has_results = True
        if value and kind == b"e":
            text = value.decode(errors="replace")
            self.mended[place] = text if text.startswith("#") else "#VALUE!"
        elif value and kind == b"n" and attributes.get(b"s") in self._percent_styles:
            self.mended[place] = percentage(float(value))


def _chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML, cut only between cells or rows."""
    rest = b""
    with archive.open(part) as stream:
        while block := stream.read(_CHUNK_BYTES):
            rest += block
            ends = (b"</c>", b":c>", b"<row ", b"<mergeCell ")
            cut = max(rest.rfind(end) + (len(end) if end.endswith(b">") else 0) for end in ends)
            if cut > len(b"</c>"):
                yield rest[:cut]
                rest = rest[cut:]
            elif len(rest) > _LONGEST_CELL_BYTES:
                yield rest
                rest = b""
    yield rest


def _midnights(chunk: bytes, timed_styles: _Ids) -> Iterator[tuple[int, int]]:
    for column, row, style in _WHOLE_NUMBER.findall(chunk):
        if style in timed_styles:
            yield int(row) - 1, _column_number(column) - 1


def _styles_that(
    styles: ElementTree.Element, shows: Callable[[str], bool], built_in: tuple[str, ...]
) -> _Ids:
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = [tag.get("numFmtId") for tag in own if shows(tag.get("formatCode", ""))]
    return _styles_with(styles, "numFmtId", {*formats, *built_in})


def _struck_styles(styles: ElementTree.Element) -> _Ids:
    strikes = (font.iterfind("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    are_on = (any(tag.get("val") not in ("0", "false") for tag in tags) for tags in strikes)
    return _styles_with(styles, "fontId", {str(k) for k, is_on in enumerate(are_on) if is_on})


def _styles_with(styles: ElementTree.Element, attribute: str, values: Container) -> _Ids:
    cells = styles.iterfind("{*}cellXfs/{*}xf")
    return {b"%d" % k for k, style in enumerate(cells) if style.get(attribute) in values}


def _struck_texts(shared: bytes) -> _Ids:
    """The shared strings in which some letters are struck through."""
    texts = re.split(rb"<(?:\w+:)?si\b", shared)[1:] if _STRIKE.search(shared) else []
    return {b"%d" % k for k, text in enumerate(texts) if _STRIKE.search(text)}


@cache
def shows_percent(number_format: str) -> bool:
    """A quoted or escaped % is only a suffix, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def shows_time(number_format: str) -> bool:
    return "h:m" in number_format.lower().replace("\\", "")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**k for k, letter in enumerate(reversed(letters[:7])))
