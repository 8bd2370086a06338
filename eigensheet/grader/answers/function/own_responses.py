"""The responses that follow from a student's own earlier answers."""

import cmath
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from eigensheet.grader.own_model import OwnModel
from eigensheet.problems.graph import NO_SOLUTION
from eigensheet.problems.modelling.system import INSTANTS
from eigensheet.solver import general, responses, systems
from eigensheet.solver.responses import Response, Term


def from_own_equation(true: Response, own: OwnModel) -> Iterator[Response]:
    """Solve each wrong equation of a system with one coordinate, from the true initial state."""
    for row, is_right in own.equations:
        if not is_right and own.model.symbolic.size == 1:
            with suppress(*NO_SOLUTION):
                yield _solved(true, row if row[0] > 0 else [-x for x in row], own.model.table[0])


def _solved(true: Response, row: Sequence[float], true_row: Sequence[float]) -> Response:
    def gain(of: Sequence[float], term: Term) -> complex:
        return _load(of, term.root) / responses.dynamic_stiffness(of[0], of[1], of[2], term.root)

    steady = [term for term in true.terms if term.is_steady]
    forced = Response(
        tuple(replace(t, amplitude=t.amplitude * gain(row, t) / gain(true_row, t)) for t in steady)
    )
    if len(steady) == len(true.terms):
        return forced
    system, start = systems.one_coordinate(row[0], row[2], row[1]), true.start
    state = true.displacement(start), true.velocity(start)
    frequency, damping_ratio = general.natural_frequency(system), general.damping_ratio(system)
    return responses.from_start(frequency, damping_ratio, *state, forced, start)


def _load(row: Sequence[float], root: complex) -> complex:
    """The complex amplitude of an equation's forcing, from a support or from two of its values."""
    if any(inputs := row[3:6][: len(row) - 5]):
        return responses.dynamic_stiffness(inputs[0], inputs[1], inputs[2], root)
    if not root:
        return row[-1]
    early, late = (cmath.exp(1j * angle) for angle in INSTANTS)
    return (row[-2] * late.conjugate() - row[-1] * early.conjugate()) / (early / late).imag / 1j
