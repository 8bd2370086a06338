"""Uniform Euler–Bernoulli beams: stiffness, bending moments, deflection curves and modes.

`rigidity` is EI. A load acts at `position` and its effect is found `at` another point; both are
measured from the left or built-in end. Loads and deflections are positive downwards, and sagging
moments are positive.
"""

from collections.abc import Sequence
from enum import StrEnum
from functools import cache
from math import asin, cos, exp, pi, sin, sqrt

from eigensheet.solver import GRAVITY, oscillator
from eigensheet.solver._checks import along, count, not_negative, positive


class Support(StrEnum):
    """How a beam is held. A fixed beam is built in at both ends."""

    CANTILEVER = "cantilever"
    SIMPLY_SUPPORTED = "simply-supported"
    FIXED = "fixed"


def flexural_rigidity(modulus: float, second_moment: float) -> float:
    """Flexural rigidity: EI."""
    positive(modulus=modulus, second_moment=second_moment)
    return modulus * second_moment


def influence(
    support: Support, length: float, rigidity: float, position: float, at: float
) -> float:
    """Deflection at one point under a unit load at another; over `at`, the deflection curve."""
    positive(length=length, rigidity=rigidity)
    along(length, position)
    along(length, at)
    # By reciprocity the load may be taken at whichever point is further along.
    x, a = (at, position) if at < position else (position, at)
    b = length - a
    match Support(support):
        case Support.CANTILEVER:
            return x**2 * (3 * a - x) / (6 * rigidity)
        case Support.SIMPLY_SUPPORTED:
            return b * x * (length**2 - b**2 - x**2) / (6 * rigidity * length)
        case Support.FIXED:
            return (b * x) ** 2 * (3 * a * length - x * (3 * a + b)) / (6 * rigidity * length**3)


def stiffness(support: Support, length: float, rigidity: float, position: float) -> float:
    """Stiffness under a point load: 3EI/a³ (cantilever), 3EIL/(ab)² or 3EIL³/(ab)³ (fixed).

    >>> stiffness(Support.CANTILEVER, length=2, rigidity=800, position=2)
    300.0
    """
    flexibility = influence(support, length, rigidity, position, position)
    if not flexibility > 0:
        raise ValueError("the load stands on a support, where the beam cannot deflect")
    return 1 / flexibility


def midspan_stiffness(support: Support, length: float, rigidity: float) -> float:
    """Stiffness at the middle: 48EI/L³ when simply supported and 192EI/L³ when fixed."""
    return stiffness(support, length, rigidity, length / 2)


def flexibility_matrix(
    support: Support, length: float, rigidity: float, positions: Sequence[float]
) -> tuple[tuple[float, ...], ...]:
    """The influence coefficients between several points."""
    return tuple(
        tuple(influence(support, length, rigidity, position, at) for position in positions)
        for at in positions
    )


def deflection(
    support: Support,
    length: float,
    rigidity: float,
    loads: Sequence[float],
    positions: Sequence[float],
    at: float,
) -> float:
    """Deflection at a point under several point loads together."""
    count(len(loads), positions=positions)
    return sum(
        load * influence(support, length, rigidity, position, at)
        for load, position in zip(loads, positions, strict=True)
    )


def bending_moment(
    support: Support, length: float, load: float, position: float, at: float
) -> float:
    """Bending moment at a point under one point load."""
    positive(length=length)
    along(length, position)
    along(length, at)
    a, b = position, length - position
    match Support(support):
        case Support.CANTILEVER:
            reaction, fixing = 1.0, a
        case Support.SIMPLY_SUPPORTED:
            reaction, fixing = b / length, 0.0
        case Support.FIXED:
            reaction, fixing = b**2 * (3 * a + b) / length**3, a * b**2 / length**2
    return load * (reaction * at - fixing - max(at - a, 0.0))


def peak_moment(
    support: Support, length: float, loads: Sequence[float], positions: Sequence[float]
) -> float:
    """Size of the greatest bending moment under point loads: FL/4 or FL/8 for one at midspan."""
    count(len(loads), positions=positions)
    placed = list(zip(loads, positions, strict=True))
    return max(
        abs(sum(bending_moment(support, length, load, position, at) for load, position in placed))
        for at in (0.0, *positions, length)
    )


def self_weight_deflection(
    support: Support,
    length: float,
    rigidity: float,
    mass_per_length: float,
    gravity: float = GRAVITY,
) -> float:
    """Greatest sag under the beam's own weight: wL⁴/EI times 1/8, 5/384 or 1/384 (fixed)."""
    positive(length=length, rigidity=rigidity)
    factors = {Support.CANTILEVER: 1 / 8, Support.SIMPLY_SUPPORTED: 5 / 384, Support.FIXED: 1 / 384}
    load = oscillator.weight(mass_per_length, gravity)
    return factors[Support(support)] * load * length**4 / rigidity


