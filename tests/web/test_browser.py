"""The pages in Chromium, checked by axe-core."""

import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from needs import needs
from playwright.sync_api import expect, sync_playwright
from web.serving import ASSIGNMENT, Built, eigensheet, rows, running

from eigensheet import get_problem

PHONE, DESKTOP = {"width": 360, "height": 740}, {"width": 1200, "height": 800}
BOTH_VIEWS = ((PHONE, "dark"), (DESKTOP, "light"))
CANVAS = Path(__file__).parent.parent / "data" / "lms" / "canvas-gradebook-export.csv"

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    needs(chromium, "Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """A page on which no script may fail, and nothing may be blocked by the policy."""
    faults = []
    with browser.new_context(viewport=DESKTOP) as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
        yield page
    assert faults == []


def assert_accessible(page, views=((PHONE, "light"),)):
    for size, scheme in views:
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=scheme)
        page.evaluate("new Promise(requestAnimationFrame)")
        results = Axe().run(page)
        assert results.violations_count == 0, results.generate_report()
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]


def answer(page, label, typed):
    page.fill(f"#answer-{label}", typed)
    page.press(f"#answer-{label}", "Enter")
    return expect(page.locator(f"#verdict-{label}"))


def test_practice(page):
    with running() as server:
        page.goto(server.address)
        assert_accessible(page)
        page.get_by_role("link", name="Unsafe speeds of a whirling shaft").click()
        shared = page.url
        page.fill("#answer-1b", "16.3 Hz")
        expect(page.locator("#reading-1b")).to_have_text("Read as 978 rpm")
        answer(page, "1a", "3 kg").to_contain_text("Not taken")
        page.get_by_text("Worked solution").click()
        right = page.locator(".result").first.text_content().removeprefix("Answer: ")
        answer(page, "1a", right).to_contain_text("Correct")
        expect(page.locator("#answer-1a")).to_be_focused()
        assert_accessible(page, BOTH_VIEWS)
        page.get_by_role("link", name="New numbers").click()
        expect(page).not_to_have_url(shared)
        expect(page.locator("#answer-1a")).to_have_value("")


def test_an_assignment_from_link_to_gradebook(page, tmp_path):
    built = Built(tmp_path)
    settings = f'{ASSIGNMENT}\n[server]\nshow_solutions = "at once"\n'
    (tmp_path / "hw.toml").write_text(settings, encoding="utf-8")
    shutil.copy(CANVAS, tmp_path / "roster.csv")
    built.build("--no-solutions")
    with running(built.out) as server:
        student = rows(built.out / "links.csv")[0]
        key, referers = built.key(student["student_id"]), []
        page.on("request", lambda request: referers.append(request.headers.get("referer")))
        page.goto(student["link"])
        page.fill("#answer-1f", "12")  # a draft, which other parts' marks must leave alone
        answer(page, "1a", "71").to_contain_text("Not right, 0 of 1")
        expect(page.locator("#reading-1f")).to_have_text("Read as 12 rpm. Not submitted yet.")
        page.fill("#answer-1b", "11")
        page.dblclick("#send-1b")
        expect(page.locator("#terms-1b")).to_contain_text("2 attempts left")
        page.fill("#answer-2a", key["2a"])
        answer(page, "2b", key["2b"]).to_contain_text("Correct")
        answer(page, "3b", key["3b"]).to_contain_text("Correct")

        page.focus("#answer-3a")  # by the keyboard alone from here
        page.keyboard.type(key["3a"])
        for press in ("Tab", "Tab", "Tab", "Space", *["ArrowDown"] * "ABCD".index(key["3c"])):
            page.keyboard.press(press)
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator("#verdict-3c")).to_contain_text("Correct")
        expect(page.locator("#part-3c")).to_be_focused()
        page.press("#answer-3a", "Enter")
        expect(page.locator("#score")).to_have_text("5 of 11")
        expect(page.locator("#answer-1f")).to_have_value("12")

        page.click("#solution-3 summary")
        answer(page, "1c", "three").to_contain_text("No attempt was used")
        assert_accessible(page, BOTH_VIEWS)
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the PDF").click()
        assert download.value.path().read_bytes().startswith(b"%PDF")
        assert not any(referers)

        page.goto(server.address + built.path(None))
        expect(page.get_by_role("row", name=student["name"])).to_contain_text("5 of 11")
        assert_accessible(page)
        page.get_by_role("link", name="Class report").click()
        page.wait_for_url("**/report*")
        widths = page.evaluate(
            "[...document.querySelectorAll('.meter span')].map(bar => bar.offsetWidth)"
        )
        assert min(widths) == 0 < max(widths)  # the report's own styles are in force
        assert_accessible(page)
        page.go_back()
        page.get_by_role("link", name=student["name"]).click()
        assert_accessible(page)
        page.once("dialog", lambda question: question.accept())
        page.get_by_role("button", name="Replace the link").click()
        expect(page.get_by_text("The old link no longer works")).to_be_visible()
        assert page.goto(student["link"]).status == 404
        assert_accessible(page)

    results = tmp_path / "results"
    options = ("--no-feedback", "--gradebook-column", "Whirl")
    assert eigensheet("grade", built.out, built.out, "--out", results, *options).exit_code == 0
    marks = [float(row["Whirl"]) for row in rows(results / "gradebook-canvas.csv")]
    assert marks == [11, 5]  # the points possible, and the one student who submitted


def test_the_forms_work_without_scripts(browser, built):
    with running(built.out) as server, browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(server.address + built.path("ada"))
        answer(page, "1b", "three").to_contain_text("No attempt was used")
        answer(page, "1b", built.key("ada")["1b"]).to_contain_text("Correct")
        assert page.url.endswith("#part-1b")
        page.goto(f"{server.address}/practice/two-rotor/1?units=US")
        answer(page, "1a", "987654").to_contain_text("Not right")
        assert "units=US" in page.url


def test_a_model_is_typeset_as_it_is_typed_and_a_matrix_has_a_grid(page):
    with running() as server:
        page.goto(f"{server.address.rstrip('/')}/practice/three-rotor/7")
        page.get_by_role("link", name="Derive the model too").click()
        page.fill("#answer-1a", "I1 theta1'' = k1 (theta2 + theta1)")
        expect(page.locator("#reading-1a math mover")).to_have_count(1)
        page.press("#answer-1a", "Enter")
        expect(page.locator("#verdict-1a")).to_contain_text("wrong sign")
        for place in range(3):
            page.fill(f"#answer-1d-{place}-{place}", f"I{place + 1}")
        page.press("#answer-1d-2-2", "Enter")
        expect(page.locator("#verdict-1d")).to_contain_text("Correct")
        expect(page.locator("#answer-1d-1-1")).to_have_value("I2")
        page.fill("#answer-1f", "(k1 - I1 w^2)/k2 = sqrt(2)")
        expect(page.locator("#reading-1f math mfrac")).to_have_count(1)
        assert_accessible(page, BOTH_VIEWS)


def test_a_stuck_student_on_a_phone(page):
    variant = get_problem("damped-decay").draw("practice/4")
    page.set_viewport_size(PHONE)
    with running() as server:
        page.goto(server.address)
        page.get_by_role("searchbox").fill("logarithmic decrement underdamped")
        page.keyboard.press("Enter")
        expect(page.locator(".shelved li")).to_have_count(1)
        page.goto(f"{server.address.rstrip('/')}/practice/damped-decay/4")
        answer(page, "1a", "0.77").to_contain_text("Not right")
        page.get_by_role("button", name="Find my slip").click()
        page.get_by_role("button", name="Show a hint").click()
        expect(page.locator("#hints li")).to_have_count(1)
        assert_accessible(page)
        page.fill("#reply", f"{variant.values['critical_damping'] / 2000:.3g} kN s/m")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("numerical factor in the critical")
        page.get_by_role("button", name="Back to the problem").click()
        expect(page.locator("#answer-1a")).to_have_value("0.77")
        expect(page.locator(".motion")).to_have_count(0)
        page.get_by_text("Worked solution").click()
        block = page.locator(".motion svg path[fill='#e8e8e8']").last
        expect(block).not_to_have_attribute("d", block.get_attribute("d"))
        page.get_by_role("slider").press("Home")
        expect(page.locator(".motion")).to_contain_text("ζ = 0.")
        assert_accessible(page, BOTH_VIEWS)
        page.set_viewport_size(PHONE)
        page.emulate_media(reduced_motion="reduce")
        page.goto(f"{server.address.rstrip('/')}/practice/absorber-design/4")
        page.get_by_text("Worked solution").click()
        expect(page.get_by_role("button", name="Play")).to_be_visible()
        page.goto(server.address)
        page.wait_for_timeout(2500)
