"""From a variant to its entry in the record, and back again."""

import math
from collections.abc import Mapping, Sequence

from eigensheet.course.assignment.problem_entries import Task
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.record import IssuedPart, IssuedProblem
from eigensheet.errors import InputError
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.optional.declarations import WORKING
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import tolerance_for
from eigensheet.sheets.model import Ask, Exercise, label


def sheet_code(student_id: str, units: str, problems: Sequence[IssuedProblem]) -> str:
    """Return a hash of what a sheet asks, which reprinting it does not change."""
    asked = [(each.id, each.givens, [(p.part, p.unit) for p in each.parts]) for each in problems]
    return digest(student_id, units, asked)


def problem_keys(units: str, problems: Sequence[IssuedProblem]) -> list[str]:
    """Identify each problem by its givens, so that its answers follow it to another place."""
    drawn = [digest(units, each.id, each.givens) for each in problems]
    # The same problem can be set twice with fixed givens.
    return [f"{key}{drawn[:place].count(key) or ''}" for place, key in enumerate(drawn)]


def part_key(problem_key: str, part: IssuedPart) -> str:
    """The unit is in the key because it says what a bare number meant."""
    return f"{problem_key} {part.part} {part.unit}".strip()


def part_keys(units: str, problems: Sequence[IssuedProblem]) -> dict[str, str]:
    """Return what the answers to each label are stored under."""
    keys = zip(problem_keys(units, problems), problems, strict=True)
    return {part.label: part_key(key, part) for key, each in keys for part in each.parts}


def relabelling(before: Mapping[str, str], after: Mapping[str, str]) -> dict[str, str]:
    """Return the present label of each earlier one that is still asked."""
    labels = {key: label for label, key in after.items()}
    return {label: labels[key] for label, key in before.items() if key in labels}


def stated_givens(variant: Variant) -> dict[str, object]:
    """The givens on the sheet. The others follow from formulas, which may yet be corrected."""
    return {name: value for name, value in variant.givens.items() if variant.is_stated(name)}


def issue(
    task: Task, choice: int, number: int, variant: Variant, earlier: Sequence[IssuedPart] = ()
) -> IssuedProblem:
    """The record of a variant. `earlier` has the parts as they were issued with these givens."""
    parts = task.parts_of(variant)
    if not parts:
        raise InputError(
            f"{task.problem.id} has none of the parts {', '.join(task.parts or ())} for some "
            f"givens. Choose from: {', '.join(variant.parts)}."
        )
    before = {part.part: part for part in earlier}
    issued = []
    for index, (part, points) in enumerate(zip(parts, task.points_for(parts), strict=True)):
        answer = variant.answers[part.name]
        rounding = _rounding(variant, part, before.get(part.name))
        lettered = part.of(variant.values).lettered() if part.role is Role.CHOICE else {}
        issued.append(
            IssuedPart(
                label(number, index),
                part.name,
                answer,
                points,
                part.unit.spec,
                _tolerance(task, part, rounding),
                rounding,
                next((letter for letter in lettered if lettered[letter].name == answer), ""),
            )
        )
    is_modelled = any(part.key for part in parts)
    return IssuedProblem(
        task.problem.id, stated_givens(variant), tuple(issued), choice, is_modelled
    )


def exercises(assignment: Assignment, problems: Sequence[IssuedProblem]) -> tuple[Exercise, ...]:
    """The issued givens and labels, with the assignment's present key, points and tolerances."""
    keys = problem_keys(assignment.units, problems)
    places = enumerate(zip(assignment.problems, problems, keys, strict=True), 1)
    return tuple(
        _exercise(assignment, tasks[issued.choice], number, issued, key)
        for number, (tasks, issued, key) in places
    )


def same_answer(first: float | str, second: float | str) -> bool:
    """Equal, but for the last digits, in which two computers may differ."""
    if isinstance(first, str) or isinstance(second, str):
        return first == second
    return math.isclose(first, second, rel_tol=1e-9)


def _exercise(
    assignment: Assignment, task: Task, number: int, issued: IssuedProblem, key: str
) -> Exercise:
    # The file may have dropped an optional part that these sheets still ask.
    names = (each.part for each in issued.parts)
    optional = (name for name in names if name == WORKING or task.problem.is_optional_part(name))
    variant = task.problem.with_parts(*optional).with_givens(
        units=assignment.units, **issued.givens
    )
    variant.asked = {each.part for each in issued.parts}
    variant.takes_any_symbol, parts = not issued.checks_symbols, []
    for each in issued.parts:
        part = variant.parts.get(each.part)
        # A bare number means what it meant on the sheet, so the unit cannot move under it.
        if part is None or part.unit.spec != each.unit:
            raise InputError(
                f"{task.problem.source}: the sheets ask for {each.part} "
                f"{f'in {each.unit} ' if each.unit else ''}as {each.label}, and the problem no "
                "longer does. Put it back as it was, or build again with --reissue."
            )
        parts.append(part)
    asks = (
        Ask(
            each.label,
            part.name,
            points,
            _tolerance(task, part, _rounding(variant, part, each)),
            part_key(key, each),
            each.label in assignment.marking.drop,
        )
        for each, part, points in zip(issued.parts, parts, task.points_for(parts), strict=True)
    )
    return Exercise(number, variant, tuple(asks), key)


def _rounding(variant: Variant, part: Part, issued: IssuedPart | None) -> float | None:
    """Slow to work out, so it is reused. A corrected key never tightens what was printed."""
    if part.role is not Role.NUMBER:
        return None
    printed = issued.rounding if issued else None
    if issued and printed is not None and same_answer(issued.answer, variant.answers[part.name]):
        return printed
    return max(printed or 0.0, round(min(variant.needs[part.name], 1.0), 9))


def _tolerance(task: Task, part: Part, rounding: float | None) -> float | None:
    if part.key:
        return task.own_tolerance(part)
    return (
        None
        if rounding is None
        else task.tolerance_for(part.name) or tolerance_for(rounding, part.kind)
    )