def self_weight_moment(
    support: Support, length: float, mass_per_length: float, gravity: float = GRAVITY
) -> float:
    """Size of the greatest moment under the beam's own weight: wL² times 1/2, 1/8 or 1/12."""
    positive(length=length)
    divisors = {Support.CANTILEVER: 2, Support.SIMPLY_SUPPORTED: 8, Support.FIXED: 12}
    return oscillator.weight(mass_per_length, gravity) * length**2 / divisors[Support(support)]


def effective_mass(support: Support, mass: float, beam_mass: float) -> float:
    """A mass with Rayleigh's share of the beam's.

    The share is 33/140 at a cantilever's tip, and at midspan 17/35 or, when fixed, 13/35.
    """
    not_negative(mass=mass, beam_mass=beam_mass)
    shares = {
        Support.CANTILEVER: 33 / 140,
        Support.SIMPLY_SUPPORTED: 17 / 35,
        Support.FIXED: 13 / 35,
    }
    return mass + shares[Support(support)] * beam_mass


def overhang_influence(span: float, overhang: float, rigidity: float, at: float) -> float:
    """Deflection curve for a unit load at a tip beyond two simple supports; the span rises."""
    positive(span=span, overhang=overhang, rigidity=rigidity)
    along(span + overhang, at)
    if at <= span:
        return -overhang * at * (span**2 - at**2) / (6 * rigidity * span)
    beyond = at - span
    tilt = overhang * span / (3 * rigidity)
    return tilt * beyond + influence(Support.CANTILEVER, overhang, rigidity, overhang, beyond)


def overhang_stiffness(span: float, overhang: float, rigidity: float) -> float:
    """Stiffness at a tip beyond two simple supports: 3EI/(a²(L + a))."""
    return 1 / overhang_influence(span, overhang, rigidity, span + overhang)


def column_stiffness(height: float, rigidity: float) -> float:
    """Sway stiffness of one column whose ends cannot turn: 12EI/L³."""
    positive(height=height, rigidity=rigidity)
    return 12 * rigidity / height**3


def column_moment(height: float, shear: float) -> float:
    """Moment at each end of a swaying column: FL/2."""
    positive(height=height)
    return shear * height / 2


def column_shape(height: float, at: float) -> float:
    """Sway of a column at a height above its foot, as a fraction of the roof's."""
    positive(height=height)
    along(height, at)
    return (at / height) ** 2 * (3 - 2 * at / height)


def column_buckling_load(height: float, rigidity: float) -> float:
    """Euler's load for a column that is free to sway but whose ends cannot turn: π²EI/L²."""
    positive(height=height, rigidity=rigidity)
    return pi**2 * rigidity / height**2


@cache
def mode_constant(support: Support, mode: int = 1) -> float:
    """βL for a mode counted from 1: nπ, or a root of cos βL cosh βL = −1 (cantilever) or 1.

    >>> [round(mode_constant(Support.CANTILEVER, mode), 4) for mode in (1, 2, 3)]
    [1.8751, 4.6941, 7.8548]
    """
    if mode < 1 or mode != int(mode):
        raise ValueError(f"modes are counted 1, 2, 3 and so on, not {mode}")
    if Support(support) is Support.SIMPLY_SUPPORTED:
        return mode * pi
    root = asymptote = (mode + (0.5 if support == Support.FIXED else -0.5)) * pi
    # cos x = ±sech x, rearranged so that each round cuts the error to a third or less.
    for _ in range(40):
        root = asymptote - (-1) ** mode * asin(2 * exp(-root) / (1 + exp(-2 * root)))
    return root


def frequency_scale(length: float, rigidity: float, mass_per_length: float) -> float:
    """The factor that all of a uniform beam's frequencies share: √(EI/(mL⁴))."""
    positive(length=length, rigidity=rigidity, mass_per_length=mass_per_length)
    return sqrt(rigidity / mass_per_length) / length**2


def frequency_from_constant(constant: float, scale: float) -> float:
    """A mode's frequency from its βL and the beam's frequency scale: (βL)² times the scale."""
    return constant**2 * scale


def uniform_frequency(
    support: Support, length: float, rigidity: float, mass_per_length: float, mode: int = 1
) -> float:
    """Natural frequency of a beam that carries only its own mass: (βL)²√(EI/(mL⁴))."""
    scale = frequency_scale(length, rigidity, mass_per_length)
    return frequency_from_constant(mode_constant(support, mode), scale)


def mode_shape(support: Support, length: float, mode: int, at: float) -> float:
    """Height of a uniform beam's mode at a point, scaled to a mean square of 1."""
    positive(length=length)
    along(length, at)
    root = mode_constant(support, mode)
    x = root * at / length
    if support == Support.SIMPLY_SUPPORTED:
        return sqrt(2) * sin(x)
    # cosh x − cos x − σ(sinh x − sin x), with the huge terms cancelled beforehand.
    sign, small = (1 if support == Support.CANTILEVER else -1), exp(-root)
    rising = (sign * (sin(root) - cos(root)) - small) / (
        1 - small**2 + 2 * sign * small * sin(root)
    )
    sigma = 1 - 2 * rising * small
    return rising * exp(x - root) + (1 + sigma) / 2 * exp(-x) - cos(x) + sigma * sin(x)
