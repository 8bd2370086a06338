"""A stack of exam papers in Chromium, through the desk to a gradebook."""

import handwriting
import numpy as np
import pypdfium2
from exam_hall import EXAM, Hall, make_exam
from PIL import Image, ImageDraw
from playwright.sync_api import expect
from web.serving import rows, running
from web.teaching import School
from web.test_browser import browser, page  # noqa: F401
from web.test_term_in_browser import look, press

from eigensheet.submissions.paper.scans import VARIABLE


def test_a_stack_goes_through_the_desk_to_a_gradebook(page, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())
    hall, rng = Hall(make_exam(tmp_path / "course")), np.random.default_rng(4)
    loose = Image.new("RGB", (2100, 2970), "white")
    ImageDraw.Draw(loose).text((200, 200), "Bo, problem 1", "navy", font_size=90)
    pages = [
        hall.page("ada", {"1a": "3.142", "1b": "2.000", "1c": ""}),
        hall.page("bo", {"1c": "77.7"}),
        loose,
        hall.page("Spare-1", {"1c": "88.8"}),
    ]
    scans = [handwriting.as_pdf(handwriting.scanned(each, rng)) for each in pages]
    stack = handwriting.stack(tmp_path / "stack.pdf", scans)
    with running(hall.folder, "--no-browser", verb="teach"):
        page.goto((hall.folder / "instructor-link.txt").read_text(encoding="utf-8").strip())
        press(page, "Midterm")
        page.get_by_label("Drop in submissions").set_input_files(stack)
        expect(page.get_by_text("Held back")).to_have_count(2)
        press(page, "Review desk")
        press(page, "Read the handwriting")
        look(page, "paper-desk")
        page.get_by_label("Whose it is").first.select_option("cy")
        press(page, "It is theirs")
        expect(page.locator(".stray")).to_have_count(1)
        expect(page.get_by_label("Whose it is")).to_have_value("")
        page.get_by_label("Whose it is").select_option("ada")
        press(page, "Add to their paper")
        expect(page.locator("#placed")).to_contain_text("Ada Example")
        page.locator("#placed").get_by_role("button", name="Undo").click()
        page.get_by_label("Whose it is").select_option("bo")
        press(page, "Add to their paper")
        expect(page.locator(".stray")).to_have_count(0)

        page.reload()
        expect(page.get_by_label("Reading of 1a for Ada")).to_be_focused()
        page.keyboard.press("Enter")
        expect(page.locator('[data-box="ada 1a"]')).to_contain_text("Wrong: 0 of 2")
        page.keyboard.press("Enter")
        page.keyboard.type(f"{hall.key('Spare-1')['1c']}\n")
        expect(page.locator('[data-box="cy 1c"]')).to_contain_text("Correct: 2 of 2")

        page.locator('[data-box="bo 1c"] a').click()
        expect(page.get_by_alt_text("An added page")).to_be_visible()
        expect(page.locator("#view")).to_be_focused()  # the keys are ready
        page.keyboard.press("e")
        page.get_by_label("A new item: points").fill("1")
        page.get_by_label("A new item: text").fill("Right method, wrong arithmetic.")
        press(page, "Save the rubric")
        expect(page.locator("output")).to_have_text("1")
        look(page, "paper-working")
        page.keyboard.press("Enter")
        expect(page.locator("#told")).to_contain_text("Saved 1 of 2")
        for label, keys in (("1c", "\n"), ("1a", "a1\n")):
            expect(page.locator("h1")).to_have_text(f"{label} Ada Example")
            page.wait_for_timeout(400)  # an Enter that comes sooner is taken for a double press
            page.keyboard.type(keys)
        press(page, "look over the readings")
        press(page, "Accepted by the machine")
        expect(page.locator(".box")).to_have_count(6)
        look(page, "paper-accepted")

        press(page, "Assignments")
        press(page, "Midterm")
        expect(page.get_by_role("button", name="Publish to students")).to_have_count(0)
        press(page, "Release marks")
        expect(page.get_by_role("button", name="Hide marks")).to_be_visible()
        table = tmp_path / "gradebook.csv"
        press(page, "Gradebook")
        with page.expect_download() as download:
            press(page, "Download the table")
        download.value.save_as(table)
    scores = {row["student_id"]: float(row["Midterm (out of 6)"]) for row in rows(table)}
    assert scores == {"ada": 3, "bo": 5, "cy": 6}


def test_a_student_cannot_type_and_sees_marks_only_when_settled(tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())
    hall = Hall(make_exam(tmp_path / "course", EXAM.replace("draft = true", "")))
    school, scan = School(hall.folder), handwriting.saved(hall.page("ada", {"1c": "77.7"}))
    school.instructor.upload("/teach/a/exam/submissions", "page.jpg", scan)
    school.wait("exam")
    school.answer("ada", "1c", hall.key("ada")["1c"], "exam")
    ada = school.student("ada")
    assert school.score("ada", "exam") is None
    assert ada.client.get("/my/a/exam/feedback.pdf").status_code == 404
    shown = ada.client.get("/my/a/exam").text
    assert "still being marked" in shown
    assert "77.7" not in shown
    desk = school.instructor.client.get("/teach/a/exam/paper").text
    fields = {"id": "ada", "label": "1c", "seen": desk.split('name="seen" value="')[1][:16]}
    for refused in ({"text": ""}, {"text": "7..7"}, {"text": "1", "seen": "old"}):
        school.instructor.post("/teach/a/exam/paper/reading", fields | refused)
        assert school.score("ada", "exam") is None
    school.instructor.post("/teach/a/exam/paper/reading", fields, text="77.7")
    assert school.score("ada", "exam") == 4
    feedback = pypdfium2.PdfDocument(ada.client.get("/my/a/exam/feedback.pdf").data)
    assert "4 of 6" in feedback[0].get_textpage().get_text_range()
    school.course.close()
