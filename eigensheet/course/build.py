"""The build job: from an assignment and a roster to a sheet for every student."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.course_file import course_of
from eigensheet.course.assignment.rules import SCORE, Assignment
from eigensheet.course.assignment.settings import local_zone, new_seed, word
from eigensheet.course.evaluation.evaluate import is_due
from eigensheet.course.evaluation.overrides import parts_overridden
from eigensheet.course.hashing import digest
from eigensheet.course.issuing import (
    issued_problems,
    key_table,
    printing,
    rebuild_check,
    source_files,
    spares,
    succession,
)
from eigensheet.course.issuing.built_assignment import BuiltAssignment, as_issued, problems_set
from eigensheet.course.issuing.class_draw import Dealer, Hand, deal
from eigensheet.course.issuing.documents import Document, DocumentWriter, Engine, Order
from eigensheet.course.issuing.filenames import file_names
from eigensheet.course.issuing.record import (
    FILE,
    FORMAT,
    IssuedRecord,
    IssuedSheet,
    read_record,
    write_record,
)
from eigensheet.course.issuing.setting_checks import check_drop, some
from eigensheet.course.staging import Stage, staged
from eigensheet.course.workers import Progress, parallel_map
from eigensheet.errors import InputError, suggest
from eigensheet.lms.gradebook import write_mail_merge, write_moodle_feedback_zip
from eigensheet.lms.roster import Format, Roster, read_roster

MOODLE_ZIP = "moodle-sheets.zip"
MAIL_MERGE = "mail-merge.csv"
LINKS = "links.csv"
OUTPUTS = {
    "sheets": "a sheet for each student, to fill in on screen",
    "print.pdf": "all the sheets, to print on both sides",
    spares.PRINT: "papers with no name, to print on both sides",
    MOODLE_ZIP: "the sheets, to upload to Moodle as feedback files",
    MAIL_MERGE: "each student's address and file, for a mail merge",
    LINKS: "each student's personal link",
    "solutions": "worked solutions: keep them from students for now",
    key_table.FILE: "every answer: keep it from students",
    "latex": "sources, which include the solutions",
}
SECONDS_A_VOLUME = 3.0


@dataclass(frozen=True)
class Summary:
    folder: Path
    students: int  # on the roster
    made: int  # sheets set in this build; the others were kept
    solutions_made: int
    files: tuple[str, ...]  # what there is to open, within the folder
    notes: tuple[str, ...]
    risks: tuple[str, ...] = ()  # to the secrecy of the solutions


def build(
    assignment_path: Path | str,
    roster_path: Path | str,
    out: Path | str,
    *,
    engine: str = "typst",
    jobs: int | None = None,
    solutions: bool = True,
    reissue: bool = False,
    id_column: str | None = None,
    name_column: str | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Build into `out`, keeping what an earlier build made there unless it has to change.

    A sheet that was issued is changed only with `reissue`. `progress` starts again from nothing
    for each stage: drawing, then setting.
    """
    out, chosen = Path(out), word("engine", engine, Engine)
    assignment = load_assignment(assignment_path)
    roster = read_roster(roster_path, id_column=id_column, name_column=name_column)
    wanted = tuple(Document) if solutions else (Document.SHEET,)
    return write_build(assignment, roster, out, chosen, wanted, reissue, jobs, progress)


