"""Free vibration with dry friction: how it shrinks, and where it sticks."""

from itertools import product
from math import pi

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._one_mass import clear_of
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.damping._sliding import sliding_block
from eigensheet.problems.number_kinds import Count
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import FIGURES, ROUND_GRAVITY
from eigensheet.solver import dissipation, oscillator

problem = Problem(
    "coulomb-decay",
    "A vibration stopped by dry friction",
    topic="damping",
    level="intermediate",
    minutes=15,
    keywords=["Coulomb damping", "dry friction", "free vibration"],
)
problem.given("mass", between(16, 50, step=0.5), "kg", us=(between(20, 60, step=1), "lb"))
problem.given(
    "stiffness", between(20, 70, step=0.5), "kN/m", us=(between(22, 70, step=0.5), "lbf/in")
)
problem.given("friction", between(0.12, 0.3, step=0.01))
problem.given(
    "initial_displacement", between(6, 28, step=0.1), "mm", us=(between(0.6, 2.8, step=0.01), "in")
)


@problem.step("N")
def friction_force(friction: float, mass: float, gravity: float) -> float:
    """The friction force, F"""
    return friction * oscillator.weight(mass, gravity)


@problem.part("mm")
def loss_per_cycle(friction_force: float, stiffness: float) -> float:
    """The loss of amplitude in a cycle, 4F/k"""
    return dissipation.loss_per_cycle(friction_force, stiffness)


@problem.part(kind=Count())
def half_cycles(initial_displacement: float, loss_per_cycle: float) -> int:
    """The number of half cycles or swings, n"""
    return dissipation.half_cycles(initial_displacement, loss_per_cycle)


@problem.part("mm", signed=True)
def rest_position(initial_displacement: float, loss_per_cycle: float, half_cycles: float) -> float:
    """Where the block comes to rest, x_n"""
    return dissipation.turning_point(initial_displacement, loss_per_cycle, round(half_cycles))


@problem.assume("the spring cannot overcome the friction, so the block never moves.")
def slides(half_cycles: int) -> bool:
    return half_cycles > 0


@problem.require
def stops_clear_of_the_centre_and_the_edge(
    half_cycles: int, rest_position: float, loss_per_cycle: float, initial_displacement: float
) -> bool:
    inside = 0.72 < 4 * abs(rest_position) / loss_per_cycle < 0.95
    return inside and 2 <= half_cycles <= 7 and clear_of(loss_per_cycle, initial_displacement)


@problem.require
def band_survives_rounding(
    friction_force: float, stiffness: float, gravity: float, units: str
) -> bool:
    # The rest position is a small difference, and many students reach it by F/k or 2F/k. Those
    # must round no worse than the steps above do, for which the tolerance allows.
    newton, metre = (0.45359237 * gravity, 0.0254) if units == "US" else (1.0, 1.0)
    forces = [friction_force * g / gravity / newton for g in (gravity, ROUND_GRAVITY)]
    forces += [to_figures(force, FIGURES) for force in forces]
    scale = newton / (stiffness * metre)
    return all(
        abs(to_figures(n * force * scale, FIGURES) / (n * forces[0] * scale) - 1) < 0.002
        for n, force in product((1, 2), forces)
    )


@problem.mistake(
    loss_per_cycle, "This is the loss in one swing: a cycle has two.", shows_in=[loss_per_cycle]
)
def loss_per_half_cycle(loss_per_cycle: float) -> float:
    return loss_per_cycle / 2


@problem.mistake(
    half_cycles, "Count single swings, from one side to the other.", shows_in=[half_cycles]
)
def whole_cycles(half_cycles: int) -> float:
    return half_cycles / 2


@problem.formula(
    "m",
    written="4 mu m g/k",
    symbols={"mu": "friction", "m": "mass", "g": "gravity", "k": "stiffness"},
)
def loss_formula(loss_per_cycle: float) -> float:
    """The loss in a cycle as a formula"""
    return loss_per_cycle


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, friction: Quantity) -> Figure:
    return sliding_block(mass, stiffness, f"$μ$ = {friction}")


@problem.figure
def motion(
    mass: Quantity,
    stiffness: Quantity,
    initial_displacement: Quantity,
    loss_per_cycle: Quantity,
    half_cycles: int,
    rest_position: Quantity,
) -> Figure:
    frequency = oscillator.natural_frequency(mass, stiffness)
    stop = half_cycles * pi / frequency
    plot = Plot(
        "Displacement against time: the peaks fall along straight lines until the block sticks.",
        Axis("Time $t$ (s)", stop, 1.3),
        Axis("$x$", initial_displacement, 1.1, -1),
    )
    plot.curve(
        lambda t: dissipation.sliding_motion(frequency, initial_displacement, loss_per_cycle, t),
        "motion",
    )
    plot.curve(lambda _: loss_per_cycle / 4, "±$F$/$k$, within which it sticks", "dashed")
    plot.curve(lambda _: -loss_per_cycle / 4, style="dashed")
    plot.mark(stop, rest_position)
    return plot
