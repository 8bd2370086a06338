"""One student's work on one assignment, and what the staff can grant them."""

import io
from base64 import b64encode

from flask import Response, g, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course.authoring import releasing
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.gradebook.cells import Column
from eigensheet.course.marking import desk, dropped_files, explaining
from eigensheet.course.marking.limited_reading import show_upload
from eigensheet.course.record import links
from eigensheet.sheets.preview import Preview, preview
from eigensheet.web.instructor.assignment import pages
from eigensheet.web.instructor.lookup import (
    assignment_of,
    course,
    done,
    for_instructors,
    for_staff,
    student_in,
    what_counts,
)
from eigensheet.web.student.pages import typesetting


@pages.get("/a/<name>/student")
@for_staff
def student(name: str) -> str:
    assignment = assignment_of(name)
    evaluation = assignment.evaluate(id := student_in(assignment))
    names = course().config.names
    order = [each for each in assignment.built.names if each in names or each == id]
    order = [each for each in order if assignment.settings.is_set_for(each) or each == id]
    at = order.index(id)
    return render_template(
        "teach/student.html",
        place=(at + 1, len(order)),
        previous=order[at - 1] if at else None,
        following=next(iter(order[at + 1 :]), None),
        typeset=_typeset(evaluation),
        files=[] if evaluation.assessment.paper else dropped_files.files_of(assignment, evaluation),
        outside_text=desk.outside_text,
        name=name,
        evaluation=evaluation,
        timeline=explaining.timeline(evaluation, assignment.shared()),
        explaining=explaining,
        built=assignment.built,
        is_missed=evaluation.score is None and Column(assignment, evaluation.now).is_missed(id),
        what_counts=what_counts(assignment, id),
        extension=releasing.extension_of(assignment.settings, id),
    )


@pages.get("/a/<name>/solution.pdf")
@for_staff
def solution(name: str) -> Response:
    from eigensheet.sheets.typst_pdf import solution_pdf

    assignment = assignment_of(name)
    id = student_in(assignment)
    with typesetting:
        data = io.BytesIO(solution_pdf(assignment.sheet(id)))
    return send_file(
        data, as_attachment=True, download_name=f"{assignment.built.file_name(id)}.pdf"
    )


@pages.post("/a/<name>/extension")
@for_instructors
def extend(name: str) -> ResponseReturnValue:
    assignment, until = assignment_of(name), request.form["until"].strip()
    id = student_in(assignment)
    releasing.extend(assignment, id, until, g.person.name, request.form.get("was"))
    told = "The extension is granted." if until else "They now have the class's date."
    return done(told, ".student", name=name, id=id)


@pages.post("/a/<name>/attempt")
@for_instructors
def grant_attempt(name: str) -> ResponseReturnValue:
    assignment, label = assignment_of(name), request.form["label"]
    id = student_in(assignment)
    desk.decide(assignment, g.person.name, lambda: [desk.another_attempt(assignment, id, label)])
    shut = (
        " It has closed for them, so they need an extension too." * assignment.evaluate(id).is_over
    )
    return done(f"They have another attempt.{shut}", ".student", name=name, id=id)


@pages.post("/a/<name>/link")
@for_instructors
def replace_link(name: str) -> ResponseReturnValue:
    links.replace_link(course().record, id := student_in(assignment_of(name)))
    return done(
        "The old link no longer works. Send them the new one.", ".student", name=name, id=id
    )


@pages.post("/a/<name>/time")
@for_instructors
def grant_time(name: str) -> ResponseReturnValue:
    assignment, minutes = assignment_of(name), request.form.get("minutes", 0.0, type=float)
    id = student_in(assignment)
    desk.decide(
        assignment, g.person.name, lambda: [desk.more_time(assignment.evaluate(id), minutes)]
    )
    return done("Their clock now runs until the time below.", ".student", name=name, id=id)


@pages.get("/a/<name>/submission/shown")
@for_staff
def shown(name: str) -> str:
    assignment = assignment_of(name)
    whose = student_in(assignment) if "id" in request.args else ""
    file = dropped_files.find(assignment, request.args["file"], whose).what
    found = show_upload(assignment.uploads.path(file), file.name, request.args.get("within", ""))
    pictures = [b64encode(each).decode() for each in found.pictures]
    return render_template("teach/shown.html", shown=found, pictures=pictures)


def _typeset(evaluation: Evaluation) -> dict[str, Preview]:
    """Return each answer that counts as it was read, by its label."""
    policy, marks = evaluation.assignment.policy(benefit_of_doubt=True), evaluation.parts
    return {
        ask.label: preview(each.variant, ask.part, typed, policy)
        for each in evaluation.sheet.exercises
        for ask in each.asks
        if ask.label in marks and (typed := marks[ask.label].typed)
    }
