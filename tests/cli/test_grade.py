"""Scores, review and repeated submissions."""

import pytest
from grading_bench import MOUNTED, Bench, rows, run

from eigensheet.course import workers
from eigensheet.course.grade import Options, grade_class
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.submissions.intake import Batch, Submission

WIDE = "student_id,1a,1b\n"
TIMED = "student_id,1a,1b,submitted\n"
LATE = 'due = 2026-03-02T12:00:00\ntimezone = "Europe/London"\n[late]\npenalty = "20%"\n'


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def test_scores_follow_through_and_leave_the_absent_blank(bench):
    said = bench.grade(WIDE + "ann,9.81,302 rpm\nbob,39.24,2.516\n", options=())
    assert [list(row.values()) for row in rows(bench.results / "scores.csv")] == [
        ["ann", "Ann Example", "10", "10", "5", "5"],
        ["bob", "Bob Madeup", "5", "10", "0", "5"],
        ["cy", "Cy Placeholder", "", "10", "", ""],
    ]
    assert list(rows(bench.results / "scores.csv")[0]) == [
        *("student_id", "name", "score", "max_score", "1a", "1b")
    ]
    assert "no answers were handed in: cy" in said
    assert bench.review() == []
    assert "5 of 10" in bench.feedback("bob") and "follow-through" in bench.feedback("bob")
    merge = rows(bench.results / "mail-merge.csv")
    assert [row["attachment"] for row in merge] == [
        str(bench.results / "feedback" / name) for name in ("ann.pdf", "bob.pdf")
    ]


def test_what_cannot_be_marked_is_reviewed_and_never_a_silent_zero(bench):
    said = bench.grade(WIDE + 'ann,no idea,"5,033"\nbob,ask me,\ncy,,\ndee,9.81,5.03\n')
    assert bench.scores() == {"ann": "5", "bob": "", "cy": ""}
    assert "nothing of theirs could be read: bob" in said
    found = {(line["student_id"], line["label"]): line for line in bench.review()}
    assert found.keys() == {("ann", "1a"), ("ann", "1b"), ("bob", "1a"), ("cy", ""), ("", "")}
    assert found["ann", "1a"]["text"] == "no idea" and found["ann", "1a"]["place"] == "row 2"
    assert "5.033 Hz or 5033 Hz" in found["ann", "1b"]["cause"]


def test_lines_that_cost_marks_come_first_in_the_review(bench):
    bench.grade(WIDE + "ann,9.81 mm down,5.03\nbob,9.81,no idea\n")
    assert bench.scores() == {"ann": "10", "bob": "5", "cy": ""}
    assert [line["text"] for line in bench.review()] == ["no idea", "9.81 mm down"]


def test_an_answer_that_became_a_date_has_no_mark(bench):
    bench.grade(WIDE + "ann,9.81,05-Mar\n")
    assert (bench.scores()["ann"], bench.scores("1b")["ann"]) == ("5", "")
    assert {line["label"] for line in bench.review()} == {"1b"}


def test_a_byte_order_mark_and_lost_leading_zeros(tmp_path):
    bench = Bench(tmp_path, roster="\ufeffstudent_id,name\n0071,Ann Example\n0072,Bob Madeup\n")
    bench.grade("\ufeff" + WIDE + "71,9.81,5.03\n")
    assert bench.scores() == {"0071": "10", "0072": ""}
    (line,) = bench.review()
    assert line["student_id"] == "0071" and "'71'" in line["cause"]


def test_a_heading_in_another_unit_costs_nobody_a_mark(bench):
    bench.grade("student_id,1a [mm],1b [rpm]\nann,9.81,302\nbob,9.81,5.03\ncy,9.81,31.6 rad/s\n")
    assert set(bench.scores().values()) == {"10"}
    ann, bob = bench.review()
    assert "taken as rpm" in ann["cause"] and "taken as Hz" in bob["cause"]


def test_a_heading_of_the_wrong_dimension_is_reported_once(bench):
    bench.grade("student_id,1a [Hz],1b\nann,9.81,5.03\nbob,9.81,5.03\n")
    (line,) = bench.review()
    assert line["label"] == "1a" and "right label" in line["cause"]


def test_a_label_from_somebody_elses_sheet_is_reviewed(tmp_path):
    either = '[[problem]]\none_of = ["mounted.py", "whirl-range"]\n'
    roster = "student_id,name\n" + "".join(f"s{n},Student {n}\n" for n in range(8))
    bench = Bench(tmp_path, problems=either, roster=roster)
    id = next(row["student_id"] for row in rows(bench.out / "key.csv") if row["part"] == "sag")
    bench.grade(f"student_id,1a,1b,1c,1d\n{id},9.81,5.03,77,\n")
    (line,) = bench.review()
    assert (line["label"], line["text"], bench.scores()[id]) == ("1c", "77", "10")


@pytest.mark.parametrize(("rule", "score"), [("first", "0"), ("best", "10"), ("last", "5")])
def test_repeats_go_by_time_and_not_by_row(tmp_path, rule, score):
    bench = Bench(tmp_path, f'[marking]\nrepeats = "{rule}"')
    bench.grade(
        TIMED + "ann,9.81,7,2026-03-01 11:00\nann,3,7,2026-03-01 09:00\n",
        TIMED + "ann,9.81,5.03,2026-03-01 10:00\n",
    )
    assert bench.scores()["ann"] == score
    assert bench.review() and all(rule in line["cause"] for line in bench.review())


