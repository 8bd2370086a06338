"""Settle what a student means by letters that have several uses, such as T, L and ω."""

from collections.abc import Mapping
from dataclasses import replace

from eigensheet.formulas.calculus import substituted
from eigensheet.formulas.dimensions import dimension_of, is_sound
from eigensheet.formulas.tree import Derivative, Name, Node, Number, Sum
from eigensheet.grader.answers.derivation.reading import CONSERVED, Statement
from eigensheet.grader.answers.derivation.setting import AMPLITUDE, LAGRANGIAN, SPIN, Setting
from eigensheet.units import unit

_FORCE, _ENERGY = (dimension_of(unit(spec)) for spec in ("N", "N*m"))


def as_meant(
    statement: Statement, setting: Setting, dimensions: Mapping[str, float | None]
) -> Statement:
    if others := statement.other_readings:
        first, *rest = (
            as_meant(Statement(each, statement.is_tentative), setting, dimensions)
            for each in (statement.sides, *others)
        )
        return replace(first, other_readings=tuple(each.sides for each in rest))
    sides = statement.sides
    if setting.derivation.kinetic:
        sides = _with_lagrangian(sides)
        sides = _renamed(sides, _energy_names(sides, dimensions, setting.coordinates))
    if setting.has_frequency:
        sides = _renamed(sides, _frequency_names(sides, setting))
    kept = tuple(each for each in sides if each not in (Name(CONSERVED), Name("C")))
    if len(kept) == len(sides) or kept[:1] != sides[:1]:
        return replace(statement, sides=sides)
    # Only the total energy can be checked against "a constant".
    is_energy = len(kept) == 1 and bool(setting.derivation.kinetic)
    return Statement((Name("E"), *kept) if is_energy else kept, statement.is_tentative or is_energy)


def _renamed(sides: tuple[Node, ...], names: Mapping[str, str]) -> tuple[Node, ...]:
    formulas = {old: Name(new) for old, new in names.items()}
    return tuple(substituted(each, formulas) for each in sides) if names else sides


def _with_lagrangian(sides: tuple[Node, ...]) -> tuple[Node, ...]:
    """L may be a length too, but is not where it stands alone as an energy or is differentiated."""

    def renamed(node: Node) -> Node:
        if isinstance(node, Derivative) and node.of == Name("L"):
            return Derivative(Name(LAGRANGIAN), node.by)
        return node.with_children([renamed(child) for child in node.children])

    names = Sum(sides).names()
    is_energy = "T" in names or any("'" in name for name in names)
    return tuple(
        Name(LAGRANGIAN) if each == Name("L") and is_energy else renamed(each) for each in sides
    )


def _energy_names(
    sides: tuple[Node, ...], dimensions: Mapping[str, float | None], coordinates: tuple[str, ...]
) -> dict[str, str]:
    whole = Sum(sides)
    names, known = whole.names(), {LAGRANGIAN: _ENERGY, **dimensions}
    has_velocity = any(name.count("'") == 1 for name in names)
    first, used = sides[0], sides[1].names()
    is_known = bool(used) and all(known[name] is not None for name in used)
    is_letter = isinstance(first, Name) and first.name in ("K", "t", "u", "v")
    moves = any(name.rstrip("'") in coordinates for name in used)
    if is_letter and is_known and moves and is_sound(sides[1], known, _ENERGY):
        return {min(first.names()): "T" if has_velocity else "V"}
    if "T" not in names or has_velocity or any(isinstance(n, Derivative) for n in whole.walk()):
        return {}
    if sides[0] == Name("T") and _has_pi(whole) and names.isdisjoint("VUE"):
        return {"T": "tau_n"}
    is_force = is_sound(whole, known | {"T": _FORCE}) and not is_sound(whole, known)
    return {"T": "T_tension"} if is_force else {}


def _frequency_names(sides: tuple[Node, ...], setting: Setting) -> dict[str, str]:
    """Without a subscript, ω may be a spin and f a force."""
    whole = Sum(sides)
    names = whole.names()
    is_moving = any("'" in name or name in (*setting.coordinates, "v") for name in names)
    found = {"f": "f_force", "tau": "tau_torque"} if is_moving else {}
    amplitudes = {name for name, meaning in setting.usual.items() if AMPLITUDE in meaning.names()}
    is_harmonic = names & {"t", *amplitudes, *setting.accelerations, *setting.coordinates}
    if sides[0] == Name("omega"):
        is_spin = is_moving and not any("''" in name for name in names)
    else:
        is_named = isinstance(sides[0], Name) and not sides[0].name.startswith(("omega", "f"))
        is_spin = is_named and not (is_harmonic or _has_pi(whole))
        is_spin = is_spin or (any(name.count("'") == 1 for name in names) and not is_harmonic)
    return found | {"omega": SPIN} if is_spin else found


def _has_pi(node: Node) -> bool:
    return any(isinstance(each, Number) and each.constant == "pi" for each in node.walk())
