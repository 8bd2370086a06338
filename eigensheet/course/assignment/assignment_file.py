"""The assignment file. docs/assignment.md describes every key."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from enum import StrEnum
from pathlib import Path
from typing import Any

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.problem_entries import Context, Task, read_tasks
from eigensheet.course.assignment.settings import at, read_table
from eigensheet.errors import InputError
from eigensheet.grader.marks import Policy
from eigensheet.sheets.model import Heading
from eigensheet.tables import limits
from eigensheet.tables.decoding import decode
from eigensheet.tables.times import in_zone

MOST_PROBLEMS = 200
MOST_SPARES = 200
DAY = timedelta(days=1)


class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"


class Layout(StrEnum):
    SHEET = "sheet"
    EXAM = "exam"


class Units(StrEnum):
    SI = "SI"
    US = "US"


class Repeats(StrEnum):
    """Which of a student's submissions counts."""

    LAST = "last"
    FIRST = "first"
    BEST = "best"


class Reveal(StrEnum):
    """When the server shows marks or solutions."""

    AT_ONCE = "at once"
    AFTER_DUE = "after due"
    NEVER = "never"


@dataclass(frozen=True)
class Marking:
    tolerance: float | None
    follow_through: float
    mistake_credit: float
    decimal_mark: str | None
    require_units: bool
    repeats: Repeats
    drop: frozenset[str]  # labels
    overrides: Path | None
    solutions_in_feedback: bool


@dataclass(frozen=True)
class Late:
    penalty: float  # the share of the score lost for each day, or part of one
    grace: timedelta  # work this late is on time
    cutoff: timedelta | None  # work later than this earns nothing

    def share_lost(self, lateness: timedelta) -> float:
        if lateness <= self.grace:
            return 0.0
        if self.cutoff is not None and lateness > self.cutoff:
            return 1.0
        return min(1.0, self.penalty * math.ceil(lateness / timedelta(days=1)))


@dataclass(frozen=True)
class Server:
    attempts: int  # for each part
    show_marks: Reveal
    show_solutions: Reveal
    hints: bool = False
    find_slips: bool = False
    help_cost: float = 0.0  # the share of a part's points that each hint or search takes


@dataclass(frozen=True)
class Assignment:
    path: Path
    text: str
    copies: Mapping[str, Path]  # own problem files that were read from elsewhere, by name
    title: str
    course: str
    instructions: str
    seed: str
    paper: str
    units: str
    due: datetime | None
    timezone: tzinfo | None  # None for this computer's
    url: str
    marking: Marking
    late: Late
    extensions: Mapping[str, datetime]
    server: Server
    problems: tuple[tuple[Task, ...], ...]  # for each [[problem]], the tasks it may be
    heading: Heading
    guessed_encoding: str | None = None  # None for Unicode
    has_seed: bool = True  # otherwise the title stands in for one
    draft: bool = False
    opens: datetime | None = None
    spares: int = 0  # papers with no name
    default_zone: str = ""  # applies if the file names none

    def __reduce__(self) -> tuple[Any, ...]:
        # An instructor's own functions cannot be pickled, so a worker reads the text again.
        return parse_assignment, (self.text, self.path, self.copies, self.default_zone)

    @property
    def points(self) -> float:
        """The total, before any part is dropped."""
        return math.fsum(tasks[0].points for tasks in self.problems)

    def policy(self, benefit_of_doubt: bool) -> Policy:
        marking = self.marking
        return Policy(
            marking.follow_through,
            marking.mistake_credit,
            marking.decimal_mark,
            marking.require_units,
            benefit_of_doubt,
        )

    def due_for(self, student_id: str) -> datetime | None:
        """Return the later of the class's due date and this student's extension."""
        extended = self.extensions.get(student_id)
        return (
            max(self.due, extended, key=datetime.timestamp) if self.due and extended else self.due
        )

    def is_published(self, now: datetime) -> bool:
        """Whether students may see it, once it is built."""
        return not self.draft and (self.opens is None or self.opens <= now)

    def closes_for(self, student_id: str) -> datetime | None:
        """The due date; or, where late work is provided for, when that earns nothing."""
        due, late = self.due_for(student_id), self.late
        if due is None:
            return None
        limits = [] if late.cutoff is None else [late.cutoff]
        if late.penalty:
            limits.append(DAY * min(math.ceil(round(1 / late.penalty, 9)) - 1, 100_000))
        return self._after(due, max(late.grace, min(limits, default=late.grace)))

    def late_penalty(self, student_id: str, submitted: datetime) -> float:
        """The share of the score that is lost by handing in at this moment."""
        due, late, submitted = self.due_for(student_id), self.late, submitted.astimezone(UTC)
        if due is None or submitted <= self._after(due, late.grace):
            return 0.0
        if late.cutoff is not None and submitted > self._after(due, late.cutoff):
            return 1.0
        days = math.ceil((submitted - due) / DAY)
        if submitted <= self._after(due, (days - 1) * DAY):
            days -= 1
        return min(1.0, late.penalty * days)

    def _after(self, due: datetime, span: timedelta) -> datetime:
        """Where the clocks change, days are of the calendar or of 24 hours, whichever is kinder."""
        elapsed = due.astimezone(UTC) + span
        if not 0 < span.days < 1000:
            return elapsed
        wall = due.astimezone(self.timezone).replace(tzinfo=None) + span.days * DAY
        by_calendar = in_zone(wall.replace(fold=1), self.timezone).astimezone(UTC)
        return max(elapsed, by_calendar + span % DAY)


