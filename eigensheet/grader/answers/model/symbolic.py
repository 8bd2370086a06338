"""What the answers that are read as formulas have in common."""

import math
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, Generic, TypeVar, cast

from eigensheet.errors import AnswerError
from eigensheet.formulas.dimensions import is_sound
from eigensheet.formulas.parser import LONGEST_FORMULA
from eigensheet.formulas.reading import ambiguity
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tree import NO_VALUE, Node, Number, Point, Power
from eigensheet.formulas.writing import Writer, as_latex, as_text
from eigensheet.grader.answers import base
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Input, Shown, Verdict
from eigensheet.grader.answers.model.allowed_symbols import check_symbols
from eigensheet.grader.closeness import EDGE
from eigensheet.grader.marks import Policy, Status
from eigensheet.grader.own_model import OwnModel
from eigensheet.problems import Variant
from eigensheet.problems.modelling.keys import Key, SheetModel
from eigensheet.problems.modelling.system import FREQUENCY, NATURAL, ROOT, SQUARE, Symbolic

_FREQUENCIES = (FREQUENCY, SQUARE, NATURAL, ROOT)
AnyKey = TypeVar("AnyKey", bound=Key)
Reading = TypeVar("Reading")
NEAR_MISS = 2.5  # tolerances, as several rounded numbers go into each coefficient
# The mistakes that leave the rest of an answer right, and so earn `mistake_credit`.
SLIPS = ("wrong_sign", "wrong_factor", "wrong_power", "wrong_symbol", "lost_sign", "ratio_inverted")


@dataclass(frozen=True)
class Finding:
    status: Status
    feedback: str = ""
    mistake: str | None = None
    doubt: str | None = None


CORRECT, FOLLOWS = Finding(Status.CORRECT), Finding(Status.FOLLOW_THROUGH)
THIS_SHEET_ONLY = Finding(
    Status.WRONG,
    "This fits the numbers on your sheet, but not other values of the symbols.",
    doubt="fits this sheet's numbers but not the symbols in general, and was marked wrong",
)


class SymbolicType(AnswerType, Generic[AnyKey, Reading]):
    """An answer that is read as formulas, and is wholly right or not."""

    name: ClassVar[str]  # for the small print, as in "an equation"
    is_in_working, sections = True, ("Model", "Derivation")

    @property
    def key(self) -> AnyKey:
        return cast(AnyKey, self.part.key)

    @abstractmethod
    def parse(self, typed: str, decimal_mark: str | None) -> Sequence[Reading]:
        """Each honest reading, or an `AnswerError`. Nothing here depends on the answer."""

    @abstractmethod
    def written(self, reading: Reading, write: Writer) -> str: ...

    @abstractmethod
    def compare(self, reading: Reading, tolerance: float, own: OwnModel) -> Finding: ...

    def carry(self, reading: Reading, is_right: bool, own: OwnModel) -> None:
        """Keep what later parts may have been worked from."""

    @property
    def input(self) -> Input:
        return Input(lines=1, longest=LONGEST_FORMULA)

    @property
    def turn(self) -> int:
        return -1  # the model comes before the numbers that are worked from it

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        readings = tuple(self.parse(str(answer), policy.decimal_mark))
        # A page refuses these as they are typed, so only answers that it never saw are spared.
        if not (self.variant.takes_any_symbol and policy.benefit_of_doubt):
            check_symbols(self.variant, self.key, readings[0], asked)
        if len(readings) > 1 and not policy.benefit_of_doubt:
            raise AnswerError(ambiguity(self.written(each, as_text) for each in readings[:2]))
        return Entry(str(answer), readings)

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        tolerance = attempt.tolerances.get(self.part.name) or self.key.tolerance
        judged = ((self.compare(each, tolerance, attempt.model), each) for each in entry.readings)
        found, reading = min(judged, key=lambda each: [*Status].index(each[0].status))
        self.carry(reading, found.status is Status.CORRECT, attempt.model)
        shown, doubt, policy = self.written(reading, as_text), found.doubt, attempt.policy
        if len(entry.readings) > 1:
            doubt = f"has more than one reading; marked as {shown} ({found.status})"
        if found.status is Status.CORRECT:
            share, feedback = 1.0, "Correct."
        elif found.status is Status.FOLLOW_THROUGH:
            share, feedback = policy.follow_through, base.FOLLOWS
        else:
            share, feedback = policy.mistake_credit * (found.mistake in SLIPS), found.feedback
        return Verdict(found.status, share, feedback, shown, shown, found.mistake, doubt)

    def show(self, entry: Entry, policy: Policy) -> Shown:
        (reading,) = entry.readings
        return Shown(f"Read as {self.written(reading, as_text)}", self.written(reading, as_latex))

    def terms(self, tolerance: float | None) -> str:
        return self.name


