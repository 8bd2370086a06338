"""How well a slip is found: python benchmarks/tutor.py [--draws N]

One step on the way to a problem's part is made 15% to 150% too large or too small. A simulated
student carries that on, rounding to three figures, and answers the tutor from the same working.
Their other boxes are empty, so that every step has to be asked for.
"""

import argparse
import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from statistics import median

import eigensheet
from eigensheet import Variant
from eigensheet.grader.simulation import HandWorking
from eigensheet.problems.graph import NO_SOLUTION
from eigensheet.problems.tolerance import numbers_in
from eigensheet.tutor.slips import Question, Search
from eigensheet.units import format_quantity


@dataclass(frozen=True)
class Trial:
    problem: str
    is_labelled: bool
    is_found: bool
    questions: int


def trial(variant: Variant, chance: Random) -> Trial | None:
    """None if this slip leaves the answer right, or leaves none."""
    steps, graph = variant.problem.steps, variant.values.graph
    part = variant.parts[chance.choice(list(variant.tolerances))]
    route = sorted({part.step, *graph.upstream[part.step]}.intersection(steps))
    route = [n for n in route if any(numbers_in(variant.values[n])) and not variant.is_stated(n)]
    if not route:
        return None
    planted = chance.choice(route)
    factor = math.exp(chance.choice([-1, 1]) * chance.uniform(math.log(1.15), math.log(2.5)))
    true = variant.values[planted]
    if isinstance(true, tuple):
        place = chance.randrange(len(true))
        slipped = tuple(x * factor if i == place else x for i, x in enumerate(true))
    else:
        slipped = true * factor
    working = HandWorking(variant, chance, {planted: slipped})
    try:
        marks = variant.grade({part.name: format_quantity(part.of(working), part.unit, 3)}).parts
    except (*NO_SOLUTION, TypeError):
        return None
    if not Search.applies(variant, part.name, marks[part.name]):
        return None
    search, replies = Search(variant, part.name, marks), {}
    while isinstance(outcome := search.next(replies), Question):
        theirs = numbers_in(working[outcome.step])
        replies[outcome.step] = "; ".join(format_quantity(x, outcome.unit, 3) for x in theirs)
    is_labelled = planted == part.step or bool(steps[planted].label)
    return Trial(variant.problem.id, is_labelled, outcome.step == planted, len(replies))


def trials(draws: int) -> Iterator[Trial]:
    chance = Random(0)
    for problem in eigensheet.list_problems():
        for seed in range(draws):
            variant = problem.draw(seed, units=("SI", "US")[seed % 2])
            found = (trial(variant, chance) for _ in range(20 if variant.tolerances else 0))
            if first := next(filter(None, found), None):
                yield first


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=30)
    done = list(trials(parser.parse_args().draws))
    counts = [each.questions for each in done]
    print(f"{len(done):,} slips in {len({each.problem for each in done})} problems")
    print(f"Found exactly: {sum(each.is_found for each in done) / len(done):.1%}")
    print(
        f"Planted in a step with no label: {sum(not e.is_labelled for e in done) / len(done):.1%}"
    )
    print(f"Questions: median {median(counts):g}, most {max(counts)}")
    for id in dict.fromkeys(each.problem for each in done):
        found = [each.is_found for each in done if each.problem == id]
        if sum(found) < 0.8 * len(found):
            print(f"  {id}: {sum(found)} of {len(found)}")


if __name__ == "__main__":
    main()
