"""Which milestone a line gives, and which of them have been earned."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache

from eigensheet.formulas.roots import solved
from eigensheet.formulas.tree import Name, Node, value_of
from eigensheet.grader.answers.derivation.own_system import generic_start
from eigensheet.grader.answers.derivation.setting import Case, Milestone, Setting, any_value
from eigensheet.grader.answers.derivation.truth import Claim, Signature, holds

TRUE, FOLLOWS, FALSE, NOTE = "true", "follows", "false", "note"
_PARALLEL = 0.9999


@dataclass(frozen=True)
class _Form:
    """One way of giving a milestone."""

    milestone: Milestone
    claim: Claim
    signature: Signature
    is_solved: bool  # for its subject, as the student's line must be too
    where: tuple[Case, ...]  # points at which it holds, and nothing else need


@lru_cache(maxsize=256)
def _forms(setting: Setting) -> list[_Form]:
    def cases_on(claim: Claim) -> Iterator[Case]:
        for case in setting.cases if setting.derivation.unknowns else ():
            if holds(claim, case, setting):
                relation = [setting.resolved(claim.residual, case.meanings)]
                found = (solved(relation, *generic_start(at, setting)) for at in case.points)
                yield Case([at for at in found if at], case.meanings)

    return [
        _Form(
            milestone,
            claim := Claim(left, right),
            signature := Signature(claim, {}, setting),
            isinstance(left, Name) and signature.is_solved(),
            tuple(cases_on(claim)),
        )
        for milestone in setting.milestones
        for left, right in milestone.lines
    ]


class Milestones:
    """The last line that gives a milestone decides it, so a list of guesses is one guess."""

    def __init__(self, setting: Setting, barred: Collection[str]) -> None:
        """A line with any of the `barred` symbols would be the same for every system."""
        self.setting, self.barred = setting, barred
        self.earned: set[Milestone] = set()
        self.followed: set[Milestone] = set()  # those last given by a line that only follows
        self.spoilt: set[Milestone] = set()  # by a false line, which only a true one makes good
        self.too_early = False  # the printed result came before what leads to it
        self.unpaid = 0  # false lines that gave no milestone, and that have cost nothing yet
        self._undone: set[Milestone] = set()  # earned, and then spoilt
        self._slopes: dict[Milestone, list[float]] = {}

    def take(self, claim: Claim, case: Case, status: str, holds_in_own: bool) -> Milestone | None:
        """Note a line, and return the milestone that it gives. `case` is where it was judged."""
        signature = Signature(claim, case.meanings, self.setting)
        milestone = self._given_by(claim, case, signature, status)
        if status == FALSE:
            if milestone:
                self._undone |= self.earned & {milestone}
                self.earned.discard(milestone)
                self.spoilt.add(milestone)
            else:
                self.unpaid += 1
        elif milestone and signature.names.isdisjoint(self.barred):
            self._earn(milestone, status, holds_in_own)
        return milestone

    def finish(self) -> None:
        """A false equation that looked like a repeat was more likely the one that is missing."""
        rows = [each for each in self.setting.milestones if each.row is not None]
        missing = [each for each in rows if each not in self.earned | self.spoilt]
        undone = [each for each in rows if each in self._undone & self.spoilt]
        for absent, repeated in zip(missing, undone, strict=False):
            self.earned.add(repeated)
            self.spoilt ^= {absent, repeated}

    def _earn(self, milestone: Milestone, status: str, holds_in_own: bool) -> None:
        if status == FOLLOWS and self.unpaid and milestone not in self.spoilt:
            self.unpaid -= 1
            self.earned.discard(milestone)
            self.spoilt.add(milestone)
        if status == FOLLOWS and milestone in self.spoilt:
            return
        *others, result = self.setting.milestones
        if self.setting.derivation.is_printed and milestone is result:
            reached = self.earned | self.spoilt if holds_in_own else self.earned
            self.too_early = not reached.issuperset(others) and milestone not in self.earned
            if self.too_early:
                return
        is_result = self.setting.derivation.is_printed and milestone is result
        if status == TRUE and not (is_result and self.spoilt):
            self.followed.discard(milestone)
        elif milestone not in self.earned:
            self.followed.add(milestone)
        self.earned.add(milestone)
        self.spoilt.discard(milestone)

    def _given_by(
        self, claim: Claim, case: Case, signature: Signature, status: str
    ) -> Milestone | None:
        if signature.has_rate or not signature.subjects:
            return None
        if signature.subjects <= {*self.setting.accelerations}:
            return self._equation(signature.tree, status)
        forms = [
            form
            for form in _forms(self.setting)
            if form.signature.subjects == signature.subjects
            and (status == FALSE or signature.is_solved() or not form.is_solved)
            and (status != TRUE or self._is_equivalent(claim, case, form))
        ]
        *others, result = self.setting.milestones
        if status == FALSE and self.setting.derivation.is_printed:
            is_early = not (self.earned | self.spoilt).issuperset(others)
            forms = [each for each in forms if not (is_early and each.milestone is result)] or forms
        best = max(forms, key=lambda form: form.signature.likeness(signature), default=None)
        return best.milestone if best else None

    def _is_equivalent(self, claim: Claim, case: Case, form: _Form) -> bool:
        """Whether a true claim holds just where the milestone does."""
        setting = self.setting
        if not all(holds(claim, Case(each.points, case.meanings), setting) for each in form.where):
            return False
        others = (each for each in setting.cases if not holds(form.claim, each, setting))
        return not any(holds(claim, each, setting) for each in others)

    def _equation(self, tree: Node, status: str) -> Milestone | None:
        """An equation goes to the coordinate that it is most like, unless it is a new one."""
        setting, slopes = self.setting, self._slopes_of(tree)
        rows = [each for each in setting.milestones if each.row is not None]
        assert setting.symbolic
        true = setting.symbolic.equations
        theirs = {m: self._slopes_of(true[m.row or 0].residual) for m in rows}
        # Its accelerations say most about which body it is for.
        likeness = {
            m: 2 * _cosine(slopes[2::3], x[2::3]) + _cosine(slopes, x) for m, x in theirs.items()
        }
        repeated = [m for m in self._slopes if _cosine(slopes, self._slopes[m]) > _PARALLEL]
        wanting = [m for m in rows if m not in self.earned] if status != FALSE else []
        if status == FOLLOWS:
            wanting = [m for m in wanting if m not in self.spoilt] or wanting
        if len(rows) > 1 and repeated:
            return repeated[0]
        chosen = max(wanting or rows, key=likeness.__getitem__)
        if status == FALSE or chosen not in self.earned:
            self._slopes[chosen] = slopes
        return chosen

    def _slopes_of(self, tree: Node) -> list[float]:
        setting = self.setting
        at = {name: any_value(name, 0) for name in tree.names()} | dict(setting.cases[0].points[0])
        names = (name + primes for name in setting.coordinates for primes in ("", "'", "''"))
        value = value_of(tree, at)
        slopes = (value_of(tree, at | {name: at[name] + 1e-7}) - value for name in names)
        return [0.0 if math.isnan(each) else each for each in slopes]


def _cosine(first: list[float], second: list[float]) -> float:
    size = math.hypot(*first) * math.hypot(*second)
    return abs(sum(a * b for a, b in zip(first, second, strict=True))) / size if size else 0.0
