"""Move a folder's earlier stores into its record.

The stores are first copied to removed/format-2, then imported in one transaction, and only then
deleted. Importing again adds nothing, so a run that is killed at any point is simply run again.
"""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec

from eigensheet.course.assignment.course_file import REMOVED, UPLOADS, AssignmentPaths
from eigensheet.course.assignment.settings import local_zone
from eigensheet.course.atomic import write_atomically
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.record import FILE, read_record, write_record
from eigensheet.course.locking import locked
from eigensheet.course.migration import old_stores as old
from eigensheet.course.migration.conversion import Conversion
from eigensheet.course.migration.moved_marks import Move, moved_marks
from eigensheet.course.record import database, opening, store
from eigensheet.course.record.events import AnyEvent
from eigensheet.course.record.log import EventLog, recorded_assignments
from eigensheet.course.record.outbox import Outbox
from eigensheet.course.record.store import CourseRecord, Role
from eigensheet.course.record.uploads import Uploads
from eigensheet.errors import StorageError

COPIES = Path(REMOVED, "format-2")
MOVED = "moved/"
_IN_A_BUILD = old.DECISIONS, old.REQUESTS, old.READING, old.LINKS, old.KEY_FILE
_TIES, _LTI_KEY, _COOKIE_KEY, _PRACTICE = "lti.json", ".lti-key", ".cookie-key", ".practice"


def was_served(out: Path) -> bool:
    """Tell whether an earlier release has kept answers for this build, wherever they are."""
    links = (out / old.LINKS).is_file() and (out / opening.INSTRUCTOR_FILE).is_file()
    return links or (out / old.KEY_FILE).is_file()


def has_old_stores(out: Path, in_course: bool) -> bool:
    names = (*_IN_A_BUILD, *((database.BUILD_DATABASE, opening.POINTER) if in_course else ()))
    return any((out / name).exists() for name in names)


def import_course(record: CourseRecord, home: Path) -> None:
    """Import the links, the LMS's ties, the keys and practice."""
    with locked(home / ".importing.lock", seconds=3600):
        names = old.LINKS, _TIES, _LTI_KEY, _COOKIE_KEY
        practised = sorted((home / _PRACTICE).glob("*.json"))
        if not (stores := [home / n for n in names if (home / n).is_file()] + practised):
            return
        _copy(home, stores)
        with record.writing(is_shared=True):
            if links := old.read_json(home / old.LINKS, old.Links):
                _import_links(record, links, set())
            values: dict[str, Any] = {store.TIES: old.read_json(home / _TIES, dict)}
            for name, file in ((store.LTI_KEY, _LTI_KEY), (store.COOKIE_KEY, _COOKIE_KEY)):
                values[name] = (home / file).read_bytes() if (home / file).is_file() else None
            for id, person in record.people(afresh=True).students.items():
                own = home / _PRACTICE / f"{digest(id)}.json"
                values[store.PRACTICE + person.key] = old.read_json(own, dict)
            for name, value in values.items():
                if value and record.get(name, msgspec.Raw) is None:
                    record.put(name, value)
        _delete(stores)


def import_assignment(
    log: EventLog, home: Path, paths: AssignmentPaths, built: BuiltAssignment, now: datetime
) -> None:
    """Import what an earlier release stored, or what the build collected when served alone."""
    record, out, is_alone = log.record, paths.out, home == paths.out
    with locked(home / ".importing.lock", seconds=3600):
        own = out / database.BUILD_DATABASE
        stores = [*([] if str(own) == record.name else [own]), *(out / n for n in _IN_A_BUILD)]
        if not is_alone and (pointer := opening.read_pointer(out)):
            _import_lone_record(log, home, out, pointer)
            stores += [out / opening.POINTER, out / opening.INSTRUCTOR_FILE]
        stores = [path for path in stores if path.is_file()]
        _copy(home, stores)
        found = _rows(record, own if own in stores else None, built)
        if opening.POINTER not in (path.name for path in stores):
            if was_served(out) and not found:
                raise _no_database(out)
            posts = [post for rows in found for post in rows.posts]
            conversion = Conversion(built, posts, None if is_alone else paths)
            moves = list(moved_marks(conversion, now))
            _keep_files(home, conversion.files)
            links = old.read_json(out / old.LINKS, old.Links) if is_alone else None
            with record.writing():
                if links:
                    _import_links(record, links, {e for rows in found for e in rows.replaced})
                if _append_new(log, conversion.events) and moves:
                    record.put(MOVED + log.key, moves)
                Outbox(log).add(update for rows in found for update in rows.outbox)
            _record_zone(home, built)
        # The key goes first: while it is there, a missing database would be taken for a loss.
        _delete(sorted(stores, key=lambda path: path.name not in (old.KEY_FILE, old.LINKS)))


