"""Reading files that were handed in, with all that a build knows of its sheets."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.score_tables import read_score_tables
from eigensheet.course.workers import Progress
from eigensheet.figures import Figure
from eigensheet.problems.tolerance import numbers_in
from eigensheet.sheets import content
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.model import Exercise
from eigensheet.submissions.reader import Batch, Issued, read_submissions

_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def read_handed_in(
    built: BuiltAssignment,
    paths: Iterable[Path | str],
    *,
    sender: str | None = None,
    day_first: bool | None = None,
    id_column: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    before_file: Callable[[str], None] | None = None,
) -> Batch:
    """Read files for this build. A sheet that has lost its code is known by its printed givens."""
    if built.assignment.is_external:
        return read_score_tables(built, [*map(Path, paths)], before_file)
    earlier = built.earlier_sheets.items()
    read = partial(
        read_submissions,
        paths,
        built.roster.students,
        built.labels,
        sheet_codes=built.sheet_codes,
        day_first=built.day_first if day_first is None else day_first,
        before_file=before_file,
        timezone=built.assignment.timezone,
        id_column=id_column,
        sender=sender,
        issued=partial(_issued, built),
        earlier={code: (id, list(sheet.keys)) for code, (id, sheet) in earlier},
        former_ids=built.former_ids,
        long_answers=built.long_answers,
    )
    if sender or not built.assignment.heading.is_exam:
        return read()
    from eigensheet.course.marking.scanning import read_scans
    from eigensheet.submissions.tray import Tray

    with TemporaryDirectory() as scratch:
        tray = Tray(Path(scratch))
        return read_scans(built, tray, read(take_scan=tray.take), jobs, progress)


def _issued(built: BuiltAssignment, student_id: str) -> Issued:
    givens: dict[str, frozenset[str]] = {}
    for exercise in built.sheet(student_id).exercises:
        givens |= dict.fromkeys((ask.label for ask in exercise.asks), _printed_givens(exercise))
    return Issued(givens)


def _printed_givens(exercise: Exercise) -> frozenset[str]:
    """Only the givens, since the wording round them may have changed since the sheet was made."""
    variant, statement = exercise.variant, content.statement(exercise)
    figures = [slot.svg() for slot in statement.slots if isinstance(slot, Figure)]
    printed = " ".join([to_plain(statement), *(re.sub(r"<[^>]*>", " ", svg) for svg in figures)])
    stated = (variant.shown(name) for name in variant.givens if variant.is_stated(name))
    givens = " ".join(str(number) for shown in stated for number in numbers_in(shown))
    return frozenset(_NUMBER.findall(givens)) & frozenset(_NUMBER.findall(printed))
