"""The motion of a linear system in closed form, as a sum of exponentials in time."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose

from eigensheet.solver._checks import positive


@dataclass(frozen=True, slots=True)
class Term:
    """The real part of A tⁿ exp(st). For A = a − jb and s = jω, it is a cos ωt + b sin ωt.

    The imaginary part of the root s is never negative. A steady term is one that the load keeps
    up; any other is a free motion of the system.
    """

    amplitude: complex
    root: complex
    power: int = 0
    is_steady: bool = False


@dataclass(frozen=True, slots=True)
class Response:
    """A displacement against time. It holds from `start`, and until `end` if there is one."""

    terms: tuple[Term, ...] = ()
    start: float = 0.0
    end: float | None = None

    def __add__(self, other: "Response") -> "Response":
        return replace(self, terms=self.terms + other.terms)

    def displacement(self, time: float) -> float:
        """The displacement at one time."""
        return sum(
            (each.amplitude * time**each.power * cmath.exp(each.root * time)).real
            for each in self.terms
        )

    def velocity(self, time: float) -> float:
        """The velocity at one time."""
        faster = [replace(each, amplitude=each.amplitude * each.root) for each in self.terms]
        lower = [Term(e.amplitude * e.power, e.root, e.power - 1) for e in self.terms if e.power]
        return Response((*faster, *lower)).displacement(time)

    def until(self, end: float) -> "Response":
        """The same motion, which holds only up to this time."""
        return replace(self, end=end)


STILL = Response()


def static(deflection: float) -> Response:
    """The steady part under a constant force."""
    return Response((Term(deflection, 0j, is_steady=True),))


def steady(amplitude: float, frequency: float, lag: float) -> Response:
    """The steady part X sin(ωt − φ)."""
    return Response((Term(-1j * cmath.rect(amplitude, -lag), 1j * frequency, is_steady=True),))


def free(constants: Sequence[float], frequency: float, decay_rate: float = 0.0) -> Response:
    """The free vibration exp(−σt)(A cos ωt + B sin ωt), from the constants A and B."""
    return Response((Term(complex(constants[0], -constants[1]), complex(-decay_rate, frequency)),))


def exponentials(constants: Sequence[float], roots: Sequence[complex]) -> Response:
    """The real part of the sum of A exp(st), as of an overdamped return."""
    return Response(tuple(map(Term, constants, roots)))


def from_rest(amplitudes: Sequence[float], frequencies: Sequence[float]) -> Response:
    """The sum of A cos ωt over undamped modes, which is the motion after a release from rest."""
    return exponentials(amplitudes, [1j * frequency for frequency in frequencies])


def roots(frequency: float, damping_ratio: float) -> tuple[complex, complex]:
    """The roots of s² + 2ζωs + ω² = 0.

    >>> roots(5, 0.6)
    ((-3+4j), (-3-4j))
    """
    positive(frequency=frequency)
    spread = frequency * cmath.sqrt(damping_ratio**2 - 1)
    return -damping_ratio * frequency + spread, -damping_ratio * frequency - spread


def from_start(
    frequency: float,
    damping_ratio: float,
    displacement: float,
    velocity: float,
    forced: Response = STILL,
    start: float = 0.0,
) -> Response:
    """The steady part `forced`, and the free motion that brings it to this state at the start.

    >>> round(from_start(10, 0, 0, 0, static(0.5)).displacement(cmath.pi / 10), 9)
    1.0
    """
    x, v = displacement - forced.displacement(start), velocity - forced.velocity(start)
    first, second = roots(frequency, damping_ratio)
    terms: tuple[Term, ...]
    if isclose(abs(damping_ratio), 1, rel_tol=1e-9):
        root = first.real + 0j
        slope = v - root * x
        terms = Term(x - slope * start, root), Term(slope, root, 1)
    else:
        share = (v - second * x) / (first - second)
        terms = (
            (Term(2 * share, first),)
            if first.imag
            else (Term(share, first), Term(x - share, second))
        )
    terms = tuple(replace(e, amplitude=e.amplitude * cmath.exp(-e.root * start)) for e in terms)
    return Response(forced.terms + terms, start)


def dynamic_stiffness(mass: float, damping: float, stiffness: float, root: complex) -> complex:
    """The force that keeps up the motion exp(st), which is ms² + cs + k."""
    return (mass * root + damping) * root + stiffness


def complex_magnification(ratio: float, damping_ratio: float) -> complex:
    """The complex amplitude under a harmonic force, over the static deflection."""
    return 1 / dynamic_stiffness(1, 2 * damping_ratio, 1, 1j * ratio)


def complex_transmissibility(ratio: float, damping_ratio: float) -> complex:
    """The complex amplitude of a mass, over that of its support."""
    return complex(1, 2 * damping_ratio * ratio) * complex_magnification(ratio, damping_ratio)
