"""Deal each student their problems: kept where they were issued, and otherwise drawn."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, islice, product
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from eigensheet.course.assignment.problem_entries import Task, alternatives
from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.assignment.settings import parse_toml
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
    retired: dict[str, IssuedProblem]

    def problems(self) -> list[IssuedProblem]:
        return list(decode_problems(self.encoded))


class _Dealt(NamedTuple):
    """A problem that a student has had, and how it was set."""

    name: str  # from `_names`
    problem: IssuedProblem
    task: Task | None  # None if it has been off the sheet since


@dataclass(frozen=True)
class Dealer:
    assignment: Assignment
    earlier: Assignment | None
    keeps_numbers: bool = False  # even where the ranges in a problem's own file have changed

    def __call__(self, student: tuple[str, bytes, dict[str, IssuedProblem]]) -> Hand:
        """Return the hand of a student, from their id, their problems, and those taken off."""
        id, encoded, retired = student
        had = [_Dealt(name, problem, None) for name, problem in retired.items()]
        if self.earlier:
            tasks, names = self.earlier.problems, self._earlier_names
            for place, each in reversed([*enumerate(decode_problems(encoded))]):
                had.insert(0, _Dealt(names[place][each.choice], each, tasks[place][each.choice]))
        places = range(len(self.assignment.problems))
        kept: dict[int, IssuedProblem] = {}
        # A problem that is set twice takes its own numbers first, and then any that are free.
        for is_exact in (True, False) if had else ():
            for place in places:
                if place not in kept and (problem := self._kept(id, place, had, is_exact)):
                    kept[place] = problem
        drawn = [place for place in places if place not in kept]
        for place in drawn:
            own = set(map(_key, kept.values()))
            draws = islice(self.draws(id, place), TRIES_AGAINST_TWINS)
            first = next(draws)
            fresh = (each for each in chain([first], draws) if _key(each) not in own)
            kept[place] = next(fresh, first)
        left = {each.name: each.problem for each in reversed(had)}
        return _hand([kept[place] for place in places], drawn, left)

    @cached_property
    def _present_names(self) -> list[list[str]]:
        return _names(self.assignment)

    @cached_property
    def _earlier_names(self) -> list[list[str]]:
        return _names(self.earlier) if self.earlier else []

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
        choice = self._chosen(id, place)
        if choice is None:
            choice = pick(len(tasks), self.assignment.seed, id, place)
        return choice, tasks[choice]

    def _chosen(self, id: str, place: int) -> int | None:
        return None if place else self.assignment.choices.get(id)

    def _kept(self, id: str, place: int, had: list[_Dealt], is_exact: bool) -> IssuedProblem | None:
        """Take from `had` the givens that still fit this place, with today's key."""
        now, chosen = self.assignment, self._chosen(id, place)
        for old, (choice, task) in product(had, enumerate(now.problems[place])):
            new, name = task.problem, self._present_names[place][choice]
            if is_exact:
                fits = name == old.name
            else:
                fits = name.partition(" ")[0] == old.name.partition(" ")[0]
            # The ranges of a problem that has been off the sheet are known only as written.
            as_written = name.split()[1] == old.name.split()[1]
            if old.task and not (self.keeps_numbers and as_written):
                fits &= (new.givens, new.fixed) == (old.task.problem.givens, old.task.problem.fixed)
            else:
                fits &= as_written
            if fits and chosen in (None, choice):
                with suppress(GivenError):
                    variant = new.with_givens(units=now.units, **old.problem.givens)
                    found = issued_problems.issue(
                        task, choice, place + 1, variant, old.problem.parts
                    )
                    had.remove(old)
                    # Answers that have been given keep the rule that they were given under.
                    is_checked = found.checks_symbols and old.problem.checks_symbols
                    return replace(found, checks_symbols=is_checked)
        return None


def _names(assignment: Assignment) -> list[list[str]]:
    """Name each task by three words: its problem and seed, its ranges, and its occurrence."""
    counts, names = Counter[str](), []
    tables = parse_toml(assignment.text).get("problem", [])
    for tasks, table in zip(assignment.problems, tables, strict=True):
        counts.update({task.problem.id for task in tasks})
        names.append(
            [
                f"{digest(task.problem.id, assignment.seed, assignment.units)} "
                f"{digest(keys.get('givens'))} {task.occurrence or counts[task.problem.id]}"
                for task, keys in zip(tasks, alternatives(table), strict=True)
            ]
        )
    return names


def moved_labels(before: Assignment, after: Assignment) -> dict[str, str]:
    """Return the label that each part would have after an edit, as a sample student finds it."""
    first = Dealer(before, None)(("sample", b"[]", {}))
    second = Dealer(after, before)(("sample", first.encoded, {}))
    return issued_problems.relabelling(
        issued_problems.part_keys(before.units, first.problems()),
        issued_problems.part_keys(after.units, second.problems()),
    )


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
    standing = (id for id in order if id in issued and not revise)
    hands = {id: _hand(issued[id].problems(), (), issued[id].retired) for id in standing}
    waiting = [
        (id, bytes(issued[id].encoded), issued[id].retired) if id in issued else (id, b"[]", {})
        for id in order
        if id not in hands
    ]
    seconds = SECONDS_A_DRAW * len(dealer.assignment.problems)
    dealt = parallel_map(dealer, waiting, seconds_each=seconds, jobs=jobs, progress=progress)
    hands.update(zip((id for id, *_ in waiting), dealt, strict=True))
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
                    hands[id] = _hand(problems, hand.drawn, hand.retired)
                    break
            else:
                exhausted.add(problem)
        counts[givens] += 1
    # A question in words alone is meant to be the same for all.
    in_words = {e.problem.id for e in dealer.assignment.problems[place] if not e.problem.givens}
    for problem in sorted(exhausted - in_words):
        yield (
            f"Problem {place + 1}: some students share their givens, as the ranges of {problem} "
            f"allow only {len(taken[problem]):,} for {taken[problem].total():,} students."
        )


def _key(problem: IssuedProblem) -> tuple[str, str]:
    return problem.id, digest(problem.givens)


def _hand(
    problems: Sequence[IssuedProblem], drawn: Sequence[int], retired: dict[str, IssuedProblem]
) -> Hand:
    return Hand(msgspec.json.encode(problems), tuple(map(_key, problems)), tuple(drawn), retired)
