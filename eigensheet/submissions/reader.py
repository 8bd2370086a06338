"""Reading what students handed in: tables, PDFs, documents, typed text, folders and zips."""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import tzinfo
from pathlib import Path

from eigensheet.errors import InputError
from eigensheet.lms import blackboard, brightspace, canvas, moodle
from eigensheet.lms.moodle_languages import translation
from eigensheet.lms.student_lookup import Directory, Match
from eigensheet.lms.students import Student
from eigensheet.submissions.answer_tables import find_header, read_table
from eigensheet.submissions.answer_text import parse_typed, read_typed
from eigensheet.submissions.archives import File, Unpacker, files_at
from eigensheet.submissions.documents.package import document_text, is_document
from eigensheet.submissions.intake import Batch, Intake, Issued, Origin, Review, Submission
from eigensheet.submissions.labels import Labels
from eigensheet.submissions.typed_lines import sort_lines
from eigensheet.tables import limits, workbooks
from eigensheet.tables.decoding import decode
from eigensheet.tables.table import Table, parse_tables
from eigensheet.tables.times import in_zone

__all__ = ["Batch", "Issued", "Review", "Submission", "read_submissions"]

_UPLOADERS = (moodle.uploader, blackboard.uploader, brightspace.uploader, canvas.uploader)
_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")
_OTHER_DOCUMENTS = (".doc", ".docx", ".pages")  # a docx with a password is no zip
_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"II*\x00", b"MM\x00*", b"RIFF")


def read_submissions(
    paths: Iterable[Path | str],
    students: Iterable[Student],
    labels: Iterable[str],
    *,
    sheet_codes: Mapping[str, str],
    day_first: bool | None = None,
    timezone: tzinfo | None = None,
    id_column: str | None = None,
    sender: str | None = None,
    issued: Callable[[str], Issued] | None = None,
    take_scan: Callable[[Origin, File, bool], bool] | None = None,
    before_file: Callable[[str], None] | None = None,
    earlier: Mapping[str, tuple[str, Sequence[str]]] | None = None,
    former_ids: Mapping[str, Sequence[str]] | None = None,
    long_answers: Mapping[str, bool] | None = None,
) -> Batch:
    """Read every row and file into a submission or a line of review, in the order given.

    `sheet_codes` has the code issued to each student. A time with no zone is in `timezone`, or
    else in this computer's. `sender` is the student who handed in every file, where that is known.
    `issued` gives what a student's sheet states; without it, a printed sheet that has lost its
    code is marked with a line of review. `take_scan` is offered each picture and PDF, and told
    whether it is a PDF. `before_file` is told each file's name, and may refuse it with an
    InputError. Otherwise that is raised only for a path that does not exist, and where the
    only path is a table, a zip or a scan that is wholly unusable. `earlier` has the student and
    the labels of each sheet that has been replaced, by its code. `long_answers` is as in `Labels`.
    """
    places = [Path(path) for path in paths]
    for path in places:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
    earlier = earlier or {}
    every = dict.fromkeys([*labels, *(n for _, own in earlier.values() for n in own)])
    known = Labels(every, long_answers)
    directory = Directory(students, former_ids)
    intake = Intake(
        directory,
        known,
        sheet_codes,
        day_first,
        timezone,
        id_column,
        sender,
        issued,
        take_scan,
        before_file,
        earlier,
    )
    for path in places:
        files = list(files_at(path))
        if not files:
            intake.remark(str(path), "", "", "The folder is empty.")
        for file in files:
            _read(intake, file, Unpacker(), alone=len(places) == 1 and not path.is_dir())
    return intake.batch()


