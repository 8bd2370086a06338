"""How an underdamped vibration dies away."""

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass, _working
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import oscillator

problem = Problem(
    "damped-decay",
    "A damped vibration dying away",
    topic="free-vibration",
    level="introductory",
    minutes=10,
    keywords=["viscous damping ratio", "logarithmic decrement", "underdamped"],
)
problem.given("mass", between(4, 60, step=1), "kg", us=(between(10, 130, step=2), "lb"))
problem.given(
    "stiffness", between(2, 40, step=0.5), "kN/m", us=(between(10, 230, step=5), "lbf/in")
)
problem.given(
    "damping", between(50, 1200, step=10), "N*s/m", us=(between(0.3, 7, step=0.1), "lbf*s/in")
)


@problem.step("N*s/m")
def critical_damping(mass: float, stiffness: float) -> float:
    """The critical damping coefficient"""
    return oscillator.critical_damping(mass, stiffness)


@problem.part()
def damping_ratio(damping: float, critical_damping: float) -> float:
    """The damping ratio, ζ"""
    return damping / critical_damping


problem.step("rad/s")(_one_mass.frequency)


@problem.part("rad/s")
def damped_frequency(frequency: float, damping_ratio: float) -> float:
    """The damped frequency"""
    return oscillator.damped_frequency(frequency, damping_ratio)


@problem.step("s")
def damped_period(damped_frequency: float) -> float:
    """The damped period"""
    return oscillator.period(damped_frequency)


@problem.step("1/s")
def decay_rate(frequency: float, damping_ratio: float) -> float:
    """The rate of decay, ζωₙ"""
    return oscillator.decay_rate(frequency, damping_ratio)


@problem.part()
def decrement(decay_rate: float, damped_period: float) -> float:
    """The logarithmic decrement"""
    # By way of the period, so that a slip in the damped frequency can be carried forward.
    return decay_rate * damped_period


@problem.assume("the damping is critical or more, so nothing oscillates. Give less damping.")
def is_underdamped(damping_ratio: float) -> bool:
    return damping_ratio < 1


@problem.require
def damping_shifts_the_frequency(damping_ratio: float) -> bool:
    # Below 0.5, a student who loses the factor 2 still has an oscillation to work with.
    return 0.22 < damping_ratio < 0.48


@problem.mistake(critical_damping, "Check the numerical factor in the critical damping.")
def critical_damping_halved(critical_damping: float) -> float:
    return critical_damping / 2


@problem.mistake(
    damped_frequency,
    "This holds only for light damping: check what the damper does to the time of a cycle.",
)
def light_damping(frequency: float) -> float:
    return frequency


problem.step()(_one_mass.system)


problem.symbols({"m": "mass", "c": "damping", "k": "stiffness"}, standard_form(problem))
problem.model("system", "x")


_working.ask_roots(problem)


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, damping: Quantity) -> Figure:
    figure = Figure("A carriage on a level track, tied to a wall by a spring and a dashpot.")
    spring_chain(
        figure,
        [mass_label(mass)],
        [f"$k$ = {stiffness}"],
        dashpots=[f"$c$ = {damping}"],
        coordinates=["$x$"],
    )
    return figure


@problem.figure
def decay(frequency: Quantity, damping_ratio: Quantity, damped_period: Quantity) -> Figure:
    figure = Figure("Displacement against time after release: each peak is lower than the last.")
    cycle = float(damped_period)
    axes = figure.axes(
        x=(0, 2.3 * cycle), y=(-1, 1), x_label="Time $t$ (s)", y_label="$x$/$x_0$", size=(110, 42)
    )

    def share(at: float) -> float:
        return oscillator.free_motion(frequency, 1.0, 0.0, at, damping_ratio).displacement

    axes.curve(share, "motion")
    axes.curve(lambda at: oscillator.envelope(frequency, damping_ratio, at), "decay of the peaks")
    axes.mark(cycle, share(cycle), f"next peak, {damping_ratio.like(share(cycle), 3)}")
    return figure


_motion.free(problem)
