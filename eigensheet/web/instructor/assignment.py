"""One assignment: publishing, copying, downloads, submissions and releasing."""

import io
from tempfile import TemporaryFile

from flask import Blueprint, Response, abort, g, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course import background, downloads
from eigensheet.course.assignment import editing
from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import CourseConfig
from eigensheet.course.assignment.rules import Assignment, Reveal
from eigensheet.course.authoring import arranging, copies, releasing
from eigensheet.course.gradebook.cells import column_of
from eigensheet.course.jobs import State, Work
from eigensheet.course.marking import desk, dropped_files, marking_queue
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import uploads
from eigensheet.errors import InputError, StorageError
from eigensheet.web.instructor.lookup import (
    assignment_of,
    course,
    done,
    download,
    for_instructors,
    for_staff,
    paths_of,
    student_in,
)
from eigensheet.web.instructor.overview import overview_of
from eigensheet.web.security import standalone
from eigensheet.web.sign_in import STAFF, Role, admits

pages = Blueprint("assignment", __name__)

BUSY = "Another job is still going on this assignment. Try again when it ends."


@pages.get("/a/<name>")
@for_staff
def overview(name: str) -> str:
    it = overview_of(course(), paths_of(name))
    return render_template(
        "teach/assignment.html",
        it=it,
        column=it.issued and column_of(it.issued, list(course().assignments()), course().clock()),
        has_closed=it.settings and it.settings.has_closed(course().clock()),
        downloads=downloads.offered(course(), it.settings, it.issued) if it.settings else {},
        outside_text=desk.outside_text,
        withdrawn=dropped_files.withdrawn(it.issued) if it.issued else [],
        related=[
            e for e in course().assignments() if name in (e.settings.resit_of, e.settings.check_of)
        ],
        first=_first_of(it.settings) if it.settings else None,
        comparisons=copies.comparisons,
        is_outdated=it.issued and it.issued.built.is_contradicted,
        largest=uploads.LARGEST,
    )


@pages.get("/a/<name>/job")
@for_staff
def job(name: str) -> ResponseReturnValue:
    found = background.jobs_of(course(), paths_of(name).name).latest()
    if found is None or not found.is_going:
        return {"going": False}
    return {"going": True, "stage": found.stage, "done": found.done, "total": found.total}


@pages.post("/a/<name>/job")
@for_instructors
def start(name: str) -> ResponseReturnValue:
    if request.form["work"] not in list(Work):
        abort(400)
    if not background.start(course(), paths_of(name).name, Work(request.form["work"])):
        raise InputError(BUSY)
    return done("", ".overview", name=name)


@pages.post("/a/<name>/publish")
@for_instructors
def publish(name: str) -> ResponseReturnValue:
    paths = paths_of(name)
    if request.form["draft"] == "true":
        published = (each for each in course().assignments() if not each.settings.draft)
        arranging.check_no_resit(name, published, "Hide")
        editing.change_assignment(paths, {("draft",): True})
        return done("It is hidden from students.", ".overview", name=name)
    if not background.start(course(), name, Work.PUBLISH):
        raise InputError(BUSY)
    job = background.jobs_of(course(), name).latest()
    if not (job and job.state is State.DONE):
        return done("", ".overview", name=name)
    has_closed = assignment_of(name).settings.has_closed(course().clock())
    shut = " Its due date has passed, so it is already closed." * has_closed
    return done(f"It is published.{shut}", ".overview", name=name)


@pages.post("/a/<name>/release")
@for_instructors
def release(name: str) -> ResponseReturnValue:
    setting, reveal = request.form["setting"], request.form["reveal"]
    if setting not in ("show_marks", "show_solutions") or reveal not in list(Reveal):
        abort(400)
    releasing.release_to_class(assignment_of(name), setting, reveal, g.person.name)
    what = "Marks" if setting == "show_marks" else "Solutions"
    told = f"{what} are {'hidden' if reveal == 'never' else 'released'}."
    if reveal != "never" and (count := marking_queue.for_method_marks(assignment_of(name))):
        told += f" Under Marking, answers that may still earn method marks: {count:,}."
    return done(told, ".overview", name=name)


@pages.post("/a/<name>/remove")
@for_instructors
def remove(name: str) -> ResponseReturnValue:
    paths = paths_of(name)
    if (job := background.jobs_of(course(), name).latest()) and job.is_going:
        raise InputError(BUSY)
    arranging.check_no_resit(name, course().assignments(), "Remove")
    arranging.set_removed(_course_config(), paths.name, True)
    told = "It is removed, and counts for nobody. Its work is kept: you can bring it back below."
    return done(told, "teach.home")


@pages.post("/a/<name>/restore")
@for_instructors
def restore(name: str) -> ResponseReturnValue:
    arranging.set_removed(_course_config(), name, False)
    return done("It is back, as it was.", ".overview", name=name)


@pages.post("/a/<name>/move")
@for_instructors
def move(name: str) -> ResponseReturnValue:
    arranging.move(_course_config(), paths_of(name).name, request.form["before"])
    return done("", "teach.home")


