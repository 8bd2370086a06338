"""How often the class report points at an honest student, and how often it finds a copier.

    python benchmarks/copying.py [--classes 100] [--students 1000] [PROBLEM ...]

Variants are drawn once. Each class is a fresh sample of them, with fresh answers.
"""

import argparse
from random import Random

import eigensheet
from eigensheet.grader.closeness import matches_key
from eigensheet.grader.marks import Status
from eigensheet.grader.simulation import slip
from eigensheet.grader.statistics.copying import REFERENCE_KEYS, find_resemblances
from eigensheet.grader.statistics.item_analysis import Outcome, work_on
from eigensheet.problems.ranges import to_figures

PROBLEMS = ["whirl-range", "three-rotor", "absorber-design"]


class Pool:
    """Variants of one problem, each with its unanswered work."""

    def __init__(self, number, problem_id, size):
        problem = eigensheet.get_problem(problem_id)
        variants = [problem.draw(seed) for seed in range(size + REFERENCE_KEYS)]
        works = [work_on(number, v, {part: part for part in v.parts}, {}) for v in variants]
        self.issued = list(zip(variants[:size], works[:size], strict=True))
        self.spare_keys = [work.keys for work in works[size:]]


def errors(variant, work, pool, chance):
    """One honest error, as the values that it swaps. All that follows is carried on."""
    kind = chance.choice(["slip", "named", "misread", "misread"])
    if kind == "named" and variant.problem.mistakes:
        return chance.choice(variant.problem.mistakes).swaps(variant.values) or {}
    if kind == "misread":  # the hardest case: these answers are the true key to another sheet
        other, _ = chance.choice(pool.issued)
        name = chance.choice([name for name in variant.givens if variant.is_stated(name)])
        return {name: other.values[name]} if name in other.givens else {}
    factor = chance.choice([0.1, 0.5, 2, 10, chance.uniform(0.6, 0.95), chance.uniform(1.05, 1.6)])
    return slip(variant, chance.choice(list(work.keys)), factor)


def answered(variant, work, values):
    """The work with these answers. The search asks of a mark only whether it is correct."""
    outcomes = []
    for part, value in values.items():
        if part in work.keys and value is not None:
            right = matches_key(variant, part, value, variant.tolerances[part])
            status = Status.CORRECT if right else Status.WRONG
            outcomes.append(Outcome(f"{work.number} {part}", part, status, right, 1, value))
    return work._replace(outcomes=tuple(outcomes))


def worked(variant, work, swaps):
    """The answers that these errors lead to, written down to three figures."""
    working, values = variant.values.swapping(swaps), {}
    for name in work.keys:
        part = variant.parts[name]
        if (number := part.number_in(working)) is not None:
            values[name] = part.unit.to_si(to_figures(part.unit.from_si(number), 3))
    return values


def honest_class(pools, students, chance):
    """Each student's variants and script. A weak student is weak in every problem."""
    sheets = list(zip(*(chance.sample(pool.issued, students) for pool in pools), strict=True))
    scripts = {}
    for student, sheet in enumerate(sheets):
        weakness, script = chance.random(), []
        for (variant, work), pool in zip(sheet, pools, strict=True):
            swaps = {}
            for _ in range(2):
                if chance.random() < 0.8 * weakness:
                    swaps |= errors(variant, work, pool, chance)
            script.append(answered(variant, work, worked(variant, work, swaps)))
        scripts[str(student)] = script
    return sheets, scripts


def measure(pools, students, classes, seed=0):
    """The honest classes in which somebody is flagged, and the copiers caught by problems copied.

    Every class is searched again with one copier of one problem, one of two, and so on.
    """

    def draw_keys(slot, count):
        return pools[slot[0] - 1].spare_keys[:count]

    chance, flagged, caught = Random(seed), 0, [0] * len(pools)
    for _ in range(classes):
        sheets, scripts = honest_class(pools, students, chance)
        flagged += bool(find_resemblances(scripts, draw_keys))
        planted = [(copier, students - 1 - copier) for copier in range(len(pools))]
        for copier, source in planted:
            for at in chance.sample(range(len(pools)), copier + 1):
                copied = worked(*sheets[source][at], {})
                scripts[str(copier)][at] = answered(*sheets[copier][at], copied)
        found = {(r.student_id, r.other_id) for r in find_resemblances(scripts, draw_keys)}
        for copier, source in planted:
            caught[copier] += (str(copier), str(source)) in found
    return flagged, caught


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="*", default=PROBLEMS)
    parser.add_argument("--classes", type=int, default=100)
    parser.add_argument("--students", type=int, nargs="+", default=[30, 200, 1000])
    options = parser.parse_args()
    size = max(3000, 3 * max(options.students))
    pools = [Pool(number, id, size) for number, id in enumerate(options.problems, 1)]
    for students in options.students:
        flagged, caught = measure(pools, students, options.classes)
        print(f"{students} students: somebody flagged in {flagged} of {options.classes} classes")
        for copied, count in enumerate(caught, 1):
            print(f"  copier of {copied} of {len(pools)} problems: {count} found")


if __name__ == "__main__":
    main()
