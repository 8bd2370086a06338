"""Which term of a wrong equation of motion is at fault."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations

from eigensheet.formulas.algebra import CONSTANT
from eigensheet.formulas.tree import (
    Node,
    Point,
    Quotient,
    added,
    is_zero,
    multiplied,
    negated,
    terms_of,
)
from eigensheet.formulas.writing import as_text_name
from eigensheet.grader.answers.model.faulty_terms import Explanation, Suspect, Table, explanations
from eigensheet.grader.answers.model.symbolic import is_multiple
from eigensheet.problems.modelling.system import Symbolic, is_angle

Form = dict[str, Node]  # the coefficient of each variable


def explained(
    symbolic: Symbolic, asked: int, rows: Table, points: Sequence[Point], tolerance: float
) -> list[Explanation]:
    """Against each true equation, and failing that against their usual combinations."""
    singles = [
        replace(each, rank=(*each.rank[:2], index != asked, each.rank[2]))
        for index, form in enumerate(symbolic.forms)
        for each in _against(symbolic, form, symbolic.coordinates[index], rows, points, tolerance)
    ]
    return singles or [
        each
        for form in _combinations(symbolic)
        for each in _against(symbolic, form, None, rows, points, tolerance)
    ]


def _combinations(symbolic: Symbolic) -> Iterator[Form]:
    """Two bodies taken together, or one acceleration eliminated, as Newton's way often has it."""
    mass, forms = symbolic.matrices["mass"], symbolic.forms
    for i, j in permutations(range(symbolic.size), 2):
        if not is_zero(mass[i][j]):
            other = {
                name: added(
                    Quotient(multiplied([negated(mass[i][j]), t]), mass[j][j]) for t in terms_of(x)
                )
                for name, x in forms[j].items()
            }
        elif i < j and is_angle(symbolic.coordinates[i]) == is_angle(symbolic.coordinates[j]):
            other = forms[j]
        else:
            continue
        both = (forms[i], other)
        yield {
            name: added(each[name] for each in both if name in each) for name in forms[i] | other
        }


def _against(
    symbolic: Symbolic,
    form: Form,
    own: str | None,
    rows: Table,
    points: Sequence[Point],
    tolerance: float,
) -> Iterator[Explanation]:
    key = [symbolic.coefficients(form, at) for at in points]
    suspects = _suspects(symbolic, form, own, points)
    yield from explanations(rows, key, points, suspects, tolerance, is_scale_free=True)
    extra = [column for column, x in enumerate(rows[0]) if x and not key[0][column]]
    if extra and (len(extra) == 1 or extra[0] == len(symbolic.variables)):
        less = [[0.0 if j in extra else x for j, x in enumerate(row)] for row in rows]
        if all(is_multiple(*pair, tolerance) for pair in zip(less, key, strict=True)):
            yield Explanation((2, False, 0), "extra_term", _extra(symbolic.variables, extra[0]))


def _extra(variables: Sequence[str], column: int) -> str:
    if column < len(variables):
        return f"no term in {as_text_name(variables[column])} belongs in this equation."
    return "one term does not belong. Motion is measured from rest, where steady loads balance."


def _suspects(
    symbolic: Symbolic, form: Form, own: str | None, points: Sequence[Point]
) -> Iterator[Suspect]:
    """Whole coefficients, then single terms, then an element that enters two."""

    def suspect(place: str, terms: Form, is_whole: bool) -> Suspect:
        share = [symbolic.coefficients(terms, at) for at in points]
        return Suspect(place, _common(symbolic, *terms.values()), share, is_whole)

    def place(variable: str) -> str:
        if variable == CONSTANT:
            return "the forcing term"
        moving = variable.rstrip("'")
        is_coupling = own not in (None, moving) and moving in symbolic.coordinates
        return f"the {'coupling ' if is_coupling else ''}term in {as_text_name(variable)}"

    # Inertia comes last, and a body's own last of all, since another term is more often at fault.
    names = sorted(form, key=lambda name: (name.count("'"), name == f"{own}''"))
    singles = [(name, term) for name in names for term in terms_of(form[name])]
    yield from (suspect(place(name), {name: form[name]}, True) for name in names)
    yield from (suspect(place(n), {n: term}, False) for n, term in singles if term is not form[n])
    for (name, term), (other, partner) in combinations(singles, 2):
        if name != other and (common := _common(symbolic, term, partner)):
            yield suspect(
                f"the term with {as_text_name(common[0])}", {name: term, other: partner}, True
            )


def _common(symbolic: Symbolic, *terms: Node) -> list[str]:
    held = set.intersection(*(term.names() for term in terms))
    return [name for name in symbolic.space.dimensions if name in held]
