"""Mass and stiffness matrices of the usual lumped systems, ready for `two_dof` or `modal`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from eigensheet.solver import GRAVITY, equivalent, sections
from eigensheet.solver._checks import all_positive, count, not_empty, not_negative, positive

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]


@dataclass(frozen=True, slots=True)
class System:
    """The matrices of M ẍ + C ẋ + K x = 0, as tuples of rows. With no damping, C is empty."""

    mass: Matrix
    stiffness: Matrix
    damping: Matrix = ()


def one_coordinate(inertia: float, stiffness: float, damping: float = 0.0) -> System:
    """The system m ẍ + c ẋ + k x = 0."""
    return System(((inertia,),), ((stiffness,),), ((damping,),))


def diagonal(values: Sequence[float]) -> Matrix:
    """A diagonal matrix."""
    zeros = (0.0,) * len(values)
    return tuple((*zeros[:i], float(value), *zeros[i + 1 :]) for i, value in enumerate(values))


def network(
    masses: Sequence[float], springs: Iterable[tuple[int | None, int | None, float]]
) -> System:
    """Masses joined in any way by springs (one end, other end, stiffness).

    An end is the index of a mass, from 0, or None for the ground.
    """
    not_empty(masses=masses)
    all_positive(masses=masses)
    rows = [[0.0] * len(masses) for _ in masses]
    for first, second, stiffness in springs:
        not_negative(stiffness=stiffness)
        for end, other in ((first, second), (second, first)):
            if not (end is None or 0 <= end < len(masses)):
                raise ValueError(f"a spring ends on mass {end}, which does not exist")
            if end is not None:
                rows[end][end] += stiffness
                if other is not None and 0 <= other < len(masses):
                    rows[end][other] -= stiffness
    return System(diagonal(masses), tuple(map(tuple, rows)))


def chain(masses: Sequence[float], stiffnesses: Sequence[float]) -> System:
    """Ground, k₁, m₁, k₂, m₂ and so on. One more spring ties the last mass to a second wall.

    >>> chain([2, 1], [30, 10]).stiffness
    ((40.0, -10.0), (-10.0, 10.0))
    """
    if len(stiffnesses) != len(masses) + 1:
        count(len(masses), stiffnesses=stiffnesses)
    ends = [None, *range(len(masses)), None]
    return network(masses, [(ends[i], ends[i + 1], k) for i, k in enumerate(stiffnesses)])


def free_chain(masses: Sequence[float], stiffnesses: Sequence[float]) -> System:
    """m₁, k₁, m₂ and so on, with nothing tied to the ground."""
    not_empty(masses=masses)
    count(len(masses) - 1, stiffnesses=stiffnesses)
    return chain(masses, [0.0, *stiffnesses])


def ring(mass: float, ground_stiffness: float, coupling_stiffness: float, size: int = 3) -> System:
    """Equal masses in a ring, each tied to the ground and to both its neighbours."""
    if size < 3:
        raise ValueError(f"a ring needs at least 3 masses, not {size}")
    grounded = [(None, i, ground_stiffness) for i in range(size)]
    coupled = [(i, (i + 1) % size, coupling_stiffness) for i in range(size)]
    return network([mass] * size, [*grounded, *coupled])


def branched(masses: Sequence[float], stiffnesses: Sequence[float]) -> System:
    """m₁ on k₁ to the ground; every other mass hangs from m₁ by its own spring."""
    count(len(masses), stiffnesses=stiffnesses)
    return network(masses, [(0 if i else None, i, k) for i, k in enumerate(stiffnesses)])


def bounce_pitch(
    mass: float, gyration: float, stiffnesses: Sequence[float], distances: Sequence[float]
) -> System:
    """A rigid body on two springs, at distances a and b either side of its centre of mass.

    The coordinates are that centre's displacement x and the pitch θ; the springs move by x − aθ
    and x + bθ. The coupling term k₂b − k₁a is exactly 0.0 when the two balance.
    """
    count(2, stiffnesses=stiffnesses, distances=distances)
    positive(mass=mass, radius_of_gyration=gyration)
    all_positive(distances=distances)
    (k1, k2), (a, b) = stiffnesses, distances
    bounce = equivalent.parallel_stiffness(stiffnesses)
    pitch = equivalent.lever_stiffness(k1, a) + equivalent.lever_stiffness(k2, b)
    coupling = k2 * b - k1 * a
    if abs(coupling) < 1e-12 * k1 * a:
        coupling = 0.0
    inertia = sections.inertia_from_gyration(mass, gyration)
    return System(diagonal([mass, inertia]), ((bounce, coupling), (coupling, pitch)))


def cart_pendulum(
    cart_mass: float, bob_mass: float, stiffness: float, length: float, gravity: float = GRAVITY
) -> System:
    """A simple pendulum on a sprung cart. The coordinates are the cart's travel and the swing."""
    positive(cart_mass=cart_mass, bob_mass=bob_mass, length=length)
    not_negative(stiffness=stiffness)
    coupling = bob_mass * length
    inertia = sections.inertia_from_gyration(bob_mass, length)
    return System(
        ((cart_mass + bob_mass, coupling), (coupling, inertia)),
        diagonal([stiffness, equivalent.gravity_stiffness(bob_mass, length, gravity)]),
    )