def write_build(
    assignment: Assignment,
    roster: Roster,
    out: Path,
    engine: Engine,
    wanted: Sequence[Document],
    reissue: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    *,
    keeps_numbers: bool = False,
    former_ids: Mapping[str, Sequence[str]] | None = None,
) -> Summary:
    """Issue what is missing, remove outdated documents, and make those that are `wanted`.

    With `keeps_numbers`, new ranges in a problem's file apply only to new sheets. Those are also
    known by their students' `former_ids`.
    """
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: this is a file. Name a folder for the build.")
    assignment, roster = assignment.for_class(roster.students), _named(assignment, roster)
    wanted = () if assignment.is_external else wanted
    with staged(out) as stage:
        job = _Build(stage, assignment, roster, engine, reissue, jobs, progress)
        built = job.issue(keeps_numbers, former_ids or {})
        orders = job.set_documents(built, wanted)
        if wanted:
            job.set_spares(built, wanted)
            job.hand_out(built)
        elif job.is_changed(built):
            job.remove_handouts()
    return Summary(
        out,
        len(roster.students),
        sum(Document.SHEET in order.kinds for order in orders),
        sum(Document.SOLUTION in order.kinds for order in orders),
        tuple(name for name in OUTPUTS if (out / name).exists()),
        (*roster.notes, *job.notes, *built.notes),
        tuple(_risks(assignment, out)),
    )


def _named(assignment: Assignment, roster: Roster) -> Roster:
    """Return the roster of those for whom the assignment is set."""
    if assignment.students is None:
        return roster
    students = tuple(each for each in roster.students if assignment.is_set_for(each.id))
    notes = []
    if unknown := sorted(assignment.students - {each.id for each in students}):
        hint = suggest(unknown[0], (each.id for each in roster.students))
        notes = [f"It is set for {some(unknown)}, but nobody on the roster has such an id. {hint}"]
    if not students:
        raise InputError(f"{assignment.path}: students: {notes[0]}")
    return replace(roster, students=students, notes=(*roster.notes, *notes))


def _risks(assignment: Assignment, out: Path) -> Iterator[str]:
    if not (assignment.has_seed or assignment.is_external):
        yield _no_seed(assignment)
    is_shown = assignment.is_published(datetime.now(UTC)) and is_due(
        assignment.server.show_marks, is_over=False
    )
    if assignment.heading.is_exam and is_shown and course_of(out):
        yield (
            "Each student will see their paper and marks as soon as it is scanned. To release "
            "them when you choose, set draft = true."
        )


def _no_seed(assignment: Assignment) -> str:
    return (
        f"{assignment.path} has no seed, so anybody who knows its title and problems can build a "
        "student's worked solution. Before you hand the sheets out, add "
        f'seed = "{new_seed()}" at the top, and build again with --reissue.'
    )


