"""A solid disc that rolls without slipping, held by a spring above its centre."""

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, oscillator, sections, systems
from eigensheet.solver.systems import System

problem = Problem(
    "rolling-disc",
    "A disc that rolls against a spring",
    topic="free-vibration",
    minutes=12,
    keywords=["energy method", "rolling without slip", "parallel axis", "cylinder"],
)
problem.given("mass", between(4, 60, step=0.5), "kg", us=(between(10, 130, step=1), "lb"))
problem.given("radius", between(120, 400, step=10), "mm")
problem.given("stiffness", between(600, 9000, step=100), "N/m")
problem.given("height", between(30, 320, step=10), "mm", may_be_zero=True)


@problem.assume("the spring must act on the disc, so the height cannot be more than the radius.")
def spring_is_on_the_disc(height: float, radius: float) -> bool:
    return height <= radius


@problem.step("kg*m^2")
def central_inertia(mass: float, radius: float) -> float:
    """The disc's moment of inertia about its centre"""
    return sections.disc_inertia(mass, 2 * radius)


@problem.part("kg*m^2")
def inertia(central_inertia: float, mass: float, radius: float) -> float:
    """The moment of inertia about the line of contact"""
    return central_inertia + sections.inertia_from_gyration(mass, radius)


@problem.part("N*m/rad")
def torsional_stiffness(stiffness: float, radius: float, height: float) -> float:
    """The restoring moment per radian about the line of contact"""
    return equivalent.lever_stiffness(stiffness, radius + height)


@problem.part("rad/s")
def frequency(inertia: float, torsional_stiffness: float) -> float:
    """The natural frequency"""
    return oscillator.natural_frequency(inertia, torsional_stiffness)


@problem.step()
def system(inertia: float, torsional_stiffness: float) -> System:
    return systems.one_coordinate(inertia, torsional_stiffness)


problem.symbols({"m": "mass", "k": "stiffness", "r": "radius", "a": "height"})
problem.model(system, "theta", ask=["equation", "frequency_formula"])


@problem.require
def pin_is_clear_of_centre_and_rim(height: float, radius: float) -> bool:
    return 0.3 < height / radius < 0.85


@problem.mistake(inertia, "The disc turns as well as travels: check its own moment of inertia.")
def rotation_ignored(mass: float, radius: float) -> float:
    return sections.inertia_from_gyration(mass, radius)


@problem.mistake(inertia, "The disc travels as well as turns: check which axis you took.")
def about_the_centre(central_inertia: float) -> float:
    return central_inertia


@problem.mistake(
    torsional_stiffness, "Check the spring's arm: about which point does the disc turn?"
)
def arm_from_the_centre(stiffness: float, height: float) -> float | None:
    return equivalent.lever_stiffness(stiffness, height) if height else None


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {
            "the motion of the centre": "1/2 m (r theta')^2",
            "the rotation about the centre": "1/2 (1/2 m r^2) theta'^2",
        },
        {"the spring": "1/2 k ((r + a) theta)^2"},
        usual={"x": "r theta", "v": "r theta'"},
    )


@problem.figure
def layout(mass: Quantity, radius: Quantity, stiffness: Quantity, height: Quantity) -> Figure:
    figure = Figure(
        "A disc on a level floor. A level spring ties a pin above its centre to a wall."
    )
    size = 15.0
    pin = 0.0, size * (1 + height / radius)
    figure.wall((-52, 0), (24, 0), "below")
    figure.wall((-52, 0), (-52, 2 * size + 3), "left")
    figure.circle((0, size), size, fill="light")
    figure.line((-size - 3, pin[1]), pin)
    figure.spring((-52, pin[1]), (-size - 3, pin[1]), f"$k$ = {stiffness}", "above")
    figure.pivot(pin)
    figure.dot((0, size))
    figure.label((0, size * 0.55), mass_label(mass))
    figure.dimension((0, 0), (0, size), f"$r$ = {radius}", "right", offset=size + 6)
    if height:
        figure.dimension((0, size), pin, f"$a$ = {height}", "right", offset=size + 6)
    figure.turn((0, size), size + 3, 110, 70, "$θ$")
    return figure
