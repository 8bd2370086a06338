"""`Course`: a course's files and its record. The pages and the commands all go through it."""

import logging
import secrets
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Self

from eigensheet.course import publishing
from eigensheet.course.assignment import course_file, editing
from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.atomic import saving, stamp
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.overrides import EXCUSED
from eigensheet.course.gradebook.table import Gradebook
from eigensheet.course.issuing.documents import Document
from eigensheet.course.issuing.rebuild_check import WouldChange
from eigensheet.course.loading import LoadedAssignment, lone_config
from eigensheet.course.marking import attempts, desk, dropped_files, timed
from eigensheet.course.marking.course_assignment import Clock, CourseAssignment, present
from eigensheet.course.migration import importing
from eigensheet.course.people import id_changes, merging, rosters, students
from eigensheet.course.people.matching import changed_ids
from eigensheet.course.record import links, opening, store
from eigensheet.course.record.links import Links
from eigensheet.course.record.log import recorded_assignments
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError, StorageError, suggest
from eigensheet.lms.students import Student
from eigensheet.tables.limits import read_bytes

log = logging.getLogger("eigensheet")


class Course:
    """Any number of these, in any number of processes, can have one course open at once.

    Each call sees the files and the record as they are then. A refusal is an `InputError`.
    """

    def __init__(
        self, folder: Path, database: str | None, address: str | None, clock: Clock
    ) -> None:
        """Use `open`."""
        self.folder, self.database, self.clock = folder, database, clock
        self.fault = ""  # why course.toml or the roster cannot be read as they are now
        self.is_lone = not course_file.is_course(folder)  # one build, served by itself
        self._loaded: dict[str, LoadedAssignment] = {}
        self._loading = threading.Lock()
        self.config, fingerprint = self._read_config()
        self._stamps = [*map(stamp, self._watched())]
        self._unfollowed: dict[str, InputError] = {}  # files that still have a former id
        self._version = -1
        self.record = opening.open_record(folder, database, fingerprint)
        try:
            self.seq = self.record.check()
            self._follow_id_changes()
            if self.config.only:
                self._load(self.config.only).assignment()
            importing.import_course(self.record, folder)
            if address and address != self.record.get(store.ADDRESS, str):
                self.record.put(store.ADDRESS, address.rstrip("/"), is_shared=True)
            links.enrol(self.record, folder, self.config.names)
            self.links = self._read_links(None)
        except BaseException:
            self.close()
            raise

    @classmethod
    def open(
        cls,
        folder: Path | str,
        database: str | None = None,
        *,
        address: str | None = None,
        clock: Clock = present,
    ) -> Self:
        """Open a course's folder, or one build as a course with a single assignment.

        `database` names PostgreSQL or another SQLite file, in place of the folder's own. `address`
        starts the personal links, unless the course has a `url`.
        """
        folder = Path(folder).resolve()
        with saving(folder):
            return cls(course_file.course_of(folder) or folder, database, address, clock)

    def close(self) -> None:
        self.record.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def publish(self, name: str, *, progress: Progress | None = None) -> list[str]:
        """Issue a sheet to whoever has none, and let the students see the assignment.

        It makes no PDF, and returns what the instructor should know.
        """
        paths = self.paths(name)
        notes = self.issue(name, progress=progress)
        if self.assignment(name).settings.draft:
            with saving(paths.file):
                editing.change_assignment(paths, {("draft",): None})
        return notes

    def issue(
        self,
        name: str,
        *,
        may_void: bool = False,
        wanted: Sequence[Document] = (),
        progress: Progress | None = None,
    ) -> list[str]:
        """Bring issued.json and key.csv up to date, and return what the instructor should know."""
        paths, before = self.paths(name), None
        if paths.is_issued or not may_void:
            before = self.find(name)  # which refuses if sheets were issued and have been lost
        if before and not self.is_lone:
            # The roster's file may have been replaced by hand.
            staying = [
                each for each in before.built.roster.students if each.id not in before.built.left
            ]
            ids = changed_ids(staying, self.config.roster.students, self.record.former_ids())
            if ids := {old: new for old, new in ids.items() if old not in self.config.names}:
                self._change_ids(ids)
                before = self.find(name)
        notes = publishing.issue(
            self.config,
            paths,
            wanted,
            may_void=may_void,
            former_ids=self.record.former_ids(),
            progress=progress,
        )
        assignment = self.assignment(name)
        if before:
            desk.note_newcomers(
                assignment, assignment.built.names.keys() - before.built.names.keys()
            )
        return notes

    def update_roster(self, file: Path | str) -> None:
        """Put this file in the roster's place, carry changed ids over, and issue new sheets."""
        self.refresh()
        keys = self._changeable().keys
        with saving(self.folder):
            ticket = rosters.offer(self.config, read_bytes(Path(file), rosters.LARGEST, "a roster"))
        self.adopt_roster(ticket, keys.id_column or "", keys.name_column or "")
        for assignment in list(self.assignments()):
            if publishing.lacks_students(self.config, assignment.built):
                self.issue(assignment.name)

    def withdrawn(self) -> dict[str, Student]:
        """Return those who have been on the roster and are not now, with the rows that they had."""
        return students.withdrawn(self.config, self.record, list(self.assignments()))

    def read_roster(self, ticket: str, id_column: str, name_column: str) -> rosters.Reading:
        """Compare a roster that has been offered with everybody whom the course has known."""
        past = self.record.former_ids(), self.withdrawn()
        return rosters.reading(self._changeable(), ticket, id_column, name_column, *past)

    def adopt_roster(
        self, ticket: str, id_column: str, name_column: str, same: Collection[str] = ()
    ) -> None:
        """Use a roster that has been offered. `same` are leavers who rejoin under another id."""
        self.refresh()
        found = self.read_roster(ticket, id_column, name_column)
        ids = found.renamed | {old: new for old, new in found.namesakes.items() if old in same}
        with saving(self.folder):
            if ids:
                self._change_ids(ids)
                found = self.read_roster(ticket, found.id_column, name_column)
            if not rosters.is_sample(self.config):
                students.remember(self.record, found.left)
            rosters.adopt(self.config, ticket, found, name_column)
        self.refresh()

    def change_id(self, old: str, new: str) -> None:
        """Give a student another id. They keep their link, numbers, marks and extensions."""
        if (new := self.check_free(old, new)) != old:
            self._change_ids({old: new})

    def check_free(self, old: str, new: str) -> str:
        """Return the new id if this student may have it."""
        self.refresh()
        names, new = self._changeable().names, rosters.check_id(new)
        if self._check_known(old) != new and old in names and new in self.links.people.students:
            who = names.get(new) or "somebody who has been withdrawn"
            raise InputError(
                f"{new} is the id of {who}. If that is the same person, merge the two."
            )
        return new

    def merge(self, student_id: str, into: str) -> None:
        """Make two records of one student into one, which has the id `into`."""
        self.refresh()
        self._changeable()
        if self._check_known(student_id) == self._check_known(into):
            raise InputError("Choose two different students.")
        if (gone := self.withdrawn().get(student_id)) and (kept := self.config.students.get(into)):
            with saving(self.folder):  # the roster has no row of theirs to take the details from
                rosters.amend(self.config, [], (), {into: id_changes.combined(kept, gone)})
        self._change_ids({student_id: into})

    def start(self, name: str, student_id: str, at: datetime | None = None) -> None:
        """Start a student's clock in a timed assignment. `at` is when, if not now."""
        assignment, now = self._open_to(name, student_id, at)
        timed.start(assignment, student_id, now)

    def submit(
        self, name: str, student_id: str, answers: Mapping[str, str], at: datetime | None = None
    ) -> None:
        """Send answers, by label, as the student's page does. `at` is when, if not now."""
        assignment, now = self._open_to(name, student_id, at)
        attempts.submit(assignment, student_id, answers, now)

    def add_files(self, name: str, files: Iterable[Path | str], by: str = "") -> None:
        """Keep and read submissions, as if they had been uploaded on the assignment's page."""
        assignment = self._trusted(name)
        with saving(self.folder):
            dropped_files.add_from_disk(assignment, [*map(Path, files)], by or "The instructor")
            dropped_files.read_all(assignment)

    def set_mark(
        self,
        name: str,
        student_id: str,
        label: str | None,
        score: float | str,
        by: str = "",
        note: str = "",
    ) -> None:
        """Give points or a percentage to a part, or with no label to the whole sheet."""
        assignment = self._trusted(name, student_id)
        text = score if isinstance(score, str) else f"{score:.9f}".rstrip("0").rstrip(".")
        desk.decide(
            assignment,
            by or "The instructor",
            lambda: [desk.mark(assignment.evaluate(student_id), label or "", text, note)],
        )

    def excuse(self, name: str, student_id: str, by: str = "", note: str = "") -> None:
        """Leave an assignment out of a student's total. A mark for the whole sheet ends this."""
        self.set_mark(name, student_id, None, EXCUSED, by, note)

    def result(self, name: str, student_id: str) -> Evaluation:
        """Return a student's mark, with its `score`, `max_score` and `parts`."""
        return self._trusted(name, student_id).evaluate(student_id)

    def total(self, student_id: str) -> float | None:
        """Return a student's share of the term's marks so far, from 0 to 1."""
        gradebook = self.complete_gradebook()
        if student_id not in self.config.names:
            hint = suggest(student_id, self.config.names)
            raise InputError(f"No student '{student_id}' is on the roster. {hint}")
        return gradebook.line(student_id).total

    @property
    def totals_are_released(self) -> bool:
        """Tell whether each student may see their own total."""
        return bool(self.record.get(store.TOTALS_RELEASED, bool))

    def release_totals(self, is_released: bool = True) -> None:
        self.record.put(store.TOTALS_RELEASED, is_released or None)

    def complete_gradebook(self) -> Gradebook:
        """Read any files that are waiting, and refuse if any assignment cannot be marked."""
        for assignment in list(self.assignments()):
            self._trusted(assignment.name)
        (gradebook := self.gradebook()).check()
        return gradebook

    def gradebook(self) -> Gradebook:
        """Return the term's marks as they stand, with a note of anything that is missing."""
        self.refresh()
        found, faults = [], [self.fault] if self.fault else []
        for paths in self.config.assignments():
            try:
                if assignment := self._load(paths).assignment():
                    found.append(assignment)
                    faults += [assignment.fault] if assignment.fault else []
                    if dropped_files.is_behind(assignment):
                        faults.append(f"Some submissions to {paths.name} have not been read yet.")
            except InputError as error:
                faults.append(str(error))
        return Gradebook(self.config, found, faults, self.clock())

    def refresh(self) -> None:
        """Notice any change to the record, the settings or the roster."""
        self.seq = self.record.check()
        self._follow_id_changes()
        earlier, names = self.links, self.config.names
        if earlier.names is not names or len(earlier.students) < len(names):
            with suppress(StorageError):  # a full disk must not stop the others from reading
                links.enrol(self.record, self.folder, names)
        if earlier.names is not names or earlier.people.version != self.record.version:
            self.links = self._read_links(earlier)

    def _follow_id_changes(self) -> None:
        """Finish any change of id, and read the settings and the roster again if they differ."""
        if self._unfollowed or self._version != self.record.version:
            version = self.record.version
            with saving(self.folder):
                self._unfollowed = id_changes.finish(self.record, self.folder)
            self._version = version
        if (stamps := [*map(stamp, self._watched())]) != self._stamps:
            try:
                self.config, self.fault = self._read_config()[0], ""
            except (InputError, OSError) as error:
                log.warning("Still serving the earlier settings. %s", error)
                self.fault = str(error)
            self._stamps = stamps

    def paths(self, name: str) -> AssignmentPaths:
        self.refresh()
        if paths := self.config.assignment(name):
            return paths
        hint = suggest(name, (each.name for each in self.config.assignments()))
        raise InputError(f"{self.folder}: the course has no assignment '{name}'. {hint}")

    def assignment(self, name: str) -> CourseAssignment:
        if found := self.find(self.paths(name).name):
            return found
        raise InputError(f"No sheets have been issued for {name} yet. Publish it first.")

    def find(self, name: str) -> CourseAssignment | None:
        """Return an assignment as of the last `refresh`, or None if it has not been issued."""
        if name in self.config.keys.removed:
            return None
        if (loaded := self._loaded.get(name)) and loaded.is_current(self.config):
            return (
                self._load(loaded.paths).assignment() if self._unfollowed else loaded.assignment()
            )
        paths = self.config.assignment(name)
        return self._load(paths).assignment() if paths else None

    def assignments(self) -> Iterator[CourseAssignment]:
        """Yield those that have been issued and can be opened."""
        self.refresh()
        for paths in self.config.assignments():
            with suppress(InputError):
                if found := self._load(paths).assignment():
                    yield found

    def vanished(self) -> list[str]:
        """Return the names of assignments that were issued, and whose folders have gone."""
        list(self.assignments())  # which follows any that have been renamed
        present = {paths.name for paths in self.config.assignments(with_removed=True)}
        return sorted(recorded_assignments(self.record).keys() - present)

    def _trusted(self, name: str, student_id: str | None = None) -> CourseAssignment:
        """Return an assignment that is up to date, or refuse, as a program sees no notices."""
        paths = self.paths(name)
        if not self.find(name) and load_assignment(paths.file).is_external:
            self.issue(name)  # which has nothing to hand out
        assignment = self.assignment(name)
        if fault := self.fault or assignment.fault:
            raise InputError(fault)
        built = assignment.built
        is_wanted = student_id in self.config.names and student_id not in built.names
        if publishing.is_behind(self.config, built):
            try:
                self.issue(name)
            except WouldChange:  # the sheets that are out go on, until somebody voids them
                if is_wanted:
                    raise
            assignment = self.assignment(name)
        with saving(self.folder):
            dropped_files.read_all(assignment)
        return assignment

    def _open_to(
        self, name: str, student_id: str, at: datetime | None
    ) -> tuple[CourseAssignment, datetime]:
        if at and at.utcoffset() is None:
            raise InputError("Give the time with its zone, as in datetime(..., tzinfo=UTC).")
        assignment, now = self._trusted(name, student_id), at or self.clock()
        if assignment.check_student(student_id) not in self.config.names:
            raise InputError(f"{student_id} is no longer on the roster.")
        if not assignment.settings.is_visible_to(student_id, now):
            whom = student_id if assignment.settings.is_published(now) else "students"
            raise InputError(f"{name} is not open to {whom}.")
        return assignment, now

    def _changeable(self) -> CourseConfig:
        if self.config.only:
            raise InputError("One build has no roster of its own. Build it again with the new one.")
        return self.config

    def _check_known(self, student_id: str) -> str:
        if student_id not in self.links.people.students:
            hint = suggest(student_id, self.config.names)
            raise InputError(f"No student '{student_id}' has been on the roster. {hint}")
        return student_id

    def _change_ids(self, ids: Mapping[str, str]) -> None:
        """Change ids in rounds, so that no round gives one student the id that another gives up."""
        ids = dict(ids)
        while ids:
            now = {old: new for old, new in ids.items() if new not in ids}
            if not now:  # some students exchange ids, so one of them steps aside
                now = {(first := min(ids)): f"{first}~{secrets.token_hex(3)}"}
                ids[now[first]] = ids[first]
            everything = self.config.assignments(with_removed=True)
            keeping = {}
            for paths in everything:
                with suppress(InputError):
                    if found := self._load(paths).assignment():
                        keeping[paths.name] = merging.prepare(found, now)
            names = [*(paths.name for paths in everything), *self.vanished()]
            id_changes.begin(self.record, now, keeping, names)
            self.refresh()
            ids = {old: new for old, new in ids.items() if old not in now}

    def _load(self, paths: AssignmentPaths) -> LoadedAssignment:
        if fault := self._unfollowed.get(paths.name):
            raise fault
        if (found := self._loaded.get(paths.name)) and found.is_current(self.config):
            return found
        with self._loading:
            if not ((found := self._loaded.get(paths.name)) and found.is_current(self.config)):
                found = LoadedAssignment(self.config, paths, self.record, self.clock, found)
                self._loaded[paths.name] = found
        return found

    def _read_config(self) -> tuple[CourseConfig, str]:
        return (
            lone_config(self.folder) if self.is_lone else (course_file.read_config(self.folder), "")
        )

    def _watched(self) -> list[str]:
        if only := self.config.only:
            return [f"{only.out}/{course_file.ISSUED}", str(only.file)]
        return [f"{self.folder}/{name}" for name in (course_file.COURSE_FILE, course_file.ROSTER)]

    def _read_links(self, earlier: Links | None) -> Links:
        url = self.config.url or self.record.get(store.ADDRESS, str) or ""
        found = Links(url, self.config.names, self.record.people())
        if earlier is None or found != replace(
            earlier, people=earlier.people._replace(version=found.people.version)
        ):
            with suppress(OSError, InputError):  # the pages have the links even if the files lag
                links.write_files(self.folder, found)
        return found
