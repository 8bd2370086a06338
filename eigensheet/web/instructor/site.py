"""Put together the staff's pages."""

from collections.abc import Callable

from flask import Blueprint, Flask, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course.course import Course
from eigensheet.course.gradebook.table import rounded_percent
from eigensheet.course.record import links
from eigensheet.web.instructor import (
    assignment,
    desk,
    editor,
    gradebook,
    home,
    marking,
    people,
    problems,
    work,
)
from eigensheet.web.instructor.lookup import assignment_of, for_a_page, for_instructors, student_in
from eigensheet.web.sign_in import Role, sign_in_by_link

# A build that is served alone has no course.toml, roster or problems of its own to change.
_NEED_A_COURSE = "editor", "problems", "lms", "lti", "gradebook", "people", "teach", "my", "learn"


def add_teaching_pages(app: Flask, course: Course, only: str | None) -> None:
    app.jinja_env.globals.update(course=course, may_change=lambda: g.person.role is Role.INSTRUCTOR)
    app.jinja_env.filters.update(
        plain=lambda message: for_a_page(course, message),
        percent=lambda share, places=0: f"{rounded_percent(share, places):.{places}f}%",
        count=lambda number, noun: f"{number:,} {noun}{'' if number == 1 else 's'}",
    )
    for module in (home, people, editor, problems, assignment, desk, gradebook):
        app.register_blueprint(module.pages, url_prefix="/teach")
    app.register_blueprint(marking.pages, url_prefix=f"/teach{marking.pages.url_prefix}")
    if only:
        app.register_blueprint(_by_link(course, only))
    if only and course.is_lone:

        @app.before_request
        def keep_to_one_assignment() -> ResponseReturnValue | None:
            if request.endpoint == "teach.home":
                return redirect(url_for("assignment.overview", name=only))
            return abort(404) if request.blueprint in _NEED_A_COURSE else None


def _by_link(course: Course, name: str) -> Blueprint:
    """Where one assignment is served alone, the instructor's link opens its pages directly."""
    pages = Blueprint("by_link", __name__, url_prefix="/i/<token>")
    sign_in_by_link(pages, name)
    views: dict[str, Callable[[str], ResponseReturnValue]] = {
        "": assignment.overview,
        "/report": assignment.report,
        "/student": work.student,
    }
    for path, view in views.items():
        pages.add_url_rule(path, view.__name__, view, defaults={"name": name})

    @pages.post("/student")
    @for_instructors
    def replace_link() -> ResponseReturnValue:
        links.replace_link(course.record, id := student_in(assignment_of(name)))
        return redirect(url_for(".student", id=id), 303)

    return pages
