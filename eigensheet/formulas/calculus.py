"""Differentiate a formula, and put other formulas in place of its symbols."""

from collections.abc import Callable, Collection, Mapping
from itertools import islice

from eigensheet.formulas.tree import (
    ONE,
    ZERO,
    Call,
    Determinant,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    added,
    is_zero,
    multiplied,
    negated,
)

MOST_NODES = 1500
_SLOPES: dict[str, Callable[[Node], Node]] = {
    "sin": lambda u: Call("cos", u),
    "cos": lambda u: Negative(Call("sin", u)),
    "tan": lambda u: Power(Call("cos", u), Number(-2.0)),
    "sinh": lambda u: Call("cosh", u),
    "cosh": lambda u: Call("sinh", u),
    "exp": lambda u: Call("exp", u),
    "ln": lambda u: Quotient(ONE, u),
    "sqrt": lambda u: Quotient(Number(0.5), Call("sqrt", u)),
    "abs": lambda u: Quotient(u, Call("abs", u)),
}


class TooInvolved(ValueError):
    """The result would be too large, or needs a rule that is not here."""


def limited(node: Node) -> Node:
    """Formulas that are put into each other can double in size at every step."""
    if next(islice(node.walk(), MOST_NODES, None), None):
        raise TooInvolved
    return node


def substituted(node: Node, formulas: Mapping[str, Node]) -> Node:
    if isinstance(node, Name):
        return formulas.get(node.name, node)
    return node.with_children([substituted(child, formulas) for child in node.children])


def derivative(node: Node, name: str, coordinates: Collection[str] = ()) -> Node:
    """A partial derivative, or by t the total one, in which the `coordinates` gain a prime."""

    def slope(of: Node) -> Node:
        match of:
            case Number():
                return ZERO
            case Name(symbol) if name == "t" and symbol.rstrip("'") in coordinates:
                if symbol.endswith("''"):
                    raise TooInvolved
                return Name(f"{symbol}'")
            case Name(symbol):
                return ONE if symbol == name else ZERO
            case Negative(inside):
                return negated(slope(inside))
            case Sum(terms):
                return added(map(slope, terms))
            case Product(factors):
                return added(
                    multiplied([*factors[:place], slope(each), *factors[place + 1 :]])
                    for place, each in enumerate(factors)
                )
            case Quotient(above, below):
                upper = added([slope(above), negated(multiplied([of, slope(below)]))])
                return ZERO if is_zero(upper) else Quotient(upper, below)
            case Power(base, exponent):
                lower = Power(base, Sum((exponent, Negative(ONE))))
                by_exponent = multiplied([of, Call("ln", base), slope(exponent)])
                return added([multiplied([exponent, lower, slope(base)]), by_exponent])
            case Call(function, argument):
                if is_zero(inner := slope(argument)):
                    return ZERO
                if function in _SLOPES:
                    return multiplied([_SLOPES[function](argument), inner])
            case Determinant():
                return slope(limited(of.expanded()))
        raise TooInvolved

    return limited(slope(limited(node)))
