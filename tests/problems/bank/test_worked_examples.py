import json
from pathlib import Path

import pytest

import eigensheet
from eigensheet.sheets import typst_pdf
from eigensheet.sheets.model import Heading, Sheet, whole_exercise

EXAMPLES = json.loads((Path(__file__).parents[2] / "data/worked-examples.json").read_bytes())
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda case: case["problem"])


def variant_of(example):
    return eigensheet.get_problem(example["problem"]).with_givens(**example["givens"])


@each_example
def test_answers_match(example):
    answers = variant_of(example).answers
    found = {name: answers[name] for name in example["answers"]}
    assert found == pytest.approx(example["answers"], rel=1e-6, abs=0)


@each_example
def test_exact_answers_earn_full_marks(example):
    marks = variant_of(example).grade(example["answers"]).parts
    assert {marks[name].status for name in example["answers"]} == {"correct"}


@each_example
def test_solution_typesets_from_the_published_givens_alone(example):
    sheet = Sheet(Heading("Example"), "0", "", (whole_exercise(variant_of(example)),))
    assert typst_pdf.solution_pdf(sheet).startswith(b"%PDF")
