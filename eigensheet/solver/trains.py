"""Free torsional vibration of any line of rotors, light shafts and rigid gear pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from eigensheet.solver import holzer, modal, systems, torsion
from eigensheet.solver._checks import positive


@dataclass(frozen=True, slots=True)
class Rotor:
    """A rigid rotor."""

    inertia: float


@dataclass(frozen=True, slots=True)
class Shaft:
    """A uniform piece of shaft. Several in a row make a stepped shaft."""

    length: float
    diameter: float
    bore: float = 0.0


@dataclass(frozen=True, slots=True)
class Gears:
    """A gear pair: what follows it turns `speed_ratio` times as fast as what comes before."""

    speed_ratio: float
    driver_inertia: float = 0.0
    driven_inertia: float = 0.0


@dataclass(frozen=True, slots=True)
class TrainMode:
    """A mode, with its twist at each end of every piece of shaft and straight lines between.

    Positions and nodes are measured along the real shafts. Twists are referred to the first shaft
    and start at 1: multiply by a shaft's speed ratio for its own angle.
    """

    frequency: float
    positions: tuple[float, ...]
    twists: tuple[float, ...]
    nodes: tuple[float, ...]


def modes(train: Sequence[Rotor | Shaft | Gears], shear_modulus: float) -> tuple[TrainMode, ...]:
    """Every mode of a train with free ends, starting with its rigid turning at frequency 0.0.

    >>> train = [Rotor(200), Shaft(0.5, 0.06), Gears(1 / 3), Shaft(0.9, 0.1), Rotor(750)]
    >>> [round(mode.frequency, 2) for mode in modes(train, shear_modulus=80e9)]
    [0.0, 33.41]
    """
    inertias, flexibilities = _refer(train, shear_modulus)
    if not (flexibilities and inertias[0] and inertias[-1]):
        raise ValueError("a train needs a shaft, and a rotor at each end")
    lengths = [element.length for element in train if isinstance(element, Shaft)]
    positions = tuple(accumulate(lengths, initial=0.0))
    # Steps and light gears have no inertia, so the pieces either side act as one spring.
    spans = list(pairwise(i for i, inertia in enumerate(inertias) if inertia))
    stiffnesses = [1 / sum(flexibilities[start:end]) for start, end in spans]
    rotors = [inertia for inertia in inertias if inertia]
    found = modal.modes(systems.free_chain(rotors, stiffnesses))

    result = []
    for frequency, shape in zip(found.frequencies, found.shapes, strict=True):
        peak = shape.index(max(shape, key=abs))
        amplitudes = _amplitudes(rotors, stiffnesses, frequency, peak)
        twists = [1.0]
        for (start, end), stiffness, right in zip(spans, stiffnesses, amplitudes[1:], strict=True):
            torque = stiffness * (right - twists[-1])
            for flexibility in flexibilities[start : end - 1]:
                twists.append(twists[-1] + torque * flexibility)
            twists.append(right)
        nodes = torsion.nodes_of(twists, lengths)
        result.append(TrainMode(frequency, positions, tuple(twists), nodes))
    return tuple(result)


def _amplitudes(
    rotors: list[float], stiffnesses: list[float], frequency: float, peak: int
) -> list[float]:
    """Each rotor's twist, by Holzer's table from each end to the rotor that moves most.

    In a high mode some rotors barely move. An eigenvector loses their signs, and so their nodes.
    """
    left = holzer.table(rotors[: peak + 1][::-1], stiffnesses[:peak][::-1], frequency).rows
    right = holzer.table(rotors[peak:], stiffnesses[peak:], frequency).rows
    scale = left[-1].twist / right[-1].twist
    return [row.twist for row in left] + [row.twist * scale for row in reversed(right[:-1])]


def _refer(
    train: Sequence[Rotor | Shaft | Gears], shear_modulus: float
) -> tuple[list[float], list[float]]:
    """The inertia at each joint and the flexibility of each piece, referred to the first shaft."""
    inertias, flexibilities, ratio = [0.0], [], 1.0
    for element in train:
        match element:
            case Rotor(inertia):
                positive(inertia=inertia)
                inertias[-1] += torsion.referred_inertia(inertia, ratio)
            case Gears(speed_ratio, driver, driven):
                pair = torsion.gear_pair_inertia(driver, driven, speed_ratio)
                inertias[-1] += torsion.referred_inertia(pair, ratio)
                ratio *= speed_ratio
            case Shaft(length, diameter, bore):
                rigidity = torsion.torsional_rigidity(shear_modulus, diameter, bore)
                flexibilities.append(1 / (torsion.stiffness(length, rigidity) * ratio**2))
                inertias.append(0.0)
            case _:
                raise ValueError(f"a train is made of Rotor, Shaft and Gears, not {element!r}")
    return inertias, flexibilities
