"""The course's own problems, each one Markdown file. None holds code, so a browser may write it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.assignment.assignment_file import parse_assignment
from eigensheet.course.assignment.course_file import PROBLEMS, CourseConfig, text_of
from eigensheet.course.assignment.editing import LOCK, EditConflict
from eigensheet.course.atomic import write_atomically
from eigensheet.course.authoring.impact import Impact, impact_of
from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment, open_course
from eigensheet.course.locking import locked
from eigensheet.course.marking.course_assignment import CourseAssignment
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


def names_in(config: CourseConfig) -> list[str]:
    files = sorted((config.folder / PROBLEMS).glob("*.md"))
    return [file.stem for file in files if _NAME.fullmatch(file.stem)]


def path_of(config: CourseConfig, name: str, *, is_new: bool = False) -> Path:
    if not _NAME.fullmatch(name):
        raise InputError("Name the problem with small letters, digits and hyphens: tuning-fork.")
    path = config.folder / PROBLEMS / f"{name}.md"
    if not (is_new or path.is_file()):
        raise InputError(f"The course has no problem '{name}'.")
    return path


def version_of(path: Path) -> str:
    return digest(text_of(path)) if path.exists() else ""


def try_out(config: CourseConfig, name: str, text: str, seed: int = 0) -> Trial:
    with TemporaryDirectory() as scratch:
        file = _written(config, name, text, Path(scratch))
        try:
            exercise = whole_exercise(load_problem(file).draw(f"sample/{seed}"))
            words = content.statement(exercise), content.questions(exercise)
            return Trial(exercise, *words, content.solution(exercise))
        except InputError as error:
            raise InputError(str(error).replace(str(file), file.name)) from None


def save(config: CourseConfig, name: str, text: str, version: str) -> None:
    """`version` is that of the text that was edited, and is empty for a new problem."""
    path = path_of(config, name, is_new=True)
    try_out(config, name, text)
    path.parent.mkdir(exist_ok=True)
    with locked(path.parent / LOCK, seconds=30), TemporaryDirectory() as scratch:
        if version != version_of(path):
            if not version:
                raise InputError(f"The course already has a problem '{name}'. Choose another name.")
            raise EditConflict(path)
        file = _written(config, name, text, Path(scratch))
        if version:
            _check_issued(config, path, load_problem(file))
        write_atomically(path, file.read_bytes())


def impacts(
    config: CourseConfig, assignments: Iterable[CourseAssignment], name: str, text: str
) -> list[Impact]:
    """Return what saving this text would do to each assignment in which it would move a mark."""
    path, found = path_of(config, name).resolve(), []
    try_out(config, name, text)
    with TemporaryDirectory() as scratch:
        file = _written(config, name, text, Path(scratch))
        _check_issued(config, path, load_problem(file))
        for assignment in assignments:
            now = assignment.settings
            tasks = (task for tasks in now.problems for task in tasks)
            if copies := {t.file: file for t in tasks if t.file and t.problem.source == path}:
                edited = parse_assignment(
                    now.text, now.path, {**now.copies, **copies}, now.default_zone
                )
                found.append(impact_of(config, assignment, edited))
    return [each for each in found if each]


def _written(config: CourseConfig, name: str, text: str, scratch: Path) -> Path:
    data = text.replace("\r\n", "\n").encode()
    if len(data) > LARGEST:
        raise InputError(f"A problem can be at most {LARGEST // 1000} kB.")
    file = scratch.resolve() / path_of(config, name, is_new=True).name
    file.write_bytes(data)
    return file


def _check_issued(config: CourseConfig, path: Path, edited: Problem) -> None:
    """Sheets are marked with the problem as it is now, so it must still fit them."""
    for slot in config.assignments(with_removed=True):
        if not slot.is_issued:
            continue
        built = open_course(slot.out)
        problems = tuple(
            tuple(
                replace(task, problem=edited) if task.problem.source == path.resolve() else task
                for task in tasks
            )
            for tasks in built.assignment.problems
        )
        if problems == built.assignment.problems:
            continue
        after = BuiltAssignment(
            built.folder, built.record, replace(built.assignment, problems=problems)
        )
        try:
            if edited.id != load_problem(path).id:
                raise InputError("its id differs")
            for id in list(built.names)[:50]:
                after.sheet(id)
        except InputError:
            raise InputError(
                f"This would void the sheets of '{built.assignment.title}', as their givens or "
                "parts would differ. Save it under another name."
            ) from None
