"""Start a course's long work. What is not quick gets a process: `python -m … FOLDER NAME WORK`."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

from eigensheet.course import cache, downloads, publishing
from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.atomic import stamp
from eigensheet.course.course import Course
from eigensheet.course.hashing import digest
from eigensheet.course.jobs import Job, Jobs, Reporter, State, Work
from eigensheet.course.locking import locked
from eigensheet.course.marking import dropped_files
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record.opening import VARIABLE
from eigensheet.errors import InputError, StorageError

# Work is done within the request if it has no more than so many problems, over the whole class.
QUICK_TO_DRAW, QUICK_TO_TYPESET = 200, 12
QUICK_TO_READ = 200_000  # bytes


def jobs_of(course: Course, name: str) -> Jobs:
    return Jobs(course.record, course.folder, name)


def start(course: Course, name: str, work: Work, inputs: str = "") -> bool:
    """Do the work now or in the background. It is False if another job is going."""
    is_quick = _is_quick(course, name, work)
    if not jobs_of(course, name).claim(work, inputs):
        return False
    if is_quick:
        with jobs_of(course, name).running(work) as reporter:
            _do(course, name, work, reporter)
        return True
    # -P: nothing is imported from the working folder, which may hold uploads.
    command = [sys.executable, "-P", "-m", __spec__.name, str(course.folder), name, work]
    environment = os.environ | {VARIABLE: course.record.source}
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=quiet, stdout=quiet, env=environment)
    threading.Thread(target=process.wait, daemon=True).start()
    return True


def finish(course: Course, name: str, work: Work) -> None:
    """Do the work, after any job that is going, and wait for it. A failure is raised."""
    while not start(course, name, work):
        wait(course, name)
    if (job := wait(course, name)) and job.state is not State.DONE:
        raise InputError(" ".join(job.notes))


def wait(course: Course, name: str) -> Job | None:
    while (job := jobs_of(course, name).latest()) and job.is_going:
        time.sleep(0.2)
    return job


def catch_up(course: Course, assignment: CourseAssignment) -> None:
    """Start bringing the sheets up to date or reading files, unless that has just failed."""
    if publishing.is_behind(course.config, assignment.built) and not assignment.fault:
        inputs = digest(course.config.names, str(stamp(assignment.paths.file)), assignment.basis)
        if _start_once(course, assignment.name, Work.ISSUE, inputs):
            return
    if dropped_files.is_behind(assignment):
        files = [each.action for each in dropped_files.unread(assignment)]
        by_hand = [str(stamp(path)) for path in dropped_files.new_in_folder(assignment).values()]
        settings = dropped_files.reading_settings(assignment.built)
        _start_once(course, assignment.name, Work.READ, digest(files, by_hand, settings))


def _start_once(course: Course, name: str, work: Work, inputs: str) -> bool:
    job = jobs_of(course, name).latest()
    if job and job.inputs == inputs and job.state is not State.DONE and not job.was_interrupted:
        return False
    with suppress(StorageError):
        return start(course, name, work, inputs)
    return False


def _is_quick(course: Course, name: str, work: Work) -> bool:
    paths = course.paths(name)
    if work in (Work.READ, Work.GRADE):
        assignment = course.assignment(name)
        size = sum(each.what.size for each in dropped_files.unread(assignment))
        size += sum(
            each.stat().st_size for each in dropped_files.new_in_folder(assignment).values()
        )
        settings = assignment.settings
        if size > QUICK_TO_READ or (size and settings.heading.is_exam):
            return False
    elif paths.file.is_file():
        settings = load_assignment(paths.file)
    else:
        settings = course.assignment(name).settings
    problems = (len(course.config.names) + settings.spares) * len(settings.problems)
    is_typeset = work in (Work.SHEETS, Work.BUILD, Work.GRADE)
    return problems <= (QUICK_TO_TYPESET if is_typeset else QUICK_TO_DRAW)


def _do(course: Course, name: str, work: Work, reporter: Reporter) -> None:
    notes, progress = reporter.job.notes, reporter.progress
    if work not in (Work.READ, Work.GRADE):
        reporter.stage("Drawing each student's numbers")
    if work is Work.PUBLISH:
        notes += course.publish(name, progress=progress)
    elif work is Work.REISSUE or (work not in (Work.READ, Work.GRADE) and not course.find(name)):
        notes += course.issue(name, may_void=work is Work.REISSUE, progress=progress)
    if work in (Work.SHEETS, Work.BUILD):
        reporter.stage("Typesetting")
    if work in (Work.ISSUE, Work.SHEETS, Work.BUILD):
        notes[:] = downloads.prepare(course, name, work, progress)
    while dropped_files.is_behind(assignment := course.assignment(name)):
        reporter.stage("Reading the submissions")
        dropped_files.read_all(assignment, progress)
    if work is Work.GRADE:
        reporter.stage("Writing feedback")
        notes += downloads.prepare(course, name, work, progress)
    elif work is Work.READ:
        reporter.stage("Marking")
        assignment.results(None, progress)  # so that no page has to wait for it


def _main(folder: str, name: str, work: Work) -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # students come first, but a busy machine must not starve this
    with (
        Course.open(folder, os.environ.get(VARIABLE) or None) as course,
        jobs_of(course, name).running(work) as reporter,
    ):
        reporter.stage("Waiting for its turn")  # each job uses every core
        with locked(course.folder / cache.FOLDER / "turn.lock", seconds=6 * 3600):
            _do(course, name, work, reporter)


if __name__ == "__main__":
    _main(sys.argv[1], sys.argv[2], Work(sys.argv[3]))
