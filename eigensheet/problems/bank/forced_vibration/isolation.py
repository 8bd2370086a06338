"""The force that a machine passes to the floor through its mounts."""

from math import sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank.forced_vibration import _steady
from eigensheet.solver import forced, oscillator

problem = Problem(
    "isolation",
    "Force transmitted through a mount",
    topic="forced-vibration",
    level="intermediate",
    minutes=15,
    keywords=["transmissibility", "transmitted force", "mounts"],
)
problem.given("mass", between(40, 300, step=5), "kg", us=(between(100, 650, step=10), "lb"))
problem.given(
    "stiffness", between(60, 900, step=10), "kN/m", us=(between(350, 5000, step=50), "lbf/in")
)
problem.given("damping_ratio", between(0.06, 0.25, step=0.01), may_be_zero=True)
problem.given("force", between(150, 1500, step=25), "N", us=(between(35, 340, step=5), "lbf"))
problem.given("speed", between(600, 3000, step=50), "rpm")

problem.step("rad/s")(_one_mass.frequency)


@problem.part()
def frequency_ratio(speed: float, frequency: float) -> float:
    """The frequency ratio, r"""
    return forced.frequency_ratio(speed, frequency)


_steady.response_terms(problem)


@problem.step()
def numerator(frequency_ratio: float, damping_ratio: float) -> float:
    """The root √(1 + (2ζr)²)"""
    response = frequency_ratio, damping_ratio
    return forced.transmissibility(*response) / forced.magnification(*response)


@problem.part()
def transmissibility(numerator: float, denominator: float) -> float:
    """The transmissibility"""
    return numerator / denominator


@problem.part("N")
def transmitted_force(force: float, transmissibility: float) -> float:
    """The transmitted force"""
    return force * transmissibility


@problem.require
def mount_isolates(frequency_ratio: float) -> bool:
    return 1.8 < frequency_ratio < 5.5


@problem.require
def machine_stays_seated(mass: float, stiffness: float, force: float) -> bool:
    return force < oscillator.weight(mass) and oscillator.static_deflection(mass, stiffness) < 0.02


@problem.mistake(transmissibility, "The damper passes force to the floor too: check the numerator.")
def magnification_given(frequency_ratio: float, damping_ratio: float) -> float | None:
    return forced.magnification(frequency_ratio, damping_ratio) if damping_ratio else None


@problem.mistake(
    transmissibility, "Check whether this is the share that gets through, or the share kept out."
)
def efficiency_given(transmissibility: float) -> float | None:
    return 1 - transmissibility if transmissibility < 1 else None


_steady.rpm_as_rad_per_s(problem, shows_in="frequency_ratio")
problem.figure(_steady.layout)


@problem.figure
def curve(frequency_ratio: Quantity, damping_ratio: Quantity, transmissibility: Quantity) -> Figure:
    figure = Figure("Transmissibility against frequency ratio: it is below one beyond √2.")
    end = max(4, frequency_ratio + 1)
    peak = forced.transmissibility(1.0, damping_ratio) if damping_ratio > 0.1 else 4
    axes = figure.axes(
        x=(0, end),
        y=(0, 1.15 * max(peak, transmissibility)),
        x_label="Frequency ratio $r$",
        y_label="Transmissibility",
        size=(110, 38),
    )
    axes.band(sqrt(2), end, "isolation")
    axes.curve(lambda ratio: forced.transmissibility(ratio, damping_ratio))
    axes.hline(1)
    axes.mark(frequency_ratio, transmissibility, f"$T$ = {transmissibility}")
    return figure


_motion.forced(problem, "speed")


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, r"Judges the proposal by the ratio: beyond $r = \sqrt{2}$, damping raises the force"),
        (1, "Softer mounts raise the frequency ratio, and so transmit less"),
        (1, "Damping limits the resonance that is passed in starting and stopping"),
    ]
