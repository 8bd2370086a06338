"""From a seed, or from stated givens, to a variant."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from eigensheet.errors import GivenError, InputError, ProblemError, suggest
from eigensheet.problems.author_errors import place_in
from eigensheet.problems.givens import Given
from eigensheet.problems.graph import NO_SOLUTION, Mistake, Role, Values
from eigensheet.problems.parts import Part
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.seeded_random import pick
from eigensheet.problems.tolerance import WIDEST, numbers_in
from eigensheet.problems.variant import Variant
from eigensheet.solver import GRAVITY
from eigensheet.units import STANDARD_GRAVITY, format_quantity

if TYPE_CHECKING:
    from eigensheet.problems.problem import Problem

ATTEMPTS = 20_000
# Cases (a support, a material) are kept for this many attempts while the numbers are drawn again,
# so that a case whose numbers are harder to find occurs as often as the others.
ATTEMPTS_PER_CASE = 400
CLEARANCE = 2  # a named mistake lies at least this many tolerances from the key
WIDEST_WHEN_FIXED = 0.06  # where an assignment fixes givens that alone make a part delicate
_NUDGE = 1e-12  # thousands of times the error of floating point


def draw(problem: "Problem", seed: int | str, units: str) -> Variant:
    refusals: Counter[str] = Counter()
    breakdown = None
    for attempt in range(ATTEMPTS):
        values, allowed = _blank_values(problem, units), False
        try:
            for given in problem.givens.values():
                turn = attempt // ATTEMPTS_PER_CASE if given.is_case else attempt
                values[given.name] = _drawn(problem, given, values, f"{problem.id}/{seed}/{turn}")
                if given.name in problem.arrangers:
                    _arrange(problem, given, values, f"{seed}/{attempt // ATTEMPTS_PER_CASE}")
            refusal = _unmet(problem, values)
            if not refusal:
                allowed = True
                variant = _widened(Variant(problem, values, breakdown))
                refusal = _unfair(variant)
                if not refusal:
                    return variant
        except NO_SOLUTION as error:
            refusal = f"{place_in(problem.source, error)}: a step failed ({error})"
            breakdown = refusal if allowed else breakdown
        refusals[refusal] += 1
    refusal, count = refusals.most_common(1)[0]
    raise ProblemError(
        f"{refusal}, in {count:,} of {ATTEMPTS:,} draws of {problem.id}, and no draw was usable. "
        "Change the ranges of the givens, or that rule."
    )


def _arrange(problem: "Problem", given: Given, values: Values, case: str) -> None:
    rule, ranges = problem.arrangers[given.name]
    if given.name in problem.fixed or (given.ranges is not ranges and "drawn" not in rule.inputs):
        return  # what an assignment sets comes first
    dice = partial(_dice, f"{problem.id}/{case}")
    values[given.name] = rule({**values, "drawn": values[given.name], "dice": dice})
    if values[given.name] is None:
        values.stated.discard(given.name)


def _dice(case: str, count: int, *key: object) -> int:
    return pick(count, case, *key)


def _blank_values(problem: "Problem", units: str) -> Values:
    if units not in ("SI", "US"):
        raise InputError(f"units must be 'SI' or 'US', not {units!r}.")
    # On a US sheet a pound must weigh exactly a pound-force, whatever g the student takes.
    gravity = GRAVITY if units == "SI" else STANDARD_GRAVITY
    return Values(problem.graph, {"gravity": gravity, "units": units})


def _drawn(problem: "Problem", given: Given, values: Values, key: str) -> Any:
    if given.name in problem.fixed and given.applies(values):
        values.stated.add(given.name)
        return problem.fixed[given.name]
    if given.ranges and given.applies(values):
        values.stated.add(given.name)
        return given.draw(key, values["units"])
    return _derived(problem, given, values)


def _derived(problem: "Problem", given: Given, values: Values) -> Any:
    """A given worked out from others; None if the first of those is absent."""
    step = problem.steps.get(given.name)
    if step is None or values[step.rule.inputs[0]] is None:
        return None
    value = step.rule(values)
    if value is None or step.figures is None:
        return value
    unit = given.measure.unit(values["units"])
    entries = value if given.is_list else (value,)
    rounded = tuple(unit.to_si(to_figures(unit.from_si(x), step.figures)) for x in entries)
    return rounded if given.is_list else rounded[0]


def _unmet(problem: "Problem", values: Values) -> str | None:
    for rule in (*problem.assumptions.values(), *problem.requirements):
        if not rule(values):
            return f"{rule.place}: the requirement {rule.name} was not met"
    return None


def _widened(variant: Variant) -> Variant:
    """Give each part the tolerance that it needs, where no draw could keep within the usual one."""
    problem = variant.problem
    if problem.fixed and any(
        need > WIDEST and _is_fixed(problem, variant.parts[name].step)
        for name, need in variant.needs.items()
    ):
        for name, need in variant.needs.items():
            if max(WIDEST, variant.tolerances[name]) < need <= WIDEST_WHEN_FIXED:
                variant.tolerances[name] = math.ceil(need * 1000) / 1000
    return variant


def _is_fixed(problem: "Problem", step: str) -> bool:
    sources = problem.graph.upstream[step]
    drawn = (name for name, given in problem.givens.items() if given.ranges and name in sources)
    return all(name in problem.fixed for name in drawn)


def _unfair(variant: Variant) -> str | None:
    """Why these givens could not be marked fairly, if they could not."""
    problem = variant.problem
    for name, need in variant.needs.items():
        if need > max(WIDEST, variant.tolerances[name]):
            place = problem.steps[variant.parts[name].step].rule.place
            return f"{place}: rounding to three figures moved {name} by more than {WIDEST:.0%}"
    for mistake in problem.mistakes:
        if _near_key(variant, mistake):
            return f"{mistake.rule.place}: the mistake {mistake.rule.name} came too near the key"
    return None


def _near_key(variant: Variant, mistake: Mistake) -> bool:
    swaps = mistake.swaps(variant.values)
    if swaps is None:
        return False
    working = variant.values.swapping(swaps)
    shows = False
    for name, tolerance in variant.tolerances.items():
        part, key = variant.parts[name], variant.answers[name]
        if mistake.shows_in and part.step not in mistake.shows_in:
            continue
        mistaken = part.number_in(working)
        if mistaken is not None and part.kind.gap(
            mistaken, key
        ) <= CLEARANCE * tolerance * part.kind.span(key):
            if not math.isclose(mistaken, key, rel_tol=1e-9):
                return True
        else:
            shows = True
    return not shows


def with_givens(problem: "Problem", stated: Mapping[str, Any], units: str) -> Variant:
    values, missing = stated_values(problem, stated, units)
    if missing:
        raise GivenError(f"{problem.id}: no value for {', '.join(missing)}.")
    with refusing(problem, values):
        for cause, rule in problem.assumptions.items():
            if not rule(values):
                raise GivenError(cause)
        variant = Variant(problem, values)
        if zeros := {p.name: 0.0 for p in variant.parts.values() if is_noise(problem, values, p)}:
            variant = Variant(problem, values.swapping(variant.swaps_for(zeros)))
            variant.values.swapped = frozenset()  # they are results, which a slip may yet move
        return _widened(variant)


def stated_values(
    problem: "Problem", stated: Mapping[str, Any], units: str
) -> tuple[Values, list[str]]:
    """The givens, with those that follow from them, and the names of any that are wanting."""
    for name in stated:
        if name not in problem.givens:
            raise GivenError(f"{problem.id} has no given '{name}'. {suggest(name, problem.givens)}")
    values = _blank_values(problem, units)
    try:
        for given in problem.givens.values():
            values[given.name] = _stated(problem, given, values, stated.get(given.name))
    except GivenError as error:
        raise GivenError(f"{problem.id}: {error}") from None
    except NO_SOLUTION as error:
        raise GivenError(f"{problem.id} has no answer for these givens: {error}") from None
    return values, [
        given.name
        for given in problem.givens.values()
        if values[given.name] is None
        and (given.applies(values) or given.name in problem.steps)
        and not given.optional
    ]


@contextmanager
def refusing(problem: "Problem", values: Values) -> Iterator[None]:
    """A refusal shows the givens, since a number taken in an unexpected unit is a likely cause."""
    try:
        yield
    except NO_SOLUTION as error:
        is_ours = isinstance(error, GivenError)
        cause = f": {error}" if is_ours else f" has no answer for these givens: {error}"
        stated = (name for name in problem.givens if name in values.stated)
        shown = ", ".join(f"{name} = {given_text(problem, values, name)}" for name in stated)
        raise GivenError(
            f"{problem.id}{cause.rstrip('.')}. The givens were read as {shown}."
        ) from None


def given_text(problem: "Problem", values: Values, name: str) -> str:
    value, unit = values[name], problem.givens[name].measure.unit(values["units"])
    entries = value if isinstance(value, tuple) else (value,)
    figures = None if name in values.stated else 4
    return ", ".join(
        format_quantity(each, unit, figures) if isinstance(each, float) else str(each)
        for each in entries
    )


def is_noise(problem: "Problem", values: Values, part: Part) -> bool:
    """Whether an answer is zero but for floating point, as cos 90° is.

    It is if a change in the twelfth figure of some given changes it a hundredfold.
    """
    if part.role is not Role.NUMBER or not 0 < abs(part.unit.from_si(part.of(values))) < 1e-7:
        return False
    for name in problem.graph.upstream[part.step].intersection(problem.givens):
        numbers = numbers_in(values[name])
        for index, number in enumerate(numbers):
            nudged = (*numbers[:index], number * (1 + _NUDGE), *numbers[index + 1 :])
            swap = nudged if problem.givens[name].is_list else nudged[0]
            moved = part.number_in(values.swapping({name: swap}))
            if moved is not None and abs(moved) > 100 * abs(part.of(values)):
                return True
    return False


def _stated(problem: "Problem", given: Given, values: Values, stated: Any) -> Any:
    step = problem.steps.get(given.name)
    derived = None
    if step and (stated is None or step.role is Role.DERIVED):
        try:
            derived = _derived(problem, given, values)
        except TypeError:  # one of its inputs is missing, which is reported once all are known
            derived = None
    if stated is None:
        if derived is not None:
            return derived
        return given.default if given.applies(values) else None
    value = given.checked(stated)
    if derived is None:
        if not step and given.when and not given.applies(values):
            case, words = given.when
            raise GivenError(f"{given.name} is used only when {case} is {' or '.join(words)}.")
        values.stated.add(given.name)
    elif step and not _agree(value, derived):
        sources = ", ".join(name for name in step.rule.inputs if values[name] is not None)
        raise GivenError(f"{given.name} disagrees with {sources}. Give one or the other.")
    return value


def _agree(first: Any, second: Any) -> bool:
    ours, theirs = numbers_in(first), numbers_in(second)
    return len(ours) == len(theirs) and all(
        math.isclose(a, b, rel_tol=1e-6) for a, b in zip(ours, theirs, strict=True)
    )
