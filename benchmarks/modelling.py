"""How modelling parts are marked: python benchmarks/modelling.py [--answers N]

Right answers are rearranged and respelt at random. Wrong ones have one term changed first.
"""

import argparse
import re
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

import eigensheet
from eigensheet import Status, Variant
from eigensheet.formulas import tree
from eigensheet.formulas.tree import Name, Negative, Node, Number, Power, Product, Quotient, Sum
from eigensheet.formulas.writing import as_latex, as_text, as_typed, numeral
from eigensheet.problems.modelling import keys

CHANGES = ("sign", "factor", "symbol", "dropped")
DERIVATIVES = (
    (r"\1''", r"\1'"),
    (r"\1’’", r"\1’"),
    (r"\1_ddot", r"\1_dot"),
    (r"d^2\1/dt^2", r"d\1/dt"),
    (r"\\ddot{\1}", r"\\dot{\1}"),
)


@dataclass
class Student:
    """Writes one answer, right or with one change."""

    chance: Random
    symbols: list[str]
    change: str | None = None

    def changed(self, terms: list[Node]) -> list[Node]:
        if self.change is None:
            return terms
        place = self.chance.choice([i for i, term in enumerate(terms) if not tree.is_zero(term)])
        term = terms[place]
        held = [n for n in term.walk() if isinstance(n, Name) and n.name in self.symbols]
        if self.change == "symbol" and held and len(self.symbols) > 1:
            old = self.chance.choice(held)
            other = self.chance.choice([name for name in self.symbols if name != old.name])
            new = term.replacing(old, Name(other))
        elif self.change == "sign":
            new = tree.negated(term)
        else:
            new = tree.ZERO if self.change == "dropped" else tree.multiplied([Number(2.0), term])
        return [*terms[:place], new, *terms[place + 1 :]]

    def shuffled(self, node: Node) -> Node:
        children = [self.shuffled(child) for child in node.children]
        if isinstance(node, Sum | Product):
            self.chance.shuffle(children)
        return node.with_children(children)

    def scaled(self, node: Node) -> Node:
        symbol = Name(self.chance.choice(self.symbols))
        return self.chance.choice(
            [node, node, tree.negated(node), Quotient(node, symbol), Product((Number(3.0), node))]
        )

    def writer(self):  # type: ignore[no-untyped-def]
        return self.chance.choice([as_typed, as_typed, as_text, as_latex])

    def sides(self, terms: list[Node]) -> str:
        """Some terms are taken across the = sign."""
        left, right = [], []
        for term in terms:
            is_moved = self.chance.random() < 0.3
            (right if is_moved else left).append(tree.negated(term) if is_moved else term)
        state, write = self.chance.getstate(), self.writer()
        written = []
        for side in (left, right):
            self.chance.setstate(state)  # both sides take the same scale
            written.append(write(self.shuffled(self.scaled(tree.added(side)))))
        return " = ".join(written)

    def equation(self, key: keys.EquationKey) -> str:
        symbolic, chance = key.model.symbolic, self.chance
        rows = [key.row]
        if symbolic.size > 1 and chance.random() < 0.2:
            rows.append((key.row + 1) % symbolic.size)
        terms: list[Node] = []
        for row in rows:
            # Equations are added only once their dimensions agree.
            inertia = symbolic.matrices["mass"][row][row]
            lever = symbolic.matrices["mass"][row][rows[0]]
            is_alike = symbolic.entry_unit("mass", row, row) == symbolic.entry_unit(
                "mass", rows[0], rows[0]
            )
            if row != rows[0] and not is_alike and tree.is_zero(lever):
                continue
            for name, coefficient in symbolic.forms[row].items():
                for each in tree.terms_of(coefficient):
                    term = tree.multiplied([each, Name(name) if name else tree.ONE])
                    if not is_alike:
                        term = Quotient(tree.multiplied([tree.negated(lever), term]), inertia)
                    terms.append(term)
        terms = self.changed(terms)
        if self.change is None and len(rows) == 1 and chance.random() < 0.25:
            terms = [self.in_numbers(term, key.model.at) for term in terms]
            return " + ".join(f"({as_typed(term)})" for term in terms) + " = 0"
        text, (second, first) = self.sides(terms), chance.choice(DERIVATIVES)
        return re.sub(r"([a-z]+\d?)'(?!')", first, re.sub(r"([a-z]+\d?)''", second, text))

    def in_numbers(self, node: Node, at: tree.Point) -> Node:
        """With the sheet's numbers, to four figures, for most of the symbols."""
        if isinstance(node, Name) and node.name in at and self.chance.random() < 0.8:
            return numeral(at[node.name])
        return node.with_children([self.in_numbers(child, at) for child in node.children])

    def grid(self, grid: tree.Grid) -> tree.Grid:
        places = [
            (i, j) for i, row in enumerate(grid) for j, x in enumerate(row) if not tree.is_zero(x)
        ]
        i, j = self.chance.choice(places)
        rows = [list(row) for row in grid]
        rows[i][j] = tree.added(self.changed(list(tree.terms_of(grid[i][j]))))
        return tuple(tuple(map(self.shuffled, row)) for row in rows)

    def matrix(self, key: keys.MatrixKey) -> str:
        grid = self.grid(key.grid)
        if self.change is None and self.chance.random() < 0.3:
            grid = tuple(tuple(numeral(x.value(key.model.at), 3) for x in row) for row in grid)
        if self.chance.random() < 0.3:
            return "np.array([" + ", ".join(as_typed.matrix((row,)) for row in grid) + "])"
        return str(self.writer().matrix(grid))

    def frequency_equation(self, key: keys.FrequencyEquationKey) -> str:
        symbolic = key.model.symbolic
        determinant = tree.Determinant(self.grid(symbolic.determinant(symbolic.matrices).rows))
        if self.change is None and self.chance.random() < 0.3:
            return key.in_numbers
        if symbolic.size > 2 or self.chance.random() < 0.5:
            write = as_typed if symbolic.size > 2 else self.writer()
            return f"{write(determinant)} = 0"
        return self.sides(list(tree.terms_of(determinant.expanded())))

    def formula(self, key: keys.FormulaKey) -> str:
        node = key.form.tree
        sums = [each for each in node.walk() if isinstance(each, Sum)]
        if sums:
            old = self.chance.choice(sums)
            node = node.replacing(old, tree.added(self.changed(list(old.terms))))
        elif self.change:
            node = replace(self, change=self.change.replace("dropped", "factor")).changed([node])[0]
        if isinstance(node, tree.Call) and node.function == "sqrt" and self.chance.random() < 0.4:
            node = Power(node.argument, Number(0.5))
        if isinstance(node, Quotient) and self.chance.random() < 0.4:
            node = Quotient(Negative(node.above), Negative(node.below))
        return self.chance.choice(["", "y = "]) + str(self.writer()(self.shuffled(node)))

    def mode(self, key: keys.ModeKey) -> str:
        scale = self.chance.choice([1, -1, 2, 0.37, -12])
        entries = [numeral(scale * x) for x in key.vector]
        # An entry within the printed margin of zero has no sign or size to change.
        margins = key.margins(key.vector, key.tolerance)
        clear = [i for i, x in enumerate(key.vector) if abs(x) > 2 * margins[i]]
        if self.change and len(clear) > 1:
            place = self.chance.choice(clear)
            (entries[place],) = self.changed([entries[place]])
        elif self.change:
            return ""
        opening, gap, closing = self.chance.choice(
            [("[", ", ", "]"), ("(", "; ", ")"), ("", " : ", "")]
        )
        return opening + gap.join(map(as_typed, entries)) + closing


