"""Attempts, and that the page's marks are those of `grade`."""

import math
from datetime import timedelta

import pytest
from web.serving import DAY, DUE, Page, rows

SAG = "50"  # mm, far from any key
SPEED = f"{math.sqrt(9.81 / 0.050):.4f} rad/s"  # which follows from it


def assert_score(site, expected, out_of=11):
    assert site.open().text("score") == f"{expected:g} of {out_of}"
    assert float(site.built.graded()["ada"]["score"]) == pytest.approx(expected)


def test_the_key_earns_full_marks_and_nobody_else_is_marked(site, built):
    key = built.key("ada")
    site.submit({"2a": key.pop("2a"), "2b": key.pop("2b")})
    for label, answer in key.items():
        assert "Correct" in site.submit({label: answer}).text(f"verdict-{label}")
    assert_score(site, 11)
    assert built.graded()["bo"]["score"] == ""


def test_attempts_run_out_part_by_part(site, built):
    for left, guess in (("2 attempts", "71"), ("1 attempt", "72"), ("no attempts", "73")):
        assert f"{left} left" in site.submit({"1a": guess}).text("terms-1a")
    page = site.submit({"1a": built.key("ada")["1a"]})
    assert page.status == 409
    assert "no attempts left" in page.text("verdict-1a")
    assert "3 attempts left" in page.text("terms-1b")
    assert_score(site, 0)
    assert rows(built.home / "results" / "review.csv") == []


@pytest.mark.parametrize("typed", ["", "  ", "three", "3 kg", "1,200", "1 or 2", "9" * 201, "4\0x"])
def test_an_unreadable_answer_costs_no_attempt(site, typed):
    page = site.submit({"1b": typed})
    assert page.status == 422
    assert "No attempt was used" in page.text("verdict-1b")
    assert site.history() == []


def test_the_same_answer_again_counts_once(site):
    assert [site.submit({"1a": typed}).status for typed in ("71", "71", " 71 ")] == [200] * 3
    assert len(site.history()) == 1


def test_the_pages_script_is_given_the_marks_without_a_redirect(site, built):
    form = built.form("ada", {"1a": built.key("ada")["1a"]}) | {"in_place": 0}
    reply = Page(site.client.post(built.path("ada"), data=form))
    assert reply.status == 200 and "Correct" in reply.text("verdict-1a")
    assert reply.text("score") == site.open().text("score")
    assert 'id="part-2a"' in site.open().source and 'id="part-2a"' not in reply.source


def test_the_script_is_given_the_whole_page_if_another_tab_has_answered(site, built):
    site.submit({"1b": "71"})
    form = built.form("ada", {"1a": built.key("ada")["1a"]}) | {"in_place": 0}
    assert site.client.post(built.path("ada"), data=form).text == site.open().source


def test_a_right_answer_cannot_be_lost(site, built):
    site.submit({"1a": built.key("ada")["1a"]})
    assert "already correct" in site.submit({"1a": "71"}).text("verdict-1a")
    assert_score(site, 1)


def test_a_post_answers_only_the_part_that_it_names(site, built):
    site.submit({"1a": "71", "1b": built.key("ada")["1b"]})
    assert site.history() == [{"1a": "71"}]


@pytest.mark.parametrize("order", [("1a", "1b"), ("1b", "1a")])
def test_follow_through_is_earned_in_either_order(site, order):
    for label in order:
        page = site.submit({label: {"1a": SAG, "1b": SPEED}[label]})
    assert "Follows through" in page.text("verdict-1b")
    assert "1b may no longer follow" in page.text("verdict-1a")
    assert_score(site, 1)


@pytest.mark.parametrize("repeats", ["last", "best"])
def test_one_part_gets_no_more_tries_through_another(site, built, repeats):
    built.settle(f'[marking]\nrepeats = "{repeats}"')
    site.submit({"1a": "71"})
    for guess in ("11", "12", SPEED):
        site.submit({"1b": guess})
    page = site.submit({"1a": SAG})
    assert "set aside" in page.text("verdict-1b")
    assert site.submit({"1b": SPEED}).status == 409
    assert_score(site, 0)


def test_an_answer_that_was_set_aside_can_be_sent_again(site):
    for answers in ({"1a": "71"}, {"1b": SPEED}, {"1c": "7"}, {"1a": SAG}):
        page = site.submit(answers)
    assert "Not right" in page.text("verdict-1c")  # the load does not rest on the sag
    assert "1 attempt left" in site.submit({"1b": SPEED}).text("terms-1b")
    assert_score(site, 1)


def test_a_design_is_one_attempt_at_all_its_parts(site):
    assert site.submit({"2a": "5"}).status == 422
    for count in (1, 2, 3):
        assert site.submit({"2b": str(count), "2a": "5"}).status == 200
    assert site.submit({"2a": "6", "2b": "3"}).status == 409
    assert len(site.history()) == 3


