"""A term in Chromium, from an empty folder to a gradebook file, with no file edited by hand.

Set EIGENSHEET_SCREENSHOTS to a folder to keep a picture of each page.
"""

import os
import re
import zipfile
from pathlib import Path

from pdf_filling import fill_with_pdfium
from playwright.sync_api import expect
from web.serving import rows, running
from web.teaching import key_of
from web.test_browser import BOTH_VIEWS, CANVAS, assert_accessible, browser, page  # noqa: F401

expect.set_options(timeout=90_000)


def look(page, name):  # noqa: F811
    for view in BOTH_VIEWS:
        assert_accessible(page, [view])
        if folder := os.environ.get("EIGENSHEET_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{name}-{view[0]['width']}.png"), full_page=True)


def press(page, name):  # noqa: F811
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def make(page, title, search, problem):  # noqa: F811
    press(page, "Assignments")
    press(page, "New assignment")
    page.get_by_label("Title").fill(title)
    page.get_by_label("Search the problems").fill(search)
    expect(page.locator('[data-source="bank:holzer"]')).to_be_hidden()
    page.locator(f'[data-source="bank:{problem}"] input').check()
    if title == "Springs":
        look(page, "new")
    press(page, "Continue")
    expect(page.locator("#preview")).to_contain_text(title)


def save_and_publish(page):  # noqa: F811
    press(page, "Save")
    expect(page.locator("h1")).to_contain_text("Draft")
    press(page, "Publish to students")
    expect(page.locator("h1")).to_contain_text("Open")


def test_a_term(page, tmp_path):  # noqa: F811
    course = tmp_path / "vibrations"
    with running(course, "--no-browser", verb="teach"):
        page.goto((course / "instructor-link.txt").read_text(encoding="utf-8").strip())
        assert page.url.endswith("/teach")
        look(page, "first")

        press(page, "Drop in your roster")
        page.get_by_label("Drop in a roster").set_input_files(CANVAS)
        expect(page.locator("main")).to_contain_text("Canvas export")
        look(page, "roster")
        press(page, "Use this roster")
        page.get_by_label("Name", exact=True).fill("Tam Helper")
        press(page, "Invite")
        expect(page.locator("main")).to_contain_text("Tam Helper, assistant")
        look(page, "people")

        make(page, "Springs", "spring", "spring-mass")
        press(page, "Add a problem")
        page.locator('dialog [data-source="bank:static-deflection"]').click()
        page.locator('[name="points-1"]').fill("5")
        page.get_by_label("Due", exact=True).first.fill("2100-03-05T17:00")
        expect(page.locator("#preview")).to_contain_text("15 points · due 5 Mar 2100")
        look(page, "edit")
        save_and_publish(page)

        make(page, "Whirling", "whirl", "whirl-range")
        for box in page.locator('[name="parts-0"]').all():
            box.set_checked(box.get_attribute("value") in ("critical_speed", "speed_low"))
        page.get_by_label("Show marks").select_option("never")
        save_and_publish(page)

        keys = {id: key_of(course, "whirling", id) for id in ("s1001", "s1002", "s1003")}
        with zipfile.ZipFile(tmp_path / "submissions.zip", "w") as archive:
            archive.writestr("s1001.txt", f"1a: {keys['s1001']['1a']}\n1b: see my working")
            archive.writestr("s1002.txt", f"1a: {keys['s1002']['1a']}\n1b: see my working")
            archive.writestr("s1003.png", b"\x89PNG and so on")
        page.get_by_label("Drop in submissions").set_input_files(tmp_path / "submissions.zip")
        expect(page.locator(".facts")).to_contain_text("3 to review")
        expect(page.locator("progress")).to_be_hidden()
        look(page, "assignment")
        with page.expect_download() as download:
            press(page, "Worked solutions")
        assert len(zipfile.ZipFile(download.value.path()).namelist()) == 3

        # The student types one answer, then uploads the rest, and asks about one.
        link = next(r["link"] for r in rows(course / "links.csv") if r["student_id"] == "s1001")
        key = key_of(course, "springs", "s1001")
        page.goto(link)
        press(page, "Springs")
        page.fill("#answer-1a", key["1a"])
        expect(page.locator("#reading-1a")).to_contain_text("Read as")
        page.press("#answer-1a", "Enter")
        expect(page.locator("#verdict-1a")).to_contain_text("Correct")
        with page.expect_download() as download:
            press(page, "Download the PDF")
        fill_with_pdfium(download.value.path(), tmp_path / "mine.pdf", key | {"2a": "123456"})
        press(page, "Upload your sheet")
        page.get_by_label("Choose or drop").set_input_files(tmp_path / "mine.pdf")
        expect(page.locator("#receipt")).to_contain_text(f"{len(key)} of {len(key)} parts")
        look(page, "my-upload")
        press(page, "See your marks")
        look(page, "my-sheet")
        press(page, "Request a regrade")
        page.get_by_label("About").select_option("2a")
        page.get_by_label("What should be looked at?").fill("My finger slipped.")
        press(page, "Send to your instructor")
        expect(page.locator("main")).to_contain_text("Waiting")
        look(page, "my-regrade")
        press(page, "All your assignments")
        expect(page.locator("main")).to_contain_text("Marks not released")
        look(page, "my-home")

        # The desk, from the keyboard alone.
        page.goto(re.sub("/s/.*", "/teach/desk", link))
        waiting = page.locator("#waiting")
        expect(waiting).to_have_text("4 items, in 3 cases")
        look(page, "desk")
        page.keyboard.type("nSo it did.")
        page.keyboard.press("Escape")
        page.keyboard.press("f")
        expect(waiting).to_have_text("3 items, in 2 cases")
        page.keyboard.type("j0")
        expect(waiting).to_have_text("1 item, in 1 case")
        page.keyboard.press("u")
        expect(waiting).to_have_text("3 items, in 2 cases")
        page.keyboard.type("jp50%\n")
        expect(waiting).to_have_text("1 item, in 1 case")
        page.get_by_text("Type in the answers").click()
        page.get_by_label("One to a line").fill(f"1b: {keys['s1003']['1b']}")
        press(page, "Mark these")
        expect(page.locator("main")).to_contain_text("The desk is clear")

        press(page, "Gradebook")
        page.get_by_label("Weight of Whirling").fill("3")
        press(page, "Save the weights")
        expect(page.locator(".marks tbody tr").first).to_contain_text("81.3%")
        look(page, "gradebook")
        press(page, "Prepare the file")
        look(page, "export")
        with page.expect_download() as download:
            press(page, "Download the file")
        totals = {row["SIS User ID"]: row["Term total"] for row in rows(download.value.path())}
        # s1001 has all of the first, and three quarters of the second, which weighs three times.
        assert totals == {"": "100.0", "s1001": "81.25", "s1002": "75", "s1003": "50"}

        press(page, "Gradebook")
        page.locator(".marks td a").first.click()
        expect(page.locator("#score")).to_have_text("15 of 15")
        look(page, "student")
        for name in ("Assignments", "Settings", "Problems"):
            press(page, name)
            look(page, name.lower())
        press(page, "Write a problem")
        source = page.locator(".source")
        source.fill(source.input_value().replace("A machine on", "A pump on"))
        expect(page.locator("#preview h3")).to_have_text("A pump on mounts")
        look(page, "write")
        press(page, "Save")
        expect(page.locator("main")).to_contain_text("is now in the gallery")
