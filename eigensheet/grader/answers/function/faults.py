"""Say what is wrong with a response, from the system's own roots, load and initial state."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from eigensheet.formulas.writing import as_text_name
from eigensheet.grader.answers.function.matching import Target, Wanted, amplitude_of
from eigensheet.solver.responses import Response, Term

_NEAR = 0.02
_UNSATISFIED = "This does not satisfy the equation of motion"


class Fault(NamedTuple):
    name: str | None
    feedback: str
    is_slip: bool = False  # all the rest is right


def fault_in(terms: Sequence[Term], target: Target, letter: str) -> Fault:
    under, strays = target.sorted(terms)
    if not any(term.root or term.power for term in terms):
        return Fault(None, "This does not change with time. Give a function of t.")
    if strays:
        return _wrong_root(max(strays, key=target.size), terms, target)
    for factor in (1e-6, 1e-3, 1e-2, 0.1, 10, 100, 1e3, 1e6):
        if target.matches([replace(each, amplitude=each.amplitude * factor) for each in terms]):
            feedback = "The shape is right, but not the power of ten. Check the unit of the result."
            return Fault("power_of_ten", feedback, True)
    unmet = [(w, t) for w, t in zip(target.wanted, under, strict=True) if not target.is_met(w, t)]
    if not unmet:
        return Fault("wrong_frequency", "Check the difference between the two frequencies.")
    return _missing(target, under) or _wrong_amplitude(unmet, terms, target, letter)


def _wrong_root(stray: Term, terms: Sequence[Term], target: Target) -> Fault:
    name, feedback = next(_root_faults(stray, target.wanted))
    nearest = (min(target.wanted, key=lambda w: abs(w.term.root - t.root)) for t in terms)
    mended = [replace(t, root=w.term.root) for t, w in zip(terms, nearest, strict=True)]
    is_named = name in ("undamped_frequency", "frequency_unit")
    return Fault(name, feedback, is_named and target.matches(mended))


def _root_faults(stray: Term, wanted: Sequence[Wanted]) -> Iterator[tuple[str, str]]:
    growth, frequency = stray.root.real, stray.root.imag
    waves = [each for each in wanted if each.term.root.imag]
    for each in waves:
        root = each.term.root
        is_nearer = abs(frequency - abs(root)) < abs(frequency - root.imag)
        is_undamped = is_nearer and math.isclose(frequency, abs(root), rel_tol=_NEAR / 2)
        if growth and is_undamped and not each.has_frequency(frequency):
            yield "undamped_frequency", "ω_n stands where ω_d belongs. Damping slows the vibration."
    alike = [each for each in wanted if each.has_frequency(frequency)]
    for each in sorted(alike, key=lambda each: abs(abs(each.term.root.real) - abs(growth))):
        true = each.term.root.real
        if each.term.power != stray.power and abs(true - growth) <= each.growth:
            yield "wrong_form", f"{_UNSATISFIED}: check which terms have a factor t."
        if true * growth < 0:
            yield "wrong_decay", "Check the sign of the exponent: the motion must die away."
        if not (true or frequency or growth):
            break
        if not true:
            why = "the steady part does not decay" if each.term.is_steady else "there is no damping"
            yield "wrong_decay", f"{_UNSATISFIED}: {why}."
        if not growth and frequency:
            yield "wrong_decay", f"{_UNSATISFIED}: the free vibration must die away."
        if growth:
            yield "wrong_decay", f"{_UNSATISFIED}: check the rate of decay in the exponent."
    for each in waves:
        for factor in (math.tau, 1 / math.tau):
            if math.isclose(frequency, each.term.root.imag * factor, rel_tol=_NEAR):
                yield (
                    "frequency_unit",
                    "A frequency is out by 2π. Inside sin and cos it is in rad/s.",
                )
    if not (frequency or growth or stray.power):
        yield "wrong_steady_part", f"{_UNSATISFIED}: no constant term belongs in it."
    if not frequency:
        yield "wrong_form", f"{_UNSATISFIED}: one of its terms is no motion of this system."
    if not waves:
        yield (
            "wrong_form",
            f"{_UNSATISFIED}: with this much damping, the system does not oscillate.",
        )
    yield "wrong_frequency", f"{_UNSATISFIED}: check the frequency of each term."


def _missing(target: Target, under: Sequence[Sequence[Term]]) -> Fault | None:
    pairs = [
        (w.term, t) for w, t in zip(target.wanted, under, strict=True) if target.counts(w.term)
    ]
    free = [bool(own) for term, own in pairs if not term.is_steady]
    if any(term.is_steady and not own for term, own in pairs):
        feedback = (
            "This is a free motion only. The steady part, which the load keeps up, is missing."
        )
        return Fault("no_steady_part", feedback)
    if free and not any(free) and len(free) < len(pairs):
        return Fault(
            "no_transient", "The transient is missing, so the motion does not start right."
        )
    if any(term.root.imag and not own for term, own in pairs):
        return Fault("missing_mode", "A mode is left out. This start sets every mode going.")
    return None


def _wrong_amplitude(
    unmet: Sequence[tuple[Wanted, Sequence[Term]]],
    terms: Sequence[Term],
    target: Target,
    letter: str,
) -> Fault:
    wanted, own = min(unmet, key=lambda each: not each[0].term.is_steady)
    given, true = amplitude_of(own), wanted.term.amplitude
    mirrors = (-given, given.conjugate(), -given.conjugate())
    is_mirrored = (
        true.real and true.imag and min(abs(x - true) for x in mirrors) <= wanted.amplitude
    )
    quadrant = "Check the quadrant of the phase, or the signs of the sine and cosine terms."
    if wanted.term.is_steady:
        if is_mirrored:
            return Fault("wrong_quadrant", f"{_UNSATISFIED}. {quadrant}", len(unmet) == 1)
        what = "phase" if abs(abs(given) - abs(true)) <= wanted.amplitude else "size"
        return Fault("wrong_steady_part", f"{_UNSATISFIED}: check the {what} of the steady part.")
    response, theirs = target.response, Response(tuple(terms))
    start, margin = response.start, 2 * target.tolerance * target.largest
    errors = {
        "displacement": abs(theirs.displacement(start) - response.displacement(start)) / margin,
        "velocity": abs(theirs.velocity(start) - response.velocity(start)) * target.time / margin,
    }
    worst = max(errors.values())
    missed = [name for name, error in errors.items() if error > max(1, worst / 5)]
    is_negated = target.matches([replace(each, amplitude=-each.amplitude) for each in terms])
    if start and is_negated:
        return Fault("wrong_quadrant", f"This is half a cycle out where it begins. {quadrant}")
    if start:
        what = " and the ".join(missed) or "motion"
        feedback = (
            f"This satisfies the equation, but the {what} must be continuous where it begins."
        )
        return Fault("not_continuous", feedback)
    if is_negated and not is_mirrored:
        return Fault("lost_sign", "The size is right but the sign is not.", True)
    if not missed and sum(not each.term.is_steady for each in target.wanted) > 1:
        return Fault("wrong_shares", "The frequencies are right. Check the share of each term.")
    missed = missed or [max(errors, key=errors.__getitem__)]
    names = {"displacement": as_text_name(letter), "velocity": as_text_name(f"{letter}'")}
    unmet_state = " or ".join(f"{names[each]}(0)" for each in missed)
    feedback = f"This satisfies the equation of motion, but not {unmet_state}."
    if is_mirrored:
        return Fault("wrong_quadrant", f"{feedback} {quadrant}", len(unmet) == 1)
    return Fault(f"initial_{missed[0]}", feedback)
