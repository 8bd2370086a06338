"""Multiply a formula out into terms A tⁿ exp(st), with complex A and s."""

import cmath
from collections.abc import Callable, Iterable, Mapping

from eigensheet.formulas.tree import (
    FUNCTIONS,
    Call,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)

TIME = "t"
MOST_TERMS = 48
HIGHEST_POWER = 6
Expansion = dict[tuple[complex, int], complex]  # A, by s and n
_CONSTANT, _LINEAR = (0j, 0), (0j, 1)
# Each of these is a exp(ju) + b exp(−ju), or the same without j.
_WAVES = {
    "cos": (1j, 0.5, 0.5),
    "sin": (1j, -0.5j, 0.5j),
    "cosh": (1, 0.5, 0.5),
    "sinh": (1, 0.5, -0.5),
    "exp": (1, 1, 0),
}
_OF_COMPLEX: dict[str, Callable[[complex], complex]] = {
    **{name: getattr(cmath, name) for name in FUNCTIONS if hasattr(cmath, name)},
    "abs": abs,
    "angle": cmath.phase,
    "ln": cmath.log,
}


class NoExpansion(ValueError):
    """The formula is not a sum of such terms, as √t is not."""


def expanded(node: Node, at: Mapping[str, complex]) -> Expansion:
    """Raises `NoExpansion`, or another of `NO_VALUE` where the formula has no value at all."""
    match node:
        case Number(number):
            return {_CONSTANT: number}
        case Name(name):
            return {_LINEAR: 1} if name == TIME else {_CONSTANT: at[name]}
        case Negative(of):
            return {place: -size for place, size in expanded(of, at).items()}
        case Sum(terms):
            return _gathered(each for term in terms for each in expanded(term, at).items())
        case Product(factors):
            return _product(expanded(factor, at) for factor in factors)
        case Quotient(above, below):
            return _product([expanded(above, at), _raised(expanded(below, at), -1)])
        case Power(base, exponent):
            raised, power = expanded(base, at), expanded(exponent, at)
            if _is_constant(power):
                return _raised(raised, _constant(power))
            if _is_constant(raised):
                return _wave("exp", _product([{_CONSTANT: cmath.log(_constant(raised))}, power]))
        case Call(function, argument):
            inside = expanded(argument, at)
            if _is_constant(inside):
                return {_CONSTANT: _OF_COMPLEX[function](_constant(inside))}
            return _raised(inside, 0.5) if function == "sqrt" else _wave(function, inside)
    raise NoExpansion


def complex_value(node: Node, at: Mapping[str, complex]) -> complex:
    """The value of a formula that does not hold t."""
    return _constant(expanded(node, at))


def _is_constant(expansion: Expansion) -> bool:
    return expansion.keys() <= {_CONSTANT}


def _constant(expansion: Expansion) -> complex:
    value = complex(expansion.get(_CONSTANT, 0))
    return complex(value.real, value.imag + 0.0)  # −0 would turn a square root over


def _gathered(terms: Iterable[tuple[tuple[complex, int], complex]]) -> Expansion:
    found: Expansion = {}
    for (root, power), size in terms:
        if not (cmath.isfinite(root) and cmath.isfinite(size)):
            raise OverflowError
        place = complex(round(root.real, 9), round(root.imag, 9)), power
        before = found.pop(place, 0)
        if abs(before + size) > 1e-12 * abs(size):
            found[place] = before + size
        if len(found) > MOST_TERMS or power > HIGHEST_POWER:
            raise NoExpansion
    return found


def _product(factors: Iterable[Expansion]) -> Expansion:
    total: Expansion = {_CONSTANT: 1}
    for factor in factors:
        total = _gathered(
            ((root + other, power + more), size * times)
            for (root, power), size in total.items()
            for (other, more), times in factor.items()
        )
    return total


def _raised(base: Expansion, power: complex) -> Expansion:
    if _is_constant(base):
        return {_CONSTANT: _constant(base) ** (power if power.imag else power.real)}
    if len(base) == 1:
        (((root, order), size),) = base.items()
        if not order:
            return _gathered([((root * power, 0), complex(size) ** power)])
    if power not in range(HIGHEST_POWER + 1):
        raise NoExpansion
    return _product([base] * int(power.real))


def _wave(function: str, inside: Expansion) -> Expansion:
    if function not in _WAVES or not inside.keys() <= {_CONSTANT, _LINEAR}:
        raise NoExpansion
    turn, *shares = _WAVES[function]
    rate, phase = turn * inside.get(_LINEAR, 0), turn * _constant(inside)
    return _gathered(
        ((sign * rate, 0), share * cmath.exp(sign * phase))
        for sign, share in zip((1, -1), shares, strict=True)
        if share
    )
