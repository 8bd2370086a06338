"""Name the term that is at fault, by comparing an answer's coefficients with the key's.

Each suspect is some of the key's terms. If scaling those alone gives the answer, the scale says
what happened to them: 0 that they are missing, −1 that their sign is wrong, and so on.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from eigensheet.formulas.dimensions import Mismatch, dimension, in_words, same
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tree import Negative, Node, Point, terms_of
from eigensheet.formulas.writing import as_text, as_text_name
from eigensheet.grader.answers.model.symbolic import Finding
from eigensheet.grader.marks import Status

Table = Sequence[Sequence[float]]  # a row of coefficients at each point
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")


@dataclass(frozen=True)
class Suspect:
    place: str  # such as "the term in x₂"
    symbols: Sequence[str]  # those that it holds
    share: Table  # what it adds to each coefficient
    is_whole: bool  # whether it is all that stands in its place

    @property
    def named(self) -> str:
        """Never the term itself, which would give it away."""
        if self.is_whole or not self.symbols:
            return self.place
        return f"the part with {as_text_name(self.symbols[0])} in {self.place}"


@dataclass(frozen=True, order=True)
class Explanation:
    rank: tuple[int, ...]
    mistake: str
    feedback: str

    @property
    def finding(self) -> Finding:
        return Finding(Status.WRONG, self.feedback[0].upper() + self.feedback[1:], self.mistake)


def explanations(
    answer: Table,
    key: Table,
    points: Sequence[Point],
    suspects: Iterable[Suspect],
    tolerance: float,
    is_scale_free: bool,
) -> Iterator[Explanation]:
    """Each single change to the key that gives the answer. The lowest rank is the likeliest."""
    for order, suspect in enumerate(suspects):
        changes = []
        for given, true, share in zip(answer, key, suspect.share, strict=True):
            if (change := _change(given, true, share, tolerance, is_scale_free)) is None:
                break
            changes.append(change)
        else:
            factors = [factor for _, factor in changes]
            if not all(math.isclose(each, 1, rel_tol=tolerance) for each in factors):
                is_rescaled = not math.isclose(abs(changes[0][0]), 1, rel_tol=tolerance)
                clarity, mistake, feedback = described(suspect, factors, points, tolerance)
                yield Explanation((clarity, is_rescaled, order), mistake, feedback)


def _change(
    given: Sequence[float],
    true: Sequence[float],
    share: Sequence[float],
    tolerance: float,
    is_scale_free: bool,
) -> tuple[float, float] | None:
    """The scale s and factor f for which given = s (true + (f − 1) share), if there are any."""
    columns = list(zip(given, true, share, strict=True))
    moved = max(columns, key=lambda each: abs(each[2]) / (abs(each[1]) + abs(each[2]) or 1))
    if not moved[2]:
        return None
    scale = 1.0
    if is_scale_free:
        g, t, s = moved
        other = max(columns, key=lambda c: abs(c[1] * s - t * c[2]) / (abs(c[1]) + abs(c[2]) or 1))
        divisor = other[1] * s - t * other[2]
        if not divisor or not (scale := (other[0] * s - g * other[2]) / divisor):
            return None
    factor = (moved[0] / scale - moved[1]) / moved[2] + 1
    for g, t, s in columns:
        if not abs(g / scale - t - (factor - 1) * s) <= tolerance * (abs(t) + abs(factor * s)):
            return None
    return scale, factor


def described(
    suspect: Suspect, factors: Sequence[float], points: Sequence[Point], tolerance: float
) -> tuple[int, str, str]:
    """How clear the fault is, its name and its feedback, from a suspect's factor at each point."""

    def is_always(targets: Iterable[float]) -> bool:
        pairs = zip(factors, targets, strict=False)
        return all(math.isclose(f, t, rel_tol=tolerance, abs_tol=tolerance / 2) for f, t in pairs)

    if is_always([0.0] * len(factors)):
        if suspect.is_whole or not suspect.symbols:
            return 0, "missing_term", f"{suspect.place} is missing."
        name = as_text_name(suspect.symbols[0])
        return 0, "missing_term", f"something is left out: {name} is missing from {suspect.place}."
    if is_always([-1.0] * len(factors)):
        return 0, "wrong_sign", f"{suspect.named} has the wrong sign."
    if len(points) == 1:  # one number cannot tell a wrong factor from a wrong symbol
        return 3 - suspect.is_whole, "wrong_coefficient", f"check the size of {suspect.named}."
    if is_always([factors[0]] * len(factors)):
        return 1, "wrong_factor", f"check the numerical factor of {suspect.named}."
    for name in suspect.symbols:
        for power in (-1, 1, -2, 2, -0.5, 0.5):
            if is_always(abs(at[name]) ** power for at in points):
                where = suspect.place
                return 1, "wrong_power", f"check the power of {as_text_name(name)} in {where}."
            for other in points[0]:
                ratios = (abs(at[other] / at[name]) ** power for at in points)
                if other != name and points[0][other] and is_always(ratios):
                    wrong = as_text_name(other)
                    return 1, "wrong_symbol", f"in {suspect.place}, check your use of {wrong}."
    return 4 - suspect.is_whole, "wrong_coefficient", f"check {suspect.named}."


def unlike_terms(sides: Sequence[Node], vocabulary: Vocabulary) -> str:
    """A sentence on the first term whose dimensions are wrong; empty if there is none."""
    terms = [term for side in sides for term in terms_of(side)]
    found = []
    for term in terms:
        try:
            found.append(dimension(term, vocabulary.dimensions))
        except Mismatch as mismatch:
            return f"The dimensions within {as_text(mismatch.node)[:80]} do not agree."
    known = [each for each in found if each is not None]
    usual = max(
        known, key=lambda x: (sum(same(x, y) for y in known), bool(in_words(x))), default=None
    )
    for place, (term, each) in enumerate(zip(terms, found, strict=True)):
        if not same(each, usual):
            which = f"Your {ORDINALS[place]} term" if place < len(ORDINALS) else "The term"
            shown = as_text(term.of if isinstance(term, Negative) else term)[:80]
            if kind := in_words(usual):
                return f"{which}, {shown}, is not {kind}."
            return f"{which}, {shown}, has other dimensions than the rest."
    return ""


def wrong(found: Iterable[Explanation], unlike: str, otherwise: str) -> Finding:
    """The likeliest explanation, after any word on dimensions."""
    if best := min(found, default=None):
        finding = best.finding
        return Finding(Status.WRONG, f"{unlike} {finding.feedback}".strip(), finding.mistake)
    return Finding(Status.WRONG, unlike or otherwise, "dimensions" if unlike else None)
