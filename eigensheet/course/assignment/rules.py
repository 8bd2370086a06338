"""An assignment's settings, and the dates and limits that they give each student."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, Self

from eigensheet.course.assignment.problem_entries import Task
from eigensheet.grader.marks import Policy
from eigensheet.lms.students import Student, sections_in
from eigensheet.sheets.model import Heading
from eigensheet.tables.times import in_zone

DAY = timedelta(days=1)
SCORE = "score"  # the one label of an assignment whose marks come from outside


class Repeats(StrEnum):
    """Which of a student's submissions counts."""

    LAST = "last"
    FIRST = "first"
    BEST = "best"


class Reveal(StrEnum):
    """When the server shows marks or solutions."""

    AT_ONCE = "at once"
    AFTER_DUE = "after due"
    NEVER = "never"


@dataclass(frozen=True)
class Marking:
    tolerance: float | None
    follow_through: float
    mistake_credit: float
    decimal_mark: str | None
    require_units: bool
    repeats: Repeats
    drop: frozenset[str]  # labels
    overrides: Path | None
    solutions_in_feedback: bool
    review_derivations: bool = False


@dataclass(frozen=True)
class Late:
    penalty: float  # the share of the score lost for each day, or part of one
    grace: timedelta  # work this late is on time
    cutoff: timedelta | None  # work later than this earns nothing

    def share_lost(self, lateness: timedelta) -> float:
        if lateness <= self.grace:
            return 0.0
        if self.cutoff is not None and lateness > self.cutoff:
            return 1.0
        return min(1.0, self.penalty * math.ceil(lateness / timedelta(days=1)))


@dataclass(frozen=True)
class Server:
    attempts: int  # for each part
    show_marks: Reveal
    show_solutions: Reveal
    hints: bool = False
    find_slips: bool = False
    help_cost: float = 0.0  # the share of a part's points that each hint or search takes


class Dates(NamedTuple):
    opens: datetime | None
    due: datetime | None
    due_text: str  # as it is printed


