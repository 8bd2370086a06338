"""Making and changing an assignment, with a sheet beside the form."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, g, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.assignment import editing
from eigensheet.course.assignment.assignment_file import parse_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.authoring import drafting, gallery, releasing
from eigensheet.course.authoring.drafting import Draft
from eigensheet.course.authoring.form_fields import FIELDS
from eigensheet.course.authoring.impact import Impact, impact_of
from eigensheet.course.authoring.problem_rows import Row
from eigensheet.course.gradebook import resits
from eigensheet.course.hashing import digest
from eigensheet.course.jobs import Work
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.errors import Conflict, InputError, SettingError, StorageError
from eigensheet.sheets import content
from eigensheet.web.instructor.assignment import BUSY
from eigensheet.web.instructor.lookup import course, done, for_instructors, paths_of
from eigensheet.web.markup import prose_html
from eigensheet.web.student.pages import typesetting

pages = Blueprint("editor", __name__)

LABELS = {
    "title": "Title",
    "opens": "Opens",
    "due": "Due",
    "timezone": "Time zone",
    "time_limit": "Time limit",
    "category": "Gradebook category",
    "resit_of": "A resit of",
    "cap": "The resit counts for at most",
    "points": "Marks are out of",
    "students": "Who it is for",
    "layout": "Layout",
    "spares": "Spare papers",
    "formula_sheet": "Formula sheet",
    "units": "Units",
    "paper": "Paper",
    "marking.tolerance": "Tolerance",
    "marking.follow_through": "Credit for follow-through",
    "marking.mistake_credit": "Credit for a known mistake",
    "marking.repeats": "Which answer counts",
    "marking.drop": "Parts that count for nobody",
    "late.penalty": "Penalty a day",
    "late.grace": "Grace",
    "late.cutoff": "Earns nothing after",
    "server.attempts": "Attempts at each part",
    "server.show_marks": "Show marks",
    "server.show_solutions": "Show worked solutions",
    "server.hints": "Hints",
    "server.find_slips": "Find my slip",
    "server.help_cost": "Cost of each hint or search",
}
_CHANGES_QUESTIONS = (
    "This changes sheets that have been issued. The problems that stay keep their numbers and "
    "marks, and you will see whose scores move before it is saved."
)


@pages.get("/new")
@for_instructors
def new() -> str:
    config = course().config
    return render_template(
        "teach/new.html",
        shelves=gallery.shelves(config),
        weeks={week: gallery.contents(week) for week in gallery.weeks()},
    )


@pages.post("/new")
@for_instructors
def create() -> ResponseReturnValue:
    form, week = request.form, ""
    if "week" in form:
        week = next((w.text for w in gallery.weeks() if w.name == form["week"]), None) or abort(400)
    sources = form.getlist("problem")
    zone, out_of = form.get("zone", ""), form.get("out_of")
    with _naming_fields():
        paths = drafting.create(course().config, form["title"], sources, week, zone, out_of)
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
    config, form, issued = course().config, request.form, _issued(name)
    with _naming_fields():
        edited = drafting.assignment_from(config, paths, draft)
        version = digest(edited.text)
        is_confirmed = form["confirmed"] == version if "confirmed" in form else action == "void"
        must_ask = "ask" in form or drafting.changes_questions(paths, edited)
        is_asked = must_ask and not is_confirmed
        if issued and is_asked and (impact := impact_of(config, issued, _in_zone(edited, issued))):
            return _page(paths, draft, impact, version)
        drafting.save(config, paths, draft)
    if action != "save":
        background.start(course(), name, Work.REISSUE if action == "void" else Work.BUILD)
    elif issued:
        background.catch_up(course(), course().assignment(name))
    if issued:
        releasing.follow_file(course().assignment(name), issued.settings, g.person.name)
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
    fields = {name: form.getlist(name)[-1] for name in FIELDS if name in form}
    dates = zip(*(form.getlist(f"section-{key}") for key in ("name", "opens", "due")), strict=False)
    sections = {name: (opens.strip(), due.strip()) for name, opens, due in dates}
    students: Any = {"all": "all", "named": tuple(form.getlist("students"))}.get(
        form.get("audience", "")
    )
    return Draft(form["version"], fields, tuple(rows), sections, students)


def _issued(name: str) -> CourseAssignment | None:
    with suppress(InputError):  # the editor is where a broken file is mended
        return course().find(name)
    return None


def _in_zone(edited: Assignment, issued: CourseAssignment) -> Assignment:
    return parse_assignment(edited.text, edited.path, {}, issued.settings.default_zone)


@contextmanager
def _naming_fields() -> Iterator[None]:
    """Say what is wrong in the words of the form, and not of the file behind it."""
    try:
        yield
    except SettingError as error:
        section = re.fullmatch(r"sections\.(.*)\.(\w+)", error.key)
        key = section[2] if section else error.key
        if not (error.plain and key in LABELS):
            raise
        place = f"{LABELS[key]}, for {section[1]}" if section else LABELS[key]
        raise SettingError(f"{place}: {error.plain}", error.key) from None
    except (Conflict, StorageError):
        raise
    except InputError as error:
        cause = re.sub(r"^.*?assignment\.toml: ", "", str(error))
        raise InputError(cause[:1].upper() + cause[1:]) from None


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
        with _naming_fields():
            assignment = drafting.assignment_from(course().config, paths, draft)
            sheet = drafting.sample_sheet(assignment, _seed())
        formulas = prose_html(content.formula_sheet(sheet.heading))
    except InputError as error:
        return {"sheet": None, "warning": str(error)}
    is_changed = drafting.changes_questions(paths, assignment)
    return {"sheet": sheet, "formulas": formulas, "warning": _CHANGES_QUESTIONS * is_changed}


def _page(
    paths: AssignmentPaths, draft: Draft, impact: Impact | None = None, confirmed: str = ""
) -> str:
    draft = drafting.completed(paths, draft)
    config, document = course().config, editing.document_of(paths.file)
    others = {}
    for each in (each for each in config.assignments() if each.name != paths.name):
        with suppress(InputError):
            keys = editing.document_of(each.file)
            others[each.name] = "" if keys.get("check_of") else str(keys.get("title", each.name))
    return render_template(
        "teach/edit.html",
        paths=paths,
        draft=draft,
        fields=draft.fields,
        entries=drafting.entries(config, paths, draft),
        shelves=gallery.shelves(config),
        impact=impact,
        confirmed=confirmed,
        labels=LABELS,
        excused=resits.excused_before(draft.fields["resit_of"], course().assignments()),
        is_external=bool(document.get("external")),
        is_check=bool(document.get("check_of")),
        others={name: title for name, title in others.items() if title},
        sample=_seed(),
        **_sample(paths, draft),
    )
