"""The term's gradebook: weights, dropped scores, and the files for an LMS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from eigensheet.course.grading.class_marking import Marked
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.term.folder import Term
from eigensheet.errors import InputError
from eigensheet.grader.statistics import item_analysis
from eigensheet.lms.gradebook import Gradebook, write_gradebook
from eigensheet.lms.students import Format
from eigensheet.tables.table import Cell, write_csv

TOTAL = "Term total"


@dataclass(frozen=True)
class Column:
    name: str
    course: Course
    marked: Mapping[str, Marked]
    at_desk: frozenset[str]  # whose work waits there; an empty id where that is not known

    def is_held(self, student_id: str) -> bool:
        """Whether they have no score only because nobody has yet read their work."""
        found = self.marked.get(student_id)
        if found is None or found.score is not None:
            return False
        return student_id in self.at_desk or (found.unreadable and "" in self.at_desk)

    @property
    def title(self) -> str:
        return self.course.assignment.title

    @cached_property
    def most(self) -> float:
        return max((each.max_score for each in self.marked.values()), default=0.0)

    def share(self, student_id: str) -> float | None:
        found = self.marked.get(student_id)
        if found is None or found.score is None or not found.max_score:
            return None
        return found.score / found.max_score

    def score(self, student_id: str) -> float | None:
        """Out of `most`: a dropped part can leave sheets with different totals."""
        share = self.share(student_id)
        return None if share is None else share * self.most


@dataclass(frozen=True)
class Line:
    """One student's term. The sets hold assignments' names."""

    student_id: str
    total: float | None  # a share; None while nothing counts, or something is held
    missed: frozenset[str]  # closed with nothing handed in, and so counted as 0
    held: frozenset[str]  # handed in, and waiting for a person to read it
    dropped: frozenset[str]


def lines(term: Term, columns: Sequence[Column], now: datetime) -> list[Line]:
    weights = {each.name: term.gradebook.weights.get(each.name, 1.0) for each in columns}
    # Until somebody has a score, the work may all be on paper and not yet brought in.
    begun = [
        c for c in columns if weights[c.name] and any(c.share(i) is not None for i in c.marked)
    ]
    found = []
    for id in term.names:
        shares, missed = {}, set()
        held = {c.name for c in columns if c.is_held(id)}
        for column in begun:
            closes = column.course.assignment.closes_for(id)
            if (share := column.share(id)) is not None:
                shares[column.name] = share
            elif id in column.marked and column.name not in held and closes and now > closes:
                shares[column.name] = 0.0
                missed.add(column.name)
        total, dropped = best_total(shares, weights, term.gradebook.drop_lowest)
        if any(weights[name] for name in held):
            total = None
        found.append(Line(id, total, frozenset(missed), frozenset(held), dropped))
    return found


def best_total(
    shares: Mapping[str, float], weights: Mapping[str, float], drop: int
) -> tuple[float | None, frozenset[str]]:
    """The weighted mean without the scores that hurt it most. One always stays.

    With unequal weights those need not be the lowest. Dinkelbach's iteration finds them.
    """
    if not shares:
        return None, frozenset()
    count, mean = max(1, len(shares) - drop), -1.0
    while True:
        order = sorted(shares, key=lambda name: weights[name] * (mean - shares[name]))
        kept = order[:count]
        earned = math.fsum(weights[name] * shares[name] for name in kept)
        better = earned / math.fsum(weights[name] for name in kept)
        if better <= mean + 1e-12:
            return better, frozenset(order[count:])
        mean = better


def hardest(
    columns: Sequence[Column], count: int
) -> list[tuple[Column, item_analysis.PartSummary]]:
    parts = [
        (column, part)
        for column in columns
        for part in item_analysis.summarise_parts(each.works for each in column.marked.values())
        if part.facility < 1
    ]
    return sorted(parts, key=lambda each: each[1].facility)[:count]


def commonest(
    columns: Sequence[Column], count: int
) -> list[tuple[Column, item_analysis.CommonMistake]]:
    mistakes = [
        (column, mistake)
        for column in columns
        for mistake in item_analysis.common_mistakes(each.works for each in column.marked.values())
    ]
    return sorted(mistakes, key=lambda each: -each[1].students)[:count]


def write_table(term: Term, columns: Sequence[Column], now: datetime, folder: Path) -> Path:
    """Every assignment and the total, for a spreadsheet."""
    titles = (f"{column.title} (out of {column.most:g})" for column in columns)
    rows: list[Sequence[Cell]] = [["student_id", "name", *titles, f"{TOTAL} (%)"]]
    for line in lines(term, columns, now):
        id = line.student_id
        scores = [*(column.score(id) for column in columns), _percent(line.total)]
        rows.append([id, term.names[id], *(s if s is None else round(s, 2) for s in scores)])
    write_csv(folder / "gradebook.csv", rows)
    return folder / "gradebook.csv"


def write_for_lms(
    term: Term,
    columns: Sequence[Column],
    now: datetime,
    folder: Path,
    *,
    name: str,
    format: Format,
    heading: str = "",
) -> Gradebook:
    """One assignment, or with no name the total. One column a file, as a blank erases a mark."""
    if not name:
        scores = {line.student_id: _percent(line.total) for line in lines(term, columns, now)}
        title, most = TOTAL, 100.0
    elif column := next((each for each in columns if each.name == name), None):
        scores = {id: column.score(id) for id in term.names}
        title, most = column.title, column.most
    else:
        raise InputError("That assignment has no marks.")
    return write_gradebook(
        term.roster,
        scores,
        title=title,
        max_score=most,
        folder=folder,
        format=format,
        column=heading or None,
    )


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share
