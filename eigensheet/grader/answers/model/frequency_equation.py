"""A frequency equation is right if it has the true roots and no others."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from eigensheet.errors import AnswerError
from eigensheet.formulas.algebra import Polynomial, rational
from eigensheet.formulas.parser import WRITE_THE_ENTRIES, tidied
from eigensheet.formulas.reading import Equation, equation_readings
from eigensheet.formulas.tree import NO_VALUE, ZERO, Determinant, Name, Node, Number, Point, Power
from eigensheet.formulas.writing import Writer, as_text
from eigensheet.grader.answers.base import NEARLY, Input, Opening
from eigensheet.grader.answers.model import faulty_terms
from eigensheet.grader.answers.model.faulty_terms import Suspect, Table
from eigensheet.grader.answers.model.symbolic import (
    CORRECT,
    FOLLOWS,
    NEAR_MISS,
    THIS_SHEET_ONLY,
    Finding,
    SymbolicType,
    holds_a_measurement,
    holds_as_tied,
    is_in_numbers,
    is_multiple,
    symbols_or_numbers,
)
from eigensheet.grader.marks import Status
from eigensheet.grader.own_model import OwnModel
from eigensheet.problems.modelling.keys import FrequencyEquationKey
from eigensheet.problems.modelling.system import FREQUENCY, ROOT, in_frequency, values_of
from eigensheet.problems.parts import Part
from eigensheet.solver import general

_UNWRITTEN = re.compile(r"\| ?\[?K\]? ?-[^|,;\n]*M\]?[^|,;\n]*\|")  # as in |K − ω²M|
_NO_POLYNOMIAL = Finding(
    Status.WRONG,
    "This is not an equation in powers of ω.",
    doubt="is not a ratio of polynomials in ω, and was marked wrong",
)
_HINTS = (
    "In a mode every coordinate varies as sin ωt, so each acceleration is −ω² times its "
    "displacement.",
    "That leaves (K − ω²M)X = 0, which allows a motion only if its determinant is zero.",
)


class FrequencyEquation(SymbolicType[FrequencyEquationKey, Equation]):
    name = "an equation"

    @property
    def input(self) -> Input:
        return replace(super().input, lines=2)

    def parse(self, typed: str, decimal_mark: str | None) -> Sequence[Equation]:
        if _UNWRITTEN.search(tidied(typed)):
            raise AnswerError(WRITE_THE_ENTRIES)
        symbolic = self.key.model.symbolic
        found = equation_readings(typed, symbolic.of_frequency, decimal_mark)
        unknowns = (names := found[0].residual.names()) & symbolic.unknowns.keys()
        if ROOT in unknowns and len(unknowns) > 1:
            raise AnswerError("Write the equation in ω or in s, and not in both.")
        if "W" in names and not unknowns:  # so it is ω in capitals, and no weight
            return self.parse(re.sub(r"W(?![\d_])", "ω", typed), decimal_mark)
        return found

    def written(self, reading: Equation, write: Writer) -> str:
        return reading.written(write)

    def hints(self, asked: Sequence[Part], opening: Opening) -> Sequence[str]:
        return _HINTS

    def prompt(self) -> str:
        return r"The frequency equation in $\omega$. A determinant need not be multiplied out."

    def working(self) -> str:
        return (
            r"In a mode every coordinate varies as $\sin \omega t$, so $(K - \omega^2 M) X = 0$. "
            "For any motion at all, the determinant must vanish.\n\n"
            f"$$ {self.key.latex} $$\n\n$$ {self.key.in_numbers} $$"
        )

    def typing_tips(self) -> Sequence[str]:
        return [r"`omega^2` or `w^2` for $\omega^2$", "`det([1, 2; 3, 4])` for a determinant"]

    def what_to_use(self) -> str:
        return symbols_or_numbers(self.variant)

    def compare(self, reading: Equation, tolerance: float, own: OwnModel) -> Finding:
        model, symbolic = self.key.model, self.key.model.symbolic
        in_numbers = is_in_numbers(reading.residual, symbolic.of_frequency)
        points = [model.at] if in_numbers else list(symbolic.space.points)
        try:
            on_sheet, *others = self._polynomials(
                reading.residual, [model.at, *(() if in_numbers else points)]
            )
            given = others or [on_sheet]
        except NO_VALUE:
            return _NO_POLYNOMIAL
        if sum(map(bool, on_sheet)) < 2:
            return Finding(Status.WRONG, "This does not fix any frequency but zero.")
        true_here = in_frequency(model.system)
        true = [true_here] if in_numbers else symbolic.polynomials

        def fits(keys: Iterable[Polynomial]) -> bool:
            return all(_has_roots_of(*pair, tolerance) for pair in zip(given, keys, strict=True))

        fits_sheet = _has_roots_of(on_sheet, true_here, tolerance)
        if fits_sheet and (fits(true) or fits(map(self._blanked, points))):
            return CORRECT

        def holds_at(at: Point) -> bool:
            (found,) = self._polynomials(reading.residual, [at])
            return _has_roots_of(found, in_frequency(symbolic.system_at(at)), tolerance)

        if fits_sheet and holds_as_tied(model, holds_at):
            return CORRECT
        unlike = ""
        if not in_numbers:
            unlike = faulty_terms.unlike_terms([reading.left, reading.right], symbolic.of_frequency)
        if fits_sheet and not unlike and holds_a_measurement(reading.residual, symbolic):
            return CORRECT
        for system in () if fits_sheet else own.systems():
            if _has_roots_of(on_sheet, _trimmed(in_frequency(system)), tolerance):
                return FOLLOWS
        width = len(true[0])
        found = faulty_terms.explanations(
            [_padded(each, width) for each in given],
            true,
            points,
            self._suspects(points, true) if len(given[0]) <= width else (),
            tolerance if in_numbers else 1e-3,
            is_scale_free=True,
        )
        finding = faulty_terms.wrong(found, unlike, "Its roots are not the natural frequencies.")
        if fits_sheet:
            return replace(finding, doubt=THIS_SHEET_ONLY.doubt)
        is_near = in_numbers and _has_roots_of(on_sheet, true_here, NEAR_MISS * tolerance)
        return replace(finding, doubt=NEARLY) if is_near else finding

    def carry(self, reading: Equation, is_right: bool, own: OwnModel) -> None:
        if not is_right:
            with suppress(*NO_VALUE):
                (found,) = self._polynomials(reading.residual, [self.key.model.at])
                if not any(found[1::2]):
                    own.roots.append(general.frequencies_from(found[::2]))

    def _polynomials(self, tree: Node, points: Sequence[Point]) -> list[Polynomial]:
        """In ω, at each point."""
        unknowns = self.key.model.symbolic.unknowns
        tree = tree.expanded() if isinstance(tree, Determinant) else tree
        found = [_polynomial(tree, unknowns, at) for at in points]
        if ROOT in unknowns and ROOT in tree.names():
            return [[x * (-1) ** (power // 2) for power, x in enumerate(each)] for each in found]
        return found

    def _blanked(self, at: Point) -> Polynomial:
        """Without the couplings that the sheet's data make vanish, which may be left out."""
        model = self.key.model
        system = model.symbolic.system_at(at)
        stiffness = tuple(
            tuple(x if kept else 0.0 for x, kept in zip(*rows, strict=True))
            for rows in zip(system.stiffness, model.system.stiffness, strict=True)
        )
        return in_frequency(replace(system, stiffness=stiffness))

    def _suspects(self, points: Sequence[Point], true: Table) -> Iterator[Suspect]:
        """The terms of the determinant's entries, and then those of its expansion."""
        symbolic, width = self.key.model.symbolic, len(true[0])
        systems = [symbolic.system_at(at) for at in points]
        for kind, i, j in product(
            ("stiffness", "mass"), range(symbolic.size), range(symbolic.size)
        ):
            terms = symbolic.suspects(kind, i, j)
            for term in terms:
                grid = [list(row) for row in symbolic.matrices[kind]]
                grid[i][j] = grid[i][j].replacing(term, ZERO)
                changed = tuple(map(tuple, grid))
                share = []
                for at, system, whole in zip(points, systems, true, strict=True):
                    without = in_frequency(replace(system, **{kind: values_of(changed, at)}))
                    share.append([a - b for a, b in zip(whole, without, strict=True)])
                coupling = f"the {'coupling ' if i != j else ''}{kind} term"
                place = f"{coupling} from row {i + 1} of the determinant"
                yield Suspect(place, sorted(term.names()), share, len(terms) == 1)
        for power in range(0, width, 2):
            place = f"the term in {_omega(power)}" if power else "the constant term"
            share = [[x if p == power else 0.0 for p, x in enumerate(whole)] for whole in true]
            yield Suspect(place, list(symbolic.space.base), share, True)


