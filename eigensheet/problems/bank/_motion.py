"""The usual ways in which a problem's figure moves. Each takes one line in the problem's file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import Any

from eigensheet.figures import rigs
from eigensheet.figures.rigs import Rig
from eigensheet.problems import Problem
from eigensheet.problems.motion import Motion, Plot, Scene, Take
from eigensheet.solver import beams, modal, motion, oscillator, systems
from eigensheet.solver.beams import Support
from eigensheet.solver.systems import System
from eigensheet.units import format_quantity, unit

Values = Mapping[str, Any]
FRAMES = 24  # in a cycle
SETTINGS = 60  # of the frequency's slider
PERIODS = 4  # of a release
DAMPING_RATIOS = (0.0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0, 1.5, 2.5)


class Drive(Enum):
    FORCE = auto()
    UNBALANCE = auto()
    BASE = auto()


def free(problem: Problem, rig: Rig = rigs.sliding) -> None:
    """One coordinate with a `frequency`, released from rest, at any damping."""
    problem.motion = lambda values: Motion(rig, [_released(problem, values)])


def forced(problem: Problem, at: str, drive: Drive = Drive.FORCE, rig: Rig = rigs.sliding) -> None:
    """One coordinate with a `frequency`, driven at the given `at` and at any other."""
    problem.motion = lambda v: Motion(rig, [_driven(problem, v, "frequency", at, drive)])


def in_modes(
    problem: Problem,
    rig: Rig = rigs.sliding,
    system: Callable[[Values], System] = lambda values: values["system"],
    *,
    lengths: Callable[[Values], Sequence[float]] | None = None,
    driven_at: str | None = None,
) -> None:
    """Each mode that vibrates. `lengths` turn angles into the travel that the rig takes."""

    def moving(values: Values) -> Motion:
        found = modal.modes(system(values))
        arms = lengths(values) if lengths else [1.0] * len(found.frequencies)
        modes = [(f, shape) for f, shape in zip(found.frequencies, found.shapes, strict=True) if f]
        scenes = [
            _mode(
                problem,
                number,
                len(modes),
                f,
                [x * arm for x, arm in zip(shape, arms, strict=True)],
            )
            for number, (f, shape) in enumerate(modes, 1)
        ]
        if driven_at:
            stiffness = system(values).stiffness[0][0]
            forces, top = [stiffness, *[0.0] * (len(arms) - 1)], 1.3 * found.frequencies[-1]
            scenes.insert(
                0,
                _sweep(
                    "Driven",
                    lambda at: motion.steady_amplitudes(system(values), forces, at),
                    _unit(problem, driven_at),
                    values[driven_at],
                    top,
                    "Relative amplitude of $x_1$",
                ),
            )
        return Motion(rig, scenes)

    problem.motion = moving


def with_absorber(
    problem: Problem, design: Callable[[Values], tuple[float, float, float, float]]
) -> None:
    """`design` gives the machine's frequency, the mass ratio, the tuning and the damping ratio."""

    def moving(values: Values) -> Motion:
        frequency, *_ = found = design(values)
        fitted, alone = motion.absorber_system(*found), systems.one_coordinate(1.0, frequency**2)
        printed, label = _unit(problem, "speed", "frequency"), "Machine's magnification"

        def scene(title: str, system: System) -> Scene:
            forces = [frequency**2, 0.0][: len(system.mass)]

            def response(at: float) -> Sequence[complex]:
                return (*motion.steady_amplitudes(system, forces, at), 0j)[:2]

            return _sweep(title, response, printed, frequency, 2 * frequency, label, ceiling=10)

        bare = replace(scene("Without it", alone), without=1)
        return Motion(rigs.sliding, [scene("With the absorber", fitted), bare])

    problem.motion = moving


def on_a_beam(
    problem: Problem, load: Callable[[Values], tuple[Support, float]], critical: str | None = None
) -> None:
    """A mass at a fraction of a light beam's length. With a `critical` speed, it is unbalanced."""

    def moving(values: Values) -> Motion:
        support, place = load(values)
        own = beams.influence(support, 1.0, 1.0, place, place)
        rig = rigs.bending(lambda at: [beams.influence(support, 1.0, 1.0, place, at) / own])
        if critical is None:
            return Motion(rig, [_released(problem, values)])
        speed = "speed" if "speed" in problem.givens else critical
        return Motion(rig, [_driven(problem, values, critical, speed, Drive.UNBALANCE)])

    problem.motion = moving


