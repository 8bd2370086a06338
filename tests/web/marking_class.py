"""An assignment with written parts, and a marker who uses the marking screen without a browser."""

import io

from PIL import Image, ImageDraw
from web.serving import Page

WRITTEN = """\
title = "Essay"
seed = 1
due = 2100-03-05 17:00:00
timezone = "UTC"

[[problem]]
id = "spring-mass"
parts = ["frequency"]
attach_working = true
weights = { attached_working = 0 }
points = 2

[[problem]]
id = "why-beats"
points = 3
"""
MARKING = "/teach/a/essay/marking"
WHY = "2a.why-beats.why"


def photograph(words="F = ma", format="JPEG"):
    picture = Image.new("RGB", (1500, 2000), "#f4efe2")
    ImageDraw.Draw(picture).text((150, 300), words, "navy", font_size=110)
    picture.save(data := io.BytesIO(), format)
    return data.getvalue()


def write(school, id, words, label="2a", files=(), **more):
    sent = [(io.BytesIO(data), name) for name, data in files]
    fields = {"sheet": school.code(id, "essay"), "part": label, label: words, "penalty": 1}
    return school.student(id).post("/my/a/essay/written", fields, files=sent, **more)


def opened(visitor, id=None, label="2a", name="essay"):
    """One student's part on the marking screen, or else the next that waits."""
    below = f"student?id={id}&label={label}" if id else "next"
    return Page(visitor.client.get(f"/teach/a/{name}/marking/{below}", follow_redirects=True))


def form_of(page, id="mark"):
    return page.tree.get_element_by_id(id).xpath("descendant-or-self::form")[0]


def give(visitor, page, *numbers, **changes):
    """Tick the items with these numbers, and save."""
    items = page.tree.xpath("//input[@name='item']/@value")
    return visitor.submit(form_of(page), item=[items[n - 1] for n in numbers], **changes)


def edit_item(visitor, page, number, **changes):
    form = form_of(page, "edit")
    columns = {key: form.xpath(f".//input[@name='{key}']/@value") for key in changes}
    for key, value in changes.items():
        columns[key][number - 1] = value
    return visitor.submit(form, **columns)
