"""Changes to the [[platform]] tables of course.toml."""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
from msgspec.structs import replace

from eigensheet.course.assignment.course_file import (
    COURSE_FILE,
    CourseConfig,
    parse_config,
    platforms_in,
)
from eigensheet.course.assignment.editing import editing, put
from eigensheet.course.lms.ties import Site
from eigensheet.errors import InputError
from eigensheet.lms.lti.platforms import Platform


def add(config: CourseConfig, platform: Platform) -> None:
    """One that is there already is corrected, and keeps its courses."""
    with _changing(config) as platforms:
        if was := platforms.get(platform.key):
            deployments = _joined(was.deployment_ids, *platform.deployment_ids)
            platform = replace(platform, deployment_ids=deployments, context_ids=was.context_ids)
        platforms[platform.key] = platform


def remove(config: CourseConfig, key: tuple[str, str]) -> None:
    with _changing(config) as platforms:
        platforms.pop(key, None)


def allow(config: CourseConfig, site: Site) -> None:
    with _changing(config) as platforms:
        if (was := platforms.get(site.key[:2])) is None:
            raise InputError("That LMS is no longer registered.")
        platforms[was.key] = replace(
            was,
            deployment_ids=_joined(was.deployment_ids, site.deployment),
            context_ids=_joined(was.context_ids, site.id),
        )


def shut_out(config: CourseConfig, key: tuple[str, str, str]) -> None:
    with _changing(config) as platforms:
        if was := platforms.get(key[:2]):
            others = tuple(id for id in was.context_ids if id != key[2])
            platforms[was.key] = replace(was, context_ids=others)


@contextmanager
def _changing(config: CourseConfig) -> Iterator[dict[tuple[str, str], Platform]]:
    file = config.folder / COURSE_FILE
    with editing(file, lambda text: parse_config(text, file)) as document:
        platforms = {each.key: each for each in platforms_in(document.unwrap().get("platform", []))}
        yield platforms
        put(document, ("platform",), None)
        put(document, ("platform",), msgspec.to_builtins(list(platforms.values())) or None)


def _joined(ids: tuple[str, ...], *more: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*ids, *more)))
