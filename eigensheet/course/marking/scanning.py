"""Read an exam's scans, a page at a time, on every core."""

from dataclasses import replace

from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.source_files import code_in
from eigensheet.course.workers import Progress, parallel_map
from eigensheet.submissions.intake import Batch, Review
from eigensheet.submissions.paper import recogniser
from eigensheet.submissions.paper.pages import PageReader
from eigensheet.submissions.paper.scans import Scan
from eigensheet.submissions.tray import Tray

_SECONDS_A_PAGE = 0.4


def read_scans(
    built: BuiltAssignment, tray: Tray, batch: Batch, jobs: int | None, progress: Progress | None
) -> Batch:
    """The batch, with what is on the tray."""
    if not tray.leaves:
        return batch
    try:
        model, notes = recogniser.find_model(), []
    except recogniser.NoModel as reason:
        model, notes = None, [f"{reason} Until then, a person types from the pictures."]
    basis = digest(code_in("submissions/paper"), model and (model.name, model.stat().st_size))
    reader = PageReader(built.folder, model, basis)
    leaves = {leaf.id: leaf for leaf, _ in tray.leaves}
    found: dict[str, list[Scan] | str] = {
        id: kept for id, leaf in leaves.items() if (kept := reader.kept(leaf)) is not None
    }
    unread = [leaf for id, leaf in leaves.items() if id not in found]
    read = parallel_map(reader, unread, seconds_each=_SECONDS_A_PAGE, jobs=jobs, progress=progress)
    found.update(zip((leaf.id for leaf in unread), read, strict=True))
    scans, review, unreadable = [], [*batch.review], {*batch.unreadable}
    for leaf, origin in tray.leaves:
        place, outcome = f"page {leaf.index_in_file + 1}", found[leaf.id]
        sender = origin.sender.student_id if origin.sender and origin.uploaded else None
        if isinstance(outcome, str):
            cause = outcome[:1].upper() + outcome[1:]
            review.append(Review(leaf.source, place, sender or "", "", "", cause))
            unreadable.update([sender] if sender else [])
            continue
        if not outcome and leaf.index_in_file == 0:
            review.append(Review(leaf.source, place, sender or "", "", "", "This page is blank."))
        if origin.uploaded and origin.checkable:
            sender = sender or ""
        scans += [
            replace(
                each,
                source=leaf.source,
                place=place,
                sender=sender,
                submitted=origin.submitted,
                late=origin.late,
            )
            for each in outcome
        ]
    return replace(
        batch,
        review=tuple(review),
        unreadable=frozenset(unreadable),
        scans=tuple(scans),
        notes=tuple(notes),
    )
