"""The Flask application: practice always, and a course if there is one."""

import logging
from collections.abc import Collection
from pathlib import Path

import jinja2
from flask import Flask, g, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import HTTPException, InternalServerError

from eigensheet.course import doctor
from eigensheet.course.assignment.time_text import duration_text, moment_text
from eigensheet.course.atomic import saving
from eigensheet.course.course import Course
from eigensheet.course.lms.grade_sync import GradeSync
from eigensheet.course.marking import attachments
from eigensheet.course.people.practice import assigned_problems
from eigensheet.errors import Conflict, InputError, StorageError
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise, Heading, Sheet
from eigensheet.tables.limits import MEGABYTE
from eigensheet.web.boxes import worth
from eigensheet.web.instructor.lookup import for_a_page
from eigensheet.web.instructor.site import add_teaching_pages
from eigensheet.web.lti import settings
from eigensheet.web.lti.launches import launch_pages
from eigensheet.web.markup import prose_html, with_maths
from eigensheet.web.practice.pages import practice_pages
from eigensheet.web.security import LARGEST_REQUEST, hide_tokens, protected, without_inline_styles
from eigensheet.web.sign_in import STAFF, csrf_field, guard
from eigensheet.web.student.home import add_student_pages

TEMPLATES = Path(__file__).parent.parent / "templates" / "web"

_SEND_AGAIN = "If you were sending an answer, send it again: it will not count twice."
_TROUBLES = {
    400: ("That was not understood", "Reload the page and try again."),
    403: ("That is not open to you", "Open your personal link to sign in."),
    404: ("There is no such page", "Check the address."),
    405: ("There is no such page", "Check the address."),
    409: ("This page is out of date", "Reload it."),
    413: ("That is too long", "Type only your final answer. No attempt was used."),
    429: ("Too many requests", "Wait a few seconds and try again. No attempt was used."),
    500: ("Something went wrong on the server", f"Tell your instructor. {_SEND_AGAIN}"),
    503: ("This is not available just now", f"Try again later. {_SEND_AGAIN}"),
}

log = logging.getLogger("eigensheet")


def create_app(course: Course | None = None, only: str | None = None) -> Flask:
    """With `only`, or a build that is served alone, a personal link opens that one assignment."""
    if course and course.config.only:
        only = course.config.only.name
    app = Flask(__name__, template_folder=TEMPLATES)
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    app.logger.addFilter(hide_tokens)
    app.jinja_options = {
        "trim_blocks": True,
        "lstrip_blocks": True,
        "undefined": jinja2.StrictUndefined,
    }
    app.jinja_env.globals.update(
        content=content,
        alone=_alone,
        csrf=csrf_field,
        in_course=course is not None and not only,
        largest_attachment=attachments.LARGEST,
    )
    app.jinja_env.filters.update(
        prose=prose_html,
        with_maths=with_maths,
        maths=lambda mathml: Markup(without_inline_styles(mathml)),
        points=content.points_text,
        worth=worth,
        moment=moment_text,
        duration=duration_text,
    )
    app.wsgi_app = protected(app.wsgi_app, course)  # type: ignore[assignment,method-assign]
    app.register_error_handler(HTTPException, _trouble)
    app.add_url_rule("/favicon.ico", "icon", lambda: app.send_static_file("icon.svg"))
    app.add_url_rule("/health", "health", lambda: _health(course))
    if course is None:
        app.register_blueprint(practice_pages(frozenset))
    else:
        _add_course(app, course, only)
    return app


def _add_course(app: Flask, course: Course, only: str | None) -> None:
    def assigned() -> Collection[str]:
        settings = (each.settings for each in course.assignments())
        return assigned_problems(settings, course.clock(), whether_open_or_not=bool(only))

    def refused(error: InputError) -> ResponseReturnValue:
        """Only staff are told the whole message, as it may quote the course's files."""
        is_staff = "person" in g and g.person.role in STAFF
        advice = for_a_page(course, str(error))
        if isinstance(error, StorageError):
            log.error("%s", error)
            advice = advice if is_staff else error.summary
            return render_template("error.html", heading=_TROUBLES[503][0], advice=advice), 503
        if not is_staff:
            log.error("%s", error)
            return _trouble(InternalServerError())
        page = render_template("teach/error.html", heading="That could not be done", advice=advice)
        return page, 409 if isinstance(error, Conflict) else 422

    def failed(error: OSError) -> ResponseReturnValue:
        try:
            with saving(course.folder):
                raise error
        except StorageError as full:
            return refused(full)

    app.extensions.update(course=course, chore=GradeSync(course).run)
    guard(app, course, by_cookie=not only)
    app.register_blueprint(practice_pages(assigned))
    app.register_blueprint(practice_pages(assigned, course.record))
    add_student_pages(app, course, only)
    add_teaching_pages(app, course, only)
    app.register_blueprint(launch_pages(course))
    app.register_blueprint(settings.pages)
    app.register_error_handler(InputError, refused)
    app.register_error_handler(OSError, failed)


def _health(course: Course | None) -> ResponseReturnValue:
    """For a monitor or a load balancer. It fails whenever an answer could not be kept."""
    try:
        if course:
            doctor.check_health(course)
    except StorageError as error:
        return {"status": error.summary}, 503
    except OSError as error:
        return {"status": f"The course's folder cannot be written ({error.strerror})."}, 503
    return {"status": "ok"}


def _trouble(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    heading, advice = _TROUBLES.get(status, _TROUBLES[400])
    if status in (403, 404, 409, 503) and error.description != type(error).description:
        advice = str(error.description)
    if status == 413 and (limit := request.max_content_length or 0) > LARGEST_REQUEST:
        heading = "That is too large"
        advice = f"The limit here is {limit / MEGABYTE:.3g} MB. Nothing was changed."
    if status == 500 and "person" in g and g.person.role in STAFF:
        advice = "The server's log says what. Run `eigensheet doctor` on the course's folder."
    page = render_template("error.html", heading=heading, advice=advice)
    return page, status, error.get_headers()


def _alone(exercise: Exercise) -> Sheet:
    """Return a sheet of this one problem, for the notes that depend on its units and parts."""
    return Sheet(Heading(""), "", "", (exercise,))
