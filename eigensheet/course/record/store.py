"""One course's rows in a database, which other courses and other servers may share."""

import secrets
import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

import msgspec
import sqlalchemy as sa

from eigensheet.course.locking import queued
from eigensheet.course.record import database, tables
from eigensheet.course.record.tables import courses, events, people, values

Value = TypeVar("Value")

# The names of the values. Those that end in a slash are followed by whose the value is.
ADDRESS, COOKIE_KEY, LTI_KEY, TIES = "address", "cookie key", "LTI key", "LMS ties"
FORMER_IDS, ID_CHANGES, TOTALS_RELEASED = "former ids", "id changes", "totals released"
JOB, PRACTICE, TICKET = "job/", "practice/", "ticket/"


class Role(StrEnum):
    STUDENT = "student"
    ASSISTANT = "assistant"
    INSTRUCTOR = "instructor"
    MERGED = "merged"  # a student's second record. Its id is the key of the record that goes on


class Person(NamedTuple):
    """Only the key is permanent. Whoever has the token is this person."""

    key: str
    role: Role
    id: str  # on the roster, or a colleague's name; empty for the course's own instructor
    token: str


class People(NamedTuple):
    version: int
    students: Mapping[str, Person]  # by id
    staff: Mapping[str, Person]
    ids: Mapping[str, str]  # of the students, by key, and by the keys of their merged records
    merged: Mapping[str, Sequence[Person]]  # by the key of the record that goes on


def new_token() -> str:
    return secrets.token_hex(16)  # no letter case or punctuation to mistype from paper


_OURS = courses.c.course == sa.bindparam("key")
_LAST = sa.select(sa.func.max(events.c.seq)).where(events.c.course == sa.bindparam("key"))
_STATE = sa.select(courses.c.seq, courses.c.version, _LAST.scalar_subquery()).where(_OURS)
_ADVANCE = (
    courses.update()
    .where(_OURS)
    .values(
        seq=courses.c.seq + sa.bindparam("events"), version=courses.c.version + sa.bindparam("step")
    )
)


