"""A wheel's moment of inertia, found by timing its swing with a small mass on the rim."""

from eigensheet.figures import Figure, polar
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.free_vibration._harmonic import swings_through
from eigensheet.solver import equivalent, oscillator, sections

problem = Problem(
    "wheel-inertia",
    "The inertia of a wheel, from its swing",
    topic="free-vibration",
    level="intermediate",
    minutes=10,
    keywords=["moment of inertia", "measurement", "parallel axis"],
)
problem.given("mass", between(6, 40, step=0.5), "kg", us=(between(14, 90, step=1), "lb"))
problem.given(
    "added_mass", between(0.2, 2, step=0.05), "kg", us=(between(0.5, 4.5, step=0.25), "lb")
)
problem.given("radius", between(200, 450, step=10), "mm", us=(between(8, 18, step=0.5), "in"))
problem.given("period", between(2.5, 5, step=0.02), "s")
swings_through(problem, between(4, 10, step=1))


@problem.step("rad/s")
def frequency(period: float) -> float:
    """The natural frequency"""
    return oscillator.frequency_from_period(period)


@problem.step("N*m/rad")
def stiffness(added_mass: float, radius: float, gravity: float) -> float:
    """The restoring moment per radian"""
    return equivalent.gravity_stiffness(added_mass, radius, gravity)


@problem.step("kg*m^2")
def total_inertia(stiffness: float, frequency: float) -> float:
    """The moment of inertia of the wheel with the added mass"""
    return oscillator.mass_for_frequency(stiffness, frequency)


@problem.step("kg*m^2")
def added_inertia(added_mass: float, radius: float) -> float:
    """The moment of inertia of the added mass"""
    return sections.inertia_from_gyration(added_mass, radius)


@problem.part("kg*m^2")
def inertia(total_inertia: float, added_inertia: float) -> float:
    """The moment of inertia"""
    return total_inertia - added_inertia


@problem.part("mm")
def gyration(mass: float, inertia: float) -> float:
    """The radius of gyration"""
    return sections.gyration_from_inertia(mass, inertia)


@problem.part("rad/s")
def peak_velocity(swing: float, frequency: float) -> float:
    """The greatest angular velocity"""
    return oscillator.peak_velocity(swing, frequency)


@problem.assume("the period is too short: the wheel cannot swing faster than the added mass alone.")
def wheel_slows_the_swing(inertia: float) -> bool:
    return inertia > 0


@problem.require
def shaped_like_a_wheel(gyration: float, radius: float, added_mass: float, mass: float) -> bool:
    return 0.7 < gyration / radius < 0.9 and added_mass < 0.1 * mass


@problem.mistake(inertia, "The period belongs to all that swings: check whose inertia it gives.")
def added_mass_left_in(total_inertia: float) -> float:
    return total_inertia


@problem.figure
def layout(mass: Quantity, added_mass: Quantity, radius: Quantity) -> Figure:
    figure = Figure("A wheel on a level axle, with a small mass near the bottom of its rim.")
    size = 13 + 18 * min(radius, 0.5)
    added = polar((0, 0), size, -60)
    figure.wheel((0, 0), size, f"wheel, {mass_label(mass, '_w')}", "right")
    figure.line((0, 0), (0, -size - 4), style="centre")
    figure.line((0, 0), added, style="thin")
    figure.turn((0, 0), 0.52 * size, -90, -60)
    figure.label(polar((0, 0), 0.73 * size, -75), "$θ$")
    figure.ball(added, mass_label(added_mass), "below-right", radius=2)
    figure.dimension((0, -size), (0, 0), f"$r$ = {radius}", "left", offset=size + 4)
    return figure


@problem.figure
def history(
    swing: Quantity, period: Quantity, frequency: Quantity, peak_velocity: Quantity
) -> Figure:
    figure = Figure("Angle against time: the curve is steepest where it crosses zero.")
    axes = figure.axes(
        x=(0, 1.3 * period),
        y=(-1.3 * swing.number, 1.3 * swing.number),
        x_label="Time $t$ (s)",
        y_label="$θ$ (degrees)",
        size=(110, 34),
    )
    axes.curve(lambda at: oscillator.free_motion(frequency, swing.number, 0.0, at).displacement)
    axes.vline(period, f"$T$ = {period}")
    axes.mark(period / 4, 0, f"fastest: {peak_velocity}", "above-right")
    return figure
