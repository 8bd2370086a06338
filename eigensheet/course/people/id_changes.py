"""Give a student another id, or merge two records of one student.

The record changes in one transaction, which also notes the files that must follow. Each file is
then changed by itself, so whoever opens the course after a crash finishes the work.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec

from eigensheet.course.assignment import editing
from eigensheet.course.assignment.course_file import ROSTER, AssignmentPaths, read_config
from eigensheet.course.issuing import key_table
from eigensheet.course.issuing.built_assignment import as_issued
from eigensheet.course.issuing.documents import Document
from eigensheet.course.issuing.filenames import file_names
from eigensheet.course.issuing.issued_problems import part_keys
from eigensheet.course.issuing.record import EarlierSheet, read_record, write_record
from eigensheet.course.locking import locked
from eigensheet.course.people import practice, rosters
from eigensheet.course.record import store
from eigensheet.course.record.store import CourseRecord, Role
from eigensheet.course.staging import staged
from eigensheet.errors import InputError
from eigensheet.lms.students import Student

_LOCK = ".ids.lock"


class Change(msgspec.Struct):
    ids: dict[str, str]  # new, by old. No new id is also an old one
    keeping: dict[str, list[str]]  # by assignment, the new ids that keep a sheet of their own
    waiting: list[str]  # the roster, and the assignments, that have yet to follow


def begin(
    record: CourseRecord,
    ids: Mapping[str, str],
    keeping: dict[str, list[str]],
    names: Sequence[str],
) -> None:
    """Change the ids in the record. Where the new id has a record too, the two become one."""
    with record.writing(is_shared=True):
        people, former = (
            record.people(afresh=True),
            record.get(store.FORMER_IDS, dict[str, str]) or {},
        )
        for old, new in ids.items():
            if (person := people.students.get(old)) is None:
                continue
            if other := people.students.get(new):
                practice.merge(record, person.key, other.key)
                for each in (person, *people.merged.get(person.key, ())):
                    record.change_person(each, role=Role.MERGED.value, id=other.key)
            else:
                record.change_person(person, id=new)
            former[old] = person.key
        record.put(store.FORMER_IDS, former)
        if ties := record.get(store.TIES, dict[str, Any]):
            for students in ties.get("students", {}).values():
                students.update({sub: ids[id] for sub, id in students.items() if id in ids})
            record.put(store.TIES, ties)
        record.put(
            store.ID_CHANGES, [*waiting(record), Change(dict(ids), keeping, [ROSTER, *names])]
        )


def waiting(record: CourseRecord) -> list[Change]:
    return record.get(store.ID_CHANGES, list[Change]) or []


def finish(record: CourseRecord, folder: Path) -> dict[str, InputError]:
    """Have the files follow. Those that cannot yet are returned by name, with the cause."""
    faults: dict[str, InputError] = {}
    if not waiting(record):
        return faults
    with locked(folder / _LOCK, seconds=120):
        for number, change in enumerate(waiting(record)):
            for name in (name for name in change.waiting if name not in faults):
                try:
                    if name == ROSTER:
                        _in_roster(folder, change.ids)
                    else:
                        _in_assignment(AssignmentPaths.of(folder / name), change)
                except InputError as error:
                    faults[name] = error
                    continue
                with record.writing():
                    (changes := waiting(record))[number].waiting.remove(name)
                    record.put(store.ID_CHANGES, changes)
        with record.writing():
            record.put(store.ID_CHANGES, [each for each in waiting(record) if each.waiting] or None)
    return faults


def renamed(student: Student, id: str) -> Student:
    identifiers = {
        k: id if value == student.id else value for k, value in student.identifiers.items()
    }
    return replace(student, id=id, identifiers=identifiers)


def combined(kept: Student, other: Student) -> Student:
    """Fill in whatever one record of a student lacks from their other."""
    own = {kind: value for kind, value in kept.identifiers.items() if value}
    return replace(
        kept,
        identifiers=renamed(other, kept.id).identifiers | own,
        section=kept.section or other.section,
        extra_time=kept.extra_time or other.extra_time,
    )


def _in_roster(folder: Path, ids: Mapping[str, str]) -> None:
    config = read_config(folder)
    students, changed, left = config.students, {}, []
    for old, new in ((old, new) for old, new in ids.items() if old in students):
        was = students[old]
        if now := students.get(new):
            changed[new] = combined(now, was)
            left.append(old)
        else:
            changed[old] = renamed(was, new)
    if changed:
        rosters.amend(config, [], left, changed)


def _in_assignment(paths: AssignmentPaths, change: Change) -> None:
    if not paths.folder.is_dir():
        raise InputError(f"{paths.folder}: the folder has gone.")
    if paths.file.is_file():
        _in_settings(paths.file, change.ids)
    if paths.is_issued:
        _in_issued(paths, change.ids, change.keeping.get(paths.name, []))


def _in_settings(file: Path, ids: Mapping[str, str]) -> None:
    keys = editing.document_of(file).unwrap()
    named = [
        *map(str, keys.get("students", ())),
        *keys.get("extensions", ()),
        *keys.get("choices", ()),
    ]
    if ids.keys().isdisjoint(named):
        return
    with editing.editing(file, lambda _: None) as document:
        if students := keys.get("students"):
            document["students"] = [*dict.fromkeys(ids.get(str(id), str(id)) for id in students)]
        for name in ("extensions", "choices"):
            for old, value in keys.get(name, {}).items():
                if old in ids:
                    editing.put(document, (name, old), None)
                    if ids[old] not in keys[name]:
                        editing.put(document, (name, ids[old]), value)


def _in_issued(paths: AssignmentPaths, ids: Mapping[str, str], keeping: Sequence[str]) -> None:
    with staged(paths.out, seconds=120) as stage:
        record = read_record(paths.out)
        units = as_issued(paths.out, record).units
        sheets, left = dict(record.students), set(record.left)
        students = {each.id: each for each in record.roster.students}
        for old, new in ((old, new) for old, new in ids.items() if old in sheets):
            both = [sheets.pop(old), *filter(None, [sheets.pop(new, None)])]
            stage.obsolete.update(kind.pdf(each.file) for each in both for kind in Document)
            kept = both[-1] if new in keeping else both[0]
            # A copy of the sheet that gives way is still known for this student's.
            others = [
                earlier
                for each in both
                if each is not kept
                for earlier in (
                    *each.earlier,
                    EarlierSheet(each.code, part_keys(units, each.problems())),
                )
            ]
            sheets[new] = msgspec.structs.replace(
                kept,
                file=file_names([new], {id: each.file for id, each in sheets.items()})[new],
                earlier=(*others, *kept.earlier),
                former_ids=(*{id: 0 for each in both for id in each.former_ids if id != new}, old),
            )
            has_left = old in left and (new in left or new not in students)
            left = left - {old, new} | ({new} if has_left else set())
            if new in students:
                del students[old]
            else:
                students[old] = renamed(students[old], new)
        record = msgspec.structs.replace(
            record,
            students=sheets,
            left=tuple(sorted(left)),
            roster=replace(record.roster, students=tuple(students.values())),
        )
        write_record(record, stage.folder)
        key_table.write_key(record, stage.folder)
