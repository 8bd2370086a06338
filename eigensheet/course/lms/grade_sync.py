"""Keeps the roster in step with the LMS, and the LMS's gradebook in step with the marks.

Attempts, uploads, decisions, settings and the clock all move marks. So nothing tells this module of
a change: it compares the marks as they stand with the outbox.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from eigensheet.course import background, cache
from eigensheet.course.course import Course
from eigensheet.course.lms.credentials import tool_keys
from eigensheet.course.lms.enrolment import Enrolment
from eigensheet.course.lms.scores import (
    Due,
    activity_of,
    columns_of,
    marks_due,
    sites_of,
    students_of,
)
from eigensheet.course.lms.ties import Site, Ties, changing, read_ties
from eigensheet.course.locking import locked
from eigensheet.course.marking import dropped_files
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record.outbox import Outbox, ScoreUpdate, wait_after
from eigensheet.errors import InputError
from eigensheet.lms.lti.calls import Failed
from eigensheet.lms.lti.platforms import Platform
from eigensheet.lms.lti.services import COLUMNS, READ_COLUMNS, Services

PAUSE = 2  # seconds between rounds
READ_EVERY = 3600
READ_AGAIN = 300  # after a failure
LONGEST_BATCH = 20  # seconds, after which the marks are looked at afresh
_LOCK = "grade-sync.lock"

log = logging.getLogger("eigensheet")


class GradeSync:
    def __init__(self, course: Course, clock: Callable[[], float] = time.time) -> None:
        self.course, self.clock = course, clock
        self._services: dict[Platform, Services] = {}
        # While a platform is down, one try stands for an assignment's: the failures so far, and
        # until when. Each assignment rests alone, as the fault may be in its own column.
        self._rests: dict[object, tuple[int, float]] = {}
        self._sought: set[object] = set()

    def run(self) -> None:
        """For a thread of every server process. One works, and another takes over if it dies."""
        while True:
            time.sleep(PAUSE)
            with suppress(InputError):
                self.course.refresh()
            if self.course.config.platforms:
                with (
                    suppress(InputError, OSError),
                    locked(self.course.folder / cache.FOLDER / _LOCK, seconds=0),
                ):
                    while self.course.config.platforms:
                        began = time.thread_time()
                        with _logged():
                            self.round()
                        # Students come first: this takes at most a tenth of the process.
                        time.sleep(min(60, max(PAUSE, 9 * (time.thread_time() - began))))

    def round(self) -> None:
        course = self.course
        course.refresh()
        for site in sites_of(course.config, read_ties(course.record)):
            if self.clock() > site.read_at + READ_EVERY:
                with _logged():
                    self._read_members(site)
        ties = read_ties(course.record)
        if not (sites := sites_of(course.config, ties)):
            return
        for assignment in (everything := list(course.assignments())):
            with _logged():
                background.catch_up(course, assignment)
                assignment = course.assignment(assignment.name)
                if not dropped_files.is_behind(assignment):
                    due = marks_due(assignment, everything, course.clock())
                    for site in sites:
                        self._serve(ties, site, assignment, due)

    def _read_members(self, site: Site) -> None:
        self._rests.clear()
        self._sought.clear()
        try:
            members = self._of(site).members(site.members_url) if site.members_url else None
            with self._changing(site) as (ties, kept):
                kept.read_at = self.clock()
                kept.notes = ["The LMS offers no list, so students join at their first launch."]
                if members is not None:
                    self.course.refresh()
                    enrolment = Enrolment(self.course.config, ties, kept)
                    kept.notes = enrolment.follow(members, site.students)
                    enrolment.save()
        except InputError as error:
            with self._changing(site) as (_, kept):
                kept.read_at = self.clock() - READ_EVERY + READ_AGAIN
                kept.notes = [f"The list of students could not be taken in. {error}"]

    def _serve(
        self, ties: Ties, site: Site, assignment: CourseAssignment, due: dict[str, Due]
    ) -> None:
        shown = {
            sub: id
            for sub, id in students_of(ties, site)
            if id in due and not due[id].is_hidden and due[id].maximum
        }
        failures, until = self._rests.get((site.key, assignment.name), (0, 0.0))
        try:
            if self.clock() >= until and any(due[id].score is not None for id in shown.values()):
                self._find_columns(site, assignment)
            columns, outbox = columns_of(site, assignment), Outbox(assignment.log)
            wanted = {(url, sub): due[id] for url in columns for sub, id in shown.items()}
            updates = _queue(outbox, wanted)
            end = self.clock() + LONGEST_BATCH
            for update in sorted(updates, key=lambda each: each.tries):
                now = self.clock()
                if until <= now < end and update.is_due(now) and update.line_item in site.columns:
                    self._send(site, assignment, shown[update.sub], update)
                    failures = 0
                    self._rests.pop((site.key, assignment.name), None)
        except Failed as failure:
            wait = max(min(wait_after(failures + 1), 60), min(failure.retry_after, 3600))
            self._rests[site.key, assignment.name] = failures + 1, self.clock() + wait
            self._note(site, str(failure))

    def _find_columns(self, site: Site, assignment: CourseAssignment) -> None:
        """A link that nobody has followed has a column too. Failing any, one is made, once."""
        if (site.key, assignment.name) in self._sought or not {COLUMNS, READ_COLUMNS} & {
            *site.scopes
        }:
            return
        services, activity = self._of(site), activity_of(assignment)
        try:
            listed = services.line_items(site.columns_url, site.scopes)
            ours = [item.id for item in listed if item.resource_id == activity.resource_id]
            if not ours and assignment.name not in site.had_column and COLUMNS in site.scopes:
                ours = [services.add_line_item(site.columns_url, activity.line_item()).id]
        except Failed:
            if not columns_of(site, assignment):
                raise
        else:
            with self._changing(site) as (_, kept):
                kept.columns = dict.fromkeys(ours, assignment.name) | kept.columns
                kept.had_column |= {assignment.name} if ours else set()
                site.columns = kept.columns
            self._note(site, "")
        self._sought.add((site.key, assignment.name))

    def _send(self, site: Site, assignment: CourseAssignment, id: str, update: ScoreUpdate) -> None:
        outbox, now = Outbox(assignment.log), self.clock()
        if not (claimed := outbox.claim(update, now)):
            return
        times = [each.submitted for each in assignment.evaluate(id).assessment.chosen.values()]
        submitted = max((each.astimezone(UTC) for each in times if each), default=None)
        try:
            self._of(site).send_score(
                update.line_item,
                update.sub,
                update.score,
                update.maximum,
                datetime.fromtimestamp(now, UTC),
                submitted,
            )
        except Failed as failure:
            outbox.failed(claimed, str(failure))
            if failure.is_general:
                raise
            if failure.status in (404, 410):
                self._forget_if_deleted(site, update.line_item)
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
    def _changing(self, site: Site) -> Iterator[tuple[Ties, Site]]:
        with changing(self.course.record) as ties:
            yield ties, ties.site(site.key) or site

    def _of(self, site: Site) -> Services:
        platform = self.course.config.platform(site.key[:2])
        if platform is None:
            raise Failed("The LMS is no longer registered.")
        fresh = Services(platform, lambda: tool_keys(self.course.record))
        return self._services.setdefault(platform, fresh)


def _queue(outbox: Outbox, wanted: dict[tuple[str, str], Due]) -> list[ScoreUpdate]:
    """Bring the outbox up to date, and return what it has yet to deliver of these."""
    updates = outbox.updates()
    new, is_changed = [], False
    for key, due in wanted.items():
        if (update := updates.get(key)) is None:
            if due.score is not None:
                new.append(ScoreUpdate(*key, due.score, due.maximum))
        elif (update.score, update.maximum) != (due.score, due.maximum):
            outbox.amend(update, due.score, due.maximum)
            is_changed = True
    outbox.add(new)
    updates = outbox.updates() if new or is_changed else updates
    return [update for key, update in updates.items() if key in wanted and not update.has_arrived]


@contextmanager
def _logged() -> Iterator[None]:
    """A fault in one assignment must not stop the others' marks, nor the next round."""
    try:
        yield
    except InputError as error:
        log.warning("The LMS is not up to date. %s", error)
    except Exception:
        log.exception("The LMS is not up to date.")
