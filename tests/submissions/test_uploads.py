"""Filled PDFs and typed text: loose, in folders and in an LMS's zip."""

import io
import json
import zipfile
from datetime import UTC, datetime

import pikepdf
import pypdfium2
import pytest
from pdf_filling import fill_with_pdfium
from pikepdf import Dictionary, Name

from eigensheet.errors import InputError
from eigensheet.tables import limits

TYPED = {"1a": "5.3 Hz", "1b": "−3,2 µm", "2a": ""}
ALFA = "examplealfa_501_88001_sheet.pdf"


def sheet(student="s1001", code=None, values=TYPED, change=None, **saving):
    identity = json.dumps(
        {"assignment": "HW1", "student": student, "sheet": code or f"code-{student}"}
    )
    pdf = pikepdf.new()
    page = pdf.add_blank_page()
    boxes = [
        pdf.make_indirect(
            Dictionary(
                Type=Name.Annot, Subtype=Name.Widget, FT=Name.Tx, T=name, V=value,
                F=2 if name == "eigensheet" else 4, DA="/Helv 10 Tf 0 g",
                Rect=[50, 700 - 40 * n, 250, 720 - 40 * n],
            )
        )
        for n, (name, value) in enumerate({**values, "eigensheet": identity}.items())
    ]  # fmt: skip
    page.Annots = pikepdf.Array(boxes)
    pdf.Root.AcroForm = Dictionary(Fields=boxes)
    pdf.docinfo["/Eigensheet"] = identity
    if change:
        change(pdf, page.Annots)
    pdf.save(data := io.BytesIO(), **saving)
    return data.getvalue()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


BLANK = dict.fromkeys(TYPED, "")


def test_a_sheet_filled_through_pdfium(read, save, tmp_path):
    fill_with_pdfium(save(sheet(values=BLANK), "blank.pdf"), tmp_path / "filled.pdf", TYPED)
    batch = read(tmp_path / "filled.pdf")
    assert [(s.student_id, s.answers) for s in batch.submissions] == [("s1001", TYPED)]
    assert not batch.review


def test_a_sheet_flattened_by_pdfium(read, save, tmp_path):
    fill_with_pdfium(save(sheet(values=BLANK), "blank.pdf"), tmp_path / "filled.pdf", TYPED)
    with pypdfium2.PdfDocument(tmp_path / "filled.pdf") as document:
        pypdfium2.raw.FPDFPage_Flatten(document[0], 0)
        document.save(tmp_path / "flat.pdf")
    batch = read(tmp_path / "flat.pdf")
    assert (batch.submissions, batch.unreadable) == ((), {"s1001"})
    assert "flattened" in batch.review[0].cause


def on_parent(pdf, boxes):
    boxes[0].Parent = pdf.make_indirect(Dictionary(T="1a", V=TYPED["1a"], Kids=[boxes[0]]))
    pdf.Root.AcroForm.Fields[0] = boxes[0].Parent
    del boxes[0].T, boxes[0].V


def on_kid(pdf, boxes):
    on_parent(pdf, boxes)
    boxes[0].V = TYPED["1a"]
    del boxes[0].Parent.V


def as_rich_text(pdf, boxes):
    del boxes[0].V
    boxes[0].RV = pdf.make_stream(b'<?xml version="1.0"?><body><p>5.3 <b>Hz</b></p></body>')


def as_preview_does(pdf, boxes):
    pdf.Root.AcroForm.Fields[0] = pdf.make_indirect(Dictionary(T="1a", V="older"))


def without_hidden_field(pdf, boxes):
    del boxes[3], pdf.Root.AcroForm.Fields[3]


@pytest.mark.filterwarnings("ignore:This document has 1 form widget")
@pytest.mark.parametrize(
    "change", [on_parent, on_kid, as_rich_text, as_preview_does, without_hidden_field]
)
def test_values_are_read_wherever_a_reader_put_them(read, save, change):
    batch = read(save(sheet(change=change), "any.pdf"))
    assert ([s.answers for s in batch.submissions], batch.review) == ([TYPED], ())


def flattened(pdf, boxes):
    del pdf.pages[0].obj.Annots, pdf.Root.AcroForm


def scanned(pdf, boxes):
    flattened(pdf, boxes)
    del pdf.docinfo["/Eigensheet"]


