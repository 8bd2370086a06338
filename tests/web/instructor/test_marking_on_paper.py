"""Handwriting, method marks and written parts of a scanned exam."""

import io

import handwriting
import numpy as np
import pypdfium2
import pytest
from exam_hall import Hall, make_exam
from PIL import Image, ImageDraw
from web.marking_class import form_of, give, opened
from web.teaching import School

from eigensheet.submissions.paper.scans import VARIABLE

EXAM = """\
title = "Midterm"
seed = "midterm"
layout = "exam"

[[problem]]
id = "spring-mass"
parts = ["equation", "frequency", "period"]
points = 6

[[problem]]
id = "why-beats"
points = 3
"""


class Sitting:
    def __init__(self, folder):
        self.hall = Hall(make_exam(folder, EXAM))
        self.school = School(folder)
        self.marker, self.key = self.school.instructor, self.school.key("ada", "exam")

    def hand_in(self, **written):
        for number, (page, boxes) in enumerate(handwriting.blank_pages(self.hall.paper("ada"))):
            for label, box in boxes.items():
                at = box.left * handwriting.MM + 60, box.top * handwriting.MM + 30
                ImageDraw.Draw(page).text(at, written.get(f"at_{label}", ""), "navy", font_size=70)
            scan = handwriting.saved(page)
            self.marker.upload("/teach/a/exam/submissions", f"{number}.jpg", scan)
            self.school.wait("exam")

    def read(self, label, **fields):
        for view in ("waiting", "confirmed", "accepted"):
            page = self.marker.get(f"/teach/a/exam/paper?view={view}")
            for form in page.tree.xpath(f"//form[@data-box='ada {label}']"):
                self.marker.submit(form, **fields)
                return form.text_content()
        raise AssertionError(f"{label} is not at the handwriting desk")

    def script(self, label):
        return opened(self.marker, "ada", label, "exam")

    @property
    def result(self):
        return self.school.course.result("exam", "ada")

    def waiting(self):
        tasks = self.school.assignment("exam").results().marked["ada"].tasks
        return {each.label: each.reason for each in tasks if not each.is_done}


@pytest.fixture
def sat(tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())
    sitting = Sitting(tmp_path / "course")
    yield sitting
    sitting.school.course.close()


def test_parts_after_an_equation_that_was_marked_wrong_untyped_go_to_a_person(sat):
    sat.hand_in(at_1a="2m x + k x = 0", at_1b="3.5")
    sat.read("1a", give="0")
    sat.read("1b", text="3.5")
    assert sat.result.score is None and sat.result.parts["1b"].status == "pending"
    assert "marked without being typed in" in sat.script("1b").text("work")
    sat.marker.submit(form_of(sat.script("1b")), adjustment="2")
    assert sat.result.score == 2


def test_a_blank_box_and_a_confirmed_wrong_reading_wait_for_method_marks(sat):
    sat.hand_in(at_1b="3.5")
    assert "1b" not in sat.waiting()
    sat.read("1b", text="3.5")
    assert sat.waiting() == {"1a": "method", "1b": "method", "1c": "method", "2a": "written"}
    assert sat.result.score == 0


def test_a_new_reading_or_a_blank_takes_a_mark_away_and_says_so_first(sat):
    sat.hand_in(at_1a="m x + k x = 0", at_1b="3.5")
    sat.read("1a", give="100%")
    sat.read("1b", text="3.5")
    sat.marker.submit(form_of(sat.script("1b")), adjustment="1")
    assert sat.result.score == 3
    script = sat.script("1b")
    assert "takes away the mark" in script.text("reading")
    sat.marker.submit(form_of(script, "reading"), text="3.6")
    assert sat.result.score == 2 and sat.waiting()["1b"] == "method"
    undone = sat.marker.post("/teach/a/exam/marking/undo")
    assert sat.result.score == 3 and form_of(undone, "reading").fields["text"] == "3.5"
    sat.marker.submit(form_of(undone, "reading"), text="3.6")
    assert "A new reading, or Blank, takes that away" in sat.read("1a", blank="")
    assert sat.result.score == 0


def test_a_written_part_on_paper_is_marked_from_its_picture_and_pins_reach_the_student(sat):
    sat.hand_in(at_2a="They add, and then they cancel.")
    assert sat.result.score is None
    assert not sat.marker.get("/teach/a/exam/paper").tree.xpath("//form[@data-box]")
    script = sat.script("2a")
    (picture,) = script.tree.xpath("//*[@data-focus]/@data-picture")
    pin = {"pin-picture": picture, "pin-x": 0.3, "pin-y": 0.3, "pin-text": "How often?"}
    give(sat.marker, script, 1, 2, **pin)
    assert sat.result.score == 2
    sat.marker.post("/teach/a/exam/release", setting="show_marks", reveal="at once")
    data = sat.school.student("ada").client.get("/my/a/exam/feedback.pdf").data
    texts = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)]
    assert "2a: How often?" in texts[1] and "Pin 1: How often?" in texts[-1]


def test_an_anonymous_marker_is_sent_pages_without_the_name_in_their_foot(sat):
    def ink_in_the_foot():
        (address,) = sat.script("2a").tree.xpath("//*[@data-focus]/img/@src")
        page = np.asarray(Image.open(io.BytesIO(sat.marker.client.get(address).data)))
        return (page[round(0.85 * len(page)) : round(0.93 * len(page))] < 200).sum()

    sat.hand_in(at_2a="They add.")
    assert ink_in_the_foot() > 500
    sat.marker.post("/teach/a/exam/marking/anonymous", on="1")
    assert ink_in_the_foot() == 0
