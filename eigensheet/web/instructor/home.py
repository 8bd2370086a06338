"""The course at a glance, its settings, its backup and its copy."""

from tempfile import TemporaryFile
from typing import Any

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course.term import archives, editing, rosters
from eigensheet.course.term.folder import slug
from eigensheet.web.instructor.lookup import campus, done, for_instructors, for_staff
from eigensheet.web.instructor.overview import overview_of

pages = Blueprint("teach", __name__)


@pages.get("")
@for_staff
def home() -> str:
    term = campus().term
    return render_template(
        "teach/home.html",
        overviews=[overview_of(campus(), slot) for slot in term.slots()],
        is_sample=rosters.is_sample(term),
    )


@pages.get("/settings")
@for_instructors
def settings() -> str:
    return render_template("teach/settings.html", version=editing.term_version(campus().term))


@pages.post("/settings")
@for_instructors
def save_settings() -> ResponseReturnValue:
    form = request.form
    changes: dict[tuple[str, ...], Any] = {
        (key,): form[key].strip() or None for key in ("title", "url", "timezone")
    }
    changes["day_first",] = {"day": True, "month": False}.get(form["dates"])
    editing.change_term(campus().term, changes, form["version"])
    return done("The settings are saved.", ".settings")


@pages.get("/backup.zip")
@for_instructors
def backup() -> ResponseReturnValue:
    file = TemporaryFile()  # noqa: SIM115 - closed when it has been sent
    campus().write_backup(file)
    file.seek(0)
    name = f"{slug(campus().term.title) or 'course'}-{campus().clock():%Y-%m-%d}.zip"
    return send_file(file, as_attachment=True, download_name=name)


@pages.get("/next-term.zip")
@for_instructors
def copy() -> ResponseReturnValue:
    file = TemporaryFile()  # noqa: SIM115
    title, weeks = request.args.get("title", ""), request.args.get("weeks", 52, type=int)
    archives.write_copy(campus().term, file, title, weeks)
    file.seek(0)
    return send_file(file, as_attachment=True, download_name="next-term.zip")
