"""How a typed answer is being read. Nothing here depends on the key."""

from dataclasses import dataclass, replace

from eigensheet.formulas.writing import as_latex, as_text
from eigensheet.grader.entries import read_as, read_entry
from eigensheet.grader.marks import Policy
from eigensheet.grader.modelling.kinds import kind_of
from eigensheet.problems import Variant
from eigensheet.sheets.markup.maths import mathml


@dataclass(frozen=True)
class Preview:
    readable: bool
    text: str
    maths: str = ""  # MathML, for a modelling part


def preview(variant: Variant, name: str, typed: str, policy: Policy) -> Preview:
    """An answer is readable only if it has one meaning, as the student is there to be asked."""
    part = variant.parts[name]
    entry = read_entry(variant, part, typed, replace(policy, benefit_of_doubt=False))
    if entry.refusal:
        return Preview(False, entry.refusal)
    if part.key and entry.forms:
        kind, (form,) = kind_of(part.key), entry.forms
        maths = mathml(kind.show(form, as_latex), display=True)
        return Preview(True, f"Read as {kind.show(form, as_text)}", maths)
    if entry.option is not None:
        return Preview(True, f"Read as {read_as(variant, part, entry.option)}")
    if not entry.numbers:
        return Preview(False, "There is no answer here yet.")
    lenient = read_entry(variant, part, typed, replace(policy, benefit_of_doubt=True))
    readings = " or ".join(read_as(variant, part, number) for number in lenient.numbers)
    if len(lenient.numbers) > 1:
        return Preview(False, f"This could mean {readings}. Type it with a decimal comma, or none.")
    return Preview(True, f"Read as {readings}")
