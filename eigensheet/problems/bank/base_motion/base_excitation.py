"""A mass on a vibrating floor: its own motion, that of its mounts, and their force."""

import cmath

from eigensheet.figures import Figure, rigs
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass, _working
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.base_motion import _base
from eigensheet.solver import forced, responses
from eigensheet.solver.responses import Response

problem = Problem(
    "base-excitation",
    "A cabinet on a vibrating deck",
    topic="base-motion",
    level="intermediate",
    minutes=15,
    keywords=["support motion", "transmissibility", "relative motion"],
)
problem.given("mass", between(15, 120, step=1), "kg")
problem.given("stiffness", between(10, 150, step=1), "kN/m")
problem.given("damping_ratio", between(0.1, 0.35, step=0.01))
problem.given(
    "base_amplitude", between(0.3, 2.5, step=0.05), "mm", us=(between(0.01, 0.1, step=0.002), "in")
)
problem.given("forcing_frequency", between(3, 14, step=0.1), "Hz")
problem.step("rad/s")(_one_mass.frequency)
problem.part()(_one_mass.frequency_ratio)
problem.step()(_base.transmissibility)


@problem.part("mm")
def amplitude(base_amplitude: float, transmissibility: float) -> float:
    """The amplitude of the cabinet, X"""
    return base_amplitude * transmissibility


@problem.step()
def relative_gain(frequency_ratio: float, damping_ratio: float) -> float:
    """The relative amplitude over the deck's, Z/Y"""
    return forced.unbalance_magnification(frequency_ratio, damping_ratio)


@problem.part("mm")
def relative_amplitude(base_amplitude: float, relative_gain: float) -> float:
    """The amplitude relative to the deck, Z"""
    return base_amplitude * relative_gain


@problem.part("N")
def transmitted_force(mass: float, forcing_frequency: float, amplitude: float) -> float:
    """The amplitude of the force in the mounts, F_T"""
    return forced.inertia_force(mass, forcing_frequency, amplitude)


@problem.require
def motions_differ(frequency_ratio: float, transmissibility: float, relative_gain: float) -> bool:
    return 0.5 < frequency_ratio < 3.5 and _one_mass.clear_of(1, transmissibility, relative_gain)


@problem.mistake(amplitude, "This is the motion relative to the deck, not to fixed space.")
def relative_for_absolute(relative_amplitude: float) -> float:
    return relative_amplitude


@problem.mistake(relative_amplitude, "The two motions are not in phase, so check X − Y.")
def amplitudes_subtracted(amplitude: float, base_amplitude: float) -> float:
    return abs(amplitude - base_amplitude)


@problem.mistake(transmitted_force, "The damper carries force too, not the spring alone.")
def spring_force_only(stiffness: float, relative_amplitude: float) -> float:
    return forced.spring_force(stiffness, relative_amplitude)


_one_mass.damped_system(problem)
problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness"},
    related=standard_form(problem),
)
problem.model("system", "x", forces=["c y' + k y"], inputs=["y"])


@problem.step("deg")
def lag(frequency_ratio: float, damping_ratio: float) -> float:
    return -cmath.phase(responses.complex_transmissibility(frequency_ratio, damping_ratio))


@problem.function(
    "mm",
    symbols={"Y": "base_amplitude", "omega": "forcing_frequency", "r": "frequency_ratio"},
    of_parts={"X": amplitude},
)
def response(amplitude: float, forcing_frequency: float, lag: float) -> Response:
    return responses.steady(amplitude, forcing_frequency, lag)


@problem.complex("mm")
def complex_amplitude(amplitude: float, lag: float) -> complex:
    return cmath.rect(amplitude, -lag)


@problem.formula(
    written="(c s + k)/(m s^2 + c s + k)",
    symbols=_working.laplace_variable(problem),
    related=problem.declared.related,
    by_name=True,
)
def transfer_function(mass: float, damping: float, stiffness: float, variable: float) -> float:
    mounts = responses.dynamic_stiffness(0.0, damping, stiffness, variable)
    return (mounts / responses.dynamic_stiffness(mass, damping, stiffness, variable)).real


@problem.figure
def layout(
    mass: Quantity, stiffness: Quantity, damping_ratio: Quantity, base_amplitude: Quantity
) -> Figure:
    return _one_mass.mounted(
        "A cabinet stands on a spring and a dashpot, on a deck that moves up and down.",
        mass,
        f"$k$ = {stiffness}",
        f"$ζ$ = {damping_ratio}",
        floor=f"$y$ = $Y$ sin $ωt$\n$Y$ = {base_amplitude}",
    )


@problem.figure
def resonance_curve(
    damping_ratio: Quantity,
    frequency_ratio: Quantity,
    transmissibility: Quantity,
    relative_gain: Quantity,
) -> Figure:
    plot = Plot(
        "The cabinet's own and relative motion against frequency ratio. Both peak at resonance.",
        Axis("Frequency ratio $r$", max(4, 1.1 * frequency_ratio)),
        Axis("Amplitude/$Y$", forced.transmissibility(1, damping_ratio), 1.15),
    )
    plot.curve(lambda r: forced.transmissibility(r, damping_ratio), "cabinet, $X$/$Y$")
    plot.curve(lambda r: forced.unbalance_magnification(r, damping_ratio), "relative, $Z$/$Y$")
    plot.mark(frequency_ratio, transmissibility)
    plot.mark(frequency_ratio, relative_gain)
    return plot


_motion.forced(problem, "forcing_frequency", _motion.Drive.BASE, rigs.sliding_base)
