"""A term of random events, in which every way of asking for a mark must agree with a model.

For a longer run, set EIGENSHEET_TERMS to the number of terms.
"""

import csv
import io
import math
import os
import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta

import pytest
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from web.lti.conftest import Joined, lms  # noqa: F401
from web.serving import DAY, DUE, eigensheet, rows

from eigensheet import Course, InputError
from eigensheet.course import backups

PROBLEM = """\
+++
title = "Two springs"
[givens]
k = {{ from = 100, to = 900, step = 1, unit = "N/m" }}
[parts.parallel]
ask = "Their stiffness side by side."
formula = "{factor} k"
unit = "N/m"
[parts.series]
ask = "Their stiffness end to end."
formula = "k/2"
unit = "N/m"
+++
Each of two springs has a stiffness of <<k>>.
"""
ASSIGNMENT = """\
title = "HW1"
seed = 1
due = 2100-03-05 17:00:00
timezone = "UTC"
[marking]
repeats = "{repeats}"
follow_through = false
[late]
penalty = "10%"
cutoff = "4 days"
[[problem]]
file = "springs.md"
points = 2
"""
STUDENTS, LABELS, PAGE = ("ada", "bo"), ("1a", "1b"), "/teach/a/hw1"

students, labels = st.sampled_from(STUDENTS), st.sampled_from(LABELS)
multiples = st.sampled_from([0.5, 2, 3, 11])  # of the student's own k
some_answers = st.dictionaries(labels, multiples, min_size=1)


@dataclass(eq=False)
class Sent:
    student: str
    answers: dict[str, float]
    arrived: datetime
    dated: datetime | None  # the time that lateness is judged by
    is_own: bool = False


@dataclass(eq=False)
class Given:
    student: str
    label: str
    score: float
    answer: float | None


class Model:
    """The manual's rules, for two parts of one point each."""

    def __init__(self, repeats):
        self.repeats, self.factor, self.due = repeats, 2, dict.fromkeys(STUDENTS, DUE)
        self.sent, self.given, self.uploaded = [], [], {}

    def counting(self, student):
        found = {}
        own = (each for each in self.sent if each.student == student)
        for each in sorted(own, key=lambda each: each.dated or each.arrived):
            for label, value in each.answers.items():
                if label not in found or (self.repeats == "last" and found[label][0] != value):
                    found[label] = value, each.dated
        return found

    def answer(self, student, label):
        return self.counting(student).get(label, [None])[0]

    def is_right(self, label, value):
        return value == (self.factor if label == "1a" else 0.5)

    def is_closed(self, student, now):
        return now > self.due[student] + 4 * DAY

    def takes(self, student, label, now):
        standing = self.answer(student, label)
        used = sum(e.is_own and e.student == student and label in e.answers for e in self.sent)
        has_tries = used < 3 if self.repeats == "last" else standing is None
        return has_tries and not self.is_right(label, standing) and not self.is_closed(student, now)

    def score(self, student):
        counting = self.counting(student)
        marks = {
            label: float(self.is_right(label, value)) for label, (value, _) in counting.items()
        }
        for each in self.given:
            if each.student == student and (
                not each.label or each.answer == self.answer(student, each.label)
            ):
                marks[each.label] = each.score
        if "" in marks or not marks:
            return marks.get("")
        late = max([DAY * 0, *(at - self.due[student] for _, at in counting.values() if at)])
        return sum(marks.values()) * (0 if late > 4 * DAY else 1 - 0.1 * math.ceil(late / DAY))


