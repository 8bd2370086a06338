"""Draw many variants of a problem and look for what would embarrass an instructor."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from statistics import fmean

from eigensheet.errors import InputError
from eigensheet.figures import Figure
from eigensheet.grader.closeness import givens_like, matches_key
from eigensheet.grader.marks import Policy, Status
from eigensheet.grader.simulation import by_hand, typed_key
from eigensheet.problems import Problem, Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.optional.keys import WrittenKey
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import numbers_in
from eigensheet.sheets import content, typst_pdf
from eigensheet.sheets.markup.html import to_html
from eigensheet.sheets.model import Heading, Sheet, whole_exercise
from eigensheet.sheets.prose import Prose

FEWEST_VARIANTS = 10_000
FEWEST_WITH_TWO_GIVENS = 1_000
MOST_FOR_COPYING = 0.2
MOST_EQUAL_TO_A_GIVEN = 0.02
# Drawing pictures and typesetting cost far more than marking, so only the first draws get them.
MOST_RENDERED = 150
MOST_TYPESET = 6  # each with wording that no earlier one had
ENOUGH_TO_JUDGE_SPREAD = 50

_AGAINST_THE_KEY = Policy(follow_through=0.0)


@dataclass(frozen=True)
class Verdict:
    problem: str
    faults: tuple[str, ...]
    variants: float = 0.0  # estimated from repeats; infinite when there was none
    copying: float = 0.0  # the share of the marks that a neighbour's answers earn against the key
    widest_tolerance: float = 0.0


def verify(problem: Problem, draws: int = 200, units: str = "SI") -> Verdict:
    """Check the variants of seeds 0 to `draws` − 1. Each kind of fault is reported once."""
    variants: list[Variant] = []
    faults: dict[str, str] = {}
    wordings: set[tuple[str, ...]] = set()
    seed, problem = 0, problem.with_modelling().with_parts(*problem.optional_parts)
    try:
        content.script_of(problem).check()
        for seed in range(draws):
            variant = problem.draw(seed, units=units)
            variants.append(variant)
            found = [*_marking_faults(variant, Random(seed)), *_rubric_faults(variant, variants[0])]
            if seed < MOST_RENDERED:
                found += _page_faults(variant, wordings)
            for kind, detail in found:
                faults.setdefault(kind, f"seed {seed}: {kind}: {detail}")
    except InputError as error:
        return Verdict(problem.id, (*faults.values(), f"seed {seed}: {error}"))
    if all(part.is_written for variant in variants for part in variant.parts.values()):
        return Verdict(problem.id, tuple(faults.values()))  # there is no key to copy
    count, copying = _estimated_count(variants), _copying_share(variants)
    spread = _spread_faults(variants, copying) if draws >= ENOUGH_TO_JUDGE_SPREAD else ()
    widest = max((t for variant in variants for t in variant.tolerances.values()), default=0.0)
    return Verdict(problem.id, (*faults.values(), *spread), count, copying, widest)


def _marking_faults(variant: Variant, chance: Random) -> Iterator[tuple[str, str]]:
    if variant.breakdown:
        yield "a step fails in some draws", f"{variant.breakdown}. Add a requirement against that."
    again = variant.problem.with_givens(units=variant.units, **variant.givens)
    if again.answers != variant.answers:
        yield "the same givens give another key", f"{variant.answers}, then {again.answers}"
    for kind, typed in (
        ("the key does not score full marks", typed_key(variant)),
        ("an honestly rounded solution loses marks", by_hand(variant, chance)),
    ):
        for name, mark in variant.grade(typed).parts.items():
            if mark.status is not Status.CORRECT and not variant.parts[name].is_written:
                yield kind, f"{name} = {mark.typed} is {mark.status}. {mark.feedback}"
    for name, part in variant.parts.items():
        if part.role is Role.NUMBER and variant.answers[name] < 0 and not part.signed:
            yield "a part is negative", f"{name}; if it may be, declare it with signed=True"


def _rubric_faults(variant: Variant, first: Variant) -> Iterator[tuple[str, str]]:
    for name, part in variant.parts.items():
        if part.is_written and name in first.parts and _rubric(part) != _rubric(first.parts[name]):
            yield "a rubric changes with the draw", f"{name}; one rubric marks the whole class"


def _rubric(part: Part) -> object:
    assert isinstance(part.key, WrittenKey)
    return part.key.rubric


def _copied_givens(variant: Variant) -> Iterator[tuple[str, str]]:
    """Each part and given such that the one is earned by typing the other."""
    for name, tolerance in variant.tolerances.items():
        for given, number in givens_like(variant, name):
            is_near = number and matches_key(variant, name, number, tolerance)
            if is_near and variant.grade({name: number}).parts[name].score:
                yield name, given


def _page_faults(variant: Variant, wordings: set[tuple[str, ...]]) -> Iterator[tuple[str, str]]:
    exercise = whole_exercise(variant)
    proses: list[Prose] = [content.statement(exercise)]
    for question in content.questions(exercise):
        proses += question.on_paper, *question.options.values(), question.figure or Prose("")
    for passage in content.solution(exercise):
        proses += passage.working, passage.figure or Prose("")
    for slot in (slot for prose in proses for slot in prose.slots):
        if isinstance(slot, Figure):
            for fault in slot.faults():
                yield "a figure is hard to read", f"{fault} ({slot.description})"
    wording = tuple(prose.markdown for prose in proses)
    if wording not in wordings:
        wordings.add(wording)
        for prose in proses:
            to_html(prose)
        if len(wordings) <= MOST_TYPESET:
            typst_pdf.solution_pdf(Sheet(Heading("Verification"), "0", "", (exercise,)))


def _repeats(variants: Sequence[Variant]) -> int:
    """Pairs of draws that are the same problem. A change of story alone makes no new one."""

    def substance(variant: Variant) -> str:
        numbers = [value for value in variant.givens.values() if not isinstance(value, str)]
        return repr((numbers, variant.answers))

    return sum(math.comb(count, 2) for count in Counter(map(substance, variants)).values())


def _estimated_count(variants: Sequence[Variant]) -> float:
    repeats = _repeats(variants)
    return math.comb(len(variants), 2) / repeats if repeats else math.inf


def _copying_share(variants: Sequence[Variant]) -> float:
    """Leaves out parts that are fixed by nature, and what a blind guess earns on a choice."""
    keys: dict[str, set[float | str]] = {}
    for variant in variants:
        for name, key in variant.answers.items():
            keys.setdefault(name, set()).add(key)
    varying = {name for name, seen in keys.items() if len(seen) > 1} or set(keys)
    shares = []
    for neighbour, variant in pairwise(variants):
        # A model in symbols is the same for everybody, as a textbook's is.
        shared = (name for name in neighbour.answers if name in variant.parts)
        copied = {name: neighbour.answers[name] for name in shared if not variant.parts[name].key}
        for name, mark in variant.grade(copied, policy=_AGAINST_THE_KEY).parts.items():
            part = variant.parts[name]
            if name in varying and not part.key and variant.answers[name] != 0:
                guess = 1 / len(part.of(variant.values).options) if part.role is Role.CHOICE else 0
                shares.append(mark.score - guess)
    return max(0.0, fmean(shares)) if shares else 0.0


def _spread_faults(variants: Sequence[Variant], copying: float) -> Iterator[str]:
    first = variants[0]
    problem = first.problem
    drawn = (name for name, given in problem.givens.items() if given.ranges)
    data = sum(len(numbers_in(first.values[name])) for name in drawn)
    fewest = FEWEST_WITH_TWO_GIVENS if data <= 2 else FEWEST_VARIANTS
    expected = math.comb(len(variants), 2) / fewest
    if _repeats(variants) > expected + 3 * math.sqrt(expected) + 1:  # more than chance explains
        yield (
            f"too few variants: about {_estimated_count(variants):,.0f}, where {fewest:,} are "
            "wanted. Widen the ranges or make their steps finer."
        )
    if copying >= MOST_FOR_COPYING:
        yield f"answers too alike: a neighbour's earn {copying:.0%} of the marks. Widen the ranges."
    # Now and then an answer is exactly a given, by chance, and nothing can tell it from a copy.
    copied = Counter(pair for variant in variants for pair in set(_copied_givens(variant)))
    for (name, source), count in copied.items():
        if count > MOST_EQUAL_TO_A_GIVEN * len(variants):
            yield f"a given is an answer: {source} earns {name} in {count} of the draws."
    for name, given in problem.givens.items():
        seen = [variant.givens[name] for variant in variants if name in variant.givens]
        if given.is_case and len(seen) >= 15 * len(given.words):
            for word in sorted(set(given.words) - set(seen)):
                yield f"a case never occurs: no draw had {name} = {word}."
