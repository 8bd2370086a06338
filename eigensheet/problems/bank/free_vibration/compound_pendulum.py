"""A rigid arm that hangs from a pivot, restored by gravity and by springs."""

from eigensheet.figures import Figure, rigs
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.free_vibration._harmonic import swings_through
from eigensheet.solver import equivalent, oscillator, sections, systems
from eigensheet.solver.systems import System

problem = Problem(
    "compound-pendulum",
    "A hanging arm between springs",
    topic="free-vibration",
    level="intermediate",
    minutes=12,
    keywords=["rigid body", "radius of gyration", "parallel axis"],
)
problem.given("mass", between(3, 15, step=0.5), "kg", us=(between(6, 34, step=1), "lb"))
problem.given("distance", between(250, 600, step=10), "mm", us=(between(10, 24, step=0.5), "in"))
problem.given(
    "gyration",
    between(80, 320, step=5),
    "mm",
    us=(between(3, 13, step=0.25), "in"),
    may_be_zero=True,
)
problem.given(
    "stiffness",
    between(300, 3000, step=100),
    "N/m",
    us=(between(2, 18, step=1), "lbf/in"),
    may_be_zero=True,
)
problem.given(
    "spring_distance", between(100, 400, step=10), "mm", us=(between(4, 16, step=0.5), "in")
)
swings_through(problem, between(2, 6, step=0.5))


@problem.part("kg*m^2")
def inertia(mass: float, gyration: float, distance: float) -> float:
    """The moment of inertia about the pivot"""
    return equivalent.pivot_inertia(mass, gyration, distance)


@problem.step("N*m/rad")
def gravity_stiffness(mass: float, distance: float, gravity: float) -> float:
    """The weight's restoring moment per radian"""
    return equivalent.gravity_stiffness(mass, distance, gravity)


@problem.step("N*m/rad")
def spring_stiffness(stiffness: float, spring_distance: float) -> float:
    """The springs' restoring moment per radian"""
    return equivalent.lever_stiffness(stiffness, spring_distance)


@problem.step("N*m/rad")
def total_stiffness(gravity_stiffness: float, spring_stiffness: float) -> float:
    """The whole restoring moment per radian"""
    return gravity_stiffness + spring_stiffness


@problem.part("rad/s")
def frequency(inertia: float, total_stiffness: float) -> float:
    """The natural frequency"""
    return oscillator.natural_frequency(inertia, total_stiffness)


@problem.part("rad/s^2")
def peak_acceleration(swing: float, frequency: float) -> float:
    """The greatest angular acceleration"""
    return oscillator.peak_acceleration(swing, frequency)


@problem.require
def shaped_like_an_arm(distance: float, gyration: float, spring_distance: float) -> bool:
    # A uniform bar hung by its end has a ratio of 0.58; a weighted one has less.
    return 0.3 < gyration / distance < 0.58 and 0.3 < spring_distance / distance < 0.8


@problem.require
def gravity_and_springs_both_count(gravity_stiffness: float, total_stiffness: float) -> bool:
    return 0.3 < gravity_stiffness / total_stiffness < 0.7


@problem.mistake(
    inertia, "The arm turns about the pivot, not its centre of mass: check the axis of the inertia."
)
def no_parallel_axis(mass: float, gyration: float) -> float:
    return sections.inertia_from_gyration(mass, gyration)


@problem.mistake(inertia, "The arm is not a particle: check what its radius of gyration adds.")
def taken_as_a_particle(mass: float, distance: float) -> float:
    return sections.inertia_from_gyration(mass, distance)


EVERY_MOMENT = "Check every force that has a moment about the pivot once the arm has swung."


@problem.mistake(total_stiffness, EVERY_MOMENT)
def gravity_left_out(spring_stiffness: float, units: str) -> float | None:
    return None if units == "US" else spring_stiffness


@problem.mistake(total_stiffness, EVERY_MOMENT)
def mass_for_weight(spring_stiffness: float, units: str) -> float | None:
    """In inches, a weight that lacks its g is too small to be told from one left out."""
    return spring_stiffness if units == "US" else None


@problem.mistake("stiffness", "Check whether the stiffness given is for one spring or for both.")
def springs_counted_twice(stiffness: float) -> float:
    return 2 * stiffness


@problem.step()
def system(inertia: float, total_stiffness: float) -> System:
    return systems.one_coordinate(inertia, total_stiffness)


problem.symbols(
    {
        "m": "mass",
        "g": "gravity",
        "h": "distance",
        "r_G": "gyration",
        "k": "stiffness",
        "a": "spring_distance",
    },
    {"I": "inertia"},
    of_parts={"I_O": inertia},
)
problem.model(system, "theta", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {
            "the motion of the centre of mass": "1/2 m (h theta')^2",
            "the rotation about the centre of mass": "1/2 m r_G^2 theta'^2",
        },
        {"the springs": "1/2 k (a theta)^2", "the rise of the centre of mass": "1/2 m g h theta^2"},
    )


@problem.figure
def layout(mass: Quantity, distance: Quantity, spring_distance: Quantity) -> Figure:
    figure = Figure("An arm that hangs from a pivot, with a level spring to a wall on each side.")
    scale = 30 / max(distance, spring_distance)
    centre, springs = -scale * distance, -scale * spring_distance
    figure.polygon((-2, 3), (2, 3), (4.5, -44), (-4.5, -44))
    figure.pivot((0, 0))
    figure.label((0, 3), "pivot O", "above")
    figure.centre_of_mass((0, centre))
    figure.label((4.5, centre), f"G, {mass_label(mass)}", "right")
    edge = 2 + 2.5 * (3 - springs) / 47
    figure.spring((-26, springs), (-edge, springs), "$k$/2", "above")
    figure.spring((edge, springs), (26, springs), "$k$/2", "above")
    figure.wall((-26, springs - 4), (-26, springs + 4), "left")
    figure.wall((26, springs - 4), (26, springs + 4), "right")
    figure.dimension((3, 0), (28, springs), f"$a$ = {spring_distance}", "right", along="y")
    figure.dimension((-3, 0), (-3, centre), f"$h$ = {distance}", "left", offset=31)
    figure.turn((0, 0), 48, -96, -82, "$θ$", "below")
    return figure


@problem.figure
def moments(gravity_stiffness: Quantity, spring_stiffness: Quantity, swing: Quantity) -> Figure:
    figure = Figure("Restoring moment against angle: the weight's and the springs' add together.")
    moment = gravity_stiffness.unit
    weight, springs = (part.number * swing for part in (gravity_stiffness, spring_stiffness))
    axes = figure.axes(
        x=(0, swing.number),
        y=(0, 1.1 * (weight + springs)),
        x_label="Angle $θ$ (degrees)",
        y_label=f"Moment ({moment.text.removesuffix('/rad')})",
        size=(90, 32),
    )
    for name, end in (("together", weight + springs), ("weight", weight), ("springs", springs)):
        axes.curve([(0, 0), (swing.number, end)], name)
    return figure


_motion.free(problem, rigs.swinging)
