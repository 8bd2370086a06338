"""The whole class's marks as they stand, marking again only the students who have changed."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import msgspec

from eigensheet.course.assignment.assignment_file import Assignment
from eigensheet.course.assignment.settings import parse_toml
from eigensheet.course.grading.class_marking import Marked, assess, result_of
from eigensheet.course.grading.overrides import Overrides
from eigensheet.course.issuing import source_files
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.keeping import keep
from eigensheet.sheets.model import Sheet
from eigensheet.submissions.intake import Batch, Submission

_FILE = ".marks"  # a cache, which may be deleted
_Kept = dict[str, tuple[str, Marked]]
_NO_MARK_RESTS_ON = ("extensions", "server", "draft", "opens")


def marking_basis(assignment: Assignment) -> str:
    """Differs if any sheet could be shown or marked otherwise, but for extensions."""
    keys = {k: v for k, v in parse_toml(assignment.text).items() if k not in _NO_MARK_RESTS_ON}
    own = source_files.own_problems(assignment)[0]
    return digest(source_files.software(), keys, own)


def class_marks(
    course: Course,
    handed: Batch,
    overrides: Overrides,
    posts: Mapping[str, Sequence[object]],
    posted: Callable[[Sheet], list[Submission]],
) -> dict[str, Marked]:
    """By student. `posted` makes submissions of a student's `posts`, which is the slow part."""
    kept: _Kept = {}
    with suppress(OSError, msgspec.DecodeError):
        kept = msgspec.msgpack.decode((course.folder / _FILE).read_bytes(), type=_Kept)
    files = defaultdict(list)
    for submission in handed.submissions:
        files[submission.student_id].append(submission)
    assignment, now = course.assignment, {}
    basis = marking_basis(assignment), source_files.marking_code()
    for id, issued in course.record.students.items():
        own, rejected = overrides.get(id, {}), id in handed.unreadable
        facts = issued, posts.get(id), files[id], own, rejected, assignment.due_for(id)
        key = digest(basis, facts)
        if id in kept and kept[id][0] == key:
            now[id] = kept[id]
        else:
            sheet = course.sheet(id)
            found = assess(assignment, sheet, [*posted(sheet), *files[id]], own)
            now[id] = key, result_of(course, sheet, found, rejected)
    if any(now[id] is not kept.get(id) for id in now):
        keep(course.folder / _FILE, msgspec.msgpack.encode(now, enc_hook=float))
    return {id: now[id][1] for id in course.names}
