"""The term's gradebook: weights, dropped scores, and the files for an LMS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from eigensheet.course.assignment.course_file import CourseConfig
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.errors import InputError
from eigensheet.grader.statistics.item_analysis import CommonMistake, PartSummary
from eigensheet.lms import gradebook as lms
from eigensheet.lms.students import Format
from eigensheet.tables.table import Cell, write_csv

TOTAL = "Term total"


class Column:
    def __init__(self, assignment: CourseAssignment) -> None:
        self.assignment, self.name, self.title = (
            assignment,
            assignment.name,
            assignment.settings.title,
        )
        self.results = assignment.results()
        self.marked = marked = self.results.marked
        self.most = max((each.max_score for each in marked.values()), default=0.0)
        self.pending = {id for id, each in marked.items() if each.is_pending}
        self.shares = {
            id: each.score / each.max_score
            for id, each in marked.items()
            if each.score is not None and each.max_score
        }

    def score(self, student_id: str) -> float | None:
        """Return the score out of `most`, as a dropped part can leave sheets with other totals."""
        share = self.shares.get(student_id)
        return None if share is None else share * self.most


@dataclass(frozen=True)
class Line:
    """One student's term. The sets hold assignments' names."""

    student_id: str
    total: float | None  # a share; None while nothing counts, or something is pending
    missed: frozenset[str]  # closed with nothing handed in, and so counted as 0
    pending: frozenset[str]  # handed in, and waiting for a person
    dropped: frozenset[str]


class Gradebook:
    """`faults` say why it may be incomplete."""

    def __init__(
        self,
        config: CourseConfig,
        assignments: Sequence[CourseAssignment],
        faults: Sequence[str],
        now: datetime,
    ) -> None:
        self.config, self.faults, self.now = config, faults, now
        self.columns = [
            column
            for column in map(Column, assignments)
            if column.shares or column.assignment.settings.is_published(now)
        ]
        weights = config.gradebook.weights
        self._weights = {each.name: weights.get(each.name, 1.0) for each in self.columns}

    def check(self) -> None:
        if self.faults:
            raise InputError(f"The gradebook would be incomplete. {self.faults[0]}")

    def lines(self) -> list[Line]:
        return [self.line(id) for id in self.config.names]

    def line(self, student_id: str) -> Line:
        shares, missed, pending, weights = {}, set(), set(), self._weights
        for column in self.columns:
            if student_id in column.pending:
                pending.add(column.name)
            # Until somebody has a score, the work may all be on paper and not yet uploaded.
            elif not (weights[column.name] and column.shares):
                continue
            elif student_id in column.shares:
                shares[column.name] = column.shares[student_id]
            elif student_id in column.marked:
                closes = column.assignment.settings.closes_for(student_id)
                if closes and self.now > closes:
                    shares[column.name] = 0.0
                    missed.add(column.name)
        total, dropped = best_total(shares, weights, self.config.gradebook.drop_lowest)
        if any(weights[name] for name in pending):
            total = None
        return Line(student_id, total, frozenset(missed), frozenset(pending), dropped)

    def hardest(self, count: int) -> list[tuple[Column, PartSummary]]:
        parts = ((c, part) for c in self.columns for part in c.results.parts if part.facility < 1)
        return sorted(parts, key=lambda each: each[1].facility)[:count]

    def commonest(self, count: int) -> list[tuple[Column, CommonMistake]]:
        mistakes = ((c, mistake) for c in self.columns for mistake in c.results.mistakes)
        return sorted(mistakes, key=lambda each: -each[1].students)[:count]

    def rows(self) -> list[Sequence[Cell]]:
        """Return every assignment and the total, under a row of headings."""
        titles = (f"{column.title} (out of {column.most:g})" for column in self.columns)
        rows: list[Sequence[Cell]] = [["student_id", "name", *titles, f"{TOTAL} (%)"]]
        for line in self.lines():
            id = line.student_id
            scores = [*(column.score(id) for column in self.columns), _percent(line.total)]
            rows.append([id, self.config.names[id], *(s and round(s, 2) for s in scores)])
        return rows

    def write_table(self, path: Path) -> None:
        write_csv(path, self.rows())

    def write_for_lms(
        self, folder: Path, name: str, format: Format, heading: str = ""
    ) -> lms.Gradebook:
        """Write one assignment, or with no name the total.

        A file has one column, since a blank in another would erase a mark.
        """
        if not name:
            scores = {line.student_id: _percent(line.total) for line in self.lines()}
            title, most = TOTAL, 100.0
        elif column := next((each for each in self.columns if each.name == name), None):
            scores = {id: column.score(id) for id in self.config.names}
            title, most = column.title, column.most
        else:
            raise InputError(f"The gradebook has no column for '{name}'.")
        return lms.write_gradebook(
            self.config.roster,
            scores,
            title=title,
            max_score=most,
            folder=folder,
            format=format,
            column=heading or None,
        )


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


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share
