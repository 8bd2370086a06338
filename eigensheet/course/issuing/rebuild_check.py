"""What a rebuild would change on sheets that may already be in students' hands."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from eigensheet.course.assignment.problem_entries import Task
from eigensheet.course.hashing import digest
from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.record import IssuedProblem
from eigensheet.course.issuing.setting_checks import some
from eigensheet.errors import InputError
from eigensheet.figures import Figure
from eigensheet.lms.students import Roster, Student
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise

_HEADING = {
    "title": "the title",
    "course": "the course",
    "due": "the due date",
    "instructions": "the instructions",
    "paper": "the paper size",
    "is_exam": "the layout",
    "formulas": "the formula sheet",
    "require_units": "the rule on units",
    "follow_through": "the rule on follow-through",
}


class WouldChange(InputError):
    """A build would replace sheets that were issued, and has not been allowed to.

    `changes` says what would differ and for whom. It `voids` them if a problem that stays on
    them would have other numbers.
    """

    def __init__(self, message: str, changes: Sequence[str], voids: bool = True) -> None:
        super().__init__(message)
        self.changes, self.voids = changes, voids


def sheet_changes(old: BuiltAssignment, new: BuiltAssignment) -> dict[str, list[str]]:
    """What differs, for each student whose sheet does. A corrected key alone is no difference."""
    then, now = old.assignment, new.assignment
    common = []
    if then.url != now.url:
        common.append("the personal link")
    if then.units != now.units:
        common.append("the units")
    if len(then.problems) != len(now.problems):
        common.append("the number of problems")
    edited = old.record.problem_files != new.record.problem_files
    changes = {}
    for id in old.names.keys() & new.names.keys():
        before, after = vars(then.heading_for(id)), vars(now.heading_for(id))
        found = [words for key, words in _HEADING.items() if before[key] != after[key]]
        found += [*common, *(["the name"] if old.names[id] != new.names[id] else [])]
        if edited or old.record.students[id].encoded != new.record.students[id].encoded:
            found += _problem_changes(old, new, id)
        if found:
            changes[id] = found
    return dict(sorted(changes.items()))


def _problem_changes(old: BuiltAssignment, new: BuiltAssignment, id: str) -> Iterator[str]:
    pairs = zip(
        old.record.students[id].problems(), new.record.students[id].problems(), strict=False
    )
    for place, (was, now) in enumerate(pairs):
        old_task = old.assignment.problems[place][was.choice]
        new_task = new.assignment.problems[place][now.choice]
        name = f"problem {place + 1}"
        if was.id != now.id:
            yield f"{name} ({was.id} to {now.id})"
        elif was.givens != now.givens:
            yield f"the givens of {name}"
        elif [(p.part, p.unit) for p in was.parts] != [(p.part, p.unit) for p in now.parts]:
            yield f"the parts of {name}"
        else:
            parts = list(zip(was.parts, now.parts, strict=True))
            if any(a.points != b.points for a, b in parts):
                yield f"the points of {name}"
            if any(
                a.tolerance != b.tolerance
                and old_task.tolerance_for(a.part) != new_task.tolerance_for(b.part)
                for a, b in parts
            ):
                yield f"the tolerance of {name}"
            copies = (_copy(old, old_task), _copy(new, new_task))
            units = new.assignment.units
            if copies[0] != copies[1] and (
                _wording(old_task, was, units) != _wording(new_task, now, units)
            ):
                yield f"the wording or figure of {name}"


def _copy(built: BuiltAssignment, task: Task) -> str | None:
    return built.record.problem_files.get(task.file or "")


def _wording(task: Task, issued: IssuedProblem, units: str) -> list[str]:
    asks = tuple(Ask(part.label, part.part, part.points, None) for part in issued.parts)
    exercise = Exercise(1, task.problem.with_givens(units=units, **issued.givens), asks)
    passages = [content.statement(exercise)]
    for question in content.questions(exercise):
        passages += [question.prompt, *question.options.values()]
    words = [task.problem.title]
    for prose in passages:
        slots = (slot.svg() if isinstance(slot, Figure) else str(slot) for slot in prose.slots)
        words += [prose.markdown, *slots]
    return words


def is_redrawn(old: BuiltAssignment, new: BuiltAssignment, id: str) -> bool:
    """Tell whether a problem stays on this student's sheet, but with other numbers."""
    if old.sheet_codes[id] == new.sheet_codes[id]:
        return False
    before, after = (
        {(each.id, digest(built.assignment.units, each.givens)) for each in problems}
        for built in (old, new)
        for problems in [built.record.students[id].problems()]
    )
    return bool({name for name, _ in before - after} & {name for name, _ in after - before})


def refusal(
    old: BuiltAssignment, new: BuiltAssignment, changes: Mapping[str, list[str]]
) -> InputError:
    whose = defaultdict(list)
    for id, found in changes.items():
        for what in found:
            whose[what].append(id)
    lines = [f"{new.folder}: this would change {len(changes):,} of the sheets already issued."]
    listed = [f"{what}: {some(ids)}" for what, ids in whose.items()]
    lines += [f"  {each}" for each in listed]
    if voids := any(is_redrawn(old, new, id) for id in changes):
        lines.append("Their questions would differ, so copies handed out could not be marked.")
        if old.assignment.seed != new.assignment.seed:
            seed = json.dumps(old.assignment.seed, ensure_ascii=False)
            lines.append(f"To keep the numbers, set seed = {seed}.")
    elif any(old.sheet_codes[id] != new.sheet_codes[id] for id in changes):
        lines.append("The problems that stay would keep their numbers, answers and marks.")
    else:
        lines.append("The numbers would stay the same, so copies handed out could still be marked.")
    lines.append("Nothing was written. Add --reissue to replace them, or choose another --out.")
    return WouldChange("\n".join(lines), listed, voids)


def renamed(issued: Roster, roster: Roster) -> dict[str, str]:
    """The new id of each student who seems to have left and joined again, by their old id."""
    old_ids, new_ids = ({each.id for each in r.students} for r in (issued, roster))
    joined = {
        mark: each.id for each in roster.students if each.id not in old_ids for mark in _marks(each)
    }
    return {
        each.id: joined[mark]
        for each in issued.students
        if each.id not in new_ids
        for mark in _marks(each)
        if mark in joined
    }


def _marks(student: Student) -> Iterator[tuple[str, ...]]:
    """What tells that two entries are one person: a name together with any identifier."""
    for identifier in (student.id, *student.identifiers.values()):
        yield student.name.casefold(), identifier.casefold().lstrip("0")
