"""A student's sheet: at /my/a/<name>, and at /s/<token> where one assignment is served alone."""

import io
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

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
from eigensheet.course.marking import attachments, attempts, timed
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.help import Helper, take_help
from eigensheet.errors import InputError, StorageError
from eigensheet.grader.answers.written import LONGEST
from eigensheet.sheets import content
from eigensheet.sheets.model import Sheet
from eigensheet.tutor.animation import animation
from eigensheet.web.attachments import as_download, as_picture
from eigensheet.web.boxes import reading_of
from eigensheet.web.security import LARGEST_REQUEST
from eigensheet.web.sign_in import Role, admits
from eigensheet.web.student.sheet_page import sheet_page

typesetting = threading.Lock()  # there is one compiler

REISSUED = "Your sheet has been changed since you opened it. Reload it, and send this again."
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
    if not (found and found.settings.is_visible_to(g.person.id, course.clock())):
        abort(404, NOT_OPEN)
    if found.built.is_outdated:
        background.catch_up(course, found)
        found = course.assignment(g.name)
    if g.person.id not in found.built.names:
        background.catch_up(course, found)
        job = background.jobs_of(course, g.name).latest()
        if g.person.id not in (found := course.assignment(g.name)).built.names:
            if not (job and job.is_going):
                abort(
                    503, "Your sheet could not be made. Tell your instructor, whose page says why."
                )
            heading, advice = "Your sheet is being made", "It will open here in a moment."
            page = render_template("error.html", heading=heading, advice=advice)
            abort(make_response(page, 202, {"Refresh": "2"}))
    return found


def open_questions(course: Course) -> CourseAssignment:
    """Do as `open_assignment` does, for a page that could give hidden questions away."""
    found = open_assignment(course)
    settings = found.settings
    may_hide = settings.time_limit or settings.is_external or settings.heading.is_exam
    if may_hide and not (evaluation := found.evaluate(g.person.id)).shows_questions:
        abort(403, evaluation.why_shut)
    return found


