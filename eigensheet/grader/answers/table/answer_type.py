"""Each cell is tried against the key, and then against the student's own earlier cells."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from random import Random
from typing import cast

from eigensheet.formulas.writing import as_latex, as_text, as_typed, numeral
from eigensheet.grader.answers import base
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Form, Input, Shown, Verdict
from eigensheet.grader.answers.table.reading import LONGEST, read_table
from eigensheet.grader.closeness import EDGE, ZERO_SHARE
from eigensheet.grader.marks import Policy, Status
from eigensheet.problems.graph import NO_SOLUTION, Values
from eigensheet.problems.optional.declarations import Write
from eigensheet.problems.optional.keys import Place, TableKey, filled
from eigensheet.problems.parts import Part
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import FIGURES, when_rounded, worst_error

Fill = Callable[[Write], None]


class Table(AnswerType):
    is_rounded = is_in_working = True

    @property
    def key(self) -> TableKey:
        return cast(TableKey, self.part.key)

    @cached_property
    def places(self) -> list[list[Place]]:
        return [[(row, column) for column in self.key.columns] for row in self.key.rows]

    @property
    def headings(self) -> tuple[str, ...]:
        columns = self.key.columns.values()
        return tuple(f"{head} ({unit.text})" if unit.text else head for head, unit in columns)

    @property
    def input(self) -> Input:
        gaps = tuple(
            (i, j)
            for i, row in enumerate(self.places)
            for j, place in enumerate(row)
            if place not in self.key.values
        )
        rows = tuple(self.key.rows)
        return Input(Form.GRID, len(rows) + 1, LONGEST, rows, self.headings, gaps)

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        cells = read_table(str(answer), self.key, policy.decimal_mark, policy.benefit_of_doubt)
        return Entry(str(answer), (cells,))

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        ((cells, unread),), values = entry.readings, self.variant.values
        tolerance = attempt.tolerances.get(self.part.name) or self.key.tolerance
        statuses, taken = self._marked(cells, values, tolerance)
        if Status.WRONG in statuses.values():
            attempt.model.pass_on()
            for working in attempt.own.workings(self.part):
                with suppress(*NO_SOLUTION):
                    other = self._marked(cells, working, tolerance)
                    if _count(other[0], Status.WRONG) < _count(statuses, Status.WRONG):
                        statuses, taken = other
        statuses |= dict.fromkeys(unread, Status.WRONG)
        true = self.key.values
        departed = [place for place in taken if statuses[place] is not Status.CORRECT]
        attempt.model.pass_on_numbers([(true[p], taken[p]) for p in departed if taken[p]])
        counts, shown = Counter(statuses.values()), as_text.matrix(self.key.grid(taken, 6))
        earned = (
            counts[Status.CORRECT] + counts[Status.FOLLOW_THROUGH] * attempt.policy.follow_through
        )
        if counts[Status.CORRECT] == len(true):
            status = Status.CORRECT
        elif not (counts[Status.WRONG] or counts[Status.BLANK]):
            status = Status.FOLLOW_THROUGH
        else:
            status = Status.PARTIAL if earned else Status.WRONG
        doubts = ["has a cell that could not be read, and earns only for the others"] * bool(unread)
        if any(len(readings) > 1 for readings in cells.values()):
            doubts.append("has a number with two readings, and took the better")
        if self._seems_misplaced(taken, statuses, tolerance):
            doubts.append("has a row whose numbers would be right in other cells")
        return Verdict(
            status,
            earned / len(true),
            self._feedback(statuses, taken),
            shown,
            shown,
            doubt=", and ".join(doubts) or None,
            cells=tuple(tuple(str(statuses.get(p, "")) for p in row) for row in self.places),
        )

    def _seems_misplaced(
        self, taken: Mapping[Place, float], statuses: Mapping[Place, Status], tolerance: float
    ) -> bool:
        """Empty rows, and empty cells at the ends of a paste, can vanish without a trace."""
        true = self.key.values

        def fits(row: Sequence[Place], other: Sequence[Place]) -> bool:
            pairs = [(p, q) for p, q in zip(row, other, strict=False) if p in taken]
            return any(statuses[p] is not Status.CORRECT for p, _ in pairs) and all(
                q in true and self._is_near(taken[p], true[q], q, tolerance * abs(true[q]))
                for p, q in pairs
            )

        def own(row: Sequence[Place]) -> list[Place]:
            return [place for place in row if place in true]

        return any(
            fits(row[1:], row)
            or fits(row, row[1:])
            or any(fits(row, to) or fits(own(row), own(to)) for to in self.places if to != row)
            for row in self.places
        )

    def _marked(
        self, cells: Mapping[Place, Sequence[float]], working: Values, tolerance: float
    ) -> tuple[dict[Place, Status], dict[Place, float]]:
        """Return each cell's status in this working, and the reading that was taken of it."""
        fill: Fill = self.part.of(working)
        statuses: dict[Place, Status] = {}
        taken: dict[Place, float] = {}
        carried: dict[Place, float] = {}
        sound: dict[Place, float] = {}  # those of them that are right but for rounding
        for place, true in self.key.values.items():
            statuses[place] = Status.WRONG if place in cells else Status.BLANK
            for value in cells.get(place, ()):
                taken.setdefault(place, value)
                if self._is_near(value, true, place, tolerance * abs(true)) or self._follows(
                    value, place, self.key.fill, sound, self.variant.values, tolerance
                ):
                    statuses[place], taken[place], sound[place] = Status.CORRECT, value, value
                    break
                if self._follows(value, place, fill, carried, working, tolerance):
                    statuses[place], taken[place] = Status.FOLLOW_THROUGH, value
            if taken.get(place):  # a zero would make the later cells trivial
                carried[place] = taken[place]
        return statuses, taken

    def _follows(
        self,
        value: float,
        place: Place,
        fill: Fill,
        earlier: Mapping[Place, float],
        working: Values,
        tolerance: float,
    ) -> bool:
        """Whether a cell comes from these earlier ones, which may have had more figures in use."""
        try:
            expected = filled(fill, earlier)[place]
            if self._is_near(value, expected, place, tolerance * abs(expected)):
                return True
            rounding = sum(abs(x - expected) for x in self._rounded(place, fill, earlier, working))
        except NO_SOLUTION:
            return False
        return self._is_near(value, expected, place, tolerance * abs(expected) / 2 + rounding)

    def _rounded(
        self, place: Place, fill: Fill, earlier: Mapping[Place, float], working: Values
    ) -> Iterator[float]:
        for other, x in earlier.items():
            # A cell with more than three figures, or with fewer, is as it was used.
            shown = self.key.unit(other).from_si(x)
            if x and abs(to_figures(shown, FIGURES) / shown - 1) < 1e-9:
                yield filled(fill, {**earlier, other: x * (1 + worst_error(shown))})[place]
        for each in when_rounded(self.variant, working, self.part):
            yield filled(each, earlier)[place]

    def _is_near(self, value: float, expected: float, place: Place, margin: float) -> bool:
        if not self.key.values[place]:
            column = (abs(x) for other, x in self.key.values.items() if other[1] == place[1])
            margin += ZERO_SHARE * max(column)
        return abs(value - expected) <= margin * EDGE

    def _feedback(self, statuses: Mapping[Place, Status], taken: Mapping[Place, float]) -> str:
        wrong, follow, blank = (
            [place for place in statuses if statuses[place] is status]
            for status in (Status.WRONG, Status.FOLLOW_THROUGH, Status.BLANK)
        )
        if not (wrong or blank):
            return base.FOLLOWS if follow else "Correct."
        sentences = []
        if unread := [place for place in wrong if place not in taken]:
            others = f", nor could {len(unread) - 1} more" if unread[1:] else ""
            sentences.append(f"The cell in {self._where(unread[0])} could not be read{others}.")
        if wrong := [place for place in wrong if place in taken]:
            more = len(wrong) - 1
            which = "first wrong cell" if more else "wrong cell"
            sentences.append(f"The {which} is in {self._where(wrong[0])}.")
            ratio = abs(taken[wrong[0]] / (self.key.values[wrong[0]] or math.inf))
            if ratio and abs(decades := math.log10(ratio)) > 0.5 > 50 * abs(
                decades - round(decades)
            ):
                sentences.append("Its digits are right: check the unit at the head of the column.")
            sentences += [f"{_cells(more, 'other ')} wrong too."] if more else []
        if follow:
            sentences.append(f"{_cells(len(follow))} worked correctly from your earlier ones.")
        sentences += [f"{_cells(len(blank))} empty."] if blank else []
        return " ".join(sentences)

    def _where(self, place: Place) -> str:
        return f"the row '{place[0]}', column {[*self.key.columns].index(place[1]) + 1}"

    def show(self, entry: Entry, policy: Policy) -> Shown:
        ((cells, unread),), key = entry.readings, self.key
        grid = tuple(
            tuple(
                as_text(numeral(key.unit(p).from_si(cells[p][0]), 6))
                if p in cells
                else unread.get(p, "")
                for p in row
            )
            for row in self.places
        )
        return Shown(f"Read as {len(cells)} of the table's {len(key.values)} cells", grid=grid)

    def hints(self, asked: Sequence[Part], opening: base.Opening) -> Sequence[str]:
        return (
            "Work along each row from the left. Every cell comes from the givens and from cells "
            "that you already have.",
            "Keep to the unit at the head of each column, and keep four figures where a cell is "
            "the difference of two others.",
        )

    def terms(self, tolerance: float | None) -> str:
        return f"a table, ±{(tolerance or self.key.tolerance) * 100:.3g}%"

    def by_hand(self, working: Values, chance: Random) -> str:
        written: dict[Place, float] = {}
        carries_rounded = chance.random() < 0.7

        def write(row: str, column: str, value: float) -> float:
            unit = self.key.unit((row, column))
            written[row, column] = unit.to_si(to_figures(unit.from_si(value), FIGURES))
            return written[row, column] if carries_rounded else value

        self.part.of(working)(write)
        return as_typed.matrix(self.key.grid(written, FIGURES))

    def prompt(self) -> str:
        return "The table of your working."

    def working(self) -> str:
        def cell(place: Place) -> str:
            value = self.key.values.get(place)
            return (
                ""
                if value is None
                else f"${as_latex(numeral(self.key.unit(place).from_si(value)))}$"
            )

        rows = [("Row", *self.headings), ("---",) * (len(self.headings) + 1)]
        rows += [(row[0][0], *map(cell, row)) for row in self.places]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def afterword(self) -> str:
        short = [row[0][0] for row in self.places if not self.key.values.keys() >= {*row}]
        gaps = f" The row {base.listed(short)} has only those that apply to it." if short else ""
        return (
            f"Write one row on each line, in this order: {', '.join(self.key.rows)}. Put commas "
            f"between its entries, which are {base.listed(self.headings)}.{gaps}"
        )


def _count(statuses: Mapping[Place, Status], status: Status) -> int:
    return sum(each is status for each in statuses.values())


def _cells(count: int, other: str = "") -> str:
    return f"One {other}cell is" if count == 1 else f"{count} {other}cells are"