def test_a_partial_resubmission_loses_nothing(bench):
    bench.grade(WIDE + "ann,3,5.03\nann,9.81,\n", "student_id,label,answer\nbob,1a,9.81\n",
                "student_id,label,answer\nbob,1b,5.03\n")  # fmt: skip
    assert bench.scores() == {"ann": "10", "bob": "10", "cy": ""}
    assert [(line["place"], line["text"]) for line in bench.review()] == [
        ("row 2", "1a: 3"),
        ("row 3", "1b: 5.03"),
    ]


def test_best_takes_each_problem_whole_and_at_its_best(tmp_path):
    bench = Bench(tmp_path, '[marking]\nrepeats = "best"', MOUNTED * 2)
    header = "student_id,1a,1b,2a,2b\n"
    bench.grade(header + "ann,9.81,5.03,3,7\nann,3,7,9.81,5.03\nbob,9.81,7,,\nbob,3,5.03,,\n")
    assert bench.scores() == {"ann": "20", "bob": "5", "cy": ""}


def test_lateness_and_extensions(tmp_path):
    bench = Bench(tmp_path, LATE + "[extensions]\nbob = 2026-03-04T12:00:00")
    table = "".join(f"{id},9.81,5.03,2026-03-03 13:00\n" for id in ("ann", "bob", "cy"))
    said = bench.grade(TIMED + table + "cy,9.81,5.03,2026-03-02 12:00\n", options=())
    assert bench.scores() == {"ann": "6", "bob": "10", "cy": "10"}  # cy only sent it again
    assert "late penalty was taken from 1: ann" in said
    assert "costs 40% of the 10 points" in bench.feedback("ann")


def test_best_weighs_a_late_improvement_against_its_penalty(tmp_path):
    bench = Bench(tmp_path, LATE + '[marking]\nrepeats = "best"')
    early = "".join(f"{id},9.81,7,2026-03-01 09:00\n" for id in ("ann", "bob"))
    late = "ann,9.81,5.03,2026-03-02 13:00\nbob,9.81,5.03,2026-03-05 09:00\n"
    bench.grade(TIMED + early + late)
    assert bench.scores() == {"ann": "8", "bob": "5", "cy": ""}


def test_an_unclear_time_is_reviewed_only_where_it_matters(bench):
    table = TIMED + "ann,9.81,5.03,03/04/2026 10:00\n"
    bench.grade(table)
    assert bench.review() == []
    bench.set(LATE)
    bench.grade(table)
    assert bench.scores()["ann"] == "10" and "No late penalty" in bench.review()[0]["cause"]
    bench.grade(table, options=("--no-feedback", "--month-first"))
    assert bench.scores()["ann"] == "6" and bench.review() == []


def test_students_text_stays_text(tmp_path):
    bench = Bench(tmp_path, roster='student_id,name\n../x,"=1+1 <b>$x$"\nann,Ann\n')
    bench.grade(WIDE + "ann,9.81,=SUM(A1)\n")
    assert bench.scores("name")["../x"].startswith("'=")
    assert bench.review()[0]["text"] == "'=SUM(A1)"
    assert "&lt;b&gt;$x$" in (bench.results / "report.html").read_text(encoding="utf-8")
    bench.grade(WIDE + "../x,9.81,5.03\n", options=())
    assert len([*(bench.results / "feedback").iterdir()]) == 1
    assert not (bench.results / "x.pdf").exists()


def test_workers_give_the_same_files_as_one_process(bench, monkeypatch):
    table = WIDE + "ann,9.81,5.03\nbob,39.24,what\n"
    bench.grade(table, options=("--jobs", "1"))
    bench.grade(table, options=("--jobs", "1"))
    alone = bench.snapshot()
    monkeypatch.setattr(workers, "START_SECONDS", 1e-6)
    bench.grade(table, options=("--jobs", "2"))
    assert bench.snapshot() == alone


def test_ready_made_submissions_are_marked_with_the_files(bench):
    course = open_course(bench.out)
    posted = [Submission("cy", {"1a": "9.81"}, "server")]
    table = bench.write("more.csv", WIDE + "cy,,5.03\n")
    batch = Batch(tuple(posted), (), frozenset())
    grade_class(course, [table], bench.results, Options(feedback=False), posted=[batch])
    assert bench.scores()["cy"] == "10"
    for batches, said in (([batch], "<dd>50%</dd>"), ([], "Nobody has a score yet")):
        grade_class(course, [], bench.results, Options(feedback=False), posted=batches)
        assert said in (bench.results / "report.html").read_text(encoding="utf-8")


def test_unusable_input_is_refused_with_its_name(bench):
    assert "absent.csv" in bench.grade(bench.folder / "absent.csv", status=2)
    assert "issued.json" in run("grade", bench.folder, "x.csv", "--out", bench.results, status=2)
    assert not bench.results.exists()
