"""Read the assignment file. docs/assignment.md describes every key."""

import copyreg
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from enum import StrEnum
from pathlib import Path
from typing import Any

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.problem_entries import MOST_POINTS, Context, Task, read_tasks
from eigensheet.course.assignment.rules import (
    Assignment,
    Dates,
    Late,
    Marking,
    Repeats,
    Reveal,
    Server,
)
from eigensheet.course.assignment.settings import at, read_table
from eigensheet.course.assignment.time_text import date_text
from eigensheet.errors import InputError, SettingError
from eigensheet.sheets.model import Heading
from eigensheet.tables import limits
from eigensheet.tables.decoding import decode

MOST_PROBLEMS = 200
MOST_SPARES = 200


class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"


class Layout(StrEnum):
    SHEET = "sheet"
    EXAM = "exam"


class Units(StrEnum):
    SI = "SI"
    US = "US"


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
            advice = 'Start the file with title = "Homework 3".'
            raise SettingError(f"there is no title. {advice}", "title", "Give it one.")
        _check_kind(keys)
        if not (keys.external or 0 < len(keys.problem) <= MOST_PROBLEMS):
            raise InputError(
                f"it sets {len(keys.problem)} problems. Set from 1 to {MOST_PROBLEMS}, each as a "
                'line [[problem]] and then id = "…". `eigensheet list` shows the ids.'
            )
        paper = settings.word("paper", keys.paper, Paper).value
        units = settings.word("units", keys.units, Units).value
        named = settings.time_zone(keys.timezone) if keys.timezone else None
        zone = named or (settings.time_zone(default_zone) if default_zone else None)
        opens, due, due_text = usual = _dates(keys, Dates(None, None, ""), zone, named)
        sections = {}
        for name, table in keys.sections.items():
            with at(f"[sections.{name}]"):
                sections[name] = _dates(read_table(table, settings.SectionKeys), usual, zone, named)
        has_due = any(each.due for each in (usual, *sections.values()))
        with at("[marking]"):
            marking = _marking(keys.marking, path.parent, len(keys.problem))
        with at("[late]"):
            late = _late(keys.late, has_due)
        with at("[extensions]"):
            extensions = _extensions(keys.extensions, has_due, zone)
        with at("[server]"):
            server = _server(keys.server, has_due)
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
            due_text,
            keys.instructions,
            paper,
            marking.require_units,
            marking.follow_through > 0,
            _is_exam(keys),
            keys.formula_sheet.strip(),
        )
        seed = title if keys.seed is None else str(keys.seed)
        return Assignment(
            path=path,
            text=text,
            copies=copies,
            title=title,
            course=keys.course,
            instructions=keys.instructions,
            # A copy of the first sitting's file must not deal its numbers again.
            seed=f"{seed} resit" if keys.resit_of else seed,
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
            time_limit=_time_limit(keys),
            sections=sections,
            students=None if keys.students is None else frozenset(map(str, keys.students)),
            category=keys.category.strip(),
            resit_of=keys.resit_of,
            cap=1.0 if keys.cap is None else settings.percentage("cap", keys.cap),
            check_of=keys.check_of,
            choices=_choices(keys.choices, problems),
            external_points=keys.points,
        )


def _check_kind(keys: settings.AssignmentKeys) -> None:
    if keys.external and keys.problem:
        raise InputError("an external assignment has no [[problem]]. Remove those, or external.")
    if keys.external and not 0 < (keys.points or 0) <= MOST_POINTS:
        plain = "Say what the marks are out of."
        raise SettingError(f"{plain} Set points, as in points = 20.", "points", plain)
    if keys.points is not None and not keys.external:
        raise InputError("there is no key 'points' here. It belongs directly under a [[problem]].")
    if keys.cap is not None and not keys.resit_of:
        plain = "Only a resit has one. Choose what this is a resit of."
        raise SettingError("only a resit has a cap. Set resit_of.", "cap", plain)
    if keys.students == []:
        plain = "Tick at least one student, or set it for everybody."
        raise SettingError("students is empty. Name some, or remove the key.", "students", plain)


def _dates(
    keys: settings.AssignmentKeys | settings.SectionKeys,
    usual: Dates,
    zone: tzinfo | None,
    named: tzinfo | None,
) -> Dates:
    """Read the two dates. One that is not given is the usual one."""
    opens, due, text = usual
    if keys.due is not None:
        due, text = settings.moment("due", keys.due, zone), _due_text(keys.due, named)
    if keys.opens is not None:
        opens = settings.start("opens", keys.opens, zone)
    if opens and due and opens >= due:
        plain = "It must open before it is due."
        raise SettingError("it opens after it is due. Check opens and due.", "opens", plain)
    return Dates(opens, due, text)


