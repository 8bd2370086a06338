"""The course's own problems, each one Markdown file. None holds code, so a browser may write it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.course.issuing.built_assignment import Course, open_course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.keeping import keep
from eigensheet.course.locking import locked
from eigensheet.course.term.editing import LOCK, Conflict
from eigensheet.course.term.folder import PROBLEMS, Term, text_of
from eigensheet.errors import InputError
from eigensheet.problems import Problem
from eigensheet.problems.loading import load_problem
from eigensheet.problems.markdown.header import LARGEST_FILE
from eigensheet.sheets import content
from eigensheet.sheets.model import Exercise, whole_exercise
from eigensheet.sheets.prose import Prose

LARGEST = LARGEST_FILE
_NAME = re.compile(r"[a-z][a-z0-9_-]{0,59}")


@dataclass(frozen=True)
class Trial:
    """One draw of a problem that is being written, with all its words."""

    exercise: Exercise
    statement: Prose
    questions: list[content.Question]
    solution: list[content.Passage]


def starter() -> str:
    return (STARTER / "problem.md").read_text(encoding="utf-8")


def names_in(term: Term) -> list[str]:
    files = sorted((term.folder / PROBLEMS).glob("*.md"))
    return [file.stem for file in files if _NAME.fullmatch(file.stem)]


def path_of(term: Term, name: str, *, is_new: bool = False) -> Path:
    if not _NAME.fullmatch(name):
        raise InputError("Name the problem with small letters, digits and hyphens: tuning-fork.")
    path = term.folder / PROBLEMS / f"{name}.md"
    if not (is_new or path.is_file()):
        raise InputError(f"The course has no problem '{name}'.")
    return path


def version_of(path: Path) -> str:
    return digest(text_of(path)) if path.exists() else ""


def try_out(term: Term, name: str, text: str, seed: int = 0) -> Trial:
    with TemporaryDirectory() as scratch:
        file = _written(term, name, text, Path(scratch))
        try:
            exercise = whole_exercise(load_problem(file).draw(f"sample/{seed}"))
            words = content.statement(exercise), content.questions(exercise)
            return Trial(exercise, *words, content.solution(exercise))
        except InputError as error:
            raise InputError(str(error).replace(str(file), file.name)) from None


def save(term: Term, name: str, text: str, version: str) -> None:
    """`version` is that of the text that was edited, and is empty for a new problem."""
    path = path_of(term, name, is_new=True)
    try_out(term, name, text)
    path.parent.mkdir(exist_ok=True)
    with locked(path.parent / LOCK, seconds=30), TemporaryDirectory() as scratch:
        if version != version_of(path):
            if not version:
                raise InputError(f"The course already has a problem '{name}'. Choose another name.")
            raise Conflict(path)
        file = _written(term, name, text, Path(scratch))
        if version:
            _check_issued(term, path, load_problem(file))
        keep(path, file.read_bytes())


def _written(term: Term, name: str, text: str, scratch: Path) -> Path:
    data = text.replace("\r\n", "\n").encode()
    if len(data) > LARGEST:
        raise InputError(f"A problem can be at most {LARGEST // 1000} kB.")
    file = scratch.resolve() / path_of(term, name, is_new=True).name
    file.write_bytes(data)
    return file


def _check_issued(term: Term, path: Path, edited: Problem) -> None:
    """Sheets are marked with the problem as it is now, so it must still fit them."""
    for slot in term.slots():
        if not slot.is_built:
            continue
        course = open_course(slot.out)
        problems = tuple(
            tuple(
                replace(task, problem=edited) if task.problem.source == path.resolve() else task
                for task in tasks
            )
            for tasks in course.assignment.problems
        )
        if problems == course.assignment.problems:
            continue
        after = Course(course.folder, course.record, replace(course.assignment, problems=problems))
        try:
            if edited.id != load_problem(path).id:
                raise InputError("its id differs")
            for id in list(course.names)[:50]:
                after.sheet(id)
        except InputError:
            raise InputError(
                f"This would void the sheets of '{course.assignment.title}', as their givens or "
                "parts would differ. Save it under another name."
            ) from None
