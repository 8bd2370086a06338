"""Keeps the roster in step with the LMS, and the LMS's gradebook in step with the marks.

Attempts, uploads, decisions, settings and the clock all move marks. So nothing tells the courier of
a change: it compares the marks as they stand with the outbox.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from eigensheet.course.locking import locked
from eigensheet.course.term.enrolment import Enrolment
from eigensheet.course.term.folder import Slot
from eigensheet.course.term.lms_records import Records, Site, changing, read_records
from eigensheet.errors import InputError
from eigensheet.lms.lti.calls import Failed
from eigensheet.lms.lti.platforms import Platform
from eigensheet.lms.lti.services import COLUMNS, READ_COLUMNS, Services
from eigensheet.web.campus import Campus
from eigensheet.web.classroom import Classroom
from eigensheet.web.lti.credentials import tool_keys
from eigensheet.web.lti.marks import Due, activity_of, columns_of, marks_due, sites_of, students_of
from eigensheet.web.lti.newcomers import make_sheets
from eigensheet.web.store.outbox import Outbox, Parcel, wait_after

PAUSE = 2  # seconds between rounds
READ_EVERY = 3600
READ_AGAIN = 300  # after a failure
LONGEST_BATCH = 20  # seconds, after which the marks are looked at afresh
_LOCK = ".lti-courier.lock"

log = logging.getLogger("eigensheet.web")


class Courier:
    def __init__(self, campus: Campus, clock: Callable[[], float] = time.time) -> None:
        self.campus, self.clock = campus, clock
        self._services: dict[Platform, Services] = {}
        # While a platform is down, one try stands for an assignment's: the failures so far, and
        # until when. Each assignment rests alone, as the fault may be in its own column.
        self._rests: dict[object, tuple[int, float]] = {}
        self._sought: set[object] = set()

    def run(self) -> None:
        """For a thread of every server process. One works, and another takes over if it dies."""
        while True:
            time.sleep(PAUSE)
            if self.campus.term.platforms:
                with suppress(InputError, OSError), locked(self.campus.folder / _LOCK, seconds=0):
                    while self.campus.term.platforms:
                        began = time.thread_time()
                        with _logged():
                            self.round()
                        # Students come first: this takes at most a tenth of the process.
                        time.sleep(min(60, max(PAUSE, 9 * (time.thread_time() - began))))

    def round(self) -> None:
        campus = self.campus
        for site in sites_of(campus.term, read_records(campus.folder)):
            if self.clock() > site.read_at + READ_EVERY:
                with _logged():
                    self._read_members(site)
        records = read_records(campus.folder)
        if not (sites := sites_of(campus.term, records)):
            return
        enrolled = {id for site in sites for _, id in students_of(records, site)}
        for slot, room in campus.classrooms():
            with _logged():
                if (enrolled & campus.term.names.keys()) - room.edition().course.names.keys():
                    make_sheets(campus, slot)
                if not campus.is_catching_up(slot, room):
                    due = marks_due(room, campus.clock())
                    for site in sites:
                        self._serve(records, site, slot, room, due)

    def _read_members(self, site: Site) -> None:
        self._rests.clear()
        self._sought.clear()
        try:
            members = self._of(site).members(site.members_url) if site.members_url else None
            with self._changing(site) as (records, kept):
                kept.read_at = self.clock()
                kept.notes = ["The LMS offers no list, so students join at their first launch."]
                if members is not None:
                    enrolment = Enrolment(self.campus.term, records, kept)
                    kept.notes = enrolment.follow(members, site.students)
                    enrolment.save()
        except InputError as error:
            with self._changing(site) as (_, kept):
                kept.read_at = self.clock() - READ_EVERY + READ_AGAIN
                kept.notes = [f"The list of students could not be taken in. {error}"]

    def _serve(
        self, records: Records, site: Site, slot: Slot, room: Classroom, due: dict[str, Due]
    ) -> None:
        shown = {
            sub: id
            for sub, id in students_of(records, site)
            if id in due and not due[id].is_hidden and due[id].maximum
        }
        failures, until = self._rests.get((site.key, slot.name), (0, 0.0))
        try:
            if self.clock() >= until and any(due[id].score is not None for id in shown.values()):
                self._find_columns(site, slot, room)
            columns, outbox = columns_of(site, slot), Outbox(room.store)
            wanted = {(url, sub): due[id] for url in columns for sub, id in shown.items()}
            parcels = _queue(outbox, wanted)
            end = self.clock() + LONGEST_BATCH
            for parcel in sorted(parcels, key=lambda each: each.tries):
                now = self.clock()
                if until <= now < end and parcel.is_due(now) and parcel.line_item in site.columns:
                    self._send(site, room, shown[parcel.sub], parcel)
                    failures = 0
                    self._rests.pop((site.key, slot.name), None)
        except Failed as failure:
            wait = max(min(wait_after(failures + 1), 60), min(failure.retry_after, 3600))
            self._rests[site.key, slot.name] = failures + 1, self.clock() + wait
            self._note(site, str(failure))

    def _find_columns(self, site: Site, slot: Slot, room: Classroom) -> None:
        """A link that nobody has followed has a column too. Failing any, one is made, once."""
        if (site.key, slot.name) in self._sought or not {COLUMNS, READ_COLUMNS} & {*site.scopes}:
            return
        services, activity = self._of(site), activity_of(slot, room)
        try:
            listed = services.line_items(site.columns_url, site.scopes)
            ours = [item.id for item in listed if item.resource_id == activity.resource_id]
            if not ours and slot.name not in site.had_column and COLUMNS in site.scopes:
                ours = [services.add_line_item(site.columns_url, activity.line_item()).id]
        except Failed:
            if not columns_of(site, slot):
                raise
        else:
            with self._changing(site) as (_, kept):
                kept.columns = dict.fromkeys(ours, slot.name) | kept.columns
                kept.had_column |= {slot.name} if ours else set()
                site.columns = kept.columns
            self._note(site, "")
        self._sought.add((site.key, slot.name))

    def _send(self, site: Site, room: Classroom, id: str, parcel: Parcel) -> None:
        outbox, now = Outbox(room.store), self.clock()
        if not (claimed := outbox.claim(parcel, now)):
            return
        times = [each.submitted for each in room.standing(id).assessment.chosen.values()]
        submitted = max((each.astimezone(UTC) for each in times if each), default=None)
        try:
            self._of(site).send_score(
                parcel.line_item,
                parcel.sub,
                parcel.score,
                parcel.maximum,
                datetime.fromtimestamp(now, UTC),
                submitted,
            )
        except Failed as failure:
            outbox.failed(claimed, str(failure))
            if failure.is_general:
                raise
            if failure.status in (404, 410):
                self._forget_if_deleted(site, parcel.line_item)
        else:
            outbox.arrived(claimed)
            self._note(site, "")

    def _forget_if_deleted(self, site: Site, url: str) -> None:
        if site.columns_url:
            listed = self._of(site).line_items(site.columns_url, site.scopes)
            if url not in (item.id for item in listed):
                with self._changing(site) as (_, kept):
                    kept.columns.pop(url, None)
                    site.columns = kept.columns
                self._sought.clear()

    def _note(self, site: Site, fault: str) -> None:
        if site.fault != fault:
            with self._changing(site) as (_, kept):
                site.fault = kept.fault = fault

    @contextmanager
    def _changing(self, site: Site) -> Iterator[tuple[Records, Site]]:
        with changing(self.campus.folder) as records:
            yield records, records.site(site.key) or site

    def _of(self, site: Site) -> Services:
        platform = self.campus.term.platform(site.key[:2])
        if platform is None:
            raise Failed("The LMS is no longer registered.")
        fresh = Services(platform, lambda: tool_keys(self.campus.folder))
        return self._services.setdefault(platform, fresh)


def _queue(outbox: Outbox, wanted: dict[tuple[str, str], Due]) -> list[Parcel]:
    """Bring the outbox up to date, and return what it has yet to deliver of these."""
    parcels = outbox.parcels()
    new, is_changed = [], False
    for key, due in wanted.items():
        if (parcel := parcels.get(key)) is None:
            if due.score is not None:
                new.append(Parcel(*key, due.score, due.maximum))
        elif (parcel.score, parcel.maximum) != (due.score, due.maximum):
            outbox.amend(parcel, due.score, due.maximum)
            is_changed = True
    outbox.add(new)
    parcels = outbox.parcels() if new or is_changed else parcels
    return [parcel for key, parcel in parcels.items() if key in wanted and not parcel.has_arrived]


@contextmanager
def _logged() -> Iterator[None]:
    """A fault in one assignment must not stop the others' marks, nor the next round."""
    try:
        yield
    except InputError as error:
        log.warning("The LMS is not up to date. %s", error)
    except Exception:
        log.exception("The LMS is not up to date.")
