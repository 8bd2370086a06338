"""A response handed in as a table of times and displacements."""

import math
import re
from dataclasses import dataclass
from itertools import dropwhile, pairwise, takewhile

from eigensheet.errors import AnswerError
from eigensheet.grader.answers.units_in_formulas import size_of_unit
from eigensheet.problems.ranges import to_figures
from eigensheet.problems.tolerance import FIGURES, worst_error
from eigensheet.solver.responses import Response
from eigensheet.units import Unit, unit

FEWEST, MOST = 20, 300
LONGEST = 8000  # characters
WIDEST_GAP = 0.1  # of the window
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_ROWS = re.compile(r"[\n\r]+|(?<=[\])]) *[,;]? *(?=[\[(])")
_BREAKS = (r" *[\t;|] *", r", +", r" +", ",")
_HEADED_UNIT = re.compile(r"[(\[] *([^()\[\]]+?) *[)\]]|(?:/| in |_)(\w+)")


@dataclass(frozen=True)
class Samples:
    points: tuple[tuple[float, float], ...]  # in SI, by time


def window_of(response: Response) -> tuple[float, float]:
    """The times to be covered: two cycles or more, rounded so as not to give the period away."""
    frequencies = [term.root.imag for term in response.terms if term.root.imag]
    rates = [abs(term.root) for term in response.terms if term.root] or [1.0]
    least = 2 * math.tau / min(frequencies) if frequencies else 4 / min(rates)
    decade = 10.0 ** math.floor(math.log10(least))
    end = response.start + next(n * decade for n in (1, 2, 5, 10) if n * decade >= least)
    if response.end is None or response.end >= end:
        return response.start, end
    if math.isclose(to_figures(response.end, 2), response.end):
        return response.start, response.end
    decade = 10.0 ** math.floor(math.log10(response.end))
    return response.start, math.floor(response.end / decade) * decade


def read_samples(typed: str, base: Unit) -> Samples | None:
    """None unless the text is mostly rows of numbers. A heading may name their units."""
    text = typed.replace("−", "-").strip()
    rows = _ROWS.split(text) if _ROWS.search(text) else text.split(";")
    rows = [row for each in rows if (row := each.strip(' \t[]();,|"'))]
    if sum(bool(re.fullmatch(r"[-+\d.,eE;|\s\"]+", row)) for row in rows) < max(3, len(rows) / 2):
        return None
    scales = [1.0, base.factor]
    for heading in takewhile(lambda row: re.search(r"[^\W\deE]", row), _ROWS.split(text)[:4]):
        for named in (a or b for a, b in _HEADED_UNIT.findall(heading)):
            scales[0] = size_of_unit(named, unit("s")) or scales[0]
            scales[1] = size_of_unit(named, base) or scales[1]
    rows = [*dropwhile(lambda row: re.search(r"[^\W\deE]", row), rows)]
    if len(rows) > MOST:
        raise AnswerError(f"This has more than {MOST} samples. Give fewer, further apart.")
    table = [_cells(number, row.replace('"', "")) for number, row in enumerate(rows, 1)]
    # A data frame numbers its rows, and an integrator may add the velocity.
    is_numbered = all(len(row) > 2 and row[0] - table[0][0] == n for n, row in enumerate(table))
    pairs = (row[is_numbered:] for row in table)
    return Samples(tuple(sorted((row[0] * scales[0], row[1] * scales[1]) for row in pairs)))


def _cells(number: int, row: str) -> list[float]:
    for separator in _BREAKS:
        cells = re.split(separator, row)
        is_plain = len(cells) == 2 or (len(cells) < 5 and (separator != "," or "." in row))
        if len(cells) > 1 and is_plain and all(re.fullmatch(_NUMBER, cell) for cell in cells):
            values = [float(cell.replace(",", ".")) for cell in cells]
            if max(map(abs, values)) < 1e12:
                return values
    raise AnswerError(f"Sample {number} is not two numbers, a time and then a displacement.")


def inside(samples: Samples, window: tuple[float, float]) -> list[tuple[float, float]]:
    slack = 1e-9 * window[1]
    return [(t, x) for t, x in samples.points if window[0] - slack <= t <= window[1] + slack]


def check_cover(samples: Samples, window: tuple[float, float]) -> None:
    times, (start, end) = sorted({t for t, _ in inside(samples, window)}), window
    widest = max(b - a for a, b in pairwise([start, *times, end]))
    if len(times) < FEWEST or widest > WIDEST_GAP * (end - start):
        raise AnswerError(
            f"Give at least {FEWEST} samples, spread evenly from t = {start:.4g} s to {end:.4g} s."
        )


def misfit(points: list[tuple[float, float]], response: Response, tolerance: float) -> float:
    """The worst error over what is allowed, so that 1 is the limit.

    The samples may run fast or slow by the tolerance, as they do from a rounded frequency.
    """
    allowed = 2 * tolerance * max(abs(response.displacement(t)) for t, _ in points)
    slack = [allowed + abs(response.velocity(t)) * _rounding(t) for t, _ in points]

    def worst(pace: float) -> float:
        return max(
            abs(x - response.displacement(response.start + pace * (t - response.start))) / margin
            for (t, x), margin in zip(points, slack, strict=True)
        )

    return min(worst(1 + tolerance * step / 20) for step in range(-20, 21))


def _rounding(time: float) -> float:
    """A time with fewer than three figures is exact, and so is one with more."""
    has_three = math.isclose(to_figures(time, FIGURES), time) and to_figures(time, 2) != time
    return abs(time) * worst_error(time) if time and has_three else 0.0
