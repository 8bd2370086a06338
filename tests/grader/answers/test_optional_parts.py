"""What holds for every optional part, whatever its type."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eigensheet import InputError, Policy, Status, get_problem, list_problems, load_problem
from eigensheet.course.authoring.verify import verify
from eigensheet.sheets.markup.html import to_html
from eigensheet.sheets.preview import preview

DOCS = Path(__file__).parents[3] / "docs"
WITH_OPTIONAL = [each.id for each in list_problems() if each.optional_parts]
PIECES = [
    *[
        "T",
        "V",
        "E",
        "L",
        "U",
        "x",
        "x'",
        "x''",
        "theta",
        "θ̇",
        "omega",
        "w",
        "t",
        "X",
        "X1",
        "m",
        "k",
        "r",
        "j",
        "e",
        "I",
        "p",
        "q",
        "F0",
        "zeta",
        "r1",
        "const",
    ],
    *[
        "=",
        "=",
        "=",
        "+",
        "-",
        "*",
        "/",
        "^",
        "(",
        ")",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ";",
        ":",
        "±",
        "∠",
        "°",
        "'",
        "_",
        "|",
        ".",
        "?",
        "&",
        "\\",
        "∂",
        "∫",
        "<",
        "=>",
    ],
    *[
        "0",
        "1",
        "2",
        "1/2",
        "0.5",
        "1e308",
        "1e-308",
        "1,5",
        "99999999999",
        "d/dt",
        "dT/dt",
        "∂T/∂x'",
        "sqrt(",
        "sin(",
        "exp(",
        "ln(",
        "det(",
    ],
    *(" ", " ", "\n", "\n", "\t", "so ", "at ", "mm", r"\frac", "\x00", "__import__", "<b>", "$"),
]
FUZZED = {
    "spring-mass": ("derivation", "response"),
    "cart-pendulum": ("derivation",),
    "half-power": ("derivation",),
    "absorber-design": ("derivation",),
    "damped-decay": ("roots",),
    "rayleigh-shaft": ("table",),
}


@pytest.mark.parametrize("id", WITH_OPTIONAL)
def test_optional_parts_are_asked_only_by_name_and_change_no_draw(id):
    problem = get_problem(id)
    plain, modelled = problem.draw(5), problem.with_modelling().draw(5)
    extended = problem.with_parts(*problem.optional_parts).draw(5)
    assert extended.givens == plain.givens
    assert {part.group for part in extended.parts.values()} >= set(problem.optional_parts)
    assert not any(map(problem.is_optional_part, modelled.parts))
    for name in extended.parts.keys() - plain.parts.keys():
        assert len(extended.hints(name)) >= 2


def test_with_parts_adds_just_those_that_it_names():
    problem = get_problem("two-mass-release").with_parts("response_2", "mass_matrix")
    assert [name for name, part in problem.draw(1).parts.items() if part.key] == [
        "mass_matrix",
        "response_2",
    ]
    with pytest.raises(InputError, match="Did you mean 'response'"):
        get_problem("spring-mass").with_parts("responce")


@pytest.mark.parametrize(("id", "part"), [(id, n) for id, parts in FUZZED.items() for n in parts])
def test_any_text_is_marked_and_shown_or_refused_in_words(id, part):
    variant = get_problem(id).with_parts(part).draw(1)
    key = re.findall(r"\w+|\W", variant.answers[part])
    soup = st.lists(st.sampled_from(PIECES), max_size=40).map("".join)
    edits = st.dictionaries(
        st.integers(0, len(key) - 1), st.sampled_from(["", *PIECES]), max_size=4
    )
    damaged = edits.map(lambda changes: "".join(changes.get(n, x) for n, x in enumerate(key)))

    @settings(max_examples=150, derandomize=True, deadline=None, database=None)
    @given(soup | damaged | st.text(max_size=30))
    def check(typed):
        found = variant.grade({part: typed}, policy=Policy(benefit_of_doubt=True)).parts[part]
        assert 0 <= found.score <= 1 and found.feedback
        shown = preview(variant, part, typed, Policy())
        assert shown.text
        if shown.figure:
            assert "<svg" in to_html(shown.figure)

    check()


def blocks(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(("part", "id", "block"), blocks("working.md"))
def test_the_students_manual_is_marked_as_it_says(part, id, block):
    variant, lines = get_problem(id).with_parts(part).draw(7), block.splitlines()
    if part == "derivation":
        statuses, typed = zip(*(line.split(maxsplit=1) for line in lines), strict=True)
        found = variant.grade({part: "\n".join(typed)}).parts[part]
        assert (found.lines, found.score) == (statuses, 0.75)
        assert found.feedback.partition(".")[0] in (DOCS / "working.md").read_text(encoding="utf-8")
        return
    for typed in [block] if part == "table" else lines:
        assert variant.grade({part: typed}).parts[part].status is Status.CORRECT, typed


def test_the_authors_manual_makes_a_sound_problem(tmp_path):
    code = [block for kind, _, block in blocks("writing-working.md") if kind == "python"]
    (tmp_path / "plunger.py").write_text("\n\n".join(code), encoding="utf-8")
    sections = "Statement", "Model", "Ask frequency", "Solve frequency"
    (tmp_path / "plunger.md.j2").write_text(
        "".join(f"# {n}\nWords.\n" for n in sections), encoding="utf-8"
    )
    problem = load_problem(tmp_path / "plunger.py")
    assert problem.optional_parts == ["response", "roots", "table", "derivation", "proof"]
    assert verify(problem, draws=5).faults == ()
