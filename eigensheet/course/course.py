"""`Course`: a course's files and its record. The pages and the commands all go through it."""

import logging
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Self

from eigensheet.course import publishing
from eigensheet.course.assignment import course_file, editing
from eigensheet.course.assignment.course_file import AssignmentPaths, CourseConfig
from eigensheet.course.atomic import saving, stamp
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.gradebook.table import Gradebook
from eigensheet.course.loading import LoadedAssignment, lone_config
from eigensheet.course.marking import attempts, desk, dropped_files
from eigensheet.course.marking.course_assignment import Clock, CourseAssignment, present
from eigensheet.course.migration import importing
from eigensheet.course.people import rosters
from eigensheet.course.record import links, opening, store
from eigensheet.course.record.links import Links
from eigensheet.course.record.log import recorded_assignments
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError, StorageError, suggest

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
        self.record = opening.open_record(folder, database, fingerprint)
        try:
            self.seq = self.record.check()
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
        self, name: str, *, may_void: bool = False, progress: Progress | None = None
    ) -> list[str]:
        """Bring issued.json and key.csv up to date, and return what the instructor should know."""
        paths = self.paths(name)
        if not (may_void or paths.is_issued):
            self.find(name)  # which refuses if sheets were issued and their file has been lost
        notes = publishing.issue(self.config, paths, (), may_void=may_void, progress=progress)
        self.assignment(name)
        return notes

    def update_roster(self, file: Path | str) -> None:
        """Put this file in the roster's place, and issue the newcomers' sheets."""
        self.refresh()
        with saving(self.folder):
            rosters.replace_with(self.config, Path(file))
        for assignment in list(self.assignments()):
            if publishing.lacks_students(self.config, assignment.built):
                self.issue(assignment.name)

    def submit(
        self, name: str, student_id: str, answers: Mapping[str, str], at: datetime | None = None
    ) -> None:
        """Send answers, by label, as the student's page does. `at` is when, if not now."""
        if at and at.utcoffset() is None:
            raise InputError("Give the time with its zone, as in datetime(..., tzinfo=UTC).")
        assignment, now = self._trusted(name, student_id), at or self.clock()
        if student_id not in self.config.names:
            raise InputError(f"{student_id} is no longer on the roster.")
        if not assignment.settings.is_published(now):
            raise InputError(f"{name} is not open to students.")
        attempts.submit(assignment, student_id, answers, now)

    def add_files(self, name: str, files: Iterable[Path | str], by: str = "") -> None:
        """Keep and read submissions, as if they had been uploaded on the assignment's page."""
        assignment = self._trusted(name)
        with saving(self.folder):
            dropped_files.add_from_disk(assignment, [Path(each) for each in files], by)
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
        if (stamps := [*map(stamp, self._watched())]) != self._stamps:
            try:
                self.config, self.fault = self._read_config()[0], ""
            except (InputError, OSError) as error:
                log.warning("Still serving the earlier settings. %s", error)
                self.fault = str(error)
            self._stamps = stamps
        earlier, names = self.links, self.config.names
        if earlier.names is not names or len(earlier.students) < len(names):
            with suppress(StorageError):  # a full disk must not stop the others from reading
                links.enrol(self.record, self.folder, names)
        if earlier.names is not names or earlier.people.version != self.record.version:
            self.links = self._read_links(earlier)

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
        if (loaded := self._loaded.get(name)) and loaded.is_current(self.config):
            return loaded.assignment()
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
        present = {paths.name for paths in self.config.assignments()}
        return sorted(recorded_assignments(self.record).keys() - present)

    def _trusted(self, name: str, student_id: str | None = None) -> CourseAssignment:
        """Return an assignment that is up to date, or refuse, as a program sees no notices."""
        assignment = self.assignment(name)
        if fault := self.fault or assignment.fault:
            raise InputError(fault)
        if student_id in self.config.names and student_id not in assignment.built.names:
            self.issue(name)
            assignment = self.assignment(name)
        with saving(self.folder):
            dropped_files.read_all(assignment)
        return assignment

    def _load(self, paths: AssignmentPaths) -> LoadedAssignment:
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
