"""The critical speed of a shaft with several discs, by Dunkerley's method."""

from eigensheet.figures import Figure, Mode
from eigensheet.problems import Problem, Quantity
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank.beams import _shaft
from eigensheet.solver import beams, estimates, oscillator

problem = Problem("dunkerley-shaft", "Critical speed by Dunkerley's method", topic="beams")
_shaft.loaded_shaft(problem)


@problem.step("kN/m")
def stiffnesses(length: float, rigidity: float, positions: Numbers) -> Numbers:
    return tuple(beams.stiffness(_shaft.SUPPORT, length, rigidity, at) for at in positions)


@problem.parts("mm")
def deflection(weights: Numbers, stiffnesses: Numbers) -> Numbers:
    return tuple(weight / k for weight, k in zip(weights, stiffnesses, strict=True))


@problem.step("rpm")
def speeds_alone(deflection: Numbers, gravity: float) -> Numbers:
    return tuple(oscillator.frequency_from_sag(sag, gravity) for sag in deflection)


@problem.step("mm")
def total(deflection: Numbers) -> float:
    return sum(deflection)


@problem.part("rpm")
def frequency(total: float, gravity: float) -> float:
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
    rows = (
        Mode(f"$δ_{{{n}}}$ = {sag}", _shaft.sagging(length, (weight,), (position,)))
        for n, (weight, position, sag) in enumerate(
            zip(weights, positions, deflection, strict=True), 1
        )
    )
    return _shaft.curves("The shaft's curve under each disc alone.", length, positions, *rows)
