"""Tie the people that an LMS names to the course's roster and colleagues."""

from collections import defaultdict
from collections.abc import Sequence
from hashlib import sha256
from itertools import count

from eigensheet.course.assignment.course_file import CourseConfig
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.lms.ties import Site, Ties
from eigensheet.course.people import rosters
from eigensheet.course.record import links
from eigensheet.course.record.store import CourseRecord, Role
from eigensheet.lms.lti.launch import Refused
from eigensheet.lms.lti.members import Member
from eigensheet.lms.students import Student
from eigensheet.tables.headings import IdentifierKind


class Enrolment:
    """Use it while the ties are being changed, with the course as it is then, and `save`."""

    def __init__(self, config: CourseConfig, ties: Ties, site: Site) -> None:
        self.config, self.sites, self.site = config, ties.sites, site
        self.ties = ties.students.setdefault(site.issuer, {})
        self.taken = {id for each in ties.students.values() for id in each.values()}
        self.joined: dict[str, Student] = {}
        self.left: set[str] = set()
        self.rows: dict[str, set[str]] = defaultdict(set)  # ids, by what an LMS may call them
        self.present = set() if rosters.is_sample(config) else set(config.names)
        for student in config.roster.students:
            if student.id in self.present:
                own = (
                    student.identifiers.get(kind)
                    for kind in (IdentifierKind.ID, IdentifierKind.EMAIL)
                )
                for known in filter(None, (student.id, *own)):
                    self.rows[known.casefold()].add(student.id)

    def admit(self, member: Member) -> str:
        """A student's id: the one remembered, or that of their row, or that of a new row."""
        if (id := self.ties.get(member.sub)) is None:
            id = self._row_of(member) or self._new_id(member)
            if id in self.taken:
                raise Refused(
                    f"The student {id} is already tied to another account of the LMS. If that is "
                    "a mistake, the instructor can untie them on Eigensheet's LMS page."
                )
            self.ties[member.sub] = id
            self.taken.add(id)
        if id not in self.present:
            known = {
                IdentifierKind.ID.value: member.sourced_id,
                IdentifierKind.EMAIL.value: member.address,
            }
            self.joined[id] = Student(id, member.full_name, known)
        self.site.students.add(member.sub)
        return id

    def follow(self, members: Sequence[Member], known: set[str]) -> list[str]:
        """Take in the whole list, and return what the instructor should know.

        Only those `known` before the list was asked for can have left by not being on it.
        """
        notes, nameless = [], []
        students = [member for member in members if member.is_student]
        if not students:
            return ["The LMS lists no students, so the roster was left as it is."]
        for member in students:
            if not (member.sub in self.ties or member.sourced_id or member.address):
                nameless.append(member)
                continue
            try:
                self.admit(member)
            except Refused as refusal:
                notes.append(f"{member.full_name or member.sub}: {refusal}")
        if nameless and self.present - self.taken:  # they may be those very rows
            notes.append(
                f"The LMS withholds the id and email of {len(nameless):,} of its students, so "
                "they cannot be found on the roster. Each gets a new row at their first launch."
            )
        else:
            for member in nameless:
                self.admit(member)
        gone = known - {member.sub for member in students}
        self.site.students -= gone
        for site in self.sites:
            if site.issuer == self.site.issuer:
                gone -= site.students
        self.left = {self.ties[sub] for sub in gone if sub in self.ties} & self.present
        self.left -= {self.ties.get(member.sub, "") for member in students}  # under another account
        if self.joined:
            notes.append(f"Joined: {some(list(self.joined))}.")
        if self.left:
            notes.append(
                f"Left: {some(sorted(self.left))}. Their work is kept, should they return."
            )
        return notes

    def save(self) -> None:
        if self.joined or self.left:
            rosters.amend(self.config, list(self.joined.values()), self.left)

    def _row_of(self, member: Member) -> str | None:
        for known in (member.sourced_id, member.address):
            if len(found := self.rows.get(known.casefold(), set())) > 1:
                raise Refused(
                    f"Several rows of the roster have {known}. The instructor can mend it."
                )
            if found:
                return next(iter(found))
        return None

    def _new_id(self, member: Member) -> str:
        by_email = self.present and all("@" in id for id in self.present)
        made_up = "lms-" + sha256(f"{self.site.issuer} {member.sub}".encode()).hexdigest()[:10]
        return (by_email and member.address) or member.sourced_id or member.address or made_up


def colleague_for(
    record: CourseRecord,
    ties: Ties,
    site: Site,
    member: Member,
    is_instructor: bool,
) -> str:
    """The name under which one of the LMS's staff is a colleague. Their role follows the LMS's."""
    names, colleagues = ties.staff.setdefault(site.issuer, {}), record.people(afresh=True).staff
    if member.sub not in names:
        taken = {*colleagues, *(name for each in ties.staff.values() for name in each.values())}
        stem = member.full_name[:60].strip() or "Unnamed"
        tries = (f"{stem} (LMS{f' {n}' if n > 1 else ''})" for n in count(1))
        names[member.sub] = next(name for name in tries if name not in taken)
    name = names[member.sub]
    if name not in colleagues or (colleagues[name].role is Role.INSTRUCTOR) != is_instructor:
        links.invite(record, name, is_instructor)
    return name
