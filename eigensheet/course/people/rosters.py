"""Take a new roster: first show how it reads, then put it in the old one's place."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.assignment.course_file import REMOVED, ROSTER, CourseConfig
from eigensheet.course.assignment.editing import change_config
from eigensheet.course.atomic import write_atomically
from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.course.issuing.rebuild_check import renamed
from eigensheet.errors import InputError
from eigensheet.lms.roster import amended_rows, read_roster
from eigensheet.lms.students import Roster, Student
from eigensheet.tables import limits
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import write_csv

LARGEST = 20_000_000  # bytes
_OFFERED = ".rosters"


@dataclass(frozen=True)
class Reading:
    roster: Roster
    joined: list[Student]
    left: list[Student]
    renamed: dict[str, str]  # new ids, by old


def is_sample(config: CourseConfig) -> bool:
    file = config.folder / ROSTER
    return file.is_file() and file.read_bytes() == (STARTER / ROSTER).read_bytes()


def offer(config: CourseConfig, content: bytes) -> str:
    """Keep an upload aside, and return its ticket."""
    ticket = sha256(content).hexdigest()[:16]
    (config.folder / _OFFERED).mkdir(exist_ok=True)
    write_atomically(config.folder / _OFFERED / ticket, content)
    return ticket


def reading(config: CourseConfig, ticket: str, id_column: str, name_column: str) -> Reading:
    path = _offered(config, ticket)
    try:
        roster = read_roster(path, id_column=id_column or None, name_column=name_column or None)
    except InputError as error:
        raise InputError(str(error).replace(str(path), "The roster")) from None
    ids = {student.id for student in roster.students}
    return Reading(
        roster,
        [student for student in roster.students if student.id not in config.names],
        [student for student in config.roster.students if student.id not in ids],
        {} if is_sample(config) else renamed(config.roster, roster),
    )


def adopt(config: CourseConfig, ticket: str, id_column: str, name_column: str) -> None:
    found = reading(config, ticket, id_column, name_column)
    if found.renamed and any(slot.is_issued for slot in config.assignments()):
        raise InputError(
            "Some students would have other ids, and so lose their sheets and marks. Choose the "
            "column that holds the ids which they have now."
        )
    file, path = config.folder / ROSTER, _offered(config, ticket)
    _keep_earlier(config)
    change_config(
        config, {("id_column",): id_column or None, ("name_column",): name_column or None}
    )
    path.replace(file)


def replace_with(config: CourseConfig, file: Path) -> None:
    """Put a file in the roster's place, reading it by the columns that the course has chosen."""
    if config.only:
        raise InputError("One build has no roster of its own. Build it again with the new one.")
    ticket = offer(config, limits.read_bytes(file, LARGEST, "a roster"))
    adopt(config, ticket, config.keys.id_column or "", config.keys.name_column or "")


def amend(config: CourseConfig, joined: Sequence[Student], left: Collection[str]) -> None:
    """Add rows and take rows out. The file keeps its columns, if it then reads as it should."""
    file, keys = config.folder / ROSTER, config.keys
    is_own = file.exists() and not is_sample(config)
    columns = {"id_column": keys.id_column, "name_column": keys.name_column}
    # Read afresh, so that a file which is broken now is not replaced from an older reading.
    earlier = read_roster(file, **columns).students if is_own else ()
    students = [*(each for each in earlier if each.id not in left), *joined]

    def reads_right(draft: Path, **columns: str | None) -> bool:
        with suppress(InputError):
            found = read_roster(draft, **columns).students
            return [each.id for each in found] == [each.id for each in students]
        return False

    with TemporaryDirectory(dir=config.folder, prefix=".roster-") as scratch:
        draft = Path(scratch, ROSTER)
        if is_own:
            write_csv(draft, amended_rows(file, joined, left, **columns))
        is_plain = not (is_own and reads_right(draft, **columns))
        if is_plain:
            kinds = (IdentifierKind.LOGIN, IdentifierKind.EMAIL)
            rows = [(s.id, s.name, *(s.identifiers.get(k, "") for k in kinds)) for s in students]
            write_csv(draft, [("student_id", "name", "login", "email"), *rows])
            if not reads_right(draft):
                raise InputError(f"{file}: the LMS's students could not be written as its rows.")
        if left or is_plain:
            _keep_earlier(config)
        if is_plain and any(columns.values()):
            change_config(config, {("id_column",): None, ("name_column",): None})
        write_atomically(file, draft.read_bytes())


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
