"""The roster, everybody's links, and the instructor's colleagues."""

from flask import Blueprint, abort, g, render_template, request
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.people import rosters
from eigensheet.course.record import links
from eigensheet.errors import InputError
from eigensheet.web.instructor.lookup import course, done, download, for_instructors
from eigensheet.web.sign_in import Role, admits, find_person, start_session

pages = Blueprint("people", __name__)


@pages.get("/people")
@for_instructors
def everybody() -> str:
    is_sample = rosters.is_sample(course().config)
    return render_template("teach/people.html", is_sample=is_sample, largest=rosters.LARGEST)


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
        reading = rosters.reading(config, request.args["ticket"], columns[0], columns[1])
    except InputError as error:
        fault = str(error)
    return render_template("teach/roster.html", reading=reading, fault=fault, columns=columns)


@pages.post("/roster/use")
@for_instructors
def adopt() -> ResponseReturnValue:
    form = request.form
    rosters.adopt(course().config, form["ticket"], form["id_column"], form["name_column"])
    for assignment in list(course().assignments()):
        background.catch_up(course(), assignment)
    config = course().config
    return done(f"The roster is in use. Students: {len(config.names):,}.", ".everybody")


@pages.post("/people/link")
@for_instructors
def replace_link() -> ResponseReturnValue:
    if (id := request.form["id"]) not in course().config.names:
        abort(404)
    links.replace_link(course().record, id)
    return done(f"The old link of {id} no longer works. Send them the new one.", ".everybody")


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
    links.invite(course().record, request.form["name"], request.form["role"] == Role.INSTRUCTOR)
    return done("Send your colleague their link, below.", ".everybody")


@pages.post("/people/dismiss")
@for_instructors
def dismiss() -> ResponseReturnValue:
    links.dismiss(course().record, request.form["name"])
    return done(f"{request.form['name']} can no longer sign in.", ".everybody")
