"""What some of a problem's givens settle, and what the other parts still need."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from eigensheet.errors import GivenError
from eigensheet.problems import drawing
from eigensheet.problems.author_errors import Blame
from eigensheet.problems.graph import Role, Rule, Values
from eigensheet.problems.parts import Part
from eigensheet.problems.problem import Problem
from eigensheet.problems.variant import ASKED


@dataclass(frozen=True)
class PartialSolution:
    """`answers` are in SI, by part. `needs` has the givens that each other part waits for."""

    values: Values
    parts: dict[str, Part]
    answers: dict[str, float | str]
    needs: dict[str, list[str]]


def solve_partly(problem: Problem, stated: Mapping[str, Any], units: str) -> PartialSolution | None:
    """None where no given is missing, or no part is settled."""
    with Blame(problem.source):
        values, missing = drawing.stated_values(problem, stated, units)
        if not missing:
            return None
        solution = PartialSolution(values, {}, {}, {})
        with drawing.refusing(problem, values):
            for cause, rule in problem.assumptions.items():
                if not _wanting(problem, values, missing, rule) and not rule(values):
                    raise GivenError(cause)
            for name, step in problem.steps.items():
                if step.role not in ASKED or step.on_request:
                    continue
                if wanting := _wanting(problem, values, missing, step.rule):
                    solution.needs[name] = [given for given in missing if given in wanting]
                else:
                    _answer(problem, solution, name)
    return solution if solution.answers else None


def _wanting(problem: Problem, values: Values, missing: list[str], rule: Rule) -> set[str]:
    wanting: set[str] = set()
    for name in rule.inputs:
        given, step = problem.givens.get(name), problem.steps.get(name)
        if given and values[name] is not None:
            continue
        sources = _wanting(problem, values, missing, step.rule) if step else set()
        # A given that is there only in some cases waits for the case.
        own = {name, given.when[0]} if given and given.when else {name}
        wanting |= sources or own.intersection(missing)
    return wanting


def _answer(problem: Problem, solution: PartialSolution, name: str) -> None:
    step, values = problem.steps[name], solution.values
    unit = step.measure.unit(values["units"])
    parts = [Part(name, name, None, step.role, unit, step.signed)]
    if step.role is Role.NUMBERS:
        indices = range(len(values[name]))
        parts = [Part(f"{name}_{n + 1}", name, n, Role.NUMBER, unit, step.signed) for n in indices]
    for part in parts:
        value = part.of(values)
        if part.role is Role.CHOICE:
            value = str(value.answer)
        elif part.number_in(values) is None:
            raise GivenError(f"{part.name} comes to {value}, which is no answer")
        else:
            value = 0.0 if drawing.is_noise(problem, values, part) else float(value)
        solution.parts[part.name], solution.answers[part.name] = part, value
