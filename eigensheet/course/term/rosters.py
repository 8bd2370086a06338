"""Take a new roster: first show how it reads, then put it in the old one's place."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from eigensheet.course.authoring.new_assignment import ROSTER
from eigensheet.course.authoring.new_problem import STARTER
from eigensheet.course.issuing.rebuild_check import renamed
from eigensheet.course.keeping import keep
from eigensheet.course.term.editing import change_term
from eigensheet.course.term.folder import REMOVED, Term
from eigensheet.errors import InputError
from eigensheet.lms.roster import amended_rows, read_roster
from eigensheet.lms.students import Roster, Student
from eigensheet.tables.headings import Kind
from eigensheet.tables.table import write_csv

LARGEST = 20_000_000  # bytes
_OFFERED = ".rosters"


@dataclass(frozen=True)
class Reading:
    roster: Roster
    joined: list[Student]
    left: list[Student]
    renamed: dict[str, str]  # new ids, by old


def is_sample(term: Term) -> bool:
    file = term.folder / ROSTER
    return file.is_file() and file.read_bytes() == (STARTER / ROSTER).read_bytes()


def offer(term: Term, content: bytes) -> str:
    """Keep an upload aside, and return its ticket."""
    ticket = sha256(content).hexdigest()[:16]
    (term.folder / _OFFERED).mkdir(exist_ok=True)
    keep(term.folder / _OFFERED / ticket, content)
    return ticket


def reading(term: Term, ticket: str, id_column: str, name_column: str) -> Reading:
    path = _offered(term, ticket)
    try:
        roster = read_roster(path, id_column=id_column or None, name_column=name_column or None)
    except InputError as error:
        raise InputError(str(error).replace(str(path), "The roster")) from None
    ids = {student.id for student in roster.students}
    return Reading(
        roster,
        [student for student in roster.students if student.id not in term.names],
        [student for student in term.roster.students if student.id not in ids],
        {} if is_sample(term) else renamed(term.roster, roster),
    )


def adopt(term: Term, ticket: str, id_column: str, name_column: str) -> None:
    found = reading(term, ticket, id_column, name_column)
    if found.renamed and any(slot.is_built for slot in term.slots()):
        raise InputError(
            "Some students would have other ids, and so lose their sheets and marks. Choose the "
            "column that holds the ids which they have now."
        )
    file, path = term.folder / ROSTER, _offered(term, ticket)
    _keep_earlier(term)
    change_term(term, {("id_column",): id_column or None, ("name_column",): name_column or None})
    path.replace(file)


def amend(term: Term, joined: Sequence[Student], left: Collection[str]) -> None:
    """Add rows and take rows out. The file keeps its columns, if it then reads as it should."""
    file, keys = term.folder / ROSTER, term.keys
    is_own = file.exists() and not is_sample(term)
    columns = {"id_column": keys.id_column, "name_column": keys.name_column}
    # Read afresh, so that a file which is broken now is not replaced from an older reading.
    earlier = read_roster(file, **columns).students if is_own else ()
    students = [*(each for each in earlier if each.id not in left), *joined]

    def reads_right(draft: Path, **columns: str | None) -> bool:
        with suppress(InputError):
            found = read_roster(draft, **columns).students
            return [each.id for each in found] == [each.id for each in students]
        return False

    with TemporaryDirectory(dir=term.folder, prefix=".roster-") as scratch:
        draft = Path(scratch, ROSTER)
        if is_own:
            write_csv(draft, amended_rows(file, joined, left, **columns))
        is_plain = not (is_own and reads_right(draft, **columns))
        if is_plain:
            kinds = (Kind.LOGIN, Kind.EMAIL)
            rows = [(s.id, s.name, *(s.identifiers.get(k, "") for k in kinds)) for s in students]
            write_csv(draft, [("student_id", "name", "login", "email"), *rows])
            if not reads_right(draft):
                raise InputError(f"{file}: the LMS's students could not be written as its rows.")
        if left or is_plain:
            _keep_earlier(term)
        if is_plain and any(columns.values()):
            change_term(term, {("id_column",): None, ("name_column",): None})
        keep(file, draft.read_bytes())


def _keep_earlier(term: Term) -> None:
    if (file := term.folder / ROSTER).exists():
        earlier = file.read_bytes()
        (term.folder / REMOVED).mkdir(exist_ok=True)
        keep(term.folder / REMOVED / f"roster-{sha256(earlier).hexdigest()[:8]}.csv", earlier)


def _offered(term: Term, ticket: str) -> Path:
    path = term.folder / _OFFERED / ticket
    if not (re.fullmatch(r"[0-9a-f]{16}", ticket) and path.is_file()):
        raise InputError("That roster is no longer waiting. Choose its file again.")
    return path
