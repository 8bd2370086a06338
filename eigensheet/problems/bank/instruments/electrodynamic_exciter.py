"""The force of a moving-coil shaker, and the acceleration that it gives a free mass."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import instruments
from eigensheet.units import unit

problem = Problem(
    "electrodynamic-exciter",
    "A moving-coil shaker",
    topic="instruments",
    level="intermediate",
    minutes=12,
    keywords=["shaker", "coil", "force"],
)
problem.given("flux_density", between(0.6, 1.4, step=0.05), "T")
problem.given("current", between(2, 15, step=0.5), "A")
problem.given("wire_length", between(8, 36, step=0.5), "m", us=(between(25, 120, step=1), "ft"))
problem.given("mass", between(0.6, 6, step=0.1), "kg", us=(between(1.5, 13, step=0.25), "lb"))


@problem.step("N")
def force_per_ampere() -> float:
    """On a foot of wire in a field of one tesla, which a US customary sheet has to state."""
    return instruments.coil_force(1.0, 1.0, unit("ft").factor)


@problem.part("N")
def force(flux_density: float, current: float, wire_length: float) -> float:
    """The amplitude of the force"""
    return instruments.coil_force(flux_density, current, wire_length)


@problem.part("m/s^2")
def acceleration(force: float, mass: float) -> float:
    """The acceleration"""
    return instruments.free_acceleration(force, mass)


@problem.require
def within_a_small_shakers_rating(acceleration: float, gravity: float) -> bool:
    return gravity < acceleration < 30 * gravity


@problem.figure
def layout(flux_density: Quantity, current: Quantity, mass: Quantity) -> Figure:
    figure = Figure("Section of a shaker: a coil under the table lies in the gap of a magnet.")
    half = [(28, 0), (28, 20), (18, 20), (18, 12), (23, 12), (23, 5), (7, 5), (7, 20)]
    figure.polygon(*half, *((-x, y) for x, y in reversed(half)), fill="mid")
    figure.wall((-33, 0), (33, 0))
    figure.label((0, 15), "N")
    for side in (-1, 1):
        figure.label((23 * side, 16), "S")
        figure.line((9 * side, 12), (9 * side, 29))
        for turn in range(4):
            figure.circle((10.3 * side, 13 + 2 * turn), 0.9, fill="accent", style="thin")
        for level in (14, 18):
            figure.arrow((12.3 * side, level), (17.7 * side, level), style="thin")
    figure.spring((0, 20), (0, 29), width=3)
    figure.shaft((-14, 30), (14, 30))
    figure.mass((0, 35), size=(12, 8))
    figure.coordinate((-10, 34), "$x$", "above", length=6)
    figure.note((6, 36), f"all moving parts, {mass_label(mass)}", (22, 38))
    figure.note((10.9, 19.7), f"coil, $I$ = {current} peak", (22, 26))
    figure.note((-14, 18), f"field in the gap, $B$ = {flux_density}", (-22, 26))
    return figure


@problem.figure
def travel(acceleration: Quantity) -> Figure:
    figure = Figure("The table's amplitude at this current: it falls steeply with frequency.")

    def amplitude(hertz: float) -> Quantity:
        frequency = unit("Hz").to_si(hertz)
        size = instruments.amplitude_from_acceleration(acceleration, frequency)
        return Quantity(size, unit("m"), acceleration.units, figures=3).to("mm")

    lowest = amplitude(25)
    axes = figure.axes(
        x=(0, 150),
        y=(0, lowest.number),
        x_label="Frequency (Hz)",
        y_label=f"Amplitude ({lowest.unit.text})",
        size=(100, 32),
    )
    axes.curve(lambda at: amplitude(at).number, over=(25, 150))
    for hertz in (50, 100):
        axes.mark(hertz, amplitude(hertz).number, str(amplitude(hertz)), "above-right")
    return figure
