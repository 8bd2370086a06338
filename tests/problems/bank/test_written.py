"""The bank's written questions, alone and tied to a numeric problem."""

import re

import pytest

from eigensheet import Status, get_problem, list_problems, load_problem
from eigensheet.course.authoring.verify import verify
from eigensheet.problems.loading import list_written_questions
from eigensheet.sheets import content, typst_pdf
from eigensheet.sheets.markup.html import to_html
from eigensheet.sheets.markup.plain import to_plain
from eigensheet.sheets.model import Ask, Exercise, Heading, Sheet, label

ALONE = list_written_questions()
TIED = [each.with_parts("why") for each in list_problems() if "why" in each.optional_parts]
every_question = pytest.mark.parametrize("problem", ALONE + TIED, ids=lambda each: each.id)


def only_why(variant, number=1):
    return Exercise(number, variant, (Ask(label(number, 0), "why", 1.0, None),))


def test_there_are_enough():
    assert len(ALONE) + len(TIED) >= 38
    assert len(TIED) >= 14


def test_no_question_is_hidden_by_a_problem_with_its_id():
    assert all(get_problem(each.id) is each for each in ALONE)


@every_question
def test_one_short_rubric_marks_every_draw(problem):
    variants = [problem.draw(seed, units=units) for seed in range(5) for units in ("SI", "US")]
    (rubric,) = {variant.parts["why"].key.rubric for variant in variants}
    assert 2 <= len(rubric) <= 4
    assert all(points > 0 and text for points, text in rubric)
    assert variants[0].grade({"why": "Because."}).parts["why"].status is Status.PENDING


@every_question
@pytest.mark.parametrize("units", ["SI", "US"])
def test_question_and_model_answer_are_set_in_html(problem, units):
    for seed in range(4):
        variant = problem.draw(seed, units=units)
        ask, answer = (content.section(variant, k, variant.parts["why"]) for k in ("Ask", "Solve"))
        assert 10 < len(to_plain(ask).split()) < len(to_plain(answer).split())
        for prose in (ask, *(each.working for each in content.solution(only_why(variant)))):
            assert not re.search(r"<<|&lt;&lt;|\$", to_html(prose))


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("make", [typst_pdf.sheet_pdf, typst_pdf.solution_pdf])
def test_all_are_set_in_typst(make, units):
    variants = (each.draw(1, units=units) for each in ALONE + TIED)
    exercises = tuple(only_why(variant, number) for number, variant in enumerate(variants, 1))
    assert make(Sheet(Heading("Written"), "0", "", exercises)).startswith(b"%PDF")


def test_verify_wants_no_marks_and_no_variety_of_a_written_part():
    assert verify(get_problem("why-beats"), draws=60).faults == ()
    assert verify(get_problem("isolator-sizing"), draws=3).faults == ()


def test_verify_reports_a_rubric_that_changes_with_the_draw(tmp_path):
    (tmp_path / "own.py").write_text(
        "from eigensheet.problems import Problem, between\n"
        'problem = Problem("own", "Own", topic="free-vibration")\n'
        'problem.given("mass", between(1, 99, step=1), "kg")\n'
        '@problem.part("kg")\n'
        "def double(mass):\n"
        "    return 2 * mass\n"
        "@problem.explanation\n"
        "def why(mass):\n"
        '    return [(1, f"It is {mass} kg")]\n',
        encoding="utf-8",
    )
    sections = "Statement", "Ask double", "Solve double", "Ask why", "Solve why"
    text = "".join(f"# {name}\nWords.\n" for name in sections)
    (tmp_path / "own.md.j2").write_text(text, encoding="utf-8")
    (fault,) = verify(load_problem(tmp_path / "own.py"), draws=4).faults
    assert "a rubric changes with the draw" in fault
