"""Students' requests for a second look."""

from datetime import UTC, datetime

import msgspec

from eigensheet.course.grading.decisions import in_force, settled
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.keeping import keep_json, kept_json
from eigensheet.course.locking import locked
from eigensheet.errors import InputError

FILE = "requests.json"
LONGEST = 1000  # characters
MOST = 40  # from one student on one assignment
_LOCK = ".requests.lock"


class Request(msgspec.Struct, frozen=True, omit_defaults=True):
    student_id: str
    label: str  # empty for the whole sheet
    text: str
    at: datetime
    file: str = ""  # an upload of theirs that could not be read

    @property
    def key(self) -> str:
        return digest(self.student_id, self.label, self.at)


def read_requests(course: Course) -> list[Request]:
    return kept_json(course.folder / FILE, list[Request]) or []


def ask(course: Course, student_id: str, label: str, text: str, file: str = "") -> None:
    if not (text := text.replace("\r\n", "\n").strip()) or len(text) > LONGEST:
        raise InputError(f"Say what should be looked at, in up to {LONGEST:,} characters.")
    with locked(course.folder / _LOCK, seconds=30):
        requests, answered = read_requests(course), settled(in_force(course))
        own = [each for each in requests if each.student_id == student_id]
        waiting = [e for e in own if (e.label, e.file) == (label, file) and e.key not in answered]
        if any(each.text == text for each in waiting):
            return  # a double click
        if waiting:
            raise InputError("You have asked about this already. Wait for the reply.")
        if len(own) >= MOST:
            raise InputError("You have asked as often as you can here. Speak to your instructor.")
        request = Request(student_id, label, text, datetime.now(UTC), file)
        keep_json(course.folder / FILE, [*requests, request])
