"""Whether two formulas are equal at test points."""

import math
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from eigensheet.formulas.tree import (
    NO_VALUE,
    Call,
    Derivative,
    Name,
    Negative,
    Node,
    Number,
    Point,
    Sum,
    value_of,
)
from eigensheet.grader.answers.derivation.setting import (
    ENERGIES,
    LAGRANGIAN,
    SMALL,
    Case,
    Replacements,
    Setting,
    any_value,
)

EXACT, ROUNDED, IN_NUMBERS = 3e-4, 3e-3, 6e-3  # shares of the sum of the terms' sizes
_WITH_A_CONSTANT = {"V", "U", "E", LAGRANGIAN}
_NUDGE = 0.01


@dataclass(frozen=True)
class Claim:
    """Two formulas in the problem's names, which are said to be equal."""

    left: Node
    right: Node
    has_any_datum: bool = False  # they may differ by a constant, as potential energies may

    @cached_property
    def residual(self) -> Node:
        return Sum((self.left, Negative(self.right)))

    @cached_property
    def names(self) -> set[str]:
        return self.residual.names()

    @cached_property
    def numerals(self) -> set[float]:
        nodes = self.residual.walk()
        return {each.number for each in nodes if isinstance(each, Number) and not each.constant}

    @property
    def has_decimals(self) -> bool:
        return any(not (8 * each).is_integer() for each in self.numerals)


def has_any_datum(sides: Iterable[Node]) -> bool:
    def is_free(node: Node) -> bool:
        if isinstance(node, Name):
            return node.name in _WITH_A_CONSTANT
        return not isinstance(node, Derivative) and any(map(is_free, node.children))

    return any(map(is_free, sides))


def holds(
    claim: Claim,
    case: Case,
    setting: Setting,
    *,
    tolerance: float | None = None,
    may_neglect: bool = False,
) -> bool:
    """With `may_neglect`, a small change may be left out beside a constant, as in cos θ = 1."""
    is_tried = False
    try:
        sides = [setting.resolved(side, case.meanings) for side in (claim.left, claim.right)]
        names = sides[0].names() | sides[1].names()
        for turn, point in enumerate(case.points):
            at = {name: point[name] if name in point else any_value(name, turn) for name in names}
            if any(map(math.isnan, at.values())):  # a student's own system may be unstable here
                continue
            left, right = (side.value(at) for side in sides)
            is_tried = True
            if math.isclose(left, right, rel_tol=1e-14) and math.isfinite(left):
                continue
            rest = {name: x for name, x in setting.rest(point).items() if name in names}
            gap = left - right
            if claim.has_any_datum:
                gap -= sides[0].value(at | rest) - sides[1].value(at | rest)
            is_constant = any(side.names().isdisjoint(rest) for side in sides)
            is_slight = is_constant and abs(gap) < ROUNDED * abs(right) and not claim.has_any_datum
            # So may the terms of the third order in Lagrange's equations.
            is_slight |= isinstance(claim.left, Derivative) and abs(gap) < 100 * SMALL**3
            if may_neglect and rest and is_slight:
                continue
            size = _size(sides, at, rest or dict.fromkeys(at, 0.0))
            size += 0 if rest else abs(left) + abs(right)
            is_rounded = claim.has_decimals or (setting.derivation.small and rest)
            if not abs(gap) <= (tolerance or (ROUNDED if is_rounded else EXACT)) * size < math.inf:
                return False
    except NO_VALUE:
        return False
    return is_tried


def _size(sides: Collection[Node], at: dict[str, float], rest: Point) -> float:
    """The sum of the sizes of the terms, however they are bracketed and however they cancel."""
    total = 0.0
    for side in sides:
        value = side.value(at)
        for name in sorted(side.names().intersection(rest)):
            moved = value_of(side, at | {name: at[name] - _NUDGE * (at[name] - rest[name])})
            total += 0.0 if math.isnan(moved) else abs(moved - value) / _NUDGE
    return total


def vanishes_in(case: Case, names: Iterable[str], setting: Setting) -> set[str]:
    """Those of these names that are zero in a case, where any multiple of them would pass."""
    found = set()
    for name in names:
        with suppress(*NO_VALUE, KeyError):
            tree = setting.resolved(setting.with_usual(Name(name)), case.meanings)
            if all(abs(tree.value(at)) < 1e-12 for at in case.points):
                found.add(name)
    return found


class Signature:
    """What a claim is about: the quantities and symbols on which it really depends."""

    def __init__(self, claim: Claim, meanings: Replacements, setting: Setting) -> None:
        kept: Replacements = {Name(name): Name(f"the_{name}") for name in ENERGIES}
        self.has_rate = any(
            isinstance(each, Derivative) and (each.by != "t" or _has_energy(each, setting))
            for each in claim.residual.walk()
        )
        tree = setting.resolved(
            claim.residual, {**meanings, **(kept if setting.derivation.kinetic else {})}
        )
        self.tree = _without_waves(tree)
        at = {name: any_value(name, 7) for name in self.tree.names()}
        value, size = (
            value_of(self.tree, at),
            1e-9 * sum(abs(value_of(n, at)) for n in self.tree.children),
        )
        moved = {name: value_of(self.tree, at | {name: at[name] * 0.9}) for name in at}
        self.names = {name for name, x in moved.items() if not abs(x - value) <= size}
        self.subjects = self.names & {*setting.unknowns, *(f"the_{name}" for name in ENERGIES)}

    def is_solved(self) -> bool:
        """Whether each subject stands in it just once."""
        count = sum(isinstance(n, Name) and n.name in self.subjects for n in self.tree.walk())
        return count == len(self.subjects)

    def likeness(self, other: "Signature") -> float:
        return len(self.names & other.names) / (len(self.names | other.names) or 1)


def _has_energy(node: Node, setting: Setting) -> bool:
    return bool(setting.derivation.kinetic) and not node.names().isdisjoint(
        {"T", *_WITH_A_CONSTANT}
    )


def _without_waves(node: Node) -> Node:
    """A common factor sin ωt does not make an equation one about ω."""
    if isinstance(node, Call) and node.function in ("sin", "cos") and "t" in node.names():
        return Number(0.7)
    return node.with_children([_without_waves(child) for child in node.children])
