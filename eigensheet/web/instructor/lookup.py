"""What the staff's pages look up from an address or a form."""

import os
import re
from pathlib import Path

from flask import (
    Response,
    abort,
    current_app,
    flash,
    make_response,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.course import Course
from eigensheet.course.gradebook import resits
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.web.instructor.overview import title_of
from eigensheet.web.sign_in import STAFF, Role, admits

for_staff = admits(*STAFF)
for_instructors = admits(Role.INSTRUCTOR)

_FOR_A_PAGE = {
    r"(?:with )?--id-column and --name-column|with --(?:id|name)-column": "on the roster's page",
    r"with --gradebook-column": "as the LMS's column",
    r"(?:with )?--day-first or --month-first": "in the course's settings",
    r"build again with --reissue": "issue new sheets",
    r"^\S+\.(?:toml|md): somebody": "Somebody",
    r"are not in print\.pdf": "are not in the print file",
    r"Put the right id in\.": "Say whose it is, or leave it if they have been withdrawn.",
}


def course() -> Course:
    found: Course = current_app.extensions["course"]
    return found


def paths_of(name: str) -> AssignmentPaths:
    config = course().config
    if paths := config.assignment(name):
        return paths
    for removed in (each for each in config.assignments(with_removed=True) if each.name == name):
        page = render_template("teach/removed.html", name=name, title=title_of(removed))
        abort(make_response(page, 404))
    abort(404)


def assignment_of(name: str) -> CourseAssignment:
    return course().assignment(paths_of(name).name)


def student_in(assignment: CourseAssignment) -> str:
    # An id may hold a slash, so it is no part of the path.
    id = request.values["id"]
    return id if id in assignment.built.names else abort(404)


def what_counts(assignment: CourseAssignment, student_id: str) -> str:
    return resits.what_counts(assignment, student_id, course().assignments())


def done(message: str, endpoint: str, **values: str | None) -> ResponseReturnValue:
    if message:
        flash(message[:600])
    return redirect(url_for(endpoint, **values), 303)  # type: ignore[arg-type]


def download(path: Path, name: str = "") -> Response:
    """Send a file to be saved. It is never shown in the page's origin, as it may be an upload."""
    if not path.is_file():
        abort(404)
    kind = "application/octet-stream"
    return send_file(path, kind, as_attachment=True, download_name=name or path.name)


def for_a_page(served: Course, message: str) -> str:
    """Return a message of the library's, less the server's paths and the command line's flags."""
    message = message.replace(f"{served.folder}{os.sep}", "").replace(f"{served.folder}: ", "")
    for pattern, words in _FOR_A_PAGE.items():
        message = re.sub(pattern, words, message)
    return message
