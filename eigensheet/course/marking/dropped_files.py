"""The files that an instructor gives for an assignment: adding, reading and withdrawing them."""

import os
import re
import zipfile
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from eigensheet.course.atomic import stamp
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.file_events import TICK, events_of_reading
from eigensheet.course.marking.limited_reading import read_upload
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import AnyEvent, Channel, Event, FileAdded, in_force, undoing
from eigensheet.course.record.uploads import safe_name, sha256_of
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError
from eigensheet.submissions.archives import files_at
from eigensheet.submissions.intake import Batch
from eigensheet.submissions.paper.scans import VARIABLE, Doubt

File = Event[FileAdded]
BY_HAND = "The submissions folder"


def add(assignment: CourseAssignment, name: str, stream: IO[bytes], by: str) -> None:
    """Keep a file. The same one again counts again, unless nothing has happened in between."""
    file = assignment.uploads.add(safe_name(name), stream)

    def decide() -> list[AnyEvent]:
        shared = assignment.shared()
        last = shared.files[-1] if shared.files else None
        is_same = last and (last.what.sha256, shown_name(last)) == (file.sha256, file.name)
        if last and is_same and last.arrived == assignment.log.latest_arrival():
            return []
        names = (each.what.name for each in kinds.of_kind(shared.events, FileAdded))
        numbers = (int(found[1]) for name in names if (found := re.match(r"upload-(\d+)/", name)))
        named = f"upload-{max(numbers, default=0) + 1:04}/{file.name}"
        return [_added(assignment, FileAdded(named, file.sha256, file.size), by)]

    assignment.log.append_decided(decide)


def add_from_disk(assignment: CourseAssignment, paths: Sequence[Path], by: str) -> None:
    """Keep these files. A folder is kept as a zip, as its names may say whose each file is."""
    for path in paths:
        if not (path.is_dir() or (path.is_file() and path.stat().st_size)):
            raise InputError(f"{path}: there is no such file, or it is empty. Check the path.")
    for path in paths:
        with TemporaryFile() if path.is_dir() else path.open("rb") as stream:
            if path.is_dir():
                with zipfile.ZipFile(stream, "w", strict_timestamps=False) as archive:
                    for file in files_at(path):
                        archive.write(file.path or "", "/".join(file.names))
                stream.seek(0)
            add(assignment, path.resolve().name + ".zip" * path.is_dir(), stream, by)


def shown_name(file: File) -> str:
    return re.sub(r"^upload-\d+/", "", file.what.name)


def find(assignment: CourseAssignment, name: str, student_id: str = "") -> File:
    """Find a file by its name, among the instructor's or else among one student's own."""
    log = assignment.log
    files = kinds.of_kind(log.of_student(student_id) if student_id else log.shared(), FileAdded)
    if found := [each for each in files if each.what.name == name]:
        return found[-1]
    raise InputError("That file is not among those that were handed in.")


def locate(assignment: CourseAssignment, source: str) -> dict[str, str]:
    """Return the `file` that a submission came in, and its name `within` that if it is a zip."""
    source, names = (
        source.replace("\\", "/"),
        (each.what.name for each in assignment.shared().files),
    )
    within = (name for name in names if f"{source}/".startswith(f"{name}/"))
    return next(({"file": name, "within": source[len(name) + 1 :]} for name in within), {})


def files_of(assignment: CourseAssignment, evaluation: Evaluation) -> list[dict[str, str]]:
    """Return where each file with this student's work is, the latest first."""
    history, id = evaluation.history, evaluation.sheet.student_id
    found = []
    for event in in_force(history.events):
        if isinstance(event.what, FileAdded):
            found.append({"file": event.what.name, "id": id})
        elif (
            isinstance(event.what, kinds.Answered | kinds.Remarked)
            and event.channel is not Channel.UPLOAD
        ):
            found.append(locate(assignment, event.what.source))
    return [*{str(each): each for each in reversed(found) if each}.values()]


def withdraw(assignment: CourseAssignment, name: str, by: str) -> None:
    """Stop a file from counting. It is still kept."""

    def decide() -> list[AnyEvent]:
        if (file := find(assignment, name)) not in assignment.shared().files:
            raise InputError("That file has been withdrawn already.")
        return undoing([file, *_last_reading(assignment, file)], by, assignment.clock())

    assignment.log.append_decided(decide)


def withdrawn(assignment: CourseAssignment) -> list[File]:
    """Return the files that a person has withdrawn, and that do not count under another event."""
    shared = assignment.shared()
    undone = {
        e.what.action for e in kinds.of_kind(shared.events, kinds.Undone) if e.actor != BY_HAND
    }
    files = (each for each in kinds.of_kind(shared.events, FileAdded) if not each.student_id)
    counting = {each.what.name for each in shared.files}
    latest = {each.what.name: each for each in files}
    return [file for name, file in latest.items() if name not in counting and file.action in undone]


