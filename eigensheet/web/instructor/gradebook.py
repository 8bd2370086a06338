"""The term's gradebook, and what the class finds hard."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course.term import editing, gradebook, practice
from eigensheet.course.term.gradebook import Column
from eigensheet.errors import InputError
from eigensheet.lms.students import Format
from eigensheet.web.instructor.lookup import campus, done, for_instructors, for_staff

pages = Blueprint("gradebook", __name__)


@pages.get("/gradebook")
@for_staff
def table() -> str:
    term, (columns, faults) = campus().term, _columns()
    return render_template(
        "teach/gradebook.html",
        columns=columns,
        faults=faults,
        lines=gradebook.lines(term, columns, campus().clock()),
        hardest=gradebook.hardest(columns, 6),
        commonest=gradebook.commonest(columns, 5),
        unknown=sorted(term.gradebook.weights.keys() - {slot.name for slot in term.slots()}),
        version=editing.term_version(term),
    )


@pages.get("/practice")
@for_staff
def practised() -> str:
    return render_template("teach/practice.html", totals=practice.totals(campus().term))


@pages.post("/gradebook")
@for_instructors
def weigh() -> ResponseReturnValue:
    term, form = campus().term, request.form
    changes: dict[tuple[str, ...], Any] = {("gradebook", "drop_lowest"): _number(form["drop"])}
    for slot in term.slots():
        if (text := form.get(f"weight-{slot.name}")) is not None:
            weight = _number(text)
            changes["gradebook", "weights", slot.name] = None if weight == 1 else weight
    editing.change_term(term, changes, form["version"])
    return done("The totals are worked out afresh.", ".table")


@pages.get("/gradebook/export")
@for_instructors
def export() -> ResponseReturnValue:
    """What to know before uploading comes first, and then the file."""
    term, now, (columns, faults) = campus().term, campus().clock(), _columns()
    if faults:
        raise InputError(f"The gradebook would be incomplete. {faults[0]}")
    name, format = request.args.get("a", ""), request.args.get("format", Format.PLAIN.value)
    if format not in list(Format):
        abort(400)
    with TemporaryDirectory() as scratch:
        if format == Format.PLAIN:
            path = gradebook.write_table(term, columns, now, Path(scratch))
        else:
            heading = request.args.get("column", "").strip()
            written = gradebook.write_for_lms(
                term, columns, now, Path(scratch), name=name, format=Format(format), heading=heading
            )
            if "download" not in request.args:
                waiting = any(each.at_desk for each in columns if name in ("", each.name))
                return render_template("teach/export.html", notes=written.notes, waiting=waiting)
            path = written.paths[0]
        data = io.BytesIO(path.read_bytes())
    file_name = f"{name}-{path.name}" if name and format != Format.PLAIN else path.name
    return send_file(data, as_attachment=True, download_name=file_name)


def _columns() -> tuple[list[Column], list[str]]:
    """The assignments that have marks, and why any of them cannot be trusted."""
    columns, faults = [], [fault] if (fault := campus().register().fault) else []
    for slot in campus().term.slots():
        try:
            if room := campus().classroom(slot):
                edition, marked = room.edition(), room.results().marked
                faults += [edition.fault] if edition.fault else []
                if campus().is_catching_up(slot, room):
                    faults.append(f"Some submissions to {slot.name} have not been read yet.")
                has_marks = any(each.score is not None for each in marked.values())
                if has_marks or edition.course.assignment.is_published(campus().clock()):
                    waiting = (item.line.student_id for case in room.cases() for item in case.items)
                    columns.append(Column(slot.name, edition.course, marked, frozenset(waiting)))
        except InputError as error:
            faults.append(str(error))
    return columns, faults


def _number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number.") from None
    return int(number) if number.is_integer() else number
