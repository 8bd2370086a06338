"""What one student's sheet holds, whatever it is printed with."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from eigensheet.grader.marks import Mark
from eigensheet.problems import Variant


@dataclass(frozen=True)
class Heading:
    """The same for the whole class. All of it is the instructor's plain text."""

    title: str
    course: str = ""
    due: str = ""
    instructions: str = ""
    paper: str = "a4"  # or "letter"
    require_units: bool = False
    follow_through: bool = True
    is_exam: bool = False  # to be written on, and scanned
    formulas: str = ""  # an exam's formula sheet, in Markdown


@dataclass(frozen=True)
class Ask:
    """A part as it is set."""

    label: str  # "1a"
    part: str
    points: float
    tolerance: float | None  # relative; None for a choice or a design
    key: str = ""  # what an answer is stored under, as the label may change
    is_dropped: bool = False  # it counts for nobody


@dataclass(frozen=True)
class Exercise:
    number: int
    variant: Variant
    asks: tuple[Ask, ...]
    key: str = ""  # identifies this problem with these givens

    @property
    def points(self) -> float:
        return sum(ask.points for ask in self.asks if not ask.is_dropped)

    def ask(self, label: str) -> Ask:
        return next(each for each in self.asks if each.label == label)


@dataclass(frozen=True)
class Sheet:
    heading: Heading
    student_id: str
    name: str
    exercises: tuple[Exercise, ...]
    code: str = ""  # identifies these givens, so that a filled sheet can be matched to them
    link: str = ""  # the student's own page, printed with a QR code
    is_spare: bool = False  # whoever sits it writes in their name and id

    @property
    def points(self) -> float:
        return sum(exercise.points for exercise in self.exercises)

    @cached_property
    def written(self) -> tuple[str, ...]:
        """The labels of the parts that a person marks."""
        return tuple(
            ask.label
            for exercise in self.exercises
            for ask in exercise.asks
            if exercise.variant.parts[ask.part].is_written
        )


def label(number: int, index: int) -> str:
    """The label of a problem's part: 1a … 1z, 1aa, 1ab …"""
    lead, last = divmod(index, 26)
    return f"{number}{chr(ord('a') + lead - 1) if lead else ''}{chr(ord('a') + last)}"


def whole_exercise(variant: Variant, number: int = 1) -> Exercise:
    """Every part of a variant, at one point each."""
    asks = tuple(
        Ask(label(number, index), name, 1.0, variant.tolerances.get(name))
        for index, name in enumerate(variant.parts)
    )
    return Exercise(number, variant, asks)


class Rect(NamedTuple):
    """In millimetres from the top left of a page."""

    left: float
    top: float
    right: float
    bottom: float

    def grown(self, across: float, down: float) -> "Rect":
        return Rect(self.left - across, self.top - down, self.right + across, self.bottom + down)


@dataclass(frozen=True)
class WrittenPage:
    """A picture of a page that a student wrote on."""

    picture: Path
    size: tuple[float, float]  # in millimetres
    number: int  # 0 for a page that is not one of the paper's own
    boxes: Mapping[str, Rect]  # by label
    pins: tuple[tuple[float, float, str], ...] = ()  # comments, at shares of its width and height


@dataclass(frozen=True)
class Feedback:
    """What a marked sheet shows."""

    marks: Mapping[str, Mark]  # by label; a part with no mark was dropped
    score: float
    max_score: float
    notes: tuple[str, ...] = ()  # a late penalty, say
    with_solution: bool = False
    pages: tuple[WrittenPage, ...] = ()
    sets_maths: bool = True  # whether maths in a comment is typeset

    @property
    def typed(self) -> dict[str, str]:
        return {label: mark.typed for label, mark in self.marks.items()}
