"""Making and changing an assignment, with a sheet beside the form."""

import io
from dataclasses import replace

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course.term import drafting, gallery, jobs
from eigensheet.course.term.drafting import Draft, Row
from eigensheet.course.term.folder import Slot
from eigensheet.errors import InputError
from eigensheet.web.instructor.lookup import campus, done, for_instructors, slot_of
from eigensheet.web.student.pages import typesetting

pages = Blueprint("editor", __name__)


@pages.get("/new")
@for_instructors
def new() -> str:
    term = campus().term
    return render_template("teach/new.html", shelves=gallery.shelves(term), weeks=gallery.weeks())


@pages.post("/new")
@for_instructors
def create() -> ResponseReturnValue:
    form, week = request.form, ""
    if "week" in form:
        week = next((w.text for w in gallery.weeks() if w.name == form["week"]), None) or abort(400)
    sources = form.getlist("problem")
    slot = drafting.create(campus().term, form["title"], sources, week, form.get("zone", ""))
    return done("", ".edit", name=slot.name)


@pages.get("/a/<name>/edit")
@for_instructors
def edit(name: str) -> str:
    slot = slot_of(name)
    return _page(slot, drafting.draft_of(slot))


@pages.post("/a/<name>/edit")
@for_instructors
def change(name: str) -> ResponseReturnValue:
    slot, draft = slot_of(name), _posted()
    action, _, argument = request.form.get("do", "save").partition(" ")
    if action not in ("save", "build", "void"):
        return _page(slot, _rearranged(draft, action, argument))
    if action != "save" and (job := jobs.job_of(slot)) and job.is_going:
        raise InputError("Another job is still going on this assignment. Try again when it ends.")
    try:
        is_void = drafting.save(campus().term, slot, draft, may_void=action == "void")
    except drafting.WouldVoid as warning:
        return _page(slot, draft, str(warning))
    if is_void or action != "save":
        campus().start(slot, jobs.Work.REISSUE if action == "void" else jobs.Work.BUILD)
    return done("The assignment is saved.", "assignment.overview", name=name)


@pages.post("/a/<name>/preview")
@for_instructors
def preview(name: str) -> str:
    return render_template("teach/sheet_preview.html", **_sample(slot_of(name), _posted()))


@pages.post("/a/<name>/preview.pdf")
@for_instructors
def preview_pdf(name: str) -> ResponseReturnValue:
    from eigensheet.sheets.typst_pdf import sheet_pdf

    assignment = drafting.assignment_from(campus().term, slot_of(name), _posted())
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


def _sample(slot: Slot, draft: Draft) -> dict[str, object]:
    try:
        assignment = drafting.assignment_from(campus().term, slot, draft)
        sheet, warning = (
            drafting.sample_sheet(assignment, _seed()),
            drafting.voiding(slot, assignment),
        )
    except InputError as error:
        return {"sheet": None, "warning": str(error).removeprefix(f"{slot.file}: ")}
    return {"sheet": sheet, "warning": warning}


def _page(slot: Slot, draft: Draft, voiding: str = "") -> str:
    term = campus().term
    return render_template(
        "teach/edit.html",
        slot=slot,
        draft=draft,
        fields=drafting.FIELDS | dict(draft.fields),
        entries=drafting.entries(term, slot, draft),
        shelves=gallery.shelves(term),
        voiding=voiding,
        sample=_seed(),
        **_sample(slot, draft),
    )
