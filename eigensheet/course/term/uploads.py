"""Files that were handed in. Each is kept as it came, and read again whenever that could matter."""

import filecmp
import os
import re
import shutil
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

import msgspec

from eigensheet.course.grading.handed_in import read_handed_in
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.course.issuing.issued_problems import digest
from eigensheet.course.issuing.source_files import marking_code
from eigensheet.course.keeping import keep_json, kept_json
from eigensheet.course.term.folder import Slot, Term
from eigensheet.course.workers import Progress
from eigensheet.errors import InputError
from eigensheet.submissions.intake import Batch
from eigensheet.submissions.paper.scans import VARIABLE
from eigensheet.tables.limits import MEGABYTE, PDF_BYTES, check_size

LARGEST = 500 * MEGABYTE
LARGEST_OWN = 10 * MEGABYTE  # a student's
MOST_OWN = 20  # files from one student for one assignment
FILE = "handed-in.json"
_OWN = "student-uploads"
_NOTHING = Batch((), (), frozenset())


@dataclass(frozen=True)
class Upload:
    name: str  # within the folder of submissions
    size: int
    at: datetime


class _Reading(msgspec.Struct):
    basis: str
    sheet_codes: dict[str, str]
    batch: Batch


def listed(folder: Path) -> list[Upload]:
    files = sorted(path for path in folder.rglob("[!.]*") if path.is_file())
    return [
        Upload(
            path.relative_to(folder).as_posix(),
            path.stat().st_size,
            datetime.fromtimestamp(path.stat().st_mtime, UTC),
        )
        for path in files
    ]


def find(folder: Path, name: str) -> Path:
    if name not in {each.name for each in listed(folder)}:
        raise InputError("That file is no longer there.")
    return folder / name


def member(path: Path, name: str) -> bytes | None:
    """One student's file from an LMS's zip, if it can be had by that name."""
    faults = KeyError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error
    with suppress(*faults), zipfile.ZipFile(path) as archive:
        if name.isprintable() and archive.getinfo(name).file_size <= PDF_BYTES:
            return archive.read(name)
    return None


def add(slot: Slot, folder: Path, name: str, stream: IO[bytes]) -> Path:
    """Keep a file under its own name, which may say whose it is. The same again is kept once."""
    name = re.sub(r'[<>:"|?*\x00-\x1f]', "", re.split(r"[/\\]", name)[-1]).strip(" .") or "file"
    name = name.encode(errors="replace")[-200:].decode(errors="ignore").lstrip(" .")
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=slot.folder, prefix=".upload-") as scratch:
        draft = Path(scratch, "file")
        with draft.open("wb") as file:
            shutil.copyfileobj(stream, file)
            file.flush()
            os.fsync(file.fileno())
        if not draft.stat().st_size:
            raise InputError(f"{name} is empty. Save or download it again.")
        places = sorted(folder.glob("upload-[0-9][0-9][0-9][0-9]"))
        for earlier in (place / name for place in places):
            if earlier.is_file() and filecmp.cmp(earlier, draft, shallow=False):
                return earlier
        number = int(places[-1].name[-4:]) if places else 0
        while True:
            number += 1
            try:
                (place := folder / f"upload-{number:04}").mkdir()
            except FileExistsError:
                continue
            return draft.replace(place / name)


def handed_in(course: Course) -> Batch:
    """The submissions as they were last read, less any to a sheet issued afresh since."""
    reading = kept_json(course.folder / FILE, _Reading)
    if reading is None:
        return _NOTHING
    same = {id for id, code in reading.sheet_codes.items() if course.sheet_codes.get(id) == code}
    submissions = tuple(each for each in reading.batch.submissions if each.student_id in same)
    return replace(reading.batch, submissions=submissions)


def is_unread(term: Term, slot: Slot, course: Course) -> bool:
    reading = kept_json(course.folder / FILE, _Reading)
    if not listed(slot.submissions) and (reading is None or reading.batch == _NOTHING):
        return False
    return reading is None or reading.basis != _basis(term, slot, course)


def read_all(term: Term, slot: Slot, course: Course, progress: Progress | None = None) -> None:
    basis, batch = _basis(term, slot, course), _NOTHING
    if listed(slot.submissions):
        batch = read_handed_in(
            course, [slot.submissions], day_first=term.keys.day_first, progress=progress
        )
    keep_json(course.folder / FILE, _Reading(basis, dict(course.sheet_codes), batch))


def own_folder(slot: Slot, course: Course, student_id: str) -> Path:
    """Apart from the submissions: what these hold becomes attempts, under the same limits."""
    return slot.folder / _OWN / course.file_name(student_id)


def read_own(term: Term, course: Course, student_id: str, path: Path) -> Batch:
    """One student's file, which can be nobody else's whatever it says."""
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                members = archive.infolist()
            size = sum(member.file_size for member in members)
            check_size(path.name, size, 5 * LARGEST_OWN, "an unpacked file")
            if len(members) > 200 or any(m.filename.lower().endswith(".zip") for m in members):
                raise InputError(f"{path.name}: upload the sheet itself, not a zip of many files.")
        return read_handed_in(course, [path], sender=student_id, day_first=term.keys.day_first)
    except zipfile.BadZipFile:
        raise InputError(f"{path.name}: the file is damaged. Save it again.") from None
    except InputError as error:
        raise InputError(str(error).replace(str(path), path.name)) from None


def _basis(term: Term, slot: Slot, course: Course) -> str:
    return digest(
        marking_code(),
        listed(slot.submissions),
        course.sheet_codes,
        course.roster.students,
        term.keys.day_first,
        str(course.assignment.timezone),
        course.assignment.heading.is_exam and [os.environ.get(VARIABLE)],
    )
