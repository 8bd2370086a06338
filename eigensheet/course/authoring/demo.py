"""The example class: its files, and answers invented from its sheets."""

from pathlib import Path
from random import Random

from eigensheet.course.issuing.built_assignment import Course
from eigensheet.errors import InputError
from eigensheet.grader.reading.numbers import read
from eigensheet.grader.simulation import by_hand, slip
from eigensheet.sheets.layouts import TEMPLATES
from eigensheet.sheets.model import Exercise, Sheet
from eigensheet.tables.table import write_csv
from eigensheet.units import format_quantity, unit

ASSIGNMENT, ROSTER, ANSWERS = "assignment.toml", "roster.csv", "answers.csv"
BUILD, RESULTS = "out", "results"
_MARKER = ".eigensheet-demo"
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}

# The students whose answers each show one thing.
CARRIED_ERROR, NAMED_MISTAKE, OTHER_UNITS, DECIMAL_COMMAS = "s1002", "s1004", "s1006", "s1010"
UNREADABLE, BLANK, ABSENT = "s1014", "s1016", "s1025"
COPIER, COPIED = "s1022", "s1001"
UNKNOWN = "s9999"
_CAREFUL = (COPIED, CARRIED_ERROR, NAMED_MISTAKE, OTHER_UNITS, DECIMAL_COMMAS)
_CAST = (*_CAREFUL, UNREADABLE, BLANK, COPIER)
_OTHER_UNIT = {"frequency": "rad/s", "length": "cm", "mass": "g"}

Answers = dict[str, str]


def prepare(folder: Path) -> None:
    """Put the assignment and the roster in the folder. Those of an earlier run keep any edits."""
    there = {path.name for path in folder.glob("*")} - _LITTER
    if folder.is_file() or (there and _MARKER not in there):
        raise InputError(
            f"{folder}: there are other things here, which the demonstration will not touch. "
            "Name a new or empty folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARKER).touch()
    for name in (ASSIGNMENT, ROSTER):
        if not (folder / name).exists():
            (folder / name).write_bytes((TEMPLATES / "demo" / name).read_bytes())


def write_answers(course: Course, path: Path) -> None:
    sheets = [course.sheet(id) for id in course.names if id != ABSENT]
    rows = {sheet.student_id: _invented(sheet) for sheet in sheets}
    id, label = _nearest_to(1200, [sheet for sheet in sheets if sheet.student_id not in _CAST])
    rows[id][label] = "1,200"
    rows[COPIER] = rows[COPIED]
    rows[UNKNOWN] = rows[BLANK]
    table = ([id, *map(answers.get, course.labels)] for id, answers in rows.items())
    write_csv(path, [["student_id", *course.labels], *table])


def _nearest_to(number: float, sheets: list[Sheet]) -> tuple[str, str]:
    """The student and the label whose answer, as printed, is nearest to the number."""
    _, id, label = min(
        (abs(each.variant.parts[ask.part].unit.from_si(key) - number), sheet.student_id, ask.label)
        for sheet in sheets
        for each in sheet.exercises
        for ask in each.asks
        if isinstance(key := each.variant.answers[ask.part], float)
    )
    return id, label


def _invented(sheet: Sheet) -> Answers:
    id = sheet.student_id
    chance = Random(id)
    weakness = 0.0 if id in _CAREFUL else chance.random()
    answers: Answers = {}
    for exercise in sheet.exercises:
        answers |= _attempt(exercise, weakness, chance)
    first = sheet.exercises[0]
    variant, asks = first.variant, first.asks
    if id == CARRIED_ERROR:
        answers |= _worked(first, chance, slip(variant, asks[0].part, 1.3))
    elif id == NAMED_MISTAKE:
        answers |= _worked(first, chance, variant.problem.mistakes[0].swaps(variant.values))
    elif id == OTHER_UNITS:
        for exercise in sheet.exercises:
            answers |= _in_other_units(exercise, answers)
    elif id == DECIMAL_COMMAS:
        answers = {label: text.replace(".", ",") for label, text in answers.items()}
    elif id == UNREADABLE:
        answers[asks[2].label] = "see my working"
    elif id == BLANK:
        answers[asks[-1].label] = ""
    return answers


def _attempt(exercise: Exercise, weakness: float, chance: Random) -> Answers:
    """A weaker student more often makes a known mistake, slips, or gives up part of the way."""
    variant, swaps = exercise.variant, {}
    if chance.random() < 0.8 * weakness:
        mistakes = variant.problem.mistakes
        mistake = chance.choice([mistakes[0], *mistakes])
        swaps = mistake.swaps(variant.values) or {}
    if chance.random() < 0.7 * weakness:
        part = chance.choice(exercise.asks).part
        swaps |= slip(variant, part, chance.choice([0.8, 0.96, 1.04, 1.3, 10]))
    answers = _worked(exercise, chance, swaps)
    if chance.random() < 0.7 * weakness**2:
        return dict(list(answers.items())[: chance.randrange(2, 5)])
    return answers


def _worked(exercise: Exercise, chance: Random, swaps: dict[str, object] | None) -> Answers:
    typed = by_hand(exercise.variant, chance, swaps)
    return {ask.label: typed[ask.part] for ask in exercise.asks if ask.part in typed}


def _in_other_units(exercise: Exercise, answers: Answers) -> Answers:
    converted = {}
    for ask in exercise.asks:
        asked = exercise.variant.parts[ask.part].unit
        if other := _OTHER_UNIT.get(asked.kind):
            value = read(answers[ask.label], asked).value
            converted[ask.label] = format_quantity(value, unit(other))
    return converted
