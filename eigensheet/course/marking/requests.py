"""Students' regrade requests, and the replies to them."""

from dataclasses import dataclass

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, Event, RegradeRequested, new_action
from eigensheet.errors import InputError
from eigensheet.sheets.content import points_text

LONGEST = 1000  # characters
MOST = 40  # from one student on one assignment


@dataclass(frozen=True)
class Exchange:
    """A request, and what the student may know of its outcome."""

    request: Event[RegradeRequested]
    outcome: str = ""  # empty while it waits
    note: str = ""


def ask(assignment: CourseAssignment, student_id: str, label: str, text: str) -> None:
    if not (text := text.replace("\r\n", "\n").strip()) or len(text) > LONGEST:
        raise InputError(f"Say what should be looked at, in up to {LONGEST:,} characters.")

    def decide(evaluation: Evaluation) -> list[AnyEvent]:
        history = evaluation.history
        if label and label not in evaluation.labels:
            raise InputError(f"Your sheet has no part {label}.")
        asked = RegradeRequested(new_action(), history.keys.get(label, ""), label, text)
        unanswered = (
            each.what for each in history.requests if each.what.key not in history.settled
        )
        waiting = [each for each in unanswered if each.part == asked.part and not each.file]
        if any(each.text == text for each in waiting):
            return []  # a double click
        if waiting:
            raise InputError("You have asked about this already. Wait for the reply.")
        if len(history.requests) >= MOST:
            raise InputError("You have asked as often as you can here. Speak to your instructor.")
        return [Event(asked, student_id, Channel.PAGE, evaluation.now, asked.key)]

    assignment.append_own(student_id, decide, assignment.clock())


def exchanges(evaluation: Evaluation) -> list[Exchange]:
    history, found = evaluation.history, []
    for request in history.requests:
        if (reply := history.settled.get(request.what.key)) is None:
            found.append(Exchange(request))
            continue
        done = [each for each in history.events if each.action == reply.action]
        mark = next(kinds.of_kind(done, kinds.MarkSet), None)
        if mark and not evaluation.shows_marks:
            found.append(Exchange(request, "You will see the outcome with your marks."))
        elif mark:
            labels = {part: label for label, part in history.keys.items()}
            now = evaluation.parts.get(labels.get(mark.what.part, "")) if mark.what.ticks else None
            outcome = f"The mark was set to {mark.what.share:.0%}."
            if now:
                outcome = f"The mark is {points_text(now.score)} of {points_text(now.max_score)}."
            found.append(Exchange(request, outcome, reply.what.note or mark.what.note))
        else:
            is_typed = any(kinds.of_kind(done, kinds.Answered))
            outcome = "Your answers were typed in." if is_typed else "Nothing was changed."
            found.append(Exchange(request, outcome, reply.what.note))
    return found
