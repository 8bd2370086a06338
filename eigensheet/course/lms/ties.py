"""What a course has learnt from its LMS: who is who there, and where marks go."""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec

from eigensheet.course.record.store import TIES, CourseRecord
from eigensheet.lms.lti.launch import Launch

_MOST_CALLERS = 20


class Site(msgspec.Struct):
    """One course of an LMS, which LTI calls a context."""

    issuer: str
    client_id: str
    id: str
    title: str = ""
    deployment: str = ""
    members_url: str = ""
    columns_url: str = ""
    scopes: list[str] = []
    students: set[str] = set()  # each one's `sub`, while they are enrolled there
    columns: dict[str, str] = {}  # each one's assignment, by its address
    had_column: set[str] = set()  # assignments, so that a deleted column does not come back
    read_at: float = 0  # when its members were last read; 0 asks for a reading
    notes: list[str] = []  # of that reading
    fault: str = ""  # of its columns

    @property
    def key(self) -> tuple[str, str, str]:
        return self.issuer, self.client_id, self.id


class Ties(msgspec.Struct):
    students: dict[str, dict[str, str]] = {}  # ids, by issuer and then `sub`
    staff: dict[str, dict[str, str]] = {}  # colleagues' names, likewise
    sites: list[Site] = []
    callers: list[Site] = []  # from which an instructor came, and was not let in

    def site(self, key: tuple[str, str, str]) -> Site | None:
        return next((site for site in self.sites if site.key == key), None)

    def note_site(self, launch: Launch) -> Site:
        fresh = _site_of(launch)
        if (site := self.site(fresh.key)) is None:
            self.sites.append(site := fresh)
        site.title = fresh.title or site.title
        site.members_url = launch.names.context_memberships_url or site.members_url
        if launch.grades.lineitems:
            site.columns_url, site.scopes = launch.grades.lineitems, launch.grades.scope
        if launch.grades.lineitem and launch.assignment and not launch.linking:
            site.columns[launch.grades.lineitem] = launch.assignment
            site.had_column.add(launch.assignment)
        return site

    def note_caller(self, launch: Launch) -> None:
        caller = _site_of(launch)
        others = [each for each in self.callers if each.key != caller.key]
        self.callers = [caller, *others][:_MOST_CALLERS]


def read_ties(record: CourseRecord) -> Ties:
    return record.get(TIES, Ties) or Ties()


@contextmanager
def changing(record: CourseRecord) -> Iterator[Ties]:
    """Yield the ties, and save them at the end. Every other writer waits meanwhile."""
    with record.writing():
        ties = read_ties(record)
        before = msgspec.json.encode(ties, order="deterministic")
        yield ties
        if msgspec.json.encode(ties, order="deterministic") != before:
            record.put(TIES, ties)


def _site_of(launch: Launch) -> Site:
    title = (launch.context.title or "")[:200]
    return Site(*launch.platform.key, launch.context.id, title, launch.deployment)
