"""Take a student's answers as attempts, or say why not."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record.events import Answer, Answered, AnyEvent, Channel, Event, new_action
from eigensheet.errors import InputError
from eigensheet.grader.answers.types import read_entry, type_of
from eigensheet.grader.marks import Status
from eigensheet.problems.graph import Role
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.sheets.preview import preview

Group = tuple[Exercise, tuple[Ask, ...]]


class Refused(InputError):
    """An attempt that was not counted, with the cause for each label at fault."""

    def __init__(self, causes: dict[str, str]) -> None:
        super().__init__(" ".join(f"{label}: {cause}" for label, cause in causes.items()))
        self.causes = causes


class Unreadable(Refused):
    pass


def answered_together(exercise: Exercise) -> list[tuple[Ask, ...]]:
    """Return each part by itself, except the parts of a design, which are judged as one."""
    parts = exercise.variant.parts
    design = tuple(ask for ask in exercise.asks if parts[ask.part].role is Role.DESIGN)
    others = (ask for ask in exercise.asks if ask not in design[1:])
    return [design if ask in design else (ask,) for ask in others]


def groups_with(sheet: Sheet, labels: Mapping[str, object]) -> Iterator[Group]:
    """Yield the parts that are answered together with any of these labels."""
    for exercise in sheet.exercises:
        if any(ask.label in labels for ask in exercise.asks):
            for asks in answered_together(exercise):
                if any(ask.label in labels for ask in asks):
                    yield exercise, asks


def submit(
    assignment: CourseAssignment,
    student_id: str,
    typed: Mapping[str, str],
    now: datetime,
    warned_of: float = 1.0,
) -> Evaluation:
    """Record what a student typed, by label. If any of it is refused, none is recorded.

    `warned_of` is the late penalty that the student has been shown.
    """

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        if unknown := [label for label in typed if label not in evaluation.history.keys]:
            raise Refused({unknown[0]: "This student's sheet has no such part."})
        attempts = Attempts(assignment, evaluation, Channel.PAGE, warned_of)
        for group in groups_with(evaluation.sheet, typed):
            attempts.add(group, typed)
        return attempts.events()

    return assignment.evaluate_with(student_id, assignment.append_own(student_id, decide, now), now)


class Attempts:
    """Attempts that a student sends together. Each is judged as if the last had been recorded."""

    def __init__(
        self, assignment: CourseAssignment, before: Evaluation, channel: Channel, warned_of: float
    ) -> None:
        self._assignment, self._before, self._channel = assignment, before, channel
        self._warned_of = warned_of
        self._answers: list[Answer] = []
        self._set_aside: set[str] = set()
        self._retried: set[str] = set()
        self.action = new_action()

    def add(
        self, group: Group, typed: Mapping[str, str], units: Mapping[str, str] | None = None
    ) -> bool:
        """Take one attempt or raise Refused. It is False if these answers stand already."""
        (exercise, asks), units = group, units or {}
        answers = [
            Answer(ask.key, ask.label, typed.get(ask.label, "").strip(), units.get(ask.label, ""))
            for ask in asks
        ]
        standing = self._evaluated(self._answers) if self._answers else self._before
        if self._is_repeat(standing, group, answers):
            return False  # a double click, a retry after a lost reply, or another spelling
        if not standing.is_open(asks):
            raise Refused({asks[-1].label: _why_shut(standing, asks)})
        self._check_readable(exercise, asks, answers)
        if standing.history.received and standing.penalty_now > self._warned_of:
            raise Refused({asks[-1].label: late_warning(standing.penalty_now)})
        self._answers += answers
        self._set_aside |= (set_aside := _to_set_aside(standing, exercise, asks))
        if standing.shows_marks:
            self._retried |= set_aside | {a.key for a in asks if a.label in standing.answers}
        return True

    def events(self, source: str = "") -> list[AnyEvent]:
        return [self._event(self._answers, source)] if self._answers else []

    def _event(self, answers: Sequence[Answer], source: str = "") -> AnyEvent:
        set_aside = sorted(self._set_aside - {each.part for each in answers})
        retried, before = tuple(sorted(self._retried)), self._before
        what = Answered(tuple(answers), tuple(set_aside), source, retried=retried)
        return Event(what, before.sheet.student_id, self._channel, before.now, self.action)

    def _evaluated(self, answers: Sequence[Answer]) -> Evaluation:
        before = self._before
        events = [*before.history.events, self._event(answers)]
        return self._assignment.evaluate_with(before.sheet.student_id, events, before.now)

    def _is_repeat(self, standing: Evaluation, group: Group, answers: Sequence[Answer]) -> bool:
        (exercise, asks), there = group, standing.answers
        if not all(each.text and each.label in there for each in answers):
            return False
        if any(each.unit for each in answers):  # only evaluating tells which unit is taken
            return (
                standing.is_open(asks)
                and self._evaluated([*self._answers, *answers]).answers == there
            )
        pairs = zip(asks, answers, strict=True)
        return all(standing.marker.is_same(exercise, a, e.text, there[a.label]) for a, e in pairs)

    def _check_readable(
        self, exercise: Exercise, asks: Sequence[Ask], answers: Sequence[Answer]
    ) -> None:
        """On the page, the student is asked what they meant. A file is read as any file is."""
        variant, is_file = exercise.variant, self._channel is Channel.UPLOAD
        policy, causes = self._before.assignment.policy(benefit_of_doubt=is_file), {}
        for ask, answer in zip(asks, answers, strict=True):
            texts = answer.text, f"{answer.text} {answer.unit}"
            answer_type = type_of(variant, variant.parts[ask.part])
            entries = (read_entry(answer_type, text, policy) for text in texts)
            if is_file and answer.text and not all(entry.refusal for entry in entries):
                continue
            if not (reading := preview(variant, ask.part, answer.text, policy)).readable:
                causes[ask.label] = f"{reading.text} No attempt was used."
        if causes:
            raise Unreadable(causes)


def late_warning(penalty: float) -> str:
    return (
        f"It is now late enough to cost {100 * penalty:.3g}% of your score for the whole sheet. "
        "No attempt was used. Send this again if you still want to."
    )


def _why_shut(evaluation: Evaluation, asks: Sequence[Ask]) -> str:
    if evaluation.why_shut:
        return evaluation.why_shut
    if all(evaluation.is_dropped(ask.label) for ask in asks):
        return "This part has been dropped."
    if evaluation.attempts_left(asks[0].label):
        return "Your answer is already correct."
    if asks[0].label in evaluation.assessment.overrides.keys() & evaluation.sheet.written:
        return "This has been marked, so it can no longer be changed."
    return "You have no attempts left at this part."


def _to_set_aside(evaluation: Evaluation, exercise: Exercise, asks: Sequence[Ask]) -> set[str]:
    """Return the student's wrong answers that rest on an answer which is being changed.

    Left standing, each would be tried again for follow-through at every change, without using an
    attempt of its own. They earn nothing as they are, so nothing is lost.
    """
    history = evaluation.history
    if not (history.used[asks[0].label] and evaluation.assignment.marking.follow_through):
        return set()
    wrong = evaluation.resting_on(exercise, asks, Status.WRONG)
    scoring = {
        label
        for label in wrong
        if evaluation.shown_marks[label].score or evaluation.parts[label].score
    }
    return {history.keys[label] for label in wrong if label not in scoring}
