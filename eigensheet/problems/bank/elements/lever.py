"""A pivoted bar whose masses, springs and dashpots are placed afresh for each student."""

from collections.abc import Callable

from eigensheet.figures import Figure
from eigensheet.problems import Derivation, Problem, between, by_energy, one_of
from eigensheet.problems.bank import _working
from eigensheet.problems.bank._models import standard_form
from eigensheet.solver import networks, oscillator, systems
from eigensheet.solver.systems import System, Vector

Dice = Callable[..., int]
STATIONS, WIDTH = 10, 120  # parts lie at tenths of the length, which is drawn this many mm long

problem = Problem(
    "lever",
    "A lever with masses, springs and dashpots",
    topic="elements",
    level="intermediate",
    minutes=15,
    keywords=["moments", "parallel axis", "equivalent system", "drawn at random"],
)
_PLACED = one_of(0)  # by `_place`, once the length is known
problem.given("length", between(0.8, 2, step=0.1), "m", us=(between(30, 80, step=5), "in"))
problem.given("bar_mass", between(3, 14, step=0.5), "kg")
problem.given("pivot", _PLACED, "m", us="in")
problem.given("masses", between(1, 8, step=0.5), "kg", count=2, any_count=True)
problem.given("mass_positions", _PLACED, "m", us="in", count=2, any_count=True)
problem.given("stiffnesses", between(2, 20, step=0.5), "kN/m", count=3, any_count=True)
problem.given("spring_positions", _PLACED, "m", us="in", count=3, any_count=True)
problem.given("dampings", between(40, 400, step=10), "N*s/m", count=2, any_count=True)
problem.given("damper_positions", _PLACED, "m", us="in", count=2, any_count=True)


def _place(dice: Dice, length: float, pivot: float, first: int, count: int) -> Vector:
    """Stations from one shuffle of those clear of the pivot, so that no two parts share one."""
    stations = [n for n in range(STATIONS + 1) if abs(n - STATIONS * pivot / length) > 1.5]
    stations.sort(key=lambda n: dice(10**6, "order", n))
    return tuple(length * n / STATIONS for n in sorted(stations[first : first + count]))


@problem.arrange("pivot")
def off_centre(dice: Dice, length: float) -> float:
    return length * (0, 0, 1, 2, 3, 7, 8, 10)[dice(8, "pivot")] / STATIONS


@problem.arrange("masses")
def some_masses(drawn: Vector, dice: Dice) -> Vector:
    return drawn[: 1 + dice(2, "masses")]


@problem.arrange("stiffnesses")
def some_springs(drawn: Vector, dice: Dice) -> Vector:
    return drawn[: (1, 2, 2, 3)[dice(4, "springs")]]


@problem.arrange("dampings")
def some_dashpots(drawn: Vector, dice: Dice) -> Vector:
    return drawn[: (1, 1, 2)[dice(3, "dashpots")]]


@problem.arrange("mass_positions")
def masses_placed(dice: Dice, length: float, pivot: float, masses: Vector) -> Vector:
    return _place(dice, length, pivot, 0, len(masses))


@problem.arrange("spring_positions")
def springs_placed(dice: Dice, length: float, pivot: float, stiffnesses: Vector) -> Vector:
    return _place(dice, length, pivot, 2, len(stiffnesses))


@problem.arrange("damper_positions")
def dashpots_placed(dice: Dice, length: float, pivot: float, dampings: Vector) -> Vector:
    return _place(dice, length, pivot, 5, len(dampings))


@problem.assume("the pivot and every position must lie on the bar.")
def all_is_on_the_bar(
    length: float,
    pivot: float,
    mass_positions: Vector,
    spring_positions: Vector,
    damper_positions: Vector,
) -> bool:
    return max(pivot, *mass_positions, *spring_positions, *damper_positions) <= length * (1 + 1e-9)


@problem.step("m", us="in")
def offset(length: float, pivot: float) -> float:
    """The distance from the pivot to the middle of the bar, e"""
    return abs(length / 2 - pivot)


@problem.step("m", us="in")
def mass_arms(mass_positions: Vector, pivot: float) -> Vector:
    """Each mass's distance from the pivot, a"""
    return tuple(abs(position - pivot) for position in mass_positions)


@problem.step("m", us="in")
def spring_arms(spring_positions: Vector, pivot: float) -> Vector:
    """Each spring's distance from the pivot, b"""
    return tuple(abs(position - pivot) for position in spring_positions)


@problem.step("m", us="in")
def damper_arms(damper_positions: Vector, pivot: float) -> Vector:
    """Each dashpot's distance from the pivot, d"""
    return tuple(abs(position - pivot) for position in damper_positions)


