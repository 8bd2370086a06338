"""One assignment: building, handing out, bringing in, releasing, and each student's work."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryFile

from flask import Blueprint, Response, abort, g, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course.assignment.assignment_file import Reveal
from eigensheet.course.build import OUTPUTS
from eigensheet.course.grading import decisions
from eigensheet.course.term import desk, drafting, editing, jobs, uploads
from eigensheet.errors import InputError
from eigensheet.web.instructor.lookup import (
    campus,
    done,
    download,
    for_instructors,
    for_staff,
    room_of,
    slot_of,
    student_in,
)
from eigensheet.web.instructor.overview import overview_of
from eigensheet.web.security import standalone
from eigensheet.web.sign_in import Role, admits
from eigensheet.web.student.pages import typesetting

pages = Blueprint("assignment", __name__)

_BUSY = "Another job is still going on this assignment. Try again when it ends."


@pages.get("/a/<name>")
@for_staff
def overview(name: str) -> str:
    slot = slot_of(name)
    return render_template(
        "teach/assignment.html",
        it=overview_of(campus(), slot),
        outputs=_outputs(name),
        files=uploads.listed(slot.submissions),
        largest=uploads.LARGEST,
        results=_results(name),
    )


@pages.get("/a/<name>/job")
@for_staff
def job(name: str) -> ResponseReturnValue:
    found = jobs.job_of(slot_of(name))
    if found is None or not found.is_going:
        return {"going": False}
    return {"going": True, "stage": found.stage, "done": found.done, "total": found.total}


@pages.post("/a/<name>/job")
@for_instructors
def start(name: str) -> ResponseReturnValue:
    if request.form["work"] not in list(jobs.Work):
        abort(400)
    if not campus().start(slot_of(name), jobs.Work(request.form["work"])):
        raise InputError(_BUSY)
    return done("", ".overview", name=name)


@pages.post("/a/<name>/publish")
@for_instructors
def publish(name: str) -> ResponseReturnValue:
    is_draft = request.form["draft"] == "true"
    editing.change_assignment(slot_of(name), {("draft",): is_draft or None})
    return done(
        "It is hidden from students." if is_draft else "It is published.", ".overview", name=name
    )


@pages.post("/a/<name>/release")
@for_instructors
def release(name: str) -> ResponseReturnValue:
    setting, reveal = request.form["setting"], request.form["reveal"]
    if setting not in ("show_marks", "show_solutions") or reveal not in list(Reveal):
        abort(400)
    drafting.release(slot_of(name), setting, reveal)
    what = "Marks" if setting == "show_marks" else "Solutions"
    return done(
        f"{what} are {'hidden' if reveal == 'never' else 'released'}.", ".overview", name=name
    )


@pages.post("/a/<name>/remove")
@for_instructors
def remove(name: str) -> ResponseReturnValue:
    slot = slot_of(name)
    if slot.is_built or ((found := jobs.job_of(slot)) and found.is_going):
        raise InputError("Its sheets have been made. Hide it from students instead.")
    place = campus().term.set_aside(slot.folder).relative_to(campus().folder)
    return done(f"It has been moved to {place}, in the course's folder.", "teach.home")


@pages.get("/a/<name>/download")
@for_instructors
def output(name: str) -> Response:
    slot, which = slot_of(name), request.args["file"]
    if which == "results":
        return _zipped(slot.results, f"{name}-results.zip")
    if which in _results(name):
        return download(slot.results / which, f"{name}-{which}")
    if which not in _outputs(name):
        abort(404)
    if (slot.out / which).is_dir():
        return _zipped(slot.out / which, f"{name}-{which}.zip")
    return download(slot.out / which, f"{name}-{which}")


@pages.post("/a/<name>/submissions")
@admits(Role.INSTRUCTOR, largest=uploads.LARGEST)
def bring_in(name: str) -> ResponseReturnValue:
    slot, room = slot_of(name), room_of(name)
    files, faults = request.files.getlist("file"), []
    for file in files:
        try:
            uploads.add(slot, slot.submissions, file.filename or "", file.stream)
        except InputError as error:
            faults.append(str(error))
    if len(faults) == len(files):
        raise InputError(faults[0] if faults else "Choose a file.")
    if uploads.is_unread(campus().term, slot, room.edition().course):
        campus().start(slot, jobs.Work.READ)
    return done(
        " ".join([f"Files kept: {len(files) - len(faults)}.", *faults]), ".overview", name=name
    )


@pages.get("/a/<name>/submission")
@for_staff
def submission(name: str) -> Response:
    slot = slot_of(name)
    folder = slot.submissions
    if "id" in request.args:
        folder = uploads.own_folder(
            slot, (room := room_of(name)).edition().course, student_in(room)
        )
    path, within = uploads.find(folder, request.args["file"]), request.args.get("within", "")
    if data := uploads.member(path, within):
        kind, shown = "application/octet-stream", within.rpartition("/")[2]
        return send_file(io.BytesIO(data), kind, as_attachment=True, download_name=shown)
    return download(path)


@pages.post("/a/<name>/submissions/withdraw")
@for_instructors
def withdraw(name: str) -> ResponseReturnValue:
    slot = slot_of(name)
    place = campus().term.set_aside(uploads.find(slot.submissions, request.form["file"]))
    campus().start(slot, jobs.Work.READ)
    told = f"It no longer counts, and is kept as {place.relative_to(campus().folder)}."
    return done(told, ".overview", name=name)


@pages.get("/a/<name>/report")
@for_staff
def report(name: str) -> Response:
    from eigensheet.course.grading.report import report_html

    room = room_of(name)
    course, marked = room.edition().course, list(room.results().marked.values())
    to_review = sum(len(case.items) for case in room.cases())
    return standalone(report_html(course, marked, to_review, course.notes))


@pages.get("/a/<name>/student")
@for_staff
def student(name: str) -> str:
    room = room_of(name)
    id, edition = student_in(room), room.edition()
    return render_template(
        "teach/student.html",
        name=name,
        standing=room.standing(id, edition),
        files=uploads.listed(uploads.own_folder(slot_of(name), edition.course, id)),
        rulings=[
            ruling
            for ruling in decisions.read_rulings(room.folder)
            if any(each.student_id == id for each in ruling.decisions)
        ],
    )


@pages.get("/a/<name>/solution.pdf")
@for_staff
def solution(name: str) -> Response:
    """Set afresh, as the built one may carry the student's link."""
    from eigensheet.sheets.typst_pdf import solution_pdf

    room = room_of(name)
    id, edition = student_in(room), room.edition()
    with typesetting:
        data = io.BytesIO(solution_pdf(edition.sheet(id)))
    return send_file(data, as_attachment=True, download_name=f"{edition.course.file_name(id)}.pdf")


