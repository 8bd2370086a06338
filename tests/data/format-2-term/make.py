"""Make the zips and expected.json here. It runs in a checkout of release 0.2.0, commit 815bb44.

    PYTHONPATH=.:tests python tests/data/format-2-term/make.py

It drives that release through its pages, in /srv/vibrations, which it makes and removes. The people
are invented, the LMS is the tests' own, and the tokens and keys, new at each run, open nothing.

folder.zip    a course's folder, less what can be made again
backup.zip    what /teach/backup.zip gave for it
shared.zip    course/, which was served with --database, and shared.sqlite
lone.zip      one build that was served alone
expected.json what 0.2.0 reports of each, as at `now`
"""

import io
import json
import os
import shutil
import time
import zipfile
from contextlib import ExitStack
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import handwriting
from eigensheet.course.grading import decisions
from eigensheet.course.term import (
    archives,
    gradebook,
    jobs,
    lms_records,
    practice,
    requests,
    uploads,
)
from eigensheet.web.store.history import help_taken
from eigensheet.web.store.outbox import Outbox
from eigensheet.web.store.posts import open_store
from exam_hall import Hall
from PIL import Image, ImageDraw
from web.lti.conftest import Joined
from web.lti.other_lms import OtherLms
from web.serving import Built, Site
from web.teaching import School, Visitor

import eigensheet
from eigensheet.course.issuing import links, spares
from eigensheet.submissions.paper.scans import VARIABLE
from eigensheet.web.instructor.gradebook import _columns

HERE = Path(__file__).resolve().parent
ROOT = Path("/srv/vibrations")
NOW = datetime(2026, 12, 1, 12, tzinfo=UTC)
REMAKEABLE = ("sheets", "solutions", "print.pdf", "spares.pdf", "spares", "results", ".pages")
STUDENTS = {
    "ada": "Ada Example",
    "bo": "Bo Sample",
    "cy": "Cy Invented",
    "dee": "Dee Placeholder",
    "eli": "Eli Fictional",
    "fay": "Fay Pretend",
    "gus": "Gus Imaginary",
    "hal": "Hal Notreal",
    "ivy": "Ivy Makebelieve",
}
HW1 = """
[[problem]]
id = "spring-mass"
points = 6

[[problem]]
id = "absorber-open-design"
points = 2

[late]
penalty = "10%"
cutoff = "3 days"

[server]
hints = true
find_slips = true
help_cost = "10%"
"""
SHORT = """
[[problem]]
id = "spring-mass"
parts = ["frequency", "period"]
points = 2
"""
HW2 = f"""
[[problem]]
file = "../problems/diving-board.md"
points = 4
{SHORT}"""
EXAM = """\
layout = "exam"
draft = true
spares = 1

[[problem]]
id = "spring-mass"
parts = ["frequency", "period", "velocity"]
points = 6
"""


class Story:
    """One clock for posts, rulings, requests, jobs, the courier and the files' times."""

    def __init__(self):
        self.began, self.now, self.server = time.time() - 1, NOW, None

    def at(self, moment):
        """Move to a time in 2026, given as `10-02 17:00`."""
        self.date_files()
        self.now = datetime.fromisoformat(f"2026-{moment}+00:00")
        self.serve(self.server)

    def serve(self, server):
        if server:
            server.now, server.seconds = self.now, self.now.timestamp()
        self.server = server
        return server

    def date(self, path):
        os.utime(path, (self.now.timestamp(),) * 2)
        return path

    def date_files(self):
        for path in ROOT.rglob("*"):
            if path.stat().st_mtime > self.began:
                self.date(path)

    def patches(self):
        clock, add = SimpleNamespace(now=lambda zone: self.now), uploads.add
        seconds = SimpleNamespace(time=lambda: self.now.timestamp(), monotonic=time.monotonic)
        yield patch.object(decisions, "datetime", clock)
        yield patch.object(requests, "datetime", clock)
        yield patch.object(jobs, "time", seconds)
        yield patch.object(uploads, "add", lambda *given: self.date(add(*given)))


story = Story()
at = story.at


def ok(page):
    assert page.status == 200, page.text()
    return page


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return story.date(path)


