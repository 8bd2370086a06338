"""A class submits at its deadline, over loopback: python benchmarks/server.py

It builds the class, starts its own server on 127.0.0.1, kills it with `kill -9` afterwards, and
looks for every acknowledged answer in the store. The time of a submission runs from when it was due
to be sent until the marked page has been read, so a server that falls behind cannot hide it.
"""

import csv
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import click

from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.issuing.links import read_links
from eigensheet.web.store.posts import collected

PROBLEMS = ("whirl-range", "spring-mass", "damped-decay", "two-rotor", "two-mass-chain")
HERE = Path(__file__).parents[1]


def eigensheet(source, *arguments, **options):
    """Start the command from a folder of source."""
    command = [sys.executable, "-m", "eigensheet", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(source), "EIGENSHEET_DATABASE": ""}
    return subprocess.Popen(command, cwd=source, env=environment, **options)


def build_class(home, students, source):
    """A course with one assignment, whose build can also be served alone."""
    (home / "hw").mkdir(parents=True)
    problems = "".join(f'[[problem]]\nid = "{id}"\npoints = 10\n' for id in PROBLEMS)
    file, roster = home / "hw" / "assignment.toml", home / "roster.csv"
    file.write_text(f'title = "Benchmark"\nseed = 1\n{problems}', encoding="utf-8")
    rows = "".join(f"s{number},Student {number}\n" for number in range(students))
    roster.write_text(f"student_id,name\n{rows}", encoding="utf-8")
    (home / "course.toml").write_text('title = "Benchmark"\n', encoding="utf-8")
    arguments = "build", file, "--roster", roster, "--out", home / "hw" / "out", "--no-solutions"
    if eigensheet(source, *arguments, stdout=subprocess.DEVNULL).wait():
        sys.exit("The class could not be built.")
    shutil.copytree(home / "hw", home / "another")


def planned_posts(out, parts, seconds):
    """(seconds from the start, student, label, answer), in order. A third are wrong."""
    chance, planned = Random(1), []
    with (out / "key.csv").open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if row["label"] in [f"1{letter}" for letter in "abcdef"[:parts]]:
                answer = float(row["answer"]) * chance.choice((1, 1, 1.3))
                when = chance.uniform(0, seconds)
                planned.append((when, row["student_id"], row["label"], f"{answer:.4g}"))
    return sorted(planned)


class Browser:
    """It opens its page, as nobody can submit before that."""

    def __init__(self, port, link, page):
        self.port, self.page = port, page or link
        self.headers = {"Content-Type": "application/x-www-form-urlencoded"}
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            if page:
                reply, _ = self.ask(connection, link)
                self.headers["Cookie"] = reply.getheader("Set-Cookie").partition(";")[0]
            _, html = self.ask(connection, self.page)
        self.hidden = dict(re.findall(r'name="(csrf|sheet)" value="(\w+)"', html.decode()))

    def ask(self, connection, path, form=None):
        body = form and urlencode(self.hidden | form).encode()
        connection.request("POST" if form else "GET", path, body, self.headers)
        reply = connection.getresponse()
        return reply, reply.read()

    def submit(self, label, answer):
        """Post, and fetch the marked page. True if both went well."""
        with (
            suppress(OSError, HTTPException),
            closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection,
        ):
            posted, _ = self.ask(connection, self.page, {"part": label, label: answer})
            marked, html = self.ask(connection, self.page)
            return b"Read as" in html and (posted.status, marked.status) == (303, 200)
        return False


def rush(browsers, planned, at_once):
    """For each post, whether it was acknowledged and how many seconds it took."""
    start = time.perf_counter()

    def one(when, student, label, answer):
        due = time.perf_counter() if at_once else start + when
        return browsers[student].submit(label, answer), time.perf_counter() - due

    with ThreadPoolExecutor(32 if at_once else 64) as pool:
        futures = []
        for post in planned:
            if not at_once:
                time.sleep(max(0, start + post[0] - time.perf_counter()))
            futures.append(pool.submit(one, *post))
        return [future.result() for future in futures], time.perf_counter() - start


def usage(pid):
    """The CPU seconds and peak megabytes of a server and its workers. Known only on Linux."""
    seconds = megabytes = 0
    with suppress(OSError):
        for each in (pid, *Path(f"/proc/{pid}/task/{pid}/children").read_text().split()):
            ticks = Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split()[11:13]
            seconds += sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
            status = Path(f"/proc/{each}/status").read_text()
            megabytes += int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6
    return seconds, megabytes


