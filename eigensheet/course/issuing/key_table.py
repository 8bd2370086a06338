"""key.csv, which scores full marks when it is fed back as a submission."""

import re
from collections.abc import Iterator
from pathlib import Path

from eigensheet.course.issuing.record import IssuedPart, IssuedRecord
from eigensheet.tables.table import write_csv
from eigensheet.units import unit

FILE = "key.csv"
FIGURES = 7  # enough for the tightest tolerance that can be set
DESIGN_FIGURES = 12  # a design may lie exactly on a limit


def write_key(record: IssuedRecord, folder: Path) -> None:
    write_csv(folder / FILE, _rows(record))


def _rows(record: IssuedRecord) -> Iterator[tuple[str, ...]]:
    yield "student_id", "name", "label", "problem", "part", "answer", "unit"
    for student in record.roster.students:
        for problem in record.students[student.id].problems():
            for part in problem.parts:
                cells = (part.label, problem.id, part.part, _answer(part), unit(part.unit).text)
                yield student.id, student.name, *cells


def _answer(part: IssuedPart) -> str:
    if isinstance(part.answer, str):
        return part.letter or part.answer
    figures = DESIGN_FIGURES if part.tolerance is None else FIGURES
    text = f"{unit(part.unit).from_si(part.answer) + 0.0:.{figures}g}"
    # Where the decimal mark is a comma, 1.234 is a thousand and more.
    return re.sub(r"\.\d{3}(?!\d)", r"\g<0>0", text)
