"""Everybody's personal link. The record has the tokens, and two files list them for people."""

import re
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from eigensheet.course.assignment.course_file import course_of
from eigensheet.course.atomic import move_over, write_atomically
from eigensheet.course.record import opening
from eigensheet.course.record.opening import INSTRUCTOR_FILE
from eigensheet.course.record.store import CourseRecord, People, Person, Role, new_token
from eigensheet.errors import InputError, suggest
from eigensheet.tables.table import read_tables, write_csv

TABLE = "links.csv"
FORMAT_2_FILE = "links.json"
_LINK = re.compile(r"(.*)/s/([0-9a-f]{32})")


@dataclass(frozen=True)
class Links:
    """The links of those who belong to the course now."""

    url: str
    names: Mapping[str, str]
    people: People

    @property
    def instructor(self) -> str:
        return self.people.staff[""].token

    @cached_property
    def students(self) -> dict[str, str]:
        """Return each student's token, by id."""
        known = self.people.students
        return {id: known[id].token for id in self.names if id in known}

    @cached_property
    def colleagues(self) -> dict[str, Person]:
        return {name: each for name, each in sorted(self.people.staff.items()) if name}

    @cached_property
    def holders(self) -> dict[str, Person]:
        """Return everybody who can sign in, by token."""
        students = (self.people.students[id] for id in self.students)
        found = {each.token: each for each in (*students, *self.people.staff.values())}
        for person in list(found.values()):  # a merged student may have been using either link
            found |= {each.token: person for each in self.people.merged.get(person.key, ())}
        return found

    def link(self, student_id: str) -> str:
        return f"{self.url}/s/{self.students[student_id]}"

    @property
    def instructor_link(self) -> str:
        return f"{self.url}/i/{self.instructor}"


def enrol(record: CourseRecord, home: Path, names: Mapping[str, str]) -> None:
    """Give a link to whoever has none, keeping any that `build` has printed on their sheet."""
    record.enrol(Role.INSTRUCTOR, [""])
    if names.keys() - record.people().students.keys():
        record.enrol(Role.STUDENT, names, {id: token for id, (_, _, token) in _rows(home).items()})


def write_files(home: Path, links: Links) -> None:
    """Bring links.csv and the instructor's own file up to date."""
    listed = _rows(home)
    tokens = {each.token for each in links.people.students.values()} | links.holders.keys()
    known = links.people.students
    rows = {id: row for id, row in listed.items() if id not in known and row[2] not in tokens}
    rows = {id: (links.names[id], links.url, token) for id, token in links.students.items()} | rows
    if rows != listed or not (home / TABLE).is_file():
        _write_table(home, rows)
    own, file = f"{links.instructor_link}\n".encode(), home / INSTRUCTOR_FILE
    if not file.is_file() or file.read_bytes() != own:
        write_atomically(file, own, private=True)


def tokens_to_print(out: Path, names: Mapping[str, str], url: str) -> dict[str, str]:
    """Return each student's token for `build`, which may have no database within reach.

    A new token goes into links.csv, and the record takes it from there.
    """
    home = course_of(out) or out
    listed = _rows(home)
    tokens = {id: token for id, (_, _, token) in listed.items()}
    if opening.read_pointer(home):
        with suppress(opening.NotNamed), closing(opening.open_record(home, None)) as record:
            students = record.enrol(Role.STUDENT, names, tokens)
            tokens |= {id: students[id].token for id in names}
    else:
        with suppress(OSError, msgspec.DecodeError):
            tokens |= msgspec.json.decode((home / FORMAT_2_FILE).read_bytes())["students"]
    tokens = {id: tokens.get(id) or new_token() for id in names}
    if home != out:  # a course's table keeps the course's own address
        url = next((address for _, address, _ in listed.values()), url)
    if (rows := listed | {id: (names[id], url, tokens[id]) for id in names}) != listed:
        _write_table(home, rows)
    return tokens


def replace_link(record: CourseRecord, student_id: str | None) -> None:
    """Give a student a new token, or the instructor if the id is None. The old one stops."""
    known = record.people(afresh=True)
    person = known.staff[""] if student_id is None else known.students.get(student_id)
    if person is None:
        hint = suggest(student_id or "", known.students)
        raise InputError(f"No student '{student_id}' has a link. {hint}")
    with record.writing():
        for each in (person, *known.merged.get(person.key, ())):
            record.change_person(each, token=new_token())


def invite(record: CourseRecord, name: str, is_instructor: bool) -> None:
    """Give a colleague a link. Any that they had stops."""
    if not (name := " ".join(name.replace("\0", "").split())) or len(name) > 80:
        raise InputError("Give your colleague's name, in up to 80 characters.")
    role = Role.INSTRUCTOR if is_instructor else Role.ASSISTANT
    with record.writing():
        record.change_person(record.enrol(role, [name])[name], role=role.value, token=new_token())


def dismiss(record: CourseRecord, name: str) -> None:
    if name and (person := record.people(afresh=True).staff.get(name)):
        record.remove_person(person)


def _rows(home: Path) -> dict[str, tuple[str, str, str]]:
    """Return the name, the address and the token that links.csv has for each id."""
    with suppress(InputError, OSError, IndexError):
        rows = read_tables(home / TABLE)[0].rows
        found = ((row, _LINK.fullmatch(row.cell(2))) for row in rows)
        return {row.cell(0): (row.cell(1), link[1], link[2]) for row, link in found if link}
    return {}


def _write_table(home: Path, rows: Mapping[str, tuple[str, str, str]]) -> None:
    # The instructor's token stays out of the table, which may go to a mail merge.
    lines = [(id, name, f"{url}/s/{token}") for id, (name, url, token) in rows.items()]
    with TemporaryDirectory(dir=home, prefix=".links-") as private:
        write_csv(draft := Path(private, TABLE), [("student_id", "name", "link"), *lines])
        draft.chmod(0o600)
        move_over(draft, home / TABLE)
