"""Take a new roster: first show how it reads, then put it in the old one's place."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.assignment.course_file import REMOVED, ROSTER, CourseConfig
from eigensheet.course.assignment.editing import change_config
from eigensheet.course.atomic import write_atomically
from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.course.locking import locked
from eigensheet.course.people.matching import changed_ids, id_kind, namesakes
from eigensheet.errors import InputError
from eigensheet.lms.roster import amended_rows, headings_in, read_roster
from eigensheet.lms.students import Roster, Student, extra_time_text
from eigensheet.tables.headings import IdentifierKind, plain
from eigensheet.tables.table import write_csv

LARGEST = 20_000_000  # bytes
_OFFERED, _LOCK = ".rosters", ".roster.lock"


@dataclass(frozen=True)
class Reading:
    roster: Roster
    joined: list[Student]
    left: list[Student]
    renamed: dict[str, str]  # new ids, by old, of those whom another identifier vouches for
    namesakes: dict[str, str]  # likewise, of a leaver and a joiner who have only a name in common
    changed: list[tuple[Student, Student]]  # another name, section or extra time
    id_column: str  # the one that keeps the present ids, where it has to be named
    returning: Sequence[Student] = ()  # who had been withdrawn
    doubled: Collection[str] = ()  # rows that are left out, as their student has another too


def is_sample(config: CourseConfig) -> bool:
    file = config.folder / ROSTER
    return file.is_file() and file.read_bytes() == (STARTER / ROSTER).read_bytes()


def check_id(text: str) -> str:
    id = text.strip()
    if not id or len(id) > 100 or not id.isprintable():
        raise InputError("Give a student id, in up to 100 characters.")
    return id


def offer(config: CourseConfig, content: bytes) -> str:
    """Keep an upload aside, and return its ticket."""
    ticket = sha256(content).hexdigest()[:16]
    (config.folder / _OFFERED).mkdir(exist_ok=True)
    write_atomically(config.folder / _OFFERED / ticket, content)
    return ticket


def reading(
    config: CourseConfig,
    ticket: str,
    id_column: str,
    name_column: str,
    former_ids: Mapping[str, Sequence[str]] | None = None,
    withdrawn: Mapping[str, Student] | None = None,
) -> Reading:
    """Compare a roster with the present one. What it does not say of a student is carried over."""
    path, former_ids, withdrawn = _offered(config, ticket), former_ids or {}, withdrawn or {}
    present = {} if is_sample(config) else config.students
    try:
        roster = read_roster(path, id_column=id_column or None, name_column=name_column or None)
        columns = headings_in(path, id_column or None)
        if not id_column and (kind := id_kind(present.values())) != id_kind(roster.students):
            kept = {each.identifiers.get(kind) for each in roster.students} & present.keys()
            if kept and kind in columns:
                return reading(config, ticket, columns[kind], name_column, former_ids, withdrawn)
    except InputError as error:
        raise InputError(str(error).replace(str(path), "The roster")) from None
    known = {**withdrawn, **present}
    roster, doubled = _without_doubles(roster, known, former_ids)
    renamed = changed_ids(list(present.values()), roster.students, former_ids)
    # Somebody who has left may come back under a former id.
    for old, new in changed_ids(list(known.values()), roster.students, former_ids).items():
        if old in withdrawn and new in former_ids.get(old, ()) and new not in renamed.values():
            renamed[old] = new
    was = {id: each for id, each in known.items() if id not in renamed}
    was |= {new: known[old] for old, new in renamed.items()}

    def carried(student: Student) -> Student:
        before = was.get(student.id, student)
        section = student.section if "section" in columns else before.section
        # An LMS knows nothing of extra time, and a blank is more often unfilled than meant.
        return replace(student, section=section, extra_time=student.extra_time or before.extra_time)

    students = {each.id: carried(each) for each in roster.students}
    joined = [each for id, each in students.items() if id not in was]
    left = [e for id, e in config.students.items() if id not in renamed and id not in students]
    pairs = ((was[id], each) for id, each in students.items() if id in was)
    return Reading(
        replace(roster, students=tuple(students.values())),
        joined,
        left,
        renamed,
        namesakes(left, joined) if present else {},
        [(old, new) for old, new in pairs if _details(old)[1:] != _details(new)[1:]],
        id_column,
        [each for id, each in students.items() if id in was and was[id].id in withdrawn],
        doubled,
    )


def _without_doubles(
    roster: Roster, known: Mapping[str, Student], former_ids: Mapping[str, Sequence[str]]
) -> tuple[Roster, list[str]]:
    """An LMS may go on listing both records of a student after they have been merged here."""
    rows, doubled, notes = {each.id: each for each in roster.students}, [], list(roster.notes)
    for id in (id for id in former_ids if id in rows):
        for former in (each for each in former_ids[id] if each in rows and each not in known):
            told = f"{former} is a former id of {rows[id].name or id}, who is also listed as {id}"
            if plain(rows[former].name) == plain(rows[id].name):
                doubled.append(former)
                notes.append(f"{told}, so its row is left out.")
            else:
                notes.append(f"{told}. The names differ, so if this is one person, merge the two.")
    staying = tuple(each for id, each in rows.items() if id not in doubled)
    return replace(roster, students=staying, notes=tuple(notes)), doubled


def adopt(config: CourseConfig, ticket: str, found: Reading, name_column: str) -> None:
    """Put the roster in the present one's place. Any ids must have been changed already."""
    path = _offered(config, ticket)
    columns = {"id_column": found.id_column or None, "name_column": name_column or None}
    as_given = [e for e in read_roster(path, **columns).students if e.id not in found.doubled]
    pairs = zip(as_given, found.roster.students, strict=True)
    carried = {given.id: wanted for given, wanted in pairs if given != wanted}
    if carried or found.doubled:
        _write(config, path, columns, found.roster.students, [], found.doubled, carried)
    else:
        _install(config, path.read_bytes(), columns)
    path.unlink()


