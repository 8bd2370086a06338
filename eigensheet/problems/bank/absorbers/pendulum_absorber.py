"""A centrifugal pendulum tuned to an engine's firing order."""

from eigensheet.figures import Figure, polar
from eigensheet.problems import EQUATIONS, Derivation, Problem, Quantity, between, one_of
from eigensheet.problems.bank._models import any_mass
from eigensheet.solver import absorbers, systems
from eigensheet.solver.systems import System

problem = Problem(
    "pendulum-absorber",
    "A centrifugal pendulum absorber",
    topic="absorbers",
    level="intermediate",
    minutes=10,
    keywords=["centrifugal", "engine order"],
)
# With four cylinders, an order left unsquared gives the same length as other mistakes do.
problem.given("cylinders", one_of(3, 5, 6, 7, 8, 9, 10, 12), whole=True)
problem.given("strokes", one_of(2, 4, 4), whole=True)
problem.given("radius", between(70, 220, step=2), "mm", us=(between(3, 8.5, step=0.1), "in"))
problem.given("speed", between(900, 3600, step=20), "rpm")


@problem.part()
def order(cylinders: int, strokes: int) -> float:
    """The firing order"""
    return absorbers.firing_order(cylinders, strokes)


@problem.part("mm")
def length(radius: float, order: float) -> float:
    """The pendulum's length"""
    return absorbers.pendulum_length(radius, order)


@problem.part("Hz")
def frequency(order: float, speed: float) -> float:
    """The natural frequency"""
    return absorbers.order_frequency(order, speed)


@problem.require
def pendulum_can_be_made(length: float) -> bool:
    return 5e-3 < length < 50e-3


@problem.require
def rim_is_not_too_fast(radius: float, speed: float) -> bool:
    return radius * speed < 55


@problem.mistake(order, "Check how many revolutions this engine takes to fire each cylinder once.")
def other_cycle(cylinders: int, strokes: int) -> float:
    return absorbers.firing_order(cylinders, 2 if strokes == 4 else 4)


@problem.mistake(length, "Check the power of the order in the pendulum's length.")
def order_not_squared(length: float, order: float) -> float | None:
    return None if order == 1 else length * order


@problem.step()
def system(cancelling_mass: float, radius: float, length: float, speed: float) -> System:
    return systems.centrifugal_pendulum(cancelling_mass, radius, length, speed)


problem.symbols({"m": any_mass(problem), "R": "radius", "L": length, "Omega": "speed"})
problem.model(system, "phi", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    moment, result = "M = m Omega^2 R L phi", "omega_n = Omega sqrt(R/L)"
    return Derivation(
        {"the restoring moment": moment, "the equation of motion": EQUATIONS, "the result": result},
        (
            "M = m Omega^2 R L sin(phi) = m Omega^2 R L phi",
            "Take moments about the pivot, about which the bob has the inertia of a point mass.",
            "m L^2 phi'' + m Omega^2 R L phi = 0",
            "Compare this with the equation of simple harmonic motion.",
            result,
        ),
        unknowns={"M": "m Omega^2 R L phi"},
        facts=["m L^2 phi'' = -M"],
        is_printed=True,
    )


@problem.figure
def layout(radius: Quantity) -> Figure:
    figure = Figure("A flywheel, face on, with a short pendulum that hangs outwards from a pivot.")
    # A true L is too short to draw, and one drawn to scale would give the answer away.
    pivot = (22, 0)
    bob = polar(pivot, 9, 40)
    figure.wheel((0, 0), 24.5)
    figure.line((0, 0), (36, 0), style="centre")
    figure.line(pivot, bob, style="thick")
    figure.ball(bob, "bob", "above-right", radius=1.6)
    figure.pivot(pivot)
    figure.turn(pivot, 6, 0, 40)
    figure.label(polar(pivot, 8.5, 15), "$φ$")
    figure.turn((0, 0), 27.5, 125, 165, "$Ω$")
    figure.dimension((0, 0), pivot, f"$R$ = {radius}", "below", offset=28)
    figure.dimension(pivot, bob, "$L$", "above", offset=7)
    figure.label((26, -14), "not to scale", "right")
    return figure


@problem.figure
def tracking(order: Quantity, speed: Quantity, frequency: Quantity) -> Figure:
    figure = Figure(
        "Frequency against engine speed. The pendulum's follows the firing frequency along one "
        "line, which an absorber on a spring meets at only one speed."
    )
    axes = figure.axes(
        x=(0, 1.6 * speed.number),
        y=(0, 1.6 * frequency.number),
        x_label=f"Engine speed ({speed.unit.text})",
        y_label=f"Frequency ({frequency.unit.text})",
        size=(110, 38),
    )
    axes.curve(
        lambda at: frequency.unit.from_si(absorbers.order_frequency(order, speed.unit.to_si(at))),
        "firing pulses, and the pendulum",
    )
    axes.curve(lambda _: frequency.number, "an absorber on a spring")
    axes.mark(speed.number, frequency.number, f"{frequency} at {speed}", "above-left")
    return figure


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, "The firing frequency rises with speed, but a spring absorber has one fixed frequency"),
        (
            1,
            "Centrifugal force restores it, so its frequency is proportional to speed",
        ),
        (1, "It is tuned to one order only, so another order needs another pendulum"),
    ]
