"""What an author declares about a problem's model. The keys are worked out from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from eigensheet.errors import ProblemError, suggest
from eigensheet.problems.graph import Rule

GROUPS = (
    "equation",
    "mass_matrix",
    "damping_matrix",
    "stiffness_matrix",
    "frequency_equation",
    "frequency_formula",
    "mode",
)


@dataclass(frozen=True)
class Declared:
    """Each symbol's given or step. A tuple's entries are numbered, or named as in "a b"."""

    free: Mapping[str, str]
    related: Mapping[str, str]  # worked out from the free ones, as ω_n is from k and m
    of_parts: Mapping[str, str] = field(default_factory=dict)  # defined only where those are asked

    def __post_init__(self) -> None:
        declared = (*self.free, *self.related, *self.of_parts)
        for name in (each for names in declared for each in names.split()):
            if not (name.isascii() and name.isidentifier() and name[0] != "_"):
                raise ProblemError(f"'{name}' cannot name a symbol. Use ASCII, as in omega_n.")

    @property
    def sources(self) -> list[str]:
        return [*self.free.values(), *self.related.values(), *self.of_parts.values()]


@dataclass(frozen=True)
class Model:
    step: str
    coordinates: str
    ask: tuple[str, ...] | None
    forces: tuple[str, ...]
    inputs: tuple[str, ...]
    counts_rigid: bool
    by_name: bool = False
    cache: dict[Any, Any] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        for group in self.ask or ():
            if group not in GROUPS:
                raise ProblemError(f"a model has no part '{group}'. {suggest(group, GROUPS)}")


@dataclass(frozen=True)
class FormulaPart:
    symbols: Declared | None
    written: str | None
    where: Rule | None
    cache: dict[Any, Any] = field(default_factory=dict, compare=False)
