"""An exam from the desk to its students: stray pages, the release, and what each then sees."""

import shutil

import handwriting
import pypdfium2
import pytest
from exam_hall import EXAM, Hall, make_exam
from PIL import Image, ImageDraw
from web.teaching import School

from eigensheet.course.marking import dropped_files, paper_desk
from eigensheet.submissions.paper.scans import VARIABLE

DESK, HOME, OWN = "/teach/a/exam/paper", "/teach/a/exam", "/my/a/exam"


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    return make_exam(tmp_path_factory.mktemp("exam"))


@pytest.fixture
def hall(printed, tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())
    return Hall(shutil.copytree(printed, tmp_path / "hall"))


@pytest.fixture
def school(hall):
    found = School(hall.folder)
    yield found
    found.course.close()


def scan(school, *pages):
    path = handwriting.stack(school.folder / "stack.pdf", map(handwriting.as_pdf, pages))
    with path.open("rb") as file:
        dropped_files.add(school.assignment("exam"), f"{id(pages[0])}.pdf", file, "Instructor")
    dropped_files.read_all(school.assignment("exam"), None)


def buttons(school):
    found = school.instructor.get(HOME).tree.xpath("//button")
    return {" ".join(each.text_content().split()) for each in found}


def release(school, setting="show_marks", reveal="at once"):
    assert school.instructor.post(f"{HOME}/release", setting=setting, reveal=reveal).status == 200


def can_read(school, id):
    client = school.student(id).client
    on_page, as_pdf = "carriage" in client.get(OWN).text, client.get(f"{OWN}/sheet.pdf")
    assert on_page == (as_pdf.status_code == 200)
    return on_page


def test_an_exam_is_released_to_those_who_sat_and_never_published(school, hall):
    assert not buttons(school) & {"Publish to students", "Release marks"}
    untouched = [page for page, _ in handwriting.blank_pages(hall.paper("cy"))]
    scan(school, hall.page("ada"), *untouched)
    assert "Publish to students" not in buttons(school) and "Release marks" in buttons(school)
    assert not can_read(school, "ada")
    release(school, "show_solutions")
    assert "Solutions show with the marks" in school.instructor.get(HOME).text()
    assert not can_read(school, "ada")
    release(school)
    assert "Hide from students" not in buttons(school)
    assert [can_read(school, id) for id in ("ada", "bo", "cy")] == [True, False, False]
    assert school.student("ada").get(OWN).text("score") == "6 of 6"
    assert float(school.table()["ada"]["Midterm (out of 6)"]) == 6
    assert "yet to be looked at" in school.student("cy").get(OWN).text()
    for case in school.instructor.get("/teach/desk").tree.find_class("case"):
        assert "no answers" in case.text_content()
        school.instructor.submit(case, do="keep")
    for absent in map(school.student, ("bo", "cy")):
        assert "No paper of yours" in absent.get(OWN).text()
        assert "No paper received" in absent.get("/my").text()
        assert "0 of" not in absent.get(OWN).text() + absent.get("/my").text()
        assert absent.client.get(f"{OWN}/feedback.pdf").status_code == 404
    scan(school, hall.page("bo"))  # the make-up
    assert school.student("bo").get(OWN).text("score") == "6 of 6"
    release(school, reveal="never")
    release(school, "show_solutions", "never")
    assert not can_read(school, "ada")


def test_an_exam_that_a_program_publishes_cannot_be_read_before_it_is_sat(school):
    assert school.instructor.post(f"{HOME}/publish", draft="false").status == 200
    school.wait("exam")
    assert "answered on paper" in school.student("ada").get(OWN).text()
    assert not can_read(school, "ada")


