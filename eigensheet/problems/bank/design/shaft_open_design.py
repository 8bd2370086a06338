"""Choose a shaft whose critical speed lies clear of the running range, on either side."""

from math import inf, sqrt

from eigensheet.figures import Figure, loaded_beam
from eigensheet.problems import Limit, Problem, Quantity, at_least, at_most, between
from eigensheet.problems.bank._materials import MATERIALS, SHAFT_METALS, made_of
from eigensheet.solver import beams, oscillator, sections, whirling
from eigensheet.solver.whirling import Bearings

SHORT = Bearings.SHORT

problem = Problem(
    "shaft-open-design",
    "Design a shaft to avoid whirling",
    topic="design",
    level="advanced",
    minutes=35,
    keywords=["critical speed", "whirling"],
)
problem.given("mass", between(10, 90, step=1), "kg")
problem.given("length", between(500, 1400, step=25), "mm")
problem.given("speed_min", between(700, 1800, step=50), "rpm")
problem.given("speed_max", between(1200, 3000, step=50), "rpm")
problem.given("margin", between(15, 30, step=5), "%")
problem.given(
    "diameter_max", between(25, 70, step=1), "mm", us=(between(1, 2.75, step=0.125), "in")
)
# Without a limit on stress, a shaft as thin as a wire would always pass.
problem.given("stress", between(25, 80, step=5), "MPa", optional=True)
made_of(problem, SHAFT_METALS, "modulus")


@problem.assume("speed_min must not be greater than speed_max.")
def range_is_in_order(speed_min: float, speed_max: float) -> bool:
    return speed_min <= speed_max


@problem.assume("margin is a fraction of the running speed, and must be less than 1.")
def margin_is_a_fraction(margin: float) -> bool:
    return margin < 1


@problem.step("rpm")
def edges(speed_min: float, speed_max: float, margin: float) -> tuple[float, float]:
    """The speeds that the critical speed must stay outside"""
    # The critical speed must not lie between these.
    return (1 - margin) * speed_min, (1 + margin) * speed_max


@problem.step("mm")
def flexible_diameter(
    mass: float, length: float, edges: tuple[float, ...], modulus: float
) -> float:
    """The diameter that puts the critical speed at the lower edge"""
    return whirling.diameter_for_critical_speed(SHORT, mass, length, edges[0], modulus)


@problem.step("mm")
def stiff_diameter(mass: float, length: float, edges: tuple[float, ...], modulus: float) -> float:
    """The diameter that puts the critical speed at the upper edge"""
    return whirling.diameter_for_critical_speed(SHORT, mass, length, edges[1], modulus)


@problem.step("N*m")
def moment(mass: float, length: float, gravity: float) -> float:
    """The bending moment"""
    return beams.peak_moment(
        SHORT.support, length, [oscillator.weight(mass, gravity)], [length / 2]
    )


@problem.step("mm")
def strong_diameter(moment: float, stress: float | None) -> float:
    """The least diameter that is strong enough"""
    return sections.diameter_at_stress(moment, stress) if stress else 0.0


@problem.step("mm")
def windows(
    strong_diameter: float, flexible_diameter: float, stiff_diameter: float, diameter_max: float
) -> tuple[tuple[float, float], ...]:
    """The least and greatest diameter of the flexible shafts, then the stiff, that will do."""
    sides = ((0.0, flexible_diameter), (stiff_diameter, inf))
    bounds = ((max(low, strong_diameter), min(high, diameter_max)) for low, high in sides)
    return tuple((low, high) for low, high in bounds if low <= high)


@problem.assume("no diameter meets every requirement. Raise diameter_max or stress.")
def has_a_solution(windows: tuple[tuple[float, float], ...]) -> bool:
    return bool(windows)


@problem.design("mm")
def diameter(windows: tuple[tuple[float, float], ...]) -> float:
    """A stiff shaft where one fits, as it never has to pass through its critical speed."""
    low, high = windows[-1]
    return sqrt(max(low, high / 2) * high)


@problem.step("rpm")
def critical_speed(mass: float, length: float, diameter: float, modulus: float) -> float:
    return whirling.critical_speed(SHORT, mass, length, diameter, modulus)


@problem.step("%")
def separation(critical_speed: float, speed_min: float, speed_max: float) -> float:
    return whirling.separation_margin(critical_speed, speed_min, speed_max)


@problem.step("MPa")
def bending_stress(moment: float, diameter: float) -> float:
    return sections.bending_stress(moment, sections.round_second_moment(diameter), diameter)


@problem.criterion("Margin of the critical speed outside the running range", "%")
def clears_the_range(separation: float, margin: float) -> Limit:
    return at_least(separation, margin)


@problem.criterion("Diameter", "mm")
def fits(diameter: float, diameter_max: float) -> Limit:
    return at_most(diameter, diameter_max)


@problem.criterion("Bending stress", "MPa")
def carries(bending_stress: float, stress: float | None) -> Limit | None:
    return at_most(bending_stress, stress) if stress else None


@problem.require
def range_is_wide(speed_min: float, speed_max: float) -> bool:
    return 1.25 * speed_min < speed_max < 2.2 * speed_min


@problem.require
def windows_are_fair(windows: tuple[tuple[float, float], ...]) -> bool:
    """Wide enough to survive rounding, and too narrow to hit by guessing."""
    return all(1.05 < high / low < 1.2 for low, high in windows)


@problem.require
def neither_side_is_in_doubt(
    strong_diameter: float, flexible_diameter: float, stiff_diameter: float, diameter_max: float
) -> bool:
    """Each side is plainly open or plainly shut, and the room is never absurdly small."""
    ratios = (strong_diameter / flexible_diameter, diameter_max / stiff_diameter)
    return all(abs(ratio - 1) > 0.04 for ratio in ratios) and ratios[1] > 0.8


@problem.require
def shaft_is_light(mass: float, length: float, diameter: float) -> bool:
    return sections.cylinder_mass(MATERIALS["steel"].density, diameter, length) < 0.3 * mass


@problem.figure
def layout(mass: Quantity, length: Quantity) -> Figure:
    figure = Figure("A horizontal shaft in short bearings, with a disc at midspan.")
    loaded_beam(
        figure,
        SHORT,
        length,
        [length / 2],
        [f"$m$ = {mass}"],
        ["$L$/2"],
        f"$L$ = {length}",
        label="$d$ to be chosen",
        discs=True,
    )
    return figure


@problem.figure
def choices(
    mass: float,
    length: float,
    modulus: float,
    edges: tuple[Quantity, ...],
    windows: tuple[tuple[Quantity, Quantity], ...],
    stiff_diameter: Quantity,
    diameter: Quantity,
    critical_speed: Quantity,
) -> Figure:
    figure = Figure("Critical speed against diameter, with the diameters that meet every limit.")
    size, speed = diameter.unit, critical_speed.unit
    widest = 1.1 * max(stiff_diameter.number, windows[-1][1].number)

    def speed_at(number: float) -> float:
        si = whirling.critical_speed(SHORT, mass, length, size.to_si(number), modulus)
        return speed.from_si(si)

    axes = figure.axes(
        x=(0, widest),
        y=(0, speed_at(widest)),
        x_label=f"Diameter ({size.text})",
        y_label=f"Critical speed ({speed.text})",
    )
    for low, high in windows:
        axes.band(low.number, high.number, "flexible" if low < stiff_diameter else "stiff")
    axes.curve(speed_at, over=(widest / 1000, widest))
    for edge in edges:
        axes.hline(edge.number, str(edge))
    axes.mark(diameter.number, critical_speed.number, "chosen")
    return figure
