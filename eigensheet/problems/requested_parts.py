"""Put the modelling and optional parts that are asked for among a variant's own."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from eigensheet.problems.graph import Role, Step
from eigensheet.problems.modelling.keys import SheetModel, formula_key
from eigensheet.problems.optional.declarations import WORKING
from eigensheet.problems.optional.keys import WORKING_KEY, optional_keys
from eigensheet.problems.parts import Part
from eigensheet.units import unit

if TYPE_CHECKING:
    from eigensheet.problems.variant import Variant


def with_requested(variant: "Variant") -> dict[str, Part]:
    """The model comes before the numbers, and its modes and sketches after them.

    An optional part stands where it was declared, but a derivation of the model comes first.
    """
    problem, places = variant.problem, {name: n for n, name in enumerate(variant.problem.steps)}
    first, last = -1, len(places)
    found = [(places[part.step], part) for part in variant.parts.values()]

    def is_wanted(part: Part, by_name: bool) -> bool:
        is_named = not problem.named.isdisjoint((part.name, part.group))
        return is_named or (problem.modelling and not by_name)

    if model := problem.system:
        variant.model = SheetModel(model, variant)
        for name, group, key in variant.model.parts():
            part = Part(name, model.step, None, Role.MODEL, unit(""), False, key, group)
            if is_wanted(part, model.by_name):
                found.append((last if group == "mode" else first, part))
    for name, step in problem.steps.items():
        is_named = any(each.startswith(name) for each in problem.named)
        if not (step.on_request and (is_named or (problem.modelling and not step.by_name))):
            continue
        for part in _parts_of(name, step, variant):
            if not step.by_name:
                place = first if part.key else last
            else:
                place = first - 1 if getattr(variant.values[name], "kinetic", ()) else places[name]
            if is_wanted(part, step.by_name):
                found.append((place, part))
    if WORKING in problem.named:
        any_step = found[0][1].step
        working = Part(WORKING, any_step, None, Role.MODEL, unit(""), False, WORKING_KEY, WORKING)
        found.append((last + 1, working))
    return {part.name: part for _, part in sorted(found, key=lambda each: each[0])}


def _parts_of(name: str, step: Step, variant: "Variant") -> Iterator[Part]:
    problem, plain = variant.problem, unit("")
    if variant.values[name] is None:
        return
    if declared := problem.optional.get(name):
        for part, index, key in optional_keys(name, declared, variant):
            yield Part(part, name, index, Role.MODEL, plain, False, key)
    elif formula := problem.formulas.get(name):
        if name in problem.formula_texts:
            formula = replace(formula, written=problem.formula_texts[name](variant.values))
        yield Part(name, name, None, Role.MODEL, plain, False, formula_key(name, formula, variant))
    else:
        yield Part(name, name, None, step.role, plain, False)
