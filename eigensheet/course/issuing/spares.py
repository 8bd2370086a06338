"""An exam's spare papers, and spares.csv, which says who sat each."""

from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from eigensheet.course.issuing.record import IssuedRecord
from eigensheet.course.locking import locked
from eigensheet.errors import InputError
from eigensheet.lms.student_lookup import Directory
from eigensheet.tables.table import read_tables, write_csv

FILE, FOLDER, PRINT = "spares.csv", "spares", "spares.pdf"
_HEADER = ("spare", "student_id")


def spare_id(number: int) -> str:
    return f"Spare-{number}"


def read_ties(folder: Path, record: IssuedRecord) -> dict[str, str]:
    """The student who sat each spare."""
    path = folder / FILE
    if not record.spares or not path.is_file():
        return {}
    former_ids = {id: sheet.former_ids for id, sheet in record.students.items()}
    table, directory = read_tables(path)[0], Directory(record.roster.students, former_ids)
    known = {id.casefold(): id for id in record.spares}
    known |= {id.rpartition("-")[2]: id for id in record.spares}
    ties: dict[str, str] = {}
    spare_at, student_at = 0, 1
    for row in table.rows:
        cells = [cell.strip().casefold() for cell in row.cells]
        if set(_HEADER) <= set(cells):
            spare_at, student_at = map(cells.index, _HEADER)
            continue
        name, written = row.cell(spare_at).casefold(), row.cell(student_at)
        if name == _HEADER[0] or not written:
            continue
        who = directory.find(written)
        if name not in known:
            fault = (
                f"there is no spare paper '{row.cell(spare_at)}'. Write a row as in Spare-1,1001."
            )
        elif who.student_id is None:
            fault = who.remark
        elif known[name] in ties or who.student_id in ties.values():
            fault = "this spare, or this student, is in an earlier row too. Keep one of them."
        else:
            ties[known[name]] = who.student_id
            continue
        raise InputError(f"{path}, {table.place(row)}: {fault}")
    return ties


def with_ties(folder: Path, record: IssuedRecord) -> IssuedRecord:
    """The record, in which whoever sat a spare has its questions in place of their own."""
    sat = {
        id: replace(
            record.spares[spare],
            file=record.students[id].file,
            former_ids=record.students[id].former_ids,
        )
        for spare, id in read_ties(folder, record).items()
    }
    return replace(record, students=record.students | sat) if sat else record


def tie(folder: Path, record: IssuedRecord, spare: str, student_id: str) -> None:
    """With no student, the spare is nobody's again."""
    if spare not in record.spares or (student_id and student_id not in record.students):
        raise InputError("Choose a spare paper and a student.")
    with locked(folder / ".spares.lock", seconds=30):
        ties: Mapping[str, str] = read_ties(folder, record)
        if other := next((s for s, id in ties.items() if id == student_id and s != spare), None):
            raise InputError(f"That student already has {other}.")
        write_csv(folder / FILE, [_HEADER, *{**ties, spare: student_id}.items()])
