"""Paper exams: write, scan or photograph, and mark a seeded class. The handwriting is composed.

python benchmarks/paper.py [--papers 200] [--keep DIR]
python benchmarks/paper.py --memory 2000 --keep DIR     (after the first, on its scans)
"""

import argparse
import os
import pickle
import sys
import time
import zipfile
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pikepdf

from eigensheet.course.build import build
from eigensheet.course.evaluation.evaluate import Rules, evaluate
from eigensheet.course.evaluation.holding import CAUSES
from eigensheet.course.evaluation.shared import SharedEvents
from eigensheet.course.grade import Options, events_of_batches, grade_class
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.marking.course_assignment import present
from eigensheet.course.marking.handed_in import read_handed_in
from eigensheet.course.workers import parallel_map
from eigensheet.grader.marks import Status
from eigensheet.sheets import content
from eigensheet.submissions.paper.scans import VARIABLE

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import handwriting

EXAM = """\
title = "Benchmark"
seed = "paper"
layout = "exam"

[[problem]]
id = "spring-mass"
parts = ["frequency", "period", "displacement", "velocity"]

[[problem]]
id = "damped-decay"
"""
# The slips are those that a misreading could turn back into the right answer.
DEEDS = {
    "right": 0.66,
    "right, with a unit": 0.04,
    "wrong": 0.04,
    "one digit wrong": 0.05,
    "point moved": 0.05,
    "sign wrong": 0.05,
    "empty": 0.04,
    "crossed out": 0.03,
    "crossed out, and wrong beside": 0.02,
    "outside": 0.02,
}


def figures(value, count):
    return np.format_float_positional(value, count, fractional=False, trim="-")


def answer(deed, value, unit, rng):
    count = rng.choice([3, 4])
    text = figures(value, count)
    if deed == "right, with a unit" and unit.isascii():
        return f"{text} {unit}".strip()
    if deed in ("wrong", "crossed out, and wrong beside"):
        return figures(value * rng.choice([0.5, 0.16, 1.41, 2]), count)
    if deed == "one digit wrong":
        at = rng.choice([n for n, char in enumerate(text) if char.isdigit()][:-1] or [-1])
        return f"{text[:at]}{(int(text[at]) + rng.integers(1, 10)) % 10}{text[at:][1:]}"
    if deed == "point moved":
        moved = [figures(value * 10.0**power, count) for power in (-2, -1, 1, 2)]
        return rng.choice([*moved, text.replace(".", "")])
    if deed == "sign wrong":
        return figures(-value, count)
    return "" if deed in ("empty", "crossed out") else text


def sit(course, seed, half, id):
    """What a student meant, by label, and each page as a file."""
    rng = np.random.default_rng([seed, int(id)])
    hand, meant, files = handwriting.Hand(rng, half), {}, []
    pages = handwriting.blank_pages(course.folder / "sheets" / f"{id}.pdf")
    for exercise in course.sheet(id).exercises:
        for question in content.questions(exercise):
            label, part = question.ask.label, question.part
            page, box = next((page, boxes[label]) for page, boxes in pages if label in boxes)
            deed = rng.choice(list(DEEDS), p=list(DEEDS.values()))
            if question.options:
                right = content.answer_text(exercise, part)
                text = right if deed.startswith("right") else rng.choice(list(question.options))
                deed = "letter"
            else:
                value = part.unit.from_si(exercise.variant.answers[part.name])
                text, right = answer(deed, value, part.unit.text, rng), figures(value, 3)
            meant[label] = str(deed), str(text)
            if deed.startswith("crossed"):
                hand.put(page, hand.crossed_out(hand.line(right)), box)
            if deed in ("outside", "crossed out, and wrong beside"):
                mask = hand.line(text)
                hand.put(page, mask, box, -3 - mask.width / handwriting.MM)
            elif text:
                hand.put(page, hand.line(text), box)
    for number, (page, boxes) in enumerate(pages, 1):
        top = max((box.bottom for box in boxes.values()), default=20) + 20
        for y in np.arange(top, 255, 14)[: 3 if number > 1 else 0]:  # none on the cover
            working = hand.line(figures(rng.uniform(1, 9000), 6))
            page.paste(hand.colour, (300, round(y * handwriting.MM)), working)
        # A few pages are lost, and a few go through twice.
        for _ in range(rng.choice(3, p=[0.01, 0.97, 0.02])):
            if int(id) % 2:
                data = handwriting.as_pdf(handwriting.scanned(page, rng))
            else:
                data = handwriting.saved(handwriting.photographed(page, rng), quality=80)
            files.append((id, number, data))
    return meant, files