def _read(intake: Intake, file: File, unpacker: Unpacker, alone: bool = False) -> None:
    origin, earlier = _origin(intake, file), len(intake.review)
    try:
        if intake.before_file:
            intake.before_file(file.source)
        head = file.read(1024)
        is_pdf, is_picture = b"%PDF-" in head, head.startswith(_PICTURES) or head[4:8] == b"ftyp"
        if is_document(file, head):
            alone = False
            read_typed(intake, origin, sort_lines(document_text(file), intake.labels))
        elif (members := unpacker.members(file)) is not None:
            for member in members:
                _read(intake, member, unpacker)
        elif (is_picture or is_pdf) and intake.take_scan and intake.take_scan(origin, file, is_pdf):
            return
        elif is_pdf or file.names[-1].casefold().endswith(".pdf"):
            from eigensheet.submissions.answer_pdf import read_pdf

            alone = False
            limits.check_size(file.source, file.size, limits.PDF_BYTES, "a PDF")
            read_pdf(intake, origin, file.read())
        elif is_picture:
            cause = "This is a picture, which is not read. Type its answers in."
            intake.reject(file.source, "", origin.sender, cause)
        elif head.startswith(b"{\\rtf") or file.names[-1].casefold().endswith(_OTHER_DOCUMENTS):
            cause = "This kind of document is not read. Save it as docx or PDF."
            intake.reject(file.source, "", origin.sender, cause)
        else:
            _read_table_or_text(intake, origin, file)
    except InputError as error:
        if alone:
            raise
        _reject(intake, origin, error)
    if origin.submitted:  # so that answers which a person types in from it are as late as it was
        lines = intake.review[earlier:]
        intake.review[earlier:] = [replace(line, submitted=origin.submitted) for line in lines]


def _reject(intake: Intake, origin: Origin, error: InputError) -> None:
    place, _, cause = str(error).removeprefix(origin.source).partition(": ")
    intake.reject(origin.source, place.lstrip(", "), origin.sender, cause[:1].upper() + cause[1:])


def _read_table_or_text(intake: Intake, origin: Origin, file: File) -> None:
    limits.check_size(file.source, file.size, limits.TABLE_BYTES, "a table")
    data = file.read()
    tables = list(map(_in_english, parse_tables(data, file.source)))
    headed = [find_header(intake, origin, table) is not None for table in tables]
    if not any(headed):
        if file.size <= limits.TYPED_BYTES and not workbooks.is_workbook(io.BytesIO(data)):
            text, _ = decode(data, file.source)
            typed = parse_typed(text, intake.labels)
            if not typed.answers and blackboard.is_receipt(file.names[-1], text):
                return
            if not file.names[-1].casefold().endswith(_TABLE_SUFFIXES) or (
                typed.answers and (typed.claims or origin.sender)
            ):
                read_typed(intake, origin, typed)
                return
        tables = tables[:1]
    for table in tables:
        try:
            read_table(intake, origin, table)
        except InputError as error:
            if len(tables) == 1:
                raise
            _reject(intake, origin, error)


def _in_english(table: Table) -> Table:
    """A Moodle worksheet holds what was typed as online text."""
    if not (foreign := translation(table)) or "Online text" not in foreign.english:
        return table
    rows = list(table.rows)
    rows[foreign.start] = rows[foreign.start]._replace(cells=foreign.english)
    return replace(table, rows=rows)


def _origin(intake: Intake, file: File) -> Origin:
    """What the file's name, or that of a folder or zip round it, says about its sender."""
    if intake.sender:
        return Origin(file.source, Match(intake.sender), uploaded=True, checkable=True, is_own=True)
    directory = intake.directory
    # The outermost name is the LMS's; a student can choose those within.
    for name in file.names:
        for read_name in _UPLOADERS:
            if uploader := read_name(name):
                sender = directory.uploader(uploader)
                checkable = uploader.kind in directory.kinds
                if read_name is canvas.uploader and not (sender.student_id or file.depth):
                    continue  # Outside a zip, answers_2026_03_02.csv is no Canvas upload.
                if sender.student_id:
                    intake.uploads.setdefault(sender.student_id, []).append(uploader)
                submitted = uploader.submitted and in_zone(uploader.submitted, intake.timezone)
                return Origin(file.source, sender, True, checkable, uploader.late, submitted)
    stem = file.names[-1].rpartition(".")[0] or file.names[-1]
    for name in (stem, file.names[-2]):
        if (sender := directory.find(name)).student_id or sender.candidates:
            return Origin(file.source, sender)
    # Short numbers in a name, as in hw_1 or 'sheet (2)', are seldom ids.
    words = [word for word in re.split(r"[\s_()-]+", stem) if len(word) > 3]
    found = {directory.find(word).student_id for word in words} - {None}
    if len(found) == 1:
        (student_id,) = found
        remark = f"Taken as {student_id} from a part of the file's name."
        return Origin(file.source, Match(student_id, remark))
    return Origin(file.source)
