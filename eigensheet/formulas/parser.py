"""From text to every honest reading of it as a formula.

Where the usual conventions leave a doubt, as in k/2m, the parser follows each way in turn.
"""

import math
import re
from collections.abc import Iterator
from itertools import product

from eigensheet.errors import AnswerError
from eigensheet.formulas import grids
from eigensheet.formulas.symbols import Vocabulary
from eigensheet.formulas.tokens import TOO_LARGE, Token, numbers, tokens
from eigensheet.formulas.tree import (
    Call,
    Derivative,
    Determinant,
    Grid,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    value_of,
)
from eigensheet.formulas.typography import DERIVATIVE, FRACTION, plain

LONGEST_FORMULA = 600
DEEPEST_NESTING = 16
HIGHEST_TOWER = 2  # e^(−t²) has two storeys
MOST_READINGS = 64
LARGEST_DETERMINANT = 4
WRITE_THE_ENTRIES = (
    "Write out the entries of the matrix inside the determinant, as in det([1, 2; 3, 4])."
)

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_STARTS = frozenset({"number", "name", "function", "constant", FRACTION, DERIVATIVE, *_CLOSING})
_CONSTANTS = {"pi": Number(math.pi, "pi"), "e": Number(math.e, "e")}
_TOO_MANY = "This can be read in too many ways. Put brackets round what follows each / or √."
_DETERMINANT = re.compile(r"(?i)det[\s\x00]*(?=[(\[{])|\|(?=[^|]*[;\n][^|]*\||\s*\[[^|]*\],)")


def tidied(text: str) -> str:
    """The text in plain spelling, unless it is past the limit."""
    if len(text) > LONGEST_FORMULA or len(text := plain(text)) > 3 * LONGEST_FORMULA:
        raise AnswerError(
            f"This is longer than {LONGEST_FORMULA} characters. Type only the result."
        )
    return text


def readings(text: str, vocabulary: Vocabulary, decimal_mark: str | None = None) -> list[Node]:
    """Each reading of a tidied formula, the most literal first."""
    if found := _DETERMINANT.search(text):
        return _with_determinant(text, found, vocabulary, decimal_mark)
    return list(_parses(tokens(text, vocabulary), vocabulary, decimal_mark))


def grid_readings(cells: list[list[str]], vocabulary: Vocabulary, mark: str | None) -> list[Grid]:
    each = [readings(cell, vocabulary, mark) for row in cells for cell in row]
    if math.prod(map(len, each)) > MOST_READINGS:
        raise AnswerError(_TOO_MANY)
    width = len(cells[0])
    return [
        tuple(flat[start : start + width] for start in range(0, len(flat), width))
        for flat in product(*each)
    ]


def _with_determinant(
    text: str, found: re.Match[str], vocabulary: Vocabulary, mark: str | None
) -> list[Node]:
    if found[0] == "|":
        start, end = found.end(), text.index("|", found.end())
        inside, after = text[start:end], text[end + 1 :]
    else:
        end = grids.closing(text, found.end())
        inside, after = text[found.end() : end + 1], text[end + 1 :]
    if _DETERMINANT.search(inside) or _DETERMINANT.search(after):
        raise AnswerError("Type one determinant, or multiply them out.")
    if not re.search(r"[,;&\n]|\] ?\[ ?[^M]", inside):
        raise AnswerError(WRITE_THE_ENTRIES)
    cells = grids.square(inside)
    if len(cells) > LARGEST_DETERMINANT:
        raise AnswerError(f"A determinant may have at most {LARGEST_DETERMINANT} rows.")
    held = Token("determinant", "")
    around = [*tokens(text[: found.start()], vocabulary)[:-1], held, *tokens(after, vocabulary)]
    return [
        tree
        for rows in grid_readings(cells, vocabulary, mark)
        for tree in _parses(around, vocabulary, mark, Determinant(rows))
    ][:MOST_READINGS]


