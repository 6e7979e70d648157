"""Every file format gives the clean case, and a file that cannot be read says why.

The files in saved/ are `small_day.day()` as LibreOffice saves it, with the periods 21:00 to 24:00,
a formula, and a band of 20% shown as a percentage. In the faulty ones, Lines!E2 is =NA().
"""

import shutil
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from rgd_desktop.files.case import read_case
from tests.small_day import assert_same, day, errors, save_folder

SAVED = Path(__file__).parent / "saved"
SUFFIXES = ["xlsx", "xls", "ods"]


def repacked(source, target, part, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return target


def only_error(path):
    (text,) = errors(path).values()
    return text


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_workbooks_saved_by_libreoffice(suffix):
    assert_same(SAVED / f"day.{suffix}")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_error_cell_is_not_a_blank_limit(suffix):
    assert "is the error #" in errors(SAVED / f"faulty.{suffix}")["Lines!E2"]


@pytest.mark.parametrize("name", ["план 明天.XLSM", "named wrongly.xls"])
def test_the_content_decides_and_any_name_will_do(tmp_path, name):
    assert_same(Path(shutil.copy(SAVED / "day.xlsx", tmp_path / name)))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((code, "Größe 风") for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")),
        *(("cp1252", name) for name in ("Größe", "Société créée €")),
        ("gbk", "一号机组"),
    ],
)
@pytest.mark.parametrize(("mark", "end"), [(",", "\r\n"), (";", "\r"), ("\t", "\n")])
def test_a_folder_of_csv_files(tmp_path, encoding, name, mark, end):
    sheets = day()
    sheets["Units"][1][0] = name
    written = {
        sheet: [[str(c).replace(".", ",") if mark == ";" and c else c for c in row] for row in rows]
        for sheet, rows in sheets.items()
    }
    folder = save_folder(
        tmp_path / "a b", written, encoding, "day-", delimiter=mark, lineterminator=end
    )
    assert_same(folder, sheets)


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [("1200.5", "1,200.5", "Units!G2", "no header"), ("G2", '"G2', "Units!A3", "never closes")],
)
def test_a_csv_row_split_wrongly(tmp_path, old, new, place, words):
    units = save_folder(tmp_path, day()) / "Units.csv"
    units.write_text(units.read_text().replace(old, new))
    assert words in errors(tmp_path)[place]


def test_a_formula_with_no_saved_value(saved):
    sheets = day()
    sheets["Lines"][1][4] = "=100*2"
    assert "formula with no saved value" in errors(saved(sheets))["Lines!E2"]


def test_a_formula_saved_as_0_by_a_library(tmp_path):
    sheets = day()
    sheets["Demand"][1][1] = "=50*2"
    with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for k, row in enumerate(rows):
                sheet.write_row(k, 0, row)
    assert "formula with no saved value" in errors(tmp_path / "case.xlsx")["Demand!B2"]


def test_a_percentage_is_no_power(saved):
    path = saved(day())
    book = openpyxl.load_workbook(path)
    book["Units"]["F2"].value, book["Units"]["F2"].number_format = 0.3, "0.0%"
    book.save(path)
    assert "percentage 30%" in errors(path)["Units!F2"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"<html>sign in</html>", "not a workbook"),
        ((SAVED / "day.xlsx").read_bytes()[:3000], "damaged"),
        ((SAVED / "day.xls").read_bytes()[:3000], "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_read(tmp_path, content, words):
    (tmp_path / "case.xlsx").write_bytes(content)
    assert words in only_error(tmp_path / "case.xlsx")


def test_an_xls_whose_sectors_run_in_a_circle(tmp_path):
    data = bytearray((SAVED / "day.xls").read_bytes())
    entry = data.index("Workbook".encode("utf-16-le"))
    struct.pack_into("<ii", data, entry + 116, 0, 100)
    small_sector_table = 512 * (1 + struct.unpack_from("<i", data, 60)[0])
    struct.pack_into("<i", data, small_sector_table, 0)
    (tmp_path / "loop.xls").write_bytes(data)
    assert "damaged" in only_error(tmp_path / "loop.xls")


def test_nothing_to_read(tmp_path):
    assert "does not exist" in only_error(tmp_path / "case.xlsx")
    assert "no CSV files" in only_error(tmp_path)
    assert "Open the folder" in only_error(save_folder(tmp_path, day()) / "Units.csv")


def with_last_row(saved, tmp_path, cell):
    row = b'<row r="1048576" customFormat="1">%s</row></sheetData>' % cell
    part = "xl/worksheets/sheet2.xml"
    return repacked(
        saved(day()), tmp_path / "far.xlsx", part, lambda x: x.replace(b"</sheetData>", row)
    )


def test_formatting_to_the_last_row_is_harmless(saved, tmp_path):
    assert_same(with_last_row(saved, tmp_path, b'<c r="XFD1048576" s="0"/>'))


@pytest.mark.parametrize("cell", [b'<c r="XFD1048576">', b"<c t='n' r='XFD1048576'>"])
def test_a_value_in_the_last_cell_is_refused_before_it_fills_the_memory(saved, tmp_path, cell):
    path = with_last_row(saved, tmp_path, cell + b"<v>1</v></c>")
    assert "past the limit" in errors(path)["Units!XFD1048576"]


def test_a_small_file_that_unpacks_to_a_huge_one(saved, tmp_path):
    part = "xl/worksheets/sheet2.xml"
    path = repacked(saved(day()), tmp_path / "big.xlsx", part, lambda xml: xml + b" " * 31_000_000)
    assert "unpacks to 31 MB" in only_error(path)


def test_an_ods_row_repeated_a_million_times(tmp_path):
    def repeat(xml):
        return xml.replace(
            b"<table:table-row ", b'<table:table-row table:number-rows-repeated="999999" ', 1
        )

    assert "past the limit" in only_error(
        repacked(SAVED / "day.ods", tmp_path / "a.ods", "content.xml", repeat)
    )


def test_the_reference_cases_are_read():
    case = read_case(Path(__file__).parents[3] / "sample_data" / "ieee118_day.xlsx")
    assert (len(case.buses), len(case.lines), len(case.units), case.periods) == (118, 186, 19, 24)
    assert case.demand[case.buses.names.index("6"), 0] == 33.54
