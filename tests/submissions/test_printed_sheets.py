"""Sheets that are no longer a plain filled form, as the first release and this one set them."""

import io
import shutil
import subprocess
from pathlib import Path

import pikepdf
import pypdfium2
import pytest
from classroom import Classroom
from needs import needs
from pdf_filling import fill_with_pdfium
from pikepdf import Dictionary, Name

from eigensheet.course.authoring import sample_work
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.marking.handed_in import read_handed_in
from eigensheet.grader.simulation import typed_key
from eigensheet.sheets import latex_pdf, typst_pdf
from eigensheet.submissions.reader import read_submissions
from eigensheet.tables import limits

FIRST = Path(__file__).parents[1] / "data" / "first-sheets"
TEXTS = ["976 rpm", "-3,2", "1.25e-3 m", "B", "0.5", "12 1/2 in", "f = 11.1 Hz", "7"]


@pytest.fixture(scope="module")
def course():
    return open_course(FIRST)


@pytest.fixture(scope="module")
def typed(course):
    """One box is left empty."""
    return {label: TEXTS[n % len(TEXTS)] for n, label in enumerate(course.labels)} | {"2b": ""}


@pytest.fixture(scope="module", params=["first typst", "first latex", "typst", "latex"])
def blank(request, course, tmp_path_factory):
    if request.param == "typst":
        return typst_pdf.sheet_pdf(course.sheet("s1001"))
    if request.param == "latex":
        needs(latex_pdf.has_tex(), "pdflatex is not installed")
        return latex_pdf.sheet_pdf(course.sheet("s1001"), tmp_path_factory.mktemp("latex"))
    return (FIRST / f"{request.param.split()[1]}.pdf").read_bytes()


@pytest.fixture
def first():
    return (FIRST / "typst.pdf").read_bytes()


@pytest.fixture
def hand_in(course, save):
    return lambda data, name="any.pdf": read_handed_in(course, [save(data, name)])


def changed(data, change):
    with pikepdf.open(io.BytesIO(data)) as pdf:
        change(pdf)
        pdf.save(written := io.BytesIO())
    return written.getvalue()


def box(sheet, label):
    """The page's index and the rectangle of a field."""
    with pikepdf.open(io.BytesIO(sheet)) as pdf:
        return next(
            (index, [float(x) for x in each.Rect])
            for index, page in enumerate(pdf.pages)
            for each in page.Annots
            if each.get("/T") == label
        )


def painted(data, sheet, label, drawing):
    """The PDF with something drawn from the lower left corner of a box."""
    index, (left, bottom, _, _) = box(sheet, label)

    def paint(pdf):
        page = pdf.pages[index]
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        page.add_resource(font, Name.Font, Name.Own)
        page.contents_add(b"q ", prepend=True)
        page.contents_add(f" Q 1 0 0 1 {left} {bottom} cm {drawing}".encode())

    return changed(data, paint)


def assert_read(batch, typed):
    assert batch.review == ()
    assert [(each.student_id, each.answers) for each in batch.submissions] == [("s1001", typed)]


def assert_withheld(batch, label, cause):
    assert batch.submissions[0].withheld == (label,)
    assert [line.label for line in batch.review if cause in line.cause] == [label]


@pytest.mark.parametrize("way", [sample_work.filled, sample_work.printed])
def test_the_text_in_each_box_is_its_answer(hand_in, blank, typed, way):
    assert_read(hand_in(way(blank, typed)), typed)


@pytest.mark.parametrize("way", [sample_work.overlaid, sample_work.merged])
def test_overlaid_and_merged(hand_in, blank, typed, way):
    whole = typed | {"2b": "2"}
    assert_read(hand_in(way(blank, whole)), whole)


def test_filled_and_flattened_by_pdfium(hand_in, blank, typed, save, tmp_path):
    fill_with_pdfium(save(blank, "blank.pdf"), tmp_path / "filled.pdf", typed)
    with pypdfium2.PdfDocument(tmp_path / "filled.pdf") as document:
        for page in document:
            pypdfium2.raw.FPDFPage_Flatten(page, 1)
        document.save(flat := io.BytesIO())
    assert_read(hand_in(flat.getvalue()), typed)


def test_printed_through_cairo_on_other_paper(hand_in, blank, typed, save):
    needs(shutil.which("pdftocairo"), "pdftocairo is not installed")
    path = save(sample_work.filled(blank, typed), "filled.pdf")
    command = ["pdftocairo", "-pdf", "-paper", "letter", path, "-"]
    assert_read(hand_in(subprocess.run(command, capture_output=True, check=True).stdout), typed)


