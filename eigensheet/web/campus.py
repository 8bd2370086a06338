"""The course that is being served: its settings, its links, and a classroom for each build."""

import logging
import os
import threading
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import IO

import sqlalchemy as sa

from eigensheet.course.authoring.new_assignment import ROSTER
from eigensheet.course.issuing import links
from eigensheet.course.issuing.built_assignment import Course, as_issued, open_course
from eigensheet.course.issuing.record import read_record
from eigensheet.course.keeping import stamp
from eigensheet.course.term import archives, jobs, lms_records, uploads
from eigensheet.course.term.folder import Slot, Term, open_term
from eigensheet.errors import InputError
from eigensheet.web.classroom import Classroom, Clock, present
from eigensheet.web.store import database
from eigensheet.web.store.outbox import Outbox
from eigensheet.web.store.posts import KEY_FILE, Store, open_store, store_in_course

log = logging.getLogger("eigensheet.web")


@dataclass(frozen=True)
class Register:
    """The course's own files, as they were last read."""

    term: Term
    links: links.Links
    fault: str = ""  # why they could not be read as they are now

    @cached_property
    def students(self) -> dict[str, str]:
        """Each enrolled student's id, by token."""
        return {self.links.students[id]: id for id in self.term.names}

    @cached_property
    def framers(self) -> list[str]:
        return list(dict.fromkeys(url for each in self.term.platforms for url in each.origins))


class Campus:
    """Everything is in the folder or the database, so any number of these can serve one course."""

    def __init__(
        self,
        folder: Path | str,
        database_url: str | None = None,
        address: str | None = None,
        clock: Clock = present,
    ) -> None:
        """With no `database_url`, each build has its own SQLite file, as when served alone."""
        self.folder, self.database_url, self.clock = Path(folder).resolve(), database_url, clock
        self._lock, self._opening = threading.Lock(), threading.Lock()
        self._watched = [self.folder / name for name in (links.TERM_FILE, ROSTER, links.FILE)]
        self._register = self._read(address)
        self._stamps: list[object] = []
        self._rooms: dict[str, Classroom] = {}
        self._keys: dict[str, object] = {}
        self._shared: sa.Engine | None = None
        if database_url:
            self._shared = database.connect(database.locate(database_url), create=True)

    def close(self) -> None:
        for engine in {self._shared, *(room.store.engine for room in self._rooms.values())}:
            if engine:
                engine.dispose()

    def register(self) -> Register:
        with self._lock:
            stamps = [*map(stamp, self._watched)]
            if stamps != self._stamps:
                try:
                    self._register = self._read(None)
                except (InputError, OSError) as error:
                    log.warning("Still serving the earlier settings. %s", error)
                    self._register = replace(self._register, fault=str(error))
                    with suppress(InputError, OSError):  # a replaced link must stop regardless
                        if issued := links.read_links(self.folder):
                            self._register = replace(self._register, links=issued)
                self._stamps = stamps
            return self._register

    @property
    def term(self) -> Term:
        return self.register().term

    @property
    def framers(self) -> list[str]:
        """The origins that may frame the pages, as last read: every response asks."""
        return self._register.framers

    def classroom(self, slot: Slot) -> Classroom | None:
        """None until it is built. Raises InputError if it has never been fit to open."""
        if not slot.is_built:
            return None
        # A build that was deleted and made again has another database, under the same name.
        if self._keys.get(slot.name, ()) != stamp(slot.out / KEY_FILE):
            with self._opening:
                if self._keys.get(slot.name, ()) != stamp(slot.out / KEY_FILE):
                    course = open_course(slot.out)
                    store = self._store(course)
                    room = Classroom(course, store, clock=self.clock, has_links=False)
                    self._rooms[slot.name] = room
                    self._keys[slot.name] = stamp(slot.out / KEY_FILE)
        return self._rooms[slot.name]

    def classrooms(self) -> Iterator[tuple[Slot, Classroom]]:
        """Those that can be opened."""
        for slot in self.term.slots():
            with suppress(InputError):
                if room := self.classroom(slot):
                    yield slot, room

    def assigned(self) -> set[str]:
        """The problems that somebody may still answer, which practice would give away."""
        found, now = set(), self.clock()
        for _, room in self.classrooms():
            assignment = room.edition().course.assignment
            closing = [assignment.closes_for(id) for id in ("", *assignment.extensions)]
            if assignment.draft or any(each is None or now <= each for each in closing):
                found |= room.assigned()
        return found

    def start(self, slot: Slot, work: jobs.Work) -> bool:
        environment = {**os.environ, "EIGENSHEET_DATABASE": self.database_url or ""}
        return jobs.start(slot, work, "eigensheet.web.background", environment)

    def is_catching_up(self, slot: Slot, room: Classroom) -> bool:
        """Whether some submissions are still to be read. If nothing is reading them, it starts."""
        if not uploads.is_unread(self.term, slot, room.edition().course):
            return False
        job = jobs.job_of(slot)
        if not (job and job.work is jobs.Work.READ and job.state is jobs.State.FAILED):
            self.start(slot, jobs.Work.READ)
        return True

    def write_backup(self, target: IO[bytes]) -> None:
        def dump(slot: Slot, file: Path) -> None:
            course = _as_built(slot)
            source, engine = (
                self._store(course),
                database.connect(database.locate(str(file)), create=True),
            )
            try:
                _copy(source, store_in_course(engine, course))
            finally:
                engine.dispose()
                if source.engine is not self._shared:
                    source.engine.dispose()

        archives.write_backup(self.term, target, dump)
        if (records := self.folder / lms_records.FILE).is_file():
            with zipfile.ZipFile(target, "a", strict_timestamps=False) as archive:
                archive.write(records, records.name)

    def take_in_attempts(self) -> None:
        """After a restore: copy each build's SQLite file into the shared database."""
        for slot in self.term.slots():
            if self._shared and (slot.out / database.FILE_NAME).is_file():
                course = _as_built(slot)
                with open_store(str(slot.out), course, create=False) as store:
                    _copy(store, self._store(course))

    def _store(self, course: Course) -> Store:
        engine = self._shared or database.connect(database.locate(str(course.folder)), create=True)
        return store_in_course(engine, course)

    def _read(self, address: str | None) -> Register:
        term = open_term(self.folder)
        url = term.url or address
        issued = links.ensure_links(
            self.folder, term.names, url=url, names=term.names, is_everybody=True
        )
        links.write_instructor_link(self.folder, issued)
        return Register(term, issued)


def _copy(source: Store, target: Store) -> None:
    source.copy_to(target)
    Outbox(source).copy_to(Outbox(target))


def _as_built(slot: Slot) -> Course:
    """Whatever has happened to its assignment file since."""
    record = read_record(slot.out)
    return Course(slot.out, record, as_issued(slot.out, record))