class Term(RuleBasedStateMachine):
    def __init__(self, folders, platform):
        super().__init__()
        self.folders, self.lms, self.school = folders, platform, None
        self.files, self.decisions = {}, []

    @initialize(repeats=st.sampled_from(["last", "last", "first"]))
    def publish(self, repeats):
        self.model, folder = Model(repeats), self.folders.mktemp("term")
        (folder / "hw1").mkdir()
        (folder / "hw1" / "springs.md").write_text(PROBLEM.format(factor=2))
        (folder / "hw1" / "assignment.toml").write_text(ASSIGNMENT.format(repeats=repeats))
        (folder / "roster.csv").write_text("student_id,name\nada,Ada Example\nbo,Bo Sample\n")
        self.lms.scores.clear()
        self.open(folder, DUE - 2 * DAY)
        self.school.course.publish("hw1")
        self.k = {id: float(self.school.key(id)["1a"]) / 2 for id in STUDENTS}
        for id in STUDENTS:
            self.school.launch(f"u-{id}")

    def open(self, folder, now):
        earlier, self.school = self.school, Joined(folder, self.lms)
        self.school.now = now
        if earlier:
            self.school.seconds = earlier.seconds
            earlier.course.close()

    def teardown(self):
        if self.school:
            self.school.course.close()

    def tick(self):
        self.school.now += timedelta(minutes=1)
        return self.school.now

    def text(self, student, value, style=0):
        number = value * self.k[student]
        return (f"{number:g}", f"{number:.2f}", f"{number / 1000:g} kN/m")[style]

    def typed(self, student, answers):
        return "\n".join(f"{label}: {self.text(student, answers[label])}" for label in answers)

    @rule(
        student=students,
        label=labels,
        value=multiples,
        style=st.integers(0, 2),
        by_page=st.booleans(),
    )
    def answer(self, student, label, value, style, by_page):
        now, model, text = self.tick(), self.model, self.text(student, value, style)
        is_repeat, is_taken = (
            model.answer(student, label) == value,
            model.takes(student, label, now),
        )
        if by_page:
            assert self.school.answer(student, label, text).status == (
                200 if is_repeat or is_taken else 409
            )
        else:
            with Course.open(self.school.folder) as other:
                if is_repeat or is_taken:
                    other.submit("hw1", student, {label: text}, at=now)
                else:
                    with pytest.raises(InputError):
                        other.submit("hw1", student, {label: text}, at=now)
        if is_taken and not is_repeat:
            model.sent.append(Sent(student, {label: value}, now, now, is_own=True))

    @rule(student=students, answers=some_answers)
    def upload(self, student, answers):
        now, model, school = self.tick(), self.model, self.school
        form = {"sheet": school.code(student), "penalty": 1}
        school.student(student).upload(
            "/my/a/hw1/upload", "mine.txt", self.typed(student, answers), **form
        )
        for label, value in answers.items():
            if model.is_closed(student, now) or model.uploaded.get((student, label)) == value:
                continue
            if model.answer(student, label) != value:
                if not model.takes(student, label, now):
                    continue
                model.sent.append(Sent(student, {label: value}, now, now, is_own=True))
            model.uploaded[student, label] = value

    @rule(student=students, answers=some_answers, hours=st.none() | st.integers(-70, 110))
    def drop(self, student, answers, hours):
        now = self.tick()
        dated = None if hours is None else DUE + timedelta(hours=hours, seconds=30)
        cells = [student, dated.isoformat() if dated else ""]
        cells += (self.text(student, answers[n]) if n in answers else "" for n in LABELS)
        table = f"student_id,submitted,1a,1b\n{','.join(cells)}\n"
        self.school.instructor.upload(f"{PAGE}/submissions", "answers.csv", table)
        if (name := self.school.assignment().shared().files[-1].what.name) not in self.files:
            self.files[name] = Sent(student, answers, now, dated)
            self.model.sent.append(self.files[name])

    @precondition(lambda self: self.files)
    @rule(data=st.data())
    def withdraw(self, data):
        name = data.draw(st.sampled_from(sorted(self.files)))
        self.tick()
        assert self.school.instructor.post(f"{PAGE}/submissions/withdraw", file=name).status == 200
        self.model.sent.remove(self.files.pop(name))

    @rule(student=students, answers=some_answers)
    def type_in(self, student, answers):
        self.model.sent.append(sent := Sent(student, answers, self.tick(), None))
        self.school.instructor.post(
            f"{PAGE}/mark", id=student, answers=self.typed(student, answers)
        )
        self.decisions.append(sent)

    @rule(
        student=students,
        label=st.sampled_from([*LABELS, *LABELS, ""]),
        score=st.sampled_from([0, 0.25, 1]),
    )
    def mark(self, student, label, score):
        self.tick()
        self.school.course.set_mark("hw1", student, label, score, by="Tam")
        self.model.given.append(
            given := Given(student, label, score, self.model.answer(student, label))
        )
        self.decisions.append(given)

    @precondition(lambda self: self.decisions)
    @rule(data=st.data())
    def undo(self, data):
        number = data.draw(st.integers(1, len(self.decisions)))
        decision = self.decisions[number - 1]
        made = self.model.given if isinstance(decision, Given) else self.model.sent
        self.tick()
        reply = self.school.instructor.post(f"{PAGE}/undo", ruling=number)
        assert reply.status == (200 if decision in made else 422)
        if decision in made:
            made.remove(decision)

    @rule(student=students, days=st.integers(0, 3))
    def extend(self, student, days):
        self.model.due[student] = until = DUE + days * DAY
        text = f"{until:%Y-%m-%dT%H:%M}" if days else ""
        self.school.instructor.post(f"{PAGE}/extension", id=student, until=text)

    @rule()
    def correct_the_key(self):
        self.model.factor = 5 - self.model.factor
        file = self.school.folder / "hw1" / "springs.md"
        file.with_suffix(".new").write_text(PROBLEM.format(factor=self.model.factor))
        file.with_suffix(".new").replace(file)

    @rule(hours=st.sampled_from([20, 45]))
    def let_time_pass(self, hours):
        self.school.now += timedelta(hours=hours)

    @rule(without_cache=st.booleans())
    def restart(self, without_cache):
        if without_cache:
            shutil.rmtree(self.school.folder / ".cache", ignore_errors=True)
        self.open(self.school.folder, self.school.now)

    @rule()
    def restore(self):
        scratch = self.folders.mktemp("restored")
        (scratch / "b.zip").write_bytes(self.school.instructor.client.get("/teach/backup.zip").data)
        backups.restore(scratch / "b.zip", scratch / "course")
        self.open(scratch / "course", self.school.now)

    @invariant()
    def every_route_agrees(self):
        school, out = self.school, self.school.folder / "hw1" / "out"
        results = school.folder.parent / f"{school.folder.name}-results"
        assert eigensheet("grade", out, out, "--out", results, "--no-feedback").exit_code == 0
        graded = {row["student_id"]: row["score"] for row in rows(results / "scores.csv")}
        export = school.instructor.client.get("/teach/gradebook/export").data.decode("utf-8-sig")
        table = {row[0]: row[2] for row in csv.reader(io.StringIO(export))}
        sent = school.deliver(after=2)
        for id in STUDENTS:
            score = self.model.score(id)
            found = [
                graded[id],
                table[id],
                sent.get(f"u-{id}"),
                school.course.result("hw1", id).score,
            ]
            found = [None if each in ("", None) else float(each) for each in found]
            assert found == pytest.approx([score] * 4, abs=0.005 + 1e-9), id
            shown = school.student(id).get("/my/a/hw1").text("score")
            assert float(shown.split()[0]) == pytest.approx(score or 0, abs=0.005 + 1e-9), id


@pytest.mark.parametrize("first", [20, 21])
def test_every_route_gives_the_mark_that_the_model_does(tmp_path_factory, lms, first):  # noqa: F811
    del lms.members["u-cy"]
    run_state_machine_as_test(
        seed(first)(lambda: Term(tmp_path_factory, lms)),
        settings=settings(
            max_examples=int(os.environ.get("EIGENSHEET_TERMS", "6")),
            stateful_step_count=25,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
