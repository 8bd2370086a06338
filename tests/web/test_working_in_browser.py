"""Derivations, responses and tables on a student's page, in Chromium."""

import pytest
from playwright.sync_api import expect
from web.serving import ROSTER, Built, link_of, running
from web.test_browser import BOTH_VIEWS, assert_accessible, browser, page  # noqa: F401

ASSIGNMENT = """\
title = "Working"
seed = 3

[server]
show_solutions = "at once"

[[problem]]
id = "spring-mass"
points = 8
parts = ["derivation", "response"]
givens = { mass = 10, stiffness = 4000, initial_displacement = 20, initial_velocity = 0.6 }

[[problem]]
id = "holzer"
points = 12
parts = ["table"]
givens = { inertias = [1, 3, 1], stiffnesses = [100, 50, 40], trial_frequency = 100 }
"""
SLIPPED = "T = m x'^2\nV = 1/2 k x^2\nNo energy is lost.\n2 m x'' + k x = 0\nw = sqrt(k/(2m))"
# By hand, but for 0.5 in place of 0.65 at the end of the second row, which is carried on.
PASTED = (
    "Rotor\ttheta\ttorque\ttotal\ttwist\r\nRotor 3\t1\t10000\t10000\t0.25\r\n"
    "Rotor 2\t0.75\t22500\t32500\t0.5\r\nRotor 1\t0.25\t2500\t35000\t0.35\r\n"
)
PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  const options = { clipboardData, bubbles: true, cancelable: true };
  cell.dispatchEvent(new ClipboardEvent("paste", options));
}"""


@pytest.fixture
def built(tmp_path):
    (tmp_path / "hw.toml").write_text(ASSIGNMENT, encoding="utf-8")
    (tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    built = Built(tmp_path)
    built.build("--no-solutions")
    return built


def test_the_working_is_shown_as_it_is_typed_and_marked_in_place(page, built):  # noqa: F811
    with running(built.out) as server:
        page.goto(server.address.rstrip("/") + link_of(built.out, "ada"))
        page.fill("#answer-1a", SLIPPED)
        expect(page.locator("#shown-1a li")).to_have_count(5)
        expect(page.locator("#shown-1a math")).to_have_count(4)
        expect(page.locator("#shown-1a")).not_to_contain_text("true")
        page.fill("#answer-1b", "20 cos(20t) - 30 sin(20t) mm")
        expect(page.locator("#shown-1b svg")).to_be_visible()

        page.locator("#answer-2a-0-1").evaluate(PASTE, PASTED)
        expect(page.locator("#reading-2a")).to_contain_text("Nothing was pasted")
        page.locator("#answer-2a-0-0").evaluate(PASTE, PASTED)
        expect(page.locator("#answer-2a-2-3")).to_have_value("0.35")
        size, cell = page.viewport_size, page.locator("#answer-2a-2-3")
        page.set_viewport_size({"width": 375, "height": 700})
        cell.fill("-6.3791e+04")
        assert cell.evaluate("cell => cell.scrollWidth <= cell.clientWidth")
        cell.fill("0.35")
        page.set_viewport_size(size)
        assert_accessible(page, BOTH_VIEWS)

        page.press("#answer-1a", "Control+Enter")
        expect(page.locator("#verdict-1a")).to_contain_text("Partly right, 3 of 4")
        verdicts = page.locator("#verdict-1a li b")
        expect(verdicts).to_have_text(["✗ false", "✓ true", "note", "↳ follows", "↳ follows"])
        expect(page.locator("#answer-1a")).to_have_value(SLIPPED)
        expect(page.locator("#answer-1b")).to_have_value("20 cos(20t) - 30 sin(20t) mm")
        page.click("#send-1b")
        expect(page.locator("#verdict-1b")).to_contain_text("equation of motion, but not x′(0)")
        page.press("#answer-2a-2-3", "Enter")
        expect(page.locator("#verdict-2a")).to_contain_text("Partly right, 11 of 12")
        expect(page.locator("#entry-2a td.wrong input")).to_have_value("0.5")
        expect(page.locator("#entry-2a td.follow-through")).to_have_count(4)

        page.reload()
        expect(page.locator("#answer-2a-1-3")).to_have_value("0.5")
        page.fill("#answer-1a", "T = m x'^2/2\nV = k x^2/2\nm x'' = -k x\nw^2 = k/m")
        page.click("#send-1a")
        expect(page.locator("#verdict-1a")).to_contain_text("Correct, 4 of 4")
        for wrong in ("0.02 cos(20t)", "0.03 sin(20t)"):
            page.fill("#answer-1b", wrong)
            page.click("#send-1b")
            expect(page.locator("#verdict-1b")).to_contain_text(wrong.replace("20t", "20 t"))
        page.click("#solution-1 summary")
        expect(page.locator("#plot-1b svg")).to_contain_text("yours")
        assert_accessible(page, BOTH_VIEWS)
    assert built.graded()["ada"]["score"] == "15"
