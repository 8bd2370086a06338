"""The example class: its files, and answers invented from its sheets."""

import zipfile
from pathlib import Path
from random import Random

from eigensheet.course.authoring import sample_work
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.documents import Document
from eigensheet.errors import InputError
from eigensheet.grader.reading.numbers import read
from eigensheet.grader.simulation import by_hand, slip
from eigensheet.problems import Variant
from eigensheet.sheets.layouts import TEMPLATES
from eigensheet.sheets.model import Ask, Exercise, Sheet
from eigensheet.tables.headings import plain
from eigensheet.tables.table import replacing, write_csv
from eigensheet.units import format_quantity, unit

ASSIGNMENT, ROSTER, ANSWERS = "assignment.toml", "roster.csv", "answers.csv"
UPLOADS = "submissions.zip"
BUILD, RESULTS = "out", "results"
_MARKER = ".eigensheet-demo"
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}

# The students whose answers each show one thing.
CARRIED_ERROR, NAMED_MISTAKE, OTHER_UNITS, DECIMAL_COMMAS = "s1002", "s1004", "s1006", "s1010"
UNREADABLE, BLANK, ABSENT = "s1014", "s1016", "s1025"
COPIER, COPIED = "s1022", "s1001"
UNKNOWN = "s9999"
TWO_TEXTS = "s1020"
REARRANGED, WRONG_MATRIX = "s1003", "s1007"
_CAREFUL: tuple[str, ...] = (COPIED, CARRIED_ERROR, NAMED_MISTAKE, OTHER_UNITS, DECIMAL_COMMAS)
_CAREFUL += (REARRANGED, WRONG_MATRIX)
_CAST = (*_CAREFUL, UNREADABLE, BLANK, COPIER, TWO_TEXTS)
_OTHER_UNIT = {"frequency": "rad/s", "length": "cm", "mass": "g"}

# Those who upload a file, and its name. The others answer in one table, as from a form.
UPLOADERS = {
    CARRIED_ERROR: "filled.pdf",
    NAMED_MISTAKE: "printed.pdf",
    "s1005": "text-boxes.pdf",
    OTHER_UNITS: "merged.pdf",
    "s1008": "own.pdf",
    DECIMAL_COMMAS: "table.docx",
    "s1011": "numbered.odt",
    "s1012": "numbered.txt",
    TWO_TEXTS: "two-texts.pdf",
}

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


def write_answers(built: BuiltAssignment, path: Path, uploads: Path | None = None) -> None:
    """Write the table of answers. Given `uploads`, some of the class are in that zip instead."""
    sheets = [built.sheet(id) for id in built.names if id != ABSENT]
    rows = {sheet.student_id: _invented(sheet) for sheet in sheets}
    id, label = _nearest_to(1200, [sheet for sheet in sheets if sheet.student_id not in _CAST])
    rows[id][label] = "1,200"
    rows[COPIER] = rows[COPIED]
    rows[UNKNOWN] = rows[BLANK]
    if uploads:
        _write_uploads(built, {id: rows.pop(id) for id in UPLOADERS if id in rows}, uploads)
    table = ([id, *map(answers.get, built.labels)] for id, answers in rows.items())
    write_csv(path, [["student_id", *built.labels], *table])


def _write_uploads(built: BuiltAssignment, rows: dict[str, Answers], path: Path) -> None:
    """The zip is as Canvas would give it."""
    students = {student.id: student for student in built.roster.students}
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for attachment, (id, answers) in enumerate(rows.items(), 88001):
            name = "".join(map(plain, reversed(students[id].name.split())))
            user = students[id].identifiers.get("lms", attachment)
            sheet = (built.folder / Document.SHEET.pdf(built.file_name(id))).read_bytes()
            work = _work(UPLOADERS[id], sheet, answers)
            archive.writestr(f"{name}_{user}_{attachment}_{UPLOADERS[id]}", work)


