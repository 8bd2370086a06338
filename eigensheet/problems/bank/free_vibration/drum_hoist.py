"""A load on a rope that runs over a heavy drum to a spring."""

from eigensheet.figures import Figure, polar
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy
from eigensheet.problems.bank import _steps, _working
from eigensheet.problems.bank._weight import mass_label
from eigensheet.solver import equivalent, forced, oscillator, systems
from eigensheet.solver.systems import System

problem = Problem(
    "drum-hoist",
    "A load, a drum and a spring",
    topic="free-vibration",
    level="intermediate",
    minutes=15,
    keywords=["energy method", "equivalent mass", "pulley", "rope tension"],
)
problem.given(
    "stiffness", between(40, 300, step=5), "kN/m", us=(between(250, 1700, step=25), "lbf/in")
)
problem.given("mass", between(100, 600, step=10), "kg", us=(between(200, 1300, step=25), "lb"))
problem.given(
    "inertia", between(4, 60, step=1), "kg*m^2", us=(between(40, 500, step=10), "lbf*in*s^2")
)
problem.given("radius", between(250, 600, step=25), "mm", us=(between(10, 24, step=1), "in"))
problem.given("amplitude", between(4, 20, step=1), "mm", us=(between(0.15, 0.8, step=0.05), "in"))


@problem.step("kg", us="lbf*s^2/in")
def equivalent_mass(mass: float, inertia: float, radius: float) -> float:
    """The equivalent mass of the load and the drum"""
    return equivalent.hoist_mass(mass, inertia, radius)


@problem.part("rad/s")
def frequency(equivalent_mass: float, stiffness: float) -> float:
    """The natural frequency"""
    return oscillator.natural_frequency(equivalent_mass, stiffness)


problem.step("N")(_steps.weight)


@problem.step("N")
def spring_swing(stiffness: float, amplitude: float) -> float:
    """The amplitude of the change in the spring's force"""
    return forced.spring_force(stiffness, amplitude)


@problem.part("N")
def spring_force_max(weight: float, spring_swing: float) -> float:
    """The greatest force in the spring"""
    return weight + spring_swing


@problem.part("N")
def spring_force_min(weight: float, spring_swing: float) -> float:
    """The least force in the spring"""
    return weight - spring_swing


@problem.step("N")
def rope_swing(mass: float, frequency: float, amplitude: float) -> float:
    """The amplitude of the change in the rope's tension"""
    return forced.inertia_force(mass, frequency, amplitude)


@problem.part("N")
def rope_force_max(weight: float, rope_swing: float) -> float:
    """The greatest tension at the load"""
    return weight + rope_swing


@problem.part("N")
def rope_force_min(weight: float, rope_swing: float) -> float:
    """The least tension at the load"""
    return weight - rope_swing


@problem.assume("the rope would go slack. Give a smaller amplitude.")
def rope_stays_taut(spring_force_min: float) -> bool:
    return spring_force_min > 0


@problem.require
def drum_and_load_both_count(equivalent_mass: float, mass: float) -> bool:
    return 1.3 < equivalent_mass / mass < 2.2


@problem.require
def tension_varies_without_slip(weight: float, spring_swing: float) -> bool:
    return 0.2 < spring_swing / weight < 0.5


@problem.mistake(
    equivalent_mass,
    "The drum has to be accelerated too: check what it adds to the inertia, and whether the "
    "tension can be the same on both sides of it.",
    once=True,
)
def drum_ignored(mass: float) -> float:
    return mass


@problem.mistake(
    "weight", "This is only the part that varies: check what the rope carries at rest.", once=True
)
def weight_left_out() -> float:
    return 0.0


@problem.step()
def system(equivalent_mass: float, stiffness: float) -> System:
    return systems.one_coordinate(equivalent_mass, stiffness)


problem.symbols({"m": "mass", "I": "inertia", "r": "radius", "k": "stiffness"})
problem.model(system, "x", ask=["equation", "frequency_formula"])


@problem.derivation()
def derivation() -> Derivation:
    return by_energy(
        {"the motion of the load": "1/2 m x'^2", "the rotation of the drum": "1/2 I (x'/r)^2"},
        {"the spring": "1/2 k x^2"},
        usual={"theta": "x/r", _working.STATIC: "m g/k"},
    )


@problem.figure
def layout(stiffness: Quantity, mass: Quantity, inertia: Quantity, radius: Quantity) -> Figure:
    figure = Figure("A rope rises from a spring on the floor, over a drum, and down to a load.")
    size = 8 + 8 * min(radius, 0.6)
    figure.wheel((0, 0), size, f"$I$ = {inertia}", "above-left")
    figure.arrow((0, 0), polar((0, 0), size, 40), style="thin")
    figure.label(polar((0, 0), size + 0.5, 40), f"$r$ = {radius}", "above-right")
    figure.pin((0, 0))
    figure.arc((0, 0), size, 0, 180, style="thick")
    figure.line((-size, 0), (-size, -14), style="thick")
    figure.line((size, 0), (size, -20), style="thick")
    figure.spring((-size, -14), (-size, -35), f"$k$ = {stiffness}", "left")
    figure.wall((-size - 7, -35), (-size + 7, -35))
    load = figure.mass((size, -25), mass_label(mass), size=(24, 10))
    figure.coordinate((load.right + 4, -25), "$x$", "below")
    return figure


@problem.figure
def tensions(
    frequency: Quantity, weight: Quantity, spring_swing: Quantity, rope_swing: Quantity
) -> Figure:
    figure = Figure("Both tensions swing about the weight, and the spring's swings further.")
    axes = figure.axes(
        x=(0, 1.5 * oscillator.period(frequency)),
        y=(0, 1.1 * (weight.number + spring_swing.number)),
        x_label="Time $t$ (s)",
        y_label=f"Tension ({weight.unit.text})",
        size=(110, 36),
    )

    def trace(swing: Quantity, name: str) -> None:
        def tension(at: float) -> float:
            varying = oscillator.harmonic_motion(swing.number, frequency, 0.0, at)
            return weight.number + varying.displacement

        axes.curve(tension, name)

    trace(spring_swing, "in the spring")
    trace(rope_swing, "at the load")
    axes.hline(weight.number, "weight", style="dotted")
    return figure
