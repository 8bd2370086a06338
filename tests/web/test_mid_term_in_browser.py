"""In Chromium: a timed quiz across a restart, and the pages for the middle of a term."""

import re
import time

from pdf_filling import fill_with_pdfium
from playwright.sync_api import expect
from web.serving import link_of, running
from web.teaching import ASSIGNMENT, key_of
from web.test_browser import browser, page  # noqa: F401
from web.test_term_in_browser import look, press

from eigensheet import Course

ROSTER = """\
student_id,name,email,section,extra_time
ada,Ada Example,ada@example.edu,Monday,50%
bo,Bo Sample,bo@example.edu,Friday,
cy,Cy Invented,cy@example.edu,Friday,
"""


def test_a_timed_quiz_with_extra_time_across_a_restart(page, school):  # noqa: F811
    course, clock = school.folder, page.locator("#clock")
    (course / "roster.csv").write_text(ROSTER)
    school.create("quiz", 'time_limit = "20 minutes"\n' + ASSIGNMENT.format(title="Quiz"))
    key = key_of(course, "quiz", "ada")
    with running(course, "--workers", 1) as server:
        page.goto(server.address + link_of(course, "ada"))
        press(page, "Quiz")
        expect(page.locator("#allowed")).to_have_text("30 minutes, with your extra time")
        look(page, "quiz-cover")
        started = time.time()
        press(page, "Start the clock")
        expect(clock).to_contain_text(re.compile(r"2[1-9]:\d\d left"))
        page.fill("#answer-1a", key["1a"])
        expect(clock).to_contain_text("Your boxes are saved")
        look(page, "quiz")

    page.fill("#answer-1b", key["1b"])
    expect(clock).to_contain_text("Not saved yet")
    with running(course, "--workers", 1, port=server.address.rpartition(":")[2]):
        expect(clock).to_contain_text("Your boxes are saved")
        page.reload()
        expect(clock).to_contain_text(re.compile(r"2[1-9]:\d\d left"))
        expect(page.locator("#answer-1b")).to_have_value(key["1b"])
        expect(page.locator("#score")).to_have_text("0 of 6")
        page.fill("#answer-1c", "987654")
        page.reload()  # before the page has saved it
        expect(page.locator("#answer-1c")).to_have_value("987654")

        # So as not to wait half an hour, cut the limit to what leaves her a few seconds.
        file, seconds = course / "quiz" / "assignment.toml", (time.time() - started + 6) / 1.5
        file.write_text(file.read_text().replace("20 minutes", f"{seconds / 60:.3f} minutes"))
        page.reload()
        expect(page.locator("#ended")).to_contain_text("Your time ended")
        expect(page.locator("#verdict-1b")).to_contain_text("Correct")
        look(page, "quiz-ended")
    with Course.open(course) as afresh:
        assert afresh.result("quiz", "ada").score == 2 * 6 / len(key)


def test_what_is_typed_in_time_outlasts_a_server_that_is_down_at_the_end(page, school):  # noqa: F811
    course, clock = school.folder, page.locator("#clock")
    school.create("quiz", 'time_limit = "20 minutes"\n' + ASSIGNMENT.format(title="Quiz"))
    key, file = key_of(course, "quiz", "bo"), course / "quiz" / "assignment.toml"
    page.clock.install()
    with running(course, "--workers", 1) as server:
        page.goto(server.address + link_of(course, "bo"))
        press(page, "Quiz")
        press(page, "Start the clock")
        expect(clock).to_contain_text("left")
    page.fill("#answer-1a", key["1a"])
    page.evaluate(
        """document.getElementById("answer-1b").outerHTML =
        '<textarea id="answer-1b" name="1b"></textarea>'"""
    )
    page.fill("#answer-1b", key["1b"])
    expect(clock).to_contain_text("Not saved yet")
    page.clock.fast_forward("21:00")
    expect(clock).to_contain_text("Time is up")
    page.locator("#answer-1c").press_sequentially("5")
    expect(page.locator("#answer-1c")).to_have_value("")
    file.write_text(file.read_text().replace("20 minutes", "0.01 minutes"))
    with running(course, "--workers", 1, port=server.address.rpartition(":")[2]):
        expect(page.locator("#too-late")).to_contain_text("1a, 1b")
        expect(page.locator("#verdict-1a")).to_contain_text(key["1a"])
        look(page, "quiz-late")
        # As a reload leaves it, if the server is still down then.
        unsaved = f"unsaved {school.code('bo', 'quiz')}", '{"typed": {"1b": "987654"}}'
        page.evaluate("each => sessionStorage.setItem(...each)", unsaved)
        page.reload()
        expect(page.locator("#verdict-1b")).to_contain_text("987654")
        page.goto(server.address + link_of(course))
        press(page, "Review desk")
        expect(page.locator(".case")).to_have_count(2)
        look(page, "desk-late")
        press(page, "Accept and mark it")
        expect(page.locator(".case")).to_have_count(1)
    assert school.score("bo", "quiz") == 6 / len(key)


