"""Which class marks which key."""

from typing import Any

from eigensheet.grader.modelling.equations import EquationOfMotion
from eigensheet.grader.modelling.formula import Formula
from eigensheet.grader.modelling.frequency_equation import FrequencyEquation
from eigensheet.grader.modelling.kind import AnyKind
from eigensheet.grader.modelling.matrices import Matrix
from eigensheet.grader.modelling.mode_shapes import ModeShape
from eigensheet.problems.modelling.keys import Key

KINDS: dict[str, Any] = {
    "equation": EquationOfMotion,
    "matrix": Matrix,
    "frequency_equation": FrequencyEquation,
    "mode": ModeShape,
    "formula": Formula,
    "frequency_formula": Formula,
}


def kind_of(key: Key) -> AnyKind:
    kind: AnyKind = KINDS[key.kind](key)
    return kind
