"""Natural frequencies and mode shapes of any undamped system M ẍ + K x = 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import isfinite, sqrt
from sys import float_info
from typing import TYPE_CHECKING

from eigensheet.solver._checks import not_empty, square
from eigensheet.solver.systems import Matrix, System, Vector

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# Relative differences below this are put down to rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True, slots=True)
class Modes:
    """Frequencies from the lowest, and a shape for each with its first moving coordinate at 1."""

    frequencies: Vector
    shapes: tuple[Vector, ...]


def modes(system: System) -> Modes:
    """Every mode, by SciPy's `eigh`. M must be positive definite, and both matrices symmetric.

    A rigid-body frequency is exactly 0.0. Repeated frequencies are exactly equal, and their
    shapes are orthogonal through M and do not depend on the machine.

    >>> from eigensheet.solver.systems import ring
    >>> [round(frequency, 9) for frequency in modes(ring(1, 1, 1)).frequencies]
    [1.0, 2.0, 2.0]
    """
    import numpy as np
    from scipy.linalg import eigh

    not_empty(masses=system.mass)
    square(len(system.mass), mass=system.mass, stiffness=system.stiffness)
    _check_symmetric("mass", system.mass)
    _check_symmetric("stiffness", system.stiffness)
    stiffness = np.array(system.stiffness, dtype=float)
    try:
        values, vectors = eigh(stiffness, np.array(system.mass, dtype=float), check_finite=False)
    except np.linalg.LinAlgError as error:
        raise ValueError(
            "the mass matrix must be positive definite: every motion must move some mass"
        ) from error

    roots: list[float] = values.tolist()
    if roots[0] <= 1e-6 * roots[-1]:
        rigid = _count_rigid_modes(stiffness)
        if min(roots[rigid:], default=1.0) <= 0:
            raise ValueError("the frequencies are too far apart to find the lowest")
        roots[:rigid] = [0.0] * rigid

    start = 0
    for end in range(1, len(roots) + 1):
        if end == len(roots) or roots[end] - roots[start] > _ROUNDING * roots[end]:
            if end - start > 1:
                roots[start:end] = [roots[start]] * (end - start)
                vectors[:, start:end] = _settle_basis(vectors[:, start:end])
            start = end
    return Modes(tuple(map(sqrt, roots)), tuple(map(scaled_shape, vectors.T.tolist())))


def scaled_shape(shape: Sequence[float]) -> Vector:
    """A shape scaled so that its first moving coordinate is 1."""
    noise = _ROUNDING * max(map(abs, shape), default=0.0)
    reference = next((entry for entry in shape if abs(entry) > noise), None)
    if reference is None:
        raise ValueError("a mode shape cannot be zero everywhere")
    return tuple(entry / reference if abs(entry) > noise else 0.0 for entry in shape)


def characteristic_polynomial(system: System) -> Vector:
    """Coefficients of det(λM − K) = 0 in λ = ω², from the highest power, the first being 1."""
    coefficients = [1.0]
    for frequency in modes(system).frequencies:
        pairs = zip([*coefficients, 0.0], [0.0, *coefficients], strict=True)
        coefficients = [own - frequency**2 * higher for own, higher in pairs]
    return tuple(coefficients)


def _check_symmetric(name: str, matrix: Matrix) -> None:
    indices = range(len(matrix))
    if not all(isfinite(matrix[i][j]) for i, j in product(indices, indices)):
        raise ValueError(f"the {name} matrix holds a value that is not a finite number")
    for i, j in combinations(indices, 2):
        if abs(matrix[i][j] - matrix[j][i]) > _ROUNDING * sqrt(abs(matrix[i][i] * matrix[j][j])):
            raise ValueError(f"the {name} matrix must be symmetric")


def _count_rigid_modes(stiffness: NDArray[np.float64]) -> int:
    """The motions that strain no spring.

    K is scaled to a unit diagonal first, so that a soft spring is not taken for a missing one.
    """
    import numpy as np

    scale = np.sqrt(np.abs(stiffness.diagonal()))
    scale[scale == 0] = 1.0
    values = np.linalg.eigvalsh(stiffness / np.outer(scale, scale))
    noise = 8 * len(values) * float_info.epsilon * abs(values[-1])
    if values[0] < -noise:
        raise ValueError("the system is statically unstable: some motion has negative stiffness")
    return int(np.count_nonzero(values <= noise))


def _settle_basis(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    """Any mix of a repeated root's shapes is a mode. Choose the mix that is lower triangular."""
    import numpy as np

    noise = _ROUNDING * np.abs(vectors).max()
    remaining, settled = vectors, []
    for _ in range(vectors.shape[1]):
        sizes = np.linalg.norm(remaining, axis=1)
        first = int(np.argmax(sizes > noise))
        direction = remaining[first] / sizes[first]
        shape = remaining @ direction
        remaining = remaining - np.outer(shape, direction)
        settled.append(np.where(np.abs(shape) > noise, shape, 0.0))
    return np.column_stack(settled)
