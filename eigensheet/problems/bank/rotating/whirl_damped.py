"""A Jeffcott rotor: the size of its whirl, and how far that lags the heavy side."""

from math import degrees, pi

from eigensheet.figures import Figure, loaded_beam, polar
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._one_mass import clear_of, damped_system
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.number_kinds import Direction
from eigensheet.solver import forced, oscillator

problem = Problem(
    "whirl-damped",
    "The whirl of a damped rotor",
    topic="rotating",
    level="intermediate",
    minutes=12,
    keywords=["Jeffcott rotor", "critical speed", "phase", "unbalance"],
)
problem.given("mass", between(6, 40, step=0.5), "kg")
problem.given("stiffness", between(200, 1500, step=10), "kN/m")
problem.given("damping_ratio", between(0.05, 0.2, step=0.01))
problem.given("eccentricity", between(30, 200, step=5), "um")
problem.given("speed", between(700, 4500, step=10), "rpm")


@problem.part("rpm")
def critical_speed(mass: float, stiffness: float) -> float:
    """The critical speed, N_c"""
    return oscillator.natural_frequency(mass, stiffness)


@problem.step()
def ratio(speed: float, critical_speed: float) -> float:
    """The speed ratio, r"""
    return forced.frequency_ratio(speed, critical_speed)


@problem.part("um")
def amplitude(eccentricity: float, ratio: float, damping_ratio: float) -> float:
    """The radius of the whirl, R"""
    return eccentricity * forced.unbalance_magnification(ratio, damping_ratio)


@problem.part("deg", kind=Direction())
def phase(ratio: float, damping_ratio: float) -> float:
    """The lag of the whirl behind the heavy side, φ"""
    return forced.phase_lag(ratio, damping_ratio)


@problem.require
def runs_near_the_critical_speed(
    ratio: float, phase: float, amplitude: float, eccentricity: float
) -> bool:
    return 0.6 < ratio < 1.9 and 0.2 < phase < pi - 0.2 and clear_of(amplitude, eccentricity)


@problem.mistake(phase, "Check the quadrant: above the critical speed, 1 − r² is negative.")
def quadrant(phase: float, ratio: float) -> float | None:
    return phase - pi if ratio > 1 else None


@problem.mistake(phase, "Keep the sign of 1 − r²: it says which side of 90° the lag is on.")
def supplement(phase: float, ratio: float) -> float | None:
    return pi - phase if ratio > 1 else None


@problem.mistake(amplitude, "The force of an unbalance grows with speed: check the numerator.")
def steady_force(amplitude: float, ratio: float) -> float:
    return amplitude / ratio**2


damped_system(problem)
problem.symbols(
    {"m": "mass", "k": "stiffness", "c": "damping", "e": "eccentricity", "omega": "speed"}
)
problem.model("system", "x", forces=["m e omega^2 cos(omega t)"])


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, eccentricity: Quantity) -> Figure:
    figure = Figure("A disc at the middle of a light shaft, which runs in two bearings.")
    disc = f"{mass_label(mass)}\n$e$ = {eccentricity}"
    loaded_beam(figure, "short", 2, [1], [disc], label=f"$k$ = {stiffness}", discs=True, width=90)
    return figure


@problem.figure
def orbit(amplitude: Quantity, eccentricity: Quantity, phase: Quantity) -> Figure:
    figure = Figure(
        "Along the axis: the shaft's centre S circles the bearing line O, and the line from S to "
        "the centre of mass G leads OS by the phase angle."
    )
    scale = 19 / max(amplitude, eccentricity)
    centre = (amplitude * scale, 0.0)
    heavy = polar(centre, eccentricity * scale, degrees(phase))
    figure.circle((0, 0), centre[0], style="guide")
    figure.line((0, 0), centre, heavy, style="accent")
    figure.line(centre, (centre[0] + 9, 0), style="thin")
    figure.turn(centre, 4, 0, degrees(phase))
    figure.label((max(centre[0] + 10, heavy[0] + 9), 0), f"$φ$ = {phase}", "right")
    figure.node((0, 0), "O")
    figure.dot(centre, "S")
    figure.centre_of_mass(heavy, "G")
    return figure
