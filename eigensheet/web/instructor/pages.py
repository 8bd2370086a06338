"""The instructor's pages, at /i/<token>: progress, each student's attempts, and the report."""

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from eigensheet.web.classroom import Classroom
from eigensheet.web.link_access import Door
from eigensheet.web.security import standalone


def instructor_pages(classroom: Classroom, door: Door) -> Blueprint:
    pages = Blueprint("instructor", __name__, url_prefix="/i/<token>")
    door.guard(pages, for_instructor=True)

    def student_id() -> str:
        # An id may hold a slash, so it is no part of the path.
        if request.args["id"] not in classroom.edition().course.names:
            abort(404)
        return request.args["id"]

    @pages.get("")
    def progress() -> str:
        edition, histories = classroom.edition(), classroom.store.histories()
        course, now = edition.course, classroom.clock()
        started = {
            id: edition.standing(edition.sheet(id), histories[id, code], now)
            for id, code in course.sheet_codes.items()
            if (id, code) in histories
        }
        return render_template(
            "progress.html",
            course=course,
            listed=[id for id in course.names if id in started or id not in course.left],
            started=started,
            reissued={id for id, code in histories if course.sheet_codes.get(id, code) != code},
        )

    @pages.get("/report")
    def report() -> Response:
        from eigensheet.course.grading.report import class_report

        course = classroom.edition().course
        return standalone(class_report(course, classroom.store.batch(course).submissions))

    @pages.get("/student")
    def student() -> str:
        id, edition = student_id(), classroom.edition()
        token = edition.links.students[id]
        path = url_for("student.sheet", token=token)
        return render_template(
            "student.html",
            standing=classroom.standing(id),
            path=path if classroom.store.holder(token) == id else None,
            link=edition.links.link(id),
        )

    @pages.post("/student")
    def replace_link() -> ResponseReturnValue:
        classroom.replace_link(student_id())
        return redirect(url_for(".student", id=student_id(), replaced=1), 303)

    return pages
