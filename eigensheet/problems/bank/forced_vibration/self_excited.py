"""A force that follows the velocity, and so works against the damping."""

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Choice, Option, Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass, _working
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import oscillator, systems
from eigensheet.solver.oscillator import Stability
from eigensheet.solver.systems import System

problem = Problem(
    "self-excited",
    "Self-excited vibration",
    topic="forced-vibration",
    level="intermediate",
    minutes=10,
    keywords=["stability", "negative damping", "galloping"],
)
problem.given("mass", between(2, 20, step=0.5), "kg", us=(between(5, 45, step=1), "lb"))
problem.given(
    "stiffness", between(500, 6000, step=100), "N/m", us=(between(3, 35, step=1), "lbf/in")
)
_COEFFICIENTS, _US_COEFFICIENTS = between(2, 30, step=0.5), between(0.01, 0.17, step=0.005)
problem.given(
    "damping", _COEFFICIENTS, "N*s/m", us=(_US_COEFFICIENTS, "lbf*s/in"), may_be_zero=True
)
problem.given(
    "feedback", _COEFFICIENTS, "N*s/m", us=(_US_COEFFICIENTS, "lbf*s/in"), may_be_zero=True
)

_OPTIONS = (
    Option(
        Stability.STABLE,
        "It dies away: the system is dynamically stable.",
        "A vibration dies away only if the damper takes out more energy than the wind puts in.",
    ),
    Option(
        Stability.MARGINAL,
        "It goes on at a constant amplitude.",
        "The amplitude stays constant only if the wind exactly makes up for the damper.",
    ),
    Option(
        Stability.UNSTABLE,
        "It grows: the system is dynamically unstable.",
        "A vibration grows only if the wind puts in more energy than the damper takes out.",
    ),
)

problem.step("rad/s")(_one_mass.frequency)


@problem.step("N*s/m")
def net_damping(damping: float, feedback: float) -> float:
    """The net damping coefficient"""
    return oscillator.net_damping(damping, feedback)


@problem.step("N*s/m")
def critical_damping(mass: float, stiffness: float) -> float:
    """The critical damping coefficient"""
    return oscillator.critical_damping(mass, stiffness)


@problem.part(signed=True)
def damping_ratio(net_damping: float, critical_damping: float) -> float:
    """The damping ratio, ζ"""
    return net_damping / critical_damping


@problem.part("1/s", signed=True)
def growth_rate(frequency: float, damping_ratio: float) -> float:
    """The rate of growth"""
    return oscillator.growth_rate(frequency, damping_ratio)


@problem.choice
def stability(growth_rate: float) -> Choice:
    # Only the sign counts, and a growing motion has negative damping.
    return Choice(_OPTIONS, oscillator.stability(-growth_rate))


@problem.require
def neither_side_is_negligible(damping: float, feedback: float, damping_ratio: float) -> bool:
    return 1.2 < max(damping, feedback) / min(damping, feedback) < 4 and (
        0.008 < abs(damping_ratio) < 0.1
    )


@problem.mistake(
    net_damping, "Check the sign of the wind's term when you move it to the left side."
)
def feedback_sign(damping: float, feedback: float) -> float | None:
    return damping + feedback if feedback else None


@problem.mistake(critical_damping, "Check the factor in the critical damping.")
def factor_two(critical_damping: float) -> float:
    return critical_damping / 2


@problem.step()
def system(mass: float, stiffness: float, net_damping: float) -> System:
    return systems.one_coordinate(mass, stiffness, net_damping)


problem.symbols(
    {"m": "mass", "c": "damping", "b": "feedback", "k": "stiffness"}, {"omega_n": "frequency"}
)
problem.model(system, "x")


@problem.formula(written="(c - b)/(2 sqrt(k m))")
def damping_ratio_formula(damping_ratio: float) -> float:
    return damping_ratio


_working.ask_roots(problem)


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, damping: Quantity, feedback: Quantity) -> Figure:
    figure = Figure(
        "A mass on a spring and a dashpot, pushed by a force that follows its velocity."
    )
    spring_chain(
        figure,
        [mass_label(mass)],
        [f"$k$ = {stiffness}"],
        dashpots=[f"$c$\N{NO-BREAK SPACE}= {damping}"],
        forces=[f"$bẋ$,  $b$ = {feedback}"],
        coordinates=["$x$"],
        wheels=False,
    )
    return figure


@problem.figure
def history(frequency: Quantity, damping_ratio: Quantity) -> Figure:
    figure = Figure("Displacement against time, after release from a small displacement.")
    end = oscillator.period(frequency) * 6 / max(1, 12 * abs(damping_ratio))
    times = [end * i / 240 for i in range(241)]
    motion = [oscillator.free_motion(frequency, 1, 0, t, damping_ratio).displacement for t in times]
    reach = 1.15 * max(map(abs, motion))
    axes = figure.axes((0, end), (-reach, reach), "Time (s)", "$x$ / $x$(0)", size=(110, 36))
    axes.curve(zip(times, motion, strict=True))
    return figure


_motion.free(problem)


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "It grows if the wind supplies more energy than the damper removes"),
        (1, "The motion itself makes the force alternate, with no outside forcing frequency"),
        (1, "Stiffness does not change the sign of the net damping, so it is no cure"),
    ]