def _omega(power: int) -> str:
    return as_text(Power(Name(FREQUENCY), Number(float(power))))


def _padded(polynomial: Polynomial, width: int) -> Polynomial:
    return [*polynomial, *[0.0] * (width - len(polynomial))]


def _trimmed(polynomial: Polynomial) -> Polynomial:
    while polynomial and not polynomial[-1]:
        polynomial = polynomial[:-1]
    return polynomial


def _polynomial(tree: Node, unknowns: dict[str, int], at: Point) -> Polynomial:
    """The numerator, less any factor that it shares with the denominator."""
    above, below = map(_trimmed, rational(tree, unknowns, at))
    if not below or not all(map(math.isfinite, (*above, *below))):
        raise ValueError("no value")
    while len(above) > 1 < len(below) and not above[0] and not below[0]:
        above, below = above[1:], below[1:]
    if len(below) == 1 or len(above) < 2:
        return above
    from numpy.polynomial import polynomial

    roots, poles = list(polynomial.polyroots(above)), polynomial.polyroots(below)
    for pole in poles:
        if roots and abs((near := min(roots, key=lambda x: abs(x - pole))) - pole) < 1e-5 * abs(
            pole
        ):
            roots.remove(near)
    if len(roots) == len(above) - 1:
        return above
    left = polynomial.polyfromroots(roots).real
    return [float(x) if power % 2 == 0 else 0.0 for power, x in enumerate(left)]


def _has_roots_of(given: Polynomial, true: Polynomial, tolerance: float) -> bool:
    if len(given) < 2 or len(true) < 2 or (not given[0] and true[0]):
        return False
    # A rigid-body root may be kept or divided out.
    given, true = (each[next(i for i, x in enumerate(each) if x) :] for each in (given, true))
    if len(given) == len(true):
        return is_multiple(given, true, tolerance)
    if len(given) < 2 or len(true) < 2:
        return False
    from numpy.polynomial import polynomial

    # A repeated root may be written once, and the negative of a frequency left out.
    ours, theirs = (polynomial.polyroots(each) ** 2 for each in (true, given))
    return all(
        min(abs(root - other) for other in others) <= 2 * tolerance * abs(root)
        for roots, others in ((ours, theirs), (theirs, ours))
        for root in roots
    )
