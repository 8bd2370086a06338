"""Take the photographs and reports in an LMS's zip as attachments to the written parts."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.labelling import keys_meant
from eigensheet.course.record.events import Attached, FileAdded
from eigensheet.course.record.uploads import safe_name
from eigensheet.grader.answers.base import listed
from eigensheet.grader.answers.written import Attachment, joined_answer
from eigensheet.submissions.intake import Batch, Review, Submission

_PHOTOGRAPHS = ".jpg", ".jpeg", ".png", ".heic", ".webp"


class SortedOut(NamedTuple):
    submissions: list[Submission]
    review: list[Review]
    attached: list[tuple[str, Attached]]  # each after its student


def attach_unread(built: BuiltAssignment, batch: Batch, file: FileAdded) -> SortedOut:
    """Attach each file that is one student's, and gave no answers, to all their written parts.

    It stays at the desk as well if it may hold the answers to their other parts.
    """
    found = SortedOut([*batch.submissions], [], [])
    read = {each.source for each in batch.submissions}
    answered = {each.student_id for each in batch.submissions}
    files: dict[str, list[tuple[Review, Attachment]]] = defaultdict(list)
    for line in batch.review:
        id = line.student_id
        is_whole_file = line.is_unread_file and line.source not in read and id in built.names
        if not (is_whole_file and (sheet := built.sheet(id)).written):
            found.review.append(line)
            continue
        within = line.source.replace("\\", "/").partition(f"{file.name}/")[2]
        named = Attachment(safe_name(line.source), digest(file.sha256, within, line.source)[:12])
        found.attached.append((id, Attached(named.id, named.name, file, within)))
        files[id].append((line, named))
        is_photograph = named.name.casefold().endswith(_PHOTOGRAPHS)
        if len(sheet.written) < len(built.part_keys(id)) and not (is_photograph and id in answered):
            cause = f"{line.cause} It is attached to {listed(sheet.written)}, for a marker."
            found.review.append(replace(line, cause=cause))
    for id, own in files.items():
        _add(built, found.submissions, id, own[0][0], [named for _, named in own])
    return found


def _add(
    built: BuiltAssignment,
    submissions: list[Submission],
    student_id: str,
    line: Review,
    files: list[Attachment],
) -> None:
    """Add to the student's last submission, or make one if that has other labels or is none."""
    keys = built.part_keys(student_id)
    own = (at for at, each in enumerate(submissions) if each.student_id == student_id)
    at = max(own, default=None)
    if at is None or keys_meant(built, submissions[at])[0] != keys:
        code, at = built.sheet_codes[student_id], len(submissions)
        made = Submission(student_id, {}, line.source, submitted=line.submitted, sheet_code=code)
        submissions.append(made)
    answers = submissions[at].answers
    written = built.sheet(student_id).written
    joined = {label: joined_answer(answers.get(label, ""), files) for label in written}
    submissions[at] = replace(submissions[at], answers=answers | joined)
