"""Den Hartog's tuning of a damped absorber, which makes the two fixed points equally high."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between, one_of
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank._absorber_figure import machine_with_absorber
from eigensheet.problems.bank.absorbers._curves import damped_curves
from eigensheet.solver import absorbers, oscillator

problem = Problem(
    "damped-absorber",
    "Best tuning of a damped absorber",
    topic="absorbers",
    level="advanced",
    minutes=20,
    keywords=["Den Hartog", "tuned mass damper", "optimum"],
)
problem.given("machine", one_of("fan", "pump", "mixer", "test rig"), default="machine")
problem.given("mass", between(80, 600, step=5), "kg")
problem.given("stiffness", between(400, 6000, step=50), "kN/m")
problem.given("mass_ratio", between(0.05, 0.25, step=0.005))


@problem.part()
def tuning_ratio(mass_ratio: float) -> float:
    """The tuning ratio"""
    return absorbers.optimum_tuning(mass_ratio)


problem.step("rad/s")(_one_mass.frequency)


@problem.step("kg")
def absorber_mass(mass_ratio: float, mass: float) -> float:
    """The absorber's mass"""
    return mass_ratio * mass


@problem.step("rad/s")
def absorber_frequency(tuning_ratio: float, frequency: float) -> float:
    """The absorber's own frequency"""
    return tuning_ratio * frequency


@problem.part("kN/m")
def absorber_stiffness(absorber_mass: float, absorber_frequency: float) -> float:
    """The absorber's stiffness"""
    return oscillator.stiffness_for_frequency(absorber_mass, absorber_frequency)


@problem.part()
def peak_magnification(mass_ratio: float) -> float:
    """The magnification at the peak"""
    return absorbers.optimum_peak(mass_ratio)


@problem.step("N*s/m")
def damping(mass_ratio: float, absorber_mass: float, frequency: float) -> float:
    best = absorbers.optimum_damping_ratio(mass_ratio)
    return absorbers.damper_coefficient(absorber_mass, frequency, best)


@problem.require
def resonance_is_at_a_working_speed(frequency: float) -> bool:
    return 45 < frequency < 220


@problem.mistake(
    tuning_ratio,
    "Matching the machine's own frequency suits an undamped absorber, but leaves the fixed "
    "points at different heights.",
)
def tuned_to_one() -> float:
    return 1.0


@problem.mistake(absorber_stiffness, "Check the power of the tuning ratio in the stiffness.")
def tuning_not_squared(absorber_stiffness: float, tuning_ratio: float) -> float:
    return absorber_stiffness / tuning_ratio


@problem.mistake(peak_magnification, "This is the square of the height: check your last step.")
def no_square_root(peak_magnification: float) -> float:
    return peak_magnification**2


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, mass_ratio: Quantity) -> Figure:
    return machine_with_absorber(
        machine=f"$m_1$ = {mass}",
        mounts=f"$k_1$ = {stiffness} in all",
        absorber=f"$m_2$ = {mass_ratio} $m_1$",
        spring="$k_2$",
        dashpot="$c$",
        force="$F_0$ sin $ωt$",
    )


@problem.figure
def response(mass_ratio: float, tuning_ratio: float, peak_magnification: Quantity) -> Figure:
    return damped_curves(
        mass_ratio,
        tuning_ratio,
        absorbers.optimum_damping_ratio(mass_ratio),
        absorbers.fixed_point_ratios(mass_ratio),
        peak_magnification,
    )


_motion.with_absorber(
    problem,
    lambda v: (
        v["frequency"],
        v["mass_ratio"],
        v["tuning_ratio"],
        absorbers.optimum_damping_ratio(v["mass_ratio"]),
    ),
)
