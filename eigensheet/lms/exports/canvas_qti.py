"""Canvas QTI 1.2.

A Canvas question takes one number, and each group draws on its own, so two groups cannot be made
to agree on a variant. A problem is therefore one group that asks for one part; or else each
variant is a whole quiz, with every part.
"""

import math
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import blake2b
from typing import BinaryIO

from eigensheet.grader.closeness import margin_of
from eigensheet.lms.exports.quiz import Quiz, QuizWriter, xml_template
from eigensheet.problems.graph import Role
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.units import Unit, format_quantity, unit

LIMITS = (
    "Canvas gives no follow-through credit, names no mistakes, and takes a bare number in the unit "
    "shown, to four decimals. Small answers are asked for in a smaller unit."
)
DECIMALS = 4
SMALLEST = 0.1  # below this, four decimals keep fewer than four figures
_SMALLER = {"m": "mm", "mm": "um", "um": "nm", "in": "mil", "s": "ms", "kg": "g", "kN": "N"}


@dataclass(frozen=True)
class Item:
    title: str
    points: float
    text: str
    solution: str
    bounds: tuple[str, str] | None = None
    other_bounds: Sequence[tuple[str, str] | None] = ()  # the same direction, a turn away
    options: Sequence[tuple[str, str, bool]] = ()  # the text, why it is wrong, whether it is right


def write_canvas_qti(quiz: Quiz, file: BinaryIO, whole_variants: bool = False) -> list[str]:
    """Returns what the instructor should know."""
    write = QuizWriter("%24IMS-CC-FILEBASE%24/images")
    if whole_variants:
        quizzes = {
            f"{quiz.title}, version {index}": [
                [item] for each in version for ask in each.asks for item in _items(each, ask, write)
            ]
            for index, version in enumerate(zip(*quiz.pools, strict=True), 1)
        }
        notes = [f"There are {len(quizzes)} quizzes. Assign each student one of them."]
    else:
        quizzes = {quiz.title: [group for pool in quiz.pools for group in _groups(pool, write)]}
        notes = [*dict.fromkeys(_left_out(pool) for pool in quiz.pools)]
    pictures = write.take_pictures()
    names = {title: "q" + blake2b(title.encode(), digest_size=12).hexdigest() for title in quizzes}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as package:
        manifest = xml_template("canvas-manifest.xml.j2")
        package.writestr(
            "imsmanifest.xml", manifest.render(names=[*names.values()], pictures=pictures)
        )
        for title, groups in quizzes.items():
            name = names[title]
            for path, template in ((name, "canvas-quiz"), ("assessment_meta", "canvas-meta")):
                xml = xml_template(f"{template}.xml.j2").render(
                    name=name, title=title, groups=groups
                )
                package.writestr(f"{name}/{path}.xml", xml)
        for name, data in pictures.items():
            package.writestr(f"images/{name}", data)
    return [LIMITS, *filter(None, notes)]


def _only_choices(pool: Sequence[Exercise]) -> bool:
    return all(each.variant.parts[a.part].role is Role.CHOICE for each in pool for a in each.asks)


def _last_number(exercise: Exercise) -> Ask:
    parts = exercise.variant.parts
    numbers = [ask for ask in exercise.asks if parts[ask.part].role is Role.NUMBER]
    return (numbers or [ask for ask in exercise.asks if parts[ask.part].key] or exercise.asks)[-1]


def _groups(pool: Sequence[Exercise], write: QuizWriter) -> Iterator[list[Item]]:
    if not _only_choices(pool):
        yield [_item(each, replace(_last_number(each), points=each.points), write) for each in pool]
        return
    # Choices need no common numbers. Deal the different ones out, so that none comes up twice.
    count = len(pool[0].asks)
    asked = {
        (content.statement(each), question.prompt): (each, question.ask)
        for each in pool
        for question in content.questions(each)
    }
    unique = {
        (told.markdown, told.slots, ask.markdown): pair for (told, ask), pair in asked.items()
    }
    for start in range(min(count, len(unique))):
        yield [
            _item(each, replace(ask, points=each.points / count), write)
            for each, ask in [*unique.values()][start::count]
        ]


def _left_out(pool: Sequence[Exercise]) -> str:
    is_one_box = (len(e.asks) == 1 and not e.variant.parts[e.asks[0].part].key for e in pool)
    if _only_choices(pool) or all(is_one_box):
        return ""
    asked = " or ".join(dict.fromkeys(_last_number(exercise).part for exercise in pool))
    return (
        f"Problem {pool[0].number} asks only for {asked}, for all its points, since a question "
        "takes one number. Choose another with `parts`, or use --whole-variants to keep them all."
    )


def _item(exercise: Exercise, ask: Ask, write: QuizWriter) -> Item:
    """One question for all of a part's points: of a matrix or a mode, its last entry."""
    return replace(_items(exercise, ask, write)[-1], points=ask.points)


def _items(exercise: Exercise, ask: Ask, write: QuizWriter) -> list[Item]:
    # The statement goes with every question, so that each can be read alone.
    exercise = replace(exercise, asks=(ask,))
    (question,) = content.questions(exercise)
    item = Item(
        f"{ask.label} {exercise.variant.problem.title}",
        ask.points,
        write.statement(exercise) + write.prompt(question),
        write.solution(exercise),
    )
    part = question.part
    if part.key:
        cells = part.key.cells()
        return [
            _numeric(
                replace(item, points=ask.points / len(cells)),
                cell.unit.to_si(cell.value),
                cell.unit.to_si(cell.margin),
                cell.unit,
                f"Give {cell.words}, as a number{{}}.",
                write,
            )
            for cell in cells
        ]
    if not question.options:
        margin = margin_of(exercise.variant, part.name, question.ask.tolerance or 0.0)
        how = f"Give the number alone{{}} ({question.precision})."
        first, *others = (
            _numeric(item, key, margin, part.unit, how, write)
            for key in part.kind.spellings(exercise.variant.answers[part.name])
        )
        return [replace(first, other_bounds=[each.bounds for each in others])]
    choice = question.part.of(exercise.variant.values)
    options = [
        (f"{letter}. {write(text, True)}", write.text(option.reason), option.name == choice.answer)
        for (letter, text), option in zip(question.options.items(), choice.options, strict=True)
    ]
    return [replace(item, options=options)]


def _numeric(
    item: Item, key: float, margin: float, printed: Unit, how: str, write: QuizWriter
) -> Item:
    """`how` has a gap for the unit."""
    size, name = unit_that_keeps_figures(key, printed)
    grain = 10**DECIMALS
    low = math.floor((key - margin) / size * grain) / grain
    high = math.ceil((key + margin) / size * grain) / grain
    how = how.format(f", in {name}" if name else "")
    return replace(
        item,
        text=f"{item.text}<p>{write.text(how)}</p>",
        bounds=(f"{low:.{DECIMALS}f}", f"{high:.{DECIMALS}f}"),
    )


def unit_that_keeps_figures(key: float, printed: Unit) -> tuple[float, str]:
    """The size in SI and the name of the unit to ask in."""
    while key and abs(printed.from_si(key)) < SMALLEST:
        lead, slash, rest = printed.spec.partition("/")
        if lead not in _SMALLER:
            power = 3 * math.floor(math.log10(abs(printed.from_si(key))) / 3)
            size = printed.to_si(10.0**power)
            return size, f"units of {format_quantity(size, printed)}"
        printed = unit(_SMALLER[lead] + slash + rest)
    return printed.factor, "degrees" if printed.text == "°" else printed.text
