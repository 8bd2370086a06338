"""From a photograph on a phone to a rubric's mark in the gradebook, in Chromium."""

from playwright.sync_api import expect
from web.marking_class import WRITTEN, photograph, write
from web.serving import rows, running
from web.test_browser import browser, page  # noqa: F401
from web.test_term_in_browser import look, press

PHONE, LAPTOP = {"width": 375, "height": 700}, {"width": 1366, "height": 660}
OVERFLOW = "[document.documentElement.scrollWidth - innerWidth, document.documentElement.scrollHeight - innerHeight]"  # noqa: E501


def sign_in(page, server, link):  # noqa: F811
    page.goto(server.address.rstrip("/") + link)


def test_a_photograph_from_a_phone_is_marked_by_a_rubric(page, school, tmp_path):  # noqa: F811
    school.create("essay", WRITTEN)
    write(school, "bo", r"The fans drift at $\omega_1 - \omega_2$.")
    photo = {"name": "IMG_7.jpg", "mimeType": "image/jpeg", "buffer": photograph("x1 + x2")}
    with running(school.folder) as server:
        page.set_viewport_size(PHONE)
        sign_in(page, server, f"/s/{school.links.students['ada']}")
        press(page, "Essay")
        page.fill("#answer-2a", r"They add, every $2\pi/\Delta\omega$.")
        expect(page.locator("#shown-2a math")).to_be_visible()
        page.set_input_files("#files-2a", photo)
        page.click("#send-2a")
        expect(page.locator("#verdict-2a")).to_contain_text("Waiting for a marker")
        expect(page.get_by_alt_text("A page of IMG_7.jpg")).to_be_visible()
        expect(page.locator("#score")).to_have_text("Pending")
        assert page.evaluate(OVERFLOW)[0] <= 0
        look(page, "written-sent")
        own = page.url

        page.set_viewport_size(LAPTOP)
        sign_in(page, server, f"/i/{school.links.instructor}")
        press(page, "Review desk")
        press(page, "Mark Essay")
        look(page, "marking-questions")
        press(page, "Mark the next script")
        expect(page.locator("#view")).to_be_focused()  # the keys are ready
        expect(page.get_by_alt_text("Page 1 of IMG_7.jpg")).to_be_visible()
        page.set_viewport_size(LAPTOP)
        assert page.evaluate(OVERFLOW) == [0, 0]
        page.keyboard.press("Enter")
        expect(page.locator("#told")).to_contain_text("Tick an item")
        page.keyboard.type("13")
        expect(page.locator("output")).to_have_text("2")
        page.locator(".page").click(position={"x": 150, "y": 160})
        page.keyboard.type("Which fan is this?")
        look(page, "marking-script")
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text("Bo <b>Sample</b>")
        expect(page.locator("#told")).to_contain_text("Saved 2 of 3")

        page.keyboard.type("2e")
        expect(page.get_by_label("A new item: points")).to_be_focused()
        page.keyboard.type("-0.5")
        page.keyboard.press("Tab")
        page.keyboard.type("Too brief\n")
        expect(page.locator("output")).to_have_text("0.5")
        page.keyboard.press("ArrowRight")
        expect(page.locator("#told")).to_contain_text("not saved")
        page.keyboard.press("Enter")
        expect(page.get_by_text("Everything here is marked")).to_be_visible()
        press(page, "Undo my last")
        expect(page.locator(".total")).to_contain_text("Not marked yet")
        expect(page.locator("#view")).to_be_focused()
        page.keyboard.type("2\n")
        press(page, "Gradebook")
        with page.expect_download() as download:
            press(page, "Download the table")
        download.value.save_as(table := tmp_path / "gradebook.csv")

        page.set_viewport_size(PHONE)
        page.goto(own)
        expect(page.locator("#verdict-2a")).to_contain_text("Pin 1: Which fan is this?")
        expect(page.locator(".pinned circle")).to_be_visible()
        look(page, "written-marked")
    marks = {row["student_id"]: row["Essay (out of 5)"] for row in rows(table)}
    assert (float(marks["ada"]), float(marks["bo"])) == (2, 1)


def test_a_mark_that_is_not_saved_comes_back_as_it_was_left(page, school):  # noqa: F811
    page.on("dialog", lambda unsaved: unsaved.accept())
    school.create("essay", WRITTEN)
    for id in ("ada", "bo", "cy"):
        write(school, id, f"By {id}.")
    with running(school.folder) as server:
        sign_in(page, server, f"/i/{school.links.instructor}")
        page.goto(f"{server.address.rstrip('/')}/teach/a/essay/marking/next")

        def cut_off(route):
            route.abort() if route.request.method == "POST" else route.fallback()

        page.route("**/script?*", cut_off)
        page.keyboard.type("12cNearly.\n")
        expect(page.locator("#told")).to_contain_text("Not saved")
        expect(page.locator("h1")).to_contain_text("Ada")
        expect(page.get_by_label("Comment")).to_have_value("Nearly.")
        page.unroute("**/script?*")
        page.keyboard.press("Enter")
        expect(page.locator("#told")).to_contain_text("Saved 2 of 3")
        expect(page.locator("h1")).to_contain_text("Bo")
        page.keyboard.press("ArrowLeft")
        expect(page.locator(".total")).to_contain_text("Marked by")
        page.keyboard.press("ArrowRight")
        expect(page.locator("h1")).to_contain_text("Bo")
        page.keyboard.type("1cToo short.")
        write(school, "bo", "Rewritten meanwhile.")
        page.keyboard.press("Enter")
        expect(page.locator("#told")).to_contain_text("has changed since you saw it")
        expect(page.locator("#work")).to_contain_text("Rewritten meanwhile.")
        expect(page.get_by_label("Comment")).to_have_value("Too short.")
        page.get_by_role("link", name="Essay: marking").click()
        page.get_by_text("Every script").click()
        press(page, "Ada Example")
        expect(page.locator(".total")).to_contain_text("Marked by")
        expect(page.locator("h1")).to_contain_text("Ada")
