"""What an exam's paper looks like, and that papers of earlier releases are still read."""

import shutil
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import handwriting
import numpy as np
import pikepdf
import pypdfium2
import pytest
from exam_hall import Hall, make_exam
from needs import needs
from PIL import Image, ImageDraw

from eigensheet.course.build import build
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.marking.paper_desk import cut_out
from eigensheet.sheets import content, page_marks
from eigensheet.sheets.latex_pdf import has_tex
from eigensheet.sheets.typst_pdf import sheet_pdf
from eigensheet.submissions.paper import recogniser
from eigensheet.submissions.paper.pages import Leaf, PageReader
from eigensheet.submissions.paper.scans import PIXELS, VARIABLE

MM, FULL = handwriting.MM, ["6", "2", "2", "2"]
LONG = r"""
title = "Final"
seed = "final"
layout = "exam"
spares = 1
instructions = 'No phones: 100% #closed_book & \quiet.'
formula_sheet = '''
# Free #vibration & more
$\omega_n = \sqrt{k/m}$

## With $\zeta < 1$
'''

[[problem]]
id = "spring-mass"
parts = ["frequency", "period"]
points = 3

[[problem]]
id = "spring-mass"
points = 27
"""


@pytest.fixture(autouse=True)
def _model(monkeypatch):
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())


@pytest.fixture(scope="module", params=["typst", "latex"])
def final(request, tmp_path_factory):
    needs(request.param == "typst" or has_tex(), "pdflatex is not installed")
    return Hall(make_exam(tmp_path_factory.mktemp("final"), LONG, engine=request.param))


@pytest.fixture(scope="module")
def midterm(tmp_path_factory):
    return make_exam(tmp_path_factory.mktemp("midterm"))


@pytest.fixture
def hall(midterm, tmp_path):
    return Hall(shutil.copytree(midterm, tmp_path / "hall"))


def texts(pdf):
    pages = pypdfium2.PdfDocument(pdf)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pages]


def cut_off(page, colour):
    """Both top corners, as a guillotine takes the staple from the front and the back."""
    for x, inward in ((0, 30 * MM), (page.width, -30 * MM)):
        ImageDraw.Draw(page).polygon([(x, 0), (x + inward, 0), (x, 30 * MM)], colour)
    return page


def read(hall, page):
    hall.hand_in("page.png", page)
    leaf = Leaf(hall.tray / "page.png", 0, "page", "page.png")
    (scan,) = PageReader(hall.out, recogniser.find_model(), str(id(page)))(leaf)
    return scan


def test_the_cover_has_instructions_and_marks_and_no_question(final):
    cover, first, *rest = texts(final.paper("ada"))
    for words in ("Ada Example", "100% #closed", r"& \quiet.", "Use a dark pen", "Total 30"):
        assert words in cover
    assert "1a–1b 3" in cover and "2a–2f 27" in cover
    assert f"{2 + len(rest)} pages" in cover and len(rest) % 2 == 0
    assert "carriage" in first and "carriage" not in cover


def test_room_for_working_follows_the_points(final):
    sheet = open_course(final.out).sheet("ada")
    assert [content.working_room(sheet, each) for each in sheet.exercises] == [50, 252]
    pages = texts(final.paper("ada"))
    found = [[n for n, text in enumerate(pages, 1) if f"for problem {k}" in text] for k in (1, 2)]
    assert found == [[2], [3, 4]]


def test_a_spare_has_empty_boxes_for_a_name_and_an_id(final):
    def edges(id):
        """How many upright lines cross the row of the name."""
        page = pypdfium2.PdfDocument(final.paper(id))[0]
        _, low, _, _ = (text := page.get_textpage()).get_charbox(
            text.search("Student id").get_next()[0]
        )
        top = round((page.get_height() - low) / page_marks.POINTS * MM)
        dark = np.asarray(handwriting.blank_pages(final.paper(id))[0][0].convert("L")) < 128
        band = dark[top + 5 * MM : top + 13 * MM]
        return np.count_nonzero(np.diff(band.all(0))) // 2, (band.any(0) == band.all(0)).all()

    assert edges("Spare-1") == (4, True)
    assert edges("ada") == (0, False)
    assert "Write your name and student id" in texts(final.paper("Spare-1"))[0]


def test_nothing_is_printed_where_a_staple_goes(final):
    for page, _ in handwriting.blank_pages(final.paper("ada")):
        dark = np.asarray(page.convert("L")) < 250
        down, across = np.nonzero(dark)
        assert (down + np.minimum(across, page.width - across)).min() > page_marks.STAPLE * MM


