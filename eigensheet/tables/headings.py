"""What a column's heading says that it holds."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache


class IdentifierKind(StrEnum):
    """The kinds of identifier. Their values are the keys of `Student.identifiers`."""

    ID = "id"
    LOGIN = "login"
    EMAIL = "email"
    LMS = "lms"
    PARTICIPANT = "participant"


def plain(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", heading.casefold()))


def _words(listed: str) -> tuple[str, ...]:
    return tuple(plain(word) for word in listed.split(","))


# Within each list, the more telling heading comes first.
IDENTIFIERS = {
    IdentifierKind.ID: _words(
        "student id, student id number, student number, student no, sis user id, sis id, id number,"
        "org defined id, sid, matriculation number, matric no, matric number, roll number, roll no,"
        "registration number, reg no, candidate number, university id, Matrikelnummer, ID-Nummer,"
        "numéro d'identification, numéro étudiant, número de id, studentnummer, id, identifier"
    ),
    IdentifierKind.LOGIN: _words(
        "sis login id, username, login, login id, net id, user id, Anmeldename"
    ),
    IdentifierKind.EMAIL: _words(
        "email, email address, student email, university email, mail, E-Mail-Adresse, courriel,"
        "adresse de courriel, adresse e-mail, correo, dirección de correo"
    ),
}
FULL_NAME = _words(
    "name, full name, student name, student, display name, Vollständiger Name, nom complet,"
    "nombre completo"
)
FIRST_NAME = _words(
    "first name, first names, given name, given names, forename, forenames, first, Vorname, prénom,"
    "nombre"
)
LAST_NAME = _words("last name, surname, family name, last, Nachname, nom, apellido, apellidos")
SECTION = _words("section, sections, section name, group, groups, child course id")
EXTRA_TIME = _words("extra time")
LABEL = _words("label, question, part, item")
ANSWER = _words("answer, response, student answer, value")
UNIT = _words("unit, units")
TIME = _words(
    "last modified time, completion time, submitted, submitted at, submitted on, submission time,"
    "submission date, date submitted, timestamp, completed, last modified (submission),"
    "Zeitstempel, horodateur, marca temporal, date time, date, time"
)
_KIND_OF = {word: kind for kind, words in IDENTIFIERS.items() for word in words}
_ASKING = re.compile(r"^(?:please)?(?:enter|whatis|type)?your")


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading as our lists spell it, so that a form's 'Your student ID (8 digits)' is known."""
    if plain(heading) in TIME:
        return plain(heading)
    return _ASKING.sub("", plain(re.sub(r"[(\[][^()\[\]]*[)\]]\W*$", "", heading) or heading))


def identifier_kind(heading: str) -> IdentifierKind | None:
    return _KIND_OF.get(key(heading))


def find(keys: list[str], words: tuple[str, ...]) -> int | None:
    """The column headed by the earliest of `words` that is there."""
    return next((keys.index(word) for word in words if word in keys), None)


def name_columns(keys: list[str]) -> list[int]:
    """The column of full names, or those of first and last names, or none."""
    first, last, full = (find(keys, words) for words in (FIRST_NAME, LAST_NAME, FULL_NAME))
    if first is not None and last is None and "name" in keys:
        return [first, keys.index("name")]
    if full is not None and (first is None or last is None):
        return [full]
    return [column for column in (first, last) if column is not None]
