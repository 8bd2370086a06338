"""What the staff's pages of a course look up from an address or a form."""

import os
import re
from pathlib import Path

from flask import Response, abort, current_app, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course.term.folder import Slot
from eigensheet.errors import InputError
from eigensheet.web.campus import Campus
from eigensheet.web.classroom import Classroom
from eigensheet.web.sign_in import STAFF, Role, admits

for_staff = admits(*STAFF)
for_instructors = admits(Role.INSTRUCTOR)

_FLAGS = {
    r"(?:with )?--id-column and --name-column|with --(?:id|name)-column": "on the roster's page",
    r"with --gradebook-column": "as the LMS's column",
    r"(?:with )?--day-first or --month-first": "in the course's settings",
    r"with --reissue": "from its page",
}


def campus() -> Campus:
    found: Campus = current_app.extensions["campus"]
    return found


def slot_of(name: str) -> Slot:
    return campus().term.slot(name) or abort(404)


def room_of(name: str) -> Classroom:
    if room := campus().classroom(slot_of(name)):
        return room
    raise InputError("Build the sheets first.")


def student_in(room: Classroom) -> str:
    # An id may hold a slash, so it is no part of the path.
    id = request.values["id"]
    return id if id in room.edition().course.names else abort(404)


def done(message: str, endpoint: str, **values: str | None) -> ResponseReturnValue:
    if message:
        flash(message[:600])
    return redirect(url_for(endpoint, **values), 303)  # type: ignore[arg-type]


def download(path: Path, name: str = "") -> Response:
    """Never shown in the page's origin, as it may be an upload."""
    if not path.is_file():
        abort(404)
    kind = "application/octet-stream"
    return send_file(path, kind, as_attachment=True, download_name=name or path.name)


def for_a_page(served: Campus, message: str) -> str:
    """A message of the library's, less the server's paths and the command line's flags."""
    message = message.replace(f"{served.folder}{os.sep}", "")
    for flag, words in _FLAGS.items():
        message = re.sub(flag, words, message)
    return message
