"""Hints, from the graph and the worked solution: the idea, the relation, and a first step."""

import math
import re
from collections.abc import Collection, Iterator, Sequence

from eigensheet.errors import InputError, ProblemError, suggest
from eigensheet.formulas.dimensions import in_words
from eigensheet.formulas.writing import as_text_name
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.modelling.keys import FormulaKey, FrequencyFormulaKey, Key
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import WIDEST, numbers_in, working_units
from eigensheet.problems.variant import ASKED
from eigensheet.sheets import content
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.prose import SLOT, Prose

_DISPLAYED = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)
_NUMERAL = re.compile(r"(?<![\w.^])\d+(?:\.\d+)?(?![\w.]*\w)")
_OF_A_MODEL = {
    "equation": (
        "Displace every coordinate a little, the positive way, and draw each body with all the "
        "forces on it. Or write the kinetic and potential energies, and use Lagrange's equations.",
        "A spring or a damper acts through the difference between its two ends, and on both of "
        "them. About a pivot, a distance enters twice: in the stretch, and in the moment's arm.",
        "Check that every term has the same dimensions, and that with the terms on one side a "
        "body's own inertia and its springs have the same sign.",
    ),
    "matrix": (
        "Write the equations in the order of the coordinates, with every term on the left.",
        "Entry (i, j) is the coefficient, in equation i, of coordinate j or its derivative. If the "
        "matrix is not symmetric, scale an equation until it is.",
    ),
    "frequency_equation": (
        "In a mode every coordinate varies as sin ωt, so each acceleration is −ω² times its "
        "displacement.",
        "That leaves (K − ω²M)X = 0, which allows a motion only if its determinant is zero.",
    ),
    "mode": (
        "A mode shape is the ratio of the amplitudes when the system vibrates at that frequency.",
        "Put the frequency into (K − ω²M)X = 0, set one amplitude to 1, and solve for the others.",
    ),
}


def hints(variant: Variant, name: str, asked: Collection[str] | None = None) -> list[str]:
    """At least two texts, the gentlest first. None gives away any of the parts that are `asked`."""
    if name not in variant.parts:
        raise InputError(
            f"{variant.problem.id} has no part '{name}'. {suggest(name, variant.parts)}"
        )
    part = variant.parts[name]
    others = [each for each in variant.parts.values() if asked is None or each.name in asked]
    own = variant.problem.hints.get(name) or variant.problem.hints.get(part.group, ())
    if len(own) > 1:
        return list(own)
    if part.key:
        derived = list(_of_model(part.key))
    elif part.role is Role.CHOICE:
        derived = list(_of_choice(variant, part))
    elif part.role is Role.DESIGN:
        derived = list(_of_design(variant))
    else:
        derived = list(_of_number(variant, part, others))
    return [*own, *derived]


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


def _of_number(variant: Variant, part: Part, asked: Sequence[Part]) -> Iterator[str]:
    graph, steps = variant.values.graph, variant.problem.steps
    route = sorted(graph.upstream[part.step].intersection(steps), key=graph.rank.__getitem__)
    route = [n for n in route if steps[n].label and not variant.is_stated(n) and variant.values[n]]
    nearest = [n for n in route if not any(n in graph.upstream[later] for later in route)]
    data = [n for n in variant.givens if n in graph.upstream[part.step] and variant.is_stated(n)]
    givens = variant.problem.givens
    data = [n for n in data if numbers_in(variant.values[n]) and not givens[n].hidden]
    if nearest:
        way = f"First find {_listed([_lower(steps[n].label) for n in nearest[:4]])}."
    else:
        way = f"It follows straight from {_listed([_words(n) for n in data] or ['the statement'])}."
    # The solution's formulas would answer modelling parts, and its words might settle a choice.
    idea, relation = ("", "") if any(each.key for each in asked) else _from_solution(variant, part)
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
        text = f"For {_lower(steps[name].label)}, your numbers give {_values(shown)}."
        is_open = steps[name].role in (Role.WORKING, Role.DERIVED) and numbers_in(shown)
        if is_open and not (
            equals_an_answer(shown, variant, asked) or gives_away(text, variant, asked)
        ):
            yield text
            return
    converted = [f"{_words(n)} is {_values(variant.shown(n), in_base=True)}" for n in data]
    converted = [text for text in converted if not gives_away(text, variant, asked)]
    if converted and not nearest:
        yield f"Work in base units, in which {_listed(converted[:4])}."
    else:
        yield "Work in base units, and convert to the unit asked only at the end."


