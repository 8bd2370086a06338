"""How this folder was made, by the first release of format 3. Never run it with a later one.

PYTHONPATH=tests python tests/data/format-3/make.py
"""

import json
import os
import shutil
import zipfile
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from course.migration.test_formats import NOW, unpacked
from web.teaching import ASSIGNMENT, School

HERE = Path(__file__).parent


def mid_term(school):
    staff, course = school.instructor, school.course
    school.now -= timedelta(hours=2)
    two = ASSIGNMENT.format(title="Quiz") + '[[problem]]\nid = "static-deflection"\n'
    school.create("quiz", f'time_limit = "20 minutes"\n{two}')
    course.start("quiz", "bo")
    key = school.key("bo", "quiz")
    course.submit("quiz", "bo", {"1a": "987654", "2a": key["2a"]})
    course.submit("quiz", "bo", {"1a": key["1a"]})
    school.student("bo").post(
        "/my/a/quiz/drafts", {"sheet": school.code("bo", "quiz"), "1b": key["1b"]}
    )
    staff.post("/teach/a/quiz/time", id="bo", minutes=5)
    school.save(school.press(school.editor("quiz"), "remove 1"))
    school.now += timedelta(hours=2)
    course.excuse("quiz", "gus")
    staff.post("/teach/a/quiz/release", setting="show_solutions", reveal="at once")
    staff.post("/teach/a/quiz/copy", kind="resit")
    course.publish("quiz-resit")
    course.set_mark("quiz-resit", "hal", None, "100%")
    school.create("lab", 'title = "Lab"\nexternal = true\npoints = 20\n')
    staff.upload("/teach/a/lab/submissions", "lab.csv", "student_id,score\nbo,17\nhal,EX\n")
    staff.post("/teach/student/add", id="jo", name="Jo Invented", extra_time="25%")
    course.change_id("hal", "s1008")
    course.release_totals()
    course.complete_gradebook()


def main(folder):
    os.environ["EIGENSHEET_HANDWRITING_MODEL"] = "none"
    school = School(unpacked("folder.zip", folder))
    school.now, staff, course = NOW, school.instructor, school.course
    key = school.key("eli", "hw3")
    form = {"sheet": school.code("eli", "hw3")}
    school.student("eli").upload("/my/a/hw3/upload", "mine.txt", f"1a: {key['1a']}", **form)
    staff.post("/teach/a/hw3/extension", id="eli", until="2100-06-01T12:00")
    staff.upload("/teach/a/hw3/submissions", "rows.csv", "student_id,1a\nguss,12\nzed,13\n")
    case = next(
        e
        for e in staff.get("/teach/desk?a=hw3").tree.find_class("case")
        if "guss" in e.text_content()
    )
    staff.submit(case, do="assign", id="gus")
    staff.upload("/teach/a/hw3/submissions", "fay.png", b"\x89PNG and so on")
    staff.upload("/teach/a/hw3/submissions", "wrong.csv", "student_id,1a\nhal,1\n")
    staff.post("/teach/a/hw3/submissions/withdraw", file="upload-0003/wrong.csv")
    mid_term(school)

    assignments = list(course.assignments())
    events = [event for each in assignments for event in each.log.everything()]
    expected = {
        "scores": {
            a.name: {id: e.score for id, e in a.results().marked.items()} for a in assignments
        },
        "totals": {id: course.total(id) for id in course.config.names},
        "kinds": sorted({type(event.what).__name__ for event in events}),
    }
    (HERE / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    # None of these is needed to open it, and the other fixture has them.
    for name in (
        "removed",
        ".cache",
        "exam/out/blanks",
        "exam/out/scans",
        "*/submissions",
        "*/student-uploads",
    ):
        for path in folder.glob(name):
            shutil.rmtree(path)
    (HERE / "backup.zip").write_bytes(staff.client.get("/teach/backup.zip").data)
    course.close()
    with zipfile.ZipFile(
        HERE / "folder.zip", "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(folder))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch, "course"))
