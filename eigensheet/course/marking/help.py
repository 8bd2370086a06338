"""Hints and slip-finding in an assignment. Each is recorded, with its cost, before it is shown."""

from collections.abc import Mapping

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, Event, Payload
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.tutor.dialogue import Help, dialogue, reply_to
from eigensheet.tutor.hints import hints
from eigensheet.tutor.slips import Search


class Helper:
    """For one part of one student's sheet."""

    def __init__(self, evaluation: Evaluation, exercise: Exercise, ask: Ask) -> None:
        self.evaluation, self.exercise, self.ask = evaluation, exercise, ask
        self.rules, history = evaluation.assignment.server, evaluation.history
        self.asked = [each.part for each in exercise.asks]
        self.hints = hints(exercise.variant, ask.part, self.asked) if self.rules.hints else []
        self.shown = min(history.hints[ask.label], len(self.hints))
        self.is_searching = ask.label in history.searches
        # The replies serve the whole problem, so that no step can be tried twice.
        self.replies = history.replies.get(exercise.key, {})
        self.is_open = evaluation.is_open([ask])

    @property
    def search(self) -> Search | None:
        variant, marks = self.exercise.variant, self.evaluation.marks_by_part(self.exercise)
        if self.rules.find_slips and Search.applies(
            variant, self.ask.part, marks.get(self.ask.part)
        ):
            return Search(variant, self.ask.part, marks, withheld=self.asked)
        return None

    def page(self, refusal: str = "") -> Help:
        search = self.search
        shown = Help(
            self.hints[: self.shown],
            (len(self.hints) - self.shown) * self.is_open,
            bool(search and search.is_worthwhile and self.is_open and not self.is_searching),
            refusal=refusal,
            cost=self.rules.help_cost * self.ask.points,
            kept={
                "sheet": self.evaluation.sheet.code,
                "cost": repr(self.rules.help_cost),
                "hints": str(self.shown),
            },
        )
        return dialogue(shown, search, self.replies) if search and self.is_searching else shown

    def wanted(self, form: Mapping[str, str]) -> tuple[list[Payload], str]:
        """Return what a form asks to have recorded, or why it cannot be."""
        page, cost, ask, do = self.page(), self.rules.help_cost, self.ask, form.get("do")
        if do in ("hint", "search") and form.get("cost") != repr(cost):
            return [], "The cost has changed since this page was shown. Nothing was charged."
        if do == "hint" and page.hints_left and form.get("hints") == str(self.shown):
            return [kinds.HintShown(ask.key, ask.label, self.shown, cost)], ""
        if do == "search" and page.may_search:
            return [kinds.SearchStarted(ask.key, ask.label, cost)], ""
        if (search := self.search) and self.is_searching:
            reply, refusal = reply_to(search, self.replies, form)
            return [kinds.StepAnswered(self.exercise.key, *each) for each in reply.items()], refusal
        return [], ""


def take_help(assignment: CourseAssignment, helper: Helper, form: Mapping[str, str]) -> str:
    """Record the help that a form asks for, and return why it was refused if it was."""
    id, now, refusal = helper.evaluation.sheet.student_id, helper.evaluation.now, ""

    def decide(latest: Evaluation) -> list[AnyEvent]:
        nonlocal refusal
        wanted, refusal = Helper(latest, helper.exercise, helper.ask).wanted(form)
        return [Event(what, id, Channel.PAGE, now, kinds.new_action()) for what in wanted]

    assignment.append_own(id, decide, now)
    return refusal
