"""The built folder that is being served, kept up to date with its files."""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TypeVar

from eigensheet.course.assignment.assignment_file import Repeats
from eigensheet.course.grading import decisions
from eigensheet.course.grading.class_marking import Marked, review_lines
from eigensheet.course.grading.decisions import Decision
from eigensheet.course.grading.overrides import Overrides, read_overrides
from eigensheet.course.grading.papers import Stack, sort_scans, with_papers
from eigensheet.course.issuing import links, record, spares
from eigensheet.course.issuing.built_assignment import Course, open_course
from eigensheet.course.issuing.links import INSTRUCTOR_FILE
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.keeping import stamp
from eigensheet.course.term import desk, requests, uploads
from eigensheet.course.term.marks import class_marks, marking_basis
from eigensheet.errors import InputError
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.intake import Batch, Review, Submission
from eigensheet.web.kept import Kept
from eigensheet.web.store.history import Post, as_submissions
from eigensheet.web.store.posts import Store, superseded
from eigensheet.web.student_status import Standing

SHEETS_KEPT = 1000
POSTED = "The student's page"

Whose = TypeVar("Whose", Submission, Decision)
Clock = Callable[[], datetime]
log = logging.getLogger("eigensheet.web")


def present() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Edition:
    """The folder as it was last read."""

    course: Course
    overrides: Overrides
    links: links.Links
    outdated: frozenset[str]  # holders whose link has been replaced from another copy of the folder
    kept: Callable[[str], Kept]
    basis: object  # of what is kept
    decisions: Sequence[Decision]
    handed: Batch  # in files, and typed in at the desk
    stack: Stack  # an exam's scans
    fault: str = ""  # why the folder as it is now could not be read
    serial: object = field(default_factory=object)  # tells editions apart without keeping them

    def sheet(self, student_id: str) -> Sheet:
        return self.kept(student_id).sheet

    def standing(self, sheet: Sheet, history: Sequence[Post], now: datetime) -> Standing:
        id = sheet.student_id
        return Standing(
            self.course.assignment,
            sheet,
            history,
            self.overrides.get(id, {}),
            now,
            self._handed_by.get(id, ()),
            decisions.extra_attempts(self._decided_for.get(id, ())),
            self.kept(id).marks,
        )

    @cached_property
    def _handed_by(self) -> Mapping[str, Sequence[Submission]]:
        return _by_student(self.handed.submissions)

    @cached_property
    def _decided_for(self) -> Mapping[str, Sequence[Decision]]:
        return _by_student(self.decisions)


@dataclass(frozen=True)
class Results:
    marked: Mapping[str, Marked]  # by student
    review: Sequence[Review]  # settled or not


