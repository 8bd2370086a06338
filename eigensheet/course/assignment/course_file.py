"""A course's folder: course.toml, the roster, and a folder for each assignment."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec

from eigensheet.course.assignment import settings
from eigensheet.course.assignment.assignment_file import public_url
from eigensheet.errors import InputError
from eigensheet.lms.lti.platforms import Platform
from eigensheet.lms.roster import read_roster
from eigensheet.lms.students import Roster, Student, sections_in
from eigensheet.tables import limits
from eigensheet.tables.decoding import decode

COURSE_FILE, ROSTER, ASSIGNMENT = "course.toml", "roster.csv", "assignment.toml"
ISSUED = "issued.json"
PROBLEMS, UPLOADS = "problems", "uploads"
REMOVED = "removed"  # nothing is deleted
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


class CategoryKeys(msgspec.Struct, frozen=True):
    weight: Any = 1  # a number or a percentage; only the ratios matter
    drop_lowest: int = 0


class GradebookKeys(msgspec.Struct, frozen=True):
    drop_lowest: int = 0  # where there are no categories
    categories: dict[str, Any] = {}  # each is a CategoryKeys once it has been read
    weights: dict[str, float] = {}  # by assignment; 1 unless it is named


class CourseKeys(msgspec.Struct, frozen=True):
    title: str = ""
    url: str = ""
    timezone: str | None = None  # of every assignment that names none
    id_column: str | None = None  # of the roster
    name_column: str | None = None
    day_first: bool | None = None  # in submissions' dates
    order: list[str] = []  # of the assignments; any others follow
    removed: list[str] = []  # assignments that are kept, and are shown and counted nowhere
    gradebook: dict[str, Any] = {}
    platform: list[dict[str, Any]] = []


@dataclass(frozen=True)
class AssignmentPaths:
    """Where one assignment's files are."""

    name: str
    file: Path
    out: Path

    @classmethod
    def of(cls, folder: Path) -> "AssignmentPaths":
        return cls(folder.name, folder / ASSIGNMENT, folder / "out")

    @property
    def folder(self) -> Path:
        return self.file.parent

    @property
    def submissions(self) -> Path:
        """Files that are put here by hand are taken in as if they had been uploaded."""
        return self.folder / "submissions"

    @property
    def is_issued(self) -> bool:
        # A build that was killed while swapping its files in is finished when it is opened.
        return (self.out / ISSUED).is_file() or (self.out / ".building" / "plan.json").is_file()


@dataclass(frozen=True)
class CourseConfig:
    """What the instructor has written for the whole course: its settings and its roster."""

    folder: Path
    keys: CourseKeys
    gradebook: GradebookKeys
    roster: Roster
    only: AssignmentPaths | None = None  # the build that is served alone, if that is all there is

    @property
    def title(self) -> str:
        return self.keys.title

    @property
    def url(self) -> str:
        return public_url(self.keys.url)

    @cached_property
    def names(self) -> Mapping[str, str]:
        return {student.id: student.name for student in self.roster.students}

    @cached_property
    def platforms(self) -> list[Platform]:
        return platforms_in(self.keys.platform)

    @cached_property
    def framers(self) -> list[str]:
        """Return the origins that may show the pages in a frame."""
        return list(dict.fromkeys(url for each in self.platforms for url in each.origins))

    def platform(self, key: tuple[str, str]) -> Platform | None:
        return next((each for each in self.platforms if each.key == key), None)

    @cached_property
    def students(self) -> Mapping[str, Student]:
        return {student.id: student for student in self.roster.students}

    @cached_property
    def sections(self) -> list[str]:
        """Return the names of the sections on the roster."""
        cells = map(sections_in, {each.section for each in self.roster.students})
        return sorted({name for names in cells for name in names[len(names) > 1 :]})

    def assignments(self, *, with_removed: bool = False) -> list[AssignmentPaths]:
        """List the assignments in the course's order."""
        if self.only:
            return [self.only]
        order, removed = self.keys.order, () if with_removed else self.keys.removed
        found = (paths for paths in assignments_in(self.folder) if paths.name not in removed)
        return sorted(found, key=lambda e: order.index(e.name) if e.name in order else len(order))

    def assignment(self, name: str) -> AssignmentPaths | None:
        """Find an assignment by its folder's name, which may come from anybody."""
        if self.only:
            return self.only if name == self.only.name else None
        if not re.fullmatch(r"[^./\\:\x00][^/\\:\x00]{0,79}", name):
            return None
        paths = AssignmentPaths.of(self.folder / name)
        is_there = paths.file.is_file() or paths.is_issued
        return paths if is_there and name not in self.keys.removed else None

    def new_assignment(self, title: str) -> AssignmentPaths:
        stem = slug(title) or "assignment"
        for number in range(1, 1000):
            name = stem if number == 1 else f"{stem}-{number}"
            if name not in (
                PROBLEMS,
                UPLOADS,
                REMOVED,
                *self.keys.removed,
            ) and not _DEVICES.fullmatch(name):
                try:
                    (self.folder / name).mkdir()
                except FileExistsError:
                    continue
                return AssignmentPaths.of(self.folder / name)
        raise InputError("Too many assignments have that title. Choose another.")


