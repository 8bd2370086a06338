"""Mark one student's answers to one problem.

Each number is tried against the key, then against the student's own earlier answers, and only
then against the known mistakes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

from eigensheet.errors import InputError, suggest
from eigensheet.grader.closeness import is_copied, matches_key
from eigensheet.grader.designs import assess
from eigensheet.grader.entries import Entry, read_as, read_entry
from eigensheet.grader.follow_through import Fit, OwnWork
from eigensheet.grader.marks import Mark, Policy, Result, Status
from eigensheet.grader.mistakes import Examiner
from eigensheet.grader.modelling.own_model import OwnModel
from eigensheet.grader.reading.numbers import in_kilograms_force
from eigensheet.problems import Variant
from eigensheet.problems.author_errors import Blame
from eigensheet.problems.graph import Role
from eigensheet.problems.parts import Part

if TYPE_CHECKING:
    from eigensheet.problems.modelling.keys import Key

NEAR_MISS = 1.3  # tolerances
FOLLOWS = "Not the expected answer, but it follows correctly from your earlier working."
_NARROW_MISS = "misses the requirements by no more than rounding might, and was marked wrong"
_COPIED = "This is one of the givens. The answer is near it, but has to be worked out."
_COPIED_DOUBT = "is within the tolerance, but is a given copied out, and was marked wrong"
_DOUBTS = {
    Fit.REMOTE: "may follow from an earlier answer, too loosely to tell, and was marked wrong",
    Fit.LOOSE: "was given follow-through, but fits the earlier answers only if rounding counted "
    "for much",
    Fit.MIXED: "was given follow-through, but fits only if an earlier answer was not used as it "
    "was written",
}


@dataclass(frozen=True)
class _Verdict:
    status: Status
    share: float
    feedback: str
    value: float | str | None = None
    mistake: str | None = None
    doubt: str | None = None


def grade(
    variant: Variant,
    answers: Mapping[str, str | float | None],
    *,
    points: Mapping[str, float] | None = None,
    tolerances: Mapping[str, float] | None = None,
    policy: Policy = Policy(),  # noqa: B008 - frozen
    examiner: Examiner | None = None,
) -> Result:
    """Mark the parts in `points` (by default every part, at one point each).

    `tolerances` replaces the computed relative tolerance of the parts that it names. An `examiner`
    of this variant that has been used before saves working its mistakes out again.
    """
    points = dict.fromkeys(variant.parts, 1.0) if points is None else points
    for name in (*answers, *points):
        if name not in variant.parts:
            raise InputError(
                f"{variant.problem.id} has no part '{name}'. {suggest(name, variant.parts)}"
            )
    rank = variant.values.graph.rank
    parts = sorted(variant.parts.values(), key=lambda part: _turn(part, rank))
    entries = {p.name: read_entry(variant, p, answers.get(p.name), policy, points) for p in parts}
    marker = _Marker(variant, entries, tolerances or {}, policy, examiner or Examiner(variant))
    with Blame(variant.problem.source):
        verdicts = {part.name: marker.judge(part) for part in parts}
    return Result(
        {
            name: _mark(variant, part, entries[name], verdicts[name], points[name])
            for name, part in variant.parts.items()
            if name in points
        }
    )


def _turn(part: Part, rank: Mapping[str, int]) -> int:
    """The model comes before the numbers that are worked from it, and its modes after them."""
    if part.key:
        return len(rank) if part.group == "mode" else -1
    return rank[part.step]


def _mark(variant: Variant, part: Part, entry: Entry, verdict: _Verdict, points: float) -> Mark:
    understood = "" if verdict.value is None else read_as(variant, part, verdict.value)
    if understood and in_kilograms_force(entry.typed, part.unit):
        understood += ", taking kg as kilograms-force"
    doubt = verdict.doubt
    if len(entry.numbers) > 1:
        readings = " or ".join(read_as(variant, part, number) for number in entry.numbers)
        doubt = f"could mean {readings}; marked as {understood} ({verdict.status})"
    if entry.remark:
        passed_over = f"was marked {verdict.status} without its words '{entry.remark}'"
        doubt = f"{doubt}, and {passed_over}" if doubt else passed_over
    return Mark(
        verdict.status,
        verdict.share * points,
        points,
        verdict.feedback,
        verdict.mistake,
        entry.typed,
        verdict.value,
        understood,
        doubt,
    )


class _Marker:
    def __init__(
        self,
        variant: Variant,
        entries: Mapping[str, Entry],
        tolerances: Mapping[str, float],
        policy: Policy,
        examiner: Examiner,
    ) -> None:
        self.variant, self.entries = variant, entries
        self.tolerances, self.policy = tolerances, policy
        self.own = OwnWork(variant)
        self.examiner = examiner
        self.model = OwnModel(self.own)

    def judge(self, part: Part) -> _Verdict:
        entry = self.entries[part.name]
        if entry.refusal:
            return _Verdict(Status.UNREADABLE, 0.0, entry.refusal)
        if entry.option is not None:
            return self._choice(part, entry.option)
        if part.key and entry.forms:
            return self._modelled(part, part.key, entry.forms)
        if not entry.numbers:
            return _Verdict(Status.BLANK, 0.0, "No answer was given.")
        if part.role is Role.DESIGN:
            return self._design(part)
        return self._number(part, entry.numbers)

    def _modelled(self, part: Part, key: "Key", forms: tuple[Any, ...]) -> _Verdict:
        # Imported here, so that marking numbers alone starts no slower for them.
        from eigensheet.formulas.writing import as_text
        from eigensheet.grader.modelling.kind import SLIPS
        from eigensheet.grader.modelling.kinds import kind_of

        kind = kind_of(key)
        tolerance = self.tolerances.get(part.name) or kind.key.tolerance
        judged = ((kind.judge(form, tolerance, self.model), form) for form in forms)
        found, form = min(judged, key=lambda each: [*Status].index(each[0].status))
        kind.carry(form, found.status is Status.CORRECT, self.model)
        shown, doubt = kind.show(form, as_text), found.doubt
        if len(forms) > 1:
            doubt = f"has more than one reading; marked as {shown} ({found.status})"
        if found.status is Status.CORRECT:
            return _Verdict(found.status, 1.0, "Correct.", shown, doubt=doubt)
        if found.status is Status.FOLLOW_THROUGH:
            return replace(self._followed(shown, Fit.CLOSE), doubt=doubt)
        credit = self.policy.mistake_credit if found.mistake in SLIPS else 0.0
        return _Verdict(Status.WRONG, credit, found.feedback, shown, found.mistake, doubt)

    def _number(self, part: Part, readings: tuple[float, ...]) -> _Verdict:
        name = part.name
        tolerance = self.tolerances.get(name)
        if tolerance is None:
            tolerance = self.variant.tolerances[name]
        for value in readings:
            if matches_key(self.variant, name, value, tolerance):
                self.own.note(part, (value,), is_right=True)
                entered = {other: entry.numbers for other, entry in self.entries.items()}
                if is_copied(self.variant, name, value, entered):
                    return _Verdict(Status.WRONG, 0.0, _COPIED, value, doubt=_COPIED_DOUBT)
                return _Verdict(Status.CORRECT, 1.0, "Correct.", value)
        self.model.pass_on()
        fits = {value: self.own.fit(part, value, tolerance) for value in readings}
        value, fit = max(fits.items(), key=lambda each: each[1])
        if fit >= Fit.LOOSE:
            self.own.note(part, (value,), is_right=False)
            return self._followed(value, fit)
        self.own.note(part, readings, is_right=False)
        doubt = _DOUBTS.get(fit) or self._doubt(part, readings[0], tolerance)
        # No mistake is claimed from a number whose very reading is in doubt.
        if len(readings) == 1 and (found := self.examiner.diagnose(part, readings[0], tolerance)):
            if found.slip and found.slip not in self.own.slips:
                self.own.slips.append(found.slip)
            credit = self.policy.mistake_credit
            return _Verdict(Status.WRONG, credit, found.feedback, readings[0], found.name, doubt)
        feedback = "This is not the expected value."
        return _Verdict(Status.WRONG, 0.0, feedback, readings[0], doubt=doubt)

    def _doubt(self, part: Part, value: float, tolerance: float) -> str | None:
        """Why an answer that misses the key may be right all the same."""
        # The tolerance covers the usual method. Another, honestly rounded, may land just outside.
        if matches_key(self.variant, part.name, value, NEAR_MISS * tolerance):
            return "is only just outside the tolerance, and was marked wrong"
        if part.unit.spec == "%" and matches_key(self.variant, part.name, 100 * value, tolerance):
            return (
                "is right as a fraction, which is how a spreadsheet stores %, but was marked wrong"
            )
        return None

    def _followed(self, value: float | str, fit: Fit) -> _Verdict:
        share = self.policy.follow_through
        return _Verdict(Status.FOLLOW_THROUGH, share, FOLLOWS, value, doubt=_DOUBTS.get(fit))

    def _choice(self, part: Part, picked: str) -> _Verdict:
        choice = part.of(self.variant.values)
        if picked == choice.answer:
            return _Verdict(Status.CORRECT, 1.0, "Correct.", picked)
        self.model.pass_on()
        # A sketch is picked from those that were drawn, so no other working can lead to it.
        if not choice.figure and (fit := self.own.fit(part, picked, 0.0)):
            return self._followed(picked, fit)
        option = next(option for option in choice.options if option.name == picked)
        reason = option.reason or "This is not the right option."
        return _Verdict(Status.WRONG, 0.0, reason, picked, option.mistake)

    def _design(self, part: Part) -> _Verdict:
        """A design stands or falls as a whole: any one requirement alone is easy to meet."""
        names = [name for name, each in self.variant.parts.items() if each.role is Role.DESIGN]
        wanting = [name.replace("_", " ") for name in names if not self.entries[name].numbers]
        if wanting:
            feedback = f"The design cannot be analysed without the {' and the '.join(wanting)}."
            return _Verdict(Status.WRONG, 0.0, feedback, self.entries[part.name].numbers[0])
        verdicts = []
        for numbers in product(*(self.entries[name].numbers for name in names)):
            design = dict(zip(names, numbers, strict=True))
            met, is_narrow_miss, feedback = assess(self.variant, design)
            status = Status.CORRECT if met else Status.WRONG
            doubt = _NARROW_MISS if is_narrow_miss else None
            verdicts.append(_Verdict(status, float(met), feedback, design[part.name], doubt=doubt))
        return max(verdicts, key=lambda verdict: verdict.share)
