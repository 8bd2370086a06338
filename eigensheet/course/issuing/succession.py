"""What a student's sheet remembers of the ones before it, so that old copies are still marked."""

from collections.abc import Mapping

from msgspec.structs import replace

from eigensheet.course.issuing.built_assignment import BuiltAssignment
from eigensheet.course.issuing.issued_problems import part_keys
from eigensheet.course.issuing.record import EarlierSheet, IssuedSheet


def succeeding(
    old: BuiltAssignment, id: str, new: IssuedSheet, units: str, overridden: Mapping[str, str]
) -> IssuedSheet:
    """Return the new sheet with the old one's past. One that asks the same has the same code."""
    before = old.record.students[id]
    code, earlier = before.code, before.earlier
    if before.encoded != new.encoded:
        sheets = (*earlier, EarlierSheet(before.code, old.part_keys(id)))
        keys = part_keys(units, new.problems())
        code = next((each.code for each in reversed(sheets) if each.keys == keys), new.code)
        earlier = tuple(each for each in sheets if each.code != code)
    return replace(
        new,
        code=code,
        earlier=earlier,
        former_ids=before.former_ids,
        overridden=dict(overridden) or before.overridden,
    )
