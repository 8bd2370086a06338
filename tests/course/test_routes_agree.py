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
from hypothesis import HealthCheck, Phase, seed, settings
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
ROSTER = """\
student_id,name,email,section
{ada},Ada Example,ada@example.edu,A
{bo},Bo Sample,bo@example.edu,B
"""
EXCUSED = "EX"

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
    is_retry: bool = False  # the student sent it on being told that their answer was wrong


@dataclass(eq=False)
class Given:
    student: str
    label: str
    score: float | None  # points for a part, a share for the sheet, and None to excuse
    answer: float | None


class Model:
    """The manual's rules, for two parts of one point each, and maybe a problem left blank."""

    def __init__(self, repeats):
        self.repeats, self.factor, self.most = repeats, 2, 2
        self.section_due, self.extended = dict.fromkeys(STUDENTS, DUE), dict.fromkeys(STUDENTS, DUE)
        self.sent, self.given, self.uploaded = [], [], {}

    @property
    def due(self):
        return {id: max(self.section_due[id], self.extended[id]) for id in STUDENTS}

    def send(self, student, label, value, now):
        is_retry = self.answer(student, label) is not None
        self.sent.append(Sent(student, {label: value}, now, now, True, is_retry))

    def counting(self, student):
        found = {}
        own = (each for each in self.sent if each.student == student)
        for each in sorted(own, key=lambda each: each.dated or each.arrived):
            for label, value in each.answers.items():
                if each.is_retry and label in found and self.is_right(label, found[label][0]):
                    continue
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
        if "" in marks:
            return EXCUSED if marks[""] is None else marks[""] * self.most
        if not marks:
            return None
        late = max([DAY * 0, *(at - self.due[student] for _, at in counting.values() if at)])
        return sum(marks.values()) * (0 if late > 4 * DAY else 1 - 0.1 * math.ceil(late / DAY))


