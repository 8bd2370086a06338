"""Sheets for students whom the LMS has brought since an assignment was built."""

from eigensheet.course.authoring.new_assignment import ROSTER
from eigensheet.course.term import jobs
from eigensheet.course.term.folder import Slot
from eigensheet.web.campus import Campus


def make_sheets(campus: Campus, slot: Slot) -> bool:
    """Start a build. False if one has had this roster already, and so needs the instructor."""
    job = jobs.job_of(slot)
    if job and job.is_going:
        return True
    is_build = job and job.work in (jobs.Work.BUILD, jobs.Work.REISSUE)
    if job and is_build and job.began > (campus.folder / ROSTER).stat().st_mtime:
        return False
    campus.start(slot, jobs.Work.BUILD)
    return True
