"""Making and changing an assignment, with a sheet beside the form."""

import io
from dataclasses import replace

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.authoring import drafting, gallery
from eigensheet.course.authoring.drafting import Draft, Row
from eigensheet.course.jobs import Work
from eigensheet.errors import InputError
from eigensheet.web.instructor.assignment import BUSY
from eigensheet.web.instructor.lookup import course, done, for_instructors, paths_of
from eigensheet.web.student.pages import typesetting

pages = Blueprint("editor", __name__)


@pages.get("/new")
@for_instructors
def new() -> str:
    config = course().config
    return render_template("teach/new.html", shelves=gallery.shelves(config), weeks=gallery.weeks())


@pages.post("/new")
@for_instructors
def create() -> ResponseReturnValue:
    form, week = request.form, ""
    if "week" in form:
        week = next((w.text for w in gallery.weeks() if w.name == form["week"]), None) or abort(400)
    sources = form.getlist("problem")
    paths = drafting.create(course().config, form["title"], sources, week, form.get("zone", ""))
    return done("", ".edit", name=paths.name)


@pages.get("/a/<name>/edit")
@for_instructors
def edit(name: str) -> str:
    paths = paths_of(name)
    return _page(paths, drafting.draft_of(paths))


@pages.post("/a/<name>/edit")
@for_instructors
def change(name: str) -> ResponseReturnValue:
    paths, draft = paths_of(name), _posted()
    action, _, argument = request.form.get("do", "save").partition(" ")
    if action not in ("save", "build", "void"):
        return _page(paths, _rearranged(draft, action, argument))
    if action != "save" and (job := background.jobs_of(course(), name).latest()) and job.is_going:
        raise InputError(BUSY)
    try:
        is_void = drafting.save(course().config, paths, draft, may_void=action == "void")
    except drafting.WouldVoid as warning:
        return _page(paths, draft, str(warning))
    if is_void or action != "save":
        background.start(course(), name, Work.REISSUE if action == "void" else Work.BUILD)
    return done("The assignment is saved.", "assignment.overview", name=name)


@pages.post("/a/<name>/preview")
@for_instructors
def preview(name: str) -> str:
    return render_template("teach/sheet_preview.html", **_sample(paths_of(name), _posted()))


@pages.post("/a/<name>/preview.pdf")
@for_instructors
def preview_pdf(name: str) -> ResponseReturnValue:
    from eigensheet.sheets.typst_pdf import sheet_pdf

    assignment = drafting.assignment_from(course().config, paths_of(name), _posted())
    with typesetting:
        data = sheet_pdf(drafting.sample_sheet(assignment, _seed()))
    return send_file(io.BytesIO(data), as_attachment=True, download_name=f"{name}-sample.pdf")


def _seed() -> int:
    return request.form.get("sample", 0, type=int)


def _posted() -> Draft:
    form = request.form
    rows = (
        Row(
            source,
            form.get(f"points-{at}", "10"),
            tuple(form.getlist(f"parts-{at}")) if f"has-parts-{at}" in form else None,
        )
        for at, source in enumerate(form.getlist("source"))
    )
    # A checkbox follows a hidden field of the same name, which stands if it is not ticked.
    fields = {name: form.getlist(name)[-1] for name in drafting.FIELDS if name in form}
    return Draft(form["version"], fields, tuple(rows))


def _rearranged(draft: Draft, action: str, argument: str) -> Draft:
    rows = list(draft.rows)
    if action == "add":
        rows.append(Row(argument))
    elif action in ("remove", "up") and argument in map(str, range(len(rows))):
        row = rows.pop(at := int(argument))
        if action == "up":
            rows.insert(max(0, at - 1), row)
    return replace(draft, rows=tuple(rows))


def _sample(paths: AssignmentPaths, draft: Draft) -> dict[str, object]:
    try:
        assignment = drafting.assignment_from(course().config, paths, draft)
        sheet, warning = (
            drafting.sample_sheet(assignment, _seed()),
            drafting.voiding(paths, assignment),
        )
    except InputError as error:
        return {"sheet": None, "warning": str(error).removeprefix(f"{paths.file}: ")}
    return {"sheet": sheet, "warning": warning}


def _page(paths: AssignmentPaths, draft: Draft, voiding: str = "") -> str:
    config = course().config
    return render_template(
        "teach/edit.html",
        paths=paths,
        draft=draft,
        fields=drafting.FIELDS | dict(draft.fields),
        entries=drafting.entries(config, paths, draft),
        shelves=gallery.shelves(config),
        voiding=voiding,
        sample=_seed(),
        **_sample(paths, draft),
    )
