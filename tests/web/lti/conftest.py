import re
import time

import jwt
import pytest
import requests
from lxml import html
from web.lti.other_lms import OtherLms, key_pair
from web.serving import Page
from web.teaching import School, Visitor

from eigensheet.course.lms.grade_sync import GradeSync


@pytest.fixture
def lms(monkeypatch):
    monkeypatch.setenv("no_proxy", "localhost,127.0.0.1")
    lms = OtherLms()
    yield lms
    lms.server.shutdown()
    lms.server.server_close()


class Joined(School):
    """Registered with the LMS, which has a link to hw1. It sends marks when the test says."""

    def __init__(self, folder, lms, database=None):
        (folder / "course.toml").write_text(f'title = "Vibrations"\n{lms.table()}')
        super().__init__(folder, database)
        self.lms, self.seconds = lms, time.time()
        self.sync = GradeSync(self.course, lambda: self.seconds)
        lms.tool_keys = lambda: self.app.test_client().get("/lti/keys").json
        column = {"scoreMaximum": 6, "resourceId": "eigensheet-hw1"}
        lms.links or lms.add_link({"custom": {"assignment": "hw1"}, "lineItem": column})

    def begin(self, sub, link=0):
        """A new browser, and the form that the LMS gives it."""
        visitor = Visitor(self.app)
        sent = visitor.client.get(self.lms.login_url(sub, link))
        page = html.fromstring(requests.get(sent.location, timeout=30).text)
        return visitor, dict(page.forms[0].form_values())

    def finish(self, visitor, form):
        page = Page(visitor.client.post("/lti/launch", data=form, follow_redirects=True))
        visitor.csrf = "".join(re.findall(r'name="csrf" value="(\w+)"', page.source)[:1])
        return page

    def launch(self, sub, link=0, claims=None):
        visitor, form = self.begin(sub, link)
        return visitor, self.finish(visitor, self.altered(form, claims) if claims else form)

    def altered(self, form, claims, key=None, algorithm="RS256"):
        was = jwt.decode(form["id_token"], options={"verify_signature": False})
        now = {name: value for name, value in (was | claims).items() if value is not None}
        header = {"kid": self.lms.registration.get_kid()}
        key = None if algorithm == "none" else key or key_pair("lms")[0]
        return form | {"id_token": jwt.encode(now, key, algorithm, header)}

    def deliver(self, after=1):
        self.seconds += after
        self.sync.round()
        return self.lms.marks()

    def report(self):
        return self.instructor.get("/teach/lms").text()


@pytest.fixture
def join(course, lms, caplog):
    schools = []

    def join(database=None, folder=course):
        schools.append(Joined(folder, lms, database))
        return schools[-1]

    yield join
    for school in schools:
        school.course.close()
    assert not [each.exc_text for each in caplog.get_records("call") if each.levelname == "ERROR"]


@pytest.fixture
def joined(join):
    return join()
