"""Tell who on a new roster is somebody on the old one under another id."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from eigensheet.lms.student_lookup import Directory
from eigensheet.lms.students import Student
from eigensheet.tables import headings
from eigensheet.tables.headings import IdentifierKind


def changed_ids(
    before: Sequence[Student],
    after: Sequence[Student],
    former_ids: Mapping[str, Sequence[str]] | None = None,
) -> dict[str, str]:
    """Return the new id of each student whose other identifiers or former id another row has."""
    rows: dict[object, set[str]] = defaultdict(set)
    for student in after:
        for mark in _marks(student):
            rows[mark].add(student.id)
    shared = Counter(mark for student in before for mark in set(_marks(student)))
    present, found = {each.id: each for each in after}, {}
    held = {each.id for each in before}
    for student in before:
        ids = {id for mark in _marks(student) if shared[mark] == 1 for id in rows.get(mark, ())}
        same = present.get(student.id)
        if same and (same.name == student.name or not _contradict(same, student)):
            continue
        for id in (former_ids or {}).get(student.id, ()):
            if (
                not same
                and id in present
                and id not in held
                and not _contradict(present[id], student)
            ):
                ids.add(id)
        if len(ids := ids - {student.id}) == 1:
            found[student.id] = min(ids)
    claims = Counter(found.values())
    # An id that another student keeps, or leaves behind with their work, is not free to take.
    held -= found.keys()
    return {old: new for old, new in found.items() if claims[new] == 1 and new not in held}


def _marks(student: Student) -> Iterator[tuple[str, ...]]:
    """Yield what only this person should have. An LMS's bare numbers need the name with them."""
    name = headings.plain(student.name)
    for kind, value in student.identifiers.items():
        if kind in (IdentifierKind.EMAIL, IdentifierKind.LOGIN, IdentifierKind.LMS):
            yield kind, value.casefold()
    for value in (student.id, *student.identifiers.values()):
        yield "named", name, value.casefold().lstrip("0")


def _contradict(first: Student, second: Student) -> bool:
    """Tell whether two rows with one id are two people, as all else that both give differs."""
    kinds = [
        k
        for k in first.identifiers.keys() & second.identifiers.keys()
        if first.identifiers[k] != first.id
    ]
    differ = all(first.identifiers[k].casefold() != second.identifiers[k].casefold() for k in kinds)
    return bool(kinds) and differ and first.name != second.name


def namesakes(left: Sequence[Student], joined: Sequence[Student]) -> dict[str, str]:
    """Pair each leaver with the one joiner who has their name. Only a person can confirm it."""
    before, after = Directory(left), Directory(joined)
    pairs = (
        (each.id, after.named(each.name)) for each in left if len(before.named(each.name)) == 1
    )
    return {id: min(found) for id, found in pairs if len(found) == 1}


def id_kind(students: Iterable[Student]) -> str:
    """Return the kind of identifier that most of these students have as their id."""
    kinds = Counter(
        k for each in students for k, value in each.identifiers.items() if value == each.id
    )
    return max(kinds, key=kinds.__getitem__, default="")