def cylinder_and_mass(cylinder_mass: float, mass: float, stiffnesses: Sequence[float]) -> System:
    """Ground, k₁, a cord over a solid cylinder on a fixed axle, k₂, a hanging mass.

    The coordinates are the travel of the cylinder's rim and of the mass, so the radius cancels.
    """
    count(2, stiffnesses=stiffnesses)
    rim = equivalent.rim_mass(sections.disc_inertia(cylinder_mass, diameter=2.0), radius=1.0)
    return chain([rim, mass], stiffnesses)


def chain_flexibility(stiffnesses: Sequence[float]) -> Matrix:
    """Influence coefficients of a chain with a free end: aᵢⱼ = Σ1/k up to the nearer mass.

    >>> chain_flexibility([2, 1])
    ((0.5, 0.5), (0.5, 1.5))
    """
    not_empty(stiffnesses=stiffnesses)
    all_positive(stiffnesses=stiffnesses)
    totals = list(accumulate(1 / stiffness for stiffness in stiffnesses))
    return tuple(tuple(min(row, column) for column in totals) for row in totals)


def centrifugal_pendulum(mass: float, radius: float, length: float, speed: float) -> System:
    """A simple pendulum pivoted at a radius on a steadily turning wheel: RΩ² stands in for g."""
    return one_coordinate(
        sections.inertia_from_gyration(mass, length),
        equivalent.gravity_stiffness(mass, length, radius * speed**2),
    )


def coupled_pendulums(
    mass: float, length: float, stiffness: float, spring_distance: float, gravity: float = GRAVITY
) -> System:
    """Two equal simple pendulums, joined by a spring below their pivots. Coordinates: swings."""
    positive(length=length)
    inertia = sections.inertia_from_gyration(mass, length)
    own = equivalent.gravity_stiffness(mass, length, gravity)
    return chain([inertia] * 2, [own, equivalent.lever_stiffness(stiffness, spring_distance), own])


def double_pendulum(
    masses: Sequence[float], lengths: Sequence[float], gravity: float = GRAVITY
) -> System:
    """One simple pendulum hung from another. Both swings are measured from the vertical."""
    count(2, masses=masses, lengths=lengths)
    all_positive(masses=masses, lengths=lengths)
    carried = masses[0] + masses[1], masses[1]
    upper, lower = map(sections.inertia_from_gyration, carried, lengths)
    coupling = masses[1] * lengths[0] * lengths[1]
    restoring = [equivalent.gravity_stiffness(carried[i], lengths[i], gravity) for i in (0, 1)]
    return System(((upper, coupling), (coupling, lower)), diagonal(restoring))
