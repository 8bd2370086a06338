"""Three degrees of freedom by the matrix method: det(λI − C) = λ³ − aλ² + bλ − c, with λ = ω².

C is M⁻¹K. The coefficients are returned term by term, with signs, as they are written by hand.
"""

from collections.abc import Sequence
from itertools import combinations
from math import acos, cos, sqrt

from eigensheet.solver._checks import all_positive, square
from eigensheet.solver.systems import Matrix, System, Vector, diagonal
from eigensheet.solver.two_dof import Quadratic

_ROUNDING = 1e-9


def stiffness_over_mass(system: System) -> Matrix:
    """C = M⁻¹K for lumped masses: each row of K over its own mass."""
    square(3, mass=system.mass, stiffness=system.stiffness)
    masses = [row[i] for i, row in enumerate(system.mass)]
    all_positive(masses=masses)
    if system.mass != diagonal(masses):
        raise ValueError("the mass matrix must be diagonal")
    return tuple(
        tuple(entry / mass for entry in row)
        for mass, row in zip(masses, system.stiffness, strict=True)
    )


def trace_terms(matrix: Sequence[Sequence[float]]) -> Vector:
    """The terms of a: the diagonal of C."""
    square(3, given=matrix)
    return tuple(matrix[i][i] for i in range(3))


def minor_terms(matrix: Sequence[Sequence[float]]) -> Vector:
    """The terms of b: CᵢᵢCⱼⱼ and −CᵢⱼCⱼᵢ for the pairs 12, 13 and 23."""
    square(3, given=matrix)
    return tuple(
        term
        for i, j in combinations(range(3), 2)
        for term in (matrix[i][i] * matrix[j][j], -matrix[i][j] * matrix[j][i])
    )


def determinant_terms(matrix: Sequence[Sequence[float]]) -> Vector:
    """The six terms of c = det C, expanded along the first row."""
    square(3, given=matrix)
    (c11, c12, c13), (c21, c22, c23), (c31, c32, c33) = matrix
    return (
        *(c11 * c22 * c33, -c11 * c23 * c32),
        *(-c12 * c21 * c33, c12 * c23 * c31),
        *(c13 * c21 * c32, -c13 * c22 * c31),
    )


def cubic_roots(a: float, b: float, c: float) -> Vector:
    """The three real roots of λ³ − aλ² + bλ − c = 0, from the lowest.

    >>> [round(root, 9) for root in cubic_roots(7, 14, 8)]
    [1.0, 2.0, 4.0]
    """
    all_positive(coefficients=(a, b))
    mean, spread = a / 3, (a**2 - 3 * b) / 9
    offset = mean**3 - mean * b / 2 + c / 2
    if not (spread > 0 and abs(offset) <= spread**1.5 * (1 + _ROUNDING)):
        raise ValueError("the cubic does not have three distinct real roots")
    highest = mean + 2 * sqrt(spread) * cos(acos(max(-1, min(1, offset / spread**1.5))) / 3)
    # Dividing out the highest root keeps the figures of one that is much smaller.
    product = c / highest
    return (*Quadratic(1.0, (product - b) / highest, product).roots, highest)


def ring_stiffnesses(ground_stiffness: float, coupling_stiffness: float) -> Vector:
    """The stiffness that each of three equal masses in a ring feels in each mode.

    It is k when they move together, and k + 3k_c in any motion whose displacements sum to zero.
    """
    all_positive(stiffnesses=(ground_stiffness, coupling_stiffness))
    opposed = ground_stiffness + 3 * coupling_stiffness
    return ground_stiffness, opposed, opposed
