"""Which part each typed line answers: by its label, `2b: 5 Hz`, or by `b)` under `Problem 2`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from eigensheet.lms.student_lookup import Claim
from eigensheet.submissions.labels import Labels
from eigensheet.submissions.numbering import Style, counted
from eigensheet.submissions.typed_rows import plain_lines
from eigensheet.submissions.unread import has_unread
from eigensheet.tables import headings, limits

# Before a bare number, a dash may be its sign.
_BULLET = re.compile(r"^(?:(?:[*•◦▪>]|#{1,6}|-(?! [.,]?\d)|-(?= \d+\s?\(?[a-z]\b ?[-:)=]))\s+)+")
_EMPHASIS = re.compile(r"^(\*\*|__)(.+?)\1")
_LIST_NUMBER = re.compile(r"(?:\d{1,3}|[a-z])[.)]\s+(?=Q?\d{1,3}\(?[a-z]\)?:)", re.I)
# A dash or a full stop that touches the number is its sign or its decimal point.
_SEPARATOR = re.compile(r"^\s*(?:[:：=]+|\)[:=]?|[,;]|[-–—.](?=\s|$))?\s*")
# After an operator, '2k =' is a term of an equation.
_NEXT_ANSWER = re.compile(
    r"(?<![-+−*/=^(×·\s])(?:\s*[;,]\s*|\s+)(?=(Q?\d{1,3}(?:[a-z]|\([a-z]\)))(:|\s*[:=]))", re.I
)
_HEADING = re.compile(
    r"(?:(?:problem|question|exercise|task|prob|ex|q|no|number|aufgabe|exercice|probl[eè]m[ae]"
    r"|ejercicio|pregunta|esercizio|opgave|zadanie|задача)\.?\s*#?|#)\s*0*(\d{1,3})"
    r"(?![\w]|[.,]\d)[\s.:)–—-]*(.*)",
    re.IGNORECASE,
)
_BARE_HEADING = re.compile(r"\(?0*(\d{1,3})(?:[.):]+|(?=\s|$))\s*([^\W\d]{3}.*|[A-Z] .*|)")
_ITEM = re.compile(
    r"(?:part\s*\(?([a-z])\b\)?[.:]?|[(\[]([a-z]|[ivx]+)[)\]][.:]?"
    r"|([a-z]|[ivx]+)(?:\.?\)|:|\.(?=\s|$)|\s[-–—](?=\s)))\s*(.*)",
    re.IGNORECASE | re.DOTALL,
)
_COUNTED_ITEM = re.compile(r"\(?(\d\d?)(?:\)|\.(?=\s))\s*(.+)")
_DOTTED = re.compile(r"(\d{1,3})\.(\d\d?)(?:\)|:|\.(?=\s))\s*(.*)")
_FINAL = re.compile(r"(?:final\s+)?(?:answer|ans|result)\.?\s*[:=]\s*(.+)", re.IGNORECASE)
_QUESTION = re.compile(r"(?:find|determine|calculate|compute|what|which)\b.*|\D{12,}[?:]", re.I)
_PROSE = re.compile(r"\b[^\W\d]{3,}[ ,]+(?:[^\W\d]+[ ,]+)?[^\W\d]{3,}")
_VALUE = re.compile(r"[+−-]?[.,]?\d|[\[(√]|.*[=/^]|[A-Za-z]$")
# Within a long answer, '2k x = …' and '1 0.5' begin with no label.
_TERM = re.compile(r"\(?\d+(?:[a-z](?![:).])\s*[^\s:]| +[-+\d.|]| +[a-z]\b *[^\s:).])")
_ROW = re.compile(r"(?:[^\W\d]+ ?\d*:? +)?[-+−\d.,;eE|?\s\[\]()]*\d[-+−\d.,;eE|?\s\[\]()]*")
_ROMAN = {counted(count, Style.ROMAN): count for count in range(1, 27)}
_LONGEST = 2000  # characters, past which no more lines are joined to an answer


@dataclass
class Typed:
    """A text, sorted by line. Answers are (line, label, answer); strays are (line, text).

    `counted` are the labels that were worked out from a part's number, and not from its letter.
    """

    answers: list[tuple[int, str, str]] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    strays: list[tuple[int, str]] = field(default_factory=list)
    counted: list[str] = field(default_factory=list)


def sort_lines(text: str, labels: Labels) -> Typed:
    wholes = [*plain_lines(text, labels)]
    lines = [
        (place, line)
        for place, (_, whole) in enumerate(wholes)
        for piece in _pieces(_EMPHASIS.sub(r"\2", _BULLET.sub("", whole)), labels)
        if (line := piece.strip())
    ]
    sorter, joined = _Sorter(labels), None
    for index, (place, line) in enumerate(lines):
        number, whole = wholes[place]
        is_first = not index or lines[index - 1][0] != place
        if is_first and sorter.join_to_long_answer(number, whole, line):
            joined = place
        if joined != place:
            sorter.take(number, line, [later for _, later in lines[index + 1 : index + 5]])
    sorter.typed.answers = [(n, label, text.strip(" ;")) for n, label, text in sorter.typed.answers]
    return sorter.typed


def _pieces(line: str, labels: Labels) -> Iterator[str]:
    """The answers on one line."""
    if listed := _LIST_NUMBER.match(line):
        line = line[listed.end() :]
    start = 0
    for gap in _NEXT_ANSWER.finditer(line):
        label = labels.leading(gap[1])
        if (gap[2] == ":" or (label and label[0] in labels)) and not _is_open(
            line[start : gap.start()]
        ):
            yield line[start : gap.start()]
            start = gap.end()
    yield line[start:]


def _is_open(text: str) -> bool:
    depth = 0
    for sign in re.findall(r"[][(){}]", text[-_LONGEST:]):
        depth = max(0, depth + (1 if sign in "([{" else -1))
    return depth > 0


def _letter(item: re.Match[str]) -> str:
    return (item[1] or item[2] or item[3]).casefold()


class _Sorter:
    def __init__(self, labels: Labels) -> None:
        self.labels, self.typed = labels, Typed()
        problems = {label.rstrip("abcdefghijklmnopqrstuvwxyz") for label in labels.ordered}
        self._problems = {int(each) for each in problems if each.isdecimal()}
        self._problem = min(self._problems) if len(self._problems) == 1 else None
        self._part = 0  # the last one met in this problem: 1 for a
        self._style: Style | None = None
        self._is_headed = False
        self._is_current = False  # whether what follows may still be of the last answer
        self._is_block = False  # whether the last answer began under its label

    def take(self, number: int, line: str, following: list[str]) -> None:
        if not (
            self._continued(number, line)
            or self._labelled(number, line)
            or self._heading(number, line, following)
            or self._item(number, line)
            or self._identity(line)
            or self._under_label(number, line)
        ):
            self.typed.strays.append((number, line))

    def join_to_long_answer(self, number: int, whole: str, line: str) -> bool:
        """A derivation or a table goes on until a line that is plainly the next part's."""
        if not (self._is_current and (label := self.typed.answers[-1][1]) in self.labels.long):
            return False
        start, item = self.labels.leading(line), _ITEM.match(line)
        is_labelled = start and start[0] in self.labels and not _TERM.match(line)
        is_next = item and (item[1] or ")" in line[:5]) and self._follows(_letter(item))
        is_identity = ":" in line and headings.identifier_kind(line.partition(":")[0])
        if is_labelled or is_next or is_identity or _HEADING.match(line) or _FINAL.match(line):
            return False
        if not (self.labels.long[label] or not self._last or _ROW.fullmatch(whole)):
            return False
        is_short = len(self._last) < limits.LONG_ANSWER
        return is_short and self._extend(number, f"{self._last}\n{whole}".strip())

    @property
    def _last(self) -> str:
        return self.typed.answers[-1][2]

    def _answer(self, number: int, label: str, text: str) -> None:
        self._is_current, self._is_block = True, False
        # Several parts may share a line: a) 5 b) 6.
        ahead = counted(self._part + 1, self._style or Style.LETTERS)
        for gap in re.finditer(rf"(?<![-+−*/=^×·\s])[;,]?\s+(?=\(?{ahead}\)\s)", text[:_LONGEST]):
            if not _is_open(text[: gap.start()]) and self._label(self._part + 1):
                self.typed.answers.append((number, label, text[: gap.start()]))
                self.take(number, text[gap.end() :], [])
                return
        self.typed.answers.append((number, label, text))

    def _extend(self, number: int, text: str) -> bool:
        self.typed.answers[-1] = (number, self.typed.answers[-1][1], text)
        return True

    def _is_next_line(self, number: int) -> bool:
        is_adjacent = self._is_current and self.typed.answers[-1][0] == number - 1
        return is_adjacent and len(self._last) < _LONGEST

    def _continued(self, number: int, line: str) -> bool:
        """An answer goes on where a bracket is open, or an operator ends a line or starts one."""
        if not (self._is_next_line(number) and self._last):
            return False
        start = self.labels.leading(line)
        is_new = (start and start[1].startswith((":", ")"))) or _HEADING.match(line)
        if is_new or (_ITEM.match(line) and not _is_open(self._last)):
            return False
        if _is_open(self._last) and not _ITEM.match(line):
            return self._extend(number, f"{self._last}\n{line}")
        if re.search(r"[+*/=×·]$|\S ?[-−]$", self._last) or line.startswith(("=", "≈", "+ ", "− ")):
            return self._extend(number, f"{self._last} {line}")
        return False

    def _label(self, part: int) -> str | None:
        label = f"{self._problem}{counted(part, Style.LETTERS)}"
        return label if label in self.labels else None

    def _begin(self, problem: int | None, is_headed: bool) -> None:
        self._problem, self._part, self._style = problem, 0, None
        self._is_headed, self._is_current = is_headed, False

    def _labelled(self, number: int, line: str) -> bool:
        if self._style is Style.DIGITS and line.startswith(f"{self._part + 1})"):
            return False  # the next part, even where that problem has a single one
        if start := self.labels.leading(line):
            label, text = start[0], _SEPARATOR.sub("", start[1])
        elif dotted := _DOTTED.fullmatch(line):
            label, text = dotted[1] + counted(int(dotted[2]), Style.LETTERS), dotted[3]
        else:
            return False
        if label not in self.labels:
            return False
        # '2 m' under a label is an answer, even where there is a part 2m.
        if self._is_next_line(number) and not self._last and re.fullmatch(r"\d+ [a-zA-Z]", line):
            return False
        self._begin(None, is_headed=False)
        if named := re.fullmatch(r"(\d+)([a-z])", label):
            self._problem, self._part = int(named[1]), ord(named[2]) - ord("a") + 1
            self._style = Style.LETTERS
        self._answer(number, label, text)
        return True

    def _heading(self, number: int, line: str, following: list[str]) -> bool:
        if heading := _HEADING.fullmatch(line):
            self._begin(int(heading[1]), is_headed=True)
            if not self._item(number, heading[2]) and re.search(r"=|^\d", heading[2]):
                self.typed.strays.append((number, line))
            return True
        # A number alone heads a problem only if it is a later one, and its first part follows.
        bare = _BARE_HEADING.fullmatch(line)
        item = next(filter(None, map(_ITEM.match, following)), None)
        if not (bare and item and int(bare[1]) in self._problems):
            return False
        if self._part and (int(bare[1]) <= (self._problem or 0) or self._follows(_letter(item))):
            return False
        if _letter(item) not in ("a", "i") and not re.match(r"\(?\d+[.):]", line):
            return False
        before = following[: next(n for n, each in enumerate(following) if _ITEM.match(each))]
        if any(_BARE_HEADING.fullmatch(each) or _HEADING.match(each) for each in before):
            return False
        self._begin(int(bare[1]), is_headed=False)
        return True

    def _follows(self, letter: str) -> bool:
        return letter == counted(self._part + 1, self._style or Style.LETTERS)

    def _item(self, number: int, line: str) -> bool:
        if item := _ITEM.fullmatch(line):
            letter, text = _letter(item), item[4]
            is_roman = self._style is Style.ROMAN or (self._style is None and letter[0] == "i")
            style = Style.ROMAN if is_roman else Style.LETTERS
            in_alphabet = ord(letter[0]) - ord("a") + 1 if len(letter) == 1 else 0
            part = _ROMAN.get(letter, 0) if is_roman else in_alphabet
        elif self._is_headed and (item := _COUNTED_ITEM.fullmatch(line)):
            part, text, style = int(item[1]), item[2], Style.DIGITS
            if part != self._part + 1:
                return False
        else:
            return False
        if self._style not in (None, style) or not (label := self._label(part)):
            return False
        if part < self._part:  # a new problem, whose heading was not understood
            self._begin(None, is_headed=False)
            return False
        self._part, self._style = part, style
        if style is Style.DIGITS:
            self.typed.counted.append(label)
        self._answer(number, label, re.sub(r"^(?:[:=]|[-–—](?=\s))\s*", "", text))
        return True

    def _identity(self, line: str) -> bool:
        heading, *value = re.split(r"\s*[:：=]\s*", line, maxsplit=1)
        if value and (kind := headings.identifier_kind(heading)):
            self.typed.claims.append((kind, value[0]))
            return True
        return bool(value) and headings.key(heading) in headings.FULL_NAME

    def _under_label(self, number: int, line: str) -> bool:
        """What stands under a label with no answer, or under the question copied out."""
        if not self._is_current:
            return False
        if final := _FINAL.fullmatch(line):  # all before it was working
            self._extend(number, final[1])
            self._is_current = False
            return True
        if not has_unread(line) and (_PROSE.search(line) or not _VALUE.match(line)):
            return False
        if not self._last or _QUESTION.fullmatch(self._last):
            self._is_block = True
            return number - self.typed.answers[-1][0] <= 2 and self._extend(number, line)
        is_more = self._is_block and self._is_next_line(number)
        return is_more and self._extend(number, f"{self._last}\n{line}")
