"""A car's body that bounces and pitches on its front and rear springs."""

from eigensheet.figures import Figure, Mode, mode_shapes
from eigensheet.problems import (
    Choice,
    Derivation,
    Option,
    Problem,
    Quantity,
    between,
    by_energy,
    one_of,
)
from eigensheet.problems.bank import _frequency_equation
from eigensheet.problems.bank.two_dof._modes import (
    Pair,
    ask_frequencies,
    coupled_by_springs,
    formula_keeps_its_figures,
)
from eigensheet.solver import oscillator, sections, systems, two_dof
from eigensheet.solver.systems import System

COUPLINGS = (
    Option(
        "uncoupled",
        "They are not coupled.",
        "Compare the moments of the two springs about G when the body rises without turning.",
    ),
    Option(
        "static",
        "They are coupled statically, through the stiffness matrix only.",
        "Work out the moment of each spring about G when the body rises without turning.",
    ),
    Option(
        "dynamic",
        "They are coupled dynamically, through the mass matrix only.",
        "Dynamic coupling needs a coordinate measured at a point other than the centre of mass.",
    ),
    Option(
        "both",
        "They are coupled both statically and dynamically.",
        "Check the mass matrix: the bounce is measured at the centre of mass.",
    ),
)

problem = Problem(
    "bounce-pitch",
    "Bounce and pitch of a car",
    topic="two-dof",
    level="intermediate",
    minutes=25,
    keywords=["vehicle", "coordinate coupling"],
)
problem.given("mass", between(900, 2200, step=20), "kg", us=(between(2000, 4800, step=50), "lb"))
problem.given("gyration", between(0.9, 1.5, step=0.02), "m", us=(between(36, 60, step=1), "in"))
problem.given(
    "distances", between(1, 1.8, step=0.05), "m", count=2, us=(between(40, 70, step=2), "in")
)
# Springs drawn at random would hardly ever balance, so balanced ones are drawn as a stiffness
# for each unit of the other axle's distance.
problem.given("springs", one_of(*["balanced"] * 2, *["unbalanced"] * 3), optional=True)
problem.given(
    "proportion",
    between(16, 60, step=2),
    "kN/m^2",
    us=(between(2.5, 8.5, step=0.5), "lbf/in^2"),
    when={"springs": "balanced"},
    optional=True,
)
problem.given(
    "stiffnesses",
    between(22, 90, step=0.5),
    "kN/m",
    count=2,
    us=(between(125, 510, step=5), "lbf/in"),
    when={"springs": "unbalanced"},
)


@problem.derive(figures=4)
def stiffnesses(proportion: float, distances: Pair) -> Pair:
    return proportion * distances[1], proportion * distances[0]


@problem.step()
def system(mass: float, gyration: float, stiffnesses: Pair, distances: Pair) -> System:
    return systems.bounce_pitch(mass, gyration, stiffnesses, distances)


@problem.require
def proportions_are_a_cars(gyration: float, distances: Pair) -> bool:
    a, b = distances
    return 2.3 < a + b < 3.2 and a != b and 0.6 < gyration**2 / (a * b) < 1.2


@problem.require
def ride_is_a_cars(mass: float, stiffnesses: Pair, gravity: float) -> bool:
    sag = oscillator.static_deflection(mass, sum(stiffnesses), gravity)
    return 0.08 < sag < 0.3 and max(stiffnesses) < 1.7 * min(stiffnesses)


coupled_by_springs(problem)


@problem.step()
def roots(
    own_roots: Pair, coupling_product: float, root_sum: float, root_product: float, radical: float
) -> Pair:
    """The roots of the frequency equation"""
    if coupling_product:
        return _frequency_equation.roots(root_sum, root_product, radical)
    return min(own_roots), max(own_roots)


ask_frequencies(problem, "Hz")


@problem.require
def frequencies_are_distinct(roots: Pair, coupling_product: float) -> bool:
    return formula_keeps_its_figures(roots) if coupling_product else roots[1] > 1.15 * roots[0]