@problem.step("kg*m^2")
def bar_inertia(bar_mass: float, length: float, offset: float) -> float:
    """The bar's own moment of inertia about the pivot"""
    return networks.bar_inertia(bar_mass, length, offset)


@problem.part("kg*m^2")
def inertia(bar_inertia: float, masses: Vector, mass_arms: Vector) -> float:
    """The moment of inertia about the pivot, I"""
    return bar_inertia + sum(networks.about_pivot(masses, mass_arms))


@problem.part("N*m/rad")
def torsional_stiffness(stiffnesses: Vector, spring_arms: Vector) -> float:
    """The restoring moment per radian, k_t"""
    return sum(networks.about_pivot(stiffnesses, spring_arms))


@problem.step("N*m*s/rad")
def torsional_damping(dampings: Vector, damper_arms: Vector) -> float:
    """The damping moment per radian a second, c_t"""
    return sum(networks.about_pivot(dampings, damper_arms))


@problem.part("rad/s")
def frequency(inertia: float, torsional_stiffness: float) -> float:
    """The undamped natural frequency, ωₙ"""
    return oscillator.natural_frequency(inertia, torsional_stiffness)


@problem.part()
def damping_ratio(inertia: float, torsional_stiffness: float, torsional_damping: float) -> float:
    """The damping ratio, ζ"""
    return oscillator.damping_ratio(inertia, torsional_stiffness, torsional_damping)


@problem.require
def swings_on_its_springs(damping_ratio: float, frequency: float) -> bool:
    return 0.02 < damping_ratio < 0.7 and 12 < frequency < 90


@problem.mistake(
    torsional_stiffness,
    "A spring's arm counts twice: once in its stretch, and once in its moment.",
    shows_in=[torsional_stiffness],
)
def arm_not_squared(stiffnesses: Vector, spring_arms: Vector, units: str) -> float:
    lost = 0.0254 if units == "US" else 1.0
    return lost * sum(k * arm for k, arm in zip(stiffnesses, spring_arms, strict=True))


@problem.mistake(
    bar_inertia,
    "The bar does not turn about its own middle: use the parallel-axis theorem.",
    shows_in=[inertia],
)
def no_parallel_axis(bar_mass: float, length: float) -> float:
    return networks.bar_inertia(bar_mass, length, 0)


@problem.step()
def system(inertia: float, torsional_stiffness: float, torsional_damping: float) -> System:
    """The inertia, stiffness and damping about the pivot"""
    return systems.one_coordinate(inertia, torsional_stiffness, torsional_damping)


problem.symbols(
    {"M": "bar_mass", "L": "length", "e": "offset", "m": "masses", "a": "mass_arms"}
    | {"k": "stiffnesses", "b": "spring_arms", "c": "dampings", "d": "damper_arms"},
    related=standard_form(problem),
    of_parts={"I": inertia, "k_t": torsional_stiffness},
)
problem.model(system, "theta")


@problem.derivation()
def derivation(offset: float, masses: Vector, stiffnesses: Vector) -> Derivation:
    return by_energy(
        {"the bar's rotation about its middle": "1/2 (M L^2/12) theta'^2"}
        | ({"the motion of the bar's middle": "1/2 M (e theta')^2"} if offset else {})
        | _working.numbered_shares("mass #", "1/2 m# (a# theta')^2", masses),
        _working.numbered_shares("spring #", "1/2 k# (b# theta)^2", stiffnesses),
    )


@problem.figure
def layout(
    length: float,
    pivot: float,
    mass_positions: Vector,
    spring_positions: Vector,
    damper_positions: Vector,
) -> Figure:
    figure = Figure("A level bar on a pivot O, with the masses, springs and dashpots of the table.")
    scale, floor = WIDTH / length, -19
    figure.shaft((0, 0), (WIDTH, 0))
    for name, positions, draw in (
        ("k", spring_positions, figure.spring),
        ("c", damper_positions, figure.dashpot),
    ):
        for number, position in enumerate(positions, 1):
            x = position * scale
            draw((x, floor), (x, -1), f"${name}_{number}$", "right")
            figure.wall((x - 4, floor), (x + 4, floor))
    for number, position in enumerate(mass_positions, 1):
        figure.ball((position * scale, 0), f"$m_{number}$", "above", radius=3.2)
    figure.pin((pivot * scale, 0))
    figure.pivot((pivot * scale, 0))
    figure.label((pivot * scale, 1.2), "O", "above")
    figure.turn((pivot * scale, 0), 8, 40, 140, "$θ$", "above")
    figure.coordinate((0, floor - 6), "position", length=12)
    return figure
