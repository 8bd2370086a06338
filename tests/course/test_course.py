"""The Course class, and the commands that call it."""

import shutil
from datetime import datetime

import pytest
from web.serving import DAY, DUE, eigensheet, rows
from web.teaching import ASSIGNMENT, ROSTER, key_of

from eigensheet import Course, InputError


@pytest.fixture
def term(course):
    with Course.open(course) as opened:
        yield opened


def test_publishing_issues_the_givens_and_makes_no_pdf(course, term):
    (course / "hw3").mkdir()
    (course / "hw3" / "assignment.toml").write_text("draft = true\n" + ASSIGNMENT.format(title="3"))
    with pytest.raises(InputError, match="Publish it first"):
        term.result("hw3", "ada")
    term.publish("hw3")
    issued = (course / "hw3" / "out" / "issued.json").read_bytes()
    assert not list((course / "hw3").rglob("*.pdf"))
    term.submit("hw3", "ada", key_of(course, "hw3", "ada"))
    result = term.result("hw3", "ada")
    assert (result.score, result.max_score, result.parts["1a"].status) == (6, 6, "correct")
    assert term.result("hw3", "bo").score is None
    term.publish("hw3")
    assert term.result("hw3", "ada").score == 6 and b'"problems"' in issued


def test_a_newcomer_gets_a_sheet_and_the_others_keep_theirs(course, term, tmp_path):
    before = key_of(course, "hw1", "ada")
    (tmp_path / "new.csv").write_text(ROSTER + "di,Di Madeup\n")
    term.update_roster(tmp_path / "new.csv")
    term.submit("hw2", "di", key_of(course, "hw2", "di"))
    assert (term.total("di"), key_of(course, "hw1", "ada")) == (1, before)
    assert not (course / "hw1" / "out" / "print.pdf").exists()  # it would lack the newcomer


def test_a_refusal_is_an_input_error_and_stores_nothing(course, term):
    right = key_of(course, "hw1", "ada")["1a"]
    for call, cause in (
        (lambda: term.submit("hw9", "ada", {"1a": right}), "no assignment 'hw9'"),
        (lambda: term.submit("hw1", "zed", {"1a": right}), "zed"),
        (lambda: term.submit("hw1", "ada", {"1a": right, "9z": "1"}), "no such part"),
        (lambda: term.submit("hw1", "ada", {"1a": right, "1b": "dunno"}), "No attempt was used"),
        (lambda: term.submit("hw1", "ada", {"1a": right}, at=DUE + DAY), "has closed"),
        (lambda: term.submit("hw1", "ada", {"1a": right}, at=datetime(2027, 1, 1)), "zone"),
        (lambda: term.set_mark("hw1", "ada", "1a", 2, by="Tam"), "above the 1 points"),
        (lambda: term.set_mark("hw1", "ada", "1a", -1, by="Tam"), "from 0 up"),
        (lambda: term.add_files("hw1", ["nowhere.csv"]), "no such file"),
        (lambda: term.total("zed"), "zed"),
    ):
        with pytest.raises(InputError, match=cause):
            call()
    assert term.assignment("hw1").log.everything() == []


def test_a_folder_of_files_is_added_with_its_names(course, term, tmp_path):
    (tmp_path / "in" / "bo").mkdir(parents=True)
    (tmp_path / "in" / "bo" / "mine.txt").write_text(f"1a: {key_of(course, 'hw1', 'bo')['1a']}")
    term.add_files("hw1", [tmp_path / "in"])
    assert term.result("hw1", "bo").score == 1


def test_a_file_put_in_the_folder_by_hand_counts_as_it_now_is(course, term):
    key, folder = key_of(course, "hw1", "ada"), course / "hw1" / "submissions"
    folder.mkdir()
    (folder / "a.csv").write_text(f"student_id,1a,1b\nada,{key['1a']},{key['1b']}\n")
    assert term.result("hw1", "ada").score == 2
    (folder / "a.csv").write_text(f"student_id,1a\nada,{key['1a']}\n")
    assert term.result("hw1", "ada").score == 1


def test_marks_follow_a_renamed_folder_and_not_a_copy(course, term):
    term.submit("hw1", "ada", key_of(course, "hw1", "ada"))
    shutil.copytree(course / "hw1", course / "copy")
    assert term.result("copy", "ada").score is None
    (course / "hw1").rename(course / "week-1")
    assert (term.result("week-1", "ada").score, term.vanished()) == (6, [])
    shutil.rmtree(course / "week-1")
    assert "week-1: the sheets of this assignment" in eigensheet("doctor", course).output


def test_the_gradebook_command(course, term, tmp_path):
    term.submit("hw1", "ada", key_of(course, "hw1", "ada"))
    term.set_mark("hw2", "ada", "1a", 0.6, by="Tam")
    assert term.total("ada") == pytest.approx((1 + 0.1) / 2)
    assert "ada,Ada Example,6.0,0.6,55.0" in eigensheet("gradebook", course).output
    eigensheet("gradebook", course, "--out", tmp_path / "all.csv")
    assert [row["Term total (%)"] for row in rows(tmp_path / "all.csv")] == ["55.0", "", ""]
    options = "--lms", "brightspace", "--assignment", "hw2", "--out", tmp_path / "one.csv"
    assert eigensheet("gradebook", course, *options).exit_code == 0
    assert ",0.6," in (tmp_path / "one.csv").read_text(encoding="utf-8")
    (course / "hw2" / "assignment.toml").write_text("[[problem")
    refused = eigensheet("gradebook", course)
    assert refused.exit_code == 2 and "would be incomplete" in refused.output


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda home: None, "No fault was found"),
        (lambda home: next((home / "uploads").iterdir()).unlink(), "a.csv, and it is missing"),
        (lambda home: next((home / "uploads").iterdir()).write_text("x"), "has been changed"),
        (lambda home: (home / "hw2/out/issued.json").write_text("{"), "issued.json: the file is"),
        (lambda home: (home / "hw2/assignment.toml").write_text("="), "assignment.toml: line 1"),
        (lambda home: (home / "course.toml").write_text("="), "course.toml: line 1"),
        (lambda home: (home / "course.sqlite").unlink(), "course.sqlite"),
    ],
)
def test_the_doctor(course, tmp_path, damage, cause):
    (tmp_path / "a.csv").write_text("student_id,1a\nada,1\n")
    with Course.open(course) as term:
        term.add_files("hw1", [tmp_path / "a.csv"])
    damage(course)
    result = eigensheet("doctor", course)
    assert cause in result.output
    assert result.exit_code == int("No fault" not in cause)
