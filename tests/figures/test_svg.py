import io
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pypdfium2
import pytest
import typst
from figures.specimens import SPECIMENS, page

from eigensheet.errors import InputError
from eigensheet.figures import Figure
from eigensheet.figures.lettering import letter, number

SVG = "{http://www.w3.org/2000/svg}"
MANUAL = Path(__file__).parents[2] / "docs" / "figures.md"


def labelled(text):
    figure = Figure(text)
    figure.label((0, 0), text)
    return figure


def printed(figures):
    pdf = typst.compile(page(figures), ignore_system_fonts=True)
    return pypdfium2.PdfDocument(io.BytesIO(pdf))[0].get_textpage()


@pytest.mark.parametrize("draw", SPECIMENS)
def test_specimens_are_clean_small_repeatable_and_safe_to_inline(draw):
    figure = draw()
    assert figure.faults() == []
    assert figure.svg() == draw().svg()
    assert len(figure.svg()) < 6000
    root = ElementTree.fromstring(figure.svg())
    assert {node.tag.removeprefix(SVG) for node in root.iter()} <= {"svg", "path", "text", "tspan"}
    assert not {name for node in root.iter() for name in node.attrib} & {"style", "id", "class"}
    assert float(root.get("width").removesuffix("mm")) == pytest.approx(figure.width, abs=0.03)


def test_the_manuals_examples_run():
    examples = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    assert len(examples) == 2
    for example in examples:
        names = {}
        exec(example, names)
        assert "kg" in names["figure"].svg() or "node" in names["figure"].svg()


def test_drawing_loads_no_heavy_library():
    code = (
        "import sys; from eigensheet.figures import Figure; f = Figure(''); f.ball((0, 0), 'm');"
        "f.faults(); print(sorted({'svg', 'numpy', 'typst'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_text_stays_text():
    text = "<script>\"a\" & 'b'</script> costs $5"
    root = ElementTree.fromstring(labelled(text + "\x00").svg())
    assert root.get("aria-label") == "".join(root.itertext()) == text


@pytest.mark.parametrize(
    ("source", "runs"),
    [
        ("$m_1$ = 2", [("m", True, 0), ("1", False, -1), (" = 2", False, 0)]),
        ("$k_{eq}$", [("k", True, 0), ("eq", False, -1)]),
        ("$-2ω^2$", [("−2", False, 0), ("ω", True, 0), ("2", False, 1)]),
        ("$sin θ$", [("sin ", False, 0), ("θ", True, 0)]),
        ("10⁻⁹ m", [("10", False, 0), ("−9", False, 1), (" m", False, 0)]),
        (r"a_1 \$2 \$3", [("a_1 $2 $3", False, 0)]),
    ],
)
def test_markup(source, runs):
    assert list(letter(source).lines[0]) == runs


@pytest.mark.parametrize(
    ("value", "text"),
    [(-0.0, "0"), (-0.61803, "−0.618"), (12345, "12300"), (2.5e-7, "2.5×10$^{-7}$")],
)
def test_numbers(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    "text", ["$m_1$ = 12.5 kg", "1.2 × 10⁻⁹ m/N", "$ω_n$ = 976 rpm, $ζ$ = 0.15"]
)
def test_measured_widths_agree_with_typst(text):
    letters = printed([labelled(text)])
    inked = [i for i in range(letters.count_chars()) if letters.get_text_range(i, 1).strip()]
    boxes = [letters.get_charbox(i) for i in inked]
    ink = (max(box[2] for box in boxes) - min(box[0] for box in boxes)) * 25.4 / 72
    assert letter(text).width == pytest.approx(ink, abs=0.6)


def test_y_points_up():
    figure = Figure("")
    figure.line((0, 0), (10, 5))
    assert 'd="M12 112l200-100"' in figure.svg()  # 20 units a millimetre, inside a 0.6 mm margin


def test_paths_merge_unless_that_changes_what_is_covered():
    apart, stacked = Figure(""), Figure("")
    for x in (0, 20, 40):
        apart.mass((x, 0))
        stacked.mass((x / 10, 0))
    assert (apart.svg().count("<path"), stacked.svg().count("<path")) == (1, 3)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda f: f.wall((0, 0), (9, 0), "top"), "'top'.*above"),
        (lambda f: f.line((0, 0), (9, 0), style="dash"), "'dash'.*dashed"),
        (lambda f: f.line((0, 0), (float("nan"), 0)), "not a number"),
        (lambda f: f.axes((1, 1), (0, 1)), "low to high"),
    ],
)
def test_bad_input_is_named(draw, message):
    with pytest.raises(InputError, match=message):
        draw(Figure(""))