def prepare(folder, papers, seed, half):
    ids = [str(1000 + number) for number in range(papers)]
    (folder / "exam.toml").write_text(EXAM, encoding="utf-8")
    roster = "".join(f"{id},Sample Student {id}\n" for id in ids)
    (folder / "roster.csv").write_text(f"student_id,name\n{roster}", encoding="utf-8")
    build(folder / "exam.toml", folder / "roster.csv", folder / "out", solutions=False)
    work = partial(sit, open_course(folder / "out"), seed, half)
    sat = dict(zip(ids, parallel_map(work, ids, seconds_each=1), strict=True))
    files = [file for _, own in sat.values() for file in own]
    files = [files[index] for index in np.random.default_rng(seed).permutation(len(files))]
    scans = [file for file in files if file[2].startswith(b"%PDF")]
    handwriting.stack(folder / "stack.pdf", [data for *_, data in scans])
    whose = {("stack.pdf", f"page {n}"): file[:2] for n, file in enumerate(scans, 1)}
    with zipfile.ZipFile(folder / "photographs.zip", "w") as archive:
        for n, file in enumerate(each for each in files if each not in scans):
            archive.writestr(f"IMG{n}.jpg", file[2])
            whose[f"IMG{n}.jpg", "page 1"] = file[:2]
    (folder / "truth").write_bytes(pickle.dumps(({id: sat[id][0] for id in ids}, whose)))


def measure(folder, verbose):
    meant, whose = pickle.loads((folder / "truth").read_bytes())
    course = open_course(folder / "out")
    for kept in (folder / "out" / "scans").glob("*.json"):
        kept.unlink()
    began = time.process_time()
    batch = read_handed_in(course, [folder / "stack.pdf", folder / "photographs.zip"], jobs=1)
    seconds = time.process_time() - began
    shared = SharedEvents(course, events_of_batches(course, [batch]))
    stack = shared.pages
    matched = [
        whose[Path(scan.source).name, scan.place] == (id, scan.page)
        for id, scans in stack.owned.items()
        for scan in scans
    ]
    right, settled, silent, deeds, causes = 0, 0, 0, Counter(), Counter()
    for id in stack.owned:
        evaluation = evaluate(
            course.sheet(id), Rules(course.assignment), shared.derived(id), present()
        )
        found = evaluation.assessment
        texts = {label: text for label, (_, text) in meant[id].items()}
        for label, due in evaluation.marker.mark_sheet(texts).items():
            deed, is_held = meant[id][label][0], label in found.held
            is_silent = not is_held and found.marks[label].score != due.score
            deeds[deed, is_held] += 1
            silent += is_silent
            if due.status is Status.CORRECT:
                right, settled = right + 1, settled + (not is_held)
                causes.update([CAUSES[found.held[label]]] if is_held else [])
            if is_silent or (verbose and is_held and deed.startswith(("right", "empty"))):
                read = found.paper.boxes[label].text
                print(
                    id, label, deed, texts[label], "|", read, "|", found.held.get(label, "SILENT")
                )
    print(f"Pages matched: {sum(matched)} of {len(whose)}; wrongly: {matched.count(False)}")
    print(f"Wrong marks in silence: {silent} of {deeds.total()} answers")
    print(f"Right answers settled: {settled} of {right}, {settled / right:.1%}")
    print(f"Processor time a page: {seconds / len(whose):.2f} s")
    for cause, count in causes.most_common():
        print(f"  right, and waiting: {count:4}  {cause}")
    for deed in sorted({deed for deed, _ in deeds}):
        print(f"  {deed}: {deeds[deed, True]} wait, {deeds[deed, False]} settled")


def peak_megabytes():
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 * (1 if sys.platform == "darwin" else 1024)


def memory(folder, pages):
    """The whole of `grade` in this one process, on one PDF."""
    with pikepdf.open(folder / "stack.pdf") as stack, pikepdf.new() as long:
        for number in range(pages):
            long.pages.append(stack.pages[number % len(stack.pages)])
        long.save(folder / "long.pdf")

    def tell(done, total):
        if done % 100 == 0:
            print(f"{done:,} of {total:,}: at most {peak_megabytes():.0f} MB", flush=True)

    course, options = open_course(folder / "out"), Options(jobs=1)
    grade_class(course, [folder / "long.pdf"], folder / "results", options, progress=tell)
    print(f"Peak memory, with marking: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--papers", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tuning", action="store_true", help="use the other half of the digits")
    parser.add_argument("--memory", type=int, metavar="PAGES")
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="keep the scans, or use those kept"
    )
    options = parser.parse_args()
    os.environ.setdefault(VARIABLE, handwriting.model_folder())
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        if not (folder / "truth").exists():
            prepare(folder, options.papers, options.seed, half=0 if options.tuning else 1)
        if options.memory:
            memory(folder, options.memory)
        else:
            measure(folder, options.tuning)
