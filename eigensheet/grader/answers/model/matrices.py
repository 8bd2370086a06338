"""A matrix is right if every entry is."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.formulas.dimensions import dimension_of, in_words, is_sound
from eigensheet.formulas.parser import LONGEST_FORMULA, grid_readings, readings, tidied
from eigensheet.formulas.reading import settled
from eigensheet.formulas.tree import (
    NO_VALUE,
    ONE,
    Grid,
    Node,
    Point,
    Quotient,
    is_zero,
    multiplied,
    value_of,
)
from eigensheet.formulas.writing import Writer, numeral
from eigensheet.grader.answers.base import NEARLY, Form, Input, Opening
from eigensheet.grader.answers.model import faulty_terms
from eigensheet.grader.answers.model.faulty_terms import Suspect, Table
from eigensheet.grader.answers.model.symbolic import (
    CORRECT,
    FOLLOWS,
    NEAR_MISS,
    THIS_SHEET_ONLY,
    Finding,
    SymbolicType,
    agree,
    holds_as_tied,
    in_maths,
    is_in_numbers,
    is_multiple,
    symbols_or_numbers,
)
from eigensheet.grader.marks import Status
from eigensheet.grader.own_model import OwnModel
from eigensheet.grader.reading.numbers import read
from eigensheet.problems.modelling.keys import MatrixKey
from eigensheet.problems.modelling.system import values_of
from eigensheet.problems.parts import Part
from eigensheet.units import Unit

_DIAGONAL = re.compile(r"(?i)diag[\s\x00]*(?=[(\[{])")
_OPENING = re.compile(r"(?i)(?:array|matrix)?[(\[{]")
_MEASURED = re.compile(
    r"[-+]?[\d.]+(?:[eE][-+]?\d+|\s*\*\s*10\^\S+)?\s*(?:k?N|kg|lb|slug|t\b|MN).*"
)
_LETTERS = {"mass": "M", "damping": "C", "stiffness": "K"}
_HINTS = (
    "Write the equations in the order of the coordinates, with every term on the left.",
    "Entry (i, j) is the coefficient, in equation i, of coordinate j or its derivative. If the "
    "matrix is not symmetric, scale an equation until it is.",
)


class Matrix(SymbolicType[MatrixKey, Grid]):
    name = "a matrix"

    @property
    def input(self) -> Input:
        size = self.key.model.symbolic.size
        return Input(Form.GRID, size, LONGEST_FORMULA, ("",) * size, ("",) * size)

    def parse(self, typed: str, decimal_mark: str | None) -> Sequence[Grid]:
        vocabulary, size = self.key.model.symbolic.constants, self.key.model.symbolic.size
        text = tidied(typed).rpartition("=")[2].strip()
        before, cells, after = _pieces(grids.with_matlab_factor(text), size)
        cells = [
            [_in_base_units(cell, self.key.unit(i, j), decimal_mark) for j, cell in enumerate(row)]
            for i, row in enumerate(cells)
        ]
        found = [
            tuple(tuple(_scaled(entry, factor) for entry in row) for row in grid)
            for grid in grid_readings(cells, vocabulary, decimal_mark)
            for factor in self._factors(before, after, grid, decimal_mark)
        ]
        return settled(found, self._with_dimensions, vocabulary)

    def _with_dimensions(self, grid: Grid) -> Iterator[tuple[Node, float]]:
        for i, row in enumerate(grid):
            for j, entry in enumerate(row):
                yield entry, dimension_of(self.key.unit(i, j))

    def _factors(self, before: str, after: str, grid: Grid, mark: str | None) -> list[Node]:
        """What stands outside the brackets: factors, and after them perhaps a unit."""
        symbolic = self.key.model.symbolic
        before, after = before.strip(" *\x00"), after.strip(" *\x00").removeprefix("in ")
        before = {"": "1", "-": "-1"}.get(before, before)
        size, base = symbolic.size, self.key.unit(0, 0)
        is_uniform = all(self.key.unit(i, i) == base for i in range(size))
        if after and not any(entry.names() for row in grid for entry in row):
            with suppress(AnswerError):
                lead = "" if after[0].isdigit() else "1 "
                measured = read(lead + grids.unwrapped(after), base)
                if measured.unit_text and is_uniform:
                    after = repr(base.from_si(measured.value))
        joined = f"({before}){'' if after.startswith('/') else '*'}{after}" if after else before
        return readings(joined, symbolic.constants, mark)

    def written(self, reading: Grid, write: Writer) -> str:
        return write.matrix(reading)

    def compare(self, reading: Grid, tolerance: float, own: OwnModel) -> Finding:
        model, places = self.key.model, list(product(range(len(reading)), range(len(reading))))
        faults = [p for p in places if not self._is_right(reading[p[0]][p[1]], *p, tolerance)]
        if not faults:
            return CORRECT
        given = [value_of(entry, model.at) for row in reading for entry in row]
        true = [x for row in values_of(self.key.grid, model.at) for x in row]
        if not agree(given, true, tolerance) and not all(right for _, right in own.equations):
            rows = getattr(own.from_equations(), self.key.matrix)
            if agree(given, [x for row in rows for x in row], tolerance):
                return FOLLOWS
        if found := self._with_scaled_rows(reading, tolerance, own):
            return found
        finding = self._fault(reading, *faults[0], tolerance)
        others = [f"({i + 1}, {j + 1})" for i, j in faults[1:]]
        if others:
            finding = replace(
                finding, feedback=f"{finding.feedback} Check {', '.join(others)} too."
            )
        if agree(given, true, NEAR_MISS * tolerance):
            is_general = agree(given, true, tolerance)
            return replace(finding, doubt=THIS_SHEET_ONLY.doubt if is_general else NEARLY)
        return finding

    def carry(self, reading: Grid, is_right: bool, own: OwnModel) -> None:
        if not is_right:
            with suppress(*NO_VALUE):
                rows = values_of(reading, self.key.model.at)
                if all(math.isfinite(x) for row in rows for x in row):
                    own.matrices[self.key.matrix] = rows

    def hints(self, asked: Sequence[Part], opening: Opening) -> Sequence[str]:
        return _HINTS

    def prompt(self) -> str:
        matrix, coordinates = self.key.matrix, self.key.model.symbolic.coordinates
        return (
            f"The {matrix} matrix ${_LETTERS[matrix]}$ for the coordinates "
            f"{in_maths(*coordinates)}, in the symmetric form that Lagrange's equations give."
        )

    def working(self) -> str:
        key = self.key
        what = {"mass": "accelerations", "damping": "velocities"}.get(key.matrix, "displacements")
        return (
            f"Each row holds one equation's coefficients of the {what}.\n\n"
            f"$$ {_LETTERS[key.matrix]} = {key.latex} = {key.in_numbers} $$"
        )

    def typing_tips(self) -> Sequence[str]:
        return ["`[1, 2; 3, 4]` for a matrix"]

    def what_to_use(self) -> str:
        return symbols_or_numbers(self.variant)

    def _with_scaled_rows(self, reading: Grid, tolerance: float, own: OwnModel) -> Finding | None:
        """Newton's laws give true equations whose rows may lack the factors for symmetry."""
        model = self.key.model
        given = [[value_of(entry, model.at) for entry in row] for row in reading]
        true = values_of(self.key.grid, model.at)
        for kind, rows in own.matrices.items():
            scales = _row_scales(rows, getattr(model.system, kind), tolerance)
            scaled = [s * x for s, row in zip(scales, true, strict=False) for x in row]
            if scales and agree((x for row in given for x in row), scaled, tolerance):
                return FOLLOWS
        if not (scales := _row_scales(given, true, tolerance)):
            return None
        rows_out = [str(i + 1) for i, x in enumerate(scales) if abs(x - 1) > NEAR_MISS * tolerance]
        which = f"Row{'s' * (len(rows_out) > 1)} {' and '.join(rows_out)}"
        feedback = (
            f"{which} would be right if scaled. Multiply the whole of that equation by the "
            "factor that makes the matrices symmetric."
        )
        return Finding(Status.WRONG, feedback, "row_not_scaled")

    def _points(self, entry: Node, i: int, j: int) -> Sequence[dict[str, float]]:
        model, wanted = self.key.model, dimension_of(self.key.unit(i, j))
        if is_in_numbers(entry, model.symbolic.constants, wanted):
            return [model.at]
        return model.symbolic.space.points

    def _is_right(self, entry: Node, i: int, j: int, tolerance: float) -> bool:
        true = self.key.grid[i][j]
        points = [self.key.model.at] if is_zero(entry) else self._points(entry, i, j)

        def holds_at(at: Point) -> bool:
            return agree([value_of(entry, at)], [true.value(at)], tolerance)

        return all(map(holds_at, points)) or holds_as_tied(self.key.model, holds_at)

    def _fault(self, reading: Grid, i: int, j: int, tolerance: float) -> Finding:
        symbolic, entry, true = self.key.model.symbolic, reading[i][j], self.key.grid[i][j]
        place = f"{'the coupling ' if i != j else ''}entry ({i + 1}, {j + 1})"
        if is_zero(true):
            return Finding(
                Status.WRONG, f"Check whether anything belongs in {place}.", "extra_term"
            )
        points, wanted = self._points(entry, i, j), dimension_of(self.key.unit(i, j))
        terms = symbolic.suspects(self.key.matrix, i, j)
        suspects = [
            Suspect(place, sorted(term.names()), [[term.value(at)] for at in points], term is true)
            for term in (true, *(terms if len(terms) > 1 else ()))
        ]
        found = faulty_terms.explanations(
            [[value_of(entry, at)] for at in points],
            [[true.value(at)] for at in points],
            points,
            suspects,
            tolerance if len(points) == 1 else 1e-3,
            is_scale_free=False,
        )
        unlike = ""
        if len(points) > 1 and not is_sound(entry, symbolic.constants.dimensions, wanted):
            unlike = (
                f"Entry ({i + 1}, {j + 1}) is not {in_words(wanted) or 'of the right dimensions'}."
            )
        return faulty_terms.wrong(found, unlike, f"Check {place}.")


