"""One assignment's part of the course's log of events."""

import secrets
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime, timedelta

import msgspec
import sqlalchemy as sa

from eigensheet.course.record import database
from eigensheet.course.record.events import AnyEvent, Channel, Event, Stored
from eigensheet.course.record.store import CourseRecord
from eigensheet.course.record.tables import assignments, courses, events

_PAYLOAD = msgspec.json.Decoder(Stored)
_CHANNELS = {each.value: each for each in Channel}
_OURS = events.c.course == sa.bindparam("key"), events.c.assignment == sa.bindparam("name")
_THEIRS = events.c.person == sa.bindparam("who")
_NAMES = "payload", "person", "channel", "arrived", "action", "actor", "claimed", "seq"
_ALL = sa.select(*(events.c[name] for name in _NAMES)).where(*_OURS).order_by(events.c.seq)
_OF_PERSON = _ALL.where(_THEIRS)
_SHARED = _ALL.where(events.c.is_shared, events.c.seq > sa.bindparam("after"))
_LAST_OF_PERSON = sa.select(sa.func.max(events.c.seq)).where(*_OURS, _THEIRS)
_NUMBERS = sa.select(courses.c.seq, _LAST_OF_PERSON.scalar_subquery()).where(
    courses.c.course == sa.bindparam("key")
)
_OF_ACTION = _ALL.where(events.c.action == sa.bindparam("action"))
_INSERT = events.insert()
_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


class _Overtaken(Exception):
    """Rolls a transaction back."""


class EventLog:
    def __init__(self, record: CourseRecord, key: str) -> None:
        self.record, self.key = record, key
        self._ours = {"key": record.key, "name": key}
        self._shared: tuple[int, list[AnyEvent]] = -2, []

    def everything(self) -> list[AnyEvent]:
        return self._read(_ALL)

    def of_student(self, student_id: str) -> list[AnyEvent]:
        people = self.record.people()
        if (person := people.students.get(student_id)) is None:
            return []
        found = self._read(_OF_PERSON, who=person.key)
        for other in people.merged.get(person.key, ()):
            found = sorted([*found, *self._read(_OF_PERSON, who=other.key)], key=lambda e: e.seq)
        return found

    def of_action(self, action: str) -> list[AnyEvent]:
        return self._read(_OF_ACTION, action=action)

    def shared(self) -> list[AnyEvent]:
        """Return the events that concern the class. It is the same list until there are more."""
        (known, earlier), version = self._shared, self.record.version
        if known != version:
            more = self._read(_SHARED, after=earlier[-1].seq if earlier else 0)
            self._shared = version, (earlier := [*earlier, *more] if more else earlier)
        return earlier

    def latest_actions(self, after: int = 0) -> dict[str, str]:
        """Return each student's latest action, for those who have had an event since `after`."""
        last = sa.select(sa.func.max(events.c.seq)).where(*_OURS, events.c.person != "")
        last = last.where(events.c.seq > after) if after else last
        query = sa.select(events.c.person, events.c.action).where(
            _OURS[0], events.c.seq.in_(last.group_by(events.c.person))
        )
        with self.record.reading() as connection:
            rows = connection.execute(query.order_by(events.c.seq), self._ours).all()
        ids = self._ids({person for person, _ in rows})
        return {ids[person]: action for person, action in rows}

    def latest_arrival(self) -> datetime | None:
        query = sa.select(sa.func.max(events.c.arrived)).where(*_OURS)
        with self.record.reading() as connection:
            latest = connection.scalar(query, self._ours)
        return None if latest is None else _moment(latest)

    def append(self, new: Sequence[AnyEvent], *, seen: int | None = None) -> bool:
        """Add events all at once. They are on disk on return.

        `seen` is for one student's events: if that student has any event after that number,
        nothing is added and the result is False.
        """
        return not new or self.append_numbered(new, seen) is not None

    def append_numbered(self, new: Sequence[AnyEvent], seen: int | None) -> list[AnyEvent] | None:
        """Do as `append` does, and return the events with their numbers, or None."""
        record = self.record
        students = record.authors([each.student_id for each in new if each.student_id])
        rows = [
            _row(each, students[each.student_id].key if each.student_id else "") for each in new
        ]
        is_shared = any(each.is_shared for each in new)
        try:
            with record.writing(events=len(rows), is_shared=is_shared):
                whose = self._ours | {"who": rows[0]["person"]}
                if not (numbers := record.run(_NUMBERS, whose)):
                    raise database.lost(record.engine.url, "has been emptied")
                last, theirs = numbers[0]
                if seen is not None and (theirs or 0) > seen:
                    raise _Overtaken
                for seq, row in enumerate(rows, last - len(rows) + 1):
                    row.update(course=record.key, assignment=self.key, seq=seq)
                record.run(_INSERT, *rows)
        except _Overtaken:
            return None
        numbered = enumerate(new, last - len(new) + 1)
        return [msgspec.structs.replace(event, seq=seq) for seq, event in numbered]

    def append_decided(self, decide: Callable[[], Sequence[AnyEvent]]) -> Sequence[AnyEvent]:
        """Add the events that `decide` makes, which depend on the shared events.

        It is asked again if anything shared has changed meanwhile, so that it sees that too.
        """
        record = self.record
        current = sa.select(courses.c.version).where(courses.c.course == record.key)
        while True:
            record.check()
            version = record.version
            if not (new := decide()):
                return new
            with record.writing() as connection:
                if connection.scalar(current) == version:
                    self.append(new)
                    return new

    def _read(self, query: sa.ClauseElement, **more: object) -> list[AnyEvent]:
        rows = self.record.run(query, self._ours | more)
        ids = self._ids({row[1] for row in rows})
        try:
            return [
                Event(
                    _PAYLOAD.decode(payload), ids[person], _CHANNELS[channel],
                    _moment(arrived), action, actor,
                    None if claimed is None else _moment(claimed), seq,
                )
                for payload, person, channel, arrived, action, actor, claimed, seq in rows
            ]  # fmt: skip
        except (msgspec.DecodeError, KeyError) as error:
            raise database.lost(self.record.engine.url, f"is damaged ({error})") from None

    def _ids(self, keys: set[str]) -> dict[str, str]:
        ids = self.record.people().ids
        if not all(key in ids for key in keys if key):
            ids = self.record.people(afresh=True).ids
        return {key: ids[key] for key in keys if key in ids} | {"": ""}