def marks_moved(log: EventLog) -> list[Move]:
    """Return the marks that the import changed."""
    return log.record.get(MOVED + log.key, list[Move]) or []


def _rows(record: CourseRecord, file: Path | None, built: BuiltAssignment) -> list[old.Rows]:
    found = [old.read_rows(record.engine, built)]
    if file:
        engine = database.engine_for(database.locate(str(file)))
        try:
            found.append(old.read_rows(engine, built))
        finally:
            engine.dispose()
    return [rows for rows in found if rows]


def _no_database(out: Path) -> StorageError:
    proof = old.KEY_FILE if (out / old.KEY_FILE).is_file() else opening.INSTRUCTOR_FILE
    return StorageError(
        f"{out / database.BUILD_DATABASE}: this held the students' answers, and is missing "
        f"or empty. If the server ran with --database, give that again. {database.RESTORE} If "
        f"nobody had answered, delete {out / proof}.",
        f"An assignment's {database.BUILD_DATABASE} is missing. Restore it from a backup.",
    )


def _import_links(record: CourseRecord, links: old.Links, replaced: set[str]) -> None:
    """`replaced` has the hashes of links that were replaced from another copy of the folder."""

    def live(tokens: dict[str, str]) -> dict[str, str]:
        return {id: token for id, token in tokens.items() if old.hashed([token])[0] not in replaced}

    record.enrol(Role.STUDENT, links.students, live(links.students))
    record.enrol(Role.INSTRUCTOR, [""], live({"": links.instructor}))
    for name, each in links.colleagues.items():
        role = Role.INSTRUCTOR if each.is_instructor else Role.ASSISTANT
        record.enrol(role, [name], {name: each.token})
    if links.url and record.get(store.ADDRESS, str) is None:
        record.put(store.ADDRESS, links.url)


def _import_lone_record(log: EventLog, home: Path, out: Path, pointer: opening.Pointer) -> None:
    source = log.record.source if pointer.database == log.record.name else None
    with closing(opening.open_record(out, source)) as alone:
        _keep_files(home, sorted((out / UPLOADS).glob("[!.]*")))
        for key, _ in recorded_assignments(alone).values():
            with log.record.writing():
                _append_new(log, EventLog(alone, key).everything())


def _append_new(log: EventLog, events: Sequence[AnyEvent]) -> bool:
    there = {event.action for event in log.everything()}
    log.append(new := [event for event in events if event.action not in there])
    return bool(new)


def _keep_files(home: Path, files: Iterable[Path]) -> None:
    for path in files:
        with path.open("rb") as stream:
            Uploads(home / UPLOADS).add(path.name, stream)


def _record_zone(home: Path, built: BuiltAssignment) -> None:
    """Fix a due date that was in the computer's zone, so that moving the server cannot shift it."""
    if built.assignment.due and built.assignment.timezone is None and (zone := local_zone()):
        _copy(home, [built.folder / FILE])
        write_record(
            msgspec.structs.replace(read_record(built.folder), timezone=zone), built.folder
        )


def _copy(home: Path, stores: Iterable[Path]) -> None:
    for path in stores:
        if not (copy := home / COPIES / path.relative_to(home)).exists():
            (home / COPIES).mkdir(0o700, parents=True, exist_ok=True)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if path.suffix == ".sqlite":
                database.copy_sqlite(path, copy)
            else:
                write_atomically(copy, path.read_bytes(), private=True)


def _delete(stores: Iterable[Path]) -> None:
    for path in stores:
        for name in _with_logs(path):
            name.unlink(missing_ok=True)
        (path.parent / ".marks").unlink(missing_ok=True)  # that release's caches
        shutil.rmtree(path.parent / ".pages", ignore_errors=True)


def _with_logs(path: Path) -> Iterator[Path]:
    yield path
    if path.suffix == ".sqlite":
        yield from (path.with_name(path.name + suffix) for suffix in ("-wal", "-shm"))
