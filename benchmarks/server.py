"""A class submits in the same minute, over loopback: python benchmarks/server.py

It builds the class, starts its own server on 127.0.0.1, and then grades from the store to see
that nothing was lost. The time of a submission runs from when it was due to be sent until the
marked page has been read, so a server that falls behind cannot hide it.
"""

import csv
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import click

from eigensheet.course.build import build
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.issuing.links import read_links
from eigensheet.web.store.posts import collected

PROBLEMS = ("whirl-range", "spring-mass", "damped-decay", "two-rotor", "two-mass-chain")


def build_class(home, students):
    problems = "".join(f'[[problem]]\nid = "{id}"\npoints = 10\n' for id in PROBLEMS)
    (home / "hw.toml").write_text(f'title = "Benchmark"\n{problems}', encoding="utf-8")
    roster = "".join(f"s{number},Student {number}\n" for number in range(students))
    (home / "roster.csv").write_text(f"student_id,name\n{roster}", encoding="utf-8")
    build(home / "hw.toml", home / "roster.csv", home / "out", solutions=False)
    return home / "out"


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


def submit(port, path, form):
    """Post, and fetch the marked page, as a browser does. True if both went well."""
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("POST", path, urlencode(form), headers)
        posted = connection.getresponse()
        posted.read()
        connection.request("GET", path)
        marked = connection.getresponse()
        return b"Read as" in marked.read() and (posted.status, marked.status) == (303, 200)


def open_pages(out, port):
    """Nobody can submit before they have opened their page."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        for token in read_links(out).students.values():
            connection.request("GET", f"/s/{token}")
            connection.getresponse().read()


def rush(out, port, planned):
    """For each post, whether it was acknowledged and how many seconds it took."""
    tokens, codes = read_links(out).students, open_course(out).sheet_codes
    start = time.perf_counter()

    def one(when, student, label, answer):
        form = {"sheet": codes[student], "part": label, label: answer}
        return submit(port, f"/s/{tokens[student]}", form), time.perf_counter() - start - when

    with ThreadPoolExecutor(64) as pool:
        futures = []
        for post in planned:
            time.sleep(max(0, start + post[0] - time.perf_counter()))
            futures.append(pool.submit(one, *post))
        return [future.result() for future in futures]


def peak_memory(pid):
    status = Path(f"/proc/{pid}/status")
    if not status.exists():
        return "measured only on Linux"
    kilobytes = re.search(r"VmHWM:\s*(\d+)", status.read_text(encoding="utf-8"))[1]
    return f"{int(kilobytes) * 1024 / 1e6:.0f} MB"


@click.command(help=__doc__)
@click.option("--students", type=click.IntRange(2, 5000), default=500, show_default=True)
@click.option("--parts", type=click.IntRange(1, 6), default=1, help="Posts from each student.")
@click.option("--seconds", type=click.IntRange(1, 600), default=60, show_default=True)
@click.option("--database", metavar="URL", help="An empty PostgreSQL database, in place of SQLite.")
@click.option("--cold", is_flag=True, help="As if restarted after the pages were opened.")
def main(students, parts, seconds, database, cold):
    with TemporaryDirectory() as home:
        out = build_class(Path(home), students)
        source, planned = database or str(out), planned_posts(out, parts, seconds)
        serve = [sys.executable, "-m", "eigensheet", "serve", str(out), "--database", source]
        with subprocess.Popen([*serve, "--port", "0"], stdout=subprocess.PIPE) as server:
            try:
                port = int(re.search(rb"127\.0\.0\.1:(\d+)", server.stdout.readline())[1])
                if not cold:
                    open_pages(out, port)
                outcomes = rush(out, port, planned)
                memory = peak_memory(server.pid)
            finally:
                server.kill()
        stored = {
            (each.student_id, *answer)
            for each in collected(source, open_course(out)).submissions
            for answer in each.answers.items()
        }
    failed = sum(not acknowledged for acknowledged, _ in outcomes)
    lost = sum(post[1:] not in stored for post in planned)
    times = [1000 * taken for _, taken in outcomes]
    percentiles = statistics.quantiles(times, n=100, method="inclusive")
    print(f"{students} students, {len(PROBLEMS)} problems each, {len(times)} posts in {seconds} s")
    print(f"Failed: {failed}. Missing from the store after the server was killed: {lost}.")
    print(
        f"Post and marked page: median {percentiles[49]:.0f} ms, "
        f"95th percentile {percentiles[94]:.0f} ms, slowest {max(times):.0f} ms"
    )
    print(f"The server's peak memory: {memory}")
    sys.exit(1 if failed or lost else 0)


if __name__ == "__main__":
    main()
