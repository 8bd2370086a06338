"""Who is in the class, and what the LMS calls them."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from eigensheet.tables.headings import Kind


class Format(StrEnum):
    PLAIN = "plain"
    CANVAS = "canvas"
    MOODLE = "moodle"
    MOODLE_WORKSHEET = "moodle-worksheet"
    BLACKBOARD = "blackboard"
    BRIGHTSPACE = "brightspace"


@dataclass(frozen=True)
class Student:
    """`id` names the student's sheet. `identifiers` has all that the roster gave, by `Kind`."""

    id: str
    name: str
    identifiers: dict[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class GradeColumn:
    """An assignment's column in the LMS, without its marks."""

    heading: str
    title: str
    out_of: float | None = None


@dataclass(frozen=True)
class Roster:
    """The class. It is stored with every build, so a new field needs a default."""

    students: tuple[Student, ...]
    format: Format = Format.PLAIN
    notes: tuple[str, ...] = ()
    grade_columns: tuple[GradeColumn, ...] = ()


@dataclass(frozen=True)
class Uploader:
    """Who handed a file in, as the LMS wrote it in the file's name. `submitted` has no zone."""

    kind: Kind
    identifier: str
    name: str = ""
    late: bool = False
    submitted: datetime | None = None


def read_points(text: str) -> float | None:
    """A column's maximum as an LMS prints it, where the last comma or dot is the decimal mark."""
    whole, mark, fraction = text.replace(",", ".").replace(" ", "").rpartition(".")
    digits = whole.replace(".", "") + mark + fraction
    return float(digits) if digits.replace(".", "").isdecimal() else None
