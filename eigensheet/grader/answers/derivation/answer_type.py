"""A derivation earns a share of its marks for each milestone that it reaches."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import cast

from eigensheet.errors import AnswerError
from eigensheet.grader.answers import base
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Form, Input, Shown, Verdict
from eigensheet.grader.answers.derivation.checking import Checker, Findings
from eigensheet.grader.answers.derivation.milestones import FALSE, FOLLOWS, NOTE, Milestones
from eigensheet.grader.answers.derivation.notation import LONGEST
from eigensheet.grader.answers.derivation.own_system import system_in
from eigensheet.grader.answers.derivation.reading import Reading, read_derivation
from eigensheet.grader.answers.derivation.setting import Setting, setting_of
from eigensheet.grader.answers.model.symbolic import in_maths
from eigensheet.grader.marks import Policy, Status
from eigensheet.problems.optional.keys import DerivationKey
from eigensheet.problems.parts import Part

_BY_ENERGY = (
    "Write how far each part moves, and how fast, in terms of the coordinates. A part that turns "
    "has a kinetic energy of rotation too.",
    "A spring stores half its stiffness times the square of its stretch. A weight that a spring "
    "carries at rest drops out, but one whose height changes with an angle does not.",
)


class Derivation(AnswerType):
    is_in_working, sections = True, ("Model",)

    @property
    def key(self) -> DerivationKey:
        return cast(DerivationKey, self.part.key)

    @cached_property
    def setting(self) -> Setting:
        return setting_of(self.key, self.variant)

    @property
    def input(self) -> Input:
        return Input(Form.LINES, 10, LONGEST, takes_words=True)

    @property
    def turn(self) -> int:
        return -2  # it rests on no other part

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        reading = read_derivation(str(answer), self.setting, policy.decimal_mark)
        if not any(line.statements for line in reading.lines):
            remarks = [line.shown.remark for line in reading.lines if line.shown.remark]
            advice = "Write one statement on each line, with an = sign."
            raise AnswerError(f"No line here can be checked. {remarks[0] if remarks else advice}")
        return Entry(str(answer), (reading,))

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        (reading,) = entry.readings
        checker = Checker(reading, self.setting, self.variant, attempt.asked)
        findings, milestones, policy = checker.check(), checker.milestones, attempt.policy
        if self.setting.is_moving and FALSE in findings.statuses:
            own = next(checker.own_cases(on_sheet=True), None)
            if own and (system := system_in(own, self.setting)):
                attempt.model.derived.append(system)
        followed = len(milestones.earned & milestones.followed)
        earned = len(milestones.earned) - followed * (1 - policy.follow_through)
        share = 0.0 if findings.is_unfounded else earned / len(self.setting.milestones)
        status = Status.CORRECT if share == 1 else Status.PARTIAL if share else Status.WRONG
        return Verdict(
            status,
            share,
            " ".join(_feedback(findings, milestones)) or "Correct.",
            _written(reading),
            "",
            findings.fault.name if findings.fault and share < 1 else None,
            _doubt(findings, share, policy),
            lines=tuple(findings.statuses),
        )

    def show(self, entry: Entry, policy: Policy) -> Shown:
        lines = entry.readings[0].lines
        count = sum(bool(line.statements) for line in lines)
        text = f"Read as {count} line{'s' * (count != 1)} to check"
        return Shown(text, lines=tuple(line.shown for line in lines))

    def hints(self, asked: Sequence[Part], opening: base.Opening) -> Sequence[str]:
        if not self.key.derivation.kinetic:
            labels = base.listed([each.label for each in self.setting.milestones[:-1]])
            return (
                "Start from the physics, and not from the result that you are to reach.",
                f"Give {labels}, each on a line of its own. Then eliminate what the result lacks.",
            )
        if self.setting.has_frequency:
            return *_BY_ENERGY, "Differentiate T + V with respect to time, and cancel the velocity."
        return *_BY_ENERGY, "For each coordinate q, d/dt(∂T/∂q′) − ∂T/∂q + ∂V/∂q = 0."

    def terms(self, tolerance: float | None) -> str:
        return "a derivation"

    def prompt(self) -> str:
        if not self.key.derivation.kinetic:
            return "Derive the result."
        energies = "Give the kinetic energy $T$ and the potential energy $V$"
        if self.setting.has_frequency:
            is_damped = self.setting.symbolic and self.setting.symbolic.is_damped
            return (
                f"{energies}. From them derive the equation of motion"
                f"{', with its damping' if is_damped else ''}, and a formula for the "
                r"undamped natural frequency $\omega_n$."
            )
        return f"{energies}. From them derive the equations of motion by Lagrange's method."

    def afterword(self) -> str:
        return "Write one statement on each line, in symbols. You may define names of your own."

    def working(self) -> str:
        reading = read_derivation("\n".join(self.key.lines), self.setting, ".")
        paragraphs = []
        for typed, line in zip(self.key.lines, reading.lines, strict=True):
            maths = [latex for _, latex in line.shown.pieces if latex]
            is_words = not maths or "$" in typed
            paragraphs.append(typed if is_words else "$$ " + r", \qquad ".join(maths) + " $$")
        return "\n\n".join(paragraphs)

    def typing_tips(self) -> Sequence[str]:
        if not self.setting.varying:
            return ["`sqrt(…)` for a square root"] * any("sqrt" in x for x in self.key.lines)
        names = (self.setting.varying[0] + primes for primes in ("'", "''"))
        return [f"`{name}` for {in_maths(name)}" for name in names]


def _written(reading: Reading) -> str:
    return "\n".join(" ".join(text for text, _ in line.shown.pieces) for line in reading.lines)


def _lines(numbers: Sequence[str]) -> str:
    return f"line{'s' * (len(numbers) > 1)} {base.listed(numbers)}"


def _feedback(findings: Findings, milestones: Milestones) -> Iterator[str]:
    false, following = (
        [str(number) for number, each in enumerate(findings.statuses, 1) if each == status]
        for status in (FALSE, FOLLOWS)
    )
    if false:
        why = f": {findings.fault.feedback}" if findings.fault and findings.fault.feedback else ""
        yield f"Line {false[0]} is not true{why}."
    if false[1:]:
        yield f"{_lines(false[1:]).capitalize()} {'are' if false[2:] else 'is'} not true either."
    if findings.is_unfounded:
        yield "That is too far from this system for the lines that follow from it to earn marks."
        return
    if following:
        verb = "follow" if following[1:] else "follows"
        yield f"{_lines(following).capitalize()} {verb} correctly from your own earlier working."
    every = milestones.setting.milestones
    lost = [each.label for each in every if each in milestones.spoilt]
    missing = [each for each in every if each not in milestones.earned | milestones.spoilt]
    if lost:
        yield f"That costs the mark{'s' * (len(lost) > 1)} for {base.listed(lost)}."
    if milestones.too_early and every[-1] in missing:
        missing.remove(every[-1])
        yield "The printed result earns its mark only when it comes from the steps before it."
    if missing:
        labels = base.listed([each.label for each in missing])
        yield f"No line gives {labels} in the problem's symbols."
    if missing or lost or milestones.too_early:
        yield from _reasons(findings)


def _reasons(findings: Findings) -> Iterator[str]:
    """Say why each line was not checked, with those that may have cost marks first."""
    groups: dict[tuple[str, bool], list[str]] = {}
    for number, why in (*sorted(findings.unchecked.items()), *sorted(findings.passed_over.items())):
        groups.setdefault((why, findings.statuses[number - 1] == NOTE), []).append(str(number))
    for (why, is_whole), numbers in groups.items():
        which = _lines(numbers).capitalize() if is_whole else f"Part of {_lines(numbers)}"
        yield f"{which} {'were' if is_whole and numbers[1:] else 'was'} not checked. {why}"


def _doubt(findings: Findings, share: float, policy: Policy) -> str | None:
    if share < 1 and findings.unchecked:
        which = _lines([*map(str, sorted(findings.unchecked))])
        return f"lost marks, and has mathematics that could not be checked ({which})"
    if findings.is_unfounded:
        return "earned no follow-through, as it has no true milestone and no single slip was found"
    if share == 1 and FALSE in findings.statuses:
        return "has full marks, and a false line on which no milestone rests"
    return "is a derivation, which you asked to see" if policy.review_derivations else None
