"""Mark a scanned exam by keyboard alone, in Chromium. The class and its handwriting are composed.

python benchmarks/hand_marking.py [--papers 100] [--pause 0.5] [--keep DIR]

The marker confirms or retypes each reading that waits, gives every wrong or blank answer method
marks by a rubric that they write as they go, and marks the written part. Every key is counted,
and at the end every score is checked against what the marker meant.
"""

import argparse
import os
import pickle
import shutil
import statistics
import sys
import time
import zipfile
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import parse_qs, urlsplit

import numpy as np
from PIL import ImageDraw, ImageFont
from playwright.sync_api import sync_playwright
from serving import HERE, Server

from eigensheet import Course
from eigensheet.course.build import build
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.marking.marking_queue import owner_of
from eigensheet.course.workers import parallel_map
from eigensheet.submissions.paper.scans import VARIABLE

sys.path.insert(0, str(HERE / "tests"))
import handwriting

EXAM = """\
title = "Benchmark"
seed = "hand"
layout = "exam"

[[problem]]
id = "spring-mass"
points = 12

[[problem]]
id = "whirl-range"
parts = ["deflection", "critical_speed", "load", "speed_low", "speed_high"]
points = 10

[[problem]]
id = "why-beats"
points = 3
"""
WRONG, BLANK = 0.17, 0.03  # shares of the numeric answers
WRITTEN = "3a"
# Times from Enter until another script is on the screen, with its first picture drawn.
WATCH = """() => {
  window.waits = [];
  let pressed;
  addEventListener("keydown", (event) => event.key === "Enter" && event.target.id === "view" && (pressed = performance.now()), true);
  new MutationObserver(() => {
    const since = pressed;
    pressed = undefined;
    if (since) requestAnimationFrame(() => setTimeout(() => waits.push(performance.now() - since)));
  }).observe(document.body, { childList: true });
}"""  # noqa: E501


def sit(built, id):
    """What a student wrote in each box, and each page as a scan."""
    rng = np.random.default_rng(int(id))
    hand, meant = handwriting.Hand(rng, half=1), {}
    pages = handwriting.blank_pages(built.folder / "sheets" / f"{id}.pdf")
    for exercise in built.sheet(id).exercises:
        for ask in exercise.asks:
            page, box = next((page, own[ask.label]) for page, own in pages if ask.label in own)
            if ask.label == WRITTEN:
                at, font = (box.left * 10 + 40, box.top * 10 + 40), ImageFont.load_default(50)
                words = "The two motions add, and drift\nin and out of phase."
                ImageDraw.Draw(page).text(at, words, hand.colour, font)
                continue
            part, chance = exercise.variant.parts[ask.part], rng.random()
            value = part.unit.from_si(exercise.variant.answers[ask.part])
            value *= rng.choice([0.5, 0.16, 1.41, 2, 6.283]) if chance < WRONG else 1
            text = np.format_float_positional(value, 3, fractional=False, trim="-")
            meant[ask.label] = "" if chance > 1 - BLANK else text
            if meant[ask.label]:
                hand.put(page, hand.line(text), box)
    return meant, [handwriting.saved(handwriting.scanned(page, rng)) for page, _ in pages]


def prepare(home, papers):
    ids = [str(1000 + number) for number in range(papers)]
    (home / "exam").mkdir(parents=True)
    (home / "course.toml").write_text('title = "Benchmark"\n', encoding="utf-8")
    (file := home / "exam" / "assignment.toml").write_text(EXAM, encoding="utf-8")
    roster = "".join(f"{id},Sample Student {id}\n" for id in ids)
    (home / "roster.csv").write_text(f"student_id,name\n{roster}", encoding="utf-8")
    build(file, home / "roster.csv", home / "exam" / "out", solutions=False)
    work = partial(sit, open_course(home / "exam" / "out"))
    sat = dict(zip(ids, parallel_map(work, ids, seconds_each=1), strict=True))
    with zipfile.ZipFile(home.parent / "scans.zip", "w") as archive:
        for number, scan in enumerate(each for _, own in sat.values() for each in own):
            archive.writestr(f"scan{number}.jpg", scan)
    with Course.open(home) as course:
        course.add_files("exam", [home.parent / "scans.zip"])
    (home.parent / "truth").write_bytes(pickle.dumps({id: sat[id][0] for id in ids}))


