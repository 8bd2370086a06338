"""The term's gradebook, and what the class finds hard."""

import io
from collections.abc import Iterator, Sequence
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
from eigensheet.course.authoring import arranging
from eigensheet.course.gradebook.cells import State
from eigensheet.course.gradebook.table import Gradebook, Line, rounded_percent
from eigensheet.course.marking import desk
from eigensheet.course.people import practice
from eigensheet.errors import InputError
from eigensheet.lms.students import Format
from eigensheet.sheets.content import points_text
from eigensheet.web.instructor.lookup import course, done, for_instructors, for_staff

pages = Blueprint("gradebook", __name__)

_WORDS = {
    State.MISSED: "missed",
    State.EXCUSED: "EX",
    State.PENDING: "to review",
    State.BLANK: "–",
    State.NOT_SET: "",
}


@pages.get("/gradebook")
@for_staff
def table() -> str:
    gradebook, config = _gradebook(), course().config
    words, section, order = (request.args.get(key, "") for key in ("q", "section", "sort"))
    lines = gradebook.select(words, section, order)
    return render_template(
        "teach/gradebook.html",
        gradebook=gradebook,
        rows=Markup("".join(_rows(gradebook, lines))),
        shown=len(lines),
        asked={"q": words or None, "section": section or None, "sort": order or None},
        vanished=course().vanished(),
        unknown=sorted(
            config.gradebook.weights.keys()
            - {paths.name for paths in config.assignments(with_removed=True)}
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
    drop = _number(form.get("drop", "0"), "The number of scores to drop", is_whole=True)
    changes: dict[tuple[str, ...], Any] = {("gradebook", "drop_lowest"): drop}
    filed = {}
    for paths in config.assignments():
        if (text := form.get(f"weight-{paths.name}")) is not None:
            weight = _number(text, "An assignment's weight")
            changes["gradebook", "weights", paths.name] = None if weight == 1 else weight
        if (category := form.get(f"category-{paths.name}")) is not None:
            filed[paths.name] = category
    fields = (form.getlist(f"group-{key}") for key in ("was", "name", "weight", "drop"))
    categories = [
        arranging.Category(
            was,
            name := " ".join(typed.split()),
            _number(weight.removesuffix("%"), f"The weight of {name}") if name else 0,
            int(_number(drop or "0", f"The number to drop in {name}", is_whole=True)),
        )
        for was, typed, weight, drop in zip(*fields, strict=False)
    ]
    arranging.change_gradebook(config, changes, categories, filed, form["version"])
    return done("The totals are worked out afresh.", ".table")


@pages.post("/gradebook/release")
@for_instructors
def release() -> ResponseReturnValue:
    course().release_totals(is_released := request.form["released"] == "true")
    told = "Each student can now see their own total." if is_released else "The totals are hidden."
    return done(told, ".table")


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


def _rows(gradebook: Gradebook, lines: Sequence[Line]) -> Iterator[str]:
    """Set the table's body. A template would take far longer over a term's many thousand cells."""
    points, config = cache(points_text), gradebook.config
    pages = [escape(url_for("assignment.student", name=each.name)) for each in gradebook.columns]
    record = escape(url_for("people.student"))
    for line in lines:
        student, query = config.students[line.student_id], urlencode({"id": line.student_id})
        about = " · ".join(filter(None, (student.id, student.section)))
        name = escape(student.name or student.id)
        yield f'<tr><th scope="row"><a href="{record}?{query}"><bdi>{name}'
        yield f'</bdi></a> <span class="small-print roomy">{escape(about)}</span></th>'
        yield f"<td><b>{_percent(line.total)}</b></td>"
        yield from (f"<td>{_percent(each.share)}</td>" for each in line.subtotals if each.name)
        for column, page in zip(gradebook.columns, pages, strict=True):
            state, share, resit = line.cells[column.name]
            if state is State.SCORED and share is not None:
                cell, text = (
                    f'<td class="heat-{min(3, int(4 * share + 1e-9))}">',
                    points(share * column.most),
                )
                text += '<abbr title="from the resit">R</abbr>' if resit else ""
            else:
                cell, text = (
                    '<td class="heat-0">' if state is State.MISSED else "<td>",
                    _WORDS[state],
                )
            if is_dropped := column.name in line.dropped:
                text += '<span class="unseen">, dropped</span>'
            style = ' class="dropped"' if is_dropped else ""
            has_page = text and student.id in column.marked
            yield (
                f'{cell}<a href="{page}?{query}"{style}>{text}</a></td>'
                if has_page
                else "<td></td>"
            )
        yield "</tr>\n"


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{rounded_percent(share, 1):.1f}%"


def _number(text: str, field: str, *, is_whole: bool = False) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{field} is '{text}', which is not a number.") from None
    if not 0 <= number <= 1e6 or (is_whole and not number.is_integer()):
        raise InputError(f"{field} must be a {'whole ' * is_whole}number from 0 up.")
    return int(number) if number.is_integer() else number
