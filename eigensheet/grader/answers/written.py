"""An answer in words, photographs or a file, which a person marks by a rubric."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from eigensheet.errors import AnswerError
from eigensheet.grader.answers.base import (
    AnswerType,
    Attempt,
    Entry,
    Form,
    Input,
    Opening,
    Shown,
    Verdict,
)
from eigensheet.grader.marks import Policy, Status
from eigensheet.problems.graph import Values
from eigensheet.problems.optional.keys import WrittenKey
from eigensheet.problems.parts import Part

LONGEST = 10_000  # characters
WAITS = "A person will mark this."
_ATTACHED = re.compile(r"^\[Attached: (.{1,200}) #([0-9a-f]{12})\][ \t\r]*$", re.MULTILINE)


class Attachment(NamedTuple):
    """A file as an answer's text names it."""

    name: str
    id: str  # the first twelve digits of its hash


def split_answer(text: str) -> tuple[str, list[Attachment]]:
    r"""Return an answer's words, and the files that its other lines name.

    >>> split_answer("See the sketch.\n[Attached: sketch.jpg #0123456789ab]")
    ('See the sketch.', [Attachment(name='sketch.jpg', id='0123456789ab')])
    """
    files = [Attachment(*found) for found in _ATTACHED.findall(text)]
    return _ATTACHED.sub("", text).replace("\r\n", "\n").strip(), files


def joined_answer(words: str, files: Iterable[Attachment]) -> str:
    """Return the text form of an answer. A file that is given twice is named once."""
    lines = {each.id: f"[Attached: {each.name} #{each.id}]" for each in files}
    return "\n".join([words.replace("\r\n", "\n").strip(), *lines.values()]).strip()


def is_within(answer: str, other: str) -> bool:
    """Tell whether another answer is this one, or this one with more attached to it."""
    if "[Attached: " not in other:
        return answer == other
    (words, files), (all_words, all_files) = split_answer(answer), split_answer(other)
    return words in ("", all_words) and set(files) <= set(all_files)


def without_ids(text: str) -> str:
    """Return an answer as a person would read it."""
    return _ATTACHED.sub(r"Attached: \1", text)


class Written(AnswerType):
    is_in_working = True

    @property
    def key(self) -> WrittenKey:
        assert isinstance(self.part.key, WrittenKey)
        return self.part.key

    @property
    def input(self) -> Input:
        return Input(Form.WRITING, 2 if self.key.is_working else 6, LONGEST, takes_words=True)

    @property
    def turn(self) -> int:
        return -1  # nothing follows from it, and its model answer needs no working before it

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        words, files = split_answer(text := str(answer))
        if len(words) > LONGEST:
            raise AnswerError(
                f"This has {len(words):,} characters, and the limit is {LONGEST:,}. "
                "Shorten it, or attach it as a file."
            )
        return Entry(text, (joined_answer(words, files),))

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        return Verdict(Status.PENDING, 0.0, WAITS)

    def show(self, entry: Entry, policy: Policy) -> Shown:
        words, files = split_answer(entry.typed)
        counts = (len(words.split()), "word"), (len(files), "attachment")
        told = " and ".join(f"{n:,} {noun}{'s' * (n != 1)}" for n, noun in counts if n)
        return Shown(told, words=words)

    def hints(self, asked: Sequence[Part], opening: Opening) -> Iterator[str]:
        yield "Name the principle first, and then say what it means for this case."
        count = len(self.key.rubric)
        yield f"The marker looks for {count} separate point{'s' * (count != 1)}."

    def terms(self, tolerance: float | None) -> str:
        return "marked by a person"

    def prompt(self) -> str:
        return "Show your working for this problem." if self.key.is_working else ""

    def working(self) -> str:
        if self.key.is_working:
            return "Any sound method will do, if each step is shown with its units."
        points = "\n".join(f"- {text}" for _, text in self.key.rubric)
        return f"A full answer makes these points:\n\n{points}"

    def by_hand(self, working: Values, chance: Random) -> str | None:
        return None