def trial(home, source, in_course, planned, *, database, at_once, cold, building):
    """Print one run, and return its answers a second; or None if any failed or was lost."""
    out = home / "hw" / "out"
    options = ["--port", 0, *(["--database", database] if database else [])]

    def serve():
        served = home if in_course else out
        server = eigensheet(source, "serve", served, *options, stdout=subprocess.PIPE)
        return server, int(re.search(rb"127\.0\.0\.1:(\d+)", server.stdout.readline())[1])

    server, port = serve()
    try:
        tokens = read_links(home if in_course else out).students
        page = "/my/a/hw" if in_course else None
        browsers = {id: Browser(port, f"/s/{token}", page) for id, token in tokens.items()}
        if cold:
            server.kill()
            server, port = serve()
            for browser in browsers.values():
                browser.port = port
        if building:
            shutil.rmtree(home / "another" / "out")
            staff = Browser(port, f"/i/{read_links(home).instructor}", "/teach/settings")
            with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
                staff.ask(connection, "/teach/a/another/job", {"work": "build"})
        before = usage(server.pid)[0]
        outcomes, seconds = rush(browsers, planned, at_once)
        cpu, megabytes = usage(server.pid)
    finally:
        server.kill()
        server.communicate()
    while building and '"done",' not in (home / "another" / ".job.json").read_text():
        time.sleep(1)
    batch = collected(database or str(out), open_course(out))
    stored = {(e.student_id, *answer) for e in batch.submissions for answer in e.answers.items()}
    failed = sum(not acknowledged for acknowledged, _ in outcomes)
    lost = sum(ok and p[1:] not in stored for p, (ok, _) in zip(planned, outcomes, strict=True))
    times = statistics.quantiles([1000 * t for _, t in outcomes], n=100, method="inclusive")
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(
        f"{len(planned) / seconds:4.0f} answers/s, median {times[49]:.0f} ms, 95th percentile "
        f"{times[94]:.0f} ms, {1000 * (cpu - before) / len(planned):.1f} ms of CPU each, "
        f"{megabytes:.0f} MB, failed {failed}, lost {lost}{load}",
        flush=True,
    )
    return None if failed or lost else len(planned) / seconds


@click.command(help=__doc__)
@click.option("--students", type=click.IntRange(2, 5000), default=500, show_default=True)
@click.option("--parts", type=click.IntRange(1, 6), default=1, help="Posts from each student.")
@click.option("--seconds", type=click.IntRange(1, 600), default=60, show_default=True)
@click.option("--capacity", is_flag=True, help="Post as fast as 32 browsers can, instead.")
@click.option("--alone", is_flag=True, help="Serve the one build, and not its course.")
@click.option("--against", metavar="DIR", help="Another release's source, to alternate with.")
@click.option("--rounds", type=click.IntRange(1, 20), default=1)
@click.option("--database", metavar="URL", help="An empty PostgreSQL database, for one round.")
@click.option("--cold", is_flag=True, help="Restart after the pages were opened.")
@click.option("--building", is_flag=True, help="Build another assignment of the course meanwhile.")
def main(students, parts, seconds, capacity, alone, against, rounds, database, cold, building):
    sources = {"this": HERE} | ({"other": Path(against).resolve()} if against else {})
    rates = {name: [] for name in sources}
    print(f"{students} students, {len(PROBLEMS)} problems each, {students * parts} posts")
    with TemporaryDirectory() as scratch:
        # The older release builds, as a newer one reads what it wrote.
        build_class(built := Path(scratch, "built"), students, sources.get("other", HERE))
        planned = planned_posts(built / "hw" / "out", parts, seconds)
        for number in range(rounds):
            for name, source in sources.items():
                home = shutil.copytree(built, Path(scratch, f"{name}-{number}"))
                in_course = name == "this" and not alone
                print(f"{name:>5}: ", end="")
                how = {"database": database, "at_once": capacity, "cold": cold}
                rates[name].append(
                    trial(home, source, in_course, planned, building=building and in_course, **how)
                )
    if not all(all(each) for each in rates.values()):
        sys.exit(1)
    if against and capacity:
        print(f"Ratio: {statistics.median(rates['this']) / statistics.median(rates['other']):.2f}")


if __name__ == "__main__":
    main()
