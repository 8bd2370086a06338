"""The roster, each student's record, everybody's links, and the instructor's colleagues."""

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.people import rosters, students
from eigensheet.course.people.merging import keeps_own_sheet
from eigensheet.course.record import links
from eigensheet.errors import Conflict, InputError
from eigensheet.lms.students import Student, extra_time_text
from eigensheet.web.instructor.lookup import course, done, download, for_instructors, for_staff
from eigensheet.web.sign_in import Role, admits, find_person, start_session, view_as

pages = Blueprint("people", __name__)


@pages.get("/people")
@for_instructors
def everybody() -> str:
    is_sample = rosters.is_sample(course().config)
    return render_template(
        "teach/people.html", is_sample=is_sample, largest=rosters.LARGEST, withdrawn=_withdrawn()
    )


@pages.get("/student")
@for_staff
def student() -> str:
    """One student's whole term."""
    config, withdrawn = course().config, _withdrawn()
    id = request.args["id"]
    id = id if id in config.names or id in withdrawn else course().record.present_id(id)
    found = config.students.get(id) or withdrawn.get(id) or abort(404)
    gradebook = course().gradebook()
    others = (
        each for each in course().assignments() if each.settings.resit_of or each.settings.check_of
    )
    return render_template(
        "teach/term.html",
        student=found,
        former_ids=course().record.former_ids().get(id, []),
        extra_time=extra_time_text(found.extra_time),
        version=students.version_of(found),
        gradebook=gradebook,
        line=gradebook.line(id),
        others=[
            (each, each.evaluate(id))
            for each in others
            if id in each.built.names and each.settings.is_set_for(id)
        ],
        everybody={**withdrawn, **config.students},
    )


@pages.post("/student/add")
@for_instructors
def add() -> ResponseReturnValue:
    if earlier := _withdrawn().get(id := request.form["id"].strip()):
        raise InputError(
            f"{id} is the id of {earlier.name or 'a student'}, who has been withdrawn. "
            "If that is the same person, put them back from the list below."
        )
    students.add(course().config, id, _details(), request.form.get("email", ""))
    return _changed(f"{request.form['name']} is on the roster. Send them their link.", id)


@pages.post("/student")
@for_instructors
def edit() -> ResponseReturnValue:
    id, new = _enrolled(), request.form["new_id"].strip()
    course().check_free(id, new)
    students.edit(course().config, id, _details(), request.form["version"])
    course().change_id(id, new)
    moved = f" Their link, sheets and marks are now under {new}." * (new != id)
    return _changed(f"That is saved.{moved}", new)


@pages.post("/student/withdraw")
@for_instructors
def withdraw() -> ResponseReturnValue:
    students.withdraw(course().config, course().record, id := request.form["id"])
    return _changed("They are withdrawn. Their link has stopped, and their work is kept.", id)


@pages.post("/student/reinstate")
@for_instructors
def reinstate() -> ResponseReturnValue:
    if found := _withdrawn().get(id := request.form["id"]):
        rosters.amend(course().config, [found], ())
    return _changed("They are back on the roster, with their link and their work.", id)


@pages.get("/student/merge")
@for_instructors
def merging() -> str:
    everybody = {**_withdrawn(), **course().config.students}
    id, other = request.args["id"], request.args["other"]
    present = {
        each if each in everybody else course().record.present_id(each) for each in (id, other)
    }
    if id != other and len(present) == 1 and (one := everybody.get(min(present))):
        return render_template("teach/merged.html", student=one, ids=(id, other))
    if id == other or not {id, other} <= everybody.keys():
        raise InputError("Choose the other record of this student.")
    rows = [
        (each.settings.title, marked.get(id), marked.get(other), keeps_own_sheet(each, id, other))
        for each in course().assignments()
        if {id, other} & (marked := each.results().marked).keys()
    ]
    return render_template("teach/merge.html", own=everybody[id], other=everybody[other], rows=rows)


@pages.post("/student/merge")
@for_instructors
def merge() -> ResponseReturnValue:
    id, other = request.form["id"], request.form["other"]
    if course().record.present_id(other) != id or other in course().config.names:
        course().merge(other, id)
    return _changed("The two records are now one, and both links lead to it.", id)


@pages.post("/student/view")
@for_instructors
def view() -> ResponseReturnValue:
    view_as(_enrolled())
    return redirect(url_for("my.home"), 303)


@pages.get("/links.csv")
@for_instructors
def table() -> ResponseReturnValue:
    links.write_files(course().folder, course().links)
    return download(course().folder / links.TABLE)


@pages.post("/roster")
@admits(Role.INSTRUCTOR, largest=rosters.LARGEST)
def offer() -> ResponseReturnValue:
    ticket = rosters.offer(course().config, request.files["file"].read())
    return done("", ".roster", ticket=ticket)


@pages.get("/roster")
@for_instructors
def roster() -> str:
    config, reading, fault = course().config, None, ""
    columns = [
        request.args.get(k, getattr(config.keys, k) or "") for k in ("id_column", "name_column")
    ]
    try:
        reading = course().read_roster(request.args["ticket"], columns[0], columns[1])
    except InputError as error:
        fault = str(error)
    return render_template(
        "teach/roster.html",
        reading=reading,
        known={**_withdrawn(), **config.students},
        extra_time_text=extra_time_text,
        fault=fault,
        columns=columns,
    )


@pages.post("/roster/use")
@for_instructors
def adopt() -> ResponseReturnValue:
    form = request.form
    same = form.getlist("same")
    course().adopt_roster(form["ticket"], form["id_column"], form["name_column"], same)
    return _changed(f"The roster is in use. Students: {len(course().config.names):,}.")


@pages.post("/people/link")
@for_instructors
def replace_link() -> ResponseReturnValue:
    if (id := request.form["id"]) not in course().config.names:
        abort(404)
    links.replace_link(course().record, id)
    return done(f"The old link of {id} no longer works. Send them the new one.", ".student", id=id)


@pages.post("/people/own-link")
@for_instructors
def replace_own_link() -> ResponseReturnValue:
    if g.person.id:
        links.invite(course().record, g.person.id, is_instructor=True)
    else:
        links.replace_link(course().record, None)
    course().refresh()
    start_session(find_person(course(), g.person.role, g.person.id) or abort(403))
    return done("Your old link no longer works. Keep the new one.", ".everybody")


@pages.post("/people/invite")
@for_instructors
def invite() -> ResponseReturnValue:
    name, role = " ".join(request.form["name"].split()), request.form["role"]
    if name in course().links.colleagues and "replace" not in request.form:
        return render_template("teach/invited.html", name=name, role=role)
    links.invite(course().record, name, role == Role.INSTRUCTOR)
    return done("Send your colleague their link, below.", ".everybody")


@pages.post("/people/dismiss")
@for_instructors
def dismiss() -> ResponseReturnValue:
    links.dismiss(course().record, request.form["name"])
    return done(f"{request.form['name']} can no longer sign in.", ".everybody")


def _enrolled() -> str:
    if (id := request.form["id"]) not in course().config.names:
        raise Conflict(f"{id} is no longer on the roster, or has another id. Reload the page.")
    return id


def _withdrawn() -> dict[str, Student]:
    return course().withdrawn()


def _details() -> students.Details:
    return students.Details(*(request.form.get(key, "") for key in students.Details._fields))


def _changed(message: str, student_id: str = "") -> ResponseReturnValue:
    for assignment in list(course().assignments()):
        background.catch_up(course(), assignment)
    return done(message, ".student", id=student_id) if student_id else done(message, ".everybody")
