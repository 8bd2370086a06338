"""What marking returns, and the rules that an instructor may set for it."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Status(StrEnum):
    CORRECT = "correct"
    FOLLOW_THROUGH = "follow-through"
    PARTIAL = "partial"  # some of it is right, as of a table or a derivation
    WRONG = "wrong"
    UNREADABLE = "unreadable"
    BLANK = "blank"
    PENDING = "pending"  # it waits for a person


@dataclass(frozen=True)
class Policy:
    follow_through: float = 1.0  # the share of a part's points that follow-through earns
    mistake_credit: float = 0.0  # the share that a named mistake earns
    decimal_mark: str | None = None
    require_units: bool = False
    # In a batch nobody can be asked what `1,200` meant: take the better reading and say so.
    benefit_of_doubt: bool = False
    review_derivations: bool = False  # whether a person looks at each one too


@dataclass(frozen=True)
class Mark:
    status: Status
    score: float
    max_score: float
    feedback: str  # plain text, which never gives the answer away
    mistake: str | None = None
    typed: str = ""
    value: float | str | None = None  # as read: SI, or the name of an option
    read_as: str = ""  # the same for a person, in the sheet's unit
    doubt: str | None = None  # why a person should look at this mark
    lines: tuple[str, ...] = ()  # of a derivation: "true", "false", "follows" or "note" for each
    cells: tuple[tuple[str, ...], ...] = ()  # of a table: a status for each, or "" for a gap

    @property
    def checked_lines(self) -> list[tuple[str, str]]:
        """Each line of a derivation as it was typed, after what was found of it."""
        typed = (line.strip() for line in self.typed.splitlines() if line.split())
        return [*zip(self.lines, typed, strict=False)]


@dataclass(frozen=True)
class Result:
    parts: dict[str, Mark]

    @property
    def score(self) -> float:
        return math.fsum(mark.score for mark in self.parts.values())

    @property
    def max_score(self) -> float:
        return math.fsum(mark.max_score for mark in self.parts.values())
