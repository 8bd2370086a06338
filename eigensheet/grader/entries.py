"""Read what was entered for one part, before anything is marked."""

import re
import sys
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from eigensheet.errors import AnswerError
from eigensheet.grader.marks import Policy
from eigensheet.grader.reading.numbers import LONGEST_ANSWER, AmbiguousAnswer, read
from eigensheet.grader.reading.remarks import RemarkedAnswer, only_repeats
from eigensheet.problems import Choice, Option, Variant
from eigensheet.problems.graph import Role
from eigensheet.problems.number_kinds import Count
from eigensheet.problems.parts import Part
from eigensheet.units import format_quantity

if TYPE_CHECKING:
    from eigensheet.problems.modelling.keys import Key

_LETTER = re.compile(
    r"(?is)(?:option |answer:? )?\(?(?P<letter>[a-z])(?:(?P<gap>[\s.):,(–—-]+)(?P<remark>.*))?"
)
_COUNTED = re.compile(r"(\d+) ?([a-z][a-z -]*)")
_REASON = re.compile(r"(?i)(?:because|since|as)\b")
_ANOTHER_LETTER = re.compile(r"(?i)(?:^|\b(?:or|and|maybe) )\(?[a-z](?:$|[.),])")


@dataclass(frozen=True)
class Entry:
    """Blank, refused with a cause, or read: in more than one way if the text is in doubt."""

    typed: str
    numbers: tuple[float, ...] = ()
    option: str | None = None
    refusal: str | None = None
    remark: str | None = None  # words that were passed over
    forms: tuple[Any, ...] = ()  # of a modelling part


def read_entry(
    variant: Variant,
    part: Part,
    answer: str | float | None,
    policy: Policy,
    asked: Collection[str] | None = None,
) -> Entry:
    """`asked` are the parts that are set, if the variant is not on a sheet that says so."""
    typed = "" if answer is None else str(answer).strip()
    if not typed:
        return Entry("")
    try:
        if part.key:
            return Entry(typed, forms=_forms(typed, variant, part.key, policy, asked))
        if part.role is Role.CHOICE:
            return Entry(typed, option=_option(part.of(variant.values), typed))
        if isinstance(answer, str):
            return Entry(typed, _numbers(typed, part, policy))
        if answer is None or isinstance(answer, bool) or not abs(answer) <= sys.float_info.max:
            raise AnswerError("This is not a finite number.")
        return Entry(typed, (float(answer),))
    except AnswerError as error:
        question = f"{part.name} {variant.problem.steps[part.step].rule.function.__doc__}"
        counted = isinstance(part.kind, Count) and _COUNTED.fullmatch(typed.casefold())
        if counted and _tidy(counted[2]) in _tidy(
            question
        ):  # "8 half cycles" says what was counted
            return replace(read_entry(variant, part, counted[1], policy), typed=typed)
        if isinstance(error, RemarkedAnswer) and only_repeats(error.remark, question):
            return replace(read_entry(variant, part, error.answer, policy), typed=typed)
        if isinstance(error, RemarkedAnswer) and policy.benefit_of_doubt:
            entry = read_entry(variant, part, error.answer, policy)
            return replace(entry, typed=typed, remark=error.remark)
        return Entry(typed, refusal=str(error))


def read_as(variant: Variant, part: Part, value: float | str) -> str:
    """How an answer was understood, in the terms of the sheet."""
    if not isinstance(value, str):
        return format_quantity(value, part.unit, 6)
    if part.key:
        return value
    lettered = part.of(variant.values).lettered()
    return next(f"option {letter}" for letter in lettered if lettered[letter].name == value)


def _forms(
    typed: str, variant: Variant, key: "Key", policy: Policy, asked: Collection[str] | None
) -> tuple[Any, ...]:
    from eigensheet.formulas.reading import ambiguity
    from eigensheet.formulas.writing import as_text
    from eigensheet.grader.modelling.allowed_symbols import check_symbols
    from eigensheet.grader.modelling.kinds import kind_of

    kind = kind_of(key)
    forms = tuple(kind.read(typed, policy.decimal_mark))
    # A page refuses these as they are typed, so only answers that could not be refused are spared.
    if not (variant.takes_any_symbol and policy.benefit_of_doubt):
        check_symbols(variant, key, forms[0], variant.asked or asked or variant.parts)
    if len(forms) > 1 and not policy.benefit_of_doubt:
        raise AnswerError(ambiguity(kind.show(form, as_text) for form in forms[:2]))
    return forms


def _numbers(typed: str, part: Part, policy: Policy) -> tuple[float, ...]:
    def reading(mark: str | None) -> float:
        return read(typed, part.unit, decimal_mark=mark, require_unit=policy.require_units).value

    try:
        numbers = [reading(policy.decimal_mark)]
    except AmbiguousAnswer as error:
        if not policy.benefit_of_doubt:
            raise
        return tuple(each.value for each in error.readings)
    if policy.benefit_of_doubt and policy.decimal_mark == "," and "." in typed:
        # Sheets and calculators print a decimal point, so 1.234 may well not mean 1234.
        with suppress(AnswerError):
            numbers.append(reading("."))
    return tuple(dict.fromkeys(numbers))


def _option(choice: Choice, typed: str) -> str:
    lettered = choice.lettered()
    words = _tidy(typed)
    named = {o.name for o in choice.options if words and words in (_tidy(o.name), _tidy(o.text))}
    if len(named) == 1:
        return named.pop()
    match = _LETTER.fullmatch(" ".join(typed.split()))
    if match and (option := lettered.get(match["letter"].upper())):
        remark = (match["remark"] or "").strip("(). ")
        if _tidy(remark) in (_tidy(own).strip("(). ") for own in ("", option.name, option.text)):
            return option.name
        # "A film of oil" begins with an article, not with a letter.
        is_set_off = match["gap"].strip() or _REASON.match(remark)
        is_short = len(typed) <= LONGEST_ANSWER
        if is_set_off and is_short and not _points_elsewhere(remark, option, choice):
            raise RemarkedAnswer(match["letter"], remark, "the letter")
    raise AnswerError(f"Type the letter of one option, A to {max(lettered)}.")


def _points_elsewhere(remark: str, option: Option, choice: Choice) -> bool:
    """Whether the words after a letter are another letter, or part of another option alone."""
    words = f" {_tidy(remark)} "
    fitting = [o for o in choice.options if words in f" {_tidy(o.name)} {_tidy(o.text)} "]
    return bool(_ANOTHER_LETTER.search(remark) or (fitting and option not in fitting))


def _tidy(text: str) -> str:
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split()).rstrip(".")
