"""The words of a sheet and of its solution, before any target's markup."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from eigensheet.grader.answers.base import AnswerType, Form
from eigensheet.grader.answers.types import read_entry, type_of
from eigensheet.grader.marks import Mark, Policy
from eigensheet.problems import Problem, Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.markdown.problem import MarkdownProblem
from eigensheet.problems.parts import Part
from eigensheet.sheets.markdown_script import MarkdownScript
from eigensheet.sheets.model import Ask, Exercise, Heading, Sheet
from eigensheet.sheets.prose import Prose, Script

WORKING = "Working for problem"  # heads the room for it on an exam
_ROOM_A_PART, _LEAST_ROOM = 35, 50  # mm; three short parts then fit on a page with their room


@dataclass(frozen=True)
class Question:
    """A part as the student sees it. Nothing here gives the answer away."""

    ask: Ask
    answer_type: AnswerType
    prompt: Prose
    options: dict[str, Prose]  # by letter

    figure: Prose | None = None  # the drawings that a sketch is chosen from

    @property
    def part(self) -> Part:
        return self.answer_type.part

    @property
    def lines(self) -> int:
        """Of a box that takes the page's width; 0 for one that stands beside the prompt."""
        return self.answer_type.input.lines

    @property
    def on_paper(self) -> Prose:
        """The prompt, with how to lay the answer out in a plain box."""
        after = self.answer_type.afterword()
        return replace(self.prompt, markdown=f"{self.prompt.markdown} {after}".strip())

    @property
    def listed(self) -> dict[str, Prose]:
        """The options that are printed as a list."""
        return {} if self.figure else self.options

    @property
    def unit(self) -> str:
        text = self.part.unit.text
        return "degrees" if text == "°" else text  # alone, the sign is easy to miss

    @property
    def precision(self) -> str:
        return self.answer_type.terms(self.ask.tolerance)


@dataclass(frozen=True)
class Passage:
    """A stretch of the worked solution, which may end in the answer to a question."""

    working: Prose
    question: Question | None = None
    answer: str = ""
    figure: Prose | None = None  # it follows the answer

    @property
    def typeset(self) -> Prose | None:
        """The answer as mathematics, where it is more than a number."""
        markdown = self.question.answer_type.key_typeset() if self.question else ""
        return Prose(markdown) if markdown else None

    @property
    def is_boxed(self) -> bool:
        return bool(self.question and not self.question.part.key)


def statement(exercise: Exercise, says_how_to_type: bool = True, by_hand: bool = False) -> Prose:
    variant = exercise.variant
    told, types = section(variant, "Statement"), _types(exercise)
    if any("Model" in each.sections for each in types):
        told = told.then(section(variant, "Model", asked={each.part.group for each in types}))
    types = types if says_how_to_type else []
    tips = dict.fromkeys(tip for each in types if not by_hand for tip in each.typing_tips())
    advice = [f"Type {', '.join(tips)}." if tips else "", *(each.what_to_use() for each in types)]
    how = " ".join(filter(None, dict.fromkeys(advice)))
    return told.then(Prose(how)) if how else told


def _types(exercise: Exercise) -> list[AnswerType]:
    variant = exercise.variant
    return [type_of(variant, variant.parts[ask.part]) for ask in exercise.asks]


def question(exercise: Exercise, label: str) -> Question:
    """Return the question with this label, without setting the others."""
    asks = tuple(ask for ask in exercise.asks if ask.label == label)
    return questions(replace(exercise, asks=asks))[0]


def questions(exercise: Exercise) -> list[Question]:
    variant = exercise.variant
    found = []
    for ask in exercise.asks:
        part = variant.parts[ask.part]
        answer_type, prompt = type_of(variant, part), section(variant, "Ask", part)
        if not prompt.markdown:
            prompt = Prose(answer_type.prompt())
        if answer_type.input.form is not Form.OPTIONS:
            found.append(Question(ask, answer_type, prompt, {}))
            continue
        choice, place = (
            part.of(variant.values),
            f"{variant.problem.source}, an option of {part.name}",
        )
        options = {
            letter: Prose(option.text or f"Sketch {letter}", place=place)
            for letter, option in choice.lettered().items()
        }
        drawn = Prose.of(choice.figure()) if choice.figure else None
        found.append(Question(ask, answer_type, prompt, options, drawn))
    return found


def solution(exercise: Exercise, answers: Mapping[str, str] | None = None) -> list[Passage]:
    """The working up to the last part that is set, parts that are not set included.

    A student's `answers`, by label, are drawn over the true ones where there is a picture.
    """
    variant = exercise.variant
    asked = {question.part.name: question for question in questions(exercise)}
    parts = list(variant.parts.values())
    # A derivation or an equation comes from no number, so it needs no working before it.
    worked = [name for name, each in asked.items() if each.answer_type.turn >= 0]
    last = max((index for index, part in enumerate(parts) if part.name in worked), default=-1)
    has_model = any("Derivation" in each.answer_type.sections for each in asked.values())
    passages = [Passage(section(exercise.variant, "Derivation"))] if has_model else []
    first_number = next((part for part in parts if not part.key), None)
    for part in (part for index, part in enumerate(parts) if index <= last or part.name in asked):
        if part is first_number:
            working = section(exercise.variant, "Working")
            lead = "**Working for the numbers.**" if has_model and working.markdown else ""
            passages.append(Passage(Prose(lead).then(working) if lead else working))
        if part.name in asked:
            typed = (answers or {}).get(asked[part.name].ask.label)
            passages.append(_passage(asked[part.name], typed))
        elif part.role not in (Role.CHOICE, Role.MODEL):
            passages.append(Passage(section(exercise.variant, "Solve", part)))
    end = len(passages)  # the insight is about the numbers, so it comes before an answer in words
    while end and (closing := passages[end - 1].question) and closing.part.is_written:
        end -= 1
    if end or first_number is None:
        passages.insert(end or len(passages), Passage(section(exercise.variant, "Insight")))
    return [passage for passage in passages if passage.question or passage.working.markdown]


