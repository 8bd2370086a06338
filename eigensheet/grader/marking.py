"""Mark one student's answers to one problem, each by the rules of its type."""

from collections.abc import Mapping

from eigensheet.errors import InputError, suggest
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Verdict
from eigensheet.grader.answers.types import read_entry, type_of
from eigensheet.grader.marks import Mark, Policy, Result, Status
from eigensheet.grader.mistakes import Examiner
from eigensheet.problems import Variant
from eigensheet.problems.author_errors import Blame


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
    types = {name: type_of(variant, part) for name, part in variant.parts.items()}
    entries = {n: read_entry(each, answers.get(n), policy, points) for n, each in types.items()}
    examiner, asked = examiner or Examiner(variant), variant.asked or points
    attempt = Attempt(variant, entries, tolerances or {}, policy, examiner, asked)
    in_turn = sorted(types, key=lambda name: types[name].turn)
    with Blame(variant.problem.source):
        verdicts = {name: _judge(types[name], entries[name], attempt) for name in in_turn}
    return Result({n: _mark(entries[n], verdicts[n], points[n]) for n in types if n in points})


def _judge(answer_type: AnswerType, entry: Entry, attempt: Attempt) -> Verdict:
    if entry.refusal:
        return Verdict(Status.UNREADABLE, 0.0, entry.refusal)
    if not entry.readings:
        return Verdict(Status.BLANK, 0.0, "No answer was given.")
    return answer_type.judge(entry, attempt)


def _mark(entry: Entry, verdict: Verdict, points: float) -> Mark:
    doubt = verdict.doubt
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
        verdict.read_as,
        doubt,
        verdict.lines,
        verdict.cells,
    )
