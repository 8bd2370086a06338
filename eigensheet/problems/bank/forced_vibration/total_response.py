"""Steady and transient motion together, from initial conditions."""

from math import cos, hypot, pi, sin

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank.forced_vibration import _steady
from eigensheet.problems.tolerance import WIDEST
from eigensheet.solver import forced, oscillator, responses
from eigensheet.solver.responses import Response

Pair = tuple[float, float]

problem = Problem(
    "total-response",
    "Transient and steady motion",
    topic="forced-vibration",
    level="advanced",
    minutes=25,
    keywords=["transient", "steady state", "initial conditions"],
)
problem.given("mass", between(20, 60, step=1), "kg", us=(between(40, 130, step=2), "lb"))
problem.given(
    "stiffness", between(1200, 4000, step=100), "N/m", us=(between(7, 24, step=0.5), "lbf/in")
)
problem.given("damping_ratio", between(0.05, 0.25, step=0.01), may_be_zero=True)
problem.given("force", between(20, 90, step=5), "N", us=(between(5, 20, step=1), "lbf"))
problem.given("forcing_frequency", between(3, 14, step=0.5), "rad/s")
problem.given(
    "initial_displacement", between(-30, 30, step=5), "mm", us=(between(-1.2, 1.2, step=0.2), "in")
)
problem.given(
    "initial_velocity", between(-200, 200, step=20), "mm/s", us=(between(-8, 8, step=1), "in/s")
)
problem.given("time", between(0.2, 0.7, step=0.05), "s")

# The working as far as the phase is asked for, so that a slip in it costs only one part.
problem.part("rad/s")(_one_mass.frequency)


@problem.part()
def frequency_ratio(forcing_frequency: float, frequency: float) -> float:
    """The frequency ratio, r"""
    return forced.frequency_ratio(forcing_frequency, frequency)


_steady.response_terms(problem)
problem.step()(_steady.magnification)
problem.step("mm")(_steady.static_displacement)
problem.part("mm")(_steady.amplitude)
problem.part("deg")(_steady.phase)


@problem.step("rad")
def steady_angle(forcing_frequency: float, phase: float, time: float) -> float:
    """The angle ωt − φ of the steady part"""
    return oscillator.phase_angle(forcing_frequency, -phase, time)


@problem.part("mm", signed=True)
def steady(amplitude: float, steady_angle: float) -> float:
    """The steady part of the displacement"""
    return amplitude * sin(steady_angle)


@problem.step("mm")
def steady_start(amplitude: float, forcing_frequency: float, phase: float) -> float:
    """The steady part's displacement at t = 0"""
    return forced.steady_displacement(amplitude, forcing_frequency, phase, 0.0)


@problem.step("mm/s")
def steady_start_velocity(amplitude: float, forcing_frequency: float, phase: float) -> float:
    """The steady part's velocity at t = 0"""
    return oscillator.harmonic_motion(amplitude, forcing_frequency, -phase, 0.0).velocity


@problem.step("mm")
def constants(
    frequency: float,
    damping_ratio: float,
    initial_displacement: float,
    initial_velocity: float,
    steady_start: float,
    steady_start_velocity: float,
) -> Pair:
    """The coefficients of the cosine and the sine in the free vibration"""
    start = initial_displacement - steady_start, initial_velocity - steady_start_velocity
    return oscillator.free_constants(frequency, *start, damping_ratio)


@problem.step("rad/s")
def damped_frequency(frequency: float, damping_ratio: float) -> float:
    """The damped frequency"""
    return oscillator.damped_frequency(frequency, damping_ratio)


@problem.step("rad")
def free_angle(damped_frequency: float, time: float) -> float:
    """The angle of the free vibration, the damped frequency times t"""
    return oscillator.phase_angle(damped_frequency, 0.0, time)


@problem.step()
def envelope(frequency: float, damping_ratio: float, time: float) -> float:
    """The decay factor exp(−ζωₙt)"""
    return oscillator.envelope(frequency, damping_ratio, time)


@problem.step("mm")
def terms(constants: Pair, free_angle: float) -> Pair:
    """The cosine and sine terms of the transient, before decay"""
    return constants[0] * cos(free_angle), constants[1] * sin(free_angle)


@problem.part("mm", signed=True)
def transient(envelope: float, terms: Pair) -> float:
    """The transient part of the displacement"""
    return envelope * sum(terms)


@problem.part("mm", signed=True)
def displacement(steady: float, transient: float) -> float:
    """The displacement"""
    return steady + transient


@problem.require
def starts_displaced(initial_displacement: float) -> bool:
    return abs(initial_displacement) > 7e-3


