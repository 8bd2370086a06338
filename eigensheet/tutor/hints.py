"""A part's hints: the author's own, and those that its type derives."""

import re
from collections.abc import Collection
from functools import partial

from eigensheet.errors import InputError, ProblemError, suggest
from eigensheet.grader.answers.types import type_of
from eigensheet.problems import Variant
from eigensheet.problems.parts import Part
from eigensheet.sheets import content
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.prose import SLOT, Prose

_DISPLAYED = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)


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
    return [*own, *type_of(variant, part).hints(others, partial(_from_solution, variant, part))]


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
