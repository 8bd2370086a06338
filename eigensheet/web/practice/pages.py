"""Practice pages. They take only a seed from the browser, never givens."""

import secrets
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course.authoring import gallery
from eigensheet.course.marking.attempts import answered_together
from eigensheet.course.people import practice
from eigensheet.course.record.store import CourseRecord
from eigensheet.grader.marks import Mark, Policy, Status
from eigensheet.problems import Problem
from eigensheet.problems.graph import Role as PartRole
from eigensheet.problems.loading import TOPICS, get_problem, list_problems, search_problems
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise, whole_exercise
from eigensheet.tutor.animation import animation
from eigensheet.tutor.dialogue import own_design
from eigensheet.web.boxes import Box, Prompt, lines_of, reading_of
from eigensheet.web.practice.help import practice_help
from eigensheet.web.security import Throttle
from eigensheet.web.sign_in import Role, admits

SEEDS = 1_000_000
_VARIANT = f"/practice/<id>/<int(max={SEEDS - 1}):seed>"


def practice_pages(
    assigned: Callable[[], Collection[str]], store: CourseRecord | None = None
) -> Blueprint:
    """The whole bank, less the problems whose ids `assigned` gives.

    Those are left out altogether: a draw that differs from a student's in one given would still
    solve most of their parts. With a `store`, the pages are a signed-in student's, and remember.
    """
    pages = (
        Blueprint("learn", __name__, url_prefix="/my/learn")
        if store
        else Blueprint("practice", __name__)
    )
    throttle = Throttle(burst=600, per_second=60)  # a whole class may be behind one address

    def offered() -> list[Problem]:
        withheld = assigned()
        return [problem for problem in list_problems() if problem.id not in withheld]

    def record() -> practice.Practice | None:
        return practice.record_of(store, g.person.id) if store else None

    @pages.before_request
    def admit() -> None:
        if request.endpoint != "practice.figure":  # a page holds a hundred, each drawn once
            throttle.admit(request.remote_addr)
        id = (request.view_args or {}).get("id")
        if id is not None and id not in (problem.id for problem in offered()):
            abort(404)

    @pages.get("/")
    @admits(Role.STUDENT)
    def bank() -> str:
        words, problems, done = request.args.get("q", "")[:100], offered(), record()
        matching = [problem for problem in search_problems(words) if problem in problems]
        topics = {
            title: found
            for topic, title in TOPICS.items()
            if (found := [problem for problem in matching if problem.topic == topic])
        }
        return render_template(
            "bank.html",
            topics=topics,
            words=words,
            some_withheld=bool(assigned()),
            record=done,
            suggestions=[] if done is None else practice.suggestions(done, problems),
        )

    @pages.get("/practice/<id>/figure.svg")
    @admits(Role.STUDENT)
    def figure(id: str) -> Response:
        return Response(gallery.figure(id) or abort(404), mimetype="image/svg+xml")

    @pages.get("/practice/<id>")
    @admits(Role.STUDENT)
    def fresh(id: str) -> ResponseReturnValue:
        return redirect(url_for(".variant", **_here(id, secrets.randbelow(SEEDS))))

    @pages.route(_VARIANT, methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def variant(id: str, seed: int) -> str:
        exercise, here = _exercise(**_here(id, seed)), _here(id, seed)
        marks = _marks(exercise)
        if store:
            practice.note(store, g.person.id, id, marks)
        boxes = {
            each.ask.label: _box(
                each, marks[each.part.name], url_for(".help", label=each.ask.label, **here)
            )
            for each in content.questions(exercise)
        }
        groups = []
        for asks in answered_together(exercise):
            groups.append(group := [boxes[ask.label] for ask in asks])
            if exercise.variant.parts[asks[-1].part].role is PartRole.DESIGN:
                group[-1] = replace(group[-1], designs=tuple(own_design(exercise, marks)))
        right = sum(mark.status is Status.CORRECT for mark in marks.values())
        following = []
        if right == len(marks):
            done = record() or {id: practice.Practised(is_mastered=True)}
            following = practice.suggestions(done, offered(), 1)
        return render_template(
            "practice.html",
            exercise=exercise,
            topic=TOPICS[exercise.variant.problem.topic],
            groups=groups,
            right=right,
            typed={ask.label: marks[ask.part].typed for ask in exercise.asks},
            following=following[0].problem if following else None,
            here=here,
        )

    @pages.post(f"{_VARIANT}/reading")
    @admits(Role.STUDENT)
    def reading(id: str, seed: int) -> ResponseReturnValue:
        exercise = _exercise(**_here(id, seed))
        part = _question(exercise, request.form["label"]).part
        return reading_of(exercise.variant, part.name, request.form["typed"], Policy())

    @pages.route(f"{_VARIANT}/help/<label>", methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def help(id: str, seed: int, label: str) -> str:
        exercise = _exercise(**_here(id, seed))
        question, marks = _question(exercise, label), _marks(exercise)
        return render_template(
            "help.html",
            exercise=exercise,
            question=question,
            shown_label=label[1:],
            mark=marks[question.part.name],
            help=practice_help(exercise, question.ask, marks, request.form),
            back=url_for(".variant", **_here(id, seed)),
            posts_back=True,
        )

    @pages.get(f"{_VARIANT}/motion")
    @admits(Role.STUDENT)
    def motion(id: str, seed: int) -> ResponseReturnValue:
        return animation(_exercise(**_here(id, seed)).variant) or abort(404)

    return pages


def _here(id: str, seed: int) -> dict[str, Any]:
    """What names a variant in an address."""
    units = "US" if request.args.get("units") == "US" else None
    modelling = 1 if request.args.get("modelling") == "1" else None
    working = 1 if request.args.get("working") == "1" else None
    return {"id": id, "seed": seed, "units": units, "modelling": modelling, "working": working}


@lru_cache(maxsize=256)
def _exercise(
    id: str, seed: int, units: str | None, modelling: int | None, working: int | None
) -> Exercise:
    if get_problem(id).named:  # it is answered in words, and here nobody would mark them
        abort(404)
    problem = get_problem(id).with_modelling() if modelling else get_problem(id)
    problem = problem.with_parts(*problem.working_parts) if working else problem
    return whole_exercise(problem.draw(f"practice/{seed}", units=units or "SI"))


def _question(exercise: Exercise, label: str) -> content.Question:
    if all(ask.label != label for ask in exercise.asks):
        abort(404)
    return content.question(exercise, label)


def _marks(exercise: Exercise) -> dict[str, Mark]:
    typed = {ask.part: request.form.get(ask.label, "") for ask in exercise.asks}
    return exercise.variant.grade(typed).parts


def _box(question: content.Question, mark: Mark, help: str) -> Box:
    box = Box(Prompt.of(question), mark.typed, help=help, posts_help=True)
    if mark.status is Status.UNREADABLE:
        return replace(box, refusal=mark.feedback)
    shown = lines_of(question.answer_type.variant, question.part.name, mark, Policy())
    return box if mark.status is Status.BLANK else replace(box, mark=mark, shown=shown)
