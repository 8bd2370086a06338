"""Find the term at fault in a false line: the one change that would make it true."""

from collections.abc import Callable, Iterator
from itertools import combinations, islice
from typing import NamedTuple

from eigensheet.formulas.calculus import derivative
from eigensheet.formulas.tree import (
    NO_VALUE,
    ZERO,
    Call,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    added,
    is_zero,
    multiplied,
    negated,
    terms_of,
)
from eigensheet.formulas.writing import as_text, as_text_name
from eigensheet.grader.answers.derivation.setting import ENERGIES, Setting

MOST_TRIES = 500
_FACTORS = 0.5, 2.0, 1 / 3, 3.0, 0.25, 4.0, 1.5, 2 / 3
IsTrue = Callable[[Node, Node], bool]


class Fault(NamedTuple):
    name: str | None
    feedback: str  # it follows a colon


def fault_in(left: Node, right: Node, is_true: IsTrue, setting: Setting) -> Fault:
    """`left` and `right` are as the student wrote them."""
    for fault, *mended in islice(_changes(left, right, setting), MOST_TRIES):
        try:
            if is_true(*mended):
                return fault
        except NO_VALUE:
            continue
    return Fault(None, "")


def _changes(left: Node, right: Node, setting: Setting) -> Iterator[tuple[Fault, Node, Node]]:
    def changed(fault: Fault, old: Node, new: Node) -> tuple[Fault, Node, Node]:
        return fault, left.replacing(old, new), right.replacing(old, new)

    # A quantity that stands alone is what the line is about, so the fault is on the other side.
    sides = [right] if isinstance(left, Name) and not is_zero(right) else [right, left]
    terms = [term for side in sides for term in _terms(side)]
    yield from _left_out(left, right, setting)
    for term in terms:
        yield changed(Fault("wrong_sign", f"{_the(term)} has the wrong sign"), term, Negative(term))
    for factor in _FACTORS:
        for term in terms:
            feedback = f"check the numerical factor of {_the(term)}"
            if factor == 0.5 and isinstance(left, Name) and left.name in ("U", *ENERGIES):
                feedback = f"{_the(term)} has lost a factor of ½"
            yield changed(Fault("wrong_factor", feedback), term, Product((Number(factor), term)))
    if isinstance(left, Name):
        fault = Fault("no_square_root", "check that you took the square root")
        yield fault, left, Call("sqrt", right)
    yield Fault("ratio_inverted", "check what is divided by what"), left, Power(right, Number(-1.0))
    for term in terms:
        yield changed(Fault("extra_term", f"{_the(term)} does not belong"), term, ZERO)
    # The smallest term that holds each factor is the one to name.
    factors = {id(each): (each, term) for term in terms for each in _factors(term)}.values()
    for factor_node, term in factors:
        base = factor_node.base if isinstance(factor_node, Power) else factor_node
        fault = Fault("wrong_power", f"check the power of {_short(base)} in {_the(term)}")
        for power in (2.0, 1.0, 0.0, -1.0, -2.0, 3.0, 4.0):
            yield changed(fault, factor_node, Power(base, Number(power)))
    symbols = [each.name for each in setting.symbols if each.is_free]
    quantities = [names.split()[0] for names in setting.derivation.quantities]
    moving = [name + primes for name in setting.coordinates for primes in ("", "'", "''")]
    for factor_node, term in factors:
        base = factor_node.base if isinstance(factor_node, Power) else factor_node
        if isinstance(base, Name):
            fault = Fault("wrong_symbol", f"check your use of {_short(base)} in {_the(term)}")
            for other in moving if base.name in moving else [*symbols, *quantities]:
                yield changed(fault, base, Name(other))
            fault = Fault("missing_term", f"something is missing beside {_short(base)}")
            for other in () if setting.is_moving else setting.derivation.unknowns:
                yield changed(fault, base, Sum((base, Name(other.split()[0]))))
    for term in terms:
        for name in (*symbols, *setting.constants):
            fault = Fault("missing_factor", f"a factor is missing from {_the(term)}")
            yield changed(fault, term, Product((Name(name), term)))


def _left_out(left: Node, right: Node, setting: Setting) -> Iterator[tuple[Fault, Node, Node]]:
    """Put back each share of an energy, each coupling, and each term of a true equation."""
    declared, symbolic = setting.derivation, setting.symbolic
    shares = {"T": declared.kinetic, "V": declared.potential, "U": declared.potential}
    if isinstance(left, Name) and shares.get(left.name):
        for what, text in shares[left.name].items():
            fault = Fault("missing_term", f"it leaves out {what}")
            yield fault, left, Sum((right, setting.statement(text)[0]))
        prime, energy = "'" * (left.name == "T"), setting.resolved(left, {})
        for first, second in combinations((name + prime for name in setting.coordinates), 2):
            entry = derivative(derivative(energy, first), second)
            coupling = multiplied([entry, Name(first), Name(second)])
            names = f"{as_text_name(first)} and {as_text_name(second)}"
            fault = Fault("coupling_term", f"check the coupling term, in {names}")
            for share in () if is_zero(entry) else (1.0, 2.0, 0.5):
                yield fault, left, Sum((right, Product((Number(share), coupling))))
    elif symbolic and setting.is_moving:
        for form in symbolic.forms:
            for name, coefficient in form.items():
                fault = Fault("missing_term", f"a term in {as_text_name(name)} is missing")
                for each in dict.fromkeys((coefficient, *terms_of(coefficient))):
                    term = multiplied([each, Name(name)])
                    yield from ((fault, added([left, x]), right) for x in (term, negated(term)))


def _terms(side: Node) -> Iterator[Node]:
    """The terms of a side, and then those of the sums within it."""
    yield from terms_of(side)
    for node in side.walk():
        if isinstance(node, Sum) and node is not side:
            yield from node.terms
        elif isinstance(node, Call) and not isinstance(node.argument, Sum):
            yield node.argument


def _factors(term: Node) -> Iterator[Node]:
    if isinstance(term, Name | Power | Sum) and term.names():
        yield term
    if not isinstance(term, Name | Sum) and not (
        isinstance(term, Power) and isinstance(term.base, Name)
    ):
        for child in term.children:
            yield from _factors(child)


def _short(node: Node) -> str:
    text = as_text(node.of if isinstance(node, Negative) else node)
    return text if len(text) <= 60 else f"{text[:57]}…"


def _the(term: Node) -> str:
    return f"the term {_short(term)}"
