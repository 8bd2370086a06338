"""Compare a typed response with a true one, term by term.

Two ways of writing one motion have the same terms A tⁿ exp(st). So a rounded frequency is
compared as a frequency, and the drift that it causes does not count against the answer.
"""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from eigensheet.formulas.exponentials import expanded
from eigensheet.formulas.tree import Node
from eigensheet.problems.tolerance import worst_error
from eigensheet.solver.responses import Response, Term

NEGLIGIBLE = 0.004  # of the largest amplitude
SMALL = 0.4  # an amplitude below this share of the largest has the margin of that share
WIDEST = 0.08  # for an amplitude, however much rounding may count


class NotReal(ValueError):
    pass


def terms_in(tree: Node, at: Mapping[str, complex], scale: float) -> list[Term]:
    found: dict[tuple[complex, int], complex] = {}
    imaginary = dict(found)
    for (root, power), size in expanded(tree, at).items():
        place, is_mirrored = (complex(root.real, abs(root.imag)), power), root.imag < 0
        size = size.conjugate() if is_mirrored else complex(size)
        found[place] = found.get(place, 0) + (size if root.imag else size.real)
        unpaired = (-size if is_mirrored else size) if root.imag else size.imag
        imaginary[place] = imaginary.get(place, 0) + unpaired
    if max(map(abs, imaginary.values()), default=0) > 1e-3 * max(
        map(abs, found.values()), default=0
    ):
        raise NotReal
    return [Term(size * scale, root, power) for (root, power), size in found.items()]


@dataclass(frozen=True)
class Wanted:
    """One true term, and how far each of its numbers may be out."""

    term: Term
    amplitude: float
    growth: float
    frequency: float

    def has_frequency(self, frequency: float) -> bool:
        true, natural = self.term.root.imag, abs(self.term.root)
        # A rounded ω_n may fall within the margin of an ω_d that it should not pass for.
        is_undamped = true and abs(frequency / natural - 1) <= worst_error(natural) * 1.001
        is_distinct = natural - true > self.frequency
        return abs(frequency - true) <= self.frequency and not (is_undamped and is_distinct)

    def has_root(self, term: Term) -> bool:
        is_growth = abs(term.root.real - self.term.root.real) <= self.growth
        return is_growth and term.power == self.term.power and self.has_frequency(term.root.imag)


class Target:
    """A true response with its margins. `rounded` is what it becomes as each step is rounded."""

    def __init__(self, response: Response, rounded: Iterable[Response], tolerance: float) -> None:
        self.response, self.tolerance = response, tolerance
        terms = response.terms
        self.time = 1 / max((abs(term.root) for term in terms if term.root), default=1.0)
        self.largest = max(map(self.size, terms), default=0.0)
        others = [each.terms for each in rounded if len(each.terms) == len(terms)]
        self.wanted = []
        for place, term in enumerate(terms):
            moved = [each[place] for each in others]
            size = max(abs(term.amplitude), SMALL * self.largest / self.time**term.power)
            rounding = sum(abs(each.amplitude - term.amplitude) for each in moved)
            amplitude = max(2 * tolerance * size, min(tolerance * size + rounding, WIDEST * size))
            rate = abs(term.root.real)
            rounding = sum(abs(each.root.real - term.root.real) for each in moved)
            growth = max(tolerance * rate, tolerance * rate / 2 + rounding)
            self.wanted.append(Wanted(term, amplitude, growth, tolerance * term.root.imag))

    def size(self, term: Term) -> float:
        return abs(term.amplitude) * self.time**term.power

    def counts(self, term: Term) -> bool:
        """A term that grows is never negligible."""
        is_growing = term.root.real > 0 or (term.power and not term.root.real)
        return self.size(term) > (1e-9 if is_growing else NEGLIGIBLE) * self.largest

    def sorted(self, terms: Sequence[Term]) -> tuple[list[list[Term]], list[Term]]:
        """Return their terms under each of the true ones, and those that belong to none."""
        under: list[list[Term]] = [[] for _ in self.wanted]
        strays = []
        for term in terms:
            fitting = [n for n, each in enumerate(self.wanted) if each.has_root(term)]
            if fitting:
                nearest = min(fitting, key=lambda n: abs(self.wanted[n].term.root - term.root))
                under[nearest].append(term)
            elif self.counts(term):
                strays.append(term)
        return under, strays

    def is_met(self, wanted: Wanted, terms: Sequence[Term]) -> bool:
        if not terms:
            return not self.counts(wanted.term)
        # Large terms of nearly one frequency that cancel are a beat, and no single term.
        is_single = len(terms) == 1 or sum(map(self.size, terms)) <= 4 * self.largest
        # A motion that begins later may be fitted to its start, by when a rounded root has drifted.
        true, start = wanted.term, self.response.start
        fitted = sum(each.amplitude * cmath.exp((each.root - true.root) * start) for each in terms)
        error = min(abs(amplitude_of(terms) - true.amplitude), abs(fitted - true.amplitude))
        return is_single and error <= wanted.amplitude

    def keeps_the_beat(self, under: Sequence[Sequence[Term]]) -> bool:
        """Whether close frequencies are the right distance apart, as far as rounding tells."""
        pairs = [
            (w.term.root.imag, t[0].root.imag) for w, t in zip(self.wanted, under, strict=True) if t
        ]
        for (first, own_first), (second, own_second) in combinations(pairs, 2):
            rounding = sum(2.5 * x * worst_error(x) for x in (first, second) if x)
            margin = rounding + self.tolerance * max(abs(first - second), 0.3 * max(first, second))
            if not math.isclose(own_first - own_second, first - second, abs_tol=margin):
                return False
        return True

    def matches(self, terms: Sequence[Term]) -> bool:
        under, strays = self.sorted(terms)
        return (
            not strays and all(map(self.is_met, self.wanted, under)) and self.keeps_the_beat(under)
        )


def amplitude_of(terms: Iterable[Term]) -> complex:
    return sum((term.amplitude for term in terms), 0j)