def test_two_to_a_side_and_turned(hand_in, blank, typed):
    with pikepdf.open(io.BytesIO(sample_work.printed(blank, typed))) as pdf, pikepdf.new() as copy:
        for index, page in enumerate(pdf.pages):
            if index % 2 == 0:
                side = copy.add_blank_page(page_size=(595, 842))
            page.Rotate = 90
            low = 421 * (1 - index % 2)
            side.add_overlay(page, pikepdf.Rectangle(0, low, 595, low + 421))
        copy.save(written := io.BytesIO())
    assert_read(hand_in(written.getvalue()), typed)


def test_text_boxes_with_no_appearance(hand_in, first, typed):
    def strip(pdf):
        for each in (each for page in pdf.pages for each in page.Annots if "/AP" in each):
            del each.AP

    whole = typed | {"2b": "2"}
    assert_read(hand_in(changed(sample_work.overlaid(first, whole), strip)), whole)


def test_a_field_and_an_overlay_must_agree(hand_in, first, typed):
    filled = sample_work.filled(first, typed)
    assert hand_in(sample_work.overlaid(filled, {"1a": "976 rpm"})).submissions[0].answers == typed
    batch = hand_in(sample_work.overlaid(filled, {"1a": "980 rpm"}))
    assert_withheld(batch, "1a", "more than one text")
    assert batch.review[0].text == "976 rpm | 980 rpm"


def test_text_painted_under_a_filled_field(hand_in, first, typed):
    filled = sample_work.filled(first, typed | {"2b": "2"})
    batch = hand_in(painted(filled, first, "1a", "BT /Own 10 Tf 3 7 Td (980) Tj ET"))
    assert_withheld(batch, "1a", "more than one text")


@pytest.mark.parametrize(
    ("label", "drawing", "cause"),
    [
        ("1a", "BT /Own 10 Tf 3 7 Td (986) Tj ET", "more than one text"),
        ("1a", "BT /Own 10 Tf 70 7 Td (986) Tj ET", "more than one text"),
        ("1a", "1 g 2 2 60 16 re f", "hidden"),
        ("1a", "2 10.5 m 40 10.5 l S", "struck out"),
        ("1a", "2 4 m 50 17 l S", "struck out"),
        ("2b", "10 5 m 15 20 20 0 25 15 c S", "drawn"),
        ("2b", "BT /Own 10 Tf -60 7 Td (5.3) Tj ET", "beside"),
        ("2b", "BT /Own 10 Tf 2 7 Td (123456789012345678) Tj ET", "cut off"),
    ],
)
def test_a_doubtful_box_goes_to_a_person(hand_in, first, typed, label, drawing, cause):
    printed = sample_work.printed(first, typed)
    assert_withheld(hand_in(painted(printed, first, label, drawing)), label, cause)


@pytest.mark.parametrize(
    ("drawing", "read"),
    [
        ("BT /Own 10 Tf 3 6 Td (2x10) Tj /Own 7 Tf 4 Ts (3) Tj ET", "2x10^3"),
        ("BT /Own 10 Tf 3 6 Td (k) Tj /Own 7 Tf -2 Ts (1) Tj /Own 10 Tf 0 Ts (/m) Tj ET", "k_1/m"),
        ("BT /Own 10 Tf 70 6 Td (1234.5 rad/s) Tj ET", "1234.5 rad/s"),
        ("6 3 40 14 re S BT /Own 10 Tf 9 6 Td (5.3) Tj ET", "5.3"),
    ],
)
def test_scripts_overruns_and_borders(hand_in, first, typed, drawing, read):
    printed = sample_work.printed(first, typed)
    assert_read(hand_in(painted(printed, first, "2b", drawing)), typed | {"2b": read})


def test_a_tall_box_keeps_its_lines(read, save):
    source = """#page(paper: "a4", margin: 20mm,
      footer: text(8.5pt)[HW1 Alfa s1001 #h(1fr) Page 1 of 1])[
      *1a* #h(5mm) The matrix. #pad(left: 8mm, rect(width: 140mm, height: 22mm)[
        [k1 + k2, -k2; \\ -k2, k2]])
      *1b* #h(5mm) The shape. #pad(left: 8mm, rect(width: 90mm, height: 8mm)[1 : 1.6])
      *2a* #h(5mm) The frequency. #pad(left: 8mm, rect(width: 90mm, height: 8mm))]"""
    batch = read(save(sample_work.typeset_fragment(source), "any.pdf"))
    lines = "[k1 + k2, -k2;\n-k2, k2]"
    assert batch.submissions[0].answers == {"1a": lines, "1b": "1 : 1.6", "2a": ""}