def _parses(
    found: list[Token], vocabulary: Vocabulary, mark: str | None, held: Node | None = None
) -> Iterator[Node]:
    choices: list[int] = []
    for _ in range(MOST_READINGS):
        parser = _Parser(found, vocabulary, mark, choices, held)
        yield parser.whole()
        # As an odometer turns: the last doubt that has another way takes it.
        taken = parser.taken
        while taken and taken[-1][0] + 1 == taken[-1][1]:
            taken.pop()
        if not taken:
            return
        choices = [way for way, _ in taken]
        choices[-1] += 1
    raise AnswerError(_TOO_MANY)


class _Parser:
    def __init__(
        self,
        found: list[Token],
        vocabulary: Vocabulary,
        decimal_mark: str | None,
        choices: list[int],
        determinant: Node | None,
    ) -> None:
        self.tokens, self.vocabulary, self.decimal_mark = found, vocabulary, decimal_mark
        self.choices, self.determinant = choices, determinant
        self.taken: list[tuple[int, int]] = []  # at each doubt: the way taken, and how many
        self.at = self.depth = self.storeys = 0
        self.in_bars = False

    def whole(self) -> Node:
        if len(self.tokens) == 1:
            raise AnswerError("There is no formula here.")
        tree = self.sum()
        token = self.tokens[self.at]
        if token.kind in _CLOSING.values():
            raise AnswerError("A bracket is closed that was not opened.")
        if token.kind != "end":
            raise AnswerError(f"This is not a formula: '{token.text}' is out of place.")
        return tree

    def choose(self, ways: int) -> int:
        if ways == 1:
            return 0
        turn = len(self.taken)
        way = self.choices[turn] if turn < len(self.choices) else 0
        self.taken.append((way, ways))
        return way

    def sum(self) -> Node:
        terms = [self.term()]
        while self.tokens[self.at].kind in ("+", "-"):
            terms.append(self.term())
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def is_negative(self) -> bool:
        """Take any signs."""
        negative = False
        while (kind := self.tokens[self.at].kind) in ("+", "-"):
            negative ^= kind == "-"
            self.at += 1
        return negative

    def term(self) -> Node:
        negative, factors, strokes = self.is_negative(), [self.power()], 0
        while True:
            kind = self.tokens[self.at].kind
            if kind == "*":
                self.at += 1
                negative ^= self.is_negative()
                factors.append(self.power())
            elif kind == "/":
                self.at += 1
                if (strokes := strokes + 1) > DEEPEST_NESTING:
                    raise AnswerError("This is nested too deeply.")
                negative ^= self.is_negative()
                factors = [Quotient(_product(factors), self.divisor(factors))]
            elif self.goes_on():
                factors.append(self.power())
            else:
                return Negative(_product(factors)) if negative else _product(factors)

    def goes_on(self) -> bool:
        """Whether a factor follows with no sign before it."""
        kind = self.tokens[self.at].kind
        if kind == "number" and self.tokens[self.at - 1].kind == "number":
            raise AnswerError("Two numbers stand side by side. Put a sign between them.")
        return kind in _STARTS or kind == "determinant" or (kind == "|" and not self.in_bars)

    def at_coordinate(self) -> bool:
        """Whether the next factor holds a coordinate, which nobody means to divide by."""
        depth = 0
        for token in self.tokens[self.at :]:
            if token.kind == "name" and token.text.rstrip("'") in self.vocabulary.coordinates:
                return True
            depth += (token.kind in _CLOSING) - (token.kind in _CLOSING.values())
            if depth <= 0:
                break
        return False

    def divisor(self, above: list[Node]) -> Node:
        """In a/b c, the c may be above the line or below it."""
        is_bracketed = self.tokens[self.at].kind in _CLOSING
        factors = [self.power()]
        is_fraction = len(above) == 1 and _is_numeral(above[0]) and _is_numeral(factors[0])
        while self.goes_on() and not self.at_coordinate():
            token = self.tokens[self.at]
            is_clear = token.is_spaced and (is_bracketed or (is_fraction and token.kind == "name"))
            if (is_clear and len(factors) == 1) or not self.choose(2):
                break
            factors.append(self.power())
        return _product(factors)

    def power(self) -> Node:
        base = self.atom()
        if self.tokens[self.at].kind != "^":
            return base
        raised = Power(base, self.exponent(base is _CONSTANTS["e"]))
        if not raised.names() and math.isnan(value_of(raised, {})) and value_of(base, {}) > 0:
            raise AnswerError(TOO_LARGE)
        return raised

    def exponent(self, takes_a_product: bool = False) -> Node:
        self.at += 1
        self.storeys += 1
        if self.storeys > HIGHEST_TOWER:
            raise AnswerError("This tower of powers is too large.")
        negative = self.is_negative()
        first = self.tokens[self.at]
        factors = [self.power()]
        if first.kind not in _CLOSING:
            while takes_a_product and not self.tokens[self.at].is_spaced and self.goes_on():
                factors.append(self.power())
            ahead = [token.kind for token in self.tokens[self.at : self.at + 2]]
            if first.text == "1" and ahead == ["/", "number"]:  # nobody raises to the power 1
                self.at += 1
                factors = [Quotient(factors[0], self.atom())]
        self.storeys -= 1
        return Negative(_product(factors)) if negative else _product(factors)

    def atom(self) -> Node:
        token = self.tokens[self.at]
        self.at += 1
        if token.kind == "name":
            return Name(token.text)
        if token.kind == "number":
            values = numbers(token.text, self.decimal_mark)
            return Number(values[self.choose(len(values))])
        if token.kind == "constant":
            return _CONSTANTS[token.text]
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise AnswerError("The brackets are nested too deeply.")
        node = self.nested(token)
        self.depth -= 1
        return node

    def nested(self, token: Token) -> Node:
        if token.kind in _CLOSING:
            return self.bracketed(_CLOSING[token.kind])
        if token.kind == "|":
            return Call("abs", self.bracketed("|"))
        if token.kind == FRACTION:
            ahead = self.tokens[self.at]
            if ahead.kind == "number" and re.fullmatch(r"\d\d", ahead.text):  # \frac12
                self.at += 1
                return Quotient(*(Number(float(digit)) for digit in ahead.text))
            return Quotient(self.atom(), self.atom())
        if token.kind == DERIVATIVE and self.tokens[self.at].kind == "name":
            self.at += 1
            by = self.tokens[self.at - 1].text
            return Derivative(self.power(), by)
        if token.kind == "determinant" and self.determinant:
            return self.determinant
        if token.kind == "function" and token.text != "det":
            return self.call(token.text)
        if token.kind == "end":
            raise AnswerError(
                "The formula ends too soon: something is missing after the last sign."
            )
        raise AnswerError(f"This is not a formula: something is missing before '{token.text}'.")

    def bracketed(self, closing: str) -> Node:
        were_in_bars, self.in_bars = self.in_bars, closing == "|"
        inside = self.sum()
        if self.tokens[self.at].kind != closing:
            raise AnswerError("A bracket is not closed.")
        self.at += 1
        self.in_bars = were_in_bars
        return inside

    def call(self, function: str) -> Node:
        if self.tokens[self.at].kind != "^":
            return Call(function, self.argument(function))
        exponent = self.exponent()
        is_inverse = not exponent.names() and value_of(exponent, {}) == -1
        if is_inverse and function in ("sin", "cos", "tan"):
            return Call(f"a{function}", self.argument(function))
        return Power(Call(function, self.argument(function)), exponent)

    def argument(self, function: str) -> Node:
        if self.tokens[self.at].kind in _CLOSING:
            argument = self.atom()
            if self.tokens[self.at - 1].kind == "]" and self.tokens[self.at].kind == "{":
                raise AnswerError("Write a root other than the square root as a power.")
            return argument
        # The sine of ωt takes the whole product; how far a root's bar reaches is in doubt.
        factors = [self.power()]
        while self.goes_on() and self.tokens[self.at].kind != "function":
            if function == "sqrt" and (self.at_coordinate() or not self.choose(2)):
                return _product(factors)
            factors.append(self.power())
        if self.tokens[self.at].kind == "/" and self.choose(2):
            self.at += 1
            return Quotient(_product(factors), self.divisor(factors))
        return _product(factors)


def _product(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def _is_numeral(node: Node) -> bool:
    return isinstance(node, Number) and not node.constant
