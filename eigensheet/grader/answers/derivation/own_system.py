"""Test points at which a student's false lines hold, so as to tell what follows from them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations

from eigensheet.formulas.roots import solved
from eigensheet.formulas.tree import (
    NO_VALUE,
    Derivative,
    Name,
    Negative,
    Node,
    Point,
    Sum,
    added,
    multiplied,
    value_of,
)
from eigensheet.grader.answers.derivation.setting import (
    FREQUENCY,
    LAGRANGIAN,
    Case,
    Milestone,
    Replacements,
    Setting,
    any_value,
)
from eigensheet.grader.answers.derivation.truth import Claim
from eigensheet.solver import systems
from eigensheet.solver.systems import System


@dataclass(frozen=True)
class Slips:
    """What a student has taken some quantities to be, and the false relations that they hold."""

    meanings: Replacements = field(default_factory=dict)
    relations: tuple[Node, ...] = ()
    spoilt: tuple[Milestone, ...] = ()  # whose true relations these take the place of


@dataclass(frozen=True)
class OwnCase(Case):
    premises: Sequence[Node] = ()
    has_facts: bool = True  # whether all the facts that carry a slip on are among them


def own_cases(slips: Slips, cases: Sequence[Case], setting: Setting) -> Iterator[OwnCase]:
    """Solve the false relations together with as many of the true ones as can be kept."""
    try:
        true = [*_true_relations(slips, setting)]
        false = [setting.resolved(each, slips.meanings) for each in slips.relations]
    except NO_VALUE:
        return
    facts = {len(setting.coordinates) + place for place in range(len(setting.facts))}
    for case in cases:
        enough: list[set[int]] = []
        for count in range(len(true), -1, -1):
            for kept in combinations(range(len(true)), count):
                if any(each.issuperset(kept) for each in enough):
                    continue
                premises = [*false, *(each for place in kept for each in true[place])]
                found = [x for at in case.points if (x := _solution(premises, at, setting))]
                if (
                    not found
                    and 0 < len(premises) <= len(setting.unknowns)
                    and not setting.is_moving
                ):
                    # A wrong sign may leave real roots only at other values of the symbols.
                    tried = (
                        _solution(premises, at, setting, with_symbols=True) for at in case.points
                    )
                    found = [each for each in tried if each]
                if premises and 2 * len(found) >= len(case.points):
                    yield OwnCase(
                        found, {**case.meanings, **slips.meanings}, premises, facts <= {*kept}
                    )
                    if all(found[0][name] for name in setting.unknowns):
                        enough.append(set(kept))


def _true_relations(slips: Slips, setting: Setting) -> Iterator[list[Node]]:
    """Each relation once for each meaning that its names can have. The result is not among them."""
    lines = [*setting.facts]
    if not setting.derivation.kinetic:
        lines += [m.lines[0] for m in setting.milestones[:-1] if m.lines and m not in slips.spoilt]
    trees = [*_equations(slips.meanings, setting), *(Claim(*each).residual for each in lines)]
    for tree in trees:
        meanings = ({**case.meanings, **slips.meanings} for case in setting.cases)
        yield [*dict.fromkeys(setting.resolved(tree, each) for each in meanings)]


def _equations(meanings: Replacements, setting: Setting) -> Iterator[Node]:
    """The equations of motion, from their own energies or derivatives if they have any."""
    if not (symbolic := setting.symbolic) or not setting.is_moving:
        return
    kinetic, potential, lagrangian = map(Name, ("T", "V", LAGRANGIAN))
    for row, name in enumerate(setting.coordinates):
        if not (meanings and setting.derivation.kinetic):
            yield symbolic.equations[row].residual
            continue
        pairs = zip(symbolic.matrices["damping"][row], setting.coordinates, strict=True)
        damping = added(multiplied([entry, Name(f"{each}'")]) for entry, each in pairs)
        loss = multiplied([damping, Name(f"{name}'")])
        by_energies = Sum((_lagrange(kinetic, name), Derivative(potential, name), damping))
        ways = [by_energies, Sum((_lagrange(lagrangian, name), damping))]
        if setting.has_frequency:
            ways.append(Sum((Derivative(kinetic, "t"), Derivative(potential, "t"), loss)))
            totals = Sum((kinetic, potential)), Name("E")
            ways += [Sum((Derivative(total, "t"), loss)) for total in totals]
        rates = [each for each in meanings if isinstance(each, Derivative)]
        yield next((way for way in ways if any(each in rates for each in way.walk())), by_energies)


def _lagrange(energy: Node, name: str) -> Node:
    return Sum(
        (Derivative(Derivative(energy, f"{name}'"), "t"), Negative(Derivative(energy, name)))
    )


def generic_start(at: Point, setting: Setting) -> tuple[dict[str, float], dict[str, float]]:
    """Move every unknown off its true value, so that only the premises can bring it back."""
    rest = setting.rest(at)
    spreads = {name: abs(at[name] - rest.get(name, 0.0)) or 0.3 for name in setting.unknowns}
    return {**at, **{n: at[n] + 0.2 * any_value(n, 0) * x for n, x in spreads.items()}}, spreads


def _solution(
    premises: Sequence[Node], at: Point, setting: Setting, with_symbols: bool = False
) -> dict[str, float] | None:
    start, spreads = generic_start(at, setting)
    spreads |= {e.name: abs(at[e.name]) for e in setting.symbols if with_symbols and at[e.name]}
    names = set().union(*(each.names() for each in premises))
    start = {name: any_value(name, 0) for name in names} | start
    found = solved(premises, start, spreads)
    symbols = (each.name for each in setting.symbols if each.name not in setting.unknowns)
    if found and any(abs(found[name]) < 0.01 * abs(at[name]) for name in symbols):
        return None  # with no spring, say, anything would follow
    if found and setting.has_frequency and FREQUENCY not in names:
        square = -_slope(premises, found, setting.coordinates[0], setting)[0]
        found[FREQUENCY] = math.sqrt(square) if square > 0 else math.nan
    return found


def _slope(premises: Sequence[Node], at: Point, name: str, setting: Setting) -> list[float]:
    """How each acceleration changes with one displacement or velocity."""
    spreads = generic_start(at, setting)[1]
    step = 0.05 * at[name]
    moved = solved(premises, {**at, name: at[name] + step}, spreads) or {}
    return [(moved.get(each, math.nan) - at[each]) / step for each in setting.accelerations]


def system_in(case: OwnCase, setting: Setting) -> System | None:
    """The linear system that moves as these premises say, with unit masses."""
    at = case.points[0]
    stiffness, damping = (
        tuple(
            tuple(-x for x in row)
            for row in zip(
                *(_slope(case.premises, at, n + prime, setting) for n in setting.coordinates),
                strict=True,
            )
        )
        for prime in ("", "'")
    )
    if setting.has_frequency:
        stiffness = ((at[FREQUENCY] ** 2,),)
    is_finite = all(math.isfinite(x) for row in (*stiffness, *damping) for x in row)
    masses = systems.diagonal([1.0] * len(stiffness))
    return System(masses, stiffness, damping) if is_finite else None


def nearest_case(claim: Claim, setting: Setting) -> Case:
    """The case that a false claim was most likely meant for."""

    def error(case: Case) -> float:
        with suppress(*NO_VALUE, KeyError):
            found = abs(value_of(setting.resolved(claim.residual, case.meanings), case.points[0]))
            return math.inf if math.isnan(found) else found
        return math.inf

    return min(setting.cases, key=error)
