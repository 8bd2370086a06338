"""The tool's signing key, and tickets that work once. Every server finds them in the record."""

import time
from functools import lru_cache
from hashlib import sha256

from eigensheet.course.course import Course
from eigensheet.course.record.store import LTI_KEY, TICKET, CourseRecord
from eigensheet.lms.lti.keys import ToolKeys, with_new_key
from eigensheet.lms.lti.registration import Tool

LAUNCH_SECONDS = 600
INVITATION_SECONDS = 7 * 24 * 3600

_parsed = lru_cache(2)(ToolKeys)


def tool_of(course: Course) -> Tool:
    return Tool(f"Eigensheet: {course.config.title}", course.links.url)


def tool_keys(record: CourseRecord) -> ToolKeys:
    return _parsed(record.get_or_make(LTI_KEY, lambda: with_new_key(None)))


def rotate_key(record: CourseRecord) -> None:
    with record.writing():
        record.put(LTI_KEY, with_new_key(record.get(LTI_KEY, bytes)))


class Spent:
    """Tickets that have been used. Each is remembered for longer than it could be valid."""

    def __init__(self, record: CourseRecord, kind: str, seconds: float) -> None:
        self._record, self._prefix, self._seconds = record, f"{TICKET}{kind}/", seconds
        self._swept = 0.0

    def __contains__(self, ticket: str) -> bool:
        return self._record.get(self._name(ticket), float) is not None

    def spend(self, ticket: str) -> bool:
        """Use a ticket. It is False if somebody has already."""
        record, now = self._record, time.time()
        with record.writing():
            if now > self._swept + self._seconds:
                self._swept = now
                for name, spent in record.get_all(self._prefix, float).items():
                    if spent < now - 2 * self._seconds:
                        record.put(self._prefix + name, None)
            if ticket in self:
                return False
            record.put(self._name(ticket), now)
        return True

    def refund(self, ticket: str) -> None:
        self._record.put(self._name(ticket), None)

    def _name(self, ticket: str) -> str:
        return self._prefix + sha256(ticket.encode()).hexdigest()[:32]
