"""A course's folder: course.toml, the roster, and a folder for each assignment."""

import re
import secrets
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.assignment_file import public_url
from eigensheet.course.authoring.new_assignment import ASSIGNMENT, ROSTER, start_assignment
from eigensheet.course.issuing import record
from eigensheet.course.issuing.links import TERM_FILE
from eigensheet.course.keeping import keep
from eigensheet.errors import InputError
from eigensheet.lms.lti.platforms import Platform
from eigensheet.lms.roster import read_roster
from eigensheet.lms.students import Roster
from eigensheet.tables import limits
from eigensheet.tables.decoding import decode

PROBLEMS = "problems"
REMOVED = "removed"  # nothing is deleted
_STARTER = """\
title = "Mechanical Vibrations"
# url = "https://vibrations.example.edu"  # the address that students use
"""
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


class GradebookKeys(msgspec.Struct, frozen=True):
    drop_lowest: int = 0
    weights: dict[str, float] = {}  # by assignment; 1 unless it is named


class TermKeys(msgspec.Struct, frozen=True):
    title: str = ""
    url: str = ""
    timezone: str | None = None  # for new assignments
    id_column: str | None = None  # of the roster
    name_column: str | None = None
    day_first: bool | None = None  # in submissions' dates
    gradebook: dict[str, Any] = {}
    platform: list[dict[str, Any]] = []


@dataclass(frozen=True)
class Slot:
    """Where one assignment's files are."""

    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def file(self) -> Path:
        return self.folder / ASSIGNMENT

    @property
    def out(self) -> Path:
        return self.folder / "out"

    @property
    def submissions(self) -> Path:
        return self.folder / "submissions"

    @property
    def results(self) -> Path:
        return self.folder / "results"

    @property
    def is_built(self) -> bool:
        # A build that was killed while swapping its files in is finished when it is opened.
        return (self.out / record.FILE).is_file() or any(self.out.glob(".building/plan.json"))


@dataclass(frozen=True)
class Term:
    folder: Path
    keys: TermKeys
    gradebook: GradebookKeys
    roster: Roster

    @property
    def title(self) -> str:
        return self.keys.title

    @property
    def url(self) -> str:
        return public_url(self.keys.url)

    @property
    def zone(self) -> tzinfo | None:
        return settings.time_zone(self.keys.timezone) if self.keys.timezone else None

    @cached_property
    def names(self) -> Mapping[str, str]:
        return {student.id: student.name for student in self.roster.students}

    @cached_property
    def platforms(self) -> list[Platform]:
        return platforms_in(self.keys.platform)

    def platform(self, key: tuple[str, str]) -> Platform | None:
        return next((each for each in self.platforms if each.key == key), None)

    def slots(self) -> list[Slot]:
        return slots_in(self.folder)

    def slot(self, name: str) -> Slot | None:
        """`name` may come from anybody, so it is never a path."""
        if not re.fullmatch(r"[^./\\:\x00][^/\\:\x00]{0,79}", name):
            return None
        slot = Slot(self.folder / name)
        return slot if slot.file.is_file() else None

    def new_slot(self, title: str) -> Slot:
        stem = slug(title) or "assignment"
        for number in range(1, 1000):
            name = stem if number == 1 else f"{stem}-{number}"
            if name not in (PROBLEMS, REMOVED) and not _DEVICES.fullmatch(name):
                try:
                    (self.folder / name).mkdir()
                except FileExistsError:
                    continue
                return Slot(self.folder / name)
        raise InputError("Too many assignments have that title. Choose another.")

    def set_aside(self, path: Path) -> Path:
        """Move something out of use. Returns where it is now."""
        place = self.folder / REMOVED / secrets.token_hex(3) / path.relative_to(self.folder)
        place.parent.mkdir(parents=True)
        return path.replace(place)


def slug(title: str) -> str:
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:40].strip("-")


def slots_in(folder: Path) -> list[Slot]:
    """In the order of their names, with 2 before 10."""
    found = (Slot(file.parent) for file in folder.glob(f"[!.]*/{ASSIGNMENT}"))
    return sorted(found, key=lambda slot: re.sub(r"\d+", lambda n: n[0].zfill(9), slot.name))


def is_term(folder: Path) -> bool:
    return (folder / TERM_FILE).is_file()


def text_of(path: Path) -> str:
    return decode(limits.read_bytes(path, limits.TYPED_BYTES, "settings"), str(path))[0]


def platforms_in(tables: list[dict[str, Any]]) -> list[Platform]:
    found: list[Platform] = []
    for number, table in enumerate(tables, 1):
        with settings.at(f"[[platform]] {number}"):
            # Moodle's ids look like numbers, and get typed as numbers.
            ids = {
                key: [str(id) for id in value] if isinstance(value, list) else [str(value)]
                for key, value in table.items()
                if key in ("deployment_ids", "context_ids", "other_urls")
            }
            if isinstance(table.get("client_id"), int):
                table = table | {"client_id": str(table["client_id"])}
            platform = settings.read_table(table | ids, Platform)
            platform.check()
            if any(each.key == platform.key for each in found):
                raise InputError("an earlier one has this issuer and client_id. Merge the two.")
            found.append(platform)
    return found


def parse_term(text: str, path: Path) -> tuple[TermKeys, GradebookKeys]:
    with settings.at(str(path)):
        keys = settings.read_table(settings.parse_toml(text), TermKeys)
        if not keys.title.strip():
            raise InputError('there is no title. Start the file with title = "Vibrations".')
        public_url(keys.url)
        platforms_in(keys.platform)
        if keys.timezone:
            settings.time_zone(keys.timezone)
        with settings.at("[gradebook]"):
            gradebook = settings.read_table(keys.gradebook, GradebookKeys)
            if gradebook.drop_lowest < 0:
                raise InputError("drop_lowest cannot be below 0.")
            for name, weight in gradebook.weights.items():
                if not 0 <= weight <= 1e6:
                    raise InputError(f"the weight of {name} must be a number from 0 up.")
    return keys, gradebook


def open_term(folder: Path | str) -> Term:
    folder = Path(folder).resolve()
    keys, gradebook = parse_term(text_of(folder / TERM_FILE), folder / TERM_FILE)
    roster = Roster(())
    if (folder / ROSTER).exists():
        roster = read_roster(
            folder / ROSTER, id_column=keys.id_column, name_column=keys.name_column
        )
    return Term(folder, keys, gradebook, roster)


def start_term(folder: Path) -> list[Path]:
    """Make a course, with a sample roster and assignment unless the folder has its own."""
    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name a folder for the course.")
    if is_term(folder):
        raise InputError(f"{folder / TERM_FILE} is there already. Name another folder.")
    if (folder / record.FILE).exists() or (folder / ASSIGNMENT).exists():
        raise InputError(
            f"{folder}: this holds one assignment. Name the folder above it, or a new one."
        )
    written = []
    if not slots_in(folder):
        written = start_assignment(folder / "homework-1", roster_in=folder)
    keep(folder / TERM_FILE, _STARTER.encode())
    return [folder / TERM_FILE, *written]
