"""Help in an assignment, and practice that remembers."""

import pytest
from web.teaching import Visitor

from eigensheet import get_problem
from eigensheet.course.people import practice

HELP = "/my/a/hw1/help/1c"  # the amplitude, for one point


def press(visitor, path, do, **fields):
    (form,) = (f for f in visitor.get(path).tree.forms if f.xpath(f".//button[@value='{do}']"))
    return visitor.post(path, dict(form.form_values()) | {"do": do, **fields})


def test_there_is_no_help_or_motion_unless_it_is_allowed(school):
    ada = school.student("ada")
    assert "help/" not in ada.get("/my/a/hw1").source
    assert ada.get(HELP).status == ada.get("/my/a/hw1/motion/1").status == 404
    for label, answer in school.key("ada").items():
        school.answer("ada", label, answer)
    assert ada.client.get("/my/a/hw1/motion/1").json["scenes"]
    assert school.student("bo").get("/my/a/hw1/motion/1").status == 404


def test_a_hint_costs_what_was_shown_once_and_uses_no_attempt(school):
    school.add('[server]\nhints = true\nhelp_cost = "10%"')
    ada = school.student("ada")
    before = ada.get(HELP)
    assert "costs 0.1 points" in before.text() and "First find" not in before.text()
    form = dict(before.tree.forms[0].form_values()) | {"do": "hint"}
    assert "First find" in ada.post(HELP, form).text()
    ada.post(HELP, form)  # a double click
    assert "Nothing was charged" in ada.post(HELP, form | {"hints": "1", "cost": "0.0"}).text()
    press(ada, HELP, "hint")
    assert school.score("ada") is None
    page = school.answer("ada", "1c", school.key("ada")["1c"])
    assert "Help cost you 0.2" in page.text("verdict-1c")
    assert school.score("ada") == pytest.approx(0.8)
    assert school.assignment().evaluate("ada").history.used == {"1c": 1}


def test_each_step_can_be_tried_only_once_and_no_part_at_all(school):
    school.add("[server]\nfind_slips = true")
    ada, path = school.student("ada"), "/my/a/hw1/help/1d"
    assert "Find my slip" not in ada.get(path).text()
    school.answer("ada", "1d", "12345")
    page, asked = press(ada, path, "search"), []
    while step := page.tree.xpath("//input[@name='step']/@value"):
        asked += step
        page = press(ada, path, "reply", reply="7; 7" if step == ["constants"] else "7")
    assert asked and not set(asked) & {"frequency", "period", "amplitude", "displacement"}
    events = school.assignment().log.everything()
    ada.post(path, sheet=school.code("ada"), step=asked[0], do="reply", reply="8")
    assert school.assignment().log.everything() == events


def test_practice_is_remembered_only_through_a_course_link(school):
    key = get_problem("damped-decay").draw("practice/4").answers
    right = {f"1{letter}": repr(value) for letter, value in zip("abc", key.values(), strict=True)}
    ada, path = school.student("ada"), "practice/damped-decay/4"
    for visitor in (Visitor(school.app), ada):
        assert "Every part is right" in visitor.post(f"/{path}", right).text()
    assert practice.totals(school.course.record, ["ada"]) == []
    ada.post(f"/my/learn/{path}", {"1a": 2 * key["damping_ratio"]})
    assert "not yet had every part right" in ada.get("/my/learn/").text()
    assert "numerical factor in the critical damping" in ada.get("/my/learn/").text()
    ada.post(f"/my/learn/{path}", right)
    assert "mastered" in ada.get("/my/learn/?q=decrement").text()
    assert "✓" not in school.student("bo").get("/my/learn/").text()
    totals = school.instructor.get("/teach/practice")
    assert [cell.text for cell in totals.tree.xpath("//td")][:2] == ["1", "1"]
    assert "Ada" not in totals.text()
    assert ada.get("/my/learn/practice/spring-mass/4").status == 404  # it is in an open assignment
