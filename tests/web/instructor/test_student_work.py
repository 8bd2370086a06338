"""One student's work, as the staff see it and mark it."""

from pdf_filling import fill_with_pdfium
from web.serving import DAY, DUE
from web.teaching import ASSIGNMENT

PAGE = "/teach/a/hw1/student?id=ada"


def marks_form(visitor):
    return visitor.get(PAGE).tree.get_element_by_id("answers")


def test_only_the_marks_that_were_edited_are_set(school):
    key = school.key("ada")
    school.course.submit("hw1", "ada", key | {"1a": "987654"})
    before, worth = school.score("ada"), 6 / len(key)
    page = school.instructor.submit(marks_form(school.instructor))
    assert "No mark was changed" in page.text()
    edit = {"score-1a": "50%", "note-1a": "A slip of the pen"}
    page = school.instructor.submit(marks_form(school.instructor), then="bo", **edit)
    assert "Saved for Ada Example: 1a" in page.text() and "Bo <b>Sample" in page.text()
    assert school.score("ada") == before + worth / 2
    assert list(school.course.result("hw1", "ada").assessment.overrides) == ["1a"]
    assert "A slip of the pen" in school.student("ada").get("/my/a/hw1").text()


def test_a_note_alone_leaves_a_rounded_mark_as_it_was(school):
    school.create("thirds", ASSIGNMENT.format(title="Thirds").replace("= 6", "= 6.666"))
    school.course.submit("thirds", "ada", school.key("ada", "thirds"))
    form = school.instructor.get("/teach/a/thirds/student?id=ada").tree.get_element_by_id("answers")
    assert school.instructor.submit(form, **{"note-1a": "Neat"}).status == 200
    assert school.score("ada", "thirds") == 6.666


def test_two_markers_do_not_overwrite_each_other_and_a_bad_mark_saves_nothing(school):
    assistant = school.assistant()
    first, second = marks_form(school.instructor), marks_form(assistant)
    school.instructor.submit(first, **{"score-1a": "1"})
    assert assistant.submit(second, **{"score-1a": "0.5", "score-1b": "1"}).status == 409
    for bad in ("99", "", "much"):
        page = assistant.submit(marks_form(assistant), **{"score-1a": "0.5", "score-1b": bad})
        assert page.status == 422 and page.text("trouble").startswith("1b")
    assert school.score("ada") == 1


def test_the_questions_are_shown_with_typeset_answers(school):
    school.create("model", "modelling = true\n" + ASSIGNMENT.format(title="Model"))
    school.course.submit("model", "ada", {"1a": "m x'' + k x = 0"})
    part = school.instructor.get("/teach/a/model/student?id=ada").tree.get_element_by_id("part-1a")
    assert "equation of motion" in part.find_class("prompt")[0].text_content()
    assert part.xpath(".//dd//math")


def test_the_file_that_they_handed_in_is_shown_as_pictures_or_text(school, tmp_path):
    (tmp_path / "blank.pdf").write_bytes(
        school.student("ada").client.get("/my/a/hw1/sheet.pdf").data
    )
    (tmp_path / "in").mkdir()
    fill_with_pdfium(tmp_path / "blank.pdf", tmp_path / "in" / "ada.pdf", school.key("ada"))
    (tmp_path / "in" / "bo.txt").write_text("1a: 5\n<script>alert(1)</script>\n")
    school.course.add_files("hw1", [tmp_path / "in"])

    def shown(id):
        page = school.instructor.get(f"/teach/a/hw1/student?id={id}")
        return school.instructor.get(page.tree.xpath("//@data-load")[0]).tree.find_class(
            "handed-in"
        )

    assert shown("ada")[0].xpath("img[starts-with(@src, 'data:image/jpeg')]")
    assert "<script>" in shown("bo")[0].text_content() and not shown("bo")[0].xpath(".//script")


def test_the_home_page_says_what_needs_attention(school):
    def attention():
        return school.instructor.get("/teach").text("attention")

    assert "HW1. It is due 5 Mar 2100, 17:00 UTC, and 3 of 3 have no score" in attention()
    school.now = DUE - 9 * DAY
    assert "Nothing is waiting" in attention()
    school.student("ada").post("/my/a/hw2/second-look", label="1a", text="Please look")
    assert "HW2. 1 item waits for you" in attention()
    school.add('[server]\nshow_marks = "never"')
    school.course.set_mark("hw1", "ada", None, 3)
    school.now = DUE + DAY
    assert "HW1. It has closed, and its marks have not been released" in attention()
