"""`evaluate`: one student's mark, what they may still do, and what they may see."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Any

from eigensheet.course.assignment.rules import Assignment, Repeats, Reveal
from eigensheet.course.evaluation.assessment import Assessment, Selection, assess, select
from eigensheet.course.evaluation.history import SET_ASIDE, SUPERSEDED, History, read_history
from eigensheet.course.evaluation.outside_marks import assess_outside
from eigensheet.course.evaluation.overrides import Override
from eigensheet.course.evaluation.repeats import answers_of
from eigensheet.course.evaluation.scoring import Marker, less_help
from eigensheet.course.evaluation.timing import (
    TOO_LATE,
    Timer,
    late_lines,
    timer_of,
    unsent,
    with_drafts_handed_in,
)
from eigensheet.course.record.events import AnyEvent, Drafted, MarkSet, Released, of_kind
from eigensheet.grader.answers.base import listed
from eigensheet.grader.marks import Mark, Status
from eigensheet.sheets.model import Ask, Exercise, Sheet


@dataclass(frozen=True)
class Rules:
    """What the instructor's files say about one student's mark."""

    assignment: Assignment
    overrides: Mapping[str, Override] = field(default_factory=dict)  # by label
    marker: Marker | None = None  # one that has marked this sheet before is quicker


def evaluate(sheet: Sheet, rules: Rules, events: Sequence[AnyEvent], now: datetime) -> "Evaluation":
    """Decide a student's mark from their events, which are in the order of the log.

    Every page, table and score comes from here. It reads no file, database or clock.
    """
    marker = rules.marker or Marker(rules.assignment, sheet)
    assignment = rules.assignment
    timer = timer_of(assignment, sheet.student_id, events)
    is_running = timer is not None and now <= timer.ends
    drafts = (
        {part: answer.text for part, (_, answer) in unsent(events).items()} if is_running else {}
    )
    if not is_running and any(isinstance(each.what, Drafted) for each in events):
        events = with_drafts_handed_in(events, timer.ends if timer else None)
    history = read_history(sheet, events)
    selection = select(assignment, marker, history)
    selection.review.extend(late_lines(history, selection.latest))
    return Evaluation(rules, marker, history, selection, now, timer, drafts)


class Evaluation:
    """`score`, `max_score` and `parts` are the mark, whether or not the student may see it.

    Answers are marked when a mark is first asked for, as taking a first attempt needs none.
    """

    def __init__(
        self,
        rules: Rules,
        marker: Marker,
        history: History,
        selection: Selection,
        now: datetime,
        timer: Timer | None,
        drafts: Mapping[str, str],
    ) -> None:
        assignment, id = with_releases(rules.assignment, history.releases), marker.sheet.student_id
        self.assignment, self.marker, self.sheet = assignment, marker, marker.sheet
        self.history, self.now, self.timer = history, now, timer
        self.due, self.closes = assignment.due_for(id), assignment.closes_for(id)
        joined_late = bool(history.joined and self.due and history.joined > self.due)
        inputs = history, selection, rules.overrides, joined_late
        self._assess = partial(
            assess, assignment, marker, *inputs, bool(timer and now > timer.ends)
        )
        if assignment.external_points:
            self._assess = partial(assess_outside, assignment.external_points, *inputs)
        self._assessment: Assessment | None = None
        self._shown_marks: dict[str, Mark] | None = None
        self.labels = [
            n for n in history.keys if not (self.is_dropped(n) or assignment.is_external)
        ]
        self.is_exam = assignment.heading.is_exam  # and so is answered on paper
        self.drafts = {label: drafts[key] for label, key in history.keys.items() if key in drafts}
        self.selection = selection

        has_closed = self.closes is not None and now > self.closes
        self.is_over = now > timer.ends if timer else has_closed  # they can answer no more
        # Others may still be sitting a quiz that one student has finished.
        self.has_closed = has_closed and self.is_over
        self.is_unstarted = assignment.time_limit is not None and timer is None
        self.penalty_now = assignment.late_penalty(id, now)  # for an answer sent at this moment
        is_revealed = is_due(assignment.server.show_marks, self.has_closed)
        held = self.assessment.held if selection.paper else {}
        self.shows_marks = is_revealed and not held
        latest = answers_of(selection.latest)  # what is in the student's boxes
        self.answers = {label: latest[label] for label in latest if label not in held}

    @property
    def assessment(self) -> Assessment:
        if self._assessment is None:
            self._assessment = self._assess()
        return self._assessment

    @property
    def score(self) -> float | None:
        return self.assessment.score

    @property
    def max_score(self) -> float:
        return self.assessment.max_score

    @property
    def parts(self) -> dict[str, Mark]:
        return self.assessment.marks

    @property
    def is_pending(self) -> bool:
        return self.assessment.is_pending

    @property
    def why_pending(self) -> str:
        """Tell the student why their score waits for a person."""
        found = self.assessment
        if any(line.code == SUPERSEDED for line in found.review):
            return "The questions that you answered are no longer on the sheet."
        if found.unmarked and len(found.withheld) == len(found.unmarked):
            return f"A person has yet to mark {listed([*found.unmarked])}."
        if found.withheld or any(line.code == "unreadable" for line in found.review):
            return "Something in your work could not be read."
        return "Something that may be yours has yet to be looked at."

    @property
    def is_excused(self) -> bool:
        return self.assessment.is_excused

    @property
    def too_late(self) -> dict[str, str]:
        """Return what arrived after their time had ended and is not marked, by label."""
        return {each.label: each.text for each in self.selection.review if each.code == TOO_LATE}

    @property
    def is_running(self) -> bool:
        """Tell whether this student's clock is going."""
        return self.timer is not None and not self.is_over

    @property
    def has_sat(self) -> bool:
        """Tell whether an exam has any work of theirs. An untouched paper in the stack is none."""
        paper = self.selection.paper
        is_written = paper is not None and any(scan.is_written for scan in paper.scans)
        return is_written or bool(self.answers) or self.assessment.by_part

    @property
    def shows_questions(self) -> bool:
        """Timed work and exams are kept from whoever has not sat them, as they may yet do so."""
        if self.is_exam:
            server = self.assignment.server
            reveals = server.show_marks, server.show_solutions
            return any(is_due(each, self.has_closed) for each in reveals) and self.has_sat
        is_sat = self.is_over and bool(self.history.received)
        return not self.assignment.is_external and (not self.is_unstarted or is_sat)

    @property
    def why_shut(self) -> str:
        """Say why nothing can be handed in now, if that is so."""
        if self.assignment.is_external:
            return "This work is not handed in here."
        if self.is_exam:
            return "This exam is answered on paper."
        if self.is_over:
            return "Your time has ended." if self.timer else "The assignment has closed."
        return "This is timed, and the clock has not been started." if self.is_unstarted else ""

    @property
    def shown_marks(self) -> dict[str, Mark]:
        """Return the marks of what is in the student's boxes, if they may be seen."""
        if self._shown_marks is None:
            marks = self.marker.mark_sheet(self.answers) if self.shows_marks else {}
            self._shown_marks = less_help(marks, self.history.help_costs)
        return self._shown_marks

    @property
    def answered(self) -> int:
        return len((self.answers.keys() | self.only_on_paper) & {*self.labels})

    @property
    def only_on_paper(self) -> set[str]:
        """Return the labels whose handwriting has a mark, or waits for one, and has no text."""
        if (paper := self.selection.paper) is None:
            return set()
        found = self.assessment
        return {
            label
            for label, box in paper.boxes.items()
            if label not in self.answers and label in (*found.overrides, *found.withheld)
            if any(s.readings[label].text or s.readings[label].doubt for s in box.copies)
        }

    @property
    def counted_instead(self) -> dict[str, Mark]:
        """Return the marks that count, where they are not those of the answers in the boxes."""
        found = self.assessment
        if found.chosen is found.latest:
            return {}
        counting = answers_of(found.chosen)
        return {
            label: mark
            for label, mark in self.parts.items()
            if counting.get(label) != self.answers.get(label) and label not in found.overrides
        }

    def exercise_of(self, label: str) -> Exercise:
        return next(e for e in self.sheet.exercises if any(ask.label == label for ask in e.asks))

    def latest_typed(self, label: str) -> str:
        """Return the last answer given to a part, even if it has been set aside."""
        if label in (*self.answers, *self.sheet.written) or not self.history.used[label]:
            return self.answers.get(label, "")
        texts = (each.answers.get(label) for each in reversed(self.history.received))
        return next((text for text in texts if text and text != SET_ASIDE), "")

    def attempts_left(self, label: str) -> int:
        used = self.history.used[label]
        if self.assignment.marking.repeats is Repeats.FIRST:
            return int(not used and label not in self.answers)
        if label in self.sheet.written:  # it may be rewritten until its mark has been seen
            marks = of_kind(self.history.marks.get(label, ()), MarkSet) if self.shows_marks else ()
            marked = {each.what.typed for each in marks}
            is_marked = self.answers.get(label, "") in marked
            return int(not is_marked or self.history.granted[label] >= len(marked))
        return max(0, self.assignment.server.attempts + self.history.granted[label] - used)

    def is_dropped(self, label: str) -> bool:
        return label in self.assignment.marking.drop

    def is_open(self, asks: Sequence[Ask]) -> bool:
        """Tell whether these parts, which are answered together, can still be answered."""
        return not (self.is_over or self.is_exam or self.is_unstarted) and any(
            self.attempts_left(ask.label) and not self._has(ask.label, Status.CORRECT)
            for ask in asks
            if not self.is_dropped(ask.label)
        )

    @property
    def has_feedback(self) -> bool:
        return self.shows_marks and self.score is not None and self.shows_questions

    def shows_solution(self, exercise: Exercise) -> bool:
        """A solution is never shown while the student can still change an answer to it."""
        reveal = self.assignment.server.show_solutions
        is_released = is_due(reveal, self.has_closed) and self.shows_questions
        return is_released and not self.is_open(exercise.asks)

    @property
    def shows_solutions(self) -> bool:
        return all(map(self.shows_solution, self.sheet.exercises))

    def shows_motion(self, exercise: Exercise) -> bool:
        """The motion shows answers, so it waits for the solution or for every part to be right."""
        labels = (ask.label for ask in exercise.asks if not self.is_dropped(ask.label))
        counted = (label for label in labels if label not in self.sheet.written)
        return self.shows_solution(exercise) or all(self._has(n, Status.CORRECT) for n in counted)

    def marks_by_part(self, exercise: Exercise) -> dict[str, Mark]:
        shown = self.shown_marks
        return {ask.part: shown[ask.label] for ask in exercise.asks if ask.label in shown}

    @property
    def offers_help(self) -> bool:
        return self.assignment.server.hints or self.assignment.server.find_slips

    def resting_on(self, exercise: Exercise, asks: Sequence[Ask], status: Status) -> list[str]:
        """Return the labels with this status whose working takes in any of these parts."""
        variant, parts = exercise.variant, exercise.variant.parts
        return [
            ask.label
            for ask in exercise.asks
            if self._has(ask.label, status)
            and ask not in asks
            and any(variant.rests_on(parts[ask.part], parts[each.part]) for each in asks)
        ]

    def _has(self, label: str, status: Status) -> bool:
        mark = self.shown_marks.get(label) if label in self.answers else None
        return mark is not None and mark.status is status


def with_releases(assignment: Assignment, releases: Iterable[Released]) -> Assignment:
    """Apply what the staff have released or hidden, unless the file has been changed since."""
    latest = {each.setting: each for each in releases}
    changes: dict[str, Any] = {
        setting: Reveal(each.reveal)
        for setting, each in latest.items()
        if getattr(assignment.server, setting) == each.over
    }
    return (
        replace(assignment, server=replace(assignment.server, **changes)) if changes else assignment
    )


def is_due(reveal: Reveal, is_over: bool) -> bool:
    """Tell whether marks or solutions with this setting have been released to a student."""
    return reveal is Reveal.AT_ONCE or (reveal is Reveal.AFTER_DUE and is_over)
