"""A [[problem]] of the assignment: which problem is set, for what points, with which givens."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.settings import ProblemKeys, RangeKeys, TaskKeys, at, read_table
from eigensheet.errors import InputError, suggest
from eigensheet.grader.reading.numbers import read
from eigensheet.problems import Problem, Variant, between, one_of
from eigensheet.problems.givens import Given
from eigensheet.problems.graph import Role
from eigensheet.problems.loading import get_problem, is_file, load_problem
from eigensheet.problems.narrowing import fixing, narrowing, settable
from eigensheet.problems.optional.declarations import WORKING
from eigensheet.problems.parts import Part
from eigensheet.problems.ranges import Range, to_figures
from eigensheet.problems.variant import ASKED
from eigensheet.units import Unit

MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class Task:
    """One problem as it is set. A name stands for a part, or for every part of a step."""

    problem: Problem  # with its givens fixed and narrowed
    file: str | None  # an instructor's own, as the assignment names it
    points: float
    parts: tuple[str, ...] | None  # None for all of them
    weights: Mapping[str, float]
    tolerances: Mapping[str, float]
    tolerance: float | None  # for the parts that `tolerances` does not name
    occurrence: int = 0  # which setting of this problem it is, where the file has said

    def parts_of(self, variant: Variant) -> list[Part]:
        """The parts that are asked for, in the problem's order."""
        chosen = self.parts
        return [
            part
            for part in variant.parts.values()
            if chosen is None or part.name in chosen or part.group in (*chosen, WORKING)
        ]

    def points_for(self, parts: Sequence[Part]) -> list[float]:
        weights = [self.weights.get(p.name, self.weights.get(p.group, 1.0)) for p in parts]
        total = math.fsum(weights)
        if not total:
            raise InputError(f"{self.problem.id}: no part that is set has a weight above zero.")
        return [self.points * weight / total for weight in weights]

    def tolerance_for(self, part: str) -> float | None:
        """The instructor's tolerance for a number, or None where it is left to be computed."""
        return self.tolerances.get(part, self.tolerances.get(self.step_of(part), self.tolerance))

    def own_tolerance(self, part: Part) -> float | None:
        """One that names this very part, which is how a modelling part's is set."""
        return self.tolerances.get(part.name, self.tolerances.get(part.group))

    def step_of(self, part: str) -> str:
        return (
            part
            if part
            in (*self.problem.steps, *self.problem.modelling_parts, *self.problem.optional_parts)
            else part.rpartition("_")[0]
        )


@dataclass(frozen=True)
class Context:
    """What a [[problem]] takes from the rest of the file."""

    units: str
    tolerance: float | None
    locate: Callable[[str], Path]  # finds an instructor's own problem file
    modelling: bool = False


def read_tasks(table: dict[str, Any], context: Context) -> tuple[Task, ...]:
    """The problems of which each student gets one. Usually there is only one."""
    keys = read_table(table, ProblemKeys)
    if not 0 <= keys.points <= MOST_POINTS:
        raise InputError(f"points must lie between 0 and {MOST_POINTS:,}, not {keys.points:g}.")
    if keys.one_of is None:
        return (replace(_task(keys, keys.points, context), occurrence=keys.occurrence),)
    if keys.id or keys.file or not keys.one_of:
        raise InputError("list the problems in one_of, and give no id or file beside it.")
    tasks = []
    for number, entry in enumerate(alternatives(table), 1):
        with at(f"one_of, entry {number}"):
            task = _task(read_table(entry, TaskKeys), keys.points, context)
        tasks.append(replace(task, occurrence=keys.occurrence))
    return tuple(tasks)


