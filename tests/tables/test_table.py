import csv

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import table
from odf.opendocument import OpenDocumentSpreadsheet

from eigensheet.errors import InputError
from eigensheet.tables import limits
from eigensheet.tables.table import parse_tables, read_tables, write_csv


def rows(path):
    return [(row.number, row.cells) for row in read_tables(path)[0].rows]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Brävo Zoë", e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("José Müller-Françon", "cp1252"),
        ("José Müller-Françon", "mac_roman"),
        ("Michał Wałęsa", "cp1250"),
        ("Иван Примеров, Мария Выдуманная", "cp1251"),
        ("שרה כהן, דוד לוי", "cp1255"),
        ("王小明, 李晓华, 张建国", "gbk"),
        ("陳怡君, 林志明, 黃淑芬", "cp950"),
        ("佐藤太郎, 鈴木花子", "cp932"),
        ("김민준, 이서연", "cp949"),
        *((name, "cp1252") for name in ("Éléonore", "Ólöf Ögüt", "Ævar Þórðarson", "5 µN·m")),
        ("Żółkiewski Śliwa", "cp1250"),
    ],
)
def test_encodings(save, name, encoding):
    path = save(f"id;name\r\n1;{name}\r\n", encoding=encoding)
    assert rows(path) == [(1, ["id", "name"]), (2, ["1", name])]


@pytest.mark.parametrize(
    ("name", "encoding", "local"),
    [
        ("Ayşe Yılmaz", "cp1254", "cp1254"),
        ("Jiří Dvořák", "cp1250", "cp1250"),
        ("Jānis Bērziņš", "cp1257", "cp1257"),
        ("王伟", "gbk", "cp936"),
        ("José Müller", "cp1252", "cp1251"),
        ("José Müller", "cp1252", "no such page"),
    ],
)
def test_a_doubt_goes_to_the_computers_own_code_page(save, monkeypatch, name, encoding, local):
    monkeypatch.setattr("locale.getencoding", lambda: local)
    assert rows(save(f"id;name\n1;{name}\n", encoding=encoding))[1] == (2, ["1", name])


def test_stray_bytes_and_control_characters(save):
    path = save(b"id,name\n1,Zo\xeb " + "Büdö-Çâré\x00\n".encode())
    assert rows(path)[1] == (2, ["1", "Zoë Büdö-Çâré"])


def test_rows_keep_the_numbers_a_spreadsheet_shows(save):
    path = save('Class, spring\n\nid;1a\n1;"two\nlines"\n;\n2; 1,5 \n')
    assert rows(path)[1:] == [(3, ["id", "1a"]), (4, ["1", "two\nlines"]), (6, ["2", "1,5"])]


def test_a_workbook_is_known_by_its_content_and_hides_no_cell(tmp_path):
    book = openpyxl.Workbook()
    for cell, value in {"B3": 71, "C3": 0.1 + 0.2, "D3": "#NAME?", "E3": "=2*3"}.items():
        book.active[cell] = value
    book.save(tmp_path / "named.csv")
    assert rows(tmp_path / "named.csv") == [(3, ["", "71", "0.3", "#NAME?", "=2*3"])]


CELLS = [["student_id", "name", "1a"], [71, "Chloé Sample", 5.25]]


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Class")
    for row, cells in enumerate(CELLS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def write_ods(path):
    book, sheet = OpenDocumentSpreadsheet(), table.Table(name="Class")
    for cells in CELLS:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            if isinstance(cell, str):
                row.addElement(table.TableCell(valuetype="string", stringvalue=cell))
            else:
                row.addElement(table.TableCell(valuetype="float", value=cell))
    book.spreadsheet.addElement(sheet)
    book.save(path)


@pytest.mark.parametrize("write", [write_xls, write_ods])
def test_other_workbooks_are_known_by_their_content(tmp_path, write):
    write(tmp_path / "download")
    assert rows(tmp_path / "download") == [(1, CELLS[0]), (2, ["71", "Chloé Sample", "5.25"])]


def test_a_workbook_past_the_limits_is_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in range(1, 3100):
        book.active[f"XFD{row}"] = "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        read_tables(tmp_path / "far.xlsx")
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked workbook"):
        read_tables(tmp_path / "far.xlsx")


def test_written_text_stays_text_and_numbers_stay_numbers(tmp_path):
    cells = ["=1+1", "-3.2 Hz", "@x", "'=x", "-3.2", -3.2, "+1e-3", "Brävo", "'t Hart", None]
    write_csv(tmp_path / "out.csv", [cells])
    text = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert next(csv.reader([text.removeprefix("\ufeff")]))[:7] == [
        "'=1+1", "'-3.2 Hz", "'@x", "''=x", "-3.2", "-3.2", "+1e-3",
    ]  # fmt: skip
    assert text.startswith("\ufeff")
    assert rows(tmp_path / "out.csv") == [(1, [str(cell or "") for cell in cells])]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.text("'=+-@\",; \t\n1aé", max_size=8))
def test_whatever_is_written_reads_back(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "round.csv"
    write_csv(path, [["student_id", "answer"], ["s1", text]])
    assert rows(path)[1] == (2, ["s1", text.strip()])


@pytest.mark.parametrize(
    "data", [b"", b" \n", b"PK\x03\x04cut", b"\xd0\xcf\x11\xe0", bytes(range(256))]
)
def test_what_is_no_table_is_refused_by_name(data):
    with pytest.raises(InputError, match=r"^given\.csv: "):
        parse_tables(data, "given.csv")


@pytest.mark.parametrize(
    ("value", "number_format", "read"),
    [
        (0.05, "0%", "5%"),
        (0.0712, "0.00%", "7.12%"),
        (-0.123456, "0.0%;[Red]-0.0%", "-12.3456%"),
        (1e-9, "0.0 %", "1e-07%"),
        (5, '0"%"', "5"),
        (5, "0\\%", "5"),
        ("about 5", "0%", "about 5"),
        (True, "0%", "True"),
    ],
)
def test_a_percentage_in_xlsx_keeps_its_sign(tmp_path, value, number_format, read):
    book = openpyxl.Workbook()
    book.active.append([0.5, None, value, 0.25])
    book.active["B1"].number_format = book.active["C1"].number_format = number_format
    book.save(tmp_path / "answers.xlsx")
    assert rows(tmp_path / "answers.xlsx") == [(1, ["0.5", "", read, "0.25"])]


def test_a_percentage_in_ods_keeps_its_sign(tmp_path):
    book, sheet, row = OpenDocumentSpreadsheet(), table.Table(name="Class"), table.TableRow()
    row.addElement(table.TableCell(valuetype="percentage", value=0.07, numbercolumnsrepeated=2))
    row.addElement(table.TableCell(valuetype="float", value=0.07))
    sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "answers.ods")
    assert rows(tmp_path / "answers.ods") == [(1, ["7%", "7%", "0.07"])]
