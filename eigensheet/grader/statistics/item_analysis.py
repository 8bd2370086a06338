"""What a class's marks say about the questions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eigensheet.grader.marks import Mark, Status
from eigensheet.problems import Variant
from eigensheet.problems.graph import Role

SMALLEST_GROUP = 5  # below this, neither a correlation nor a rank test means much
SIGNIFICANCE = 0.05


# These are tuples, and small, because a worker process sends one back for every answer.
class Outcome(NamedTuple):
    """What became of one part. `value` is the number that was read, in SI."""

    label: str
    part: str
    status: Status
    score: float
    max_score: float
    value: float | None = None
    mistake: str | None = None
    advice: str = ""  # what the student was told of that mistake


class Work(NamedTuple):
    """One student's problem. It has no outcomes if they handed nothing in."""

    number: int
    problem: str
    title: str
    cases: dict[str, str]  # the givens that are words
    keys: dict[str, float]  # of the numeric parts that are set
    outcomes: tuple[Outcome, ...]


Script = Sequence[Work]


def work_on(
    number: int,
    variant: Variant,
    parts: Mapping[str, str],
    marks: Mapping[str, Mark],
    automatic: Mapping[str, Mark] | None = None,
) -> Work:
    """`parts` names the part under each label, and `marks` are by label.

    Advice comes from the `automatic` marks, as a person's words are meant for one student.
    """
    problem, givens = variant.problem, variant.givens
    cases = {name: givens[name] for name in givens if problem.givens[name].is_case}
    numeric = (part for part in parts.values() if variant.parts[part].role is Role.NUMBER)
    outcomes = tuple(
        Outcome(
            label,
            part,
            mark.status,
            mark.score,
            mark.max_score,
            mark.value if isinstance(mark.value, float) else None,
            mark.mistake,
            (automatic or marks)[label].feedback if mark.mistake else "",
        )
        for label, part in parts.items()
        if (mark := marks.get(label))
    )
    keys = {part: variant.answers[part] for part in numeric}
    return Work(number, problem.id, problem.title, cases, keys, outcomes)


@dataclass(frozen=True)
class PartSummary:
    """`facility` is the mean share of the points earned: the lower, the more difficult."""

    number: int
    label: str
    title: str
    part: str
    students: int
    statuses: Counter[Status]
    facility: float
    discrimination: float | None


@dataclass(frozen=True)
class CommonMistake:
    number: int
    title: str
    name: str
    advice: str
    labels: tuple[str, ...]
    students: int
    out_of: int


@dataclass(frozen=True)
class Case:
    name: str
    students: int
    mean: float  # share of the problem's points


@dataclass(frozen=True)
class Comparison:
    """The cases of one given, hardest first. `given` is None where the cases are problems.

    `p_value` allows for every other comparison, and is None where the groups are too small.
    """

    number: int
    title: str
    given: str | None
    cases: tuple[Case, ...]
    p_value: float | None

    @property
    def differs(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANCE


def summarise_parts(scripts: Iterable[Script]) -> list[PartSummary]:
    """Discrimination is the correlation of a part's score with the total of all the others."""
    found: dict[tuple[int, str, str, str], list[tuple[Outcome, float]]] = defaultdict(list)
    for script in scripts:
        total = sum(outcome.score for work in script for outcome in work.outcomes)
        for work in script:
            for outcome in work.outcomes:
                if outcome.max_score:
                    place = work.number, work.title, outcome.label, outcome.part
                    found[place].append((outcome, total - outcome.score))
    summaries = []
    for (number, title, label, part), entries in found.items():
        shares = [outcome.score / outcome.max_score for outcome, _ in entries]
        statuses = Counter(outcome.status for outcome, _ in entries)
        correlation = _correlation(shares, [rest for _, rest in entries])
        facility = math.fsum(shares) / len(shares)
        summaries.append(
            PartSummary(number, label, title, part, len(shares), statuses, facility, correlation)
        )
    return sorted(summaries, key=lambda s: (s.number, s.title, len(s.label), s.label))


def _correlation(xs: Sequence[float], ys: Sequence[float]) -> float | None:
    if len(xs) < SMALLEST_GROUP or min(np.ptp(xs), np.ptp(ys)) < 1e-9:
        return None
    return float(np.corrcoef(xs, ys)[0, 1])


def common_mistakes(scripts: Iterable[Script]) -> list[CommonMistake]:
    """Commonest first. A student counts once a problem, however many parts show the mistake."""
    attempts: Counter[tuple[int, str]] = Counter()
    students: Counter[tuple[int, str, str]] = Counter()
    seen: dict[tuple[int, str, str], dict[str, str]] = defaultdict(dict)
    for work in _marked(scripts):
        attempts[work.number, work.title] += 1
        made = {(work.number, work.title, o.mistake): o for o in work.outcomes[::-1] if o.mistake}
        students.update(made.keys())
        for mistake, first in made.items():
            seen[mistake][first.label] = first.advice
    return [
        CommonMistake(
            number,
            title,
            name,
            advice=min(seen[number, title, name].items())[1],
            labels=tuple(sorted(seen[number, title, name])),
            students=count,
            out_of=attempts[number, title],
        )
        for (number, title, name), count in sorted(students.items(), key=lambda e: (-e[1], e[0]))
    ]


def compare_cases(scripts: Iterable[Script]) -> list[Comparison]:
    """Whether any drawn case was harder: Kruskal–Wallis tests with Holm's correction."""
    shares: dict[tuple[int, str, str], dict[str, list[float]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for work in _marked(scripts):
        if points := sum(outcome.max_score for outcome in work.outcomes):
            # Rounded, so that equal marks tie whatever order they were added in.
            share = round(sum(outcome.score for outcome in work.outcomes) / points, 9)
            shares[work.number, "", ""][work.title].append(share)
            for given, word in work.cases.items():
                shares[work.number, work.title, given][word].append(share)
    comparisons = []
    for (number, title, given), groups in sorted(shares.items()):
        if len(groups) > 1:
            cases = [Case(name, len(xs), math.fsum(xs) / len(xs)) for name, xs in groups.items()]
            cases.sort(key=lambda case: (case.mean, case.name))
            large = [xs for xs in groups.values() if len(xs) >= SMALLEST_GROUP]
            p_value = _kruskal_wallis(large) if len(large) > 1 else None
            comparisons.append(Comparison(number, title, given or None, tuple(cases), p_value))
    return _holm(comparisons)


def _marked(scripts: Iterable[Script]) -> Iterable[Work]:
    return (work for script in scripts for work in script if work.outcomes)


def _kruskal_wallis(groups: Sequence[Sequence[float]]) -> float:
    """As scipy.stats.kruskal, which takes longer to import than most classes take to mark."""
    from scipy.special import chdtrc

    _, places, ties = np.unique(np.concatenate(groups), return_inverse=True, return_counts=True)
    if len(ties) == 1:
        return 1.0
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[places]
    by_group = np.split(ranks - ranks.mean(), np.cumsum([len(group) for group in groups[:-1]]))
    statistic = sum(len(group) * group.mean() ** 2 for group in by_group) / ranks.var(ddof=1)
    return float(chdtrc(len(groups) - 1, statistic))


def _holm(comparisons: list[Comparison]) -> list[Comparison]:
    tested = sorted((c.p_value, at) for at, c in enumerate(comparisons) if c.p_value is not None)
    adjusted, highest = list(comparisons), 0.0
    for rank, (p_value, at) in enumerate(tested):
        highest = max(highest, min(1.0, (len(tested) - rank) * p_value))
        adjusted[at] = replace(comparisons[at], p_value=highest)
    return adjusted
