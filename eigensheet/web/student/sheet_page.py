"""Set a student's sheet as a page. An answer changes little of it, so the rest is used again."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import msgspec
from flask import g, get_template_attribute, render_template, request, url_for
from markupsafe import Markup

from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.scoring import Marker
from eigensheet.course.hashing import digest
from eigensheet.course.marking import attachments
from eigensheet.course.marking.attachments import ShownFile
from eigensheet.course.marking.attempts import answered_together
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.record.events import Pin
from eigensheet.grader.answers.written import split_answer
from eigensheet.grader.marks import Mark, Policy, Status
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.sheets.preview import preview
from eigensheet.tutor.dialogue import own_design
from eigensheet.web.boxes import Box, Prompt, lines_of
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
    files: Sequence[ShownFile] = ()
    comments: Sequence[str] = ()
    version: str = ""


class _Piece(msgspec.Struct):
    made_from: Any
    html: bytes


class _Words(msgspec.Struct):
    """What is slow to set. One process does it, and the others find it in the cache."""

    statements: list[str]
    prompts: dict[str, Prompt]  # by label
    frame: _Piece | None = None  # all but the score and the problems
    problems: dict[int, _Piece] = {}  # by number
    forms: dict[str, tuple[str, str]] = {}  # by first label: what it shows, and its HTML


class PageCache:
    """The pieces of one student's page, each with what it was made from."""

    def __init__(self, assignment: CourseAssignment, sheet: Sheet) -> None:
        name = f"page-{digest(sheet.student_id)}"
        inputs = digest(assignment.basis, sheet.code, sheet.name, sheet.heading.due)
        words = assignment.cache.get(name, inputs, _Words)
        self.is_saved = words is not None
        if words is None:
            asked = (each for exercise in sheet.exercises for each in content.questions(exercise))
            words = _Words(
                [prose_html(content.statement(each)) for each in sheet.exercises],
                {each.ask.label: Prompt.of(each) for each in asked},
            )
        self.forms: dict[str, tuple[object, str]] = {}  # as in `words`, but quicker to compare
        self.words, self.save = words, partial(assignment.cache.put, name, inputs, words)


# A marker lasts as long as its sheet and the settings that shape it.
_caches: WeakKeyDictionary[Marker, PageCache] = WeakKeyDictionary()
_GAP = "<!--gap-->"  # which escaping keeps out of anybody's own text


def sheet_page(
    assignment: CourseAssignment,
    evaluation: Evaluation,
    typed: Mapping[str, str],
    refusals: Mapping[str, str],
    only: Exercise | None = None,
) -> bytes:
    """`typed` stays in its boxes, beside the reasons that it was refused.

    With `only`, it is the score and that problem's boxes, for a page that has the rest.
    """
    if (cache := _caches.get(evaluation.marker)) is None:
        cache = _caches[evaluation.marker] = PageCache(assignment, evaluation.sheet)
    history, found, words = evaluation.history, evaluation.assessment, cache.words
    address = request.script_root + request.path.removesuffix("/written")
    form = evaluation.sheet.code, evaluation.penalty_now, address, csrf_field()
    instead = evaluation.counted_instead if evaluation.shows_marks else {}
    policy = evaluation.assignment.policy(benefit_of_doubt=True)
    standing = _macro("standing", evaluation).encode()

    def forms_of(exercise: Exercise) -> str:
        forms = []
        for asks in answered_together(exercise):
            states = [
                _state(assignment, evaluation, exercise, asks, ask, instead, typed, refusals)
                for ask in asks
            ]
            forms.append(_form(cache, exercise, asks, states, form, policy))
        return "".join(forms)

    if only:
        is_solved = evaluation.shows_motion(only)
        solved = _macro("solved", evaluation, only, own_design) if is_solved else ""
        return standing + (forms_of(only) + solved).encode()
    settings = repr(
        (
            form,
            evaluation.assignment.server,
            evaluation.closes,
            evaluation.is_over,
            evaluation.has_closed,
            evaluation.shows_marks,
            "is_viewing" in g,
        )
    )
    common = settings + repr(
        (
            instead,
            history.granted,
            history.help_costs,
            found.overrides,
            found.withheld,
            typed,
            refusals,
            evaluation.drafts,
            evaluation.too_late,
        )
    )

    def problem(exercise: Exercise) -> bytes:
        answers, used = evaluation.answers, history.used
        facts = [common, *([answers.get(ask.label), used.get(ask.label)] for ask in exercise.asks)]
        if (piece := words.problems.get(exercise.number)) and piece.made_from == facts:
            return piece.html
        inner = Markup(words.statements[exercise.number - 1]), Markup(forms_of(exercise))
        html = _macro("problem", evaluation, exercise, *inner, own_design).encode()
        words.problems[exercise.number] = _Piece(facts, html)
        return html

    if (frame := words.frame) is None or frame.made_from != settings:
        html = render_template("sheet.html", evaluation=evaluation, gap=Markup(_GAP))
        frame = words.frame = _Piece(settings, html.encode())
    top, directions, feedback, links, end = frame.html.split(_GAP.encode())
    problems = [*map(problem, evaluation.sheet.exercises)]
    if not cache.is_saved:
        cache.is_saved = True
        cache.save()
    middle = directions, feedback * evaluation.has_feedback, links
    return b"".join([top, standing, *middle, *problems, end])


