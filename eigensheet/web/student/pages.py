"""A student's sheet: at /my/a/<name>, and at /s/<token> where one assignment is served alone."""

import io
import threading

from flask import (
    Blueprint,
    abort,
    g,
    make_response,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from eigensheet.course import background, downloads
from eigensheet.course.course import Course
from eigensheet.course.marking import attempts
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.help import Helper, take_help
from eigensheet.errors import InputError, StorageError
from eigensheet.sheets import content
from eigensheet.sheets.model import Sheet
from eigensheet.tutor.animation import animation
from eigensheet.web.boxes import reading_of
from eigensheet.web.sign_in import Role, admits
from eigensheet.web.student.sheet_page import sheet_page

typesetting = threading.Lock()  # there is one compiler

REISSUED = "Your sheet has been issued afresh since you opened it. Reload it for the new numbers."
NOT_OPEN = "This assignment is not open."
_UNAVAILABLE = "This assignment cannot be opened just now. Your work is safe. Tell your instructor."


def open_assignment(course: Course) -> CourseAssignment:
    """Return the assignment `g.name`, if this student may see it. A newcomer's sheet is issued."""
    try:
        found = course.find(g.name)
    except StorageError:
        raise
    except InputError:  # its message may quote the assignment's file
        abort(503, _UNAVAILABLE)
    if not (found and found.settings.is_published(course.clock())):
        abort(404, NOT_OPEN)
    if g.person.id not in found.built.names:
        background.catch_up(course, found)
        job = background.jobs_of(course, g.name).latest()
        if g.person.id not in (found := course.assignment(g.name)).built.names:
            if not (job and job.is_going):
                abort(
                    409, "Your sheet could not be made. Tell your instructor, whose page says why."
                )
            heading, advice = "Your sheet is being made", "It will open here in a moment."
            page = render_template("error.html", heading=heading, advice=advice)
            abort(make_response(page, 202, {"Refresh": "2"}))
    return found


def add_sheet_pages(pages: Blueprint, course: Course) -> None:
    """Add the pages of the student who is signed in. No address or form can name another."""

    @pages.get("")
    @admits(Role.STUDENT)
    def sheet() -> bytes:
        assignment = open_assignment(course)
        return sheet_page(assignment, assignment.evaluate(g.person.id), {}, {})

    @pages.post("")
    @admits(Role.STUDENT)
    def submit() -> ResponseReturnValue:
        assignment, id, form = open_assignment(course), g.person.id, request.form
        sheet = assignment.sheet(id)
        if form["sheet"] != sheet.code:
            abort(409, REISSUED)
        exercise, asks = _find(sheet, form["part"])
        typed = {ask.label: form.get(ask.label, "") for ask in asks}
        try:
            warned_of = form.get("penalty", 0.0, type=float)
            evaluation = attempts.submit(assignment, id, typed, now := course.clock(), warned_of)
        except attempts.Refused as refusal:
            evaluation = assignment.evaluate(id)
            typed = typed if evaluation.is_open(asks) else {}
            status = 422 if isinstance(refusal, attempts.Unreadable) else 409
            return sheet_page(assignment, evaluation, typed, refusal.causes), status
        if "in_place" in form:  # the page's script takes the marks from the reply itself
            seen = form.get("in_place", -1, type=int)
            # If anything else has happened since the page was set, the whole of it is sent.
            news = [event for event in evaluation.history.events if event.seq > seen]
            is_all = [each.arrived for each in news] == [now]
            return sheet_page(assignment, evaluation, {}, {}, exercise if is_all else None)
        return redirect(url_for(".sheet", _anchor=f"part-{asks[-1].label}"), 303)

    @pages.post("/reading")
    @admits(Role.STUDENT)
    def reading() -> ResponseReturnValue:
        assignment, label = open_assignment(course), request.form["label"]
        exercise, asks = _find(assignment.sheet(g.person.id), label)
        part = next(ask.part for ask in asks if ask.label == label)
        policy = assignment.settings.policy(benefit_of_doubt=False)
        return reading_of(exercise.variant, part, request.form["typed"], policy)

    @pages.route("/help/<label>", methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def help(label: str) -> ResponseReturnValue:
        assignment, refusal = open_assignment(course), ""
        if not (evaluation := assignment.evaluate(g.person.id)).offers_help:
            abort(404, "This assignment offers no hints.")
        exercise, asks = _find(evaluation.sheet, label)
        helper = Helper(evaluation, exercise, next(ask for ask in asks if ask.label == label))
        if request.method == "POST":
            if request.form["sheet"] != evaluation.sheet.code:
                abort(409, REISSUED)
            if not (refusal := take_help(assignment, helper, request.form)):
                return redirect(url_for(".help", label=label), 303)
        return render_template(
            "help.html",
            exercise=exercise,
            question=content.question(exercise, label),
            shown_label=label,
            mark=evaluation.shown_marks.get(label),
            help=helper.page(refusal),
            back=url_for(".sheet"),
            posts_back=False,
        )

    @pages.get("/motion/<int:number>")
    @admits(Role.STUDENT)
    def motion(number: int) -> ResponseReturnValue:
        evaluation = open_assignment(course).evaluate(g.person.id)
        for exercise in evaluation.sheet.exercises:
            if exercise.number == number and evaluation.shows_motion(exercise):
                return animation(exercise.variant) or abort(404)
        abort(404)

    @pages.get("/sheet.pdf")
    @admits(Role.STUDENT)
    def pdf() -> ResponseReturnValue:
        assignment = open_assignment(course)
        with typesetting:
            data = downloads.sheet_pdf(course, assignment, g.person.id)
        name = f"{assignment.built.file_name(g.person.id)}.pdf"
        return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


def _find(sheet: Sheet, label: str) -> attempts.Group:
    """Return the problem that has this label, and the parts that are answered along with it."""
    return next(attempts.groups_with(sheet, {label: None}), None) or abort(400)
