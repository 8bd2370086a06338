"""Find what a server has recorded for a build, for `grade`, in any format and any database."""

from collections.abc import Sequence
from pathlib import Path

import msgspec
import sqlalchemy as sa

from eigensheet.course.assignment.course_file import AssignmentPaths, course_of
from eigensheet.course.course import Course
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.loading import LONE
from eigensheet.course.marking import dropped_files
from eigensheet.course.migration import old_stores
from eigensheet.course.migration.conversion import Conversion
from eigensheet.course.record import database, opening
from eigensheet.course.record.events import AnyEvent, Channel
from eigensheet.course.record.log import EventLog, recorded_assignments
from eigensheet.course.record.store import CourseRecord
from eigensheet.errors import InputError


def recorded_events(
    built: BuiltAssignment, stores: Sequence[str], with_files: bool, notes: list[str]
) -> list[AnyEvent]:
    """Return everything if `stores` names a record, and otherwise the decisions of the staff.

    A folder that is still in an earlier format is read as it is, and is not changed.
    """
    home = course_of(built.folder) or built.folder.resolve()
    paths = AssignmentPaths.of(built.folder.resolve().parent) if course_of(built.folder) else None
    pointer, own = opening.read_pointer(home), database.locate(str(built.folder))
    named = [*dict.fromkeys(map(database.locate, stores))]
    events: list[AnyEvent] = []
    if pointer:
        places = {pointer.database, database.name_of(opening.own_database(home))}
        in_use = [url for url in named if url == own or database.name_of(url) in places]
        named = [url for url in named if url not in in_use]
        if in_use or not named:
            remote = (
                source for source in stores if pointer.database and _is(source, pointer.database)
            )
            try:
                events = _from_course(home, paths.name if paths else LONE, next(remote, None))
            except opening.NotNamed as error:
                if stores or with_files:
                    raise
                notes.append(f"No decision from the review desk is applied. {error}")
    posts: list[old_stores.Post] = []
    for url in named:
        events += _from_database(url, built, home, pointer, paths.name if paths else LONE, posts)
    if posts or not (pointer or events):
        converted = Conversion(built, posts, paths if stores or with_files else None).events
        events += (msgspec.structs.replace(each, seq=seq) for seq, each in enumerate(converted, 1))
    if stores:
        return _once_each(events)
    kept = {Channel.DESK, *([Channel.FILE] * with_files)}
    is_old = pointer is None and (built.folder / database.BUILD_DATABASE).is_file()
    if is_old or any(each.channel not in kept for each in events):
        notes.append(
            "What the server collected is not being marked. To include it, add "
            f"{built.folder} to the submissions."
        )
    return [each for each in events if each.channel in kept]


def _is(source: str, name: str) -> bool:
    return database.name_of(database.locate(source)) == name


def _from_course(home: Path, name: str, source: str | None) -> list[AnyEvent]:
    with Course.open(home, source) as course:
        assignment = course.assignment(name)
        dropped_files.read_all(assignment)
        return assignment.log.everything()


def _from_database(
    url: sa.URL,
    built: BuiltAssignment,
    home: Path,
    pointer: opening.Pointer | None,
    name: str,
    posts: list[old_stores.Post],
) -> list[AnyEvent]:
    """Read a database without changing it. Rows of an earlier format are added to `posts`."""
    shown = database.name_of(url)
    if (file := database.file_of(url)) and not file.is_file():
        raise InputError(
            f"{shown}: there is no such file. `eigensheet serve DIR` makes it; "
            "if that ran with --database, give the same URL here."
        )
    engine = database.engine_for(url)
    try:
        if (found := database.format_of(engine)) is None:
            raise InputError(
                f"{shown}: no Eigensheet server has used this database. Check its name."
            )
        if found == database.FORMAT:
            same = opening.find_course(engine, home, old_stores.fingerprint(built))
            for key in filter(None, (pointer.course if pointer else None, same)):
                record = CourseRecord(engine, key)
                if known := recorded_assignments(record).get(name):
                    record.check()
                    return EventLog(record, known[0]).everything()
        if rows := old_stores.read_rows(engine, built):
            posts += rows.posts
            return []
    finally:
        engine.dispose()
    raise InputError(
        f"{shown}: '{built.assignment.title}' was never served from this database. "
        "Check its name, and grade from the folder that the server was given."
    )


def _once_each(events: Sequence[AnyEvent]) -> list[AnyEvent]:
    """A database and a copy of it may both have been named."""
    return [*{msgspec.json.encode(msgspec.structs.replace(e, seq=0)): e for e in events}.values()]