def _macro(name: str, *arguments: object) -> str:
    return str(get_template_attribute("sheet_pieces.html", name)(*arguments))


def _form(
    cache: PageCache,
    exercise: Exercise,
    asks: Sequence[Ask],
    states: list[_State],
    form: tuple[object, ...],
    policy: Policy,
) -> str:
    made_from, html = cache.forms.get(label := asks[0].label, (None, ""))
    if made_from == (states, form):
        return html
    known, html = cache.words.forms.get(label, ("", ""))
    if known != (shown := repr((states, form))):
        boxes = [
            Box(
                cache.words.prompts[a.label],
                **each._asdict(),
                shown=lines_of(exercise.variant, a.part, each.mark, policy),
            )
            for a, each in zip(asks, states, strict=True)
        ]
        html = _macro("answer_form", boxes, *form)
        cache.words.forms[label] = shown, html
    cache.forms[label] = (states, form), html
    return html


def _state(
    assignment: CourseAssignment,
    evaluation: Evaluation,
    exercise: Exercise,
    asks: Sequence[Ask],
    ask: Ask,
    instead: Mapping[str, Mark],
    typed: Mapping[str, str],
    refusals: Mapping[str, str],
) -> _State:
    label, is_open = ask.label, evaluation.is_open(asks)
    text = typed.get(label, evaluation.drafts.get(label) or evaluation.latest_typed(label))
    refusal, files = refusals.get(label, ""), []
    override = evaluation.assessment.overrides.get(label) if evaluation.shows_marks else None
    ticks = override.ticks if override else None
    if is_written := label in evaluation.sheet.written:
        text, sent = split_answer(text)[0], evaluation.answers.get(label, "")
        files = attachments.shown_files(assignment, evaluation, sent, _pins_on(evaluation, label))
    if evaluation.is_dropped(label):
        return _State(
            text, None, refusal, "This part has been dropped for everybody.", "", is_open, ""
        )
    is_marked = label in evaluation.answers and label not in evaluation.assessment.overrides
    shown = (
        evaluation.parts
        if is_written or label in evaluation.assessment.unmarked
        else evaluation.shown_marks
    )
    left = evaluation.attempts_left(label)
    attempts = f"{left or 'no'} attempt{'' if left == 1 else 's'} left"
    return _State(
        text,
        shown.get(label) if is_marked and evaluation.shows_marks else None,
        refusal,
        " ".join(_notes(evaluation, exercise, asks, ask, instead.get(label), is_open)),
        attempts if (is_open or not (left or evaluation.is_over)) and not is_written else "",
        is_open,
        url_for(".help", label=label)
        if is_open and evaluation.offers_help and not is_written
        else "",
        files,
        override.comments if override and ticks else (),
        attachments.version_of(evaluation.answers.get(label, "")) if is_written else "",
    )


def _pins_on(evaluation: Evaluation, label: str) -> list[tuple[int, Pin]]:
    """A comment on any part of a problem may be pinned on the working that is attached to it."""
    overrides = evaluation.assessment.overrides if evaluation.shows_marks else {}
    given = (overrides.get(ask.label) for ask in evaluation.exercise_of(label).asks)
    return [pin for each in given if each and each.ticks for pin in enumerate(each.ticks.pins, 1)]


def _notes(
    evaluation: Evaluation,
    exercise: Exercise,
    asks: Sequence[Ask],
    ask: Ask,
    instead: Mark | None,
    is_open: bool,
) -> Iterator[str]:
    label, found = ask.label, evaluation.assessment
    if label in evaluation.drafts:
        yield "What is in the box has not been submitted. It will be when your time ends."
    if late := evaluation.too_late.get(label):
        yield (
            f"“{late}” arrived after your time had ended, so it was not marked. "
            "It has been passed to your instructor."
        )
    if label in found.withheld and label not in (*found.held, *found.unmarked):
        yield "Your answer here could not be read from the file that was handed in."
    if label in evaluation.only_on_paper:
        yield "Your answer is on your paper."
    if not evaluation.shows_marks:
        if typed := evaluation.answers.get(label):
            policy = evaluation.assignment.policy(benefit_of_doubt=True)
            reading = preview(exercise.variant, ask.part, typed, policy)
            yield f"Saved. {reading.text.rstrip('.')}." if reading.readable else "Saved."
        return
    is_written = label in evaluation.sheet.written
    if evaluation.history.used[label] and label not in evaluation.answers and not is_written:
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
        if override.ticks:
            yield f"A marker has given this {score} of {content.points_text(ask.points)}."
        else:
            yield f"Your instructor has set this mark to {score}. {override.note}"
        if is_open and override.score:
            yield "If you send another answer, that mark no longer applies."
    elif is_written and label in found.unmarked and is_open:
        yield "You can change it until it is marked."
    if is_open and (following := evaluation.resting_on(exercise, asks, Status.FOLLOW_THROUGH)):
        yield f"If you change this answer, {', '.join(following)} may no longer follow from it."