def roster(ids):
    return "student_id,name\n" + "".join(f"{id},{STUDENTS[id]}\n" for id in ids)


def assignment(title, due, body):
    return f'title = "{title}"\nseed = "{title}"\ndue = {due}\ntimezone = "UTC"\n{body}'


def job(school, name, work):
    ok(school.instructor.post(f"/teach/a/{name}/job", work=work))
    done = jobs.job_of(school.campus.term.slot(name))
    assert done.state is jobs.State.DONE, done


def issue(school, name, text):
    write(school.folder / name / "assignment.toml", text)
    job(school, name, "build")


def answer(school, name, id, *labels, **typed):
    """A minute apart: `labels` rightly, and then as typed, where `_1a` stands for 1a."""
    key = school.key(id, name)
    given = {label: key[label] for label in labels} | {k[1:]: v for k, v in typed.items()}
    for label, text in given.items():
        ok(school.answer(id, label, text, name))
        at(f"{datetime.fromtimestamp(story.now.timestamp() + 60, UTC):%m-%d %H:%M}")


def press(visitor, path, do, **fields):
    (form,) = (f for f in visitor.get(path).tree.forms if f.xpath(f".//button[@value='{do}']"))
    return ok(visitor.post(path, dict(form.form_values()) | {"do": do, **fields}))


def settle(school, visitor, name, wanted, **fields):
    """Together, all the waiting items that are `wanted`."""
    items = (item for case in school.room(name).cases() for item in case.items)
    keys = [item.key for item in items if wanted(item)]
    ok(visitor.post(f"/teach/a/{name}/settle", item=keys, **fields))
    return len(keys)


def drop(school, name, file, content):
    ok(school.instructor.upload(f"/teach/a/{name}/submissions", file, content))


def colleague(school, name):
    return Visitor(school.app, f"/i/{school.links.colleagues[name].token}")


