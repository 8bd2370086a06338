"""Settings that can be judged only against the class that was drawn."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from eigensheet.course.assignment.rules import Assignment
from eigensheet.course.issuing.record import IssuedSheet
from eigensheet.errors import SettingError, suggest

SHOWN = 5


def some(names: Collection[str]) -> str:
    """The first few of a list, for a message."""
    rest = f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else ""
    return ", ".join(list(names)[:SHOWN]) + rest


def check_drop(assignment: Assignment, labels: Collection[str]) -> None:
    if unknown := sorted(assignment.marking.drop.difference(labels)):
        cause = f"sheet has a part {unknown[0]}. The labels are {', '.join(labels)}."
        raise SettingError(
            f"{assignment.path}: [marking]: drop: no {cause}", "marking.drop", f"No {cause}"
        )


def unknown_sections(assignment: Assignment) -> Iterator[str]:
    for name in assignment.sections.keys() - assignment.section_of.values():
        yield f"The section '{name}' has dates of its own, but nobody on the roster is in it."


def doubtful_extensions(assignment: Assignment, students: Collection[str]) -> Iterator[str]:
    for id, due in assignment.extensions.items():
        if (usual := assignment.dates_for(id).due) and due < usual:
            yield (
                f"{assignment.path}: [extensions]: the date of '{id}' is before the class's. "
                "An extension never shortens, so they have the class's date."
            )
        if id not in students:
            yield (
                f"{assignment.path}: [extensions]: no student has the id '{id}', so that "
                f"extension is not given. {suggest(id, students)}"
            )


def tight_tolerances(assignment: Assignment, sheets: Iterable[IssuedSheet]) -> Iterator[str]:
    """A note on each problem whose set tolerance could cost an honest student a mark."""
    tasks = [task for each in assignment.problems for task in each]
    if not any(task.tolerance or task.tolerances for task in tasks):
        return
    affected: Counter[int] = Counter()
    needs: dict[int, dict[str, float]] = {}
    for sheet in sheets:
        for place, problem in enumerate(sheet.problems()):
            task = assignment.problems[place][problem.choice]
            tight = {
                part.label: part.rounding
                for part in problem.parts
                if part.rounding and part.rounding > (task.tolerance_for(part.part) or 1.0)
            }
            affected[place] += bool(tight)
            for label, need in tight.items():
                worst = needs.setdefault(place, {})
                worst[label] = max(need, worst.get(label, 0.0))
    for place, worst in sorted(needs.items()):
        listed = ", ".join(f"{label} by {need:.2%}" for label, need in sorted(worst.items()))
        yield (
            f"Problem {place + 1}: on {affected[place]:,} of the sheets the tolerance is tighter "
            f"than honest rounding needs. Three figures a step can move {listed}. "
            "Widen it, or remove it to have it computed."
        )


def unused_names(assignment: Assignment, sheets: Iterable[IssuedSheet]) -> Iterator[str]:
    """A note on each part that the assignment names, and that no sheet asks for."""
    unused = {
        (place, choice): names
        for place, tasks in enumerate(assignment.problems)
        for choice, task in enumerate(tasks)
        if (names := {*(task.parts or ()), *task.weights, *task.tolerances})
    }
    dealt = set()
    for sheet in sheets:
        if not any(unused.values()):
            return
        for place, problem in enumerate(sheet.problems()):
            dealt.add((place, problem.choice))
            task = assignment.problems[place][problem.choice]
            for part in problem.parts:
                unused.get((place, problem.choice), set()).difference_update(
                    (part.part, task.step_of(part.part))
                )
    for (place, choice), names in unused.items():
        if names and (place, choice) in dealt:
            yield f"Problem {place + 1}: no sheet asks for {some(sorted(names))}. Check the name."
