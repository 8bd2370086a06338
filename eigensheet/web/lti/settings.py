"""The instructor's page for the LMS: registration, its courses, and what has arrived."""

from flask import Blueprint, abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from eigensheet.course.lms import platforms
from eigensheet.course.lms.credentials import rotate_key, tool_of
from eigensheet.course.lms.scores import activity_of, progress_of, sites_of
from eigensheet.course.lms.ties import changing, read_ties
from eigensheet.course.record.links import replace_link
from eigensheet.course.record.outbox import Outbox
from eigensheet.lms.lti.platforms import Platform, origin
from eigensheet.web.instructor.lookup import course, done, for_instructors
from eigensheet.web.lti.launches import invitation

pages = Blueprint("lms", __name__, url_prefix="/teach/lms")


@pages.get("")
@for_instructors
def overview() -> str:
    served = course()
    config, ties, tool = served.config, read_ties(served.record), tool_of(served)
    sites = sites_of(config, ties)
    progress = [
        (activity_of(each), *progress_of(served, ties, each))
        for each in (served.assignments() if sites else ())
    ]
    tied = sorted(id for each in ties.students.values() for id in each.values())
    return render_template(
        "lti/settings.html",
        tool=tool,
        is_fit=bool(origin(tool.url)),
        invitation=invitation(served),
        sites={site.key: site for site in sites},
        callers=[each for each in ties.callers if config.platform(each.key[:2])],
        tied={id: f"{id} {config.names.get(id, '')}" for id in tied},
        progress=progress,
    )


@pages.get("/canvas.json")
@for_instructors
def canvas() -> ResponseReturnValue:
    reply = jsonify(tool_of(course()).for_canvas())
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
    platforms.add(course().config, platform)
    return done("Now open Eigensheet from your course in the LMS, and come back.", ".overview")


@pages.post("/remove")
@for_instructors
def remove() -> ResponseReturnValue:
    platforms.remove(course().config, (request.form["issuer"], request.form["client_id"]))
    return done("That LMS can no longer launch, and is sent no marks.", ".overview")


@pages.post("/allow")
@for_instructors
def allow() -> ResponseReturnValue:
    with changing(course().record) as ties:
        caller = next((each for each in ties.callers if each.key == _site()), None) or abort(404)
        ties.callers.remove(caller)
        if request.form["answer"] != "yes":
            return done("", ".overview")
        platforms.allow(course().config, caller)
    return done("That course is allowed in. Open the link in the LMS again.", ".overview")


@pages.post("/shut-out")
@for_instructors
def shut_out() -> ResponseReturnValue:
    platforms.shut_out(course().config, _site())
    return done("That course can no longer launch, and is sent no marks.", ".overview")


@pages.post("/update")
@for_instructors
def update() -> ResponseReturnValue:
    everything = request.form["what"] == "everything"
    with changing(course().record) as ties:
        for site in ties.sites:
            site.read_at = 0
            if everything:
                site.had_column = set(site.columns.values())
    for assignment in course().assignments():
        Outbox(assignment.log).send_again(everything)
    return done("The LMS is being brought up to date. Reload this page in a moment.", ".overview")


@pages.post("/untie")
@for_instructors
def untie() -> ResponseReturnValue:
    id = request.form["id"]
    with changing(course().record) as ties:
        for issuer, ids in ties.students.items():
            ties.students[issuer] = {sub: each for sub, each in ids.items() if each != id}
    replace_link(course().record, id)  # which signs the other account out
    return done(f"{id} is signed out, and will be tied to the next account that fits.", ".overview")


@pages.post("/key")
@for_instructors
def rotate() -> ResponseReturnValue:
    rotate_key(course().record)
    return done("Eigensheet now signs with a new key, which the LMS will fetch.", ".overview")


def _site() -> tuple[str, str, str]:
    return request.form["issuer"], request.form["client_id"], request.form["context"]
