"""The critical speed of a shaft with several discs, by Dunkerley's method."""

from eigensheet.figures import Figure, loaded_beam
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank.beams import _shaft
from eigensheet.solver import beams, estimates, oscillator

problem = Problem(
    "dunkerley-shaft",
    "Critical speed by Dunkerley’s method",
    topic="beams",
    level="intermediate",
    minutes=15,
    keywords=["Dunkerley", "critical speed", "estimate"],
)
_shaft.loaded_shaft(problem)


@problem.step("kN/m")
def stiffnesses(length: float, rigidity: float, positions: Numbers) -> Numbers:
    """The shaft's stiffness at each load"""
    return tuple(beams.stiffness(_shaft.SUPPORT, length, rigidity, at) for at in positions)


@problem.parts("mm")
def deflection(weights: Numbers, stiffnesses: Numbers) -> Numbers:
    """The deflection under each load, acting alone"""
    return tuple(weight / k for weight, k in zip(weights, stiffnesses, strict=True))


@problem.step("rpm")
def speeds_alone(deflection: Numbers, gravity: float) -> Numbers:
    return tuple(oscillator.frequency_from_sag(sag, gravity) for sag in deflection)


@problem.step("mm")
def total(deflection: Numbers) -> float:
    """The sum of the deflections"""
    return sum(deflection)


@problem.part("rpm")
def frequency(total: float, gravity: float) -> float:
    """The natural frequency"""
    return estimates.dunkerley_from_sags((total,), gravity)


@problem.mistake(
    stiffnesses,
    "Check where each disc sits: the shaft is stiffer near a bearing.",
    once=True,
    shows_in=(frequency,),
)
def loads_at_midspan(length: float, rigidity: float, positions: Numbers) -> Numbers:
    return (beams.midspan_stiffness(_shaft.SUPPORT, length, rigidity),) * len(positions)


@problem.figure
def sags(
    length: Quantity, weights: Numbers, positions: Numbers, deflection: tuple[Quantity, ...]
) -> Figure:
    figure = Figure("The shaft's curve under each disc alone, with that disc's weight marked.")
    shaft = loaded_beam(figure, "short", length, positions, discs=True, width=100)
    for row, sag in enumerate(deflection):
        shape = _shaft.sagging(length, (weights[row],), (positions[row],))
        fractions = [i / 60 for i in range(61)]
        level, scale = shaft.bottom - 5 - 13 * row, -5 / min(map(shape, fractions))
        curve = [(shaft.at(at * length)[0], level + scale * shape(at)) for at in fractions]
        figure.polygon(*curve, fill="tint", style="thin")
        figure.line(*curve, style="accent")
        x, y = shaft.at(positions[row])[0], level + scale * shape(positions[row] / length)
        figure.force((x, level + 5), (x, y + 1))
        figure.dot((x, y))
        figure.label((x + 1, level + 3), f"$W_{{{row + 1}}}$", "right")
        figure.label((shaft.xs[0] - 9, level), f"$δ_{{{row + 1}}}$ = {sag}", "left")
    return figure


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (1, r"The sum equals that of $1/\omega^2$ over all the modes"),
        (1, "The higher modes' terms are credited to the first, so the estimate is low"),
        (1, "The error is small when the higher frequencies are far above the first"),
        (1, "The shaft's own mass lowers the true speed"),
    ]