@pages.post("/a/<name>/extension")
@for_instructors
def extend(name: str) -> ResponseReturnValue:
    id, until = student_in(room_of(name)), request.form["until"].strip()
    drafting.extend(slot_of(name), id, until)
    told = "The extension is granted." if until else "They now have the class's date."
    return done(told, ".student", name=name, id=id)


@pages.post("/a/<name>/attempt")
@for_instructors
def grant_attempt(name: str) -> ResponseReturnValue:
    room = room_of(name)
    id = student_in(room)
    granted = desk.another_attempt(room.edition().course, id, request.form["label"])
    decisions.record(room.folder, g.person.name, [granted])
    shut = " It has closed for them, so they need an extension too." * room.standing(id).is_over
    return done(f"They have another attempt.{shut}", ".student", name=name, id=id)


def _outputs(name: str) -> list[str]:
    out = slot_of(name).out
    # A mail merge names files on the server, and the links are the course's.
    names = [each for each in OUTPUTS if each not in ("mail-merge.csv", "links.csv")]
    names += sorted(path.name for path in out.glob("print-*.pdf"))
    return [each for each in names if (out / each).exists()]


def _results(name: str) -> list[str]:
    """The zips that return feedback through an LMS, and then the whole folder."""
    results = slot_of(name).results
    if not (results / "scores.csv").is_file():
        return []
    return [*sorted(path.name for path in results.glob("feedback-*.zip")), "results"]


def _zipped(folder: Path, name: str) -> Response:
    paths: Iterable[Path] = sorted(folder.rglob("*"))
    file = TemporaryFile()  # noqa: SIM115 - closed when it has been sent
    with zipfile.ZipFile(file, "w", strict_timestamps=False) as archive:
        for path in paths:
            inner = path.relative_to(folder)
            if path.is_file() and not inner.parts[0].startswith("."):
                archive.write(path, inner.as_posix())
    file.seek(0)
    return send_file(file, as_attachment=True, download_name=name)
