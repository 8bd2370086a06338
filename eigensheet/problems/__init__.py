"""The step graph, drawing, and the bank. A problem file imports what it needs from here."""

from eigensheet.problems.modelling.sketches import Candidate, sketches
from eigensheet.problems.optional.declarations import EQUATIONS, Derivation, Write, by_energy
from eigensheet.problems.parts import Choice, Limit, Option, at_least, at_most
from eigensheet.problems.problem import Problem
from eigensheet.problems.quantity import Quantity
from eigensheet.problems.ranges import between, one_of
from eigensheet.problems.variant import Variant

__all__ = [
    "EQUATIONS",
    "Candidate",
    "Choice",
    "Derivation",
    "Limit",
    "Option",
    "Problem",
    "Quantity",
    "Variant",
    "Write",
    "at_least",
    "at_most",
    "between",
    "by_energy",
    "one_of",
    "sketches",
]
