"""An issued assignment together with its log: where every page and command gets its marks."""

import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property, lru_cache

from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.assignment.settings import parse_toml
from eigensheet.course.cache import Cache
from eigensheet.course.evaluation.evaluate import Evaluation, Rules, evaluate, with_releases
from eigensheet.course.evaluation.history import by_student
from eigensheet.course.evaluation.overrides import Overrides
from eigensheet.course.evaluation.scoring import Marker
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.hashing import digest
from eigensheet.course.issuing import source_files
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.class_marking import Marked, mark_students, review_lines
from eigensheet.course.record.events import AnyEvent, Released
from eigensheet.course.record.log import EventLog
from eigensheet.course.record.uploads import Uploads
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError, suggest
from eigensheet.grader.statistics import item_analysis
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.intake import Review

Clock = Callable[[], datetime]
_Known = dict[str, tuple[str, Marked]]  # by student: a hash of the inputs, and the result

SHEETS_KEPT = 1000
_FEW = 10  # students, who are quicker to mark again than the cache is to read or write
_NO_MARK_RESTS_ON = ("extensions", "server", "draft", "opens", "category", "cap")


def present() -> datetime:
    return datetime.now(UTC)


def marking_basis(assignment: Assignment) -> str:
    """Return a hash of the settings that affect sheets and marks, ignoring extensions."""
    keys = {k: v for k, v in parse_toml(assignment.text).items() if k not in _NO_MARK_RESTS_ON}
    return digest(keys, assignment.default_zone, source_files.own_problems(assignment)[0])


@dataclass(frozen=True)
class ClassResults:
    marked: Mapping[str, Marked]  # by student
    review: Sequence[Review]  # not yet settled
    shared: SharedEvents
    inputs: str  # a hash of everything that these were worked out from
    left: Collection[str] = ()  # who are no longer in the class, or in its statistics

    @cached_property
    def expires(self) -> datetime | None:
        """Return when the first clock that is going will stop."""
        return min(filter(None, (e.running_until for e in self.marked.values())), default=None)

    @cached_property
    def parts(self) -> list[item_analysis.PartSummary]:
        return item_analysis.summarise_parts(self._scripts)

    @cached_property
    def mistakes(self) -> list[item_analysis.CommonMistake]:
        return item_analysis.common_mistakes(self._scripts)

    @property
    def _scripts(self) -> list[item_analysis.Script]:
        return [each.works for id, each in self.marked.items() if id not in self.left]


