"""The process that does one job for a course's server: `python -m … FOLDER WORK`."""

import os
import sys
from pathlib import Path

from eigensheet.course.term import jobs, uploads
from eigensheet.course.term.folder import Slot
from eigensheet.course.term.jobs import Work
from eigensheet.errors import InputError


def do(slot: Slot, work: Work, database_url: str | None) -> None:
    with jobs.running(slot, work) as reporter:
        from eigensheet.course.grading.job import Options, grade_class
        from eigensheet.course.issuing.built_assignment import open_course
        from eigensheet.web.campus import Campus

        campus = Campus(slot.folder.parent, database_url)
        if work in (Work.BUILD, Work.REISSUE):
            jobs.build_sheets(campus.term, slot, reporter, may_void=work is Work.REISSUE)
        if (room := campus.classroom(slot)) is None:
            raise InputError("Build the sheets first.")
        while uploads.is_unread(campus.term, slot, course := open_course(slot.out)):
            reporter.stage("Reading the submissions")
            uploads.read_all(campus.term, slot, course, reporter.progress)
        reporter.stage("Marking")
        room.results()  # so that no page has to wait for it
        if work is Work.GRADE:
            reporter.stage("Writing feedback")
            graded = grade_class(
                course,
                [slot.submissions] if uploads.listed(slot.submissions) else [],
                slot.results,
                Options(day_first=campus.term.keys.day_first),
                posted=[room.store.batch(course)],
                progress=reporter.progress,
            )
            reporter.job.notes += [note for note in graded.notes if note not in course.notes]
        campus.close()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # students come first, but a busy machine must not starve this
    do(Slot(Path(sys.argv[1])), Work(sys.argv[2]), os.environ.get("EIGENSHEET_DATABASE") or None)
