"""From any identifier to its student, never by a guess."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from eigensheet.lms.students import Student, Uploader
from eigensheet.tables.headings import IdentifierKind, plain

# An LMS numbers people in its own way, so its numbers may equal other students' ids by chance.
_LMS_NUMBERS = (IdentifierKind.LMS, IdentifierKind.PARTICIPANT)

Claim = tuple[IdentifierKind | None, str]


@dataclass(frozen=True)
class Match:
    """`remark` says why there is no student, or what was inexact. `candidates` might be meant."""

    student_id: str | None
    remark: str = ""
    candidates: frozenset[str] = frozenset()


class Directory:
    """An index of the class. A look-up takes the same time in a class of any size."""

    def __init__(
        self, students: Iterable[Student], former_ids: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        """An id that a student used to have still finds them, unless it is now another's."""
        self.students = {student.id: student for student in students}
        self._exact: dict[str, set[str]] = defaultdict(set)
        self._numbered: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.kinds: set[str] = {IdentifierKind.ID}
        for student in self.students.values():
            self._exact[student.id].add(student.id)
            self.kinds.update(student.identifiers)
            for kind, value in student.identifiers.items():
                self._exact[value].add(student.id)
                if kind in _LMS_NUMBERS:
                    self._numbered[kind, value].add(student.id)
        self.former_ids = former_ids or {}
        for id, values in self.former_ids.items():
            for value in values:
                self._exact.setdefault(value, {id})

    @cached_property
    def _loose(self) -> dict[str, set[str]]:
        index: dict[str, set[str]] = defaultdict(set)
        for value, ids in self._exact.items():
            index[_loosened(value)] |= ids
        return index

    @cached_property
    def _names(self) -> dict[str, set[str]]:
        """Each name from each of its words onwards, as systems differ on which comes first."""
        index = defaultdict(set)
        for student in self.students.values():
            words = [plain(word) for word in student.name.replace(",", " ").split()]
            for start in range(len(words)):
                index["".join(words[start:] + words[:start])].add(student.id)
        return index

    def named(self, name: str) -> set[str]:
        return self._names.get(plain(name), set()) if plain(name) else set()

    def find(self, value: str, kind: IdentifierKind | None = None) -> Match:
        """The student with this identifier. An LMS's own number is tried as that kind first."""
        return self.agree([(kind, value)])

    def agree(self, claims: Sequence[Claim], name: str = "") -> Match:
        """The one student whom all of a row's identifiers, and its name, can mean."""
        found, remarks = [], []
        given = [(kind, value) for kind, value in claims if value]
        for kind, value in given:
            ids, exact = self._lookup(value, kind)
            if ids:
                found.append(ids)
                if not exact:
                    remarks.append(f"'{value}' is not exactly as on the roster")
            elif kind in self.kinds:
                remarks.append(f"'{value}' is not on the roster")
        quoted = " and ".join(f"'{value}'" for _, value in given)
        if not found:
            cause = (
                f"No student on the roster has {quoted}." if given else "No student id is given."
            )
            return Match(None, f"{cause} Put the right id in.", frozenset(self.named(name)))
        common = set.intersection(*found)
        settled = len(common) == 1 and self.students[min(common)].name == name
        if name and not settled and (namesakes := self.named(name)):
            found.append(namesakes)
            common &= namesakes
            quoted += f" and the name '{name}'"
        if len(common) != 1:
            candidates = frozenset(common or set.union(*found))
            listed = ", ".join(sorted(candidates)[:5])
            cause = f"{quoted} could mean different students ({listed}). Say which is meant."
            return Match(None, cause, candidates)
        (student_id,) = common
        remark = f"Taken as {student_id}, though {' and '.join(remarks)}." if remarks else ""
        return Match(student_id, remark)

    def uploader(self, uploader: Uploader) -> Match:
        """Who uploaded a file: by the LMS's number, or by name where the roster lacks that."""
        kind, value = uploader.kind, uploader.identifier
        if kind not in _LMS_NUMBERS or (kind, value) in self._numbered:
            return self.find(value, kind)
        namesakes = self.named(uploader.name)
        if len(namesakes) == 1:
            (student_id,) = namesakes
            remark = (
                f"Taken as {student_id} by name: the LMS's number {value} is not on the roster."
            )
            return Match(student_id, remark)
        if (
            kind not in self.kinds
            and (match := self.agree([(None, value)], uploader.name)).student_id
        ):
            return Match(match.student_id, f"The LMS's number {value} was taken as a student id.")
        cause = (
            f"The uploader, '{uploader.name}' ({value}), matches no single student on the roster."
        )
        return Match(None, cause, frozenset(namesakes))

    def _lookup(self, value: str, kind: IdentifierKind | None) -> tuple[set[str], bool]:
        if kind in _LMS_NUMBERS:
            if ids := self._numbered.get((kind, value)):
                return ids, True
            if kind in self.kinds:
                return set(), False
        if ids := self._exact.get(value):
            return ids, kind not in _LMS_NUMBERS
        return self._loose.get(_loosened(value), set()), False


def _loosened(value: str) -> str:
    """An identifier without what typing or a spreadsheet may change."""
    value = "".join(unicodedata.normalize("NFKC", value).casefold().split()).lstrip("#'")
    if re.fullmatch(r"\d{1,3}(?:[,.'’]\d{3})+", value):
        value = re.sub(r"\D", "", value)
    number = re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", value)
    return number[1] if number else value
