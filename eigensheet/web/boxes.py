"""The answer boxes of a page, which practice and assignments show alike."""

from dataclasses import dataclass

from eigensheet.grader.marks import Mark
from eigensheet.problems.graph import Role
from eigensheet.sheets.content import Question
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.sheets.prose import Prose


@dataclass(frozen=True)
class Box:
    question: Question
    typed: str = ""
    mark: Mark | None = None
    refusal: str = ""  # why what was typed could not be taken
    note: str = ""
    attempts: str = ""
    is_open: bool = True
    help: str = ""  # the address of its hints, if it has any
    posts_help: bool = False  # whether that page needs the answers that are typed
    designs: tuple[Prose, ...] = ()  # plots of a design, under its last box


def answered_together(exercise: Exercise) -> list[tuple[Ask, ...]]:
    """Each part by itself, except the parts of a design, which are judged as one."""
    parts = exercise.variant.parts
    design = tuple(ask for ask in exercise.asks if parts[ask.part].role is Role.DESIGN)
    return list(dict.fromkeys(design if ask in design else (ask,) for ask in exercise.asks))