def recorded_assignments(record: CourseRecord) -> dict[str, tuple[str, str]]:
    """Return the key and one sheet code of each assignment that has been issued, by its name."""
    query = sa.select(assignments).where(assignments.c.course == record.key)
    with record.reading() as connection:
        return {row.name: (row.assignment, row.sheet_code) for row in connection.execute(query)}


def log_of(
    record: CourseRecord, name: str, sheet_codes: Collection[str], present: Collection[str]
) -> EventLog:
    """Return an assignment's log, which follows its folder through a change of name.

    `present` has the names of the course's assignments.
    """
    known = recorded_assignments(record)
    if name in known and known[name][1] in sheet_codes:
        return EventLog(record, known[name][0])
    with record.writing() as connection:
        known = recorded_assignments(record)
        moved = (
            key for was, (key, code) in known.items() if was not in present and code in sheet_codes
        )
        key = known[name][0] if name in known else next(moved, secrets.token_hex(8))
        ours = assignments.c.course == record.key, assignments.c.assignment == key
        connection.execute(assignments.delete().where(*ours))
        row = {"course": record.key, "assignment": key, "name": name}
        connection.execute(assignments.insert().values(**row, sheet_code=min(sheet_codes)))
    return EventLog(record, key)


def _row(event: AnyEvent, person: str) -> dict[str, object]:
    return {
        "person": person,
        "action": event.action,
        "actor": event.actor.replace("\0", ""),
        "channel": event.channel.value,
        "arrived": (event.arrived - _EPOCH) // _MICROSECOND,
        "claimed": event.claimed and (event.claimed - _EPOCH) // _MICROSECOND,
        "is_shared": event.is_shared,
        "payload": msgspec.json.encode(event.what).decode(),
    }


def _moment(microseconds: int) -> datetime:
    return _EPOCH + microseconds * _MICROSECOND