class Term(RuleBasedStateMachine):
    def __init__(self, folders, platform):
        super().__init__()
        self.folders, self.lms, self.school = folders, platform, None
        self.files, self.withdrawn, self.decisions = {}, {}, []
        self.ids, self.problems = {id: id for id in STUDENTS}, ["springs"]

    @initialize(repeats=st.sampled_from(["last", "last", "first"]))
    def publish(self, repeats):
        self.model, folder = Model(repeats), self.folders.mktemp("term")
        (folder / "hw1").mkdir()
        (folder / "hw1" / "springs.md").write_text(PROBLEM.format(factor=2))
        (folder / "hw1" / "assignment.toml").write_text(ASSIGNMENT.format(repeats=repeats))
        (folder / "roster.csv").write_text(ROSTER.format(**self.ids))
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

    def label(self, label):
        """The model keeps the labels that the parts had at first."""
        return label and f"{self.problems.index('springs') + 1}{label[1]}"

    def typed(self, student, answers):
        return "\n".join(f"{self.label(n)}: {self.text(student, answers[n])}" for n in answers)

    def edit(self, fields):
        """Save the editor's form, and agree to whatever it says would change."""
        instructor = self.school.instructor
        version = instructor.get(f"{PAGE}/edit").tree.xpath("//*[@name='version']/@value")[0]
        page = instructor.post(f"{PAGE}/edit", fields, version=version, ask=1, do="save")
        if page.text("impact"):
            page = instructor.submit(page.tree.get_element_by_id("editor"), do="save")
        assert "The assignment is saved" in page.text()
        self.school.wait()

    def rows(self, problems):
        fields = {f"points-{at}": 2 if each == "springs" else 1 for at, each in enumerate(problems)}
        fields["source"] = [
            f"file:{self.problems.index(each)}" if each in self.problems else f"bank:{each}"
            for each in problems
        ]
        return fields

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
        id, shown = self.ids[student], self.label(label)
        if by_page:
            assert self.school.answer(id, shown, text).status == (
                200 if is_repeat or is_taken else 409
            )
        else:
            with Course.open(self.school.folder) as other:
                if is_repeat or is_taken:
                    other.submit("hw1", id, {shown: text}, at=now)
                else:
                    with pytest.raises(InputError):
                        other.submit("hw1", id, {shown: text}, at=now)
        if is_taken and not is_repeat:
            model.send(student, label, value, now)

    @rule(student=students, answers=some_answers)
    def upload(self, student, answers):
        now, model, school = self.tick(), self.model, self.school
        form = {"sheet": school.code(self.ids[student]), "penalty": 1}
        school.student(self.ids[student]).upload(
            "/my/a/hw1/upload", "mine.txt", self.typed(student, answers), **form
        )
        for label, value in answers.items():
            if model.is_closed(student, now) or model.uploaded.get((student, label)) == value:
                continue
            if model.answer(student, label) != value:
                if not model.takes(student, label, now):
                    continue
                model.send(student, label, value, now)
            model.uploaded[student, label] = value

    @rule(student=students, answers=some_answers, hours=st.none() | st.integers(-70, 110))
    def drop(self, student, answers, hours):
        now = self.tick()
        dated = None if hours is None else DUE + timedelta(hours=hours, seconds=30)
        cells = [self.ids[student], dated.isoformat() if dated else ""]
        cells += (self.text(student, answers[n]) if n in answers else "" for n in LABELS)
        table = f"student_id,submitted,{','.join(map(self.label, LABELS))}\n{','.join(cells)}\n"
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
        self.withdrawn[name] = self.files.pop(name)
        self.model.sent.remove(self.withdrawn[name])

    @precondition(lambda self: self.withdrawn)
    @rule(data=st.data())
    def put_back(self, data):
        name = data.draw(st.sampled_from(sorted(self.withdrawn)))
        self.tick()
        assert self.school.instructor.post(f"{PAGE}/submissions/put-back", file=name).status == 200
        self.files[name] = self.withdrawn.pop(name)
        self.model.sent.append(self.files[name])

    @rule(student=students, answers=some_answers)
    def type_in(self, student, answers):
        self.model.sent.append(sent := Sent(student, answers, self.tick(), None))
        self.school.instructor.post(
            f"{PAGE}/mark", id=self.ids[student], answers=self.typed(student, answers)
        )
        self.decisions.append(sent)

    @rule(
        student=students,
        label=st.sampled_from([*LABELS, *LABELS, ""]),
        score=st.sampled_from([0, 0.25, 1]),
    )
    def mark(self, student, label, score):
        self.tick()
        self.school.course.set_mark("hw1", self.ids[student], self.label(label), score, by="Tam")
        score = score if label else score / self.model.most
        self.decisions.append(Given(student, label, score, self.model.answer(student, label)))
        self.model.given.append(self.decisions[-1])

    @rule(student=students)
    def excuse(self, student):
        self.tick()
        self.school.course.excuse("hw1", self.ids[student], by="Tam")
        self.decisions.append(Given(student, "", None, None))
        self.model.given.append(self.decisions[-1])

    @rule(student=students, by_roster=st.booleans())
    def correct_an_id(self, student, by_roster):
        old, self.ids[student] = self.ids[student], f"{self.ids[student]}7"
        if by_roster:
            (file := self.folders.mktemp("roster") / "new.csv").write_text(
                ROSTER.format(**self.ids)
            )
            self.school.course.update_roster(file)
        else:
            self.school.course.change_id(old, self.ids[student])

    @rule(student=students)
    def withdraw_and_reinstate(self, student):
        for action in ("withdraw", "reinstate"):
            reply = self.school.instructor.post(f"/teach/student/{action}", id=self.ids[student])
            assert reply.status == 200
            self.school.wait()

    @rule(
        problems=st.sampled_from(
            [["springs"], ["springs", "static-deflection"], ["static-deflection", "springs"]]
        )
    )
    def change_the_problems(self, problems):
        self.edit(self.rows(problems))
        self.problems, self.model.most = problems, 1 + len(problems)

    @rule(days=st.integers(0, 2))
    def give_a_section_its_own_date(self, days):
        self.model.section_due["bo"] = due = DUE + days * DAY
        dates = {"section-opens": "", "section-due": f"{due:%Y-%m-%dT%H:%M}" if days else ""}
        self.edit(self.rows(self.problems) | dates | {"section-name": "B"})

    @rule()
    def remove_and_bring_back(self):
        self.school.instructor.post(f"{PAGE}/remove")
        assert [self.school.course.total(id) for id in self.ids.values()] == [None, None]
        self.school.deliver(after=2)
        assert self.school.instructor.post(f"{PAGE}/restore").status == 200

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
        until = self.model.section_due[student] + days * DAY
        self.model.extended[student] = until if days else DUE
        text = f"{until:%Y-%m-%dT%H:%M}" if days else ""
        self.school.instructor.post(f"{PAGE}/extension", id=self.ids[student], until=text)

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
        for student, id in self.ids.items():
            score, shown = self.model.score(student), school.student(id).get("/my/a/hw1")
            assert (
                (table[id] == EXCUSED) == (shown.text("score") == "Excused") == (score == EXCUSED)
            )
            found = [
                graded[id],
                table[id],
                sent.get(f"u-{student}"),
                school.course.result("hw1", id).score,
            ]
            found = [None if each in ("", None, EXCUSED) else float(each) for each in found]
            if score == EXCUSED:
                assert found == [None] * 4, id
                continue
            assert found == pytest.approx([score] * 4, abs=0.005 + 1e-9), id
            points, _, most = shown.text("score").split()
            assert float(points) == pytest.approx(score or 0, abs=0.005 + 1e-9), id
            assert int(most) == self.model.most


def run(make, first):
    run_state_machine_as_test(
        seed(first)(make),
        settings=settings(
            max_examples=int(os.environ.get("EIGENSHEET_TERMS", "6")),
            stateful_step_count=25,
            deadline=None,
            database=None,
            phases=[Phase.generate],  # shrinking would take an hour, and a term is short to read
            suppress_health_check=list(HealthCheck),
        ),
    )


@pytest.mark.parametrize("first", [20, 21])
def test_every_route_gives_the_mark_that_the_model_does(tmp_path_factory, lms, first):  # noqa: F811
    del lms.members["u-cy"]
    run(lambda: Term(tmp_path_factory, lms), first)
