"""Free vibration of two masses, as the sum of their modes."""

from math import cos, sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.coupled._pair import trolleys, two_trolleys
from eigensheet.problems.bank.two_dof._modes import (
    Pair,
    coupled_by_springs,
)
from eigensheet.solver import coupled, responses, two_dof
from eigensheet.solver.responses import Response
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "two-mass-release",
    "Two masses released from rest",
    topic="coupled",
    level="advanced",
    minutes=30,
    keywords=["modal superposition", "initial conditions", "mode shapes"],
)
two_trolleys(problem)
problem.given(
    "initial_displacements",
    [between(30, 60, step=1), between(10, 24, step=1)],
    "mm",
    signed=True,
    may_be_zero=True,
)
problem.given("time", between(0.03, 0.08, step=0.002), "s")
coupled_by_springs(problem)


@problem.step()
def radical(own_roots: Pair, coupling_product: float) -> float:
    """Half the gap between the roots of the frequency equation"""
    return sqrt(((own_roots[0] - own_roots[1]) / 2) ** 2 + coupling_product)


@problem.step()
def roots(own_roots: Pair, radical: float) -> Pair:
    """The roots of the frequency equation, ω₁² and ω₂²"""
    # Found about their mean, they keep the figures that the later parts need.
    return sum(own_roots) / 2 - radical, sum(own_roots) / 2 + radical


@problem.parts("rad/s")
def frequency(roots: Pair) -> Vector:
    """The natural frequencies, ω₁ and ω₂"""
    return tuple(map(two_dof.frequency_from_root, roots))


@problem.step()
def amplitude_ratios(system: System, frequency: Pair) -> Vector:
    """The amplitude ratio X₂/X₁ in each mode"""
    return tuple(two_dof.amplitude_ratio(system, each) for each in frequency)


@problem.parts("mm", signed=True)
def modal_amplitude(initial_displacements: Pair, amplitude_ratios: Pair) -> Pair:
    """Each mode's share of x₁, A₁ and A₂"""
    return coupled.modal_amplitudes(initial_displacements, amplitude_ratios)


@problem.step("rad")
def angles(frequency: Pair, time: float) -> Pair:
    """The angles ω₁t and ω₂t"""
    return frequency[0] * time, frequency[1] * time


@problem.step("mm")
def shares(modal_amplitude: Pair, angles: Pair) -> Pair:
    """Each mode's share of x₁ at that time"""
    return modal_amplitude[0] * cos(angles[0]), modal_amplitude[1] * cos(angles[1])


@problem.parts("mm", signed=True)
def displacement(shares: Pair, amplitude_ratios: Pair) -> Pair:
    """The displacements at that time, x₁ and x₂"""
    return sum(shares), shares[0] * amplitude_ratios[0] + shares[1] * amplitude_ratios[1]


@problem.require
def ratios_survive_rounding(own_roots: Pair, roots: Pair) -> bool:
    # Otherwise one equation of motion or the other magnifies a rounded frequency too much.
    return 0.7 < own_roots[0] / own_roots[1] < 1.3 and roots[1] < 10 * roots[0]


@problem.require
def both_modes_have_moved(
    angles: Pair, modal_amplitude: Pair, displacement: Pair, initial_displacements: Pair
) -> bool:
    found = (*modal_amplitude, *displacement)
    return 1.1 < angles[1] < 2.4 and all(clear_of(each, *initial_displacements) for each in found)


@problem.mistake(shares, "The trolleys do not start in the shape of a mode: both modes take part.")
def one_mode_only(shares: Pair) -> Pair:
    return shares[0], 0.0


problem.symbols({"m": "masses", "k": "stiffnesses"})
problem.model("system", "x")


@problem.function("mm", symbols={"omega": frequency}, of_parts={"A": modal_amplitude})
def response(
    modal_amplitude: Vector, amplitude_ratios: Vector, frequency: Vector
) -> tuple[Response, ...]:
    second = [share * ratio for share, ratio in zip(modal_amplitude, amplitude_ratios, strict=True)]
    return tuple(responses.from_rest(each, frequency) for each in (modal_amplitude, second))


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    return trolleys(masses, stiffnesses)


@problem.figure
def motion(
    frequency: Pair,
    modal_amplitude: tuple[Quantity, ...],
    amplitude_ratios: Pair,
    time: Quantity,
    displacement: Pair,
) -> Figure:
    (first, second), (low, high) = modal_amplitude, amplitude_ratios
    reach = max(abs(first) + abs(second), abs(first * low) + abs(second * high)) or 0.001
    plot = Plot(
        "Both displacements against time: each is the sum of a slow and a fast cosine.",
        Axis("Time $t$", time.like(max(10 / frequency[0], 1.1 * time))),
        Axis("Displacement", first.like(reach), 1.1, -1.1),
    )

    def at(t: float, weights: Pair) -> float:
        terms = zip(weights, modal_amplitude, frequency, strict=True)
        return sum(weight * size * cos(each * t) for weight, size, each in terms)

    plot.curve(lambda t: at(t, (1, 1)), "$x_1$")
    plot.curve(lambda t: at(t, amplitude_ratios), "$x_2$")
    for each in displacement:
        plot.mark(time, each)
    return plot


_motion.in_modes(problem)
