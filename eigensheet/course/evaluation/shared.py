"""What the events that concern a whole class amount to: files, remarks and an exam's pages."""

from collections.abc import Sequence

from eigensheet.course.evaluation.history import EARLIEST, Scanned, Unplaced
from eigensheet.course.evaluation.papers import sort_scans
from eigensheet.course.evaluation.rubrics import Rubric, Rubrics, rubrics_after
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, Event, Payload, in_force, of_kind
from eigensheet.submissions.intake import Review


class SharedEvents:
    def __init__(self, built: BuiltAssignment, events: Sequence[AnyEvent]) -> None:
        self.events, self.in_force = events, (live := in_force(events))
        self.files = [each for each in of_kind(live, kinds.FileAdded) if not each.student_id]
        read = {each.what.file: each for each in of_kind(live, kinds.FileRead)}
        self.readings = {
            each.action: read[each.action] for each in self.files if each.action in read
        }
        self.notes = [*dict.fromkeys(n for each in self.readings.values() for n in each.what.notes)]
        self.settled = {(each.student_id, each.what.key) for each in of_kind(live, kinds.Settled)}
        self.remarks = {(e.student_id, e.what.key): e for e in of_kind(live, kinds.Remarked)}
        self.requests = list(of_kind(live, kinds.RegradeRequested))
        self.scans = [scan for each in self.readings.values() for scan in each.what.scans]
        placed = {each.what.scan: each.student_id for each in of_kind(live, kinds.PagePlaced)}
        self.pages = sort_scans(built, self.scans, placed)
        self.releases = list(of_kind(live, kinds.Released))
        self.rubrics = rubrics_after(each.what for each in of_kind(live, kinds.RubricChanged))
        self.is_anonymous = [False, *(e.what.is_on for e in of_kind(live, kinds.Anonymised))][-1]
        self._marked_by: dict[str, dict[str, Rubric]] = {}
        for mark in of_kind(live, kinds.MarkSet):
            if ticks := mark.what.ticks:
                own = self._marked_by.setdefault(mark.student_id, {})
                own[ticks.question] = self.rubrics.get(ticks.question, Rubric())
        self._build = str(built.folder)

        waiting = [each for key, each in self.remarks.items() if key not in self.settled]
        self.review = [*map(_line, waiting), *filter(self.is_waiting, self.pages.review())]
        with_unknown = {each.action for each in waiting if not each.student_id}
        unread = of_kind(live, kinds.NotRead)
        self._unplaced = {each.student_id for each in unread if each.action in with_unknown}
        if with_unknown and built.assignment.is_external:  # a table of marks is for the whole class
            self._unplaced |= built.names.keys() - built.left
        if self.pages.strays or self.pages.spares:  # any of these may be anybody's who has none
            self._unplaced |= built.names.keys() - self.pages.owned.keys() - built.left

    def is_waiting(self, line: Review) -> bool:
        return (line.student_id, line.key) not in self.settled

    def derived(self, student_id: str) -> list[AnyEvent]:
        """Return what these add to one student's own events."""
        found: list[Payload] = [Unplaced()] if student_id in self._unplaced else []
        if scans := self.pages.owned.get(student_id):
            found.append(Scanned(scans, self._build))
        if rubrics := self._marked_by.get(student_id):
            found.append(Rubrics(rubrics))
        found += {each.what.setting: each.what for each in self.releases}.values()
        return [Event(what, student_id, Channel.FILE, EARLIEST, "derived") for what in found]


def _line(event: Event[kinds.Remarked]) -> Review:
    it = event.what
    return Review(
        it.source, it.place, event.student_id, it.label, it.text, it.cause,
        key=it.key, submitted=event.claimed,
    )  # fmt: skip
