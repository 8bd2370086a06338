"""Moodle XML: for each problem, a category of cloze questions."""

import math
from base64 import b64encode
from collections.abc import Iterator
from fractions import Fraction
from html import escape
from typing import Any, BinaryIO

from eigensheet.grader.closeness import margin_of
from eigensheet.grader.mistakes import Examiner, fit_of
from eigensheet.lms.exports.quiz import Quiz, QuizWriter, xml_template
from eigensheet.sheets import content
from eigensheet.sheets.content import Question
from eigensheet.sheets.model import Exercise

LIMITS = (
    "Moodle gives no follow-through credit, and takes a bare number in the unit shown, with the "
    "decimal mark of the student's language."
)


def write_moodle_xml(quiz: Quiz, file: BinaryIO) -> list[str]:
    """Returns what the instructor should know."""
    write = QuizWriter("@@PLUGINFILE@@")
    categories = (
        {
            "path": "/".join(
                ["$course$", *(name.replace("/", "//") for name in (quiz.title, _name(pool[0])))]
            ),
            "questions": (
                _cloze(exercise, index, quiz.mistake_credit, write)
                for index, exercise in enumerate(pool, 1)
            ),
        }
        for pool in quiz.pools
    )
    for piece in xml_template("moodle.xml.j2").generate(categories=categories):
        file.write(piece.encode())
    worth = ", ".join(
        f"{pool[0].number}: {content.points_text(pool[0].points)}" for pool in quiz.pools
    )
    steps = f"In the quiz, add one random question from each category, and set its mark ({worth})."
    return [LIMITS, steps]


def _name(exercise: Exercise) -> str:
    return f"Problem {exercise.number:02}"


def _cloze(exercise: Exercise, index: int, credit: float, write: QuizWriter) -> dict[str, Any]:
    examiner, text = Examiner(exercise.variant), write.statement(exercise)
    for question, weight in zip(content.questions(exercise), _weights(exercise), strict=True):
        text += f"<p><strong>({question.ask.label})</strong> {write.prompt(question, True)}</p>"
        if key := question.part.key:
            for cell in key.cells():
                field = f"{{{weight}:NUMERICAL:={cell.value:.10g}:{cell.margin:.10g}}}"
                text += f"<p>{cell.words.capitalize()}: {field} {write.text(cell.unit.text)}</p>"
            continue
        for letter, option in question.listed.items():
            text += f"<p>{letter}. {write(option, True)}</p>"
        if question.options:
            field = "MULTICHOICE:" + "~".join(_options(exercise, question))
        else:
            field = "NUMERICAL:" + "~".join(_numbers(examiner, question, credit))
        text += f"<p>{{{weight}:{field}}} {write.text(question.unit)} ({question.precision})</p>"
    figures = write.take_pictures()
    solution = write.solution(exercise)
    return {
        "name": f"{exercise.variant.problem.title}, variant {index}",
        "text": text,
        "files": _encoded(figures),
        "solution": solution,
        "solution_files": _encoded(write.take_pictures()),
    }


def _encoded(pictures: dict[str, bytes]) -> dict[str, str]:
    return {name: b64encode(data).decode() for name, data in pictures.items()}


def _weights(exercise: Exercise) -> list[int]:
    """Moodle's weights are whole numbers. The entries of a matrix or a mode share its points."""
    keys = (exercise.variant.parts[ask.part].key for ask in exercise.asks)
    boxes = [len(key.cells()) if key else 1 for key in keys]
    points = [ask.points / count for ask, count in zip(exercise.asks, boxes, strict=True)]
    shares = [Fraction(each / max(points)).limit_denominator(100) for each in points]
    scale = min(1000, math.lcm(*(share.denominator for share in shares)))
    return [max(1, round(share * scale)) for share in shares]


def _options(exercise: Exercise, question: Question) -> Iterator[str]:
    choice = question.part.of(exercise.variant.values)
    for letter, option in choice.lettered().items():
        right = option.name == choice.answer
        yield f"={letter}" if right else f"%0%{letter}#{_feedback(option.reason)}"


def _numbers(examiner: Examiner, question: Question, credit: float) -> Iterator[str]:
    """The key comes first, because Moodle takes the first alternative that fits."""
    part, tolerance = question.part, question.ask.tolerance or 0.0
    key = examiner.variant.answers[part.name]

    def window(value: float, margin: float) -> str:
        return f"{part.unit.from_si(value):.10g}:{part.unit.from_si(margin):.10g}"

    for spelling in part.kind.spellings(key):
        yield f"={window(spelling, margin_of(examiner.variant, part.name, tolerance))}"
    outcomes = (
        outcome
        for decades in (-6, -3, -2, -1, 1, 2, 3, 6)
        for outcome in examiner.outcomes(part, near=key * 10.0**decades)
    )
    for value in dict.fromkeys(value for _, value in outcomes):
        if found := examiner.diagnose(part, value, tolerance):
            for spelling in part.kind.spellings(value):
                fit = window(spelling, fit_of(tolerance, part.kind) * part.kind.span(value))
                yield f"%{round(100 * credit)}%{fit}#{_feedback(found.feedback)}"


def _feedback(text: str) -> str:
    text = escape(" ".join(text.split()), quote=False)
    return text.translate({ord(mark): f"&#{ord(mark)};" for mark in "~}\\"})
