"""The instructor's page for the LMS: registration, its courses, and what has arrived."""

from flask import Blueprint, abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from eigensheet.course.issuing.links import replace_link
from eigensheet.course.term import platforms
from eigensheet.course.term.lms_records import changing, read_records
from eigensheet.lms.lti.platforms import Platform, origin
from eigensheet.web.instructor.lookup import campus, done, for_instructors
from eigensheet.web.lti.credentials import tool_keys, tool_of
from eigensheet.web.lti.launches import invitation
from eigensheet.web.lti.marks import activity_of, progress_of, sites_of
from eigensheet.web.store.outbox import Outbox

pages = Blueprint("lms", __name__, url_prefix="/teach/lms")


@pages.get("")
@for_instructors
def overview() -> str:
    served = campus()
    term, records, tool = served.term, read_records(served.folder), tool_of(served)
    sites = sites_of(term, records)
    progress = [
        (activity_of(slot, room), *progress_of(term, records, slot, room, served.clock()))
        for slot, room in (served.classrooms() if sites else ())
    ]
    tied = sorted(id for ties in records.students.values() for id in ties.values())
    return render_template(
        "lti/settings.html",
        tool=tool,
        is_fit=bool(origin(tool.url)),
        invitation=invitation(served),
        sites={site.key: site for site in sites},
        callers=[each for each in records.callers if term.platform(each.key[:2])],
        tied={id: f"{id} {term.names.get(id, '')}" for id in tied},
        progress=progress,
    )


@pages.get("/canvas.json")
@for_instructors
def canvas() -> ResponseReturnValue:
    reply = jsonify(tool_of(campus()).for_canvas())
    reply.headers["Content-Disposition"] = "attachment; filename=canvas.json"
    return reply


@pages.post("/add")
@for_instructors
def add() -> ResponseReturnValue:
    def typed(name: str) -> str:
        return request.form[name].strip()

    platform = Platform(
        typed("issuer"),
        typed("client_id"),
        tuple(typed("deployment_id").split()),
        auth_url=typed("auth_url"),
        token_url=typed("token_url"),
        keys_url=typed("keys_url"),
        other_urls=tuple(typed("other_urls").split()),
        audience=typed("audience"),
    )
    platforms.add(campus().term, platform)
    return done("Now open Eigensheet from your course in the LMS, and come back.", ".overview")


@pages.post("/remove")
@for_instructors
def remove() -> ResponseReturnValue:
    platforms.remove(campus().term, (request.form["issuer"], request.form["client_id"]))
    return done("That LMS can no longer launch, and is sent no marks.", ".overview")


@pages.post("/allow")
@for_instructors
def allow() -> ResponseReturnValue:
    with changing(campus().folder) as records:
        caller = next((each for each in records.callers if each.key == _site()), None) or abort(404)
        records.callers.remove(caller)
        if request.form["answer"] != "yes":
            return done("", ".overview")
        platforms.allow(campus().term, caller)
    return done("That course is allowed in. Open the link in the LMS again.", ".overview")


@pages.post("/shut-out")
@for_instructors
def shut_out() -> ResponseReturnValue:
    platforms.shut_out(campus().term, _site())
    return done("That course can no longer launch, and is sent no marks.", ".overview")


@pages.post("/update")
@for_instructors
def update() -> ResponseReturnValue:
    everything = request.form["what"] == "everything"
    with changing(campus().folder) as records:
        for site in records.sites:
            site.read_at = 0
            if everything:
                site.had_column = set(site.columns.values())
    for _, room in campus().classrooms():
        Outbox(room.store).send_again(everything)
    return done("The LMS is being brought up to date. Reload this page in a moment.", ".overview")


@pages.post("/untie")
@for_instructors
def untie() -> ResponseReturnValue:
    id = request.form["id"]
    with changing(campus().folder) as records:
        for issuer, ties in records.students.items():
            records.students[issuer] = {sub: each for sub, each in ties.items() if each != id}
    replace_link(campus().folder, id)  # which signs the other account out
    return done(f"{id} is signed out, and will be tied to the next account that fits.", ".overview")


@pages.post("/key")
@for_instructors
def rotate() -> ResponseReturnValue:
    tool_keys(campus().folder, rotate=True)
    return done("Eigensheet now signs with a new key, which the LMS will fetch.", ".overview")


def _site() -> tuple[str, str, str]:
    return request.form["issuer"], request.form["client_id"], request.form["context"]
