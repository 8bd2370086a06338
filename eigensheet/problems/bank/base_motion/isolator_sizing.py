"""From a wanted isolation back to the springs."""

from math import sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion, _steps
from eigensheet.problems.bank._one_mass import mounted
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import forced, oscillator

problem = Problem(
    "isolator-sizing",
    "Springs for a stated isolation",
    topic="base-motion",
    level="introductory",
    minutes=10,
    keywords=["isolation efficiency", "transmissibility", "static deflection"],
)
problem.given("machine", one_of("pump", "fan", "compressor", "chiller"), default="machine")
problem.given("mass", between(60, 900, step=10), "kg")
problem.given("speed", between(600, 2000, step=10), "rpm")
problem.given("isolation", between(70, 96, step=0.5), "%")


@problem.step()
def transmissibility(isolation: float) -> float:
    """The transmissibility, T"""
    return 1 - isolation


@problem.part()
def frequency_ratio(transmissibility: float) -> float:
    """The frequency ratio, r"""
    return forced.ratio_for_transmissibility(transmissibility)


@problem.step("rad/s")
def frequency(speed: float, frequency_ratio: float) -> float:
    """The natural frequency, ωₙ"""
    return speed / frequency_ratio


@problem.part("kN/m")
def stiffness(mass: float, frequency: float) -> float:
    """The total stiffness, k"""
    return oscillator.stiffness_for_frequency(mass, frequency)


problem.part("mm")(_steps.deflection)


@problem.assume("no spring isolates wholly, so the isolation must be less than 100%.")
def something_passes(isolation: float) -> bool:
    return isolation < 1


@problem.mistake(transmissibility, "Check which share is stopped and which reaches the floor.")
def isolation_for_transmissibility(isolation: float) -> float:
    return isolation


@problem.mistake(frequency_ratio, "Above resonance 1 − r² is negative: check the sign of the 1.")
def sign_of_the_one(transmissibility: float) -> float:
    return sqrt(1 / transmissibility - 1)


@problem.formula("", written="sqrt(1 + 1/T)", symbols={"T": "transmissibility"})
def ratio_formula(frequency_ratio: float) -> float:
    """The frequency ratio as a formula"""
    return frequency_ratio


@problem.figure
def layout(machine: str, mass: Quantity, speed: Quantity) -> Figure:
    description = f"A {machine} on a spring, shaken by a vertical force."
    return mounted(description, mass, "$k$", force=f"$F_0$ sin $ωt$, at {speed}")


@problem.figure
def trend(deflection: Quantity, isolation: Quantity, speed: Quantity, gravity: Quantity) -> Figure:
    plot = Plot(
        "Isolation against static deflection: it rises steeply at first, and then levels off.",
        Axis("Static deflection", deflection, 3),
        Axis("Isolation", isolation.like(1.0)),
    )
    plot.curve(
        lambda sag: (
            1 - forced.transmissibility(speed / oscillator.frequency_from_sag(sag, gravity))
        ),
        over=(2 * gravity / speed**2, 3 * deflection),
    )
    plot.mark(deflection, isolation, str(deflection), "below-right")
    return plot


_motion.forced(problem, "speed")


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "Half the speed halves the frequency ratio, so a greater share is transmitted"),
        (1, "The block and springs leave the natural frequency, and so the share, unchanged"),
        (1, "The same force acts on twice the mass, so the motion is halved"),
    ]
