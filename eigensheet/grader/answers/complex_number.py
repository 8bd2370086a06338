"""A complex number is right if its real and imaginary parts both are."""

import cmath
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import permutations
from random import Random
from typing import Any, NamedTuple, cast

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.formulas.exponentials import complex_value
from eigensheet.formulas.parser import readings, tidied
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tree import NO_VALUE
from eigensheet.formulas.writing import as_latex, as_text, as_typed
from eigensheet.grader.answers import base, units_in_formulas
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Input, Shown, Verdict
from eigensheet.grader.closeness import EDGE, ZERO_SHARE
from eigensheet.grader.marks import Policy, Status
from eigensheet.problems.graph import NO_SOLUTION, Values
from eigensheet.problems.optional.keys import ComplexKey, complex_text
from eigensheet.problems.parts import Part
from eigensheet.problems.tolerance import FIGURES, when_rounded

LONGEST = 200
NEAR_MISS = 1.5  # tolerances
POLAR = 0.01  # of the modulus: how far an angle with three figures can move either part
_VOCABULARY = Vocabulary({"j": None, "i": None}, unlisted=("i", "j"))
_EITHER = re.compile(r"±|∓|\+ ?/? ?-|\x00pm\x00")
_NAME = re.compile(r"(?![ijIJ]|pi)[^\W\d]\w{0,6}\x00?")
_BETWEEN = re.compile(r"[;\n]|,(?!\d)|\b(?:and|or)\b")
_ANGLE = re.compile(r"[∠<@]|\x00?\bangle\b\x00?|\bcis\b")
_MISTAKES = {
    "conjugate": "This is the conjugate. Check the sign of the imaginary part.",
    "real_sign": "Check the sign of the real part, which says whether the motion grows or decays.",
    "lost_sign": "The size is right but the sign is not.",
    "real_doubled": "The real part is twice what it should be. It is c/2m, and not c/m.",
    "undamped_frequency": "ω_n stands where ω_d belongs. Damping slows the vibration.",
    "frequency_unit": "The imaginary part is out by 2π. It is in rad/s, and not in Hz.",
    "power_of_ten": "The digits are right but the power of ten is not: check each unit's prefix.",
}


class Reading(NamedTuple):
    numbers: tuple[complex, ...]  # in SI
    is_polar: bool


class Complex(AnswerType):
    is_rounded = True

    @property
    def key(self) -> ComplexKey:
        return cast(ComplexKey, self.part.key)

    @property
    def input(self) -> Input:
        return Input(lines=1, longest=LONGEST)

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        typed, count = str(answer), len(self.key.numbers)
        if isinstance(answer, str) and len(typed) > LONGEST:
            raise AnswerError(f"This is longer than {LONGEST} characters. Type only the result.")
        if not isinstance(answer, str):
            given = _numbers(answer)
            return Entry(typed, (Reading(given, False),))
        text = tidied(units_in_formulas.with_degree_signs(typed))
        # Whatever stands before the last = of each is a name, or working.
        items = [
            each
            for named in grids.split(text, _BETWEEN)
            for each in grids.split(grids.unwrapped(named.rpartition("=")[2]), _BETWEEN)
            if not _NAME.fullmatch(each)
        ]
        if len(items) == 1 < count and not _EITHER.search(text):
            items = re.split(r"(?<=[ij]),|,(?=[-+])", items[0])
        last = self._unit_after(items[-1]) if items else None
        if policy.require_units and self.key.unit.text and not last:
            raise AnswerError(f"This answer needs its unit, such as {self.key.unit.text}.")
        found: list[complex] = []
        for item in items:
            item, scale = self._unit_after(item) or (
                item,
                last[1] if last else self.key.unit.factor,
            )
            signs = ("+", "-") if _EITHER.search(item) else ("",)
            found += [_value(_EITHER.sub(s, item), policy.decimal_mark) * scale for s in signs]
        if len(found) != count:
            wanted = (
                "one number, as in -3 + 14j" if count == 1 else f"{count} numbers, as in -3 ± 14j"
            )
            raise AnswerError(f"This needs {wanted}.")
        is_polar = any(_ANGLE.search(each) or re.search(r"e\^|exp|cos", each) for each in items)
        return Entry(typed, (Reading(tuple(found), is_polar),))

    def _unit_after(self, text: str) -> tuple[str, float] | None:
        modulus, *angle = _ANGLE.split(text, maxsplit=1)
        if angle and (measured := self._unit_after(modulus.strip())):
            return f"{measured[0]}∠{angle[0]}", measured[1]
        found = re.search(r" *(?:rad ?/ ?s|1 ?/ ?s|/s|s\^\(?-1\)?)$", text)
        if found and self.key.unit.spec in ("1/s", "rad/s"):
            return text[: found.start()], 1.0
        return units_in_formulas.trailing_unit(text, self.key.unit)

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        (reading,) = entry.readings
        tolerance = attempt.tolerances.get(self.part.name) or self.key.tolerance
        shown, values, own = self._written(reading), self.variant.values, attempt.own
        if any(self._fits(reading, each, tolerance) for each in (values, own.from_right_answers())):
            return Verdict(Status.CORRECT, 1.0, "Correct.", shown, shown)
        attempt.model.pass_on()
        if any(self._fits(reading, each, tolerance) for each in own.workings(self.part)):
            share = attempt.policy.follow_through
            return Verdict(Status.FOLLOW_THROUGH, share, base.FOLLOWS, shown, shown)
        doubt = base.NEARLY if self._fits(reading, values, NEAR_MISS * tolerance) else None
        for name, mended in _mended(reading.numbers):
            if self._fits(reading._replace(numbers=mended), values, tolerance):
                share = attempt.policy.mistake_credit
                return Verdict(Status.WRONG, share, _MISTAKES[name], shown, shown, name, doubt)
        right = [self._fits(reading, values, tolerance, only=part) for part in ("real", "imag")]
        feedback = "This is not the expected value."
        if any(right):
            good, bad = ("real", "imaginary") if right[0] else ("imaginary", "real")
            feedback = f"The {good} part is right, but the {bad} part is not."
        return Verdict(Status.WRONG, 0.0, feedback, shown, shown, doubt=doubt)

    def _fits(self, reading: Reading, working: Values, tolerance: float, only: str = "") -> bool:
        try:
            true = _numbers(self.part.of(working))
        except NO_SOLUTION:
            return False
        rounded = [_numbers(each) for each in when_rounded(self.variant, working, self.part)]

        def is_near(given: complex, place: int, part: str) -> bool:
            key, size = getattr(true[place], part), abs(true[place])
            rounding = sum(abs(getattr(each[place], part) - key) for each in rounded)
            margin = max(tolerance * abs(key), tolerance * abs(key) / 2 + rounding)
            margin += size * (POLAR if reading.is_polar else 0 if key else ZERO_SHARE)
            return bool(abs(getattr(given, part) - key) <= margin * EDGE)

        parts = [only] if only else ["real", "imag"]
        return any(
            all(is_near(given, place, part) for place, given in enumerate(order) for part in parts)
            for order in permutations(reading.numbers)
        )

    def show(self, entry: Entry, policy: Policy) -> Shown:
        (reading,) = entry.readings
        unit = self.key.unit
        latex = complex_text(reading.numbers, unit, as_latex, 6)
        latex = rf"({latex})\ \text{{{unit.text}}}" if unit.text else latex
        return Shown(f"Read as {self._written(reading)}", latex)

    def key_typeset(self) -> str:
        key = self.key
        return f"$({key.latex})$ {key.unit.text}" if key.unit.text else f"${key.latex}$"

    def hints(self, asked: Sequence[Part], opening: base.Opening) -> Sequence[str]:
        return (
            "Put an exponential in time into the equation of motion. Each derivative then brings "
            "down its exponent, and the exponential cancels.",
            "What is left is algebra, with j² = −1. To divide by a complex number, multiply above "
            "and below by its conjugate.",
        )

    def terms(self, tolerance: float | None) -> str:
        unit = f", in {self.key.unit.text}" if self.key.unit.text else ""
        return f"complex{unit}, ±{(tolerance or self.key.tolerance) * 100:.3g}%"

    def by_hand(self, working: Values, chance: Random) -> str:
        return complex_text(_numbers(self.part.of(working)), self.key.unit, as_typed, FIGURES)

    def typing_tips(self) -> Sequence[str]:
        if len(self.key.numbers) > 1:
            return ["`-3 +/- 4j` for a pair of complex numbers"]
        return ["`3 - 4j` or `5 e^(-0.93j)` for a complex number"]

    def _written(self, reading: Reading) -> str:
        text = complex_text(reading.numbers, self.key.unit, as_text, 6)
        return f"({text}) {self.key.unit.text}" if self.key.unit.text else text


