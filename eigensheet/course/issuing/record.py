"""issued.json: what each student was given.

Every later release must open format 1, so a field may be added, with a default, and none changed.
"""

from pathlib import Path
from typing import Any

import msgspec

from eigensheet.course.assignment.course_file import ISSUED
from eigensheet.course.atomic import write_atomically
from eigensheet.errors import InputError
from eigensheet.lms.students import Roster

FILE = ISSUED
FORMAT = 1


class IssuedPart(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    label: str
    part: str
    answer: float | str  # SI, the name of an option, or a modelling part's text
    points: float
    unit: str = ""  # as it is printed
    tolerance: float | None = None  # None for a choice or a design
    rounding: float | None = None  # how far honest rounding can move the answer
    letter: str = ""  # of the right option


class IssuedProblem(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    id: str
    givens: dict[str, Any]  # in SI: those that the sheet states
    parts: tuple[IssuedPart, ...]
    choice: int = 0  # its place in one_of
    # False where it was issued before the grader refused ω_n and absent symbols in a model.
    checks_symbols: bool = False


_PROBLEMS = msgspec.json.Decoder(tuple[IssuedProblem, ...])


class EarlierSheet(msgspec.Struct, frozen=True, gc=False):
    """A sheet that has been replaced. Copies of it may still be handed in."""

    code: str
    keys: dict[str, str]  # what each of its labels asked


class IssuedSheet(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    code: str
    file: str  # the name of this student's files, less the suffix
    # Decoded on demand, so that a class of any size opens at once and in little memory.
    encoded: msgspec.Raw = msgspec.field(name="problems")
    link: str = ""  # a digest of the personal link that is printed on it
    earlier: tuple[EarlierSheet, ...] = ()  # oldest first
    # Problems that were taken off this sheet, so that putting one back brings its answers back.
    retired: dict[str, IssuedProblem] = {}
    former_ids: tuple[str, ...] = ()
    # The part that each row of the overrides file was written for, if its label has moved since.
    overridden: dict[str, str] = {}

    def problems(self) -> tuple[IssuedProblem, ...]:
        return decode_problems(self.encoded)


class IssuedRecord(msgspec.Struct, frozen=True, omit_defaults=True):
    format: int
    software: str  # the release that made it, with a digest of its source
    engine: str
    assignment_path: str  # from the build's folder, with forward slashes
    assignment: str  # the file's text
    problem_files: dict[str, str]  # where each of the instructor's own files is copied to
    labels: tuple[str, ...]
    roster: Roster  # everybody who was ever issued a sheet
    left: tuple[str, ...]  # those of them who are no longer on the roster
    students: dict[str, IssuedSheet]
    spares: dict[str, IssuedSheet] = {}  # an exam's papers with no name
    timezone: str = ""  # of the computer that first issued it


class _Version(msgspec.Struct):
    format: int


def decode_problems(encoded: bytes | msgspec.Raw) -> tuple[IssuedProblem, ...]:
    try:
        return _PROBLEMS.decode(encoded)
    except msgspec.DecodeError as error:
        raise _damaged(FILE, error) from None


def read_record(folder: Path) -> IssuedRecord:
    path = folder / FILE
    try:
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{folder}: there is no {FILE} here. Name the folder that `eigensheet build` wrote."
        ) from None
    try:
        version = msgspec.json.decode(data, type=_Version).format
        if version > FORMAT:
            raise InputError(
                f"{path}: it is in format {version}, from a newer Eigensheet, and this one reads "
                f"up to format {FORMAT}. Upgrade Eigensheet."
            )
        return msgspec.json.decode(data, type=IssuedRecord)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise _damaged(str(path), error) from None


def write_record(record: IssuedRecord, folder: Path) -> None:
    write_atomically(folder / FILE, msgspec.json.encode(record))


def _damaged(source: str, error: Exception) -> InputError:
    return InputError(f"{source}: the file is damaged ({error}). Restore it from a backup.")
