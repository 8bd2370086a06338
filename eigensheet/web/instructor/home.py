"""The course at a glance, its settings, its backup and its copy."""

from tempfile import TemporaryFile
from typing import Any

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course import backups
from eigensheet.course.assignment import editing
from eigensheet.course.assignment.course_file import slug
from eigensheet.course.authoring import arranging
from eigensheet.course.people import rosters
from eigensheet.web.instructor.lookup import course, done, for_instructors, for_staff
from eigensheet.web.instructor.overview import needs_of, overview_of, title_of

pages = Blueprint("teach", __name__)


@pages.get("")
@for_staff
def home() -> str:
    config = course().config
    overviews = [overview_of(course(), paths) for paths in config.assignments()]
    everything = config.assignments(with_removed=True)
    return render_template(
        "teach/home.html",
        overviews=overviews,
        attention=[each for it in overviews for each in needs_of(it, course().clock())],
        removed={e.name: title_of(e) for e in everything if e.name in config.keys.removed},
        vanished=course().vanished(),
        is_sample=rosters.is_sample(config),
    )


@pages.get("/settings")
@for_instructors
def settings() -> str:
    return render_template("teach/settings.html", version=editing.config_version(course().config))


@pages.post("/settings")
@for_instructors
def save_settings() -> ResponseReturnValue:
    form = request.form
    changes: dict[tuple[str, ...], Any] = {
        (key,): form[key].strip() or None for key in ("title", "url", "timezone")
    }
    changes["day_first",] = {"day": True, "month": False}.get(form["dates"])
    arranging.change_settings(course().config, changes, form["version"])
    return done("The settings are saved.", ".settings")


@pages.get("/backup.zip")
@for_instructors
def backup() -> ResponseReturnValue:
    file = TemporaryFile()  # noqa: SIM115 - closed when it has been sent
    backups.write_backup(course(), file)
    file.seek(0)
    name = f"{slug(course().config.title) or 'course'}-{course().clock():%Y-%m-%d}.zip"
    return send_file(file, as_attachment=True, download_name=name)


@pages.get("/next-term.zip")
@for_instructors
def copy() -> ResponseReturnValue:
    file = TemporaryFile()  # noqa: SIM115
    title, weeks = request.args.get("title", ""), request.args.get("weeks", 52, type=int)
    backups.write_copy(course().config, file, title, weeks)
    file.seek(0)
    return send_file(file, as_attachment=True, download_name="next-term.zip")