def add_sheet_pages(pages: Blueprint, course: Course) -> None:
    """Add the pages of the student who is signed in. No address or form can name another."""

    @pages.get("")
    @admits(Role.STUDENT)
    def sheet() -> ResponseReturnValue:
        assignment = open_assignment(course)
        if not (evaluation := assignment.evaluate(g.person.id)).shows_questions:
            return render_template(
                "cover.html", evaluation=evaluation, points=assignment.built.points
            )
        return sheet_page(assignment, evaluation, {}, {})

    @pages.post("/start")
    @admits(Role.STUDENT)
    def start() -> ResponseReturnValue:
        assignment = open_assignment(course)
        with _refusing():
            timed.start(assignment, g.person.id, course.clock())
        return redirect(url_for(".sheet"), 303)

    @pages.post("/drafts")
    @admits(Role.STUDENT, largest=8 * LARGEST_REQUEST)
    def drafts() -> ResponseReturnValue:
        """Keep what is in the boxes, and say how many seconds are left."""
        assignment, id, now = open_questions(course), g.person.id, course.clock()
        with _refusing():
            timed.save_drafts(assignment, id, _by_present_label(assignment, request.form), now)
        timer = assignment.evaluate(id).timer
        is_current = request.form["sheet"] == assignment.sheet(id).code
        return {"left": (timer.ends - now).total_seconds() if timer else 0, "current": is_current}

    @pages.post("")
    @admits(Role.STUDENT)
    def submit() -> ResponseReturnValue:
        return take_answers(has_files=False)

    @pages.route("/written", methods=["GET", "POST"])
    @admits(Role.STUDENT, largest=attachments.LARGEST)
    def write() -> ResponseReturnValue:
        if request.method == "GET":
            return redirect(url_for(".sheet"))
        return take_answers(has_files=True)

    @pages.get("/attachment/<id>")
    @admits(Role.STUDENT)
    def attachment(id: str) -> ResponseReturnValue:
        assignment = open_questions(course)
        return as_download(assignment, assignment.evaluate(g.person.id), id)

    @pages.get("/attachment/<id>/picture.jpg")
    @admits(Role.STUDENT)
    def attachment_picture(id: str) -> ResponseReturnValue:
        assignment = open_questions(course)
        return as_picture(attachments.picture(assignment, assignment.evaluate(g.person.id), id))

    def take_answers(has_files: bool) -> ResponseReturnValue:
        assignment, id, form = open_questions(course), g.person.id, request.form
        sheet = assignment.sheet(id)
        if form["sheet"] != sheet.code:
            abort(409, REISSUED)
        exercise, asks = _find(sheet, form["part"])
        typed = {ask.label: form.get(ask.label, "") for ask in asks}
        try:
            warned_of = form.get("penalty", 0.0, type=float)
            now, label = course.clock(), asks[0].label
            if label in sheet.written:
                sent = request.files.getlist("files") if has_files else []
                files = [(each.filename, each.stream) for each in sent if each.filename]
                attachments.submit_written(
                    assignment, id, label, typed[label], files, form.getlist("remove"),
                    now=now, warned_of=warned_of, seen=form.get("was"),
                )  # fmt: skip
                evaluation = assignment.evaluate(id)
            else:
                evaluation = attempts.submit(assignment, id, typed, now, warned_of)
        except attempts.Refused as refusal:
            timed.keep_late(assignment, id, typed, course.clock())
            evaluation = assignment.evaluate(id)
            label, words = asks[0].label, typed[asks[0].label].strip()
            if label in sheet.written and words and not evaluation.is_open(asks):
                # The box goes back to what counts, so this is their only copy.
                refusal.causes[label] += f" You had typed: “{words[:LONGEST]}”"
            typed = typed if evaluation.is_open(asks) else {}
            status = 422 if isinstance(refusal, attempts.Unreadable) else 409
            return sheet_page(assignment, evaluation, typed, refusal.causes), status
        if "in_place" in form:  # the page's script takes the marks from the reply itself
            seen = form.get("in_place", -1, type=int)
            # If anything else has happened since the page was set, the whole of it is sent.
            news = [event for event in evaluation.history.events if event.seq > seen]
            is_all = len({each.action for each in news}) == 1 and news[0].arrived == now
            return sheet_page(assignment, evaluation, {}, {}, exercise if is_all else None)
        return redirect(url_for(".sheet", _anchor=f"part-{asks[-1].label}"), 303)

    @pages.post("/reading")
    @admits(Role.STUDENT)
    def reading() -> ResponseReturnValue:
        assignment, label = open_questions(course), request.form["label"]
        exercise, asks = _find(assignment.sheet(g.person.id), label)
        part = next(ask.part for ask in asks if ask.label == label)
        policy = assignment.settings.policy(benefit_of_doubt=False)
        return reading_of(exercise.variant, part, request.form["typed"], policy)

    @pages.route("/help/<label>", methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def help(label: str) -> ResponseReturnValue:
        assignment, refusal = open_questions(course), ""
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
        evaluation = open_questions(course).evaluate(g.person.id)
        for exercise in evaluation.sheet.exercises:
            if exercise.number == number and evaluation.shows_motion(exercise):
                return animation(exercise.variant) or abort(404)
        abort(404)

    @pages.get("/sheet.pdf")
    @admits(Role.STUDENT)
    def pdf() -> ResponseReturnValue:
        assignment = open_questions(course)
        with typesetting:
            data = downloads.sheet_pdf(course, assignment, g.person.id)
        name = f"{assignment.built.file_name(g.person.id)}.pdf"
        return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except StorageError:
        raise
    except InputError as error:
        abort(409, str(error))


def _by_present_label(assignment: CourseAssignment, form: Mapping[str, str]) -> Mapping[str, str]:
    """A quiz may be corrected while it is being sat, and an open page still has the old labels."""
    built, code = assignment.built, form["sheet"]
    if code == built.sheet_codes[g.person.id]:
        return form
    if built.earlier_sheets.get(code, [""])[0] != g.person.id:
        abort(409, REISSUED)
    return {now: form[label] for label, now in built.present_labels(code).items() if label in form}


def _find(sheet: Sheet, label: str) -> attempts.Group:
    """Return the problem that has this label, and the parts that are answered along with it."""
    return next(attempts.groups_with(sheet, {label: None}), None) or abort(400)
