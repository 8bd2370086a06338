"""An assignment's files for the instructor. Each is made when it is asked for, so none is stale."""

import shutil
import zipfile
from pathlib import Path
from typing import IO, NamedTuple

from eigensheet.course import staging
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.atomic import stamp
from eigensheet.course.build import MOODLE_ZIP
from eigensheet.course.course import Course
from eigensheet.course.hashing import digest
from eigensheet.course.issuing import key_table, printing, source_files, spares
from eigensheet.course.issuing.built_assignment import BuiltAssignment, as_issued
from eigensheet.course.issuing.documents import Document, DocumentWriter, Engine, Order
from eigensheet.course.issuing.record import FILE
from eigensheet.course.jobs import Work
from eigensheet.course.locking import locked
from eigensheet.course.marking import dropped_files, writing
from eigensheet.course.marking.course_assignment import CourseAssignment, marking_basis
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError
from eigensheet.lms.students import Format

RESULTS = "results"


class Download(NamedTuple):
    title: str
    work: Work  # that brings it up to date


def offered(
    course: Course, settings: Assignment, assignment: CourseAssignment | None
) -> dict[str, Download]:
    """Return what can be downloaded, by the name of its file or folder."""
    if settings.is_external:
        return {}
    found = {"sheets": Download("Every sheet, as a zip", Work.SHEETS)}
    volumes = range(0, len(settings.students or course.config.names), printing.VOLUME)
    for index in range(len(volumes)):
        title = f"The print file{f', part {index + 1}' if len(volumes) > 1 else ''}"
        found[printing.volume_name(index)] = Download(title, Work.SHEETS)
    if settings.spares:
        found[spares.PRINT] = Download("Spare papers", Work.SHEETS)
    if course.config.roster.format is Format.MOODLE_WORKSHEET:
        found[MOODLE_ZIP] = Download("Sheets for Moodle", Work.SHEETS)
    found["solutions"] = Download("Worked solutions", Work.BUILD)
    found[key_table.FILE] = Download("The answer key", Work.ISSUE)
    if assignment:
        if assignment.built.record.engine == Engine.LATEX:
            found["latex"] = Download("LaTeX sources", Work.BUILD)
        for name in writing.feedback_zips(assignment.built, assignment.shared()):
            lms = name.removeprefix("feedback-").removesuffix(".zip").capitalize()
            found[name] = Download(f"Marked sheets for {lms}", Work.GRADE)
        found[RESULTS] = Download("Every marked sheet and table", Work.GRADE)
    return found


def is_ready(course: Course, name: str, file: str, work: Work) -> bool:
    """Tell whether a file has been made from the marks and settings as they are now."""
    if (assignment := course.find(name)) is None:
        return False
    if assignment.fault:
        raise InputError(assignment.fault)
    if work is Work.GRADE and dropped_files.is_behind(assignment):
        return False
    inputs = _inputs(course, assignment, work)
    is_made = assignment.cache.get(f"made-{work}", inputs, bool)
    return bool(is_made) and _path(assignment, file, work).exists()


def prepare(course: Course, name: str, work: Work, progress: Progress | None = None) -> list[str]:
    """Make the files of one kind, and return what the instructor should know."""
    assignment = course.assignment(name)
    if work is Work.GRADE:
        inputs, built = _inputs(course, assignment, work), assignment.built
        out, events = _path(assignment, RESULTS, work), assignment.log.everything()
        graded = writing.write_results(
            built, events, out, writing.Options(), course.clock(), progress
        )
        assignment.cache.put(f"made-{work}", inputs, True)
        return [note for note in graded.notes if note not in built.notes]
    wanted = {Work.SHEETS: (Document.SHEET,), Work.BUILD: tuple(Document)}.get(work, ())
    before = _settings(course, assignment)
    notes = course.issue(name, wanted=wanted, progress=progress)
    if before == _settings(course, assignment := course.assignment(name)):
        kinds = Work.ISSUE, Work.SHEETS, Work.BUILD
        for each in kinds[: kinds.index(work) + 1]:
            assignment.cache.put(f"made-{each}", _inputs(course, assignment, each), True)
    return notes


def write(assignment: CourseAssignment, file: str, work: Work, target: IO[bytes]) -> str:
    """Copy a prepared file, or zip a prepared folder, and return the name to give it."""
    path = _path(assignment, file, work)
    home = _path(assignment, RESULTS, work) if work is Work.GRADE else assignment.paths.out
    with locked(home / staging.LOCK, seconds=120):
        if path.is_file():
            with path.open("rb") as source:
                shutil.copyfileobj(source, target)
            return file
        if not path.is_dir():
            raise InputError("There is nothing to put in that file yet.")
        with zipfile.ZipFile(target, "w", strict_timestamps=False) as archive:
            for each in sorted(path.rglob("*")):
                inner = each.relative_to(path)
                if each.is_file() and not inner.parts[0].startswith("."):
                    archive.write(each, inner.as_posix())
    return f"{file}.zip"


def sheet_pdf(course: Course, assignment: CourseAssignment, student_id: str) -> bytes:
    """Return one student's sheet: the built one if it is still right, or else a new one."""
    built, settings = assignment.built, assignment.settings
    token = course.links.students.get(student_id)
    link = f"{settings.url}/s/{token}" if settings.url and token else ""
    file = built.folder / Document.SHEET.pdf(built.file_name(student_id))
    if file.is_file() and _is_as_built(built, student_id, link):
        return file.read_bytes()
    # An exam's blank is kept in the build, as its scans cannot be read without it.
    writer = DocumentWriter(built, Engine.TYPST, built.folder)
    return writer.sheet_only(Order(student_id, (Document.SHEET,), link))


def _is_as_built(built: BuiltAssignment, student_id: str, link: str) -> bool:
    first = as_issued(built.folder, built.record, built.assignment.default_zone)
    printed = built.record.students[student_id].link == (link and digest(link))
    is_own = student_id not in spares.read_ties(built.folder, built.record).values()
    is_own &= first.heading_for(student_id) == built.assignment.heading_for(student_id)
    return printed and is_own and marking_basis(first) == marking_basis(built.assignment)


def _path(assignment: CourseAssignment, file: str, work: Work) -> Path:
    if work is not Work.GRADE:
        return assignment.paths.out / file
    results = assignment.cache.folder / RESULTS
    return results if file == RESULTS else results / file


def _settings(course: Course, assignment: CourseAssignment) -> str:
    """Hash what the instructor has written, which issuing does not change."""
    settings, file = assignment.settings, assignment.paths.file
    tokens = course.links.students if settings.url else {}
    own = source_files.own_problems(settings)[0]
    return digest(str(stamp(file)), own, course.config.roster.students, tokens)


def _inputs(course: Course, assignment: CourseAssignment, work: Work) -> str:
    settings = assignment.settings
    inputs: list[object] = [_settings(course, assignment), str(stamp(assignment.paths.out / FILE))]
    if work is Work.GRADE:
        inputs.append(assignment.results().inputs)
        if (
            settings.marking.solutions_in_feedback
        ):  # which are released as each student's work closes
            now = course.clock()
            closing = (settings.closes_for(id) for id in assignment.built.names)
            inputs.append([each is not None and now > each for each in closing])
    return digest(inputs)