def _passage(question: Question, typed: str | None) -> Passage:
    answer_type = question.answer_type
    working = section(answer_type.variant, "Solve", question.part)
    if derived := answer_type.working():
        working = working.then(Prose(derived))
    entry = read_entry(answer_type, typed, Policy(benefit_of_doubt=True))
    figure = answer_type.figure(entry) if entry.readings else None
    return Passage(working, question, answer_type.key_text(), Prose.of(figure) if figure else None)


def answer_text(exercise: Exercise, part: Part) -> str:
    """The key as a student would write it."""
    return type_of(exercise.variant, part).key_text()


def key_lines(question: Question) -> str:
    """The key, with each row of a table on a line of its own."""
    key = question.answer_type.key_text()
    return key.replace("; ", ";\n") if question.answer_type.input.is_multiline else key


def marked_cells(question: Question, mark: Mark) -> list[list[tuple[str, str]]]:
    """Each cell of a marked table: its status, and its number as it was read."""
    answer_type, policy = question.answer_type, Policy(benefit_of_doubt=True)
    entry = read_entry(answer_type, mark.typed, policy)
    grid = answer_type.show(entry, policy).grid if entry.readings else ()
    return [[*zip(*pair, strict=True)] for pair in zip(mark.cells, grid, strict=False)]


def directions(sheet: Sheet) -> str:
    """How to answer, and how answers are marked."""
    return " ".join(direction_list(sheet))


def direction_list(sheet: Sheet) -> list[str]:
    asks = [ask for exercise in sheet.exercises for ask in exercise.asks]
    sentences = ["Write one answer in each box."]
    if sheet.heading.is_exam:
        sentences += [
            "Use a dark pen, keep inside the box, and write nothing else there.",
            "To change an answer, cross it out and write the new one beside it.",
            "Show your working in the room after each problem.",
            "Do not write on the black squares or the codes at the edges of a page.",
        ]
    types = (each for exercise in sheet.exercises for each in _types(exercise))
    if any(ask.tolerance is not None for ask in asks) or any(each.is_rounded for each in types):
        sentences += [
            "Keep at least three significant figures at every step; the margin allowed is beside "
            "each box.",
            "Write the unit with every number."
            if sheet.heading.require_units
            else "A bare number is read in the unit shown, or you may write another unit.",
            gravity_note(sheet.exercises[0].variant.units),
        ]
        if sheet.heading.follow_through:
            sentences.append("Correct working from an earlier wrong answer still earns credit.")
    return sentences


def working_room(sheet: Sheet, exercise: Exercise) -> int:
    """The least height for a problem's working, in millimetres.

    Points have no fixed scale, so the paper's room is set by its parts and shared out by points.
    """
    asks = [ask for each in sheet.exercises for ask in each.asks]
    whole = sum(ask.points for ask in asks)
    share = sum(ask.points for ask in exercise.asks) / whole if whole else 0.0
    return max(_LEAST_ROOM, round(share * len(asks) * _ROOM_A_PART))


def cover_note(sheet: Sheet) -> str:
    if sheet.is_spare:
        return "This is a spare paper. Write your name and student id clearly in the boxes above."
    return "This paper has numbers of its own. If it is not yours, tell the invigilator at once."


def part_range(exercise: Exercise) -> str:
    first, last = exercise.asks[0].label, exercise.asks[-1].label
    return first if first == last else f"{first}–{last}"


def formula_sheet(heading: Heading) -> Prose:
    return Prose(heading.formulas, place="formula_sheet")


def gravity_note(units: str) -> str:
    return f"Take g = {'386.1 in/s²' if units == 'US' else '9.81 m/s²'}."


def working_note(units: str) -> str:
    if units == "US":
        return (
            "The working is in inches, pounds-force and seconds. "
            "A weight in lb is divided by g = 386.1 in/s² to give a mass in lbf·s²/in."
        )
    return (
        "Bare numbers in formulas are in SI base units unless stated, and each result is then "
        "converted to the unit asked and rounded to four figures."
    )


def tooltip(ask: Ask, part: Part) -> str:
    unit = f", in {part.unit.spoken}" if part.unit.text else ""
    return f"Answer to {ask.label}: {part.name.replace('_', ' ')}{unit}"


def points_text(points: float) -> str:
    return f"{round(points, 2):g}"


@lru_cache(maxsize=256)
def script_of(problem: Problem) -> Script | MarkdownScript:
    return MarkdownScript(problem) if isinstance(problem, MarkdownProblem) else Script(problem)


def section(variant: Variant, kind: str, part: Part | None = None, **extra: object) -> Prose:
    heading = kind
    if part:
        heading = f"{kind} {part.group}"
        value = None if part.is_written else part.of({part.step: variant.shown(part.step)})
        extra = {"index": part.index, "value": value}
    return script_of(variant.problem).render(heading, variant, extra) or Prose("")