def _from_solution(variant: Variant, part: Part) -> tuple[str, str]:
    """The opening words of a part's solution, and its formulas up to where numbers go in."""
    markdown = content.section(variant, "Solve", part).markdown
    before, *formulas = _DISPLAYED.split(markdown)
    sentences = re.split(r"(?<=[.])\s+", " ".join(before.split()))
    idea = sentences[0] if sentences[0].endswith(".") and not SLOT.search(sentences[0]) else ""
    relations = []
    for formula in (each for line in formulas[::2] for each in re.split(r",\s*\\q?quad", line)):
        sides = re.sub(r"\\(begin|end)\{aligned\}|&", "", formula).split("=")
        kept = next((n for n, side in enumerate(sides) if SLOT.search(side)), 0)
        if kept > 1 and (text := _plain(f"${' '.join('='.join(sides[:kept]).split())}$")):
            relations.append(text)
    return _plain(idea), "; then ".join(relations[-3:])


def _plain(markdown: str) -> str:
    try:
        return " ".join(to_plain(Prose(markdown), inline=True).split()) if markdown else ""
    except ProblemError:  # the cut fell within a bracket
        return ""


def _of_model(key: Key) -> Iterator[str]:
    if not isinstance(key, FormulaKey):
        yield from _OF_A_MODEL[key.kind]
        return
    if isinstance(key, FrequencyFormulaKey):
        yield "Write the equation of motion, and compare it with that of simple harmonic motion."
    else:
        yield "Work as you would for a number, but keep the symbols to the end."
    names = [as_text_name(name) for name in key.form.space.base if name in key.form.tree.names()]
    kind = in_words(key.form.dimension)
    yield f"It needs {_listed(names)}{f', combined to give {kind}' if kind else ''}."


def _of_choice(variant: Variant, part: Part) -> Iterator[str]:
    choice = part.of(variant.values)
    wrong = [(k, o) for k, o in choice.lettered().items() if o.name != choice.answer]
    yield "Decide what you expect before you read the options. An extreme case often shows it."
    if len(wrong) > 1:
        yield f"It is not {wrong[-1][0]}. Ask what would have to be true for each of the others."
    else:
        yield "Ask what would have to be true for each option, and check that against the data."


def _of_design(variant: Variant) -> Iterator[str]:
    labels = [_lower(each.label) for each in variant.problem.criteria]
    yield "Many designs will do. Turn each requirement into a limit on what you may choose."
    yield f"Try one design, and work out {_listed(labels)}. Then change one thing at a time."


def _values(shown: object, in_base: bool = False) -> str:
    entries = shown if isinstance(shown, tuple) else (shown,)
    return _listed([str(each.base() if in_base else each).replace("-", "−") for each in entries])


def _listed(words: Sequence[str]) -> str:
    *first, last = words
    gap = "; " if any("," in each or " and " in each for each in words) else ", "
    return f"{gap.join(first)}{gap.rstrip() if gap == '; ' else ''} and {last}" if first else last


def _lower(label: str) -> str:
    """For the middle of a sentence, and without the symbol that follows a comma."""
    words = re.sub(r", \S+$", "", label)
    return words[0].lower() + words[1:]


def _words(name: str) -> str:
    return f"the {name.replace('_', ' ')}"
