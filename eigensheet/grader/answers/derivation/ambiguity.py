"""Choose between the readings of a statement, as of a/bc, by their dimensions."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from eigensheet.errors import AnswerError
from eigensheet.formulas.dimensions import Mismatch, dimension, is_sound
from eigensheet.formulas.reading import ambiguity
from eigensheet.formulas.symbols import pieces
from eigensheet.formulas.tree import Node, Number, Product, Quotient, Sum
from eigensheet.formulas.writing import as_text

Sides = tuple[Node, ...]
Dimensions = Mapping[str, float | None]


def sound(tried: Sequence[Sides], known: Dimensions) -> list[Sides]:
    """Those whose dimensions agree. A number has a dimension only if nothing else will do."""
    for numbers in (0.0, None):
        if found := [each for each in tried if is_sound(Sum(each), known, None, numbers)]:
            return found
    return []


def as_defining(name: str, found: Sequence[Sides], known: Dimensions) -> Sides:
    """A new name has no dimension to go by, so that of another with its letter is tried."""
    sizes: dict[float, Sides] = {}
    for sides in found:
        with suppress(Mismatch):
            if (size := dimension(sides[1], known)) is not None:
                sizes.setdefault(size, sides)
    if len(sizes) < 2:
        return found[0]
    letter = pieces(name)[0]
    for stem in (letter, letter.lower()):
        alike = {x for each, x in known.items() if pieces(each)[::2] == (stem, 0) and each != name}
        if fitting := [sides for size, sides in sizes.items() if size in alike]:
            return fitting[0]
    likely = [sides for sides in sizes.values() if not _splits_a_fraction(sides[1])]
    if likely[1:]:
        raise AnswerError(ambiguity(as_text(sides[1]) for sides in likely))
    return (likely or found)[0]


def _splits_a_fraction(node: Node) -> bool:
    """Whether 1/2m has been read as 1/(2m)."""
    return any(
        isinstance(each, Quotient)
        and isinstance(each.below, Product)
        and isinstance(each.below.children[0], Number)
        for each in node.walk()
    )
