"""Hints and slip-finding in an assignment. Each is recorded, with its cost, before it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from eigensheet.sheets.model import Ask, Exercise
from eigensheet.tutor.hints import hints
from eigensheet.tutor.slips import Search
from eigensheet.web.store.history import Post, help_taken
from eigensheet.web.store.posts import Store
from eigensheet.web.student_status import Standing
from eigensheet.web.tutoring import Help, dialogue, reply_to


class Helper:
    """For one part of one student's sheet."""

    def __init__(self, standing: Standing, exercise: Exercise, ask: Ask) -> None:
        self.standing, self.exercise, self.ask = standing, exercise, ask
        self.rules, self.taken = standing.assignment.server, help_taken(standing.history)
        self.asked = [each.part for each in exercise.asks]
        self.hints = hints(exercise.variant, ask.part, self.asked) if self.rules.hints else []
        self.shown = sum(f"hint {ask.label} {n}" in self.taken for n in range(len(self.hints)))
        self.is_open = standing.is_open([ask])

    @property
    def search(self) -> Search | None:
        variant, marks = self.exercise.variant, self.standing.marks_by_part(self.exercise)
        if self.rules.find_slips and Search.applies(
            variant, self.ask.part, marks.get(self.ask.part)
        ):
            return Search(variant, self.ask.part, marks, withheld=self.asked)
        return None

    @property
    def replies(self) -> dict[str, str]:
        """They serve the whole problem, so that no step can be tried twice."""
        lead = f"step {self.exercise.number} "
        return {
            key.removeprefix(lead): text for key, text in self.taken.items() if key.startswith(lead)
        }

    @property
    def is_searching(self) -> bool:
        return f"slip {self.ask.label}" in self.taken

    def page(self, refusal: str = "") -> Help:
        search = self.search
        shown = Help(
            self.hints[: self.shown],
            (len(self.hints) - self.shown) * self.is_open,
            bool(search and search.is_worthwhile and self.is_open and not self.is_searching),
            refusal=refusal,
            cost=self.rules.help_cost * self.ask.points,
            kept={
                "sheet": self.standing.sheet.code,
                "cost": repr(self.rules.help_cost),
                "hints": str(self.shown),
            },
        )
        return dialogue(shown, search, self.replies) if search and self.is_searching else shown

    def wanted(self, form: Mapping[str, str]) -> tuple[dict[str, str], str]:
        """What a form asks to have recorded, or why it cannot be."""
        page, cost, label = self.page(), repr(self.rules.help_cost), self.ask.label
        if form.get("do") in ("hint", "search") and form.get("cost") != cost:
            return {}, "The cost has changed since this page was shown. Nothing was charged."
        if form.get("do") == "hint" and page.hints_left and form.get("hints") == str(self.shown):
            return {f"hint {label} {self.shown}": cost}, ""
        if form.get("do") == "search" and page.may_search:
            return {f"slip {label}": cost}, ""
        if (search := self.search) and self.is_searching:
            reply, refusal = reply_to(search, self.replies, form)
            return {f"step {self.exercise.number} {step}": reply[step] for step in reply}, refusal
        return {}, ""


def take_help(store: Store, helper: Helper, form: Mapping[str, str]) -> str:
    """Returns why the form was refused, if it was."""
    standing, refusal = helper.standing, ""

    def decide(history: Sequence[Post]) -> Post | None:
        nonlocal refusal
        latest = Helper(replace(standing, history=history), helper.exercise, helper.ask)
        wanted, refusal = latest.wanted(form)
        received = max([standing.now, *(post.received for post in history[-1:])])
        return Post(received, {}, help=wanted) if wanted else None

    store.append(standing.sheet.student_id, standing.sheet.code, decide, standing.history)
    return refusal