class _Build:
    def __init__(
        self,
        stage: Stage,
        assignment: Assignment,
        roster: Roster,
        engine: Engine,
        reissue: bool,
        jobs: int | None,
        progress: Progress | None,
    ) -> None:
        self.stage, self.assignment, self.roster, self.engine = stage, assignment, roster, engine
        self.reissue, self.jobs, self.progress = reissue, jobs, progress
        self.old = _earlier(stage.out, reissue)
        self.issued = self.old.record.students if self.old else {}
        self.problem_files, self.copies = source_files.own_problems(assignment)
        # Whether any formula or template may differ from those of the earlier build.
        self.recoded = self.old is not None and (
            self.old.record.software != source_files.software()
            or self.old.record.problem_files != self.problem_files
        )
        self.changed: Collection[str] = ()
        self.links: Mapping[str, str] = {}
        self.notes: list[str] = []
        if assignment.guessed_encoding:
            self.notes.append(
                f"{assignment.path} is not Unicode, and was read as {assignment.guessed_encoding}. "
                f"If the title '{assignment.title}' or other text looks wrong, save it as UTF-8."
            )

    def issue(
        self, keeps_numbers: bool, former_ids: Mapping[str, Sequence[str]]
    ) -> BuiltAssignment:
        """Settle everybody's givens, and stage the record and the key."""
        old, assignment = self.old, self.assignment
        everybody = self._with_leavers()
        earlier = old.record.spares if old else {}
        # One that was printed may have been sat, so their number never falls.
        count = max(assignment.spares, len(earlier)) if assignment.heading.is_exam else 0
        unnamed = [spares.spare_id(number + 1) for number in range(count)]
        if taken := [each.id for each in everybody.students if each.id in unnamed]:
            raise InputError(f"The roster has the id {taken[0]}, which is that of a spare paper.")
        hands, notes = deal(
            Dealer(assignment, old.assignment if old else None, keeps_numbers),
            [*(student.id for student in everybody.students), *unnamed],
            self.issued | earlier,
            revise=old is not None and (self.recoded or old.assignment.text != assignment.text),
            jobs=self.jobs,
            progress=self.progress,
        )
        self.notes += notes
        record = self._record(everybody, hands, unnamed, former_ids)
        built = BuiltAssignment(self.stage.out, record, assignment)
        check_drop(assignment, built.labels)
        if old:
            self.changed = found = rebuild_check.sheet_changes(old, built)
            if found and not self.reissue:
                raise rebuild_check.refusal(old, built, found)
            if void := [id for id in found if rebuild_check.is_redrawn(old, built, id)]:
                self.notes.append(
                    f"Reissued with other questions: {some(void)}. Hand out the new sheets, as "
                    "answers to the earlier ones can no longer be marked."
                )
            elif other := [id for id in found if old.sheet_codes[id] != built.sheet_codes[id]]:
                self.notes.append(
                    f"The sheets of {some(other)} have changed. The problems that stay keep their "
                    "numbers, and earlier copies are still marked."
                )
            if old.assignment.marking.drop != assignment.marking.drop:  # which the totals follow
                self.changed = old.names
            self.stage.obsolete.update(source_files.own_problems(old.assignment)[1])
        if assignment.url:
            self._add_links(built)
        for name, content in self.copies.items():
            (self.stage.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.stage.folder / name).write_bytes(content)
        write_record(built.record, self.stage.folder)
        key_table.write_key(built.record, self.stage.folder)
        return BuiltAssignment(self.stage.folder, built.record, assignment)

    def _with_leavers(self) -> Roster:
        if not self.old:
            return replace(self.roster, notes=())
        renamed = rebuild_check.renamed(self.old.roster, self.roster)
        if renamed and not self.reissue:
            pairs = [f"{was} to {now}" for was, now in renamed.items()]
            raise rebuild_check.WouldChange(
                f"{self.stage.out}: the ids of students who have sheets seem to have changed "
                f"({some(pairs)}), which would give them other numbers. Mend the roster, choose "
                "the ids with --id-column, or add --reissue to replace their sheets.",
                [f"the ids: {some(pairs)}"],
            )
        for id in renamed:
            self.stage.obsolete.update(kind.pdf(self.issued[id].file) for kind in Document)
        present = {student.id for student in self.roster.students} | renamed.keys()
        left = tuple(each for each in self.old.roster.students if each.id not in present)
        listed = (each for each in left if self.assignment.is_set_for(each.id))
        if gone := [f"{each.id} ({each.name})" if each.name else each.id for each in listed]:
            self.notes.append(
                f"No longer on the roster: {some(gone)}. Their sheets are "
                "kept and can still be marked, but are not in print.pdf."
            )
        return replace(self.roster, students=self.roster.students + left, notes=())

    def _record(
        self,
        everybody: Roster,
        hands: Mapping[str, Hand],
        unnamed: Sequence[str],
        former_ids: Mapping[str, Sequence[str]],
    ) -> IssuedRecord:
        names = file_names(hands, {id: sheet.file for id, sheet in self.issued.items()})
        students, labels = {}, set[tuple[int, int, str]]()
        rows = self._overridden_parts()
        for id, hand in sorted(hands.items()):
            problems = hand.problems()
            code = issued_problems.sheet_code(id, self.assignment.units, problems)
            students[id] = IssuedSheet(
                code,
                names[id],
                msgspec.Raw(hand.encoded),
                retired=hand.retired,
                former_ids=tuple(former_ids.get(id, ())),
            )
            if self.old and id in self.issued:
                students[id] = succession.succeeding(
                    self.old, id, students[id], self.assignment.units, rows.get(id, {})
                )
            for place, problem in enumerate(problems):
                labels.update((place, n, part.label) for n, part in enumerate(problem.parts))
        spare = {id: students.pop(id) for id in unnamed}
        return IssuedRecord(
            format=FORMAT,
            software=source_files.software(),
            engine=self.engine.value,
            assignment_path=_relative(self.assignment.path, self.stage.out),
            assignment=self.assignment.text,
            problem_files=self.problem_files,
            labels=tuple(label for *_, label in sorted(labels)) or (SCORE,),
            roster=everybody,
            left=tuple(each.id for each in everybody.students[len(self.roster.students) :]),
            students=students,
            spares=spare,
            timezone=(self.old and self.old.record.timezone) or local_zone(),
        )

    def _overridden_parts(self) -> dict[str, dict[str, str]]:
        """Return the part that each row of the overrides file means on the sheets that are out."""
        old, file = self.old, self.assignment.marking.overrides
        if not (old and file) or problems_set(old.assignment) == problems_set(self.assignment):
            return {}
        marking = replace(old.assignment.marking, overrides=file, drop=frozenset())
        return parts_overridden(
            BuiltAssignment(old.folder, old.record, replace(old.assignment, marking=marking))
        )

    def _add_links(self, built: BuiltAssignment) -> None:
        from eigensheet.course.record.links import tokens_to_print

        url, students = self.assignment.url, built.record.students
        tokens = tokens_to_print(self.stage.out, built.names, url)
        self.links = {id: f"{url}/s/{tokens[id]}" for id in students}
        for id, link in self.links.items():
            students[id] = msgspec.structs.replace(students[id], link=digest(link))

    def set_documents(self, built: BuiltAssignment, wanted: Sequence[Document]) -> Sequence[Order]:
        """Stage the sheets and solutions that are missing or out of date."""
        writer = DocumentWriter(built, self.engine, self.stage.folder)
        makes_pdfs = writer.makes_pdfs()
        orders = []
        for id, sheet in built.record.students.items():
            kinds = []
            for kind in Document:
                made = kind.pdf(sheet.file) if makes_pdfs else kind.source(sheet.file)
                stale = self._is_stale(id, sheet, kind)
                if stale and id in self.issued:
                    self.stage.obsolete.add(kind.pdf(sheet.file))
                    if self.old and self.old.record.engine == self.engine == Engine.LATEX:
                        self.stage.obsolete.add(kind.source(sheet.file))
                if kind in wanted and (stale or not self.stage.current(made)):
                    kinds.append(kind)
            if kinds:
                orders.append(Order(id, tuple(kinds), self.links.get(id, "")))
        seconds = writer.seconds_each() * max((len(order.kinds) for order in orders), default=1)
        printed = parallel_map(
            writer, orders, seconds_each=seconds, jobs=self.jobs, progress=self.progress
        )
        nameless = [o.student_id for o, named in zip(orders, printed, strict=True) if not named]
        if nameless:
            self.notes.append(
                f"No font here can print the name of {', '.join(nameless)}, so the id stands "
                "alone. Install a font for the script (Noto covers most), delete those sheets "
                "and build again."
            )
        if wanted and not makes_pdfs:
            self.notes.append(
                f"pdflatex was not found, so only the sources were written, in "
                f"{self.stage.out / 'latex'}. Install TeX, or build with --engine typst."
            )
            if built.assignment.heading.is_exam:
                self.notes.append("An exam that you compile yourself has no page codes to read.")
        return orders

    def set_spares(self, built: BuiltAssignment, wanted: Sequence[Document]) -> None:
        stage, kinds = self.stage, tuple(wanted)
        writer = DocumentWriter(built, self.engine, stage.folder, spares.FOLDER)
        orders = [Order(id, kinds, "") for id in built.record.spares]
        list(parallel_map(writer, orders, seconds_each=writer.seconds_each(), jobs=self.jobs))
        if orders and writer.makes_pdfs():
            names = (Document.SHEET.pdf(each.file) for each in built.record.spares.values())
            paths = [stage.folder / spares.FOLDER / name for name in names]
            volume = printing.Volume(paths, stage.out / spares.PRINT, stage.folder / spares.PRINT)
            printing.write_volume(volume)

    def _is_stale(self, id: str, sheet: IssuedSheet, kind: Document) -> bool:
        if not self.old or id not in self.issued or id in self.changed:
            return True
        if self.old.record.engine != self.engine:
            return True
        if kind is Document.SHEET:
            return sheet.link != self.issued[id].link or (self.recoded and self.reissue)
        return self.recoded or sheet.encoded != self.issued[id].encoded

    def is_changed(self, built: BuiltAssignment) -> bool:
        """Tell whether the files that gather everybody's sheets are now out of date."""
        if not self.old:
            return False
        before, now = self.old.record, built.record
        is_replaced = any(name.startswith("sheets/") for name in self.stage.obsolete)
        return is_replaced or any(
            getattr(before, name) != getattr(now, name) for name in ("roster", "left", "spares")
        )

    def remove_handouts(self) -> None:
        self._remove_volumes()
        out = self.stage.out
        spare_files = (path for path in (out / spares.FOLDER).rglob("*") if path.is_file())
        self.stage.obsolete.update(path.relative_to(out).as_posix() for path in spare_files)
        self.stage.obsolete.add(spares.PRINT)

    def _remove_volumes(self) -> None:
        if self.old:
            before = range(0, len(self.issued) - len(self.old.left), printing.VOLUME)
            self.stage.obsolete.update(map(printing.volume_name, range(len(before))))
            self.stage.obsolete.add(_carrier(self.old.roster))

    def hand_out(self, built: BuiltAssignment) -> None:
        """Stage the file for the printer, and the one for the LMS or the mail."""
        stage = self.stage
        names = {
            each.id: Document.SHEET.pdf(built.file_name(each.id)) for each in self.roster.students
        }
        sheets = {id: path for id, name in names.items() if (path := stage.current(name))}
        self._remove_volumes()
        if not sheets:
            return
        paths, volumes = list(sheets.values()), []
        for index, start in enumerate(range(0, len(paths), printing.VOLUME)):
            name, share = printing.volume_name(index), paths[start : start + printing.VOLUME]
            volumes.append(printing.Volume(share, stage.out / name, stage.folder / name))
        seconds = SECONDS_A_VOLUME if len(volumes) > 2 else 0.0
        list(parallel_map(printing.write_volume, volumes, seconds_each=seconds, jobs=self.jobs))
        if len(volumes) > 1:
            self.notes.append(
                f"The sheets to print are in {len(volumes)} files: print.pdf to {name}."
            )
        target = stage.folder / _carrier(self.roster)
        if target.name == MOODLE_ZIP:
            write_moodle_feedback_zip(self.roster, sheets, target)
        else:
            write_mail_merge(self.roster, {id: stage.out / names[id] for id in sheets}, target)


def _earlier(out: Path, reissue: bool) -> BuiltAssignment | None:
    if (out / FILE).exists():
        record = read_record(out)
        return BuiltAssignment(out, record, as_issued(out, record))
    # The links of a first build that failed are its own.
    found = [name for name in OUTPUTS if name != LINKS and (out / name).exists()]
    if found and not reissue:
        raise InputError(
            f"{out}: it holds {some(found)} but no {FILE}, so a build could overwrite your files. "
            "Choose another --out, or add --reissue to go ahead."
        )
    return None


def _carrier(roster: Roster) -> str:
    """The file that takes each sheet to its student."""
    return MOODLE_ZIP if roster.format is Format.MOODLE_WORKSHEET else MAIL_MERGE


def _relative(path: Path, folder: Path) -> str:
    whole = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return whole.as_posix()