@problem.require
def clear_of_resonance(frequency_ratio: float) -> bool:
    return 0.35 < frequency_ratio < 0.75 or 1.35 < frequency_ratio < 2


@problem.require
def steady_part_is_plain(amplitude: float, steady: float) -> bool:
    return 8e-3 < amplitude < 50e-3 and abs(steady) > 0.6 * amplitude


@problem.require
def steady_part_differs_from_its_amplitude(amplitude: float, steady: float) -> bool:
    return abs(steady) < (1 - 2 * WIDEST) * amplitude


@problem.require
def transient_is_plain(constants: Pair, terms: Pair, amplitude: float) -> bool:
    size = hypot(*constants)
    return abs(sum(terms)) > 0.75 * size and 0.6 * amplitude < size < 70e-3


@problem.require
def parts_do_not_cancel(steady: float, transient: float, displacement: float) -> bool:
    return abs(displacement) > 0.4 * (abs(steady) + abs(transient))


@problem.require
def mistaken_transient_is_plain(
    frequency: float,
    damping_ratio: float,
    initial_displacement: float,
    initial_velocity: float,
    free_angle: float,
) -> bool:
    """Near a zero crossing, rounding would hide the commonest mistake."""
    fitted = steady_part_left_out(frequency, damping_ratio, initial_displacement, initial_velocity)
    return abs(sum(terms(fitted, free_angle))) > 0.6 * hypot(*fitted)


@problem.mistake(
    constants,
    "The initial conditions hold for the whole motion: check what the steady part adds at t = 0.",
    shows_in=(transient,),
)
def steady_part_left_out(
    frequency: float, damping_ratio: float, initial_displacement: float, initial_velocity: float
) -> Pair:
    return oscillator.free_constants(
        frequency, initial_displacement, initial_velocity, damping_ratio
    )


@problem.mistake(
    "phase", "Check the quadrant of the lag: look at the sign of 1 − r².", shows_in=("phase",)
)
def wrong_quadrant(phase: float) -> float | None:
    return pi - phase if phase > pi / 2 else None


_one_mass.damped_system(problem)
problem.symbols(
    {"m": "mass", "c": "damping", "k": "stiffness", "F0": "force", "omega": "forcing_frequency"},
    standard_form(problem),
)
problem.model("system", "x", ask=["equation"], forces=["F0 sin(omega t)"], by_name=True)


@problem.step("1/s")
def decay_rate(frequency: float, damping_ratio: float) -> float:
    return oscillator.decay_rate(frequency, damping_ratio)


@problem.function(
    "mm",
    symbols={"x0": "initial_displacement", "v0": "initial_velocity"}
    | {"omega_d": "damped_frequency", "r": "frequency_ratio"},
    of_parts={"X": "amplitude", "phi": "phase"},
)
def response(
    amplitude: float,
    forcing_frequency: float,
    phase: float,
    constants: Pair,
    damped_frequency: float,
    decay_rate: float,
) -> Response:
    transient = responses.free(constants, damped_frequency, decay_rate)
    return responses.steady(amplitude, forcing_frequency, phase) + transient


problem.figure(_steady.layout)


@problem.figure
def history(
    frequency: Quantity,
    damping_ratio: Quantity,
    forcing_frequency: Quantity,
    amplitude: Quantity,
    phase: Quantity,
    initial_displacement: Quantity,
    initial_velocity: Quantity,
    time: Quantity,
    displacement: Quantity,
) -> Figure:
    figure = Figure(
        "Displacement against time: the transient dies away and leaves the steady part."
    )
    unit, drive = displacement.unit, (amplitude, forcing_frequency, phase)
    start = forced.transient_start(*drive, initial_displacement, initial_velocity)
    end = max(3.5 * oscillator.period(frequency), 1.2 * time)
    times = [end * i / 240 for i in range(241)]
    lasting = [unit.from_si(forced.steady_displacement(*drive, at)) for at in times]
    fading = [
        unit.from_si(oscillator.free_motion(frequency, *start, at, damping_ratio).displacement)
        for at in times
    ]
    whole = [a + b for a, b in zip(lasting, fading, strict=True)]
    reach = 1.15 * max(map(abs, lasting + fading + whole))
    axes = figure.axes((0, end), (-reach, reach), "Time (s)", f"$x$ ({unit.text})", size=(120, 42))
    for curve, name in ((whole, "total"), (lasting, "steady"), (fading, "transient")):
        axes.curve(zip(times, curve, strict=True), name)
    axes.vline(time, f"$t$ = {time}")
    axes.mark(time, displacement.number)
    return figure


_motion.forced(problem, "forcing_frequency")
