"""Torsion of light shafts with one, two or three rotors, in the steps taken by hand.

`rigidity` is GJ. Positions are measured from the first rotor. `speed_ratio` is a geared shaft's
speed over the first shaft's. For longer systems, see `trains`.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from eigensheet.solver import oscillator, sections, two_dof
from eigensheet.solver._checks import all_positive, along, count, not_empty, not_negative, positive
from eigensheet.solver.two_dof import Quadratic


@dataclass(frozen=True, slots=True)
class Mode:
    """One way of twisting: each rotor's amplitude, the first being 1, and the real nodes."""

    frequency: float
    amplitudes: tuple[float, ...]
    nodes: tuple[float, ...]


def torsional_rigidity(shear_modulus: float, diameter: float, bore: float = 0.0) -> float:
    """Torsional rigidity of a round shaft: GJ."""
    return rigidity_of_section(shear_modulus, sections.polar_moment(diameter, bore))


def rigidity_of_section(shear_modulus: float, polar_moment: float) -> float:
    """The same from a polar moment that is already known."""
    positive(shear_modulus=shear_modulus, polar_moment=polar_moment)
    return shear_modulus * polar_moment


def stiffness(length: float, rigidity: float) -> float:
    """Torque per radian of twist: GJ/L."""
    positive(length=length, rigidity=rigidity)
    return rigidity / length


def frequency_from_node(inertia: float, distance: float, rigidity: float) -> float:
    """Frequency of an end rotor at this distance from a node or a wall: √(GJ/(Il))."""
    positive(inertia=inertia)
    return oscillator.natural_frequency(inertia, stiffness(distance, rigidity))


def node_distance(inertia: float, frequency: float, rigidity: float) -> float:
    """Distance from an end rotor to its node, real or virtual: GJ/(Iω²)."""
    positive(inertia=inertia, frequency=frequency, rigidity=rigidity)
    return rigidity / oscillator.stiffness_for_frequency(inertia, frequency)


def twist_ratio(node_distance: float, at: float) -> float:
    """Twist at a distance from an end rotor, over that rotor's: 1 − x/l."""
    positive(node_distance=node_distance)
    return 1 - at / node_distance


def two_rotor_node(inertias: Sequence[float], length: float) -> float:
    """The node of two free rotors on a uniform shaft: LI₂/(I₁ + I₂)."""
    count(2, inertias=inertias)
    all_positive(inertias=inertias)
    positive(length=length)
    return length * inertias[1] / (inertias[0] + inertias[1])


def two_rotor_mode(inertias: Sequence[float], length: float, rigidity: float) -> Mode:
    """The one twisting mode of two free rotors on a uniform shaft.

    >>> mode = two_rotor_mode([4, 2.5], 1.8, torsional_rigidity(80e9, 0.03))
    >>> round(mode.frequency, 2), round(mode.nodes[0], 3), mode.amplitudes
    (47.93, 0.692, (1.0, -1.6))
    """
    node = two_rotor_node(inertias, length)
    frequency = frequency_from_node(inertias[0], node, rigidity)
    return Mode(frequency, (1.0, two_dof.free_amplitude_ratio(inertias)), (node,))


def referred_inertia(inertia: float, speed_ratio: float) -> float:
    """An inertia on a geared shaft, referred to the first shaft: n²I."""
    not_negative(inertia=inertia)
    positive(speed_ratio=speed_ratio)
    return inertia * speed_ratio**2


def gear_pair_inertia(driver: float, driven: float, speed_ratio: float) -> float:
    """Two meshing gears as one rotor on the first shaft: I₁ + n²I₂."""
    not_negative(inertia=driver)
    return driver + referred_inertia(driven, speed_ratio)


def referred_length(
    length: float, diameter: float, reference_diameter: float, speed_ratio: float = 1.0
) -> float:
    """Length of the reference shaft that is as stiff as this piece: L(d₀/d)⁴/n²."""
    positive(length=length, diameter=diameter)
    positive(reference_diameter=reference_diameter, speed_ratio=speed_ratio)
    return length * (reference_diameter / diameter) ** 4 / speed_ratio**2


def equivalent_lengths(
    lengths: Sequence[float],
    diameters: Sequence[float],
    speed_ratios: Sequence[float] | None = None,
) -> tuple[float, ...]:
    """Each piece of a shaft at the first diameter. With gears, give every piece's speed ratio."""
    not_empty(lengths=lengths)
    ratios = [1.0] * len(lengths) if speed_ratios is None else speed_ratios
    count(len(lengths), diameters=diameters, speed_ratios=ratios)
    return tuple(
        referred_length(length, diameter, diameters[0], ratio)
        for length, diameter, ratio in zip(lengths, diameters, ratios, strict=True)
    )


