"""Grading again: a changed key, overrides, dropped parts, and the files of the earlier run."""

import pytest
from grading_bench import MOUNTED, PROBLEM, ROSTER, Bench, rows

from eigensheet.course.marking import writing

ANSWERS = "student_id,1a,1b\nann,9.81,5.03\nbob,9.81,5.2\n"
OVERRIDES = '[marking]\noverrides = "overrides.csv"\n'


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def changes(bench):
    found = rows(bench.results / "changes.csv")
    return [(row["student_id"], row["label"], row["before"], row["after"]) for row in found]


def test_a_corrected_key_changes_score_and_feedback_together(bench):
    bench.write("mounted.py", PROBLEM.replace("sqrt(gravity / sag)", "sqrt(2 * gravity / sag)"))
    bench.grade(ANSWERS, options=())
    assert bench.scores()["ann"] == "5" and "5 of 10" in bench.feedback("ann")
    bench.write("mounted.py", PROBLEM.replace("sqrt(gravity / sag)", "sqrt(gravity / sag) * 1.033"))
    said = bench.grade(ANSWERS, options=())
    assert "key has changed" in said and "the answer to 1b" in said
    assert "bob Bob Madeup: score 5 → 10, in 1b" in said
    assert changes(bench) == [("bob", "score", "5", "10"), ("bob", "1b", "0", "5")]
    assert "10 of 10" in bench.feedback("bob") and "wrong" not in bench.feedback("bob")


def test_a_new_tolerance_and_new_points(bench):
    assert "key has changed" not in bench.grade(ANSWERS)
    assert not (bench.results / "changes.csv").exists()
    bench.problems = MOUNTED + 'points = 20\ntolerance = "5%"\n'
    bench.set("")
    said = bench.grade(ANSWERS)
    assert "the tolerance of 1a, 1b; the points for 1a, 1b" in said
    assert ("bob", "score", "5", "20") in changes(bench)
    assert "No mark has moved" in bench.grade(ANSWERS) and changes(bench) == []


def test_a_moved_assignment_can_be_named(bench):
    moved = bench.write("moved.toml", 'title = "HW1"\n' + MOUNTED + "points = 4\n")
    bench.grade(ANSWERS, options=("--no-feedback", "--assignment", moved))
    assert bench.scores()["ann"] == "4"


def test_a_dropped_part_counts_for_nobody_but_is_still_carried_forward(bench):
    bench.set('[marking]\ndrop = ["1a"]')
    bench.grade("student_id,1a,1b\nann,39.24,2.516\n", options=())
    assert [bench.scores(column)["ann"] for column in ("score", "max_score", "1a")] == [
        "5",
        "5",
        "",
    ]
    assert "dropped" in bench.feedback("ann")


def test_overrides_survive_a_regrade_and_settle_their_lines_of_review(bench):
    bench.set(OVERRIDES)
    bench.write(
        "overrides.csv", "student_id;label;score;note\nbob;1(b);50%;Good method\ncy;;7,5;On paper\n"
    )
    answers = "student_id,1a,1b\nbob,9.81,about five\n"
    bench.grade(answers, options=())
    assert bench.scores() == {"ann": "", "bob": "7.5", "cy": "7.5"} and bench.review() == []
    assert "Good method" in bench.feedback("bob") and "On paper" in bench.feedback("cy")
    bench.problems = MOUNTED + "points = 20\n"
    bench.set(OVERRIDES)
    bench.grade(answers)
    assert bench.scores() == {"ann": "", "bob": "15", "cy": "7.5"}


def test_every_bad_override_is_named_and_nothing_changes(bench):
    bench.grade(ANSWERS)
    before = bench.snapshot()
    bench.set(OVERRIDES)
    assert "there is no file" in bench.grade(ANSWERS, status=2)
    bad = {
        "dee,1a,1": "'dee'",
        "ann,3c,1": "no part '3c'",
        "ann,1a,50": "above the 5 points",
        "bob,1a,-1": "'-1'",
        "bob,1b,2,5": "may mean 2.5",
        "cy,1a,2": "row 2 sets the same mark",
    }
    bench.write("overrides.csv", "\n".join(["student_id,label,score,note", "cy,1a,1", *bad]))
    lines = bench.grade(ANSWERS, status=2).splitlines()
    for number, (line, cause) in enumerate(zip(lines, bad.values(), strict=True), 3):
        assert f"overrides.csv, row {number}:" in line and cause in line
    bench.write("overrides.csv", "student_id,lable,score\nann,1a,1\n")
    assert "'lable'" in bench.grade(ANSWERS, status=2)
    assert bench.snapshot() == before


def test_no_stale_feedback_stays_and_no_other_file_goes(bench):
    bench.grade(ANSWERS, options=())
    (bench.results / "feedback" / "mine.pdf").write_bytes(b"mine")
    said = bench.grade("student_id,1a\nann,9.81\n", options=())
    assert "who had a score now have none: bob" in said
    assert {path.name for path in (bench.results / "feedback").iterdir()} == {"ann.pdf", "mine.pdf"}
    bench.grade(ANSWERS)
    assert [path.name for path in (bench.results / "feedback").iterdir()] == ["mine.pdf"]
    assert not (bench.results / "mail-merge.csv").exists()


@pytest.mark.parametrize("name", ["scores.csv", "feedback/ann.pdf"])
def test_a_file_that_is_not_ours_is_not_replaced(bench, name):
    (bench.results / name).parent.mkdir(parents=True)
    (bench.results / name).write_bytes(b"mine")
    assert name in bench.grade(ANSWERS, options=(), status=2)
    assert (bench.results / name).read_bytes() == b"mine"


def test_an_interrupted_run_leaves_the_earlier_results_whole(bench, monkeypatch):
    bench.grade(ANSWERS, options=())
    before = bench.snapshot()

    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(writing, "write_mail_merge", interrupt)
    bench.grade("student_id,1a\nann,1\n", options=(), status=1)
    assert bench.snapshot() == before


def test_the_results_of_another_assignment_are_not_replaced(bench, tmp_path):
    bench.grade(ANSWERS)
    before = bench.snapshot()
    (tmp_path / "other").mkdir()
    other = Bench(tmp_path / "other", problems='[[problem]]\nid = "two-rotor"\n')
    other.write("hw.toml", f'title = "HW2"\n{other.problems}')
    other.out, other.results = tmp_path / "out2", bench.results
    other.build(ROSTER)
    assert "another assignment, 'HW1'" in other.grade(ANSWERS, status=2)
    assert bench.snapshot() == before


def test_feedback_gives_a_students_own_due_date(bench):
    bench.set("due = 2027-03-05 17:00:00\n[extensions]\nbob = 2027-03-12 09:30:00")
    bench.grade(ANSWERS, options=())
    assert "Your own due date was 12 Mar 2027, 09:30." in bench.feedback("bob")
    assert "Your own due date" not in bench.feedback("ann")
