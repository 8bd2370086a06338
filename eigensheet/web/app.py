"""The Flask application: practice always, and a course or one assignment if there is one."""

import logging
from collections.abc import Iterable
from datetime import datetime, tzinfo
from pathlib import Path

import jinja2
import sqlalchemy as sa
from flask import Flask, g, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, InternalServerError, ServiceUnavailable

from eigensheet.course.assignment.assignment_file import date_text
from eigensheet.course.term.editing import Conflict
from eigensheet.course.term.folder import is_term
from eigensheet.errors import InputError
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise, Heading, Sheet
from eigensheet.tables.limits import MEGABYTE
from eigensheet.web.campus import Campus
from eigensheet.web.classroom import Classroom
from eigensheet.web.instructor.lookup import for_a_page
from eigensheet.web.instructor.pages import instructor_pages
from eigensheet.web.instructor.site import add_teaching_pages
from eigensheet.web.link_access import Door
from eigensheet.web.lti import settings
from eigensheet.web.lti.courier import Courier
from eigensheet.web.lti.launches import launch_pages
from eigensheet.web.markup import prose_html
from eigensheet.web.practice.pages import practice_pages
from eigensheet.web.security import LARGEST_REQUEST, hide_tokens, protect
from eigensheet.web.sign_in import STAFF, csrf_field, guard
from eigensheet.web.student.home import assignment_pages, home_page
from eigensheet.web.student.pages import student_pages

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
    503: ("The database is not answering", f"Try again in a minute. {_SEND_AGAIN}"),
}

log = logging.getLogger("eigensheet.web")


def create_app(classroom: Classroom | None = None) -> Flask:
    app = _bare_app(in_course=False)
    app.register_blueprint(practice_pages(classroom.assigned if classroom else frozenset))
    if classroom:
        door = Door(classroom)
        app.register_blueprint(student_pages(classroom, door))
        app.register_blueprint(instructor_pages(classroom, door))
    app.add_url_rule("/health", "health", lambda: _health([classroom] if classroom else []))
    return app


def create_course_app(campus: Campus) -> Flask:
    app = _bare_app(in_course=True)
    guard(app, campus)
    app.register_blueprint(practice_pages(campus.assigned))
    app.register_blueprint(practice_pages(campus.assigned, lambda: campus.term))
    app.register_blueprint(home_page(campus))
    app.register_blueprint(assignment_pages(campus))
    add_teaching_pages(app, campus)
    app.register_blueprint(launch_pages(campus))
    app.register_blueprint(settings.pages)
    app.extensions["chore"] = Courier(campus).run

    def health() -> ResponseReturnValue:
        return _health([room for _, room in campus.classrooms()], is_term(campus.folder))

    def refused(error: InputError) -> ResponseReturnValue:
        """Only staff are told why: a message may quote the course's files."""
        if "person" not in g or g.person.role not in STAFF:
            log.error("%s", error)
            return _trouble(InternalServerError())
        advice = for_a_page(campus, str(error))
        page = render_template("teach/error.html", heading="That could not be done", advice=advice)
        return page, 409 if isinstance(error, Conflict) else 422

    app.add_url_rule("/health", "health", health)
    app.register_error_handler(InputError, refused)
    return app


def _bare_app(in_course: bool) -> Flask:
    app = Flask(__name__, template_folder=TEMPLATES)
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    app.logger.addFilter(hide_tokens)
    app.jinja_options = {
        "trim_blocks": True,
        "lstrip_blocks": True,
        "undefined": jinja2.StrictUndefined,
    }
    app.jinja_env.globals.update(
        content=content, alone=_alone, csrf=csrf_field, in_course=in_course
    )
    app.jinja_env.filters.update(
        prose=prose_html, points=content.points_text, worth=_worth, moment=_moment
    )
    app.after_request(protect)
    app.register_error_handler(HTTPException, _trouble)
    app.register_error_handler(sa.exc.OperationalError, _database_down)
    app.register_error_handler(sa.exc.TimeoutError, _database_down)
    app.add_url_rule("/favicon.ico", "icon", lambda: app.send_static_file("icon.svg"))
    return app


def _health(classrooms: Iterable[Classroom], has_folder: bool = True) -> ResponseReturnValue:
    """For a monitor or a load balancer. It fails with the database, or the folder."""
    for classroom in classrooms:
        classroom.store.is_known()
    return ({"status": "ok"}, 200) if has_folder else ({"status": "no folder"}, 503)


def _trouble(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    heading, advice = _TROUBLES.get(status, _TROUBLES[400])
    if status in (403, 404, 409) and error.description != type(error).description:
        advice = str(error.description)
    if status == 413 and (limit := request.max_content_length or 0) > LARGEST_REQUEST:
        heading = "That is too large"
        advice = f"The limit here is {limit / MEGABYTE:.3g} MB. Nothing was changed."
    page = render_template("error.html", heading=heading, advice=advice)
    return page, status, error.get_headers()


def _database_down(error: sa.exc.SQLAlchemyError) -> ResponseReturnValue:
    log.error("The database failed: %s", getattr(error, "orig", error))
    return _trouble(ServiceUnavailable())


def _alone(exercise: Exercise) -> Sheet:
    """A sheet of this one problem, for the notes that depend on its units and parts."""
    return Sheet(Heading(""), "", "", (exercise,))


def _worth(points: float) -> str:
    return f"{content.points_text(points)} point{'' if points == 1 else 's'}"


def _moment(moment: datetime, zone: tzinfo | None) -> str:
    local = moment.astimezone(zone)
    return f"{date_text(local)} {local:%Z}"