@dataclass(frozen=True)
class Assignment:
    path: Path
    text: str
    copies: Mapping[str, Path]  # own problem files that were read from elsewhere, by name
    title: str
    course: str
    instructions: str
    seed: str
    paper: str
    units: str
    due: datetime | None
    timezone: tzinfo | None  # None for this computer's
    url: str
    marking: Marking
    late: Late
    extensions: Mapping[str, datetime]
    server: Server
    problems: tuple[tuple[Task, ...], ...]  # for each [[problem]], the tasks it may be
    heading: Heading
    guessed_encoding: str | None = None  # None for Unicode
    has_seed: bool = True  # otherwise the title stands in for one
    draft: bool = False
    opens: datetime | None = None
    spares: int = 0  # papers with no name
    default_zone: str = ""  # applies if the file names none

    time_limit: timedelta | None = None
    sections: Mapping[str, Dates] = field(default_factory=dict)
    students: frozenset[str] | None = None  # None for everybody
    category: str = ""
    resit_of: str = ""
    cap: float = 1.0  # the largest share that a resit can earn
    check_of: str = ""  # the homework that this quiz is a check on
    choices: Mapping[str, int] = field(default_factory=dict)  # in the first one_of, by student
    external_points: float | None = None  # where the marks come from outside
    # These two are from the roster, by student.
    section_of: Mapping[str, str] = field(default_factory=dict)
    extra_time: Mapping[str, float] = field(default_factory=dict)

    def for_class(self, students: Iterable[Student]) -> Self:
        """Add what the roster says of each student. Of several sections, the latest due holds."""
        names = {name.casefold(): name for name in self.sections}
        section_of, extra_time = {}, {}
        for each in students:
            own = sections_in(each.section.casefold()) if names else []
            if found := [names[name] for name in own if name in names]:
                section_of[each.id] = max(found, key=lambda n: _or_never(self.sections[n].due))
            if self.time_limit and each.extra_time:
                extra_time[each.id] = each.extra_time
        return replace(self, section_of=section_of, extra_time=extra_time)

    @property
    def is_external(self) -> bool:
        return self.external_points is not None

    @property
    def points(self) -> float:
        """The total, before any part is dropped."""
        return self.external_points or math.fsum(tasks[0].points for tasks in self.problems)

    def policy(self, benefit_of_doubt: bool) -> Policy:
        marking = self.marking
        return Policy(
            marking.follow_through,
            marking.mistake_credit,
            marking.decimal_mark,
            marking.require_units,
            benefit_of_doubt,
            marking.review_derivations,
        )

    def dates_for(self, student_id: str) -> Dates:
        """Return the dates of this student's section, or else of the class."""
        section = self.section_of.get(student_id)
        return self.sections[section] if section else Dates(self.opens, self.due, self.heading.due)

    def heading_for(self, student_id: str) -> Heading:
        due = self.dates_for(student_id).due_text
        return self.heading if due == self.heading.due else replace(self.heading, due=due)

    def due_for(self, student_id: str) -> datetime | None:
        """Return the later of their section's due date and this student's extension."""
        due, extended = self.dates_for(student_id).due, self.extensions.get(student_id)
        return max(due, extended, key=datetime.timestamp) if due and extended else due

    def time_for(self, student_id: str) -> timedelta | None:
        """Return the time limit with this student's extra time."""
        return self.time_limit and self.time_limit * (1 + self.extra_time.get(student_id, 0.0))

    def is_set_for(self, student_id: str) -> bool:
        return self.students is None or student_id in self.students

    def is_published(self, now: datetime) -> bool:
        """Tell whether any section may see it, once it is built."""
        opening = self.opens, *(each.opens for each in self.sections.values())
        return not self.draft and any(each is None or each <= now for each in opening)

    def is_visible_to(self, student_id: str, now: datetime) -> bool:
        opens = self.dates_for(student_id).opens
        return not self.draft and self.is_set_for(student_id) and (opens is None or opens <= now)

    def has_closed_for(self, student_id: str, now: datetime) -> bool:
        return (closes := self.closes_for(student_id)) is not None and now > closes

    def has_closed(self, now: datetime) -> bool:
        """Tell whether it has closed for everybody, whatever their section or extension."""
        ids = ("", *self.section_of, *self.extensions) if self.students is None else self.students
        return all(self.has_closed_for(id, now) for id in ids)

    def closes_for(self, student_id: str) -> datetime | None:
        """The due date; or, where late work is provided for, when that earns nothing."""
        due, late = self.due_for(student_id), self.late
        if due is None:
            return None
        limits = [] if late.cutoff is None else [late.cutoff]
        if late.penalty:
            limits.append(DAY * min(math.ceil(round(1 / late.penalty, 9)) - 1, 100_000))
        return self._after(due, max(late.grace, min(limits, default=late.grace)))

    def late_penalty(self, student_id: str, submitted: datetime) -> float:
        """The share of the score that is lost by handing in at this moment."""
        due, late, submitted = self.due_for(student_id), self.late, submitted.astimezone(UTC)
        if due is None or submitted <= self._after(due, late.grace):
            return 0.0
        if late.cutoff is not None and submitted > self._after(due, late.cutoff):
            return 1.0
        days = math.ceil((submitted - due) / DAY)
        if submitted <= self._after(due, (days - 1) * DAY):
            days -= 1
        return min(1.0, late.penalty * days)

    def _after(self, due: datetime, span: timedelta) -> datetime:
        """Where the clocks change, days are of the calendar or of 24 hours, whichever is kinder."""
        elapsed = due.astimezone(UTC) + span
        if not 0 < span.days < 1000:
            return elapsed
        wall = due.astimezone(self.timezone).replace(tzinfo=None) + span.days * DAY
        by_calendar = in_zone(wall.replace(fold=1), self.timezone).astimezone(UTC)
        return max(elapsed, by_calendar + span % DAY)


def _or_never(moment: datetime | None) -> float:
    return moment.timestamp() if moment else math.inf
