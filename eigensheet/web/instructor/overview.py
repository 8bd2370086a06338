"""Where an assignment stands, as its card and its own page say."""

from dataclasses import dataclass
from statistics import fmean

from eigensheet.course.assignment.assignment_file import Assignment, load_assignment
from eigensheet.course.term import jobs
from eigensheet.course.term.folder import Slot
from eigensheet.errors import InputError
from eigensheet.web.campus import Campus
from eigensheet.web.classroom import Classroom


@dataclass(frozen=True)
class Overview:
    slot: Slot
    state: str
    assignment: Assignment | None = None
    room: Classroom | None = None
    fault: str = ""
    shares: tuple[float, ...] = ()  # of the students who have a score
    to_review: int = 0
    sheetless: int = 0  # students who have joined since the build
    job: jobs.Job | None = None

    @property
    def title(self) -> str:
        return self.assignment.title if self.assignment else self.slot.name

    @property
    def mean(self) -> float:
        return fmean(self.shares)


def overview_of(campus: Campus, slot: Slot) -> Overview:
    try:
        if (room := campus.classroom(slot)) is None:
            return Overview(slot, "Not built", load_assignment(slot.file), job=jobs.job_of(slot))
        edition, names, now = room.edition(), campus.term.names, campus.clock()
        campus.is_catching_up(slot, room)
        marked = (each for each in room.results().marked.values() if each.student_id in names)
        shares = tuple(e.score / e.max_score for e in marked if e.score is not None and e.max_score)
        to_review = sum(len(case.items) for case in room.cases())
    except InputError as error:
        return Overview(slot, "Needs mending", fault=str(error))
    assignment = edition.course.assignment
    closes = assignment.closes_for("")
    if not assignment.is_published(now):
        state = "Draft" if assignment.draft else "Scheduled"
    else:
        state = "Closed" if closes and now > closes else "Open"
    sheetless = len(names.keys() - edition.course.names.keys())
    job = jobs.job_of(slot)
    return Overview(slot, state, assignment, room, edition.fault, shares, to_review, sheetless, job)