def _work(name: str, sheet: bytes, answers: Answers) -> bytes:
    match name:
        case "filled.pdf":
            return sample_work.filled(sheet, answers)
        case "printed.pdf":
            return sample_work.printed(sheet, answers)
        case "text-boxes.pdf":
            return sample_work.overlaid(sheet, answers)
        case "merged.pdf":
            return sample_work.merged(sheet, answers)
        case "two-texts.pdf":
            return sample_work.overlaid(sample_work.filled(sheet, answers), {min(answers): "12.5"})
        case "own.pdf":
            return sample_work.own_pdf(answers)
        case "table.docx":
            return sample_work.word_table(answers)
        case "numbered.odt":
            return sample_work.opendocument(answers)
    return "\n".join(sample_work.numbered(answers)).encode()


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
    variant, asks = first.variant, _worked_out(first)
    for exercise in sheet.exercises:
        if exercise.variant.problem.id == "two-mass-chain":
            planted = _in_the_model(id, exercise.variant)
            answers |= {a.label: planted[a.part] for a in exercise.asks if a.part in planted}
    if id == CARRIED_ERROR:
        answers |= _worked(first, chance, slip(variant, asks[0].part, 1.3))
    elif id == NAMED_MISTAKE:
        answers |= _worked(first, chance, variant.problem.mistakes[0].swaps(variant.values))
    elif id == OTHER_UNITS:
        for exercise in sheet.exercises:
            answers |= _in_other_units(exercise, answers)
    elif id == DECIMAL_COMMAS:
        numbers = (ask.label for exercise in sheet.exercises for ask in _worked_out(exercise))
        answers |= {label: answers[label].replace(".", ",") for label in numbers}
    elif id == UNREADABLE:
        answers[asks[2].label] = "see my working"
    elif id == BLANK:
        answers[asks[-1].label] = ""
    return answers


def _worked_out(exercise: Exercise) -> list[Ask]:
    """The parts that are numbers, and would be asked without the modelling too."""
    variant = exercise.variant
    return [
        ask
        for ask in exercise.asks
        if isinstance(variant.answers[ask.part], float)
        and not variant.problem.steps[variant.parts[ask.part].step].on_request
    ]


def _in_the_model(id: str, chain: Variant) -> Answers:
    """What is planted in the chain's modelling parts, by the part's name."""
    if id == REARRANGED:
        return {"equation_1": "k2 (x2 - x1) - k1 x1 = m1 x1''"}
    if id == UNREADABLE:
        return {"frequency_equation": "det(K - M w^2 ="}
    if id != WRONG_MATRIX:
        return {}
    # The coupling has the wrong sign, which leaves the frequencies but turns each mode over.
    ratios = {mode: f"{-chain.answers[f'amplitude_ratio_{mode}']:.3g}" for mode in (1, 2)}
    return {
        "stiffness_matrix": chain.answers["stiffness_matrix"].replace("-k2", "k2"),
        **{f"amplitude_ratio_{mode}": ratio for mode, ratio in ratios.items()},
        **{f"mode_{mode}": f"[1, {ratio}]" for mode, ratio in ratios.items()},
    }


def _attempt(exercise: Exercise, weakness: float, chance: Random) -> Answers:
    """A weaker student more often makes a known mistake, slips, or gives up part of the way."""
    variant, swaps = exercise.variant, {}
    if chance.random() < 0.8 * weakness:
        mistakes = variant.problem.mistakes
        mistake = chance.choice([mistakes[0], *mistakes])
        swaps = mistake.swaps(variant.values) or {}
    if chance.random() < 0.7 * weakness:
        part = chance.choice(_worked_out(exercise)).part
        swaps |= slip(variant, part, chance.choice([0.8, 0.96, 1.04, 1.3, 10]))
    answers = _worked(exercise, chance, swaps)
    if chance.random() < 0.7 * weakness**2:
        return dict(list(answers.items())[: -chance.randrange(1, 4)])
    return answers


def _worked(exercise: Exercise, chance: Random, swaps: dict[str, object] | None) -> Answers:
    typed = by_hand(exercise.variant, chance, swaps)
    return {ask.label: typed[ask.part] for ask in exercise.asks if ask.part in typed}


def _in_other_units(exercise: Exercise, answers: Answers) -> Answers:
    converted = {}
    for ask in _worked_out(exercise):
        asked = exercise.variant.parts[ask.part].unit
        if other := _OTHER_UNIT.get(asked.kind):
            value = read(answers[ask.label], asked).value
            converted[ask.label] = format_quantity(value, unit(other))
    return converted
