"""What can happen in an assignment. These are stored, so a field may be added and none changed.

A `part` is an `Ask.key`. The label beside it is the one that was printed at the time.
"""

import secrets
from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import StrEnum
from typing import Any, Generic, TypeVar

import msgspec

from eigensheet.lms.students import Uploader
from eigensheet.submissions.paper.scans import Scan


class Channel(StrEnum):
    """The route by which an event arrived."""

    PAGE = "page"  # the student's own page
    UPLOAD = "upload"  # the student's own file
    FILE = "file"  # a file that the instructor gave
    DESK = "desk"  # a decision of the staff


class Payload(msgspec.Struct, frozen=True, omit_defaults=True, tag=True, gc=False):
    """Each kind is stored under its class's name."""


class Answer(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    part: str  # empty if the student's sheet had no such label
    label: str
    text: str = ""
    unit: str = ""  # from the heading of its column
    place: str = ""  # in its file
    is_withheld: bool = False  # the file had something here that could not be taken
    is_added: bool = False  # it names attachments, and the words that were there still stand


class Answered(Payload, frozen=True):
    answers: tuple[Answer, ...]
    set_aside: tuple[str, ...] = ()  # parts whose earlier answers no longer stand
    source: str = ""
    is_late: bool = False  # by the LMS's word
    time_fault: str = ""  # why a time that was given could not be read
    retried: tuple[str, ...] = ()  # parts whose earlier answers had been shown as not right


class Started(Payload, frozen=True):
    """The student started the clock of a timed assignment."""


class Drafted(Payload, frozen=True):
    """What the student has typed in some boxes, which is handed in when their time ends."""

    answers: tuple[Answer, ...]  # one with no text has been cleared


class ArrivedLate(Payload, frozen=True):
    """What was in some boxes reached the server after the student's time. It is not marked."""

    answers: tuple[Answer, ...]
    ended: datetime


class HintShown(Payload, frozen=True):
    part: str
    label: str
    number: int
    cost: float  # a share of the part's points


class SearchStarted(Payload, frozen=True):
    """The student asked to have their slip found."""

    part: str
    label: str
    cost: float


class StepAnswered(Payload, frozen=True):
    """The student gave one of their intermediate values, in the search for a slip."""

    problem: str
    step: str
    reply: str


class FileAdded(Payload, frozen=True):
    name: str  # unique among the assignment's files, as in upload-0001/answers.csv
    sha256: str
    size: int
    boxes: dict[str, str] = {}  # of a student's own file: what was taken from it, by part


class Attached(Payload, frozen=True):
    """A file that this student's written answers may name. It counts where one does."""

    id: str
    name: str
    file: FileAdded
    within: str = ""  # its name in that file, if that is a zip


class FileRead(Payload, frozen=True):
    """What a file held has the same action as this event."""

    file: str  # the action of its FileAdded
    depends_on: dict[str, str] = {}  # the settings that would read it otherwise if they changed
    scans: tuple[Scan, ...] = ()
    notes: tuple[str, ...] = ()


class Remarked(Payload, frozen=True):
    """Something in a file needs a person. The event's claimed time is that of the work."""

    key: str
    source: str
    place: str
    label: str
    text: str
    cause: str
    work: Answered | None = None  # what a row holds, if only its student is unknown
    given_id: str = ""  # what such a row calls its student


class NotRead(Payload, frozen=True):
    """A file held something that is or may be this student's, and gave no answers of theirs."""


class NamedByLms(Payload, frozen=True):
    """What an LMS called this student's files, as their feedback must be named after them."""

    uploads: tuple[Uploader, ...]


class RegradeRequested(Payload, frozen=True):
    key: str
    part: str  # empty for the whole sheet
    label: str
    text: str
    file: str = ""  # an upload of theirs that could not be read


class RubricItem(msgspec.Struct, frozen=True, omit_defaults=True):
    id: str
    text: str
    share: float  # of a part's points; negative if it subtracts
    mistake: str = ""  # the named mistake that proposes it
    is_removed: bool = False


class RubricChanged(Payload, frozen=True):
    """These items are new, or take the place of those with their ids."""

    question: str
    items: tuple[RubricItem, ...] = ()
    from_full: bool | None = None


class Pin(msgspec.Struct, frozen=True):
    """A comment at a place on a picture, in shares of its width and height."""

    picture: str  # a scan's id, or an attachment's and the page's number
    x: float
    y: float
    text: str


class Ticks(msgspec.Struct, frozen=True, omit_defaults=True):
    """What a marker chose on a rubric. The mark follows the rubric if that is edited."""

    question: str
    items: tuple[str, ...] = ()
    adjustment: float = 0.0  # a share of the points
    pins: tuple[Pin, ...] = ()


class MarkSet(Payload, frozen=True):
    part: str  # empty for the whole sheet
    label: str
    share: float  # of the points, so that it holds when those change
    note: str = ""  # the student sees it
    typed: str = ""  # a part's mark holds only while this is the answer that counts
    problems: tuple[str, ...] = ()  # the whole sheet's holds while any of these is on it
    ticks: Ticks | None = None  # with these, `share` is only what the mark was at the time
    out_of: float = 0.0  # the part's points at the time, where they were noted


class MarkCleared(Payload, frozen=True):
    """The marks that people have given this part no longer apply."""

    part: str
    label: str


class Anonymised(Payload, frozen=True):
    """The marking screen hides students' names, or shows them again."""

    is_on: bool


class Settled(Payload, frozen=True):
    """A line of review, or a request, has been dealt with by this action."""

    key: str
    label: str = ""
    note: str = ""


class AttemptGranted(Payload, frozen=True):
    parts: tuple[str, ...]
    label: str  # empty for every part


class ReadingConfirmed(Payload, frozen=True):
    """A person said what a handwritten answer is."""

    part: str
    label: str
    typed: str
    pictures: tuple[str, ...]  # the scans that they looked at
    is_implied: bool = False  # by a mark that they gave it, and not said in so many words


class PagePlaced(Payload, frozen=True):
    """A stray page is this event's student's, or with no student it is nobody's."""

    scan: str


class Extended(Payload, frozen=True):
    """Somebody changed this student's due date. The date in force is in the assignment's file."""

    until: datetime | None


class Excused(Payload, frozen=True):
    """The assignment does not count for this student."""

    note: str = ""


class JoinedLate(Payload, frozen=True):
    """This student's sheet was first issued after the assignment had closed."""

    problems: tuple[str, ...]  # of that sheet


class Merged(Payload, frozen=True):
    """Two records of this student became one, and the sheet of one of them gave way."""

    kept: str  # the ids that the records had
    other: str
    parts: tuple[str, ...]  # of the sheet that gave way


class TimeGranted(Payload, frozen=True):
    until: datetime  # the student's clock runs at least so long


class Released(Payload, frozen=True):
    """Marks or solutions were released or hidden. It holds while the file's setting is `over`."""

    setting: str
    reveal: str
    over: str


class Undone(Payload, frozen=True):
    action: str


Stored = (
    Answered | HintShown | SearchStarted | StepAnswered | FileAdded | FileRead | Remarked | NotRead
    | NamedByLms | RegradeRequested | MarkSet | Settled | AttemptGranted | ReadingConfirmed
    | PagePlaced | Extended | Undone | Started | Drafted | Excused | JoinedLate | TimeGranted
    | Released | ArrivedLate | Merged | Attached | RubricChanged | MarkCleared | Anonymised
)  # fmt: skip

What = TypeVar("What", bound=Payload, covariant=True)


class Event(msgspec.Struct, Generic[What], frozen=True, gc=False):
    what: What
    student_id: str  # empty if it concerns no one student
    channel: Channel
    arrived: datetime
    action: str  # shared by the events that were made together, and are undone together
    actor: str = ""  # empty for the student themself
    claimed: datetime | None = None  # when its source says that the work was handed in
    seq: int = 0  # its place in the course's log, or 0 if it is not in one

    @property
    def is_shared(self) -> bool:
        """Tell whether pages about the whole class need it, and not only its student's mark."""
        is_listed = isinstance(self.what, Remarked | NotRead | NamedByLms | RegradeRequested)
        return is_listed or not self.student_id or self.channel is Channel.DESK


AnyEvent = Event[Any]


def new_action() -> str:
    return secrets.token_hex(8)


def of_kind(events: Iterable[AnyEvent], kind: type[What]) -> Iterator[Event[What]]:
    return (event for event in events if isinstance(event.what, kind))


def in_force(events: Iterable[AnyEvent]) -> list[AnyEvent]:
    """Return the events that have not been undone, without the undoings themselves."""
    events = list(events)
    undone = {event.what.action for event in of_kind(events, Undone)}
    return [e for e in events if e.action not in undone and not isinstance(e.what, Undone)]


def undoing(events: Iterable[AnyEvent], by: str, now: datetime) -> list[AnyEvent]:
    """Return the events that undo these: one for each action and each student in it."""
    action = new_action()
    undone = dict.fromkeys((each.action, each.student_id, each.channel) for each in events)
    return [Event(Undone(earlier), id, channel, now, action, by) for earlier, id, channel in undone]
