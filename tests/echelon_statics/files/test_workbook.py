import datetime
import zipfile

import pytest
from openpyxl import Workbook

from echelon_statics import read_system, read_systems
from echelon_statics.files import workbook
from numeric.system import System

HEADER = ["Name", "b", "λ", "H_1", "L1", "q1", "beta"]
ROW = ["shop", 9, 16, 0.25, "0,5", 3.0]
EXPECTED = System(name="shop", h=0.25, L=0.5, b=9, lam=16, q=3)
SHEET = "xl/worksheets/sheet1.xml"


def saved(folder, *rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def edited(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_a_table_under_a_title_and_off_the_first_column(tmp_path):
    path = saved(tmp_path, ["Stock plan"], [], [None, *HEADER], [], [None, *ROW])
    assert read_system(path) == EXPECTED


def test_every_visible_sheet_with_a_header_is_read(tmp_path):
    book = Workbook()
    book.active.append(["About this workbook"])
    for title in ("north", "old", "south"):
        sheet = book.create_sheet(title)
        sheet.append(HEADER)
        sheet.append([title, *ROW[1:]])
    book["old"].sheet_state = "hidden"
    book.save(tmp_path / "table.xlsx")
    assert [s.name for s in read_systems(tmp_path / "table.xlsx")] == ["north", "south"]


def test_a_formula_gives_its_saved_value_and_never_a_blank(tmp_path):
    path = saved(tmp_path, HEADER, ROW, [*ROW, "=1/2"], [*ROW, "=1/4"], ["=1+1", *ROW[1:]])
    edited(path, SHEET, b"<f>1/4</f>", b"<f>1/4</f><v>0.25</v>")
    errors = []
    found = read_systems(path, on_error=errors.append)
    assert [(s.name, s.beta) for s in found] == [("shop", None), ("shop", 0.25), ("=1+1", None)]
    assert "sheet Sheet, row 3, column beta: beta is the formula '=1/2'" in str(errors[0])


def test_a_merged_cell_counts_in_each_of_its_rows(tmp_path):
    book = Workbook()
    for row in (HEADER, [*ROW, 0.5], ROW, ROW):
        book.active.append(row)
    book.active.merge_cells("G2:G3")
    book.save(tmp_path / "table.xlsx")
    assert [s.beta for s in read_systems(tmp_path / "table.xlsx")] == [0.5, 0.5, None]


def test_a_number_that_became_a_date(tmp_path):
    with pytest.raises(ValueError, match="row 2, column b: b is a date"):
        read_system(saved(tmp_path, HEADER, ["shop", datetime.date(2024, 5, 1), *ROW[2:]]))


@pytest.mark.parametrize(
    ("part", "old", "new", "cause"),
    [
        (SHEET, b"<sheetData>", 130, "more than the limit of 128 MB"),
        ("xl/styles.xml", b"<fonts", 5, "styles.xml' unpacks to more than the limit"),
        (SHEET, b"<worksheet", b'<!DOCTYPE a [<!ENTITY a "b">]><worksheet', "XML entities"),
        (SHEET, b'<row r="2"', b'<row r="999999999999"', "limit of 10,000 rows"),
        (SHEET, b"</row>", 5, "a row unpacks to more than the limit"),
        (SHEET, b"</sheetData>", b"", "damaged"),
    ],
    ids=["sheet bomb", "styles bomb", "entities", "row number", "row bomb", "cut"],
)
def test_bombs_and_damage_are_refused(tmp_path, monkeypatch, part, old, new, cause):
    monkeypatch.setattr(workbook, "MAX_ROWS", 10_000)
    new = b" " * (new * 2**20) + old if isinstance(new, int) else new
    with pytest.raises(ValueError, match=cause):
        read_systems(edited(saved(tmp_path, HEADER, ROW), part, old, new))


def test_empty_cells_far_to_the_right_count_toward_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_CELLS", 100_000)
    rows = b'<row><c r="XFD1"/></row>' * 10 + b"</sheetData>"
    with pytest.raises(ValueError, match="100,000 cells"):
        read_systems(edited(saved(tmp_path, HEADER, ROW), SHEET, b"</sheetData>", rows))


@pytest.mark.parametrize(
    ("content", "cause"), [(b"h,L,b,lam", "not an xlsx"), (b"\xd0\xcf\x11\xe0", "old .xls")]
)
def test_other_files_named_xlsx(tmp_path, content, cause):
    (tmp_path / "table.xlsx").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        read_systems(tmp_path / "table.xlsx")