def put_back(assignment: CourseAssignment, name: str, by: str) -> None:
    """Have a withdrawn file count again, in the place that it had among the others."""

    def decide() -> list[AnyEvent]:
        if (file := find(assignment, name)) not in withdrawn(assignment):
            raise InputError("That file counts already.")
        return [Event(file.what, "", Channel.FILE, file.arrived, kinds.new_action(), by)]

    assignment.log.append_decided(decide)


def new_in_folder(assignment: CourseAssignment) -> dict[str, Path]:
    """Return what has been put in the submissions folder by hand, or changed there, by name."""
    if not (folder := assignment.paths.submissions).is_dir():
        return {}
    added = kinds.of_kind(assignment.shared().events, FileAdded)
    known = {each.what.name: each.what.sha256 for each in added}
    paths = {"/".join(file.names[1:]): file.path for file in files_at(folder) if file.size}
    return {
        name: path
        for name, path in paths.items()
        if path and not path.name.startswith(".") and known.get(name) != _hash(path, stamp(path))
    }


def unread(assignment: CourseAssignment) -> list[File]:
    """Return the files that have not been read, or would now be read otherwise."""
    shared = assignment.shared()
    settings = reading_settings(assignment.built) if shared.files else {}
    return [
        file
        for file in shared.files
        if (last := shared.readings.get(file.action)) is None
        or not last.what.depends_on.items() <= settings.items()
    ]


def is_behind(assignment: CourseAssignment) -> bool:
    return bool(unread(assignment) or new_in_folder(assignment))


def read_all(assignment: CourseAssignment, progress: Progress | None = None) -> None:
    """Take in the submissions folder, and read whatever has not been read."""
    for name, path in new_in_folder(assignment).items():
        _take_in(assignment, name, path)
    files = unread(assignment)
    for done, file in enumerate(files):
        if progress:
            progress(done, len(files))
        _read(assignment, file, progress if len(files) == 1 else None)


def reading_settings(built: BuiltAssignment) -> dict[str, str]:
    return {
        "dates": f"{built.day_first} {built.assignment.timezone}",
        "roster": built.roster_digest,
        "model": digest(os.environ.get(VARIABLE, "")),
    }


def depends_on(built: BuiltAssignment, batch: Batch) -> dict[str, str]:
    """Return those of the settings that could make a difference to this file."""
    times = (*batch.submissions, *(line.work for line in batch.review if line.work))
    matters = {
        "dates": any(each.submitted or each.time_fault for each in times)
        or any(scan.submitted for scan in batch.scans)
        or any(line.submitted for line in batch.review),
        "roster": any(not line.student_id for line in batch.review),
        "model": any(
            r.doubt is Doubt.NO_MODEL for scan in batch.scans for r in scan.readings.values()
        ),
    }
    return {name: value for name, value in reading_settings(built).items() if matters[name]}


def _read(assignment: CourseAssignment, file: File, progress: Progress | None) -> None:
    built, path = assignment.built, assignment.uploads.path(file.what)
    if not path.is_file():
        raise InputError(f"{path}: this held {file.what.name}, and is missing. Restore a backup.")
    batch = read_upload(built, path, file.what.name, progress=progress)

    def decide() -> list[AnyEvent]:
        if file not in unread(assignment):  # withdrawn, or read by another process, meanwhile
            return []
        earlier = _last_reading(assignment, file)
        first = earlier or _reading_before_withdrawal(assignment, file)
        reading = events_of_reading(built, batch, file, depends_on(built, batch), first)
        return [*undoing(earlier, "", file.arrived), *reading]

    assignment.log.append_decided(decide)


def _take_in(assignment: CourseAssignment, name: str, path: Path) -> None:
    """A file that has been edited takes the place of its earlier self."""
    with path.open("rb") as stream:
        file = assignment.uploads.add(name, stream)

    def decide() -> list[AnyEvent]:
        if name not in new_in_folder(assignment):
            return []
        earlier = [each for each in assignment.shared().files if each.what.name == name]
        replaced = [*earlier, *(e for each in earlier for e in _last_reading(assignment, each))]
        return [*undoing(replaced, BY_HAND, assignment.clock()), _added(assignment, file, BY_HAND)]

    assignment.log.append_decided(decide)


def _added(assignment: CourseAssignment, file: FileAdded, by: str) -> File:
    """It arrives after everything that is in the log, whatever this server's clock says."""
    now, latest = assignment.clock(), assignment.log.latest_arrival()
    arrived = max(now, latest + TICK) if latest else now
    return Event(file, "", Channel.FILE, arrived, kinds.new_action(), by)


def _last_reading(assignment: CourseAssignment, file: File) -> Sequence[AnyEvent]:
    last = assignment.shared().readings.get(file.action)
    return assignment.log.of_action(last.action) if last else []


def _reading_before_withdrawal(assignment: CourseAssignment, file: File) -> Sequence[AnyEvent]:
    events = assignment.shared().events
    same = {each.action for each in kinds.of_kind(events, FileAdded) if each.what == file.what}
    readings = [each for each in kinds.of_kind(events, kinds.FileRead) if each.what.file in same]
    return assignment.log.of_action(readings[-1].action) if readings else []


@lru_cache(20_000)
def _hash(path: Path, when: object) -> str:
    return sha256_of(path)
