"""An undamped system, driven from rest near its natural frequency."""

from math import pi, sin

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _motion, _one_mass, _steps
from eigensheet.problems.bank._models import standard_form
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import responses, transients
from eigensheet.solver.responses import Response

problem = Problem(
    "beats",
    "Beats near resonance",
    topic="transients",
    level="intermediate",
    minutes=10,
    keywords=["beating", "near resonance", "undamped"],
)
problem.given("mass", between(10, 80, step=1), "kg")
problem.given("stiffness", between(20, 200, step=1), "kN/m")
problem.given("force", between(20, 200, step=5), "N")
problem.given("forcing_frequency", between(18, 58, step=0.5), "rad/s")
problem.step("rad/s")(_one_mass.frequency)


@problem.part("s")
def beat_period(frequency: float, forcing_frequency: float) -> float:
    """The period of the beats, T_b"""
    return transients.beat_period(frequency, forcing_frequency)


problem.step()(_one_mass.frequency_ratio)
problem.step("mm")(_one_mass.deflection)


@problem.part("mm")
def peak_amplitude(deflection: float, frequency_ratio: float) -> float:
    """The greatest height of the envelope"""
    return transients.beat_peak(deflection, frequency_ratio)


@problem.require
def is_near_resonance(frequency_ratio: float, peak_amplitude: float) -> bool:
    return 0.07 < abs(frequency_ratio - 1) < 0.17 and peak_amplitude < 0.03


@problem.mistake(beat_period, "The envelope swells twice in each cycle of its sine.")
def period_of_the_sine(beat_period: float) -> float:
    return 2 * beat_period


@problem.mistake(peak_amplitude, "With no damping the free vibration never dies: add it.")
def steady_part_only(peak_amplitude: float) -> float:
    return peak_amplitude / 2


problem.step()(_steps.system)


problem.symbols(
    {"m": "mass", "k": "stiffness", "F0": "force", "omega": "forcing_frequency"},
    related=standard_form(problem),
)
problem.model("system", "x", forces=["F0 cos(omega t)"])


@problem.step("mm")
def steady_amplitude(deflection: float, frequency_ratio: float) -> float:
    return deflection * responses.complex_magnification(frequency_ratio, 0.0).real


@problem.function("mm", symbols={"r": "frequency_ratio"})
def response(frequency: float, forcing_frequency: float, steady_amplitude: float) -> Response:
    forced = responses.steady(steady_amplitude, forcing_frequency, -pi / 2)
    return responses.from_start(frequency, 0.0, 0.0, 0.0, forced)


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, force: Quantity) -> Figure:
    return _one_mass.mounted(
        "A table on a spring, driven by a vertical force.",
        mass,
        f"$k$ = {stiffness}",
        force=f"$F_0$ cos $ωt$, with $F_0$ = {force}",
    )


@problem.figure
def motion(
    deflection: Quantity,
    frequency: Quantity,
    forcing_frequency: Quantity,
    beat_period: Quantity,
    peak_amplitude: Quantity,
) -> Figure:
    plot = Plot(
        "Displacement against time: a fast vibration that slowly swells and fades.",
        Axis("Time $t$", beat_period, 2.15),
        Axis("$x$", peak_amplitude, 1.1, -1.1),
    )
    plot.curve(lambda t: transients.beat_motion(deflection, frequency, forcing_frequency, t))
    plot.curve(lambda t: peak_amplitude * sin(pi * t / beat_period), style="guide")
    plot.curve(lambda t: -peak_amplitude * sin(pi * t / beat_period), style="guide")
    plot.upright(beat_period, f"$T_b$ = {beat_period}")
    return plot


_motion.forced(problem, "forcing_frequency")
