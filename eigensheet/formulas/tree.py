"""A formula as a tree, and its value at a point."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

Point = Mapping[str, float]

FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "abs": abs,
    "angle": lambda x: math.atan2(0.0, x),  # of a complex number, as in MATLAB and NumPy
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(math, name) for name in ("asin", "acos", "atan")},
}
NO_VALUE = (ValueError, ArithmeticError)  # what evaluation raises outside a formula's domain
_CANCELLED = 1e-13


class Node:
    __slots__ = ()

    def value(self, at: Point) -> float:
        raise NotImplementedError

    @property
    def children(self) -> Sequence["Node"]:
        return ()

    def with_children(self, children: Sequence["Node"]) -> "Node":
        return self

    def walk(self) -> Iterator["Node"]:
        waiting: list[Node] = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.children

    def names(self) -> set[str]:
        return {node.name for node in self.walk() if isinstance(node, Name)}

    def replacing(self, old: "Node", new: "Node") -> "Node":
        """The tree with this very node, and no equal one, replaced."""
        if self is old:
            return new
        return self.with_children([child.replacing(old, new) for child in self.children])


@dataclass(frozen=True, slots=True)
class Number(Node):
    number: float
    constant: str = ""  # "pi" or "e"

    def value(self, at: Point) -> float:
        return self.number


@dataclass(frozen=True, slots=True)
class Name(Node):
    name: str  # with a prime for each derivative

    def value(self, at: Point) -> float:
        return at[self.name]


@dataclass(frozen=True, slots=True)
class Negative(Node):
    of: Node

    def value(self, at: Point) -> float:
        return -self.of.value(at)

    @property
    def children(self) -> Sequence[Node]:
        return (self.of,)

    def with_children(self, children: Sequence[Node]) -> Node:
        return Negative(*children)


@dataclass(frozen=True, slots=True)
class Sum(Node):
    terms: tuple[Node, ...]

    def value(self, at: Point) -> float:
        total = size = 0.0
        for term in self.terms:
            value = term.value(at)
            total += value
            size += abs(value)
        # Terms that cancel must leave exactly nothing.
        return 0.0 if abs(total) < _CANCELLED * size else total

    @property
    def children(self) -> Sequence[Node]:
        return self.terms

    def with_children(self, children: Sequence[Node]) -> Node:
        return Sum(tuple(children))


@dataclass(frozen=True, slots=True)
class Product(Node):
    factors: tuple[Node, ...]

    def value(self, at: Point) -> float:
        total = 1.0
        for factor in self.factors:
            total *= factor.value(at)
        return total

    @property
    def children(self) -> Sequence[Node]:
        return self.factors

    def with_children(self, children: Sequence[Node]) -> Node:
        return Product(tuple(children))


@dataclass(frozen=True, slots=True)
class Quotient(Node):
    above: Node
    below: Node

    def value(self, at: Point) -> float:
        return self.above.value(at) / self.below.value(at)

    @property
    def children(self) -> Sequence[Node]:
        return self.above, self.below

    def with_children(self, children: Sequence[Node]) -> Node:
        return Quotient(*children)


@dataclass(frozen=True, slots=True)
class Power(Node):
    base: Node
    exponent: Node

    def value(self, at: Point) -> float:
        return math.pow(self.base.value(at), self.exponent.value(at))

    @property
    def children(self) -> Sequence[Node]:
        return self.base, self.exponent

    def with_children(self, children: Sequence[Node]) -> Node:
        return Power(*children)


@dataclass(frozen=True, slots=True)
class Call(Node):
    function: str
    argument: Node

    def value(self, at: Point) -> float:
        return FUNCTIONS[self.function](self.argument.value(at))

    @property
    def children(self) -> Sequence[Node]:
        return (self.argument,)

    def with_children(self, children: Sequence[Node]) -> Node:
        return Call(self.function, *children)


@dataclass(frozen=True, slots=True)
class Derivative(Node):
    """Only a derivation has these, and it works them out before it takes any value."""

    of: Node
    by: str

    def value(self, at: Point) -> float:
        raise ValueError("a derivative has not been worked out")

    @property
    def children(self) -> Sequence[Node]:
        return (self.of,)

    def with_children(self, children: Sequence[Node]) -> Node:
        return Derivative(children[0], self.by)


Grid = tuple[tuple[Node, ...], ...]


@dataclass(frozen=True, slots=True)
class Determinant(Node):
    rows: Grid

    def value(self, at: Point) -> float:
        return self.expanded().value(at)

    def expanded(self) -> Node:
        terms = []
        for order in permutations(range(len(self.rows))):
            term = multiplied(row[column] for row, column in zip(self.rows, order, strict=True))
            is_odd = sum(first > second for first, second in combinations(order, 2)) % 2
            terms.append(negated(term) if is_odd else term)
        return added(terms)

    @property
    def children(self) -> Sequence[Node]:
        return [cell for row in self.rows for cell in row]

    def with_children(self, children: Sequence[Node]) -> Node:
        size = len(self.rows)
        return Determinant(tuple(tuple(children[i * size : (i + 1) * size]) for i in range(size)))


ZERO, ONE = Number(0.0), Number(1.0)


def is_zero(node: Node) -> bool:
    return type(node) is Number and node.number == 0


def terms_of(node: Node) -> tuple[Node, ...]:
    return node.terms if isinstance(node, Sum) else () if is_zero(node) else (node,)


def added(terms: Iterable[Node]) -> Node:
    kept = tuple(each for term in terms for each in terms_of(term))
    return Sum(kept) if len(kept) > 1 else kept[0] if kept else ZERO


def negated(node: Node) -> Node:
    if isinstance(node, Sum):
        return Sum(tuple(map(negated, node.terms)))
    return node.of if isinstance(node, Negative) else node if is_zero(node) else Negative(node)


def multiplied(factors: Iterable[Node]) -> Node:
    """The product, less its ones, with any minus sign in front."""
    kept: list[Node] = []
    is_negative = False
    for factor in factors:
        if isinstance(factor, Negative):
            is_negative, factor = not is_negative, factor.of
        if is_zero(factor):
            return ZERO
        if isinstance(factor, Product):
            kept += factor.factors
        elif type(factor) is not Number or factor.number != 1:
            kept.append(factor)
    product = Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ONE
    return Negative(product) if is_negative else product


def value_of(node: Node, at: Point) -> float:
    """The value, or NaN where the formula has none."""
    try:
        value = node.value(at)
    except NO_VALUE:
        return math.nan
    return value if math.isfinite(value) else math.nan
