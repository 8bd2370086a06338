"""A formula is right if it equals the key for all values of its symbols."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from eigensheet.formulas.dimensions import in_words, is_sound
from eigensheet.formulas.reading import formula_readings
from eigensheet.formulas.tree import (
    NO_VALUE,
    ZERO,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    value_of,
)
from eigensheet.formulas.writing import Writer, as_latex, as_text_name
from eigensheet.grader.answers.base import NEARLY, Opening, listed
from eigensheet.grader.answers.model.faulty_terms import unlike_terms
from eigensheet.grader.answers.model.symbolic import (
    CORRECT,
    FOLLOWS,
    THIS_SHEET_ONLY,
    Finding,
    SymbolicType,
    agree,
)
from eigensheet.grader.marks import Status
from eigensheet.grader.own_model import OwnModel
from eigensheet.problems.modelling.keys import FormulaKey, FrequencyFormulaKey
from eigensheet.problems.parts import Part
from eigensheet.solver import general

_NEAR_MISS = 1.3


class Formula(SymbolicType[FormulaKey, Node]):
    name, is_in_working = "a formula", False
    first_hint = "Work as you would for a number, but keep the symbols to the end."

    def parse(self, typed: str, decimal_mark: str | None) -> Sequence[Node]:
        form = self.key.form
        return formula_readings(typed, form.vocabulary, form.dimension, decimal_mark)

    def written(self, reading: Node, write: Writer) -> str:
        return write(reading)

    def compare(self, reading: Node, tolerance: float, own: OwnModel) -> Finding:
        form = self.key.form
        given = [value_of(reading, at) for at in form.points]
        if agree(given, form.values, tolerance):
            return CORRECT
        here, true_here = (value_of(tree, self.key.at) for tree in (reading, form.tree))
        if not reading.names():
            return Finding(Status.WRONG, "Give a formula in the symbols, and not a number.")
        if isinstance(self.key, FrequencyFormulaKey) and not agree([here], [true_here], tolerance):
            for system in own.systems():
                with suppress(*NO_VALUE):
                    if agree([here], general.frequencies(system), tolerance):
                        return FOLLOWS
        unlike = ""
        if not is_sound(reading, form.vocabulary.dimensions, form.dimension):
            unlike = unlike_terms([reading], form.vocabulary) or (
                f"Its dimensions are not those of {in_words(form.dimension) or 'the answer'}."
            )
        mistake, feedback = next(self._faults(reading, given, tolerance), (None, ""))
        if not mistake and agree([here], [true_here], tolerance):
            return replace(THIS_SHEET_ONLY, doubt=None)
        return Finding(
            Status.WRONG,
            f"{unlike} {feedback}".strip() or "This is not the expected formula.",
            mistake or ("dimensions" if unlike else None),
            NEARLY if agree(given, form.values, _NEAR_MISS * tolerance) else None,
        )

    def carry(self, reading: Node, is_right: bool, own: OwnModel) -> None:
        if not is_right:
            true, theirs = (value_of(tree, self.key.at) for tree in (self.key.form.tree, reading))
            if theirs * true > 0:
                own.values.append((self.key.unit.to_si(true), self.key.unit.to_si(theirs)))

    def hints(self, asked: Sequence[Part], opening: Opening) -> Sequence[str]:
        form = self.key.form
        names = [as_text_name(name) for name in form.space.base if name in form.tree.names()]
        kind = in_words(form.dimension)
        combined = f", combined to give {kind}" if kind else ""
        return self.first_hint, f"It needs {listed(names)}{combined}."

    def typing_tips(self) -> Sequence[str]:
        return ["`sqrt(…)` for a square root"]

    def _faults(
        self, reading: Node, given: Sequence[float], tolerance: float
    ) -> Iterator[tuple[str, str]]:
        """Each single change that turns the answer into the key, or the key into the answer."""
        form = self.key.form

        def gives(tree: Node, targets: Sequence[float]) -> bool:
            return agree((value_of(tree, at) for at in form.points), targets, tolerance)

        ratios = [
            x / true if true else math.nan for x, true in zip(given, form.values, strict=True)
        ]
        if agree(ratios, [-1.0] * len(ratios), tolerance):
            yield "wrong_sign", "The size is right but the sign is not."
        if agree(ratios, [1 / math.tau] * len(ratios), tolerance):
            yield "frequency_unit", "This is in cycles, where radians are asked: check the 2π."
        if agree(ratios, [ratios[0]] * len(ratios), tolerance):
            yield "wrong_factor", "The symbols are right, but the numerical factor is not."
        if gives(Power(form.tree, Number(2.0)), given):
            yield "no_square_root", "Check that you took the square root."
        if gives(Power(form.tree, Number(-1.0)), given):
            yield "ratio_inverted", "Check what is divided by what."
        for node in reading.walk():
            for term in node.terms if isinstance(node, Sum) else ():
                if gives(reading.replacing(term, Negative(term)), form.values):
                    yield "wrong_sign", f"{_the_term(term)} has the wrong sign."
                for factor in (0.5, 2.0, 1 / 3, 3.0, 0.25, 4.0):
                    if gives(reading.replacing(term, Product((Number(factor), term))), form.values):
                        yield "wrong_factor", f"{_the_term(term)} has the wrong numerical factor."
        for node in form.tree.walk():
            for term in node.terms if isinstance(node, Sum) else ():
                if gives(form.tree.replacing(term, ZERO), given):
                    yield "missing_term", f"{_the_term(term)} is missing."
        for node in reading.walk():
            if isinstance(node, Name):
                name = as_text_name(node.name)
                for power in (2.0, 0.5, 3.0, 1.5, -1.0):
                    if gives(reading.replacing(node, Power(node, Number(power))), form.values):
                        yield "wrong_power", f"Check the power of {name}."
                for other in form.vocabulary.dimensions:
                    if gives(reading.replacing(node, Name(other)), form.values):
                        yield "wrong_symbol", f"Check your use of {name}."
        if reading.names() <= set(form.space.base):
            for name in sorted(form.tree.names() - reading.names()):
                yield "missing_term", f"Something is left out: {as_text_name(name)} is missing."


class FrequencyFormula(Formula):
    first_hint = "Write the equation of motion, and compare it with that of simple harmonic motion."

    def prompt(self) -> str:
        return "A formula for the undamped natural frequency in rad/s, in terms of the symbols."

    def working(self) -> str:
        assert self.variant.model
        matrices = self.variant.model.symbolic.matrices
        stiffness, mass = (as_latex(matrices[kind][0][0]) for kind in ("stiffness", "mass"))
        return (
            "Its square is the coefficient of the displacement over that of the acceleration."
            f"\n\n$$ \\omega_n^2 = \\frac{{{stiffness}}}{{{mass}}} $$"
        )


def _the_term(term: Node) -> str:
    names = sorted(term.names())
    return f"A term with {as_text_name(names[0])}" if names else "The constant term"
