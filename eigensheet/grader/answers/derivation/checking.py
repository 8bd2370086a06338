"""Go through a derivation in order, and find each line true, false, following or a note."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

from eigensheet.formulas.calculus import TooInvolved, substituted
from eigensheet.formulas.reading import ambiguity
from eigensheet.formulas.tree import (
    NO_VALUE,
    ZERO,
    Derivative,
    Name,
    Negative,
    Node,
    Point,
    Power,
    Quotient,
    Sum,
    is_zero,
    value_of,
)
from eigensheet.formulas.writing import as_text, as_text_name, numeral
from eigensheet.grader.answers.base import listed
from eigensheet.grader.answers.derivation import truth
from eigensheet.grader.answers.derivation.definitions import MAXIMA, Definitions
from eigensheet.grader.answers.derivation.faults import Fault, fault_in
from eigensheet.grader.answers.derivation.meanings import as_meant
from eigensheet.grader.answers.derivation.milestones import FALSE, FOLLOWS, NOTE, TRUE, Milestones
from eigensheet.grader.answers.derivation.own_system import OwnCase, Slips, nearest_case, own_cases
from eigensheet.grader.answers.derivation.reading import Line, Reading, Statement
from eigensheet.grader.answers.derivation.setting import (
    AMPLITUDE,
    FREQUENCY,
    LAGRANGIAN,
    Case,
    Milestone,
    Setting,
)
from eigensheet.grader.answers.derivation.truth import Claim, Signature, holds
from eigensheet.problems import Variant

MOST_SLIPS = 4  # that are carried forward
_WORST_FIRST = FALSE, FOLLOWS, TRUE, NOTE
_ENERGY_NAMES = {"T", "V", "U", "E", LAGRANGIAN, *MAXIMA}
_PRINCIPLE = "It is a principle, which holds for any system."
_ASSUMPTION = "It is taken as an assumption, or as one case."
_AMONG_WORDS = "The words round it may limit it. Put the statement on a line of its own."
_NO_STATEMENT = (
    "It needs a formula on each side of =. Words, numbers with units and values at one time "
    "are passed over."
)


@dataclass
class Findings:
    statuses: list[str] = field(default_factory=list)  # by line
    unchecked: dict[int, str] = field(default_factory=dict)  # why, by the line's number from 1
    passed_over: dict[int, str] = field(default_factory=dict)  # why other lines with = are notes
    fault: Fault | None = None  # of the first false line
    is_unfounded: bool = False  # all that it earns follows from lines far from the truth


class Checker:
    def __init__(
        self, reading: Reading, setting: Setting, variant: Variant, asked: Collection[str]
    ) -> None:
        self.setting, self.variant = setting, variant
        self.dimensions = dict(reading.dimensions)
        self.lines = reading.lines
        self.statements = [
            (number, as_meant(statement, setting, self.dimensions))
            for number, line in enumerate(reading.lines, 1)
            for statement in line.statements
        ]
        of_parts = variant.problem.declared.of_parts
        printed = {name for name, part in of_parts.items() if part in asked}
        standard = setting.symbolic.standard_symbols if setting.symbolic else set()
        self.names = Definitions([each for _, each in self.statements], setting, printed | standard)
        self.milestones = Milestones(setting, (of_parts.keys() - printed | standard) - {FREQUENCY})
        self._worked_symbols = (printed | standard) - {FREQUENCY}
        self.findings = Findings()
        self.slips: list[Slips] = []  # each with all those before it, the latest first
        self._own: dict[tuple[int, bool], list[OwnCase]] = {}
        self._following: list[Claim] = []
        self._entered: list[Case] = []  # the special cases that they have said they are in

    def check(self) -> Findings:
        found: dict[int, list[str]] = {}
        firm = set()  # the lines that hold by more than a condition, such as "at r = 1"
        for place, (number, statement) in enumerate(self.statements):
            earned = len(self.milestones.earned)
            try:
                statuses = [*self._statement(place, statement)]
            except (TooInvolved, RecursionError):
                self.findings.unchecked[number] = "It is too involved to check."
                continue
            found.setdefault(number, []).extend(statuses)
            has_earned = len(self.milestones.earned) > earned
            if TRUE in statuses and (has_earned or not statement.is_tentative):
                firm.add(number)
        for number, line in enumerate(self.lines, 1):
            status = min(found.get(number) or [NOTE], key=_WORST_FIRST.index)
            self._note_line(number, line, status, number in firm)
        self.milestones.finish()
        # With nothing right and no slip to point at, the lines may be those of any system.
        if self.milestones.earned and self.milestones.earned <= self.milestones.followed:
            self.findings.is_unfounded = not (self.findings.fault and self.findings.fault.name)
        return self.findings

    def _note_line(self, number: int, line: Line, status: str, is_firm: bool) -> None:
        findings = self.findings
        if line.shown.remark:
            findings.unchecked[number] = line.shown.remark
        if status == TRUE and number in findings.unchecked and not is_firm:
            status = NOTE
        findings.statuses.append(findings.statuses[-1] if line.is_continued else status)
        if status != NOTE or number in findings.unchecked:
            findings.passed_over.pop(number, None)
        elif line.statements or any("=" in text for text, _ in line.shown.pieces):
            why = _ASSUMPTION if line.statements else _NO_STATEMENT
            findings.passed_over.setdefault(number, why)

    def _doubt_about(self, statement: Statement) -> str | None:
        """A statement that fails as it is read, but holds when read another way, is not false."""

        def is_true(sides: Sequence[Node]) -> bool:
            has_any_datum = truth.has_any_datum(sides)
            return all(self._is_true(*pair, has_any_datum) for pair in self._pairs(sides))

        if not statement.other_readings or is_true(statement.sides):
            return None
        other = next(filter(is_true, statement.other_readings), None)
        if other is None:
            return None
        return ambiguity(" = ".join(map(as_text, x)) for x in (statement.sides, other))

    def _statement(self, place: int, statement: Statement) -> Iterator[str]:
        names, sides = self.names, statement.sides
        if len(sides) < 2:
            return
        subject = names.subject(statement)
        if not (subject or place in names.implicit) and (why := self._doubt_about(statement)):
            self.findings.unchecked[self.statements[place][0]] = why
            return
        if place in names.implicit:
            is_checkable = names.plain(Sum(sides)).names().isdisjoint(self.setting.unknowns)
            yield TRUE if is_checkable else NOTE
            sides = sides[1:]
        elif subject and len(others := tuple(x for x in sides if x != Name(subject))) < len(sides):
            if not others or (statement.is_tentative and subject not in names.formulas):
                sides = others
            elif names.places.get(subject) == place:
                yield TRUE
                self._take_under_another_name(others[0])
                sides = others
            elif not self._is_true(Name(subject), others[0]):
                # They may have taken the letter for something else.
                if not statement.is_tentative and subject not in others[0].names():
                    names.formulas[subject], names.places[subject] = others[0], place
                sides = others
        has_any_datum = truth.has_any_datum(sides) or Name("V_max") in sides
        for left, right in self._pairs(sides):
            yield self._pair(place, left, right, has_any_datum, statement.is_tentative)

    def _pairs(self, sides: Sequence[Node]) -> Iterator[tuple[Node, Node]]:
        """In T = a = b, both a and b are said of T. Otherwise each step is a claim of its own."""
        first = sides[0].base if sides and isinstance(sides[0], Power) else next(iter(sides), None)
        subjects = {*self.setting.quantities, *self.setting.unknowns, *MAXIMA}
        if isinstance(first, Name) and first.name in subjects:
            yield from ((sides[0], each) for each in sides[1:])
        else:
            yield from pairwise(sides)

    def _take_under_another_name(self, formula: Node) -> None:
        """A quantity under a name of their own, such as K for T, still gives its milestone."""
        setting, plain = self.setting, self.names.plain(formula)
        for subject, _ in (line for each in setting.milestones for line in each.lines):
            claim = Claim(subject, plain, subject == Name("V"))
            if isinstance(subject, Name) and holds(claim, setting.cases[0], setting):
                self.milestones.take(claim, setting.cases[0], TRUE, False)

    def _is_true(self, left: Node, right: Node, has_any_datum: bool = False) -> bool:
        claims = self._claims(self.names.plain(left), self.names.plain(right), has_any_datum)
        return all(any(holds(c, case, self.setting) for case in self.setting.cases) for c in claims)

    def _pair(
        self, place: int, left: Node, right: Node, has_any_datum: bool, is_tentative: bool
    ) -> str:
        typed, number = Sum((left, right)), self.statements[place][0]
        if self._is_principle(left, right):
            self.findings.passed_over[number] = _PRINCIPLE
            return NOTE
        plain = self.names.plain(left), self.names.plain(right)
        statuses = []
        for claim in self._claims(*plain, has_any_datum):
            if status := self._if_it_holds(claim, typed.names()):
                statuses.append(status)
            elif undefined := sorted(self.names.undefined(claim.residual)):
                which = listed(
                    [as_text_name(name.replace("omega_spin", "omega")) for name in undefined[:4]]
                )
                verb = "stand" if undefined[1:] else "stands"
                self.findings.unchecked[number] = f"No line says what {which} {verb} for."
            elif is_tentative or self._is_assumption(claim):
                if (
                    is_tentative
                    and Signature(claim, {}, self.setting).subjects
                    and not is_zero(right)
                ):
                    self.findings.unchecked[number] = _AMONG_WORDS
                elif is_tentative:
                    self.findings.passed_over.setdefault(number, _AMONG_WORDS)
            elif self.slips and isinstance(left, Name) and left.name in self._worked_symbols:
                self.names.formulas[left.name] = right  # such as k_eq, from their own energy
            else:
                statuses.append(FALSE)
                self._note_slip(claim)
                self.findings.fault = self.findings.fault or self._fault(
                    left, right, has_any_datum, number
                )
        return min(statuses or [NOTE], key=_WORST_FIRST.index)

    def _is_principle(self, left: Node, right: Node) -> bool:
        """Such as d/dt(T + V) = 0 or L = T − V, which say nothing of this system."""
        names = Sum((left, right)).names()
        others = {"D", "R", "F", "Q", "L", "q", "q'"} - {each.name for each in self.setting.symbols}
        has_energy = bool(self.setting.derivation.kinetic) and bool(names & _ENERGY_NAMES)
        is_zero_energy = isinstance(left, Name) and is_zero(right)
        return has_energy and names <= _ENERGY_NAMES | others and not is_zero_energy

    def _is_assumption(self, claim: Claim) -> bool:
        """Such as x = X sin ωt, x' = 0 or m = 5, which pick out one motion or one system."""
        setting, left = self.setting, claim.left
        state = {name + prime for name in setting.coordinates for prime in ("", "'")}
        if setting.is_moving and "t" in claim.names:
            return True
        if isinstance(left, Name) and left.name in state:
            return claim.right.names().isdisjoint({*state, *setting.accelerations})
        if setting.symbolic and setting.symbolic.is_damped and self._is_undamped(claim):
            return True
        is_datum = isinstance(left, Name) and any(
            e.is_free for e in setting.symbols if e.name == left.name
        )
        is_number = is_datum or not (claim.right.names() and left.names())
        return is_number and not claim.names & {*setting.quantities, *setting.unknowns, *state}

    def _is_undamped(self, claim: Claim) -> bool:
        """Once they have the whole equation, they may drop its damping to find ω_n."""
        setting = self.setting
        if not (setting.has_frequency and any(each.row == 0 for each in self.milestones.earned)):
            return False
        (name,), cases = setting.coordinates, [setting.cases[0], *self.own_cases()]

        def undamped(at: Point) -> Point:
            return {**at, f"{name}''": -(at[FREQUENCY] ** 2) * at[name]}

        return any(
            holds(claim, Case([*map(undamped, c.points)], c.meanings), setting) for c in cases
        )

    def _claims(self, left: Node, right: Node, has_any_datum: bool) -> Iterator[Claim]:
        """A greatest energy is a claim about the energy, and a total is one about each share."""
        setting = self.setting
        if isinstance(right, Name) and right.name in _ENERGY_NAMES - left.names():
            left, right = (right, left) if left.names().isdisjoint(_ENERGY_NAMES) else (left, right)
        if not setting.derivation.kinetic:
            yield Claim(left, right)
            return
        if setting.has_frequency and (maxima := Sum((left, right)).names() & MAXIMA.keys()):
            (name,), is_kinetic = setting.coordinates, "T_max" in maxima
            amplitude = Quotient(Name(f"{name}'"), Name(FREQUENCY)) if is_kinetic else Name(name)
            meanings = {each: Name(MAXIMA[each]) for each in maxima} | {AMPLITUDE: amplitude}
            yield Claim(substituted(left, meanings), substituted(right, meanings), not is_kinetic)
            return
        total = Signature(Claim(left, ZERO), {}, setting)
        if total.names == {"the_T", "the_V"} and not total.has_rate:
            whole = setting.resolved(right, {})
            if right.names().isdisjoint(_ENERGY_NAMES) and whole.names().isdisjoint(
                setting.unknowns
            ):
                still = substituted(whole, {f"{name}'": ZERO for name in setting.coordinates})
                for name, share in (("T", Sum((whole, Negative(still)))), ("V", still)):
                    weight = value_of(total.tree, {"the_T": name == "T", "the_V": name == "V"})
                    yield Claim(
                        Name(name), Quotient(share, numeral(weight or 1.0, 12)), name == "V"
                    )
                return
        yield Claim(left, right, has_any_datum)

    def _if_it_holds(self, claim: Claim, typed: set[str]) -> str | None:
        setting = self.setting
        true = [case for case in setting.cases if self._holds_in(case, claim, typed)]
        own = None
        if self.slips and (not true or setting.derivation.is_printed):
            # A true result after a slip is honest only if it follows from all that did.
            others = self._following if true else []
            cases = (each for each in self.own_cases() if each.has_facts or not true)
            fitting = (each for each in cases if self._holds_in(each, claim, typed))
            own = next((c for c in fitting if all(holds(e, c, setting) for e in others)), None)
            self._following += [claim] if own and not true else []
        if true and setting.cases[0] not in true:
            self._entered += true
        for case in true or ([own] if own else []):
            where = Case(
                case.points,
                {k: v for k, v in case.meanings.items() if k in setting.cases[0].meanings},
            )
            self.milestones.take(claim, where, TRUE if true else FOLLOWS, own is not None)
        if true or own:
            return TRUE if true else FOLLOWS
        if any(
            holds(claim, case, setting, may_neglect=True)
            for case in setting.cases
            if setting.is_small
        ):
            return TRUE
        if self._may_be_in_numbers(claim):
            on_sheet = partial(self._holds_in, claim=claim, typed=typed, tolerance=truth.IN_NUMBERS)
            if any(map(on_sheet, self._on_sheet)):
                return TRUE
            if any(map(on_sheet, self.own_cases(on_sheet=True))):
                return FOLLOWS
        return None

    def _holds_in(
        self, case: Case, claim: Claim, typed: set[str], tolerance: float | None = None
    ) -> bool:
        """Where ω is zero, ω² times anything is too. That counts only once they have said so."""
        if len(self.setting.cases) > 1 and len(typed) > 1:
            zeros = truth.vanishes_in(case, typed, self.setting)
            if zeros and zeros != typed and not (self._entered and case in self._entered):
                return False
        return holds(claim, case, self.setting, tolerance=tolerance)

    def _may_be_in_numbers(self, claim: Claim) -> bool:
        """A slip in symbols must not pass because some length on the sheet happens to be 1 m."""
        symbols = [each.name for each in self.setting.symbols if each.is_free]
        if claim.has_decimals or claim.names.isdisjoint(symbols):
            return True
        values = [case.points[0][name] for case in self._on_sheet[:1] for name in symbols]
        numerals = [each for each in claim.numerals if each > 4]
        return any(x > 64 or any(math.isclose(x, y) for y in values) for x in numerals)

    @cached_property
    def _on_sheet(self) -> list[Case]:
        with suppress(*NO_VALUE):
            return self.setting.on_sheet(self.variant)
        return []

    def own_cases(self, on_sheet: bool = False) -> Iterator[OwnCase]:
        for slips in self.slips:
            if (name := (id(slips), on_sheet)) not in self._own:
                cases = self._on_sheet if on_sheet else self.setting.cases
                self._own[name] = [*own_cases(slips, cases, self.setting)]
            yield from self._own[name]

    def _note_slip(self, claim: Claim) -> None:
        case = nearest_case(claim, self.setting)
        if not (claim.right.names() or is_zero(claim.right)):
            return  # a number, which no milestone asks for
        milestone = self.milestones.take(claim, case, FALSE, False)
        if len(self.slips) >= 2 * MOST_SLIPS - 1:
            return
        fresh = self._slips_from(claim, case, milestone)
        if last := next(iter(self.slips), None):
            meanings = {**last.meanings, **fresh.meanings}
            self.slips.insert(0, fresh)
            fresh = Slips(meanings, last.relations + fresh.relations, last.spoilt + fresh.spoilt)
        self.slips.insert(0, fresh)

    def _slips_from(self, claim: Claim, case: Case, milestone: Milestone | None) -> Slips:
        setting, left = self.setting, claim.left
        signature = Signature(claim, case.meanings, setting)
        spoilt = (milestone,) if milestone else ()
        is_rate = isinstance(left, Derivative) and signature.has_rate
        if is_rate or signature.subjects.isdisjoint(setting.unknowns):
            left = substituted(left, {"U": Name("V")})
            return Slips({left: claim.right, claim.left: claim.right}, spoilt=spoilt)
        cases = [case] if signature.is_solved() else setting.cases
        relations = (setting.resolved(claim.residual, each.meanings) for each in cases)
        return Slips(relations=tuple(dict.fromkeys(relations)), spoilt=spoilt)

    def _fault(self, left: Node, right: Node, has_any_datum: bool, number: int) -> Fault:
        is_true = partial(self._is_true, has_any_datum=has_any_datum)
        fault = fault_in(left, right, is_true, self.setting)
        places = self.names.lines_behind(Sum((left, right)))
        behind = sorted({self.statements[place][0] for place in places} - {number})
        if not behind:
            return fault
        lines = f"line{'s' * (len(behind) > 1)} {listed([*map(str, behind)])}"
        advice = f"check what you defined in {lines}"
        return fault._replace(
            feedback=f"{fault.feedback}, or {advice}" if fault.feedback else advice
        )
