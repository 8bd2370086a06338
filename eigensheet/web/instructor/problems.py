"""The gallery's search and figures, and writing a problem without Python."""

from collections.abc import Sequence

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from eigensheet.course.assignment.course_file import text_of
from eigensheet.course.authoring import gallery, own_problems
from eigensheet.course.authoring.impact import Impact
from eigensheet.course.authoring.new_problem import with_picture
from eigensheet.course.hashing import digest
from eigensheet.errors import InputError
from eigensheet.tables.decoding import decode
from eigensheet.web.instructor.lookup import course, done, for_instructors
from eigensheet.web.sign_in import Role, admits

pages = Blueprint("problems", __name__)

with_problem = admits(Role.INSTRUCTOR, largest=3 * own_problems.LARGEST)  # a form's encoding adds


@pages.get("/problems")
@for_instructors
def own() -> str:
    names = own_problems.names_in(course().config)
    return render_template("teach/problems.html", names=names, largest=own_problems.LARGEST)


@pages.get("/gallery/search")
@for_instructors
def search() -> ResponseReturnValue:
    return gallery.search(course().config, request.args.get("q", "")[:200])


@pages.get("/gallery/figure.svg")
@for_instructors
def figure() -> Response:
    drawing = gallery.figure(request.args["id"]) or abort(404)
    return Response(drawing, mimetype="image/svg+xml")


@pages.get("/problems/write")
@for_instructors
def write() -> str:
    if name := request.args.get("name", ""):
        path = own_problems.path_of(course().config, name)
        return _page(name, text_of(path), own_problems.version_of(path))
    return _page("my-problem", own_problems.starter(), "")


@pages.post("/problems/upload")
@with_problem
def upload() -> str:
    """It opens in the editor, and is saved from there."""
    file = request.files["file"]
    name, _, suffix = (file.filename or "").rpartition(".")
    if suffix.lower() not in ("md", "txt"):
        raise InputError("Only a problem in one Markdown file, NAME.md, can be uploaded.")
    text = decode(file.read(), file.filename or "")[0]
    return _page(name.lower().replace(" ", "-"), text, "")


@pages.post("/problems/preview")
@with_problem
def preview() -> str:
    return render_template("teach/problem_preview.html", **_trial(*_posted()))


@pages.post("/problems/write")
@with_problem
def save() -> ResponseReturnValue:
    name, text = _posted()
    if picture := request.files.get("picture"):
        text = with_picture(text, picture.read(), "Describe the picture here")
        return _page(name, text, request.form["version"])
    is_same = name == request.form["opened"]
    form, config = request.form, course().config
    is_edit = is_same and form["version"]
    must_ask = is_edit and "ask" in form and form.get("confirmed") != digest(text)
    if must_ask and (
        impacts := own_problems.impacts(config, [*course().assignments()], name, text)
    ):
        return _page(name, text, form["version"], impacts)
    own_problems.save(course().config, name, text, request.form["version"] if is_same else "")
    return done(f"'{name}' is saved, and is now in the gallery.", ".own")


def _posted() -> tuple[str, str]:
    return request.form["name"].strip(), request.form["text"]


def _trial(name: str, text: str) -> dict[str, object]:
    try:
        seed = request.form.get("sample", 0, type=int)
        return {"trial": own_problems.try_out(course().config, name, text, seed), "fault": ""}
    except InputError as error:
        return {"trial": None, "fault": str(error)}


def _page(name: str, text: str, version: str, impacts: Sequence[Impact] = ()) -> str:
    return render_template(
        "teach/write.html",
        impacts=impacts,
        confirmed=digest(text),
        largest=own_problems.LARGEST,
        name=name,
        text=text,
        version=version,
        **_trial(name, text),
    )
