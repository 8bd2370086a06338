"""A choice between options."""

import re
from collections.abc import Collection, Iterator, Sequence
from random import Random

from eigensheet.errors import AnswerError
from eigensheet.grader.answers.base import (
    FOLLOWS,
    AnswerType,
    Attempt,
    Entry,
    Form,
    Input,
    Opening,
    Shown,
    Verdict,
)
from eigensheet.grader.answers.remarks import plain_words, without_remark
from eigensheet.grader.follow_through import DOUBTS
from eigensheet.grader.marks import Policy, Status
from eigensheet.grader.reading.numbers import LONGEST_ANSWER
from eigensheet.grader.reading.remarks import RemarkedAnswer
from eigensheet.problems import Choice, Option
from eigensheet.problems.graph import Values
from eigensheet.problems.parts import Part

_LETTER = re.compile(
    r"(?is)(?:option |answer:? )?\(?(?P<letter>[a-z])(?:(?P<gap>[\s.):,(–—-]+)(?P<remark>.*))?"
)
_REASON = re.compile(r"(?i)(?:because|since|as)\b")
_ANOTHER_LETTER = re.compile(r"(?i)(?:^|\b(?:or|and|maybe) )\(?[a-z](?:$|[.),])")


class MultipleChoice(AnswerType):
    @property
    def choice(self) -> Choice:
        choice: Choice = self.part.of(self.variant.values)
        return choice

    @property
    def input(self) -> Input:
        return Input(Form.OPTIONS)

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        try:
            return Entry(str(answer), (_option(self.choice, str(answer)),))
        except RemarkedAnswer as error:
            return without_remark(self, str(answer), error, policy, asked)

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        choice, (picked,) = self.choice, entry.readings
        read_as = f"option {self._letter(picked)}"
        if picked == choice.answer:
            return Verdict(Status.CORRECT, 1.0, "Correct.", picked, read_as)
        attempt.model.pass_on()
        # A sketch is picked from those that were drawn, so no other working can lead to it.
        if not choice.figure and (fit := attempt.own.fit(self.part, picked, 0.0)):
            share, doubt = attempt.policy.follow_through, DOUBTS.get(fit)
            return Verdict(Status.FOLLOW_THROUGH, share, FOLLOWS, picked, read_as, doubt=doubt)
        option = next(option for option in choice.options if option.name == picked)
        reason = option.reason or "This is not the right option."
        return Verdict(Status.WRONG, 0.0, reason, picked, read_as, option.mistake)

    def show(self, entry: Entry, policy: Policy) -> Shown:
        return Shown(f"Read as option {self._letter(entry.readings[0])}")

    def hints(self, asked: Sequence[Part], opening: Opening) -> Iterator[str]:
        choice = self.choice
        wrong = [letter for letter, each in choice.lettered().items() if each.name != choice.answer]
        yield "Decide what you expect before you read the options. An extreme case often shows it."
        if len(wrong) > 1:
            yield f"It is not {wrong[-1]}. Ask what would have to be true for each of the others."
        else:
            yield "Ask what would have to be true for each option, and check that against the data."

    def terms(self, tolerance: float | None) -> str:
        return "one letter"

    def key_text(self) -> str:
        return self._letter(self.choice.answer)

    def by_hand(self, working: Values, chance: Random) -> str | None:
        is_sketch = self.variant.problem.steps[self.part.step].on_request
        return self.choice.answer if is_sketch else self.part.option_in(working)

    def _letter(self, name: str) -> str:
        return next(letter for letter, each in self.choice.lettered().items() if each.name == name)


def _option(choice: Choice, typed: str) -> str:
    lettered = choice.lettered()
    words = plain_words(typed)
    named = {
        o.name
        for o in choice.options
        if words and words in (plain_words(o.name), plain_words(o.text))
    }
    if len(named) == 1:
        return named.pop()
    match = _LETTER.fullmatch(" ".join(typed.split()))
    if match and (option := lettered.get(match["letter"].upper())):
        remark = (match["remark"] or "").strip("(). ")
        if plain_words(remark) in (
            plain_words(own).strip("(). ") for own in ("", option.name, option.text)
        ):
            return option.name
        # "A film of oil" begins with an article, not with a letter.
        is_set_off = match["gap"].strip() or _REASON.match(remark)
        is_short = len(typed) <= LONGEST_ANSWER
        if is_set_off and is_short and not _points_elsewhere(remark, option, choice):
            raise RemarkedAnswer(match["letter"], remark, "the letter")
    raise AnswerError(f"Type the letter of one option, A to {max(lettered)}.")


def _points_elsewhere(remark: str, option: Option, choice: Choice) -> bool:
    """Whether the words after a letter are another letter, or part of another option alone."""
    words = f" {plain_words(remark)} "
    fitting = [
        o for o in choice.options if words in f" {plain_words(o.name)} {plain_words(o.text)} "
    ]
    return bool(_ANOTHER_LETTER.search(remark) or (fitting and option not in fitting))
