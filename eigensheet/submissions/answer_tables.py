"""Answers in tables: long (a row an answer) or wide (a row a student), as forms export them."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from eigensheet.errors import InputError, suggest
from eigensheet.lms import moodle
from eigensheet.lms.student_lookup import Match
from eigensheet.submissions.answer_columns import Layout, read_layout
from eigensheet.submissions.answer_text import parse_typed, settle
from eigensheet.submissions.intake import Intake, Origin, Submission, reconcile
from eigensheet.tables import headings
from eigensheet.tables.headings import IdentifierKind
from eigensheet.tables.table import Row, Table
from eigensheet.tables.times import Time, read_times

_MONTH = (
    r"(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrz|a[pvb]r|ma[yig]|mei|ju[nli]|giu|lug|aug|ago|aoû|se[pt]"
    r"|o[ckut]t|nov|d[eéi][cz])[a-zé]*\.?"
)
_DATE = re.compile(
    rf"\d\d?[-./ ] ?{_MONTH}(?:[-./ ]+\d{{2,4}})?|{_MONTH}[-./ ]+\d{{1,4}}(?:, \d{{4}})?"
    r"|(?:\d{4}([-./])\d\d?\1\d\d?|\d\d?([-./])\d\d?\2(?:\d\d){1,2})(?:[ T]\d\d?:.*)?"
    r"|\d\d?:\d\d:\d\d(?:\.\d+)?(?: [AP]M)?|\d\d?月\d\d?日",
    re.IGNORECASE,
)
_SHEET_ERROR = re.compile(r"#(?:[A-ZÀ-Ü¿¡/0]+[!?]|N/A|NV|#+)|Err:\d+")
_BARE_NUMBER = re.compile(r"(?:[\W\d]|(?<=[\d.])\s*[eEx](?=\s*[-+−]?\d)|pi|π|sqrt)*(?<![%°])")
_COMMA_OR_THOUSANDS = re.compile(r"(?<![\d,.])([1-9]\d{0,2}),(\d{3})(?![\d,.])")


@dataclass
class _Draft:
    """A submission that may yet gain rows."""

    student_id: str
    answers: dict[str, str] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    withheld: list[str] = field(default_factory=list)
    times: set[str] = field(default_factory=set)
    line: int | None = None  # of review, if the row names nobody on the roster


def find_header(intake: Intake, origin: Origin, table: Table) -> int | None:
    """Which row heads a table of answers, if this is one."""

    def merit(cells: list[str]) -> int:
        layout = read_layout(cells, intake.labels, intake.id_column)
        if layout.identifiers:
            return 2 * layout.has_answers
        # With no id column only bare labels will do, as '1a: 5, 1b: 6' is a line of answers.
        bare = [(h := intake.labels.heading(cell)) and not h.distance for cell in cells if cell]
        return origin.sender is not None and (layout.is_long or (len(bare) > 1 and all(bare)))

    return table.header_index(merit)


def read_table(intake: Intake, origin: Origin, table: Table) -> None:
    start = find_header(intake, origin, table)
    if start is None:
        raise InputError(_why_no_header(intake, table))
    header = table.rows[start]
    keys = set(map(headings.key, header.cells))
    if {"score", "maxscore"} <= keys or "cause" in keys:
        raise InputError(f"{table.source}: these are results, not answers. Give the submissions.")
    body = [row for row in table.rows[start + 1 :] if row.cells != header.cells]
    if not body:
        raise InputError(f"{table.source}: there are no answers under the header. Check the file.")
    layout = read_layout(header.cells, intake.labels, intake.id_column)
    for row in table.rows[:start]:
        if intake.directory.find(row.cells[0]).student_id:
            cause = "This row is above the header, and was not marked. Move it below."
            who = intake.directory.find(row.cells[0])
            intake.reject(table.source, table.place(row), who, cause, text=_shown(row))
    _Reader(intake, origin, table, header, body, layout).read()


def _why_no_header(intake: Intake, table: Table) -> str:
    likely = max(table.rows[:10], key=lambda row: sum(map(bool, row.cells)))
    where = f"{table.source}, {table.place(likely)}"
    seen = ", ".join(cell[:40] for cell in likely.cells[:12])
    if read_layout(likely.cells, intake.labels, intake.id_column).has_answers:
        return f"{where}: none of these is the student id: {seen}. Name it with --id-column."
    return (
        f"{where}: no column of answers is among: {seen}. Head the columns "
        f"'student_id,label,answer' or 'student_id,{','.join(intake.labels.ordered[:3])}'."
    )


def _shown(row: Row) -> str:
    return " | ".join(row.cells)


@dataclass
class _Reader:
    intake: Intake
    origin: Origin
    table: Table
    header: Row
    body: list[Row]
    layout: Layout
    drafts: list[_Draft] = field(default_factory=list)
    _latest: dict[str, _Draft] = field(default_factory=dict)
    _matches: dict[tuple[str, ...], Match] = field(default_factory=dict)

    def __post_init__(self) -> None:
        layout = self.layout
        self._identity = [column for _, column in layout.identifiers] + layout.names
        self._usual_width = Counter(len(row.cells) for row in self.body).most_common(1)[0][0]

    def read(self) -> None:
        read_row = self._long_row if self.layout.is_long else self._wide_row
        for row in self.body:
            who, place = self._student(row), self.table.place(row)
            if fault := self._fault(row):
                cause = fault[0].upper() + fault[1:]
                self.intake.reject(self.table.source, place, who, cause, text=_shown(row))
            elif who.student_id is None:
                self.intake.reject(self.table.source, place, who, who.remark, text=_shown(row))
                self._keep_unclaimed(read_row, row, place)
            else:
                read_row(row, place, who.student_id)
        self._report_unknown_columns()
        self._settle_decimal_commas()
        self._accept()

    def _keep_unclaimed(self, read_row: Callable[..., None], row: Row, place: str) -> None:
        """Read a row that is nobody's yet, so that a person need only say whose it is."""
        lines, drafts = len(self.intake.review), len(self.drafts)
        read_row(row, place, "")
        del self.intake.review[lines:]
        self._latest.pop("", None)
        for draft in self.drafts[drafts:]:
            draft.line = lines - 1

    def _fault(self, row: Row) -> str | None:
        if len(row.cells) <= len(self.header.cells) and not row.unclosed_quote:
            return None
        # 12,5 left unquoted shifts the answers along, which an empty last cell would hide.
        if self.table.delimiter == "," and len(row.cells) > self._usual_width:
            parts = [row.cell(columns[0]) for columns in self.layout.parts.values()]
            if re.search(r"(?:^|\|)-?\d+\|\d+(?![.\d])", "|".join(parts)):
                row = row._replace(cells=[cell or "?" for cell in row.cells])
        return self.table.fault(row, self.header)

    def _student(self, row: Row) -> Match:
        values = tuple(map(row.cell, self._identity))
        if values not in self._matches:
            claims = [
                (
                    kind,
                    moodle.participant_number(value)
                    if kind is IdentifierKind.PARTICIPANT
                    else value,
                )
                for (kind, _), value in zip(self.layout.identifiers, values, strict=False)
                if value != "anonymous"  # Microsoft's word for a respondent who did not sign in.
            ]
            name = " ".join(map(row.cell, self.layout.names)).strip()
            who = self.intake.directory.agree(claims, name)
            # A table's own name says less about its rows than they do themselves.
            if self.origin.uploaded or not claims:
                who = reconcile(self.origin, who if any(v for _, v in claims) else None)
            if who.student_id and who.remark:
                place = self.table.place(row)
                self.intake.remark(self.table.source, place, who.student_id, who.remark)
            self._matches[values] = who
        return self._matches[values]

    def _long_row(self, row: Row, place: str, student_id: str) -> None:
        layout, labels = self.layout, self.intake.labels
        written, answer = row.cell(layout.label), row.cell(layout.answer)
        label, rest = labels.leading(written) or ("", "")
        if label not in labels or (rest and not re.match(r"\W", rest)):
            cause = f"'{written}' is not a label of this assignment. "
            cause += suggest(written, labels.ordered)
            self.intake.reject(self.table.source, place, Match(student_id), cause, written, answer)
            return
        draft = self._latest.get(student_id)
        if draft is None or label in draft.answers or label in draft.withheld:
            draft = self._latest[student_id] = self._begin(student_id)
        draft.times.add(row.cell(layout.time))
        assert layout.answer is not None
        self._put(draft, label, place, row, layout.answer, layout.unit)

    def _wide_row(self, row: Row, place: str, student_id: str) -> None:
        layout, source = self.layout, self.table.source
        draft = self._begin(student_id)
        draft.times.add(row.cell(layout.time))
        for label, columns in layout.parts.items():
            column = columns[0]
            if len(columns) > 1:
                filled = {row.cell(n): n for n in columns if row.cell(n)}
                if len(filled) > 1:
                    cause = "More than one column has this label, and they differ. Rename one."
                    self.intake.remark(source, place, student_id, cause, label, " | ".join(filled))
                    draft.withheld.append(label)
                    continue
                column = next(iter(filled.values()), column)
            self._put(draft, label, place, row, column, layout.part_units.get(label))
        if text := "\n".join(filter(None, map(row.cell, layout.typed))):
            typed = parse_typed(text, self.intake.labels)
            if typed.answers:
                answers, places, withheld = settle(self.intake, source, place, student_id, typed)
                draft.answers = answers | {k: v for k, v in draft.answers.items() if v}
                draft.places |= places
                draft.withheld += withheld
            else:
                cause = "There is no line such as '1a: 5.3 Hz'. Put each answer after its label."
                self.intake.reject(source, place, Match(student_id), cause, text=text)
        elif not layout.parts:
            self.intake.remark(source, place, student_id, "The row has no answers.")

    def _begin(self, student_id: str) -> _Draft:
        self.drafts.append(_Draft(student_id))
        return self.drafts[-1]

    def _put(
        self, draft: _Draft, label: str, place: str, row: Row, column: int, unit_column: int | None
    ) -> None:
        answer = row.cell(column)
        if cause := _spoilt(answer):
            self.intake.remark(self.table.source, place, draft.student_id, cause, label, answer)
            draft.withheld.append(label)
            return
        if answer and (unit := row.cell(unit_column)) and _BARE_NUMBER.fullmatch(answer):
            answer = f"{answer} {unit}"
        draft.answers[label], draft.places[label] = answer, place
        if unit := self.layout.heading_units[column]:
            draft.units[label] = unit

    def _report_unknown_columns(self) -> None:
        for column in self.layout.unknown:
            if example := next(filter(None, (row.cell(column) for row in self.body)), None):
                heading = self.header.cell(column)
                cause = (
                    f"Column {column + 1}, '{heading}', was not marked. If it holds answers, "
                    "start its heading with their label, and keep to one column a label."
                )
                place = self.table.place(self.header)
                self.intake.remark(self.table.source, place, "", cause, text=example)

    def _settle_decimal_commas(self) -> None:
        """Alone, 1,234 is ambiguous. In a file written with decimal commas throughout it is not."""
        if self.table.delimiter not in (";", "\t"):
            return
        written = "\n".join(answer for draft in self.drafts for answer in draft.answers.values())
        plain = _COMMA_OR_THOUSANDS.sub("", written)
        if re.search(r"\d,\d", plain) and not re.search(r"\d\.\d", plain):
            for draft in self.drafts:
                for label, answer in draft.answers.items():
                    draft.answers[label] = _COMMA_OR_THOUSANDS.sub(r"\1.\2", answer)

    def _accept(self) -> None:
        intake, origin = self.intake, self.origin
        column = (row.cell(self.layout.time) for row in self.body)
        times = read_times(column, intake.day_first, intake.timezone)
        for draft in self.drafts:
            if not draft.answers and not draft.withheld:
                continue
            # A student's own table could claim any time, so the LMS's word stands instead.
            moment, fault = (
                Time(origin.submitted)
                if origin.uploaded
                else _last([times[text] for text in sorted(draft.times)])
            )
            submission = Submission(
                draft.student_id, draft.answers, self.table.source, draft.places, moment,
                origin.late, fault, draft.units, tuple(draft.withheld),
            )  # fmt: skip
            if draft.line is None:
                intake.accept(submission)
            elif any(draft.answers.values()):
                line = intake.review[draft.line]
                intake.review[draft.line] = replace(line, submitted=moment, work=submission)


def _last(times: list[Time]) -> Time:
    """The time of a submission of several rows."""
    unclear = next((time for time in times if time.fault), None)
    return unclear or Time(max((time.moment for time in times if time.moment), default=None))


def _spoilt(answer: str) -> str | None:
    """Why a cell no longer holds what the student typed."""
    if answer.replace(".", "", 1).isdigit():  # Most answers, and much quicker than the patterns.
        return None
    if _DATE.fullmatch(answer):
        return (
            "A spreadsheet has turned this answer into a date or a time. "
            "Format the column as text, and put back what the student typed."
        )
    if answer[:1] in "#E" and _SHEET_ERROR.fullmatch(answer):
        return "A spreadsheet has put an error in place of this answer. Put back what was typed."
    return None
