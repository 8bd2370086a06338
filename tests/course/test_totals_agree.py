"""Random events in a timed quiz, its resit and two labs, whose totals must agree with a model."""

import csv
import io
from datetime import timedelta

import pytest
from course.test_routes_agree import PROBLEM, run
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from web.serving import DUE
from web.teaching import School

from eigensheet import Course

MINUTE = timedelta(minutes=1)
COURSE = """\
title = "Vibrations"
[gradebook.categories.quizzes]
weight = 3
[gradebook.categories.labs]
weight = 1
drop_lowest = 1
"""
TIMED = """\
seed = 1
due = 2100-03-05 17:00:00
timezone = "UTC"
time_limit = "20 minutes"
[marking]
follow_through = false
[server]
attempts = 99
[[problem]]
file = "../springs.md"
points = 2
"""
FILES = {
    "quiz": f'title = "Quiz"\ncategory = "quizzes"\n{TIMED}',
    "resit": f'title = "Resit"\nresit_of = "quiz"\ncap = "60%"\nstudents = ["ada"]\n{TIMED}',
    "lab1": 'title = "Lab 1"\nexternal = true\npoints = 20\ncategory = "labs"\n',
    "lab2": 'title = "Lab 2"\nexternal = true\npoints = 20\ncategory = "labs"\n',
}
RIGHT = {"1a": 2, "1b": 0.5}  # multiples of the student's own k
EXCUSED = "EX"

students = st.sampled_from(["ada", "bo"])
sittings = st.sampled_from([("quiz", "ada"), ("quiz", "bo"), ("resit", "ada")])
labels, multiples = st.sampled_from(sorted(RIGHT)), st.sampled_from([2, 0.5, 11])


class Model:
    def __init__(self):
        self.now, self.extra = DUE - 90 * MINUTE, {"ada": 0.5, "bo": 0.0}
        self.started, self.granted, self.sent, self.typed = {}, {}, {}, {}
        self.excused, self.labs = set(), {}

    def ends(self, sitting):
        allowed = 20 * MINUTE * (1 + self.extra[sitting[1]])
        ends = min(self.started[sitting] + allowed, DUE)
        return max(ends, self.granted.get(sitting, ends))

    def is_running(self, sitting):
        return sitting in self.started and self.now <= self.ends(sitting)

    def is_open(self, sitting, label):
        return self.is_running(sitting) and self.sent.get((sitting, label)) != RIGHT[label]

    def share(self, sitting):
        boxes = self.sent if self.is_running(sitting) else self.sent | self.typed
        marks = [boxes[sitting, n] == RIGHT[n] for n in RIGHT if (sitting, n) in boxes]
        is_sat = sitting in self.started and not self.is_running(sitting)
        return sum(marks) / 2 if (marks or is_sat) and sitting not in self.excused else None

    def quiz(self, id):
        first, resit = self.share(("quiz", id)), self.share(("resit", id))
        if resit is not None:
            return max(first or 0, min(resit, 0.6))
        is_marked = any(self.share(("quiz", each)) is not None for each in self.extra)
        is_over = self.now > DUE and not self.is_running(("quiz", id))
        is_missed = first is None and is_marked and is_over and ("quiz", id) not in self.excused
        return 0 if is_missed else first

    def total(self, id):
        marks = (self.labs.get((lab, id)) for lab in ("lab1", "lab2"))
        labs = max((each / 20 for each in marks if each not in (None, EXCUSED)), default=None)
        begun = [(w, share) for w, share in ((3, self.quiz(id)), (1, labs)) if share is not None]
        return sum(w * share for w, share in begun) / sum(w for w, _ in begun) if begun else None


