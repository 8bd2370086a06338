import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import handwriting
import pytest
from exam_hall import EXAM, Hall, make_exam
from web.lti.other_lms import member
from web.serving import DUE

from eigensheet.course import backups
from eigensheet.course.assignment.course_file import read_config
from eigensheet.course.lms.ties import changing
from eigensheet.course.people import rosters
from eigensheet.course.record.outbox import Outbox
from eigensheet.lms.students import Student
from eigensheet.submissions.paper.scans import VARIABLE

DATA = Path(__file__).parents[2] / "data"


def answer_all(school, id, name="hw1"):
    for label, right in school.key(id, name).items():
        school.answer(id, label, right, name)


def test_every_kind_of_change_arrives(join, database):
    school = join(database)
    school.launch("u-prof")
    assert school.deliver() == {}
    answer_all(school, "ada")
    school.answer("bo", "1a", "98765")
    assert school.deliver() == {"u-ada": 6, "u-bo": 0}
    assert school.lms.scores["1", "u-ada"]["submission"]["submittedAt"]
    right = school.key("cy")
    table = f"student_id,{','.join(right)}\ncy,{','.join(right.values())}\n"
    school.instructor.upload("/teach/a/hw1/submissions", "answers.csv", table)
    assert school.deliver()["u-cy"] == 6
    (school.folder / "hw1" / "set.csv").write_text("student_id,label,score\nbo,,4.5\n")
    school.add('[marking]\noverrides = "set.csv"\ndrop = ["1a"]')
    marks = school.deliver()
    most = school.lms.scores["1", "u-ada"]["scoreMaximum"]
    assert marks == {"u-ada": most, "u-bo": 4.5, "u-cy": most} and most < 6
    sent = school.lms.received
    school.deliver(after=5000)
    assert (school.lms.received, school.lms.stale) == (sent, 0)


def test_a_mark_that_is_taken_back_is_cleared(joined):
    joined.launch("u-ada")
    (file := joined.folder / "hw1" / "set.csv").write_text("student_id,label,score\nada,,4\n")
    joined.add('[marking]\noverrides = "set.csv"')
    assert joined.deliver() == {"u-ada": 4}
    file.write_text("student_id,label,score\n")
    assert joined.deliver(after=0) == {"u-ada": 4}  # never two in one second
    assert joined.deliver() == {"u-ada": None}
    assert joined.lms.stale == 0


def test_a_mark_waits_until_it_may_be_seen(joined):
    joined.add('[server]\nshow_marks = "after-due"\n[extensions]\nbo = 2100-03-09 17:00:00')
    joined.launch("u-prof")
    for id in ("ada", "bo"):
        answer_all(joined, id)
    assert joined.deliver() == {}
    assert "2 students: Waiting until" in joined.report()
    joined.now = DUE + timedelta(days=1)
    assert joined.deliver() == {"u-ada": 6}
    joined.now = DUE + timedelta(days=5)
    assert joined.deliver() == {"u-ada": 6, "u-bo": 6}


def test_it_backs_off_and_says_why(joined):
    joined.launch("u-prof")
    joined.deliver()
    for id in ("ada", "bo"):
        answer_all(joined, id)
    joined.lms.is_down, before = True, joined.lms.calls
    for _ in range(12):
        joined.deliver(after=5)
    assert 2 <= joined.lms.calls - before <= 8
    assert "2 students: Eigensheet could not sign in to the LMS" in joined.report()
    joined.lms.is_down, joined.lms.ungradable = False, {"u-ada"}
    assert joined.deliver(after=900) == {"u-bo": 6}
    assert "1 student: The LMS answered 422: User is not a student" in joined.report()
    joined.lms.ungradable = set()
    joined.instructor.post("/teach/lms/update", what="missing")
    assert joined.deliver() == {"u-ada": 6, "u-bo": 6}


def test_a_fault_in_one_column_holds_up_no_other(joined):
    joined.launch("u-prof")
    joined.deliver()
    with changing(joined.course.record) as records:
        records.sites[0].columns = {"https://other.example.edu/1": "hw1"}
    for id in ("ada", "bo", "cy"):
        joined.answer(id, "1a", "98765")
    answer_all(joined, "ada", "hw2")
    joined.deliver()
    assert joined.lms.marks("2") == {"u-ada": 6}


def test_work_that_waits_for_a_person_sends_no_mark(joined):
    joined.launch("u-prof")
    right = joined.key("ada")
    table = f"student_id,1a,1b\nada,{right['1a']},#REF!\nbo,illegible scrawl,\n"
    joined.instructor.upload("/teach/a/hw1/submissions", "answers.csv", table)
    marked = joined.assignment().results().marked
    assert marked["ada"].withheld == ("1b",) and marked["ada"].is_pending
    assert joined.course.total("ada") is None
    assert joined.deliver() == {}
    assert "2 students: Their work is waiting" in joined.report()
    while cases := joined.instructor.get("/teach/desk").tree.find_class("case"):
        assert joined.instructor.submit(cases[0], do="keep").status == 200
    assert joined.deliver() == {"u-ada": 1}


