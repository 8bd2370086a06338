"""From an exam's scans, and what people have decided about them, to each student's paper."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eigensheet.course.evaluation.history import Received
from eigensheet.course.hashing import digest
from eigensheet.course.issuing import spares
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.record.events import Pin, ReadingConfirmed
from eigensheet.sheets.model import WrittenPage
from eigensheet.submissions.intake import Review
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
        """Return one of each repeated page: the one from which most was read."""
        best: dict[object, Scan] = {}
        for scan in sorted(self.scans, key=_doubts):
            best.setdefault(scan.page or scan.id, scan)
        return [scan for scan in self.scans if best[scan.page or scan.id] is scan]

    def has_doubtful_ink(self, label: str) -> bool:
        """Tell whether any copy of a box shows something that the recogniser was not sure of."""
        return any(scan.readings[label].doubt for scan in self.boxes[label].copies)

    def pictures(
        self, build: Path, pins: Sequence[tuple[str, Pin]] = ()
    ) -> tuple[WrittenPage, ...]:
        """`pins` are the markers' comments, each after the label of its part."""
        pinned = {pin.picture for _, pin in pins}
        shown = {each.id for each in self.pages if each.readings or each.is_written} | pinned
        written = [each for each in self.scans if each.id in shown]
        return tuple(
            WrittenPage(
                picture_of(build, scan.id),
                scan.size,
                scan.page,
                {label: reading.box for label, reading in scan.readings.items()},
                tuple((p.x, p.y, f"{n}: {p.text}") for n, p in pins if p.picture == scan.id),
            )
            for scan in written or self.scans[:1]
        )


@dataclass(frozen=True)
class Stray:
    scan: Scan
    cause: str
    likely: str  # by its code or its sender; never by its neighbours, as a stack may be shuffled


@dataclass(frozen=True)
class SortedScans:
    owned: Mapping[str, tuple[Scan, ...]]  # by student
    strays: Sequence[Stray]
    spares: Mapping[str, Sequence[Scan]]  # written on, and not yet anybody's

    def review(self) -> Iterator[Review]:
        for stray in self.strays:
            yield _line(stray.scan, stray.cause)
        for spare, scans in self.spares.items():
            advice = f"Say whose it is, at the desk or in {spares.FILE}."
            yield _line(scans[0], f"{spare} has been written on. {advice}")
        for id, scans in self.owned.items():
            expected = {number for scan in scans for number in scan.working_pages}
            if missing := sorted(expected - {scan.page for scan in scans}):
                pages = f"Missing: page {', '.join(map(str, missing))}"
                cause = "A page with room for working was not among the scans."
                key = digest("missing working", missing)
                yield Review(scans[0].source, "", id, "", pages, cause, key=key)


def sort_scans(
    built: BuiltAssignment, scans: Iterable[Scan], placed: Mapping[str, str]
) -> SortedScans:
    """Find whose each page is. `placed` has the student that a person chose, by scan."""
    owners = {code: id for id, code in built.sheet_codes.items()}
    spare_of = {sheet.code: id for id, sheet in built.record.spares.items()}
    own: dict[str, dict[str, Scan]] = defaultdict(dict)
    unclaimed: dict[str, list[Scan]] = defaultdict(list)
    strays = []
    for scan in (_relabelled(built, each) for each in scans):
        owner = owners.get(scan.sheet_code, "")
        is_theirs = scan.sender in (None, owner) or placed.get(scan.id) == owner
        if not scan.fault and owner and is_theirs:
            own[owner].setdefault(scan.id, scan)
        elif scan.id in placed:
            if placed[scan.id]:
                own[placed[scan.id]][scan.id] = replace(scan, page=0, readings={}, working_pages=())
        elif not (scan.fault or owner) and scan.sheet_code in spare_of:
            unclaimed[spare_of[scan.sheet_code]].append(scan)
        elif scan.is_written or scan.fault or owner:
            strays.append(Stray(scan, _why_stray(scan, owner), owner or scan.sender or ""))
    owned = {
        id: tuple(sorted(own[id].values(), key=lambda scan: (not scan.page, scan.page)))
        for id in built.names
        if id in own
    }
    used = {id: found for id, found in unclaimed.items() if any(s.is_written for s in found)}
    return SortedScans(owned, strays, used)


def _relabelled(built: BuiltAssignment, scan: Scan) -> Scan:
    """Take a page of a sheet that has been replaced as a page of the present one."""
    if scan.sheet_code not in built.earlier_sheets:
        return scan
    if not (labels := built.present_labels(scan.sheet_code)):
        return scan
    readings = {labels[label]: each for label, each in scan.readings.items() if label in labels}
    code = built.sheet_codes[built.earlier_sheets[scan.sheet_code][0]]
    return replace(scan, sheet_code=code, readings=readings)


def paper_of(
    student_id: str,
    labels: Iterable[str],
    scans: tuple[Scan, ...],
    readings: Mapping[str, Sequence[ReadingConfirmed]],
) -> Paper:
    boxes = {label: _box(label, scans, readings.get(label, ())) for label in labels}
    return Paper(student_id, scans, boxes)


def with_paper(
    paper: Paper, keys: Mapping[str, str], others: Sequence[Received]
) -> tuple[list[Received], dict[str, Doubt | None]]:
    """Put the paper before the other submissions. Typed answers replace unconfirmed readings.

    It also returns the labels that no person has read, each with its doubt if it has one.
    """
    typed = {label for each in others for label, text in each.answers.items() if text}
    source = paper.scans[0].source
    places = {
        label: scan.place if scan.source == source else f"{scan.source} {scan.place}"
        for label, box in paper.boxes.items()
        for scan in box.copies[:1]
    }
    boxes = {
        label: box
        for label, box in paper.boxes.items()
        if label not in typed or (box.text and box.is_confirmed)
    }
    written = Received(
        paper.student_id,
        {label: box.text for label, box in boxes.items()},
        source,
        {label: places.get(label, "") for label in paper.boxes},
        max((scan.submitted for scan in paper.pages if scan.submitted), default=None),
        any(scan.late for scan in paper.pages),
        keys=keys,
    )
    unconfirmed = {
        label: box.doubt
        for label, box in boxes.items()
        if not box.is_confirmed and (box.text or box.doubt)
    }
    return [written, *others], unconfirmed


def _line(scan: Scan, cause: str) -> Review:
    return Review(scan.source, scan.place, "", "", "", cause, on_paper=True, key=scan.id)


def _why_stray(scan: Scan, owner: str) -> str:
    if scan.fault:
        return scan.fault
    if owner:
        sender = scan.sender or "somebody who is not on the roster"
        return f"This page is {owner}'s, but was uploaded by {sender}."
    return "This page is of a paper that has been replaced, by a spare or by a new issue."


def _doubts(scan: Scan) -> tuple[int, int]:
    readings = scan.readings.values()
    sure = sum(bool(each.text and not each.doubt) for each in readings)
    return -sure, sum(bool(each.doubt) for each in readings)


def _box(label: str, scans: Sequence[Scan], decided: Sequence[ReadingConfirmed]) -> Box:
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
