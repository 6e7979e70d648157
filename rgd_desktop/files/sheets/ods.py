"""A survey of an .ods file for what calamine hides, or would run out of memory on."""

from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from rgd_desktop.files.cells import UNSAVED_FORMULA
from rgd_desktop.files.sheets.raw_sheet import Source, Span, percentage


class OdsSurvey:
    """For each sheet, the cells to mend and the merged ranges. Raises if one is too large."""

    def __init__(self, archive: ZipFile, source: Source) -> None:
        self.mended: dict[str, dict[tuple[int, int], str]] = {}
        self.merged: dict[str, list[Span]] = {}
        self._source, self._sheet = source, ""
        self._rows = self._columns = range(0)
        self._height = self._width = 0
        self._unsaved: list[tuple[int, int]] = []
        self._style, self._struck_styles, self._hidden_styles = "", set[str](), set[str]()
        self._column_styles: list[tuple[range, str]] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._read_values(tag, attributes)
        self._read_marks(tag, attributes)

    def _read_marks(self, tag: str, attributes: dict[str, str]) -> None:
        marks = self._source.marks[self._sheet]
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        elif attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == "table:table":
            marks.is_hidden = attributes.get("table:style-name") in self._hidden_styles
            self._column_styles = [(range(0), "")]
        elif tag == "table:table-column":
            count = attributes.get("table:number-columns-repeated", "1")
            columns = _next(self._column_styles[-1][0], count)
            style = attributes.get("table:default-cell-style-name", "")
            self._column_styles.append((columns, style))
            marks.hidden_columns += [columns] if is_hidden else []
        elif tag == "table:table-row" and is_hidden:
            marks.hidden_rows.append(self._rows)
        elif self._struck_styles and (tag == "text:span" or "office:value-type" in attributes):
            place = self._rows.start, self._columns.start
            usual = (style for columns, style in self._column_styles if place[1] in columns)
            style = attributes.get("table:style-name") or attributes.get("text:style-name", "")
            if (style or next(usual, "")) in self._struck_styles:
                marks.struck.add(place)

    def _read_values(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet, self._rows = attributes.get("table:name", ""), range(0)
            self.mended[self._sheet], self.merged[self._sheet] = {}, []
            self._height = self._width = 0
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns = range(0)
        elif tag == "text:p":
            # A formula whose result is empty text has no type, but it has this.
            mended = self.mended.get(self._sheet, {})
            for place in self._unsaved:
                mended.pop(place, None)
            self._unsaved = []
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            count = attributes.get("table:number-columns-repeated", "1")
            self._columns, self._unsaved = _next(self._columns, count), []
            if "office:value-type" in attributes or "table:formula" in attributes:
                self._examine(attributes)

    def _end(self, tag: str) -> None:
        if tag == "table:table":
            self._source.make_room(self._sheet, self._height, self._width)

    def _examine(self, attributes: dict[str, str]) -> None:
        self._height, self._width = self._rows.stop, max(self._width, self._columns.stop)
        self._source.check_room(self._sheet, self._height, self._width)
        self._source.has_formulas |= "table:formula" in attributes
        if text := _mended(attributes):
            places = list(product(self._rows, self._columns))
            self.mended[self._sheet] |= dict.fromkeys(places, text)
            self._unsaved = places if text == UNSAVED_FORMULA else []
        if "table:number-rows-spanned" in attributes:
            top, left = self._rows.start, self._columns.start
            bottom = top + int(attributes["table:number-rows-spanned"]) - 1
            right = left + int(attributes.get("table:number-columns-spanned", "1")) - 1
            self.merged[self._sheet].append(((top, left), (bottom, right)))


def _mended(attributes: dict[str, str]) -> str:
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error":
        return "#ERROR!"
    if kind == "percentage":
        return percentage(float(attributes["office:value"]))
    return "" if kind else UNSAVED_FORMULA


def _next(previous: range, count: str) -> range:
    return range(previous.stop, previous.stop + max(int(count), 1))
