"""Finding a folder's record, and refusing to go on without it.

database.json says which course a folder is and where its record is. So a database that has been
deleted, or that was not named, is never mistaken for a course in which nothing has happened.
"""

import os
import secrets
from contextlib import suppress
from pathlib import Path

import msgspec
import sqlalchemy as sa

from eigensheet.course.assignment.course_file import REMOVED, is_course
from eigensheet.course.atomic import write_atomically
from eigensheet.course.locking import locked
from eigensheet.course.record import database
from eigensheet.course.record.store import CourseRecord
from eigensheet.course.record.tables import courses, events, people
from eigensheet.errors import InputError

POINTER = "database.json"
INSTRUCTOR_FILE = "instructor-link.txt"
VARIABLE = "EIGENSHEET_DATABASE"


class Pointer(msgspec.Struct, frozen=True):
    course: str
    database: str = ""  # empty for the folder's own file


class NotNamed(InputError):
    """The record is in a database of its own, which the caller did not name."""


def own_database(home: Path) -> sa.URL:
    name = database.COURSE_DATABASE if is_course(home) else database.BUILD_DATABASE
    return database.locate(str(home / name))


def read_pointer(home: Path) -> Pointer | None:
    """Return where the record is, or None if the folder has never had one."""
    with suppress(FileNotFoundError, msgspec.DecodeError, UnicodeDecodeError):
        return msgspec.json.decode((home / POINTER).read_bytes(), type=Pointer)
    if (file := database.file_of(url := own_database(home))) and file.is_file():
        engine = database.engine_for(url)
        try:
            if database.format_of(engine) == database.FORMAT:
                with engine.connect() as connection:
                    keys = connection.scalars(sa.select(courses.c.course)).all()
                return Pointer(keys[0]) if len(keys) == 1 else None
        finally:
            engine.dispose()
    if (home / POINTER).exists():
        raise InputError(f"{home / POINTER}: the file is damaged. {database.RESTORE}")
    return None


def open_record(home: Path, source: str | None, fingerprint: str = "") -> CourseRecord:
    """Open the record in the database `source`, or else wherever it has been until now.

    A folder that has none gets one. If its record is in its own file and another database is
    named, the record moves there.
    """
    own = own_database(home)
    with locked(home / ".database.lock", seconds=600):
        pointer = read_pointer(home)
        if pointer and pointer.database and not (source := source or os.environ.get(VARIABLE)):
            raise NotNamed(
                f"{home}: its answers and marks are in {pointer.database}. Name that with "
                f"--database, or in {VARIABLE}."
            )
        url = database.locate(source) if source else own
        place = "" if url == own else database.name_of(url)
        if pointer is None:
            record = _find_or_create(home, url, fingerprint)
        elif place and not pointer.database:
            record = _move(_existing(own, pointer.course), url)
        else:
            record = _existing(url, pointer.course)
        wanted = msgspec.json.encode(Pointer(record.key, place))
        if not (home / POINTER).is_file() or (home / POINTER).read_bytes() != wanted:
            write_atomically(home / POINTER, wanted)
        if place and pointer and not pointer.database and (file := database.file_of(own)):
            (home / REMOVED).mkdir(exist_ok=True)
            file.replace(home / REMOVED / f"{secrets.token_hex(3)}-{file.name}")
    return record


def find_course(engine: sa.Engine, home: Path, fingerprint: str) -> str | None:
    """Recognise a copy of a folder that another machine has served from this database."""
    token = ""
    with suppress(OSError, UnicodeDecodeError):
        token = (home / INSTRUCTOR_FILE).read_text(encoding="ascii").strip().rpartition("/")[2]
    with engine.connect() as connection:
        key = connection.scalar(sa.select(people.c.course).where(people.c.token == token))
        if not key and fingerprint:
            same = courses.c.fingerprint == fingerprint
            key = connection.scalar(sa.select(courses.c.course).where(same))
    return str(key) if key else None


def _find_or_create(home: Path, url: sa.URL, fingerprint: str) -> CourseRecord:
    engine = database.connect(url)
    try:
        if not (key := find_course(engine, home, fingerprint)):
            row = {"course": (key := secrets.token_hex(8)), "fingerprint": fingerprint}
            with engine.begin() as connection:
                connection.execute(courses.insert().values(**row, seq=0, version=0))
    except sa.exc.DBAPIError as error:
        engine.dispose()
        raise database.failure(url, error) from None
    return _checked(CourseRecord(engine, key))


def _existing(url: sa.URL, key: str) -> CourseRecord:
    if (file := database.file_of(url)) and not file.is_file():
        raise database.lost(url, "is missing")
    if file and not file.stat().st_size:
        raise database.lost(url, "has been emptied")
    return _checked(CourseRecord(database.connect(url), key))


def _checked(record: CourseRecord) -> CourseRecord:
    count = sa.select(sa.func.count()).where(events.c.course == record.key)
    try:
        last = record.check()
        with record.reading() as connection:
            if connection.scalar(count.where(events.c.seq <= last)) != last:
                raise database.lost(record.engine.url, "has lost some of them")
    except InputError:
        record.close()
        raise
    return record


def _move(source: CourseRecord, url: sa.URL) -> CourseRecord:
    """Copy the record, unless an earlier try or another copy of the folder has done so."""
    target = CourseRecord(database.connect(url), source.key)
    try:
        with source.writing() as here, target.reading() as there:
            last = events.c.course == source.key, events.c.seq == source.check()
            latest = sa.select(events.c.action).where(*last)
            is_there = there.scalar(
                sa.select(courses.c.course).where(courses.c.course == source.key)
            )
            if is_there and here.scalar(latest) != there.scalar(latest):
                raise InputError(
                    f"{source.name} and {target.name} each hold work for this course that the "
                    "other lacks. Leave --database out to use the first. To use the second, copy "
                    f"{POINTER} here from the folder that it is served from."
                )
            if not is_there:
                source.copy_to(target.engine, source.key)
    except BaseException:
        target.close()
        raise
    finally:
        source.close()
    return _checked(target)
