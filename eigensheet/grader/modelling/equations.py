"""Equations of motion. One is right if it is a mixture of the true ones, and a new one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from eigensheet.formulas.algebra import CONSTANT, NotLinear, linear_form
from eigensheet.formulas.reading import Equation, equation_readings
from eigensheet.formulas.tree import NO_VALUE, Node, Point, terms_of
from eigensheet.formulas.writing import Writer, as_text_name
from eigensheet.grader.marks import Status
from eigensheet.grader.modelling import faulty_terms
from eigensheet.grader.modelling.faulty_terms import Explanation, Suspect, Table
from eigensheet.grader.modelling.kind import (
    CORRECT,
    NEAR_MISS,
    NEARLY,
    THIS_SHEET_ONLY,
    Finding,
    Kind,
    is_in_numbers,
    is_multiple,
)
from eigensheet.grader.modelling.own_model import OwnModel
from eigensheet.problems.modelling.keys import EquationKey

_EXACT = 1e-9
_NOT_LINEAR = Finding(
    Status.WRONG,
    "This is not linear in the coordinates and their derivatives. Take the motions to be small.",
    "not_linear",
    "is not linear as it is written, and was marked wrong",
)
_NO_VALUE = Finding(Status.WRONG, "This has no value: it divides by zero, or the like.")
_EMPTY = Finding(Status.WRONG, "This says nothing about the motion.")
_REPEATED = Finding(
    Status.WRONG, "This is true, but says nothing that your earlier equations do not.", "repeated"
)


class EquationOfMotion(Kind[EquationKey, Equation]):
    def read(self, typed: str, decimal_mark: str | None) -> Sequence[Equation]:
        return equation_readings(typed, self.key.model.symbolic.of_motion, decimal_mark)

    def show(self, reading: Equation, write: Writer) -> str:
        return reading.written(write)

    def judge(self, reading: Equation, tolerance: float, own: OwnModel) -> Finding:
        model, symbolic = self.key.model, self.key.model.symbolic
        residual = reading.residual
        in_numbers = is_in_numbers(residual, symbolic.of_motion)
        points = () if in_numbers else symbolic.space.points
        try:
            form = linear_form(residual, symbolic.variables)
            on_sheet = symbolic.coefficients(form, model.at)
            rows = [symbolic.coefficients(form, at) for at in points]
        except NotLinear:
            return _NOT_LINEAR
        except NO_VALUE:
            return _NO_VALUE
        if not all(math.isfinite(x) for row in (on_sheet, *rows) for x in row):
            return _NO_VALUE
        if not any(on_sheet[:-2]):
            return _EMPTY
        mixture = _mixture(on_sheet, model.table, tolerance)
        if mixture and (in_numbers or self._holds(rows, tolerance)):
            return CORRECT if self._is_new(mixture, own) else _REPEATED
        unlike = faulty_terms.unlike_terms([reading.left, reading.right], symbolic.of_motion)
        found = (
            self._explained([on_sheet], [model.table], [model.at], tolerance)
            if in_numbers
            else self._explained(rows, symbolic.tables, points, 1e-3)
        )
        finding = faulty_terms.wrong(
            found,
            "" if in_numbers else unlike,
            "This does not follow from the system, and more than one of its terms is at fault.",
        )
        if mixture and not unlike:
            return replace(finding, doubt=THIS_SHEET_ONLY.doubt)
        is_near = in_numbers and _mixture(on_sheet, model.table, NEAR_MISS * tolerance)
        return replace(finding, doubt=NEARLY) if is_near else finding

    def carry(self, reading: Equation, is_right: bool, own: OwnModel) -> None:
        model = self.key.model
        if model.symbolic.size == 1 and is_right:
            return
        try:
            form = linear_form(reading.residual, model.symbolic.variables)
            row = model.symbolic.coefficients(form, model.at)
        except NO_VALUE:
            return
        mixture = _mixture(row, model.table, 3 * self.key.tolerance)
        if is_right:
            exact = _mixture(row, model.table, _EXACT)
            own.mixtures.append((exact or mixture or [], bool(exact)))
        if is_right or (any(row[:-2]) and not mixture and all(map(math.isfinite, row))):
            own.equations.append((row, is_right))

    def _holds(self, rows: Table, tolerance: float) -> bool:
        """At every test point. A term that the sheet's data make vanish may be left out."""
        tables, on_sheet = self.key.model.symbolic.tables, self.key.model.table

        def blanked(table: Table) -> Table:
            pairs = zip(table, on_sheet, strict=True)
            return [[x if kept else 0.0 for x, kept in zip(*p, strict=True)] for p in pairs]

        return any(
            all(_mixture(r, view(table), tolerance) for r, table in zip(rows, tables, strict=True))
            for view in (list, blanked)
        )

    def _is_new(self, mixture: list[float], own: OwnModel) -> bool:
        """Whether it lies clear of the earlier right equations, by more than rounding."""
        masses = self.key.model.system.mass
        basis: list[list[float]] = []
        is_exact = all(exact for _, exact in own.mixtures)
        for shares in (*(each for each, _ in own.mixtures if each), mixture):
            rest = [x * math.sqrt(masses[i][i]) for i, x in enumerate(shares)]
            size = math.hypot(*rest)
            for earlier in basis:
                along = sum(a * b for a, b in zip(rest, earlier, strict=True))
                rest = [a - along * b for a, b in zip(rest, earlier, strict=True)]
            if (left := math.hypot(*rest)) < (0.01 if is_exact else 0.02) * size:
                return False
            basis.append([x / left for x in rest])
        return True

    def _explained(
        self, rows: Table, tables: Sequence[Table], points: Sequence[Point], tolerance: float
    ) -> Iterator[Explanation]:
        size = self.key.model.symbolic.size
        for index in sorted(range(size), key=lambda index: index != self.key.row):
            key = [table[index] for table in tables]
            is_other = index != self.key.row
            suspects = self._suspects(index, points)
            for each in faulty_terms.explanations(rows, key, points, suspects, tolerance, True):
                yield replace(each, rank=(*each.rank[:2], is_other, each.rank[2]))
            extra = [j for j, x in enumerate(rows[0]) if x and not key[0][j]]
            if extra and (len(extra) == 1 or extra[0] == len(key[0]) - 2):
                less = [[0.0 if j in extra else x for j, x in enumerate(row)] for row in rows]
                if all(is_multiple(*pair, tolerance) for pair in zip(less, key, strict=True)):
                    yield Explanation((0, False, is_other, 0), "extra_term", self._extra(extra[0]))

    def _extra(self, column: int) -> str:
        variables = self.key.model.symbolic.variables
        if column < len(variables):
            return f"No term in {as_text_name(variables[column])} belongs in this equation."
        return "One term does not belong. Motion is measured from rest, where steady loads balance."

    def _suspects(self, index: int, points: Sequence[Point]) -> Iterator[Suspect]:
        """Whole coefficients, then single terms, then an element that enters several."""
        symbolic = self.key.model.symbolic
        form = symbolic.forms[index]

        def share(terms: dict[str, Node]) -> Table:
            return [symbolic.coefficients(terms, at) for at in points]

        def symbols(*terms: Node) -> list[str]:
            held = set().union(*(term.names() for term in terms))
            return [name for name in symbolic.space.dimensions if name in held]

        # Inertia comes last, since a stiffness is more often the one at fault.
        names = sorted(form, key=lambda name: name.count("'"))
        singles = [(name, term) for name in names for term in terms_of(form[name])]
        for name in names:
            yield Suspect(
                self._place(name, index), symbols(form[name]), share({name: form[name]}), True
            )
        for name, term in singles:
            if term is not form[name]:
                yield Suspect(self._place(name, index), symbols(term), share({name: term}), False)
        for (name, term), (other, partner) in combinations(singles, 2):
            if name != other and (common := [n for n in symbols(term) if n in symbols(partner)]):
                place = f"the term with {as_text_name(common[0])}"
                yield Suspect(place, common, share({name: term, other: partner}), True)

    def _place(self, variable: str, index: int) -> str:
        coordinates = self.key.model.symbolic.coordinates
        if variable == CONSTANT:
            return "the forcing term"
        is_coupling = (
            variable.rstrip("'") in coordinates and variable.rstrip("'") != coordinates[index]
        )
        return f"the {'coupling ' if is_coupling else ''}term in {as_text_name(variable)}"


def _mixture(row: Sequence[float], table: Table, tolerance: float) -> list[float] | None:
    """How much of each true equation makes this one, if any mixture of them does."""
    for index, true in enumerate(table):
        if is_multiple(row, true, tolerance):
            return [float(place == index) for place in range(len(table))]
    if len(table) == 1:
        return None
    import numpy as np

    given, rows = np.array(row), np.array(table)
    used = np.abs(rows).max(axis=0) > 0
    if given[~used].any() or not given.any():
        return None
    given, rows = given[used], rows[:, used]
    rows = rows / (scales := np.abs(rows).max(axis=0))
    given = given / scales
    # Each coefficient may be out by a share of itself, and one that is absent by nothing.
    weights = 1 / np.where(given == 0, 1e-6 * np.abs(given[given != 0]).min(), np.abs(given))
    with np.errstate(all="ignore"):
        if not np.isfinite(design := (rows * weights).T).all():
            return None
        shares = np.linalg.lstsq(design, given * weights, rcond=None)[0]
        fits = np.abs(design @ shares - given * weights).max() <= max(tolerance, 1e-8)
    return [float(share) for share in shares] if fits else None