@problem.step("m", us="in")
def centres(system: System, frequency: Pair, coupling_product: float) -> tuple[float, ...]:
    """How far behind G the body rocks in each mode. Pure bounce has no such point."""
    if not coupling_product:
        return ()
    return tuple(-1 / two_dof.amplitude_ratio(system, each) for each in frequency)


@problem.choice
def coupling(coupling_product: float) -> Choice:
    return Choice(COUPLINGS, "static" if coupling_product else "uncoupled")


@problem.mistake(
    roots,
    "Check whether bounce and pitch can be solved separately: do the springs' moments balance?",
    once=True,
)
def coupling_ignored(own_roots: Pair, coupling_product: float) -> Pair | None:
    return (min(own_roots), max(own_roots)) if coupling_product else None


@problem.step("kg*m^2")
def pitch_inertia(mass: float, gyration: float) -> float:
    return sections.inertia_from_gyration(mass, gyration)


problem.symbols(
    {"m": "mass", "r": "gyration", "k": "stiffnesses", "a b": "distances"}, {"I": pitch_inertia}
)
problem.model(system, "x theta")


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {"the bounce": "1/2 m x'^2", "the rotation in pitch": "1/2 m r^2 theta'^2"},
        {
            "the front springs": "1/2 k1 (x - a theta)^2",
            "the rear springs": "1/2 k2 (x + b theta)^2",
        },
    )


@problem.figure
def layout(
    mass: Quantity, stiffnesses: tuple[Quantity, ...], distances: tuple[Quantity, ...]
) -> Figure:
    figure = Figure("A car's body from the side, on a front and a rear spring either side of G.")
    front, rear = (
        76 * side * span / sum(distances) for side, span in zip((-1, 1), distances, strict=True)
    )
    nose, tail = front - 14, rear + 14
    outline = [(nose, 13), (nose, 21), (front + 9, 24), (front + 21, 35), (rear - 6, 35)]
    figure.polygon(*outline, (rear + 5, 25), (tail, 24), (tail, 13))
    figure.wall((nose, 0), (tail, 0))
    figure.spring((front, 0), (front, 13), f"$k_1$ = {stiffnesses[0]}", "left")
    figure.spring((rear, 0), (rear, 13), f"$k_2$ = {stiffnesses[1]}", "right")
    figure.line((0, 20), (0, -3), style="centre")
    figure.centre_of_mass((0, 20), "G", "left")
    figure.arrow((0, 21.5), (0, 31), style="thin")
    figure.label((0.5, 30), "$x$", "right")
    figure.turn((0, 20), 8, -35, 40, "$θ$")
    figure.label((rear + 12, 17), f"$m$ = {mass}", "left")
    figure.label((nose + 1, 17), "front", "right")
    figure.dimension((front, -2), (0, -2), f"$a$ = {distances[0]}", offset=7)
    figure.dimension((0, -2), (rear, -2), f"$b$ = {distances[1]}", offset=7)
    return figure


@problem.figure
def modes(system: System, frequency: tuple[Quantity, ...], distances: Pair) -> Figure:
    figure = Figure("The displacement of the body along its length in each mode.")
    places = -distances[0], 0, distances[1]
    if two_dof.coupling_product(system):
        motions = [(1.0, two_dof.amplitude_ratio(system, each)) for each in frequency]
    else:
        bounce, pitch = two_dof.uncoupled_frequencies(system)
        motions = [(1, 0), (0, 1)] if bounce < pitch else [(0, 1), (1, 0)]
    rows = [
        Mode(str(each), [rise + turn * place for place in places], values=())
        for each, (rise, turn) in zip(frequency, motions, strict=True)
    ]
    xs = [76 * place / sum(distances) for place in places]
    mode_shapes(figure, xs, rows, ["front", "G", "rear"], height=6)
    return figure
