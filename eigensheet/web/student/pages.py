"""A student's sheet: at /s/<token> for one build, and within a course at /my/<name>."""

import io
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from flask import (
    Blueprint,
    abort,
    g,
    get_template_attribute,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from eigensheet.grader.marks import Status
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.tutor.animation import animation
from eigensheet.web.boxes import Box, answered_together
from eigensheet.web.classroom import Classroom, Edition
from eigensheet.web.kept import Kept, plain_text
from eigensheet.web.link_access import Door
from eigensheet.web.preview import preview
from eigensheet.web.sign_in import Role, admits, csrf_field
from eigensheet.web.student.attempts import Refused, Unreadable, attempt
from eigensheet.web.student.help import Helper, take_help
from eigensheet.web.student_status import Standing
from eigensheet.web.tutoring import own_design

typesetting = threading.Lock()  # there is one compiler

REISSUED = "Your sheet has been issued afresh since you opened it. Reload it for the new numbers."
NOT_OPEN = "This assignment is not open."


def student_pages(classroom: Classroom, door: Door) -> Blueprint:
    pages = Blueprint("student", __name__, url_prefix="/s/<token>")
    door.guard(pages, for_instructor=False)
    add_sheet_pages(pages, lambda: classroom)
    return pages


def open_edition(classroom: Classroom) -> Edition:
    """Taken once in a request, so that the words and the marks are of one build."""
    edition = classroom.edition()
    course = edition.course
    if g.holder not in course.names or not course.assignment.is_published(classroom.clock()):
        abort(404, NOT_OPEN)
    return edition


def add_sheet_pages(pages: Blueprint, find_classroom: Callable[[], Classroom]) -> None:
    """The pages of the student `g.holder`. No address or form can name another."""

    @pages.get("")
    @admits(Role.STUDENT)
    def sheet() -> str:
        edition = open_edition(classroom := find_classroom())
        return _page(classroom.standing(g.holder, edition), edition, {}, {})

    @pages.post("")
    @admits(Role.STUDENT)
    def submit() -> ResponseReturnValue:
        edition = open_edition(classroom := find_classroom())
        standing = classroom.standing(g.holder, edition)
        if request.form["sheet"] != standing.sheet.code:
            abort(409, REISSUED)
        exercise, asks = _find(standing.sheet, request.form["part"])
        warned_of = request.form.get("penalty", 0.0, type=float)
        try:
            attempt(classroom.store, standing, exercise, asks, request.form, warned_of)
        except Refused as refusal:
            standing = classroom.standing(g.holder, edition)
            may_mend = standing.is_open(asks)
            typed = {ask.label: request.form.get(ask.label, "") for ask in asks if may_mend}
            status = 422 if isinstance(refusal, Unreadable) else 409
            return _page(standing, edition, typed, refusal.causes), status
        return redirect(url_for(".sheet", _anchor=f"part-{asks[-1].label}"), 303)

    @pages.post("/reading")
    @admits(Role.STUDENT)
    def reading() -> ResponseReturnValue:
        edition, label = open_edition(find_classroom()), request.form["label"]
        exercise, asks = _find(edition.sheet(g.holder), label)
        part = next(ask.part for ask in asks if ask.label == label)
        policy = edition.course.assignment.policy(benefit_of_doubt=False)
        return preview(exercise.variant, part, request.form["typed"], policy).reply

    @pages.route("/help/<label>", methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def help(label: str) -> ResponseReturnValue:
        edition = open_edition(classroom := find_classroom())
        standing, refusal = classroom.standing(g.holder, edition), ""
        if not standing.offers_help:
            abort(404, "This assignment offers no hints.")
        exercise, asks = _find(standing.sheet, label)
        helper = Helper(standing, exercise, next(ask for ask in asks if ask.label == label))
        if request.method == "POST":
            if request.form["sheet"] != standing.sheet.code:
                abort(409, REISSUED)
            if not (refusal := take_help(classroom.store, helper, request.form)):
                return redirect(url_for(".help", label=label), 303)
        return render_template(
            "help.html",
            exercise=exercise,
            question=edition.kept(g.holder).questions(exercise)[label],
            shown_label=label,
            mark=standing.marks.get(label),
            help=helper.page(refusal),
            back=url_for(".sheet"),
            posts_back=False,
        )

    @pages.get("/motion/<int:number>")
    @admits(Role.STUDENT)
    def motion(number: int) -> ResponseReturnValue:
        edition = open_edition(classroom := find_classroom())
        standing = classroom.standing(g.holder, edition)
        for exercise in standing.sheet.exercises:
            if exercise.number == number and standing.shows_motion(exercise):
                return animation(exercise.variant) or abort(404)
        abort(404)

    @pages.get("/sheet.pdf")
    @admits(Role.STUDENT)
    def pdf() -> ResponseReturnValue:
        edition = open_edition(classroom := find_classroom())
        name = f"{edition.course.file_name(g.holder)}.pdf"
        try:
            data = (classroom.folder / "sheets" / name).read_bytes()
        except FileNotFoundError:  # LaTeX that was not compiled, or a folder copied without them
            from eigensheet.sheets.typst_pdf import sheet_pdf

            with typesetting:
                data = sheet_pdf(edition.sheet(g.holder))
        return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


def _find(sheet: Sheet, label: str) -> tuple[Exercise, tuple[Ask, ...]]:
    """The problem that has this label, and the parts that are answered along with it."""
    for exercise in sheet.exercises:
        if any(ask.label == label for ask in exercise.asks):
            for asks in answered_together(exercise):
                if any(ask.label == label for ask in asks):
                    return exercise, asks
    abort(400)


def _page(
    standing: Standing, edition: Edition, typed: Mapping[str, str], refusals: Mapping[str, str]
) -> str:
    """An answer changes little of the page, so the rest is remembered."""
    problems, kept = [], edition.kept(standing.sheet.student_id)
    shared = standing.sheet.code, standing.penalty, url_for(".reading"), csrf_field()
    earlier = standing.total.earlier if standing.shows_marks else {}
    for exercise, statement in zip(
        standing.sheet.exercises, kept.fragments.statements, strict=True
    ):
        labels = {ask.label for ask in exercise.asks}
        posts = [
            post for post in standing.history if post.help or not labels.isdisjoint(post.answers)
        ]
        facts = edition.serial, shared, standing.is_over, posts, earlier, standing.overrides
        known, forms = kept.problems.get(exercise.number, (None, []))
        if known != (facts, typed, refusals):
            forms = [
                _form(standing, kept, exercise, asks, shared, typed, refusals)
                for asks in answered_together(exercise)
            ]
            kept.problems[exercise.number] = (facts, typed, refusals), forms
        problems.append((exercise, Markup(statement), Markup("".join(forms))))
    kept.share()
    return render_template(
        "sheet.html", standing=standing, problems=problems, own_design=own_design
    )


def _form(
    standing: Standing,
    kept: Kept,
    exercise: Exercise,
    asks: Sequence[Ask],
    shared: tuple[object, ...],
    typed: Mapping[str, str],
    refusals: Mapping[str, str],
) -> str:
    states = {ask.label: _state(standing, exercise, asks, ask) for ask in asks}
    for label, state in states.items():
        state.update(typed=typed.get(label, state["typed"]), refusal=refusals.get(label, ""))
    shown, html = kept.fragments.forms.get(asks[0].label, ("", ""))
    if shown != (showing := repr((states, shared))):
        boxes = [Box(kept.questions(exercise)[label], **state) for label, state in states.items()]
        html = plain_text(get_template_attribute("answer_form.html", "answer_form")(boxes, *shared))
        kept.fragments.forms[asks[0].label] = showing, html
    return html


def _state(standing: Standing, exercise: Exercise, asks: Sequence[Ask], ask: Ask) -> dict[str, Any]:
    """The fields of a part's `Box`, but for its question."""
    label, is_open = ask.label, standing.is_open(asks)
    state = {"typed": standing.latest_typed(label), "is_open": is_open}
    if standing.is_dropped(label):
        return state | {"note": "This part has been dropped for everybody."}
    is_marked = label in standing.answers and label not in standing.overrides
    left = standing.attempts_left(label)
    attempts = f"{left or 'no'} attempt{'' if left == 1 else 's'} left"
    return state | {
        "mark": standing.marks.get(label) if is_marked else None,
        "note": " ".join(_notes(standing, exercise, asks, ask, is_open)),
        "help": url_for(".help", label=label) if standing.offers_help and is_open else "",
        "attempts": attempts if is_open or not (left or standing.is_over) else "",
    }


def _notes(
    standing: Standing, exercise: Exercise, asks: Sequence[Ask], ask: Ask, is_open: bool
) -> Iterator[str]:
    label = ask.label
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
        in_file = any(each.answers.get(label) == earlier.typed for each in standing.handed)
        which = "answer in the work that you handed in" if in_file else "earlier answer"
        yield (
            f"Your {which}, {earlier.typed}, is the one that counts, and scores {score}."
            if earlier.typed
            else "This does not count, as your earlier work scores more without it."
        )
    if override := standing.overrides.get(label):
        score = content.points_text(override.score)
        yield f"Your instructor has set this mark to {score}. {override.note}"
    if is_open and (following := standing.resting_on(exercise, asks, Status.FOLLOW_THROUGH)):
        yield f"If you change this answer, {', '.join(following)} may no longer follow from it."
