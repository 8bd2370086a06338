"""Where an assignment stands, as its card and its own page say."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean
from typing import NamedTuple

from eigensheet.course import background
from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.assignment.editing import document_of
from eigensheet.course.assignment.rules import Assignment, Reveal
from eigensheet.course.assignment.time_text import moment_text
from eigensheet.course.course import Course
from eigensheet.course.jobs import Job
from eigensheet.course.marking import desk, marking_queue
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.migration.importing import marks_moved
from eigensheet.course.migration.moved_marks import Move
from eigensheet.errors import InputError

SOON = timedelta(days=3)


@dataclass(frozen=True)
class Overview:
    paths: AssignmentPaths
    state: str
    job: Job | None = None
    settings: Assignment | None = None
    issued: CourseAssignment | None = None
    fault: str = ""
    shares: tuple[float, ...] = ()  # of the students who have a score
    to_review: int = 0
    sheetless: int = 0  # students who have joined, and have no sheet yet
    moved: tuple[Move, ...] = ()  # by the upgrade from an earlier release
    students: int = 0  # for whom it is set
    excused: int = 0
    running: int = 0  # clocks

    @property
    def title(self) -> str:
        return self.settings.title if self.settings else self.paths.name

    @property
    def points(self) -> float:
        assert self.settings
        return self.issued.built.points if self.issued else self.settings.points

    @property
    def mean(self) -> float:
        return fmean(self.shares)


class Need(NamedTuple):
    it: Overview
    words: str
    action: str
    endpoint: str = "assignment.overview"


def overview_of(course: Course, paths: AssignmentPaths) -> Overview:
    jobs, names, now = background.jobs_of(course, paths.name), course.config.names, course.clock()
    try:
        if issued := course.find(paths.name):
            background.catch_up(course, issued)
        job = jobs.latest()  # first, so that a job which has ended is never shown without its work
        if (issued := course.find(paths.name)) is None:
            zone = course.config.keys.timezone or ""
            return Overview(paths, "Draft", job, load_assignment(paths.file, {}, zone))
        ids = {id for id in names if issued.settings.is_set_for(id)}
        marked = [each for id, each in issued.results().marked.items() if id in ids]
        shares = tuple(e.score / e.max_score for e in marked if e.score is not None and e.max_score)
        to_review = sum(len(case.items) for case in desk.waiting(issued))
    except InputError as error:
        return Overview(paths, "Needs mending", fault=str(error))
    settings, sheetless = issued.released, len(ids - issued.built.names.keys())
    if not settings.is_published(now):
        state = "Draft" if settings.draft else "Scheduled"
    else:
        state = "Open"
        if all(settings.has_closed_for(id, now) for id in ids - settings.extensions.keys() or ids):
            state = "Closed"
    moved = tuple(marks_moved(issued.log))
    return Overview(
        paths, state, job, settings, issued, issued.fault, shares, to_review, sheetless, moved,
        len(ids), sum(e.is_excused for e in marked), sum(bool(e.running_until) for e in marked),
    )  # fmt: skip


def needs_of(it: Overview, now: datetime) -> Iterator[Need]:
    """Yield what the instructor may want to do about this assignment today."""
    if it.fault:
        yield Need(it, "It has a fault to mend.", "Mend it")
    if it.issued and it.issued.built.is_contradicted and not (it.job and it.job.is_going):
        yield Need(it, "Its file has been edited, and no longer fits the sheets.", "See why")
    if it.to_review:
        are = "item waits" if it.to_review == 1 else "items wait"
        yield Need(it, f"{it.to_review:,} {are} for you.", "Review", "desk.cases")
    if it.issued and (count := marking_queue.for_method_marks(it.issued)):
        yield Need(
            it, f"Answers that may earn method marks: {count:,}.", "Mark", "marking.questions"
        )
    if it.sheetless:
        yield Need(it, f"Students with no sheet yet: {it.sheetless:,}.", "See why")
    if (settings := it.settings) is None:
        return
    when = min(filter(None, (settings.opens, settings.due)), default=None)
    unscored = it.students - len(it.shares) - it.excused
    if it.state == "Draft" and settings.heading.is_exam:
        if it.shares:
            yield Need(it, "Its marks count for nobody until you release them.", "Release")
    elif it.state == "Draft":
        if it.shares:
            yield Need(it, "It has marks, but is hidden, so they count for nobody.", "Open")
        elif when and now - SOON < when < now + SOON:
            yield Need(it, "Its date is near, and it is still a draft.", "Publish")
    elif it.running:
        yield Need(it, f"Students sitting it now: {it.running:,}.", "Open")
    elif it.state == "Open" and settings.due and now < settings.due < now + SOON and unscored:
        due = moment_text(settings.due, settings.timezone)
        yield Need(
            it, f"It is due {due}, and {unscored:,} of {it.students:,} have no score.", "See who"
        )
    elif it.state == "Closed" and not settings.check_of:
        if not it.shares and unscored and (settings.is_external or settings.heading.is_exam):
            yield Need(it, "It has closed, and no marks have been uploaded.", "Upload")
        elif it.shares and settings.server.show_marks is Reveal.NEVER:
            yield Need(it, "It has closed, and its marks have not been released.", "Release")


def title_of(paths: AssignmentPaths) -> str:
    with suppress(InputError):
        return str(document_of(paths.file).get("title", paths.name))
    return paths.name
