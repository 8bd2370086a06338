"""A mode shape is right if it is any multiple of the key."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.formulas.parser import grid_readings, tidied
from eigensheet.formulas.symbols import GREEK, pieces
from eigensheet.formulas.tree import NO_VALUE, Grid, value_of
from eigensheet.formulas.writing import Writer, as_latex, as_text_name, numeral
from eigensheet.grader.answers.base import NEARLY, Opening
from eigensheet.grader.answers.model.symbolic import (
    CORRECT,
    FOLLOWS,
    Finding,
    SymbolicType,
    in_maths,
)
from eigensheet.grader.marks import Status
from eigensheet.grader.own_model import OwnModel
from eigensheet.grader.reading.numbers import read
from eigensheet.problems.modelling.keys import ModeKey
from eigensheet.problems.modelling.system import is_angle
from eigensheet.problems.parts import Part
from eigensheet.solver import general
from eigensheet.solver.systems import Vector
from eigensheet.units import coherent, unit

_TRANSPOSED = re.compile(r"(?<=[\])}])\s*(?:\^?[({]?T[)}]?|\.?'|\.T|\^?\x00?top\x00?)$")
_ANGLED = str.maketrans("<>⟨⟩", "[][]")
_NAMED = re.compile(r"[^\W\d]\w*\x00?\s*=")
_SCALE = re.compile(r"^[^\[\](){},;:]+(?=[\[{(].*[,;:\s].*[\]})]$)", re.DOTALL)
_RATIO = re.compile(r"\(?([^\W\d]\w*)\x00? ?/ ?([^\W\d]\w*)\x00?\)?(?:_?\d\x00?)? ?=")
_NUMERICAL = re.compile(r"[-+]? ?[\d.]")
_MEASURED = re.compile(r"[-+]? ?[\d.,]+(?:[eE][-+]?\d+)? ?(?:[A-Za-z]+|°)")
ROUNDED_FREQUENCY = 5  # tolerances by which a shape from a rounded frequency may miss
_HINTS = (
    "A mode shape is the ratio of the amplitudes when the system vibrates at that frequency.",
    "Put the frequency into (K − ω²M)X = 0, set one amplitude to 1, and solve for the others.",
)


class ModeShape(SymbolicType[ModeKey, Grid]):
    is_in_working = False

    @property
    def turn(self) -> int:
        return len(self.variant.values.graph.rank)  # it is worked from a frequency

    def parse(self, typed: str, decimal_mark: str | None) -> Sequence[Grid]:
        symbolic, text = self.key.model.symbolic, tidied(typed.translate(_ANGLED))
        text = _TRANSPOSED.sub("", text)
        text = _from_ratios(text, symbolic.coordinates) or text
        # X1 = 1, X2 = 1.6 names each entry; anything else before an = names the whole.
        names = [name.lower() for name in _NAMED.findall(text)]
        is_itemised = len(names) == text.count("=") == symbolic.size
        if is_itemised and not _is_in_order(names, symbolic.coordinates):
            raise AnswerError("Give the entries in the order of the coordinates.")
        text = _NAMED.sub("", text) if is_itemised else text.rpartition("=")[2].strip()
        try:
            return self._entries(text, decimal_mark)
        except AnswerError:
            return self._entries(_SCALE.sub("", text), decimal_mark)  # the scale is free

    def _entries(self, text: str, decimal_mark: str | None) -> Sequence[Grid]:
        symbolic = self.key.model.symbolic
        cells = grids.vector(text, symbolic.size)
        cells = self._in_base_units(cells, decimal_mark) or cells
        return grid_readings([cells], symbolic.constants, decimal_mark)

    def _in_base_units(self, cells: Sequence[str], mark: str | None) -> list[str]:
        """Return entries such as 1 m and 395° as bare numbers, or none unless all are numbers.

        A bare one is in the unit that another of its kind has, or else in the base unit.
        """
        model = self.key.model
        if not (any(map(_MEASURED.fullmatch, cells)) and all(map(_NUMERICAL.match, cells))):
            return []
        bases = [
            coherent(unit("rad" if is_angle(name) else "m"), model.is_us)
            for name in model.symbolic.coordinates
        ]
        try:
            found = [(b, read(c, b, decimal_mark=mark)) for b, c in zip(bases, cells, strict=True)]
        except AnswerError:
            return []
        factors = {base: x.value / x.number for base, x in found if x.unit_text and x.number}
        values = (
            base.from_si(x.value if x.unit_text else x.number * factors.get(base, base.factor))
            for base, x in found
        )
        return [f"{value:.9e}".replace(".", mark or ".") for value in values]

    def written(self, reading: Grid, write: Writer) -> str:
        return write.matrix(reading)

    def hints(self, asked: Sequence[Part], opening: Opening) -> Sequence[str]:
        return _HINTS

    def terms(self, tolerance: float | None) -> str:
        return f"any multiple, ±{(tolerance or self.key.tolerance) * 100:.3g}%"

    def prompt(self) -> str:
        model, number = self.key.model, self.key.number
        which = f"mode {number}, counted from the lowest frequency" if number else "the mode"
        angles = set(map(is_angle, model.symbolic.coordinates))
        length = "inches" if model.is_us else "metres"
        units = f", in {length} and radians" if len(angles) > 1 else ""
        return f"The shape {in_maths(*model.symbolic.coordinates)} of {which}{units}, to any scale."

    def working(self) -> str:
        frequency = as_latex(numeral(self.key.frequency))
        return (
            rf"Put $\omega = {frequency}$ rad/s into $(K - \omega^2 M) X = 0$. Set one "
            "amplitude to 1, and all the equations but one give the rest."
        )

    def typing_tips(self) -> Sequence[str]:
        return ["`[1, 2]` for a shape"]

    def compare(self, reading: Grid, tolerance: float, own: OwnModel) -> Finding:
        key, given = self.key, tuple(value_of(entry, self.key.model.at) for entry in reading[0])
        if any(map(math.isnan, given)) or not any(given):
            return Finding(Status.WRONG, "In a mode, something must move by a finite amount.")

        def fits(shape: Vector, slack: float = 1, answer: Vector = given) -> bool:
            return _is_multiple(answer, shape, key.margins(shape, slack * tolerance))

        if fits(key.vector):
            return CORRECT
        for shape, is_sound in self._own_shapes(own):
            if fits(shape) and not is_sound:
                return FOLLOWS
            if fits(shape) and fits(key.vector, ROUNDED_FREQUENCY):
                return CORRECT
        if any(fits(shape) for shape in key.model.modes.shapes):
            return Finding(Status.WRONG, "This is the shape of another mode.", "other_mode")
        if fits(tuple(map(abs, key.vector)), answer=tuple(map(abs, given))):
            feedback = "The sizes are right but a sign is not: check which parts move together."
            return Finding(Status.WRONG, feedback, "lost_sign")
        if fits(key.vector[::-1]):
            feedback = "Check the order of the entries, and which amplitude is divided by which."
            return Finding(Status.WRONG, feedback, "ratio_inverted")
        if fits(key.vector, 2):
            return Finding(
                Status.WRONG, "This is close. Keep more figures in the frequency.", doubt=NEARLY
            )
        return self._odd_entry(given, tolerance)

    def _odd_entry(self, given: Vector, tolerance: float) -> Finding:
        key = self.key
        margins = key.margins(key.vector, tolerance)
        for place, name in enumerate(key.model.symbolic.coordinates):
            entry = f"the entry for {as_text_name(name)}"
            if not given[place] and abs(key.vector[place]) > margins[place]:
                return Finding(Status.WRONG, f"In this mode {entry} is not zero.", "missing_term")
            rest, others, slack = (
                (*v[:place], *v[place + 1 :]) for v in (given, key.vector, margins)
            )
            if len(rest) > 1 and all(others) and _is_multiple(rest, others, slack):
                return Finding(Status.WRONG, f"The others agree, but check {entry}.", "wrong_entry")
            # Of two entries any answer has one right, so only a simple slip is named.
            halved = tuple(x / 2 if i == place else x for i, x in enumerate(given))
            if _is_multiple(halved, key.vector, margins):
                return Finding(Status.WRONG, "Check for a stray numerical factor.", "wrong_factor")
        return Finding(Status.WRONG, "This is not the shape of the mode.")

    def _own_shapes(self, own: OwnModel) -> Iterator[tuple[Vector, bool]]:
        """Each shape that their working leads to, and whether that working was right."""
        key, true = self.key, self.key.model.system
        written = own.own_frequency(key.index)
        for system in (true, *own.systems()):
            frequencies = [] if written is None else [written]
            with suppress(*NO_VALUE, IndexError):
                frequencies.append((general.frequencies(system)[key.index], True))
            for frequency, is_right in frequencies:
                for shape in general.shapes_at(system, frequency):
                    yield shape, is_right and system is true
        if len(key.vector) == 2 and (ratio := own.own_number(key.vector[1])):
            yield (1.0, ratio[0]), ratio[1]


def _is_multiple(given: Vector, shape: Vector, margins: Sequence[float]) -> bool:
    """Scaled to agree where the shape is best known, every other entry is within its margin."""
    surest = max(range(len(shape)), key=lambda i: (round(abs(shape[i]) / margins[i], 6), -i))
    if not given[surest]:
        return False
    scale = shape[surest] / given[surest]
    return all(abs(g * scale - s) <= m for g, s, m in zip(given, shape, margins, strict=True))


def _from_ratios(text: str, coordinates: Sequence[str]) -> str:
    """Turn "X2/X1 = 1.6" into a list. It is empty unless there is a ratio for each other entry."""
    start, *parts = _RATIO.split(text)
    if start.strip() or len(parts) != 3 * (len(coordinates) - 1):
        return ""
    above, below = ([_place(name, coordinates) for name in parts[n::3]] for n in (0, 1))
    values = (f"({each.strip(' ,;').removesuffix(' and').rstrip(' ,')})" for each in parts[2::3])
    entries = dict(zip(above, values, strict=True)) | dict.fromkeys(below, "1")
    if len(set(below)) > 1 or entries.keys() != set(range(len(coordinates))):
        raise AnswerError("Give each amplitude as a ratio to the same one, or list the entries.")
    return f"[{', '.join(entries[place] for place in range(len(coordinates)))}]"


def _place(name: str, coordinates: Sequence[str]) -> int:
    """Tell which coordinate's amplitude this is, whatever letter stands before its number."""
    name = name.replace("_", "").replace("\x00", "").lower()
    for place, coordinate in enumerate(coordinates):
        letter, number, _ = pieces(coordinate)
        if name[-1] == number or name in (letter, GREEK.get(letter)):
            return place
    return -1


def _is_in_order(names: Sequence[str], coordinates: Sequence[str]) -> bool:
    if len({name[0] for name in names}) == 1:
        return names == sorted(names)
    return names[0][0] == coordinates[0][0]