def _row_scales(given: Table, true: Table, tolerance: float) -> list[float]:
    """Return each row's factor, if the true matrix has lost its symmetry by those alone."""
    if not all(is_multiple(*pair, tolerance) for pair in zip(given, true, strict=True)):
        return []
    pairs = (
        max(zip(*rows, strict=True), key=lambda e: abs(e[1]))
        for rows in zip(given, true, strict=True)
    )
    scales = [x / key for x, key in pairs]
    joined = ((i, j) for i, j in combinations(range(len(true)), 2) if true[i][j])
    is_unsymmetric = any(
        abs(scales[i] / scales[j] - 1) > 2 * NEAR_MISS * tolerance for i, j in joined
    )
    return scales if is_unsymmetric else []


def _pieces(text: str, size: int) -> tuple[str, list[list[str]], str]:
    """What stands before the matrix, its entries, and what stands after it."""
    if diagonal := _DIAGONAL.search(text):
        end = grids.closing(text, diagonal.end())
        entries = grids.vector(text[diagonal.end() : end + 1], size)
        cells = [[entries[i] if i == j else "0" for j in range(size)] for i in range(size)]
        return text[: diagonal.start()], cells, text[end + 1 :]
    end = -1
    for opening in _OPENING.finditer(text):
        if opening.start() > end:
            end = grids.closing(text, opening.end() - 1)
            with suppress(AnswerError):
                cells = grids.square(text[opening.start() : end + 1], size)
                return text[: opening.start()], cells, text[end + 1 :]
    return "", grids.square(text, size), ""


def _in_base_units(cell: str, base: Unit, mark: str | None) -> str:
    """An entry such as 4 kN/m, as a bare number."""
    if _MEASURED.fullmatch(cell):
        with suppress(AnswerError):
            return f"{base.from_si(read(cell, base, decimal_mark=mark).value):.12g}"
    return cell


def _scaled(entry: Node, factor: Node) -> Node:
    if factor == ONE or is_zero(entry):
        return entry
    if not factor.names() and not entry.names() and not math.isnan(x := value_of(factor, {})):
        return numeral(x * y, 9) if math.isfinite(x * (y := value_of(entry, {}))) else entry
    if isinstance(factor, Quotient):
        return Quotient(multiplied([factor.above, entry]), factor.below)
    return multiplied([factor, entry])
