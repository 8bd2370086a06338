"""Small swings of one pendulum hung from another."""

from eigensheet.figures import Figure, polar
from eigensheet.figures.lettering import number
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank._weight import mass_label
from eigensheet.problems.bank.two_dof._modes import Pair, ask_frequencies, formula_keeps_its_figures
from eigensheet.solver import systems, two_dof
from eigensheet.solver.systems import System, diagonal

problem = Problem(
    "double-pendulum",
    "A hook and its load",
    topic="coupled",
    level="advanced",
    minutes=25,
    keywords=["Lagrange's equations", "inertial coupling", "crane"],
)
problem.given("masses", [between(60, 300, step=5), between(30, 240, step=5)], "kg")
problem.given("lengths", [between(1.5, 8, step=0.1), between(1, 5, step=0.1)], "m")


@problem.step()
def system(masses: Pair, lengths: Pair, gravity: float) -> System:
    """The mass and stiffness matrices"""
    return systems.double_pendulum(masses, lengths, gravity)


ask_frequencies(problem)
problem.require(formula_keeps_its_figures)


@problem.require
def sling_is_shorter(lengths: Pair) -> bool:
    return 0.4 < lengths[1] / lengths[0] < 1


@problem.mistake(system, "Each bob's swing accelerates the other: check the mass matrix.")
def coupling_ignored(system: System) -> System:
    return System(diagonal([system.mass[0][0], system.mass[1][1]]), system.stiffness)


@problem.mistake(system, "Check the weight that the upper rope carries.")
def own_weight_only(system: System, masses: Pair) -> System:
    (upper, _), (_, lower) = system.stiffness
    return System(system.mass, diagonal([upper * masses[0] / sum(masses), lower]))


problem.symbols({"m": "masses", "l": "lengths", "g": "gravity"})
problem.model("system", "theta")


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {
            "the motion of the hook": "1/2 m1 (l1 theta1')^2",
            "the motion of the load": "1/2 m2 (l1 theta1' + l2 theta2')^2",
        },
        {
            "the rise of the hook": "1/2 m1 g l1 theta1^2",
            "the rise of the load with the hook": "1/2 m2 g l1 theta1^2",
            "the rise of the load on its sling": "1/2 m2 g l2 theta2^2",
        },
    )


@problem.figure
def layout(masses: tuple[Quantity, ...], lengths: tuple[Quantity, ...]) -> Figure:
    figure = Figure("A bob hangs from a beam, and a second bob hangs from the first.")
    figure.wall((-10, 0), (10, 0), "above")
    start = (0.0, 0.0)
    for index, angle in enumerate((22, 42)):
        drawn = max(52 * lengths[index] / sum(lengths), 20)
        end = polar(start, drawn, angle - 90)
        figure.line(start, (start[0], start[1] - 17), style="guide")
        figure.line(start, end, label=f"$l_{index + 1}$ = {lengths[index]}", side="right")
        figure.turn(start, 13, -90, angle - 90)
        figure.label((start[0] - 0.5, start[1] - 13), f"$θ_{index + 1}$", "left")
        if index:
            figure.ball(start, mass_label(masses[0], "_1"), "left")
        start = end
    figure.ball(start, mass_label(masses[1], "_2"), "right")
    return figure


@problem.figure
def modes(system: System, frequency: tuple[Quantity, ...], lengths: Pair) -> Figure:
    figure = Figure("In the lower mode both ropes lean the same way; in the higher, opposite ways.")
    upper, lower = (30 * each / sum(lengths) for each in lengths)
    for x, each in zip((0, 45), frequency, strict=True):
        ratio = two_dof.amplitude_ratio(system, each)
        swing = 24 / max(1, abs(ratio))
        hook = polar((x, 0), upper, swing - 90)
        load = polar(hook, lower, swing * ratio - 90)
        figure.wall((x - 6, 0), (x + 6, 0), "above")
        figure.line((x, 0), (x, -32), style="centre")
        figure.line((x, 0), hook, load, style="accent")
        figure.ball(hook, radius=1.8)
        figure.ball(load, radius=1.8)
        figure.label((x, -33), f"{each}\n$θ_2$/$θ_1$ = {number(ratio)}", "below")
    return figure
