"""Springs in series and parallel, nested to any depth, and the parts of a lever."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from eigensheet.solver import equivalent
from eigensheet.solver._checks import count


@dataclass(frozen=True)
class Group:
    """Springs, by their places in a list, and smaller groups."""

    in_series: bool
    members: tuple["Group | int", ...]


@cache
def parse(layout: str) -> Group:
    """Read a layout such as "(k1|k2)+k3": + is series, | is parallel, and brackets part them."""
    tokens = re.findall(r"k[1-9]\d*|\S", layout)[::-1]
    refusal = ValueError(f"'{layout}' is no layout like (k1|k2)+k3")

    def member() -> Group | int:
        token = tokens.pop() if tokens else ""
        if token[1:]:
            return int(token[1:]) - 1
        if token != "(":
            raise refusal
        inner = group()
        if not tokens or tokens.pop() != ")":
            raise refusal
        return inner

    def group() -> Group:
        members = [member()]
        sign = "|" if tokens[-1:] == ["|"] else "+"
        while tokens[-1:] == [sign]:
            tokens.pop()
            members.append(member())
        return Group(sign == "+", tuple(members))

    whole = group()
    if tokens:
        raise refusal
    return whole


def groups(whole: Group) -> Iterator[Group]:
    """Every group, in an order in which they can be reduced: the whole comes last."""
    for member in whole.members:
        if isinstance(member, Group):
            yield from groups(member)
    yield whole


def stiffness(part: Group | int, stiffnesses: Sequence[float], swapped: bool = False) -> float:
    """The one spring that could replace a group. With `swapped`, that of its dual."""
    if isinstance(part, int):
        return stiffnesses[part]
    each = [stiffness(member, stiffnesses, swapped) for member in part.members]
    if part.in_series != swapped:
        return equivalent.series_stiffness(each)
    return equivalent.parallel_stiffness(each)


def bar_inertia(mass: float, length: float, offset: float) -> float:
    """Inertia of a uniform bar about a pivot this far from its middle: m(L²/12 + e²)."""
    return mass * (length**2 / 12 + offset**2)


def about_pivot(values: Sequence[float], arms: Sequence[float]) -> tuple[float, ...]:
    """What each mass, spring or dashpot on a lever is worth in rotation: its value times arm²."""
    count(len(values), positions=arms)
    return tuple(value * arm**2 for value, arm in zip(values, arms, strict=True))
