"""The concept questions, read from the file beside this one."""

import tomllib
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from eigensheet.problems import Choice, Option

LETTERS = "ABCD"
# A shuffle lists the options as printed: 1 is the right one, and 2 to 4 are the wrong ones.
SHUFFLES = tuple("".join(order) for order in permutations("1234"))


@dataclass(frozen=True)
class Posed(Choice):
    """A choice that brings its own question and explanation."""

    text: str
    why: str


@dataclass(frozen=True)
class Question:
    theme: str
    text: str
    why: str
    options: tuple[tuple[str, str], ...]  # each with the reason it is wrong; the right one first

    def posed(self, shuffle: str) -> Posed:
        options = tuple(
            Option(letter, *self.options[int(place) - 1])
            for letter, place in zip(LETTERS, shuffle, strict=True)
        )
        return Posed(options, LETTERS[shuffle.index("1")], self.text, self.why)


def _read(name: str) -> dict[str, Question]:
    themes = tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    return {
        id: Question(
            theme, entry["text"], entry["why"], ((entry["right"], ""), *map(tuple, entry["wrong"]))
        )
        for theme, entries in themes.items()
        for id, entry in entries.items()
    }


CORE = _read("questions.toml")
FURTHER = _read("further_questions.toml")
QUESTIONS = CORE | FURTHER
