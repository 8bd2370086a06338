"""Three steps of the central difference method, by hand."""

from eigensheet.figures import Figure
from eigensheet.problems import Problem, Quantity, Write, between
from eigensheet.problems.bank import _one_mass
from eigensheet.problems.bank._plot import Axis, Plot
from eigensheet.solver import forced, oscillator, transients

problem = Problem(
    "central-difference",
    "Stepping through time",
    topic="transients",
    level="advanced",
    minutes=20,
    keywords=["numerical integration", "time step", "stability"],
)
problem.given("mass", between(20, 200, step=5), "kg")
problem.given("stiffness", between(20, 300, step=5), "kN/m")
problem.given("force", between(300, 3000, step=50), "N")
problem.given("time_step", between(5, 30, step=1), "ms")
problem.step("rad/s")(_one_mass.frequency)


@problem.step("m/s^2")
def acceleration(force: float, mass: float) -> float:
    """The acceleration at the start, ẍ₀"""
    return force / mass


@problem.step("mm")
def earlier(acceleration: float, time_step: float) -> float:
    """The displacement one step before the start, x₋₁"""
    return transients.starting_displacement(acceleration, time_step)


@problem.step("mm")
def push(acceleration: float, time_step: float) -> float:
    """What the force adds in each step, F₀Δt²/m"""
    return acceleration * time_step**2


@problem.step()
def weight(frequency: float, time_step: float) -> float:
    """The factor on the present displacement, 2 − (ωₙΔt)²"""
    return transients.central_weight(frequency, time_step)


@problem.table(acceleration=(r"$\ddot{x}_i$", "m/s^2", "in/s^2"), displacement=("$x_{i+1}$", "mm"))
def table(
    write: Write, force: float, mass: float, stiffness: float, time_step: float, earlier: float
) -> None:
    previous, current = earlier, 0.0
    for step in range(5):
        row = f"Step {step}"
        acceleration = write(row, "acceleration", (force - stiffness * current) / mass)
        following = transients.central_step(current, previous, 2.0, acceleration * time_step**2)
        previous, current = current, write(row, "displacement", following)


@problem.part("mm", signed=True)
def displacement_1(earlier: float, push: float) -> float:
    """The displacement after one step, x₁"""
    return push - earlier


@problem.part("mm", signed=True)
def displacement_2(displacement_1: float, weight: float, push: float) -> float:
    """The displacement after two steps, x₂"""
    return transients.central_step(displacement_1, 0.0, weight, push)


@problem.part("mm", signed=True)
def displacement_3(
    displacement_2: float, displacement_1: float, weight: float, push: float
) -> float:
    """The displacement after three steps, x₃"""
    return transients.central_step(displacement_2, displacement_1, weight, push)


@problem.part("ms")
def step_limit(frequency: float) -> float:
    """The longest stable time step, Δt_cr"""
    return transients.central_step_limit(frequency)


@problem.require
def step_is_coarse_but_sound(frequency: float, time_step: float, displacement_3: float) -> bool:
    return 0.45 < frequency * time_step < 0.85 and displacement_3 < 0.05


@problem.mistake(earlier, "Check x₋₁: the mass starts at rest, but not without acceleration.")
def starts_from_zero() -> float:
    return 0.0


@problem.mistake(weight, "The spring pulls back in every step: check the factor on xᵢ.")
def spring_ignored() -> float:
    return 2.0


@problem.formula("s", written="2 sqrt(m/k)", symbols={"m": "mass", "k": "stiffness"})
def limit_formula(step_limit: float) -> float:
    """The longest stable step as a formula"""
    return step_limit


@problem.figure
def layout(mass: Quantity, stiffness: Quantity, force: Quantity) -> Figure:
    figure = _one_mass.mounted(
        "A block on a spring, and a force on it that jumps from zero and stays.",
        mass,
        f"$k$ = {stiffness}",
        force="$F$",
    )
    _one_mass.force_history(figure, [(0, 0), (0.15, 0), (0.15, 1), (1, 1)], {0.15: "0"}, str(force))
    return figure


@problem.figure
def motion(
    force: Quantity,
    stiffness: Quantity,
    frequency: Quantity,
    time_step: Quantity,
    displacement_1: Quantity,
    weight: Quantity,
    push: Quantity,
) -> Figure:
    deflection = forced.static_displacement(force, stiffness)
    end = 1.6 * oscillator.period(frequency)
    plot = Plot(
        "The exact displacement against time, with a dot for each step of the method.",
        Axis("Time $t$", time_step.like(end)),
        Axis("$x$", displacement_1.like(deflection), 2.2),
    )
    plot.curve(lambda t: transients.step_motion(deflection, frequency, t), "exact")
    previous, current = 0.0, float(displacement_1)
    for step in range(1, min(int(end / time_step), 60) + 1):
        plot.mark(step * time_step, current)
        previous, current = current, transients.central_step(current, previous, weight, push)
    return plot
