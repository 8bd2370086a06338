"""Moodle's tables in any language, known by the order of their columns and by what they hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from eigensheet.lms.students import Wording
from eigensheet.tables import headings
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import Row, Table

_PARTICIPANT = re.compile(r"(\D{2,})\d+")
_MAXIMUM = re.compile(r"\d+(?:[.,]\d+)?")
_MODIFIED = re.compile(r"-|(?=.*\d{4})(?=.*\d[:.h]\s?\d\d)(?=.*[^\W\d]).*")
_IDENTITY = {
    IdentifierKind.ID: "ID number",
    IdentifierKind.LOGIN: "Username",
    IdentifierKind.EMAIL: "Email address",
}
_ENGLISH_NAMES = {"firstname", "firstnames", "givenname", "givennames", "forename", "forenames"}
_ENGLISH_NAMES |= {"first", "lastname", "surname", "familyname", "last"}
_DEEPEST_HEADER = 5
_SAMPLE = 200


@dataclass(frozen=True)
class Translation:
    """`english` heads the table as an English Moodle would. `wording` is a worksheet's."""

    start: int
    english: list[str]
    wording: Wording | None = None


def translation(table: Table) -> Translation | None:
    """How to read a grading worksheet or a list of participants that is not in English."""
    for start, header in enumerate(table.rows[:_DEEPEST_HEADER]):
        keys = list(map(headings.key, header.cells))
        if {"maximumgrade", "gradecanbechanged"} & set(keys):
            return None
        body = [row for row in table.rows[start + 1 :][:_SAMPLE] if sum(map(bool, row.cells)) > 1]
        if body and all(header.cells[:3]) and not re.search(r"[@\d]", "".join(header.cells[:3])):
            columns = [[row.cell(n) for row in body] for n in range(len(header.cells))]
            found = _worksheet(header, columns) or _participants(header, keys, columns)
            if found:
                return Translation(start, *found)
    return None


def _worksheet(header: Row, columns: list[list[str]]) -> tuple[list[str], Wording] | None:
    """Identifier, name, identity, status, grade, maximum, and later the times of change."""
    prefixes = {found and found[1] for found in map(_PARTICIPANT.fullmatch, columns[0])}
    times = [n for n, cells in enumerate(columns) if all(map(_MODIFIED.fullmatch, cells))]
    maxima = [
        n
        for n, cells in enumerate(columns[: max(times, default=0)])
        if n > 2 and len(set(cells)) == 1 and _MAXIMUM.fullmatch(cells[0])
    ]
    if len(prefixes) != 1 or not (prefix := prefixes.pop()) or not maxima:
        return None
    grade, times = maxima[-1] - 1, [n for n in times if n > maxima[-1]]
    english = ["Identifier", "Full name", *_identity(header, columns, range(2, grade - 1))]
    english += ["Status", "Grade", "Maximum Grade"][len(english) - grade + 1 :]
    english += ["Status"] * (len(columns) - len(english))  # none of our business
    english[times[-1]] = "Last modified (grade)"
    if len(times) > 1:
        english[times[0]] = "Last modified (submission)"
        if times[-1] - times[0] > 1:
            english[times[0] + 1] = "Online text"
    cell = header.cell
    # Moodle needs the time of the grade's last change, and passes over that of the submission.
    wording = Wording(prefix, cell(0), cell(1), cell(grade), cell(grade + 1), cell(times[-1]))
    return english, wording


def _participants(
    header: Row, keys: list[str], columns: list[list[str]]
) -> tuple[list[str], None] | None:
    """First name, last name, identity fields with the email among them, and perhaps groups."""
    taken = {*_ENGLISH_NAMES, *headings.FULL_NAME}
    if len(keys) < 3 or taken & set(keys[:2]) or any(map(headings.identifier_kind, keys[:2])):
        return None
    if keys[0] in headings.LAST_NAME or 2 * len(set(columns[1])) <= len(columns[1]):
        return None
    if not all(cell and not re.search(r"[@\d]", cell) for cells in columns[:2] for cell in cells):
        return None
    identity = _identity(header, columns, range(2, len(columns)))
    if _IDENTITY[IdentifierKind.EMAIL] not in identity[:3]:
        return None
    return ["First name", "Last name", *identity], None


def _identity(header: Row, columns: list[list[str]], places: Sequence[int]) -> list[str]:
    """Moodle puts the username first, then the ID number, then the email. Any may be left out."""
    kinds = {n: kind for n in places if (kind := headings.identifier_kind(header.cell(n)))}
    tokens = [n for n in places if _identifies(columns[n])]
    email = next((n for n in tokens if all("@" in cell for cell in columns[n] if cell)), None)
    if email is not None and IdentifierKind.EMAIL not in kinds.values():
        kinds[email] = IdentifierKind.EMAIL
    unknown = [n for n in tokens if n not in kinds and (email is None or n < email)]
    free = [
        kind for kind in (IdentifierKind.LOGIN, IdentifierKind.ID) if kind not in kinds.values()
    ]
    kinds |= zip(reversed(unknown), reversed(free), strict=False)
    return [_IDENTITY[kinds[n]] if n in kinds else "Group" for n in places]


def _identifies(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return bool(filled) and len(set(filled)) == len(filled) and " " not in "".join(filled)