def as_a_beam(problem: Problem) -> None:
    """The first three modes of a uniform beam, with its `support`."""

    def moving(values: Values) -> Motion:
        modes = (1, 2, 3)
        rig = rigs.bending(
            lambda at: [beams.mode_shape(values["support"], 1.0, n, at) for n in modes]
        )
        scenes = [
            _mode(problem, n, 3, values[f"frequency_{n}"], [float(n == each) for each in modes])
            for n in modes
        ]
        return Motion(rig, scenes)

    problem.motion = moving


def _unit(problem: Problem, *names: str) -> str:
    found = (problem.givens.get(name) or problem.steps.get(name) for name in names)
    return next((each.measure.si.spec for each in found if each), "rad/s")


def _damping_ratio(problem: Problem, values: Values) -> float:
    return float(values["damping_ratio"]) if "damping_ratio" in problem.graph.names else 0.0


def _mode(
    problem: Problem, number: int, count: int, frequency: float, shape: Sequence[float]
) -> Scene:
    printed = unit(_unit(problem, "frequency", "frequency_1"))
    take = Take(f"At {format_quantity(frequency, printed)}.", motion.cycle(shape, FRAMES))
    title = (
        "The mode"
        if count == 1
        else f"The {('lowest', 'second', 'third', 'fourth')[number - 1]} mode"
    )
    return Scene(title, [take], seconds=2.2 - 0.4 * number)


def _released(problem: Problem, values: Values) -> Scene:
    own, period = _damping_ratio(problem, values), oscillator.period(values["frequency"])
    ratios, count, takes = sorted({*DAMPING_RATIOS, own}), PERIODS * FRAMES, []
    for ratio in ratios:
        history = motion.release(ratio, PERIODS, count)
        size = max(map(abs, history))  # a growing motion is shown from a smaller start
        curve = [(PERIODS * period * step / count, x / size) for step, x in enumerate(history)]
        caption = f"ζ = {ratio:.3g}{', as in your problem' if ratio == own else ''}.".replace(
            "-", "−"
        )
        takes.append(Take(caption, [(x,) for _, x in curve], curve=curve))
    plot = Plot("Time (s)", "Displacement", (0, PERIODS * period), (-1, 1))
    return Scene("Released from rest", takes, PERIODS * 1.3, "Damping", ratios.index(own), plot)


def _driven(problem: Problem, values: Values, natural: str, at: str, drive: Drive) -> Scene:
    frequency = values[natural]
    damping = oscillator.damping_coefficient(1.0, frequency**2, _damping_ratio(problem, values))
    system = systems.one_coordinate(1.0, frequency**2, damping)

    def response(speed: float) -> Sequence[complex]:
        forces = {
            Drive.FORCE: frequency**2,
            Drive.UNBALANCE: speed**2,
            Drive.BASE: frequency**2 + 1j * speed * damping,
        }
        found = motion.steady_amplitudes(system, [forces[drive]], speed)
        return (*found, 1.0) if drive is Drive.BASE else found

    labels = {Drive.FORCE: "Magnification", Drive.UNBALANCE: "Relative amplitude"}
    label = labels.get(drive, "Transmissibility")
    whose = "the critical speed" if at == natural else "as in your problem"
    return _sweep(
        "Driven", response, _unit(problem, at), values[at], 2.5 * frequency, label, whose=whose
    )


def _sweep(
    title: str,
    response: Callable[[float], Sequence[complex]],
    spec: str,
    own: float,
    top: float,
    label: str,
    ceiling: float = 6.0,
    whose: str = "as in your problem",
) -> Scene:
    printed, top = unit(spec), max(top, 1.2 * own)

    def amplitudes(at: float) -> Sequence[complex]:
        return response(at * (1 + 1e-9))  # never exactly on an undamped resonance

    fine = [top * step / (6 * SETTINGS) for step in range(1, 6 * SETTINGS + 1)]
    curve = [(printed.from_si(at), abs(amplitudes(at)[0])) for at in fine]
    ceiling = min(ceiling, 1.08 * max(size for _, size in curve))
    speeds, takes = sorted({*fine[5::6], own}), []
    for at in speeds:
        found = amplitudes(at)
        notes = f", {whose}" * (at == own) + ": off the scale" * (abs(found[0]) > ceiling)
        mark = printed.from_si(at), min(abs(found[0]), ceiling)
        takes.append(
            Take(f"{format_quantity(at, printed)}{notes}.", motion.cycle(found, FRAMES), mark)
        )
    plot = Plot(
        f"Frequency ({printed.text})", label, (0, printed.from_si(top)), (0, ceiling), curve
    )
    return Scene(title, takes, 1.2, "Frequency", speeds.index(own), plot, largest=ceiling)