class Marker:
    def __init__(self, page, pause):
        self.page, self.pause, self.keys, self.waits = page, pause, Counter(), []

    def type(self, work, text):
        self.keys[work] += len(text)
        for key in text:
            self.page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))

    def follow(self, selector):
        """Go to a link by Tab, and open it."""
        self.page.wait_for_selector(selector)
        while not self.page.evaluate("s => document.activeElement.matches(s)", selector):
            self.type("moving about", "\t")
        with self.page.expect_navigation():
            self.type("moving about", "\n")

    def read(self, meant):
        count = 0
        while boxes := self.page.locator(".box").count():
            for at in range(boxes):
                box = self.page.locator(".box").nth(at)
                id, label = box.get_attribute("data-box").split()
                shown, text = box.locator("[name=text]").input_value(), meant[id][label]
                if text or "empty" in box.inner_html():
                    self.type("readings", ("" if shown == text else text) + "\n")
                else:
                    self.type("readings", "\t\t\n")  # to the button Blank
            count += boxes
            self.page.wait_for_function("() => !document.body.innerText.includes('Saving…')")
            self.follow("#more")
        return count

    def mark(self, owner):
        """Return the points that were meant for each student's part."""
        page, given, rng = self.page, {}, np.random.default_rng(1)
        page.evaluate(WATCH)
        while "/script" in page.url:
            time.sleep(self.pause)
            self.waits = page.evaluate("waits")
            address, asked = page.url, parse_qs(urlsplit(page.url).query)
            id, label = owner(asked["s"][0]), asked["q"][0].partition(".")[0]
            if label == WRITTEN:
                items = rng.permutation([1, 2, 3])[: rng.integers(1, 4)]
                self.type("written", "".join(map(str, items)))
                given[id, label] = len(items)
            elif page.locator("[name=item]").count():
                self.type("method marks", "1")
                given[id, label] = 1
            else:
                self.type("writing rubrics", "e")
                page.wait_for_selector("#edit [name=points]:focus")
                self.type("writing rubrics", "1\tRight method\n")
                page.wait_for_selector("[name=item]:checked")
                given[id, label] = 1
            self.type("written" if label == WRITTEN else "method marks", "\n")
            page.wait_for_url(lambda url, last=address: url != last, wait_until="commit")
        return given


def measure(home, meant, pause):
    with Server(HERE, home) as server, Course.open(home) as course, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 660})
        link = (home / "instructor-link.txt").read_text(encoding="utf-8").strip()
        page.goto(f"http://127.0.0.1:{server.port}{urlsplit(link).path}")
        page.goto(f"http://127.0.0.1:{server.port}/teach/a/exam/marking")
        marker, assignment = Marker(page, pause), course.assignment("exam")
        marker.follow("#read")
        readings = marker.read(meant)
        marker.follow("#mark")
        marker.follow("#start")
        given, wrong = marker.mark(partial(owner_of, assignment)), 0
        for id, answers in meant.items():
            result = course.result("exam", id)
            for label, mark in result.marker.mark_sheet(answers).items():
                is_put_forward = (id, label) in given or mark.score == mark.max_score
                due = min(mark.max_score, mark.score + given.get((id, label), 0))
                is_right = abs(result.parts[label].score - due) < 1e-6 and result.score is not None
                wrong += not (is_put_forward and is_right)
    waits = sorted(marker.waits)
    print(f"{len(meant)} papers of {len(assignment.built.labels)} parts")
    print(f"Readings seen: {readings}; marks given by a rubric: {len(given)}")
    print(f"Key presses: {marker.keys.total():,} {dict(marker.keys)}")
    print(f"Next script: median {statistics.median(waits):.0f} ms, ", end="")
    print(f"95th percentile {waits[int(0.95 * len(waits))]:.0f} ms, after {pause} s on each")
    print(f"Marks that are not as they were meant: {wrong}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--papers", type=int, default=100)
    parser.add_argument("--pause", type=float, default=0.5, help="seconds spent on each script")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the scans, or use those")
    options = parser.parse_args()
    os.environ.setdefault(VARIABLE, handwriting.model_folder())
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        if not (folder / "truth").exists():
            prepare(folder / "course", options.papers)
        copy = shutil.copytree(folder / "course", Path(scratch, "marked"))
        measure(copy, pickle.loads((folder / "truth").read_bytes()), options.pause)
