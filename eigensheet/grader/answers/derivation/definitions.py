"""The names that a student brings in, and what each stands for."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from eigensheet.formulas.algebra import CONSTANT, linear_form
from eigensheet.formulas.calculus import TooInvolved, limited
from eigensheet.formulas.tree import Derivative, Name, Negative, Node, Number, Power, Quotient, Sum
from eigensheet.grader.answers.derivation.reading import Statement
from eigensheet.grader.answers.derivation.setting import AMPLITUDE, Setting, in_time

MAXIMA = {"T_max": "T", "V_max": "V", "U_max": "V"}


class Definitions:
    """A name may be used before the line that defines it, as in "T = ½ I ω², where ω = …"."""

    def __init__(self, statements: Sequence[Statement], setting: Setting, asked: Collection[str]):
        """`asked` are the symbols of other parts that are on the sheet."""
        self.setting = setting
        symbols = {each.name: each for each in setting.symbols}
        # A student cannot be held to a meaning that the sheet does not print.
        unprinted = {name for name, each in symbols.items() if not each.is_free} - {*asked, "g"}
        self._known = {*setting.dimensions, *MAXIMA} - setting.usual.keys()
        self._known = self._known - unprinted | {*setting.unknowns, "g"}
        self._known -= {name + primes for name in setting.usual for primes in ("'", "''")}
        self.formulas: dict[str, Node] = {}
        self.places: dict[str, int] = {}  # of the statement that defines each
        self.implicit: set[int] = set()
        if "L" not in symbols and "l" in symbols:
            self.formulas["L"] = Name("l")
        # "It stretches by s = 2x" defines s too, unless a plainer line does.
        in_turn = sorted(enumerate(statements), key=lambda each: each[1].is_tentative)
        for place, statement in in_turn:
            if (name := self.subject(statement)) and name not in self.places:
                sides = [side for side in statement.sides if side != Name(name)]
                is_doubtful = statement.is_tentative and name in setting.dimensions
                if sides and name not in sides[0].names() and not is_doubtful:
                    self.formulas[name], self.places[name] = sides[0], place
        # What is constant comes first, so that a slip in an equation cannot define δ.
        for may_move in (False, True):
            for place, statement in in_turn:
                if place not in self.places.values() and statement.sides[1:]:
                    with suppress(ValueError):
                        self._define_implicitly(place, statement, may_move > statement.is_tentative)

    def subject(self, statement: Statement) -> str | None:
        """The name of theirs that stands alone at one end, if one does."""
        first, last = statement.sides[0], statement.sides[-1]
        if isinstance(first, Name) and first.name not in self._known:
            return first.name
        is_new = isinstance(last, Name) and last.name not in self.setting.dimensions
        return (
            last.name if is_new and isinstance(last, Name) and not isinstance(first, Name) else None
        )

    def _define_implicitly(self, place: int, statement: Statement, may_move: bool) -> None:
        """Take a line such as kδ = mg or x = rθ to define the one name in it that is new."""
        whole = Sum((statement.sides[0], Negative(statement.sides[1])))
        plain = self.plain(whole)
        names = plain.names()
        if any(isinstance(each, Derivative) and each.by != "t" for each in plain.walk()):
            return
        is_moving = any(name.rstrip("'") in self.setting.varying for name in names)
        others = self.setting.unknowns.keys() - self.setting.accelerations
        if is_moving > may_move or names & {*self.setting.quantities, *others, *MAXIMA}:
            return
        new = self.undefined(plain)
        if len(new) == 1 and statement.sides[0] == Power(Name(name := min(new)), Number(2.0)):
            if name not in self.plain(statement.sides[1]).names():  # as a speed is given
                self.formulas[name] = Power(statement.sides[1], Number(0.5))
                self.places[name] = place
                self.implicit.add(place)
            return
        if not new:  # then it may give a usual name another meaning
            new = {n for n in whole.names() if n in self.setting.usual and n not in self.formulas}
            if is_moving or "t" in names:
                return
            plain = self.plain(whole, keeping=new)
        if len(new) == 1 and (form := linear_form(plain, new)).keys() == {*new, CONSTANT}:
            (name,) = new
            if not (
                is_moving
                and any(each.rstrip("'") in self.setting.varying for each in form[name].names())
            ):
                self.formulas[name] = Negative(Quotient(form[CONSTANT], form[name]))
                self.places[name] = place
                self.implicit.add(place)

    def plain(self, node: Node, keeping: Collection[str] = ()) -> Node:
        """The same in the problem's own names, but for those that nothing defines."""

        def replaced(each: Node, waiting: frozenset[str]) -> Node:
            if not isinstance(each, Name):
                return each.with_children([replaced(child, waiting) for child in each.children])
            for order in range(each.name.count("'") + 1):
                stem = each.name[: len(each.name) - order]
                formula = self.formulas.get(stem) or self.setting.usual.get(stem)
                if formula and stem not in waiting:
                    if stem not in done or waiting - {*keeping}:
                        budget[0] -= 1
                        if budget[0] < 0:
                            raise TooInvolved
                        done[stem] = limited(replaced(formula, waiting | {stem}))
                    return in_time(done[stem], order)
            return each

        done: dict[str, Node] = {}
        budget = [200]
        return limited(replaced(node, frozenset(keeping)))

    def undefined(self, plain: Node) -> set[str]:
        known = self.setting.dimensions
        return {name for name in plain.names() if name not in known and name != AMPLITUDE} - {
            *MAXIMA
        }

    def lines_behind(self, node: Node) -> set[int]:
        """The places of the statements that define the names in a formula."""
        return {
            self.places[n]
            for each in node.names()
            for n in {each, each.rstrip("'")}
            if n in self.places
        }
