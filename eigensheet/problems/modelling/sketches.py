"""A choice between drawings, each wrong one a named mistake."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from eigensheet.figures import Figure, Point
from eigensheet.problems.parts import Choice, Option
from eigensheet.problems.seeded_random import pick

CELL = (64.0, 29.0)  # mm: the room for one drawing, with its letter to the left


@dataclass(frozen=True)
class Candidate:
    """`draw` puts it on a figure, in 46 by 22 mm to the right of a point that is at mid-height."""

    draw: Callable[[Figure, Point], None]
    description: str  # what it shows, for a reader who cannot see it
    mistake: str | None = None  # None for the right one
    reason: str = ""


def sketches(candidates: Sequence[Candidate], *seed: object) -> Choice:
    """The candidates in an order that `seed`, such as the givens, decides."""
    order = sorted(candidates, key=lambda each: pick(2**32, each.mistake, *map(_steady, seed)))
    lettered = {chr(ord("A") + place): each for place, each in enumerate(order)}

    def figure() -> Figure:
        drawn = Figure(" ".join(f"{letter}: {c.description}" for letter, c in lettered.items()))
        for place, (letter, candidate) in enumerate(lettered.items()):
            x, y = CELL[0] * (place % 2), -CELL[1] * (place // 2)
            drawn.label((x - 4, y), f"({letter})", "left")
            candidate.draw(drawn, (x, y))
        return drawn

    # Each is named by its letter, since an option's name is accepted as an answer.
    options = tuple(Option(letter, "", c.reason, c.mistake) for letter, c in lettered.items())
    return Choice(options, next(o.name for o in options if o.mistake is None), figure=figure)


def _steady(value: object) -> str:
    """Without the last digits, in which two computers may differ."""
    if isinstance(value, tuple):
        return ",".join(map(_steady, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)
