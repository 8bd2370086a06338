"""The addresses that an LMS knows: login, launch, keys and registration."""

import secrets
from hashlib import sha256
from typing import Any
from urllib.parse import urlencode

from flask import (
    Blueprint,
    Response,
    current_app,
    make_response,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from itsdangerous import BadData, URLSafeTimedSerializer

from eigensheet.course.course import Course
from eigensheet.course.lms import platforms
from eigensheet.course.lms.credentials import (
    INVITATION_SECONDS,
    LAUNCH_SECONDS,
    Spent,
    tool_keys,
    tool_of,
)
from eigensheet.course.lms.enrolment import Enrolment, colleague_for
from eigensheet.course.lms.scores import activity_of
from eigensheet.course.lms.ties import changing
from eigensheet.errors import InputError
from eigensheet.lms.lti import linking, registration
from eigensheet.lms.lti.calls import Failed
from eigensheet.lms.lti.launch import Launch, Refused, Verifier
from eigensheet.lms.lti.members import Rank, rank_of
from eigensheet.lms.lti.platforms import origin
from eigensheet.web.security import policy
from eigensheet.web.sign_in import Person, Role, admits, find_person, start_launched_session

LARGEST_LAUNCH = 200_000  # bytes
_HINTS = ("iss", "client_id", "login_hint", "lti_message_hint", "lti_deployment_id")
_REPLAY = "This launch has been used already."


def invitation(course: Course) -> str:
    """An address at which one LMS can register itself."""
    ticket = _signer("invitation").dumps(secrets.token_hex(16))
    return f"{tool_of(course).url}/lti/register?invitation={ticket}"


def launch_pages(course: Course) -> Blueprint:
    pages = Blueprint("lti", __name__)
    verifier = Verifier()
    launches = Spent(course.record, "launches", LAUNCH_SECONDS)
    invitations = Spent(course.record, "invitations", INVITATION_SECONDS)

    @pages.errorhandler(Refused)
    def refused(error: Refused) -> ResponseReturnValue:
        return _message("You were not let in", str(error), again=True), 403

    @pages.errorhandler(Failed)
    def failed(error: Failed) -> ResponseReturnValue:
        return _message("The LMS could not be reached", str(error), again=True), 502

    @pages.get("/lti/keys")
    @admits()
    def keys() -> ResponseReturnValue:
        return tool_keys(course.record).published()

    @pages.route("/lti/login", methods=["GET", "POST"])
    @admits()
    def login() -> ResponseReturnValue:
        hints = {key: value for key, value in request.values.items() if key in _HINTS}
        known = [
            each
            for each in course.config.platforms
            if each.issuer == hints.get("iss") and hints.get("client_id") in (None, each.client_id)
        ]
        if not known:
            raise Refused("This LMS is not registered here: its issuer or client id is unknown.")
        if not hints.get("login_hint"):
            raise Refused("The LMS's request has no login_hint.")
        platform = max(known, key=lambda p: hints.get("lti_deployment_id") in p.deployment_ids)
        # A platform's hint may work only once, so find out about cookies before it is spent.
        if request.headers.get("Sec-Fetch-Dest") == "iframe" and not _cookie("probe"):
            address = f"{url_for('.login')}?{urlencode(hints)}"
            if "probed" in request.args:
                return render_template("lti/window.html", address=address)
            return _with_cookie(redirect(f"{address}&probed=1", 303), "probe", "1")
        # The state and nonce pass through other hands. Only this browser has what they came from.
        secret = secrets.token_hex(16)
        nonce = _nonce(secret)
        query: dict[str, str] = {
            "scope": "openid",
            "response_type": "id_token",
            "response_mode": "form_post",
            "prompt": "none",
            "client_id": platform.client_id,
            "redirect_uri": tool_of(course).launch_url,
            "state": _signer("state").dumps([*platform.key, nonce]),
            "nonce": nonce,
            **{name: hints[name] for name in ("login_hint", "lti_message_hint") if name in hints},
        }
        address = platform.auth_url + ("&" if "?" in platform.auth_url else "?") + urlencode(query)
        return _with_cookie(redirect(address), nonce[:12], secret)

    @pages.route("/lti/launch", methods=["GET", "POST"])
    @admits()
    def launch() -> ResponseReturnValue:
        request.max_content_length = LARGEST_LAUNCH
        form, config = request.form, course.config
        if "error" in form:
            raise Refused(f"The LMS would not sign you in ({form['error'][:60]}).")
        try:
            issuer, client, nonce = _signer("state").loads(form.get("state", ""), LAUNCH_SECONDS)
        except BadData:
            raise Refused("The launch's state is missing, too old, or not this site's.") from None
        if (platform := config.platform((issuer, client))) is None:
            raise Refused("This LMS is no longer registered here.")
        if nonce in launches:
            raise Refused(_REPLAY)
        if _nonce(_cookie(nonce[:12])) != nonce:
            raise Refused(
                "The launch's state is not this browser's. If your browser blocks cookies, have "
                "the link open in a new window."
            )
        found = verifier.read(platform, form.get("id_token", ""), nonce)
        if not launches.spend(nonce):
            raise Refused(_REPLAY)
        person = _admit(course, found)
        if found.linking:
            return _with_cookie(_choices(course, found), nonce[:12], "")
        start_launched_session(person)
        return _with_cookie(redirect(_landing(course, found, person), 303), nonce[:12], "")

    @pages.get("/my/launched/<name>")
    @admits(Role.STUDENT)
    def arrival(name: str) -> ResponseReturnValue:
        return redirect(url_for("student.sheet", name=name), 303)

    @pages.get("/lti/register")
    @admits()
    def register() -> ResponseReturnValue:
        try:
            given = request.args.get("invitation", "")
            ticket = _signer("invitation").loads(given, INVITATION_SECONDS)
        except BadData:
            ticket = None
        if not ticket or not invitations.spend(ticket):
            advice = "It works once, and for a week. The instructor's LMS page has a new one."
            return _message("This address cannot register an LMS", advice), 403
        address = request.args.get("openid_configuration", "")
        try:
            if not address:
                raise InputError("Paste this address into the LMS, which will open it itself.")
            token = request.args.get("registration_token", "")
            platforms.add(course.config, registration.register(tool_of(course), address, token))
            reply = make_response(render_template("lti/registered.html"))
        except InputError as error:
            invitations.refund(ticket)
            reply = make_response(_message("Nothing was registered", str(error)), 400)
        reply.headers["Content-Security-Policy"] = policy(framers=filter(None, [origin(address)]))
        reply.headers["Cross-Origin-Opener-Policy"] = "unsafe-none"  # it tells its opener to close
        return reply

    return pages


def _admit(course: Course, launch: Launch) -> Person:
    rank = rank_of(launch.member.roles)
    try:
        launch.check_course()
    except Refused:
        if rank is Rank.INSTRUCTOR:
            with changing(course.record) as ties:
                ties.note_caller(launch)
        raise
    if rank is None:
        raise Refused("The LMS does not have you as a student or a teacher of this course.")
    if launch.linking and rank is not Rank.INSTRUCTOR:
        raise Refused("Only an instructor can add a link.")
    with changing(course.record) as ties:
        course.refresh()  # another launch may have changed the roster while this one waited
        site = ties.note_site(launch)
        if rank is Rank.LEARNER:
            enrolment = Enrolment(course.config, ties, site)
            role, id = Role.STUDENT, enrolment.admit(launch.member)
            enrolment.save()
        else:
            role = Role(rank.value)
            id = colleague_for(course.record, ties, site, launch.member, role is Role.INSTRUCTOR)
            site.read_at = 0  # so that they find the roster up to date
    course.refresh()
    if person := find_person(course, role, id):
        return person
    raise Refused("The course's roster cannot be read. Tell your instructor.")


def _landing(course: Course, launch: Launch, person: Person) -> str:
    is_student = person.role is Role.STUDENT
    if not launch.assignment:
        return url_for("my.home" if is_student else "teach.home")
    return url_for("student.sheet" if is_student else "assignment.overview", name=launch.assignment)


def _choices(course: Course, launch: Launch) -> Response:
    """Each button carries its whole answer, so choosing needs no session."""
    keys, url = tool_keys(course.record), tool_of(course).launch_url
    choices = [
        (each.settings, linking.response(launch, keys, [activity_of(each).link(url)]))
        for each in course.assignments()
    ]
    page = render_template(
        "lti/choose.html",
        linking=launch.linking,
        choices=choices,
        everything=linking.response(launch, keys, [linking.plain_link(course.config.title, url)]),
        nothing=linking.response(launch, keys, []),
    )
    rules = policy(targets=launch.platform.origins)
    return Response(page, headers={"Content-Security-Policy": rules})


def _message(heading: str, advice: str, again: bool = False) -> str:
    return render_template("lti/message.html", heading=heading, advice=advice, again=again)


def _signer(purpose: str) -> URLSafeTimedSerializer:
    assert current_app.secret_key
    return URLSafeTimedSerializer(current_app.secret_key, f"lti-{purpose}")


def _nonce(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()[:32]


def _cookie(name: str) -> str:
    return request.cookies.get(f"lti-{name}") or request.cookies.get(f"lti-{name}-plain", "")


def _with_cookie(response: Any, name: str, value: str) -> Response:
    """A partitioned cookie is kept in a frame where other third-party cookies are blocked."""
    reply = make_response(response)
    common: dict[str, Any] = {
        "max_age": LAUNCH_SECONDS if value else 0,
        "path": f"{request.script_root}/lti",
        "httponly": True,
    }
    reply.set_cookie(f"lti-{name}", value, samesite="None", partitioned=True, **common)
    if not current_app.session_interface.get_cookie_secure(current_app):
        reply.set_cookie(f"lti-{name}-plain", value, **common)  # not all trust plain loopback
    return reply