class CourseRecord:
    """Every failure of the database is raised as a StorageError."""

    def __init__(self, engine: sa.Engine, key: str) -> None:
        self.engine, self.key, self.name = engine, key, database.name_of(engine.url)
        self.version = -1  # the latest that this process has seen
        self._file = database.file_of(engine.url)
        self._inode = self._file.stat().st_ino if self._file else 0
        self._people = People(-2, {}, {}, {}, {})
        self._compiled: dict[sa.ClauseElement, str] = {}
        self._open = threading.local()
        self._turn = threading.Lock()
        self._folder = self._file and self._file.parent

    @property
    def source(self) -> str:
        """Return what opens this database, password and all."""
        return self.name if self._file else self.engine.url.render_as_string(hide_password=False)

    def close(self) -> None:
        self.engine.dispose()

    def check(self) -> int:
        """Make sure that the record is still whole, and return the number of its latest event."""
        self._check_file()
        row = next(iter(self.run(_STATE, {"key": self.key})), None)
        if row is None or row[0] != (row[2] or 0):
            raise database.lost(self.engine.url, "has been emptied")
        if not self._is_writing:
            self.version = max(self.version, row[1])
        return int(row[0])

    def probe(self) -> None:
        """Make sure that the database takes a write."""
        self.put("probe", secrets.token_hex(4))

    def run(self, statement: sa.ClauseElement, *values: Mapping[str, object]) -> Sequence[Any]:
        """Run a statement that every request needs, straight on the driver, and return its rows.

        This takes a third of the time that SQLAlchemy does. It joins any open transaction.
        """
        if (text := self._compiled.get(statement)) is None:
            text = self._compiled[statement] = str(statement.compile(self.engine))
        joined = getattr(self._open, "connection", None)
        try:
            connection = joined.connection if joined else self.engine.raw_connection()
            try:
                cursor = connection.cursor()
                if len(values) > 1:
                    cursor.executemany(text, values)
                else:
                    cursor.execute(text, values[0])
                return cursor.fetchall() if cursor.description else []
            finally:
                if not joined:
                    connection.close()
        except (self.engine.dialect.loaded_dbapi.Error, sa.exc.SQLAlchemyError) as error:
            raise database.failure(self.engine.url, error) from None

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        if self._is_writing:
            yield self._open.connection
            return
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            raise database.failure(self.engine.url, error) from None

    @contextmanager
    def writing(self, *, events: int = 0, is_shared: bool = False) -> Iterator[sa.Connection]:
        """Hold the course's lock for a transaction, which is on disk when the block ends.

        A block within another joins its transaction. `events` reserves sequence numbers, and
        `is_shared` tells every server to read the people and the shared events again.
        """
        advance = {"key": self.key, "events": events, "step": int(is_shared)}
        if self._is_writing:
            self._open.is_shared |= is_shared
            self.run(_ADVANCE, advance)
            yield self._open.connection
            return
        self._check_file()
        with self._turn, queued(self._folder), self.reading() as connection, connection.begin():
            self._open.connection, self._open.is_shared = connection, is_shared
            try:
                self.run(_ADVANCE, advance)
                yield connection
            finally:
                self._open.connection = None
        if self._open.is_shared:
            self.check()

    @property
    def _is_writing(self) -> bool:
        return getattr(self._open, "connection", None) is not None

    def _check_file(self) -> None:
        """An open connection goes on working after its file is deleted, and all is then lost."""
        if self._file:
            try:
                status = self._file.stat()
            except OSError:
                raise database.lost(self.engine.url, "is missing") from None
            if not status.st_size:
                raise database.lost(self.engine.url, "has been emptied")
            if status.st_ino != self._inode:
                raise database.lost(self.engine.url, "was replaced while the server was running")

    def people(self, *, afresh: bool = False) -> People:
        """Return everybody as of the last `check`, or as the database has them now."""
        version = self.version
        if self._people.version == version and not afresh:
            return self._people
        columns = people.c.person, people.c.role, people.c.id, people.c.token
        with self.reading() as connection:
            rows = connection.execute(sa.select(*columns).where(people.c.course == self.key))
            everybody = [Person(key, Role(role), id, token) for key, role, id, token in rows]
        students = {each.id: each for each in everybody if each.role is Role.STUDENT}
        staff, ids, merged = {}, {each.key: id for id, each in students.items()}, defaultdict(list)
        for each in everybody:
            if each.role is Role.MERGED:
                ids[each.key] = ids[each.id]
                merged[each.id].append(each)
            elif each.role is not Role.STUDENT:
                staff[each.id] = each
        found = People(version, students, staff, ids, dict(merged))
        if not self._is_writing:  # a transaction may yet be rolled back
            self._people = found
        return found

    def enrol(
        self, role: Role, ids: Iterable[str], tokens: Mapping[str, str] | None = None
    ) -> Mapping[str, Person]:
        """Add those who are not in the record yet, and return everybody on their side of it.

        `tokens` has the links that some of them have been given already.
        """

        def side(found: People) -> Mapping[str, Person]:
            return found.students if role is Role.STUDENT else found.staff

        wanted = dict.fromkeys(ids)
        if wanted.keys() <= (known := side(self.people())).keys():
            return known
        with self.writing(is_shared=True) as connection:
            known = side(self.people(afresh=True))
            merged = self.people(afresh=True).merged.values()
            used = {each.token for found in (known.values(), *merged) for each in found}
            given = {id: token for id, token in (tokens or {}).items() if token not in used}
            new = [
                Person(secrets.token_hex(8), role, id, given.get(id) or new_token())
                for id in wanted
                if id not in known
            ]
            rows = [
                {"course": self.key, "person": key, "role": role.value, "id": id, "token": token}
                for key, _, id, token in new
            ]
            if rows:
                connection.execute(people.insert(), rows)
        return {**known, **{each.id: each for each in new}}

    def authors(self, student_ids: Collection[str]) -> Mapping[str, Person]:
        """Return whose events these are. Work that was sent as an id changed follows its person."""
        if (known := self.people().students).keys() >= set(student_ids):
            return known
        found = self.people(afresh=True).students
        ids = {id: id if id in found else self.present_id(id) or id for id in student_ids}
        students = self.enrol(Role.STUDENT, ids.values())
        return {id: students[now] for id, now in ids.items()}

    def present_id(self, former_id: str) -> str:
        """Return the id of the student who last gave this one up, if any has."""
        key = (self.get(FORMER_IDS, dict[str, str]) or {}).get(former_id)
        return self.people(afresh=True).ids.get(key, "") if key else ""

    def former_ids(self) -> dict[str, list[str]]:
        """Return the ids that each student has given up, by their present one."""
        ids, found = self.people(afresh=True).ids, dict[str, list[str]]()
        for former, key in (self.get(FORMER_IDS, dict[str, str]) or {}).items():
            if ids.get(key, former) != former:
                found.setdefault(ids[key], []).append(former)
        return found

    def change_person(self, person: Person, **changes: str) -> None:
        with self.writing(is_shared=True) as connection:
            connection.execute(people.update().where(*self._is(person)).values(changes))

    def remove_person(self, person: Person) -> None:
        with self.writing(is_shared=True) as connection:
            connection.execute(people.delete().where(*self._is(person)))

    def _is(self, person: Person) -> list[sa.ColumnElement[bool]]:
        return [people.c.course == self.key, people.c.person == person.key]

    def get(self, name: str, kind: type[Value]) -> Value | None:
        with self.reading() as connection:
            text = connection.scalar(sa.select(values.c.value).where(*self._named(name)))
        return None if text is None else msgspec.json.decode(text, type=kind)

    def get_all(self, prefix: str, kind: type[Value]) -> dict[str, Value]:
        """Return every value whose name has this prefix, by the rest of its name."""
        named = values.c.course == self.key, values.c.name.startswith(prefix, autoescape=True)
        with self.reading() as connection:
            rows = connection.execute(sa.select(values.c.name, values.c.value).where(*named)).all()
        return {n.removeprefix(prefix): msgspec.json.decode(text, type=kind) for n, text in rows}

    def put(self, name: str, value: object, *, is_shared: bool = False) -> None:
        """Store a value in place of any other of its name. None removes it."""
        with self.writing(is_shared=is_shared) as connection:
            connection.execute(values.delete().where(*self._named(name)))
            if value is not None:
                text = msgspec.json.encode(value).decode()
                connection.execute(values.insert().values(course=self.key, name=name, value=text))

    def get_or_make(self, name: str, make: Callable[[], bytes]) -> bytes:
        """Return a secret, which the first server to want it makes for all of them."""
        if found := self.get(name, bytes):
            return found
        with self.writing():
            self.put(name, found := self.get(name, bytes) or make())
        return found

    def _named(self, name: str) -> list[sa.ColumnElement[bool]]:
        return [values.c.course == self.key, values.c.name == name]

    def copy_to(self, engine: sa.Engine, key: str) -> None:
        """Copy the whole record into another database, all at once, as the course `key`."""
        last = self.check()
        try:
            with self.reading() as source, engine.begin() as target:
                # The events go first, so that everybody whom they name is copied too.
                for table in sorted(tables.metadata.tables.values(), key=lambda t: t is not events):
                    query = sa.select(table).where(table.c.course == self.key)
                    query = query.where(events.c.seq <= last) if table is events else query
                    changes = {"course": key} | ({"seq": last} if table is courses else {})
                    for rows in source.execute(query).mappings().partitions(2000):
                        target.execute(table.insert(), [{**row, **changes} for row in rows])
        except sa.exc.DBAPIError as error:
            raise database.failure(engine.url, error) from None