def drawn_on(pdf, boxes):
    boxes.append(Dictionary(Subtype=Name.Ink))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (sheet(change=flattened), "flattened"),
        (sheet(change=scanned), "scan"),
        (sheet(encryption=pikepdf.Encryption(user="x", owner="y")), "encrypted"),
        (sheet()[:-200], "damaged"),
        (sheet() + b"9 0 obj << /V (newer", "damaged"),
        (b"", "damaged"),
        (sheet(values=BLANK), "Every box is empty"),
        (sheet(values=BLANK, change=drawn_on), "drawn on the page"),
        (sheet("s1002"), "another student's (s1002)"),
        (sheet("stranger"), "not on the roster"),
        (sheet(code="last-week"), "another assignment's"),
        (b"%PDF-" + bytes(20_000), "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_pdf_that_cannot_be_marked_is_never_a_zero(read, save, monkeypatch, data, cause):
    monkeypatch.setattr(limits, "PDF_BYTES", 10_000)
    files = {ALFA: data, "oplaceholdercharlie_LATE_503_88003_x.pdf": sheet("s1003")}
    batch = read(save(zipped(files), "submissions.zip"))
    assert [(s.student_id, s.late) for s in batch.submissions] == [("s1003", True)]
    (line,) = batch.review
    assert cause in line.cause
    assert (line.student_id, batch.unreadable) == ("s1001", {"s1001"})


def test_a_missing_box_is_withheld(read, save):
    batch = read(save(sheet(values={"1a": "5", "1b": ""}), "any.pdf"))
    assert (batch.submissions[0].withheld, batch.review[0].label) == (("2a",), "2a")


@pytest.mark.parametrize("roster", ["moodle-grading-worksheet.csv", "moodle-participants.csv"])
def test_a_moodle_zip(read, save, roster):
    files = {
        "Alfa Example_3101_assignsubmission_file/work.zip": zipped({"a.pdf": sheet()}),
        "Brävo Madeup_3102_assignsubmission_file_sheet.pdf": sheet(),
        "Charlie O'Placeholder_3103_assignsubmission_onlinetext/onlinetext.html": "<p>1a: 7</p>",
        "__MACOSX/._x.pdf": b"",
    }
    batch = read(save(zipped(files), "all.zip"), roster=roster)
    assert [(s.student_id, s.answers) for s in batch.submissions] == [
        ("s1001", TYPED), ("s1003", {"1a": "7"}),
    ]  # fmt: skip
    assert batch.unreadable == {"s1002"}


def test_a_blackboard_zip_gives_the_time(read, save):
    stem = "HW1_s1001_attempt_2026-03-02-09-05-07"
    receipt = "Name: Alfa Example (s1001)\nAssignment: HW1\n\nFiles:\n\tOriginal filename: a.pdf"
    files = {f"{stem}_a.pdf": sheet("001001"), f"{stem}.txt": receipt}
    batch = read(save(zipped(files), "all.zip"), roster="blackboard-gradebook.xls")
    assert [s.submitted for s in batch.submissions] == [datetime(2026, 3, 2, 9, 5, 7, tzinfo=UTC)]
    assert not batch.review


@pytest.mark.parametrize(
    "text",
    ["1a: 5, 1b: -6", "1a - 5\n1b - -6", "1a,5\n1b,-6", "label,answer\n1a,5\n1b,-6", "1a;1b\n5;-6"],
)
def test_ways_to_lay_out_one_students_answers(read, save, text):
    batch = read(save(text, "s1001.txt"))
    assert [s.answers for s in batch.submissions] == [{"1a": "5", "1b": "-6"}]


def test_an_upload_cannot_answer_for_another_student(read, save):
    files = {"examplealfa_501_1_a.csv": "student_id,1a\ns1001,1\ns1002,2\n"}
    batch = read(save(zipped(files), "all.zip"))
    assert ([s.student_id for s in batch.submissions], len(batch.review)) == (["s1001"], 1)


def test_canvas_text_entry(read, save):
    page = (
        "<html><head><title>1a: x</title></head><body><h1>HW1: Alfa Example</h1>\n<div>"
        "<p>1a:&nbsp;2&times;10<sup>3</sup> Hz<br>1(b) = -4</p></div></body></html>"
    )
    batch = read(save(zipped({"examplealfa_501_text.html": page}), "all.zip"))
    assert (batch.submissions[0].answers, batch.review) == ({"1a": "2×10^3 Hz", "1b": "-4"}, ())


def test_typed_text_in_a_folder(read, save, tmp_path):
    save("1a: 5.3 Hz; 1b: -2\nQ2a)\n7\n", "in/s1001.txt", "utf-16")
    save("ID: s1002\n1a: 1\n1a: 2\n1b -3\nI ran out of time\n", "in/mine.txt")
    save("1a: 9\n", "in/whose.txt")
    save(b"\x89PNG", "in/s1003.png")
    batch = read(tmp_path / "in")
    assert [(s.student_id, s.answers, s.withheld) for s in batch.submissions] == [
        ("s1002", {"1b": "-3"}, ("1a",)),
        ("s1001", {"1a": "5.3 Hz", "1b": "-2", "2a": "7"}, ()),
    ]
    assert [line.text for line in batch.review] == ["1 | 2", "I ran out of time", "", "1a: 9"]
    assert batch.unreadable == {"s1003"}


def test_a_zip_is_not_unpacked_to_disk_and_has_a_limit(read, save, tmp_path, monkeypatch):
    path = save(zipped({"../s1001.txt": "1a: 5"}), "in/all.zip")
    assert read(path).submissions[0].answers == {"1a": "5"}
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]
    monkeypatch.setattr(limits, "ZIP_UNPACKED_BYTES", 4)
    with pytest.raises(InputError, match="unpacked zip"):
        read(path)
