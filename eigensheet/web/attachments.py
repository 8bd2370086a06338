"""Send an attachment in a way that lets nothing in it run."""

import io
from pathlib import PurePosixPath

from flask import Response, abort, send_file

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.marking import attachments
from eigensheet.course.marking.course_assignment import CourseAssignment


def as_picture(jpeg: bytes | None) -> Response:
    return send_file(io.BytesIO(jpeg or abort(404)), "image/jpeg")


def as_download(
    assignment: CourseAssignment, evaluation: Evaluation, id: str, is_anonymous: bool = False
) -> Response:
    data = attachments.original(assignment, evaluation, id) or abort(404)
    name = evaluation.history.attached[id].name
    name = f"{id}{PurePosixPath(name).suffix}" if is_anonymous else name
    kind = "application/octet-stream"
    return send_file(io.BytesIO(data), kind, as_attachment=True, download_name=name)
