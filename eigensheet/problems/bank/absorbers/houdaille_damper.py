"""An untuned viscous torsional damper at its best damping."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.absorbers._curves import damped_curves
from eigensheet.solver import absorbers, oscillator

problem = Problem(
    "houdaille-damper",
    "A viscous crankshaft damper",
    topic="absorbers",
    level="advanced",
    minutes=18,
    keywords=["viscous torsional damper", "optimum"],
)
problem.given("inertia", between(0.3, 2.5, step=0.05), "kg*m^2")
problem.given(
    "stiffness",
    between(200, 2000, step=20),
    "kN*m/rad",
    us=(between(1800, 18000, step=200), "kip*in/rad"),
)
problem.given("damper_inertia", between(0.08, 1.2, step=0.01), "kg*m^2")


@problem.step()
def inertia_ratio(damper_inertia: float, inertia: float) -> float:
    """The ratio of the inertias, μ"""
    return damper_inertia / inertia


@problem.step("rad/s")
def frequency(inertia: float, stiffness: float) -> float:
    """The natural frequency"""
    return oscillator.natural_frequency(inertia, stiffness)


@problem.part("rad/s")
def peak_frequency(inertia_ratio: float, frequency: float) -> float:
    """The frequency of the peak"""
    return absorbers.houdaille_peak_frequency(inertia_ratio, frequency)


@problem.part()
def peak_magnification(inertia_ratio: float) -> float:
    """The magnification at the peak"""
    return absorbers.houdaille_peak(inertia_ratio)


@problem.step()
def damping_ratio(inertia_ratio: float) -> float:
    """The damping ratio, ζ"""
    return absorbers.houdaille_damping_ratio(inertia_ratio)


@problem.part("N*m*s/rad")
def damping(damper_inertia: float, frequency: float, damping_ratio: float) -> float:
    """The damping coefficient"""
    return absorbers.damper_coefficient(damper_inertia, frequency, damping_ratio)


@problem.require
def ring_is_in_proportion(inertia_ratio: float) -> bool:
    return 0.18 < inertia_ratio < 0.7


@problem.require
def frequency_suits_a_crankshaft(frequency: float) -> bool:
    return 400 < frequency < 1700


@problem.mistake(
    inertia_ratio, "Check which inertia is divided by which in the inertia ratio.", once=True
)
def ratio_inverted(inertia_ratio: float) -> float:
    return 1 / inertia_ratio


@problem.mistake(peak_frequency, "The fluid drags the ring along, and that moves the peak.")
def ring_ignored(frequency: float) -> float:
    return frequency


@problem.mistake(damping, "Check which inertia your formula's damping ratio is based on.")
def other_inertia(damping: float, inertia_ratio: float) -> float:
    return damping / inertia_ratio


@problem.figure
def layout(inertia: Quantity, stiffness: Quantity, damper_inertia: Quantity) -> Figure:
    figure = Figure(
        "A shaft, fixed at one end, carries a hollow casing. In section, a loose ring lies "
        "inside the casing with fluid all round it."
    )
    figure.wall((0, -9), (0, 9), "left")
    figure.shaft((0, 0), (66, 0), thickness=3)
    figure.label((24, 2), f"$k$ = {stiffness}", "above")
    figure.rectangle((48, -17), (60, 17), fill="light")
    half = 2.5 + 1.5 * min(damper_inertia / inertia, 1)  # of the ring's depth
    for middle in (10, -10):
        figure.rectangle((49.5, middle - half - 1.3), (58.5, middle + half + 1.3), fill="tint")
        figure.rectangle((50.8, middle - half), (57.2, middle + half), fill="dark")
    figure.line((-4, 0), (70, 0), style="centre")
    figure.note((57.2, 11), f"ring, $J_d$ = {damper_inertia}", (68, 14))
    figure.note((57.9, -10), "viscous fluid, $c$", (68, -13))
    figure.note((48, -12), f"rotor and casing\n$J$ = {inertia}", (41, -14))
    figure.turn((70, 0), 5, -65, 65, "$T_0$ sin $ωt$", "right", style="accent")
    return figure


@problem.figure
def response(
    inertia_ratio: float,
    damping_ratio: float,
    peak_frequency: float,
    frequency: float,
    peak_magnification: Quantity,
) -> Figure:
    fixed_point = peak_frequency / frequency
    return damped_curves(inertia_ratio, 0, damping_ratio, [fixed_point], peak_magnification)


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "A thin fluid passes almost no torque, so little energy is dissipated"),
        (1, "A thick fluid allows almost no slip, so little energy is dissipated"),
        (1, "Only a greater ratio of the ring's inertia to the rotor's lowers the best peak"),
    ]
