"""Mark simulated responses and derivations across the bank: python benchmarks/working.py"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

import eigensheet

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import derivation_writers
import response_writers


def drawn(id: str, parts: tuple[str, ...], seed: int) -> eigensheet.Variant:
    problem = eigensheet.get_problem(id).with_parts(*parts)
    return problem.draw(f"working/{seed}", units="US" if seed % 4 == 3 else "SI")


def responses(count: int, first: int, is_verbose: bool) -> Counter[str]:
    cases = [(id, part) for id, parts in response_writers.PARTS.items() for part in parts]
    tally: Counter[str] = Counter()
    seed = first
    while tally["faulty"] < count:
        seed += 1
        chance = Random(seed)
        id, part = chance.choice(cases)
        variant = drawn(id, (part,), seed)
        faults = response_writers.faults_for(variant, part)
        for fault in [None] * (tally["right"] < count) + chance.sample(faults, min(1, len(faults))):
            terms = response_writers.waves(variant, part, fault)
            typed = response_writers.written(variant, terms, chance)
            start = time.process_time()
            mark = variant.grade({part: typed}).parts[part]
            tally["microseconds"] += round(1e6 * (time.process_time() - start))
            kind = "faulty" if fault else "right"
            tally[kind] += 1
            tally[f"{kind} and accepted"] += bool(mark.score)
            tally["named"] += bool(fault) and mark.mistake == fault
            if is_verbose and (mark.mistake != fault or bool(mark.score) == bool(fault)):
                print(id, seed, fault, mark.status, mark.mistake, typed, variant.answers[part])
    return tally


def derivations(count: int, first: int, is_verbose: bool) -> Counter[str]:
    ids = derivation_writers.BY_ENERGY + derivation_writers.TO_A_RESULT
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        variant = drawn(ids[seed % len(ids)], ("derivation",), seed)
        for has_slip in (False, True):
            lines, slip, milestones = derivation_writers.derivation(variant, Random(seed), has_slip)
            start = time.process_time()
            mark = variant.grade({"derivation": "\n".join(lines)}).parts["derivation"]
            tally["microseconds"] += round(1e6 * (time.process_time() - start))
            false = [place for place, status in enumerate(mark.lines) if status == "false"]
            checks = {"no line false": not false, "full marks": mark.score == 1}
            if has_slip:
                checks = {
                    "slip found first": false[:1] == [slip],
                    "no other line false": set(false) <= {slip},
                    "one milestone lost": round((1 - mark.score) * milestones, 6) == 1,
                }
                checks["all three"] = all(checks.values())
            tally["with a slip" if has_slip else "true"] += 1
            tally.update(name for name, is_met in checks.items() if is_met)
            if is_verbose and not all(checks.values()):
                print(variant.problem.id, seed, slip, mark.score, mark.feedback)
                print(*(f"  {a:8}{b}" for a, b in zip(mark.lines, lines, strict=False)), sep="\n")
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--responses", type=int, default=5000, help="right ones, and as many faulty"
    )
    parser.add_argument("--derivations", type=int, default=3000, help="true ones, and as many not")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--verbose", action="store_true", help="print each one that is missed")
    options = parser.parse_args()
    for name, run in (("responses", responses), ("derivations", derivations)):
        found = run(getattr(options, name), options.first, options.verbose)
        print(f"{name.capitalize()}:", ", ".join(f"{what} {n:,}" for what, n in found.items()))
