"""Two free masses on one spring: a rigid-body mode and one vibration."""

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Derivation, Problem, Quantity, between
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.two_dof._modes import Pair, modes_figure
from eigensheet.solver import oscillator, systems, two_dof
from eigensheet.solver.systems import System

problem = Problem(
    "semi-definite",
    "Two coupled railway wagons",
    topic="two-dof",
    level="introductory",
    minutes=8,
    keywords=["rigid-body mode", "reduced mass", "free"],
)
problem.given(
    "masses", between(12, 90, step=1), "t", count=2, us=(between(26000, 198000, step=2000), "lb")
)
problem.given("stiffness", between(1000, 8000, step=100), "kN/m")


@problem.step("t", us="lb")
def reduced_mass(masses: Pair) -> float:
    """The reduced mass, m₁m₂/(m₁ + m₂)"""
    return two_dof.reduced_mass(masses)


@problem.part("rad/s")
def frequency(reduced_mass: float, stiffness: float) -> float:
    """The natural frequency"""
    return oscillator.natural_frequency(reduced_mass, stiffness)


@problem.part(signed=True)
def amplitude_ratio(masses: Pair) -> float:
    """The amplitude ratio"""
    return two_dof.free_amplitude_ratio(masses)


@problem.require
def neither_wagon_dwarfs_the_other(masses: Pair) -> bool:
    return max(masses) < 4 * min(masses)


@problem.mistake(
    reduced_mass, "The wagons do not move as one mass in this mode: check how their masses combine."
)
def masses_added(masses: Pair) -> float:
    return sum(masses)


@problem.mistake(amplitude_ratio, "Check which wagon moves further, the lighter or the heavier.")
def ratio_inverted(amplitude_ratio: float) -> float:
    return 1 / amplitude_ratio


@problem.step()
def system(masses: tuple[float, ...], stiffness: float) -> System:
    return systems.free_chain(masses, [stiffness])


problem.symbols({"m": "masses", "k": "stiffness"})
problem.model(system, "x", counts_rigid=False)


@problem.derivation()
def derivation() -> Derivation:
    first, second = "(k - m1 omega^2) X1 - k X2 = 0", "(k - m2 omega^2) X2 - k X1 = 0"
    equation = "m1 m2 omega^4 - k (m1 + m2) omega^2 = 0"
    return Derivation(
        {
            "the first wagon's equation": first,
            "the second wagon's equation": second,
            "the frequency equation": equation,
            "the result": "omega = 0",
        },
        (
            "The coupling pulls the first wagon forwards and the second back.",
            "m1 x1'' = k (x2 - x1), m2 x2'' = -k (x2 - x1)",
            first,
            second,
            "For any motion at all, the determinant of these must vanish.",
            "(k - m1 omega^2) (k - m2 omega^2) - k^2 = 0",
            equation,
            "There is no constant term. So one root is zero, and the wagons can roll as one.",
            "omega = 0",
        ),
        unknowns={
            "omega omega_n omega0 omega1 omega2": "sqrt(k/m1 + k/m2)",
            "X2": "(1 - m1 omega^2/k) X1",
        },
        quantities={"lambda": "omega^2"},
        usual={"x1": "X1 cos(omega t)", "x2": "X2 cos(omega t)"},
        constants={"X1": "m"},
        cases=[{}, {"omega": "0"}],
        is_printed=True,
    )


@problem.figure
def layout(masses: tuple[Quantity, ...], stiffness: Quantity) -> Figure:
    figure = Figure("Two wagons on a level track, joined by a spring and tied to nothing else.")
    spring_chain(
        figure,
        [f"$m_{number}$ = {mass}" for number, mass in enumerate(masses, 1)],
        [None, f"$k$ = {stiffness}"],
        coordinates=["$x_1$", "$x_2$"],
    )
    return figure


@problem.figure
def modes(frequency: Quantity, amplitude_ratio: float) -> Figure:
    frequencies = frequency.like(0), frequency
    return modes_figure(["$m_1$", "$m_2$"], frequencies, [(1, 1), (1, amplitude_ratio)])


_motion.in_modes(problem)