def test_an_exam_with_handwriting_to_read_sends_no_mark(join, tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())
    hall = Hall(make_exam(tmp_path / "hall", EXAM.replace("draft = true", "")))
    joined = join(folder=hall.folder)
    column = {"scoreMaximum": 6, "resourceId": "eigensheet-exam"}
    joined.lms.add_link({"custom": {"assignment": "exam"}, "lineItem": column})
    joined.launch("u-prof", link=1)
    for id, changes in (("ada", {"1c": "77.7"}), ("bo", {})):
        scan = handwriting.saved(hall.page(id, changes))
        joined.instructor.upload("/teach/a/exam/submissions", f"{id}.jpg", scan)
        joined.wait("exam")
    joined.deliver()
    assert joined.lms.marks("2") == {"u-bo": 6}


def test_several_servers_send_each_mark_once(join, database):
    schools = [join(database) for _ in range(3)]
    schools[0].launch("u-prof")
    schools[0].deliver()
    for id in ("ada", "bo", "cy"):
        answer_all(schools[0], id)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda school: school.deliver(), schools))
    lms = schools[0].lms
    assert (list(lms.marks().values()), lms.received, lms.stale) == ([6, 6, 6], 3, 0)


def test_a_column_is_made_once_and_not_after_it_is_deleted(joined):
    joined.launch("u-ada", "home")
    answer_all(joined, "ada", "hw2")
    joined.deliver(), joined.deliver(after=4000)
    assert (len(joined.lms.columns), joined.lms.marks("2")) == (2, {"u-ada": 6})
    del joined.lms.columns["2"]
    joined.answer("bo", "1a", "5", "hw2")
    joined.deliver(), joined.deliver(after=4000)
    assert len(joined.lms.columns) == 1 and "has no column" in joined.report()


def test_the_roster_follows_the_lms(joined):
    lms = joined.lms
    joined.launch("u-prof")
    answer_all(joined, "cy")
    joined.deliver()
    lms.members["u-cy"]["status"] = "Inactive"
    del lms.members["u-bo"]
    lms.members["u-di"] = member("u-di", given_name="Dï", family_name="Late", email="d@example.edu")
    lms.members["u-ed"] = member("u-ed")
    lms.broken_page = "1"
    joined.deliver(after=4000)
    assert list(joined.course.config.names) == ["ada", "bo", "cy"]
    assert "could not be taken in" in joined.report()
    lms.broken_page = None
    joined.deliver(after=400)
    names = joined.course.config.names
    assert list(names.values()) == ["Ada Example", "Dï Late", ""]
    assert names.keys() <= joined.assignment().built.names.keys()
    lms.members["u-cy"]["status"] = "Active"
    joined.deliver(after=4000)
    assert "cy" in joined.course.config.names and joined.score("cy") == 6


def test_nameless_members_do_not_double_the_roster(joined):
    for sub in ("u-ada", "u-bo"):
        joined.lms.members[sub] = member(sub)
    joined.launch("u-prof")
    joined.deliver()
    assert len(joined.course.config.names) == 3
    assert "withholds the id and email of 2" in joined.report()


@pytest.mark.parametrize(
    "name", ["canvas-gradebook-export.csv", "moodle-participants.csv", "brightspace-export.csv"]
)
def test_an_exported_roster_keeps_its_students(course, name):
    shutil.copy(DATA / "lms" / name, course / "roster.csv")
    before = read_config(course).roster
    new = Student("s9", "Di Late", {"id": "s9", "email": "s9@example.edu"})
    rosters.amend(read_config(course), [new], {before.students[0].id})
    after = read_config(course).roster
    assert after.students[:-1] == before.students[1:]
    assert (after.students[-1].id, after.students[-1].name) == ("s9", "Di Late")
    assert (after.format, after.grade_columns) == (before.format, before.grade_columns)


def test_a_backup_holds_the_ties_and_the_outbox(joined, join, tmp_path, database):
    joined.launch("u-ada")
    answer_all(joined, "ada")
    joined.deliver()
    (zip := tmp_path / "b.zip").write_bytes(joined.instructor.client.get("/teach/backup.zip").data)
    backups.restore(zip, tmp_path / "restored")
    restored = join(database, tmp_path / "restored")
    assert [each.score for each in Outbox(restored.assignment().log).updates().values()] == [6]
    joined.lms.scores.clear()
    assert restored.deliver(after=10) == {"u-ada": 6}
