"""The ways in which people label and number their answers."""

import pytest

from eigensheet.submissions.answer_text import parse_typed
from eigensheet.submissions.labels import Labels

LABELS = Labels(["1a", "1b", "1c", "2a", "2b", "2c"])
USUAL = {"1a": "5", "2a": "0.84 m", "2b": "14.2 Hz"}


def sorted_out(text):
    typed = parse_typed(text, LABELS)
    assert len({label for _, label, _ in typed.answers}) == len(typed.answers)
    return {label: answer for _, label, answer in typed.answers}, [line for _, line in typed.strays]


@pytest.mark.parametrize(
    "text",
    [
        "Problem 1\na) 5\nProblem 2\na) 0.84 m\nb. 14.2 Hz",
        "Question 1: Shaft\n(a) 5\n\nQuestion 2: Three rotors (10 points)\n(a) 0.84 m\n(b) 14.2 Hz",
        "Q1\nA: 5\nQ2.\nA - 0.84 m\nB - 14.2 Hz",
        "1.\na. 5\n2.\na. 0.84 m\nb. 14.2 Hz",
        "1) Whirling\na) 5\n2 Three rotors\na) 0.84 m\nb) 14.2 Hz",
        "1. a) 5\n2. a) 0.84 m b) 14.2 Hz",
        "## Problem 1\n- a) 5\n**Problem 2**\n- **a)** 0.84 m\n- b) 14.2 Hz",
        "Aufgabe 1 a) 5\nExercise 2\nPart a: 0.84 m\nPart (b) 14.2 Hz",
        "Problem 1\n(i) 5\nProblem 2\ni. 0.84 m\nii. 14.2 Hz",
        "1.1) 5\n2.1: 0.84 m\n2.2: 14.2 Hz",
        "1a: 5\n2a: 0.84 m\nb: 14.2 Hz",
        "#1\na)\n5\n#2\na) Find the length.\n0.84 m\nb) w = 89 rad/s\nAnswer: 14.2 Hz",
        "1. 1a: 5\n2. 2a: 0.84 m\n3. 2b: 14.2 Hz",
        "1a\t5\n2a\t0.84\tm\n2b\t14.2 Hz",
        "1a\t5\t2a\t0.84 m\n2b\t14.2 Hz",
        "Part\tQuantity\tAnswer\tUnit\n1a\tn\t5\t\n2a\tx1\t0.84\tm\n2b\tf\t14.2 Hz\tHz",
        "Problem\tPart\tAnswer\n1\ta\t5\n2\ta\t0.84 m\n\tb\t14.2 Hz",
        "| 1a | 2a | 2b |\n|---|---|---|\n| 5 | 0.84 m | 14.2 Hz |",
        "Problem\ta\tb\n1\t5\t\n2\t0.84 m\t14.2 Hz",
        "<p>Problem 1</p><ol type='a'><li>5</li></ol><h3>Problem 2</h3>"
        "<ol style='list-style-type: lower-alpha'><li>0.84 m</li><li>14.2 Hz</li></ol>",
        "<table><tr><td><p>1a</p></td>\n<td><p>5</p></td></tr><tr><td>2a</td><td>0.84 m</td></tr>"
        "<tr><td>2b</td><td><s>12</s>14.2 Hz</td></tr></table>",
    ],
)
def test_usual_ways_of_numbering(text):
    assert sorted_out(text) == (USUAL, [])


@pytest.mark.parametrize(
    ("written", "answer"),
    [
        ("m1 x1'' + k1 x1 = 0", None),
        ("m x'' + 2c = 0", None),
        ("x'' + 3 x' + 2k = 0", None),
        ("1 : 1.6", None),
        ("[k1 + k2, -k2; -k2, k2]", None),
        ("[k1 + k2, -k2;\n-k2, k2]", None),
        ("(a + b) ω²", None),
        ("\n2 -1\n-1 2", "2 -1\n-1 2"),
        ("m x'' +\nk x\n= 0", "m x'' + k x = 0"),
        ("x + " * 149 + "1", None),
    ],
)
def test_a_formula_stays_whole(written, answer):
    assert sorted_out(f"1a: {written}\n1b: 2") == ({"1a": answer or written, "1b": "2"}, [])


@pytest.mark.parametrize(
    ("text", "answers", "strays"),
    [
        ("a) 5", {}, ["a) 5"]),
        ("- 1a:\n- 3.2 mm\n- 1(b) 4", {"1a": "", "1b": "4"}, ["- 3.2 mm"]),
        pytest.param("1a: " + "5" * 5000, {}, ["(a very long line)"], id="too long"),
        ("Problem 2\na = 5\nc = 300", {}, ["a = 5", "c = 300"]),
        ("Problem 7\na) 5", {}, ["a) 5"]),
        (
            "Q1\na) 1\nb) 2\nThe next\na) 3\nc) 4",
            {"1a": "1", "1b": "2"},
            ["The next", "a) 3", "c) 4"],
        ),
        ("Q1\na)\n2\nb)\n3", {"1a": "2", "1b": "3"}, []),
        ("1a\t5\t300", {"1a": "5 | 300"}, []),
        ("1a\t1b\t1c\n5\t7", {}, ["(under 1a, 1b, 1c) 5 | 7"]),
        ("<p>1a: 10<sup>3</sup>5, k<sub>1</sub>x</p>", {"1a": "10^(3)5, k_1 x"}, []),
    ],
)
def test_nothing_is_guessed(text, answers, strays):
    assert sorted_out(text) == (answers, strays)


def test_parts_with_numbers_are_marked_with_a_remark(read, save):
    batch = read(save("Problem 1\n1) 5\n2) 6\n", "s1001.txt"))
    assert batch.submissions[0].answers == {"1a": "5", "1b": "6"}
    assert [line.label for line in batch.review] == ["1a, 1b"]
