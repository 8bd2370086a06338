"""Waves on a taut cable, and its first two modes."""

from math import pi, sin

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank.continuous._waves import standing_waves, two_frequencies
from eigensheet.solver import continuous
from eigensheet.solver.continuous import Ends

problem = Problem(
    "taut-string",
    "A taut cable",
    topic="continuous",
    level="introductory",
    minutes=8,
    keywords=["wave equation", "string", "harmonics"],
)
problem.given("length", between(6, 30, step=0.5), "m")
problem.given("mass_per_length", between(0.5, 4, step=0.05), "kg/m")
problem.given("tension", between(10, 150, step=1), "kN", us=(between(2.2, 34, step=0.2), "kip"))


@problem.part("m/s", us="ft/s")
def wave_speed(tension: float, mass_per_length: float) -> float:
    """The wave speed, c"""
    return continuous.wave_speed(tension, mass_per_length)


@problem.parts("Hz")
def frequency(wave_speed: float, length: float) -> tuple[float, ...]:
    """The first two natural frequencies, f₁ and f₂"""
    return two_frequencies(Ends.FIXED_FIXED, wave_speed, length)


@problem.require
def is_taut_but_not_overstressed(wave_speed: float) -> bool:
    # In steel the stress is 7850 c², so this is from 110 to 490 MPa.
    return 120 < wave_speed < 250


@problem.mistake(frequency, "Check how many wavelengths fit between the ends.", once=True)
def whole_wavelength(frequency: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(2 * each for each in frequency)


@problem.mistake(
    "mass_per_length", "Check whether the formula takes the mass or the weight per unit length."
)
def mass_for_weight(mass_per_length: float, gravity: float, units: str) -> float:
    return mass_per_length * gravity / (0.0254 if units == "US" else 1)


@problem.formula("m/s", written="sqrt(T/mu)", symbols={"T": "tension", "mu": "mass_per_length"})
def speed_formula(wave_speed: float) -> float:
    """The wave speed as a formula"""
    return wave_speed


@problem.figure
def layout(length: Quantity, mass_per_length: Quantity, tension: Quantity) -> Figure:
    figure = Figure("A cable is stretched between two anchors, and vibrates sideways.")
    span = 60 + 1.5 * min(length, 30)
    figure.wall((0, -6), (0, 6), "left")
    figure.wall((span, -6), (span, 6), "right")
    figure.line((0, 0), (span, 0), style="thick")
    for side in (3, -3):
        figure.line(*((span * i / 40, side * sin(pi * i / 40)) for i in range(41)), style="guide")
    symbol = "w" if length.units == "US" else "μ"
    figure.label((span / 2, 4), f"$T$ = {tension},  ${symbol}$ = {mass_per_length}", "above")
    figure.dimension((0, -6), (span, -6), f"$L$ = {length}", offset=4)
    return figure


@problem.figure
def modes(frequency: tuple[Quantity, ...]) -> Figure:
    return standing_waves(Ends.FIXED_FIXED, frequency)
