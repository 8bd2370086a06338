from itertools import combinations
from random import Random

import pytest

from eigensheet.course.gradebook.table import best_total


def test_the_scores_dropped_are_those_that_hurt_most():
    chance = Random(1)
    for _ in range(300):
        names = "abcdef"[: chance.randint(1, 6)]
        shares = {name: chance.choice((0, 1, chance.random())) for name in names}
        weights = {name: chance.choice((1, 1, 5, 0.2)) for name in names}
        drop = chance.randint(0, 6)
        best = max(
            sum(weights[name] * shares[name] for name in kept) / sum(map(weights.get, kept))
            for kept in combinations(names, max(1, len(names) - drop))
        )
        assert best_total(shares, weights, drop)[0] == pytest.approx(best)
