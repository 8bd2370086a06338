"""The class report: one page of HTML that needs no other file."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from statistics import fmean

import jinja2
import numpy as np

from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.class_marking import Marked
from eigensheet.figures import Figure
from eigensheet.grader.marks import Status
from eigensheet.grader.statistics import copying, item_analysis
from eigensheet.sheets.layouts import TEMPLATES

WEAK_DISCRIMINATION = 0.2
_RARE = Status.PARTIAL, Status.PENDING  # which get a column only where they occur
MOST_MISTAKES = 10
MOST_LISTED = 200
MOST_LABELLED = 40  # points on a plot


def report_html(
    built: BuiltAssignment, marked: Sequence[Marked], to_review: int, notes: Sequence[str]
) -> str:
    scripts = {each.student_id: each.works for each in marked}
    enrolled = [each for each in marked if is_listed(built, each)]
    shares = [e.score / e.max_score for e in marked if e.score is not None and e.max_score]
    parts = item_analysis.summarise_parts(scripts.values())
    return _template().render(
        heading=built.assignment.heading,
        names=built.names,
        students=len(enrolled),
        notes=notes,
        to_review=to_review,
        shares=shares,
        mean=fmean(shares) if shares else None,
        quartiles=np.quantile(shares, [0.25, 0.5, 0.75]).tolist() if shares else None,
        histogram=_histogram(shares) if shares else None,
        mistakes=item_analysis.common_mistakes(scripts.values())[:MOST_MISTAKES],
        parts=[(key, [*group]) for key, group in groupby(parts, lambda p: (p.number, p.title))],
        statuses=[n for n in Status if n not in _RARE or any(p.statuses[n] for p in parts)],
        scatter=_scatter(parts),
        comparisons=item_analysis.compare_cases(scripts.values()),
        resemblances=copying.find_resemblances(scripts, partial(_spare_keys, built)),
        unscored=[each for each in enrolled if each.score is None],
    )


def is_listed(built: BuiltAssignment, student: Marked) -> bool:
    """Somebody who has left the class is listed only if they handed something in."""
    return student.student_id not in built.left or student.score is not None or student.unreadable


def _spare_keys(
    built: BuiltAssignment, slot: copying.Slot, count: int
) -> Iterator[dict[str, float]]:
    """Keys of sheets that nobody was given, which show how often keys are alike by chance."""
    number, problem_id = slot
    assignment = built.assignment
    problems = [t.problem for t in assignment.problems[number - 1] if t.problem.id == problem_id]
    for seed in range(count):
        answers = problems[seed % len(problems)].draw(seed, units=assignment.units).answers
        yield {part: key for part, key in answers.items() if isinstance(key, float)}


def _histogram(shares: Sequence[float]) -> str:
    counts = Counter(min(9, int(10 * share + 1e-9)) for share in shares)
    told = "; ".join(f"{10 * at} to {10 * at + 10}%: {counts[at]}" for at in sorted(counts))
    figure = Figure(f"Histogram of the number of students by score. {told}.")
    axes = figure.axes(
        (0, 100),
        (0, 1.15 * max(counts.values())),
        "Score (%)",
        "Students",
        size=(140, 42),
        x_ticks=range(0, 101, 10),
        y_ticks=(),
    )
    axes.bars([(10 * at + 5, count) for at, count in sorted(counts.items())], 9, fill="accent")
    for at, count in sorted(counts.items()):
        figure.label(axes.point(10 * at + 5, count), str(count), "above")
    return figure.svg()


def _scatter(parts: Sequence[item_analysis.PartSummary]) -> str | None:
    points = [
        (100 * part.facility, part.discrimination, part.label)
        for part in parts
        if part.discrimination is not None
    ]
    if len(points) < 2:
        return None
    figure = Figure("Each part's discrimination against its mean mark. The table has the figures.")
    left = 10 * math.floor(min(x for x, _, _ in points) / 10 - 0.3)
    bottom = min(0.0, *(y - 0.1 for _, y, _ in points))
    axes = figure.axes(
        (max(0, left), 100), (bottom, 1), "Mean mark (%)", "Discrimination", size=(136, 58)
    )
    axes.hline(WEAK_DISCRIMINATION)
    for x, y, label in points:
        axes.mark(x, y, label if len(points) <= MOST_LABELLED else "")
    return figure.svg()


def _odds(chance: float) -> str:
    """The n of "under 1 in n", to one figure and never overstated."""
    if chance <= 1e-6:
        return "a million"
    decade = 10 ** math.floor(-math.log10(chance))
    return f"{int(1 / chance / decade) * decade:,}"


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(odds=_odds, words=lambda name: name.replace("_", " "))
    environment.globals.update(
        weak=WEAK_DISCRIMINATION,
        most_listed=MOST_LISTED,
        smallest_group=item_analysis.SMALLEST_GROUP,
        closeness=copying.CLOSENESS,
    )
    return environment.get_template("report.html.j2")
