"""What an author declares about an optional part. Its key is worked out from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from eigensheet.problems.givens import Measure
from eigensheet.problems.modelling.declarations import Declared

# Puts a value in a table's row and column, and returns what the working goes on from.
Write = Callable[[str, str, float], float]
Rubric = Sequence[tuple[float, str]]  # what a written answer should say, each with its points
WORKING = "attached_working"  # the written part that any problem can be given
EQUATIONS = "equations"  # as a milestone, it stands for the model's equations of motion


@dataclass(frozen=True)
class Optional:
    kind: str  # names its type of answer
    symbols: Declared = field(default_factory=lambda: Declared({}, {}))  # beside the problem's
    letter: str = "x"  # of a function
    columns: Mapping[str, tuple[str, Measure]] = field(default_factory=dict)  # of a table


@dataclass(frozen=True)
class Derivation:
    """What a derivation's step returns. docs/writing-working.md explains each field.

    Every formula is as a student would type it. Several names with spaces between are spellings
    of one quantity.
    """

    milestones: Mapping[str, str]  # what each is called, and a line that gives it
    lines: Sequence[str] = ()  # a derivation that earns full marks
    unknowns: Mapping[str, str] = field(default_factory=dict)  # what it finds, and their values
    quantities: Mapping[str, str] = field(default_factory=dict)  # others that the question defines
    usual: Mapping[str, str] = field(default_factory=dict)  # unless the student says otherwise
    constants: Mapping[str, str] = field(default_factory=dict)  # that cancel, each with its unit
    facts: Sequence[str] = ()  # true lines by which a slip is carried from one quantity to another
    cases: Sequence[Mapping[str, str]] = ()  # a line is true if it holds in any of these
    small: Sequence[str] = ()  # symbols in which lines hold only to the first order
    is_printed: bool = False  # whether the question prints the last milestone
    kinetic: Mapping[str, str] = field(default_factory=dict)  # each share, by what it is due to
    potential: Mapping[str, str] = field(default_factory=dict)


def by_energy(
    kinetic: Mapping[str, str],
    potential: Mapping[str, str],
    *,
    usual: Mapping[str, str] | None = None,
    constants: Mapping[str, str] | None = None,
) -> Derivation:
    """Ask for T, V and the equations of motion, and with one coordinate for ω_n too.

    Each energy is given share by share, so that feedback can say which has been left out.
    """
    return Derivation(
        {},
        usual=usual or {},
        constants=constants or {},
        kinetic=kinetic,
        potential=potential,
    )