def _time_limit(keys: settings.AssignmentKeys) -> timedelta | None:
    if keys.time_limit is None:
        return None
    if keys.external or _is_exam(keys):
        cause = "The server can time only work that is answered on its pages."
        raise SettingError(f"time_limit: {cause} Remove it.", "time_limit", f"{cause} Clear it.")
    if not (limit := settings.duration("time_limit", keys.time_limit)):
        raise SettingError("time_limit must be above zero.", "time_limit", "It must be above zero.")
    return limit


def _choices(table: Mapping[str, int], problems: list[tuple[Task, ...]]) -> dict[str, int]:
    count = len(problems[0]) if problems else 0
    for id, number in table.items():
        if not 1 <= number <= count:
            raise InputError(f"[choices]: {id}: the first [[problem]] has no entry {number}.")
    return {id: number - 1 for id, number in table.items()}


def _is_exam(keys: settings.AssignmentKeys) -> bool:
    is_exam = settings.word("layout", keys.layout, Layout) is Layout.EXAM
    if not is_exam and (keys.spares or keys.formula_sheet.strip()):
        raise SettingError(
            'spares and formula_sheet are for exams. Set layout = "exam".',
            "spares" if keys.spares else "formula_sheet",
            "Only a paper exam has this. Clear it, or change the layout.",
        )
    if not 0 <= keys.spares <= MOST_SPARES:
        raise SettingError(
            f"spares must be from 0 to {MOST_SPARES}.", "spares", f"The most is {MOST_SPARES}."
        )
    if re.fullmatch(r"\S+\.(md|pdf|tex|txt|docx)", keys.formula_sheet.strip(), re.I):
        cause = "is the sheet's own text, in Markdown, and not a file."
        raise SettingError(f"formula_sheet {cause}", "formula_sheet", f"This {cause}")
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
            cause = f'part is labelled "{label}". Write labels such as "1b".'
            raise SettingError(f"drop: no {cause}", "drop", f"No {cause}")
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
        keys.review_derivations,
    )


def _late(table: dict[str, Any], has_due: bool) -> Late:
    keys = read_table(table, settings.LateKeys)
    if table and not has_due:
        raise SettingError(
            "nothing can be late without a due date. Set due at the top of the file.",
            next(iter(table)),
            "Nothing can be late without a due date. Set one, or clear this.",
        )
    return Late(
        settings.percentage("penalty", keys.penalty),
        settings.duration("grace", keys.grace),
        None if keys.cutoff is None else settings.duration("cutoff", keys.cutoff),
    )


def _extensions(table: dict[str, Any], has_due: bool, zone: tzinfo | None) -> dict[str, datetime]:
    if table and not has_due:
        raise SettingError(
            "there is no due date to extend. Set due at the top of the file.",
            "due",
            "Some students have an extension, so it needs a due date.",
        )
    extensions = {}
    for student, value in table.items():
        if isinstance(value, dict):  # TOML reads a.b = … as a table
            raise InputError(f"the id that starts '{student}.' must be in quotation marks.")
        extensions[student] = settings.moment(student, value, zone)
    return extensions


def _server(table: dict[str, Any], has_due: bool) -> Server:
    keys = read_table(table, settings.ServerKeys)
    if keys.attempts < 1:
        cause = f"must be at least 1, not {keys.attempts}."
        raise SettingError(f"attempts {cause}", "attempts", f"This {cause}")
    marks = settings.word("show_marks", keys.show_marks, Reveal)
    solutions = settings.word("show_solutions", keys.show_solutions, Reveal)
    if Reveal.AFTER_DUE in (marks, solutions) and not has_due:
        raise SettingError(
            '"after due" needs a due date. Set due at the top of the file.',
            "show_marks" if marks is Reveal.AFTER_DUE else "show_solutions",
            "It never closes without a due date. Set one, or choose another time.",
        )
    cost = settings.share("help_cost", keys.help_cost)
    return Server(keys.attempts, marks, solutions, keys.hints, keys.find_slips, cost)


def public_url(url: str) -> str:
    if url and not re.fullmatch(r"https?://[^\s/?#][^\s?#]{0,200}", url):
        raise InputError(f'url "{url}" must be an address such as "https://hw.example.edu".')
    return url.rstrip("/")


def _due_text(written: Any, zone: tzinfo | None) -> str:
    """Return the date as it is printed, with a zone only if the file itself gives one."""
    due = settings.moment("due", written, zone)
    text = date_text(due)
    has_offset = re.search(r":\d\d(?:Z|[+-]\d\d:?\d\d)$", str(written))
    return f"{text} {due.tzname()}" if zone or has_offset else text


def _for_a_worker(it: Assignment) -> tuple[Any, ...]:
    """An instructor's own functions cannot be pickled, so a worker reads the text again."""
    state = {name: getattr(it, name) for name in ("section_of", "extra_time")}
    return parse_assignment, (it.text, it.path, it.copies, it.default_zone), state


copyreg.pickle(Assignment, _for_a_worker)