def picture(text, size=(160, 60), **font):
    image = Image.new("L", size, "white")
    ImageDraw.Draw(image).text((size[0] // 10, size[1] // 10), text, "black", **font)
    return image


def small(image):
    """A copier's page, in four greys at 100 dots an inch."""
    image = image.convert("L").resize([round(n * 100 / 254) for n in image.size])
    return handwriting.saved(
        image.point(lambda level: 85 * round(level / 85)), "PNG", optimize=True
    )


def join(folder, ids, lms, points, database=None):
    write(folder / "roster.csv", roster(ids))
    column = {"scoreMaximum": points, "resourceId": "eigensheet-hw1"}
    lms.add_link({"custom": {"assignment": "hw1"}, "lineItem": column})
    return story.serve(Joined(folder, lms, database))


def first_homework(school):
    """Answered online."""
    teacher, tam = school.instructor, colleague(school, "Tam Helper")
    at("09-21 09:00")
    issue(school, "hw1", assignment("Homework 1", "2026-10-02 17:00:00", HW1))
    for sub in ("u-prof", "u-ada"):
        ok(school.launch(sub)[1])

    def design(id, **changes):
        key, sheet = school.key(id), school.code(id)
        fields = {"sheet": sheet, "part": "2a", "2a": key["2a"], "2b": key["2b"]}
        ok(school.student(id).post("/my/a/hw1", fields | changes))

    at("09-28 10:00")
    answer(school, "hw1", "ada", "1a", "1b", "1c", "1d", "1e", "1f")
    design("ada")
    at("09-28 15:00")
    answer(school, "hw1", "ivy", "1a", "1b")
    at("09-29 11:00")
    answer(school, "hw1", "bo", _1a="987", _1b="55")
    answer(school, "hw1", "bo", "1a")  # which sets 1b aside
    for typed in ("901", "902", "903"):
        answer(school, "hw1", "bo", _1c=typed)
    design("bo", **{"2a": "1", "2b": "1"})
    at("09-29 16:00")
    ok(teacher.post("/teach/a/hw1/attempt", id="bo", label="1c"))
    at("09-29 19:00")
    answer(school, "hw1", "bo", "1c")

    at("09-30 14:00")
    key, cy = school.key("cy"), school.student("cy")
    wrong, following = 1.37 * float(key["1a"]), float(key["1b"]) / 1.37
    answer(school, "hw1", "cy", _1a=f"{wrong:.4g}", _1b=f"{following:.4g}")
    for moment in ("09-30 14:10", "09-30 14:12"):
        at(moment)
        press(cy, "/my/a/hw1/help/1c", "hint")
    at("09-30 14:20")
    answer(school, "hw1", "cy", "1c", _1d="12345")
    at("09-30 17:00")
    answer(school, "hw1", "hal", _1d="12345")
    page = press(hal := school.student("hal"), "/my/a/hw1/help/1d", "search")
    at("09-30 17:06")
    step = page.tree.xpath("//input[@name='step']/@value")
    press(hal, "/my/a/hw1/help/1d", "reply", reply="7; 7" if step == ["constants"] else "7")
    at("09-30 17:15")
    answer(school, "hw1", "hal", "1d")

    at("10-01 09:00")
    ok(teacher.post("/teach/a/hw1/extension", id="eli", until="2026-10-09T17:00"))
    at("10-01 13:00")
    answer(school, "hw1", "gus", "1a", _1b="44")
    at("10-03 09:00")
    answer(school, "hw1", "dee", "1a", "1b", "1c")  # a day late
    at("10-07 20:00")
    answer(school, "hw1", "eli", "1a", "1b")

    at("10-12 09:00")
    marks = "student_id,label,score,note\ngus,1b,0.5,Shown in office hours\n"
    write(school.folder / "marks.csv", marks)
    school.add('[marking]\ndrop = ["1f"]\noverrides = "../marks.csv"')
    at("10-12 18:00")
    ask = "/my/a/hw1/second-look"
    ok(school.student("bo").post(ask, label="2a", text="My sketch of the absorber was right."))
    at("10-13 10:00")
    reply = {"do": "score", "score": "50%", "note": "Half for the sketch."}
    settle(school, tam, "hw1", lambda item: item.request, **reply)
    at("10-13 21:00")
    ok(cy.post(ask, label="1d", text="I think that only my sign is wrong."))
    school.deliver()


def second_homework(school):
    """Handed in as files, and settled at the desk."""
    teacher, tam = school.instructor, colleague(school, "Tam Helper")
    sam = colleague(school, "Sam Standin")
    at("10-14 09:00")
    text = (HERE.parents[2] / "examples/problems/diving-board.md").read_text(encoding="utf-8")
    ok(teacher.post("/teach/problems/write", name="diving-board", text=text, opened="", version=""))
    issue(school, "hw2", assignment("Homework 2", "2026-10-23 17:00:00", HW2))
    key = {id: school.key(id, "hw2") for id in STUDENTS}

    def upload(id, file, content):
        sheet = school.code(id, "hw2")
        ok(school.student(id).upload("/my/a/hw2/upload", file, content, sheet=sheet, penalty=0))

    at("10-18 12:00")
    answer(school, "hw2", "cy", _1a="777")  # put right by the undated table, which comes later
    at("10-19 10:00")
    table = f"student_id,1a\nfay,98765\ncy,{key['cy']['1a']}\n"
    drop(school, "hw2", "undated.csv", table)
    at("10-20 10:00")
    answer(school, "hw2", "fay", "1a")  # the known fault
    at("10-20 15:00")
    table = (
        "student_id,submitted,1a,1b,2a\n"
        f"ada,2026-10-19 14:00,{key['ada']['1a']},{key['ada']['1b']},dunno\n"
        f"bo,2026-10-20 09:30,555,{key['bo']['1b']},dunno\n"
    )
    drop(school, "hw2", "dated.csv", table)
    at("10-21 10:00")
    answer(school, "hw2", "bo", "1a")  # it counts, as his row has a date
    at("10-21 19:00")
    upload("eli", "mine.txt", f"1a: {key['eli']['1a']}\n1b: 4321\n2a: {key['eli']['2a']}\n")
    at("10-22 20:00")
    upload("hal", "photo.png", handwriting.saved(picture("Hal's answers"), "PNG"))

    at("10-23 18:00")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        inner = "Gus Imaginary_3107_assignsubmission_file/answers.txt"
        lines = f"1a: {key['gus']['1a']}\n1b: {key['gus']['1b']}\n"
        archive.writestr(zipfile.ZipInfo(inner, (2026, 10, 22, 16, 0, 0)), lines)
    drop(school, "hw2", "moodle-submissions.zip", packed.getvalue())
    at("10-23 18:10")
    drop(school, "hw2", "unknown-id.csv", "student_id,1a\nzed,12.5\n")
    at("10-23 18:20")
    table = f"student_id,1a,1b\ndee,{key['dee']['1a']},#DIV/0!\n"
    drop(school, "hw2", "spreadsheet.csv", table)
    at("10-23 18:30")
    drop(school, "hw2", "whiteboard.png", handwriting.saved(picture("Whose?"), "PNG"))
    at("10-23 18:40")
    drop(school, "hw2", "wrong-week.csv", "student_id,2b\nada,31415\n")
    at("10-23 18:50")
    withdrawn = "upload-0007/wrong-week.csv"
    ok(teacher.post("/teach/a/hw2/submissions/withdraw", file=withdrawn))
    at("10-24 09:00")
    write(school.folder / "hw2/submissions/by-hand.txt", f"id: ivy\n1a: {key['ivy']['1a']}\n")
    job(school, "hw2", "read")

    at("10-26 10:00")
    both = {"do": "score", "score": "25%", "note": "For the attempt."}
    assert settle(school, tam, "hw2", lambda item: item.line.text == "dunno", **both) == 2
    at("10-26 10:10")
    typed = f"1a: {key['hal']['1a']}\n2a: {key['hal']['2a']}"
    settle(school, tam, "hw2", lambda item: item.request, do="answers", id="hal", answers=typed)
    at("10-26 10:20")
    kept = {"do": "keep", "note": "Matched rightly by name."}
    settle(school, sam, "hw2", lambda item: item.line.student_id == "gus", **kept)
    mark = "/teach/a/hw2/mark"
    at("10-26 10:30")
    ok(sam.post(mark, id="eli", label="1b", score="1.5", note="Right method."))
    at("10-26 10:40")
    ok(teacher.post(mark, id="gus", label="", score="5", note="Agreed after an oral check."))
    at("10-26 10:50")
    ok(tam.post(mark, id="ada", label="2b", score="1", note="Meant for somebody else."))
    at("10-26 11:00")
    ok(teacher.post("/teach/a/hw2/undo", ruling=6))
    at("10-26 11:10")
    ok(teacher.post(mark, id="dee", answers=f"2a: {key['dee']['2a']}"))
    at("10-26 12:00")
    job(school, "hw2", "grade")
    school.deliver()


def exam(school):
    teacher, tam = school.instructor, colleague(school, "Tam Helper")
    at("11-02 09:00")
    issue(school, "exam", assignment("Midterm", "2026-11-05 12:00:00", EXAM))
    hall = Hall(school.folder)
    hall.tray.rmdir()
    pages = {
        "scan-1.png": hall.page("ada", {"1b": "2.5", "1c": "77.7"}),
        "scan-2.png": picture("Ada, problem 1", (2100, 2970), font_size=90),
        "scan-3.png": hall.page("Spare-1", {"1c": "88.8"}),
    }
    for minute, (file, page) in enumerate(pages.items()):
        at(f"11-05 14:0{minute}")
        drop(school, "exam", file, small(page))
    desk, room = "/teach/a/exam/paper", school.room("exam")
    at("11-06 09:00")
    ok(teacher.post(f"{desk}/spare", spare="Spare-1", id="cy"))
    at("11-06 09:10")
    (stray,) = room.edition().stack.strays
    ok(tam.post(f"{desk}/page", scan=stray.scan.id, id="ada"))

    def confirm(moment, label, **fields):
        at(moment)
        page = tam.get(f"{desk}/working?id=ada&label={label}")
        seen = page.tree.xpath("//input[@name='seen']/@value")[0]
        ok(tam.post(f"{desk}/reading", id="ada", label=label, seen=seen, **fields))

    confirm("11-06 09:20", "1b", text="2.5")
    confirm("11-06 09:30", "1c", text="77.7", score="1", note="Right method, wrong arithmetic.")
    at("11-09 09:00")
    ok(teacher.post("/teach/a/exam/publish", draft="false"))
    school.deliver()


def open_homework(school):
    """Reissued with other numbers, after two students had answered."""
    at("11-16 09:00")
    text = assignment("Homework 3", "2100-03-05 17:00:00", SHORT)
    issue(school, "hw3", text)
    at("11-16 12:00")
    answer(school, "hw3", "ada", "1a")
    answer(school, "hw3", "dee", "1a", _1b="66")
    at("11-16 15:00")
    ok(school.instructor.post("/teach/a/hw3/mark", id="dee", label="1b", score="1", note="Void."))
    at("11-17 09:00")
    write(school.folder / "hw3/assignment.toml", text.replace('seed = "', 'seed = "Afresh: '))
    job(school, "hw3", "reissue")
    at("11-18 10:00")
    answer(school, "hw3", "ada", "1a")
    school.deliver()
    at("11-19 10:00")
    answer(school, "hw3", "bo", "1a", "1b")
    school.lms.ungradable.add("u-bo")  # so that one mark stays in the outbox
    school.deliver()


def practise(school):
    key = eigensheet.get_problem("damped-decay").draw("practice/4").answers
    right = {f"1{letter}": repr(value) for letter, value in zip("abc", key.values(), strict=True)}
    path, slip = "/my/learn/practice/damped-decay/4", {"1a": 2 * key["damping_ratio"]}
    for id, typed in (("ada", slip), ("ada", right), ("bo", slip)):
        ok(school.student(id).post(path, typed))


def make_term(lms):
    at("09-14 09:00")
    school = join(ROOT / "term", STUDENTS, lms, 8)
    teacher = school.instructor
    ok(teacher.post("/teach/people/invite", name="Tam Helper", role="assistant"))
    ok(teacher.post("/teach/people/invite", name="Sam Standin", role="instructor"))
    first_homework(school)
    second_homework(school)
    at("10-28 09:00")
    dead = {"cy": school.links.students["cy"]}
    ok(teacher.post("/teach/people/link", id="cy"))
    at("10-29 09:00")
    page = ok(teacher.upload("/teach/roster", "roster.csv", roster(list(STUDENTS)[:-1])))
    (ticket,) = set(page.tree.xpath("//input[@name='ticket']/@value"))
    ok(teacher.post("/teach/roster/use", ticket=ticket, id_column="", name_column=""))
    at("10-30 19:00")
    practise(school)
    exam(school)
    open_homework(school)
    at("11-23 09:00")
    draft = assignment("Homework 4", "2026-12-11 17:00:00", f"draft = true\n{SHORT}")
    write(school.folder / "hw4/assignment.toml", draft)
    version = teacher.get("/teach/gradebook").tree.xpath("//input[@name='version']/@value")[0]
    ok(teacher.post("/teach/gradebook", {"weight-exam": "2"}, drop="1", version=version))

    at(f"{NOW:%m-%d %H:%M}")
    found = course_report(school, dead)
    trim(school.folder)
    (HERE / "backup.zip").write_bytes(teacher.client.get("/teach/backup.zip").data)
    school.campus.close()
    pack(school.folder, "folder.zip")
    assert found["assignments"]["hw2"]["students"]["fay"]["score"] == 0
    return found


def restore_backup(dead):
    """What 0.2.0 makes of its own backup, which lacks marks.csv, and again with that put back."""
    folder = ROOT / "restored"
    archives.restore(HERE / "backup.zip", folder)
    with zipfile.ZipFile(HERE / "folder.zip") as whole:
        names = (name for name in whole.namelist() if not name.endswith(("/", ".lock")))
        lacking = sorted(name for name in names if not (folder / name).exists())
    school = story.serve(School(folder))
    faults = columns_of(school)[1]  # which starts the reading of submissions, too
    faults = [each for each in faults if "not been read yet" not in each]
    shutil.copy(ROOT / "term/marks.csv", folder)
    columns_of(school)
    found = course_report(school, dead)
    school.campus.close()
    return {"lacks": lacking, "faults_without_marks_csv": faults} | found


def make_shared(lms):
    at("09-14 09:00")
    home = ROOT / "shared"
    school = join(home / "course", ("ada", "bo", "cy"), lms, 2, str(home / "shared.sqlite"))
    issue(school, "hw1", assignment("Shared 1", "2026-10-02 17:00:00", SHORT))
    issue(school, "hw2", assignment("Shared 2", "2100-03-05 17:00:00", SHORT))
    ok(school.launch("u-ada")[1])
    at("09-28 10:00")
    answer(school, "hw1", "ada", "1a", "1b")
    answer(school, "hw1", "bo", "1a", _1b="55")
    at("10-05 10:00")
    ok(school.instructor.post("/teach/a/hw1/mark", id="bo", label="1b", score="0.5", note="Method"))
    at("10-12 10:00")
    answer(school, "hw2", "ada", _1a="987")
    answer(school, "hw2", "ada", "1a")
    answer(school, "hw2", "cy", "1b")
    school.deliver()
    at(f"{NOW:%m-%d %H:%M}")
    found = course_report(school, {})
    school.campus.close()
    pack(home, "shared.zip")
    return found


def make_lone():
    at("09-21 09:00")
    built = Built(ROOT / "lone")
    write(built.home / "roster.csv", roster(("ada", "bo", "cy")))
    write(built.home / "hw.toml", assignment("Lone homework", "2100-03-05 17:00:00", SHORT))
    built.build()
    with open_store(str(built.out), built.course) as store:
        site = story.serve(Site(built, store))

        def submit(moment, id, label, typed=None):
            at(moment)
            ok(site.submit({label: typed or built.key(id)[label]}, id))

        submit("09-28 10:00", "ada", "1a")
        submit("09-28 10:05", "ada", "1b")
        submit("09-29 11:00", "bo", "1a", "987")
        at("09-30 09:00")
        dead = {"bo": links.read_links(built.out).students["bo"]}
        assert site.client.post(f"{built.path('')}/student?id=bo", data={"id": "bo"}).location
        assert site.client.get(f"/s/{dead['bo']}").status_code == 404
        submit("09-30 11:00", "bo", "1a")
        at(f"{NOW:%m-%d %H:%M}")
        found = rooms_report({"out": site.classroom}) | {"links": links_report(built.out, dead)}
    pack(built.home, "lone.zip")
    return found


def student_report(room, id):
    standing = room.standing(id)
    found = standing.assessment
    assert room.results().marked[id].score == found.score
    return {
        "score": found.score,
        "max_score": found.max_score,
        "parts": {label: mark.score for label, mark in found.marks.items()},
        "statuses": {label: str(mark.status) for label, mark in found.marks.items()},
        "answers": {label: each.answers[label] for label, each in found.chosen.items()},
        "attempts_used": dict(standing.used),
        "late_penalty": found.penalty,
        "extra_attempts": dict(standing.extra),
        "help": help_taken(standing.history),
        "set_aside": [label for post in standing.history for label in post.set_aside],
        "held": list(found.held),
        "sheet_code": standing.sheet.code,
    }


def rooms_report(rooms):
    found = {"assignments": {}, "desk": [], "requests": [], "outbox": []}
    for name, room in rooms.items():
        edition, rulings = room.edition(), decisions.read_rulings(room.folder)
        course, replies = edition.course, decisions.settled(edition.decisions)
        assert not edition.fault
        found["assignments"][name] = {
            "students": {id: student_report(room, id) for id in course.names},
            "database_key": room.store.assignment,
            "posts": room.store.count(),
            "rulings": len(rulings),
            "rulings_undone": [each.number for each in rulings if each.undone_at],
            "spares": spares.read_ties(room.folder, course.record),
        }
        found["desk"] += [
            {"assignment": name, "key": item.key, "is_request": case.is_request}
            | {k: getattr(item.line, k) for k in ("student_id", "label", "text", "cause")}
            for case in room.cases()
            for item in case.items
        ]
        for each in requests.read_requests(course):
            reply = replies.get(each.key)
            found["requests"].append(
                {"assignment": name, "at": each.at.isoformat()}
                | {k: getattr(each, k) for k in ("student_id", "label", "text", "file")}
                | {"reply": reply and {"kind": reply.kind, "note": reply.note}}
            )
        parcels = sorted(Outbox(room.store).parcels().items())
        found["outbox"] += [{"assignment": name} | asdict(parcel) for _, parcel in parcels]
    return found


def links_report(folder, dead):
    issued = links.read_links(folder)
    return {
        "instructor": issued.instructor,
        "students": issued.students,
        "colleagues": {
            name: {"token": each.token, "is_instructor": each.is_instructor}
            for name, each in issued.colleagues.items()
        },
        "left": issued.left,
        "dead": dead,
    }


def columns_of(school):
    with school.app.test_request_context():
        return _columns()


def course_report(school, dead):
    term, rooms = school.campus.term, list(school.campus.classrooms())
    columns, faults = columns_of(school)
    assert not faults, faults
    for token in dead.values():
        assert Visitor(school.app).get(f"/s/{token}").status == 404
    records = lms_records.read_records(school.folder)

    def files(folder):
        return {each.name: each.at.isoformat() for each in uploads.listed(folder)}

    return rooms_report({slot.name: room for slot, room in rooms}) | {
        "roster": term.names,
        "not_built": [slot.name for slot in term.slots() if not slot.is_built],
        "totals": {
            line.student_id: {"total": line.total}
            | {k: sorted(getattr(line, k)) for k in ("missed", "held", "dropped")}
            for line in gradebook.lines(term, columns, NOW)
        },
        "links": links_report(school.folder, dead),
        "practice": {
            id: {k: {"is_mastered": v.is_mastered, "mistakes": v.mistakes} for k, v in done.items()}
            for id in term.names
            if (done := practice.record_of(term, id))
        },
        "lms": {
            "students": records.students,
            "staff": records.staff,
            "columns": {url: name for site in records.sites for url, name in site.columns.items()},
        },
        "files": {
            "dropped": {slot.name: files(slot.submissions) for slot, _ in rooms},
            "uploaded": {slot.name: files(slot.folder / "student-uploads") for slot, _ in rooms},
            "removed": files(school.folder / "removed"),
        },
    }


def trim(folder):
    for path in [path for name in REMAKEABLE for path in folder.rglob(name)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    story.date_files()


def pack(folder, name):
    trim(folder)
    with zipfile.ZipFile(HERE / name, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(folder))


def main():
    assert eigensheet.__version__ == "0.2.0"
    os.environ.update({"TZ": "UTC", "no_proxy": "localhost,127.0.0.1"})
    os.environ[VARIABLE] = handwriting.model_folder()
    time.tzset()
    with ExitStack() as stack:
        ROOT.mkdir()  # refuses if it is there, so that only our own is ever removed
        stack.callback(shutil.rmtree, ROOT)
        for each in story.patches():
            stack.enter_context(each)
        first, second = OtherLms(), OtherLms()
        for lms in (first, second):
            stack.callback(lms.server.shutdown)
        folder = make_term(first)
        backup = restore_backup(folder["links"]["dead"])
        backup["files"] = {  # a restore does not keep their times
            kind: {name: dict.fromkeys(files) for name, files in backup["files"][kind].items()}
            for kind in ("dropped", "uploaded")
        } | {"removed": {}}
        expected = {
            "release": "0.2.0",
            "now": NOW.isoformat(),
            "known_fault": {
                "in": ["folder", "backup"],
                "assignment": "hw2",
                "student_id": "fay",
                "label": "1a",
                "score": 0,
                "should_score": 2,
                "should_total": 1 / 6,
                "why": "undated.csv, dropped on 19 October, has a wrong 1a. She answered that part "
                "rightly online on 20 October, and nothing else all term. It is worth 2 of 6, with "
                "no penalty. Her missed exam is then dropped, which leaves the mean of 0 and 1/3. "
                "Both figures are worked out from the story, not reported by 0.2.0.",
            },
            "folder": folder,
            "backup": backup,
            "shared": make_shared(second),
            "lone": make_lone(),
        }
    text = json.dumps(expected, indent=1, ensure_ascii=False)
    (HERE / "expected.json").write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
