"""An LMS on loopback. Its launches, tokens and services are those of lti1p3platform.

That library has no pages, storage or dynamic registration, so those are added here, with Moodle's
rule on timestamps. It is `localhost` and the tool is 127.0.0.1, so browsers see two sites.
"""

import threading
from datetime import datetime
from functools import cache
from html import escape

from flask import Flask, abort, make_response, redirect, request
from jwcrypto.jwk import JWK
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.membership import Context
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import (
    AssignmentsGradesService,
    NamesRoleProvisioningService,
)
from werkzeug.serving import make_server

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"


@cache
def key_pair(name):
    key = JWK.generate(kty="RSA", size=2048)
    return key.export_to_pem(True, None).decode(), key.export_to_pem().decode()


def member(sub, role="Learner", **more):
    return {"user_id": sub, "roles": [f"{ROLE}#{role}"], **more}


class Incoming(Request):
    def build_metadata(self, request):
        return {
            "method": request.method,
            "form_data": request.form.to_dict(),
            "get_data": request.args.to_dict(),
            "headers": request.headers,
            "json": request.get_json(silent=True),
        }


class Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self):
        return self._registration


class Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class Message(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, data):
        fields = (f'<input name="{k}" value="{escape(data[k])}">' for k in ("state", "id_token"))
        return (
            f'<form method="post" action="{escape(data["launch_url"])}">{"".join(fields)}</form>'
            "<script>document.forms[0].submit()</script>"
        )


class Grades(AssignmentsGradesService):
    def find_lineitems(self, **_):
        return {"content": list(self.lms.columns.values()), "has_next": False}

    def create_lineitem(self, item):
        return self.lms.add_column(item)

    def update_score(self, column, score):
        column in self.lms.columns or abort(404)
        if score["userId"] in self.lms.ungradable:
            abort(make_response("User is not a student", 422))
        earlier = self.lms.scores.get((column, score["userId"]))
        if earlier and _second(earlier) >= _second(score):
            self.lms.stale += 1
            abort(409)
        self.lms.scores[column, score["userId"]] = score
        self.lms.received += 1
        return UpdateScoreStatus.SUCCESS

    find_lineitem = update_lineitem = delete_lineitem = get_results = None


class Names(NamesRoleProvisioningService):
    def get_member_data_page(self, page=0):
        page == self.lms.broken_page and abort(500)
        return {"content": list(self.lms.members.values())[2 * int(page) :][:2], "has_next": False}

    def get_context_by_id(self):
        return Context("ctx101", "ENGR 101", "Imaginary Vibrations")


def _second(score):
    return int(datetime.fromisoformat(score["timestamp"]).timestamp())