def test_a_heading_in_the_formula_sheet_is_typeset(final):
    (page,) = (text for text in texts(final.paper("ada")) if "Formula sheet" in text)
    assert "Formula sheet Free #vibration & more" in page and "##" not in page


@pytest.mark.parametrize("colour", ["white", "black"])
def test_a_paper_whose_staple_was_cut_off_is_read(hall, colour):
    rng = np.random.default_rng(3)
    pages = [page for page, _ in handwriting.blank_pages(hall.paper("ada"))]
    assert not read(hall, cut_off(pages[0].copy(), colour)).is_written
    pages[1] = hall.page("ada")
    for number, page in enumerate(pages):
        hall.hand_in(f"{number}.png", handwriting.scanned(cut_off(page, colour), rng))
    hall.grade()
    assert hall.scores("ada") == FULL
    assert not hall.waiting()


@pytest.mark.parametrize("is_faded", [False, True])
def test_a_correction_beside_a_box_is_shown_on_a_page_with_no_corner(hall, is_faded):
    page, box = cut_off(hall.page("ada"), "white"), hall.blank("ada")[1]["1a"]
    x, y, draw = box.left * MM, box.top * MM, ImageDraw.Draw(page)
    draw.polygon(
        [page.size, (page.width - 350, page.height), (page.width, page.height - 350)], "white"
    )
    draw.line((x + 30, y + 66, x + 330, y + 62), "navy", 4)
    draw.text((x - 400, y + 60), "12.5", "navy", font_size=60)
    if is_faded:  # so the doubt is about the picture, not the crossing-out
        draw.rectangle((x + 380, y - 10, x + 520, y + 10), "white")
    scan = read(hall, page)
    assert scan.readings["1a"].doubt and scan.readings["1a"].has_ink_beside
    widths = [Image.open(BytesIO(cut_out(hall.out, scan, n))).width / PIXELS for n in ("1a", "1c")]
    assert widths == pytest.approx([200, 66], abs=1)


def test_a_reprint_with_other_words_has_a_blank_of_its_own(hall):
    def plan(sheet):
        with pikepdf.open(BytesIO(sheet_pdf(sheet))) as paper:
            return page_marks.plan_of(paper)

    sheet = open_course(hall.out).sheet("ada")
    first = plan(sheet)
    second = plan(replace(sheet, heading=replace(sheet.heading, instructions="No phones.")))
    assert first.pages == second.pages and first.printing != second.printing
    assert (hall.out / page_marks.blank_name(first.printing)).is_file()


class EarlierHall(Hall):
    """The exam that release 0.2.0 built, whose papers are the blanks that it kept."""

    def __init__(self, folder):
        with zipfile.ZipFile(Path(__file__).parents[2] / "data/format-2-term/folder.zip") as term:
            term.extractall(folder)
        super().__init__(folder)
        self.papers = {}
        for path in (self.out / "blanks").iterdir():
            with pikepdf.open(path) as blank:
                plan = page_marks.plan_of(blank)
            assert (plan.placing, plan.printing) == (page_marks.Placing.CORNERS, path.stem)
            self.papers[plan.sheet_code] = path

    def paper(self, id):
        return self.papers[open_course(self.out).sheet(id).code]


@pytest.mark.parametrize("is_rebuilt", [False, True])
def test_papers_that_0_2_0_printed_are_read_after_the_upgrade(tmp_path, is_rebuilt):
    hall, rng = EarlierHall(tmp_path), np.random.default_rng(1)
    hall.hand_in("bo.png", handwriting.scanned(hall.page("bo"), rng))
    hall.hand_in("dee.jpg", handwriting.photographed(hall.page("dee"), rng))
    hall.hand_in("spare.png", hall.page("Spare-1"))  # which Cy sat
    ids = ["bo", "cy"]
    if is_rebuilt:  # so that the stack has papers of both kinds
        file = tmp_path / "exam" / "assignment.toml"
        build(file, tmp_path / "roster.csv", hall.out, jobs=1, solutions=False)
        hall.hand_in("eli.png", Hall(tmp_path).page("eli"))
        ids.append("eli")
    hall.grade()
    assert [hall.scores(id) for id in ids] == [FULL] * len(ids)
    # Release 0.2.0 reads this photograph the same way, with a doubt about its last box.
    assert hall.scores("dee") == ["", "2", "2", ""]
    waiting = [(row["student_id"], row["label"], row["text"]) for row in hall.table("review.csv")]
    assert waiting == [("dee", "1c", hall.key("dee")["1c"])]