def symbols_or_numbers(variant: Variant) -> str:
    units = base.base_units(variant)
    return f"In an equation or a matrix, use the symbols, or your numbers in {units}."


def in_maths(*names: str) -> str:
    """Return a symbol, or several in brackets, as Markdown."""
    joined = ", ".join(map(as_latex.name, names))
    return f"$({joined})$" if len(names) > 1 else f"${joined}$"


def is_in_numbers(tree: Node, vocabulary: Vocabulary, wanted: float | None = None) -> bool:
    """Whether some of its numerals stand for the sheet's values, so that it holds only there."""
    known = vocabulary.dimensions
    if is_sound(tree, known, wanted):
        return False
    # A mass of 1 kg leaves no numeral behind, so with no symbol the dimensions are not checked.
    unknowns = (*vocabulary.coordinates, "t", *([] if vocabulary.coordinates else _FREQUENCIES))
    has_no_symbol = all(name.rstrip("'") in unknowns for name in tree.names())
    return has_no_symbol or is_sound(tree, known, wanted, numbers=None)


def holds_a_measurement(tree: Node, symbolic: Symbolic) -> bool:
    """Whether it has a numeral that no formula would, though its dimensions agree without.

    The system's own factors, such as the 12 of a bar, are a formula's wherever they stand.
    """
    return any(
        (number > 4 or not (2 * number).is_integer())
        and not any(math.isclose(number, own, rel_tol=0.005) for own in _own_ratios(symbolic))
        for number in _factors(tree)
    )


@lru_cache(maxsize=256)
def _own_ratios(symbolic: Symbolic) -> frozenset[float]:
    own = {1.0, *(n for each in symbolic.equations for n in _factors(each.residual) if n)}
    return frozenset(a / b for a in own for b in own)


def _factors(tree: Node) -> Iterator[float]:
    if isinstance(tree, Number) and not tree.constant:
        yield abs(tree.number)
    for child in [tree.base] if isinstance(tree, Power) else tree.children:
        yield from _factors(child)


def holds_as_tied(model: SheetModel, holds_at: Callable[[Point], bool]) -> bool:
    """Whether the sheet ties some symbols to others, and an answer holds wherever it does."""
    try:
        return bool(model.tied_points) and all(map(holds_at, model.tied_points))
    except NO_VALUE:
        return False


def agree(values: Iterable[float], targets: Iterable[float], tolerance: float) -> bool:
    limit = tolerance * EDGE
    return all(abs(x - key) <= limit * abs(key) for x, key in zip(values, targets, strict=True))


def is_multiple(values: Sequence[float], targets: Sequence[float], tolerance: float) -> bool:
    """Whether one scale brings every value within the tolerance of its target."""
    ratios = []
    for value, target in zip(values, targets, strict=True):
        if value and target:
            ratios.append(value / target)
        elif value or target:
            return False
    if not ratios or any(ratio != ratio for ratio in ratios):
        return False
    low, high = min(ratios), max(ratios)
    return high - low <= tolerance * EDGE * abs(high + low)