def _numbers(value: Any) -> tuple[complex, ...]:
    return tuple(map(complex, value if isinstance(value, tuple | list) else (value,)))


def _value(text: str, decimal_mark: str | None) -> complex:
    text = re.sub(r"(?<![A-Za-z_])([ijIJ])(?=[\d.])", r"\1 ", text)
    modulus, *angle = _ANGLE.split(grids.unwrapped(text), maxsplit=1)
    if angle:
        if not re.search(r"°|deg|rad|pi|π", angle[0]):
            raise AnswerError("Say what the angle is in, as in 5∠53° or 5∠0.93 rad.")
        text = f"({modulus}) exp(j ({angle[0]}))"
    trees = readings(units_in_formulas.in_radians(text), _VOCABULARY, decimal_mark)
    with suppress(*NO_VALUE):
        values = [complex_value(tree, {"i": 1j, "j": 1j}) for tree in trees]
        if not all(cmath.isclose(each, values[0]) for each in values):
            raise AnswerError("This has two readings. Use brackets, and a decimal point.")
        if abs(values[0]) < 1e100:
            return values[0]
    raise AnswerError("This has no value: it divides by zero, or the like.")


def _mended(numbers: tuple[complex, ...]) -> Iterator[tuple[str, tuple[complex, ...]]]:
    """What the numbers would be without each usual mistake."""
    yield "conjugate", tuple(z.conjugate() for z in numbers)
    if len(numbers) == 1:
        yield "lost_sign", (-numbers[0],)
    else:
        halved = tuple(complex(z.real / 2, z.imag) for z in numbers)
        yield "real_sign", tuple(-z.conjugate() for z in numbers)
        yield "real_doubled", halved
        # The same slip may have gone on into ω_d.
        yield "real_doubled", tuple(map(_with_modulus, halved, map(abs, numbers)))
        yield "undamped_frequency", tuple(_with_modulus(z, abs(z.imag)) for z in numbers)
        yield "frequency_unit", tuple(complex(z.real, z.imag * cmath.tau) for z in numbers)
    for power in (-6, -3, -2, -1, 1, 2, 3, 6):
        yield "power_of_ten", tuple(z * 10.0**power for z in numbers)


def _with_modulus(number: complex, modulus: float) -> complex:
    imaginary = max(modulus**2 - number.real**2, 0.0) ** 0.5
    return complex(number.real, imaginary if number.imag > 0 else -imaginary)
