import json
import math
import re
from io import BytesIO

import pikepdf
import pypdfium2
import pytest
from needs import needs
from scipy.ndimage import minimum_filter

import eigensheet
from eigensheet.figures import Figure
from eigensheet.sheets import latex_pdf, typst_pdf
from eigensheet.sheets.markup.typst import to_typst
from eigensheet.sheets.model import Heading, Sheet, whole_exercise
from eigensheet.sheets.prose import Prose
from eigensheet.sheets.typesetter import figure_markup, has_font, printable, typeset_fragment

WHIRL = eigensheet.get_problem("whirl-range")


def sheet_of(name="Alfa Example", seed=1, problems=(WHIRL,), link="", **heading):
    exercises = (whole_exercise(each.draw(seed), n) for n, each in enumerate(problems, 1))
    return Sheet(
        Heading(**{"title": "Homework 3"} | heading), "s1", name, (*exercises,), "c0de", link
    )


def pages_of(pdf):
    pages = pypdfium2.PdfDocument(pdf)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pages]


@pytest.fixture(params=["typst", "latex"])
def make(request, tmp_path):
    """make(sheet) or make(sheet, "solution") gives the PDF, by each engine in turn."""
    if request.param == "typst":
        return lambda sheet, kind="sheet": getattr(typst_pdf, f"{kind}_pdf")(sheet)
    needs(latex_pdf.has_tex(), "pdflatex is not installed")
    return lambda sheet, kind="sheet": getattr(latex_pdf, f"{kind}_pdf")(sheet, tmp_path)


@pytest.mark.parametrize("seed", range(4))
def test_the_key_follows_from_the_printed_givens(make, seed):
    sheet = sheet_of(seed=seed)
    text = pages_of(make(sheet))[0]

    def printed(pattern):
        return float(re.search(pattern.replace("#", r"([\d.]+)").replace(" ", " ?"), text)[1])

    mass, modulus = printed("mass # kg"), printed("= # GPa") * 1e9
    diameter, length = printed("diameter # mm") / 1000, printed("# mm apart") / 1000
    offset, stress = printed("is # mm from") / 1000, printed("exceed # MPa") * 1e6
    stiff, share = (192, 8) if "long bearings" in text else (48, 4)
    stiffness = stiff * modulus * math.pi * diameter**4 / 64 / length**3
    load = share * stress * math.pi * diameter**3 / 32 / length
    critical, allowed = math.sqrt(stiffness / mass), load / stiffness
    assert sheet.exercises[0].variant.answers == pytest.approx(
        {
            "deflection": mass * 9.81 / stiffness,
            "critical_speed": critical,
            "load": load,
            "allowed_deflection": allowed,
            "speed_low": critical / math.sqrt(1 + offset / allowed),
            "speed_high": critical / math.sqrt(1 - offset / allowed),
        },
        rel=1e-9,
    )


@pytest.mark.parametrize(
    "text",
    [
        "A_B & C% #1 $x$",
        r"\input{x} {a} ~b ^c [d] |e|",
        '#panic("x") *b* <l> @r // c',
        "O'Neil -- Łukasz Müller",
        "Ελένη Жанна Nguyễn",
    ],
)
def test_users_text_prints_as_typed(make, text):
    page = pages_of(make(sheet_of(text, title=text, course=text, instructions=text)))[0]
    # Name, title, course and instructions; and the name and title again in the footer.
    assert page.replace(" ", "").count(text.replace(" ", "")) == 6


@pytest.mark.parametrize("name", ["محمد عبد الله", "श्रीकृष्ण द्विवेदी", "สมชาย น้ำใจ", "שרה כהן"])
def test_a_name_in_a_shaped_script_keeps_its_letters(make, name):
    needs(has_font(name), "the Noto fonts are not installed")
    assert set(name) <= set(pages_of(make(sheet_of(name)))[0])


def test_a_name_in_another_script_prints_through_system_fonts(make):
    needs(has_font("山田花子"), "no CJK font is installed")
    assert "山田花子" in pages_of(make(sheet_of("山田花子")))[0]


def test_a_name_that_no_font_has_is_left_out(make):
    name = "Ann \U00030ede\U0010fffd"
    assert not has_font(name)
    assert printable(name).endswith("[U+10FFFD]")
    assert "Ann" not in pages_of(make(sheet_of(name)))[0]


