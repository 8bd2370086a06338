"""Change the course around its assignments: their order, which are removed, and its title."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from eigensheet.course.assignment import editing
from eigensheet.course.assignment.course_file import COURSE_FILE, CourseConfig, parse_config
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.errors import InputError


class Category(NamedTuple):
    """One row of the gradebook's form. With no name, the category is removed."""

    was: str
    name: str
    weight: float
    drop_lowest: int


def move(config: CourseConfig, name: str, before: str) -> None:
    """Put one assignment just before another, or with no other put it last."""
    names = [each.name for each in config.assignments(with_removed=True) if each.name != name]
    names.insert(names.index(before) if before in names else len(names), name)
    editing.change_config(config, {("order",): names})


def check_no_resit(name: str, assignments: Iterable[CourseAssignment], verb: str) -> None:
    """Refuse to hide or remove an assignment while one of these is a resit of it."""
    if resit := next((each for each in assignments if each.settings.resit_of == name), None):
        raise InputError(
            f"Nothing was changed. The scores of {resit.settings.title} count only in this "
            "assignment's column, so students would be sitting it for nothing. "
            f"{verb} its resit first."
        )


def set_removed(config: CourseConfig, name: str, is_removed: bool) -> None:
    """Take an assignment out of the course or bring it back. Its folder and its work stay."""
    file = config.folder / COURSE_FILE
    with editing.editing(file, lambda text: parse_config(text, file)) as document:
        others = [each for each in document.unwrap().get("removed", []) if each != name]
        editing.put(document, ("removed",), [*others, *[name] * is_removed] or None)


def change_settings(
    config: CourseConfig, changes: Mapping[tuple[str, ...], Any], version: str
) -> None:
    """Change course.toml. Sheets that print the course's title take a new one."""
    editing.change_config(config, changes, version)
    if (title := changes.get(("title",), config.title)) != config.title:
        for paths in config.assignments(with_removed=True):
            with suppress(InputError):  # its own page says what is wrong with it
                if editing.document_of(paths.file).get("course") == config.title:
                    editing.change_assignment(paths, {("course",): title})


def change_gradebook(
    config: CourseConfig,
    changes: Mapping[tuple[str, ...], Any],
    categories: Sequence[Category],
    filed: Mapping[str, str],
    version: str,
) -> None:
    """Save the weights and categories. `filed` has assignments' categories, by their `was`."""
    kept = [each for each in categories if each.name]
    if len({each.name.casefold() for each in kept}) < len(kept):
        raise InputError("Two categories have the same name. Rename one of them.")
    if categories:
        tables = {
            each.name: {"weight": each.weight, "drop_lowest": each.drop_lowest} for each in kept
        }
        changes = {**changes, ("gradebook", "categories"): tables or None}
        changes |= {("gradebook", "drop_lowest"): None} if kept else {}
    editing.change_config(config, changes, version)
    names = {each.was: each.name for each in categories if each.was}
    for paths in config.assignments(with_removed=True):
        with suppress(InputError):  # the gradebook says if one is left in a category that has gone
            before = str(editing.document_of(paths.file).get("category", ""))
            chosen = filed.get(paths.name, before)
            if (category := names.get(chosen, chosen)) != before:
                editing.change_assignment(paths, {("category",): category or None})
