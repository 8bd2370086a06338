"""What runs inside Gradescope: python -m eigensheet.course.autograder /autograder"""

import json
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from eigensheet.course.assignment.rules import Reveal
from eigensheet.course.evaluation.evaluate import Rules, evaluate
from eigensheet.course.evaluation.scoring import total
from eigensheet.course.exporting.gradescope import COURSE
from eigensheet.course.grade import events_of_batches
from eigensheet.course.issuing.built_assignment import BuiltAssignment, as_issued
from eigensheet.course.issuing.record import read_record
from eigensheet.course.marking.handed_in import read_handed_in
from eigensheet.errors import InputError
from eigensheet.grader.marks import Mark
from eigensheet.lms.student_lookup import Directory
from eigensheet.submissions.intake import Batch, Submission

_VISIBILITY = {
    Reveal.AT_ONCE: "visible",
    Reveal.AFTER_DUE: "after_due_date",
    Reveal.NEVER: "after_published",
}


def results(root: Path) -> dict[str, Any]:
    folder = root / "source" / COURSE
    record = read_record(folder)
    built = BuiltAssignment(folder, record, as_issued(folder, record))
    metadata = json.loads((root / "submission_metadata.json").read_bytes())
    try:
        submission, remarks = _handed_in(built, root / "submission", metadata["users"])
    except InputError as error:
        # Gradescope insists on a score, so the cause is shown at once, whatever else is hidden.
        return {"score": 0, "output": f"NOT MARKED. {error}", "visibility": "visible"}
    assignment, student = built.assignment, submission.student_id
    sent = datetime.fromisoformat(metadata["created_at"]).astimezone()
    batch = Batch((replace(submission, submitted=sent),), (), frozenset())
    found = evaluate(
        built.sheet(student), Rules(assignment), events_of_batches(built, [batch]), sent
    )
    marks = found.parts
    if lost := found.assessment.penalty:
        remarks.append(f"Late: {lost:.0%} of the score is lost.")
    # What could not be read is told at once too, while there is time to put it right.
    remarks += (f"{n}: {mark.feedback}" for n, mark in marks.items() if mark.status == "unreadable")
    score = found.score or 0.0
    if unmarked := found.assessment.unmarked:  # Gradescope has no score that is pending
        score = total(marks.values()) * (1 - lost)
        remarks.append(f"This score leaves out {', '.join(unmarked)}, which a person will mark.")
    visibility = _VISIBILITY[assignment.server.show_marks]
    return {
        "score": round(score, 2),
        "output": "\n".join([f"Read as the answers of {student}.", *remarks]),
        "tests": [_test(label, mark, visibility) for label, mark in marks.items()],
    }


def _handed_in(
    built: BuiltAssignment, upload: Path, users: list[dict[str, Any]]
) -> tuple[Submission, list[str]]:
    """Return the uploader's answers, and the readers' remarks."""
    directory = Directory(built.roster.students)
    uploaders: list[str] = []
    for user in users:
        claims = [(None, str(user.get(key) or "")) for key in ("sid", "email")]
        match = directory.agree(claims, user.get("name") or "")
        # A plain roster has no e-mail addresses, which leaves the name.
        known = [match.student_id] if match.student_id else match.candidates
        if len(known) == 1:
            uploaders += known
    if not uploaders:
        raise InputError("Your Gradescope account matches nobody on the roster. Tell your teacher.")
    batch = read_handed_in(built, [upload], sender=uploaders[0] if len(uploaders) == 1 else None)
    remarks = [f"{Path(line.source).name}: {line.cause}" for line in batch.review]
    own = [each for each in batch.submissions if each.student_id in uploaders]
    if len(own) != 1:
        count = "more than one set of answers" if own else "no answers of yours"
        raise InputError(" ".join([f"The upload holds {count}. Upload your own sheet.", *remarks]))
    return own[0], remarks


def _test(label: str, mark: Mark, visibility: str) -> dict[str, Any]:
    typed = f"You typed {mark.typed}" + (f", read as {mark.read_as}" if mark.read_as else "")
    checked = "\n".join(f"{status}: {line}" for status, line in mark.checked_lines)
    lines = [
        checked or (f"{typed}." if mark.typed else ""),
        mark.feedback,
        mark.doubt and f"It {mark.doubt}.",
    ]
    return {
        "name": label,
        "score": round(mark.score, 4),
        "max_score": round(mark.max_score, 4),
        "output": "\n".join(filter(None, lines)),
        "visibility": visibility,
    }


if __name__ == "__main__":
    report = Path(sys.argv[1], "results", "results.json")
    report.parent.mkdir(exist_ok=True)
    report.write_text(json.dumps(results(Path(sys.argv[1]))), encoding="utf-8")
