"""What is true of a problem's system: its quantities, and test points at which they have values."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat

from eigensheet.errors import AnswerError, ProblemError
from eigensheet.formulas.calculus import derivative, limited
from eigensheet.formulas.dimensions import TIME, Mismatch, dimension, dimension_of
from eigensheet.formulas.reading import equation_readings, formula_readings
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tree import Derivative, Name, Node, Point, value_of
from eigensheet.problems import Variant
from eigensheet.problems.modelling.system import Symbolic, is_angle
from eigensheet.problems.optional.declarations import EQUATIONS, Derivation
from eigensheet.problems.optional.keys import DerivationKey
from eigensheet.problems.seeded_random import pick
from eigensheet.solver import general
from eigensheet.units import unit

POINTS = 4
SMALL = 1e-4  # angles, at which sin θ = θ to well within any tolerance
FREQUENCY, AMPLITUDE, LAGRANGIAN, SPIN = "omega_n", "amplitude", "Lagrangian", "omega_spin"
ENERGIES = "T", "V"
_OF_ENERGY = {"U": "V", "E": "T + V", LAGRANGIAN: "T - V"}
_OF_FREQUENCY = {"f_n f": "omega_n/(2 pi)", "tau_n tau T_n": "2 pi/omega_n"}
Replacements = Mapping[Node, Node]


@dataclass(frozen=True)
class Case:
    """Test points, and what some names stand for at them."""

    points: Sequence[Point]
    meanings: Replacements = field(default_factory=dict)


@dataclass(frozen=True)
class Milestone:
    label: str
    lines: tuple[tuple[Node, Node], ...] = ()  # each gives it; none for an equation of motion
    row: int | None = None  # of an equation of motion


class Setting:
    """It serves every variant with the same arrangement."""

    def __init__(self, key: DerivationKey, symbolic: Symbolic | None) -> None:
        self.derivation = declared = key.derivation
        self.symbolic = symbolic
        self.is_moving = EQUATIONS in declared.milestones.values()
        self.coordinates = tuple(symbolic.coordinates) if symbolic and self.is_moving else ()
        self.accelerations = [f"{name}''" for name in self.coordinates]
        self.has_frequency = len(self.coordinates) == 1
        self.is_small = bool(declared.small) or any(map(is_angle, self.coordinates))
        self.symbols = key.symbols
        self.dimensions: dict[str, float | None] = {
            each.name: dimension_of(each.unit) for each in self.symbols
        }
        constants = {"g": "m/s^2", **declared.constants}
        self.constants = [name for name in constants if name not in self.dimensions]
        self.dimensions |= {name: dimension_of(unit(constants[name])) for name in self.constants}
        self.dimensions["t"] = TIME
        self.varying = [*self.coordinates]
        self.unknowns: dict[str, Node | None] = dict.fromkeys(self.accelerations)
        self.quantities: dict[str, Node] = {}
        self.usual: dict[str, Node] = {}
        self._name_the_motion()
        self._name_the_rest(declared)
        self.facts = [self.statement(text) for text in declared.facts]
        self.milestones = [*self._milestones(declared)]
        changed = (name for each in declared.cases for name in each)
        self.unknowns = dict.fromkeys(filter(self._is_symbol, changed)) | self.unknowns
        self._changes = [
            {name: formula_readings(text, self.vocabulary)[0] for name, text in each.items()}
            for each in declared.cases or [{}]
        ]
        self.cases = [self._case(each) for each in self._changes]

    def _name_the_motion(self) -> None:
        if not (self.symbolic and self.is_moving):
            return
        names = (name + primes for name in self.coordinates for primes in ("", "'", "''"))
        self.dimensions |= {name: self.symbolic.of_motion.dimensions[name] for name in names}
        if not self.has_frequency:
            return
        (name,) = self.coordinates
        self.dimensions |= {FREQUENCY: -TIME, AMPLITUDE: self.dimensions[name]}
        self.unknowns[FREQUENCY] = None
        self._add(self.quantities, {"omega omega_0": FREQUENCY} | _OF_FREQUENCY)
        spellings = ["X", "A", "Theta", "Phi", *(f"{name}_{end}" for end in ("max", "m", "0"))]
        usual = {each: AMPLITUDE for each in spellings if each not in self.dimensions}
        usual |= {"v_max": f"{FREQUENCY} {AMPLITUDE}", SPIN if is_angle(name) else "v": f"{name}'"}
        self._add(self.usual, usual)

    def _name_the_rest(self, declared: Derivation) -> None:
        if declared.kinetic:
            for name, shares in zip(ENERGIES, (declared.kinetic, declared.potential), strict=True):
                self._add(self.quantities, {name: " + ".join(shares.values())})
            self._add(self.quantities, _OF_ENERGY)
        # They may refer to each other in any order, so each has its dimension only in the end.
        groups = declared.unknowns, declared.quantities, declared.usual
        names = [name for group in groups for names in group for name in names.split()]
        self.dimensions |= {name: None for name in names if name not in self.dimensions}
        moves = re.compile(rf"\b(?:{'|'.join(['t', *self.coordinates])})\b")
        varying = (names for names, text in declared.usual.items() if moves.search(text))
        self.varying += [name for names in varying for name in names.split()]
        for _ in range(2):
            for names_of_one, text in declared.unknowns.items():
                first, *others = names_of_one.split()
                self.unknowns[first] = self._formula(first, text)
                self._add(self.quantities, dict.fromkeys(others, first))
            self._add(self.quantities, declared.quantities)
            self._add(self.usual, declared.usual)
        if "theta" in declared.usual and self.has_frequency:
            self._add(self.usual, {SPIN: "theta'"})

    def _add(self, group: dict[str, Node], formulas: Mapping[str, str]) -> None:
        for names, text in formulas.items():
            first, *others = names.split()
            group[first] = self._formula(first, text)
            group |= dict.fromkeys(others, Name(first))
            self.dimensions |= dict.fromkeys(others, self.dimensions[first])

    def _formula(self, name: str, text: str) -> Node:
        try:
            tree = formula_readings(text, self.vocabulary)[0]
            self.dimensions[name] = found = dimension(tree, self.dimensions)
        except AnswerError as error:
            raise ProblemError(f"the derivation's {name} = {text}: {error}") from None
        except Mismatch:
            raise ProblemError(f"the dimensions of {name} = {text} disagree.") from None
        for order in (1, 2) if name in self.varying else ():
            self.dimensions[name + "'" * order] = None if found is None else found - order * TIME
        return tree

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.dimensions, self.varying)

    def statement(self, text: str) -> tuple[Node, Node]:
        try:
            found = equation_readings(text, self.vocabulary)[0]
        except AnswerError as error:
            raise ProblemError(f"the derivation's line '{text}': {error}") from None
        left, right = (self.with_usual(side) for side in (found.left, found.right))
        return left, right

    def with_usual(self, node: Node) -> Node:
        if isinstance(node, Name) and (stem := node.name.rstrip("'")) in self.usual:
            return in_time(self.with_usual(self.usual[stem]), node.name.count("'"))
        return node.with_children([self.with_usual(child) for child in node.children])

    def _milestones(self, declared: Derivation) -> Iterator[Milestone]:
        for label, text in declared.milestones.items():
            if text != EQUATIONS:
                yield Milestone(label, tuple(map(self.statement, text.split(" | "))))
            elif len(self.coordinates) == 1:
                yield Milestone(label, row=0)
            else:
                for row, name in enumerate(self.coordinates):
                    yield Milestone(f"{label} for {name}", row=row)

    def _is_symbol(self, name: str) -> bool:
        return any(each.name == name for each in self.symbols)

    def resolved(self, node: Node, meanings: Replacements) -> Node:
        """The same in symbols, state and unknowns alone. `meanings` come before the true ones."""
        has_formulas = any(not isinstance(each, Name) for each in meanings)

        def resolve(each: Node, waiting: frozenset[Node]) -> Node:
            is_name = isinstance(each, Name)
            if (is_name or has_formulas) and each in meanings and each not in waiting:
                return limited(resolve(meanings[each], waiting | {each}))
            if isinstance(each, Name):
                stem = each.name.rstrip("'")
                if stem not in self.quantities:
                    return each
                return resolve(in_time(self.quantities[stem], each.name.count("'")), waiting)
            if isinstance(each, Derivative):
                return derivative(resolve(each.of, waiting), each.by, self.coordinates)
            return each.with_children([resolve(child, waiting) for child in each.children])

        return limited(resolve(node, frozenset()))

    def _case(self, changes: Mapping[str, Node]) -> Case:
        meanings: Replacements = {Name(n): x for n, x in changes.items() if n not in self.unknowns}
        points = []
        candidates = self.symbolic.space.candidates() if self.symbolic else repeat({})
        for turn, known in zip(range(60), candidates, strict=False):
            names = [*(each.name for each in self.symbols), *self.constants]
            at = {name: any_value(name, turn) for name in names} | known
            at |= {name: at[name] * SMALL for name in self.derivation.small}
            at = self._completed(at, turn, changes)
            if all(map(math.isfinite, at.values())):
                points.append(at)
            if len(points) == POINTS:
                return Case(points, meanings)
        raise ProblemError("the derivation's unknowns have values at too few test points.")

    def _completed(
        self, symbols: Point, turn: int, changes: Mapping[str, Node]
    ) -> dict[str, float]:
        """Add a state of the system to values of its symbols, and the unknowns that follow."""
        at = {**symbols, "t": any_value("t", turn), AMPLITUDE: any_value(AMPLITUDE, turn)}
        size = SMALL if self.is_small else 1.5
        for name in (name + prime for name in self.coordinates for prime in ("", "'")):
            at[name] = size * any_value(name, turn) * (pick(2, "sign", name, turn) * 2 - 1)
        if self.symbolic and self.is_moving:
            system = self.symbolic.system_at(at)
            state = ([at[name + prime] for name in self.coordinates] for prime in ("", "'"))
            at |= zip(self.accelerations, general.accelerations(system, *state), strict=True)
            if self.has_frequency:
                is_stable = system.stiffness[0][0] > 0
                at[FREQUENCY] = general.natural_frequency(system) if is_stable else math.nan
        for name, usual in self.unknowns.items():
            if (tree := changes.get(name, usual)) is not None:
                at[name] = value_of(self.resolved(self.with_usual(tree), {}), at)
        return at

    def rest(self, at: Point) -> dict[str, float]:
        """The values at rest of all that is small, or that moves."""
        small = [
            *self.derivation.small,
            *(n + p for n in self.coordinates for p in ("", "'", "''")),
        ]
        found = dict.fromkeys(small, 0.0)
        for name, tree in self.unknowns.items() if small else ():
            if tree is not None:
                value = value_of(self.resolved(tree, {}), {**at, **found})
                found[name] = 0.0 if math.isnan(value) else value
        return found

    def on_sheet(self, variant: Variant) -> list[Case]:
        """The cases again, at one student's own numbers."""
        known = {name: any_value(name, 0) for name in self.constants}
        known["g"] = unit("in/s^2" if variant.units == "US" else "m/s^2").from_si(
            variant.values["gravity"]
        )
        known |= {each.name: each.unit.from_si(each.of(variant.values)) for each in self.symbols}
        return [
            Case([self._completed(known, turn, changes) for turn in (0, 1)], case.meanings)
            for case, changes in zip(self.cases, self._changes, strict=True)
        ]


def in_time(node: Node, order: int) -> Node:
    for _ in range(order):
        node = Derivative(node, "t")
    return node


def any_value(name: str, turn: int) -> float:
    """Seeded, and below one, so that it can be a damping ratio."""
    return 0.35 + 0.55 * pick(1000, "value", name, turn) / 1000


_settings: dict[object, Setting] = {}


def setting_of(key: DerivationKey, variant: Variant) -> Setting:
    symbolic = variant.model.symbolic if variant.model else None
    name = repr(key.derivation), key.symbols, symbolic
    if (found := _settings.get(name)) is None:
        if len(_settings) > 256:
            _settings.clear()
        found = _settings[name] = Setting(key, symbolic)
    return found
