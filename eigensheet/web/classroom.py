"""The built folder that is being served, kept up to date with its files."""

import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from eigensheet.course.assignment.assignment_file import Repeats
from eigensheet.course.grading.overrides import Overrides, read_overrides
from eigensheet.course.issuing import links, record
from eigensheet.course.issuing.built_assignment import Course, open_course
from eigensheet.course.issuing.setting_checks import some
from eigensheet.errors import InputError
from eigensheet.sheets.model import Sheet
from eigensheet.web.markup import Wording, wording_of
from eigensheet.web.store.history import Post
from eigensheet.web.store.posts import Store
from eigensheet.web.student_status import Standing

INSTRUCTOR_FILE = "instructor-link.txt"
SHEETS_KEPT = 1000

log = logging.getLogger("eigensheet.web")


@dataclass(frozen=True)
class Edition:
    """The folder as it was last read."""

    course: Course
    overrides: Overrides
    links: links.Links
    outdated: frozenset[str]  # holders whose link has been replaced from another copy of the folder
    sheet: Callable[[str], Sheet]
    wording: Callable[[str], list[Wording]]  # kept, as it is half the work of each page

    def standing(self, sheet: Sheet, history: Sequence[Post], now: datetime) -> Standing:
        overrides = self.overrides.get(sheet.student_id, {})
        return Standing(self.course.assignment, sheet, history, overrides, now)


class Classroom:
    """A rebuild, an extension or a new link takes effect at the next request."""

    def __init__(
        self,
        course: Course,
        store: Store,
        address: str | None = None,
        clock: Callable[[], datetime] = lambda: datetime.now(UTC),
    ) -> None:
        """`address` starts the links where the assignment names no URL."""
        self.folder, self.store, self.clock = course.folder, store, clock
        self.instructor_file = course.folder / INSTRUCTOR_FILE
        self._lock = threading.Lock()
        self._edition = self._read(course, address)
        self._stamps: list[object] = []  # so the first request reads again, and misses no edit

    def edition(self) -> Edition:
        with self._lock:
            stamps = [_stamp(file) for file in self._watched()]
            if stamps != self._stamps:
                try:
                    self._edition = self._read(open_course(self.folder))
                except (InputError, OSError) as error:
                    log.warning("Still serving the earlier settings. %s", error)
                self._stamps = stamps
            return self._edition

    def standing(self, student_id: str, edition: Edition | None = None) -> Standing:
        edition = edition or self.edition()
        sheet = edition.sheet(student_id)
        return edition.standing(sheet, self.store.history(student_id, sheet.code), self.clock())

    def replace_link(self, student_id: str | None) -> str:
        """A new link for a student, or the instructor. The old one stops on every server."""
        issued = links.replace_link(self.folder, student_id)
        self.store.register(issued)
        return self.instructor_link() if student_id is None else issued.link(student_id)

    def instructor_link(self) -> str:
        return _instructor_link(self.edition().links)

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

    def _read(self, course: Course, address: str | None = None) -> Edition:
        url = course.assignment.url or address
        issued = links.ensure_links(self.folder, course.names, url=url, names=course.names)
        _write_private(self.instructor_file, _instructor_link(issued))
        outdated = frozenset(self.store.register(issued))
        sheet = lru_cache(SHEETS_KEPT)(course.sheet)
        wording = lru_cache(SHEETS_KEPT)(lambda id: [*map(wording_of, sheet(id).exercises)])
        return Edition(course, read_overrides(course, []), issued, outdated, sheet, wording)

    def _watched(self) -> list[Path]:
        assignment = self._edition.course.assignment
        files = [self.folder / record.FILE, self.folder / links.FILE, assignment.path]
        return [*files, overrides] if (overrides := assignment.marking.overrides) else files


def _instructor_link(issued: links.Links) -> str:
    return f"{issued.url}/i/{issued.instructor}"


def _write_private(file: Path, line: str) -> None:
    if not file.is_file() or file.read_bytes().strip() != line.encode():
        file.touch(0o600)
        file.write_text(f"{line}\n", encoding="utf-8")


def _stamp(file: Path) -> object:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
