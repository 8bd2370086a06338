"""Turn what formats 1 and 2 stored for an assignment into events.

Each action is named by a hash of where it came from, so converting twice gives the same ones.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import TypeVar

from msgspec.structs import replace

from eigensheet.course.assignment.course_file import AssignmentPaths
from eigensheet.course.evaluation.evaluate import Rules, evaluate
from eigensheet.course.evaluation.history import EARLIEST, by_student
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.marking import dropped_files
from eigensheet.course.marking.file_events import TICK, events_of_reading
from eigensheet.course.marking.limited_reading import read_upload
from eigensheet.course.migration import old_stores as old
from eigensheet.course.record import events as kinds
from eigensheet.course.record.events import Answer, Answered, AnyEvent, Channel, Event, Payload
from eigensheet.course.record.uploads import sha256_of
from eigensheet.submissions.archives import files_at
from eigensheet.submissions.intake import Batch, Review, Submission
from eigensheet.submissions.paper.scans import Scan

_SUPERSEDED = "These answer a sheet that has since been issued afresh, and were not marked."
_Sourced = TypeVar("_Sourced", Submission, Review, Scan)
_Target = tuple[str, str]  # a student's id, and the key of a line or a request


class Conversion:
    """`events` are in the order of their arrival, and `files` are those that they name.

    `as_last_read` has the answers that the earlier release had found in the files.
    """

    def __init__(
        self, built: BuiltAssignment, posts: Sequence[old.Post], paths: AssignmentPaths | None
    ) -> None:
        self.built, self._part_keys = built, cache(built.part_keys)
        self.files: list[Path] = []
        self.as_last_read: list[AnyEvent] = []
        self._targets: dict[str, _Target] = {}  # by the key that format 2 had for each
        events = [event for post in posts for event in self._of_post(post)]
        if paths:
            events += [*self._own_uploads(paths), *self._dropped_files(paths)]
        events += self._requests()
        rulings = old.read_json(built.folder / old.DECISIONS, list[old.Ruling]) or []
        if any(each.settles for ruling in rulings for each in ruling.decisions):
            self._find_lines(_by_arrival([*events, *self._rulings(rulings)]))
        self.events = _by_arrival([*events, *self._rulings(rulings)])

    def _key(self, student_id: str, sheet_code: str, label: str) -> str:
        """Work on a sheet that has since been replaced gets a key that no part has."""
        is_current = self.built.sheet_codes.get(student_id) == sheet_code
        return (is_current and self._part_keys(student_id).get(label)) or f"{sheet_code} {label}"

    def _of_post(self, post: old.Post) -> Iterator[AnyEvent]:
        def key(label: str) -> str:
            return self._key(post.student_id, post.sheet_code, label)

        made: list[Payload] = []
        for name, text in post.answers.items():
            match name.split():
                case ["?hint", label, number]:
                    made.append(kinds.HintShown(key(label), label, int(number), float(text)))
                case ["?slip", label]:
                    made.append(kinds.SearchStarted(key(label), label, float(text)))
                case ["?step", number, *step]:
                    problem = key(f"{number}a").split()[0]
                    made.append(kinds.StepAnswered(problem, " ".join(step), text))
        if not made:
            answers = tuple(Answer(key(label), label, text) for label, text in post.answers.items())
            made.append(Answered(answers, tuple(map(key, post.set_aside))))
        action = digest("post", *post[:4])
        return (Event(what, post.student_id, Channel.PAGE, post.received, action) for what in made)

    def _added(
        self, folder: Path, student_id: str
    ) -> Iterator[tuple[Path, Event[kinds.FileAdded]]]:
        """A file arrived when it was last written, but not before those that are numbered lower."""
        latest, channel = EARLIEST, Channel.UPLOAD if student_id else Channel.FILE
        found = (each for each in files_at(folder) if each.size) if folder.is_dir() else ()
        for file in found:
            if not file.path or file.path.name.startswith("."):
                continue
            what = kinds.FileAdded("/".join(file.names[1:]), sha256_of(file.path), file.size)
            arrived = datetime.fromtimestamp(file.path.stat().st_mtime, UTC)
            if what.name.startswith("upload-"):
                latest = arrived = max(arrived, latest + TICK)
            self.files.append(file.path)
            yield file.path, Event(what, student_id, channel, arrived, digest(student_id, what))

    def _own_uploads(self, paths: AssignmentPaths) -> Iterator[AnyEvent]:
        for id in self.built.names:
            folder = paths.folder / old.OWN_UPLOADS / self.built.file_name(id)
            yield from (event for _, event in self._added(folder, id))

    def _dropped_files(self, paths: AssignmentPaths) -> Iterator[AnyEvent]:
        built, last = self.built, old.last_reading(self.built)
        for path, file in self._added(paths.submissions, ""):
            name, batch = file.what.name, _part_of(last, file.what.name)
            earlier = events_of_reading(built, batch, file)
            self.as_last_read += kinds.of_kind(earlier, Answered)
            for line, remark in zip(
                batch.review, kinds.of_kind(earlier, kinds.Remarked), strict=True
            ):
                self._targets[old.review_key(line)] = line.student_id, remark.what.key
            # Handwriting is slow to read, and needs a model. A file put there by hand may have
            # been edited since, and one that depends on the settings may have been waiting.
            is_final = name.startswith("upload-") and not dropped_files.depends_on(built, batch)
            if not (batch.scans or (is_final and batch.submissions)):
                batch = read_upload(built, path, name)
            needs = {} if batch.scans else dropped_files.depends_on(built, batch)
            yield file
            for event in events_of_reading(built, batch, file, needs):
                yield replace(event, action=digest("reading", file.action))

    def _requests(self) -> Iterator[AnyEvent]:
        for each in old.read_json(self.built.folder / old.REQUESTS, list[old.Request]) or ():
            id, key = each.student_id, digest(each.student_id, each.label, each.at)
            self._targets[key] = id, key
            part = each.label and self._key(id, self.built.sheet_codes.get(id, ""), each.label)
            what = kinds.RegradeRequested(key, part, each.label, each.text, each.file)
            yield Event(what, id, Channel.PAGE, each.at, key)

    def _find_lines(self, events: Sequence[AnyEvent]) -> None:
        """Format 2 knew a line of review by its wording, so the lines are made again to match."""
        events = [
            each for each in events if not isinstance(each.what, kinds.MarkSet | kinds.Settled)
        ]
        shared = SharedEvents(self.built, [each for each in events if each.is_shared])
        lines, rules = list(shared.pages.review()), Rules(self.built.assignment)
        for id, own in by_student(events).items():
            if id in self.built.names:
                found = evaluate(self.built.sheet(id), rules, [*own, *shared.derived(id)], EARLIEST)
                lines += found.assessment.review
        for line in lines:
            was = (
                dataclasses.replace(line, cause=_SUPERSEDED) if line.code == "superseded" else line
            )
            self._targets.setdefault(old.review_key(was), (line.student_id, line.key))

    def _rulings(self, rulings: Sequence[old.Ruling]) -> Iterator[AnyEvent]:
        latest = EARLIEST
        for ruling in rulings:
            latest, action = max(latest, ruling.at), digest("ruling", ruling.number, ruling.at)
            made = [
                Event(what, id, Channel.DESK, latest, action, ruling.by, decision.submitted)
                for decision in ruling.decisions
                for id, what in self._of_decision(decision)
            ]
            yield from made
            if ruling.undone_at:
                for each in kinds.undoing(made, ruling.undone_by, max(latest, ruling.undone_at)):
                    yield replace(each, action=digest("undone", action))

    def _of_decision(self, decision: old.Decision) -> Iterator[tuple[str, Payload]]:
        id, label, note = decision.student_id, decision.label, decision.note
        is_current = self.built.sheet_codes.get(id, "") == decision.sheet_code
        keys: Mapping[str, str] = self._part_keys(id) if id and is_current else {}
        part = label and self._key(id, decision.sheet_code, label)
        match decision.kind:
            case "mark":
                problems = () if label else tuple({key.split()[0]: 0 for key in keys.values()})
                yield id, kinds.MarkSet(part, label, decision.share, note, decision.typed, problems)
            case "answers":
                code, given = decision.sheet_code, decision.answers.items()
                yield id, Answered(tuple(Answer(self._key(id, code, n), n, t) for n, t in given))
            case "attempt":
                yield id, kinds.AttemptGranted((part,) if label else tuple(keys.values()), label)
            case "reading":
                yield id, kinds.ReadingConfirmed(part, label, decision.typed, decision.pictures)
            case "page":
                yield id, kinds.PagePlaced(decision.pictures[0] if is_current else "")
        if decision.kind == "keep" or (decision.settles and is_current):
            whose, key = self._targets.get(decision.settles, (id, decision.settles))
            yield whose, kinds.Settled(key, label, note)


def _by_arrival(events: Sequence[AnyEvent]) -> list[AnyEvent]:
    return sorted(events, key=lambda event: event.arrived)


def _part_of(batch: Batch | None, name: str) -> Batch:
    """Return what one file gave to a reading of the whole folder, with its sources shortened."""
    if batch is None:
        return Batch((), (), frozenset())

    def source_of(whole: str) -> str | None:
        _, found, rest = f"{whole.replace(chr(92), '/')}/".partition(f"submissions/{name}/")
        return f"{name}/{rest}".removesuffix("/") if found else None

    def own(items: Sequence[_Sourced]) -> tuple[_Sourced, ...]:
        named = ((each, source_of(each.source)) for each in items)
        return tuple(dataclasses.replace(each, source=source) for each, source in named if source)

    submissions, review, scans = own(batch.submissions), own(batch.review), own(batch.scans)
    heard = {each.student_id for each in submissions} | {line.student_id for line in review}
    heard |= {scan.sender for scan in scans if scan.sender}
    uploads = {id: found for id, found in batch.uploads.items() if id in heard}
    unreadable = batch.unreadable if "" in heard else batch.unreadable & heard
    return Batch(submissions, review, unreadable, uploads, scans, batch.notes if scans else ())
