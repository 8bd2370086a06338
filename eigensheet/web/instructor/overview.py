"""Where an assignment stands, as its card and its own page say."""

from dataclasses import dataclass
from statistics import fmean

from eigensheet.course import background
from eigensheet.course.assignment.assignment_file import Assignment, load_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.course import Course
from eigensheet.course.jobs import Job
from eigensheet.course.marking import desk
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.migration.importing import marks_moved
from eigensheet.course.migration.moved_marks import Move
from eigensheet.errors import InputError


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

    @property
    def title(self) -> str:
        return self.settings.title if self.settings else self.paths.name

    @property
    def mean(self) -> float:
        return fmean(self.shares)


def overview_of(course: Course, paths: AssignmentPaths) -> Overview:
    jobs, names, now = background.jobs_of(course, paths.name), course.config.names, course.clock()
    try:
        if issued := course.find(paths.name):
            background.catch_up(course, issued)
        job = jobs.latest()  # first, so that a job which has ended is never shown without its work
        if (issued := course.find(paths.name)) is None:
            zone = course.config.keys.timezone or ""
            return Overview(paths, "Draft", job, load_assignment(paths.file, {}, zone))
        marked = (each for each in issued.results().marked.values() if each.student_id in names)
        shares = tuple(e.score / e.max_score for e in marked if e.score is not None and e.max_score)
        to_review = sum(len(case.items) for case in desk.waiting(issued))
    except InputError as error:
        return Overview(paths, "Needs mending", fault=str(error))
    settings, sheetless = issued.settings, len(names.keys() - issued.built.names.keys())
    if not settings.is_published(now):
        state = "Draft" if settings.draft else "Scheduled"
    else:
        state = "Closed" if (closes := settings.closes_for("")) and now > closes else "Open"
    moved = tuple(marks_moved(issued.log))
    return Overview(
        paths, state, job, settings, issued, issued.fault, shares, to_review, sheetless, moved
    )
