import pytest

from eigensheet import load_problem
from eigensheet.problems import Quantity
from eigensheet.sheets.content import script_of
from eigensheet.sheets.markup.html import to_html
from eigensheet.sheets.markup.latex import LatexWriter
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.prose import Prose
from eigensheet.units import unit


def prose(markdown, value, spec=""):
    return Prose(markdown.replace("@", "\ue0000\ue001"), (Quantity(value, unit(spec), "SI"),))


@pytest.mark.parametrize(
    ("markdown", "value", "spec", "expected"),
    [
        ("$@^2$", 3, "", "3²"),
        ("$@^2$", -3, "", "(−3)²"),
        ("$@^2$", 0.003, "mm", "(3 mm)²"),
        ("$@^2$", 3e-7, "", "(3 × 10⁻⁷)²"),
        ("$1 - @$", -3, "", "1 − (−3)"),
        (r"$\sin @$", 3, "", "sin 3"),
        ("$x = @$", -3, "", "x = −3"),
        ("$1/@$", 3e7, "", "1/(3 × 10⁷)"),
        (r"$\frac{1}{@}$", 3e7, "", "1/(3 × 10⁷)"),
        (r"$\sqrt{\frac{k}{m + @}}$", 2, "", "√(k/(m + 2))"),
    ],
)
def test_a_value_is_bracketed_where_it_would_be_misread(markdown, value, spec, expected):
    assert to_plain(prose(markdown, value, spec), inline=True) == expected


def test_text_is_escaped_for_each_target():
    text = prose("<b>50% & @</b>", 2, "kg*m^2")
    assert to_html(text) == "<p>&lt;b&gt;50% &amp; 2\u00a0kg·m²&lt;/b&gt;</p>\n"
    assert r"50\% \& 2~kg" in LatexWriter()(text)


@pytest.mark.parametrize(
    ("units", "asked", "expected"),
    [("SI", "mm", "0.0254 m = 25.4 mm"), ("SI", "m", "0.0254 m"), ("US", "mm", "1 in")],
)
def test_a_result_shows_its_conversion(tmp_path, units, asked, expected):
    template = "# Statement\n<<sag|result>>\n# Ask twice\nTwice.\n# Solve twice\nDouble it.\n"
    (tmp_path / "sag.md.j2").write_text(template, encoding="utf-8")
    (tmp_path / "sag.py").write_text(
        "from eigensheet.problems import Problem, between\n"
        "problem = Problem('sag', 'Sag', topic='test')\n"
        "some = between(1, 9, step=1)\n"
        f"problem.given('sag', some, '{asked}', us=(some, 'in'))\n"
        "@problem.part('mm')\ndef twice(sag):\n    return 2 * sag\n",
        encoding="utf-8",
    )
    variant = load_problem(tmp_path / "sag.py").with_givens(sag=0.0254, units=units)
    text = to_plain(script_of(variant.problem).render("Statement", variant), inline=True)
    assert text.replace("\u00a0", " ") == expected
