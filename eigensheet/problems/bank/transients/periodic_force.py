"""A square wave, one harmonic at a time."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import forced, oscillator, transients

problem = Problem(
    "periodic-force",
    "A square-wave force",
    topic="transients",
    level="intermediate",
    minutes=20,
    keywords=["Fourier series", "harmonics", "superposition"],
)
problem.given("mass", between(4, 40, step=1), "kg")
problem.given("stiffness", between(10, 120, step=1), "kN/m")
problem.given("damping_ratio", between(0.04, 0.2, step=0.01))
problem.given("force", between(50, 600, step=5), "N")
problem.given("period", between(0.15, 0.8, step=0.01), "s")


@problem.part("N")
def first_harmonic(force: float) -> float:
    """The amplitude of the force's first harmonic, F₁"""
    return transients.square_wave_harmonic(force, 1)


@problem.part("N")
def third_harmonic(force: float) -> float:
    """The amplitude of the force's third harmonic, F₃"""
    return transients.square_wave_harmonic(force, 3)


@problem.step("rad/s")
def forcing_frequency(period: float) -> float:
    """The fundamental frequency, ω"""
    return oscillator.frequency_from_period(period)


problem.step("rad/s")(_one_mass.frequency)
problem.step()(_one_mass.frequency_ratio)


@problem.step()
def first_magnification(frequency_ratio: float, damping_ratio: float) -> float:
    """The magnification of the first harmonic, M₁"""
    return forced.magnification(frequency_ratio, damping_ratio)


@problem.part("mm")
def first_amplitude(first_harmonic: float, stiffness: float, first_magnification: float) -> float:
    """The amplitude of the motion's first harmonic, X₁"""
    return forced.amplitude(first_harmonic, stiffness, first_magnification)


@problem.step()
def third_ratio(frequency_ratio: float) -> float:
    """The frequency ratio of the third harmonic, 3r"""
    return 3 * frequency_ratio


@problem.step()
def third_magnification(third_ratio: float, damping_ratio: float) -> float:
    """The magnification of the third harmonic, M₃"""
    return forced.magnification(third_ratio, damping_ratio)


@problem.part("mm")
def third_amplitude(third_harmonic: float, stiffness: float, third_magnification: float) -> float:
    """The amplitude of the motion's third harmonic, X₃"""
    return forced.amplitude(third_harmonic, stiffness, third_magnification)


@problem.require
def third_harmonic_matters(third_ratio: float, first_amplitude: float) -> bool:
    return 0.65 < third_ratio < 1.3 and first_amplitude < 0.025


@problem.mistake(third_ratio, "Each harmonic has its own frequency, and so its own ratio.")
def one_ratio_for_both(frequency_ratio: float) -> float:
    return frequency_ratio


@problem.mistake(
    (first_harmonic, third_harmonic), "Check the wave's height: it runs from −F₀ to +F₀."
)
def half_the_wave(first_harmonic: float, third_harmonic: float) -> tuple[float, float]:
    return first_harmonic / 2, third_harmonic / 2


@problem.figure
def layout(
    mass: Quantity, stiffness: Quantity, damping_ratio: Quantity, force: Quantity, period: Quantity
) -> Figure:
    figure = _one_mass.mounted(
        "A block on a spring and a dashpot, and the square wave of force that drives it.",
        mass,
        f"$k$ = {stiffness}",
        f"$ζ$ = {damping_ratio}",
        force="$F$",
    )
    wave = [(min((i + end) / 4.4, 1), (-1.0) ** i) for i in range(5) for end in (0, 1)]
    _one_mass.force_history(figure, wave, {0: "0", 2 / 4.4: str(period)}, str(force))
    return figure


@problem.figure
def harmonics(frequency_ratio: Quantity, damping_ratio: Quantity) -> Figure:
    plot = Plot(
        "Magnification against frequency ratio, with a mark at each odd harmonic of the force.",
        Axis("Frequency ratio", max(2, 5.5 * frequency_ratio)),
        Axis("Magnification", max(1, forced.magnification(1, damping_ratio)), 1.2),
    )
    plot.curve(lambda r: forced.magnification(r, damping_ratio))
    for order, name in ((1, "1st"), (3, "3rd"), (5, "5th")):
        ratio = order * frequency_ratio
        plot.mark(ratio, forced.magnification(ratio, damping_ratio), name)
    return plot
