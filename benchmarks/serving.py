"""What the benchmarks of a course share. They see a release only from outside, as its users do."""

import csv
import json
import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import click

PROBLEMS = ("whirl-range", "spring-mass", "damped-decay", "two-rotor", "two-mass-chain")
HERE = Path(__file__).resolve().parents[1]
PATIENCE = 600  # seconds, for one reply


def _sources(context, parameter, against):
    if against and not (against / "eigensheet" / "__main__.py").is_file():
        # Python would quietly run the installed release instead.
        raise click.BadParameter(f"{against} does not hold the package eigensheet.")
    return {"this": HERE} | ({"other": against} if against else {})


against_option = click.option(
    "--against",
    "sources",
    metavar="DIR",
    type=click.Path(resolve_path=True, path_type=Path),
    callback=_sources,
    help="Another release's source, to alternate with.",
)


def python(source, *arguments, **options):
    """Start Python on a folder of source."""
    environment = os.environ | {"PYTHONPATH": str(source), "EIGENSHEET_DATABASE": ""}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, cwd=source, env=environment, **options)


def run(source, *arguments):
    """The seconds that the whole process takes."""
    start = time.perf_counter()
    if python(source, *arguments, stdout=subprocess.DEVNULL).wait():
        sys.exit(f"This failed in {source}: python {' '.join(map(str, arguments))}")
    return time.perf_counter() - start


def start_course(home):
    (home / "hw").mkdir(parents=True)
    (home / "course.toml").write_text('title = "Benchmark"\n', encoding="utf-8")


def write_course(home, students):
    """A course whose one assignment, `hw`, is not yet built."""
    start_course(home)
    problems = "".join(f'[[problem]]\nid = "{id}"\npoints = 10\n' for id in PROBLEMS)
    settings = f'title = "Benchmark"\nseed = 1\n{problems}'
    (home / "hw" / "assignment.toml").write_text(settings, encoding="utf-8")
    rows = "".join(f"s{number},Student {number}\n" for number in range(students))
    (home / "roster.csv").write_text(f"student_id,name\n{rows}", encoding="utf-8")


def build(source, home, *options):
    files = home / "hw" / "assignment.toml", "--roster", home / "roster.csv"
    return run(source, "-m", "eigensheet", "build", *files, "--out", home / "hw" / "out", *options)


def build_class(sources, home, students):
    """The older release builds, as a newer one reads what it wrote. Returns the key's rows."""
    write_course(home, students)
    build(sources.get("other", HERE), home, "--no-solutions")
    return read_table(home / "hw" / "out" / "key.csv")


def read_table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class Server:
    """A course, served on a free port of 127.0.0.1 for the length of a `with`."""

    def __init__(self, source, home, *options):
        self.source, self.home, self.options = source, home, options

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.kill()

    def start(self):
        command = "-m", "eigensheet", "serve", self.home, "--port", 0, *self.options
        self.process = python(self.source, *command, stdout=subprocess.PIPE)
        for line in self.process.stdout:
            if found := re.search(rb"127\.0\.0\.1:(\d+)", line):
                self.port = int(found[1])
                return
        self.kill()
        sys.exit(f"The server of {self.source} did not start.")

    def kill(self):
        self.process.kill()
        self.process.communicate()  # its workers hold the pipe, so this waits for them too

    def restart(self):
        """After `kill -9`. Browsers stay signed in, and follow it to its new port."""
        self.kill()
        self.start()

    def connect(self):
        return closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE))

    def student_links(self):
        return {row["student_id"]: row["link"] for row in read_table(self.home / "links.csv")}

    def instructor(self):
        link = (self.home / "instructor-link.txt").read_text(encoding="utf-8").strip()
        return Instructor(self, link, "/teach/settings")