def slug(title: str) -> str:
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:40].strip("-")


def assignments_in(folder: Path) -> list[AssignmentPaths]:
    """List a course's assignments in the order of their names, with 2 before 10."""
    found = (AssignmentPaths.of(each) for each in folder.glob("[!.]*") if each.is_dir())
    there = (paths for paths in found if paths.file.is_file() or paths.is_issued)
    return sorted(there, key=lambda paths: re.sub(r"\d+", lambda n: n[0].zfill(9), paths.name))


def is_course(folder: Path) -> bool:
    return (folder / COURSE_FILE).is_file()


def course_of(out: Path) -> Path | None:
    """Return the course's folder, if this is the build of one of its assignments."""
    out = out.resolve()
    return out.parent.parent if out.name == "out" and is_course(out.parent.parent) else None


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


def parse_config(text: str, path: Path) -> tuple[CourseKeys, GradebookKeys]:
    with settings.at(str(path)):
        keys = settings.read_table(settings.parse_toml(text), CourseKeys)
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
        categories = {}
        for name, table in gradebook.categories.items():
            with settings.at(f"[gradebook.categories.{name}]"):
                categories[name] = _category(table)
    return keys, msgspec.structs.replace(gradebook, categories=categories)


def _category(table: Any) -> CategoryKeys:
    if not isinstance(table, dict):
        raise InputError("give it a heading of its own, and weight = 40 under that.")
    keys = settings.read_table(table, CategoryKeys)
    weight = keys.weight
    if isinstance(weight, str):
        weight = 100 * settings.percentage("weight", weight)
    if type(weight) not in (int, float) or not 0 <= weight <= 1e6:
        raise InputError("its weight must be a number from 0 up.")
    if keys.drop_lowest < 0:
        raise InputError("drop_lowest cannot be below 0.")
    return CategoryKeys(weight, keys.drop_lowest)


def config_for(out: Path) -> CourseConfig | None:
    """Return the course that a build belongs to, if any. The build has a roster to fall back on."""
    if (folder := course_of(out)) is None:
        return None
    keys = parse_config(text_of(folder / COURSE_FILE), folder / COURSE_FILE)
    with suppress(InputError):
        return read_config(folder)
    return CourseConfig(folder, *keys, Roster(()))


def read_config(folder: Path | str) -> CourseConfig:
    folder = Path(folder).resolve()
    keys, gradebook = parse_config(text_of(folder / COURSE_FILE), folder / COURSE_FILE)
    roster = Roster(())
    if (folder / ROSTER).exists():
        roster = read_roster(
            folder / ROSTER, id_column=keys.id_column, name_column=keys.name_column
        )
    return CourseConfig(folder, keys, gradebook, roster)
