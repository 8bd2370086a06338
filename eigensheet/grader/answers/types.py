"""Which type of answer each part has, and reading what was entered for it."""

from collections.abc import Collection
from functools import cache
from importlib import import_module

from eigensheet.errors import AnswerError
from eigensheet.grader.answers.base import AnswerType, Entry
from eigensheet.grader.marks import Policy
from eigensheet.problems import Variant
from eigensheet.problems.parts import Part

# By a part's role, or by the kind of its key. Each is imported on first use, so that marking
# numbers alone starts no slower for the others.
_TYPES = {
    "number": "number.Number",
    "choice": "choice.MultipleChoice",
    "design": "design.Design",
    "equation": "model.equations.EquationOfMotion",
    "matrix": "model.matrices.Matrix",
    "frequency_equation": "model.frequency_equation.FrequencyEquation",
    "mode": "model.mode_shapes.ModeShape",
    "formula": "model.formula.Formula",
    "frequency_formula": "model.formula.FrequencyFormula",
    "function": "function.answer_type.Function",
    "complex": "complex_number.Complex",
    "table": "table.answer_type.Table",
    "written": "written.Written",
    "derivation": "derivation.answer_type.Derivation",
}


@cache
def _class_of(kind: str) -> type[AnswerType]:
    module, _, name = _TYPES[kind].rpartition(".")
    found: type[AnswerType] = getattr(import_module(f"{__package__}.{module}"), name)
    return found


def type_of(variant: Variant, part: Part) -> AnswerType:
    return _class_of(part.key.kind if part.key else part.role)(variant, part)


def read_entry(
    answer_type: AnswerType,
    answer: str | float | None,
    policy: Policy,
    asked: Collection[str] | None = None,
) -> Entry:
    """`asked` are the parts that are set, if the variant is not on a sheet that says so."""
    if answer is None or not (typed := str(answer).strip()):
        return Entry("")
    variant = answer_type.variant
    try:
        answer = typed if isinstance(answer, str) else answer
        return answer_type.read(answer, policy, variant.asked or asked or variant.parts)
    except AnswerError as error:
        return Entry(typed, refusal=str(error))
