"""Set a student's sheet as a page. An answer changes little of it, so the rest is used again."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import msgspec
from flask import get_template_attribute, render_template, request, url_for
from markupsafe import Markup

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.scoring import Marker
from eigensheet.course.hashing import digest
from eigensheet.course.marking.attempts import answered_together
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.grader.marks import Mark, Status
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.sheets.preview import preview
from eigensheet.tutor.dialogue import own_design
from eigensheet.web.boxes import Box, Prompt
from eigensheet.web.markup import prose_html
from eigensheet.web.sign_in import csrf_field


class _State(NamedTuple):
    """The fields of a part's `Box`, but for its prompt."""

    typed: str
    mark: Mark | None
    refusal: str
    note: str
    attempts: str
    is_open: bool
    help: str


class _Words(msgspec.Struct):
    """What is slow to set. One process does it, and the others find it in the cache."""

    statements: list[str]
    prompts: dict[str, Prompt]  # by label


class PageCache:
    """The pieces of one student's page, each with what it was made from."""

    def __init__(self, assignment: CourseAssignment, evaluation: Evaluation) -> None:
        sheet = evaluation.sheet
        name, inputs = f"page-{digest(sheet.student_id)}", f"{assignment.basis} {sheet.code}"
        if (words := assignment.cache.get(name, inputs, _Words)) is None:
            questions = (
                each for exercise in sheet.exercises for each in content.questions(exercise)
            )
            words = _Words(
                [prose_html(content.statement(each)) for each in sheet.exercises],
                {each.ask.label: Prompt.of(each) for each in questions},
            )
            assignment.cache.put(name, inputs, words)
        self.words = words
        self.problems: dict[int, tuple[object, str]] = {}
        self.forms: dict[str, tuple[object, str]] = {}


# A marker lasts as long as its sheet and the settings that shape it.
_caches: WeakKeyDictionary[Marker, PageCache] = WeakKeyDictionary()


def sheet_page(
    assignment: CourseAssignment,
    evaluation: Evaluation,
    typed: Mapping[str, str],
    refusals: Mapping[str, str],
) -> str:
    """`typed` stays in its boxes, beside the reasons that it was refused."""
    if (cache := _caches.get(evaluation.marker)) is None:
        cache = _caches[evaluation.marker] = PageCache(assignment, evaluation)
    history, found = evaluation.history, evaluation.assessment
    form = (
        evaluation.sheet.code,
        evaluation.penalty_now,
        request.script_root + request.path,
        csrf_field(),
    )
    instead = evaluation.counted_instead if evaluation.shows_marks else {}
    common = (
        form, evaluation.assignment.server, evaluation.is_over, evaluation.shows_marks, instead,
        history.granted, history.help_costs, found.overrides, found.withheld, typed, refusals,
    )  # fmt: skip
    problems, answers, used = [], evaluation.answers, history.used
    for exercise in evaluation.sheet.exercises:
        facts = common, [(answers.get(ask.label), used.get(ask.label)) for ask in exercise.asks]
        known, html = cache.problems.get(exercise.number, (None, ""))
        if known != facts:
            forms = []
            for asks in answered_together(exercise):
                states = [
                    _state(evaluation, exercise, asks, ask, instead, typed, refusals)
                    for ask in asks
                ]
                forms.append(_form(cache, asks, states, form))
            statement = Markup(cache.words.statements[exercise.number - 1])
            problem = get_template_attribute("sheet_pieces.html", "problem")
            html = str(problem(evaluation, exercise, statement, Markup("".join(forms)), own_design))
            cache.problems[exercise.number] = facts, html
        problems.append(html)
    return render_template("sheet.html", evaluation=evaluation, problems=Markup("".join(problems)))


def _form(
    cache: PageCache, asks: Sequence[Ask], states: list[_State], form: tuple[object, ...]
) -> str:
    known, html = cache.forms.get(asks[0].label, (None, ""))
    if known != (states, form):
        boxes = [
            Box(cache.words.prompts[a.label], *each) for a, each in zip(asks, states, strict=True)
        ]
        html = str(get_template_attribute("sheet_pieces.html", "answer_form")(boxes, *form))
        cache.forms[asks[0].label] = (states, form), html
    return html


def _state(
    evaluation: Evaluation,
    exercise: Exercise,
    asks: Sequence[Ask],
    ask: Ask,
    instead: Mapping[str, Mark],
    typed: Mapping[str, str],
    refusals: Mapping[str, str],
) -> _State:
    label, is_open = ask.label, evaluation.is_open(asks)
    text, refusal = typed.get(label, evaluation.latest_typed(label)), refusals.get(label, "")
    if evaluation.is_dropped(label):
        return _State(
            text, None, refusal, "This part has been dropped for everybody.", "", is_open, ""
        )
    is_marked = label in evaluation.answers and label not in evaluation.assessment.overrides
    left = evaluation.attempts_left(label)
    attempts = f"{left or 'no'} attempt{'' if left == 1 else 's'} left"
    return _State(
        text,
        evaluation.shown_marks.get(label) if is_marked else None,
        refusal,
        " ".join(_notes(evaluation, exercise, asks, ask, instead.get(label), is_open)),
        attempts if is_open or not (left or evaluation.is_over) else "",
        is_open,
        url_for(".help", label=label) if is_open and evaluation.offers_help else "",
    )


def _notes(
    evaluation: Evaluation,
    exercise: Exercise,
    asks: Sequence[Ask],
    ask: Ask,
    instead: Mark | None,
    is_open: bool,
) -> Iterator[str]:
    label, found = ask.label, evaluation.assessment
    if label in found.withheld and label not in found.held:
        yield "Your answer here could not be read from the file that was handed in."
    if not evaluation.shows_marks:
        if typed := evaluation.answers.get(label):
            policy = evaluation.assignment.policy(benefit_of_doubt=True)
            reading = preview(exercise.variant, ask.part, typed, policy)
            yield f"Saved. {reading.text.rstrip('.')}." if reading.readable else "Saved."
        return
    if evaluation.history.used[label] and label not in evaluation.answers:
        yield "This was not right, and was set aside when you changed an earlier answer."
        if is_open:
            yield "Submit this part again when you are ready."
    if instead and label in found.chosen:
        which = (
            "earlier answer"
            if found.chosen[label].is_own
            else "answer in the work that you handed in"
        )
        score = content.points_text(instead.score)
        yield f"Your {which}, {instead.typed}, is the one that counts, and scores {score}."
    elif instead:
        yield "This does not count, as your earlier work scores more without it."
    if override := found.overrides.get(label):
        score = content.points_text(override.score)
        yield f"Your instructor has set this mark to {score}. {override.note}"
    if is_open and (following := evaluation.resting_on(exercise, asks, Status.FOLLOW_THROUGH)):
        yield f"If you change this answer, {', '.join(following)} may no longer follow from it."
