import json
import re
from collections import Counter

import pytest

import eigensheet
from eigensheet.errors import InputError
from eigensheet.problems.bank.concepts._questions import CORE, FURTHER, QUESTIONS, SHUFFLES
from eigensheet.problems.narrowing import fixing
from eigensheet.sheets import content
from eigensheet.sheets.model import whole_exercise

PROBLEM = eigensheet.get_problem("concepts")
FIVE = ["freedom-engine-block", "exciter-speed", "whirl-bearings", "pendulum-firing", "mode-node"]


def test_thirteen_themes_have_four_questions_each():
    assert list(Counter(question.theme for question in CORE.values()).values()) == [4] * 13


@pytest.mark.parametrize(("syllabus", "pool"), [("whole", QUESTIONS), ("further", FURTHER)])
def test_a_syllabus_reaches_the_further_questions(syllabus, pool):
    problem, asked = fixing(PROBLEM, "syllabus", syllabus), set()
    for seed in range(200):
        variant = problem.draw(seed)
        assert PROBLEM.with_givens(**variant.givens).answers == variant.answers
        asked.update(variant.givens["questions"])
    assert asked == set(pool)
    assert len(QUESTIONS) == len(CORE) + len(FURTHER)
    assert "syllabus" not in PROBLEM.draw(0).givens


@pytest.mark.parametrize("id", QUESTIONS)
def test_each_wrong_option_has_a_plain_reason_that_keeps_the_secret(id):
    (right, _), *wrong = QUESTIONS[id].options
    assert len({right, *(text for text, _ in wrong)}) == 4
    for text, reason in wrong:
        assert reason.endswith(".")
        assert not re.search(r"[$\\*_<>]", text + reason)
        assert not re.search(rf"\b{re.escape(right)}\b", reason, re.IGNORECASE)


@pytest.mark.parametrize("rank", range(4))
def test_picking_by_length_does_little_better_than_guessing(rank):
    earned = 0
    for question in QUESTIONS.values():
        lengths = [len(text) for text, _ in question.options]
        picked = sorted(lengths)[rank]
        earned += (lengths[0] == picked) / lengths.count(picked)
    assert earned / len(QUESTIONS) < 1 / 3


def test_a_shuffle_moves_the_answer_with_its_option():
    variant = PROBLEM.with_givens(questions=FIVE, shuffles=["1234", "2134", "4312", "2341", "3142"])
    assert list(variant.answers.values()) == ["A", "B", "C", "D", "B"]
    marks = variant.grade({"question_1": "six", "question_2": "a", "question_3": "(c)"}).parts
    assert [mark.score for mark in marks.values()] == [1, 0, 1, 0, 0]
    assert "force follows acceleration" in marks["question_2"].feedback


def test_draws_mix_themes_reach_every_question_and_survive_json():
    asked, letters = set(), Counter()
    for seed in range(200):
        variant = PROBLEM.draw(seed)
        givens = json.loads(json.dumps(variant.givens))
        assert len({QUESTIONS[id].theme for id in givens["questions"]}) == 5
        again = PROBLEM.with_givens(**givens)
        assert all(again.values[part] == variant.values[part] for part in variant.parts)
        asked.update(givens["questions"])
        letters.update(variant.answers.values())
    assert asked == set(CORE)
    assert all(200 < letters[letter] < 300 for letter in "ABCD")


def test_the_solution_explains_each_answer():
    variant = PROBLEM.with_givens(questions=FIVE, shuffles=SHUFFLES[:5])
    for id, passage in zip(FIVE, content.solution(whole_exercise(variant)), strict=True):
        assert QUESTIONS[id].why in passage.working.markdown


@pytest.mark.parametrize(
    ("questions", "shuffle", "cause"),
    [
        ([FIVE[0]] * 5, "1234", "twice"),
        ([*FIVE[:4], "mode-nod"], "1234", "mode-node"),
        (FIVE, "1123", "cannot be '1123'"),
    ],
)
def test_impossible_givens_are_refused(questions, shuffle, cause):
    with pytest.raises(InputError, match=cause):
        PROBLEM.with_givens(questions=questions, shuffles=[shuffle] * 5)
