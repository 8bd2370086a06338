"""Three equal masses in a ring, whose symmetry gives a repeated natural frequency."""

from eigensheet.figures import Figure, Side, polar
from eigensheet.problems import Problem, Quantity, between
from eigensheet.solver import oscillator, systems, three_dof
from eigensheet.solver.systems import System, Vector

problem = Problem(
    "three-mass-ring",
    "Three masses in a ring",
    topic="many-dof",
    level="intermediate",
    minutes=12,
    keywords=["repeated frequencies", "symmetry"],
)
problem.given("mass", between(1, 12, step=0.25), "kg")
problem.given("ground_stiffness", between(4, 80, step=1), "kN/m")
problem.given("coupling_stiffness", between(2, 40, step=0.5), "kN/m")


@problem.step("kN/m")
def modal_stiffnesses(ground_stiffness: float, coupling_stiffness: float) -> Vector:
    """The stiffness that a slider feels in each mode"""
    return three_dof.ring_stiffnesses(ground_stiffness, coupling_stiffness)


@problem.part("rad/s")
def frequency_1(mass: float, modal_stiffnesses: Vector) -> float:
    """The lowest natural frequency"""
    return oscillator.natural_frequency(mass, modal_stiffnesses[0])


@problem.part("rad/s")
def frequency_2(mass: float, modal_stiffnesses: Vector) -> float:
    """The second natural frequency"""
    return oscillator.natural_frequency(mass, modal_stiffnesses[1])


@problem.part("rad/s")
def frequency_3(frequency_2: float) -> float:
    """The third natural frequency"""
    return frequency_2


@problem.mistake(
    modal_stiffnesses, "The neighbours of each mass move too: keep the off-diagonal terms of K."
)
def neighbours_held(ground_stiffness: float, coupling_stiffness: float) -> Vector:
    return (ground_stiffness + 2 * coupling_stiffness,) * 3


@problem.step()
def system(mass: float, ground_stiffness: float, coupling_stiffness: float) -> System:
    return systems.ring(mass, ground_stiffness, coupling_stiffness)


problem.symbols({"m": "mass", "k": "ground_stiffness", "k_c": "coupling_stiffness"})
problem.model(system, "x")


@problem.figure
def layout(mass: Quantity, ground_stiffness: Quantity, coupling_stiffness: Quantity) -> Figure:
    figure = Figure(
        "Three sliders on a circular guide, with a spring between each pair and one from each "
        "slider to the frame."
    )
    centre, radius, arm = (0, 0), 16, 24
    places: dict[int, Side] = {90: "right", 210: "above", 330: "below"}
    for i, (angle, behind) in enumerate(places.items(), 1):
        figure.arc(centre, radius, angle - 38, angle + 38)
        figure.spring(polar(centre, radius, angle + 38), polar(centre, radius, angle + 82))
        figure.label(polar(centre, radius + 4.5, angle + 60), "$k_c$")
        slider, tip = polar(centre, radius, angle), polar(centre, arm, angle)
        anchor = polar(tip, 15, angle - 90)
        figure.line(slider, tip, style="thick")
        figure.spring(tip, anchor)
        figure.label(polar(polar(tip, 7.5, angle - 90), 4.5, angle), "$k$")
        figure.wall(polar(anchor, 3.5, angle), polar(anchor, -3.5, angle), behind)
        figure.circle(slider, 3.4, fill="white")
        figure.label(slider, "$m$")
        figure.turn(centre, 10, angle - 20, angle + 20)
        figure.label(polar(centre, 6, angle), f"$x_{i}$")
    key = f"$m$ = {mass}\n$k$ = {ground_stiffness}\n$k_c$ = {coupling_stiffness}"
    figure.label((36, 4), key, "right")
    return figure