def modelled(draws: int) -> list[tuple[Variant, str]]:
    """Every modelling part of the bank, in some draws, with every other one in US units."""
    problems = [
        each.with_modelling() for each in eigensheet.list_problems() if each.modelling_parts
    ]
    variants = [p.draw(n, units=("SI", "US")[n % 2]) for p in problems for n in range(draws)]
    return [(each, name) for each in variants for name, part in each.parts.items() if part.key]


def answers(
    parts: list[tuple[Variant, str]], count: int, is_changed: bool
) -> Iterator[tuple[Variant, str, str]]:
    chance = Random(int(is_changed))
    while count:
        variant, name = chance.choice(parts)
        key = variant.parts[name].key
        space = key.form.space if isinstance(key, keys.FormulaKey) else key.model.symbolic.space
        student = Student(chance, list(space.base), chance.choice(CHANGES) if is_changed else None)
        if text := getattr(student, key.kind.replace("frequency_formula", "formula"))(key):
            count -= 1
            yield variant, name, text


def marked(typed: list[tuple[Variant, str, str]]) -> tuple[list[eigensheet.Mark], float]:
    """The marks, and the mean time for one in microseconds."""
    start = time.process_time()
    marks = [each.grade({name: text}, points={name: 1}).parts[name] for each, name, text in typed]
    return marks, 1e6 * (time.process_time() - start) / len(marks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--answers", type=int, default=10_000)
    count, parts = parser.parse_args().answers, modelled(draws=8)
    print(f"{len(parts):,} parts of {len({each.problem.id for each, _ in parts})} problems")
    for is_changed in (False, True):
        typed = list(answers(parts, count, is_changed))
        marks, _ = marked(typed)
        statuses = Counter(str(mark.status) for mark in marks)
        named = sum(mark.mistake not in (None, "dimensions") for mark in marks)
        print(
            f"One term changed: {named / count:.1%} named" if is_changed else "Rearranged:",
            dict(statuses),
        )
        wanted = Status.WRONG if is_changed else Status.CORRECT
        for (variant, name, text), mark in zip(typed, marks, strict=True):
            if mark.status is not wanted:
                print(f"  {variant.problem.id} {name}: {text}  {mark.status}: {mark.feedback}")
    chance = Random(2)
    numbers = [(v, n) for v, _ in parts for n in v.tolerances if v.answers[n]]
    for is_changed in (False, True):
        typed = [
            (v, n, f"{v.parts[n].unit.from_si(v.answers[n]) * (1.37 if is_changed else 1):.4g}")
            for v, n in chance.choices(numbers, k=count // 5)
        ]
        number = marked(typed)[1]
        print(f"{'Wrong' if is_changed else 'Right'} number: {number:.0f} µs")
        for kind in ("formula", "equation", "matrix", "frequency_equation", "mode"):
            alike = [
                (v, n)
                for v, n in parts
                if v.parts[n].key.kind.replace("frequency_formula", "formula") == kind
            ]
            each = marked(list(answers(alike, count // 10, is_changed)))[1]
            print(f"  {kind}: {each:.0f} µs, {each / number:.1f} times")


if __name__ == "__main__":
    main()