class Term(RuleBasedStateMachine):
    def __init__(self, folders):
        super().__init__()
        self.folder, self.school, self.model = folders.mktemp("term"), None, Model()

    @initialize(started=st.sets(sittings))
    def publish(self, started):
        (self.folder / "course.toml").write_text(COURSE)
        (self.folder / "springs.md").write_text(PROBLEM.format(factor=2))
        (self.folder / "roster.csv").write_text("student_id,name,extra_time\nada,Ada,50%\nbo,Bo,\n")
        for name, text in FILES.items():
            (self.folder / name).mkdir()
            (self.folder / name / "assignment.toml").write_text(text)
        self.restart()
        for name in FILES:
            self.school.course.publish(name)
        self.school.course.release_totals()
        for sitting in sorted(started):
            self.start(sitting)

    def teardown(self):
        if self.school:
            self.school.course.close()

    def text(self, sitting, value):
        name, id = sitting
        return f"{value * float(self.school.key(id, name)['1a']) / 2:g}"

    @rule()
    def restart(self):
        self.teardown()
        self.school = School(self.folder)
        self.school.now = self.model.now

    @rule(minutes=st.sampled_from([1, 7, 13, 45]))
    def let_time_pass(self, minutes):
        # The odd seconds keep every moment out of the grace that follows a clock's end.
        self.school.now = self.model.now = self.model.now + timedelta(minutes=minutes, seconds=7)

    @rule(sitting=sittings)
    def start(self, sitting):
        (name, id), model = sitting, self.model
        is_allowed = sitting in model.started or model.now <= DUE
        reply = self.school.student(id).post(f"/my/a/{name}/start")
        assert reply.status == (200 if is_allowed else 409)
        if is_allowed:
            model.started.setdefault(sitting, model.now)

    @rule(sitting=sittings, label=labels, value=multiples)
    def submit(self, sitting, label, value):
        (name, id), model = sitting, self.model
        is_repeat = model.sent.get((sitting, label)) == value
        reply = self.school.answer(id, label, self.text(sitting, value), name)
        if model.is_open(sitting, label):
            assert reply.status == 200
            model.sent[sitting, label] = value
            model.typed.pop((sitting, label), None)
        elif not is_repeat and model.typed.get((sitting, label)) != value:
            assert reply.status in (403, 409)

    @rule(sitting=sittings, label=labels, value=st.none() | multiples)
    def type_without_submitting(self, sitting, label, value):
        (name, id), model, school = sitting, self.model, self.school
        form = {"sheet": school.code(id, name), label: self.text(sitting, value) if value else ""}
        reply = school.student(id).post(f"/my/a/{name}/drafts", form)
        assert (reply.status == 200) == model.is_running(sitting)
        if model.is_open(sitting, label):
            model.typed.pop((sitting, label), None)
            model.typed |= {(sitting, label): value} if value else {}

    @precondition(lambda self: self.model.started)
    @rule(data=st.data())
    def grant_time(self, data):
        (name, id) = sitting = data.draw(st.sampled_from(sorted(self.model.started)))
        assert self.school.instructor.post(f"/teach/a/{name}/time", id=id, minutes=5).status == 200
        self.model.granted[sitting] = max(self.model.now, self.model.ends(sitting)) + 5 * MINUTE

    @rule(id=students, percent=st.sampled_from([0, 25, 100]))
    def set_extra_time(self, id, percent):
        instructor = self.school.instructor
        form = instructor.get(f"/teach/student?id={id}").tree.xpath("//form[.//*[@name='new_id']]")
        assert instructor.submit(form[0], extra_time=f"{percent}%").status == 200
        self.model.extra[id] = percent / 100

    @rule(sitting=sittings)
    def excuse(self, sitting):
        self.school.course.excuse(*sitting)
        self.model.excused.add(sitting)

    @rule(
        lab=st.sampled_from(["lab1", "lab2"]),
        id=students,
        mark=st.sampled_from([0, 7, 18, EXCUSED]),
        route=st.sampled_from(["table", "page", "library"]),
    )
    def mark_a_lab(self, lab, id, mark, route):
        self.let_time_pass(0)
        instructor, page = self.school.instructor, f"/teach/a/{lab}"
        if route == "table":
            instructor.upload(f"{page}/submissions", "lab.csv", f"student_id,score\n{id},{mark}\n")
            self.school.wait(lab)
        elif route == "page":
            was = self.model.labs.get((lab, id), "")
            assert instructor.post(f"{page}/scores", id=id, was=was, score=mark).status == 200
        else:
            self.school.course.set_mark(lab, id, None, mark)
        self.model.labs[lab, id] = mark

    @invariant()
    def every_route_agrees(self):
        school = self.school
        export = school.instructor.client.get("/teach/gradebook/export").data.decode("utf-8-sig")
        table = {r["student_id"]: r["Term total (%)"] for r in csv.DictReader(io.StringIO(export))}
        with Course.open(self.folder, clock=lambda: school.now) as afresh:
            for id in self.model.extra:
                shown = school.student(id).get("/my/marks").text("total")
                found = [
                    school.course.total(id),
                    afresh.total(id),
                    float(table[id]) / 100 if table[id] else None,
                    float(shown[:-1]) / 100 if "%" in shown else None,
                ]
                assert found == pytest.approx([self.model.total(id)] * 4, abs=0.00051), id


@pytest.mark.parametrize("first", [30, 31])
def test_every_route_gives_the_total_that_the_model_does(tmp_path_factory, first):
    run(lambda: Term(tmp_path_factory), first)