class OtherLms:
    def __init__(self):
        people = (
            member("u-prof", "Instructor", name="Pat Madeup"),
            member("u-ada", name="Ada Example", lis_person_sourcedid="ada"),
            member("u-bo", lis_person_sourcedid="bo"),
            member("u-cy", name="Cy Invented", lis_person_sourcedid="cy"),
        )
        self.members = {each["user_id"]: each for each in people}
        self.columns, self.scores, self.links, self.ungradable = {}, {}, [], set()
        self.is_down, self.broken_page, self.stale, self.received, self.calls = False, None, 0, 0, 0
        self.tool_keys = None  # fetched from the tool, unless a test hands them over
        self.server = make_server("127.0.0.1", 0, self._app(), threaded=True)
        self.url = f"http://localhost:{self.server.port}"
        private, public = key_pair("lms")
        self.registration = (
            Registration()
            .set_iss(self.url)
            .set_client_id("client-1")
            .set_deployment_id("deployment-1")
            .set_platform_private_key(private)
            .set_platform_public_key(public)
        )
        self.know("http://localhost/lti/login", "http://localhost/lti/launch", None)
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()

    def know(self, login_url, launch_url, keys_url):
        self.registration.set_oidc_login_url(login_url).set_tool_key_set_url(keys_url)
        self.registration.set_launch_url(launch_url).set_deeplink_launch_url(launch_url)

    def table(self):
        """For course.toml."""
        return (
            f'[[platform]]\nissuer = "{self.url}"\nclient_id = "client-1"\n'
            'deployment_ids = ["deployment-1"]\ncontext_ids = ["ctx101"]\n'
            + "".join(f'{each}_url = "{self.url}/{each}"\n' for each in ("auth", "token", "keys"))
        )

    def add_column(self, item):
        number = str(max(map(int, self.columns), default=0) + 1)
        self.columns[number] = {**item, "id": f"{self.url}/columns/{number}?type_id=7"}
        return self.columns[number]

    def add_link(self, item):
        column = self.add_column(item["lineItem"])["id"] if "lineItem" in item else None
        self.links.append((item, column))

    def marks(self, column="1"):
        return {sub: s.get("scoreGiven") for (c, sub), s in self.scores.items() if c == column}

    def login_url(self, sub, link):
        login = Login(None, self._configuration())
        login.set_lti_message_hint(str(link))
        return login.initiate_login(sub)

    def _configuration(self):
        self.registration.set_tool_key_set(self.tool_keys and self.tool_keys())
        return Configuration(registration=self.registration)

    def _launch(self):
        person, link = self.members[request.args["login_hint"]], request.args["lti_message_hint"]
        message = Message(Incoming(request), self._configuration())
        message.set_user_data(*(person.get(k) for k in ("user_id", "roles", "name", "email")))
        if id := person.get("lis_person_sourcedid"):
            message.set_extra_claims({f"{CLAIM}lis": {"person_sourcedid": id}})
        message.set_launch_context_claim("ctx101", context_title="Imaginary Vibrations")
        item, column = self.links[int(link)] if link.isdigit() else ({}, None)
        if link == "choose":
            message.set_dl(f"{self.url}/chosen", extra_data="opaque")
        else:
            message.set_resource_link_claim(f"link-{link}")
            message.set_custom_parameters_claim(item.get("custom", {}))
        message.set_ags(f"{self.url}/columns?type_id=7", column)
        return message.set_nrps(f"{self.url}/members").lti_launch()

    def _service(self, kind, url):
        service = kind(Incoming(request), self._configuration(), url)
        service.lms = self
        return service

    def _app(self):
        app = Flask(__name__)
        app.add_url_rule("/auth", "auth", self._launch)
        app.add_url_rule("/keys", "keys", lambda: self._configuration().get_jwks())

        @app.before_request
        def count():
            self.calls += 1
            self.is_down and abort(503)

        @app.get("/configuration")
        def configuration():
            names = {
                "authorization_endpoint": "auth",
                "token_endpoint": "token",
                "jwks_uri": "keys",
                "registration_endpoint": "register",
            }
            return {"issuer": self.url} | {k: f"{self.url}/{v}" for k, v in names.items()}

        @app.post("/register")
        def register():
            request.headers["Authorization"] == "Bearer let-me" or abort(401)
            tool = request.json
            self.know(tool["initiate_login_uri"], tool["redirect_uris"][0], tool["jwks_uri"])
            return {"client_id": "client-1", TOOL: {"deployment_id": "deployment-1"}}

        @app.get("/frame")
        def frame():
            return f'<iframe width="1000" height="700" src="{escape(request.args["to"])}"></iframe>'

        @app.get("/start")
        def start():
            return redirect(self.login_url(request.args["sub"], request.args["link"]))

        @app.post("/chosen")
        def chosen():
            for item in self._configuration().validate_deeplinking_resp(request.form):
                self.add_link(item)
            return "<h1>Added</h1>"

        @app.post("/token")
        def token():
            return self._configuration().get_access_token(request.form)

        @app.route("/columns", methods=["GET", "POST"])
        def columns():
            grades = self._service(Grades, f"{self.url}/columns")
            if request.method == "POST":
                return grades.handle_create_lineitem().result, 201
            return grades.handle_get_lineitems().result["content"]

        @app.post("/columns/<column>/scores")
        def scores(column):
            assert request.args["type_id"] == "7"
            assert request.content_type == "application/vnd.ims.lis.v1.score+json"
            grades = self._service(Grades, f"{self.url}/columns")
            return "", grades.handle_update_score(column).code

        @app.get("/members")
        def members():
            reply = self._service(Names, f"{self.url}/members").handle_get_members()
            following = int(request.args.get("page", 0)) + 1
            link = {"Link": f'<{self.url}/members?page={following}>; rel="next"'}
            return reply.result, link if 2 * following < len(self.members) else {}

        return app
