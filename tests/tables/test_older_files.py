"""Rosters in Windows code pages, on a computer of another country, and xls workbooks."""

import io

import pytest
import xlwt

from eigensheet.lms.roster import read_roster
from eigensheet.tables import decoding
from eigensheet.tables.table import parse_tables


@pytest.fixture
def roster(save, monkeypatch):
    def roster(names, page):
        monkeypatch.setattr(decoding, "_local_page", lambda: "cp1252")
        rows = "".join(f"s{n},{name}\n" for n, name in enumerate(names))
        return read_roster(save(f"student_id,name\n{rows}", encoding=page))

    return roster


CLASSES = [
    ("cp1254", ["Ayşe Yılmaz", "İbrahim Öztürk", "Çağla Doğan", "Gül Şahin"]),
    ("cp1257", ["Jānis Bērziņš", "Līga Kalniņa", "Mārtiņš Ozols"]),
    ("cp1257", ["Rūta Žukauskaitė", "Šarūnas Petrauskas", "Eglė Vaičiūtė"]),
    ("cp1250", ["Jiří Dvořák", "Tomáš Novotný", "Zdeněk Černý", "Věra Růžičková"]),
    ("cp1250", ["Győző Szűcs", "Ivan Kovačić", "Đuro Šimić"]),
    ("cp1252", ["Hélène Lefèvre", "Søren Bjørn", "João Muñoz", "Niccolò Weiß", "Anaïs Noël"]),
]


@pytest.mark.parametrize(("page", "names"), CLASSES)
def test_a_class_is_read_rightly(roster, page, names):
    assert [student.name for student in roster(names, page).students] == names


@pytest.mark.parametrize(("page", "name"), [(p, name) for p, names in CLASSES for name in names])
def test_one_name_is_read_rightly_or_the_doubt_is_named(roster, page, name):
    read = roster([name], page)
    assert read.students[0].name == name or " would be " in read.notes[0]


def test_a_percentage_in_an_xls_file():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Answers")
    for column, shown in enumerate(("0%", "0.0%", "0.00", '0.00"%"')):
        sheet.write(1, column + 1, 0.05, xlwt.easyxf(num_format_str=shown))
    book.save(data := io.BytesIO())
    (table,) = parse_tables(data.getvalue(), "a.xls")
    assert table.rows[0].cells == ["", "5%", "5%", "0.05", "0.05"]