def alternatives(table: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the keys of each problem that a [[problem]] may be."""
    shared = {k: v for k, v in table.items() if k not in ("one_of", "points", "occurrence")}
    return [
        shared | ({"file" if is_file(each) else "id": each} if isinstance(each, str) else each)
        for each in table.get("one_of") or [{}]
    ]


def _task(keys: TaskKeys, points: float, context: Context) -> Task:
    if bool(keys.id) == bool(keys.file):
        raise InputError('give one of id, file and one_of, as in id = "whirl-range".')
    problem = load_problem(context.locate(keys.file)) if keys.file else get_problem(keys.id or "")
    # In the problem's order, so that a case is settled before the givens that depend on it.
    declared = {name: index for index, name in enumerate(problem.givens)}
    for name in sorted(keys.givens, key=lambda name: declared.get(name, -1)):
        with at(f"givens.{name}"):
            problem = _with_given(problem, name, keys.givens[name], context.units)
    wanted = context.modelling if keys.modelling is None else keys.modelling
    if wanted or any(problem.is_modelling_part(name) for name in keys.parts or ()):
        problem = problem.with_modelling()
    problem = problem.with_parts(*filter(problem.is_optional_part, keys.parts or ()))
    problem = problem.with_parts(WORKING) if keys.attach_working else problem
    weights = _weights(keys)
    tolerance, by_part = context.tolerance, {}
    if isinstance(keys.tolerance, dict):
        by_part = {n: settings.tolerance(f"tolerance.{n}", v) for n, v in keys.tolerance.items()}
    elif keys.tolerance is not None:
        tolerance = settings.tolerance("tolerance", keys.tolerance)
    for key, names in (("parts", keys.parts or ()), ("weights", weights), ("tolerance", by_part)):
        with at(key):
            _check_names(problem, names)
    _check_parts(problem, keys.parts)
    parts = None if keys.parts is None else tuple(sorted(set(keys.parts)))
    return Task(problem, keys.file, points, parts, weights, by_part, tolerance)


def _weights(keys: TaskKeys) -> dict[str, float]:
    weights = keys.weights or {}
    if isinstance(weights, list):
        if len(weights) != len(keys.parts or ()):
            raise InputError(
                "a list of weights needs a list of parts of the same length. "
                "Or name them, as in weights = { critical_speed = 2 }."
            )
        weights = dict(zip(keys.parts or (), weights, strict=True))
    for name, weight in weights.items():
        if type(weight) not in (int, float) or not 0 <= weight <= MOST_POINTS:
            raise InputError(f"weights.{name} must be a number from 0 up, not {weight!r}.")
    return weights


def _check_names(problem: Problem, names: Iterable[str]) -> None:
    asked = {name: step.role for name, step in problem.steps.items() if step.role in ASKED}
    for name in names:
        if name == WORKING and name in problem.named:
            continue
        if problem.is_modelling_part(name):
            if not problem.modelling:
                raise InputError(f"{name} is a modelling part. Set modelling = true to ask for it.")
            continue
        entry = re.fullmatch(r"(.+)_[1-9]\d*", name)
        if problem.is_optional_part(name):
            if not any(each.startswith(name) or name.startswith(each) for each in problem.named):
                raise InputError(f"{name} is an optional part. Name it in parts to ask for it.")
            continue
        if name not in asked and not (entry and asked.get(entry[1]) is Role.NUMBERS):
            hint = suggest(name, [*asked, *problem.modelling_parts, *problem.optional_parts])
            raise InputError(f"{problem.id} has no part '{name}'. {hint}")


def _check_parts(problem: Problem, parts: list[str] | None) -> None:
    if parts is None:
        return
    if not parts:
        raise InputError("parts is empty. Name some, or remove the key to set them all.")
    design = [name for name, step in problem.steps.items() if step.role is Role.DESIGN]
    if len({name in parts for name in design}) > 1:
        raise InputError(f"parts: a design is marked whole, so set all of {', '.join(design)}.")


def _with_given(problem: Problem, name: str, value: Any, units: str) -> Problem:
    given = settable(problem, name)
    unit = given.measure.unit(units)
    if isinstance(value, dict):
        return narrowing(problem, name, (_range(given, value, unit),), units)
    if not isinstance(value, list):
        return fixing(problem, name, _in_si(given, value, unit))
    if not given.is_list:
        raise InputError("this given is one value. To draw from a list, write { one_of = […] }.")
    if not any(isinstance(entry, dict) for entry in value):
        return fixing(problem, name, [_in_si(given, entry, unit) for entry in value])
    tables = (entry if isinstance(entry, dict) else {"one_of": [entry]} for entry in value)
    return narrowing(problem, name, tuple(_range(given, each, unit) for each in tables), units)


def _range(given: Given, table: dict[str, Any], unit: Unit) -> Range:
    keys = read_table(table, RangeKeys)
    grid = (keys.low, keys.high, keys.step)
    if keys.one_of and grid == (None, None, None):
        return one_of(*(_as_printed(given, entry, unit) for entry in keys.one_of))
    if given.words:
        raise InputError(
            f"choose among its words, as in {{ one_of = {[*map(str, given.words)]} }}."
        )
    if keys.one_of is not None or None in grid:
        raise InputError("write { from = …, to = …, step = … } or { one_of = […] }.")
    low, high, step = (float(_as_printed(given, each, unit)) for each in grid)
    if not (step > 0 and low <= high and (high - low) / step < 1e12):
        raise InputError("'from' cannot be above 'to', and 'step' must be above zero.")
    if given.whole and not step.is_integer():
        raise InputError("this given is a whole number, so its step must be one too.")
    return between(low, high, step=step)


def _as_printed(given: Given, value: Any, unit: Unit) -> str | float:
    stored = _in_si(given, value, unit)
    return stored if isinstance(stored, str) else to_figures(unit.from_si(stored), 12)


def _in_si(given: Given, value: Any, unit: Unit) -> str | float:
    if given.words:
        return str(value)
    if isinstance(value, str):
        return read(value, unit).value
    if type(value) not in (int, float) or not abs(value) < 1e300:
        raise InputError(f"{value} is not a number.")
    return unit.to_si(float(value))
