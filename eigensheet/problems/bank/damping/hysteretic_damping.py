"""A loss factor from the area of a hysteresis loop."""

from math import cos, pi, sin, tau

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._plot import Axis
from eigensheet.solver import dissipation

problem = Problem(
    "hysteretic-damping",
    "Damping from a hysteresis loop",
    topic="damping",
    level="intermediate",
    minutes=10,
    keywords=["structural damping", "loss factor", "complex stiffness"],
)
problem.given("stiffness", between(60, 600, step=10), "kN/m")
problem.given("loop_energy", between(0.5, 12, step=0.1), "J")
problem.given(
    "loop_amplitude", between(3, 10, step=0.5), "mm", us=(between(0.12, 0.4, step=0.02), "in")
)
problem.given("force", between(40, 400, step=5), "N")


@problem.step("J")
def strain_energy(stiffness: float, loop_amplitude: float) -> float:
    """The greatest strain energy in the test, U"""
    return dissipation.strain_energy(stiffness, loop_amplitude)


@problem.part()
def loss_factor(loop_energy: float, strain_energy: float) -> float:
    """The loss factor, η"""
    return dissipation.loss_factor(loop_energy, strain_energy)


problem.step("mm")(_one_mass.deflection)


@problem.part("mm")
def resonant_amplitude(deflection: float, loss_factor: float) -> float:
    """The amplitude at resonance, X"""
    return deflection * dissipation.hysteretic_magnification(1.0, loss_factor)


@problem.require
def is_rubber(loss_factor: float, resonant_amplitude: float, loop_amplitude: float) -> bool:
    tested = 0.3 < resonant_amplitude / loop_amplitude < 1.3
    return 0.06 < loss_factor < 0.3 and tested


@problem.require
def amplitudes_differ(resonant_amplitude: float, loop_amplitude: float) -> bool:
    return _one_mass.clear_of(resonant_amplitude, loop_amplitude)


@problem.mistake(loss_factor, "This is the loss in a cycle: the loss factor is that in a radian.")
def loss_in_a_cycle(loop_energy: float, strain_energy: float) -> float:
    return loop_energy / strain_energy


@problem.mistake(resonant_amplitude, "The loss factor is not the damping ratio: check the 2.")
def loss_factor_as_damping_ratio(resonant_amplitude: float) -> float:
    return resonant_amplitude / 2


@problem.formula(
    "",
    written="W/(pi k X^2)",
    symbols={"W": "loop_energy", "k": "stiffness", "X": "loop_amplitude"},
)
def loss_formula(loss_factor: float) -> float:
    """The loss factor as a formula"""
    return loss_factor


@problem.figure
def loop(
    stiffness: Quantity, loop_amplitude: Quantity, loop_energy: Quantity, force: Quantity
) -> Figure:
    figure = Figure("Force against deflection over one cycle: a thin, sloping ellipse.")
    elastic, lossy = stiffness * loop_amplitude, loop_energy / (pi * loop_amplitude)
    x = Axis("Deflection", loop_amplitude, 1.2, -1.2)
    y = Axis("Force", force.like(elastic + lossy / 2), 1.2, -1.2)
    ticks = [side * loop_amplitude.number for side in (-1, 0, 1)]
    axes = figure.axes(
        x=x.limits, y=y.limits, x_label=x.label, y_label=y.label, x_ticks=ticks, size=(70, 42)
    )
    points = [
        (loop_amplitude.number * sin(turn), (elastic * sin(turn) + lossy * cos(turn)) / y.factor)
        for turn in (tau * i / 120 for i in range(121))
    ]
    figure.polygon(*(axes.point(*point) for point in points), fill="tint", style="accent")
    figure.line(axes.point(*points[90]), axes.point(*points[30]), style="guide")
    figure.note(axes.point(*points[10]), f"area {loop_energy}", (28, 36))
    figure.label((44, 9), f"slope {stiffness}", "right")
    return figure