def load_assignment(
    path: Path | str, copies: Mapping[str, Path] | None = None, default_zone: str = ""
) -> Assignment:
    path = Path(path)
    text, guess = decode(limits.read_bytes(path, limits.TYPED_BYTES, "an assignment"), str(path))
    return replace(parse_assignment(text, path, copies or {}, default_zone), guessed_encoding=guess)


def parse_assignment(
    text: str, path: Path, copies: Mapping[str, Path], default_zone: str = ""
) -> Assignment:
    """Read the text of the file at `path`, which need not be there any more."""
    with at(str(path)):
        keys = read_table(settings.parse_toml(text), settings.AssignmentKeys)
        title = " ".join(keys.title.split())
        if not title:
            raise InputError('there is no title. Start the file with title = "Homework 3".')
        if not 0 < len(keys.problem) <= MOST_PROBLEMS:
            raise InputError(
                f"it sets {len(keys.problem)} problems. Set from 1 to {MOST_PROBLEMS}, each as a "
                'line [[problem]] and then id = "…". `eigensheet list` shows the ids.'
            )
        paper = settings.word("paper", keys.paper, Paper).value
        units = settings.word("units", keys.units, Units).value
        named = settings.time_zone(keys.timezone) if keys.timezone else None
        zone = named or (settings.time_zone(default_zone) if default_zone else None)
        due = None if keys.due is None else settings.moment("due", keys.due, zone)
        opens = None if keys.opens is None else settings.start("opens", keys.opens, zone)
        if opens and due and opens >= due:
            raise InputError("it opens after it is due. Check opens and due.")
        with at("[marking]"):
            marking = _marking(keys.marking, path.parent, len(keys.problem))
        with at("[late]"):
            late = _late(keys.late, due)
        with at("[extensions]"):
            extensions = _extensions(keys.extensions, due, zone)
        with at("[server]"):
            server = _server(keys.server, due)
        context = Context(
            units,
            marking.tolerance,
            lambda file: copies.get(file) or beside(path.parent, file),
            keys.modelling,
        )
        problems = []
        for number, table in enumerate(keys.problem, 1):
            with at(f"problem {number}"):
                problems.append(read_tasks(table, context))
        heading = Heading(
            title,
            keys.course,
            _due_text(keys.due, named) if due else "",
            keys.instructions,
            paper,
            marking.require_units,
            marking.follow_through > 0,
            _is_exam(keys),
            keys.formula_sheet.strip(),
        )
        return Assignment(
            path=path,
            text=text,
            copies=copies,
            title=title,
            course=keys.course,
            instructions=keys.instructions,
            seed=title if keys.seed is None else str(keys.seed),
            paper=paper,
            units=units,
            due=due,
            timezone=zone,
            url=public_url(keys.url),
            marking=marking,
            late=late,
            extensions=extensions,
            server=server,
            problems=tuple(problems),
            heading=heading,
            has_seed=keys.seed is not None,
            draft=keys.draft,
            opens=opens,
            spares=keys.spares,
            default_zone=default_zone,
        )


