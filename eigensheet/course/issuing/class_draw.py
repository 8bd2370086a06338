"""Deal each student their problems: kept where they were issued, and otherwise drawn."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import NamedTuple

import msgspec

from eigensheet.course.assignment.assignment_file import Assignment
from eigensheet.course.assignment.problem_entries import Task
from eigensheet.course.hashing import digest
from eigensheet.course.issuing import issued_problems
from eigensheet.course.issuing.record import IssuedProblem, IssuedSheet, decode_problems
from eigensheet.course.workers import Progress, parallel_map
from eigensheet.errors import GivenError, InputError
from eigensheet.problems.seeded_random import pick

SECONDS_A_DRAW = 0.004
TRIES_AGAINST_TWINS = 10  # for a problem that is set twice, to differ from itself
# With one variant of n still free, 10 n draws miss it once in 20,000 times.
TRIES_FOR_EACH_TAKEN, LEAST_TRIES = 10, 50


class Hand(NamedTuple):
    """One student's problems, packed small."""

    encoded: bytes
    keys: tuple[tuple[str, str], ...]  # each problem's id, and a digest of its givens
    drawn: tuple[int, ...]  # the places that were not kept from an earlier build

    def problems(self) -> list[IssuedProblem]:
        return list(decode_problems(self.encoded))


@dataclass(frozen=True)
class Dealer:
    assignment: Assignment
    earlier: Assignment | None

    def __call__(self, student: tuple[str, bytes]) -> Hand:
        """The hand of a student, from their id and the problems that they were issued."""
        id, issued = student[0], decode_problems(student[1])
        problems: list[IssuedProblem] = []
        drawn = []
        for place in range(len(self.assignment.problems)):
            problem = self._kept(id, place, issued[place]) if place < len(issued) else None
            if problem is None:
                own = set(map(_key, problems))
                draws = islice(self.draws(id, place), TRIES_AGAINST_TWINS)
                first = next(draws)
                fresh = (each for each in chain([first], draws) if _key(each) not in own)
                problem = next(fresh, first)
                drawn.append(place)
            problems.append(problem)
        return _hand(problems, drawn)

    def draws(self, id: str, place: int) -> Iterator[IssuedProblem]:
        """This student's draws for this place, in the order in which they are tried."""
        assignment = self.assignment
        choice, task = self._task(id, place)
        for attempt in count():
            seed = digest(assignment.seed, id, place, attempt)
            try:
                variant = task.problem.draw(seed, units=assignment.units)
                problem = issued_problems.issue(task, choice, place + 1, variant)
            except InputError as error:
                raise InputError(f"{assignment.path}: problem {place + 1}: {error}") from None
            yield problem

    def _task(self, id: str, place: int) -> tuple[int, Task]:
        tasks = self.assignment.problems[place]
        choice = pick(len(tasks), self.assignment.seed, id, place)
        return choice, tasks[choice]

    def _kept(self, id: str, place: int, issued: IssuedProblem) -> IssuedProblem | None:
        """The issued givens with today's key, unless they would now be drawn otherwise."""
        now, then = self.assignment, self.earlier
        if then is None or (now.seed, now.units) != (then.seed, then.units):
            return None
        choice, task = self._task(id, place)
        new, old = task.problem, then.problems[place][issued.choice].problem
        if (new.id, new.givens, new.fixed) == (old.id, old.givens, old.fixed):
            with suppress(GivenError):
                variant = new.with_givens(units=now.units, **issued.givens)
                return issued_problems.issue(task, choice, place + 1, variant, issued.parts)
        return None


def deal(
    dealer: Dealer,
    ids: Sequence[str],
    issued: Mapping[str, IssuedSheet],
    *,
    revise: bool,
    jobs: int | None,
    progress: Progress | None,
) -> tuple[dict[str, Hand], list[str]]:
    """Everybody's hand, and notes. Without `revise`, issued sheets are taken as they stand."""
    # Where two draws collide the later gives way, so this order must not be the roster's.
    order = sorted(ids, key=lambda id: (id not in issued, id))
    hands = {id: _hand(issued[id].problems(), ()) for id in order if id in issued and not revise}
    waiting = [
        (id, bytes(issued[id].encoded) if id in issued else b"[]")
        for id in order
        if id not in hands
    ]
    seconds = SECONDS_A_DRAW * len(dealer.assignment.problems)
    dealt = parallel_map(dealer, waiting, seconds_each=seconds, jobs=jobs, progress=progress)
    hands.update(zip((id for id, _ in waiting), dealt, strict=True))
    notes = [
        note
        for place in range(len(dealer.assignment.problems))
        for note in _separate(dealer, hands, place)
    ]
    return hands, notes


def _separate(dealer: Dealer, hands: dict[str, Hand], place: int) -> Iterator[str]:
    """Draw again for whoever has another's givens here. Yields a note where none are left."""
    taken: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for hand in hands.values():
        if place not in hand.drawn:
            problem, givens = hand.keys[place]
            taken[problem][givens] += 1
    exhausted = {problem for problem, counts in taken.items() if counts.total() > len(counts)}
    for id, hand in hands.items():
        if place not in hand.drawn:
            continue
        problem, givens = hand.keys[place]
        counts = taken[problem]
        if givens in counts and problem not in exhausted:
            tries = LEAST_TRIES + TRIES_FOR_EACH_TAKEN * len(counts)
            for other in islice(dealer.draws(id, place), 1, tries):
                if (key := _key(other))[1] not in counts and key not in hand.keys:
                    problems = hand.problems()
                    problems[place], givens = other, key[1]
                    hands[id] = _hand(problems, hand.drawn)
                    break
            else:
                exhausted.add(problem)
        counts[givens] += 1
    for problem in sorted(exhausted):
        yield (
            f"Problem {place + 1}: some students share their givens, as the ranges of {problem} "
            f"allow only {len(taken[problem]):,} for {taken[problem].total():,} students."
        )


def _key(problem: IssuedProblem) -> tuple[str, str]:
    return problem.id, digest(problem.givens)


def _hand(problems: Sequence[IssuedProblem], drawn: Sequence[int]) -> Hand:
    return Hand(msgspec.json.encode(problems), tuple(map(_key, problems)), tuple(drawn))
