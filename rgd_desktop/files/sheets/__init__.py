"""Any workbook, CSV file or folder of CSV files, as sheets of raw cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from zipfile import ZipFile

from python_calamine import PasswordError, load_workbook

from rgd_desktop.files.problems import CaseError, Problem, Severity, refusal
from rgd_desktop.files.sheets.ods import OdsSurvey
from rgd_desktop.files.sheets.raw_sheet import MOST_FILE_BYTES, Rows, Source
from rgd_desktop.files.sheets.text import add_csv, is_markup, is_table
from rgd_desktop.files.sheets.xlsx import survey_xlsx

__all__ = ["Rows", "Source", "read_bytes", "read_sheets", "read_source"]

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Real sheets pack about twentyfold; only padding packs ten times better than that.
_MOST_PACKING = 200
_HARMLESS_BYTES = 30_000_000


def read_sheets(path: Path) -> dict[str, Rows]:
    return read_source(path).sheets


def read_source(path: Path) -> Source:
    """Raises `CaseError`, with the cause, for a file that is unreadable or too large."""
    source = Source()
    with _explained(path):
        if path.is_dir():
            _add_folder(source, path)
        else:
            _add_file(source, path, read_bytes(path))
    return source


def read_bytes(path: Path) -> bytes:
    with _explained(path):
        if path.stat().st_size > MOST_FILE_BYTES:
            raise _too_large(path, "is")
        if not path.is_file():
            raise refusal(f"{path} is not an ordinary file.", "Choose a file.")
        return path.read_bytes()


def _add_file(source: Source, path: Path, data: bytes) -> None:
    if not data:
        raise refusal(f"{path.name} is empty.", "Save or copy it again.")
    if data.startswith(b"PK"):
        _add_packed(source, path, data)
    elif data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise PasswordError
        from rgd_desktop.files.sheets.xls import add_xls

        add_xls(source, data)
    elif is_markup(data):
        cause = f"{path.name} is an HTML or XML page, and not a workbook or a CSV file."
        raise refusal(cause, "Open it in Excel or LibreOffice, and save it as .xlsx.")
    elif path.suffix.lower() in _TEXT_SUFFIXES or is_table(data):
        if path.suffix.lower() not in _TEXT_SUFFIXES:
            cause = f"{path.name} is not a workbook but text, and is read as CSV."
            source.notes.append(Problem(Severity.NOTE, cause))
        source.is_text = True
        add_csv(source, path.stem, data)
    else:
        raise refusal(
            f"{path.name} is not a workbook, or it is damaged.",
            "Use .xlsx, .xlsm, .xls, .ods, a folder of CSV files, or a grid model's own file.",
        )


def _add_folder(source: Source, folder: Path) -> None:
    shown = (path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~")))
    files = [path for path in shown if path.suffix.lower() in _TEXT_SUFFIXES]
    files = [path for path in files if path.suffix.lower() != ".txt"] or files
    if not files:
        raise refusal(f"The folder {folder} holds no CSV files.", "Choose one that does.")
    if sum(path.stat().st_size for path in files) > MOST_FILE_BYTES:
        raise _too_large(folder, "holds")
    # A spreadsheet saves its sheets as case-Units.csv, case-Lines.csv and so on.
    letters = takewhile(lambda c: len(set(c)) == 1, zip(*(p.stem for p in files), strict=False))
    shared = "".join(c[0] for c in letters) if len(files) > 2 else ""
    start = max(shared.rfind(mark) for mark in "-_ ") + 1
    source.is_text, problems = True, list[Problem]()
    for path in files:
        name = path.name if path.stem[start:] in source.sheets else path.stem[start:]
        try:
            add_csv(source, name, read_bytes(path))
        except CaseError as error:
            problems += error.problems
    if problems:
        raise CaseError(problems)


def _add_packed(source: Source, path: Path, data: bytes) -> None:
    with ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > MOST_FILE_BYTES:
            raise _too_large(path, "unpacks to")
        if unpacked > max(_HARMLESS_BYTES, _MOST_PACKING * len(data)):
            cause = f"{path.name} unpacks to {unpacked / 1e6:,.0f} MB, too large for its size."
            raise refusal(cause, "Copy its tables into a new workbook.")
        # Calamine trusts neither the stated sizes nor the checksums, so prove both first.
        if archive.testzip() is not None:
            raise ValueError("A part does not match its checksum.")
        if "content.xml" in archive.namelist() or "encrypted-package" in archive.namelist():
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise PasswordError
            survey = OdsSurvey(archive, source)
            mended, merged = survey.mended, survey.merged
        else:
            mended, merged = survey_xlsx(archive, source), {}
    with load_workbook(io.BytesIO(data)) as book:
        for name in book.sheet_names:
            if name in mended:
                sheet = book.get_sheet_by_name(name)
                spans = merged.get(name) or sheet.merged_cell_ranges or ()
                source.add(name, sheet.to_python(skip_empty_area=False), mended[name], spans)


def _too_large(path: Path, verb: str) -> CaseError:
    cause = f"{path.name} {verb} more than the limit of {MOST_FILE_BYTES / 1e6:,.0f} MB."
    return refusal(cause, "Use a smaller one.")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (CaseError, KeyboardInterrupt, SystemExit):
        raise
    except FileNotFoundError as error:
        raise refusal(f"{error.filename} does not exist.", "Check the name and folder.") from error
    except PermissionError as error:
        cause = f"{error.filename} is locked by another program, or you may not read it."
        raise refusal(cause, "Close it there, or open a copy.") from error
    except BaseException as error:
        # The libraries fail on damage in many ways, and a Rust panic is not even an Exception.
        if isinstance(error, PasswordError) or str(error) == "Workbook is encrypted":
            cause, remedy = "is protected by a password", "Save a copy without one."
        elif isinstance(error, OSError) and error.filename:
            cause, remedy = f"cannot be read: {error.strerror}", "Check the name and the disk."
        else:
            cause = "is damaged, or is not a workbook"
            remedy = "Open it in Excel or LibreOffice and save it as .xlsx, or restore a backup."
        raise refusal(f"{path.name} {cause}.", remedy) from error
