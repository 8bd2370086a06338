"""A response is right if it is the key in any form, or samples of it."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import cast

from eigensheet.errors import AnswerError
from eigensheet.figures import Figure
from eigensheet.formulas.exponentials import NoExpansion
from eigensheet.formulas.reading import ambiguity
from eigensheet.formulas.tree import NO_VALUE, Call, Node, terms_of, value_of
from eigensheet.formulas.writing import as_latex, as_text, as_text_name, as_typed
from eigensheet.grader.answers import base
from eigensheet.grader.answers.base import AnswerType, Attempt, Entry, Form, Input, Shown, Verdict
from eigensheet.grader.answers.function import plots, samples
from eigensheet.grader.answers.function.faults import Fault, fault_in
from eigensheet.grader.answers.function.matching import NotReal, Target, terms_in
from eigensheet.grader.answers.function.own_responses import from_own_equation
from eigensheet.grader.answers.function.reading import Formula, formula_readings
from eigensheet.grader.answers.function.samples import Samples
from eigensheet.grader.marks import Policy, Status
from eigensheet.problems.graph import NO_SOLUTION, Values
from eigensheet.problems.modelling.symbols import on_sheet
from eigensheet.problems.optional.keys import FunctionKey, formula_of
from eigensheet.problems.parts import Part
from eigensheet.problems.seeded_random import pick
from eigensheet.problems.tolerance import FIGURES, when_rounded
from eigensheet.solver.responses import Response, Term
from eigensheet.units import format_quantity

NEAR_MISS = 1.5  # tolerances
_IMAGINARY = {"i": 1j, "j": 1j}
_USUAL = "omega_n", "omega_d", "zeta", "omega1", "omega2"
_HINTS = (
    "The motion is a steady part, if a load keeps one up, plus a free motion of the system. The "
    "roots of the characteristic equation give the form of the free motion.",
    "Find the constants last, from the displacement and the velocity of the whole motion at its "
    "start. Differentiate every factor, the exponential included.",
    "Check your formula by putting in the starting time, in it and in its derivative.",
)


class Function(AnswerType):
    is_rounded, sections = True, ("Model", "Derivation")

    @property
    def key(self) -> FunctionKey:
        return cast(FunctionKey, self.part.key)

    @property
    def input(self) -> Input:
        return Input(Form.LINES, 2, samples.LONGEST)

    @cached_property
    def window(self) -> tuple[float, float]:
        return samples.window_of(self.key.response)

    @property
    def listed(self) -> list[str]:
        """The symbols that the sheet offers: its data, and those that every student knows."""
        upstream, at = self.variant.values.graph.upstream, self._on_sheet()
        return [
            each.name
            for each in self.key.symbols
            if each.is_free or not upstream[each.source] or (each.name in _USUAL and at[each.name])
        ]

    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        typed = str(answer)
        if len(typed) > samples.LONGEST:
            raise AnswerError(f"This is longer than {samples.LONGEST:,} characters.")
        if table := samples.read_samples(typed, self.key.unit):
            samples.check_cover(table, self.window)
            return Entry(typed, (table,))
        found = formula_readings(typed, self.key, self.listed, policy.decimal_mark)
        for name, part in self._own_answers(found[0]).items():
            if part not in asked:
                raise AnswerError(f"{as_text_name(name)} is not a symbol here. Write its value.")
        if len(found) > 1 and not policy.benefit_of_doubt:
            raise AnswerError(ambiguity(as_text(each.tree) for each in found[:2]))
        return Entry(typed, tuple(found))

    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        judged = ((self._judge(each, attempt), each) for each in entry.readings)
        verdict, reading = min(judged, key=lambda each: [*Status].index(each[0].status))
        shown, doubt = self._written(reading), verdict.doubt
        if len(entry.readings) > 1:
            doubt = f"has more than one reading; marked as {shown} ({verdict.status})"
        return replace(verdict, value=shown, read_as=shown, doubt=doubt)

    def _judge(self, reading: Formula | Samples, attempt: Attempt) -> Verdict:
        tolerance = attempt.tolerances.get(self.part.name) or self.key.tolerance
        if isinstance(reading, Samples):
            return self._by_samples(samples.inside(reading, self.window), tolerance, attempt)
        at = self._on_sheet()
        units = {each.name: each.unit for each in self.key.symbols}
        for name, part in self._own_answers(reading).items():
            if not (given := attempt.entries[part].readings):
                feedback = f"{as_text_name(name)} stands for your own answer to another part, "
                return Verdict(Status.WRONG, 0.0, f"{feedback}which you have not given.")
            at[name] = units[name].from_si(given[0])
        try:
            terms = terms_in(reading.tree, _IMAGINARY | at, reading.scale)
        except NoExpansion:
            points = self._points(reading, at)[::6]
            verdict = self._by_samples(points, tolerance, attempt)
            doubt = "is no sum of exponentials and sinusoids, and was marked by samples of it"
            return replace(verdict, doubt=doubt) if verdict.share else verdict
        except NotReal:
            return Verdict(Status.WRONG, 0.0, "This is complex, and a displacement is real.")
        except NO_VALUE:
            return Verdict(Status.WRONG, 0.0, "This has no value: it divides by zero, or the like.")
        verdict = self._by_terms(terms, tolerance, attempt)
        if verdict.status is Status.WRONG and _has_degrees(reading.tree):
            advice = "An angle is taken in radians unless you write ° after it."
            return replace(verdict, feedback=f"{verdict.feedback} {advice}")
        return verdict

    def _by_terms(self, terms: list[Term], tolerance: float, attempt: Attempt) -> Verdict:
        for status, response, working in self._candidates(attempt):
            if self._target(response, working, tolerance).matches(terms):
                if status is not Status.CORRECT:
                    self._carry(terms, attempt)
                return self._earned(status, attempt)
        self._carry(terms, attempt)
        true = self.key.response, self.variant.values
        name, feedback, is_slip = fault_in(terms, self._target(*true, tolerance), self.key.letter)
        is_near = self._target(*true, NEAR_MISS * tolerance).matches(terms)
        share, doubt = attempt.policy.mistake_credit * is_slip, base.NEARLY if is_near else None
        return Verdict(Status.WRONG, share, feedback, mistake=name, doubt=doubt)

    def _by_samples(self, points: plots.Points, tolerance: float, attempt: Attempt) -> Verdict:
        if len(points) < samples.FEWEST:
            return Verdict(Status.WRONG, 0.0, "This has no value for much of the time.")
        for status, response, _ in self._candidates(attempt):
            with suppress(*NO_SOLUTION):
                if samples.misfit(list(points), response, tolerance) <= 1:
                    return self._earned(status, attempt)
        true = self.key.response
        is_near = samples.misfit(list(points), true, NEAR_MISS * tolerance) <= 1
        fault, doubt = self._departure(points, tolerance), base.NEARLY if is_near else None
        return Verdict(Status.WRONG, 0.0, fault.feedback, mistake=fault.name, doubt=doubt)

    def _departure(self, points: plots.Points, tolerance: float) -> Fault:
        """Say where samples leave the true curve, and not which way."""
        true = self.key.response
        margin = 2 * tolerance * max(abs(true.displacement(t)) for t, _ in points)
        time = next((t for t, x in points if abs(x - true.displacement(t)) > margin), points[-1][0])
        if time == points[0][0]:
            return Fault("initial_displacement", "This does not start where the motion does.")
        feedback = (
            f"This leaves the true motion at about t = {time:.2g} s. Check the equation and the "
            "initial velocity, and that the time step is short enough."
        )
        return Fault(None, feedback)

    def _candidates(self, attempt: Attempt) -> Iterator[tuple[Status, Response, Values]]:
        """The key, and then what follows from their own answers, each with its working."""
        values, own = self.variant.values, attempt.own
        yield Status.CORRECT, self.key.response, values
        attempt.model.pass_on()
        workings = [(Status.CORRECT, own.from_right_answers())] if own.right else []
        workings += [(Status.FOLLOW_THROUGH, each) for each in own.workings(self.part)]
        for status, working in workings:
            with suppress(*NO_SOLUTION):
                yield status, self.part.of(working), working
        for response in from_own_equation(self.key.response, attempt.model):
            yield Status.FOLLOW_THROUGH, response, values

    def _target(self, response: Response, working: Values, tolerance: float) -> Target:
        is_of_working = response == self.part.of(working)
        rounded = when_rounded(self.variant, working, self.part) if is_of_working else ()
        return Target(response, rounded, tolerance)

    def _earned(self, status: Status, attempt: Attempt) -> Verdict:
        if status is Status.CORRECT:
            return Verdict(status, 1.0, "Correct.")
        return Verdict(status, attempt.policy.follow_through, base.FOLLOWS)

    def _carry(self, terms: list[Term], attempt: Attempt) -> None:
        """A later stage of the motion may start from where theirs ends."""
        if self.part.index is None and any(term.root for term in terms):
            own = replace(self.key.response, terms=tuple(terms))
            attempt.own.slips.append({self.part.step: own})

    def show(self, entry: Entry, policy: Policy) -> Shown:
        (reading,) = entry.readings
        at, rough = self._on_sheet(), []
        if isinstance(reading, Formula):
            # The true value of ω_n, say, could be read off the plot, and may be asked for.
            upstream = self.variant.values.graph.upstream
            worked = {each.name for each in self.key.symbols if upstream[each.source]}
            rough = sorted(worked & reading.tree.names())
            at |= {name: _roughly(name, at[name]) for name in rough}
        figure = self._plot(self._points(reading, at))
        text = f"Read as {self._written(reading)}"
        if isinstance(reading, Samples):
            return Shown(text, figure=figure)
        names = base.listed([*map(as_text_name, rough)]) if rough else ""
        caption = f"The plot takes rough values for {names}." if rough else ""
        latex = as_latex(reading.tree)
        latex = (
            rf"{as_latex.brackets(latex)}\ \text{{{u}}}" if (u := self._unit(reading)) else latex
        )
        return Shown(text, latex, figure=figure, caption=caption)

    def figure(self, entry: Entry) -> Figure:
        own = self._points(entry.readings[0], self._on_sheet())
        return self._plot(own, plots.sampled(self.key.response.displacement, self.window))

    def hints(self, asked: Sequence[Part], opening: base.Opening) -> Sequence[str]:
        return _HINTS

    def terms(self, tolerance: float | None) -> str:
        return f"a function of t, in {self.key.unit.text}"

    def by_hand(self, working: Values, chance: Random) -> str:
        return as_typed(formula_of(self.part.of(working), self.key.unit, FIGURES))

    def key_typeset(self) -> str:
        key = self.key
        return rf"$\displaystyle {as_latex.name(key.letter)} = {key.latex}$ (in {key.unit.text})"

    def prompt(self) -> str:
        return f"The response ${as_latex.name(self.key.letter)}(t)$."

    def typing_tips(self) -> Sequence[str]:
        return ["`0.5 exp(-2t) sin(7t - 0.3)` for a function"]

    def what_to_use(self) -> str:
        symbols = base.listed([f"${as_latex.name(name)}$" for name in self.listed])
        return (
            f"In a function you may use {symbols}, or your numbers in "
            f"{base.base_units(self.variant)}, unless you write a unit after it."
        )

    def afterword(self) -> str:
        start, end = self.window
        return (
            f"In place of a formula you may give {samples.FEWEST} or more samples from "
            f"$t = {start:.4g}$ to ${end:.4g}$ s, with a time and a value on each line."
        )

    def _on_sheet(self) -> dict[str, float]:
        return on_sheet(self.key.symbols, self.variant.values)

    def _own_answers(self, reading: Formula) -> dict[str, str]:
        """The part for which each of these symbols stands."""
        parts, used = self.variant.parts.values(), reading.tree.names()
        return {
            each.name: part.name
            for each in self.key.symbols
            if each.name in used and each.source in self.key.of_parts.values()
            for part in parts
            if (part.step, part.index) == (each.source, each.index)
        }

    def _points(self, reading: Formula | Samples, at: Mapping[str, float]) -> plots.Points:
        if isinstance(reading, Samples):
            return samples.inside(reading, self.window)
        with suppress(*NO_VALUE):
            terms = terms_in(reading.tree, _IMAGINARY | dict(at), reading.scale)
            return plots.sampled(Response(tuple(terms)).displacement, self.window)
        known = dict.fromkeys(_IMAGINARY, math.nan) | dict(at)
        return plots.sampled(
            lambda t: reading.scale * value_of(reading.tree, known | {"t": t}), self.window
        )

    def _plot(self, own: plots.Points, true: plots.Points = ()) -> Figure:
        printed = self.variant.unit_of(self.part.step)
        return plots.plot(self.key.letter, printed, self.window, own, true)

    def _unit(self, reading: Formula) -> str:
        """What the formula's own unit comes to, unless that is the base unit."""
        is_base = math.isclose(reading.scale, self.key.unit.factor)
        return "" if is_base else f"× {format_quantity(reading.scale, self.key.unit, None)}"

    def _written(self, reading: Formula | Samples) -> str:
        if isinstance(reading, Formula):
            unit = self._unit(reading)
            return f"({as_text(reading.tree)}) {unit}" if unit else as_text(reading.tree)
        first, last = reading.points[0][0], reading.points[-1][0]
        return f"{len(reading.points)} samples from t = {first:.4g} s to {last:.4g} s"


def _has_degrees(tree: Node) -> bool:
    waves = (
        each for each in tree.walk() if isinstance(each, Call) and each.function in ("sin", "cos")
    )
    phases = (term for each in waves for term in terms_of(each.argument) if not term.names())
    return any(abs(value_of(each, {})) > math.tau for each in phases)


def _roughly(name: str, value: float) -> float:
    error = 0.04 + pick(60, "rough", name, f"{value:.9g}") / 1000
    return value * (1 + (error if pick(2, "way", name, f"{value:.9g}") else -error))
