"""How a typed answer is being read. Nothing here depends on the key."""

from dataclasses import dataclass, replace

from eigensheet.grader.answers.types import read_entry, type_of
from eigensheet.grader.marks import Policy
from eigensheet.problems import Variant
from eigensheet.sheets.markup.maths import mathml


@dataclass(frozen=True)
class Preview:
    readable: bool
    text: str
    maths: str = ""  # MathML, for a formula


def preview(variant: Variant, name: str, typed: str, policy: Policy) -> Preview:
    """An answer is readable only if it has one meaning, as the student is there to be asked."""
    answer_type = type_of(variant, variant.parts[name])
    entry = read_entry(answer_type, typed, replace(policy, benefit_of_doubt=False))
    if not entry.readings:
        return Preview(False, entry.refusal or "There is no answer here yet.")
    shown = answer_type.show(entry, policy)
    return Preview(shown.is_clear, shown.text, shown.latex and mathml(shown.latex, display=True))
