"""The slow pieces of a student's page. One process makes them, and the rest find them on disk."""

import secrets
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import msgspec

from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.issuing.source_files import code_in
from eigensheet.grader.marks import Mark
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise
from eigensheet.web.markup import prose_html

FOLDER = ".pages"  # a cache, which may be deleted


def plain_text(html: str) -> str:
    """No longer `Markup`, which cannot be packed."""
    return html.encode().decode()


class Fragments(msgspec.Struct):
    basis: str
    statements: list[str]
    forms: dict[str, tuple[str, str]] = {}  # by label: all that the form shows, and its HTML
    is_shared: bool = False


class Kept:
    def __init__(self, course: Course, basis: str, student_id: str) -> None:
        self.sheet = course.sheet(student_id)
        self.marks: dict[object, dict[str, Mark]] = {}
        self.problems: dict[int, tuple[object, list[str]]] = {}  # what its forms rest on, and them
        self._file: Path = course.folder / FOLDER / digest(student_id)
        issued = course.record.students[student_id]
        self._basis = digest(basis, issued, code_in("web", "templates/web"))
        self._questions: dict[int, dict[str, content.Question]] = {}

    def questions(self, exercise: Exercise) -> dict[str, content.Question]:
        """By label."""
        if exercise.number not in self._questions:
            asked = content.questions(exercise)
            self._questions[exercise.number] = {each.ask.label: each for each in asked}
        return self._questions[exercise.number]

    @cached_property
    def fragments(self) -> Fragments:
        with suppress(OSError, msgspec.DecodeError):
            found = msgspec.msgpack.decode(self._file.read_bytes(), type=Fragments)
            if found.basis == self._basis:
                return found
        statements = (prose_html(content.statement(each)) for each in self.sheet.exercises)
        return Fragments(self._basis, [*map(plain_text, statements)])

    def share(self) -> None:
        """Once, when the page is first whole. Later answers change little of it."""
        if not self.fragments.is_shared:
            self.fragments.is_shared = True
            draft = self._file.with_suffix(f".{secrets.token_hex(4)}")
            with suppress(OSError):
                self._file.parent.mkdir(0o700, exist_ok=True)
                draft.write_bytes(msgspec.msgpack.encode(self.fragments))
                draft.replace(self._file)
