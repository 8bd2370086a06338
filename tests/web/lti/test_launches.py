import re
import sys
import time

import jwt
import pytest
from web.lti.other_lms import CLAIM, ROLE, OtherLms, key_pair, member
from web.teaching import Visitor

from eigensheet.course.lms.ties import read_ties

LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"


def assert_refused(visitor, page, cause):
    assert page.status == 403 and cause in page.text("trouble"), page.text()
    assert visitor.get("/my").status == visitor.get("/teach").status == 403


def test_each_reaches_their_own_page(joined):
    ada, page = joined.launch("u-ada")
    assert joined.code("ada") in page.source and "Ada Example" in page.text()
    assert ada.get("/teach").status == 403
    assert "HW2" in joined.launch("u-bo", "home")[1].text()
    teacher, page = joined.launch("u-prof")
    assert "Pat Madeup (LMS)" in page.source and teacher.get("/teach/lms").status == 200
    roles = [f"{ROLE}#Instructor", f"{ROLE}/Instructor#TeachingAssistant"]
    assistant, _ = joined.launch("u-prof", claims={f"{CLAIM}roles": roles})
    assert (assistant.get("/teach/desk").status, assistant.get("/teach/lms").status) == (200, 403)
    assert teacher.get("/teach/lms").status == 403


def test_every_false_claim_is_refused(joined):
    for claims, cause in (
        ({"iss": "https://other.example.edu"}, "issuer"),
        ({"aud": "another", "azp": None}, "audience"),
        ({"aud": ["client-1", "another"], "azp": "another"}, "audience"),
        ({"aud": ["client-1", "another"], "azp": None}, "audience"),
        ({f"{CLAIM}deployment_id": "another"}, "deployment 'another'"),
        ({f"{CLAIM}context": {"id": "another"}}, "context 'another'"),
        ({f"{CLAIM}context": None}, "incomplete"),
        ({"nonce": "another"}, "nonce"),
        ({"exp": int(time.time()) - 60}, "expired"),
        ({"exp": None}, "incomplete"),
        ({"iat": int(time.time()) + 3600}, "future"),
        ({"sub": ""}, "who you are"),
        ({f"{CLAIM}version": "1.1"}, "version"),
        ({f"{CLAIM}message_type": "LtiStartProctoring"}, "type of message"),
        ({f"{CLAIM}resource_link": None}, "resource link"),
        ({f"{CLAIM}roles": []}, "student or a teacher"),
    ):
        for sub in ("u-ada", "u-prof"):
            assert_refused(*joined.launch(sub, claims=claims), cause)
    assert read_ties(joined.course.record).students == {}


def test_a_false_signature_or_algorithm_is_refused(joined):
    for key, algorithm, cause in (
        (key_pair("another")[0], "RS256", "signature"),
        (None, "RS512", "algorithm"),
        ("s" * 40, "HS256", "algorithm"),
        (None, "none", "algorithm"),
    ):
        visitor, form = joined.begin("u-prof")
        page = joined.finish(visitor, joined.altered(form, {}, key, algorithm))
        assert_refused(visitor, page, cause)
    for token in ("", "a.b.c", "W10.W10.W10", "é"):
        assert_refused(visitor, joined.finish(visitor, form | {"id_token": token}), "not a signed")


def test_a_state_is_good_in_one_browser_once(joined, join):
    visitor, form = joined.begin("u-ada")
    other, others_form = joined.begin("u-bo")
    for state in ("", form["state"][:-5], others_form["state"]):
        assert_refused(visitor, joined.finish(visitor, form | {"state": state}), "state")
    assert_refused(other, joined.finish(other, form), "state")
    assert_refused(other, joined.finish(other, form | {"state": others_form["state"]}), "nonce")
    copy = Visitor(join().app)  # at another server, with the same cookies
    copy.client._cookies = dict(visitor.client._cookies)
    assert joined.finish(visitor, form).status == 200
    assert_refused(copy, joined.finish(copy, form), "used already")


def test_an_unknown_platform_cannot_begin(joined):
    visitor = Visitor(joined.app)
    for query in ("iss=https://other.example.edu", f"iss={joined.lms.url}&client_id=another"):
        assert_refused(visitor, visitor.get(f"/lti/login?login_hint=1&{query}"), "not registered")
    assert joined.lms.calls == 0


def test_a_learner_cannot_become_an_instructor(joined):
    staff = "http://purl.imsglobal.org/vocab/lis/v2/institution/person#Instructor"
    for role in (staff, f"{ROLE}#Instructor"):
        ada, _ = joined.launch("u-ada", claims={f"{CLAIM}roles": [role, f"{ROLE}#Learner"]})
        assert (ada.get("/my").status, ada.get("/teach").status) == (200, 403)
    assert_refused(*joined.launch("u-ada", claims={f"{CLAIM}roles": [staff]}), "or a teacher")
    assert_refused(*joined.launch("u-ada", "choose"), "Only an instructor")
    shared, form = joined.begin("u-ada")
    shared.get(f"/i/{joined.links.instructor}")
    joined.finish(shared, form)
    assert shared.get("/teach").status == 403


