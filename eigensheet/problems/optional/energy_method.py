"""The milestones and the lines of a derivation by energy, from a problem's model."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from eigensheet.errors import ProblemError
from eigensheet.formulas import fitting
from eigensheet.formulas.tree import Name, Node, added, is_zero, multiplied, negated
from eigensheet.formulas.writing import as_typed
from eigensheet.problems.modelling.system import MATRICES, Symbolic
from eigensheet.problems.optional.declarations import EQUATIONS, Derivation

if TYPE_CHECKING:
    from eigensheet.problems.variant import Variant


def with_energy_lines(derivation: Derivation, variant: "Variant", place: str) -> Derivation:
    """Complete what `by_energy` returns. Any other derivation is complete already."""
    if not (derivation.kinetic or EQUATIONS in derivation.milestones.values()):
        return derivation
    if not variant.model or variant.model.symbolic.model.forces:
        raise ProblemError(f"{place}: this derivation needs a problem.model with no forces.")
    if not derivation.kinetic:
        return derivation
    symbolic = variant.model.symbolic
    kinetic, potential = (
        f"{name} = {' + '.join(shares.values()).replace('+ -', '-')}"
        for name, shares in (("T", derivation.kinetic), ("V", derivation.potential))
    )
    milestones = {
        "the kinetic energy": kinetic,
        "the potential energy": potential,
        "the equation of motion": EQUATIONS,
    }
    if symbolic.size > 1:
        lines = [*_by_lagrange(symbolic)]
    else:
        lines = [*_by_rate_of_energy(symbolic)]
        milestones["the natural frequency"] = lines[-1]
    return replace(derivation, milestones=milestones, lines=(kinetic, potential, *lines))


def _by_rate_of_energy(symbolic: Symbolic) -> Iterator[str]:
    velocity = Name(f"{symbolic.coordinates[0]}'")
    mass, damping, stiffness = (_row(symbolic, kind, 0) for kind in MATRICES)
    rates = [multiplied([each, velocity]) for each in (mass, stiffness)]
    yield f"dT/dt = {as_typed(rates[0])}"
    yield f"dV/dt = {as_typed(rates[1])}"
    if is_zero(damping):
        yield "No energy is lost, so the total does not change."
    else:
        yield "The total falls at the rate at which the dampers do work."
    yield f"{as_typed(added(rates))} = {as_typed(negated(multiplied([damping, velocity])))}"
    yield "The velocity is not always zero, so it cancels."
    yield symbolic.equations[0].written(as_typed)
    yield "Compare this with the equation of simple harmonic motion."
    ratio = fitting.quotient(symbolic.terms["stiffness"][0][0], symbolic.terms["mass"][0][0])
    yield f"omega_n = sqrt({as_typed(ratio)})"


def _by_lagrange(symbolic: Symbolic) -> Iterator[str]:
    for row, name in enumerate(symbolic.coordinates):
        yield f"Apply Lagrange's equation to the {'next' if row else 'first'} coordinate."
        yield f"d/dt(∂T/∂{name}') = {as_typed(_row(symbolic, 'mass', row))}"
        yield f"∂V/∂{name} = {as_typed(_row(symbolic, 'stiffness', row))}"
        yield symbolic.equations[row].written(as_typed)


def _row(symbolic: Symbolic, kind: str, row: int) -> Node:
    pairs = zip(symbolic.matrices[kind][row], symbolic.coordinates, strict=True)
    return added(multiplied([entry, Name(name + MATRICES[kind])]) for entry, name in pairs)
