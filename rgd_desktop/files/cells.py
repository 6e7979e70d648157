"""Reading one cell as a name, a number or a yes or no, however it was typed."""

import math
import re
import unicodedata
from collections.abc import Iterable

Cell = float | str | None
UNSAVED_FORMULA = "#FORMULA!"
"""Stands in a cell whose formula has no saved value."""
DOUBTED = " (?)"
"""Follows a number whose decimal mark contradicts the rest of its sheet."""

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z_/0]+!|#+)|Err:\d+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_WHOLE = re.compile(r"(\d+)[.,]0{1,2}|(\d+)\.0+")
_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+0\d")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = r"[+-]?[1-9]\d{0,2}(%s\d{3})+(%s\d*)?"
_WITH_MARK = {
    ".": re.compile(_PLAIN.pattern + "|" + _GROUPED % ("[, ']", r"\.")),
    ",": re.compile(r"[+-]?(\d+,?\d*|,\d+)([eE][+-]?\d+)?|" + _GROUPED % ("[. ']", ",")),
}
_FORMULA_START = re.compile(r"[=@\t\r]|[+-](?![\d.]+$)")
_NO_LIMIT = {"inf", "+inf", "infinity", "∞", "unlimited", "none", "no limit"}
_FLAGS = dict.fromkeys(("yes", "y", "true", "on", "in service", "是", "开", "投运"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "off", "out of service", "否", "关", "停运"), False)


class CellError(ValueError):
    """`cause` continues a sentence that begins with what the cell is for."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy

    def __str__(self) -> str:
        return " ".join(self.about("The cell"))

    def about(self, subject: str) -> tuple[str, str]:
        """The cause as a whole sentence, and the remedy."""
        return f"{subject} {self.cause}.", self.remedy


def tidy(text: str) -> str:
    """Without invisible characters, and with any run of spaces as one plain space."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def label(raw: object) -> str:
    """A name as text, so that 4, 4.0 and " 4" are one name. A blank is empty."""
    if raw is None:
        return ""
    if isinstance(raw, float):
        return str(int(raw)) if raw.is_integer() else repr(raw)
    text = tidy(str(raw))
    if text.isdecimal():
        return unicodedata.normalize("NFKC", text)
    if not text[:1].isdigit():
        return text
    if _EXPONENT.fullmatch(text):
        return label(float(text))
    whole = _WHOLE.fullmatch(text)
    return whole[1] or whole[2] if whole else text


def folded(raw: object) -> str:
    """A name in the form in which letter case makes no difference."""
    return label(raw).casefold()


def never_a_formula(text: str) -> str:
    """For CSV and the clipboard, which have no cell types: a spreadsheet will not run this."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def name_cell(name: str) -> Cell:
    """A numbered bus is written as a number, as people type it."""
    return float(name) if re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else name


def is_fault(raw: object) -> bool:
    """Whether the spreadsheet itself failed to give this cell a value."""
    return isinstance(raw, str) and bool(_SPREADSHEET_ERROR.fullmatch(raw.strip()))


def refuse_fault(raw: object) -> None:
    if raw == UNSAVED_FORMULA:
        raise CellError(
            "is a formula with no saved value",
            "Open the file in Excel or LibreOffice, recalculate and save it, or type the value.",
        )
    if is_fault(raw):
        raise CellError(f"is the error {raw}", "Mend the formula, or type the value.")


def number(raw: object, mark: str | None = None, *, whole: float | None = None) -> float:
    """A cell's number. `mark` is the decimal mark, if known; `whole` is what 100% stands for."""
    if isinstance(raw, int | float) and not isinstance(raw, bool) and not math.isnan(raw):
        return float(raw)
    if isinstance(raw, str) and mark != "," and _PLAIN.fullmatch(raw):
        return float(raw)
    refuse_fault(raw)
    text = "" if raw is None else _number_text(str(raw))
    if not text:
        raise CellError("is blank", "Enter a number.")
    if text.casefold() in _NO_LIMIT:
        return math.inf
    if text.endswith("%"):
        value = number(text.rstrip("% ") or "?", mark)
        if whole is None:
            raise CellError(f"is the percentage {text}", "Enter it in the column's own unit.")
        return value if whole == 100 else value * whole / 100
    readings = _readings(text.removesuffix(DOUBTED))
    if not readings:
        shown = text if len(text) <= 40 else f"{text[:40]}…"
        raise CellError(f'is "{shown}", which is not a number', "Enter a number.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if not text.endswith(DOUBTED) and (mark or "." in text):
        return readings[mark or "."]
    small, large = sorted(readings.values(), key=abs)
    raise CellError(
        f'is "{text.removesuffix(DOUBTED)}", which may mean {small:g} or {large:g}',
        f"Write {large:g} or {small:.4f}, or store it as a number.",
    )


def number_or_nan(raw: object, *, whole: float | None = None) -> float:
    try:
        return number(raw, whole=whole)
    except CellError:
        return math.nan


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and (
            ("," in cell and "," not in marks) or ("." in cell and "." not in marks)
        ):
            readings = _readings(_number_text(cell).rstrip("% "))
            if len(readings) == 1:
                marks |= set(readings)
    return marks


def flag(raw: object) -> bool:
    refuse_fault(raw)
    word = label(raw).casefold()
    if word in _FLAGS or word in ("0", "1"):
        return _FLAGS.get(word, word == "1")
    raise CellError(f'is "{label(raw)}"' if word else "is blank", "Enter 1 or 0, or yes or no.")


def is_no(raw: object) -> bool:
    word = label(raw).casefold()
    return not _FLAGS.get(word, word != "0")


def typed(text: str) -> Cell:
    """What an editor keeps for some typed or pasted text. A name like 007 stays as typed."""
    text = tidy(text)
    if re.fullmatch(r"0\d+|\d{16,}", text) or not _PLAIN.fullmatch(text):
        return text or None
    return float(text) if math.isfinite(float(text)) else text


def _number_text(text: str) -> str:
    if not text.isascii():
        # Not NFKC on the whole, which would read 10² as 102.
        wide = (unicodedata.normalize("NFKC", c) if "！" <= c <= "～" else c for c in text)
        text = "".join(wide).replace("−", "-").replace("–", "-").replace("’", "'")
    text = tidy(text).removeprefix("'")
    return re.sub(r"^(-?)\$ ?| ?\$$", r"\1", text) if "$" in text else text


def _readings(text: str) -> dict[str, float]:
    """The value of the text under each decimal mark that makes it a number."""
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in _WITH_MARK.items()
        if len(text) < 100 and pattern.fullmatch(text)
    }
