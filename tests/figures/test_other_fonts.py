"""A browser may have none of the fonts that the labels were measured in."""

import shutil

import pytest
from needs import needs
from playwright.sync_api import sync_playwright

from eigensheet import list_problems

CUT_OFF = """() => [...document.querySelectorAll('text')].filter(text => {
    const own = text.getBoundingClientRect(), edge = text.ownerSVGElement.getBoundingClientRect();
    const [low, high] = text.hasAttribute('transform') ? ['top', 'bottom'] : ['left', 'right'];
    return own[low] < edge[low] - 0.5 || own[high] > edge[high] + 0.5;
}).map(text => text.textContent)"""


@pytest.fixture(scope="module")
def page():
    needs(
        chromium := shutil.which("chromium") or shutil.which("chromium-browser"),
        "Chromium is not installed",
    )
    variants = [each.draw(0) for each in list_problems()]
    figures = [each.shown(name) for each in variants for name in each.problem.figures]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_content("<br>".join(figure.svg() for figure in figures if figure))
        yield page


@pytest.mark.parametrize(
    "font", ["'DejaVu Serif', serif", "'DejaVu Sans', sans-serif", "monospace"]
)
def test_no_label_is_cut_off(page, font):
    page.add_style_tag(content=f"svg {{ font-family: {font} }}")
    assert page.evaluate(CUT_OFF) == []
