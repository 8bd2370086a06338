"""The force of a shaker with two unbalanced masses that turn opposite ways."""

from eigensheet.figures import Figure, polar
from eigensheet.problems import Problem, Quantity, between
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import instruments

problem = Problem(
    "mechanical-exciter",
    "A rotating-mass shaker",
    topic="instruments",
    level="intermediate",
    minutes=12,
    keywords=["shaker", "unbalance"],
)
problem.given(
    "unbalance_mass", between(0.2, 2.5, step=0.05), "kg", us=(between(0.5, 5.5, step=0.1), "lb")
)
problem.given(
    "eccentricity", between(30, 120, step=2), "mm", us=(between(1.2, 4.8, step=0.1), "in")
)
problem.given("speed", between(400, 2400, step=20), "rpm")


@problem.step("kg*m", us="lbf*s^2")
def unbalance(unbalance_mass: float, eccentricity: float) -> float:
    """The unbalance of one rotor, me"""
    return unbalance_mass * eccentricity


@problem.step("rad^2/s^2")
def speed_squared(speed: float) -> float:
    """The square of the speed, ω²"""
    return speed**2


@problem.step("N")
def force_of_one(unbalance: float, speed_squared: float) -> float:
    """The rotating force from one rotor"""
    return unbalance * speed_squared


@problem.part("N")
def force(force_of_one: float) -> float:
    """The amplitude of the force"""
    return 2 * force_of_one


@problem.require
def suits_a_floor_test(force: float) -> bool:
    return 150 < force < 8000


@problem.mistake(force, "Check how many masses contribute to the vertical force.")
def one_mass_only(force_of_one: float) -> float:
    return force_of_one


@problem.figure
def layout(unbalance_mass: Quantity, eccentricity: Quantity, speed: Quantity) -> Figure:
    figure = Figure("Two meshing wheels in a frame carry equal masses, placed as mirror images.")
    size, arm = 13, 6 + 35 * min(eccentricity, 0.12)
    figure.rectangle((-30, -16), (30, 20), fill="none")
    figure.wall((-38, -16), (38, -16))
    for x, angle, start, end in ((-size, 140, 70, 115), (size, 40, 110, 65)):
        figure.wheel((x, 0), size)
        figure.line((x, 0), polar((x, 0), arm, angle))
        figure.ball(polar((x, 0), arm, angle), radius=2.2)
        figure.turn((x, 0), size + 2.5, start, end)
    figure.label((0, 20), f"each at {speed}", "above")
    figure.note(polar((size, 0), arm + 1, 40), f"{mass_label(unbalance_mass)} each", (35, 12))
    figure.arc((-size, 0), arm, 140, 270, style="guide")
    figure.dimension((-size, -arm), (-size, 0), f"$e$ = {eccentricity}", "left", offset=22)
    return figure


@problem.figure
def growth(
    unbalance_mass: Quantity, eccentricity: Quantity, speed: Quantity, force: Quantity
) -> Figure:
    figure = Figure("Force against speed: a parabola, with this speed marked.")
    axes = figure.axes(
        x=(0, 1.4 * speed.number),
        y=(0, 2 * force.number),
        x_label=f"Speed ({speed.unit.text})",
        y_label=f"Force ({force.unit.text})",
        size=(100, 34),
    )
    axes.curve(
        lambda at: force.unit.from_si(
            instruments.mechanical_exciter_force(unbalance_mass, eccentricity, speed.unit.to_si(at))
        )
    )
    axes.mark(speed.number, force.number, str(force), "above-left")
    return figure