def test_an_extra_sheet_is_nobodys_until_it_is_placed_and_that_can_be_undone(school, hall):
    loose = Image.new("RGB", (2100, 2970), "white")
    ImageDraw.Draw(loose).text((200, 200), "Bo, problem 1", "navy", font_size=90)
    scan(school, hall.page("bo"), hall.page("ada"), loose)

    def pages():
        return {
            id: len(each.scans) for id, each in paper_desk.papers(school.assignment("exam")).items()
        }

    for choice, said in (({"id": "ada"}, "Ada Example"), ({"aside": ""}, "set aside")):
        (form,) = school.instructor.get(DESK).tree.find_class("stray")
        assert not form.xpath(".//option[@selected]")
        page = school.instructor.submit(form, **choice)
        assert said in page.text("placed")
        assert pages() == {"ada": 1 + ("id" in choice), "bo": 1}
        (undo,) = page.tree.get_element_by_id("placed").xpath(".//form")
        assert len(school.instructor.submit(undo).tree.find_class("stray")) == 1
        assert pages() == {"ada": 1, "bo": 1}
        assert "already been undone" in school.instructor.submit(undo).text()


def test_a_formula_marked_right_or_wrong_was_answered(tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, "none")
    text = "modelling = true\n" + EXAM.partition("parts =")[0]
    hall = Hall(make_exam(tmp_path, text))
    pages = handwriting.blank_pages(hall.paper("ada"))
    wide = [(p, n, b) for p, boxes in pages for n, b in boxes.items() if b.right - b.left > 100]
    page, label, box = wide[0]
    at = (box.left + 5) * handwriting.MM, (box.top + 3) * handwriting.MM
    ImageDraw.Draw(page).text(at, "m x'' + k x = 0", "navy", font_size=60)
    school = School(hall.folder)
    scan(school, *(page for page, _ in pages))
    release(school)
    parts = sum(len(boxes) for _, boxes in pages)
    for give in ("100%", "0"):
        evaluation = school.assignment("exam").evaluate("ada")
        seen = paper_desk.seen(evaluation, evaluation.assessment.paper.boxes[label])
        school.instructor.post(
            f"{DESK}/reading", id="ada", label=label, seen=seen, text="", give=give
        )
        assert school.score("ada", "exam") is not None
        assert f"1 of {parts} answered" in school.student("ada").get("/my").text()
        assert "Your answer is on your paper" in school.student("ada").get(OWN).text()
    school.course.close()


def test_whoever_sat_a_spare_downloads_that_paper(school, hall):
    def words(pdf):
        return pypdfium2.PdfDocument(pdf)[1].get_textpage().get_text_range().partition("Working")[0]

    blanks = {path: path.read_bytes() for path in (hall.out / "blanks").iterdir()}
    cover, _ = handwriting.blank_pages(hall.paper("Spare-1"))[0]
    text = pypdfium2.PdfDocument(hall.paper("Spare-1"))[0].get_textpage()
    label_at = cover.height - text.get_charbox(text.search("Name").get_next()[0])[1] / 72 * 254
    ImageDraw.Draw(cover).text((260, label_at + 45), "Cy Invented", "navy", font_size=70)
    scan(school, cover)
    (asked,) = school.instructor.get(DESK).tree.find_class("stray")
    scan(school, hall.page("Spare-1"))
    (still,) = school.instructor.get(DESK).tree.find_class("stray")
    assert still.xpath(".//img/@src") == asked.xpath(".//img/@src")  # the cover, with the name
    school.instructor.post(f"{DESK}/spare", spare="Spare-1", id="cy")
    release(school)
    theirs = words(school.student("cy").client.get(f"{OWN}/sheet.pdf").data)
    assert theirs == words(hall.paper("Spare-1")) != words(hall.paper("cy"))
    assert all(path.read_bytes() == was for path, was in blanks.items())
    assert school.student("cy").get(OWN).text("score") == "6 of 6"


def test_the_editor_previews_the_formula_sheet_or_says_what_is_wrong(school):
    def preview(formulas):
        fields = dict(school.editor("exam").form_values()) | {"formula_sheet": formulas}
        return school.instructor.post(f"{HOME}/preview", fields)

    sheet = preview("# Free <b>motion</b>\n$k/m$").tree.get_element_by_id("formula-sheet")
    assert [each.text for each in sheet.xpath(".//h3")] == ["Free <b>motion</b>"]
    assert sheet.xpath(".//math")
    refused = preview("> Quoted")
    assert refused.status == 200
    assert "cannot hold a Markdown blockquote" in refused.tree.text_content()