@pages.post("/a/<name>/copy")
@for_instructors
def copy(name: str) -> ResponseReturnValue:
    config, kind = _course_config(), request.form["kind"]
    if kind == "resit":
        paths = copies.resit(config, assignment_of(name))
        told = (
            "This resit is a draft. Check whom it is for, its cap and its dates, then publish it."
        )
    elif kind in ("timed", "paper"):
        minutes = request.form.get("minutes", 15, type=int) if kind == "timed" else None
        paths = copies.check_on(config, assignment_of(name), minutes)
        told = "This check is a draft. Give it the dates of the supervised hour, then publish it."
    else:
        paths = copies.duplicate(config, paths_of(name))
        told = "This copy is a draft, and will have numbers of its own. Check its dates."
    if load_assignment(paths.file).heading.is_exam:
        told = told.replace("then publish it", "then print it")
    return done(told, "editor.edit", name=paths.name)


@pages.post("/a/<name>/scores")
@admits(*STAFF, largest=4_000_000)
def scores(name: str) -> ResponseReturnValue:
    """Save those of a column of outside marks that have been changed."""
    assignment, form = assignment_of(name), request.form
    if not assignment.settings.is_external:
        abort(400)
    rows = zip(form.getlist("id"), form.getlist("was"), form.getlist("score"), strict=False)
    changed = [(id, was, text) for id, was, text in rows if text.strip() != was]
    desk.decide(
        assignment,
        g.person.name,
        lambda: [
            desk.outside_mark(assignment.evaluate(id), text, was) for id, was, text in changed
        ],
    )
    cleared = sum(not text.strip() for *_, text in changed)
    told = f"Marks saved: {len(changed) - cleared}." + f" Marks cleared: {cleared}." * bool(cleared)
    return done(told, ".overview", name=name)


@pages.get("/a/<name>/download")
@for_instructors
def output(name: str) -> ResponseReturnValue:
    """Send a file, first making it if it is not current. With `progress`, a page shows the wait."""
    paths, file, issued = paths_of(name), request.args["file"], course().find(name)
    settings = issued.settings if issued else load_assignment(paths.file)
    title, work = downloads.offered(course(), settings, issued).get(file) or abort(404)
    if not (issued or settings.draft):  # a download must not open it to students
        editing.change_assignment(paths, {("draft",): True})
    if "progress" in request.args and not downloads.is_ready(course(), name, file, work):
        background.start(course(), name, work)
        if (job := background.jobs_of(course(), name).latest()) and job.is_going:
            return render_template(
                "teach/download.html", name=name, file=file, title=title, job=job
            )
    if not downloads.is_ready(course(), name, file, work):
        background.finish(course(), name, work)
    copy = TemporaryFile()  # noqa: SIM115 - closed when it has been sent
    shown = downloads.write(assignment_of(name), file, work, copy)
    copy.seek(0)
    return send_file(copy, "application/octet-stream", True, f"{name}-{shown}")


@pages.post("/a/<name>/submissions")
@admits(Role.INSTRUCTOR, largest=uploads.LARGEST)
def upload(name: str) -> ResponseReturnValue:
    assignment, files, faults = assignment_of(name), request.files.getlist("file"), []
    for file in files:
        try:
            dropped_files.add(assignment, file.filename or "", file.stream, g.person.name)
        except StorageError:
            raise
        except InputError as error:
            faults.append(str(error))
    if len(faults) == len(files):
        raise InputError(faults[0] if faults else "Choose a file.")
    background.catch_up(course(), assignment)
    told = " ".join([f"Files kept: {len(files) - len(faults)}.", *faults])
    return done(told, ".overview", name=name)


@pages.get("/a/<name>/submission")
@for_staff
def submission(name: str) -> Response:
    assignment, within = assignment_of(name), request.args.get("within", "")
    whose = student_in(assignment) if "id" in request.args else ""
    file = dropped_files.find(assignment, request.args["file"], whose).what
    if data := assignment.uploads.member(file, within):
        kind, shown = "application/octet-stream", within.rpartition("/")[2]
        return send_file(io.BytesIO(data), kind, as_attachment=True, download_name=shown)
    return download(assignment.uploads.path(file), file.name.rpartition("/")[2])


@pages.post("/a/<name>/submissions/withdraw")
@for_instructors
def withdraw(name: str) -> ResponseReturnValue:
    dropped_files.withdraw(assignment_of(name), request.form["file"], g.person.name)
    return done("That file no longer counts. You can put it back.", ".overview", name=name)


@pages.post("/a/<name>/submissions/put-back")
@for_instructors
def put_back(name: str) -> ResponseReturnValue:
    dropped_files.put_back(assignment := assignment_of(name), request.form["file"], g.person.name)
    background.catch_up(course(), assignment)
    return done("That file counts again.", ".overview", name=name)


@pages.get("/a/<name>/report")
@for_staff
def report(name: str) -> Response:
    from eigensheet.course.marking.report import report_html

    assignment = assignment_of(name)
    built, marked = assignment.built, list(assignment.results().marked.values())
    to_review = sum(len(case.items) for case in desk.waiting(assignment))
    return standalone(report_html(built, marked, to_review, built.notes))


def _course_config() -> CourseConfig:
    return abort(404) if course().is_lone else course().config


def _first_of(settings: Assignment) -> CourseAssignment | None:
    """Return the assignment that this is a resit of, or a check on."""
    name = settings.resit_of or settings.check_of
    return next((each for each in course().assignments() if each.name == name), None)