def test_a_copy_with_other_givens_is_not_marked(course, hand_in, first, typed, monkeypatch):
    printed, others = sample_work.printed(first, typed), course.sheet("s1002")
    monkeypatch.setattr(course, "sheet", lambda id: others)
    batch = hand_in(printed)
    assert (batch.submissions, batch.unreadable) == ((), {"s1001"})
    assert "outdated issue" in batch.review[0].cause


def test_without_the_givens_a_copy_is_marked_with_a_remark(course, first, typed, save):
    path = save(sample_work.printed(first, typed), "any.pdf")
    students, codes = course.roster.students, course.sheet_codes
    batch = read_submissions([path], students, course.labels, sheet_codes=codes)
    assert batch.submissions[0].answers == typed and "lost its" in batch.review[0].cause


def test_another_students_printed_sheet(hand_in, first, typed):
    batch = hand_in(sample_work.printed(first, typed), "s1002.pdf")
    assert not batch.submissions and "another student's (s1001)" in batch.review[0].cause


def test_two_students_sheets_in_one_file(course, hand_in, first, typed):
    other = sample_work.printed(typst_pdf.sheet_pdf(course.sheet("s1002")), typed)
    with pikepdf.open(io.BytesIO(other)) as second:
        both = changed(sample_work.filled(first, typed), lambda pdf: pdf.pages.extend(second.pages))
    batch = hand_in(both)
    assert not batch.submissions and "several sheets" in batch.review[0].cause


def test_a_missing_page_is_withheld(hand_in, first, typed):
    batch = hand_in(changed(sample_work.printed(first, typed), lambda pdf: pdf.pages.remove(p=1)))
    assert "1a" in batch.submissions[0].withheld
    assert batch.submissions[0].answers["3a"] == typed["3a"]


def test_a_blank_sheet_as_the_cover_of_typed_answers(hand_in, first, typed):
    with pikepdf.open(io.BytesIO(sample_work.own_pdf(typed))) as own:
        assert_read(hand_in(changed(first, lambda pdf: pdf.pages.extend(own.pages))), typed)


def test_a_worked_solution_earns_nothing(course, hand_in):
    batch = hand_in(typst_pdf.solution_pdf(course.sheet("s1001")), "s1001.pdf")
    assert not batch.submissions and "worked solution" in batch.review[0].cause


@pytest.mark.parametrize("limit", ["PDF_PAGES", "PDF_LETTERS"])
def test_limits(hand_in, first, typed, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    batch = hand_in(sample_work.printed(first, typed), "s1001.pdf")
    assert batch.unreadable == {"s1001"} and "limit" in batch.review[0].cause


@pytest.mark.parametrize("engine", ["typst", "latex"])
@pytest.mark.parametrize("way", [sample_work.filled, sample_work.printed, sample_work.overlaid])
def test_the_wide_boxes_of_a_model(tmp_path, save, engine, way):
    needs(engine == "typst" or latex_pdf.has_tex(), "pdflatex is not installed")
    text = 'title = "HW"\nmodelling = true\n[[problem]]\nid = "two-mass-chain"\n'
    room = Classroom(tmp_path / "room", text, ids=["ann"])
    room.build(engine=engine)
    (exercise,) = (course := room.open()).sheet("ann").exercises
    keys = {ask.label: typed_key(exercise.variant)[ask.part] for ask in exercise.asks}
    keys["1d"] = "[k1 + k2, -k2\n-k2, k2]"
    data = way((room.out / "sheets" / "ann.pdf").read_bytes(), keys)
    batch = read_handed_in(course, [save(data, "any.pdf")])
    assert ([each.answers for each in batch.submissions], batch.review) == ([keys], ())


def test_a_drawing_flattened_into_an_empty_field(hand_in, first, typed):
    drawn = painted(sample_work.filled(first, typed), first, "2b", "10 5 m 15 20 20 0 25 15 c S")
    assert_withheld(hand_in(drawn), "2b", "drawn")
