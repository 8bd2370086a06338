"""From an exam's scans, and what people have decided about them, to each student's paper."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from eigensheet.course.grading.decisions import Decision, Kind
from eigensheet.course.issuing import spares
from eigensheet.course.issuing.built_assignment import Course
from eigensheet.sheets.model import WrittenPage
from eigensheet.submissions.intake import Batch, Review, Submission
from eigensheet.submissions.paper.scans import Doubt, Scan, picture_of


@dataclass(frozen=True)
class Box:
    """One answer. `copies` are the scans that show it, the one that was read first."""

    copies: tuple[Scan, ...]
    text: str
    doubt: Doubt | None
    is_confirmed: bool = False


@dataclass(frozen=True)
class Paper:
    student_id: str
    scans: tuple[Scan, ...]  # in order, with repeats; last come those that a person added
    boxes: Mapping[str, Box]  # by label

    @property
    def pages(self) -> list[Scan]:
        """One of each repeated page: the one from which most was read."""
        best: dict[object, Scan] = {}
        for scan in sorted(self.scans, key=_doubts):
            best.setdefault(scan.page or scan.id, scan)
        return [scan for scan in self.scans if best[scan.page or scan.id] is scan]

    @property
    def missing_working(self) -> list[int]:
        expected = {number for scan in self.scans for number in scan.working_pages}
        return sorted(expected - {scan.page for scan in self.scans})


@dataclass(frozen=True)
class Stray:
    scan: Scan
    cause: str
    likely: str  # the student whose it may be


@dataclass(frozen=True)
class Stack:
    papers: Mapping[str, Paper]  # by student
    strays: Sequence[Stray]
    spares: Mapping[str, Sequence[Scan]]  # written on, and not yet anybody's


def sort_scans(course: Course, scans: Sequence[Scan], decisions: Sequence[Decision]) -> Stack:
    owners = {code: id for id, code in course.sheet_codes.items()}
    spare_of = {sheet.code: id for id, sheet in course.record.spares.items()}
    given = {d.pictures[0]: d.student_id for d in decisions if d.kind is Kind.PAGE}
    own: dict[str, dict[str, Scan]] = defaultdict(dict)
    unclaimed: dict[str, list[Scan]] = defaultdict(list)
    strays, before = [], ("", "")
    for scan in scans:
        owner = owners.get(scan.sheet_code, "")
        if (
            not scan.fault
            and owner
            and (scan.sender in (None, owner) or given.get(scan.id) == owner)
        ):
            own[owner].setdefault(scan.id, scan)
            before = scan.source, owner
        elif scan.id in given:
            if given[scan.id]:
                own[given[scan.id]][scan.id] = replace(scan, page=0, readings={}, working_pages=())
        elif not (scan.fault or owner) and scan.sheet_code in spare_of:
            unclaimed[spare_of[scan.sheet_code]].append(scan)
        elif scan.is_written or scan.fault or owner:
            likely = owner or scan.sender or (before[1] if before[0] == scan.source else "")
            strays.append(Stray(scan, _why_stray(scan, owner), likely))
    readings = defaultdict(list)
    for each in decisions:
        if each.kind is Kind.READING:
            readings[each.student_id, each.label].append(each)
    papers = {}
    for id in (id for id in course.names if id in own):
        ordered = sorted(own[id].values(), key=lambda scan: (not scan.page, scan.page))
        parts = (p for problem in course.record.students[id].problems() for p in problem.parts)
        boxes = {p.label: _box(p.label, ordered, readings[id, p.label]) for p in parts}
        papers[id] = Paper(id, tuple(ordered), boxes)
    used = {id: found for id, found in unclaimed.items() if any(s.is_written for s in found)}
    return Stack(papers, strays, used)


def with_papers(course: Course, batch: Batch, stack: Stack) -> Batch:
    # A page that is nobody's yet may be that of anybody who has none.
    unseen = course.names.keys() - stack.papers.keys() if stack.strays or stack.spares else set()
    return replace(
        batch,
        submissions=(*(_submission(course, p) for p in stack.papers.values()), *batch.submissions),
        review=(*batch.review, *_review(stack)),
        unreadable=batch.unreadable | (unseen - course.left),
    )


def _why_stray(scan: Scan, owner: str) -> str:
    if scan.fault:
        return scan.fault
    if owner:
        sender = scan.sender or "somebody who is not on the roster"
        return f"This page is {owner}'s, but was uploaded by {sender}."
    return "This page is of a paper that has been replaced, by a spare or by a new issue."


def _doubts(scan: Scan) -> tuple[int, int]:
    readings = scan.readings.values()
    return -sum(bool(r.text and not r.doubt) for r in readings), sum(
        bool(r.doubt) for r in readings
    )


def _box(label: str, scans: Sequence[Scan], decided: Sequence[Decision]) -> Box:
    showing = (scan for scan in scans if label in scan.readings)
    copies = tuple(sorted(showing, key=lambda scan: bool(scan.readings[label].doubt)))
    readings = [scan.readings[label] for scan in copies]
    for decision in reversed(decided):
        # A copy that has come since, and shows something else, must be seen too.
        seen = [scan.readings[label] for scan in copies if scan.id in decision.pictures]
        new = [scan.readings[label] for scan in copies if scan.id not in decision.pictures]
        same = {(r.text, r.doubt) for r in seen if r.text} | {(decision.typed, None)}
        if all((each.text, each.doubt) in same for each in new):
            return Box(copies, decision.typed, None, is_confirmed=True)
    if not readings:
        return Box((), "", Doubt.MISSING)
    first = readings[0]
    # A second copy may have been scanned after the student changed their mind.
    mild = (None, Doubt.UNSURE, Doubt.UNCLEAR) if first.text else (None,)
    agree = all(each.text == first.text and each.doubt in mild for each in readings)
    return Box(copies, first.text, first.doubt or (None if agree else Doubt.COPIES))


def _submission(course: Course, paper: Paper) -> Submission:
    boxes, scans = paper.boxes, paper.scans
    source = scans[0].source
    places = {
        label: scan.place if scan.source == source else f"{scan.source} {scan.place}"
        for label, box in boxes.items()
        for scan in box.copies[:1]
    }
    pages = (
        WrittenPage(
            picture_of(course.folder, scan.id),
            scan.size,
            scan.page,
            {label: reading.box for label, reading in scan.readings.items()},
        )
        for scan in [each for each in paper.pages if each.readings or each.is_written] or scans[:1]
    )
    return Submission(
        paper.student_id,
        {label: box.text for label, box in boxes.items()},
        source,
        {label: places.get(label, "") for label in boxes},
        max((scan.submitted for scan in paper.pages if scan.submitted), default=None),
        any(scan.late for scan in paper.pages),
        unconfirmed={
            label: box.doubt or ""
            for label, box in boxes.items()
            if not box.is_confirmed and (box.text or box.doubt)
        },
        pages=tuple(pages),
    )


def _review(stack: Stack) -> Iterator[Review]:
    for stray in stack.strays:
        yield Review(stray.scan.source, stray.scan.place, "", "", "", stray.cause, on_paper=True)
    for spare, scans in stack.spares.items():
        cause = f"{spare} has been written on. Say whose it is, at the desk or in {spares.FILE}."
        yield Review(scans[0].source, scans[0].place, "", "", "", cause, on_paper=True)
    for id, paper in stack.papers.items():
        if missing := paper.missing_working:
            pages = f"Missing: page {', '.join(map(str, missing))}"
            cause = "A page with room for working was not among the scans."
            yield Review(paper.scans[0].source, "", id, "", pages, cause)
