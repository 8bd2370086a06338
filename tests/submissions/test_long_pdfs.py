"""A PDF of many pages, or with a plot of many points, costs what its content does."""

import io
import tracemalloc
from pathlib import Path

import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name

from eigensheet.course.authoring import sample_work
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.course.marking.handed_in import read_handed_in
from eigensheet.submissions.pdf import pages
from eigensheet.submissions.pdf.geometry import Rect
from eigensheet.submissions.pdf.lines import page_text

FIRST = Path(__file__).parents[1] / "data" / "first-sheets"
ANSWER = b"BT /F 12 Tf 72 700 Td (1a: 5 Hz) Tj ET "


def drawn(content, count=1, group=b""):
    """Pages that share one content stream, which may paint `group` as /G."""
    with pikepdf.new() as pdf:
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        form = pdf.make_stream(group, Subtype=Name.Form, BBox=[-9, -9, 9, 9])
        stream = pdf.make_stream(content)
        for _ in range(count):
            page = pdf.add_blank_page()
            page.Contents = stream
            page.Resources = Dictionary(Font=Dictionary(F=font), XObject=Dictionary(G=form))
        pdf.save(written := io.BytesIO())
    return written.getvalue()


def test_the_pictures_of_the_pages_are_not_all_kept():
    data = drawn(ANSWER, 200)
    tracemalloc.start()
    try:
        with pages.open_pages(data) as opened:
            texts = [page_text(page) for page in opened]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert texts == ["1a: 5 Hz"] * 200
    assert peak < 40_000_000  # one picture is 2.5 MB


def test_a_sheet_repeated_is_read_with_few_pages_open(save, monkeypatch):
    course = open_course(FIRST)
    typed = dict.fromkeys(course.labels, "5 Hz")
    printed = sample_work.printed((FIRST / "typst.pdf").read_bytes(), typed)
    with pikepdf.open(io.BytesIO(printed)) as pdf:
        for page in list(pdf.pages) * 7:
            pdf.pages.append(page)
        count = len(pdf.pages)
        pdf.save(written := io.BytesIO())
    loaded, open_at_once, get_page = [], [], pypdfium2.PdfDocument.get_page

    def watched(document, index):
        loaded.append(get_page(document, index))
        open_at_once.append(sum(bool(page.raw) for page in loaded))
        return loaded[-1]

    monkeypatch.setattr(pypdfium2.PdfDocument, "get_page", watched)
    batch = read_handed_in(course, [save(written.getvalue(), "any.pdf")])
    assert ([each.answers for each in batch.submissions], batch.review) == ([typed], ())
    assert max(open_at_once) <= 4 and len(loaded) <= 2 * count


def test_the_points_of_a_plot_are_not_traced(monkeypatch):
    traced, lines = [], pages._lines
    monkeypatch.setattr(pages, "_lines", lambda *path: traced.append(path) or lines(*path))
    points = b"".join(b"%d 90 1 1 re f " % x for x in range(500))
    with pages.open_pages(drawn(ANSWER + points + b"10 20 m 90 20 l S")) as (page,):
        assert page.rules == [Rect(10, 20, 90, 20)]
    assert len(traced) == 1


@pytest.mark.parametrize(
    ("matrix", "line"), [(b"50 0 0 50", b"0 0 m 1 0 l"), (b"0 -50 50 0", b"0 0 m 0 1 l")]
)
def test_a_short_line_in_an_enlarged_group_is_a_rule(matrix, line):
    data = drawn(ANSWER + matrix + b" 10 20 cm /G Do", group=b"0.01 w " + line + b" S")
    with pages.open_pages(data) as (page,):
        assert page.rules == [Rect(10, 20, 60, 20)]
