"""One assignment: publishing, downloads, submissions, releasing, and each student's work."""

import io
from tempfile import TemporaryFile

from flask import Blueprint, Response, abort, g, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course import background, downloads, publishing
from eigensheet.course.assignment import editing
from eigensheet.course.assignment.assignment_file import Reveal, load_assignment
from eigensheet.course.authoring import releasing
from eigensheet.course.jobs import State, Work
from eigensheet.course.marking import desk, dropped_files, explaining
from eigensheet.course.record import links, uploads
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
from eigensheet.web.sign_in import Role, admits
from eigensheet.web.student.pages import typesetting

pages = Blueprint("assignment", __name__)

BUSY = "Another job is still going on this assignment. Try again when it ends."


@pages.get("/a/<name>")
@for_staff
def overview(name: str) -> str:
    it = overview_of(course(), paths_of(name))
    return render_template(
        "teach/assignment.html",
        it=it,
        downloads=downloads.offered(course(), it.settings, it.issued) if it.settings else {},
        is_outdated=it.issued and publishing.asks_other_questions(it.paths, it.issued.built),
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
        editing.change_assignment(paths, {("draft",): True})
        return done("It is hidden from students.", ".overview", name=name)
    if not background.start(course(), name, Work.PUBLISH):
        raise InputError(BUSY)
    job = background.jobs_of(course(), name).latest()
    return done(
        "It is published." if job and job.state is State.DONE else "", ".overview", name=name
    )


@pages.post("/a/<name>/release")
@for_instructors
def release(name: str) -> ResponseReturnValue:
    setting, reveal = request.form["setting"], request.form["reveal"]
    if setting not in ("show_marks", "show_solutions") or reveal not in list(Reveal):
        abort(400)
    releasing.release(assignment_of(name), setting, reveal)
    what = "Marks" if setting == "show_marks" else "Solutions"
    told = f"{what} are {'hidden' if reveal == 'never' else 'released'}."
    return done(told, ".overview", name=name)


@pages.post("/a/<name>/remove")
@for_instructors
def remove(name: str) -> ResponseReturnValue:
    paths = paths_of(name)
    job = background.jobs_of(course(), name).latest()
    if course().find(name) or (job and job.is_going):
        raise InputError("Its sheets have been issued. Hide it from students instead.")
    place = course().config.set_aside(paths.folder).relative_to(course().folder)
    return done(f"It has been moved to {place}, in the course's folder.", "teach.home")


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
    return done("That file no longer counts. It is still kept.", ".overview", name=name)


@pages.get("/a/<name>/report")
@for_staff
def report(name: str) -> Response:
    from eigensheet.course.marking.report import report_html

    assignment = assignment_of(name)
    built, marked = assignment.built, list(assignment.results().marked.values())
    to_review = sum(len(case.items) for case in desk.waiting(assignment))
    return standalone(report_html(built, marked, to_review, built.notes))


@pages.get("/a/<name>/student")
@for_staff
def student(name: str) -> str:
    assignment = assignment_of(name)
    evaluation = assignment.evaluate(id := student_in(assignment))
    return render_template(
        "teach/student.html",
        name=name,
        evaluation=evaluation,
        timeline=explaining.timeline(evaluation, assignment.shared()),
        explaining=explaining,
        extension=releasing.extension_of(assignment.settings, id),
    )


@pages.get("/a/<name>/solution.pdf")
@for_staff
def solution(name: str) -> Response:
    from eigensheet.sheets.typst_pdf import solution_pdf

    assignment = assignment_of(name)
    id = student_in(assignment)
    with typesetting:
        data = io.BytesIO(solution_pdf(assignment.sheet(id)))
    return send_file(
        data, as_attachment=True, download_name=f"{assignment.built.file_name(id)}.pdf"
    )


@pages.post("/a/<name>/extension")
@for_instructors
def extend(name: str) -> ResponseReturnValue:
    assignment, until = assignment_of(name), request.form["until"].strip()
    id = student_in(assignment)
    releasing.extend(assignment, id, until, g.person.name, request.form.get("was"))
    told = "The extension is granted." if until else "They now have the class's date."
    return done(told, ".student", name=name, id=id)


@pages.post("/a/<name>/attempt")
@for_instructors
def grant_attempt(name: str) -> ResponseReturnValue:
    assignment, label = assignment_of(name), request.form["label"]
    id = student_in(assignment)
    desk.decide(assignment, g.person.name, lambda: [desk.another_attempt(assignment, id, label)])
    shut = (
        " It has closed for them, so they need an extension too." * assignment.evaluate(id).is_over
    )
    return done(f"They have another attempt.{shut}", ".student", name=name, id=id)


@pages.post("/a/<name>/link")
@for_instructors
def replace_link(name: str) -> ResponseReturnValue:
    links.replace_link(course().record, id := student_in(assignment_of(name)))
    return done(
        "The old link no longer works. Send them the new one.", ".student", name=name, id=id
    )
