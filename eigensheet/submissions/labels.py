"""Answer labels as people write them: 1a, Q1a, 1(a), 'Question 1 part a'."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

_FROM_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PREFIX = r"(?:(?:q|question|problem|prob|p|part|answer|ans|exercise|ex)[\s._#]*)?"
_LABEL = re.compile(
    rf"""(?<![\w.]) \(? {_PREFIX} 0*(\d{{1,4}})
    (?: \s*[.,]?\s* (?:part\s*)? [(\[]\s*([a-z])\s*[)\]]
      | (?:[._-]|,?\s*part\s*)? ([a-z]) (?![^\W_]) \)?
      # After a space the letter must stand alone: '1. A shaft' is not 1a.
      | [.)]?\s+ ([a-z]) (?:\)|(?=\s*(?:$|[:=.(\[–-]|\d)))
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_PROBLEM = re.compile(rf"{_PREFIX}0*(\d{{1,4}})(?=$|[\s:=)]|\.(?!\d))", re.IGNORECASE)
_BRACKETED = re.compile(r"\[([^\[\]]+)\]|\(((?:[^()]|\([^()]*\))+)\)")
_NOT_A_UNIT = re.compile(r"\b(?:points?|pts?|marks?|optional|required|figures|s\.?f)\b", re.I)
_UNIT = r"(?:k?Hz|rpm|revs?|rad|deg(?:rees)?|[kMGcmµμ]?(?:m|N|g|s|Pa|W|J))\b|[%°]"
_UNIT_IN_WORDS = re.compile(
    rf"(?:^|[\s_/,])((?:{_UNIT})(?:[ /·*.^-]*(?:{_UNIT}|min|[\d²³]))*)[\s.?:]*$"
)


class Heading(NamedTuple):
    """A column of answers. Of two for one label, the one of lower `distance` is the better."""

    label: str
    rest: str
    distance: int


class Labels:
    """The labels of one assignment."""

    def __init__(self, labels: Iterable[str], long: Mapping[str, bool] | None = None) -> None:
        """`long` has the labels whose answers run over lines, and whether each takes words."""
        self.long = long or {}
        self._known = {label.casefold(): label for label in labels}
        parts = defaultdict(list)
        for label in self._known.values():
            parts[label.rstrip("abcdefghijklmnopqrstuvwxyz")].append(label)
        self._only_part = {number: found[0] for number, found in parts.items() if len(found) == 1}
        self.ordered = sorted(self._known.values(), key=lambda label: (len(label), label))

    def __contains__(self, label: str) -> bool:
        return label.casefold() in self._known

    def leading(self, text: str) -> tuple[str, str] | None:
        """The label that starts the text, ours or not, and what follows it."""
        if label := self._known.get(text.casefold()):
            return label, ""
        if found := _LABEL.match(text):
            return self._spelt(found), text[found.end() :]
        if (found := _PROBLEM.match(text)) and found[1] in self._only_part:
            rest = text[found.end() :]
            # A bare number is more likely an answer, or a form's numbering, than a label.
            if not text[0].isdigit() or not rest or rest.lstrip()[:1] in ":=)":
                return self._only_part[found[1]], rest
        return None

    def heading(self, text: str) -> Heading | None:
        """The label of ours that a heading starts with, or else the only one that it contains."""
        text = " ".join(text.translate(_FROM_FULL_WIDTH).split())
        if start := self.leading(text):
            label, rest = start
            wordy = bool(_BRACKETED.sub("", rest).strip(" .:"))
            return Heading(label, rest, int(wordy)) if label in self else None
        within = {
            self._spelt(found): found
            for found in _LABEL.finditer(text.replace("_", " "))
            if self._spelt(found) in self
        }
        if len(within) != 1:
            return None
        ((label, found),) = within.items()
        return Heading(label, f"{text[: found.start()]} {text[found.end() :]}", 2)

    def _spelt(self, found: re.Match[str]) -> str:
        label = (found[1] + (found[2] or found[3] or found[4])).casefold()
        return self._known.get(label, label)


def unit_in(heading: str) -> str:
    """What a heading gives as the unit: 'speed [rpm]', 'speed (rpm)' or 'speed in rpm'."""
    bracketed = [
        text.strip().removeprefix("in ")
        for square, curved in _BRACKETED.findall(heading)
        if not _NOT_A_UNIT.search(text := square or curved)
    ]
    in_words = _UNIT_IN_WORDS.search(_BRACKETED.sub("", heading))
    likely = [text for text in bracketed if re.match(_UNIT, text)]
    if likely:
        return str(likely[-1])
    return in_words[1] if in_words else str(bracketed[-1]) if bracketed else ""
