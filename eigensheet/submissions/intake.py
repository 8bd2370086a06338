"""What reading submissions gives, and the intake that the readers of each format fill."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo

from eigensheet.lms.student_lookup import Directory, Match
from eigensheet.lms.students import Uploader
from eigensheet.submissions.archives import File
from eigensheet.submissions.labels import Labels
from eigensheet.submissions.paper.scans import Scan


@dataclass(frozen=True)
class Submission:
    """One student's answers from one row, run of rows or file. The dicts are by label.

    `units` holds what a column's heading gave as its unit, unchecked. `withheld` are the labels
    whose answers went to review instead. `time_fault` says why a time that was given is not in
    `submitted`. `late` is the LMS's own word for it.
    """

    student_id: str
    answers: dict[str, str]
    source: str
    places: dict[str, str] = field(default_factory=dict)
    submitted: datetime | None = None
    late: bool = False
    time_fault: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    withheld: tuple[str, ...] = ()
    # These three are for programs that were written against 0.2.0. A reader leaves them empty.
    help_cost: dict[str, float] = field(default_factory=dict)
    unconfirmed: dict[str, str] = field(default_factory=dict)
    pages: tuple[str, ...] = ()
    sheet_code: str = ""  # where the file is a sheet, which says what its labels mean


@dataclass(frozen=True)
class Review:
    """Something that needs a person's eye. What does not apply, or is not known, is empty."""

    source: str
    place: str
    student_id: str
    label: str
    text: str
    cause: str
    has_full_marks: bool = False
    on_paper: bool = False  # it is settled by looking at the work itself, and not at the desk
    code: str = field(default="", compare=False)  # the kind of cause, where a program needs it
    key: str = field(default="", compare=False)  # what a decision on it is stored under
    submitted: datetime | None = field(default=None, compare=False)
    work: Submission | None = field(default=None, compare=False)  # read, but nobody's yet
    is_unread_file: bool = field(default=False, compare=False)  # a whole file with no answers


@dataclass(frozen=True)
class Batch:
    """`unreadable` are the students who may have handed something in, but have no submission.

    `uploads` has what an LMS called each student's files, which feedback must be named after.
    """

    submissions: tuple[Submission, ...]
    review: tuple[Review, ...]
    unreadable: frozenset[str]
    uploads: Mapping[str, Sequence[Uploader]] = field(default_factory=dict)
    scans: tuple[Scan, ...] = ()  # of an exam's pages, not yet made into submissions
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Issued:
    """What is printed on one student's sheet, to know a copy that has lost its code.

    `givens` has, for each label, the numbers that its problem states, as they are printed.
    """

    givens: Mapping[str, frozenset[str]]


@dataclass(frozen=True)
class Origin:
    """A file, and what its name says of who sent it and when.

    `sender` is None where the name says nothing. It is `checkable` where the roster has the kind
    of identifier that the name gives, so that a sender who is not found is not in the class.
    """

    source: str
    sender: Match | None = None
    uploaded: bool = False
    checkable: bool = False
    late: bool = False
    submitted: datetime | None = None
    is_own: bool = False  # the sender will read the remarks, which must name nobody else


@dataclass
class Intake:
    """What the readers need to know, and what they have found so far."""

    directory: Directory
    labels: Labels
    sheet_codes: Mapping[str, str]
    day_first: bool | None
    timezone: tzinfo | None
    id_column: str | None
    sender: str | None = None
    issued: Callable[[str], Issued] | None = None
    take_scan: Callable[[Origin, File, bool], bool] | None = None
    before_file: Callable[[str], None] | None = None
    # Whose each sheet that has been replaced was, and its labels, by its code.
    earlier: Mapping[str, tuple[str, Sequence[str]]] = field(default_factory=dict)
    uploads: dict[str, list[Uploader]] = field(default_factory=dict)
    submissions: list[Submission] = field(default_factory=list)
    review: list[Review] = field(default_factory=list)
    _heard_from: set[str] = field(default_factory=set)

    def accept(self, submission: Submission) -> None:
        """Keep a submission, unless all that it held was withheld: blanks alone would score 0."""
        if submission.withheld and not any(submission.answers.values()):
            self._heard_from.add(submission.student_id)
        else:
            self.submissions.append(submission)

    def remark(
        self, source: str, place: str, student_id: str, cause: str, label: str = "", text: str = ""
    ) -> None:
        self.review.append(Review(source, place, student_id, label, text, cause))

    def reject(
        self,
        source: str,
        place: str,
        who: Match | None,
        cause: str,
        label: str = "",
        text: str = "",
        has_answers: bool = False,
    ) -> None:
        """Send to review something that will not be marked, and remember whose it may be."""
        student_id = (who and who.student_id) or ""
        line = Review(source, place, student_id, label, text, cause)
        self.review.append(replace(line, is_unread_file=not (place or label or has_answers)))
        if who:
            self._heard_from.update([student_id] if student_id else who.candidates)

    def batch(self) -> Batch:
        read = {submission.student_id for submission in self.submissions}
        unreadable = frozenset(self._heard_from - read)
        return Batch(tuple(self.submissions), tuple(self.review), unreadable, self.uploads)


def reconcile(origin: Origin, stated: Match | None) -> Match:
    """Whose answers these are, from who sent the file and whom its content names."""
    sender = origin.sender
    if sender is None:
        unknown = "Nothing says whose this is. Name the file by the student's id."
        return stated or Match(None, unknown)
    if stated is None:
        return sender
    if sender.student_id is None:
        if stated.student_id is None or stated.student_id in sender.candidates:
            return stated
        if origin.checkable or sender.candidates:
            cause = f"{sender.remark} The answers are under the id {stated.student_id}."
            return Match(None, cause, sender.candidates or frozenset([stated.student_id]))
        return Match(stated.student_id, f"{sender.remark} Taken as {stated.student_id}'s own.")
    if stated.student_id == sender.student_id:
        return stated
    if stated.student_id is None:
        if sender.student_id in stated.candidates:
            return sender
        if not stated.candidates:
            return Match(sender.student_id, "Taken as the sender's: the id within is not known.")
    meant = [stated.student_id] if stated.student_id else sorted(stated.candidates)
    cause = (
        "This is another student's work. Upload your own sheet."
        if origin.is_own
        else f"This came from {sender.student_id}, but is another student's ({', '.join(meant)}). "
        "Ask for their own."
    )
    return Match(None, cause, frozenset([sender.student_id]))


def listing(pairs: Iterable[tuple[str, str]]) -> str:
    """Answers on one line, so that a line of review shows what was not marked."""
    return "; ".join(f"{label}: {answer}" for label, answer in pairs if answer)
