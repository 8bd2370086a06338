"""A small exam that has been built, and the means to sit it and grade it."""

import csv

import handwriting
import numpy as np
from PIL import ImageDraw, ImageFont

from eigensheet.course.build import build
from eigensheet.course.grade import Options, grade_class
from eigensheet.course.issuing.built_assignment import open_course

ROSTER = "student_id,name\nada,Ada Example\nbo,Bo <b>Sample</b>\ncy,Cy Invented\n"
EXAM = r"""
title = "Midterm"
seed = "midterm"
layout = "exam"
draft = true
spares = 1
formula_sheet = 'For one mass, $\omega_n = \sqrt{k/m}$.'

[[problem]]
id = "spring-mass"
parts = ["frequency", "period", "velocity"]
points = 6
"""


def make_exam(folder, text=EXAM, **options):
    (folder / "exam").mkdir(parents=True, exist_ok=True)
    (folder / "course.toml").write_text('title = "Vibrations"\n', encoding="utf-8")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    (file := folder / "exam" / "assignment.toml").write_text(text, encoding="utf-8")
    build(file, folder / "roster.csv", folder / "exam" / "out", jobs=1, solutions=False, **options)
    return folder


class Hall:
    def __init__(self, folder):
        self.folder, self.out = folder, folder / "exam" / "out"
        self.tray, self.results = folder / "tray", folder / "results"
        self.tray.mkdir(exist_ok=True)

    def key(self, id):
        (exercise,) = open_course(self.out).sheet(id).exercises
        parts, answers = exercise.variant.parts, exercise.variant.answers
        numbers = (ask for ask in exercise.asks if not parts[ask.part].key)
        return {a.label: f"{parts[a.part].unit.from_si(answers[a.part]):.4g}" for a in numbers}

    def paper(self, id):
        return self.out / ("spares" if id.startswith("Spare") else "") / "sheets" / f"{id}.pdf"

    def blank(self, id):
        """The first page that has boxes, with those boxes."""
        return next(each for each in handwriting.blank_pages(self.paper(id)) if each[1])

    def page(self, id, changes=()):
        """That page, right but for the changes, in a hand that is never misread."""
        page, boxes = self.blank(id)
        font = ImageFont.load_default(7 * handwriting.MM)
        for label, text in (self.key(id) | dict(changes)).items():
            x, y = np.array(boxes[label][:2]) * handwriting.MM + (50, 90)
            for char in text:
                ImageDraw.Draw(page).text((x, y), char, "navy", font, "ls")
                x += font.getlength(char) + 6
        return page

    def hand_in(self, name, picture):
        picture.save(self.tray / name)

    def grade(self, feedback=False):
        options = Options(feedback=feedback, jobs=1)
        return grade_class(open_course(self.out), [self.tray], self.results, options)

    def table(self, name):
        with (self.results / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def scores(self, id):
        row = next(row for row in self.table("scores.csv") if row["student_id"] == id)
        return [row[column] for column in ("score", "1a", "1b", "1c")]

    def waiting(self):
        return {(row["student_id"], row["label"]): row["cause"] for row in self.table("review.csv")}