def amend(
    config: CourseConfig,
    joined: Sequence[Student],
    left: Collection[str],
    changed: Mapping[str, Student] | None = None,
) -> None:
    """Add rows, take rows out, and change others by their ids."""
    file, keys, changed = config.folder / ROSTER, config.keys, changed or {}
    columns = {"id_column": keys.id_column, "name_column": keys.name_column}
    with locked(config.folder / _LOCK, seconds=30):
        is_own = file.exists() and bool(changed or left or not is_sample(config))
        # Read afresh, so that a file which is broken now is not replaced from an older reading.
        earlier = read_roster(file, **columns).students if is_own else ()
        staying = (changed.get(each.id, each) for each in earlier if each.id not in left)
        if not (students := [*staying, *joined]):
            raise InputError("A roster cannot be empty. Add somebody else first.")
        _write(config, file if is_own else None, columns, students, joined, left, changed)


def _details(student: Student) -> tuple[str, str, str, float]:
    return student.id, student.name, student.section, round(student.extra_time, 6)


def _write(
    config: CourseConfig,
    source: Path | None,
    columns: Mapping[str, str | None],
    students: Sequence[Student],
    joined: Sequence[Student],
    left: Collection[str],
    changed: Mapping[str, Student],
) -> None:
    """Write these students in the source's columns if they then read rightly, or else plainly."""

    def reads_right(draft: Path, columns: Mapping[str, str | None]) -> bool:
        with suppress(InputError):
            found = read_roster(draft, **columns).students
            pairs = zip(found, students, strict=True) if len(found) == len(students) else None
            return pairs is not None and all(
                _details(a) == _details(b)
                or (b in joined and a.id == b.id and not (b.section or b.extra_time))
                for a, b in pairs
            )
        return False

    with TemporaryDirectory(dir=config.folder, prefix=".roster-") as scratch:
        draft = Path(scratch, ROSTER)
        if source:
            write_csv(draft, amended_rows(source, joined, left, changed, **columns))
            if not (columns["id_column"] or reads_right(draft, columns)):
                kind = id_kind(students)  # which a newcomer may lack
                columns = {**columns, "id_column": headings_in(source).get(kind)}
        if not (source and reads_right(draft, columns)):
            write_csv(draft, _plain_rows(students))
            if not reads_right(draft, columns := dict.fromkeys(columns)):
                raise InputError(
                    f"{config.folder / ROSTER}: the students could not be written as its rows."
                )
        _install(config, draft.read_bytes(), columns)


def _plain_rows(students: Sequence[Student]) -> list[list[str]]:
    kinds = IdentifierKind.LOGIN, IdentifierKind.EMAIL
    rows = [["student_id", "name", *kinds, "section", "extra_time"]]
    for each in students:
        known = (each.identifiers.get(kind, "") for kind in kinds)
        rows.append([each.id, each.name, *known, each.section, extra_time_text(each.extra_time)])
    return rows if any(row[-2] or row[-1] for row in rows[1:]) else [row[:-2] for row in rows]


def _install(config: CourseConfig, content: bytes, columns: Mapping[str, str | None]) -> None:
    _keep_earlier(config)
    if any(getattr(config.keys, key) != value for key, value in columns.items()):
        change_config(config, {(key,): value for key, value in columns.items()})
    write_atomically(config.folder / ROSTER, content)


def _keep_earlier(config: CourseConfig) -> None:
    if (file := config.folder / ROSTER).exists():
        earlier = file.read_bytes()
        (config.folder / REMOVED).mkdir(exist_ok=True)
        write_atomically(
            config.folder / REMOVED / f"roster-{sha256(earlier).hexdigest()[:8]}.csv", earlier
        )


def _offered(config: CourseConfig, ticket: str) -> Path:
    path = config.folder / _OFFERED / ticket
    if not (re.fullmatch(r"[0-9a-f]{16}", ticket) and path.is_file()):
        raise InputError("That roster is no longer waiting. Choose its file again.")
    return path