@pytest.mark.parametrize(("repeats", "score"), [("last", 1), ("best", 2), ("first", 2)])
def test_the_rule_for_repeats(site, built, repeats, score):
    """Putting 1b right gains a point, and loses the two speeds that were in proportion to it."""
    built.settle(f'[marking]\nrepeats = "{repeats}"')
    key = built.key("ada")
    site.submit({"1b": "37"})
    for label in ("1e", "1f"):
        site.submit({label: f"{37 * float(key[label]) / float(key['1b']):.4f}"})
    page = site.submit({"1b": key["1b"]})
    assert page.status == (409 if repeats == "first" else 200)
    assert ("earlier answer, 37," in page.text("verdict-1b")) == (repeats == "best")
    assert_score(site, score)


@pytest.mark.parametrize(("repeats", "score"), [("last", 1.8), ("best", 2), ("first", 1.8)])
def test_a_late_attempt_costs_what_grade_takes(site, built, repeats, score):
    built.settle(f'[marking]\nrepeats = "{repeats}"\n[late]\npenalty = "20%"')
    key = built.key("ada")
    site.submit({"1a": key["1a"]})
    site.submit({"1b": key["1b"]})
    site.now = DUE + 1.5 * DAY
    assert "loses 40%" in site.open().text("standing")
    site.submit({"1c": key["1c"]})
    assert_score(site, score)


def test_a_page_left_open_does_not_incur_a_penalty_unannounced(site, built):
    built.settle('[late]\npenalty = "20%"')
    site.submit({"1a": built.key("ada")["1a"]})
    site.now = DUE + timedelta(seconds=1)
    page = site.submit({"1b": "11"}, penalty=0)
    assert "20% of your score" in page.text("verdict-1b")
    assert_score(site, 1)
    (warned,) = page.tree.xpath("//*[@id='warned-1b']/input/@value")
    assert site.submit({"1b": "11"}, penalty=warned).status == 200
    assert_score(site, 0.8)


@pytest.mark.parametrize(
    ("settings", "closes"),
    [
        ("", DUE),
        ('[late]\ngrace = "15 minutes"', DUE + timedelta(minutes=15)),
        ('[late]\ncutoff = "2 days"', DUE + 2 * DAY),
        ('[late]\npenalty = "10%"', DUE + 9 * DAY),
        ('[late]\npenalty = "30%"\ncutoff = "5 days"', DUE + 3 * DAY),
        ('[late]\npenalty = "100%"', DUE),
        ("[extensions]\nada = 2100-03-08 17:00:00", DUE + 3 * DAY),
        ("[extensions]\nbo = 2100-03-08 17:00:00", DUE),
    ],
)
def test_closing_time(site, built, settings, closes):
    built.settle(settings)
    site.now = closes
    assert site.submit({"1a": "71"}).status == 200
    site.now += timedelta(seconds=1)
    page = site.submit({"1a": "72"})
    assert (page.status, len(site.history())) == (409, 1)
    assert not page.tree.xpath("//button")


def test_a_file_handed_in_between_two_posts_takes_its_place_in_time(site, built):
    key = built.key("ada")
    site.now = DUE - 3 * DAY
    site.submit({"1a": "71"})
    site.now = DUE - DAY
    site.submit({"1c": key["1c"]})
    table = built.home / "answers.csv"
    table.write_text(
        f"student_id,submitted,1a,1c\nada,{(DUE - 2 * DAY).isoformat()},{key['1a']},7\n",
        encoding="utf-8",
    )
    assert float(built.graded(built.out, table)["ada"]["score"]) == 2


def test_dropped_parts_and_overrides(site, built):
    site.submit({"1a": built.key("ada")["1a"]})
    site.submit({"1c": "7"})
    (built.home / "o.csv").write_text("student_id,label,score,note\nada,1c,0.5,Near\n", "utf-8")
    built.settle('[marking]\ndrop = ["1a", "1b"]\noverrides = "o.csv"')
    assert "set this mark to 0.5. Near" in site.open().text("verdict-1c")
    assert site.submit({"1b": "11"}).status == 409
    assert_score(site, 0.5, out_of=9)


def test_attempts_belong_to_the_sheet_that_they_answered(site, built):
    old = built.form("ada", {"1a": "72"})
    site.submit({"1a": built.key("ada")["1a"]})
    built.settle(top='seed = "again"')
    built.build("--reissue", "--no-solutions")
    stale = site.client.post(built.path("ada"), data=old)
    assert stale.status_code == 409
    assert "sheet has been changed" in stale.text
    assert "3 attempts left" in site.open().text("terms-1a")
    assert built.graded()["ada"]["score"] == ""
    (line,) = rows(built.home / "results" / "review.csv")
    assert (line["student_id"], line["text"][:4]) == ("ada", "1a: ")
    assert "1 to review" in site.open(None).text()
    assert "no longer on the sheet" in site.open(None, "/student?id=ada").text("history")


def test_a_half_edited_assignment_leaves_the_server_as_it_was(site, built, caplog):
    built.settle("[server]\nattempts = 5")
    assert "5 attempts left" in site.open().text("terms-1a")
    built.settle("[server]\nattempts =")
    assert "5 attempts left" in site.open().text("terms-1a")
    assert "Still serving the earlier settings" in caplog.text