class Browser:
    """It signs in, and opens its page if it has one, as nobody can submit before that."""

    def __init__(self, server, link, page=None):
        self.server, self.page, self.headers = server, page, {}
        with server.connect() as connection:
            reply, _ = self.ask(connection, urlsplit(link).path)
        self.headers["Cookie"] = reply.getheader("Set-Cookie").partition(";")[0]
        html = self.get(page) if page else ""
        self.hidden = dict(re.findall(r'name="(csrf|sheet)" value="(\w+)"', html))
        self.seen = 0  # the latest of this student's events that the page shows

    def ask(self, connection, path, body=None, kind="application/x-www-form-urlencoded"):
        headers = self.headers | ({"Content-Type": kind} if body else {})
        connection.request("POST" if body else "GET", path, body, headers)
        reply = connection.getresponse()
        return reply, reply.read()

    def form(self, fields):
        return urlencode(self.hidden | fields).encode()

    def get(self, path):
        with self.server.connect() as connection:
            reply, body = self.ask(connection, path)
        if reply.status == 308:  # to the same path with a slash
            return self.get(urlsplit(reply.getheader("Location")).path)
        if reply.status != 200:
            sys.exit(f"GET {path} gave {reply.status}.")
        return body.decode("utf-8-sig")

    def timed_get(self, path):
        """The seconds until it has been read, and the page."""
        start = time.perf_counter()
        page = self.get(path)
        return time.perf_counter() - start, page

    def post(self, path, body, **how):
        with self.server.connect() as connection:
            reply, _ = self.ask(connection, path, body, **how)
        if reply.status != 303:
            sys.exit(f"POST {path} gave {reply.status}.")

    def answer(self, label, typed):
        """Post, and no more."""
        self.post(self.page, self.form({"part": label, label: typed}))

    def submit(self, label, typed, with_script):
        """Post as the page does, and read the marked page. True if that went well.

        Release 0.2.0 ignores `in_place`, so its page follows a redirect as a plain form does.
        """
        fields = {"part": label, label: typed} | ({"in_place": self.seen} if with_script else {})
        with suppress(OSError, HTTPException), self.server.connect() as connection:
            reply, html = self.ask(connection, self.page, self.form(fields))
            if reply.status == 303:
                reply, html = self.ask(connection, self.page)
            if seen := re.search(rb'data-seen="(\d+)"', html):
                self.seen = int(seen[1])
            return reply.status == 200 and b"Read as" in html
        return False


class Instructor(Browser):
    def start_job(self, name, work):
        self.post(f"/teach/a/{name}/job", self.form({"work": work}))

    def is_going(self, name):
        return json.loads(self.get(f"/teach/a/{name}/job"))["going"]

    def wait_for_job(self, name):
        """A job that failed ends too, so look for what it should have made."""
        while self.is_going(name):
            time.sleep(0.1)

    def hand_in(self, name, table):
        """Upload the bytes of a table of answers, and wait until it has been marked."""
        boundary = secrets.token_hex(16)
        field = f"--{boundary}\r\nContent-Disposition: form-data; name="
        head = f'{field}"csrf"\r\n\r\n{self.hidden["csrf"]}\r\n'
        head += f'{field}"file"; filename="answers.csv"\r\n\r\n'
        body = head.encode() + table + f"\r\n--{boundary}--\r\n".encode()
        kind = f"multipart/form-data; boundary={boundary}"
        self.post(f"/teach/a/{name}/submissions", body, kind=kind)
        self.wait_for_job(name)

    def expect_marks(self, students, assignments):
        """Stop unless so many students have points in so many assignments."""
        _, *rows = csv.reader(self.get("/teach/gradebook/export").splitlines())
        # After the id and the name, and before the term's total.
        scores = (cell for row in rows for cell in row[2 : 2 + assignments])
        found = sum(bool(re.fullmatch(r"[\d.]+", cell) and float(cell)) for cell in scores)
        if found != students * assignments:
            sys.exit(f"The gradebook has {found:,} marks, and not {students * assignments:,}.")
