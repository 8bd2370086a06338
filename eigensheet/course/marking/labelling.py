"""Which questions a submission's labels mean, where the sheet has been changed since."""

from collections.abc import Mapping

from eigensheet.course.evaluation.scoring import Marker, total
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.issued_problems import relabelling
from eigensheet.submissions.intake import Submission

EARLIER_LABELS = (
    "These answers fit the labels that the sheet had before it was changed, "
    "and were marked by those."
)


def keys_meant(built: BuiltAssignment, submission: Submission) -> tuple[Mapping[str, str], bool]:
    """Return the part that each label stands for, and whether that had to be inferred.

    A sheet's code says so. Other files take the present labels, unless earlier ones earn more.
    """
    id, present = submission.student_id, built.part_keys(submission.student_id)
    if submission.sheet_code in built.earlier_sheets:
        return built.earlier_sheets[submission.sheet_code][1].keys, False
    earlier = [each.keys for each in reversed(built.record.students[id].earlier)]
    if submission.sheet_code or not earlier:
        return present, False
    marker = Marker(built.assignment, built.sheet(id))

    def earned(keys: Mapping[str, str]) -> float:
        labels, typed = relabelling(keys, present), submission.answers
        answers = {labels[n]: typed[n] for n in typed if n in labels and typed[n].strip()}
        return total(marker.mark_sheet(answers).values())

    best = max([present, *earlier], key=earned)
    return best, best is not present
