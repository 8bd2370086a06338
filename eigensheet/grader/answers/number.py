"""A number is tried against the key, the student's own earlier answers, and known mistakes."""

from collections.abc import Iterable, Sequence

from eigensheet.grader.answers.base import FOLLOWS, NEARLY, Attempt, Opening, Verdict
from eigensheet.grader.answers.number_hints import number_hints
from eigensheet.grader.answers.quantity import QuantityType
from eigensheet.grader.closeness import is_copied, matches_key
from eigensheet.grader.follow_through import DOUBTS, Fit
from eigensheet.grader.marks import Status
from eigensheet.problems.parts import Part

NEAR_MISS = 1.3  # tolerances
_COPIED = "This is one of the givens. The answer is near it, but has to be worked out."
_COPIED_DOUBT = "is within the tolerance, but is a given copied out, and was marked wrong"
_AS_A_FRACTION = "is right as a fraction, which is how a spreadsheet stores %, but was marked wrong"


class Number(QuantityType):
    def compare(self, readings: tuple[float, ...], attempt: Attempt) -> Verdict:
        variant, part, own, policy = self.variant, self.part, attempt.own, attempt.policy
        tolerance = attempt.tolerances.get(part.name)
        if tolerance is None:
            tolerance = variant.tolerances[part.name]
        for value in readings:
            if matches_key(variant, part.name, value, tolerance):
                own.note(part, (value,), is_right=True)
                entered = {name: entry.readings for name, entry in attempt.entries.items()}
                if is_copied(variant, part.name, value, entered):
                    return Verdict(Status.WRONG, 0.0, _COPIED, value, doubt=_COPIED_DOUBT)
                return Verdict(Status.CORRECT, 1.0, "Correct.", value)
        attempt.model.pass_on()
        fits = {value: own.fit(part, value, tolerance) for value in readings}
        value, fit = max(fits.items(), key=lambda each: each[1])
        if fit >= Fit.LOOSE:
            own.note(part, (value,), is_right=False)
            share = policy.follow_through
            return Verdict(Status.FOLLOW_THROUGH, share, FOLLOWS, value, doubt=DOUBTS.get(fit))
        own.note(part, readings, is_right=False)
        value = readings[0]
        doubt = DOUBTS.get(fit) or self._doubt(value, tolerance)
        # No mistake is claimed from a number whose very reading is in doubt.
        if len(readings) == 1 and (found := attempt.examiner.diagnose(part, value, tolerance)):
            if found.slip and found.slip not in own.slips:
                own.slips.append(found.slip)
            credit = policy.mistake_credit
            return Verdict(Status.WRONG, credit, found.feedback, value, "", found.name, doubt)
        return Verdict(Status.WRONG, 0.0, "This is not the expected value.", value, doubt=doubt)

    def hints(self, asked: Sequence[Part], opening: Opening) -> Iterable[str]:
        return number_hints(self.variant, self.part, asked, opening)

    def terms(self, tolerance: float | None) -> str:
        return self.part.kind.terms(tolerance or 0.0)

    def _doubt(self, value: float, tolerance: float) -> str | None:
        """Why an answer that misses the key may be right all the same."""
        variant, part = self.variant, self.part
        # The tolerance covers the usual method. Another, honestly rounded, may land just outside.
        if matches_key(variant, part.name, value, NEAR_MISS * tolerance):
            return NEARLY
        if part.unit.spec == "%" and matches_key(variant, part.name, 100 * value, tolerance):
            return _AS_A_FRACTION
        return None
