"""The natural frequencies of three rotors on a built-in shaft, by Holzer's method."""

from math import floor, log10, prod

from eigensheet.figures import Figure, rigs, rotor_train
from eigensheet.problems import Problem, Quantity, Write, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.many_dof._cubic import are_distinct
from eigensheet.problems.bank.many_dof._pictures import numbered
from eigensheet.solver import holzer, oscillator, systems
from eigensheet.solver.holzer import Table
from eigensheet.solver.systems import Vector

problem = Problem(
    "holzer",
    "Three rotors by Holzer’s method",
    topic="many-dof",
    level="advanced",
    minutes=30,
    keywords=["table", "residual torque", "torsional"],
)
problem.given("inertias", between(1, 12, step=0.5), "kg*m^2", count=3)
problem.given("stiffnesses", between(20, 200, step=5), "kN*m/rad", count=3, us="kip*in/rad")
problem.given("trial_frequency", between(20, 250, step=5), "rad/s")


@problem.step("1/s^2")
def square(trial_frequency: float) -> float:
    """The square of the trial frequency"""
    return trial_frequency**2


@problem.step("N*m")
def torque_3(inertias: Vector, square: float) -> float:
    """The inertia torque of rotor 3, at a twist of 1"""
    return holzer.inertia_torque(inertias[2], square, 1.0)


@problem.step()
def shaft_3(torque_3: float, stiffnesses: Vector) -> float:
    """The twist in shaft 3"""
    return holzer.shaft_twist(torque_3, stiffnesses[2])


@problem.step()
def twist_2(shaft_3: float) -> float:
    """The angle of rotor 2"""
    return 1 - shaft_3


@problem.step("N*m")
def torque_2(inertias: Vector, square: float, twist_2: float) -> float:
    """The inertia torque of rotor 2"""
    return holzer.inertia_torque(inertias[1], square, twist_2)


@problem.step("N*m")
def total_2(torque_3: float, torque_2: float) -> float:
    """The torque in shaft 2"""
    return torque_3 + torque_2


@problem.step()
def shaft_2(total_2: float, stiffnesses: Vector) -> float:
    """The twist in shaft 2"""
    return holzer.shaft_twist(total_2, stiffnesses[1])


@problem.step()
def twist_1(twist_2: float, shaft_2: float) -> float:
    """The angle of rotor 1"""
    return twist_2 - shaft_2


@problem.step("N*m")
def torque_1(inertias: Vector, square: float, twist_1: float) -> float:
    """The inertia torque of rotor 1"""
    return holzer.inertia_torque(inertias[0], square, twist_1)


@problem.step("N*m")
def total_1(total_2: float, torque_1: float) -> float:
    """The torque in shaft 1"""
    return total_2 + torque_1


@problem.step()
def shaft_1(total_1: float, stiffnesses: Vector) -> float:
    """The twist in shaft 1"""
    return holzer.shaft_twist(total_1, stiffnesses[0])


@problem.table(
    twist=(r"$\theta$", "rad"),
    torque=(r"$I\omega^2\theta$", "N*m"),
    total=(r"$\sum I\omega^2\theta$", "N*m"),
    shaft=(r"$\sum I\omega^2\theta / k$", "rad"),
)
def table(write: Write, inertias: Vector, stiffnesses: Vector, square: float) -> None:
    twist, total = 1.0, 0.0
    for rotor in (3, 2, 1):
        row = f"Rotor {rotor}"
        twist = write(row, "twist", twist)
        torque = write(row, "torque", holzer.inertia_torque(inertias[rotor - 1], square, twist))
        total = write(row, "total", total + torque)
        twist -= write(row, "shaft", holzer.shaft_twist(total, stiffnesses[rotor - 1]))


@problem.part("rad", signed=True)
def residual(twist_1: float, shaft_1: float) -> float:
    """The twist left at the wall"""
    return twist_1 - shaft_1


@problem.step("1/s^2")
def roots(inertias: Vector, stiffnesses: Vector) -> Vector:
    """The roots of the frequency equation"""
    return tuple(each**2 for each in holzer.frequencies(inertias, stiffnesses))


@problem.parts("rad/s")
def frequency(roots: Vector) -> Vector:
    """The natural frequencies"""
    return tuple(root**0.5 for root in roots)


@problem.step()
def trial(inertias: Vector, stiffnesses: Vector, trial_frequency: float) -> Table:
    return holzer.table(inertias, stiffnesses, trial_frequency)


@problem.step()
def searches(inertias: Vector, stiffnesses: Vector, frequency: Vector) -> list[list[Table]]:
    """For each root, the tables at the three-figure trials on either side, and at the root."""
    found = []
    for root in frequency:
        step = 10.0 ** (floor(log10(root)) - 2)
        below = floor(root / step) * step
        found.append(
            [holzer.table(inertias, stiffnesses, at) for at in (below, below + step, root)]
        )
    return found


@problem.require
def residual_is_telling(residual: float) -> bool:
    return 0.2 < abs(residual) < 5


@problem.require
def trial_is_sensible(trial_frequency: float, frequency: Vector) -> bool:
    return are_distinct(frequency) and 0.4 * frequency[0] < trial_frequency < frequency[2]


@problem.mistake(
    (residual, frequency),
    "Each shaft carries the torques of all the rotors beyond it: check your running total.",
)
def torque_not_accumulated(
    inertias: Vector, stiffnesses: Vector, square: float
) -> tuple[float, Vector]:
    alone = sorted(map(oscillator.natural_frequency, inertias, stiffnesses))
    return prod(1 - square / each**2 for each in alone), tuple(alone)


@problem.figure
def layout(inertias: tuple[Quantity, ...], stiffnesses: tuple[Quantity, ...]) -> Figure:
    figure = Figure("A shaft built into a wall at its left end, with three rotors along it.")
    shafts = numbered("k", stiffnesses)
    labels = numbered("I", inertias)
    rotor_train(figure, inertias, [1, 1, 1], labels, shaft_labels=shafts, fixed="left", width=126)
    return figure


@problem.figure
def residual_curve(
    inertias: Vector,
    stiffnesses: Vector,
    frequency: tuple[Quantity, ...],
    trial_frequency: float,
    residual: float,
) -> Figure:
    def left_at_wall(at: float) -> float:
        return holzer.table(inertias, stiffnesses, at).residual

    figure = Figure("The residual against the trial frequency. It crosses zero three times.")
    reach = 1.3 * max(1.5, abs(residual))
    axes = figure.axes(
        x=(0, 1.15 * max(frequency[2], trial_frequency)),
        y=(-reach, reach),
        x_label="Trial frequency (rad/s)",
        y_label="Residual (rad)",
    )
    axes.hline(0, style="thin")
    axes.curve(left_at_wall)
    axes.mark(trial_frequency, residual, "trial")
    for i, root in enumerate(frequency, 1):
        axes.mark(root, 0, f"$ω_{i}$")
    return figure


_motion.in_modes(problem, rigs.twisting, lambda v: systems.chain(v["inertias"], v["stiffnesses"]))
