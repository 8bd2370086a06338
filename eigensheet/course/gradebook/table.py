"""The term's gradebook: weights, dropped scores, and the files for an LMS."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from eigensheet.course.assignment.course_file import CategoryKeys, CourseConfig
from eigensheet.course.evaluation.overrides import EXCUSED
from eigensheet.course.gradebook.cells import Cell, Column, State, columns_of
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.errors import InputError, suggest
from eigensheet.grader.marks import Status
from eigensheet.grader.statistics.item_analysis import CommonMistake, PartSummary
from eigensheet.lms import gradebook as lms
from eigensheet.lms.students import Format, sections_in
from eigensheet.tables.headings import plain
from eigensheet.tables.table import Cell as Text
from eigensheet.tables.table import write_csv

TOTAL = "Term total"


class Subtotal(NamedTuple):
    """One category of a student's term. A course that has none has one with no name."""

    name: str
    weight: float
    share: float | None  # None while nothing in it counts, or something is pending


@dataclass(frozen=True)
class Line:
    """One student's term. The sets hold assignments' names."""

    student_id: str
    total: float | None  # a share; None while nothing counts, or something is pending
    cells: Mapping[str, Cell]
    dropped: frozenset[str]
    subtotals: Sequence[Subtotal]

    @property
    def pending(self) -> frozenset[str]:
        return frozenset(n for n, cell in self.cells.items() if cell.state is State.PENDING)

    @property
    def missed(self) -> frozenset[str]:
        return frozenset(n for n, cell in self.cells.items() if cell.state is State.MISSED)


