"""Balancing a fan in place, from one run with a trial mass."""

from math import degrees, pi, tau

from eigensheet.figures import Figure, polar
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank.rotating._vectors import draw_vectors, end_view
from eigensheet.problems.number_kinds import Direction
from eigensheet.solver import rotating
from eigensheet.solver.rotating import Phasor

problem = Problem(
    "single-plane-balance",
    "Balancing a fan with a trial mass",
    topic="rotating",
    level="intermediate",
    minutes=15,
    keywords=["field balancing", "influence coefficient", "unbalance", "phasor"],
)
problem.given("amplitude", between(40, 160, step=1), "um")
problem.given("phase", between(0, 355, step=5), "deg")
problem.given("trial_mass", between(10, 60, step=1), "g")
problem.given("trial_angle", between(0, 330, step=30), "deg")
problem.given("trial_amplitude", between(40, 200, step=1), "um")
problem.given("trial_phase", between(0, 355, step=5), "deg")


@problem.step("um")
def before(amplitude: float, phase: float) -> Phasor:
    """The components of the first reading, A"""
    return rotating.components(amplitude, phase)


@problem.step("um")
def after(trial_amplitude: float, trial_phase: float) -> Phasor:
    """The components of the reading with the trial mass, B"""
    return rotating.components(trial_amplitude, trial_phase)


@problem.step("um")
def change(before: Phasor, after: Phasor) -> Phasor:
    """The components of the trial mass's effect, B − A"""
    return after[0] - before[0], after[1] - before[1]


@problem.step("um")
def effect(change: Phasor) -> float:
    """The size of the trial mass's effect, E"""
    return rotating.size_of(change)


@problem.step("deg")
def effect_angle(change: Phasor) -> float:
    """The direction of the trial mass's effect"""
    return rotating.angle_of(change)


@problem.part("g")
def correction_mass(trial_mass: float, amplitude: float, effect: float) -> float:
    """The correction mass, m_c"""
    return rotating.correction_mass(trial_mass, amplitude, effect)


@problem.part("deg", kind=Direction())
def correction_angle(trial_angle: float, phase: float, effect_angle: float) -> float:
    """The angle of the correction, θ_c"""
    return rotating.correction_angle(trial_angle, phase, effect_angle)


@problem.require
def triangle_is_open(phase: float, trial_phase: float, amplitude: float, effect: float) -> bool:
    return 0.6 < Direction().gap(phase, trial_phase) < 2.3 and 0.6 < effect / amplitude < 2.2


@problem.require
def answers_are_no_givens(
    correction_mass: float,
    trial_mass: float,
    correction_angle: float,
    phase: float,
    trial_angle: float,
    trial_phase: float,
) -> bool:
    gaps = (Direction().gap(correction_angle, each) for each in (phase, trial_angle, trial_phase))
    return clear_of(correction_mass, trial_mass) and min(gaps) > 0.12


@problem.mistake(
    correction_angle, "This is where the heavy spot is. The correction must oppose it."
)
def half_turn(correction_angle: float) -> float:
    return (correction_angle + pi) % tau


@problem.mistake(correction_angle, "This is the angle from the trial mass, not from the mark.")
def from_trial_mass(correction_angle: float, trial_angle: float) -> float | None:
    return (correction_angle - trial_angle) % tau if abs(trial_angle % pi) > 0.1 else None


@problem.mistake(effect, "The two readings differ in phase: subtract them as vectors.")
def sizes_subtracted(amplitude: float, trial_amplitude: float) -> float | None:
    return abs(trial_amplitude - amplitude) or None


@problem.figure
def layout(trial_mass: Quantity, trial_angle: Quantity) -> Figure:
    figure = Figure("The fan seen along its axis, with its 0° mark and the trial mass.")
    end_view(figure, (0, 0), 15)
    place = polar((0, 0), 11.5, degrees(trial_angle))
    figure.line((0, 0), place, style="dashed")
    figure.circle(place, 1.8, fill="accent")
    figure.circle((32, 11), 1.8, fill="accent")
    figure.label((34, 11), f"trial: {trial_mass} at {trial_angle}", "right")
    return figure


@problem.figure
def triangle(before: Phasor, after: Phasor) -> Figure:
    figure = Figure("The two readings as vectors, and the trial mass's effect from tip to tip.")
    draw_vectors(
        figure,
        [
            ((0, 0), before, "$A$", "solid"),
            ((0, 0), after, "$B$", "solid"),
            (before, after, "$E$", "accent"),
        ],
    )
    return figure


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (
            1,
            "The size and lag of the response to unbalance are unknown until a trial measures them",
        ),
        (
            1,
            "The trial's effect is the vector difference of the readings, which needs their phases",
        ),
        (1, "A narrow fan has a negligible couple, but a long rotor may need two planes"),
    ]
