"""A seed keeps its givens in every release. Run this file to pin the draws of a new problem."""

import json
from pathlib import Path

import pytest

import eigensheet

FILE = Path(__file__).parents[2] / "data" / "pinned-draws.json"
PINNED = json.loads(FILE.read_text(encoding="utf-8"))
DRAWS = [("SI", 1), ("SI", 7), ("SI", 2027), ("SI", "text"), ("US", 1), ("US", 7)]


def drawn(id):
    problem = eigensheet.get_problem(id)
    givens = {f"{id} {u} {seed}": problem.draw(seed, units=u).givens for u, seed in DRAWS}
    return json.loads(json.dumps(givens))


def same(ours, pinned):
    if isinstance(pinned, list):
        return all(same(*pair) for pair in zip(ours, pinned, strict=True))
    # A derived given, such as a second moment, may differ in its last bit between systems.
    return ours == (pytest.approx(pinned, rel=1e-12, abs=0) if type(pinned) is float else pinned)


@pytest.mark.parametrize("id", [problem.id for problem in eigensheet.list_problems()])
def test_a_seed_keeps_its_givens(id):
    for draw, givens in drawn(id).items():
        for name, value in PINNED[draw].items():
            assert same(givens[name], value), (draw, name)


def test_no_problem_has_left_the_bank():
    assert {draw.split()[0] for draw in PINNED} == {p.id for p in eigensheet.list_problems()}


if __name__ == "__main__":
    draws = {}
    for problem in eigensheet.list_problems():
        draws |= drawn(problem.id)
    lines = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted((draws | PINNED).items()))
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
