"""A question's rubric as its edits have left it, and the mark that ticking its items gives."""

from collections.abc import Iterable

import msgspec

from eigensheet.course.record.events import Payload, RubricChanged, RubricItem, Ticks
from eigensheet.sheets.model import Ask, Exercise


class Rubric(msgspec.Struct, frozen=True):
    items: tuple[RubricItem, ...] = ()
    from_full: bool = False  # marking starts from full marks, and not from the automatic mark

    def ticked(self, ticks: Ticks) -> list[RubricItem]:
        return [each for each in self.items if each.id in ticks.items]

    def score(self, ticks: Ticks, automatic: float, most: float) -> float:
        share = sum(each.share for each in self.ticked(ticks)) + ticks.adjustment
        start = most if self.from_full else automatic
        return min(max(round(start + share * most, 9), 0.0), most)


class Rubrics(Payload, frozen=True):
    """The rubrics by which one student has been marked. It is worked out, and never stored."""

    by_question: dict[str, Rubric]


def question_of(exercise: Exercise, ask: Ask) -> str:
    """Return what a rubric is kept under, which is the same for every student and every term."""
    return f"{exercise.variant.problem.id}/{ask.part}"


def rubrics_after(changes: Iterable[RubricChanged]) -> dict[str, Rubric]:
    items: dict[str, dict[str, RubricItem]] = {}
    from_full: dict[str, bool] = {}
    for change in changes:
        own = items.setdefault(change.question, {})
        own.update((each.id, each) for each in change.items)
        if change.from_full is not None:
            from_full[change.question] = change.from_full
    return {
        question: Rubric(
            tuple(each for each in own.values() if not each.is_removed),
            from_full.get(question, False),
        )
        for question, own in items.items()
    }
