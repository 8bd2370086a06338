"""Read marks that were given elsewhere, from tables of `student_id,score`."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from eigensheet.course.assignment.rules import SCORE
from eigensheet.course.evaluation.overrides import directory_of
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.errors import InputError
from eigensheet.lms.student_lookup import Directory
from eigensheet.submissions.archives import files_at
from eigensheet.submissions.intake import Batch, Review, Submission
from eigensheet.tables import headings, limits
from eigensheet.tables.table import Table, parse_tables

_SCORES = "score", "mark", "marks", "points", "grade", "total"


def read_score_tables(
    built: BuiltAssignment, paths: Sequence[Path], before_file: Callable[[str], None] | None
) -> Batch:
    """Return each score as an answer labelled `score`. What cannot be placed goes to review."""
    directory, found = directory_of(built), list[Submission | Review]()
    words = (*_SCORES, headings.key(built.assignment.title))
    for file in (file for path in paths for file in files_at(path)):
        try:
            if before_file:
                before_file(file.source)
            limits.check_size(file.source, file.size, limits.TABLE_BYTES, "a table")
            tables = parse_tables(file.read(), file.source)
            rows = [each for table in tables for each in _rows(directory, table, words)]
            if not rows:
                raise InputError("No marks were found. Head the columns student_id and score.")
            found += rows
        except InputError as error:
            cause = str(error).removeprefix(f"{file.source}: ")
            found.append(Review(file.source, "", "", "", "", cause[:1].upper() + cause[1:]))
    return Batch(
        tuple(each for each in found if isinstance(each, Submission)),
        tuple(each for each in found if isinstance(each, Review)),
        frozenset(),
    )


def _rows(
    directory: Directory, table: Table, words: tuple[str, ...]
) -> Iterator[Submission | Review]:
    def is_header(cells: list[str]) -> bool:
        has_score = headings.find([*map(headings.key, cells)], words) is not None
        return has_score and any(map(headings.identifier_kind, cells))

    if (start := table.header_index(is_header)) is None:
        return
    header, source = table.rows[start], table.source
    keys, seen = [*map(headings.key, header.cells)], dict[str, str]()
    kinds = {
        n: kind for n, cell in enumerate(header.cells) if (kind := headings.identifier_kind(cell))
    }
    if len(kinds) > 1:  # beside another identifier, a bare "ID" is the LMS's own or counts the rows
        kinds = {n: kind for n, kind in kinds.items() if keys[n] != "id"}
    for row in table.rows[start + 1 :]:
        place, text = table.place(row), row.cell(headings.find(keys, words))
        if not text or row.cells == header.cells:
            continue
        name = " ".join(filter(None, map(row.cell, headings.name_columns(keys))))
        who = directory.agree([(kind, row.cell(n)) for n, kind in kinds.items()], name)
        id = who.student_id or ""
        given = next(filter(None, map(row.cell, kinds)), "")
        work = Submission(id or given, {SCORE: text}, source, {SCORE: place})
        if fault := table.fault(row, header):
            yield Review(source, place, id, "", text, fault[:1].upper() + fault[1:])
        elif not id:
            yield Review(source, place, "", "", f"{name} {text}".strip(), who.remark, work=work)
        else:
            yield work
            if seen.setdefault(id, text) != text:
                cause = f"An earlier row gives this student {seen[id]}. The last one counts."
                yield Review(source, place, id, "", text, cause)
