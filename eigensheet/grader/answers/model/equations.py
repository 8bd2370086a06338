"""Equations of motion. One is right if it is a mixture of the true ones, and a new one."""

import math
from collections.abc import Sequence
from dataclasses import replace

from eigensheet.formulas.algebra import NotLinear, linear_form
from eigensheet.formulas.reading import Equation, equation_readings
from eigensheet.formulas.tree import NO_VALUE, Point
from eigensheet.formulas.writing import Writer
from eigensheet.grader.answers.base import NEARLY, Opening
from eigensheet.grader.answers.model import faulty_terms
from eigensheet.grader.answers.model.equation_faults import Form, explained
from eigensheet.grader.answers.model.faulty_terms import Table
from eigensheet.grader.answers.model.symbolic import (
    CORRECT,
    NEAR_MISS,
    THIS_SHEET_ONLY,
    Finding,
    SymbolicType,
    holds_a_measurement,
    holds_as_tied,
    in_maths,
    is_in_numbers,
    is_multiple,
    symbols_or_numbers,
)
from eigensheet.grader.marks import Status
from eigensheet.grader.own_model import OwnModel
from eigensheet.problems.modelling.keys import EquationKey
from eigensheet.problems.parts import Part

_APART = 0.02  # radians between an equation and the earlier ones, beyond any rounding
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
_COUNTS = ("one", "two", "three", "four", "five", "six")
_HINTS = (
    "Displace every coordinate a little, the positive way, and draw each body with all the "
    "forces on it. Or write the kinetic and potential energies, and use Lagrange's equations.",
    "A spring or a damper acts through the difference between its two ends, and on both of "
    "them. About a pivot, a distance enters twice: in the stretch, and in the moment's arm.",
    "Check that every term has the same dimensions, and that with the terms on one side a "
    "body's own inertia and its springs have the same sign.",
)


