"""A student's own pages, at /s/<token>."""

import io
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from flask import Blueprint, abort, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from eigensheet.grader.marks import Status
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.web.boxes import Box, answered_together
from eigensheet.web.classroom import Classroom
from eigensheet.web.link_access import Door
from eigensheet.web.markup import Wording
from eigensheet.web.preview import preview
from eigensheet.web.student.attempts import Refused, Unreadable, attempt
from eigensheet.web.student_status import Standing

_typesetting = threading.Lock()  # there is one compiler

_REISSUED = "Your sheet has been issued afresh since you opened it. Reload it for the new numbers."


def student_pages(classroom: Classroom, door: Door) -> Blueprint:
    pages = Blueprint("student", __name__, url_prefix="/s/<token>")
    door.guard(pages, for_instructor=False)

    def as_it_stands() -> tuple[Standing, Sequence[Wording]]:
        edition = classroom.edition()  # once, so that the words and the marks are of one build
        return classroom.standing(g.holder, edition), edition.wording(g.holder)

    @pages.get("")
    def sheet() -> str:
        return _page(*as_it_stands(), {}, {})

    @pages.post("")
    def submit() -> ResponseReturnValue:
        standing = classroom.standing(g.holder)
        if request.form["sheet"] != standing.sheet.code:
            abort(409, _REISSUED)
        exercise, asks = _find(standing.sheet, request.form["part"])
        warned_of = request.form.get("penalty", 0.0, type=float)
        try:
            attempt(classroom.store, standing, exercise, asks, request.form, warned_of)
        except Refused as refusal:
            standing, wording = as_it_stands()
            may_mend = standing.is_open(asks)
            typed = {ask.label: request.form.get(ask.label, "") for ask in asks if may_mend}
            status = 422 if isinstance(refusal, Unreadable) else 409
            return _page(standing, wording, typed, refusal.causes), status
        return redirect(url_for(".sheet", _anchor=f"part-{asks[-1].label}"), 303)

    @pages.post("/reading")
    def reading() -> ResponseReturnValue:
        edition, label = classroom.edition(), request.form["label"]
        exercise, asks = _find(edition.sheet(g.holder), label)
        part = next(ask.part for ask in asks if ask.label == label)
        policy = edition.course.assignment.policy(benefit_of_doubt=False)
        return vars(preview(exercise.variant, part, request.form["typed"], policy))

    @pages.get("/sheet.pdf")
    def pdf() -> ResponseReturnValue:
        edition = classroom.edition()
        name = f"{edition.course.file_name(g.holder)}.pdf"
        try:
            data = (classroom.folder / "sheets" / name).read_bytes()
        except FileNotFoundError:  # LaTeX that was not compiled, or a folder copied without them
            from eigensheet.sheets.typst_pdf import sheet_pdf

            with _typesetting:
                data = sheet_pdf(edition.sheet(g.holder))
        return send_file(io.BytesIO(data), as_attachment=True, download_name=name)

    return pages


def _find(sheet: Sheet, label: str) -> tuple[Exercise, tuple[Ask, ...]]:
    """The problem that has this label, and the parts that are answered along with it."""
    for exercise in sheet.exercises:
        for asks in answered_together(exercise):
            if any(ask.label == label for ask in asks):
                return exercise, asks
    abort(400)


def _page(
    standing: Standing,
    wording: Sequence[Wording],
    typed: Mapping[str, str],
    refusals: Mapping[str, str],
) -> str:
    problems = []
    for exercise, (statement, questions) in zip(standing.sheet.exercises, wording, strict=True):
        groups = [
            [
                replace(
                    _box(standing, exercise, asks, questions[ask.label]),
                    typed=typed.get(ask.label, standing.latest_typed(ask.label)),
                    refusal=refusals.get(ask.label, ""),
                )
                for ask in asks
            ]
            for asks in answered_together(exercise)
        ]
        problems.append((exercise, statement, groups))
    return render_template("sheet.html", standing=standing, problems=problems)


def _box(
    standing: Standing, exercise: Exercise, asks: Sequence[Ask], question: content.Question
) -> Box:
    label, is_open = question.ask.label, standing.is_open(asks)
    if standing.is_dropped(label):
        return Box(question, note="This part has been dropped for everybody.", is_open=is_open)
    is_marked = label in standing.answers and label not in standing.overrides
    left = standing.attempts_left(label)
    attempts = f"{left or 'no'} attempt{'' if left == 1 else 's'} left"
    return Box(
        question,
        mark=standing.marks.get(label) if is_marked else None,
        note=" ".join(_notes(standing, exercise, asks, question.ask)),
        attempts=attempts if is_open or not (left or standing.is_over) else "",
        is_open=is_open,
    )


def _notes(standing: Standing, exercise: Exercise, asks: Sequence[Ask], ask: Ask) -> Iterator[str]:
    label, is_open = ask.label, standing.is_open(asks)
    if not standing.shows_marks:
        if typed := standing.answers.get(label):
            policy = standing.assignment.policy(benefit_of_doubt=False)
            yield f"Saved. {preview(exercise.variant, ask.part, typed, policy).text.rstrip('.')}."
        return
    if standing.used[label] and label not in standing.answers:
        yield "This was not right, and was set aside when you changed an earlier answer."
        if is_open:
            yield "Submit this part again when you are ready."
    if earlier := standing.total.earlier.get(label):
        score = content.points_text(earlier.score)
        yield (
            f"Your earlier answer, {earlier.typed}, is the one that counts, and scores {score}."
            if earlier.typed
            else "This does not count, as your earlier work scores more without it."
        )
    if override := standing.overrides.get(label):
        score = content.points_text(override.score)
        yield f"Your instructor has set this mark to {score}. {override.note}"
    if is_open and (following := standing.resting_on(exercise, asks, Status.FOLLOW_THROUGH)):
        yield f"If you change this answer, {', '.join(following)} may no longer follow from it."