class CourseAssignment:
    """It stands for the files as they were read. `Course` makes another when they change."""

    def __init__(
        self,
        paths: AssignmentPaths,
        built: BuiltAssignment,
        overrides: Overrides,
        log: EventLog,
        uploads: Uploads,
        cache: Cache,
        clock: Clock,
        earlier: "CourseAssignment | None" = None,
    ) -> None:
        self.paths, self.name, self.built, self.settings = (
            paths,
            paths.name,
            built,
            built.assignment,
        )
        self.overrides, self.log, self.uploads = overrides, log, uploads
        self.cache, self.clock = cache, clock
        self.fault = ""  # why the files as they are now could not be read
        self.basis = marking_basis(self.settings)
        self.marker: Callable[[str], Marker] = lru_cache(SHEETS_KEPT)(
            lambda id: Marker(built.assignment, built.sheet(id))
        )
        self._sheets = self.basis, built.record, self.settings.section_of
        if earlier and earlier._sheets == self._sheets:
            self.marker = earlier.marker
        self._known: _Known = dict(earlier._known) if earlier else {}
        self._shared: SharedEvents | None = None
        self._marking = threading.Lock()
        self._results: ClassResults | None = None
        self._seq, self._actions, self._unsaved = 0, dict[str, str](), 0

    @property
    def released(self) -> Assignment:
        """Return the settings, with whatever the staff have released or hidden since."""
        return with_releases(self.settings, (each.what for each in self.shared().releases))

    def sheet(self, student_id: str) -> Sheet:
        return self.marker(self.check_student(student_id)).sheet

    def check_student(self, student_id: str) -> str:
        if student_id not in self.built.names:
            if not self.settings.is_set_for(student_id):
                raise InputError(f"{self.name} is not set for '{student_id}'.")
            hint = suggest(student_id, self.built.names)
            raise InputError(f"{self.name}: no student '{student_id}' has a sheet. {hint}")
        return student_id

    def shared(self) -> SharedEvents:
        events, found = self.log.shared(), self._shared
        if found is None or found.events is not events:
            self._shared = found = SharedEvents(self.built, events)
        return found

    def evaluate(self, student_id: str, now: datetime | None = None) -> Evaluation:
        """Return a student's mark as it stands, from everything that is in the log."""
        events = [*self.log.of_student(student_id), *self.shared().derived(student_id)]
        return self.evaluate_with(student_id, events, now or self.clock())

    def evaluate_with(self, id: str, events: Sequence[AnyEvent], now: datetime) -> Evaluation:
        marker = self.marker(self.check_student(id))
        rules = Rules(self.settings, self.overrides.get(id, {}), marker)
        return evaluate(marker.sheet, rules, events, now)

    def append_own(
        self, student_id: str, decide: Callable[[Evaluation], Sequence[AnyEvent]], now: datetime
    ) -> Sequence[AnyEvent]:
        """Add the events that `decide` makes of a student's standing, and return all of theirs.

        If another of their events gets in first, it is asked again, and sees that one too.
        """
        while True:
            history = (evaluation := self.evaluate(student_id, now)).history
            if not (new := decide(evaluation)):
                return history.events
            if added := self.log.append_numbered(new, history.seen):
                return [*history.events, *added]

    def results(self, jobs: int | None = 1, progress: Progress | None = None) -> ClassResults:
        """Return everybody's marks, evaluating only those for whom something has changed."""
        with self._marking:
            seq, found = self.log.record.check(), self._results
            has_expired = bool(found and found.expires and self.clock() > found.expires)
            if found and seq == self._seq and not has_expired:
                return found
            shared, actions = self.shared(), self.log.latest_actions(self._seq)
            if not found or actions or has_expired or found.shared is not shared:
                self._actions |= actions
                self._results = found = self._mark_class(shared, jobs, progress)
            self._seq = seq
            return found

    @cached_property
    def _inputs(self) -> dict[str, str]:
        """Hash, for each student, what their mark depends on besides the log."""
        due, time, overrides = self.settings.due_for, self.settings.time_for, self.overrides
        return {
            id: digest(self.basis, issued, overrides.get(id), due(id), time(id))
            for id, issued in self.built.record.students.items()
        }

    def _mark_class(
        self, shared: SharedEvents, jobs: int | None, progress: Progress | None
    ) -> ClassResults:
        wanted = {}
        for id, inputs in self._inputs.items():
            events = [each for each in shared.derived(id) if not isinstance(each.what, Released)]
            derived = digest(events) if events else ""
            wanted[id] = f"{inputs} {self._actions.get(id, '')} {derived}"
        known, now = self._known, self.clock()

        def is_current(id: str) -> bool:
            inputs, marked = known[id]
            return inputs == wanted[id] and not (
                marked.running_until and now > marked.running_until
            )

        def outdated() -> list[str]:
            return [id for id in wanted if id not in known or not is_current(id)]

        if len(ids := outdated()) > _FEW:
            saved = self.cache.get("marks", self.basis, _Known) or {}
            known |= {id: saved[id] for id in ids if id in saved}
            ids = outdated()
        logged = by_student(self.log.everything()) if len(ids) > _FEW else None
        own = {id: self.log.of_student(id) if logged is None else logged[id] for id in ids}
        for each in mark_students(
            self.built, own, shared, self.overrides, now, jobs=jobs, progress=progress
        ):
            known[each.student_id] = wanted[each.student_id], each
        self._unsaved += len(ids)
        if self._unsaved > _FEW:
            self.cache.put("marks", self.basis, known)
            self._unsaved = 0
        marked = {id: known[id][1] for id in self.built.names}
        running = [id for id, each in marked.items() if each.running_until]
        inputs = digest(wanted, running, [each.action for each in shared.events[-1:]])
        return ClassResults(
            marked, review_lines(shared, marked.values()), shared, inputs, self.built.left
        )
