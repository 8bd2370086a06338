"""What `grade` and `demo` say when the marking is done."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from eigensheet.cli.terminal import say, warn
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.setting_checks import some
from eigensheet.course.marking import results
from eigensheet.course.marking.writing import (
    BRIGHTSPACE_FEEDBACK,
    CANVAS_FEEDBACK,
    MAIL_MERGE,
    MOODLE_FEEDBACK,
    Graded,
)
from eigensheet.sheets.content import points_text

MOST_MOVED = 8


def summarise(built: BuiltAssignment, graded: Graded, out: Path) -> None:
    for note in graded.notes:
        warn(note)
    students = graded.students
    scored = [(each.score, each.max_score) for each in students if each.score is not None]
    told = f"Marked {len(scored):,} of {len(students):,} students."
    if scored:
        mean, most = (points_text(fmean(column)) for column in zip(*scored, strict=True))
        told += f" The mean is {mean} of {most}."
    say(told)
    if held := [each.student_id for each in students if each.is_held]:
        say(
            f"Held back until a person has read some of their handwriting: {some(held)}. Use the "
            f"review desk, or type the answers that {results.REVIEW} lists into a table, and "
            "grade that too."
        )
    if pending := [
        e.student_id for e in students if e.is_pending and not (e.is_held or e.unreadable)
    ]:
        say(f"Left blank until a person has settled what {results.REVIEW} lists: {some(pending)}.")
    if unreadable := [e.student_id for e in students if e.unreadable and not e.is_held]:
        say(f"Left blank, as nothing of theirs could be read: {some(unreadable)}.")
    if absent := [
        e.student_id for e in students if e.score is None and not (e.unreadable or e.is_pending)
    ]:
        say(f"Left blank, as no answers were handed in: {some(absent)}.")
    if graded.changes is not None:
        _say_changes(built, graded.changes)
    elif any(each.key_changes for each in students):
        say(f"There are no earlier scores in {out} to compare these with.")
    say()
    files = {str(out / name): what for name, what in _files(graded).items()}
    for path, what in files.items():
        say(f"  {path:<{max(map(len, files))}}  {what}")


def _say_changes(built: BuiltAssignment, changes: Sequence[results.Change]) -> None:
    moved: dict[str, list[results.Change]] = defaultdict(list)
    for change in changes:
        moved[change.student_id].append(change)
    if not moved:
        say("No mark has moved since the last run.")
        return
    say(f"Marks have moved since the last run, for {len(moved):,} of the students:")
    for id, own in list(moved.items())[:MOST_MOVED]:
        told = [
            f"{each.column} {_shown(each.before)} → {_shown(each.after)}"
            for each in own
            if each.column not in built.labels
        ]
        if labels := [each.column for each in own if each.column in built.labels]:
            told.append(f"in {some(labels)}")
        say(f"  {id} {built.names[id]}: {', '.join(told)}")
    if len(moved) > MOST_MOVED:
        say(f"  and {len(moved) - MOST_MOVED:,} more")


def _shown(score: float | None) -> str:
    return "blank" if score is None else points_text(score)


def _files(graded: Graded) -> dict[str, str]:
    lines = len(graded.review)
    known = {
        results.SCORES: "every student's marks",
        results.REVIEW: f"{lines:,} to look at" if lines else "nothing to look at",
        results.CHANGES: "the marks that moved",
        results.REPORT: "the class report",
        "feedback": "a marked sheet for each student",
        MOODLE_FEEDBACK: "upload it as feedback files",
        CANVAS_FEEDBACK: "upload it at Re-upload Submissions",
        BRIGHTSPACE_FEEDBACK: "upload it at Add Feedback Files",
        MAIL_MERGE: "who is to be sent which feedback",
    }
    there = {name.partition("/")[0] for name in graded.files}
    gradebooks = dict.fromkeys(sorted(there - known.keys()), "upload it to the LMS")
    return {name: what for name, what in known.items() if name in there} | gradebooks
