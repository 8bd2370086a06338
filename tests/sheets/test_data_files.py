import base64
import io
import re
import zipfile

import pikepdf
import pytest

from eigensheet import get_problem
from eigensheet.lms.exports.canvas_qti import write_canvas_qti
from eigensheet.lms.exports.quiz import Quiz
from eigensheet.sheets import content, latex_pdf, typst_pdf
from eigensheet.sheets.markup.html import to_html
from eigensheet.sheets.model import Heading, Sheet, whole_exercise

PROBLEM = get_problem("hammer-test")
EXERCISE = whole_exercise(PROBLEM.draw(1))
(FILE,) = EXERCISE.variant.data_files
SHEET = Sheet(Heading("Test"), "0", "", (EXERCISE,))


def attached(pdf):
    with pikepdf.open(io.BytesIO(pdf)) as document:
        specifications = dict(document.attachments)
        assert all({"/F", "/UF", "/Desc"} <= set(s.obj.keys()) for s in specifications.values())
        return {name: each.get_file().read_bytes() for name, each in specifications.items()}


def test_a_record_follows_from_the_givens_alone():
    assert PROBLEM.with_givens(**EXERCISE.variant.givens).data_files == [FILE]
    assert PROBLEM.draw(2).data_files != [FILE]
    assert FILE.name == "hammer-test-a292cdf0.csv"  # its checksum, which no machine may change


def test_typst_attaches_it():
    assert attached(typst_pdf.sheet_pdf(SHEET)) == {FILE.name: FILE.data}


@pytest.mark.skipif(not latex_pdf.has_tex(), reason="TeX is not installed")
def test_latex_attaches_it(tmp_path):
    assert attached(latex_pdf.sheet_pdf(SHEET, tmp_path)) == {FILE.name: FILE.data}


def test_a_page_links_it():
    page = to_html(content.statement(EXERCISE))
    link = re.search(r'href="data:text/csv;base64,([^"]+)" download="([^"]+)"', page)
    assert (base64.b64decode(link[1]), link[2]) == (FILE.data, FILE.name)


def test_a_quiz_carries_it():
    write_canvas_qti(Quiz("Test", [[EXERCISE]]), file := io.BytesIO())
    with zipfile.ZipFile(file) as package:
        (name,) = (name for name in package.namelist() if name.endswith(FILE.name))
        assert package.read(name) == FILE.data
