"""A formula written out: as it would be typed, as readable text, or as LaTeX."""

import math
from collections.abc import Iterable

from eigensheet.formulas.symbols import GREEK, pieces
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
)
from eigensheet.units import format_number

FIGURES = 6
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Writer:
    """ASCII that reads back as the same formula, and in one way only."""

    minus, times, either = "-", " * ", "+/-"

    def __call__(self, node: Node) -> str:
        match node:
            case Number(number, constant):
                return self.name(constant) if constant else self.number(number)
            case Name(name):
                return self.name(name)
            case Negative(of):
                return self.minus + self.held(of, Sum, Negative)
            case Sum(terms):
                return self(terms[0]) + "".join(map(self.further, terms[1:]))
            case Product(factors):
                return self.product(factors)
            case Quotient(above, below):
                return self.quotient(above, below)
            case Power(base, exponent):
                return self.power(self.base(base), exponent)
            case Call(function, argument):
                return self.call(function, self(argument))
            case Derivative(of, by):
                return self.derivative(of, by)
            case Determinant(rows):
                return self.determinant(rows)
        raise TypeError(node)

    def further(self, term: Node) -> str:
        if isinstance(term, Negative):
            return f" {self.minus} {self.held(term.of, Sum, Negative)}"
        return f" + {self.held(term, Sum)}"

    def plus_or_minus(self, first: Node, second: Node) -> str:
        return f"{self(first)} {self.either} {self(second)}"

    def held(self, node: Node, *kinds: type) -> str:
        return self.brackets(self(node)) if isinstance(node, kinds) else self(node)

    def base(self, node: Node) -> str:
        is_plain = isinstance(node, Number) and format_number(node.number, FIGURES)[1] is None
        return self(node) if is_plain or isinstance(node, Name) else self.brackets(self(node))

    def brackets(self, text: str) -> str:
        return f"({text})"

    def name(self, name: str) -> str:
        return name

    def number(self, number: float) -> str:
        digits, power = format_number(number, FIGURES)
        return digits.replace("-", self.minus) + ("" if power is None else f"e{power}")

    def factor(self, node: Node) -> str:
        return self.held(node, Sum, Negative, Quotient)

    def product(self, factors: Iterable[Node]) -> str:
        first, *others = map(self.factor, factors)
        return first + "".join((self.times if x[0].isdigit() else " ") + x for x in others)

    def quotient(self, above: Node, below: Node) -> str:
        lower = self.held(below, Sum, Negative, Product, Quotient)
        return f"{self.held(above, Sum, Negative, Quotient)}/{lower}"

    def power(self, base: str, exponent: Node) -> str:
        return f"{base}^{self.base(exponent)}"

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def derivative(self, of: Node, by: str) -> str:
        d = "d" if by == "t" else "∂"
        if isinstance(of, Name):
            return f"{d}{self(of)}/{d}{self.name(by)}"
        return f"{d}/{d}{self.name(by)}({self(of)})"

    def determinant(self, rows: Grid) -> str:
        return f"det({self.matrix(rows)})"

    def matrix(self, rows: Grid) -> str:
        return "[" + "; ".join(", ".join(map(self, row)) for row in rows) + "]"


class _Text(Writer):
    minus, times, either = "−", " × ", "±"

    def name(self, name: str) -> str:
        stem, subscript, order = pieces(name)
        lowered = subscript.translate(_LOWERED) if subscript.isdigit() else f"_{subscript}"
        return GREEK.get(stem, stem) + (lowered if subscript else "") + ("", "′", "″")[order]

    def power(self, base: str, exponent: Node) -> str:
        written = self.base(exponent)
        return base + (written.translate(_RAISED) if written.isdigit() else f"^{written}")

    def call(self, function: str, argument: str) -> str:
        return super().call("√" if function == "sqrt" else function, argument)


class Latex(Writer):
    times, either = r" \times ", r"\pm"

    def brackets(self, text: str) -> str:
        return rf"\left({text}\right)" if r"\frac" in text else f"({text})"

    def name(self, name: str) -> str:
        stem, subscript, order = pieces(name)
        letter = f"\\{stem}" if stem in GREEK else stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
        letter = letter.replace(r"\phi", r"\varphi")
        dotted = rf"\{'d' * order}ot{{{letter}}}" if order else letter
        if len(subscript) > 1 and not subscript.isdigit():
            subscript = rf"\mathrm{{{subscript.replace('_', ',')}}}"
        return f"{dotted}_{{{subscript}}}" if subscript else dotted

    def number(self, number: float) -> str:
        digits, power = format_number(number, FIGURES)
        return digits if power is None else rf"{digits} \times 10^{{{power}}}"

    def factor(self, node: Node) -> str:
        # Without their brackets, ½ (½ m r²) would be two fractions side by side.
        is_scaled = isinstance(node, Product) and isinstance(node.factors[0], Quotient)
        return self.brackets(self(node)) if is_scaled else self.held(node, Sum, Negative)

    def quotient(self, above: Node, below: Node) -> str:
        return rf"\frac{{{self(above)}}}{{{self(below)}}}"

    def power(self, base: str, exponent: Node) -> str:
        return f"{base}^{{{self(exponent)}}}"

    def call(self, function: str, argument: str) -> str:
        if function == "sqrt":
            return rf"\sqrt{{{argument}}}"
        if function == "abs":
            return rf"\left|{argument}\right|"
        names = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "log10": "log_{10}"}
        return f"\\{names.get(function, function)}{self.brackets(argument)}"

    def derivative(self, of: Node, by: str) -> str:
        d = "d" if by == "t" else r"\partial "
        if isinstance(of, Name):
            return rf"\frac{{{d}{self(of)}}}{{{d}{self.name(by)}}}"
        return rf"\frac{{{d}}}{{{d}{self.name(by)}}}{self.brackets(self(of))}"

    def determinant(self, rows: Grid) -> str:
        return self.matrix(rows).replace("bmatrix", "vmatrix")

    def matrix(self, rows: Grid) -> str:
        lines = r" \\ ".join(" & ".join(map(self, row)) for row in rows)
        return rf"\begin{{bmatrix}} {lines} \end{{bmatrix}}"


as_typed, as_text, as_latex = Writer(), _Text(), Latex()
as_text_name = as_text.name


def numeral(value: float, figures: int = 4) -> Node:
    """A rounded number, with its sign as a node of its own."""
    size = Number(float(f"{abs(value):.{figures}g}"))
    return Negative(size) if math.copysign(1, value) < 0 and value else size
