"""The dimension of a formula, with angles as pure numbers.

A dimension is one float: a weighted sum of the powers of mass, length, time and current. So
dimensions add when quantities multiply.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from eigensheet.formulas.tree import (
    Call,
    Derivative,
    Determinant,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    value_of,
)
from eigensheet.units import Unit, unit

Dimensions = Mapping[str, float | None]  # None fits anything
# No small multiples of these add up to nothing.
_MASS, _LENGTH, TIME, _CURRENT = 1.0, math.e, math.pi**2, math.sqrt(1201)


def dimension_of(measure: Unit) -> float:
    mass, length, time, _, current = measure.dimension
    return mass * _MASS + length * _LENGTH + time * TIME + current * _CURRENT


def same(first: float | None, second: float | None) -> bool:
    return first is None or second is None or abs(first - second) < 1e-9


def in_words(dimension: float | None) -> str | None:
    """Such as "a force"."""
    words = {"N": "a force", "N*m": "a moment", "m/s^2": "an acceleration", "1/s": "a frequency"}
    words |= {"kg": "a mass", "kg*m^2": "a moment of inertia", "N/m": "a stiffness"}
    words |= {"m": "a length", "s": "a time", "N*s/m": "a damping coefficient", "": "a pure number"}
    words |= {"m/s": "a velocity", "1/s^2": "an angular acceleration"}
    if dimension is None:
        return None
    return next((words[spec] for spec in words if same(dimension, dimension_of(unit(spec)))), None)


@dataclass
class Mismatch(Exception):
    """A sum of unlike things, or a function of something that is not a pure number."""

    node: Node


def dimension(node: Node, known: Dimensions, numbers: float | None = 0.0) -> float | None:
    """`numbers` is the dimension of a numeral: None where one may stand for a measurement."""
    if type(node) is Name:
        return known[node.name]
    if type(node) is Number:
        return 0.0 if node.constant else numbers if node.number else None
    if type(node) is Product:
        total: float | None = 0.0
        for factor in node.factors:
            each = dimension(factor, known, numbers)
            total = None if total is None or each is None else total + each
        return total
    match node:
        case Negative(of):
            return dimension(of, known, numbers)
        case Sum(terms):
            found = [x for term in terms if (x := dimension(term, known, numbers)) is not None]
            if found and not same(min(found), max(found)):
                raise Mismatch(node)
            return found[0] if found else None
        case Quotient(above, below):
            upper, lower = dimension(above, known, numbers), dimension(below, known, numbers)
            return None if upper is None or lower is None else upper - lower
        case Power(base, exponent):
            raised = dimension(base, known, numbers)
            if type(exponent) is Number or not exponent.names():
                return raised and raised * value_of(exponent, {})
            if same(raised, 0.0) and same(dimension(exponent, known, numbers), 0.0):
                return 0.0
        case Call(function, argument):
            inside = dimension(argument, known, numbers)
            if function in ("sqrt", "abs"):
                return inside and inside * (0.5 if function == "sqrt" else 1)
            if same(inside, 0.0):
                return 0.0
        case Derivative(of, by):
            return dimension(Quotient(of, Name(by)), known, numbers)
        case Determinant():
            return dimension(node.expanded(), known, numbers)
    raise Mismatch(node)


def is_sound(
    node: Node, known: Dimensions, wanted: float | None = None, numbers: float | None = 0.0
) -> bool:
    """Whether its dimensions agree with each other, and with those wanted."""
    try:
        return same(dimension(node, known, numbers), wanted)
    except Mismatch:
        return False
