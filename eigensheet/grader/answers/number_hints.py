"""Hints for a number, from the graph and the solution: the idea, the relation, a first step."""

import math
import re
from collections.abc import Iterator, Sequence

from eigensheet.grader.answers.base import Opening, listed
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import WIDEST, numbers_in, working_units
from eigensheet.problems.variant import ASKED

_NUMERAL = re.compile(r"(?<![\w.^])\d+(?:\.\d+)?(?![\w.]*\w)")


def gives_away(text: str, variant: Variant, parts: Sequence[Part]) -> bool:
    """Whether a text holds a number that would earn one of these parts, in a likely unit."""
    numbers = [float(each) for each in _NUMERAL.findall(text) if "." in each or float(each) > 12]
    return any(
        math.isclose(unit.to_si(number), abs(key), rel_tol=WIDEST)
        for part in parts
        if isinstance(key := variant.answers[part.name], float)
        for unit in working_units(part.unit, variant.units)
        for number in numbers
    )


def equals_an_answer(value: object, variant: Variant, parts: Sequence[Part]) -> bool:
    keys = [abs(key) for part in parts if isinstance(key := variant.answers[part.name], float)]
    return any(
        math.isclose(abs(number), key, rel_tol=WIDEST)
        for number in numbers_in(value)
        for key in keys
    )


def is_tantamount(variant: Variant, step: str, part: Part) -> bool:
    """Whether a step and a part each settle the other, as a frequency and its period do."""
    rules = variant.values.graph.rules
    return rules[part.step].inputs == (step,) or rules[step].inputs == (part.step,)


def number_hints(
    variant: Variant, part: Part, asked: Sequence[Part], opening: Opening
) -> Iterator[str]:
    graph, steps = variant.values.graph, variant.problem.steps
    route = sorted(graph.upstream[part.step].intersection(steps), key=graph.rank.__getitem__)
    route = [n for n in route if steps[n].label and not variant.is_stated(n) and variant.values[n]]
    nearest = [n for n in route if not any(n in graph.upstream[later] for later in route)]
    data = [n for n in variant.givens if n in graph.upstream[part.step] and variant.is_stated(n)]
    givens = variant.problem.givens
    data = [n for n in data if numbers_in(variant.values[n]) and not givens[n].hidden]
    if nearest:
        way = f"First find {listed([mid_sentence(steps[n].label) for n in nearest[:4]])}."
    else:
        way = f"It follows straight from {listed([_words(n) for n in data] or ['the statement'])}."
    # The solution's formulas would answer modelling parts, and its words might settle a choice.
    idea, relation = ("", "") if any(each.key for each in asked) else opening()
    idea = "" if any(each.role is Role.CHOICE for each in asked) else idea
    found = [
        text
        for text in (f"{idea} {way}".strip(), relation and f"Use {relation}.")
        if text and not gives_away(text, variant, asked)
    ]
    yield from found or [way]
    # A step that is new to this part comes first. One that is all but the answer is kept back.
    earlier = [n for n in route if steps[n].role in ASKED]
    is_old = {n: any(n in graph.upstream[each] for each in earlier) for n in route}
    for name in sorted(route, key=is_old.__getitem__):
        if any(is_tantamount(variant, name, each) for each in (part, *asked)):
            continue
        shown = variant.shown(name)
        text = f"For {mid_sentence(steps[name].label)}, your numbers give {_values(shown)}."
        is_open = steps[name].role in (Role.WORKING, Role.DERIVED) and numbers_in(shown)
        if is_open and not (
            equals_an_answer(shown, variant, asked) or gives_away(text, variant, asked)
        ):
            yield text
            return
    converted = [f"{_words(n)} is {_values(variant.shown(n), in_base=True)}" for n in data]
    converted = [text for text in converted if not gives_away(text, variant, asked)]
    if converted and not nearest:
        yield f"Work in base units, in which {listed(converted[:4])}."
    else:
        yield "Work in base units, and convert to the unit asked only at the end."


def _values(shown: object, in_base: bool = False) -> str:
    entries = shown if isinstance(shown, tuple) else (shown,)
    return listed([str(each.base() if in_base else each).replace("-", "−") for each in entries])


def mid_sentence(label: str) -> str:
    """For the middle of a sentence, and without the symbol that follows a comma."""
    words = re.sub(r", \S+$", "", label)
    return words[0].lower() + words[1:]


def _words(name: str) -> str:
    return f"the {name.replace('_', ' ')}"
