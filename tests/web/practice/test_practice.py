import math
import re

import pytest
from web.serving import Page

import eigensheet
from eigensheet.grader.marks import Policy
from eigensheet.sheets.preview import preview
from eigensheet.web.app import create_app

WHIRL = "/practice/whirl-range/7"


@pytest.fixture
def client():
    return create_app().test_client()


def test_the_bank_lists_every_problem(client):
    listed = Page(client.get("/")).tree.xpath("//main//a/@href")
    assert listed == [f"/practice/{problem.id}" for problem in eigensheet.list_problems()]


@pytest.mark.parametrize("id", [problem.id for problem in eigensheet.list_problems()])
def test_every_problem_has_a_page_that_the_policy_allows(client, id):
    for query in ("", "?units=US"):
        page = Page(client.get(f"/practice/{id}/1{query}"))
        assert (page.status, page.solutions) == (200, 1)
        assert not page.tree.xpath("//*[@style] | //style | //svg[not(@aria-label)]")
        ids = page.tree.xpath("//@id")
        assert len(ids) == len(set(ids))


def test_a_link_keeps_its_numbers_and_new_numbers_change_them(client):
    assert client.get(WHIRL).text == create_app().test_client().get(WHIRL).text
    fresh = {client.get("/practice/whirl-range?units=US").location for _ in range(5)}
    assert len(fresh) > 1
    assert all(re.fullmatch(r"/practice/whirl-range/\d+\?units=US", link) for link in fresh)


def test_parts_are_checked_with_follow_through(client):
    speed = math.sqrt(9.81 / 0.123)  # from a sag of 123 mm, which no shaft has
    page = Page(client.post(WHIRL, data={"1a": "123", "1b": f"{speed} rad/s", "1c": "3 kg"}))
    assert "Not right" in page.text("verdict-1a")
    assert "Follows through" in page.text("verdict-1b")
    assert "Not taken" in page.text("verdict-1c")
    assert page.text("verdict-1d") == ""
    assert page.tree.get_element_by_id("answer-1c").value == "3 kg"


def test_the_solutions_answers_are_marked_right(client):
    results = Page(client.get(WHIRL)).tree.find_class("result")
    typed = [result.text_content().removeprefix("Answer: ") for result in results]
    page = Page(client.post(WHIRL, data={f"1{p}": t for p, t in zip("abcdef", typed, strict=True)}))
    assert "Every part is right" in page.text("total")


def test_the_reading_is_shown_and_says_nothing_of_the_key(client):
    replies = [
        client.post(
            f"/practice/whirl-range/{seed}/reading", data={"label": "1b", "typed": "16.3 Hz"}
        )
        for seed in (1, 2)
    ]
    assert [reply.json for reply in replies] == [{"readable": True, "text": "Read as 978 rpm"}] * 2


@pytest.mark.parametrize(("typed", "mark"), [("1,200", None), ("1.200", ",")])
def test_an_answer_with_two_meanings_is_not_two_guesses(typed, mark):
    variant = eigensheet.get_problem("whirl-range").draw(1)
    reading = preview(variant, "load", typed, Policy(decimal_mark=mark, benefit_of_doubt=True))
    assert not reading.readable
    assert "1200" in reading.text


def test_givens_from_the_browser_are_ignored(client):
    assert client.get(f"{WHIRL}?mass=3&diameter=0.02").text == client.get(WHIRL).text


@pytest.mark.parametrize(
    "path",
    ["/practice/nothing/1", "/practice/whirl-range/x", "/practice/whirl-range/1000000", "/s/abc"],
)
def test_other_addresses_are_not_found(client, path):
    assert client.get(path).status_code == 404


def test_assigned_problems_are_left_out(site):
    assert "whirl-range" not in site.client.get("/").text
    for path in ("/practice/whirl-range", WHIRL):
        assert site.client.get(path).status_code == 404
    assert site.client.post(WHIRL, data={"1a": "1"}).status_code == 404
    assert site.client.get("/practice/two-rotor/7").status_code == 200
