"""Mechanical-vibrations problems: a different sheet for each student, and careful marking."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eigensheet.errors import AnswerError, GivenError, InputError, ProblemError

if TYPE_CHECKING:
    from eigensheet.course.build import build
    from eigensheet.course.course import Course
    from eigensheet.course.grade import Options, grade_class
    from eigensheet.course.issuing.built_assignment import open_course
    from eigensheet.formulas.reading import read_formula
    from eigensheet.grader.marks import Mark, Policy, Result, Status
    from eigensheet.grader.reading.numbers import read_answer
    from eigensheet.problems import Problem, Variant
    from eigensheet.problems.loading import (
        get_problem,
        list_problems,
        load_problem,
        search_problems,
    )

__version__ = "0.2.0"

__all__ = [
    "AnswerError",
    "Course",
    "GivenError",
    "InputError",
    "Mark",
    "Options",
    "Policy",
    "Problem",
    "ProblemError",
    "Result",
    "Status",
    "Variant",
    "build",
    "get_problem",
    "grade_class",
    "list_problems",
    "load_problem",
    "open_course",
    "read_answer",
    "read_formula",
    "search_problems",
]

# Imported on first use, so that `eigensheet --help` and the solver start quickly.
_HOMES = {
    "problems": ("Problem", "Variant"),
    "problems.loading": ("get_problem", "list_problems", "load_problem", "search_problems"),
    "grader.marks": ("Mark", "Policy", "Result", "Status"),
    "grader.reading": ("read_answer",),
    "formulas.reading": ("read_formula",),
    "course.build": ("build",),
    "course.issuing.built_assignment": ("open_course",),
    "course.course": ("Course",),
    "course.grade": ("Options", "grade_class"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"eigensheet.{home}"), name)
    raise AttributeError(f"module 'eigensheet' has no attribute '{name}'")