class Classroom:
    """A rebuild, an extension, a decision or a new link takes effect at the next request."""

    def __init__(
        self,
        course: Course,
        store: Store,
        address: str | None = None,
        clock: Clock = present,
        *,
        has_links: bool = True,
    ) -> None:
        """`address` starts the links where the assignment names no URL.

        An assignment of a course has no links of its own.
        """
        self.folder, self.store, self.clock = course.folder, store, clock
        self.instructor_file = course.folder / INSTRUCTOR_FILE
        self._has_links = has_links
        self._lock, self._marking = threading.Lock(), threading.Lock()
        self._edition = self._read(course, None, address)
        self._watched = self._files()
        self._stamps: list[object] = []  # so the first request reads again, and misses no edit
        self._results: tuple[Edition, int, Results] | None = None

    def edition(self) -> Edition:
        with self._lock:
            stamps = [*map(stamp, self._watched)]
            if stamps != self._stamps:
                try:
                    self._edition = self._read(open_course(self.folder), self._edition)
                except (InputError, OSError) as error:
                    log.warning("Still serving the earlier settings. %s", error)
                    self._edition = replace(self._edition, fault=str(error))
                self._stamps, self._watched = stamps, self._files()
            return self._edition

    def standing(self, student_id: str, edition: Edition | None = None) -> Standing:
        """Where a student stands now. Its `assessment` is their current mark, from every source."""
        edition = edition or self.edition()
        sheet = edition.sheet(student_id)
        return edition.standing(sheet, self.store.history(student_id, sheet.code), self.clock())

    def results(self) -> Results:
        """The same for the whole class."""
        with self._marking:
            edition, count = self.edition(), self.store.count()
            if not (self._results and self._results[0] is edition and self._results[1] == count):
                self._results = edition, count, self._mark_class(edition)
            return self._results[2]

    def cases(self) -> list[desk.Case]:
        """What waits at the review desk."""
        review, edition = self.results().review, self.edition()
        asked = requests.read_requests(edition.course)
        return desk.waiting(edition.course, review, asked, edition.decisions)

    def replace_link(self, student_id: str | None) -> str:
        """A new link for a student, or the instructor. The old one stops on every server."""
        issued = links.replace_link(self.folder, student_id)
        self.store.register(issued)
        return self.instructor_link() if student_id is None else issued.link(student_id)

    def instructor_link(self) -> str:
        issued = self.edition().links
        return f"{issued.url}/i/{issued.instructor}"

    def notes(self) -> Iterator[str]:
        """What the instructor should know as the server starts."""
        edition = self.edition()
        assignment = edition.course.assignment
        yield from edition.course.notes
        if edition.outdated:
            holders = sorted(holder or "the instructor" for holder in edition.outdated)
            yield (
                f"Another copy of {self.folder} has newer links for {some(holders)}. Those work "
                f"here too, and the ones in this folder do not. Copy its {links.FILE} here."
            )
        if assignment.marking.repeats is Repeats.FIRST and assignment.server.attempts > 1:
            yield 'With repeats = "first", each part takes one attempt.'

    def assigned(self) -> set[str]:
        problems = self.edition().course.assignment.problems
        return {task.problem.id for tasks in problems for task in tasks}

    def _mark_class(self, edition: Edition) -> Results:
        course, histories = edition.course, self.store.histories()
        posts = {id: histories.get((id, code), []) for id, code in course.sheet_codes.items()}
        marked = class_marks(
            course,
            edition.handed,
            edition.overrides,
            posts,
            lambda sheet: as_submissions(posts[sheet.student_id], sheet, course.assignment, POSTED),
        )
        unmarked = (*edition.handed.review, *superseded(course, histories, POSTED))
        return Results(marked, review_lines(Batch((), unmarked, frozenset()), marked.values()))

    def _read(self, course: Course, earlier: Edition | None, address: str | None = None) -> Edition:
        issued, outdated = links.Links(""), frozenset[str]()
        if self._has_links:
            url = course.assignment.url or address
            issued = links.ensure_links(self.folder, course.names, url=url, names=course.names)
            links.write_instructor_link(self.folder, issued)
            outdated = frozenset(self.store.register(issued))
        basis = marking_basis(course.assignment), course.record
        if earlier and earlier.basis == basis:
            kept = earlier.kept
        else:
            kept = lru_cache(SHEETS_KEPT)(lambda id: Kept(course, basis[0], id))
        decided, handed = decisions.in_force(course), uploads.handed_in(course)
        handed = replace(handed, submissions=(*handed.submissions, *decisions.typed_in(decided)))
        stack = sort_scans(course, handed.scans, decided)
        handed, overrides = with_papers(course, handed, stack), read_overrides(course, [])
        return Edition(course, overrides, issued, outdated, kept, basis, decided, handed, stack)

    def _files(self) -> list[Path]:
        assignment = self._edition.course.assignment
        names = (record.FILE, links.FILE, decisions.FILE, uploads.FILE, spares.FILE)
        own = (task.problem.source for tasks in assignment.problems for task in tasks if task.file)
        files = [*(self.folder / name for name in names), assignment.path, *own]
        return [*files, overrides] if (overrides := assignment.marking.overrides) else files


def _by_student(items: Iterable[Whose]) -> Mapping[str, Sequence[Whose]]:
    found = defaultdict(list)
    for item in items:
        found[item.student_id].append(item)
    return found
