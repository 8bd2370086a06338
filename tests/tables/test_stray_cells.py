"""A cell far from the rest of a workbook costs no more than any other, and is read."""

import datetime as dt
import io
import os
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt
from odf import table, text
from odf.opendocument import OpenDocumentSpreadsheet

from eigensheet.errors import InputError
from eigensheet.submissions.answer_columns import read_layout
from eigensheet.submissions.labels import Labels
from eigensheet.tables.table import parse_tables

HEAD = {(1, 1): "student_id", (1, 2): "1a", (2, 1): "s1", (2, 2): "5"}
MOMENTS = [dt.date(2026, 3, 4), dt.datetime(2026, 3, 4, 5, 6, 7), dt.time(5, 6, 7)]


def xlsx(cells):
    book = openpyxl.Workbook()
    for (row, column), value in cells.items():
        cell = book.active.cell(row, column, value)
        if value == 0.05:
            cell.number_format = "0%"
    book.create_sheet("Other")["B2"] = "other"
    book.save(data := io.BytesIO())
    return data.getvalue()


def xls(cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    formats = dict(zip(MOMENTS, ["yyyy-mm-dd", "yyyy-mm-dd hh:mm", "hh:mm"], strict=True))
    for (row, column), value in cells.items():
        shown = "0%" if value == 0.05 else formats.get(value, "General")
        sheet.write(row - 1, column - 1, value, xlwt.easyxf(num_format_str=shown))
    book.add_sheet("Other").write(1, 1, "other")
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods_cell(value):
    if isinstance(value, str):
        (cell := table.TableCell(valuetype="string")).addElement(text.P(text=value))
        return cell
    if isinstance(value, bool):
        return table.TableCell(valuetype="boolean", booleanvalue=value)
    if isinstance(value, dt.date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, dt.time):
        return table.TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"))
    return table.TableCell(valuetype="percentage" if value == 0.05 else "float", value=value)


def ods(cells):
    book = OpenDocumentSpreadsheet()
    for name, filled in (("Sheet", cells), ("Other", {(2, 2): "other"})):
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        last_row = last_column = 0
        for (row, column), value in sorted(filled.items()):
            if row > last_row + 1:
                sheet.addElement(gap := table.TableRow(numberrowsrepeated=row - last_row - 1))
                gap.addElement(table.TableCell(numbercolumnsrepeated=16384))
            if row > last_row:
                sheet.addElement(line := table.TableRow())
                last_column = 0
            if column > last_column + 1:
                line.addElement(table.TableCell(numbercolumnsrepeated=column - last_column - 1))
            line.addElement(ods_cell(value))
            last_row, last_column = row, column
    book.save(data := io.BytesIO())
    return data.getvalue()


def rewritten(data, pattern, replacement):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(copy := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            is_sheet = name in ("content.xml", "xl/worksheets/sheet1.xml")
            xml = old.read(name)
            new.writestr(name, re.sub(pattern, replacement, xml) if is_sheet else xml)
    return copy.getvalue()


def filled(data):
    """Each sheet's filled cells, by row and column."""
    return [
        {(row.number, n): cell for row in each.rows for n, cell in enumerate(row.cells, 1) if cell}
        for each in parse_tables(data, "given")
    ]


CORNERS = [(xlsx, (1_048_576, 16_384)), (ods, (1_048_576, 16_384)), (xls, (65_536, 256))]


@pytest.mark.parametrize(("write", "corner"), CORNERS)
def test_a_stray_cell_changes_no_other(write, corner):
    values = ["a <b> & é", 71, 0.1 + 0.2, 0.05, True, "#NAME?", "=2*3", " ", *MOMENTS]
    cells = {(2 * n + 3, k + 2 + n % 3): v for n in range(20) for k, v in enumerate(values)}
    first, other = filled(write(cells))
    assert filled(write(cells | {corner: "x"})) == [first | {corner: "x"}, other]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("write", "stray"),
    [*CORNERS, *((w, at) for w in (xlsx, ods) for at in ((1_048_576, 47), (2, 16_384)))],
)
def test_a_stray_cell_takes_little_memory(save, write, stray):
    cells = HEAD | {(row, 1): f"s{row}" for row in range(3, 3000)} | {stray: "x"}
    script = (
        "import pathlib, resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (200 << 20,) * 2);"
        "from eigensheet.tables.table import read_tables;"
        "print(read_tables(pathlib.Path(sys.argv[1]))[0].rows[-1].number)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, save(write(cells), "stray")],
        capture_output=True, text=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, check=False,
    )  # fmt: skip
    assert (done.stdout.strip(), done.stderr) == (str(max(stray[0], 2999)), "")


def test_a_cell_far_to_the_right_is_under_a_heading_and_a_repeated_header_is_known():
    cells = HEAD | {(row, 1): f"s{row}" for row in range(3, 200)}
    cells |= {(150, 16_384): "x", (200, 1): "student_id", (200, 2): "1a"}
    header, *body = parse_tables(xlsx(cells), "given")[0].rows
    assert read_layout(header.cells, Labels(["1a"]), None).unknown[-1] == 16_383
    assert body[-1].cells == header.cells
    assert body[-2].cells == ["s199"]


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (rb'<c (r="\w+") ([^>]*)>', rb"<c \2 \1>"),
        (rb'r="(\w+)"', rb"r='\1'"),
        (rb' r="(?:[AB][12]|[12])"', b""),
        (rb"(</(?:c|row)>)", rb"\1\n  "),
        (rb"<(/?)(?=\w)|xmlns(?==)", lambda m: b"xmlns:x" if m[1] is None else m[0] + b"x:"),
    ],
    ids=["place last", "apostrophes", "places implied", "indented", "prefixed"],
)
def test_other_spellings_of_an_xlsx_sheet(pattern, replacement):
    cells = HEAD | {(90_000, 30): "x"}
    assert filled(rewritten(xlsx(cells), pattern, replacement))[0] == cells


def repeated(rows, columns):
    block = b'<table:table-row table:number-rows-repeated="%d">' % rows
    block += b'<table:table-cell table:number-columns-repeated="%d" ' % columns
    block += b'office:value-type="float" office:value="7"/></table:table-row>'
    return rewritten(ods(HEAD | {(90_000, 1): "x"}), rb"(?=</table:table><table:table )", block)


def test_repeated_cells_of_an_ods_are_each_read():
    sevens = {(row, column): "7" for row in (90_001, 90_002) for column in (1, 2, 3)}
    assert filled(repeated(2, 3))[0] == HEAD | {(90_000, 1): "x"} | sevens


def test_an_ods_that_is_filled_to_its_edges_is_refused():
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        parse_tables(repeated(900_000, 16_384), "given")


def test_a_sheet_that_is_cut_short_is_damaged():
    with pytest.raises(InputError, match="damaged"):
        parse_tables(rewritten(xlsx(HEAD | {(90_000, 30): "x"}), rb"</sheetData>.*", b""), "given")
