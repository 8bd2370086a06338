"""Mechanical-vibrations problems: a different sheet for each student, and careful marking."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eigensheet.errors import AnswerError, GivenError, InputError, ProblemError

if TYPE_CHECKING:
    from eigensheet.formulas.reading import read_formula
    from eigensheet.grader.marks import Mark, Policy, Result, Status
    from eigensheet.grader.reading.numbers import read_answer
    from eigensheet.problems import Problem, Variant
    from eigensheet.problems.loading import get_problem, list_problems, load_problem

__version__ = "0.1.0"

__all__ = [
    "AnswerError",
    "GivenError",
    "InputError",
    "Mark",
    "Policy",
    "Problem",
    "ProblemError",
    "Result",
    "Status",
    "Variant",
    "get_problem",
    "list_problems",
    "load_problem",
    "read_answer",
    "read_formula",
]

_HOMES = ("problems", "problems.loading", "grader.marks", "grader.reading", "formulas.reading")


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `eigensheet --help` and the solver start quickly.
    if name in __all__:
        for home in _HOMES:
            if found := vars(import_module(f"eigensheet.{home}")).get(name):
                return found
    raise AttributeError(f"module 'eigensheet' has no attribute '{name}'")