def equivalent_length(
    lengths: Sequence[float],
    diameters: Sequence[float],
    speed_ratios: Sequence[float] | None = None,
) -> float:
    """Whole length of the uniform shaft, at the first diameter, that is as stiff as this one.

    >>> round(equivalent_length([0.5, 0.9], [0.06, 0.1], speed_ratios=[1, 1 / 3]), 5)
    1.54976
    """
    return sum(equivalent_lengths(lengths, diameters, speed_ratios))


def real_position(
    position: float,
    lengths: Sequence[float],
    diameters: Sequence[float],
    speed_ratios: Sequence[float] | None = None,
) -> float:
    """Where a point of the equivalent shaft, such as its node, lies on the real one."""
    pieces = equivalent_lengths(lengths, diameters, speed_ratios)
    along(sum(pieces), position)
    return matching_position(position, pieces, lengths)


def matching_position(position: float, pieces: Sequence[float], others: Sequence[float]) -> float:
    """The point as far through the same piece of another shaft. The last piece has no end.

    >>> matching_position(1.5, pieces=[1, 2], others=[1, 8])
    3.0
    """
    not_empty(pieces=pieces)
    count(len(pieces), others=others)
    all_positive(pieces=pieces, others=others)
    index = bisect_left(list(accumulate(pieces[:-1])), position)
    return sum(others[:index]) + (position - sum(pieces[:index])) * others[index] / pieces[index]


def _check_three(inertias: Sequence[float], lengths: Sequence[float]) -> None:
    count(3, inertias=inertias)
    count(2, lengths=lengths)
    all_positive(inertias=inertias, lengths=lengths)


def three_rotor_equation(inertias: Sequence[float], stiffnesses: Sequence[float]) -> Quadratic:
    """The quadratic in ω² of three free rotors or masses, its first coefficient being 1."""
    count(3, inertias=inertias)
    count(2, stiffnesses=stiffnesses)
    all_positive(inertias=inertias, stiffnesses=stiffnesses)
    (i1, i2, i3), (k1, k2) = inertias, stiffnesses
    return Quadratic(
        1.0,
        -(k1 / i1 + (k1 + k2) / i2 + k2 / i3),
        k1 * k2 * (i1 + i2 + i3) / (i1 * i2 * i3),
    )


def three_rotor_node_equation(inertias: Sequence[float], lengths: Sequence[float]) -> Quadratic:
    """The quadratic in the first rotor's node distance. Its greater root is the lower mode's."""
    _check_three(inertias, lengths)
    (i1, i2, i3), (l1, l2) = inertias, lengths
    ratio = i1 / i3
    return Quadratic(
        i2 * ratio + i1 * (1 + ratio), -(i2 * (ratio * l1 + l2) + i1 * (l1 + l2)), i2 * l1 * l2
    )


def far_node_distance(inertias: Sequence[float], distance: float) -> float:
    """The last rotor's node distance from the first's, since I₁l₁ = I₃l₃."""
    not_empty(inertias=inertias)
    all_positive(inertias=inertias)
    positive(node_distance=distance)
    return distance * inertias[0] / inertias[-1]


def single_node(first_distance: float, last_distance: float, lengths: Sequence[float]) -> float:
    """The real node of three rotors' lower mode, from the end rotors' node distances."""
    count(2, lengths=lengths)
    positive(node_distance=min(first_distance, last_distance))
    return first_distance if first_distance <= lengths[0] else sum(lengths) - last_distance


def three_rotor_modes(
    inertias: Sequence[float], lengths: Sequence[float], rigidity: float
) -> tuple[Mode, Mode]:
    """The one-node and two-node modes of three free rotors on a uniform shaft."""
    _check_three(inertias, lengths)
    equation = three_rotor_equation(inertias, [stiffness(length, rigidity) for length in lengths])

    def mode(frequency: float, lower: bool) -> Mode:
        first = node_distance(inertias[0], frequency, rigidity)
        last = far_node_distance(inertias, first)
        middle = twist_ratio(first, lengths[0])
        # The angular momentum sums to zero, which holds even when the middle rotor is a node.
        end = -(inertias[0] + inertias[1] * middle) / inertias[2]
        nodes = (single_node(first, last, lengths),) if lower else (first, sum(lengths) - last)
        return Mode(frequency, (1.0, middle, end), nodes)

    low, high = equation.frequencies
    return mode(low, lower=True), mode(high, lower=False)


def nodes_of(twists: Sequence[float], lengths: Sequence[float]) -> tuple[float, ...]:
    """Where the twist changes sign, given its value at each end of pieces of these lengths."""
    count(len(lengths) + 1, twists=twists)
    starts = accumulate(lengths, initial=0.0)
    return tuple(
        start + length * left / (left - right)
        for start, length, (left, right) in zip(starts, lengths, pairwise(twists), strict=False)
        if left > 0 >= right or left < 0 <= right
    )
