"""Real servers, each started by its test on a free port of 127.0.0.1."""

import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from threading import Barrier, Event
from urllib.parse import urlencode

import pytest
from web.serving import answers_of, eigensheet, running

from eigensheet import Course


def ask(server, path, form=None, **headers):
    """The status and the body of the reply."""
    headers["Content-Type"] = "application/x-www-form-urlencoded"
    with closing(HTTPConnection(server.address.removeprefix("http://"), timeout=60)) as connection:
        connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


def stored(built, database):
    with Course.open(built.out, database) as course:
        found = {id: answers_of(course.assignment("sheet"), id) for id in course.config.names}
    return {id: posts for id, posts in found.items() if posts}


def test_twenty_posts_at_once_across_two_servers_keep_to_the_limit(built, database):
    arguments = (built.out, "--database", database)
    with running(*arguments) as one, running(*arguments) as other:

        def at_once(student, answers):
            path, together = built.path(student), Barrier(20)
            forms = [built.form(student, {"1a": typed}) for typed in answers]

            def post(number):
                together.wait(timeout=60)
                return ask((one, other)[number % 2], path, forms[number])[0]

            with ThreadPoolExecutor(20) as pool:
                return sorted(pool.map(post, range(20)))

        assert at_once("ada", [str(70 + n) for n in range(20)]) == [303] * 3 + [409] * 17
        assert at_once("bo", ["71"] * 20) == [303] * 20
    assert {id: len(posts) for id, posts in stored(built, database).items()} == {"ada": 3, "bo": 1}
    assert built.path("ada")[3:] not in one.output + other.output
    assert built.path(None)[3:] not in one.output + other.output


def test_what_was_acknowledged_survives_a_kill(built, database):
    built.settle("[server]\nattempts = 100")
    acknowledged, enough = [], Event()
    with running(built.out, "--database", database) as server:

        def keep_posting(student):
            path, form = built.path(student), built.form(student, {"1a": ""})
            with suppress(OSError, HTTPException):
                for typed in map(str, range(101, 201)):
                    assert ask(server, path, form | {"1a": typed})[0] == 303
                    acknowledged.append((student, typed))
                    if len(acknowledged) >= 30:
                        enough.set()

        with ThreadPoolExecutor(3) as pool:
            posting = pool.map(keep_posting, ("ada", "bo", "cy"))
            assert enough.wait(timeout=60)
            server.process.kill()
            list(posting)
    kept = {(id, post["1a"]) for id, posts in stored(built, database).items() for post in posts}
    assert kept >= set(acknowledged)


def test_behind_a_proxy_the_pages_keep_the_path_of_the_url(built):
    built.settle(top='url = "https://hw.example.edu/hw3"')
    with running(built.out) as server:
        path = f"/hw3{built.path('ada')}"
        status, page = ask(server, path, Host="hw.example.edu")
        assert status == 200
        assert all(link.startswith(("/hw3/", "#")) for link in re.findall('href="(.*?)"', page))
        assert ask(server, "/hw3/static/pages.css")[0] == 200
        assert ask(server, path, {"1a": "1"}, **{"Content-Length": "9000000"})[0] == 413
    assert f"https://hw.example.edu{path}" in (built.out / "links.csv").read_text(encoding="utf-8")


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = eigensheet("serve", "--port", port)
    assert result.exit_code == 2
    assert f"Port {port} is in use" in result.output


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["no-such-folder"], "there is no issued.json here"),
        (["--database", "x.sqlite"], "needs DIR"),
        (["--replace-link", "ada"], "needs DIR"),
    ],
)
def test_unusable_arguments(arguments, cause):
    result = eigensheet("serve", *arguments)
    assert result.exit_code == 2
    assert cause in result.output
