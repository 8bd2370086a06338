"""Who is in the class, and what the LMS calls them."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from eigensheet.errors import InputError
from eigensheet.tables.headings import IdentifierKind


class Format(StrEnum):
    PLAIN = "plain"
    CANVAS = "canvas"
    MOODLE = "moodle"
    MOODLE_WORKSHEET = "moodle-worksheet"
    BLACKBOARD = "blackboard"
    BRIGHTSPACE = "brightspace"


@dataclass(frozen=True)
class Student:
    """`id` names the student's sheet. `identifiers` has all that the roster gave, by kind."""

    id: str
    name: str
    identifiers: dict[str, str] = field(default_factory=dict, hash=False)
    section: str = ""  # an LMS may list several, as in "Lab A, Team 2"
    extra_time: float = 0.0  # the share that is added to every time limit


@dataclass(frozen=True)
class GradeColumn:
    """An assignment's column in the LMS, without its marks."""

    heading: str
    title: str
    out_of: float | None = None


@dataclass(frozen=True)
class Wording:
    """A Moodle worksheet's own words, as Moodle takes one back only in its own language."""

    participant: str = "Participant "
    identifier: str = "Identifier"
    name: str = "Full name"
    grade: str = "Grade"
    maximum: str = "Maximum Grade"
    modified: str = "Last modified (grade)"


@dataclass(frozen=True)
class Roster:
    """The class. It is stored with every build, so a new field needs a default."""

    students: tuple[Student, ...]
    format: Format = Format.PLAIN
    notes: tuple[str, ...] = ()
    grade_columns: tuple[GradeColumn, ...] = ()
    wording: Wording | None = None


@dataclass(frozen=True)
class Uploader:
    """Who handed a file in, as the LMS wrote it in the file's name. `submitted` has no zone.

    `download` is that whole name, of a file or a folder, where feedback goes back under it.
    """

    kind: IdentifierKind
    identifier: str
    name: str = ""
    late: bool = False
    submitted: datetime | None = None
    lms: Format | None = None
    download: str = ""

    @property
    def is_pdf(self) -> bool:
        return self.download.casefold().endswith(".pdf")


def sections_in(text: str) -> list[str]:
    """Return the names that a roster's cell may mean: all of it, and each one in its list."""
    listed = (each.strip() for each in re.split(r"[,;]| and ", text))
    return [*dict.fromkeys(filter(None, (text, *listed)))]


def read_extra_time(text: str) -> float:
    """Read a share such as 25%. A spreadsheet stores that as 0.25, which is taken too."""
    found = re.fullmatch(r"\+?\s*(\d{1,3}(?:[.,]\d+)?)\s*(%?)", text.strip() or "0", re.ASCII)
    number = float(found[1].replace(",", ".")) if found else 0.0
    if not found or (number >= 1 and not found[2]) or number > 500:
        raise InputError(f"the extra time '{text}' is unclear. Write a percentage, as in 25%.")
    return number / 100 if found[2] else number


def extra_time_text(share: float) -> str:
    return f"{100 * share:g}%" if share else ""


def read_points(text: str) -> float | None:
    """A column's maximum as an LMS prints it, where the last comma or dot is the decimal mark."""
    whole, mark, fraction = text.replace(",", ".").replace(" ", "").rpartition(".")
    digits = whole.replace(".", "") + mark + fraction
    return float(digits) if digits.replace(".", "").isdecimal() else None
