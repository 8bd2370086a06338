"""Read one assignment's files for a `Course`, and tell when they must be read again."""

import logging
from pathlib import Path

from eigensheet.course import cache
from eigensheet.course.assignment.course_file import (
    COURSE_FILE,
    ISSUED,
    UPLOADS,
    AssignmentPaths,
    CourseConfig,
    CourseKeys,
    GradebookKeys,
)
from eigensheet.course.atomic import saving, stamp
from eigensheet.course.evaluation.overrides import read_overrides
from eigensheet.course.issuing import spares
from eigensheet.course.issuing.built_assignment import BuiltAssignment, open_build
from eigensheet.course.issuing.record import read_record
from eigensheet.course.marking.course_assignment import Clock, CourseAssignment
from eigensheet.course.migration import importing, old_stores
from eigensheet.course.record import database
from eigensheet.course.record.log import log_of, recorded_assignments
from eigensheet.course.record.store import CourseRecord
from eigensheet.course.record.uploads import Uploads
from eigensheet.course.staging import finish_interrupted
from eigensheet.errors import InputError, StorageError

LONE = "sheet"  # the name of the one assignment, where a build is served alone

log = logging.getLogger("eigensheet")


class LoadedAssignment:
    """The outcome of one reading: an assignment, an error, or nothing if it is not issued.

    If only the settings have a fault, the earlier ones stay in use and the fault is noted.
    """

    def __init__(
        self,
        config: CourseConfig,
        paths: AssignmentPaths,
        record: CourseRecord,
        clock: Clock,
        earlier: "LoadedAssignment | None",
    ) -> None:
        self._config, self.paths, self._record, self._clock = config, paths, record, clock
        self._found: CourseAssignment | None = earlier._found if earlier else None
        self._error: InputError | None = None
        # Each is stamped before it is read, so that a change in between is noticed next time.
        self._stamps: dict[str, object] = {
            file: stamp(file) for file in (earlier._stamps if earlier else ())
        }
        self._watch(paths.file, paths.out / ISSUED, paths.out / spares.FILE)
        try:
            with saving(paths.out):
                self._found = self._read()
        except InputError as error:
            if self._found and not isinstance(error, StorageError):
                log.warning("Still serving the earlier settings. %s", error)
                self._found.fault = str(error)
            else:
                self._found, self._error = None, error

    def is_current(self, config: CourseConfig) -> bool:
        if self._error:  # which may have any cause
            return False
        if config is not self._config:
            if _bearing_on_marks(config) != _bearing_on_marks(self._config):
                return False
            self._config = config
        return all(stamp(file) == was for file, was in self._stamps.items())

    def assignment(self) -> CourseAssignment | None:
        if self._error:
            raise self._error
        return self._found

    def _watch(self, *files: Path) -> None:
        for file in map(str, files):
            self._stamps.setdefault(file, stamp(file))

    def _read(self) -> CourseAssignment | None:
        config, paths, record = self._config, self.paths, self._record
        finish_interrupted(paths.out)
        if not paths.is_issued:
            if paths.name in recorded_assignments(record) or importing.was_served(paths.out):
                raise _lost(paths, "is missing")
            return None
        try:
            read_record(paths.out)
        except InputError as error:
            raise StorageError(str(error), _lost(paths, "is damaged").summary) from None
        built = self._open()
        present = [each.name for each in config.assignments(with_removed=True)]
        events = log_of(record, paths.name, set(built.sheet_codes.values()), present)
        is_new = config.only is not None and self._found is None and not record.check()
        if is_new or importing.has_old_stores(paths.out, in_course=config.only is None):
            importing.import_assignment(events, config.folder, paths, built, self._clock())
            record.check()
            built = self._open()
        return CourseAssignment(
            paths,
            built,
            read_overrides(built, []),
            events,
            Uploads(config.folder / UPLOADS),
            cache_of(config, paths),
            self._clock,
            self._found,
        )

    def _open(self) -> BuiltAssignment:
        built = open_build(self.paths.out, None if self._config.only else self._config)
        settings = built.assignment
        own = (task.problem.source for tasks in settings.problems for task in tasks if task.file)
        self._watch(settings.path, *own, *filter(None, [settings.marking.overrides]))
        return built


def _bearing_on_marks(config: CourseConfig) -> object:
    students = [(each.id, each.section, each.extra_time) for each in config.roster.students]
    return config.keys.timezone, config.keys.day_first, students


def cache_of(config: CourseConfig, paths: AssignmentPaths) -> cache.Cache:
    return cache.Cache(config.folder / cache.FOLDER / paths.name)


def lone_config(out: Path) -> tuple[CourseConfig, str]:
    """Describe one build as a course. The second value is what its copies are known by."""
    finish_interrupted(out)
    if not (out / ISSUED).is_file():
        raise InputError(
            f"{out}: there is no {ISSUED} here, and no {COURSE_FILE}. Name a course's folder, or "
            "one that `eigensheet build` wrote. If the file has been deleted, restore a backup."
        )
    built = open_build(out, None)
    settings = built.assignment
    keys = CourseKeys(settings.course or settings.title, settings.url)
    paths = AssignmentPaths(LONE, settings.path, out)
    config = CourseConfig(out, keys, GradebookKeys(), built.roster, paths)
    return config, old_stores.fingerprint(built)


def _lost(paths: AssignmentPaths, what: str) -> StorageError:
    told = f"holds every student's numbers, and it {what}."
    return StorageError(
        f"{paths.out / ISSUED}: this {told} {database.RESTORE}",
        f"An assignment's {ISSUED} {told} It must be restored from a backup.",
    )