def test_a_student_is_not_taken_over_until_untied(joined):
    ada, _ = joined.launch("u-ada")
    joined.lms.members["u-new"] = member("u-new", lis_person_sourcedid="ADA")
    assert_refused(*joined.launch("u-new"), "already tied")
    claims = {f"{CLAIM}lis": {"person_sourcedid": "bo"}}
    assert joined.code("ada") in joined.launch("u-ada", claims=claims)[1].source
    joined.instructor.post("/teach/lms/untie", id="ada")
    assert joined.code("ada") in joined.launch("u-new")[1].source
    assert ada.get("/my").status == 403


def test_a_latecomer_gets_a_row_and_a_sheet(joined):
    roster = "student_id,name,email,section\nada,Ada Example,ada@example.edu,A\n"
    (joined.folder / "roster.csv").write_text(roster)
    before = joined.code("ada")
    joined.lms.members["u-1"] = member("u-1", email="Ada@example.edu")
    joined.lms.members["u-2"] = member("u-2", name="=Di, <i>Late", lis_person_sourcedid="007")
    assert before in joined.launch("u-1")[1].source
    page = joined.launch("u-2")[1]
    assert joined.code("007") in page.source and "=Di, <i>Late" in page.text()
    assert joined.code("ada") == before
    assert (joined.folder / "roster.csv").read_text("utf-8-sig").startswith(roster)


def test_a_link_has_its_points_and_due_date(joined):
    page = joined.launch("u-prof", "choose")[1]
    token = page.tree.xpath("//button[@name='JWT']/@value")[0]
    keys = jwt.PyJWKSet.from_dict(joined.lms.tool_keys())
    claims = jwt.decode(token, keys.keys[0], audience=joined.lms.url, issuer="client-1")
    [item] = claims[f"{LINKING}content_items"]
    assert claims[f"{LINKING}data"] == "opaque"
    assert (item["custom"], item["lineItem"]["scoreMaximum"]) == ({"assignment": "hw1"}, 6)
    assert item["submission"]["endDateTime"] == "2100-03-05T17:00:00.000+00:00"
    elsewhere = {"deep_link_return_url": "https://other.example.edu/"}
    launch = joined.launch("u-prof", "choose", {f"{LINKING}deep_linking_settings": elsewhere})
    assert_refused(*launch, "registered addresses")


def test_only_a_registered_platform_may_frame(school, lms):
    def framers():
        policy = school.instructor.client.get("/teach").headers["Content-Security-Policy"]
        return policy.partition("frame-ancestors ")[2]

    assert framers() == "'none'"
    form = {f"{each}_url": f"{lms.url}/{each}" for each in ("auth", "token", "keys")}
    form |= {"issuer": lms.url, "client_id": "1", "deployment_id": "", "audience": ""}
    for bad in ("http://lms.example.edu", "https://a.example.edu;script-src", "https://*"):
        assert school.instructor.post("/teach/lms/add", form, other_urls=bad).status == 422
    school.instructor.post("/teach/lms/add", form, other_urls="https://lms.example.edu/x")
    assert framers() == f"{lms.url} https://lms.example.edu"
    school.instructor.post("/teach/lms/remove", form)
    assert framers() == "'none'"


def test_an_invitation_works_once(school, lms):
    address = re.search(r"/lti/register\S+(?=Copy)", school.instructor.get("/teach/lms").text())[0]
    query, visitor = f"&openid_configuration={lms.url}/configuration", Visitor(school.app)
    assert visitor.get(f"/lti/register?invitation=guess{query}").status == 403
    assert lms.calls == 0
    assert "401" in visitor.get(f"{address}{query}&registration_token=wrong").text()
    assert visitor.get(f"{address}{query}&registration_token=let-me").status == 200
    assert visitor.get(f"{address}{query}&registration_token=let-me").status == 403
    [platform] = school.course.config.platforms
    assert (platform.deployment_ids, platform.context_ids) == (("deployment-1",), ())
    canvas = school.instructor.client.get("/teach/lms/canvas.json").json
    assert canvas["oidc_initiation_url"] == "http://localhost/lti/login"


def test_no_other_address_is_called(joined):
    other = OtherLms()
    services = {
        "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint": {"lineitem": f"{other.url}/1"},
        "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice": {
            "context_memberships_url": f"{other.url}/members"
        },
    }
    joined.launch("u-ada", claims=services)
    joined.answer("ada", "1a", "5")
    joined.deliver()
    other.server.shutdown()
    assert other.calls == 0
    assert joined.report().count("not one of its registered addresses") == 2


@pytest.mark.parametrize("changes", [1, 2])
def test_the_key_is_private_and_can_be_changed(joined, changes):
    [first] = joined.lms.tool_keys()["keys"]
    assert first.keys() == {"kty", "n", "e", "kid", "alg", "use"}
    assert sys.platform == "win32" or (joined.folder / "course.sqlite").stat().st_mode & 0o077 == 0
    for _ in range(changes):
        joined.instructor.post("/teach/lms/key")
    newest, last = joined.lms.tool_keys()["keys"]
    assert newest != first and (last == first) == (changes == 1)
    joined.launch("u-ada")
    joined.answer("ada", "1a", "98765")
    assert joined.deliver() == {"u-ada": 0}
