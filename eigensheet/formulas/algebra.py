"""The little algebra that marking needs: the coefficients of a linear form or a polynomial."""

from collections.abc import Collection, Sequence
from itertools import zip_longest

from eigensheet.formulas.tree import (
    ONE,
    Determinant,
    Name,
    Negative,
    Node,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    added,
    multiplied,
    negated,
)

CONSTANT = ""  # the key of the term that holds no variable
HIGHEST_DEGREE = 24
Polynomial = list[float]  # from the lowest power


class NotLinear(ValueError):
    pass


def linear_form(node: Node, variables: Collection[str]) -> dict[str, Node]:
    """The coefficient of each variable, as a formula in the other symbols."""
    if type(node) is Name:
        return {node.name: ONE} if node.name in variables else {CONSTANT: node}
    match node:
        case Negative(of):
            return {name: negated(each) for name, each in linear_form(of, variables).items()}
        case Sum(terms):
            gathered: dict[str, list[Node]] = {}
            for term in terms:
                for name, each in linear_form(term, variables).items():
                    gathered.setdefault(name, []).append(each)
            return {name: added(each) for name, each in gathered.items()}
        case Product(factors):
            forms = [linear_form(factor, variables) for factor in factors]
            moving = [form for form in forms if not _is_constant(form)]
            if not moving:
                return {CONSTANT: node}
            if len(moving) == 1:
                fixed = [form[CONSTANT] for form in forms if form is not moving[0]]
                return {name: multiplied([*fixed, each]) for name, each in moving[0].items()}
        case Quotient(above, below):
            if _is_constant(linear_form(below, variables)):
                form = linear_form(above, variables)
                return {name: Quotient(each, below) for name, each in form.items()}
        case _ if node.names().isdisjoint(variables):
            return {CONSTANT: node}
    raise NotLinear


def _is_constant(form: dict[str, Node]) -> bool:
    return len(form) == 1 and CONSTANT in form


def rational(node: Node, variables: dict[str, int], at: Point) -> tuple[Polynomial, Polynomial]:
    """A numerator and a denominator in one unknown, of which each variable is the stated power.

    Raises ValueError if the formula is no ratio of polynomials.
    """
    if type(node) is Name and node.name in variables:
        return [0.0] * variables[node.name] + [1.0], [1.0]
    match node:
        case Negative(of):
            above, below = rational(of, variables, at)
            return [-each for each in above], below
        case Sum(terms):
            above, below = [0.0], [1.0]
            for term in terms:
                upper, lower = rational(term, variables, at)
                if lower != below:
                    above, upper = _times(above, lower), _times(upper, below)
                    below = _times(below, lower)
                above = _plus(above, upper)
            return above, below
        case Product(factors):
            return _product([rational(factor, variables, at) for factor in factors])
        case Quotient(upper_node, lower_node):
            divisor = rational(lower_node, variables, at)
            return _product([rational(upper_node, variables, at), divisor[::-1]])
        case Determinant():
            return rational(node.expanded(), variables, at)
        case Power(base, exponent) if exponent.names().isdisjoint(variables):
            ratio, power = rational(base, variables, at), exponent.value(at)
            if len(ratio[0]) == len(ratio[1]) == 1:
                return [node.value(at)], [1.0]
            if power.is_integer() and abs(power) <= HIGHEST_DEGREE:
                return _product([ratio if power > 0 else ratio[::-1]] * int(abs(power)))
        case _ if not node.children or node.names().isdisjoint(variables):
            return [node.value(at)], [1.0]
    raise ValueError("not a ratio of polynomials")


def _product(ratios: Sequence[tuple[Polynomial, Polynomial]]) -> tuple[Polynomial, Polynomial]:
    above, below = [1.0], [1.0]
    for upper, lower in ratios:
        above, below = _times(above, upper), _times(below, lower)
    if len(below) == 1:
        return [each / below[0] for each in above], [1.0]
    return above, below


def _plus(first: Polynomial, second: Polynomial) -> Polynomial:
    pairs = zip_longest(first, second, fillvalue=0.0)
    return [0.0 if abs(a + b) < 1e-12 * abs(a) else a + b for a, b in pairs]


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) == 1:
        return [first[0] * each for each in second]
    if len(first) + len(second) - 2 > HIGHEST_DEGREE:
        raise ValueError("the degree is too high")
    product = [0.0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] += a * b
    return product
