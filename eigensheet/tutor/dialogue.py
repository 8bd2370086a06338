"""What the help page shows, in practice and in an assignment alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from eigensheet.errors import AnswerError
from eigensheet.grader.marks import Mark
from eigensheet.problems.graph import Role
from eigensheet.sheets.model import Exercise
from eigensheet.sheets.prose import Prose
from eigensheet.tutor.animation import design_figures
from eigensheet.tutor.slips import SKIP, Conclusion, Question, Search


@dataclass(frozen=True)
class Turn:
    question: Question
    typed: str
    is_right: bool | None  # None if it was skipped


@dataclass(frozen=True)
class Help:
    hints: Sequence[str] = ()  # those that have been shown
    hints_left: int = 0
    may_search: bool = False  # whether a search for the slip can be started
    turns: Sequence[Turn] = ()
    question: Question | None = None
    conclusion: Conclusion | None = None
    refusal: str = ""
    cost: float = 0.0  # of each hint or search, in points
    kept: Mapping[str, str] = field(default_factory=dict)  # fields that its forms carry


def dialogue(page: Help, search: Search, replies: Mapping[str, str]) -> Help:
    """The page with a search that has had these replies."""
    turns = []
    for step, typed in replies.items():
        if search.may_ask(step):
            values = search.read(step, typed)
            turns.append(
                Turn(
                    search.question(step), typed, search.is_right(step, values) if values else None
                )
            )
    outcome = search.next(replies)
    if isinstance(outcome, Question):
        return replace(page, turns=turns, question=outcome)
    return replace(page, turns=turns, conclusion=outcome)


def reply_to(
    search: Search, replies: Mapping[str, str], form: Mapping[str, str]
) -> tuple[dict[str, str], str]:
    """The reply that a form makes to the open question, if it does, or why it cannot be taken."""
    asked = search.next(replies)
    if not isinstance(asked, Question) or form.get("step") != asked.step:
        return {}, ""
    typed = SKIP if form.get("do") == SKIP else form.get("reply", "").strip()[:600]
    if not typed:
        return {}, "Type your value, or skip this step."
    try:
        search.read(asked.step, typed)
    except AnswerError as error:
        return {}, str(error)
    return {asked.step: typed}, ""


def own_design(exercise: Exercise, marks: Mapping[str, Mark]) -> list[Prose]:
    """Plots of the student's own design against its limits. `marks` are by part."""
    variant = exercise.variant
    names = [name for name, part in variant.parts.items() if part.role is Role.DESIGN]
    design = {
        n: v for n in names if n in marks and isinstance(v := marks[n].value, float) and v > 0
    }
    is_whole = names and len(design) == len(names)
    return [*map(Prose.of, design_figures(variant, design))] if is_whole else []
