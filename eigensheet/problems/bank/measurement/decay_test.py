"""Stiffness and damping from two peaks of a free decay."""

from math import cos, exp, tau

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.problems.bank.measurement._decay import identify
from eigensheet.solver import measurement

problem = Problem(
    "decay-test",
    "Stiffness and damping from a decay test",
    topic="measurement",
    level="introductory",
    minutes=12,
    keywords=["logarithmic decrement", "identification", "experiment"],
)
problem.given("mass", between(20, 200, step=1), "kg")
problem.given("period", between(0.12, 0.45, step=0.005), "s")
problem.given("first_peak", between(6, 20, step=0.1), "mm")
problem.given("later_peak", between(1, 7, step=0.1), "mm")
problem.given("cycles", between(3, 8, step=1), whole=True)


@problem.step()
def peak_ratio(first_peak: float, later_peak: float) -> float:
    """The ratio of the two peaks, x₀/xₙ"""
    return first_peak / later_peak


@problem.part()
def decrement(peak_ratio: float, cycles: int) -> float:
    """The logarithmic decrement, δ"""
    return measurement.decrement_from_peaks(peak_ratio, cycles)


identify(problem)


@problem.require
def decay_is_clear(peak_ratio: float) -> bool:
    return 2.2 < peak_ratio < 9


@problem.mistake(decrement, "The decrement is the decay in one cycle.", shows_in=[decrement])
def cycles_ignored(decrement: float, cycles: int) -> float | None:
    return decrement * cycles if cycles > 1 else None


@problem.mistake(
    decrement, "Count the cycles between the peaks, not the peaks.", shows_in=[decrement]
)
def peaks_counted(decrement: float, cycles: int) -> float:
    return decrement * cycles / (cycles + 1)


@problem.formula(
    written="ln(x_0/x_n)/n", symbols={"x_0": "first_peak", "x_n": "later_peak", "n": "cycles"}
)
def decrement_formula(decrement: float) -> float:
    """The logarithmic decrement as a formula"""
    return decrement


@problem.derivation({"zeta": "damping_ratio", "omega_n": "frequency"})
def derivation() -> Derivation:
    period, decay = "T_d = 2 pi/(omega_n sqrt(1 - zeta^2))", "delta = zeta omega_n T_d"
    result = "delta = 2 pi zeta/sqrt(1 - zeta^2)"
    return Derivation(
        {"the damped period": period, "the decay in one period": decay, "the result": result},
        (
            "T_d = 2 pi/omega_d = 2 pi/(omega_n sqrt(1 - zeta^2))",
            "One peak comes a damped period after the other, and both lie on the envelope.",
            "x1 = X e^(-zeta omega_n t1), x2 = X e^(-zeta omega_n (t1 + T_d))",
            "x1/x2 = e^(zeta omega_n T_d)",
            decay,
            "Put in the period, and the natural frequency cancels.",
            result,
        ),
        unknowns={
            "T_d tau_d tau T": "2 pi/(omega_n sqrt(1 - zeta^2))",
            "delta": "2 pi zeta/sqrt(1 - zeta^2)",
        },
        quantities={"omega_d": "omega_n sqrt(1 - zeta^2)"},
        usual={
            "z": "zeta",
            "x1": "X e^(-zeta omega_n t1)",
            "x2": "x1 e^(-delta)",
            "t2": "t1 + T_d",
        },
        constants={"X": "m", "t1": "s"},
        is_printed=True,
    )


@problem.figure
def trace(
    period: Quantity, first_peak: Quantity, later_peak: Quantity, cycles: int, decrement: float
) -> Figure:
    plot = Plot(
        f"A decaying oscillation, with two peaks marked that are {cycles} cycles apart.",
        Axis("Time $t$", period, cycles + 1.7),
        Axis("$x$", first_peak, 1.3, -1),
    )
    plot.curve(lambda t: first_peak * exp(-decrement * t / period) * cos(tau * t / period))
    plot.mark(0, first_peak, str(first_peak), "above-right")
    plot.mark(cycles * period, later_peak, str(later_peak))
    return plot
