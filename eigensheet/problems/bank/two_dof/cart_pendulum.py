"""A pendulum that hangs from a cart held by two springs, one or none."""

from eigensheet.figures import Figure, polar, rigs, spring_chain
from eigensheet.problems import Derivation, Problem, Quantity, between, by_energy, one_of
from eigensheet.problems.bank import _motion
from eigensheet.problems.bank.two_dof._modes import (
    ask_frequencies,
    formula_keeps_its_figures,
    modes_figure,
)
from eigensheet.solver import systems, two_dof
from eigensheet.solver.systems import System

problem = Problem(
    "cart-pendulum",
    "A pendulum on a cart",
    topic="two-dof",
    level="intermediate",
    minutes=20,
    keywords=["inertia coupling", "Lagrange", "crane"],
)
problem.given("springs", one_of("two", "two", "one", "one", "none"), optional=True)
problem.given("cart_mass", between(2, 12, step=0.2), "kg")
problem.given("bob_mass", between(0.5, 5, step=0.1), "kg")
problem.given(
    "stiffness",
    between(40, 600, step=10),
    "N/m",
    us=(between(0.2, 3.4, step=0.1), "lbf/in"),
    when={"springs": ("two", "one")},
    may_be_zero=True,
)
problem.given("length", between(200, 900, step=10), "mm")


@problem.derive(figures=3)
def stiffness(springs: str) -> float | None:
    return 0.0 if springs == "none" else None


@problem.assume("the stiffness must be zero if there are no springs, and only then.")
def springs_match_the_stiffness(springs: str | None, stiffness: float) -> bool:
    return springs is None or (springs == "none") == (stiffness == 0)


@problem.step()
def system(
    cart_mass: float, bob_mass: float, stiffness: float, length: float, gravity: float
) -> System:
    return systems.cart_pendulum(cart_mass, bob_mass, stiffness, length, gravity)


@problem.require
def cart_is_the_heavier(cart_mass: float, bob_mass: float) -> bool:
    return 0.15 * cart_mass < bob_mass < 0.8 * cart_mass


ask_frequencies(problem)
problem.require(formula_keeps_its_figures)


@problem.mistake(
    "roots",
    "The cart and the pendulum drive each other: check the terms that link their equations.",
    once=True,
)
def coupling_ignored(system: System) -> tuple[float, ...]:
    return tuple(sorted(each**2 for each in two_dof.uncoupled_frequencies(system)))


@problem.mistake("stiffness", "Both springs resist the cart: check how their stiffnesses combine.")
def one_spring_only(springs: str | None, stiffness: float) -> float | None:
    return stiffness / 2 if springs == "two" else None


problem.symbols(
    {"M": "cart_mass", "m": "bob_mass", "k": "stiffness", "g": "gravity", "l": "length"}
)
problem.model(system, "x theta")


@problem.derivation()
def derivation(stiffness: float) -> Derivation:
    return by_energy(
        {
            "the motion of the cart": "1/2 M x'^2",
            "the motion of the bob": "1/2 m (x' + l theta')^2",
        },
        ({"the spring": "1/2 k x^2"} if stiffness else {})
        | {"the rise of the bob": "1/2 m g l theta^2"},
    )


@problem.figure
def layout(
    springs: str | None,
    cart_mass: Quantity,
    bob_mass: Quantity,
    stiffness: Quantity,
    length: Quantity,
) -> Figure:
    figure = Figure("A cart on a level rail, with a simple pendulum that hangs below the rail.")
    if springs == "two":
        labels = [str(stiffness.like(stiffness / 2))] * 2
    else:
        labels = [f"$k$ = {stiffness}"] if stiffness else []
    (cart,) = spring_chain(figure, [f"$M$ = {cart_mass}"], labels, coordinates=["$x$"])
    pivot = cart.edge("above")[0], -4.2
    reach = 20 + 12 * min(length, 1)
    bob = polar(pivot, reach, -68)
    figure.line(pivot, polar(pivot, reach, -90), style="centre")
    figure.line(pivot, bob, style="thick")
    figure.pivot(pivot)
    figure.ball(bob, f"$m$ = {bob_mass}", "right")
    figure.turn(pivot, reach - 7, -90, -68, "$θ$")
    figure.note(polar(pivot, 14, -68), f"$L$ = {length}", polar(pivot, 21, -40))
    return figure


@problem.figure
def modes(system: System, frequency: tuple[Quantity, ...], length: float) -> Figure:
    shapes = [(1, 1 + length * two_dof.amplitude_ratio(system, each, 2)) for each in frequency]
    return modes_figure(["cart", "bob"], frequency, shapes)


_motion.in_modes(problem, rigs.cart_and_pendulum, lengths=lambda v: (1.0, v["length"]))