def _is_exam(keys: settings.AssignmentKeys) -> bool:
    is_exam = settings.word("layout", keys.layout, Layout) is Layout.EXAM
    if not is_exam and (keys.spares or keys.formula_sheet.strip()):
        raise InputError('spares and formula_sheet are for exams. Set layout = "exam".')
    if not 0 <= keys.spares <= MOST_SPARES:
        raise InputError(f"spares must be from 0 to {MOST_SPARES}.")
    if re.fullmatch(r"\S+\.(md|pdf|tex|txt|docx)", keys.formula_sheet.strip(), re.I):
        raise InputError("formula_sheet is the sheet's own text, in Markdown, and not a file.")
    if re.search(r"[\x00-\x08\x0b\x0c\ue000-\ue003]|\t[a-z]", keys.formula_sheet):
        raise InputError("put formula_sheet in single quotation marks, which keep its backslashes.")
    return is_exam


def beside(folder: Path, file: str) -> Path:
    """A file that the assignment names, with either kind of slash."""
    return folder / file.replace("\\", "/")


def _marking(table: dict[str, Any], folder: Path, problems: int) -> Marking:
    keys = read_table(table, settings.MarkingKeys)
    if keys.decimal_mark not in (None, ".", ","):
        raise InputError(f'decimal_mark must be "." or ",", not "{keys.decimal_mark}".')
    drop = frozenset(re.sub(r"[\s().]", "", label).lower() for label in keys.drop)
    for label in sorted(drop):
        found = re.fullmatch(r"([1-9]\d{0,2})[a-z]{1,2}", label)
        if not found or int(found[1]) > problems:
            raise InputError(f'drop: no part is labelled "{label}". Write labels such as "1b".')
    return Marking(
        None if keys.tolerance is None else settings.tolerance("tolerance", keys.tolerance),
        settings.share("follow_through", keys.follow_through),
        settings.share("mistake_credit", keys.mistake_credit),
        keys.decimal_mark,
        keys.require_units,
        settings.word("repeats", keys.repeats, Repeats),
        drop,
        beside(folder, keys.overrides) if keys.overrides else None,
        keys.solutions_in_feedback,
    )


def _late(table: dict[str, Any], due: datetime | None) -> Late:
    keys = read_table(table, settings.LateKeys)
    if table and not due:
        raise InputError("nothing can be late without a due date. Set due at the top of the file.")
    return Late(
        settings.percentage("penalty", keys.penalty),
        settings.duration("grace", keys.grace),
        None if keys.cutoff is None else settings.duration("cutoff", keys.cutoff),
    )


def _extensions(
    table: dict[str, Any], due: datetime | None, zone: tzinfo | None
) -> dict[str, datetime]:
    if table and not due:
        raise InputError("there is no due date to extend. Set due at the top of the file.")
    extensions = {}
    for student, value in table.items():
        if isinstance(value, dict):  # TOML reads a.b = … as a table
            raise InputError(f"the id that starts '{student}.' must be in quotation marks.")
        extensions[student] = settings.moment(student, value, zone)
    return extensions


def _server(table: dict[str, Any], due: datetime | None) -> Server:
    keys = read_table(table, settings.ServerKeys)
    if keys.attempts < 1:
        raise InputError(f"attempts must be at least 1, not {keys.attempts}.")
    marks = settings.word("show_marks", keys.show_marks, Reveal)
    solutions = settings.word("show_solutions", keys.show_solutions, Reveal)
    if Reveal.AFTER_DUE in (marks, solutions) and not due:
        raise InputError('"after due" needs a due date. Set due at the top of the file.')
    cost = settings.share("help_cost", keys.help_cost)
    return Server(keys.attempts, marks, solutions, keys.hints, keys.find_slips, cost)


def public_url(url: str) -> str:
    if url and not re.fullmatch(r"https?://[^\s/?#][^\s?#]{0,200}", url):
        raise InputError(f'url "{url}" must be an address such as "https://hw.example.edu".')
    return url.rstrip("/")


def date_text(moment: datetime) -> str:
    return f"{moment.day} {moment:%b %Y, %H:%M}"


def moment_text(moment: datetime, zone: tzinfo | None) -> str:
    local = moment.astimezone(zone)
    return f"{date_text(local)} {local:%Z}"


def _due_text(written: Any, zone: tzinfo | None) -> str:
    """Return the date as it is printed, with a zone only if the file itself gives one."""
    due = settings.moment("due", written, zone)
    text = date_text(due)
    has_offset = re.search(r":\d\d(?:Z|[+-]\d\d:?\d\d)$", str(written))
    return f"{text} {due.tzname()}" if zone or has_offset else text
