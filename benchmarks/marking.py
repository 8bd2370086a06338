"""Mark simulated students across the bank: python benchmarks/marking.py [PROBLEM ...]"""

import math
from collections import Counter
from random import Random

import click

import eigensheet
from eigensheet.grader.mistakes import Examiner
from eigensheet.grader.simulation import by_hand, scaled, slip, typed_key
from eigensheet.problems.graph import Role
from eigensheet.units import format_quantity

ROWS = {
    "honest": "Round honestly and are correct in every part",
    "slip": "Make one slip, carry it on, and lose only that part",
    "unlisted": "Lose another part as well, and are not listed for review",
    "listed": "Make one such slip, and have a later part listed for review",
    "second": "Make a second slip, of 6% to 10%, and are given follow-through for it",
    "silent": "The same, and are not listed for review",
    "own": "A problem's own planted mistakes that are named",
    "general": "Planted general mistakes that are named",
    "misnamed": "Planted mistakes that are given another name",
    "random": "Random wrong answers that are given a name",
    "copied": "Marks that a neighbour's answers earn, follow-through included",
}
UNWANTED = {"unlisted", "listed", "second", "silent", "misnamed", "random"}


def trials(variant, neighbour, chance):
    """(row, outcome, detail) for each simulated student of one variant."""
    marks = variant.grade(by_hand(variant, chance)).parts
    yield "honest", all(mark.status == "correct" for mark in marks.values()), ""
    copied = {name: text for name, text in typed_key(neighbour).items() if name in variant.parts}
    for mark in variant.grade(copied).parts.values():
        yield "copied", mark.score > 0, ""
    numeric = [name for name in variant.tolerances if variant.answers[name]]
    if not numeric:
        return
    name = chance.choice(numeric)
    yield from slipped(variant, name, chance)
    yield from own_mistakes(variant, chance)
    yield from general_mistake(variant, name, chance)
    wrong = variant.answers[name] * math.exp(chance.uniform(-math.log(5), math.log(5)))
    mark = alone(variant, name, wrong)
    if mark.status == "wrong":
        yield "random", mark.mistake is not None, ""


def alone(variant, name, value):
    return variant.grade({name: format_quantity(value, variant.parts[name].unit, 3)}).parts[name]


def slipped(variant, name, chance):
    typed = by_hand(
        variant, chance, slip(variant, name, chance.uniform(1.1, 1.5) ** chance.choice([1, -1]))
    )
    marks = variant.grade(typed).parts
    # A slip may lead to a root of a negative number, or to a negative mass: nobody carries that on.
    possible = len(typed) == len(marks) and all(
        part.role is not Role.NUMBER
        or part.signed
        or part.kind.span(0.0)
        or marks[other].value >= 0
        for other, part in variant.parts.items()
    )
    if possible:
        lost = [other for other, mark in marks.items() if other != name and not mark.score]
        yield "slip", not lost, f"{name} -> {lost}"
        yield "unlisted", any(not marks[other].doubt for other in lost), f"{name} -> {lost}"
        yield "listed", any(marks[other].doubt for other in marks if other != name), name
        # An estimate's own tolerance may be wider than the second slip.
        exact = [n for n in variant.tolerances if not variant.parts[n].kind.least]
        following = [n for n in exact if marks[n].status == "follow-through"]
        if following:
            other = chance.choice(following)
            factor = chance.uniform(1.06, 1.1) ** chance.choice([1, -1])
            again = scaled(variant, other, marks[other].value, factor)
            mark = variant.grade(typed | {other: again}).parts[other]
            yield "second", mark.status == "follow-through", other
            yield "silent", mark.status == "follow-through" and not mark.doubt, other


def own_mistakes(variant, chance):
    """Named if any part that the student gets wrong is given the mistake's name."""
    for mistake in variant.problem.mistakes:
        if swaps := mistake.swaps(variant.values):
            marks = variant.grade(by_hand(variant, chance, swaps)).parts.values()
            names = [mark.mistake for mark in marks if mark.mistake]
            yield "own", mistake.rule.name in names, mistake.rule.name
            yield (
                "misnamed",
                bool(set(names) - {mistake.rule.name}),
                f"{mistake.rule.name}: {names}",
            )


def general_mistake(variant, name, chance):
    own = {mistake.rule.name for mistake in variant.problem.mistakes}
    key, kinds = variant.answers[name], {}
    near = key * 10.0 ** chance.choice([-6, -3, -2, -1, 1, 2, 3, 6])
    for diagnosis, value in Examiner(variant).outcomes(variant.parts[name], near):
        if diagnosis.name not in own:
            kinds.setdefault(diagnosis.name, []).append(value)
    kind = chance.choice(sorted(kinds))
    mark = alone(variant, name, chance.choice(kinds[kind]))
    if mark.status == "wrong":
        yield "general", mark.mistake == kind, f"{kind} in {name}"
        yield "misnamed", mark.mistake not in (None, kind), f"{kind}: {mark.mistake}"


@click.command()
@click.argument("ids", nargs=-1)
@click.option("--draws", default=200, help="Variants of each problem.")
@click.option("--misses", is_flag=True, help="List what went wrong, by problem.")
def main(ids, draws, misses):
    hits, counts, missed = Counter(), Counter(), Counter()
    for problem in [*map(eigensheet.get_problem, ids)] or eigensheet.list_problems():
        neighbour, chance = problem.draw("neighbour"), Random(problem.id)
        for seed in range(draws):
            variant = problem.draw(seed)
            for row, outcome, detail in trials(variant, neighbour, chance):
                counts[row] += 1
                hits[row] += outcome
                if row != "copied" and outcome == (row in UNWANTED):
                    missed[problem.id, row, detail] += 1
            neighbour = variant
    for row, title in ROWS.items():
        if counts[row]:
            print(f"| {title} | {hits[row]:,} of {counts[row]:,} | {hits[row] / counts[row]:.2%} |")
    if misses:
        for (problem, row, detail), count in missed.most_common(60):
            print(count, problem, row, detail)


if __name__ == "__main__":
    main()
