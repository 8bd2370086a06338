"""A copy of a problem with some givens fixed, or drawn from other ranges."""

from copy import copy
from dataclasses import replace
from typing import Any

from eigensheet.errors import GivenError, suggest
from eigensheet.problems.givens import Given, words_of
from eigensheet.problems.graph import Role
from eigensheet.problems.problem import Problem
from eigensheet.problems.ranges import Range, one_of


def settable(problem: Problem, name: str) -> Given:
    """The given of this name, if an assignment may set it."""
    if name not in problem.givens:
        raise GivenError(f"{problem.id} has no given '{name}'. {suggest(name, problem.givens)}")
    given, step = problem.givens[name], problem.steps.get(name)
    if step and step.role is Role.DERIVED and not given.ranges:
        sources = ", ".join(source for source in step.rule.inputs if source in problem.givens)
        raise GivenError(f"students work out {name} from {sources}. Set those instead.")
    return given


def fixing(problem: Problem, name: str, value: Any) -> Problem:
    """The problem with one given always this value, in SI."""
    given = settable(problem, name)
    narrower = _in_its_case(problem, given)
    narrower.fixed[name] = given.checked(value)
    return narrower


def narrowing(problem: Problem, name: str, ranges: tuple[Range, ...], units: str) -> Problem:
    """The problem with one given drawn from these ranges, which are in the printed unit.

    One range serves every entry of a list.
    """
    given = settable(problem, name)
    if len(ranges) == 1 and given.is_list:
        ranges *= max(1, len(given.ranges))
    if given.ranges and len(ranges) != len(given.ranges):
        raise GivenError(f"{name} needs {len(given.ranges)} ranges, not {len(ranges)}.")
    unit, entry = given.measure.unit(units), replace(given, is_list=False)
    for bound in (bound for each in ranges for bound in each.bounds()):
        entry.checked(unit.to_si(bound))
    ranges = tuple(
        one_of(*map(entry.checked, words_of(each))) if words_of(each) else each for each in ranges
    )
    narrower = _in_its_case(problem, given)
    narrower.givens[name] = replace(given, ranges=ranges, us_ranges=ranges)
    return narrower


def _in_its_case(problem: Problem, given: Given) -> Problem:
    """A copy that draws only the cases in which this given is on the sheet."""
    narrower = copy(problem)
    narrower.givens, narrower.fixed = dict(problem.givens), dict(problem.fixed)
    if given.when is None:
        return narrower
    case, words = given.when
    drawn = words_of(problem.givens[case].ranges[0])
    usable = [w for w in ([problem.fixed[case]] if case in problem.fixed else drawn) if w in words]
    if not usable:
        raise GivenError(f"{given.name} is used only when {case} is {' or '.join(words)}.")
    return narrowing(narrower, case, (one_of(*usable),), "SI")