def test_the_middle_of_a_term(page, school, tmp_path):  # noqa: F811
    course, main = school.folder, page.locator("main")
    (course / "roster.csv").write_text(ROSTER)
    text = ASSIGNMENT.format(title="Springs") + '[[problem]]\nid = "static-deflection"\n'
    school.create("springs", "modelling = true\n" + text)
    key = school.key("ada", "springs")
    (tmp_path / "a.pdf").write_bytes(
        school.student("ada").client.get("/my/a/springs/sheet.pdf").data
    )
    fill_with_pdfium(tmp_path / "a.pdf", tmp_path / "ada.pdf", key | {"1b": "987654"})
    school.course.add_files("springs", [tmp_path / "ada.pdf"])
    school.course.submit("hw1", "ada", school.key("ada"))
    school.course.submit("hw1", "bo", school.key("bo"))
    file = course / "hw1" / "assignment.toml"
    file.write_text(file.read_text().replace("2100", "2020"))
    school.course.set_mark("hw1", "cy", None, 1)

    with running(course, "--workers", 1) as server:
        page.goto(server.address + link_of(course))
        press(page, "Move Springs up")
        expect(page.locator(".rows h2")).to_have_text(["HW1", "Springs", "HW2"])

        # A student's work, beside their file.
        page.locator(".rows").get_by_role("link", name="Springs").click()
        press(page, "Ada Example")
        expect(page.locator(".handed-in img").first).to_be_visible()
        look(page, "work")
        page.get_by_label("The mark for 1b").fill("0.5")
        page.keyboard.press("Enter")
        expect(main).to_contain_text("Saved for Ada Example: 1b")
        page.keyboard.press("j")
        expect(page.locator("h1")).to_have_text("Bo Sample")
        page.get_by_role("button", name="Excuse").click()
        expect(page.locator("#score")).to_have_text("Excused")

        # An edit after students have begun.
        press(page, "Springs")
        page.get_by_role("link", name="Edit", exact=True).click()
        press(page, "Remove problem 2")
        expect(page.locator("fieldset.problem legend").first).to_be_visible()
        expect(page.get_by_role("button", name="Remove problem 2")).to_be_hidden()
        page.get_by_label("Only the students whom I tick").check()
        page.get_by_label("Find a student to tick").fill("ada")
        expect(page.locator(".ticks label:visible")).to_have_count(1)
        look(page, "edit-audience")
        page.get_by_label("Everybody").check()
        press(page, "Save")
        expect(page.locator("#impact")).to_contain_text("1 score would change")
        look(page, "impact")
        press(page, "Save these changes")
        expect(main).to_contain_text("The assignment is saved")

        # A lab that is marked elsewhere.
        press(page, "Assignments")
        press(page, "New assignment")
        page.get_by_text("Is it marked elsewhere").click()
        page.get_by_label("Name of the column").fill("Lab 1")
        page.get_by_label("Marks are out of").fill("20")
        press(page, "Add the column")
        expect(page.locator("h1")).to_have_text("Edit the assignment")
        look(page, "edit-outside")
        press(page, "Save")
        press(page, "Publish to students")
        page.get_by_label("The mark of Ada").click()
        page.keyboard.type("18\n12\nEX\n")
        expect(main).to_contain_text("Marks saved: 3")
        look(page, "outside")

        # A resit, and a check on homework.
        for button, name in (("Set a resit", "resit"), ("Set a timed check", "check")):
            press(page, "Assignments")
            page.locator(".rows").get_by_role("link", name="HW1", exact=True).click()
            press(page, button)
            expect(page.locator("h1")).to_have_text("Edit the assignment")
            press(page, "Save")
            press(page, "Publish to students")
            expect(page.locator("h1")).to_contain_text("Open")
            look(page, name)
        school.course.set_mark("hw1-resit", "cy", None, 6)

        press(page, "Gradebook")
        for number, (name, weight) in enumerate((("Homework", "60"), ("Labs", "40")), 1):
            page.get_by_label(f"Name of new category {number}").fill(name)
            page.get_by_label(f"Weight of new category {number}").fill(weight)
        for title in ("HW1", "HW2", "Springs", "Lab 1"):
            category = "Labs" if "Lab" in title else "Homework"
            page.get_by_label(f"Category of {title}").select_option(label=category)
        press(page, "Save the weights")
        # Cy is excused from the lab, and has only the resit, which is capped.
        expect(page.locator(".marks tbody tr").last).to_contain_text("40.0%40.0%")
        press(page, "Release the totals")
        expect(main).to_contain_text("can now see")
        look(page, "categories")

        press(page, "Cy Invented")
        expect(page.locator("#total")).to_have_text("40.0%")
        look(page, "term")
        page.get_by_label("If they have a second record").select_option("bo")
        press(page, "Compare")
        look(page, "merge")
        press(page, "Cancel")
        press(page, "View the course as them")
        press(page, "Your total so far")
        expect(page.locator("#total")).to_have_text("40.0%")
        look(page, "my-total")
        press(page, "Back to their record")

        press(page, "People")
        roster = ROSTER.replace("ada,Ada", "s1007,Ada").replace("Friday,\ncy", "Monday,\ncy")
        (tmp_path / "new.csv").write_text(roster.replace("cy,Cy Invented,cy", "s9,Cy Invented,c"))
        page.get_by_label("Drop in a roster").set_input_files(tmp_path / "new.csv")
        page.get_by_label("is one person").check()
        look(page, "roster-changes")
        press(page, "Use this roster")
        expect(page.locator("#roster")).to_contain_text("s1007")
        look(page, "people-changed")
        press(page, "Assignments")
        look(page, "attention")
    assert school.course.total("s9") == 0.4
