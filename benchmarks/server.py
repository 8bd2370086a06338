"""A class submits at its deadline, over loopback: python benchmarks/server.py

It builds the class, serves its course on 127.0.0.1, kills the server with `kill -9` afterwards,
starts it again, and looks for every acknowledged answer on the instructor's page of its student.
The time of a submission runs from when it was due to be sent until the marked page has been read,
so a server that falls behind cannot hide it.
"""

import os
import re
import shutil
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click
from serving import PROBLEMS, Browser, Server, against_option, build_class


def planned_posts(key, parts, seconds):
    """(seconds from the start, student, label, answer), in order. A third are wrong."""
    chance, planned = Random(1), []
    for row in key:
        if row["label"] in [f"1{letter}" for letter in "abcdef"[:parts]]:
            answer = float(row["answer"]) * chance.choice((1, 1, 1.3))
            when = chance.uniform(0, seconds)
            planned.append((when, row["student_id"], row["label"], f"{answer:.4g}"))
    return sorted(planned)


def rush(browsers, planned, at_once, with_script):
    """For each post, whether it was acknowledged and how many seconds it took."""
    start = time.perf_counter()

    def one(when, student, label, answer):
        due = time.perf_counter() if at_once else start + when
        return browsers[student].submit(label, answer, with_script), time.perf_counter() - due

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


def shows(page, label, answer):
    """Whether the answer is in the element after its label's. The key is further on."""
    return bool(re.search(rf">\s*{label}\s*</\w+>(\s*<\w[^>]*>)*\s*{re.escape(answer)}\s*<", page))


def count_lost(staff, acknowledged):
    students = {student for _, student, _, _ in acknowledged}
    pages = {id: staff.get(f"/teach/a/hw/student?id={id}") for id in students}
    return sum(not shows(pages[id], label, answer) for _, id, label, answer in acknowledged)


def trial(home, source, planned, *, database, at_once, cold, building, with_script):
    """Print one run, and return its answers a second; or None if any failed or was lost."""
    with Server(source, home, *(["--database", database] if database else [])) as server:
        staff, links = server.instructor(), server.student_links()
        browsers = {id: Browser(server, link, "/my/a/hw") for id, link in links.items()}
        if cold:
            server.restart()
        if building:
            staff.start_job("another", "build")
        before = usage(server.process.pid)[0]
        outcomes, seconds = rush(browsers, planned, at_once, with_script)
        cpu, megabytes = usage(server.process.pid)
        note = "; the build ended first" if building and not staff.is_going("another") else ""
        server.restart()
        if building:
            staff.wait_for_job("another")
            if not (home / "another" / "out" / "key.csv").is_file():
                sys.exit("The other assignment was not built.")
        acknowledged = [post for post, (ok, _) in zip(planned, outcomes, strict=True) if ok]
        failed, lost = len(planned) - len(acknowledged), count_lost(staff, acknowledged)
    times = statistics.quantiles([1000 * t for _, t in outcomes], n=100, method="inclusive")
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(
        f"{len(planned) / seconds:4.0f} answers/s, median {times[49]:.0f} ms, 95th percentile "
        f"{times[94]:.0f} ms, {1000 * (cpu - before) / len(planned):.1f} ms of CPU each, "
        f"{megabytes:.0f} MB, failed {failed}, lost {lost}{load}{note}",
        flush=True,
    )
    return None if failed or lost else len(planned) / seconds


@click.command(help=__doc__)
@click.option("--students", type=click.IntRange(2, 5000), default=500, show_default=True)
@click.option("--parts", type=click.IntRange(1, 6), default=1, help="Posts from each student.")
@click.option("--seconds", type=click.IntRange(1, 600), default=60, show_default=True)
@click.option("--capacity", is_flag=True, help="Post as fast as 32 browsers can, instead.")
@against_option
@click.option("--rounds", type=click.IntRange(1, 20), default=1)
@click.option("--database", metavar="URL", help="An empty PostgreSQL database, for one round.")
@click.option("--cold", is_flag=True, help="Restart after the pages were opened.")
@click.option("--building", is_flag=True, help="Build another assignment of the course meanwhile.")
@click.option("--no-script", is_flag=True, help="Post as a browser without JavaScript does.")
def main(students, parts, seconds, capacity, sources, rounds, database, cold, building, no_script):
    if database and rounds * len(sources) > 1:
        raise click.UsageError("--database is empty for one run only: drop --rounds and --against.")
    how = {
        "database": database,
        "at_once": capacity,
        "cold": cold,
        "building": building,
        "with_script": not no_script,
    }
    rates = {name: [] for name in sources}
    with TemporaryDirectory() as scratch:
        key = build_class(sources, built := Path(scratch, "built"), students)
        left_out = shutil.ignore_patterns("out") if building else None
        shutil.copytree(built / "hw", built / "another", ignore=left_out)
        planned = planned_posts(key, parts, seconds)
        print(f"{students} students, {len(PROBLEMS)} problems each, {len(planned)} posts")
        for number in range(rounds):
            for name, source in sources.items():
                home = shutil.copytree(built, Path(scratch, f"{name}-{number}"))
                print(f"{name:>5}: ", end="")
                rates[name].append(trial(home, source, planned, **how))
    if not all(all(each) for each in rates.values()):
        sys.exit(1)
    if "other" in sources and capacity:
        print(f"Ratio: {statistics.median(rates['this']) / statistics.median(rates['other']):.2f}")


if __name__ == "__main__":
    main()