class Gradebook:
    """`faults` say why it may be incomplete, and `notes` what is left out on purpose."""

    def __init__(
        self,
        config: CourseConfig,
        assignments: Sequence[CourseAssignment],
        faults: Sequence[str],
        now: datetime,
    ) -> None:
        self.config, self.now = config, now
        self.columns = [
            each for each in columns_of(assignments, now) if each.has_scores or not each.is_hidden
        ]
        keys = config.gradebook
        self.categories: Mapping[str, CategoryKeys] = keys.categories or {
            "": CategoryKeys(1, keys.drop_lowest)
        }
        self.weights = {each.name: keys.weights.get(each.name, 1.0) for each in self.columns}
        counted = [each for each in self.columns if self.weights[each.name] and not each.is_hidden]
        self._members = {
            name: [each.name for each in counted if self.category_of(each) == name]
            for name in self.categories
        }
        self.counted = {name for names in self._members.values() for name in names}
        self.faults = [*faults, *self._faults(assignments)]
        self.notes = [
            f"{each.title} is in no category, so it counts for nothing."
            for each in counted
            if keys.categories and not each.settings.category
        ]
        if keys.categories and keys.drop_lowest:
            self.notes.append(
                "Each category drops its own scores, so the course's number is unused."
            )

    def category_of(self, column: Column) -> str:
        return column.settings.category if self.config.gradebook.categories else ""

    def _faults(self, assignments: Sequence[CourseAssignment]) -> Iterator[str]:
        for column in self.columns:
            if (name := self.category_of(column)) and name not in self.categories:
                hint = suggest(name, self.categories)
                yield f"{column.title} is in the category '{name}', which the course lacks. {hint}"
        first_of = {each.name: each.settings.resit_of for each in assignments}
        removed = self.config.keys.removed
        for each in (each for each in assignments if not each.settings.draft):
            first, steps = each.settings.resit_of, 0
            while first_of.get(first) and (steps := steps + 1) <= len(first_of):
                first = first_of[first]
            if first and first not in removed and first_of.get(first) != "":
                yield (
                    f"{each.settings.title} is a resit of '{each.settings.resit_of}', which has no "
                    "column. Choose the assignment that it is a resit of."
                )

    def check(self) -> None:
        if self.faults:
            raise InputError(f"The gradebook would be incomplete. {self.faults[0]}")

    def lines(self) -> list[Line]:
        return [self.line(id) for id in self.config.names]

    def select(self, words: str, section: str, order: str) -> list[Line]:
        """Return the lines of those in a section whose name or id has these words.

        `order` is `name`, `total`, or `a:` and an assignment's name. A leading minus reverses it.
        """
        wanted = [plain(word) for word in words.split()]
        lines = [
            self.line(each.id)
            for each in self.config.roster.students
            if all(word in plain(f"{each.name} {each.id}") for word in wanted)
            and (not section or section in sections_in(each.section))
        ]
        by, is_reversed = order.removeprefix("-"), order.startswith("-")
        if by == "name":
            return sorted(
                lines, key=lambda e: plain(self.config.names[e.student_id]), reverse=is_reversed
            )

        def rank(line: Line) -> tuple[bool, float]:
            cell = line.cells.get(by.removeprefix("a:")) if by.startswith("a:") else None
            share = line.total if by == "total" else cell.share if cell else None
            return share is None, (share or 0.0) * (-1 if is_reversed else 1)

        return sorted(lines, key=rank)

    def line(self, student_id: str, *, released_only: bool = False) -> Line:
        """Work out a student's total. With `released_only`, it gives away no hidden mark."""
        cells = {
            each.name: each.cell(student_id, released_only=released_only)
            for each in self.columns
            if not released_only or each.is_released_to(student_id)
        }
        subtotals, dropped, is_pending = [], frozenset[str](), False
        for name, category in self.categories.items():
            own = {each: cells[each] for each in self._members[name] if each in cells}
            shares = {each: cell.share for each, cell in own.items() if cell.share is not None}
            share, left_out = best_total(shares, self.weights, category.drop_lowest)
            waits = any(cell.state is State.PENDING for cell in own.values())
            subtotals.append(Subtotal(name, category.weight, None if waits else share))
            dropped, is_pending = dropped | left_out, is_pending or (waits and category.weight > 0)
        # A category with nothing in it yet takes no part, so the others share its weight.
        begun = [(each.weight, each.share) for each in subtotals if each.share is not None]
        weight = math.fsum(weight for weight, _ in begun)
        total = math.fsum(w * share for w, share in begun) / weight if weight else None
        return Line(student_id, None if is_pending else total, cells, dropped, subtotals)

    def hardest(self, count: int) -> list[tuple[Column, PartSummary]]:
        parts = (
            (column, part)
            for column in self.columns
            for part in column.results.parts
            if part.facility < 1 and part.statuses[Status.BLANK] < part.students
        )
        return sorted(parts, key=lambda each: each[1].facility)[:count]

    def commonest(self, count: int) -> list[tuple[Column, CommonMistake]]:
        mistakes = ((c, mistake) for c in self.columns for mistake in c.results.mistakes)
        return sorted(mistakes, key=lambda each: -each[1].students)[:count]

    def rows(self) -> list[Sequence[Text]]:
        """Return a table from which every total can be checked, under a row of headings."""
        named = [(name, each) for name, each in self.categories.items() if name]
        heading: list[Text] = ["student_id", "name"]
        heading += (f"{each.title} (out of {each.most:g})" for each in self.columns)
        heading += [f"{TOTAL} (%)", *(f"{name} (%, weight {c.weight:g})" for name, c in named)]
        rows: list[Sequence[Text]] = [
            [*heading, "Section", "Missed", "Dropped", "Resits", "Counted"]
        ]
        for line in self.lines():
            student = self.config.students[line.student_id]
            shares = [line.total, *(each.share for each in line.subtotals if each.name)]
            resat = {name for name, cell in line.cells.items() if cell.resit}
            rows.append(
                [
                    student.id,
                    student.name,
                    *(_written(line.cells[each.name], each.most) for each in self.columns),
                    *(None if share is None else rounded_percent(share, 2) for share in shares),
                    student.section,
                    *map(self._titles, (line.missed, line.dropped, resat)),
                    self._counted(line),
                ]
            )
        return rows

    def _titles(self, names: Collection[str]) -> str:
        return "; ".join(each.title for each in self.columns if each.name in names)

    def _counted(self, line: Line) -> str:
        """Write out the shares that each mean is taken over, with their weights."""
        groups = []
        for category, names in self._members.items():
            shares = (
                (line.cells[n].share, self.weights[n]) for n in names if n not in line.dropped
            )
            terms = [
                f"{100 * share:.4g}%{f' × {weight:g}' * (weight != 1)}"
                for share, weight in shares
                if share is not None
            ]
            mean = f"{'mean of ' * (len(terms) > 1)}{', '.join(terms)}"
            groups += [f"{category}: {mean}" if category else mean] * bool(terms)
        return "; ".join(groups)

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


def rounded_percent(share: float, places: int) -> float:
    """Round a half up, as a student would."""
    return round(100 * share + 1e-9, places)


def _written(cell: Cell, most: float) -> Text:
    if cell.state is State.SCORED:
        return round((cell.share or 0.0) * most, 2)
    return EXCUSED if cell.state is State.EXCUSED else None


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share
