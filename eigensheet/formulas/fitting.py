"""Recover the formula of a function from its values, where it is a sum of products of powers.

An author's step returns numbers, and the solution must print symbols. One symbol at a time is set
free, and the terms that are then needed are found by least squares (Zippel's sparse method).
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random

from eigensheet.formulas.tree import (
    ONE,
    Call,
    Name,
    Negative,
    Node,
    Number,
    Point,
    Power,
    Quotient,
    added,
    multiplied,
)

Monomial = tuple[tuple[str, int], ...]
Terms = dict[Monomial, float]
Function = Callable[[Point], float]  # NaN where it has no value

POWERS = range(-4, 5)
MOST_TERMS = 24
_PI = Number(math.pi, "pi")


def fitted_terms(function: Function, base: Point) -> Terms | None:
    """The terms of a function that has a value at `base`; None if it is no such sum."""
    import numpy as np

    chance, at_base = Random(0), function(base)
    terms: Terms = {(): at_base} if at_base else {}
    free: list[str] = []
    for name in base:
        if all(_is_same(function({**base, name: base[name] * by}), at_base) for by in (0.93, 1.09)):
            continue
        free.append(name)
        candidates = [(*old, (name, p)) if p else old for old in terms or [()] for p in POWERS]
        samples = list(_samples(function, base, free, chance, len(candidates) + 8))
        if len(samples) <= len(candidates):
            return None
        design = np.array([[_value(each, at) for each in candidates] for at, _ in samples])
        values = np.array([value for _, value in samples])
        sizes = np.abs(design).max(axis=0)
        shares = np.linalg.lstsq(design / sizes, values, rcond=None)[0]
        kept = np.flatnonzero(np.abs(shares) > 1e-6 * np.abs(values).max())
        if len(kept) > MOST_TERMS:
            return None
        exact = np.linalg.lstsq(design[:, kept], values, rcond=None)[0]
        if not np.allclose(design[:, kept] @ exact, values, rtol=1e-9, atol=1e-11):
            return None
        terms = {candidates[place]: float(each) for place, each in zip(kept, exact, strict=True)}
    order = list(base)
    return dict(sorted(terms.items(), key=lambda term: [order.index(n) for n, _ in term[0]]))


def fitted_formula(function: Function, base: Point) -> Node | None:
    """The same for a function that is such a sum, or its reciprocal, or the root of either."""
    for power in (1, -1, 2, -2):
        terms = fitted_terms(lambda at, power=power: _raised(function(at), power), base)  # type: ignore[misc]
        if not terms:
            continue
        if len(terms) == 1 and power == 2 and not _simple(*terms.values()):
            ((monomial, square),) = terms.items()  # 0.445√(k/m), not √(0.198 k/m)
            root = Call("sqrt", quotient({monomial: 1.0}, {(): 1.0}))
            return multiplied([_coefficient(math.sqrt(square)), root])
        tree = quotient(terms, {(): 1.0}) if power > 0 else quotient({(): 1.0}, terms)
        return tree if abs(power) == 1 else Call("sqrt", tree)
    return None


def written(terms: Terms) -> Node:
    """A plain sum, with what is positive first."""
    ordered = sorted(terms.items(), key=lambda term: term[1] < 0)
    return added(_term(monomial, coefficient) for monomial, coefficient in ordered)


def quotient(above: Terms, below: Terms) -> Node:
    """One fraction, with common factors taken out and cancelled."""
    (size, common, upper), (other_size, other, lower) = _factored(above), _factored(below)
    powers = {name: common.get(name, 0) - other.get(name, 0) for name in {**common, **other}}
    ratio = size / other_size
    simple = _simple(ratio)
    top, bottom = (Number(float(x)) for x in simple.as_integer_ratio()) if simple else (None, ONE)
    numerator = multiplied([top or _coefficient(ratio), *_powers(powers, 1), upper])
    denominator = multiplied([bottom, *_powers(powers, -1), lower])
    return numerator if denominator == ONE else Quotient(numerator, denominator)


def _factored(terms: Terms) -> tuple[float, dict[str, int], Node]:
    names = dict.fromkeys(name for monomial in terms for name, _ in monomial)
    common = {name: min(dict(monomial).get(name, 0) for monomial in terms) for name in names}
    size = min(map(abs, terms.values()))
    rest = {
        tuple((n, p) for n in names if (p := dict(monomial).get(n, 0) - common[n])): each / size
        for monomial, each in terms.items()
    }
    return size, common, written(rest)


def _term(monomial: Monomial, coefficient: float) -> Node:
    powers = dict(monomial)
    above = multiplied([_coefficient(abs(coefficient)), *_powers(powers, 1)])
    term = Quotient(above, multiplied(below)) if (below := _powers(powers, -1)) else above
    return Negative(term) if coefficient < 0 else term


def _powers(powers: Mapping[str, int], sign: int) -> list[Node]:
    return [
        Name(name) if power == sign else Power(Name(name), Number(float(abs(power))))
        for name, power in powers.items()
        if power * sign > 0
    ]


def _coefficient(size: float) -> Node:
    for factor in (ONE, _PI, Power(_PI, Number(2.0))):
        if simple := _simple(size / factor.value({})):
            above = multiplied([Number(float(simple.numerator)), factor])
            whole = simple.denominator == 1
            return above if whole else Quotient(above, Number(float(simple.denominator)))
    return Number(float(f"{size:.4g}"))


def _simple(size: float) -> Fraction | None:
    near = Fraction(size).limit_denominator(420)
    return near if math.isclose(near, size, rel_tol=1e-9) else None


def _samples(
    function: Function, base: Point, free: Sequence[str], chance: Random, count: int
) -> Iterator[tuple[Point, float]]:
    for _ in range(20 * count):
        at = {**base, **{name: base[name] * 3 ** (2 * chance.random() - 1) for name in free}}
        if not math.isnan(value := function(at)):
            yield at, value
            if not (count := count - 1):
                return


def _value(monomial: Monomial, at: Point) -> float:
    return math.prod(at[name] ** power for name, power in monomial)


def _is_same(value: float, other: float) -> bool:
    return math.isnan(value) or math.isclose(value, other, rel_tol=1e-11)


def _raised(value: float, power: int) -> float:
    return value**power if value > 0 or power == 1 else math.nan
