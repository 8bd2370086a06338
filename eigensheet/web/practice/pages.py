"""Practice pages. They take only a seed from the browser, never givens."""

import secrets
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course.term import gallery, practice
from eigensheet.course.term.folder import Term
from eigensheet.grader.marks import Mark, Policy, Status
from eigensheet.problems import Problem
from eigensheet.problems.graph import Role as PartRole
from eigensheet.problems.loading import TOPICS, get_problem, list_problems, search_problems
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise, whole_exercise
from eigensheet.tutor.animation import animation
from eigensheet.web.boxes import Box, answered_together
from eigensheet.web.practice.help import practice_help
from eigensheet.web.preview import preview
from eigensheet.web.security import Throttle
from eigensheet.web.sign_in import Role, admits
from eigensheet.web.tutoring import own_design

SEEDS = 1_000_000
_VARIANT = f"/practice/<id>/<int(max={SEEDS - 1}):seed>"


def practice_pages(
    assigned: Callable[[], Collection[str]], term: Callable[[], Term] | None = None
) -> Blueprint:
    """The whole bank, less the problems whose ids `assigned` gives.

    Those are left out altogether: a draw that differs from a student's in one given would still
    solve most of their parts. With a `term`, the pages are a signed-in student's, and remember.
    """
    pages = (
        Blueprint("learn", __name__, url_prefix="/my/learn")
        if term
        else Blueprint("practice", __name__)
    )
    throttle = Throttle(burst=600, per_second=60)  # a whole class may be behind one address

    def offered() -> list[Problem]:
        withheld = assigned()
        return [problem for problem in list_problems() if problem.id not in withheld]

    def record() -> practice.Record | None:
        return practice.record_of(term(), g.holder) if term else None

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
        if term:
            practice.note(term(), g.holder, id, marks)
        boxes = {
            each.ask.label: _box(
                each, marks[each.part.name], url_for(".help", label=each.ask.label, **here)
            )
            for each in content.questions(exercise)
        }
        groups = [[boxes[ask.label] for ask in asks] for asks in answered_together(exercise)]
        for group in groups:
            if group[-1].question.part.role is PartRole.DESIGN:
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
            following=following[0].problem if following else None,
            here=here,
        )

    @pages.post(f"{_VARIANT}/reading")
    @admits(Role.STUDENT)
    def reading(id: str, seed: int) -> ResponseReturnValue:
        exercise = _exercise(**_here(id, seed))
        part = _question(exercise, request.form["label"]).part
        return preview(exercise.variant, part.name, request.form["typed"], Policy()).reply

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
    return {"id": id, "seed": seed, "units": units, "modelling": modelling}


@lru_cache(maxsize=256)
def _exercise(id: str, seed: int, units: str | None, modelling: int | None) -> Exercise:
    problem = get_problem(id).with_modelling() if modelling else get_problem(id)
    return whole_exercise(problem.draw(f"practice/{seed}", units=units or "SI"))


def _question(exercise: Exercise, label: str) -> content.Question:
    asks = tuple(ask for ask in exercise.asks if ask.label == label) or abort(404)
    return content.questions(replace(exercise, asks=asks))[0]


def _marks(exercise: Exercise) -> dict[str, Mark]:
    typed = {ask.part: request.form.get(ask.label, "") for ask in exercise.asks}
    return exercise.variant.grade(typed).parts


def _box(question: content.Question, mark: Mark, help: str) -> Box:
    box = Box(question, mark.typed, help=help, posts_help=True)
    if mark.status is Status.UNREADABLE:
        return replace(box, refusal=mark.feedback)
    return box if mark.status is Status.BLANK else replace(box, mark=mark)
