"""An undamped mass on a spring, set going from given initial conditions."""

from math import atan, atan2, hypot

from eigensheet.figures import Figure, spring_chain
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy, one_of
from eigensheet.problems.bank import _motion, _one_mass, _steps
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.free_vibration._harmonic import read_at_angle, waveform
from eigensheet.solver import oscillator, responses
from eigensheet.solver.responses import Response

problem = Problem(
    "spring-mass",
    "A mass on a spring, set in motion",
    topic="free-vibration",
    level="introductory",
    minutes=12,
    keywords=["initial conditions", "amplitude", "natural frequency"],
)
problem.given("mass", between(2, 20, step=0.5), "kg", us=(between(5, 45, step=1), "lb"))
problem.given(
    "stiffness", between(500, 8000, step=50), "N/m", us=(between(3, 45, step=0.5), "lbf/in")
)
problem.given(
    "initial_displacement",
    one_of(between(-40, -8, step=1), between(8, 40, step=1)),
    "mm",
    us=(one_of(between(-1.6, -0.3, step=0.1), between(0.3, 1.6, step=0.1)), "in"),
)
problem.given(
    "initial_velocity",
    one_of(between(-0.9, -0.15, step=0.05), between(0.15, 0.9, step=0.05)),
    "m/s",
    us=(one_of(between(-36, -6, step=1), between(6, 36, step=1)), "in/s"),
)
problem.given("time", between(0.03, 0.25, step=0.01), "s", may_be_zero=True)


problem.part("rad/s")(_one_mass.frequency)


problem.part("s")(_steps.period)


@problem.step("mm")
def constants(
    frequency: float, initial_displacement: float, initial_velocity: float
) -> tuple[float, float]:
    """The coefficients of the cosine and the sine in the free vibration"""
    return oscillator.free_constants(frequency, initial_displacement, initial_velocity)


@problem.part("mm")
def amplitude(constants: tuple[float, float]) -> float:
    """The amplitude"""
    return hypot(*constants)


# These two are declared in degrees so that the tolerance allows for working in either unit.
@problem.step("deg")
def phase(constants: tuple[float, float]) -> float:
    """The phase angle φ in x = A sin(ωt + φ)"""
    return atan2(*constants)


@problem.step("deg")
def advance(frequency: float, time: float) -> float:
    """The angle turned through since t = 0, ωt"""
    return oscillator.phase_angle(frequency, 0.0, time)


read_at_angle(problem)


@problem.part("mm", signed=True)
def displacement(amplitude: float, frequency: float, angle: float) -> float:
    """The displacement"""
    return oscillator.harmonic_motion(amplitude, frequency, angle, time=0.0).displacement


@problem.part("m/s", signed=True)
def velocity(amplitude: float, frequency: float, angle: float) -> float:
    """The velocity"""
    return oscillator.harmonic_motion(amplitude, frequency, angle, time=0.0).velocity


@problem.part("m/s^2", signed=True)
def acceleration(displacement: float, frequency: float) -> float:
    """The acceleration"""
    return oscillator.harmonic_acceleration(displacement, frequency)


@problem.assume("with no initial displacement and no initial velocity, the mass never moves.")
def is_disturbed(initial_displacement: float, initial_velocity: float) -> bool:
    return bool(initial_displacement or initial_velocity)


@problem.require
def within_the_first_cycle(advance: float) -> bool:
    return 0.7 < advance < 5


@problem.require
def both_conditions_count(amplitude: float, initial_displacement: float) -> bool:
    return 1.15 < amplitude / abs(initial_displacement) < 2.5 and amplitude < 0.06


@problem.mistake(
    "initial_velocity",
    "The carriage is already moving at the start: check that both initial conditions are used.",
    shows_in=(amplitude,),
)
def initial_velocity_ignored(initial_velocity: float) -> float | None:
    return 0.0 if initial_velocity else None


@problem.mistake(
    phase,
    "The size is right but the sign is not: check the quadrant of the phase, and each sign.",
    once=True,
)
def lost_sign(
    frequency: float, initial_displacement: float, initial_velocity: float
) -> float | None:
    if initial_velocity >= 0:
        return None
    return atan(frequency * initial_displacement / initial_velocity)


problem.step()(_steps.system)


problem.symbols({"m": "mass", "k": "stiffness"}, {"omega_n": "frequency"})
problem.model("system", "x", ask=["equation", "frequency_formula"])


@problem.function(
    "mm",
    symbols={"x0": "initial_displacement", "v0": "initial_velocity"},
    of_parts={"X": amplitude},
)
def response(constants: tuple[float, float], frequency: float) -> Response:
    return responses.free(constants, frequency)


@problem.derivation()
def derivation() -> Derivation:
    return by_energy({"the motion of the carriage": "1/2 m x'^2"}, {"the spring": "1/2 k x^2"})


@problem.figure
def layout(mass: Quantity, stiffness: Quantity) -> Figure:
    figure = Figure("A carriage on a level track, tied to a wall on its left by a spring.")
    spring_chain(figure, [mass_label(mass)], [f"$k$ = {stiffness}"], coordinates=["$x$"])
    return figure


@problem.figure
def history(
    amplitude: Quantity,
    frequency: Quantity,
    phase: Quantity,
    time: Quantity,
    displacement: Quantity,
) -> Figure:
    return waveform(amplitude, frequency, phase, time, displacement)


_motion.free(problem)