class EquationOfMotion(SymbolicType[EquationKey, Equation]):
    name = "an equation"

    def parse(self, typed: str, decimal_mark: str | None) -> Sequence[Equation]:
        return equation_readings(typed, self.key.model.symbolic.of_motion, decimal_mark)

    def written(self, reading: Equation, write: Writer) -> str:
        return reading.written(write)

    def compare(self, reading: Equation, tolerance: float, own: OwnModel) -> Finding:
        model, symbolic = self.key.model, self.key.model.symbolic
        residual = reading.residual
        in_numbers = is_in_numbers(residual, symbolic.of_motion)
        try:
            form = linear_form(residual, symbolic.variables)
            on_sheet = symbolic.coefficients(form, model.at)
            mixture = _mixture(on_sheet, model.table, tolerance)
            # Once it is wrong, a bare 2 or 3/2 is taken for a factor and not for a mass.
            in_numbers = in_numbers and (bool(mixture) or holds_a_measurement(residual, symbolic))
            points = [model.at] if in_numbers else symbolic.space.points
            rows = [symbolic.coefficients(form, at) for at in points]
        except NotLinear:
            return _NOT_LINEAR
        except NO_VALUE:
            return _NO_VALUE
        if not all(math.isfinite(x) for row in (on_sheet, *rows) for x in row):
            return _NO_VALUE
        if not any(on_sheet[:-2]):
            return _EMPTY
        is_true = in_numbers or self._holds(rows, tolerance)
        is_true = is_true or (bool(mixture) and self._holds_as_tied(form, tolerance))
        unlike = ""
        if not is_true:
            unlike = faulty_terms.unlike_terms([reading.left, reading.right], symbolic.of_motion)
        if mixture and (is_true or (not unlike and holds_a_measurement(residual, symbolic))):
            return CORRECT if self._is_new(mixture, own) else _REPEATED
        finding = faulty_terms.wrong(
            explained(symbolic, self.key.row, rows, points, tolerance if in_numbers else 1e-3),
            unlike,
            "This does not follow from the system, and more than one of its terms is at fault.",
        )
        if mixture:
            return replace(finding, doubt=THIS_SHEET_ONLY.doubt)
        is_near = in_numbers and _mixture(on_sheet, model.table, NEAR_MISS * tolerance)
        return replace(finding, doubt=NEARLY) if is_near else finding

    def carry(self, reading: Equation, is_right: bool, own: OwnModel) -> None:
        model = self.key.model
        if is_right and model.symbolic.size == 1:
            return
        try:
            form = linear_form(reading.residual, model.symbolic.variables)
            row = model.symbolic.coefficients(form, model.at)
        except NO_VALUE:
            return
        mixture = _mixture(row, model.table, NEAR_MISS * self.key.tolerance)
        if is_right and mixture:
            own.mixtures.append(mixture)
        if is_right or (any(row[:-2]) and not mixture and all(map(math.isfinite, row))):
            own.equations.append((row, is_right))

    def hints(self, asked: Sequence[Part], opening: Opening) -> Sequence[str]:
        return _HINTS

    def prompt(self) -> str:
        symbolic, row = self.key.model.symbolic, self.key.row
        if symbolic.size == 1:
            return f"The equation of motion in {in_maths(symbolic.coordinates[0])}."
        if row == 0:
            return f"One of the {_COUNTS[symbolic.size - 1]} equations of motion."
        earlier = "the first" if row == 1 else "the others"
        return f"A {faulty_terms.ORDINALS[row]} equation of motion, independent of {earlier}."

    def working(self) -> str:
        key, symbolic = self.key, self.key.model.symbolic
        lead = f"For {in_maths(symbolic.coordinates[key.row])}, in symbols and in numbers:"
        lead = lead if symbolic.size > 1 else "In symbols and in numbers:"
        return f"{lead}\n\n$$ {key.latex} $$\n\n$$ {key.in_numbers} $$"

    def typing_tips(self) -> Sequence[str]:
        acceleration = f"{self.key.model.symbolic.coordinates[0]}''"
        return [f"`{acceleration}` for {in_maths(acceleration)}"]

    def what_to_use(self) -> str:
        return symbols_or_numbers(self.variant)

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

    def _holds_as_tied(self, form: Form, tolerance: float) -> bool:
        """Wherever the symbols are related as the sheet says, as by critical damping."""
        symbolic = self.key.model.symbolic

        def holds_at(at: Point) -> bool:
            table = [symbolic.coefficients(each, at) for each in symbolic.forms]
            return bool(_mixture(symbolic.coefficients(form, at), table, tolerance))

        return holds_as_tied(self.key.model, holds_at)

    def _is_new(self, mixture: list[float], own: OwnModel) -> bool:
        """Whether it lies clear of the earlier right equations, by more than rounding."""
        masses = self.key.model.system.mass
        basis: list[list[float]] = []
        for shares in (*own.mixtures, mixture):
            rest = [x * math.sqrt(masses[i][i]) for i, x in enumerate(shares)]
            size = math.hypot(*rest)
            for earlier in basis:
                along = sum(a * b for a, b in zip(rest, earlier, strict=True))
                rest = [a - along * b for a, b in zip(rest, earlier, strict=True)]
            if (left := math.hypot(*rest)) < _APART * size:
                return False
            basis.append([x / left for x in rest])
        return True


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
    if given[~used].any() or not given.any() or not np.isfinite(given).all():
        return None
    given, rows = given[used], rows[:, used]
    with np.errstate(all="ignore"):
        scales = np.abs(rows).max(axis=0)
        rows, given = rows / scales, given / scales
        # Each coefficient may be out by a share of itself, and one that is absent by nothing.
        least = np.abs(given[given != 0]).min(initial=np.inf)
        weights = 1 / np.where(given == 0, 1e-6 * least, np.abs(given))
        if not np.isfinite(design := (rows * weights).T).all():
            return None
        shares = np.linalg.lstsq(design, given * weights, rcond=None)[0]
        fits = np.abs(design @ shares - given * weights).max() <= max(tolerance, 1e-8)
    return [float(share) for share in shares] if fits else None
