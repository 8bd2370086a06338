"""Damping from the width of a resonance peak."""

from math import hypot, sqrt

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between
from eigensheet.problems.bank.forced_vibration._resonance import mark_half_power, resonance_curve
from eigensheet.solver import forced

problem = Problem(
    "half-power",
    "Damping from the half-power points",
    topic="forced-vibration",
    level="introductory",
    minutes=10,
    keywords=["bandwidth", "quality factor", "damping ratio"],
)
problem.given("lower_frequency", between(20, 95, step=0.1), "Hz")
problem.given("upper_frequency", between(21, 99.9, step=0.1), "Hz")


@problem.part()
def damping_ratio(lower_frequency: float, upper_frequency: float) -> float:
    """The damping ratio, ζ"""
    return forced.half_power_damping(lower_frequency, upper_frequency)


@problem.assume("the upper_frequency must be above the lower_frequency, and less than twice it.")
def peak_is_narrow(lower_frequency: float, upper_frequency: float) -> bool:
    return lower_frequency < upper_frequency < 2 * lower_frequency


@problem.require
def damping_is_light(damping_ratio: float) -> bool:
    """The exact half-power relation then agrees with the usual one to 0.6%."""
    return 0.012 < damping_ratio < 0.05


@problem.mistake(damping_ratio, "Check the factor between the relative bandwidth and ζ.")
def factor_two(damping_ratio: float) -> float:
    return 2 * damping_ratio


@problem.derivation({"zeta": "damping_ratio"})
def derivation() -> Derivation:
    peak, result = "M_p = 1/(2 zeta)", "zeta = (omega2 - omega1)/(2 omega_n)"
    condition = "1/sqrt((1 - r^2)^2 + (2 zeta r)^2) = M_p/sqrt(2)"
    square = "1 - 2 zeta^2 {} 2 zeta sqrt(1 - zeta^2)"
    return Derivation(
        {
            "the peak magnification": peak,
            "the lower frequency ratio": "r1 = 1 - zeta",
            "the upper frequency ratio": "r2 = 1 + zeta",
            "the result": result,
        },
        (
            "With light damping, the peak is where the frequency ratio is one.",
            peak,
            condition,
            "(1 - r^2)^2 + (2 zeta r)^2 = 8 zeta^2",
            "The ratio is near one, so take it as one in the damping term.",
            "(1 - r^2)^2 = 4 zeta^2",
            "r1 = sqrt(1 - 2 zeta) = 1 - zeta, r2 = sqrt(1 + 2 zeta) = 1 + zeta",
            "Subtract the one from the other.",
            result,
        ),
        unknowns={
            "M_p M_max Q": "1/(2 zeta sqrt(1 - zeta^2))",
            "r1": f"sqrt({square.format('-')})",
            "r2": f"sqrt({square.format('+')})",
        },
        quantities={
            "r": "r1",
            "omega": "r omega_n",
            "omega1": "r1 omega_n",
            "omega2": "r2 omega_n",
        },
        usual={"z": "zeta", "f_n": "omega_n/(2 pi)", "f1": "r1 f_n", "f2": "r2 f_n"},
        constants={"omega_n": "rad/s"},
        facts=[condition],
        cases=[{"r": "r1"}, {"r": "r2"}],
        small=["zeta"],
        is_printed=True,
    )


@problem.figure
def response(lower_frequency: Quantity, upper_frequency: Quantity, damping_ratio: float) -> Figure:
    figure = Figure(
        "A resonance peak, with the frequencies at which it falls to 1/√2 of its height."
    )
    # The squares of the half-power frequencies lie evenly about that of the peak.
    peak = hypot(lower_frequency, upper_frequency) / sqrt(2)
    natural = lower_frequency.like(forced.frequency_from_peak(peak, damping_ratio))
    levels = {0.0: "0", forced.half_power_level(1.0): "$X_p$/√2", 1.0: "$X_p$"}
    axes = resonance_curve(figure, natural, damping_ratio, "Amplitude", levels)
    mark_half_power(axes, lower_frequency, upper_frequency)
    return figure
