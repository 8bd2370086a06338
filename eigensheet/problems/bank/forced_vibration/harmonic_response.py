"""The steady response to a harmonic force, and its polygon of forces."""

import cmath
from math import cos, degrees, hypot, pi, sin

from eigensheet.figures import Figure, Point, Side, polar
from eigensheet.problems import Candidate, Choice, Problem, Quantity, between, sketches
from eigensheet.problems.bank import _motion, _one_mass, _working
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank.forced_vibration import _steady
from eigensheet.solver import forced, oscillator, responses
from eigensheet.solver.responses import Response

problem = Problem(
    "harmonic-response",
    "Steady response to a harmonic force",
    topic="forced-vibration",
    level="introductory",
    minutes=15,
    keywords=["magnification", "phase lag", "force polygon", "steady state"],
)
problem.given("mass", between(10, 80, step=1), "kg", us=(between(20, 180, step=2), "lb"))
problem.given(
    "stiffness", between(10, 120, step=2), "kN/m", us=(between(60, 700, step=10), "lbf/in")
)
problem.given("damping_ratio", between(0.08, 0.4, step=0.01), may_be_zero=True)
problem.given("force", between(40, 400, step=10), "N", us=(between(10, 90, step=2), "lbf"))
problem.given("forcing_frequency", between(12, 90, step=1), "rad/s")

problem.step("rad/s")(_one_mass.frequency)


@problem.part()
def frequency_ratio(forcing_frequency: float, frequency: float) -> float:
    """The frequency ratio, r"""
    return forced.frequency_ratio(forcing_frequency, frequency)


_steady.response_terms(problem)
problem.part()(_steady.magnification)
problem.step("mm")(_steady.static_displacement)
problem.part("mm")(_steady.amplitude)
problem.part("deg")(_steady.phase)


@problem.part("N")
def spring_force(stiffness: float, amplitude: float) -> float:
    """The amplitude of the spring force"""
    return forced.spring_force(stiffness, amplitude)


@problem.step("N*s/m")
def damping(
    mass: float, forcing_frequency: float, frequency_ratio: float, damping_ratio: float
) -> float:
    """The damping coefficient"""
    # By way of the ratio, so that a slip in the natural frequency is carried forward.
    stiffness = oscillator.stiffness_for_frequency(mass, forcing_frequency / frequency_ratio)
    return oscillator.damping_coefficient(mass, stiffness, damping_ratio)


@problem.part("N")
def damping_force(damping: float, forcing_frequency: float, amplitude: float) -> float:
    """The amplitude of the damping force"""
    return forced.damping_force(damping, forcing_frequency, amplitude)


@problem.part("N")
def inertia_force(mass: float, forcing_frequency: float, amplitude: float) -> float:
    """The amplitude of the inertia force"""
    return forced.inertia_force(mass, forcing_frequency, amplitude)


@problem.require
def clear_of_resonance(frequency_ratio: float) -> bool:
    return 0.5 < frequency_ratio < 0.88 or 1.15 < frequency_ratio < 1.9


@problem.require
def motion_is_modest(mass: float, stiffness: float, amplitude: float) -> bool:
    return 0.5e-3 < amplitude < min(12e-3, oscillator.static_deflection(mass, stiffness))


@problem.require
def polygon_is_open(damping_force: float, spring_force: float, inertia_force: float) -> bool:
    return damping_force > 0.17 * max(spring_force, inertia_force)


_CHECK_QUADRANT = "Check the quadrant of the lag: look at the sign of 1 − r²."


@problem.mistake("phase", _CHECK_QUADRANT)
def wrong_quadrant(phase: float) -> float | None:
    return pi - phase if phase > pi / 2 else None


@problem.mistake("phase", _CHECK_QUADRANT)
def bare_arctangent(phase: float) -> float | None:
    return phase - pi if phase > pi / 2 else None


@problem.mistake("magnification", "Check the damping term under the root.")
def damping_ignored(frequency_ratio: float, damping_ratio: float) -> float | None:
    return forced.magnification(frequency_ratio) if damping_ratio else None


problem.step()(_one_mass.system)


problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness", "F0": "force", "omega": "forcing_frequency"},
    standard_form(problem),
)
problem.model("system", "x", forces=["F0 sin(omega t)"])


def _forces(spring: float, damper: float, inertia: float, words: str, *mistake: str) -> Candidate:
    """Three forces head to tail, by their lengths on paper to the right, up and to the left."""

    def draw(figure: Figure, at: Point) -> None:
        start = at[0] + 3 + max(0, inertia - spring), at[1] - damper / 2
        corner = start[0] + spring, start[1]
        top = corner[0], corner[1] + damper
        tip = top[0] - inertia, top[1]
        sides: tuple[Side, Side] = ("below", "above") if damper > 0 else ("above", "below")
        figure.arrow(start, corner, "$kX$", sides[0])
        figure.arrow(corner, top, "$cωX$", "right")
        figure.arrow(top, tip, "$mω^2X$", sides[1])
        figure.force(start, tip)

    return Candidate(draw, words, *mistake)


@problem.sketch
def sketch(frequency_ratio: float, force: float) -> Choice:
    below, above = (32, 17), (17, 32)
    (spring, inertia), other = (below, above) if frequency_ratio < 1 else (above, below)
    longer, shorter = ("spring", "inertia") if frequency_ratio < 1 else ("inertia", "spring")
    words = "The {} force is the longer, and the damping force points {}."
    lagging = "The damping force follows the velocity: does that lead the displacement, or lag it?"
    return sketches(
        [
            _forces(spring, 12, inertia, words.format(longer, "up")),
            _forces(
                other[0],
                12,
                other[1],
                words.format(shorter, "up"),
                "other_side_of_resonance",
                "Is the pump driven below its natural frequency, or above it?",
            ),
            _forces(spring, -12, inertia, words.format(longer, "down"), "velocity_lags", lagging),
            _forces(
                26,
                12,
                26,
                "The spring and inertia forces are equal, and the damping force points up.",
                "at_resonance",
                "The spring and inertia forces cancel only at resonance.",
            ),
        ],
        frequency_ratio,
        force,
    )


@problem.function(
    "mm",
    symbols={"r": frequency_ratio},
    of_parts={"X": "amplitude", "phi": "phase", "M": "magnification"},
)
def response(amplitude: float, forcing_frequency: float, phase: float) -> Response:
    return responses.steady(amplitude, forcing_frequency, phase)


@problem.complex("mm")
def complex_amplitude(amplitude: float, phase: float) -> complex:
    return cmath.rect(amplitude, -phase)


@problem.formula(
    "m/N",
    written="1/(m s^2 + c s + k)",
    symbols=_working.laplace_variable(problem),
    related=problem.declared.related,
    by_name=True,
)
def transfer_function(mass: float, damping: float, stiffness: float, variable: float) -> float:
    return 1 / responses.dynamic_stiffness(mass, damping, stiffness, variable).real


problem.figure(_steady.layout)


@problem.figure
def polygon(
    force: Quantity,
    phase: Quantity,
    spring_force: Quantity,
    damping_force: Quantity,
    inertia_force: Quantity,
) -> Figure:
    figure = Figure("The spring, damping and inertia forces, head to tail, add up to the force.")
    scale = 75 / hypot(max(spring_force, inertia_force), 1.7 * damping_force)
    corner = scale * spring_force, scale * damping_force
    tip = scale * force * cos(phase), scale * force * sin(phase)
    figure.arrow((0, 0), (corner[0], 0), f"$kX$ = {spring_force}", "below")
    if damping_force:
        figure.arrow((corner[0], 0), corner, f"$cωX$ = {damping_force}", "right")
    figure.arrow(corner, tip, f"$mω^2X$ = {inertia_force}", "above")
    figure.force((0, 0), tip)
    beside = polar((tip[0] / 2, tip[1] / 2), 1, degrees(phase) + 90)
    figure.label(beside, f"$F_0$ = {force}", "above-left" if tip[0] > 0 else "below-left")
    if phase:
        figure.turn((0, 0), 7 if phase > 1 else 14, 0, degrees(phase), "$φ$")
    return figure


_motion.forced(problem, "forcing_frequency")
