"""Practice pages. They keep nothing, and take only a seed from the browser, never givens."""

import secrets
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from eigensheet.grader.marks import Mark, Policy, Status
from eigensheet.problems import Problem
from eigensheet.problems.loading import TOPICS, get_problem, list_problems
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise, whole_exercise
from eigensheet.web.boxes import Box, answered_together
from eigensheet.web.preview import preview
from eigensheet.web.security import Throttle

SEEDS = 1_000_000
_VARIANT = f"/practice/<id>/<int(max={SEEDS - 1}):seed>"


def practice_pages(assigned: Callable[[], Collection[str]]) -> Blueprint:
    """The whole bank, less the problems whose ids `assigned` gives.

    Those are left out altogether: a draw that differs from a student's in one given would still
    solve most of their parts.
    """
    pages = Blueprint("practice", __name__)
    throttle = Throttle(burst=600, per_second=60)  # a whole class may be behind one address

    def offered() -> dict[str, Problem]:
        withheld = assigned()
        return {problem.id: problem for problem in list_problems() if problem.id not in withheld}

    @pages.before_request
    def admit() -> None:
        throttle.admit(request.remote_addr)
        id = (request.view_args or {}).get("id")
        if id is not None and id not in offered():
            abort(404)

    @pages.get("/")
    def bank() -> str:
        problems = offered().values()
        topics = {
            title: found
            for topic, title in TOPICS.items()
            if (found := [problem for problem in problems if problem.topic == topic])
        }
        return render_template("bank.html", topics=topics, some_withheld=bool(assigned()))

    @pages.get("/practice/<id>")
    def fresh(id: str) -> ResponseReturnValue:
        seed = secrets.randbelow(SEEDS)
        return redirect(
            url_for(".variant", id=id, seed=seed, units=_units(), modelling=_modelling())
        )

    @pages.route(_VARIANT, methods=["GET", "POST"])
    def variant(id: str, seed: int) -> str:
        exercise = _exercise(id, seed, _units(), _modelling())
        boxes = _checked(exercise)
        return render_template(
            "practice.html",
            exercise=exercise,
            topic=TOPICS[exercise.variant.problem.topic],
            groups=[[boxes[ask.label] for ask in asks] for asks in answered_together(exercise)],
            right=sum(
                bool(box.mark and box.mark.status is Status.CORRECT) for box in boxes.values()
            ),
            here={"id": id, "seed": seed, "units": _units(), "modelling": _modelling()},
        )

    @pages.post(f"{_VARIANT}/reading")
    def reading(id: str, seed: int) -> ResponseReturnValue:
        exercise = _exercise(id, seed, _units(), _modelling())
        for ask in exercise.asks:
            if ask.label == request.form["label"]:
                return preview(exercise.variant, ask.part, request.form["typed"], Policy()).reply
        abort(404)

    return pages


def _units() -> str | None:
    return "US" if request.args.get("units") == "US" else None


def _modelling() -> int | None:
    return 1 if request.args.get("modelling") == "1" else None


@lru_cache(maxsize=256)
def _exercise(id: str, seed: int, units: str | None, modelling: int | None) -> Exercise:
    problem = get_problem(id).with_modelling() if modelling else get_problem(id)
    return whole_exercise(problem.draw(f"practice/{seed}", units=units or "SI"))


def _checked(exercise: Exercise) -> dict[str, Box]:
    """Each box by label, marked if the form has an answer in it."""
    typed = {ask.part: request.form.get(ask.label, "") for ask in exercise.asks}
    marks = exercise.variant.grade(typed).parts
    return {
        question.ask.label: _box(question, marks[question.part.name])
        for question in content.questions(exercise)
    }


def _box(question: content.Question, mark: Mark) -> Box:
    box = Box(question, mark.typed)
    if mark.status is Status.UNREADABLE:
        return replace(box, refusal=mark.feedback)
    return box if mark.status is Status.BLANK else replace(box, mark=mark)
