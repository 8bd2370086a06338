"""The term's gradebook, and what the class finds hard."""

import io
from collections.abc import Iterator
from functools import cache
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, abort, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from eigensheet.course import background
from eigensheet.course.assignment import editing
from eigensheet.course.gradebook.table import Gradebook
from eigensheet.course.marking import desk
from eigensheet.course.people import practice
from eigensheet.errors import InputError
from eigensheet.lms.students import Format
from eigensheet.sheets.content import points_text
from eigensheet.web.instructor.lookup import course, done, for_instructors, for_staff

pages = Blueprint("gradebook", __name__)


@pages.get("/gradebook")
@for_staff
def table() -> str:
    gradebook, config = _gradebook(), course().config
    return render_template(
        "teach/gradebook.html",
        gradebook=gradebook,
        rows=Markup("".join(_rows(gradebook))),
        vanished=course().vanished(),
        unknown=sorted(
            config.gradebook.weights.keys() - {paths.name for paths in config.assignments()}
        ),
        version=editing.config_version(config),
    )


@pages.get("/practice")
@for_staff
def practised() -> str:
    return render_template(
        "teach/practice.html", totals=practice.totals(course().record, course().config.names)
    )


@pages.post("/gradebook")
@for_instructors
def weigh() -> ResponseReturnValue:
    config, form = course().config, request.form
    changes: dict[tuple[str, ...], Any] = {("gradebook", "drop_lowest"): _number(form["drop"])}
    for paths in config.assignments():
        if (text := form.get(f"weight-{paths.name}")) is not None:
            weight = _number(text)
            changes["gradebook", "weights", paths.name] = None if weight == 1 else weight
    editing.change_config(config, changes, form["version"])
    return done("The totals are worked out afresh.", ".table")


@pages.get("/gradebook/export")
@for_instructors
def export() -> ResponseReturnValue:
    """What to know before uploading comes first, and then the file."""
    (gradebook := _gradebook()).check()
    name, format = request.args.get("a", ""), request.args.get("format", Format.PLAIN.value)
    if format not in list(Format):
        abort(400)
    with TemporaryDirectory() as scratch:
        if format == Format.PLAIN:
            gradebook.write_table(path := Path(scratch, "gradebook.csv"))
        else:
            heading = request.args.get("column", "").strip()
            written = gradebook.write_for_lms(Path(scratch), name, Format(format), heading)
            if "download" not in request.args:
                waiting = any(
                    desk.waiting(c.assignment) for c in gradebook.columns if name in ("", c.name)
                )
                return render_template("teach/export.html", notes=written.notes, waiting=waiting)
            path = written.paths[0]
        data = io.BytesIO(path.read_bytes())
    file_name = f"{name}-{path.name}" if name and format != Format.PLAIN else path.name
    return send_file(data, as_attachment=True, download_name=file_name)


def _gradebook() -> Gradebook:
    for assignment in list(course().assignments()):
        background.catch_up(course(), assignment)
    return course().gradebook()


def _rows(gradebook: Gradebook) -> Iterator[str]:
    """Set the table's body. A template would take far longer over a term's many thousand cells."""
    points = cache(points_text)
    pages = [escape(url_for("assignment.student", name=each.name)) for each in gradebook.columns]
    for line in gradebook.lines():
        id, name = line.student_id, gradebook.config.names[line.student_id]
        yield f'<tr><th scope="row"><bdi>{escape(name or id)}</bdi> '
        yield f'<span class="small-print roomy">{escape(id)}</span></th>'
        query = urlencode({"id": id})
        for column, page in zip(gradebook.columns, pages, strict=True):
            if (share := column.shares.get(id)) is not None:
                cell, text = f'<td class="heat-{int(share * 3.99)}">', points(share * column.most)
            elif column.name in line.pending:
                cell, text = "<td>", "to review"
            else:
                cell, text = "<td>", "missed" if column.name in line.missed else "–"
            if column.name in line.dropped:
                text += '<span class="unseen">, dropped</span>'
            style = ' class="dropped"' if column.name in line.dropped else ""
            link = f'<a href="{page}?{query}"{style}>{text}</a>' if id in column.marked else ""
            yield f"{cell}{link}</td>"
        yield f"<td><b>{'–' if line.total is None else f'{line.total:.1%}'}</b></td></tr>\n"


def _number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number.") from None
    return int(number) if number.is_integer() else number
