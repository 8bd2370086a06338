"""Read a derivation into statements. Nothing here depends on whether they are true."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product

from eigensheet.errors import AnswerError
from eigensheet.formulas.dimensions import TIME, Mismatch, dimension
from eigensheet.formulas.parser import LONGEST_FORMULA, MOST_READINGS, readings
from eigensheet.formulas.symbols import GREEK, Vocabulary, pieces, spellings
from eigensheet.formulas.tree import FUNCTIONS, Name, Node
from eigensheet.formulas.typography import BREAK, DERIVATIVE, with_primes
from eigensheet.formulas.writing import as_latex, as_text
from eigensheet.grader.answers.base import ShownLine
from eigensheet.grader.answers.derivation import ambiguity, notation
from eigensheet.grader.answers.derivation.setting import AMPLITUDE, LAGRANGIAN, SPIN, Setting
from eigensheet.grader.answers.units_in_formulas import NUMERAL, in_radians

MOST_NAMES = 30
CONSERVED = "const"
_LETTER = "|".join([*sorted(GREEK, key=len, reverse=True), *GREEK.values(), "[A-Za-z]"])
_NAME = re.compile(rf"({_LETTER})(?:_?(\d+)|_([A-Za-z]\w*))?", re.ASCII)
_SUBJECT = re.compile(rf"(?:^|[,;:] *|\b(?:so|let|where|with|and) )([^\W\d]\w*){BREAK}?'* ?=", re.I)
_COMPOUND = re.compile(r"(?<![A-Za-z_])([mkcMKCIJ])(equiv|eqv|eq|eff|total|tot|rot)")
_GREEK_WORD = re.compile("|".join(sorted(GREEK, key=len, reverse=True)))
_SPELT = {letter: name for name, letter in GREEK.items()}
_VARYING = (
    "theta",
    "phi",
    "psi",
    "alpha",
    "beta",
    "x",
    "y",
    "z",
    "u",
    "q",
    "s",
    "v",
    "h",
    "T",
    "V",
)
_OTHER_WORDS = (*FUNCTIONS, "arcsin", "arccos", "arctan", "log", "det", "diff", "pi", "π", "e")
_IN_BASE_UNITS = re.compile(r"(?<=[\d)]) *\(?(?:rad/s(?:ec)?|Hz)\)?$|(?<=\d) +s$")
# A number with a unit, or a value at one time, as x(0) is.
_UNCHECKED = re.compile(
    rf"{NUMERAL} *(?:[kM]?N|kg|[cm]m|lb|slug|m/s|in\b|ft|Pa|GPa|rpm)[\w/*^() .-]*|\d+\.\d+ *m"
    r"|.*(?<![^\W\d])(?:[xy]|θ|theta)_?\d?'*\((?:0|t[^)][^()]*)\).*"
)


@dataclass(frozen=True)
class Statement:
    """Two or more formulas that are said to be equal."""

    sides: tuple[Node, ...]
    is_tentative: bool = False  # it counts if it holds, and is a note if it does not
    other_readings: tuple[tuple[Node, ...], ...] = ()  # whose dimensions agree as well


@dataclass(frozen=True)
class Line:
    statements: tuple[Statement, ...]
    shown: ShownLine
    is_continued: bool = False  # its text was read with the line before


@dataclass(frozen=True)
class Reading:
    lines: tuple[Line, ...]
    dimensions: tuple[tuple[str, float | None], ...]


def read_derivation(typed: str, setting: Setting, decimal_mark: str | None) -> Reading:
    joined: list[str | None] = []
    last = 0
    for line in notation.lines_of(typed):
        if joined and notation.goes_on(str(joined[last]), line):
            joined[last] = f"{joined[last]} {line}"
            joined.append(None)
        else:
            last = len(joined)
            joined.append(line)
    reader = _Reader([line for line in joined if line], setting, decimal_mark)
    found = iter(reader.lines())
    lines = tuple(next(found) if line else Line((), ShownLine(()), True) for line in joined)
    if (
        sum(len(each.sides) - 1 for line in lines for each in line.statements)
        > notation.MOST_STATEMENTS
    ):
        raise AnswerError(f"This has more than {notation.MOST_STATEMENTS} steps. Leave some out.")
    return Reading(lines, tuple(reader.vocabulary.dimensions.items()))


class _Reader:
    def __init__(self, lines: Sequence[str], setting: Setting, decimal_mark: str | None) -> None:
        self.typed, self.setting, self.mark = lines, setting, decimal_mark
        hidden = AMPLITUDE, LAGRANGIAN, SPIN
        self.known = {n: x for n, x in setting.dimensions.items() if n not in hidden}
        self.new: dict[str, float | None] = dict.fromkeys(
            name
            for name in (CONSERVED, "L", "u", "v", "T_max", "V_max", "U_max")
            if name not in self.known
        )
        letters = Vocabulary({}, (*_VARYING[:-2], *setting.varying)).coordinate_pattern
        has_energies = bool(setting.derivation.kinetic)
        texts = [self._with_zeros(notation.normalised(line, has_energies)) for line in lines]
        for text in texts:
            for subject in _SUBJECT.findall(with_primes(text, letters)):
                self._name_subject(subject)
        self._spell()
        # A name such as meq must not pass for a word, even if no line defines it.
        for found in _COMPOUND.finditer(" ".join(texts)):
            if not self.in_any_case.fullmatch(found[0]) and len(self.new) < MOST_NAMES:
                self.new[f"{found[1]}_{found[2]}"] = None
                self._spell()
        self.pieces = [self._pieces(with_primes(text, letters)) for text in texts]
        for piece in (each for line in self.pieces for each in line if each.is_maths):
            self._name_the_rest(piece.text)
        self.vocabulary = self._vocabulary()
        self.before: tuple[Node, ...] = ()  # the sides of the last statement

    def _with_zeros(self, text: str) -> str:
        """Take Fo for F0, where that is a symbol of the problem."""
        for each in self.setting.symbols:
            if re.fullmatch("[FMXYvxy]_?0", each.name):
                typed = rf"(?<![A-Za-z_]){each.name[0]}_?o(?:\b|(?=sin|cos))"
                text = re.sub(typed, each.name, text)
        return text

    def _spell(self) -> None:
        names = [name.rstrip("'") for name in (*self.known, *self.new)]
        words = {each for name in names for each in spellings(name)}.union(_OTHER_WORDS)
        self.spelt = _any_of(words)
        # A phone puts a capital at the start of a line, so that meq and Meq are one name.
        long = (name for name in names if re.fullmatch(r"\d+|\w\w+", pieces(name)[1]))
        recased = {x[0].swapcase() + x[1:] for name in long for x in spellings(name)}
        self.in_any_case = _any_of(words | recased)

    def _is_made_of_symbols(self, run: str) -> bool:
        at = 0
        while found := self.in_any_case.match(run, at) or _GREEK_WORD.match(run, at):
            at = found.end()
        return at == len(run) or not re.search("[aeiouyAEIOU]", run)

    def _name_subject(self, subject: str) -> None:
        """Take a word that stands alone before = for a new name, such as meq or stretch."""
        self._spell()
        if self.spelt.fullmatch(subject) or not (first := _NAME.match(subject)):
            return
        if first.end() == len(subject):
            self._add(first)
        elif "e" in subject[1:].replace("eta", "").replace("omega", "") or not self._is_product(
            subject
        ):
            rest = subject[first.end(1) :]
            is_word = len(rest) > 3 and subject.isalpha() and first.end(1) == 1
            name = subject if is_word else f"{_SPELT.get(first[1], first[1])}_{rest.lstrip('_')}"
            if name.isascii() and len(self.new) < MOST_NAMES:
                self.new[name] = None

    def _is_product(self, word: str) -> bool:
        at, spelt = 0, self.spelt if self.in_any_case.fullmatch(word) else self.in_any_case
        while at < len(word) and (found := spelt.match(word, at) or _greek(word, at)):
            at = found.end()
        # Nobody writes a product as xr or kt, with the coordinate first or the time last.
        is_subscripted = word.endswith("t") or re.match(r"[xyθ]|theta", word)
        return at == len(word) and not is_subscripted

    def _add(self, found: re.Match[str]) -> None:
        stem, subscript = _SPELT.get(found[1], found[1]), found[2] or found[3] or ""
        if len(self.new) < MOST_NAMES:
            self.new[stem + subscript if found[2] or not subscript else f"{stem}_{subscript}"] = (
                None
            )

    def _pieces(self, text: str) -> list[notation.Piece]:
        with suppress(AnswerError):
            text = notation.with_derivatives(text)
        return [*notation.pieces_of(text, self._is_made_of_symbols)]

    def _name_the_rest(self, text: str) -> None:
        """A symbol that the problem lacks may be defined later, or may cancel."""
        symbols, at = {each.name for each in self.setting.symbols}, 0
        symbols |= {name for name in self.known if pieces(name)[1] and name[0] in "lL"}
        while found := re.compile(rf"{NUMERAL}|([^\W\d_])").search(text, at):
            at = found.end()
            if not found[1]:
                continue
            spelt, name = self.spelt.match(text, found.start()), _NAME.match(text, found.start())
            recased = self.in_any_case.match(text, found.start())
            if recased and name and recased.end() > name.end():
                at = recased.end()
            elif spelt and (not name or spelt.end() >= name.end()):
                at = spelt.end()
            elif name:
                at = name.end()
                if name[0].swapcase() not in symbols:  # the other case serves, as in any formula
                    self._add(name)
                    self._spell()

    def _vocabulary(self) -> Vocabulary:
        fresh = [name for name in self.new if pieces(name)[0] in _VARYING and name[-3:] != "max"]
        moving = [*self.setting.varying, *fresh, *(n for n in "TVUE" if n in self.known)]
        dimensions = self.new | self.known
        for name in moving:
            for order in (1, 2):
                size = dimensions[name]
                dimensions.setdefault(
                    name + "'" * order, None if size is None else size - order * TIME
                )
        offered = {*(each.name for each in self.setting.symbols), *self.setting.coordinates}
        return Vocabulary(dimensions, moving, dimensions.keys() - offered)

    def lines(self) -> Iterator[Line]:
        for typed, found in zip(self.typed, self.pieces, strict=True):
            statements: list[Statement] = []
            shown: list[tuple[str, str]] = []
            remark = ""
            for piece in found:
                try:
                    read = [*self._statements(piece)] if piece.is_maths else []
                except AnswerError as error:
                    read, remark = [], str(error)
                statements += [statement for statement, _ in read]
                shown += [written for _, written in read] or [(_as_typed(piece.text), "")]
            pieces_shown = tuple(shown) if statements else ((typed, ""),)
            yield Line(tuple(statements), ShownLine(pieces_shown, remark))

    def _statements(self, piece: notation.Piece) -> Iterator[tuple[Statement, tuple[str, str]]]:
        if len(piece.text) > LONGEST_FORMULA:
            raise AnswerError(f"A statement may have at most {LONGEST_FORMULA} characters.")
        if re.search(r"[<>≤≥]", piece.text):
            return
        if "∫" in piece.text:
            raise AnswerError("An integral is not worked out. Give its value too.")
        if re.search(r"\[[^\]]*[;,]", piece.text) and not re.search(r"det|\|", piece.text):
            raise AnswerError("A matrix is not checked here. Write each equation out.")
        for sign in "+-" if "±" in piece.text else "+":
            first, *others = (
                each.strip(f" {BREAK}") for each in piece.text.replace("±", sign).split("=")
            )
            is_continued = not first and bool(self.before) and not piece.is_tentative
            texts = [_IN_BASE_UNITS.sub("", each) for each in (first, *others) if each]
            explicit = [each for each in texts if notation.SERIES not in each]
            sides, *rest = self._settled([x for x in explicit if not _UNCHECKED.fullmatch(x)])
            if explicit != texts and len(sides) + is_continued < 2:
                self.before = self.before if is_continued else sides  # the next line may go on
                raise AnswerError("A sum over an index is not worked out. Write out its terms too.")
            written = [" = ".join(map(write, sides)) for write in (as_text, as_latex)]
            if is_continued:
                written = [f"= {each}" for each in written]
                is_named = isinstance(self.before[0], Name)
                start = self.before[0] if is_named else self.before[-1]
                sides, *rest = ((start, *each) for each in (sides, *rest))
            if len(sides) > 1:
                self.before = sides
                yield Statement(sides, piece.is_tentative, tuple(rest)), (written[0], written[1])

    def _readings(self, texts: Sequence[str]) -> list[tuple[Node, ...]]:
        found = [readings(in_radians(each), self.vocabulary, self.mark) for each in texts]
        return [*islice(product(*found), MOST_READINGS)]

    def _settled(self, texts: Sequence[str]) -> list[tuple[Node, ...]]:
        """The readings whose dimensions agree, with the most literal first."""
        known, tried = self.vocabulary.dimensions, self._readings(texts)
        found = ambiguity.sound(tried, known)
        if not found and texts and self._may_be_small(texts[0]):
            with suppress(AnswerError):
                lowered = self._readings([texts[0][0].lower() + texts[0][1:], *texts[1:]])
                found = ambiguity.sound(lowered, known)
        sides, *_ = found = found or tried[:1]
        if len(sides) > 1 and isinstance(sides[0], Name) and sides[0].name in self.new:
            found = [ambiguity.as_defining(sides[0].name, found, known)]
            with suppress(Mismatch):
                known[sides[0].name] = dimension(found[0][1], known) or None
        return found

    def _may_be_small(self, side: str) -> bool:
        """Whether a term opens its line with a capital that a phone may have put there."""
        is_symbol = any(each.name == side[:1].lower() for each in self.setting.symbols)
        opens_a_line = side[:1].isupper() and any(x.startswith(side[:2]) for x in self.typed)
        return is_symbol and opens_a_line and not self.spelt.fullmatch(side)


def _any_of(words: set[str]) -> re.Pattern[str]:
    return re.compile("|".join(map(re.escape, sorted(words, key=lambda x: (-len(x), x)))))


def _greek(word: str, at: int) -> re.Match[str] | None:
    found = _NAME.match(word, at)
    return found if found and found[1] in (*GREEK, *_SPELT) else None


def _as_typed(text: str) -> str:
    return re.sub(rf"{DERIVATIVE}(\S+)", r"d/d\1", text).replace(BREAK, "")
