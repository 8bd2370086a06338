"""Raised and lowered text, written on the line so that 10³ does not become 103."""

import re
from collections.abc import Iterable
from enum import IntEnum
from itertools import groupby


class Level(IntEnum):
    LOWERED = -1
    ON_THE_LINE = 0
    RAISED = 1


_ALREADY_RAISED = re.compile(r"[′″‴'’\"°º˚]+")
_NEEDS_NO_BRACKETS = re.compile(r"[-−+]?\d+|[^\W_]+")


def linear(pieces: Iterable[tuple[str, Level]]) -> str:
    """One line of text, from pieces in the order that they are read."""
    filled = (piece for piece in pieces if piece[0])
    runs = [
        ("".join(text for text, _ in run), level)
        for level, run in groupby(filled, lambda piece: piece[1])
    ]
    for at in range(len(runs) - 1):  # An index goes before the power that is stacked on it.
        if (runs[at][1], runs[at + 1][1]) == (Level.RAISED, Level.LOWERED):
            runs[at : at + 2] = (runs[at + 1][0].strip(), Level.LOWERED), runs[at]
    written = []
    for (text, level), (following, next_level) in zip(runs, [*runs[1:], ("", 0)], strict=False):
        script = text.strip()
        if not level or not script or _ALREADY_RAISED.fullmatch(script):
            written.append(text)
            continue
        joins = not next_level and re.match(r"\.?\d", following)
        if not _NEEDS_NO_BRACKETS.fullmatch(script) or joins:
            script = f"({script})"
        gap = " " if text[-1].isspace() or (following[:1].isalpha() and not next_level) else ""
        written.append(f"{'^' if level is Level.RAISED else '_'}{script}{gap}")
    return "".join(written)