def test_each_box_is_a_field_and_the_sheet_knows_whose_it_is(make):
    with pikepdf.open(BytesIO(make(sheet_of(link="https://example.edu/s/a_b-c")))) as pdf:
        fields = {str(field.T): field for field in pdf.Root.AcroForm.Fields}
        assert [*fields] == ["1a", "1b", "1c", "1d", "1e", "1f", "eigensheet"]
        assert str(fields["1b"].TU) == "Answer to 1b: critical speed, in revolutions per minute"
        left, bottom, right, top = map(float, fields["1b"].Rect)
        assert (right - left, top - bottom) == pytest.approx((102, 21), abs=4)  # 36 × 7.5 mm
        identity = {"assignment": "Homework 3", "student": "s1", "sheet": "c0de"}
        assert json.loads(str(fields["eigensheet"].V)) == identity


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper_and_page_numbers(make, paper, size):
    pdf = make(sheet_of(problems=[WHIRL] * 3, paper=paper))
    assert pypdfium2.PdfDocument(pdf)[0].get_size() == pytest.approx(size, abs=1)
    pages = pages_of(pdf)
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        # A statement, its figure and its last part share a page.
        assert page.count("A disc of") == page.count("off the axis") == page.count("highest")


def test_the_same_sheet_gives_the_same_bytes(make):
    first = make(sheet_of())
    make(sheet_of(seed=2))
    assert make(sheet_of()) == first


@pytest.mark.parametrize("kind", ["sheet", "solution"])
def test_every_problem_on_one_sheet_compiles(make, kind):
    bank = eigensheet.list_problems()
    text = "".join(pages_of(make(sheet_of(problems=bank), kind)))
    assert f"{len(bank)}a" in text
    assert not re.search(r"SLOT|[\ue000-\ue003]|\\[a-z]{3}|<<|\$", text)


def test_a_sheet_is_tagged_for_screen_readers():
    with pikepdf.open(BytesIO(typst_pdf.sheet_pdf(sheet_of()))) as pdf:
        assert str(pdf.Root.Lang) == "en"
        metadata = pdf.open_metadata()
        assert (metadata["pdfuaid:part"], metadata["dc:title"]) == ("1", "Homework 3, s1")
        tags = [
            each for each in pdf.objects if isinstance(each, pikepdf.Dictionary) and "/S" in each
        ]
        described = [str(tag.Alt) for tag in tags if tag.S in ("/Figure", "/Formula")]
        assert "δ" in described
        assert any(text.startswith("A vertical shaft") for text in described)
        parents = pikepdf.NumberTree(pdf.Root.StructTreeRoot.ParentTree)
        for field in list(pdf.Root.AcroForm.Fields)[:-1]:
            tag = parents[int(field.StructParent)]
            # PDF/UA: a Form tag holds its widget and nothing else.
            kids = tag.K if isinstance(tag.K, pikepdf.Array) else [tag.K]
            assert tag.S == "/Form"
            assert [kid.Obj.objgen for kid in kids] == [field.objgen]


def test_a_unit_among_words_is_not_split_at_the_end_of_a_line():
    words = "".join(f"{'i' * count} rad/s " for count in range(1, 30))
    pdf = typeset_fragment(f"#block(width: 40mm)[{to_typst(Prose(words))}]")
    assert pages_of(pdf)[0].count("rad/s") == 29


def test_a_figures_labels_lie_where_its_svg_has_them():
    figure = Figure("Labelled axes")
    axes = figure.axes(x=(0, 10), y=(0, 4), x_label="Time $t_1$ (s)", y_label="Travel (mm)")
    axes.curve(math.sqrt, "a root")
    apart, whole = (
        pypdfium2.PdfDocument(typeset_fragment(markup))[0].render(2, grayscale=True).to_numpy()
        for markup in (
            f'#import "style.typ": *\n{to_typst.figure(figure)}',
            figure_markup(figure.svg(), figure.width),
        )
    )
    for one, other in ((apart, whole), (whole, apart)):
        assert not ((one < 100) & (minimum_filter(other, 3) > 200)).any()
