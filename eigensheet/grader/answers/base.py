"""What every type of answer does, and the data that it gives to sheets and pages."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from random import Random
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from eigensheet.grader.follow_through import OwnWork
from eigensheet.grader.marks import Policy, Status
from eigensheet.grader.mistakes import Examiner
from eigensheet.grader.own_model import OwnModel
from eigensheet.problems import Variant
from eigensheet.problems.graph import Values
from eigensheet.problems.parts import Part

if TYPE_CHECKING:
    from eigensheet.figures import Figure

FOLLOWS = "Not the expected answer, but it follows correctly from your earlier working."
NEARLY = "is only just outside the tolerance, and was marked wrong"
# Gives the opening words of a part's worked solution, and the relations in it.
Opening = Callable[[], tuple[str, str]]


class Form(StrEnum):
    LINE = "line"
    LINES = "lines"
    GRID = "grid"
    OPTIONS = "options"
    WRITING = "writing"  # words with maths, and attachments


@dataclass(frozen=True)
class Input:
    """Where an answer is entered. Sheets and pages have one template for each form."""

    form: Form = Form.LINE
    lines: int = 0  # of a printed box as wide as the page; 0 for one beside the prompt
    longest: int = 200  # characters
    rows: tuple[str, ...] = ()  # a grid's headings, in Markdown; a matrix's are empty
    columns: tuple[str, ...] = ()
    gaps: tuple[tuple[int, int], ...] = ()  # the places in a grid that have no cell
    takes_words: bool = False  # whether any line, and not only a row of numbers, may be part of it

    @property
    def is_multiline(self) -> bool:
        """Whether its text keeps its line breaks. A matrix, which has no headings, is one line."""
        return self.form in (Form.LINES, Form.WRITING) or any(self.columns)


class ShownLine(NamedTuple):
    """One line of a derivation, as it is read."""

    pieces: tuple[tuple[str, str], ...]  # each as text, and as LaTeX unless it is words
    remark: str = ""  # why it is not checked


@dataclass(frozen=True)
class Entry:
    """What was entered: blank, refused with a cause, or read in one way or more."""

    typed: str
    readings: tuple[Any, ...] = ()
    refusal: str | None = None
    remark: str | None = None  # words that were passed over


@dataclass(frozen=True)
class Shown:
    """How an entry is being read. Nothing here depends on the key."""

    text: str
    latex: str = ""
    is_clear: bool = True  # whether it has one meaning
    lines: tuple[ShownLine, ...] = ()
    grid: tuple[tuple[str, ...], ...] = ()
    figure: "Figure | None" = None
    caption: str = ""
    words: str = ""  # of a written answer, with its maths between dollar signs


@dataclass(frozen=True)
class Verdict:
    status: Status
    share: float
    feedback: str
    value: float | str | None = None
    read_as: str = ""
    mistake: str | None = None
    doubt: str | None = None
    lines: tuple[str, ...] = ()
    cells: tuple[tuple[str, ...], ...] = ()


@dataclass
class Attempt:
    """One student's answers to one problem, and what the parts judged so far have carried on."""

    variant: Variant
    entries: Mapping[str, Entry]
    tolerances: Mapping[str, float]
    policy: Policy
    examiner: Examiner
    asked: Collection[str]  # the parts that are set
    own: OwnWork = field(init=False)
    model: OwnModel = field(init=False)

    def __post_init__(self) -> None:
        self.own = OwnWork(self.variant)
        self.model = OwnModel(self.own)


class AnswerType(ABC):
    """The rules for one part of one variant."""

    takes_a_unit: ClassVar[bool] = False  # whether it is one number, which a unit may follow
    is_rounded: ClassVar[bool] = False  # whether a sheet with it says how many figures to keep
    is_in_working: ClassVar[bool] = False  # whether its worked solution ends in the key already
    # The template's sections that it needs: "Model" on the sheet, "Derivation" in the solution.
    sections: ClassVar[tuple[str, ...]] = ()

    def __init__(self, variant: Variant, part: Part) -> None:
        self.variant, self.part = variant, part

    @property
    def input(self) -> Input:
        return Input()

    @property
    def turn(self) -> int:
        """When it is judged. A part can follow through only from those of earlier turns."""
        return self.variant.values.graph.rank[self.part.step]

    @abstractmethod
    def read(self, answer: str | float, policy: Policy, asked: Collection[str]) -> Entry:
        """Read an answer that is not blank, or raise `AnswerError`. The key plays no part."""

    @abstractmethod
    def judge(self, entry: Entry, attempt: Attempt) -> Verdict:
        """Mark an entry that was read, and keep in `attempt` what later parts may rest on."""

    @abstractmethod
    def show(self, entry: Entry, policy: Policy) -> Shown:
        """Say how an entry was read."""

    @abstractmethod
    def hints(self, asked: Sequence[Part], opening: Opening) -> Iterable[str]:
        """At least two texts, the gentlest first, that give away none of the parts `asked`."""

    @abstractmethod
    def terms(self, tolerance: float | None) -> str:
        """The small print beside its box."""

    def key_text(self) -> str:
        """The key as a student would write it."""
        return str(self.variant.answers[self.part.name])

    def key_typeset(self) -> str:
        """The key in Markdown, where it is more than a number and is not in the working."""
        key = self.part.key
        return rf"$\displaystyle {key.latex}$" if key and not self.is_in_working else ""

    def prompt(self) -> str:
        """The question in Markdown, where the author has written none."""
        return ""

    def working(self) -> str:
        """The working in Markdown, which follows whatever the author has written."""
        return ""

    def figure(self, entry: Entry) -> "Figure | None":
        """A picture for the worked solution, of a student's answer over the true one."""
        return None

    def by_hand(self, working: Values, chance: Random) -> str | None:
        """What a student types who has rounded as `working` does, if that can be worked out."""
        return str(self.variant.answers[self.part.name])

    def typing_tips(self) -> Sequence[str]:
        """Phrases in Markdown that finish the sentence "Type …"."""
        return ()

    def what_to_use(self) -> str:
        """A sentence on the symbols and units that it takes."""
        return ""

    def afterword(self) -> str:
        """Markdown that follows the question, on how to lay the answer out in a plain box."""
        return ""


def base_units(variant: Variant) -> str:
    return "inches, pounds-force and seconds" if variant.units == "US" else "SI base units"


def listed(words: Sequence[str]) -> str:
    """Join words as a sentence does: a, b and c."""
    *first, last = words
    gap = "; " if any("," in each or " and " in each for each in words) else ", "
    return f"{gap.join(first)}{gap.rstrip() if gap == '; ' else ''} and {last}" if first else last
