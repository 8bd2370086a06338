"""The export job: a built assignment as a Moodle or Canvas quiz, or a Gradescope autograder."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from eigensheet.course.assignment.problem_entries import Task
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.exporting.gradescope import write_autograder
from eigensheet.course.issuing import issued_problems
from eigensheet.course.issuing.built_assignment import BuiltAssignment, open_course
from eigensheet.errors import InputError
from eigensheet.lms.exports.canvas_qti import write_canvas_qti
from eigensheet.lms.exports.moodle_xml import write_moodle_xml
from eigensheet.lms.exports.quiz import Quiz
from eigensheet.problems.graph import Role
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.sheets.typesetter import one_line


def export(
    folder: Path, target: str, out: Path, *, variants: int = 20, whole_variants: bool = False
) -> list[str]:
    """Write the file, whole or not at all. Returns what the instructor should know."""
    if whole_variants and target != "canvas":
        raise InputError("--whole-variants is for Canvas. The other exports keep every part.")
    built = open_course(folder)
    out.parent.mkdir(parents=True, exist_ok=True)
    draft = out.with_name(f".{out.name}.draft")
    try:
        with draft.open("wb") as file:
            notes = _write(built, target, file, variants, whole_variants)
        draft.replace(out)
    finally:
        draft.unlink(missing_ok=True)
    return [*built.notes, *notes]


def _write(
    built: BuiltAssignment, target: str, file: BinaryIO, variants: int, whole: bool
) -> list[str]:
    if target == "gradescope":
        return write_autograder(built, file)
    assignment, pools, notes = built.assignment, [], []
    for number, tasks in enumerate(assignment.problems, 1):
        pool = [_exercise(assignment, number, tasks, index) for index in range(variants)]
        left_out = dict.fromkeys(a.part for each in pool for a in each.asks if _is_algebra(each, a))
        if left_out:
            notes.append(
                f"Problem {number} leaves out {', '.join(left_out)}, and their points: a quiz "
                "cannot mark a formula, an equation, a complex number, a derivation or a table, "
                "nor a written answer."
            )
            pool = [
                replace(each, asks=tuple(a for a in each.asks if not _is_algebra(each, a)))
                for each in pool
            ]
        if all(exercise.asks for exercise in pool):
            pools.append(pool)
        elif not left_out:
            notes.append(
                f"Problem {number} is left out: an LMS cannot analyse an open design, and parts "
                "that are dropped or carry no points are not exported."
            )
    if not pools:
        raise InputError(f"{assignment.path}: there is nothing to export. {notes[0]}")
    quiz = Quiz(one_line(assignment.title), pools, assignment.marking.mistake_credit)
    if target == "moodle":
        return notes + write_moodle_xml(quiz, file)
    return notes + write_canvas_qti(quiz, file, whole)


def _is_algebra(exercise: Exercise, ask: Ask) -> bool:
    key = exercise.variant.parts[ask.part].key
    return bool(key and not key.cells())


def _exercise(assignment: Assignment, number: int, tasks: tuple[Task, ...], index: int) -> Exercise:
    """A fresh draw, since the quiz shows its solution and no sheet's should be shown."""
    task = tasks[index % len(tasks)]
    variant = task.problem.draw(
        f"export/{assignment.seed}/{number}/{index}", units=assignment.units
    )
    parts = issued_problems.issue(task, 0, number, variant).parts
    asks = (
        Ask(each.label, each.part, each.points, each.tolerance)
        for each in parts
        if each.points
        and each.label not in assignment.marking.drop
        and variant.parts[each.part].role is not Role.DESIGN
    )
    return Exercise(number, variant, tuple(asks))
